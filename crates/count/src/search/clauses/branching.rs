//! Chooses the variable to branch on, by its clauses, its conflicts and its place in a decomposition (Korhonen and
//! Järvisalo, "Integrating Tree Decompositions into Decision Heuristics of Propositional Model Counters").

use krom_core::sat::Cdcl;

use super::components::{Component, Splitter};
use super::words::Word;

/// A fresh conflict counts as this many clauses.
const CONFLICT_WEIGHT: f32 = 4.0;

#[derive(Clone)]
pub(super) struct Chooser {
    /// By variable, its standing preference.
    priorities: Vec<f32>,
    /// By variable, the most that its clauses can add to that.
    ceilings: Vec<f32>,
}

/// A variable's open binary neighbours and wide clauses.
#[inline(always)]
fn degree(row: &[Word], open: &[u64]) -> f32 {
    row.iter().map(|word| word.within(open).bits.count_ones()).sum::<u32>() as f32
}

impl Chooser {
    pub(super) fn new(priorities: Vec<f32>, splitter: &Splitter) -> Self {
        let everything = vec![u64::MAX; splitter.open.len()];
        let ceilings = splitter.neighbours.iter().take(priorities.len()).map(|row| degree(row, &everything)).collect();
        Self { priorities, ceilings }
    }

    /// The best of the variables of `component` that are in `shown`.
    #[inline(always)]
    pub(super) fn choose(&self, component: Component, shown: &[u64], splitter: &mut Splitter, cdcl: &Cdcl) -> usize {
        splitter.load(component);
        let (activities, unit) = cdcl.activities();
        let (scale, mut best, mut work) = (CONFLICT_WEIGHT / unit, (-1.0, 0), component.size as usize / 2);
        for word in splitter.variables(component) {
            for variable in word.within(shown).members() {
                let standing = self.priorities[variable] + scale * activities[variable];
                if standing + self.ceilings[variable] > best.0 {
                    let score = standing + degree(&splitter.neighbours[variable], &splitter.open);
                    work += 3;
                    if score > best.0 {
                        best = (score, variable);
                    }
                }
            }
        }
        splitter.unload(component);
        splitter.work += work;
        best.1
    }
}
