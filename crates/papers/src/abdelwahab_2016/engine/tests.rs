//! SelectFirstClause against its definition, the conversion against brute force, and the planes against their axioms.

use std::collections::BTreeSet;

use krom_core::base::Budget;
use krom_core::formula::{Clauses, Formula, Lit, assignments};
use krom_core::testing::{formula, models, seeded};
use proptest::prelude::*;

use super::*;
use crate::abdelwahab_2018::engine::clause_set::{almost_arbitrary, rank};

/// The distinct non-leaf clause sets in the top part, written out.
fn top_part(set: &Clauses, arrangement: &[Lit]) -> usize {
    let rest = |assigned: &[Lit]| -> BTreeSet<Vec<Lit>> {
        let open = set.iter().filter(|clause| !clause.iter().any(|literal| assigned.contains(literal)));
        open.map(|clause| clause.iter().copied().filter(|&literal| !assigned.contains(&!literal)).collect()).collect()
    };
    let negated: Vec<Lit> = arrangement.iter().map(|&literal| !literal).collect();
    let pair = |depth: usize| [rest(&negated[..depth]), rest(&[&negated[..depth], &[arrangement[depth]]].concat())];
    let sets = (0..arrangement.len()).flat_map(pair);
    sets.filter(|set| !set.is_empty() && !set.contains(&Vec::new())).collect::<BTreeSet<_>>().len()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_selected_clause_has_the_least_top_part(formula in formula(7, 3)) {
        let budget = Budget::default();
        let (set, _) = almost_arbitrary(&formula, &budget).unwrap();
        prop_assume!(!set.is_empty() && set.iter().all(|clause| !clause.is_empty()));
        let (index, arrangement) = select_first_clause(&set, &budget).unwrap();
        prop_assert_eq!(BTreeSet::from_iter(&arrangement), BTreeSet::from_iter(&set[index]));
        let mut least = usize::MAX;
        for mut clause in set.iter().map(<[Lit]>::to_vec) {
            // Three rotations, forwards and backwards, are all the arrangements.
            for turn in 0..6 {
                if turn == 3 { clause.reverse() } else { clause.rotate_left(1) }
                least = least.min(top_part(&set, &clause));
            }
        }
        prop_assert_eq!(top_part(&set, &arrangement), least);
    }
}

#[test]
fn a_conversion_keeps_the_models_and_the_parsimonious_one_their_number() {
    for width in 1..=8 {
        let mut wide = Formula::default();
        wide.add_clause(&(1..=width).map(|it| if it % 3 == 0 { -it } else { it }).collect::<Vec<_>>()).unwrap();
        for conversion in [Conversion::Equisatisfiable, Conversion::Parsimonious] {
            let mut narrow = wide.clone();
            narrow.variables += conversion.apply(&mut narrow.clauses, &Budget::default()).unwrap();
            assert!(rank(&narrow.clauses) <= 3);
            let satisfying = |formula: &Formula| -> BTreeSet<_> {
                let rows = assignments(formula.variables).filter(|row| formula.is_satisfied_by(row));
                rows.map(|row| row[..wide.variables].to_vec()).collect()
            };
            assert_eq!(satisfying(&narrow), satisfying(&wide));
            match conversion {
                Conversion::Parsimonious => assert_eq!(models(&narrow), models(&wide)),
                // The example of Appendix B.
                _ if width == 7 => assert_eq!((narrow.clause_count(), narrow.variables), (6, 12)),
                _ => {}
            }
        }
    }
}

#[test]
fn planes_of_prime_order_meet_the_axioms() {
    let budget = Budget::default();
    for order in [2, 3, 5, 7, 11] {
        let plane = blocking_sets(order, &budget).unwrap();
        let lines: Vec<BTreeSet<i32>> = plane.clauses().map(BTreeSet::from_iter).collect();
        assert_eq!([lines.len(), plane.variables], [order * order + order + 1; 2]);
        for (index, line) in lines.iter().enumerate() {
            assert_eq!(line.len(), order + 1);
            assert!(lines[..index].iter().all(|other| (line & other).len() == 1));
        }
    }
    assert!([0, 1, 4, 9, usize::MAX].into_iter().all(|order| blocking_sets(order, &budget).is_err()));
}
