//! Propositions 2 and 3: agreement with brute force, under each reading that bears on the answer.

use fastrand::Rng;
use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::lemmas::{most_clauses, satisfied_clauses};
use super::{random_formula, with_graph};
use crate::audit::lab::{Claim, Lab, Role, cnf};
use crate::chen::engine::search::Search;
use crate::chen::engine::{
    ALGORITHM_1, DISCARD, HASH_L, LARGEST_UPBOUND, MERGED, NO_CONDITION, NO_PRECHECK, PRECHECK_ROOTS, PRUNE_CASE_2,
    SEGMENTS,
};
use crate::{Reading, Run};

pub(super) const BASIC: Claim = Claim {
    id: "chen-proposition-2",
    role: Role::Supporting,
    statement: "Algorithm 1 returns a maximum subset of conjunctions, and an assignment that satisfies it.",
    place: "Proposition 2",
    reading: None,
    check: |formula, budget| disagreement(formula, &[ALGORITHM_1], budget),
    experiment,
    candidate: Some(candidate),
};
pub(super) const WITHOUT_CONDITION: Claim = Claim {
    id: "chen-proposition-2-no-condition",
    role: Role::OtherReading,
    statement: "Algorithm 1 could do without its assignment condition. The paper does not claim this.",
    place: "Section III-B",
    reading: Some("`no-condition` drops a condition that the paper states. A failure shows that the paper needs it."),
    check: |formula, budget| disagreement(formula, &[NO_CONDITION], budget),
    ..BASIC
};
pub(super) const IMPROVED: Claim = Claim {
    id: "chen-proposition-3",
    role: Role::Central,
    statement: "Algorithm 3 returns a maximum subset of conjunctions, and an assignment that satisfies it.",
    place: "Proposition 3",
    reading: Some(
        "The default, which repairs the listing: a subset counts only along one traced path, and every call's result is kept.",
    ),
    check: |formula, budget| disagreement(formula, &[], budget),
    ..BASIC
};
pub(super) const WHEN_MERGED: Claim = Claim {
    id: "chen-proposition-3-merged",
    role: Role::OtherReading,
    reading: Some("`merged`: line 12 runs findSubset on the layered graph with its repeated nodes merged."),
    check: |formula, budget| disagreement(formula, &[MERGED], budget),
    ..IMPROVED
};
pub(super) const WHEN_DISCARDING: Claim = Claim {
    id: "chen-proposition-3-discard",
    role: Role::OtherReading,
    reading: Some(
        "`discard`: line 8 drops what its call finds and line 12 runs no findSubset, so only the \
         first trie's leaves count.",
    ),
    check: |formula, budget| disagreement(formula, &[DISCARD], budget),
    ..IMPROVED
};
pub(super) const AS_PRINTED: Claim = Claim {
    id: "chen-proposition-3-as-printed",
    role: Role::OtherReading,
    reading: Some(
        "`discard` with `merged`: the listing alone, without the tracing of paths that the text adds. Line 8 drops \
         what its call finds, and line 12 runs findSubset on the merged layered graph.",
    ),
    check: |formula, budget| disagreement(formula, &[DISCARD, MERGED], budget),
    ..IMPROVED
};
pub(super) const WHEN_HASHING_L: Claim = Claim {
    id: "chen-proposition-3-hash-l",
    role: Role::OtherReading,
    reading: Some(
        "`hash-l`: calls get whole subgraphs and are told apart by those alone, not by the virtual edges' labels.",
    ),
    check: |formula, budget| disagreement(formula, &[HASH_L], budget),
    ..IMPROVED
};
pub(super) const WHEN_HASHING_EVERY_L: Claim = Claim {
    id: "chen-proposition-3-hash-l-no-precheck",
    role: Role::OtherReading,
    reading: Some("`hash-l` with `no-precheck`: a call on few conjunctions can suppress a later one on more."),
    check: |formula, budget| disagreement(formula, &[HASH_L, NO_PRECHECK], budget),
    experiment: |lab| {
        let verdict = if lab.test(&cnf(SUPPRESSING))? { "right" } else { "wrong" };
        Ok(format!("Failures are rare, so one formula from a random search is run. The answer is {verdict}."))
    },
    ..IMPROVED
};
pub(super) const WHEN_COUNTING_ROOTS: Claim = Claim {
    id: "chen-proposition-3-precheck-roots",
    role: Role::OtherReading,
    reading: Some(
        "`precheck-roots`: the pre-check counts one p*-subgraph for each node of the upBound, as the paper does.",
    ),
    check: |formula, budget| disagreement(formula, &[PRECHECK_ROOTS], budget),
    ..IMPROVED
};
pub(super) const WITH_LARGEST_UPBOUND: Claim = Claim {
    id: "chen-proposition-3-largest-upbound",
    role: Role::OtherReading,
    reading: Some("`largest-upbound`: Definition 4 to the letter, with as many unrelated nodes as there can be."),
    check: |formula, budget| disagreement(formula, &[LARGEST_UPBOUND], budget),
    ..IMPROVED
};
pub(super) const WHEN_PRUNING: Claim = Claim {
    id: "chen-proposition-3-prune-case-2",
    role: Role::OtherReading,
    reading: Some("`prune-case-2`: as `merged`, with the optional condition of Case 2."),
    check: |formula, budget| disagreement(formula, &[PRUNE_CASE_2], budget),
    ..IMPROVED
};
pub(super) const WITH_SEGMENTS: Claim = Claim {
    id: "chen-segments",
    role: Role::Supporting,
    statement: "With reachable subsets only for the segment below the lowest repeated ancestor, a maximum is still found.",
    place: "Section IV-B, Fig. 16",
    reading: Some("`segments`"),
    check: |formula, budget| disagreement(formula, &[SEGMENTS], budget),
    ..IMPROVED
};

pub(super) const SUPPRESSING: [[i32; 2]; 6] = [[-2, -1], [-2, -2], [-2, -1], [-2, -1], [-2, 1], [2, 1]];

fn candidate(rng: &mut Rng) -> Formula {
    random_formula(rng, 4..=7)
}

fn disagreement(formula: &Formula, readings: &[Reading], budget: &Budget) -> Result<Option<String>> {
    let most = most_clauses(formula, budget)?;
    with_graph(formula, budget, |instance, graph| {
        let run = Run::new(readings, budget);
        let mut search = Search::new(instance, &run);
        search.explore(graph, &mut |_| {})?;
        let (subset, path) = (&search.best.conjunctions, &search.best.true_labels);
        let holding = subset.iter().filter(|&&conjunction| instance.satisfies(path, conjunction)).count();
        let (claimed, reached) =
            (subset.len() + instance.dnf.tautologies, satisfied_clauses(formula, &instance.values(path)));
        Ok(match () {
            () if claimed != most => Some(format!("SEARCH reports {claimed}, and the maximum is {most}.")),
            () if holding < subset.len() || reached != most => {
                Some(format!("the assignment satisfies {holding} of the {} conjunctions returned.", subset.len()))
            }
            () => None,
        })
    })
}

/// Every multiset of one to `most` clauses over three variables, with both orders of two literals.
fn small_formulas(most: usize) -> impl Iterator<Item = Formula> {
    let literals = [1, -1, 2, -2, 3, -3];
    let pairs = literals.into_iter().flat_map(|first| literals.map(|second| vec![first, second]));
    let mut clauses: Vec<Vec<i32>> = pairs.filter(|pair| pair[0] != -pair[1]).collect();
    clauses.iter_mut().for_each(Vec::dedup);
    let kinds = clauses.len();
    let longer = move |choices: &Vec<Vec<usize>>| {
        let extended = |choice: &Vec<usize>| {
            let first = choice.last().copied().unwrap_or(0);
            (first..kinds).map(|next| [&choice[..], &[next]].concat()).collect::<Vec<_>>()
        };
        (choices[0].len() < most).then(|| choices.iter().flat_map(extended).collect())
    };
    let choices = std::iter::successors(Some(vec![Vec::new()]), longer).skip(1).flatten();
    choices.map(move |choice| cnf(choice.iter().map(|&index| &clauses[index])))
}

fn experiment(lab: &mut Lab) -> Result<String> {
    let (most, draws) = if lab.is_deep { (4, 10_000) } else { (3, 500) };
    for formula in small_formulas(most) {
        lab.test(&formula)?;
    }
    let (listed, wrong) = (lab.tested, lab.failed);
    for _ in 0..draws {
        let formula = candidate(&mut lab.rng);
        lab.test(&formula)?;
    }
    lab.headline =
        Some(format!("SEARCH agrees with brute force on {} of {} formulas.", lab.tested - lab.failed, lab.tested));
    Ok(format!(
        "Against brute force, it is wrong on {wrong} of all {listed} formulas of up to {most} clauses over 3 variables, \
         and on {} of {draws} random ones of 4 to 7 clauses.",
        lab.failed - wrong
    ))
}
