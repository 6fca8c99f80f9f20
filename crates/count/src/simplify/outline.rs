//! The part of a formula that a count would have to work on, for choosing where to split it.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, Network};

use super::eliminate::{eliminate, without_unread_gates};
use super::peel::{Remainder, peel_around};
use super::preprocess::allowance;
use super::{Simplified, simplify};
use crate::measure::Measure;
use crate::tape::Tape;

/// It has the shape of the formula, but not its sum.
pub struct Outline {
    /// For each variable, in increasing order, its number in the formula.
    pub origins: Vec<u32>,
    pub hard: Clauses,
    /// Clauses that link their variables and rule nothing out.
    pub soft: Clauses,
}

/// Runs those of the counter's passes that do not solve the formula. `None` if they refute it.
pub fn outline(
    clauses: &Clauses,
    shown: &[bool],
    weighted: impl Iterator<Item = usize>,
    budget: &Budget,
) -> Result<Option<Outline>, Limit> {
    let mut measure = Measure::showing(shown.len(), Some(shown));
    // It matters only that they stay.
    weighted.for_each(|variable| measure.is_asked[variable] = true);
    let mut tape = Tape::new(measure, true);
    let is_plain_binary = |formula: &Simplified, tape: &Tape| formula.is_binary() && tape.measure.hidden() == 0;

    let mut formula = Simplified::of(shown.len(), clauses.clone());
    if !formula.is_binary() {
        let read = without_unread_gates(formula.variables, clauses, &mut tape, budget)?;
        let Some((variables, clauses)) = read else { return Ok(None) };
        formula = Simplified::of(variables, clauses);
    }
    let Some(mut formula) = simplify(formula.variables, &formula.clauses, &mut tape, budget)? else {
        return Ok(None);
    };
    if !is_plain_binary(&formula, &tape) {
        let work = allowance(&formula, 1);
        eliminate(&mut formula, &mut tape, 4 * work, work / 4, budget)?;
        let Some(smaller) = simplify(formula.variables, &formula.clauses, &mut tape, budget)? else { return Ok(None) };
        formula = smaller;
    }
    if !is_plain_binary(&formula, &tape) {
        return Ok(Some(Outline { origins: tape.names, hard: formula.clauses, soft: Clauses::default() }));
    }
    let Remainder { network, survivors, .. } =
        peel_around(Network::new(formula.variables, &formula.clauses), &[], &mut Tape::default(), budget)?;
    Ok(Some(Outline {
        origins: survivors.iter().map(|&variable| tape.names[variable as usize]).collect(),
        hard: network.clauses(),
        soft: network.weighted_ends().map(|ends| ends.map(|end| Lit::new(end as usize, true))).collect(),
    }))
}
