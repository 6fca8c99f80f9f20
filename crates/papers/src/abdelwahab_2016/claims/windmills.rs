//! The family on which SelectFirstClause builds more than polynomially many nodes, however its ties are broken.
//!
//! A windmill is a set of clauses of three literals, its blades, that share one variable, its hub.

use krom_core::formula::Formula;

use super::{BOUND, SCOPE};
use crate::abdelwahab_2018::claims::law::{Law, Nodes};
use crate::abdelwahab_2018::engine::Procedure::Fgpra;
use crate::abdelwahab_2018::engine::rules::{SHORTEST_CLAUSE, SIGNED_RPC};
use crate::audit::lab::cnf;

pub(crate) const LAW: Law = Law {
    scope: SCOPE,
    other_readings: &[&[SIGNED_RPC], &[SHORTEST_CLAUSE]],
    bound: &BOUND,
    procedures: &[Fgpra],
    text: "k pairs of windmills, with M = k(k + 4) clauses, FGPRA+ builds at least 2^k nodes",
    caption: "Nodes on pairs of windmills, and the proved 2^k against the bound of Lemma 19",
    make: pairs,
    // Without any windmill the set is TRUE, which is no node. The base node stands in for it.
    nodes: Nodes::OneForEachSubset(|size, kept| if kept.is_empty() { pairs(size) } else { singles(kept) }),
    quick: 8,
    deep: 11,
};

/// The hubs of pair `index`, each followed by the tips of its blades.
fn hubs(index: usize) -> [i32; 2] {
    let variables = |index: usize| 2 * index as i32 + 3;
    let first = (1..index).map(|earlier| 2 * variables(earlier)).sum::<i32>() + 1;
    [first, first + variables(index)]
}

fn windmill(hub: i32, index: usize) -> impl Iterator<Item = Vec<i32>> {
    (0..=index as i32).map(move |blade| vec![hub, hub + 2 * blade + 1, hub + 2 * blade + 2])
}

/// Pair i has two windmills of i + 1 blades, and a clause of their hubs.
pub(super) fn pairs(size: usize) -> Formula {
    cnf((1..=size).flat_map(|index| {
        let blades = hubs(index).into_iter().flat_map(move |hub| windmill(hub, index));
        [hubs(index).to_vec()].into_iter().chain(blades)
    }))
}

/// One windmill of each pair in `kept`.
fn singles(kept: &[usize]) -> Formula {
    cnf(kept.iter().flat_map(|&index| windmill(hubs(index)[0], index)))
}
