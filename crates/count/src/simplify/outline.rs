//! The part of a formula that a count would have to work on, for choosing where to split it.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, Network};

use super::eliminate::{eliminated, without_unread_gates};
use super::peel::{Remainder, peel_around};
use super::preprocess::allowance;
use super::{Scales, Simplified, simplify};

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
    let mut scales = Scales::plain(shown.len());
    scales.is_hidden = shown.iter().map(|is_shown| !is_shown).collect();
    scales.origins = (0..shown.len() as u32).collect();
    // It matters only that there are weights.
    weighted.for_each(|variable| scales.weigh(variable, [1.into(), 2.into()]));
    let is_plain_binary =
        |formula: &Simplified, scales: &Scales| formula.is_binary() && !scales.is_hidden.contains(&true);

    let mut formula = Simplified { variables: shown.len(), clauses: clauses.clone() };
    if !formula.is_binary() {
        let read = without_unread_gates(formula.variables, clauses, &mut scales, budget)?;
        let Some((variables, clauses)) = read else { return Ok(None) };
        formula = Simplified { variables, clauses };
    }
    let Some(mut formula) = simplify(formula.variables, &formula.clauses, &mut scales, budget)? else {
        return Ok(None);
    };
    if !is_plain_binary(&formula, &scales) {
        let work = allowance(&formula, 1);
        let clauses = eliminated(&formula, &mut scales, 4 * work, work / 4, budget)?;
        let Some(smaller) = simplify(formula.variables, &clauses, &mut scales, budget)? else { return Ok(None) };
        formula = smaller;
    }
    if !is_plain_binary(&formula, &scales) {
        return Ok(Some(Outline { origins: scales.origins, hard: formula.clauses, soft: Clauses::default() }));
    }
    let Remainder { network, survivors, .. } =
        peel_around(Network::new(formula.variables, &formula.clauses), &[], budget)?;
    let weighed = network.links.iter().filter(|link| link.weights.is_some());
    Ok(Some(Outline {
        origins: survivors.iter().map(|&variable| scales.origins[variable as usize]).collect(),
        hard: network.clauses(),
        soft: weighed.map(|link| link.ends.map(|end| Lit::new(end as usize, true))).collect(),
    }))
}
