//! Answers about a formula's shown variables that need no circuit, or need one only where it is the cheaper way.

pub mod anomalies;
#[cfg(test)]
pub(crate) mod tests;
pub mod totals;
mod witnesses;

use std::time::{Duration, Instant};

use krom_core::base::{Budget, Error, Limit, Options, Rational, Result, Total};
use krom_core::circuit::Circuit;
use krom_core::formula::Formula;

use super::compile::compile;
use super::count::total;

/// Compiling gets at least this long, since a circuit that is made at once is never the dearer way.
const LEAST_COMPILING: Duration = Duration::from_millis(100);

/// The variables that answers are about, in order: those of the projection or the features, or else all.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.set_projection(&[3, 1])?;
/// assert_eq!(krom::shown_variables(&formula), [1, 3]);
/// # Ok::<(), krom::Error>(())
/// ```
pub fn shown_variables(formula: &Formula) -> Vec<usize> {
    let shown = formula.shown();
    (1..=formula.variables).filter(|variable| shown.as_ref().is_none_or(|shown| shown[variable - 1])).collect()
}

/// The [`total`], and for each of the [`shown_variables`] that of the models in which it is true.
///
/// They come from a circuit, or from a count for each variable if compiling takes half as long as those would.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, -2])?;
/// let (total, values) = krom::marginals(&formula, &Default::default(), &Default::default())?;
/// assert_eq!((total.value, values), (3.into(), vec![2.into(), 1.into()]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`].
pub fn marginals(formula: &Formula, options: &Options, budget: &Budget) -> Result<(Total, Vec<Rational>)> {
    let (start, variables) = (Instant::now(), shown_variables(formula));
    let whole = total(formula, &[], options, budget)?;
    let allowance = start.elapsed().mul_f64(variables.len() as f64 / 2.0).max(LEAST_COMPILING);
    let values = if let Some(circuit) = compile_within(allowance, formula, options, budget)? {
        let marginals = circuit.marginals(&[], budget)?;
        variables.iter().map(|&variable| marginals.value(variable).unwrap_or_default()).collect()
    } else {
        let value = |&variable: &usize| Ok(total(formula, &[variable as i32], options, budget)?.value);
        variables.iter().map(value).collect::<Result<_>>()?
    };
    Ok((whole, values))
}

/// `None` if compiling takes longer than `time`, or more memory than there is.
fn compile_within(time: Duration, formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Circuit>> {
    let share = budget.share();
    share.end_share(time);
    match compile(formula, options, &share) {
        Err(Error::Stopped(Limit::Time | Limit::Memory)) => Ok(None),
        // Such a circuit has no variable to carry a multiplier.
        Err(Error::Argument(_)) if shown_variables(formula).is_empty() => Ok(None),
        outcome => outcome.map(Some),
    }
}
