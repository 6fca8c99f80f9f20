//! What CNF and WCNF files share: the header, comments, literals, and settling where the clauses end.

use std::collections::BTreeMap;

use super::report::{Place, Report, quoted};
use super::text::{Line, Word, Words, is_natural};
use crate::error::{Diagnostic, Result};
use crate::formula::{Clauses, Formula, Lit, MAX_LITERALS, MAX_VARIABLES};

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
    count_refusal: Option<Diagnostic>,
    claim: Option<String>,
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

    /// Takes variable names from a comment, and notes the ones that change what a count means.
    pub(super) fn read_comment(&mut self, line: Line, report: &Report) {
        let mut words = line.words();
        if !words.take_word().is("c") {
            return;
        }
        let first = words.take_word();
        let rest = words.clone().rest();
        let second = words.take_word();
        let unsupported = if first.is("p") && second.is("weight") {
            "literal weights (`c p weight`), and weighted counting"
        } else if first.is("p") && second.is("show") {
            "a projection (`c p show`), and projected counting"
        } else if first.is("ind") && second.is_natural() {
            "a projection (`c ind`), and projected counting"
        } else if first.is("t") && second.is("wmc") {
            "the task `wmc`, and weighted counting"
        } else if first.is("t") && second.is("pmc") {
            "the task `pmc`, and projected counting"
        } else if first.is("t") && second.is_any(&["pwmc", "wpmc"]) {
            "the task `pwmc`, and projected weighted counting"
        } else if first.is("claim") {
            self.claim.get_or_insert_with(|| String::from_utf8_lossy(second.bytes).into_owned());
            return;
        } else {
            // Feature-model tools mark auxiliary variables with `$`.
            let number = Word { bytes: first.bytes.strip_suffix(b"$").unwrap_or(first.bytes), ..first };
            if let Some(variable) = number.parse().filter(|_| !second.is_empty() && !second.is_natural()) {
                self.names.insert(variable, String::from_utf8_lossy(rest.bytes).into_owned());
            }
            return;
        };
        self.count_refusal.get_or_insert_with(|| {
            let message = format!("this file has {unsupported} is not supported; a plain count would be misleading");
            report.diagnostic(first.place, message)
        });
    }

    /// Adds a literal to the open clause. Returns false, adding nothing, for the closing `0`.
    pub(super) fn read_literal(&mut self, word: Word, report: &Report) -> Result<bool> {
        let (positive, digits) = match word.bytes {
            [b'-', digits @ ..] => (false, digits),
            [b'+', digits @ ..] | digits => (true, digits),
        };
        let variable = match (Word { bytes: digits, ..word }).parse::<usize>() {
            _ if !is_natural(digits) => return Err(report.expected("a literal or the closing 0", word)),
            Some(0) if positive => return Ok(false),
            Some(0) => return Err(report.expected("a literal or the closing 0", word)),
            Some(variable @ ..=MAX_VARIABLES) => variable,
            _ => return Err(report.past_limit(word, "variables")),
        };
        if self.clauses.items().len() >= MAX_LITERALS {
            return Err(report.error(word.place, format!("a formula holds at most {MAX_LITERALS} literals")));
        }
        if variable > self.variables {
            self.variables = variable;
            self.first_undeclared.get_or_insert((word.place, variable));
        }
        self.clauses.push_item(Lit::new(variable - 1, positive));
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
        if let Some(header) = &self.header {
            report.compare_counts(header.place, header.clauses, self.clauses.len(), "clauses")?;
            if let Some((place, variable)) = self.first_undeclared {
                let fault = format!("variable {variable} is above the {} that the header declares", header.variables);
                let refusal = format!("{fault}, so a count would be a guess; correct the header");
                self.count_refusal.get_or_insert(report.diagnostic(place, refusal));
                report.tolerate(place, fault, &format!("using {} variables", self.variables))?;
            }
        }
        Ok(Formula {
            variables: self.variables,
            clauses: self.clauses,
            names: self.names,
            count_refusal: self.count_refusal,
            claim: self.claim,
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
