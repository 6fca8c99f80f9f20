//! Products that are rounded in a known direction, so that a bound on a huge formula takes linear time.

use std::borrow::Borrow;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use krom_core::base::Rational;

/// Shorter numbers stay exact.
const PRECISION_BITS: usize = 2048;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Down,
    Up,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// `mantissa` times two to the power of `shift`.
pub(super) struct Rounded {
    mantissa: UBig,
    shift: usize,
}

impl Rounded {
    pub(super) fn product(factors: impl IntoIterator<Item: Borrow<UBig>>, direction: Direction) -> Self {
        let (mut mantissa, mut shift) = (UBig::ONE, 0);
        for factor in factors.into_iter().filter(|factor| !factor.borrow().is_one()) {
            mantissa *= factor.borrow();
            let Some(zeros) = mantissa.trailing_zeros() else { return Self { mantissa, shift: 0 } };
            let dropped = zeros.max(mantissa.bit_len().saturating_sub(PRECISION_BITS));
            mantissa >>= dropped;
            shift += dropped;
            if dropped > zeros && matches!(direction, Direction::Up) {
                mantissa += 1u8;
            }
        }
        Self { mantissa, shift }
    }

    /// The exact quotient. One of its two parts is short, so reducing it is cheap.
    pub(super) fn over(self, divisor: Self) -> Rational {
        let common = self.shift.min(divisor.shift);
        Rational::new((self.mantissa << (self.shift - common)).into(), divisor.mantissa << (divisor.shift - common))
    }
}
