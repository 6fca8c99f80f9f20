//! What CNF and WCNF files share: the header, comments, literals, and settling where the clauses end.

use krom_core::base::Result;
use krom_core::formula::{Clauses, Constraints, Formula, Lit, MAX_LITERALS};

use super::names::Names;
use super::report::{Place, Report, quoted};
use super::text::{Line, Word, Words};

const LATE_HEADER: &str = "expected a clause, found a header; one header goes before all clauses";

pub(super) struct Header {
    pub(super) place: Place,
    pub(super) kind: &'static str,
    pub(super) variables: usize,
    pub(super) clauses: u64,
}

/// A formula's file, as far as it has been read.
#[derive(Default)]
pub(super) struct Body {
    pub(super) header: Option<Header>,
    pub(super) clauses: Clauses,
    pub(super) constraints: Constraints,
    /// A repeat of the header among the clauses.
    late_header: Option<Place>,
    /// The largest variable that has been declared or met, numbered from 1.
    pub(super) variables: usize,
    first_undeclared: Option<(Place, usize)>,
    names: Names,
    claim: Option<String>,
    part: Option<(String, usize)>,
}

impl Body {
    /// Reads `p KIND VARIABLES CLAUSES` from after the `p`, leaves any further words, and returns which of `kinds` it
    /// is. Some generators repeat the header; one that follows all the clauses starts another formula.
    pub(super) fn read_header(
        &mut self,
        p: Word,
        words: &mut Words,
        kinds: &[&'static str],
        report: &Report,
    ) -> Result<&'static str> {
        let found = words.take_word();
        let kind = *kinds
            .iter()
            .find(|kind| found.is(kind))
            .ok_or_else(|| report.expected(&format!("`{}`", kinds[0]), found))?;
        let variables = report.size(words.take_word(), "variables")?;
        let clauses = report.natural(words.take_word(), "the number of clauses")?;
        let read = (self.clauses.len()
            + self.constraints.list.len()
            + usize::from(!self.clauses.open_list().is_empty())) as u64;
        match &self.header {
            None if read == 0 => {
                self.variables = variables;
                self.header = Some(Header { place: p.place, kind, variables, clauses });
            }
            Some(first)
                if (first.kind, first.variables, first.clauses) == (kind, variables, clauses)
                    && read < clauses.max(1) =>
            {
                self.late_header = self.late_header.or((read > 0).then_some(p.place));
            }
            Some(first) if read == 0 => {
                return Err(
                    report.error(p.place, format!("this header differs from that on line {}", first.place.line))
                );
            }
            _ => return Err(report.error(p.place, LATE_HEADER)),
        }
        Ok(kind)
    }

    /// The number of clauses by the header, which may or may not count the other constraints.
    pub(super) fn declared_clauses(&self) -> Option<u64> {
        let declared = self.header.as_ref()?.clauses;
        Some(declared.saturating_sub(self.constraints_among(declared) as u64))
    }

    fn constraints_among(&self, declared: u64) -> usize {
        if self.clauses.len() as u64 == declared { 0 } else { self.constraints.list.len() }
    }

    /// Takes variable names from a comment.
    pub(super) fn read_comment(&mut self, line: Line) {
        let mut words = line.words();
        if !words.take_word().is("c") {
            return;
        }
        self.names.read(words.clone());
        let first = words.take_word();
        let second = words.take_word();
        if first.is("claim") {
            self.claim.get_or_insert_with(|| String::from_utf8_lossy(second.bytes).into_owned());
        }
        if first.is("krom-part") && self.part.is_none() {
            self.part = words.take_word().parse().map(|number| (String::from_utf8_lossy(second.bytes).into(), number));
        }
    }

    /// Adds a literal to the open clause. Returns false, adding nothing, for the closing `0`.
    pub(super) fn read_literal(&mut self, word: Word, report: &Report) -> Result<bool> {
        let Some(literal) = self.literal(word, "a literal or the closing 0", report)? else { return Ok(false) };
        if self.clauses.items().len() >= MAX_LITERALS {
            return Err(report.error(word.place, format!("a formula holds at most {MAX_LITERALS} literals")));
        }
        self.clauses.push_item(literal);
        Ok(true)
    }

    /// As [`Report::literal`], and notes the variable.
    pub(super) fn literal(&mut self, word: Word, what: &str, report: &Report) -> Result<Option<Lit>> {
        let literal = report.literal(word, what)?;
        let variable = literal.map_or(0, |literal| literal.variable() + 1);
        if variable > self.variables {
            self.variables = variable;
            self.first_undeclared.get_or_insert((word.place, variable));
        }
        Ok(literal)
    }

    /// Accepts a last clause without its `0` if it completes the declared number of clauses.
    pub(super) fn close_last_clause(&mut self, end: Place, report: &mut Report) -> Result<()> {
        let found = self.clauses.len() as u64 + 1;
        let detail = match self.declared_clauses() {
            Some(declared) if declared == found => {
                self.clauses.close();
                return report.tolerate(
                    end,
                    "the last clause lacks its closing 0".into(),
                    "it completes the declared count",
                );
            }
            Some(declared) => format!("in clause {found} of {declared}"),
            None => format!("in clause {found}"),
        };
        let last = self.clauses.open_list().last().map(|literal| quoted(literal.to_dimacs().to_string().as_bytes()));
        let after = last.map_or(String::new(), |literal| format!(" after {literal}"));
        Err(report.error(end, format!("expected the closing 0{after} {detail}; the file looks cut off")))
    }

    /// Compares what was read with the header, if there was one.
    pub(super) fn into_formula(self, report: &mut Report) -> Result<Formula> {
        let mut count_refusal = None;
        if let Some(header) = &self.header {
            let found = self.clauses.len() + self.constraints_among(header.clauses);
            if let Some(place) = self.late_header.filter(|_| found as u64 != header.clauses) {
                return Err(report.error(place, LATE_HEADER));
            }
            report.compare_counts(header.place, header.clauses, found, "clauses")?;
            if let Some((place, variable)) = self.first_undeclared {
                let fault = format!("variable {variable} is above the {} that the header declares", header.variables);
                let refusal = format!("{fault}, so a count would be a guess; correct the header");
                count_refusal = Some(report.diagnostic(place, refusal));
                report.tolerate(place, fault, &format!("using {} variables", self.variables))?;
            }
        }
        Ok(Formula {
            variables: self.variables,
            clauses: self.clauses,
            constraints: self.constraints,
            names: self.names.of_variables(self.variables),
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
