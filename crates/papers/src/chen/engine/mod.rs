//! Chen, "The 2-MAXSAT Problem Can Be Solved in Polynomial Time".
//!
//! The formula is or becomes a DNF (`dnf`), each conjunction a variable sequence (`instance`) and a p*-graph (`pgraph`),
//! and all of them one trie-like graph (`trie`). Algorithms 1 and 2 are in `layered`, and Algorithm 3 in `recursive`.

pub(crate) mod boundary;
mod dnf;
mod drawing;
pub(crate) mod instance;
pub(crate) mod layered;
pub(crate) mod levels;
mod memo;
pub(crate) mod names;
pub(crate) mod pgraph;
mod recursive;
pub(crate) mod search;
#[cfg(test)]
mod tests;
pub(crate) mod trie;

use krom_core::base::{Error, Result};
use krom_core::formula::WeightedFormula;

use crate::{Reading, Repair, Run, one_of};
use instance::Instance;
use search::Search;
use trie::TrieGraph;

pub(crate) const ALGORITHM_1: Reading =
    Reading { name: "algorithm-1", meaning: "run the basic SEARCH, Algorithm 1, in place of Algorithm 3" };
pub(crate) const NO_CONDITION: Reading = Reading {
    name: "no-condition",
    meaning: "run Algorithm 1, and count every conjunction under an s-root, without the assignment condition",
};
pub(crate) const MERGED: Reading = Reading {
    name: "merged",
    meaning: "line 12 of Algorithm 3 runs findSubset on the layered graph with its repeated nodes merged",
};
pub(crate) const DISCARD: Reading = Reading {
    name: "discard",
    meaning: "line 8 of Algorithm 3 drops what its call finds; without `merged`, only the first trie's leaves count",
};
pub(crate) const HASH_L: Reading = Reading {
    name: "hash-l",
    meaning: "calls keep the conjunctions that virtual edges filter out, and one is suppressed if its upBound was seen",
};
pub(crate) const NO_PRECHECK: Reading = Reading {
    name: "no-precheck",
    meaning: "Algorithm 3 also makes the calls that have too few conjunctions to beat the best subset",
};
pub(crate) const PRECHECK_ROOTS: Reading = Reading {
    name: "precheck-roots",
    meaning: "the pre-check counts one p*-subgraph for each node of the upBound, and not one for each conjunction",
};
pub(crate) const LARGEST_UPBOUND: Reading = Reading {
    name: "largest-upbound",
    meaning: "the upBound has as many unrelated nodes as it can, as Definition 4 is worded, and not the topmost",
};
pub(crate) const SEGMENTS: Reading = Reading {
    name: "segments",
    meaning: "Fig. 16 in place of the hash array: the anchors end below the lowest repeated ancestor",
};
pub(crate) const PRUNE_CASE_2: Reading =
    Reading { name: "prune-case-2", meaning: "as `merged`, without the edges that the condition of Case 2 rejects" };

pub(crate) const READINGS: &[Reading] = &[
    ALGORITHM_1,
    NO_CONDITION,
    MERGED,
    PRUNE_CASE_2,
    DISCARD,
    HASH_L,
    SEGMENTS,
    NO_PRECHECK,
    PRECHECK_ROOTS,
    LARGEST_UPBOUND,
];
/// The readings under which a finished search has found a maximum. The proofs head `layered` and `recursive`.
const EXHAUSTIVE: &[Reading] = &[ALGORITHM_1, NO_PRECHECK, SEGMENTS];

fn is_basic(reading: &Reading) -> bool {
    [ALGORITHM_1, NO_CONDITION].contains(reading)
}

pub(crate) fn maxsat(formula: &WeightedFormula, run: &mut Run) -> Result<Repair> {
    if let (Some(basic), Some(other)) =
        (run.readings.iter().find(|it| is_basic(it)), run.readings.iter().find(|it| !is_basic(it)))
    {
        return Err(Error::Argument(format!(
            "the reading `{}` is of Algorithm 1 and `{}` is of Algorithm 3; choose one algorithm",
            basic.name, other.name
        )));
    }
    one_of(run.readings, &[(NO_PRECHECK, ()), (PRECHECK_ROOTS, ())])?;
    one_of(run.readings, &[(HASH_L, ()), (SEGMENTS, ())])?;
    run.record("calls", 0);
    let instance = Instance::new(formula, run.budget)?;
    let graph = TrieGraph::whole(&instance)?;
    run.record("conjunctions", instance.graphs.len() as u64);
    run.record("dnf_variables", instance.order.len() as u64);
    run.record("trie_nodes", graph.nodes.len() as u64);
    if run.wants_picture {
        run.notes.picture = Some(drawing::picture(&graph)?);
    }
    drawing::trace_construction(&graph, run)?;

    let mut search = Search::new(&instance, run);
    let outcome = search.explore(graph, &mut |_| {});
    let Search { best, calls, layered_nodes, is_enough, .. } = search;
    run.record("calls", calls);
    if layered_nodes > 0 {
        run.record("layered_nodes", layered_nodes);
    }
    if best.conjunctions.is_empty() {
        outcome?;
    }

    let (dnf, size) = (&instance.dnf, best.conjunctions.len());
    let mut lower_bound = dnf.unavoidable;
    if outcome.is_ok() && !is_enough {
        if run.readings.iter().all(|reading| EXHAUSTIVE.contains(reading)) {
            // Proposition 1: as many clauses can hold together as conjunctions.
            lower_bound += dnf.weight * (dnf.goal() - size) as u128;
        } else {
            let (satisfied, clauses) = (size + dnf.tautologies, dnf.goal() + dnf.tautologies + dnf.unsatisfiable);
            let kind = if formula.dnf().is_some() { "conjunctions" } else { "clauses" };
            run.notes.verdict = Some(format!("the maximum is {satisfied} of {clauses} {kind}"));
        }
    }
    Ok(Repair::Model { values: instance.values(&best.true_labels), lower_bound })
}
