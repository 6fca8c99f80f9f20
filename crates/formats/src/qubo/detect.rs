//! Tells matrices and lists of terms apart. A file that can be read as two of them is refused.

use krom_core::base::Result;

use super::notes::vartype;
use crate::detect::SAMPLE_LINES;
use crate::numbers::number;
use crate::report::{Place, Report};
use crate::table::{Square, Table};
use crate::text::{Line, Text};
use crate::{Choice, Format, foreign};

/// What the last column of a table of terms is called.
const VALUE_WORDS: [&str; 10] = ["value", "val", "weight", "w", "bias", "coefficient", "coef", "coeff", "data", "q"];

/// `None` for Biq Mac's format, a file with a `p` line, and what is no QUBO: the general rules tell those apart.
pub(crate) fn detect(text: &mut Text, choice: &Choice, report: &Report) -> Result<Option<Format>> {
    if choice.delimiter.is_some() {
        return Ok(Some(Format::Matrix));
    }
    // If this fails and the file is a table, the reader of matrices says so.
    let square = Table::sample(text, choice, report).ok().as_ref().and_then(Square::of);
    let head = text.sample(1..=SAMPLE_LINES, |line| !line.first_word().is_empty())?;
    let is_json = head.first().is_some_and(|line| line.first_word().starts_with_any(b"{["));
    foreign::refuse(foreign::model(&head).or(is_json.then_some("JSON")).filter(|_| square.is_none()), &head, report)?;
    let has_vartype = head.iter().any(|line| line.is_blank_or_comment() && vartype(*line).is_some());
    let lines = text.sample(1..=SAMPLE_LINES, |line| !line.is_blank_or_comment())?;
    let name = report.file.to_ascii_lowercase();
    let has_extension = |wanted: &[&str]| name.split('.').skip(1).any(|extension| wanted.contains(&extension));
    if has_extension(&["qh", "qubist"]) {
        return Ok(Some(Format::Qubist));
    }
    let is_coo = has_vartype || has_extension(&["coo"]);
    let Some((&first, rest)) = lines.split_first() else {
        return Ok(square.map(|_| Format::Matrix).or(is_coo.then_some(Format::Coo)));
    };
    let doubt =
        |readings: &str| Err(report.error(Place::line_start(first.number), format!("this could be {readings}")));
    if first.first_word().is("p") && first.words().nth(1).is_some_and(|kind| kind.is_any(&["qubo", "cnf", "wcnf"])) {
        return Ok(None);
    }
    if let Some([size, entries]) = naturals(first) {
        let is_within = |ends: [u64; 2]| ends.iter().all(|end| (1..=size).contains(end));
        if square.is_none() || (!rest.is_empty() && rest.iter().all(|&line| term(line).is_some_and(is_within))) {
            return Ok(None);
        }
        if entries == 1 && matches!(rest, &[line] if naturals(line).is_some_and(is_within)) {
            return doubt("a matrix, or a Biq Mac file that is cut short; give `--format matrix` or `--format biqmac`");
        }
    }
    if let Some(terms) = lines.iter().map(|&line| term(line)).collect::<Option<Vec<_>>>() {
        let is_size_line = naturals(first).is_some_and(|[rows, columns, entries]| {
            let is_count =
                entries == rest.len() as u64 || (lines.len() == SAMPLE_LINES && entries >= rest.len() as u64);
            rows == columns && is_count && entries > 0 && terms.iter().flatten().all(|&end| end <= rows)
        });
        return match square {
            _ if is_coo => Ok(Some(Format::Coo)),
            Some(_) => doubt("a matrix, or terms `I J BIAS`; give `--format matrix` or `--format coo`"),
            None if is_size_line => {
                doubt("Matrix Market without its banner, or terms `I J BIAS`; add the banner, or give `--format coo`")
            }
            None if terms.iter().all(|[first, second]| first <= second) => Ok(Some(Format::Coo)),
            None => doubt("a graph, or terms `I J BIAS` that dimod did not write; for terms, give `--format coo`"),
        };
    }
    let heading = last_heading(first);
    match square {
        Some(Square { size: ..=3, has_header: true, labels_agree: false, .. }) if VALUE_WORDS.contains(&&*heading) => {
            doubt(
                "a table of terms, or a matrix; write terms as `I J BIAS` without a header, or give `--format matrix`",
            )
        }
        Some(_) => Ok(Some(Format::Matrix)),
        // The likeliest reader then says what is wrong.
        None if is_coo => Ok(Some(Format::Coo)),
        None => Ok((has_extension(&["csv", "tsv"]) || first.bytes.contains(&b',')).then_some(Format::Matrix)),
    }
}

/// A line of just so many whole numbers.
fn naturals<const N: usize>(line: Line) -> Option<[u64; N]> {
    line.words().take(N + 1).map(|word| word.parse().ok_or(())).collect::<Result<Vec<_>, _>>().ok()?.try_into().ok()
}

/// The variables of a line `I J VALUE`.
fn term(line: Line) -> Option<[u64; 2]> {
    let mut words = line.words();
    let ends = [words.next()?.parse()?, words.next()?.parse()?];
    number(words.next()?).filter(|_| words.next().is_none()).map(|_| ends)
}

/// The last word of a header, in lower case.
fn last_heading(line: Line) -> String {
    let last = line.bytes.rsplit(|byte| !byte.is_ascii_alphanumeric()).find(|word| !word.is_empty());
    String::from_utf8_lossy(last.unwrap_or_default()).to_ascii_lowercase()
}
