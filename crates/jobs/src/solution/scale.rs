//! From exact fractions to the optimiser's integers: exactly where they fit, and otherwise rounded down.

use dashu_int::ops::{BitTest, DivRemEuclid, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Rational, Result};
use krom_optimise::forms::{Cost, MAX_TOTAL};

pub(super) struct Scaled {
    pub(super) costs: Vec<Cost>,
    /// What a cost of 1 is worth.
    pub(super) unit: RBig,
    /// So many costs are too low, each by less than 1.
    pub(super) rounded: usize,
}

/// `weights` times `sign`, which is 1 or -1. The sizes of the costs, times `growth`, total less than [`MAX_TOTAL`].
pub(super) fn scaled(weights: &[&Rational], sign: Cost, growth: usize, budget: &Budget) -> Result<Scaled> {
    match exactly(weights, sign, MAX_TOTAL / growth as Cost, budget)? {
        Some(scaled) => Ok(scaled),
        None => rounded(weights, sign, room(weights.len(), growth), budget),
    }
}

/// How many bits each of `terms` costs may have.
pub(super) fn room(terms: usize, growth: usize) -> usize {
    (MAX_TOTAL.ilog2() as usize).saturating_sub(terms.bit_len() + growth.bit_len() + 1)
}

/// The least common denominator, unless it has over `spare_bits` more than one of those that make it up.
pub(super) fn common_denominator(weights: &[&Rational], spare_bits: usize, budget: &Budget) -> Result<Option<UBig>> {
    let (mut common, mut meter) = (UBig::ONE, budget.meter());
    for own in weights.iter().map(|weight| weight.0.denominator()).filter(|own| !own.is_one()) {
        meter.tick(common.bit_len())?;
        if !(&common % own).is_zero() {
            common *= own / own.gcd(&common);
        }
        if common.bit_len() > own.bit_len() + spare_bits {
            return Ok(None);
        }
    }
    Ok(Some(common))
}

fn exactly(weights: &[&Rational], sign: Cost, limit: Cost, budget: &Budget) -> Result<Option<Scaled>> {
    let Some(denominator) = common_denominator(weights, Cost::BITS as usize, budget)? else { return Ok(None) };
    let (mut costs, mut total, mut meter) = (Vec::with_capacity(weights.len()), Cost::default(), budget.meter());
    for weight in weights {
        meter.tick(denominator.bit_len())?;
        let cost = Cost::try_from(weight.times(&denominator)).unwrap_or(Cost::MAX);
        total = total.saturating_add(cost.saturating_abs());
        if total >= limit {
            return Ok(None);
        }
        costs.push(sign * cost);
    }
    Ok(Some(Scaled { costs, unit: RBig::from_parts(IBig::ONE, denominator), rounded: 0 }))
}

/// The unit is a power of ten, which leaves the larger decimals exact.
fn rounded(weights: &[&Rational], sign: Cost, bits: usize, budget: &Budget) -> Result<Scaled> {
    let size = |weight: &RBig| weight.numerator().bit_len() as isize - weight.denominator().bit_len() as isize + 2;
    let largest = weights.iter().filter(|weight| !weight.is_zero()).map(|weight| size(&weight.0)).max().unwrap_or(0);
    let exponent = ((bits as isize - largest) as f64 * std::f64::consts::LOG10_2).floor() as isize;
    let [above, below] = [exponent, -exponent].map(|exponent| UBig::from(10u8).pow(exponent.max(0) as usize));
    let factor = IBig::from(sign) * &above;
    let (mut costs, mut rounded, mut meter) = (Vec::with_capacity(weights.len()), 0, budget.meter());
    for Rational(weight) in weights {
        let divisor = weight.denominator() * &below;
        meter.tick(divisor.bit_len() + above.bit_len())?;
        let (cost, rest) = (weight.numerator() * &factor).div_rem_euclid(IBig::from(divisor));
        costs.push(cost_of(cost)?);
        rounded += usize::from(!rest.is_zero());
    }
    Ok(Scaled { costs, unit: RBig::from_parts(below.into(), above), rounded })
}

pub(super) fn cost_of(rounded: IBig) -> Result<Cost> {
    Cost::try_from(rounded).map_err(|_| Error::Internal("a rounded weight was out of range".into()))
}
