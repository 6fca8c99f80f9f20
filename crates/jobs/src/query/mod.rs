//! Answers about a formula's shown variables that need no circuit, or need one only where it is the cheaper way.

pub mod anomalies;
pub mod configurator;
mod repair;
#[cfg(test)]
pub(crate) mod tests;
pub mod totals;
mod witnesses;

use krom_core::base::{Budget, Marginals, Options, Rational, Result, Shifted, Total};
use krom_core::formula::Formula;
use krom_count::{Answer, Goal, Want};

use super::count::answered;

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

/// The [`total`](crate::count::total), and for each of the [`shown_variables`] that of the models in which it is true.
///
/// One backward pass gives them all, at the cost of a few counts.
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
/// As [`total`](crate::count::total).
pub fn marginals(formula: &Formula, options: &Options, budget: &Budget) -> Result<(Total, Vec<Rational>)> {
    let marginals = marginals_assuming(formula, &[], options, budget)?;
    let value = |variable| budget.check().map(|()| marginals.value(variable).unwrap_or_default());
    Ok((marginals.total().clone(), shown_variables(formula).into_iter().map(value).collect::<Result<_, _>>()?))
}

/// The [`marginals`] of the models in which all `assumptions` hold. A hidden variable's is zero.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2, 3])?;
/// let marginals = krom::marginals_assuming(&formula, &[-3], &Default::default(), &Default::default())?;
/// assert_eq!(marginals.probability(1), Some("2/3".parse()?));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::count::total).
pub fn marginals_assuming(
    formula: &Formula,
    assumptions: &[i32],
    options: &Options,
    budget: &Budget,
) -> Result<Marginals> {
    formula.terms.check_rational()?;
    let (answer, scale) =
        answered(formula, assumptions, Goal { want: Want::Gradient, is_exact: true }, options, budget)?;
    let (is_satisfiable, Answer { sum, masses, .. }) = (answer.is_some(), answer.unwrap_or_default());
    let (mut parts, shown) = (vec![Shifted::ZERO; formula.variables], formula.shown());
    for (variable, [_, mass]) in masses.into_iter().enumerate().take(formula.variables) {
        if shown.as_ref().is_none_or(|shown| shown[variable]) {
            parts[variable] = Shifted::new(mass.exact().clone(), 0);
        }
    }
    let total = Total::new(scale.unscaled(sum.exact().clone()), is_satisfiable);
    Ok(Marginals::new(total, scale, Shifted::new(sum.exact().clone(), 0), parts))
}
