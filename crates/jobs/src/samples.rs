//! The job of drawing random models.

use krom_core::base::{Budget, Draws, Error, Options, Result};
use krom_core::formula::{Formula, Model};
use krom_count::{Goal, Want};

use crate::count::answered;

/// A batch has at most this many values and this many samples. Each batch is one more backward pass.
const MAX_VALUES: usize = 1 << 24;
const MAX_BATCH: usize = 1 << 16;

/// `count` models in which all `assumptions` hold, drawn independently: all equally likely or, with weights, each in exact
/// proportion to its weight. There are none if there is no model. Hidden variables are false.
///
/// The first costs about as much as a [`total`](crate::count::total), and the others little more. The same formula, count
/// and [seed](Options::with_seed) give the same models. The generator is not one for cryptography.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2, 3])?;
/// let budget = krom::Budget::default();
/// for model in krom::samples(&formula, &[-3], 10, &Default::default(), &budget)? {
///     assert!(model?.values()[..2].contains(&true));
/// }
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::count::total). Also if a weight is negative, or there are models but all weigh 0. If the budget runs
/// out between two models, the error is the last item.
pub fn samples<'a>(
    formula: &Formula,
    assumptions: &[i32],
    count: usize,
    options: &Options,
    budget: &'a Budget,
) -> Result<impl Iterator<Item = Result<Model>> + Send + use<'a>> {
    formula.check_well_posed()?;
    let refusal = |reason: &str| Err(Error::Argument(format!("cannot sample, since {reason}")));
    if let Some(fault) = formula.negative_weight() {
        return refusal(&fault);
    }
    let (answer, scale) =
        answered(formula, assumptions, Goal { want: Want::Samples, is_exact: false }, options, budget)?;
    if answer.as_ref().is_some_and(|answer| answer.sum.is_zero() || scale.above.is_zero()) {
        return refusal("every model has weight 0");
    }
    let (variables, shown) = (formula.variables, formula.shown());
    let batch = (MAX_VALUES.min(budget.leasable() / 16) / variables.max(1)).clamp(1, MAX_BATCH);
    let (mut rng, mut draws, mut next) = (fastrand::Rng::with_seed(options.seed), Draws::new(0, 0), 0);
    Ok(std::iter::from_fn(move || {
        let (answer, sample) = (answer.as_ref().filter(|_| next < count)?, next % batch);
        let drawn = budget.check().map_err(Error::from).and_then(|()| {
            if sample == 0 {
                draws = budget.on_threads(|| Ok(answer.draw(batch.min(count - next), &mut rng)?))?;
            }
            let value =
                |variable: usize| shown.as_ref().is_none_or(|shown| shown[variable]) && draws.get(variable, sample);
            Ok(Model { values: (0..variables).map(value).collect() })
        });
        next = if drawn.is_ok() { next + 1 } else { count };
        Some(drawn)
    }))
}
