//! Numbers that are exact until something has been rounded, and from then on intervals.

use std::ops::{AddAssign, Mul};

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};

use super::{Float, product};

/// Intervals are never negative, so a sum with a negative weight or a subtraction must be exact throughout.
#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Exact(IBig),
    /// A lower bound and an upper. They are zero only if the number is.
    Between([Float; 2]),
}

impl Default for Real {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<T: Into<IBig>> From<T> for Real {
    fn from(integer: T) -> Self {
        Self::Exact(integer.into())
    }
}

impl Real {
    pub const ZERO: Self = Self::Exact(IBig::ZERO);
    pub const ONE: Self = Self::Exact(IBig::ONE);

    /// A number that has been rounded up to `upper`, by no more than so many `roundings` of a [`Float`] in a row would.
    /// The lower bound is Bernoulli's inequality.
    pub fn below(upper: Float, roundings: u64) -> Self {
        let kept = (1u128 << Float::PRECISION) - u128::from(roundings);
        Self::Between([upper.times::<false>(Float::new::<false>(kept, -i64::from(Float::PRECISION))), upper])
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Exact(integer) => integer.is_zero(),
            Self::Between([_, upper]) => upper.is_zero(),
        }
    }

    /// The number of a sum that was asked for exactly.
    pub fn exact(&self) -> &IBig {
        let Self::Exact(integer) = self else { panic!("an exact sum was rounded") };
        integer
    }

    pub fn bounds(&self) -> [Float; 2] {
        match self {
            Self::Exact(integer) => {
                let size = integer.as_ubig().expect("negative numbers are not rounded");
                [Float::of::<false>(size), Float::of::<true>(size)]
            }
            Self::Between(bounds) => *bounds,
        }
    }

    #[must_use]
    pub fn rounded(&self) -> Self {
        Self::Between(self.bounds())
    }

    /// An interval for any number within a part in two to the [`Float::PRECISION`] of this one.
    #[must_use]
    pub fn blurred(&self) -> Self {
        let (one, shift) = (1u128 << Float::PRECISION, -i64::from(Float::PRECISION));
        self * &Self::Between([Float::new::<false>(one - 1, shift), Float::new::<true>(one + 1, shift)])
    }

    /// `None` unless `other` is surely no greater, and the difference is zero only if it surely is.
    pub fn minus(&self, other: &Self) -> Option<Self> {
        if let (Self::Exact(large), Self::Exact(small)) = (self, other) {
            return (large >= small).then(|| Self::Exact(large - small));
        } else if other.is_zero() {
            return Some(self.clone());
        }
        let ([low, high], [least, most]) = (self.bounds(), other.bounds());
        most.is_below(low).then(|| Self::Between([low.minus::<false>(most), high.minus::<true>(least)]))
    }

    /// The quotient by a number other than zero, which must divide this one if both are exact.
    #[must_use]
    pub fn over(&self, divisor: &Self) -> Self {
        if let (Self::Exact(dividend), Self::Exact(divisor)) = (self, divisor) {
            return Self::Exact(dividend / divisor);
        }
        let ([low, high], [least, most]) = (self.bounds(), divisor.bounds());
        Self::Between([low.over::<false>(most), high.over::<true>(least)])
    }

    /// Exact factors are multiplied in a balanced order.
    pub fn product(factors: &[Self]) -> Self {
        if factors.iter().any(|factor| matches!(factor, Self::Between(_))) {
            return factors.iter().fold(Self::ONE.rounded(), |product, factor| &product * factor);
        }
        let sizes: Vec<UBig> = factors.iter().map(|factor| factor.exact().unsigned_abs()).collect();
        let sign = factors.iter().fold(Sign::Positive, |sign, factor| sign * factor.exact().sign());
        IBig::from_parts(sign, product(&sizes)).into()
    }

    /// For each of the `factors`, `self` times all the others. It goes by halves and never divides, so zeros are welcome.
    pub fn cofactors(self, factors: &[Self]) -> Vec<Self> {
        if factors.len() <= 1 {
            return vec![self; factors.len()];
        }
        let (low, high) = factors.split_at(factors.len() / 2);
        let mut cofactors = (&self * &Self::product(high)).cofactors(low);
        cofactors.extend((&self * &Self::product(low)).cofactors(high));
        cofactors
    }
}

impl Mul for &Real {
    type Output = Real;

    #[inline]
    fn mul(self, other: Self) -> Real {
        if let (Real::Exact(left), Real::Exact(right)) = (self, other) {
            return Real::Exact(left * right);
        }
        let ([low, high], [least, most]) = (self.bounds(), other.bounds());
        Real::Between([low.times::<false>(least), high.times::<true>(most)])
    }
}

impl AddAssign<&Self> for Real {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        if let (Self::Exact(sum), Self::Exact(term)) = (&mut *self, other) {
            return *sum += term;
        }
        let ([low, high], [least, most]) = (self.bounds(), other.bounds());
        *self = Self::Between([low.plus::<false>(least), high.plus::<true>(most)]);
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{seeded, value_of};

    /// Long and short, with runs of ones and zeros where the roundings fall.
    fn number() -> impl Strategy<Value = UBig> {
        (any::<u128>(), 0..129u32, 0..3u8, 0..3000usize).prop_map(|(bits, length, kind, shift)| {
            let bits = [bits, u128::MAX, 1 << 127 | 1][usize::from(kind)].checked_shr(length).unwrap_or(0);
            UBig::from(bits) << if shift % 2 == 0 { shift % 70 } else { shift }
        })
    }

    fn holds_tightly(real: &Real, expected: &RBig) -> bool {
        let [lower, upper] = real.bounds().map(value_of);
        lower <= *expected && *expected <= upper && (upper - lower) * (UBig::ONE << 58) <= *expected
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn intervals_hold_the_exact_result(left in number(), right in number()) {
            let [mut first, second] = [&left, &right].map(|number| Real::from(number.clone()).rounded());
            prop_assert!(holds_tightly(&(&first * &second), &(&left * &right).into()));
            if !right.is_zero() {
                prop_assert!(holds_tightly(&first.over(&second), &RBig::from_parts(left.clone().into(), right.clone())));
            }
            if let Some([lower, upper]) = first.minus(&second).map(|difference| difference.bounds().map(value_of)) {
                let (expected, slack) = (RBig::from(&left - &right), RBig::from(left.clone()) / (UBig::ONE << 58));
                prop_assert!(lower <= expected && expected <= upper && upper - lower <= slack);
            } else {
                prop_assert!(left < &right + (&right >> 58) + 1u8);
            }
            first += &second;
            prop_assert!(holds_tightly(&first, &(left + right).into()));
        }
    }

    #[test]
    fn cofactors_leave_out_one_factor_even_a_zero() {
        let cofactors = |factors: [i32; 3]| Real::from(7).cofactors(&factors.map(Real::from));
        assert_eq!(cofactors([2, -3, 5]), [-105, 70, -42].map(Real::from));
        assert_eq!(cofactors([2, 0, 5]), [0, 70, 0].map(Real::from));
    }
}
