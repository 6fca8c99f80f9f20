//! The claims of Chen's paper. Throughout, n and m are the numbers of conjunctions and variables of the DNF.

mod answers;
mod doubling;
mod examples;
mod growth;
mod lemmas;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::engine::instance::Instance;
use super::engine::trie::TrieGraph;
use crate::audit::lab::Claim;
use crate::audit::lab::random_cnf;

pub(crate) const CLAIMS: &[Claim] = &[
    examples::SEQUENCES,
    examples::TRIE,
    examples::LAYERS,
    examples::REDUNDANCY,
    examples::BOUNDARIES,
    examples::FIRST,
    examples::SECOND,
    lemmas::REDUCTION,
    lemmas::PATHS,
    lemmas::NESTED_SUBSETS,
    answers::BASIC,
    answers::WITHOUT_CONDITION,
    answers::IMPROVED,
    answers::WHEN_MERGED,
    answers::WHEN_DISCARDING,
    answers::AS_PRINTED,
    answers::WHEN_HASHING_L,
    answers::WHEN_HASHING_EVERY_L,
    answers::WHEN_COUNTING_ROOTS,
    answers::WITH_LARGEST_UPBOUND,
    answers::WHEN_PRUNING,
    answers::WITH_SEGMENTS,
    growth::AVERAGE_TIME,
    growth::CALLS_PER_NODE,
    growth::CALLS_PER_COPY,
    growth::REPEATED_NODES,
    growth::CALLS,
    doubling::TIME,
];

/// Gives `job` the formula made ready for SEARCH, and its trie-like graph.
fn with_graph<T>(
    formula: &Formula,
    budget: &Budget,
    job: impl for<'a> FnOnce(&'a Instance<'a>, TrieGraph<'a>) -> Result<T>,
) -> Result<T> {
    let formula = formula.clone().into();
    let instance = Instance::new(&formula, budget)?;
    job(&instance, TrieGraph::whole(&instance)?)
}

/// Mostly binary clauses, with units in one formula out of four.
fn random_formula(rng: &mut Rng, clauses: std::ops::RangeInclusive<usize>) -> Formula {
    let (variables, clauses, narrowest) = (rng.usize(2..=5), rng.usize(clauses), 1 + usize::from(rng.u8(..4) > 0));
    random_cnf(rng, variables, clauses, narrowest..=2)
}
