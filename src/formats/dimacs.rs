//! What CNF and WCNF files share: the header, comments, literals, and settling where the clauses end.

use std::collections::BTreeMap;

use super::report::{Place, Report, quoted};
use super::text::{Line, Word, Words};
use crate::base::Result;
use crate::formula::{Clauses, Formula, MAX_LITERALS};

pub(super) struct Header {
    pub(super) place: Place,
    pub(super) variables: usize,
    pub(super) clauses: u64,
}

/// A formula's file, as far as it has been read.
#[derive(Default)]
pub(super) struct Body {
    pub(super) header: Option<Header>,
    pub(super) clauses: Clauses,
    /// The largest variable that has been declared or met, numbered from 1.
    pub(super) variables: usize,
    first_undeclared: Option<(Place, usize)>,
    names: BTreeMap<usize, String>,
    claim: Option<String>,
    part: Option<(String, usize)>,
}

impl Body {
    /// Reads `p KIND VARIABLES CLAUSES` from after the `p`, and leaves any further words.
    pub(super) fn read_header(&mut self, p: Word, words: &mut Words, kind: &str, report: &Report) -> Result<()> {
        if self.header.is_some() || !self.clauses.is_empty() || !self.clauses.open_list().is_empty() {
            return Err(report.error(p.place, "expected a clause, found a header; one header goes before all clauses"));
        }
        let found = words.take_word();
        if !found.is(kind) {
            return Err(report.expected(&format!("`{kind}`"), found));
        }
        self.variables = report.size(words.take_word(), "variables")?;
        let clauses = report.natural(words.take_word(), "the number of clauses")?;
        self.header = Some(Header { place: p.place, variables: self.variables, clauses });
        Ok(())
    }

    /// Takes variable names from a comment.
    pub(super) fn read_comment(&mut self, line: Line) {
        let mut words = line.words();
        if !words.take_word().is("c") {
            return;
        }
        let first = words.take_word();
        let rest = words.clone().rest();
        let second = words.take_word();
        if first.is("claim") {
            self.claim.get_or_insert_with(|| String::from_utf8_lossy(second.bytes).into_owned());
        }
        if first.is("krom-part") && self.part.is_none() {
            self.part = words.take_word().parse().map(|number| (String::from_utf8_lossy(second.bytes).into(), number));
        }
        // Feature-model tools mark auxiliary variables with `$`.
        let number = Word { bytes: first.bytes.strip_suffix(b"$").unwrap_or(first.bytes), ..first };
        if let Some(variable) = number.parse().filter(|_| !second.is_empty() && !second.is_natural()) {
            self.names.insert(variable, String::from_utf8_lossy(rest.bytes).into_owned());
        }
    }

    /// Adds a literal to the open clause. Returns false, adding nothing, for the closing `0`.
    pub(super) fn read_literal(&mut self, word: Word, report: &Report) -> Result<bool> {
        let Some(literal) = report.literal(word, "a literal or the closing 0")? else { return Ok(false) };
        let variable = literal.variable() + 1;
        if self.clauses.items().len() >= MAX_LITERALS {
            return Err(report.error(word.place, format!("a formula holds at most {MAX_LITERALS} literals")));
        }
        if variable > self.variables {
            self.variables = variable;
            self.first_undeclared.get_or_insert((word.place, variable));
        }
        self.clauses.push_item(literal);
        Ok(true)
    }

    /// Accepts a last clause without its `0` if it completes the declared number of clauses.
    pub(super) fn close_last_clause(&mut self, end: Place, report: &mut Report) -> Result<()> {
        let found = self.clauses.len() as u64 + 1;
        let detail = match &self.header {
            Some(header) if header.clauses == found => {
                self.clauses.close();
                return report.tolerate(
                    end,
                    "the last clause lacks its closing 0".into(),
                    "it completes the declared count",
                );
            }
            Some(header) => format!("in clause {found} of {}", header.clauses),
            None => format!("in clause {found}"),
        };
        let last = self.clauses.open_list().last().map(|literal| quoted(literal.to_dimacs().to_string().as_bytes()));
        let after = last.map_or(String::new(), |literal| format!(" after {literal}"));
        Err(report.error(end, format!("expected the closing 0{after} {detail}; the file looks cut off")))
    }

    /// Compares what was read with the header, if there was one.
    pub(super) fn into_formula(mut self, report: &mut Report) -> Result<Formula> {
        let mut count_refusal = None;
        if let Some(header) = &self.header {
            report.compare_counts(header.place, header.clauses, self.clauses.len(), "clauses")?;
            if let Some((place, variable)) = self.first_undeclared {
                let fault = format!("variable {variable} is above the {} that the header declares", header.variables);
                let refusal = format!("{fault}, so a count would be a guess; correct the header");
                count_refusal = Some(report.diagnostic(place, refusal));
                report.tolerate(place, fault, &format!("using {} variables", self.variables))?;
            }
        }
        self.names.retain(|variable, _| (1..=self.variables).contains(variable));
        Ok(Formula {
            variables: self.variables,
            clauses: self.clauses,
            names: self.names,
            count_refusal,
            claim: self.claim,
            part: self.part,
            ..Formula::default()
        })
    }
}

/// Whether this word, met where a clause could start, begins a comment.
pub(super) fn starts_comment(word: Word) -> bool {
    word.starts_with_any(b"cC")
}

/// Whether this word, first on its line, is SATLIB's mark for the end of the formula.
pub(super) fn ends_formula(word: Word, words: &Words) -> bool {
    word.is("%") && words.clone().all(|word| word.is("0"))
}

/// Warns of lone zeros, from `first` on, that were dropped because they came after the declared clauses.
pub(super) fn report_stray_zero(first: Place, report: &mut Report) -> Result<()> {
    report.tolerate(first, "a lone 0 follows the declared number of clauses".into(), "ignoring it")
}

/// Warns that clauses were ended at line ends, from `first` on.
pub(super) fn report_read_by_line(first: Place, report: &mut Report) -> Result<()> {
    let remedy = "reading one clause a line, which matches the header";
    report.tolerate(first, "lines lack their closing 0, first here".into(), remedy)
}
