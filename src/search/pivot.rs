//! Chooses the variable to branch on, by its clauses, its conflicts and its place in a decomposition (Korhonen and
//! Järvisalo, "Integrating Tree Decompositions into Decision Heuristics of Propositional Model Counters").

use super::components::{Component, Splitter};
use super::words::Word;
use crate::formula::Lit;
use crate::sat::Learner;

pub(super) struct Chooser {
    /// By variable, its standing preference.
    priorities: Vec<f32>,
    /// By variable, the most that its clauses can add to that.
    ceilings: Vec<f32>,
    conflict_weight: f32,
    mode: u32,
    phase: bool,
}

impl Chooser {
    pub(super) fn new(priorities: Vec<f32>, splitter: &Splitter) -> Self {
        let mut chooser = Self {
            priorities,
            ceilings: Vec::new(),
            conflict_weight: crate::knob("ACT", 10.0) as f32,
            phase: crate::knob("PHASE", 1.0) > 0.0,
            mode: crate::knob("MODE", 0.0) as u32,
        };
        let everything = vec![u64::MAX; splitter.open.len()];
        chooser.ceilings = (0..chooser.priorities.len()).map(|v| chooser.load(v, splitter, &everything)).collect();
        chooser
    }

    #[inline(always)]
    fn load(&self, variable: usize, splitter: &Splitter, open: &[u64]) -> f32 {
        let count = |row: &[Word]| row.iter().map(|word| word.within(open).bits.count_ones()).sum::<u32>() as f32;
        if self.mode == 0 {
            return count(&splitter.neighbours[variable]);
        }
        let [a, b] = Lit::both(variable).map(|l| {
            count(&splitter.holders[(!l).index()])
                + count(&splitter.implied[2 * l.index()])
                + count(&splitter.implied[2 * l.index() + 1])
        });
        if self.mode == 1 { a + b } else { 2.0 * ((a + 0.5) * (b + 0.5)).sqrt() }
    }

    /// The best of the variables of `component` that are in `shown`.
    #[inline(always)]
    pub(super) fn choose(
        &self,
        component: Component,
        shown: &[u64],
        splitter: &mut Splitter,
        learner: &Learner,
    ) -> Lit {
        splitter.load(component);
        let (activities, unit) = learner.activities();
        let (scale, mut best, mut work) = (self.conflict_weight / unit, (-1.0, 0), component.size as usize / 2);
        for word in splitter.variables(component) {
            for variable in word.within(shown).members() {
                let standing = self.priorities[variable] + scale * activities[variable];
                if standing + self.ceilings[variable] > best.0 {
                    let score = standing + self.load(variable, splitter, &splitter.open);
                    work += 3;
                    if score > best.0 {
                        best = (score, variable);
                    }
                }
            }
        }
        splitter.unload(component);
        splitter.work += work;
        Lit::new(best.1, self.phase)
    }
}
