//! The reduction, and the lemmas on the graphs.

use fastrand::Rng;
use krom_core::base::{Budget, Result};
use krom_core::formula::{Formula, satisfies};

use super::{random_formula, with_graph};
use crate::audit::lab::{Claim, Lab, Role, assignments};
use crate::chen::engine::boundary::reachable_subsets;
use crate::chen::engine::instance::{Instance, nodes_text, subset_text};
use crate::chen::engine::pgraph::Label;
use crate::chen::engine::trie::{ROOT, TrieGraph};

pub(super) const REDUCTION: Claim = Claim {
    id: "chen-proposition-1",
    role: Role::Central,
    statement: "As many conjunctions of the DNF can be satisfied together as clauses of the formula.",
    place: "Proposition 1",
    reading: None,
    check: reduction,
    experiment: |lab| {
        let evidence = experiment(lab)?;
        lab.headline = Some(format!("The reduction to a DNF was compared with brute force. {evidence}"));
        Ok(evidence)
    },
    candidate: Some(candidate),
};
pub(super) const PATHS: Claim = Claim {
    id: "chen-lemmas-1-to-3",
    role: Role::Supporting,
    statement: "A path from # to $ whose edges all belong to a conjunction is an assignment that satisfies it, and \
                every such assignment is a path.",
    place: "Lemmas 1, 2 and 3",
    check: paths,
    experiment,
    ..REDUCTION
};
pub(super) const NESTED_SUBSETS: Claim = Claim {
    id: "chen-lemma-4",
    role: Role::Supporting,
    statement: "A reachable subset of an anchor node is contained in that of each lower anchor node.",
    place: "Lemma 4",
    check: nested_subsets,
    experiment,
    ..REDUCTION
};

fn candidate(rng: &mut Rng) -> Formula {
    random_formula(rng, 1..=5)
}

fn experiment(lab: &mut Lab) -> Result<String> {
    for _ in 0..if lab.is_deep { 5000 } else { 200 } {
        let formula = candidate(&mut lab.rng);
        lab.test(&formula)?;
    }
    Ok(format!("It failed on {} of {} random formulas of up to 5 clauses.", lab.failed, lab.tested))
}

pub(super) fn satisfied_clauses(formula: &Formula, values: &[bool]) -> usize {
    formula.clauses.iter().filter(|clause| satisfies(values, clause)).count()
}

/// The optimum by brute force.
pub(super) fn most_clauses(formula: &Formula, budget: &Budget) -> Result<usize> {
    let mut meter = budget.meter();
    assignments(formula)?.try_fold(0, |most, values| {
        meter.tick(formula.clause_count())?;
        Ok(most.max(satisfied_clauses(formula, &values)))
    })
}

/// Every assignment to the variables of the DNF, as the labels of a path after `#`.
fn label_paths(instance: &Instance) -> Result<impl Iterator<Item = Vec<Label>>> {
    let as_path =
        |values: Vec<bool>| (1..).zip(values.into_iter().chain([true])).filter(|it| it.1).map(|it| it.0).collect();
    Ok(assignments(&Formula::new(instance.order.len())?)?.map(as_path))
}

fn satisfied_conjunctions(instance: &Instance, path: &[Label]) -> impl Iterator<Item = usize> {
    (0..instance.graphs.len()).filter(move |&conjunction| instance.satisfies(path, conjunction))
}

fn reduction(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let clauses = most_clauses(formula, budget)?;
    with_graph(formula, budget, |instance, _| {
        let mut most = 0;
        for path in label_paths(instance)? {
            budget.check()?;
            most = most.max(instance.dnf.tautologies + satisfied_conjunctions(instance, &path).count());
        }
        Ok((most != clauses).then(|| format!("the maxima are {clauses} clauses and {most} conjunctions.")))
    })
}

/// The conjunctions at `leaf` that own every edge of the path to it with these labels, if there is such a path.
fn carried(graph: &TrieGraph, leaf: usize, path: &[Label]) -> Vec<usize> {
    let (mut node, mut conjunctions) = (leaf, graph.conjunctions(leaf).collect::<Vec<_>>());
    for &label in path.iter().rev().skip(1).chain([&graph.nodes[ROOT].label]) {
        let Some(parent) = graph.parents(node).find(|&parent| graph.nodes[parent].label == label) else {
            return Vec::new();
        };
        conjunctions.retain(|&conjunction| graph.edge_label(parent, node).any(|owner| owner == conjunction));
        node = parent;
    }
    conjunctions
}

fn paths(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    with_graph(formula, budget, |instance, graph| {
        for path in label_paths(instance)? {
            budget.check()?;
            let on_paths = subset_text(graph.leaves().flat_map(|leaf| carried(&graph, leaf, &path)));
            let satisfied = subset_text(satisfied_conjunctions(instance, &path));
            if on_paths != satisfied {
                let path = instance.path_text(&path);
                return Ok(Some(format!("{path} satisfies {satisfied}, and its paths carry {on_paths}.")));
            }
        }
        Ok(None)
    })
}

fn nested_subsets(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    with_graph(formula, budget, |_, graph| {
        for node in 0..graph.nodes.len() {
            let mut lower = reachable_subsets(&graph, node, node);
            for anchor in graph.ancestors(node) {
                budget.check()?;
                let higher = reachable_subsets(&graph, node, anchor);
                let is_contained = |subset: &[usize]| subset.iter().all(|member| lower.items().contains(member));
                if let Some(subset) = higher.iter().find(|subset| !is_contained(subset)) {
                    return Ok(Some(format!("under v{node}, only v{anchor} reaches all of {}.", nodes_text(subset))));
                }
                lower = higher;
            }
        }
        Ok(None)
    })
}
