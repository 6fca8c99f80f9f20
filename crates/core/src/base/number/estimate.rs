//! A number to some significant digits, with proven bounds.

use std::fmt;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::rational::{power_of_ten, spelt};
use super::{Rational, Real};

/// The bounds have this many more digits than were asked for, so that rounding them outwards loses little.
const GUARD_DIGITS: usize = 3;

/// A number to `n` significant digits. Its bounds hold the true value, and are within a part in 10^`n` of each other.
/// It prints as a decimal that is out by less than one in its last digit.
///
/// ```
/// let third = krom::Estimate::of(&"1/3".parse()?, 4);
/// assert_eq!(third.to_string(), "0.3333");
/// assert_eq!(third.bounds_to_decimal(), ["0.3333333", "0.3333334"]);
/// assert!(third.lower_bound() < "1/3".parse()? && third.upper_bound() > "1/3".parse()?);
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimate {
    /// The bounds on the size are these times ten to the `exponent`.
    sizes: [UBig; 2],
    exponent: isize,
    is_negative: bool,
    digits: usize,
}

impl Estimate {
    /// An exact number to so many `digits`, or to one if that is zero.
    pub fn of(number: &Rational, digits: usize) -> Self {
        Self::of_integers(number.0.numerator(), &number.0.denominator().clone().into(), digits.max(1))
    }

    /// The quotient by a number other than zero; `None` if the intervals are too wide for so many `digits`.
    #[doc(hidden)]
    pub fn of_ratio(above: &Real, below: &Real, digits: usize) -> Option<Self> {
        if let (Real::Exact(above), Real::Exact(below)) = (above, below) {
            return Some(Self::of_integers(above, below, digits));
        }
        let ratio = above.over(below);
        let exponent = if ratio.is_zero() { 0 } else { last_place(ratio.bounds()[1].log2() as isize, digits) };
        let power = (0..exponent.unsigned_abs().bit_len()).rev().fold(Real::ONE.rounded(), |power, bit| {
            &(&power * &power) * &Real::from(if exponent.unsigned_abs().bit(bit) { 10 } else { 1 })
        });
        let scaled = if exponent < 0 { &ratio * &power } else { ratio.over(&power) };
        let [[lower, _], [_, upper]] = scaled.bounds().map(|bound| {
            let (mantissa, shift) = bound.parts();
            floor_and_ceiling(mantissa << shift.max(0) as usize, &(UBig::ONE << (-shift).max(0) as usize))
        });
        let estimate = Self::trimmed([lower, upper], exponent, false, digits);
        let [lower, upper] = &estimate.sizes;
        ((upper - lower) * power_of_ten(digits as isize) <= *lower).then_some(estimate)
    }

    fn of_integers(above: &IBig, below: &IBig, digits: usize) -> Self {
        let is_negative = !above.is_zero() && above.sign() != below.sign();
        let [above, below] = [above, below].map(UnsignedAbs::unsigned_abs);
        let exponent = last_place(above.bit_len() as isize - below.bit_len() as isize - 1, digits);
        let sizes = floor_and_ceiling(above * power_of_ten(-exponent), &(below * power_of_ten(exponent)));
        Self::trimmed(sizes, exponent, is_negative, digits)
    }

    /// Rounds the `sizes` outwards to the digits that are kept.
    fn trimmed(sizes: [UBig; 2], exponent: isize, is_negative: bool, digits: usize) -> Self {
        let excess = sizes[0].to_string().len().saturating_sub(digits + GUARD_DIGITS) as isize;
        let [[lower, _], [_, upper]] = sizes.map(|size| floor_and_ceiling(size, &power_of_ten(excess)));
        let exponent = if upper.is_zero() { 0 } else { exponent + excess };
        Self { sizes: [lower, upper], exponent, is_negative, digits }
    }

    /// The estimate of the negated number.
    #[doc(hidden)]
    #[must_use]
    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative && !self.sizes[1].is_zero(), ..self }
    }

    /// The estimate of a number that is known to be a probability.
    #[doc(hidden)]
    #[must_use]
    pub fn at_most_one(self) -> Self {
        // The upper bound can pass one only if the number is near one, and then the power of ten is short.
        let is_near = (-self.exponent) as usize <= self.digits + GUARD_DIGITS;
        let [lower, upper] = self.sizes;
        Self { sizes: [lower, if is_near { upper.min(power_of_ten(-self.exponent)) } else { upper }], ..self }
    }

    /// No greater than the true value.
    pub fn lower_bound(&self) -> Rational {
        self.bound(usize::from(self.is_negative))
    }

    /// No less than the true value.
    pub fn upper_bound(&self) -> Rational {
        self.bound(usize::from(!self.is_negative))
    }

    fn bound(&self, side: usize) -> Rational {
        let size = &self.sizes[side] * power_of_ten(self.exponent);
        Rational::new(IBig::from_parts(self.is_negative.into(), size), power_of_ten(-self.exponent))
    }

    /// The lower bound and the upper, each exactly, as short decimals.
    pub fn bounds_to_decimal(&self) -> [String; 2] {
        [self.is_negative, !self.is_negative].map(|side| self.spell(&self.sizes[usize::from(side)], self.exponent))
    }

    fn spell(&self, size: &UBig, exponent: isize) -> String {
        let text = size.to_string();
        // Zeros beyond the digits that are known would pass for exact ones.
        let most_whole_digits = text.len();
        spelt(self.is_negative, &text, exponent + text.len() as isize - 1, most_whole_digits)
    }
}

/// The power of ten of a place that is past the guard digits of a number of at least two to the `log2`.
fn last_place(log2: isize, digits: usize) -> isize {
    (log2 as f64 * std::f64::consts::LOG10_2).floor() as isize - (digits + GUARD_DIGITS) as isize
}

fn floor_and_ceiling(above: UBig, below: &UBig) -> [UBig; 2] {
    let (quotient, rest) = above.div_rem(below);
    [quotient.clone(), quotient + u8::from(!rest.is_zero())]
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [lower, upper] = &self.sizes;
        if upper.is_zero() {
            return f.pad("0");
        }
        let unit = power_of_ten(GUARD_DIGITS as isize);
        f.pad(&self.spell(&((lower + upper + &unit) / (unit << 1)), self.exponent + GUARD_DIGITS as isize))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::Float;
    use crate::testing::seeded;

    #[test]
    fn only_the_digits_asked_for_are_spelt() {
        for (number, digits, decimal, bounds) in [
            ("0", 5, "0", ["0", "0"]),
            ("3", 9, "3", ["3", "3"]),
            ("123456", 3, "1.23e5", ["123456", "123456"]),
            ("-2/3", 2, "-0.67", ["-0.66667", "-0.66666"]),
            ("99999999", 2, "1e8", ["9.9999e7", "1e8"]),
            ("1.25e-400", 9, "1.25e-400", ["1.25e-400", "1.25e-400"]),
        ] {
            let estimate = Estimate::of(&number.parse().unwrap(), digits);
            assert_eq!((estimate.to_string(), estimate.bounds_to_decimal()), (decimal.into(), bounds.map(Into::into)));
        }
    }

    #[test]
    fn an_interval_that_is_too_wide_gives_no_estimate() {
        let wide = Real::below(Float::ONE, 1 << 40);
        assert!(
            Estimate::of_ratio(&wide, &Real::ONE, 6).is_some() && Estimate::of_ratio(&wide, &Real::ONE, 7).is_none()
        );
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn bounds_hold_and_are_close(parts in any::<[(u64, u16); 2]>(), digits in 1..14usize, is_rounded: bool) {
            let [above, below] = parts.map(|(bits, power)| UBig::from(bits >> (power % 64) | 1).pow(usize::from(power) % 90));
            let exact = Rational::new(above.clone().into(), below.clone());
            let above = if is_rounded { Real::from(above).rounded() } else { above.into() };
            let estimate = Estimate::of_ratio(&above, &below.into(), digits).unwrap();
            let [lower, upper] = estimate.bounds_to_decimal().map(|text| text.parse::<Rational>().unwrap());
            prop_assert_eq!((&lower, &upper), (&estimate.lower_bound(), &estimate.upper_bound()));
            prop_assert!(lower <= exact && exact <= upper && (upper.0 - &lower.0) * power_of_ten(digits as isize) <= lower.0);
            let error = estimate.to_string().parse::<Rational>().unwrap().0 - &exact.0;
            prop_assert!(error.clone().max(-error) * power_of_ten(digits as isize - 1) < exact.0);
        }
    }
}
