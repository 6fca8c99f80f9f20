//! The share of the possible combinations that a sample covers: counted where they are few, and else from random ones.

use krom_core::base::{Budget, Limit, Rational};
use krom_core::formula::{Formula, Lit, Model, tidied};
use krom_core::sat::Oracle;

use super::choice::{Choice, Columns, choices};
use super::sample::shown;

/// The fewest and the most combinations that are drawn. Between those, it goes by the allowance.
const DRAWS: [usize; 2] = [1000, 100_000];
/// All the combinations are counted if they are no more than this, unless that passes the allowance.
const MAX_COUNTED: f64 = 3e7;
/// The solver's work, in about nanoseconds.
const ALLOWANCE: usize = 1_000_000_000;

/// How many of the combinations that some model has are in a sample. They are of different shown variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Those of the `possible` ones that the sample has.
    pub covered: u64,
    /// The combinations that were looked at and have a model.
    pub possible: u64,
    /// Whether they were drawn at random, since there are too many to count. The share is then an estimate.
    pub is_sampled: bool,
}

impl Coverage {
    /// `covered` over `possible`.
    pub fn share(&self) -> Rational {
        Rational::new(self.covered.into(), self.possible.max(1).into())
    }
}

/// At a limit it goes by the draws so far. `None` if none of them was possible.
pub(super) fn measure(
    formula: &Formula,
    models: &[Model],
    strength: usize,
    seed: u64,
    budget: &Budget,
) -> Option<Coverage> {
    budget.enter("measuring");
    let mut judge = Judge::new(formula, models, seed, budget).ok()?;
    let (variables, mut sampled) = (judge.shown.len(), Coverage { is_sampled: true, ..Coverage::default() });
    let strength = strength.min(variables);
    let drawn = (0..DRAWS[1]).try_for_each(|drawn| {
        if drawn >= DRAWS[0] && judge.oracle.work() > ALLOWANCE {
            return Err(Limit::Time);
        }
        let choice = Choice::random(strength, variables, &mut judge.rng);
        judge.tally(choice, &mut sampled)
    });
    let combinations: f64 = (0..strength).map(|taken| 2.0 * (variables - taken) as f64 / (taken + 1) as f64).product();
    let counted = (drawn.is_ok() && combinations <= MAX_COUNTED).then(|| judge.count(strength, budget).ok()).flatten();
    counted.or((sampled.possible > 0).then_some(sampled))
}

/// Its combinations are of places in `shown`.
struct Judge {
    shown: Vec<usize>,
    sample: Columns,
    /// The solver's models so far, which spare it most calls.
    witnesses: Columns,
    oracle: Oracle,
    rng: fastrand::Rng,
}

impl Judge {
    fn new(formula: &Formula, models: &[Model], seed: u64, budget: &Budget) -> Result<Self, Limit> {
        let (clausal, shown) = (formula.clausal(budget)?, shown(formula));
        let oracle = Oracle::within_memory(clausal.variables, tidied(&clausal.clauses, budget)?, seed, budget)?;
        let [mut sample, witnesses] = [(); 2].map(|()| Columns::of([], shown.len()));
        models.iter().for_each(|model| sample.push(&Vec::from_iter(shown.iter().map(|&it| model.values[it]))));
        Ok(Self { shown, sample, witnesses, oracle, rng: fastrand::Rng::with_seed(!seed) })
    }

    fn tally(&mut self, choice: Choice, coverage: &mut Coverage) -> Result<(), Limit> {
        if self.sample.covers(&choice) {
            coverage.covered += 1;
        } else if !self.witnesses.covers(&choice) {
            if !self.oracle.decide(&Vec::from_iter(choice.iter().map(|it| it.on(self.shown[it.variable()]))))? {
                return Ok(());
            }
            let values = self.oracle.model(self.shown.last().map_or(0, |last| last + 1));
            self.witnesses.push(&Vec::from_iter(self.shown.iter().map(|&variable| values[variable])));
            self.oracle.suggest(self.shown.iter().map(|&variable| Lit::new(variable, self.rng.bool())));
        }
        coverage.possible += 1;
        Ok(())
    }

    fn count(&mut self, strength: usize, budget: &Budget) -> Result<Coverage, Limit> {
        let (literals, mut coverage) =
            (Vec::from_iter((0..2 * self.shown.len()).map(Lit::from_index)), Coverage::default());
        for stem in choices(&literals, strength.max(1) - 1).filter(|stem| !matches!(**stem, [a, b] if a == !b)) {
            budget.check()?;
            if self.oracle.work() > ALLOWANCE {
                return Err(Limit::Time);
            }
            for &last in &literals[stem.last().map_or(0, |literal| 2 * literal.variable() + 2)..] {
                self.tally(stem.with(last), &mut coverage)?;
            }
        }
        Ok(coverage)
    }
}
