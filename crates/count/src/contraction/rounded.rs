//! Contraction in floating point, for a network without negative entries. Every entry is rounded up.
//!
//! Doubles with one exponent for each tensor are the quick way. Nothing is left to underflow: each tensor's spread is
//! measured, and if a product could leave the range of a double the pass is done again with an exponent for each entry.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Float, Limit, Real, choose};

use super::passes::{Arithmetic, Pass, Scale};
use super::schedule::{Operand, Schedule};

/// The most that the spreads of two factors may add up to. A sum of their products is then still a normal double.
const MAX_SPREAD: i64 = 980;
/// One rounding of a double is as large as this many of a [`Float`].
const ROUNDINGS_PER_DOUBLE: u64 = 1 << (Float::PRECISION - f64::MANTISSA_DIGITS);

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The centre of the binary logarithms from `lowest` to `highest`, and a bound on the distance from it.
fn centre_and_spread(lowest: i64, highest: i64) -> (i64, i64) {
    ((lowest + highest) / 2, (highest - lowest) / 2 + 3)
}

pub(super) struct Doubles;

impl Arithmetic for Doubles {
    type Entry = f64;

    fn load(&self, numbers: &[IBig], entries: &mut [f64]) -> Option<Scale> {
        let floats = Vec::from_iter(numbers.iter().map(|number| Real::from(number.clone()).bounds()[1]));
        let logs = || floats.iter().filter(|float| !float.is_zero()).map(|float| float.log2());
        let (exponent, spread) = centre_and_spread(logs().min().unwrap_or(0), logs().max().unwrap_or(0));
        let unit = Float::new::<false>(1, exponent);
        let above =
            |float: &Float| if float.is_zero() { 0.0 } else { float.share_of(unit) * (1.0 + 2.0 * f64::EPSILON) };
        entries.iter_mut().zip(&floats).for_each(|(entry, float)| *entry = above(float));
        (spread <= MAX_SPREAD).then_some(Scale { exponent, roundings: 8 * ROUNDINGS_PER_DOUBLE, spread })
    }

    #[inline(always)]
    fn one(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn add_product(&self, sum: f64, first: f64, second: f64) -> f64 {
        sum + first * second
    }

    /// So many operations to nearest are out by less than one rounding more than their number, either way (Higham,
    /// "Accuracy and Stability of Numerical Algorithms", lemma 3.1), and the entries are raised by that.
    #[inline(always)]
    fn settle(&self, entries: &mut [f64], [first, second]: [Scale; 2], depth: usize) -> Option<Scale> {
        if first.spread + second.spread > MAX_SPREAD {
            return None;
        }
        // The bits of doubles that are not negative are in the same order, and zero wraps round to the top.
        let log2 = |bits: u64| (bits >> 52) as i64 - 1023;
        let (mut lowest, mut highest) = (u32::MAX, 0);
        for entry in &*entries {
            let top = (entry.to_bits() >> 32) as u32;
            (lowest, highest) = (lowest.min(top.wrapping_sub(1)), highest.max(top));
        }
        let [lowest, highest] = [lowest, highest].map(|top| if highest == 0 { 0 } else { log2(u64::from(top) << 32) });
        let (centre, spread) = centre_and_spread(lowest, highest);
        let factor = power_of_two(-centre) * (1.0 + (depth / 2 + 2) as f64 * f64::EPSILON);
        entries.iter_mut().for_each(|entry| *entry *= factor);
        let roundings = first.roundings + second.roundings + (2 * depth as u64 + 8) * ROUNDINGS_PER_DOUBLE;
        Some(Scale { exponent: first.exponent + second.exponent + centre, roundings, spread })
    }
}

pub(super) struct Floats;

/// An arithmetic whose entries are upper bounds.
pub(super) trait Rounding: Arithmetic {
    fn upper(entry: Self::Entry, scale: Scale) -> Float;
    fn larger(first: Self::Entry, second: Self::Entry) -> Self::Entry;
}

impl Rounding for Doubles {
    #[inline]
    fn upper(entry: f64, scale: Scale) -> Float {
        Float::of_double(entry, scale.exponent)
    }

    #[inline(always)]
    fn larger(first: f64, second: f64) -> f64 {
        first.max(second)
    }
}

impl Rounding for Floats {
    #[inline]
    fn upper(entry: Float, _: Scale) -> Float {
        entry
    }

    #[inline]
    fn larger(first: Float, second: Float) -> Float {
        if first.is_below(second) { second } else { first }
    }
}

impl Arithmetic for Floats {
    type Entry = Float;

    fn load(&self, numbers: &[IBig], entries: &mut [Float]) -> Option<Scale> {
        entries.iter_mut().zip(numbers).for_each(|(entry, number)| *entry = Real::from(number.clone()).bounds()[1]);
        Some(Scale { roundings: 1, ..Scale::default() })
    }

    fn one(&self) -> Float {
        Float::ONE
    }

    #[inline]
    fn add_product(&self, sum: Float, first: Float, second: Float) -> Float {
        sum.plus::<true>(first.times::<true>(second))
    }

    fn settle(&self, _: &mut [Float], [first, second]: [Scale; 2], depth: usize) -> Option<Scale> {
        Some(Scale { roundings: first.roundings + second.roundings + depth as u64, ..Scale::default() })
    }
}

/// The tensors after a pass.
pub(super) enum Rounded<'a> {
    Doubles(Pass<'a, Doubles>),
    Floats(Pass<'a, Floats>),
}

impl<'a> Rounded<'a> {
    /// Goes forwards, and then backwards if it `differentiates`.
    pub(super) fn new(schedule: &Schedule, differentiates: bool, budget: &'a Budget) -> Result<Self, Limit> {
        let mut pass = Pass::new(schedule, budget)?;
        if pass.forward(schedule, &Doubles)? && (!differentiates || pass.backward(schedule, &Doubles)?) {
            return Ok(Self::Doubles(pass));
        }
        drop(pass);
        let (_span, mut pass) = (budget.span("wide contraction"), Pass::new(schedule, budget)?);
        _ = pass.forward(schedule, &Floats)? && differentiates && pass.backward(schedule, &Floats)?;
        Ok(Self::Floats(pass))
    }

    #[inline]
    pub(super) fn upper(&self, buffer: usize, index: usize) -> Float {
        match self {
            Self::Doubles(pass) => Doubles::upper(pass.buffers[buffer][index], pass.scales[buffer]),
            Self::Floats(pass) => pass.buffers[buffer][index],
        }
    }

    pub(super) fn real(&self, buffer: usize, index: usize) -> Real {
        let (Self::Doubles(Pass { scales, .. }) | Self::Floats(Pass { scales, .. })) = self;
        Real::below(self.upper(buffer, index), scales[buffer].roundings)
    }

    /// Gives the open variables their `values`, from the last step back: those that a step sums out, in proportion to the
    /// terms. Returns false if the attempt is rejected.
    pub(super) fn draw(&self, schedule: &Schedule, values: &mut [bool], rng: &mut Rng) -> bool {
        let index = |operand: &Operand, values: &[bool]| {
            operand.layout.iter().rev().fold(0, |index, &leg| index << 1 | usize::from(values[leg as usize]))
        };
        // By buffer, the entry that the sample has come to.
        let mut reached = vec![0; schedule.lengths.len()];
        for step in schedule.steps.iter().rev() {
            let total = self.upper(step.result, reached[step.result]);
            let starts =
                step.operands.each_ref().map(|operand| (operand.buffer, index(operand, values) & !(step.terms - 1)));
            let factors = |term: usize| starts.map(|(buffer, start)| self.upper(buffer, start + term));
            let Some(term) = choose_term((0..step.terms).map(factors), total, rng) else { return false };
            let summed = &step.operands[0].layout[..step.terms.ilog2() as usize];
            summed.iter().enumerate().for_each(|(bit, &leg)| values[leg as usize] = term >> bit & 1 == 1);
            for (operand, (buffer, start)) in step.operands.iter().zip(starts) {
                reached[buffer] = start + term;
                let Some((_, numbers)) = &operand.leaf else { continue };
                if !is_kept(&numbers[start + term], self.upper(buffer, start + term), rng) {
                    return false;
                }
            }
        }
        true
    }
}

/// One of the `terms`, each a product of two factors, in proportion to its part of the `total`. What is left is `None`.
pub(super) fn choose_term(
    terms: impl Iterator<Item = [Float; 2]> + Clone,
    total: Float,
    rng: &mut Rng,
) -> Option<usize> {
    let share = |[first, second]: [Float; 2]| first.times::<true>(second).share_of(total);
    let product =
        |[first, second]: [Float; 2]| (first.parts().0 * second.parts().0, first.parts().1 + second.parts().1);
    choose(rng, terms.clone().map(share), || (terms.map(product).collect(), total.parts()))
}

/// A leaf's entry was rounded up too, so it is kept only with the probability of the true `number` over the `stored` one.
pub(super) fn is_kept(number: &IBig, stored: Float, rng: &mut Rng) -> bool {
    let number = number.as_ubig().expect("no entry is negative");
    choose(rng, [Float::of::<true>(number).share_of(stored)], || (vec![(number.clone(), 0)], stored.parts())).is_some()
}
