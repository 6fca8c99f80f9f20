//! Bayesian and Markov networks. A reader for each format fills a draft, which becomes a formula over the states.

mod bif;
mod draft;
mod evidence;
mod tokens;
mod uai;

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::report::Report;
use super::text::{Line, Text};
use super::{Format, Reader};
pub(super) use evidence::unknown_state;
use tokens::Tokens;

/// The format of the network that these lines start, if any.
pub(super) fn shown(lines: &[Line]) -> Option<Format> {
    let first = lines.iter().find(|line| !line.first_word().starts_with_any(b"#"))?;
    if first.first_word().is_any(&["BAYES", "MARKOV"])
        && first.words().skip(1).take(1).all(|it| it.is_natural() || it.starts_with_any(b"#"))
    {
        return Some(Format::Uai);
    } else if !first.first_word().starts_with_any(b"nNvV/") {
        return None;
    }
    let text = Vec::from_iter(lines.iter().flat_map(|line| line.bytes.iter().chain(b"\n")).copied());
    let mut tokens = Tokens::new(&text, true);
    (tokens.take().is_any(&["network", "variable"]) && (0..8).any(|_| tokens.take().is("{"))).then_some(Format::Bif)
}

pub(super) fn read(format: Format, text: &mut Text, report: &mut Report) -> Result<Formula> {
    let (budget, whole) = (text.budget(), text.peek(usize::MAX)?);
    if format == Format::Uai { uai::read(whole, report, budget) } else { bif::read(whole, report, budget) }
}

/// Adds what the `evidence` has observed to a `network`, as unit clauses.
pub(super) fn observe(network: &mut Formula, evidence: Reader, report: &mut Report, budget: &Budget) -> Result<()> {
    let (graph, mut text) =
        (network.terms.tables.clone().unwrap_or_default(), Text::new(evidence.source, &evidence.name, budget)?);
    let observed = report.nested(&evidence.name, |report| evidence::read(&graph, &network.names, &mut text, report))?;
    observed.into_iter().for_each(|literal| network.clauses.push([literal]));
    Ok(())
}
