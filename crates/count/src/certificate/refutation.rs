//! CaDiCaL's proof that there is no model, as lemmas.

use std::io::{self, Write};

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit};
use krom_core::sat::{ProofFormat, traced};

use super::proof::{Id, Proof};

/// A proof that ends in the empty clause, or `None` if there is a model.
pub(super) fn refute(formula: &Formula, seed: u64, budget: &Budget) -> Result<Option<Proof>> {
    let (proof, is_false) = (Proof::new(formula, budget)?, vec![false; 2 * formula.variables]);
    let mut reader = LratReader { proof, is_false, line: Vec::new(), fault: None, budget };
    let found = traced::solve(formula, &[], ProofFormat::Text, &mut reader, seed, budget);
    reader.fault.map_or(found, Err).map(|found| found.is_err().then_some(reader.proof))
}

struct LratReader<'a> {
    proof: Proof,
    /// By literal; all false between lines.
    is_false: Vec<bool>,
    /// The text that no line end has followed yet.
    line: Vec<u8>,
    fault: Option<Error>,
    budget: &'a Budget,
}

impl LratReader<'_> {
    fn read(&mut self, text: &[u8]) -> Result<()> {
        for piece in text.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend(piece);
            if piece.ends_with(b"\n") {
                let line = std::mem::take(&mut self.line);
                if !line.contains(&b'd') {
                    self.add_lemma(&line)
                        .ok_or_else(|| Error::Internal("a step of CaDiCaL's does not follow".into()))?;
                }
            }
        }
        Ok(self.budget.check_room(self.proof.checked_bytes()?)?)
    }

    /// LRAT lets a hint be true already and CPOG does not, so the hints are replayed and such ones left out.
    fn add_lemma(&mut self, line: &[u8]) -> Option<()> {
        let words = str::from_utf8(line).ok()?.split_ascii_whitespace();
        let numbers: Vec<i32> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let mut lists = numbers.get(1..)?.split(|&number| number == 0);
        let clause = Vec::from_iter(lists.next()?.iter().map(|&literal| Lit::from_dimacs(literal)));
        let (mut falsified, mut hints) = (clause.clone(), Vec::new());
        for literal in &clause {
            *self.is_false.get_mut(literal.index())? = true;
        }
        for &number in lists.next()? {
            let id = Id::try_from(number - 1).ok().filter(|&id| id < self.proof.next_id())?;
            let mut unfalsified = self.proof.literals(id).iter().filter(|literal| !self.is_false[literal.index()]);
            match (unfalsified.next(), unfalsified.next()) {
                (None, _) => {
                    hints.push(id);
                    falsified.iter().for_each(|literal| self.is_false[literal.index()] = false);
                    return (self.proof.add(&clause, &hints) + 1 == numbers[0].unsigned_abs()).then_some(());
                }
                (Some(&unit), None) if !self.is_false[(!unit).index()] => {
                    hints.push(id);
                    falsified.push(!unit);
                    self.is_false[(!unit).index()] = true;
                }
                _ => {}
            }
        }
        None
    }
}

impl Write for LratReader<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.read(text).map_err(|fault| io::Error::other(self.fault.insert(fault).to_string()))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
