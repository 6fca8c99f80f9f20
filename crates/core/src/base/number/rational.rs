//! Exact fractions: weights as files spell them, and the answers that follow from them.

use std::fmt;
use std::str::FromStr;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::{Count, log10};
use crate::base::Error;

/// The most digits in a number that is read, and the largest exponent.
const MAX_DIGITS: usize = 10_000;
const SIGNIFICANT_DIGITS: usize = 20;

/// An exact fraction. It prints as an integer, or as `P/Q` in lowest terms.
///
/// ```
/// let quarter: krom::Rational = "2.5e-1".parse()?;
/// assert_eq!((quarter.to_string(), quarter.to_decimal()), ("1/4".into(), "0.25".into()));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(#[doc(hidden)] pub RBig);

impl Rational {
    /// `denominator` must not be zero.
    #[doc(hidden)]
    pub fn new(numerator: IBig, denominator: UBig) -> Self {
        Self(RBig::from_parts(numerator, denominator))
    }

    /// Whether it is zero.
    ///
    /// ```
    /// assert!("0/3".parse::<krom::Rational>()?.is_zero());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is below zero.
    ///
    /// ```
    /// assert!(krom::Rational::from(-2).is_negative());
    /// ```
    pub fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Negative
    }

    /// The numerator without its sign, and the denominator.
    ///
    /// ```
    /// let (numerator, denominator) = "-0.75".parse::<krom::Rational>()?.parts();
    /// assert_eq!((numerator.to_u128(), denominator.to_u128()), (Some(3), Some(4)));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn parts(&self) -> (Count, Count) {
        (Count(self.0.numerator().unsigned_abs()), Count(self.0.denominator().clone()))
    }

    /// The decimal logarithm of its size, rounded; minus infinity for zero.
    ///
    /// ```
    /// assert_eq!("1e-400".parse::<krom::Rational>()?.log10().round(), -400.0);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn log10(&self) -> f64 {
        let size = self.0.to_f64().value().abs();
        if (0.5..2.0).contains(&size) {
            // Near one, the digits that matter are those of the difference.
            let excess = if self.is_negative() { -(&self.0 + IBig::ONE) } else { &self.0 - IBig::ONE };
            return excess.to_f64().value().ln_1p() / std::f64::consts::LN_10;
        }
        if size.is_normal() {
            return size.log10();
        }
        log10(&self.0.numerator().unsigned_abs()) - log10(self.0.denominator())
    }

    /// In decimal: an integer in full, any other number rounded to 20 significant digits, however small it is.
    ///
    /// ```
    /// assert_eq!("1/8".parse::<krom::Rational>()?.to_decimal(), "0.125");
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn to_decimal(&self) -> String {
        decimal_of(self.0.numerator(), self.0.denominator())
    }

    /// A decimal where that is exact, as a weight was most likely written, and else a fraction.
    #[doc(hidden)]
    pub fn to_exact_text(&self) -> String {
        Some(self.to_decimal())
            .filter(|text| text.parse().is_ok_and(|read: Self| read == *self))
            .unwrap_or_else(|| self.to_string())
    }

    /// Its product with `scale`, which must be a multiple of its denominator.
    #[doc(hidden)]
    pub fn times(&self, scale: &UBig) -> IBig {
        self.0.numerator() * (scale / self.0.denominator())
    }
}

/// As [`Rational::to_decimal`], for a fraction that need not be in lowest terms.
pub fn decimal_of(numerator: &IBig, denominator: &UBig) -> String {
    let size = numerator.unsigned_abs();
    if denominator.is_one() {
        return numerator.to_string();
    } else if (&size % denominator).is_zero() {
        return (numerator / denominator).to_string();
    }
    let rounded = |exponent: isize| {
        let shift = SIGNIFICANT_DIGITS as isize - 1 - exponent;
        let below = denominator * power_of_ten(-shift);
        ((((&size * power_of_ten(shift)) << 1) + &below) / (below << 1)).to_string()
    };
    // The logarithm is only a guess at the exponent, so start just below it.
    let mut exponent = (log10(&size) - log10(denominator) - 0.01).floor() as isize;
    let mut digits = rounded(exponent);
    while digits.len() > SIGNIFICANT_DIGITS {
        exponent += 1;
        digits = rounded(exponent);
    }
    spelt(numerator.sign() == Sign::Negative, &digits, exponent, SIGNIFICANT_DIGITS)
}

/// A decimal whose first of the `digits` is in the place of ten to the `exponent`. It is in scientific notation if it is
/// tiny, or has more than `most_whole_digits`, which are no more than the digits given.
pub(super) fn spelt(is_negative: bool, digits: &str, exponent: isize, most_whole_digits: usize) -> String {
    let (text, point, suffix) = match exponent {
        -5..0 => ("0".repeat(-exponent as usize) + digits, 1, String::new()),
        0.. if exponent < most_whole_digits as isize => (digits.into(), exponent as usize + 1, String::new()),
        _ => (digits.into(), 1, format!("e{exponent}")),
    };
    let (whole, fraction) = (&text[..point], text[point..].trim_end_matches('0'));
    let (sign, mark) = (if is_negative { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
    format!("{sign}{whole}{mark}{fraction}{suffix}")
}

pub(super) fn power_of_ten(exponent: isize) -> UBig {
    UBig::from(10u8).pow(exponent.max(0) as usize)
}

/// The least common multiple of the denominators of the `numbers`.
pub fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Rational>) -> UBig {
    let denominators = numbers.map(|number| number.0.denominator()).filter(|own| !own.is_one());
    denominators.fold(UBig::ONE, |common, own| own / own.gcd(&common) * common)
}

/// Reads an integer, a decimal with or without an exponent, or `P/Q`.
impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = match text.split_once('/') {
            Some((above, below)) => {
                decimal(above).zip(decimal(below).filter(|below| !below.is_zero())).map(|(above, below)| above / below)
            }
            None => decimal(text),
        };
        let expected =
            "a number such as 3, -0.25, 2.5e-1 or 1/4, with up to 10,000 digits and an exponent within 10,000";
        value.map(Self).ok_or_else(|| Error::Argument(format!("expected {expected}")))
    }
}

fn decimal(text: &str) -> Option<RBig> {
    if let Ok(small) = text.parse::<i64>() {
        return Some(small.into());
    }
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<isize>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_DIGITS)?;
    let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.len() + fraction.len() > MAX_DIGITS
        || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let shift = exponent - fraction.len() as isize;
    let size = match (whole.len() + fraction.len(), shift) {
        // A double's digits fit in two words, and a matrix has millions of them.
        (1..=38, -38..=0) => {
            let digits = whole.bytes().chain(fraction.bytes()).fold(0, |sum, it| 10 * sum + u128::from(it - b'0'));
            RBig::from_parts(digits.into(), 10u128.pow(shift.unsigned_abs() as u32).into())
        }
        _ => {
            let digits: IBig = [whole, fraction].concat().parse().ok()?;
            RBig::from_parts(digits * power_of_ten(shift), power_of_ten(-shift))
        }
    };
    Some(if number.starts_with('-') { -size } else { size })
}

impl From<i128> for Rational {
    fn from(integer: i128) -> Self {
        Self(integer.into())
    }
}

impl From<Count> for Rational {
    fn from(count: Count) -> Self {
        Self(count.0.into())
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Rational;

    #[test]
    fn every_spelling_is_read_exactly_and_shown_in_decimal() {
        for (text, exact, decimal) in [
            ("+7", "7", "7"),
            ("-0.0", "0", "0"),
            ("1.5E+3", "1500", "1500"),
            ("-.125", "-1/8", "-0.125"),
            ("6/-4", "-3/2", "-1.5"),
            ("2/3", "2/3", "0.66666666666666666667"),
            ("1e-3", "1/1000", "0.001"),
            ("0.999999999999999999999", "999999999999999999999/1000000000000000000000", "1"),
        ] {
            let number: Rational = text.parse().unwrap();
            assert_eq!((number.to_string(), number.to_decimal()), (exact.into(), decimal.into()));
        }
        let tiny: Rational = "1.25e-400".parse().unwrap();
        assert_eq!((tiny.to_decimal(), tiny.log10().round()), ("1.25e-400".into(), -400.0));
    }

    #[test]
    fn anything_else_is_refused() {
        for text in ["", ".", "-", "--1", "1/0", "1/2/3", "1e", "1e10001", "nan", "inf", "0x10", "1_0", "1,5"] {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }
}
