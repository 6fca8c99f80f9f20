//! DIMACS CNF.
//!
//! A line end is mere space, unless treating it as a clause end is what makes the file match its header. That is only
//! known at the end, so the places where a line ended inside a clause are kept until then.

use krom_core::base::{Error, Result};
use krom_core::formula::{Clauses, Formula, Lit, MAX_LITERALS};

use super::dimacs::Body;
use super::report::{Place, Report};
use super::terms::{Purpose, TermLines};
use super::text::{Line, Text};
use super::{constraints, detect, dimacs};

/// A header's word alone is no reason to reserve more than this.
const MAX_RESERVED_CLAUSES: u64 = 1 << 24;

const HEADERS: [&str; 6] = ["cnf", "cnf+", "wcnf", "pcnf", "wpcnf", "pwcnf"];

/// The formula and, if `keep_lines`, the line on which each clause starts.
pub(super) fn read(
    text: &mut Text,
    report: &mut Report,
    purpose: Purpose,
    keep_lines: bool,
) -> Result<(Formula, Vec<u64>)> {
    let mut parser = Parser { keep_lines, ..Parser::default() };
    let outcome = read_lines(&mut parser, text, report);
    // Without `w` lines this header is MaxSAT's, whose weights need not even pass for literals.
    if let Some(header) = parser.body.header.as_ref().filter(|header| header.kind == "wcnf") {
        let fault = match (parser.terms.has_w_lines(), purpose, &outcome) {
            (false, _, Ok(()) | Err(Error::Input(_))) => Some(detect::FOUND_WCNF),
            (true, Purpose::MaxSat, _) => {
                Some("expected weights on clauses, found them on literals (`w` lines), which `count` reads")
            }
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(report.error(header.place, fault)))?;
    }
    outcome?;
    parser.finish(purpose, report)
}

/// A DNF has the same syntax, so its conjunctions come back as clauses, with their lines. Only its header tells it.
pub(super) fn read_conjunctions(text: &mut Text, report: &mut Report) -> Result<(Formula, Vec<u64>)> {
    let mut parser = Parser { keep_lines: true, is_dnf: true, ..Parser::default() };
    read_lines(&mut parser, text, report)?;
    if parser.body.header.is_none() {
        return Err(report.error(Place::line_start(1), "expected the header `p dnf VARIABLES CONJUNCTIONS`"));
    }
    parser.finish(Purpose::MaxSat, report)
}

fn read_lines(parser: &mut Parser, text: &mut Text, report: &mut Report) -> Result<()> {
    loop {
        if parser.body.clauses.open_list().is_empty() {
            let first_line = text.lines_read() + 1;
            let (bytes, lines) = parser.read_plain_lines(text.peek(1)?);
            if parser.keep_lines {
                parser.lines.extend(first_line..first_line + lines);
            }
            text.consume(bytes, lines);
        }
        match text.next_line()? {
            Some(line) if parser.read_line(line, report)? => {}
            _ => return Ok(()),
        }
    }
}

#[derive(Default)]
struct Parser {
    body: Body,
    is_dnf: bool,
    keep_lines: bool,
    lines: Vec<u64>,
    wraps: Vec<Wrap>,
    /// The end of the last line that had literals, if its clause is still open.
    open_end: Option<Place>,
    /// Where each empty clause stands.
    lone_zeros: Vec<Place>,
    terms: TermLines,
}

/// A clause that goes on with more literals in a later line.
struct Wrap {
    /// How many of the formula's literals come before the line end.
    literals: usize,
    end: Place,
    next_line: u64,
}

impl Parser {
    /// The fast path: takes lines that are one well-formed clause each, and returns the bytes and lines taken.
    fn read_plain_lines(&mut self, bytes: &[u8]) -> (usize, u64) {
        let Body { clauses, variables, .. } = &mut self.body;
        if clauses.items().len() + bytes.len() > MAX_LITERALS {
            return (0, 0);
        }
        let (mut taken, mut lines, mut offset) = (0, 0, 0);
        while let Some(window) = bytes.get(offset..).and_then(<[u8]>::first_chunk::<10>) {
            if window[0] == b'0' && window[1] == b'\n' && !clauses.open_list().is_empty() {
                clauses.close();
                offset += 2;
                (taken, lines) = (offset, lines + 1);
                continue;
            }
            let sign = usize::from(window[0] == b'-');
            let (variable, digits) = leading_number(*window[sign..].first_chunk().unwrap_or(&[0; 8]));
            if variable.wrapping_sub(1) >= *variables || window[sign + digits] != b' ' {
                break;
            }
            clauses.push_item(Lit::new(variable - 1, sign == 0));
            offset += sign + digits + 1;
        }
        clauses.discard_open_list();
        (taken, lines)
    }

    /// Returns whether to read on.
    fn read_line(&mut self, line: Line, report: &mut Report) -> Result<bool> {
        let mut words = line.words();
        let first = words.take_word();
        if dimacs::ends_formula(first, &words) {
            return Ok(false);
        } else if dimacs::starts_comment(first) {
            self.body.read_comment(line);
            self.terms.read_comment(line, report);
        } else if first.is("p") {
            let kinds: &[_] = if self.is_dnf { &["dnf"] } else { &HEADERS };
            let kind = self.body.read_header(first, &mut words, kinds, report)?;
            let shown =
                words.next().map(|word| Ok::<_, Error>((report.natural(word, "the end of the line")?, word.place)));
            self.terms.read_header(kind, first.place, shown.transpose()?);
            report.end_of_line(words)?;
            let expected = self.body.header.as_ref().map_or(0, |header| header.clauses.min(MAX_RESERVED_CLAUSES));
            self.body.clauses.reserve(expected as usize, 2 * expected as usize);
        } else if constraints::is_cardinality(line) {
            self.body.read_cardinality(line.words(), report)?;
        } else if constraints::is_xor(first) {
            self.body.read_xor(first, words, report)?;
        } else if first.is("w") {
            self.terms.read_w_line(first.place, words, report);
        } else if first.is("vp") {
            self.terms.read_vp_line(first.place, words, report);
        } else {
            self.read_clauses(line, report)?;
        }
        Ok(true)
    }

    fn read_clauses(&mut self, line: Line, report: &Report) -> Result<()> {
        for word in line.words() {
            let (literals, starts) = (self.body.clauses.items().len(), self.open_end.is_none());
            if starts && word.is("c") {
                break;
            }
            if starts && self.keep_lines {
                self.lines.push(line.number);
            }
            if self.body.read_literal(word, report)? {
                if let Some(end) = self.open_end.replace(word.end()).filter(|end| end.line != line.number) {
                    self.wraps.push(Wrap { literals, end, next_line: line.number });
                }
            } else {
                if starts {
                    self.lone_zeros.push(word.place);
                }
                self.open_end = None;
                self.body.clauses.close();
            }
        }
        Ok(())
    }

    fn finish(mut self, purpose: Purpose, report: &mut Report) -> Result<(Formula, Vec<u64>)> {
        let declared = self.body.declared_clauses();
        let is_untidy = !self.wraps.is_empty() || !self.lone_zeros.is_empty();
        if let Some(declared) = declared.filter(|_| is_untidy) {
            let mut reading = self.reading(&[], declared);
            if let Some(first) = self.wraps.first().filter(|_| reading.count() != declared) {
                let by_line = self.reading(&self.wraps, declared);
                if by_line.count() == declared {
                    dimacs::report_read_by_line(first.end, report)?;
                    reading = by_line;
                    if self.open_end.take().is_some() {
                        reading.clauses.close();
                    }
                } else if self.open_end.is_none() {
                    report.warn(first.end, "this line has no closing 0, so its clause goes on in the next line");
                }
            }
            if let Some(place) = reading.first_stray_zero {
                dimacs::report_stray_zero(place, report)?;
            }
            (self.body.clauses, self.lines) = (reading.clauses, reading.lines);
        }
        if let Some(end) = self.open_end {
            self.body.close_last_clause(end, report)?;
        }
        if declared.is_none() && self.body.clauses.is_empty() && self.body.constraints.list.is_empty() {
            return Err(report.error(Place::line_start(1), "expected a `p cnf` header or a clause, found neither"));
        }
        if declared.is_none() {
            // A clause of a WCNF file starts with its weight.
            let may_be_weighted =
                self.body.clauses.iter().all(|clause| clause.first().is_none_or(|first| first.value()));
            let doubt = if may_be_weighted { "; if each starts with a weight, this is WCNF, for `maxsat`" } else { "" };
            let remedy = format!(
                "using the {} variables and {} clauses found{doubt}",
                self.body.variables,
                self.body.clauses.len()
            );
            report.tolerate(Place::line_start(1), "there is no `p cnf` header".into(), &remedy)?;
        }
        let mut formula = self.body.into_formula(report)?;
        // To any job but counting these lines are comments, so a fault in them waits until a count is asked for.
        match self.terms.settle(purpose, formula.variables, report) {
            Ok(terms) => formula.terms = terms,
            Err(Error::Input(fault)) => _ = formula.count_refusal.get_or_insert(*fault),
            Err(error) => return Err(error),
        }
        Ok((formula, self.lines))
    }

    /// The clauses if they also end at `wraps`, less the empty ones that come after the declared number.
    fn reading(&self, wraps: &[Wrap], declared: u64) -> Reading {
        let mut reading = Reading::default();
        let (mut wraps, mut lone_zeros) = (wraps.iter().peekable(), self.lone_zeros.iter());
        let closed = &self.body.clauses;
        let open = self.open_end.map(|_| closed.open_list());
        for (index, clause) in closed.iter().chain(open).enumerate() {
            let lone_zero = if clause.is_empty() { lone_zeros.next() } else { None };
            if let Some(&place) = lone_zero.filter(|_| reading.count() >= declared) {
                reading.first_stray_zero.get_or_insert(place);
                continue;
            }
            reading.lines.extend(self.lines.get(index));
            for (position, &literal) in (closed.start(index)..).zip(clause) {
                if let Some(wrap) = wraps.next_if(|wrap| wrap.literals == position) {
                    reading.clauses.close();
                    reading.lines.extend(self.keep_lines.then_some(wrap.next_line));
                }
                reading.clauses.push_item(literal);
            }
            if index < closed.len() {
                reading.clauses.close();
            }
        }
        reading
    }
}

/// One way to cut the literals into clauses. An unfinished last clause is left open.
#[derive(Default)]
struct Reading {
    clauses: Clauses,
    lines: Vec<u64>,
    first_stray_zero: Option<Place>,
}

impl Reading {
    fn count(&self) -> u64 {
        self.clauses.len() as u64 + u64::from(!self.clauses.open_list().is_empty())
    }
}

/// The value and length of the digits that start `bytes`, found in all eight bytes at once.
#[inline]
fn leading_number(bytes: [u8; 8]) -> (usize, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    // A byte above 9 gets its top bit set. Any carry only disturbs bytes after the first such byte.
    let others = (values.wrapping_add(EACH * 0x76) | values) & (EACH * 0x80);
    let length = others.trailing_zeros() / 8;
    let digits = values.unbounded_shl(64 - 8 * length);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    ((quads.wrapping_mul(10_000 << 32 | 1) >> 32) as usize, length as usize)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(krom_core::testing::seeded(2000))]

        #[test]
        fn leading_number_agrees_with_the_standard_parser(digits in "[0-9]{0,8}", rest: [u8; 8]) {
            let bytes: Vec<u8> = digits.bytes().chain(rest).take(8).collect();
            let length = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let value = std::str::from_utf8(&bytes[..length]).unwrap().parse().unwrap_or(0);
            prop_assert_eq!(super::leading_number(bytes.try_into().unwrap()), (value, length));
        }
    }
}
