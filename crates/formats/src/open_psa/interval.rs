//! Numbers between two fractions. A failure law's probability is irrational, and this keeps it to a known error.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The significant digits of an irrational probability, and of its complement.
const DIGITS: usize = 50;
/// The bits with which an exponential is worked out.
const BITS: usize = 256;
/// Past two to this power, only a lower bound on an exponential is kept.
const MAX_EXPONENT_BITS: usize = 15;

#[derive(Clone, Default)]
pub(super) struct Interval {
    pub(super) low: RBig,
    pub(super) high: RBig,
}

impl From<RBig> for Interval {
    fn from(number: RBig) -> Self {
        Self { low: number.clone(), high: number }
    }
}

/// About the binary logarithm of a positive number.
fn magnitude(number: &RBig) -> isize {
    number.numerator().bit_len() as isize - number.denominator().bit_len() as isize
}

/// A bound on e to the `power`, less one. The power is not negative.
fn exp_minus_one(power: &RBig, is_upper: bool) -> RBig {
    let (halvings, up) = ((magnitude(power) + 8).max(0) as usize, UBig::from(is_upper));
    let shift = BITS + (-magnitude(power)).max(0) as usize + halvings;
    let small = (power.numerator().unsigned_abs() << (shift - halvings)) / power.denominator() + &up;
    // Taylor's series in fixed point. The terms fall so fast that all after one are together less than it.
    let (mut term, mut sum) = (small.clone(), UBig::ZERO);
    for index in 2u32.. {
        sum += &term;
        if term <= UBig::ONE {
            break;
        }
        term = ((term * &small) >> shift) / index + &up;
    }
    let doubled = (0..halvings).fold(sum + &up, |sum, _| (sum.sqr() >> shift) + (sum << 1) + &up);
    RBig::from_parts(doubled.into(), UBig::ONE << shift)
}

impl Interval {
    pub(super) fn bits(&self) -> usize {
        [&self.low, &self.high].map(|end| end.numerator().bit_len() + end.denominator().bit_len()).iter().sum()
    }

    pub(super) fn is_exact(&self) -> bool {
        self.low == self.high
    }

    /// For an operation whose extremes are at the ends of its operands.
    pub(super) fn with(&self, other: &Self, operation: impl Fn(&RBig, &RBig) -> RBig) -> Self {
        let mut corners =
            [(&self.low, &other.low), (&self.low, &other.high), (&self.high, &other.low), (&self.high, &other.high)]
                .map(|(a, b)| operation(a, b));
        corners.sort();
        let [low, _, _, high] = corners;
        Self { low, high }
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        (divisor.low > RBig::ZERO || divisor.high < RBig::ZERO).then(|| self.with(divisor, |a, b| a / b))
    }

    /// The exponential of the negated number; `None` if that is beyond all use.
    pub(super) fn decay(&self) -> Option<Self> {
        let cap = RBig::from(1 << MAX_EXPONENT_BITS);
        let bound = |power: &RBig, is_upper: bool| match power {
            _ if power.is_zero() => Some(RBig::ONE),
            _ if *power > cap && !is_upper => Some(RBig::ZERO),
            _ if *power > RBig::ZERO => Some(RBig::ONE / (exp_minus_one(power.min(&cap), !is_upper) + RBig::ONE)),
            _ => (-power <= cap).then(|| exp_minus_one(&-power, is_upper) + RBig::ONE),
        };
        Some(Self { low: bound(&self.high, false)?, high: bound(&self.low, true)? })
    }

    /// A decimal for a probability, such that it and its complement are each right to [`DIGITS`]; `None` if the interval is
    /// too wide for that.
    pub(super) fn as_probability(&self) -> Option<RBig> {
        let least = self.low.clone().min(RBig::ONE - &self.high);
        let places = DIGITS + 1 + (1 - magnitude(&least)).max(0) as usize * 302 / 1000 + 1;
        let unit = RBig::from_parts(IBig::ONE, UBig::from(10u8).pow(places));
        (least > RBig::ZERO && &self.high - &self.low <= unit).then(|| RBig::from((&self.low / &unit).floor()) * unit)
    }
}

#[cfg(test)]
mod tests {
    use krom_core::base::Rational;

    use super::*;

    fn number(text: &str) -> RBig {
        text.parse::<Rational>().unwrap().0
    }

    /// The digits are those of Python's `decimal`.
    #[test]
    fn an_exponential_is_enclosed_closely() {
        for (power, expected) in [
            (
                "0.0876",
                "9.161272543446541915516791049246346278094499526781092621254577435785725891507743943616396319978665396e-1",
            ),
            (
                "1",
                "3.678794411714423215955237701614608674458111310317678345078368016974614957448998033571472743459196437e-1",
            ),
            (
                "-3.5",
                "3.311545195869231375065324935038861629247172822647794098886094840659982785909885976568265929759394797e+1",
            ),
            (
                "8760",
                "3.804858650795334229866659259127004198070967454918683333479590181520145177762159760354735750643150859e-3805",
            ),
        ] {
            let (Interval { low, high }, expected) = (Interval::from(number(power)).decay().unwrap(), number(expected));
            assert!(low < expected && expected < high && (high - low) * number("1e60") < expected, "{power}");
        }
    }
}
