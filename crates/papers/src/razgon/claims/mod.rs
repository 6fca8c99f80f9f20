//! The claims of Razgon and O'Sullivan, "Almost 2-SAT is Fixed-Parameter Tractable".

mod case;
mod growth;
mod lemmas;
mod optimum;
#[cfg(test)]
mod tests;

use crate::audit::lab::{Claim, Role};
use case::{on_small_formulas, refutation, small_formula};

/// A claim on annotated instances, which `$probe` checks by brute force. `$things` is what it counts.
macro_rules! on_instances {
    ($id:literal, $place:literal, $probe:path, $things:literal, $statement:literal) => {
        Claim {
            id: $id,
            role: Role::Supporting,
            statement: $statement,
            place: $place,
            reading: None,
            check: |formula, budget| refutation($probe, formula, &mut 0, budget),
            experiment: |lab| on_small_formulas(lab, $probe, $things),
            candidate: Some(small_formula),
        }
    };
}

pub(crate) const CLAIMS: &[Claim] = &[
    Claim {
        id: "razgon-walk-example",
        role: Role::Printed,
        statement: "The six clauses w are a walk from l1 to l5 but no path; its first four are a path, and only \
                    (not l2 or l3) is passed both ways.",
        place: "Section 2.2",
        reading: None,
        check: lemmas::walk_example,
        experiment: lemmas::walk_example_experiment,
        candidate: None,
    },
    on_instances!(
        "razgon-walks",
        "Lemma 1 and Theorem 3.1",
        lemmas::walks,
        "instances in which l cannot hold",
        "No model makes both ends of a walk false, and l cannot hold with L exactly if a walk leads to not l from \
         not L or from not l."
    ),
    on_instances!(
        "razgon-paths",
        "Lemmas 2 and 3",
        lemmas::paths,
        "literals that end a walk",
        "Walks from not L pass each clause one way only, and a path leads wherever such a walk does."
    ),
    on_instances!(
        "razgon-separator",
        "Theorem 3.2 and Corollary 1",
        lemmas::separator,
        "instances with a path to cut",
        "A smallest separator has as many clauses as there are clause-disjoint paths, or arc-disjoint paths of the \
         implication graph, and no culprit set has fewer."
    ),
    on_instances!(
        "razgon-neutral",
        "Theorem 3.3",
        lemmas::neutral,
        "neutral literals of instances that need a removal",
        "Adding a neutral literal to L does not enlarge the smallest culprit set."
    ),
    on_instances!(
        "razgon-search-tree",
        "Lemmas 4 to 8",
        lemmas::search_tree,
        "recursive calls",
        "FindCS always has a clause to select and makes only valid calls; alpha falls at every call, and beta never \
         rises and falls below every non-trivial node."
    ),
    on_instances!(
        "razgon-findcs",
        "Theorem 4.1",
        lemmas::answers,
        "answers",
        "FindCS returns a culprit set of size at most k if there is one, and 'NO' otherwise."
    ),
    Claim {
        id: "razgon-leaves",
        role: Role::Central,
        statement: "FindCS's search tree has at most sqrt(5)^beta leaves, and so at most 5^k.",
        place: "Theorem 4.2",
        reading: None,
        check: growth::leaves,
        experiment: growth::leaves_experiment,
        candidate: Some(growth::medium_formula),
    },
    Claim {
        id: "razgon-calls",
        role: Role::Supporting,
        statement: "FindCS makes at most 5^k (n + k) calls on n variables.",
        place: "proof of Theorem 4.3",
        reading: None,
        check: growth::calls,
        experiment: growth::calls_experiment,
        candidate: Some(growth::medium_formula),
    },
    Claim {
        id: "razgon-optimum",
        role: Role::Central,
        statement: "Iterative compression finds a culprit set of size at most k exactly if there is one, also where \
                    clauses are repeated.",
        place: "Theorem 5.1",
        reading: None,
        check: optimum::agreement,
        experiment: optimum::agreement_experiment,
        candidate: Some(optimum::dense_formula),
    },
    Claim {
        id: "razgon-pairs",
        role: Role::Central,
        statement: "There are at most m compressions of at most 3^(k+1) pairs (E, L) each, so all search trees \
                    together have at most 3 m 15^k leaves.",
        place: "Claim 9 and Theorem 5.1",
        reading: None,
        check: optimum::pairs,
        experiment: optimum::pairs_experiment,
        candidate: Some(optimum::dense_formula),
    },
];
