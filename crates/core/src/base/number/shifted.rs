//! Integers with their powers of two kept apart, since the values in a circuit are mostly such powers: each free
//! variable doubles them.

use std::ops::{AddAssign, Mul};

use dashu_int::{IBig, Sign};

/// `odd << shift`, or zero with no shift.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shifted {
    odd: IBig,
    shift: usize,
}

impl Shifted {
    pub const ZERO: Self = Self { odd: IBig::ZERO, shift: 0 };
    pub const ONE: Self = Self { odd: IBig::ONE, shift: 0 };

    pub fn new(number: IBig, shift: usize) -> Self {
        match number.trailing_zeros() {
            None => Self::ZERO,
            Some(0) => Self { odd: number, shift },
            Some(zeros) => Self { odd: number >> zeros, shift: shift + zeros },
        }
    }

    pub fn is_zero(&self) -> bool {
        self.odd.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.odd.sign() == Sign::Negative
    }

    /// The words that it occupies, as a measure of work.
    pub fn words(&self) -> usize {
        self.odd.as_sign_words().1.len()
    }

    pub fn to_integer(&self) -> IBig {
        &self.odd << self.shift
    }

    /// Two integers in the proportion of `self` to `other`.
    pub(crate) fn proportion(&self, other: &Self) -> [IBig; 2] {
        let common = self.shift.min(other.shift);
        [self, other].map(|number| &number.odd << (number.shift - common))
    }

    /// `factor` must divide the number, and neither may be zero.
    pub fn without(&self, factor: &Self) -> Self {
        Self { odd: &self.odd / &factor.odd, shift: self.shift - factor.shift }
    }

    /// Multiplies in rounds, since one running product of many factors takes quadratic time. Empties `factors`.
    pub fn product(factors: &mut Vec<Self>) -> Self {
        while factors.len() > 1 {
            for index in 0..factors.len() / 2 {
                let last = factors.pop().unwrap_or_default();
                factors[index] = &factors[index] * &last;
            }
        }
        factors.pop().unwrap_or(Self::ONE)
    }
}

impl Mul for &Shifted {
    type Output = Shifted;

    fn mul(self, other: Self) -> Shifted {
        if self.is_zero() || other.is_zero() {
            return Shifted::ZERO;
        }
        Shifted { odd: &self.odd * &other.odd, shift: self.shift + other.shift }
    }
}

impl AddAssign for Shifted {
    fn add_assign(&mut self, mut other: Self) {
        if self.is_zero() {
            *self = other;
        } else if !other.is_zero() {
            if self.shift < other.shift {
                std::mem::swap(self, &mut other);
            }
            *self = Self::new((std::mem::take(&mut self.odd) << (self.shift - other.shift)) + other.odd, other.shift);
        }
    }
}

impl std::iter::Sum for Shifted {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut sum = Self::ZERO;
        terms.for_each(|term| sum += term);
        sum
    }
}
