//! Totals and marginals to some digits: in floating point where its proven error allows, and otherwise exactly.

use dashu_int::Sign;
use dashu_int::ops::UnsignedAbs;
use krom_core::base::{Budget, Error, Estimate, Limit, Marginals, Options, Rational, Real, Result, Scale, Total};
use krom_core::formula::Formula;
use krom_count::{Answer, Goal, Want};

use crate::count::answered;
use crate::query::shown_variables;

/// Floating point seldom proves more digits than these, so for more it is not tried.
pub(crate) const MAX_ROUNDED_DIGITS: usize = 12;
/// What an exact sum keeps once it is blurred by one rounding.
pub const MAX_IRRATIONAL_DIGITS: usize = 15;
const MAX_DIGITS: usize = 10_000;
/// Those of a fault tree or a network, unless others are asked for.
pub const USUAL_DIGITS: usize = 9;

/// A [`Total`] to some digits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EstimatedTotal {
    /// The number of models, or their total weight.
    pub value: Estimate,
    /// The same exactly, if the quickest way to the digits was exact.
    pub exact: Option<Rational>,
    /// Whether there is a model.
    pub is_satisfiable: bool,
}

/// A variable's marginal to some digits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EstimatedMarginal {
    /// The number, or total weight, of the models in which it is true.
    pub value: Estimate,
    /// That value over the total; `None` if the total is zero.
    pub probability: Option<Estimate>,
}

impl EstimatedTotal {
    #[doc(hidden)]
    pub fn of(total: Total, digits: usize) -> Self {
        Self {
            value: Estimate::of(&total.value, digits),
            exact: Some(total.value),
            is_satisfiable: total.is_satisfiable,
        }
    }
}

impl EstimatedMarginal {
    #[doc(hidden)]
    pub fn of(marginals: &Marginals, variable: usize, digits: usize) -> Self {
        let [part, whole] = [&marginals.parts[variable - 1], &marginals.whole].map(|it| Real::from(it.to_integer()));
        Unscaler::new(&marginals.scale, &whole, digits).marginal(&part).expect("an exact marginal has all its digits")
    }
}

/// Turns a sum and its masses into estimates. Each gives `None` if an interval is too wide.
struct Unscaler<'a> {
    sum: &'a Real,
    /// The sizes of the scale's two parts, which are rounded if the sum is.
    sizes: [Real; 2],
    is_negative: bool,
    digits: usize,
}

impl<'a> Unscaler<'a> {
    fn new(Scale { above, below }: &Scale, sum: &'a Real, digits: usize) -> Self {
        let sizes = [above.unsigned_abs(), below.clone()].map(Real::from);
        let sizes = if let Real::Exact(_) = sum { sizes } else { sizes.map(|size| size.rounded()) };
        Self { sum, sizes, is_negative: above.sign() == Sign::Negative, digits }
    }

    fn value(&self, number: &Real) -> Option<Estimate> {
        let size = Estimate::of_ratio(&(number * &self.sizes[0]), &self.sizes[1], self.digits)?;
        Some(if self.is_negative { size.negated() } else { size })
    }

    fn marginal(&self, mass: &Real) -> Option<EstimatedMarginal> {
        let has_share = !self.sum.is_zero() && !self.sizes[0].is_zero();
        let probability = if has_share { Some(Estimate::of_ratio(mass, self.sum, self.digits)?) } else { None };
        Some(EstimatedMarginal { value: self.value(mass)?, probability })
    }
}

/// The [`total`](crate::count::total) to so many significant `digits`, with proven bounds. Where the exact number is long,
/// that is often far quicker.
///
/// ```
/// let mut formula = krom::Formula::new(100)?;
/// formula.add_clause(&[1, 2])?;
/// let total = krom::estimate(&formula, &[], 4, &Default::default(), &Default::default())?;
/// assert_eq!(total.value.to_string(), "9.507e29");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::count::total), and unless there are from 1 to 10,000 digits, or to 15 with a law of failure.
pub fn estimate(
    formula: &Formula,
    assumptions: &[i32],
    digits: usize,
    options: &Options,
    budget: &Budget,
) -> Result<EstimatedTotal> {
    Ok(estimated(formula, assumptions, (Want::Sum, &[]), digits, options, budget)?.0)
}

/// The [`marginals`](crate::query::marginals) of the models in which all `assumptions` hold, each to so many significant
/// `digits`, however small it is.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2, 3])?;
/// let (_, marginals) = krom::estimate_marginals(&formula, &[-3], 5, &Default::default(), &Default::default())?;
/// assert_eq!(marginals[0].probability.as_ref().unwrap().to_string(), "0.66667");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`estimate`].
pub fn estimate_marginals(
    formula: &Formula,
    assumptions: &[i32],
    digits: usize,
    options: &Options,
    budget: &Budget,
) -> Result<(EstimatedTotal, Vec<EstimatedMarginal>)> {
    estimated(formula, assumptions, (Want::Gradient, &shown_variables(formula)), digits, options, budget)
}

/// An error unless so many digits may be asked for.
pub fn check_digits(digits: usize) -> Result<usize> {
    let expected = || Error::Argument(format!("expected from 1 to 10,000 digits, found {digits}"));
    (1..=MAX_DIGITS).contains(&digits).then_some(digits).ok_or_else(expected)
}

fn estimated(
    formula: &Formula,
    assumptions: &[i32],
    (want, variables): (Want, &[usize]),
    digits: usize,
    options: &Options,
    budget: &Budget,
) -> Result<(EstimatedTotal, Vec<EstimatedMarginal>)> {
    check_digits(digits)?;
    let is_irrational = formula.terms.irrational.is_some();
    if is_irrational && digits > MAX_IRRATIONAL_DIGITS {
        return Err(Error::Argument(format!(
            "with a law of failure there can be at most {MAX_IRRATIONAL_DIGITS} digits"
        )));
    }
    let attempt = |is_exact| {
        let (mut answer, scale) = answered(formula, assumptions, Goal { want, is_exact }, options, budget)?;
        // An error in the fiftieth digit of each weight stays far below one rounding of the whole.
        answer.iter_mut().filter(|_| is_irrational).flat_map(Answer::numbers_mut).for_each(|it| *it = it.blurred());
        Ok::<_, Error>(rounded(answer, variables, &scale, digits, budget)?)
    };
    let is_signed = formula.counted_weights().any(|(_, pair)| pair.iter().any(Rational::is_negative));
    let (mut total, marginals) =
        match (!is_signed && digits <= MAX_ROUNDED_DIGITS).then(|| attempt(false)).transpose()?.flatten() {
            Some(estimates) => estimates,
            None => {
                log::debug!("the digits are taken from the exact answer");
                attempt(true)?.expect("an exact answer has all its digits")
            }
        };
    if formula.has_event_probabilities() {
        total.value = total.value.at_most_one();
    }
    Ok((total, marginals))
}

/// `None` if some interval is too wide.
fn rounded(
    answer: Option<Answer>,
    variables: &[usize],
    scale: &Scale,
    digits: usize,
    budget: &Budget,
) -> Result<Option<(EstimatedTotal, Vec<EstimatedMarginal>)>, Limit> {
    let (is_satisfiable, Answer { sum, masses, .. }) = (answer.is_some(), answer.unwrap_or_default());
    // Without a model there are no masses, and the sum is zero.
    let mass = |variable: usize| masses.get(variable - 1).map_or(&sum, |masses| &masses[1]);
    let unscaler = Unscaler::new(scale, &sum, digits);
    let marginal = |&variable: &usize| unscaler.marginal(mass(variable));
    let marginals: Option<Vec<_>> =
        variables.iter().map(|it| budget.check().map(|()| marginal(it))).collect::<Result<_, _>>()?;
    let exact = if let Real::Exact(sum) = &sum { Some(scale.unscaled(sum.clone())) } else { None };
    Ok(unscaler.value(&sum).map(|value| EstimatedTotal { value, exact, is_satisfiable }).zip(marginals))
}
