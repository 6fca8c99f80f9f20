//! Writing CPOG, the proof format for counts. Callers number clauses from 0.

use std::io::Write;

use krom_core::base::{Budget, Meter, Result};
use krom_core::formula::Lit;
use krom_core::sat::traced::cannot_write;

const PIECE_BYTES: usize = 1 << 16;

pub(crate) struct Cpog<'a> {
    out: &'a mut dyn Write,
    /// What is not yet written. Each word is followed by a space.
    text: Vec<u8>,
    meter: Meter<'a>,
}

impl<'a> Cpog<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, budget: &'a Budget) -> Self {
        Self { out, text: Vec::new(), meter: budget.meter() }
    }

    pub(crate) fn root(&mut self, node: Lit) -> Result<()> {
        self.word("r").literals(&[node]).end_line()
    }

    /// Takes the clause `id` and one more for each child. The children must have no variable in common.
    pub(crate) fn product(&mut self, id: u32, node: Lit, children: &[Lit]) -> Result<()> {
        self.ids(&[id]).word("p").literals(&[node]).literals(children).word("0").end_line()
    }

    /// Takes three clauses. The `hints` are defining clauses, and show that the two children exclude each other.
    pub(crate) fn sum(&mut self, id: u32, node: Lit, children: &[Lit], hints: &[u32]) -> Result<()> {
        self.ids(&[id]).word("s").literals(&[node]).literals(children).ids(hints).word("0").end_line()
    }

    pub(crate) fn assert(&mut self, id: u32, clause: &[Lit], hints: &[u32]) -> Result<()> {
        self.ids(&[id]).word("a").literals(clause).word("0").ids(hints).word("0").end_line()
    }

    /// The `hints` show that the other clauses imply it.
    pub(crate) fn delete(&mut self, id: u32, hints: &[u32]) -> Result<()> {
        self.word("d").ids(&[id]).ids(hints).word("0").end_line()
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.out.write_all(&self.text).and_then(|()| self.out.flush()).map_err(cannot_write)
    }

    fn word(&mut self, word: &str) -> &mut Self {
        self.text.extend(word.bytes().chain([b' ']));
        self
    }

    fn ids(&mut self, ids: &[u32]) -> &mut Self {
        ids.iter().for_each(|id| self.number(id + 1));
        self
    }

    fn literals(&mut self, literals: &[Lit]) -> &mut Self {
        for literal in literals {
            self.text.extend((!literal.value()).then_some(b'-'));
            self.number(literal.variable() as u32 + 1);
        }
        self
    }

    fn number(&mut self, mut positive: u32) {
        let (mut digits, mut start) = ([b' '; 11], 10);
        while positive > 0 {
            start -= 1;
            (digits[start], positive) = (b'0' + (positive % 10) as u8, positive / 10);
        }
        self.text.extend_from_slice(&digits[start..]);
    }

    fn end_line(&mut self) -> Result<()> {
        self.text.pop();
        self.text.push(b'\n');
        if self.text.len() >= PIECE_BYTES {
            self.meter.tick(self.text.len())?;
            self.out.write_all(&self.text).map_err(cannot_write)?;
            self.text.clear();
        }
        Ok(())
    }
}
