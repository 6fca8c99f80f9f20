//! The paper's claims on a few formulas each.

use krom_core::base::Budget;

use super::{CLAIMS, case, growth, lemmas};
use crate::audit::lab::{Lab, cnf};
use crate::audit::{Paper, Verdict};

#[test]
fn every_claim_holds_on_its_own_candidates() {
    let budget = Budget::default();
    for claim in CLAIMS {
        let mut lab = Lab::new(Paper::Razgon, claim, false, 1, &budget);
        match claim.candidate {
            Some(candidate) => (0..25).map(|seed| candidate(&mut fastrand::Rng::with_seed(seed))).for_each(|formula| {
                lab.test(&formula).unwrap();
            }),
            None => lab.experiment().unwrap(),
        }
        let finding = lab.into_finding();
        assert_eq!(finding.verdict, Verdict::Held, "{}: {}", claim.id, finding.evidence);
    }
}

#[test]
fn a_changed_example_is_no_walk() {
    let changed = cnf([[1, 2], [-2, 3], [3, 4], [-4, -3], [3, -2], [2, 5]]);
    assert!(lemmas::walk_example(&changed, &Budget::default()).unwrap().unwrap().contains("no walk"));
}

#[test]
fn each_triangle_triples_the_leaves() {
    let budget = Budget::default();
    let case = &case::cases(&growth::triangles(5), &budget).unwrap()[0];
    for k in 0..5 {
        let mut leaves = 0;
        assert!(case.find_cs(k, &budget, |call| leaves += u32::from(call.is_leaf)).unwrap().is_none());
        assert_eq!(leaves, 3u32.pow(k));
    }
}
