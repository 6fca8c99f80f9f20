//! The observed states of a network: by number as in UAI's `.evid`, or as `NAME=STATE` on each line.

use std::collections::BTreeMap;

use krom_core::base::Result;
use krom_core::formula::{FactorGraph, Lit};
use rustc_hash::FxHashMap;

use super::tokens::Tokens;
use crate::report::{Report, quoted};
use crate::text::{Text, printable};

/// A message lists at most this many of a variable's states.
const MAX_LISTED: usize = 12;

/// `names` are those of the states, by their number from 1.
pub(super) fn read(
    graph: &FactorGraph,
    names: &BTreeMap<usize, String>,
    text: &mut Text,
    report: &mut Report,
) -> Result<Vec<Lit>> {
    let tokens = Tokens::new(text.peek(usize::MAX)?, false);
    let mut ahead = tokens.clone();
    let numbers = std::iter::from_fn(|| ahead.peek().is_natural().then(|| ahead.take())).count();
    if ahead.peek().is_empty() {
        return numbered(graph, tokens, numbers, report);
    }
    let (states, mut literals) =
        (FxHashMap::from_iter(names.iter().map(|(number, name)| (&name[..], number - 1))), Vec::new());
    while let Some(line) = text.next_line()? {
        let (word, written) = (line.whole(), printable(line.whole().bytes.to_vec()));
        let name = written.split_once('=').map(|(variable, state)| format!("{}={}", variable.trim(), state.trim()));
        match (name.as_ref().and_then(|name| states.get(&name[..])), &name) {
            (Some(&state), _) => literals.push(Lit::new(state, true)),
            _ if word.is_empty() || word.starts_with_any(b"#") => {}
            (_, Some(name)) => {
                return Err(report.error(word.place, unknown_state(name, names)));
            }
            (_, None) => return Err(report.expected("`NAME=STATE`, or numbers alone", word)),
        }
    }
    Ok(literals)
}

/// Says why `NAME=STATE` is none of the `known` ones.
pub(crate) fn unknown_state(name: &str, known: &BTreeMap<usize, String>) -> String {
    let (variable, state) = name.split_once('=').unwrap_or((name, ""));
    let mut states = Vec::from_iter(
        known.values().filter_map(|it| it.strip_prefix(variable)?.strip_prefix('=')).map(|it| quoted(it.as_bytes())),
    );
    if states.len() > MAX_LISTED {
        states.splice(MAX_LISTED.., ["...".into()]);
    }
    let [variable, state] = [variable, state].map(|text| quoted(text.as_bytes()));
    match states.is_empty() {
        true => format!("no variable with states is called {variable}"),
        false => format!("variable {variable} has no state {state}; it has {}", states.join(", ")),
    }
}

/// Reads the file's `numbers`: that of the observations, then a variable and a state for each. Until 2014 the number of
/// such samples came first.
fn numbered(graph: &FactorGraph, mut tokens: Tokens, numbers: usize, report: &mut Report) -> Result<Vec<Lit>> {
    let first = tokens.peek();
    if numbers == 0 {
        report.warn(first.place, "this file is empty, so nothing is observed");
        return Ok(Vec::new());
    } else if numbers.is_multiple_of(2) && first.is("1") {
        tokens.take();
    }
    let (count, place) = tokens.below(usize::MAX, "the number of observations", report)?;
    if count != (numbers - 1) / 2 || numbers.is_multiple_of(2) && !first.is("1") {
        let fault = format!("this declares {count} observations, but what follows is not that many pairs of numbers");
        return Err(report.error(place, fault + "; a file may hold only one sample"));
    }
    let observation = |_| {
        let variables = graph.states.len();
        let (variable, _) =
            tokens.below(variables, &format!("a variable from 0 to {}", variables as isize - 1), report)?;
        let states = &graph.states[variable];
        let what = format!("a state of variable {variable}, from 0 to {}", states.len() - 1);
        Ok(Lit::new(states.start + tokens.below(states.len(), &what, report)?.0, true))
    };
    (0..count).map(observation).collect()
}
