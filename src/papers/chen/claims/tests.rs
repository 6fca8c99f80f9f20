//! The paper's examples, and the main findings on their smallest formulas.

use super::growth::{copies, work};
use super::*;
use crate::papers::audit::lab::cnf;

fn failure(claim: &Claim, formula: &Formula) -> Option<String> {
    (claim.check)(formula, &Budget::default()).unwrap()
}

#[test]
fn the_examples_are_reproduced_but_for_three_slips() {
    let formula = cnf([[1, 2], [2, -3], [3, -1]]);
    for claim in [examples::SEQUENCES, examples::TRIE, examples::LAYERS, examples::BOUNDARIES] {
        assert_eq!(failure(&claim, &formula), None);
    }
    for (claim, slip) in [
        (examples::REDUNDANCY, "the conjunctions satisfied: {2,5}, where"),
        (examples::FIRST, "the subset found: {2,3,5}, where"),
        (examples::SECOND, "{v0,v1,v2,v3}, where the paper has {v1,v2,v3}; the subset of Fig. 15: {2,3,6}, where"),
    ] {
        assert!(failure(&claim, &formula).unwrap().contains(slip), "{}", claim.id);
    }
    assert!((examples::TRIE.check)(&copies(3), &Budget::default()).is_err());
}

#[test]
fn the_lemmas_and_the_charitable_readings_hold_on_random_formulas() {
    let mut rng = Rng::with_seed(1);
    for formula in (0..30).map(|_| random_formula(&mut rng, 0..=5)) {
        for claim in [lemmas::REDUCTION, lemmas::PATHS, lemmas::NESTED_SUBSETS, answers::BASIC, answers::IMPROVED] {
            assert_eq!(failure(&claim, &formula), None, "{formula}");
        }
    }
}

#[test]
fn the_other_readings_miscount_two_clauses() {
    for (claim, formula, fault) in [
        (answers::WITHOUT_CONDITION, cnf([[-2, -1], [-2, -1]]), "reports 3, and the maximum is 2"),
        (answers::WHEN_MERGED, cnf([[-1], [1]]), "reports 2, and the maximum is 1"),
        (answers::WHEN_DISCARDING, cnf([[1], [-2]]), "reports 1, and the maximum is 2"),
    ] {
        assert!(failure(&claim, &formula).unwrap().contains(fault), "{}", claim.id);
    }
}

#[test]
fn each_copy_of_a_clause_doubles_the_calls() {
    for clauses in [6, 7, 10] {
        let work = work(&copies(clauses), &Budget::default()).unwrap();
        assert_eq!((work.calls, work.busiest_node), (1 << (clauses - 1), 1 << (clauses - 3)));
    }
    assert!(failure(&growth::CALLS_PER_NODE, &copies(7)).is_some());
    assert!(failure(&growth::CALLS_PER_COPY, &copies(7)).is_none());
    assert!(failure(&growth::CALLS, &copies(14)).is_some());
}
