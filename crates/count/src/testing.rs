//! Formulas with structure, weights and projections, and their sums by brute force.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use dashu_int::{IBig, UBig};
use fastrand::Rng;
use krom_core::base::{Budget, Result};
use krom_core::formula::{Clauses, Formula, Lit, tidy};
use proptest::prelude::*;

use crate::measure::Measure;
use crate::simplify::Simplified;
use crate::{Question, Want, sum};

#[derive(Clone, Debug)]
pub struct Case {
    pub variables: usize,
    /// None mentions a variable twice.
    pub clauses: Clauses,
    /// By literal.
    pub weights: Vec<IBig>,
    pub shown: Vec<bool>,
}

/// Gates, groups of which exactly one holds, clauses with a common part and random ones, each on nearby variables.
pub fn case(variables: RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    (variables, any::<u64>()).prop_map(|(variables, seed)| {
        let mut rng = Rng::with_seed(seed);
        let (kinds, hiding) = ([1, 1, 5, 6, 9][rng.usize(..5)], [0.0, 0.0, 0.2, 0.7][rng.usize(..4)]);
        let weight = |_| IBig::from([1i64, 1, 1, 3, 1 << 62, 0, -1, -3, -1][rng.usize(..kinds)]);
        let weights = (0..2 * variables).map(weight).collect();
        let shown = (0..variables).map(|_| rng.f32() >= hiding).collect();
        Case { variables, clauses: clauses(variables, &mut rng), weights, shown }
    })
}

fn clauses(variables: usize, rng: &mut Rng) -> Clauses {
    let (mut all, shapes, span) = (Vec::<Vec<Lit>>::new(), rng.u8(1..64), rng.usize(5..14).min(variables));
    let planted: Vec<bool> = (0..variables).map(|_| rng.bool()).collect();
    for _ in 0..rng.usize(variables / 2..=3 * variables) {
        let start = rng.usize(..=variables - span);
        let [a, b, c, d, e] = [0; 5].map(|_| Lit::new(start + rng.usize(..span), rng.bool()));
        let piece = match rng.u8(..6) {
            shape if shapes >> shape & 1 == 0 => vec![],
            0 => vec![vec![a, b]],
            1 => vec![vec![a, b, c], vec![!a, d, e]],
            2 => vec![vec![!a, b], vec![!a, c], vec![a, !b, !c]],
            3 => vec![vec![!a, !b, c], vec![!a, b, d], vec![a, !b, !c], vec![a, b, !d]],
            4 => vec![vec![a, b, c], vec![!a, !b], vec![!a, !c], vec![!b, !c]],
            _ => vec![vec![a, b, c], vec![a, b, d, e], vec![a, b, !c, !e]],
        };
        // A few pieces break the planted model, so that some formulas have none.
        if piece.iter().all(|clause| clause.iter().any(|literal| literal.holds(&planted))) || rng.usize(..variables) < 2
        {
            all.extend(piece);
        }
    }
    all.into_iter().filter_map(|mut clause| tidy(&mut clause).then_some(clause)).collect()
}

impl Case {
    pub fn formula(&self) -> Simplified {
        Simplified::of(self.variables, self.clauses.clone())
    }

    /// With the weights as they are, and for a gradient every shown variable asked about.
    pub fn measure(&self, want: Want) -> Measure {
        let mut measure = Measure::showing(self.variables, Some(&self.shown));
        for variable in (0..self.variables).filter(|&variable| self.shown[variable]) {
            let weights = Lit::both(variable).map(|literal| self.weights[literal.index()].clone());
            measure.weights[variable] = (weights != [IBig::ONE; 2]).then(|| Box::new(weights));
            measure.is_asked[variable] = want == Want::Gradient;
        }
        measure
    }

    /// The sum as the counter finds it with a `kernel` forced; `None` if there is no model.
    pub fn sum_by(&self, kernel: &'static str) -> Option<IBig> {
        let Self { variables, clauses, weights, shown } = self;
        let (weights, shown, kernel) = (Some(&weights[..]), Some(&shown[..]), Some(kernel));
        sum(&Question { variables: *variables, helpers: 0, clauses, weights, shown, kernel }, 0, &Budget::default())
            .unwrap()
    }

    /// `None` if there is no model.
    pub fn sum(&self) -> Option<IBig> {
        let shown = Vec::from_iter((0..self.variables).filter(|&variable| self.shown[variable]));
        let mask = shown.iter().fold(0, |mask, variable| mask | 1 << variable);
        let projections: BTreeSet<u32> = all_models(&self.formula()).into_iter().map(|bits| bits & mask).collect();
        let term = |bits: &u32| {
            shown.iter().map(|&it| &self.weights[Lit::new(it, bits >> it & 1 == 1).index()]).product::<IBig>()
        };
        (!projections.is_empty()).then(|| projections.iter().map(term).sum())
    }
}

/// The plain count.
pub fn count(formula: &Formula, seed: u64, budget: &Budget) -> Result<UBig> {
    let Formula { variables, ref clauses, .. } = *formula;
    let question = Question { variables, helpers: 0, clauses, weights: None, shown: None, kernel: None };
    budget.on_threads(|| Ok(sum(&question, seed, budget)?.unwrap_or_default().into_parts().1))
}

/// Each model as a bit for each variable.
pub fn all_models(formula: &Simplified) -> Vec<u32> {
    let signs = |clause: &[Lit], value| {
        clause.iter().filter(|literal| literal.value() == value).fold(0, |bits, literal| bits | 1 << literal.variable())
    };
    let masks: Vec<[u32; 2]> = formula.clauses.iter().map(|clause| [false, true].map(|v| signs(clause, v))).collect();
    (0..1 << formula.variables).filter(|bits| masks.iter().all(|[no, yes]| bits & yes | !bits & no != 0)).collect()
}

/// Whether `clause` holds in all the `models`, as [`all_models`] gives them.
pub fn is_implied(clause: &[Lit], models: &[u32]) -> bool {
    models.iter().all(|bits| clause.iter().any(|literal| (bits >> literal.variable() & 1 == 1) == literal.value()))
}
