//! The claims of Flint et al.

mod edges;
mod examples;
mod families;
#[cfg(test)]
mod tests;
mod verdicts;
mod work;

use krom_core::base::Result;
use krom_core::formula::Formula;

use crate::audit::lab::Claim;
use crate::audit::lab::Lab;

pub(crate) const CLAIMS: &[Claim] = &[
    examples::SEQUENCES,
    examples::PREPROCESSING,
    examples::COMPARING,
    verdicts::SMALL_FORMULAS,
    verdicts::SOUNDNESS,
    edges::LEMMA_4_1,
    edges::LEMMA_4_2,
    edges::LEMMA_4_3,
    edges::THEOREM_4_1,
    edges::OPPOSITE_ZEROS,
    verdicts::COMPLETENESS,
    verdicts::COMPLETENESS_WITH_PHI,
    verdicts::CONSTRUCTION,
    work::BOUND,
];

/// Formulas from the claim's own generator: `count` of them, or ten times as many in a deep audit.
fn draw(lab: &mut Lab, count: usize) -> Vec<Formula> {
    let count = if lab.is_deep { 10 * count } else { count };
    (0..count).filter_map(|_| Some(lab.claim.candidate?(&mut lab.rng))).collect()
}

/// Tests every formula, and says on how many the claim failed, as in `3 of 40`.
fn failures(lab: &mut Lab, formulas: &[Formula]) -> Result<String> {
    let before = lab.failed;
    formulas.iter().try_for_each(|formula| lab.test(formula).map(drop))?;
    Ok(format!("{} of {}", lab.failed - before, formulas.len()))
}
