//! dimod's COO text: `I J BIAS` on each line, numbered from 0, perhaps after `# vartype=SPIN`.

use krom_core::base::Result;
use krom_core::formula::{MAX_VARIABLES, Qubo};

use super::notes::Notes;
use crate::numbers::Numbers;
use crate::report::{Place, Report};
use crate::text::Text;

/// As for dimod, biases of the same pair add up, and a number that no line has is no variable.
pub(super) fn read(text: &mut Text, notes: &mut Notes, report: &mut Report) -> Result<Qubo> {
    let (mut qubo, mut numbers) = (Qubo { has_gaps: true, ..Qubo::default() }, Numbers::default());
    while let Some(line) = text.next_line()? {
        if line.is_blank_or_comment() {
            notes.read(line, report)?;
            continue;
        }
        let mut words = line.words();
        let first = report.index(words.take_word(), "a variable", 0, MAX_VARIABLES)?;
        let second = report.index(words.take_word(), "a variable", 0, MAX_VARIABLES)?;
        let word = words.take_word();
        let bias = numbers.read(word).ok_or_else(|| report.expected("a coefficient such as 2 or -0.5", word))?;
        report.end_of_line(words)?;
        qubo.add_term(first, second, bias)?;
    }
    numbers.settle(report)?;
    if qubo.terms.is_empty() {
        let end = Place::line_start(text.lines_read().max(1));
        return Err(report.error(end, "expected terms `I J BIAS`, found the end of the file"));
    }
    if notes.is_ising.is_none() {
        let doubt = "there is no `# vartype=` line; taking the variables as 0 or 1, and `--ising` takes them as spins";
        report.warn(Place::line_start(1), doubt);
    }
    Ok(qubo)
}
