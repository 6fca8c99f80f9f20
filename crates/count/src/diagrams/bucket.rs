//! One step of the elimination: multiplies some factors, and eliminates the variables that no other factor holds.

use krom_core::base::Budget;

use super::forest::{Bound, Forest, Id, ONE, Operation, Pause};
use super::tabulation::{product, tabulated};

/// Tables are tried if at most this many variables are left, ...
const MAX_TABULATED: usize = 20;
/// ... once the diagrams have taken this many nanoseconds for each assignment to them.
const PATIENCE_PER_ENTRY: usize = 200;

pub(super) struct Bucket {
    /// The smallest is last.
    roots: Vec<Id>,
    pub(super) bound: Vec<Bound>,
    /// The other levels of the factors, in order.
    free: Vec<u32>,
    /// All their levels, if the factors are so large that a table is the quicker way to multiply them.
    crowded: Option<Vec<u32>>,
    tag: u32,
    /// The forest's work at which tables are tried.
    deadline: usize,
}

impl Bucket {
    /// The `bound` variables are in order, and all hidden or all shown. The factors have this many `nodes`.
    pub(super) fn new(roots: Vec<Id>, nodes: usize, bound: Vec<Bound>, free: Vec<u32>, forest: &mut Forest) -> Self {
        let may_tabulate = free.len() <= MAX_TABULATED && bound.iter().all(|it| it.weights.is_some());
        let deadline = if may_tabulate { forest.work + (PATIENCE_PER_ENTRY << free.len().max(8)) } else { usize::MAX };
        let mut levels = Vec::from_iter(free.iter().copied().chain(bound.iter().map(|it| it.level)));
        levels.sort_unstable();
        let is_crowded = may_tabulate && levels.len() <= MAX_TABULATED && roots.len() > 1 && nodes >> levels.len() > 0;
        Self {
            tag: forest.fresh_tags(bound.len()),
            crowded: is_crowded.then_some(levels),
            roots,
            bound,
            free,
            deadline,
        }
    }

    /// The resulting factor, unless the forest's work reaches `limit` first.
    pub(super) fn close(&mut self, forest: &mut Forest, limit: usize, budget: &Budget) -> Result<Id, Pause> {
        forest.limit = limit;
        if let Some(levels) = self.crowded.take() {
            self.roots = vec![product(forest, &self.roots, &levels, budget)?];
        }
        while let [_, _, _, ..] = self.roots[..] {
            self.multiply_smallest(forest)?;
        }
        forest.limit = limit.min(self.deadline);
        match forest.eliminate([0, 1].map(|place| self.roots.get(place).copied().unwrap_or(ONE)), &self.bound, self.tag)
        {
            Err(Pause::Spent) if forest.work > self.deadline => {}
            outcome => return outcome,
        }
        forest.limit = limit;
        self.multiply_smallest(forest)?;
        self.deadline = usize::MAX;
        tabulated(forest, self.roots[0], &self.bound, &self.free, budget)?.ok_or(Pause::Spent)
    }

    fn multiply_smallest(&mut self, forest: &mut Forest) -> Result<(), Pause> {
        let rest = self.roots.len().saturating_sub(2);
        let pair = [rest, rest + 1].map(|place| self.roots.get(place).copied().unwrap_or(ONE));
        let product = forest.apply(Operation::Product, pair)?;
        self.roots.truncate(rest);
        self.roots.push(product);
        Ok(())
    }
}
