//! What the graph and QUBO commands say alike: a value, whether it is proved, and its bounds.

use std::io::{self, Write};

use crate::{Budget, Rational, Solution};

use super::answer::{Answer, Status};

pub const EXIT_CODES: &str = "Exit code: 0 optimum, 3 unproved or unknown.";
const ROUNDED: &str = "weights were rounded";

/// The answer without its witness.
pub fn answer(solution: &Solution, budget: &Budget) -> Answer {
    let reason = solution.is_rounded.then(|| ("reason".into(), ROUNDED.into()));
    Answer {
        fields: reason.into_iter().collect(),
        status: if solution.is_optimal() { Status::Optimum } else { Status::Feasible },
        value: Some(solution.value.to_string()),
        lower_bound: Some(solution.lower_bound.clone()),
        upper_bound: Some(solution.upper_bound.clone()),
        stopped: (!solution.is_optimal() && !solution.is_rounded).then(|| budget.limit_met()),
        ..Answer::default()
    }
}

/// `what` names the value.
pub fn write(out: &mut dyn Write, answer: &Answer, what: &str) -> io::Result<()> {
    let bounds = answer.lower_bound.as_ref().zip(answer.upper_bound.as_ref());
    let Some((value, (lower, upper))) = answer.value.as_ref().zip(bounds) else {
        return answer.write_unknown(out, what);
    };
    // The value is one of the bounds.
    let value = in_words(if lower.to_string() == *value { lower } else { upper });
    if lower == upper {
        writeln!(out, "{what}: {value}")?;
    } else {
        let reason = answer.stopped.map_or(ROUNDED.into(), |limit| limit.to_string());
        writeln!(out, "{what}: unproved ({reason})\nbest found: {value}")?;
        writeln!(out, "lower bound: {}\nupper bound: {}", in_words(lower), in_words(upper))?;
    }
    answer.measures.iter().try_for_each(|(name, value)| writeln!(out, "{name}: {value}"))?;
    answer.write_lines(out)?;
    answer.witness.iter().try_for_each(|witness| witness.write(out))
}

/// A solution of a list, before its witness.
pub fn listed(solution: &Solution) -> Answer {
    Answer { value: Some(solution.value.to_string()), ..Answer::default() }
}

/// The value with `note` after it, and the witness.
pub fn write_listed(out: &mut dyn Write, listed: &Answer, note: &str) -> io::Result<()> {
    writeln!(out, "value {}{note}", listed.value.as_deref().unwrap_or_default())?;
    listed.write_lines(out)?;
    listed.witness.iter().try_for_each(|witness| witness.write(out))
}

fn in_words(number: &Rational) -> String {
    let (exact, decimal) = (number.to_string(), number.to_decimal());
    if exact == decimal { exact } else { format!("{exact} ({decimal})") }
}

/// The line of [`write_list`], without its end.
pub fn list(title: &str, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut line = Vec::new();
    // Writing to memory cannot fail.
    _ = write_list(&mut line, title, names);
    String::from_utf8_lossy(line.trim_ascii_end()).into()
}

/// One line of names. A name is quoted and escaped unless it is a single printable word.
pub fn write_list(out: &mut dyn Write, title: &str, names: impl IntoIterator<Item: AsRef<str>>) -> io::Result<()> {
    write!(out, "{title}:")?;
    for name in names {
        let name = name.as_ref();
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let escaped = if is_plain { name } else { &name.escape_debug().to_string().replace("\\'", "'") };
        let is_word = escaped == name && !name.is_empty() && !name.contains(char::is_whitespace);
        let pieces: &[&str] = if is_word { &[" ", name] } else { &[" \"", escaped, "\""] };
        pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?;
    }
    writeln!(out)
}
