//! The paper's examples, and the main findings on their smallest formulas.

use krom_formats::Reader;

use super::doubling::{calls, star};
use super::growth::{copies, work};
use super::*;
use crate::audit::lab::cnf;
use crate::chen::engine::{HASH_L, LARGEST_UPBOUND, NO_PRECHECK, PRECHECK_ROOTS, SEGMENTS};

fn failure(claim: &Claim, formula: &Formula) -> Option<String> {
    (claim.check)(formula, &Budget::default()).unwrap()
}

#[test]
fn the_examples_are_reproduced_but_for_three_slips() {
    let text = include_bytes!("../../../../../examples/papers/chen-formula-1.cnf");
    let formula = Reader::new(&text[..], "example").formula(&Budget::default()).unwrap().problem;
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
fn the_shipped_dnf_is_that_of_formula_1() {
    let text = include_bytes!("../../../../../examples/papers/chen-formula-2.dnf");
    let shipped = Reader::new(&text[..], "example").weighted_formula(&Budget::default()).unwrap().problem;
    let made = with_graph(&cnf(examples::FORMULA), &Budget::default(), |it, _| Ok(it.dnf.conjunctions.clone()));
    assert!(shipped.dnf().unwrap().iter().eq(made.unwrap()));
}

#[test]
fn the_lemmas_and_the_charitable_readings_hold_on_random_formulas() {
    let mut rng = Rng::with_seed(1);
    for formula in (0..30).map(|_| random_formula(&mut rng, 0..=5)) {
        for claim in [
            lemmas::REDUCTION,
            lemmas::PATHS,
            lemmas::NESTED_SUBSETS,
            answers::BASIC,
            answers::IMPROVED,
            answers::WITH_SEGMENTS,
        ] {
            assert_eq!(failure(&claim, &formula), None, "{formula}");
        }
    }
}

#[test]
fn the_other_readings_miscount() {
    for (claim, formula, fault) in [
        (answers::WITHOUT_CONDITION, cnf([[-2, -1], [-2, -1]]), "reports 3, and the maximum is 2"),
        (answers::WHEN_MERGED, cnf([[-1], [1]]), "reports 2, and the maximum is 1"),
        (answers::WHEN_DISCARDING, cnf([[1], [-2]]), "reports 1, and the maximum is 2"),
        (answers::WHEN_HASHING_EVERY_L, cnf(answers::SUPPRESSING), "reports 5, and the maximum is 6"),
        (answers::AS_PRINTED, cnf([[-1], [1]]), "reports 2, and the maximum is 1"),
    ] {
        assert!(failure(&claim, &formula).unwrap().contains(fault), "{}", claim.id);
    }
}

#[test]
fn each_copy_of_a_clause_doubles_the_calls() {
    for clauses in [6, 7, 10] {
        let work = work(&copies(clauses), &Budget::default()).unwrap();
        assert_eq!((work.calls, work.busiest_node), (1 << (clauses - 1), 1 << (clauses - 3)));
        assert_eq!(work.repeated_nodes, 1 << (clauses - 2));
    }
    assert!(failure(&growth::CALLS_PER_NODE, &copies(7)).is_some());
    assert!(failure(&growth::CALLS_PER_COPY, &copies(7)).is_none());
    assert!(failure(&growth::CALLS, &copies(14)).is_some());
}

#[test]
fn a_star_takes_the_proved_calls_and_other_positive_clauses_no_fewer() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(1));
    for clauses in 1..=8 {
        let repeating = cnf((0..clauses).map(|_| [1, rng.i32(2..=5)]));
        let positive = cnf((0..clauses).map(|_| [rng.i32(1..=6), rng.i32(1..=6)]));
        let law = 1 << (clauses - 1);
        for formula in [star(clauses), repeating] {
            assert_eq!([&[][..], &[HASH_L], &[SEGMENTS]].map(|it| calls(&formula, it, &budget).unwrap()), [law; 3]);
            assert!(calls(&formula, &[NO_PRECHECK], &budget).unwrap() >= law);
            assert_eq!(failure(&doubling::TIME, &formula), None);
        }
        assert!(calls(&positive, &[], &budget).unwrap() >= law);
    }
    assert!(failure(&doubling::TIME, &copies(14)).unwrap().contains("8192 calls"));
}

#[test]
fn the_literal_readings_make_few_calls_and_miss_maxima() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(1));
    for clauses in 4..=9 {
        let made = [PRECHECK_ROOTS, LARGEST_UPBOUND].map(|it| calls(&star(clauses), &[it], &budget).unwrap() as usize);
        assert_eq!(made, [1, clauses * (clauses - 1) / 2 + 1]);
    }
    for claim in [answers::WHEN_COUNTING_ROOTS, answers::WITH_LARGEST_UPBOUND] {
        assert!((0..30).any(|_| failure(&claim, &random_formula(&mut rng, 4..=7)).is_some()), "{}", claim.id);
    }
}
