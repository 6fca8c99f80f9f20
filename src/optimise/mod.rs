//! The optimiser's planner.

use crate::budget::Budget;
use crate::formula::{Cost, Quadratic};

/// What is known of the least cost. It is the optimum where `lower` has reached `upper`.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub(crate) lower: Cost,
    /// The cost of `values`.
    pub(crate) upper: Cost,
    pub(crate) values: Vec<bool>,
}

/// What an optimiser works under. It must run inside [`Budget::on_threads`].
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) seed: u64,
    pub(crate) budget: &'a Budget,
    /// Told the lower and upper bound as they improve.
    pub(crate) report: &'a (dyn Fn(Cost, Cost) + Sync),
}

/// The least value of `function`; when the budget runs out, the best bounds so far.
pub(crate) fn minimise_quadratic(function: &Quadratic, context: Context) -> Bounds {
    // STAND-IN until the lead's optimiser lands: slow, and only for small weights.
    let mut formula = crate::WeightedFormula::new(function.variables()).unwrap();
    let mut offset = function.constant;
    let singles = function.linear.iter().zip(0..).map(|(&weight, v)| ([v, v], weight));
    for ([a, b], weight) in singles.chain(function.pairs.iter().copied()) {
        let (a, b, size) = (a as i32 + 1, b as i32 + 1, weight.unsigned_abs() as u64);
        if weight > 0 {
            formula.add_soft(size, &[-a, -b]).unwrap();
        } else {
            offset += weight;
            formula.add_soft(size, &[a]).unwrap();
            formula.add_soft(size, &[-a, b]).unwrap();
        }
    }
    let (lower, values) =
        match crate::maxsat(&formula, &crate::Options::default().with_seed(context.seed), context.budget) {
            Ok(crate::MaxSat::Optimum { cost, model }) => (cost, model.values),
            Ok(crate::MaxSat::Feasible { lower_bound, model, .. }) => (lower_bound, model.values),
            _ => (0, vec![false; function.variables()]),
        };
    let bounds = Bounds { lower: offset + lower as Cost, upper: function.cost(&values), values };
    (context.report)(bounds.lower, bounds.upper);
    bounds
}
