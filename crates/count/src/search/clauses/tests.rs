//! What the search must get right about its own learnt clauses.

use krom_core::base::Budget;
use krom_core::formula::{Clauses, Lit};

use super::{ClauseSearch, Ending, Shortcuts};
use crate::search::{Algebra, Ranking};
use crate::simplify::Simplified;

struct Counts;

/// A product, less one.
#[derive(Default)]
struct Excess(u64);

impl Algebra for Counts {
    type Value = u64;
    type Product = Excess;

    fn fresh(&self) -> Self {
        Self
    }

    fn times_literal(&mut self, _: &mut Excess, _: Lit) {}

    fn times_free(&mut self, product: &mut Excess, _: usize) {
        self.times(product, &2);
    }

    fn times(&mut self, product: &mut Excess, value: &u64) {
        product.0 = (product.0 + 1) * value - 1;
    }

    fn finish(&mut self, product: Excess) -> u64 {
        product.0 + 1
    }

    fn either(&mut self, _: Lit, [first, second]: [Excess; 2]) -> u64 {
        self.finish(first) + self.finish(second)
    }
}

/// With 1 true, the clause on 3 to 5 is counted first, and the learnt clause cuts two of its seven models. Only then do
/// 6 to 9 turn out to have no model. With 1 false the same clause comes up again, and must count seven.
#[test]
fn a_count_cut_by_a_learnt_clause_does_not_stay_in_the_cache() {
    let mut dimacs = vec![vec![-1, 2], vec![1, 2], vec![2, 3, 6], vec![3, 4, 5]];
    let signed = |signs: i32, variable: i32| if signs >> (variable - 6) & 1 == 1 { variable } else { -variable };
    dimacs.extend((0..16).map(|signs| (6..10).map(|variable| signed(signs, variable)).chain([-1]).collect()));
    let clauses: Clauses = dimacs.into_iter().map(|clause| clause.into_iter().map(Lit::from_dimacs)).collect();
    let (budget, shortcuts) = (Budget::default(), Shortcuts { table_variables: 0, ..Shortcuts::default() });
    let formula = Simplified::of(9, clauses);
    let mut search = ClauseSearch::new(&formula, &Ranking::flat(9), Counts, shortcuts, &budget).unwrap();
    assert!(search.cdcl.add(&[-1, -3, -4].map(Lit::from_dimacs)));

    while search.store.mark() == 0 {
        assert_eq!(search.resume(0), Ok(None));
    }
    assert!(search.cdcl.holds(Lit::from_dimacs(1)), "something is cached in the branch that has no model");
    assert_eq!(search.resume(usize::MAX), Ok(Some(Ending::Value(Some(7 * 16)))));
}
