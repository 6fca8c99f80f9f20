//! QUBO files with a header. Biq Mac's give one triangle of a symmetric matrix, and qbsolv's and Qubist's give the terms of a
//! polynomial.

use std::collections::hash_map::Entry;

use krom_core::base::Result;
use krom_core::formula::Qubo;
use rustc_hash::FxHashMap;

use super::doubled;
use super::notes::Notes;
use crate::Format;
use crate::numbers::Numbers;
use crate::report::{Place, Report};
use crate::text::{Text, Words};

pub(super) fn read(format: Format, text: &mut Text, notes: &mut Notes, report: &mut Report) -> Result<Qubo> {
    let mut file = None;
    while let Some(line) = text.next_line()? {
        match &mut file {
            _ if line.is_blank_or_comment() => notes.read(line, report)?,
            None => file = Some(File::from_header(format, line.words(), report)?),
            Some(file) => file.read_entry(line.words(), report)?,
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    file.ok_or_else(|| report.error(end, "expected the QUBO's size, found the end of the file"))?.finish(report)
}

struct File {
    format: Format,
    header: Place,
    /// How many entries there are on the diagonal and off it. Only qbsolv's header gives more than their sum.
    declared: [u64; 2],
    found: [usize; 2],
    qubo: Qubo,
    numbers: Numbers,
    /// For each pair, its term and its line; no term once its mirror has been met too.
    listed: FxHashMap<[usize; 2], (Option<usize>, u64)>,
    first_mirror: Option<Place>,
}

impl File {
    /// `N M`, or `p qubo TOPOLOGY N NODES COUPLERS`.
    fn from_header(format: Format, mut words: Words, report: &Report) -> Result<Self> {
        let (header, is_bare) = (words.clone().take_word().place, format != Format::Qbsolv);
        let keywords: &[&[&str]] = if is_bare { &[] } else { &[&["p"], &["qubo"], &["0", "unconstrained"]] };
        for (spellings, word) in keywords.iter().map(|spellings| (spellings, words.take_word())) {
            if !word.is_any(spellings) {
                return Err(report.expected(&format!("`{}` in `p qubo 0 N NODES COUPLERS`", spellings[0]), word));
            }
        }
        if is_bare && words.clone().count() != 2 {
            let what = "a header, `N M` or `p qubo 0 N NODES COUPLERS`, or a square matrix, or terms `I J BIAS`";
            return Err(report.expected(what, words.rest()));
        }
        let variables = report.size(words.take_word(), "variables")?;
        let mut declared = [0; 2];
        for count in &mut declared[usize::from(is_bare)..] {
            *count = report.natural(words.take_word(), "the number of entries")?;
        }
        report.end_of_line(words)?;
        // Qubist's size is that of the chip, of which a model uses some spins.
        let (first_number, has_gaps) = (usize::from(format == Format::BiqMac), format == Format::Qubist);
        let qubo = Qubo { variables, first_number, has_gaps, ..Qubo::default() };
        let (numbers, listed) = Default::default();
        Ok(Self { format, header, declared, found: [0; 2], qubo, numbers, listed, first_mirror: None })
    }

    fn read_entry(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let place = words.clone().take_word().place;
        let (first, count) = (self.qubo.first_number, self.qubo.variables);
        let is_matrix = self.format == Format::BiqMac;
        if is_matrix && words.clone().take(2).any(|word| word.is("0")) {
            let fault = format!(
                "expected a variable from 1 to {count}, found `0`; for Qubist's Ising models give `--format qubist`"
            );
            return Err(report.error(place, fault));
        }
        let row = report.index(words.take_word(), "a variable", first, count)?;
        let column = report.index(words.take_word(), "a variable", first, count)?;
        let word = words.take_word();
        let value = self.numbers.read(word).ok_or_else(|| report.expected("a coefficient such as 2 or -0.5", word))?;
        report.end_of_line(words)?;
        self.found[usize::from(row != column)] += 1;
        let coefficient = if is_matrix && row != column { doubled(value) } else { value };
        match self.listed.entry([row.min(column), row.max(column)]) {
            Entry::Vacant(entry) => {
                entry.insert((Some(self.qubo.terms.len()), place.line));
                self.qubo.add_term(row, column, coefficient)
            }
            Entry::Occupied(entry) => {
                let (term, line) = entry.into_mut();
                let mirror = ([column as u32, row as u32], coefficient);
                if is_matrix && row != column && term.take().is_some_and(|term| self.qubo.terms[term] == mirror) {
                    self.first_mirror.get_or_insert(place);
                    return Ok(());
                }
                let (row, column) = (row + first, column + first);
                Err(report.error(place, format!("the entry for {row} and {column} was already given on line {line}")))
            }
        }
    }

    fn finish(self, report: &mut Report) -> Result<Qubo> {
        self.numbers.settle(report)?;
        if let Some(place) = self.first_mirror {
            let fault = "entries repeat their mirror images, first here".into();
            report.tolerate(place, fault, "taking each pair as one entry of the symmetric matrix")?;
        }
        let [nodes, couplers] = self.found;
        if self.format != Format::Qbsolv {
            report.compare_counts(self.header, self.declared[1], nodes + couplers, "entries")?;
        } else {
            report.compare_counts(self.header, self.declared[0], nodes, "nodes")?;
            report.compare_counts(self.header, self.declared[1], couplers, "couplers")?;
        }
        Ok(self.qubo)
    }
}
