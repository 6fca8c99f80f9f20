//! What the graph and QUBO jobs share: the way from the user's fractions to the optimiser's integers, and back to a
//! checked answer.

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::base::{Budget, Error, Options, Rational, Result};
use crate::optimise::forms::{Cost, MAX_TOTAL, Quadratic};
use crate::optimise::{minimise_quadratic, optimise};

/// Room for the encoding and the answer.
const BYTES_PER_ITEM: usize = 48;

/// The best answer found for a graph or a QUBO, with proven bounds on the optimum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// What the answer is worth, evaluated on the input.
    pub value: Rational,
    /// The optimum is at least this.
    pub lower_bound: Rational,
    /// The optimum is at most this.
    pub upper_bound: Rational,
    /// For each vertex, whether it is in the cover, or on the other side than vertex 0. For each variable of a QUBO,
    /// whether it is 1.
    pub chosen: Vec<bool>,
    /// The edges that are cut, frustrated or removed, for [`Graph::edge`](crate::Graph::edge). A cover or QUBO has none.
    pub edges: Vec<usize>,
}

impl Solution {
    /// Whether the value is proved to be the optimum. It is, unless the budget ran out.
    ///
    /// ```
    /// let solution = krom::minimise_qubo(&krom::Qubo::new(3)?, &Default::default(), &Default::default())?;
    /// assert!(solution.is_optimal());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.upper_bound
    }
}

/// Refuses a problem whose variables and terms would not fit, before they are encoded.
pub(crate) fn check_room(items: usize, budget: &Budget) -> Result<()> {
    budget.enter("optimising");
    Ok(budget.lease(items.saturating_mul(BYTES_PER_ITEM)).map(drop)?)
}

/// `numbers` times their least common denominator, and that denominator. The sizes sum to less than [`MAX_TOTAL`].
pub(crate) fn scaled<'a>(
    numbers: impl Iterator<Item = &'a Rational> + Clone,
    budget: &Budget,
) -> Result<(Vec<Cost>, UBig)> {
    let (mut denominator, mut meter) = (UBig::ONE, budget.meter());
    for own in numbers.clone().map(|number| number.0.denominator()).filter(|own| !own.is_one()) {
        meter.tick(denominator.bit_len())?;
        denominator *= own / own.gcd(&denominator);
        if denominator.bit_len() > own.bit_len() + Cost::BITS as usize {
            return Err(too_large());
        }
    }
    let mut total: Cost = 0;
    let integers = numbers.map(|Rational(number)| {
        meter.tick(denominator.bit_len())?;
        let integer = number.numerator() * (&denominator / number.denominator());
        let integer = Cost::try_from(integer).map_err(|_| too_large())?;
        total = total.saturating_add(integer.saturating_abs());
        if total < MAX_TOTAL { Ok(integer) } else { Err(too_large()) }
    });
    Ok((integers.collect::<Result<_>>()?, denominator))
}

fn too_large() -> Error {
    Error::Argument(
        "the weights are too large or too finely divided: over their common denominator, the coefficients of the \
         problem must total less than 2^120 (about 10^36); round or rescale them"
            .into(),
    )
}

/// A user's problem as a function to make least.
pub(crate) struct Encoding {
    pub(crate) function: Quadratic,
    /// No assignment costs less.
    pub(crate) floor: Cost,
    /// The user's value is the cost over this, which is negative for a value to be made greatest.
    pub(crate) divisor: IBig,
}

/// An answer, with its value on the user's input.
pub(crate) struct Witness {
    pub(crate) value: Rational,
    pub(crate) chosen: Vec<bool>,
    pub(crate) edges: Vec<usize>,
}

impl Encoding {
    /// `decode` makes a witness that is no worse than the assignment it is given. It runs even when the budget has
    /// run out.
    pub(crate) fn solve(
        self,
        options: &Options,
        budget: &Budget,
        decode: impl FnOnce(Vec<bool>) -> Result<Witness>,
    ) -> Result<Solution> {
        let Self { function, floor, divisor } = self;
        let Quadratic { constant, linear, pairs } = &function;
        let coefficients = linear.iter().chain(pairs.iter().map(|(_, weight)| weight));
        if coefficients.fold(constant.abs(), |total, weight| total.saturating_add(weight.abs())) >= MAX_TOTAL {
            return Err(too_large());
        }
        let is_maximising = divisor < IBig::ZERO;
        let in_users_terms = move |lower: Cost, upper: Cost| {
            let costs = if is_maximising { [upper, lower.max(floor)] } else { [lower.max(floor), upper] };
            costs.map(|cost| Rational(RBig::from_parts_signed(cost.into(), divisor.clone())))
        };
        let (watched, convert) = (budget.clone(), in_users_terms.clone());
        let report = move |lower, upper| {
            let [lower, upper] = convert(lower, upper);
            watched.report_bounds(lower, upper);
        };
        let bytes = function.bytes();
        let bounds = optimise(bytes, options, budget, report, move |context| minimise_quadratic(&function, context))?;
        let Witness { value, chosen, edges } = decode(bounds.values)?;
        let [lower, upper] = in_users_terms(bounds.lower, bounds.upper);
        if value < lower || value > upper {
            return Err(Error::Internal("a witness's value lay outside the proven bounds".into()));
        }
        let (lower_bound, upper_bound) = if is_maximising { (value.clone(), upper) } else { (lower, value.clone()) };
        budget.report_bounds(lower_bound.clone(), upper_bound.clone());
        Ok(Solution { value, lower_bound, upper_bound, chosen, edges })
    }
}

pub(crate) fn sum<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    // Most are small whole numbers, which add ten times as fast in a machine word.
    let (mut small, mut rest) = (0i128, RBig::ZERO);
    for Rational(number) in numbers {
        match i64::try_from(number.numerator()).ok().filter(|_| number.denominator().is_one()) {
            Some(whole) => small += i128::from(whole),
            None => rest += number,
        }
    }
    Rational(rest + RBig::from(small))
}
