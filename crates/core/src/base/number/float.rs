//! Floating point with directed rounding, and an exponent that no count can exhaust.
//!
//! The numbers are never negative, so nothing cancels and nothing underflows. Each operation is out by less than one part
//! in two to the [`Float::PRECISION`], in the direction that its parameter `UP` names.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// `mantissa` times two to the `exponent`. The mantissa is zero, or has its highest bit at [`Self::PRECISION`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Float {
    mantissa: u64,
    exponent: i64,
}

impl Float {
    pub const PRECISION: u32 = 62;
    pub const ZERO: Self = Self { mantissa: 0, exponent: 0 };
    pub const ONE: Self = Self { mantissa: 1 << Self::PRECISION, exponent: -(Self::PRECISION as i64) };

    /// `number` times two to the `exponent`.
    #[inline]
    pub fn new<const UP: bool>(number: u128, exponent: i64) -> Self {
        let Some(highest) = number.checked_ilog2() else { return Self::ZERO };
        let exponent = exponent + i64::from(highest) - i64::from(Self::PRECISION);
        let aligned = number << (127 - highest);
        let is_inexact = aligned << (Self::PRECISION + 1) != 0;
        Self::carried((aligned >> (127 - Self::PRECISION)) as u64 + u64::from(UP && is_inexact), exponent)
    }

    /// Rounding up may have made the `mantissa` the next power of two.
    #[inline]
    fn carried(mantissa: u64, exponent: i64) -> Self {
        let carry = mantissa >> (Self::PRECISION + 1);
        Self { mantissa: mantissa >> carry, exponent: exponent + carry as i64 }
    }

    pub fn of<const UP: bool>(number: &UBig) -> Self {
        let dropped = number.bit_len().saturating_sub(100);
        let is_inexact = number.trailing_zeros().is_some_and(|zeros| zeros < dropped);
        let kept = u128::try_from(number >> dropped).unwrap_or_default();
        Self::new::<UP>(kept | u128::from(is_inexact), dropped as i64)
    }

    /// Exactly `double` times two to the `exponent`. The double is zero or normal, and not negative.
    #[inline]
    pub fn of_double(double: f64, exponent: i64) -> Self {
        let bits = double.to_bits();
        let mantissa = if bits == 0 { 0 } else { bits & ((1 << 52) - 1) | 1 << 52 };
        Self::new::<false>(mantissa.into(), exponent + (bits >> 52) as i64 - 1075)
    }

    /// The mantissa and the exponent.
    pub fn parts(self) -> (UBig, i64) {
        (self.mantissa.into(), self.exponent)
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// The floor of the binary logarithm of a number that is not zero.
    pub fn log2(self) -> i64 {
        self.exponent + i64::from(Self::PRECISION)
    }

    /// The quotient as a double, within four of its roundings, or as good as zero if it is below two to the -1000.
    #[inline]
    pub fn share_of(self, whole: Self) -> f64 {
        let scale = f64::from_bits((((self.exponent - whole.exponent).clamp(-1000, 1000) + 1023) as u64) << 52);
        self.mantissa as f64 / whole.mantissa as f64 * scale
    }

    #[inline]
    pub fn times<const UP: bool>(self, other: Self) -> Self {
        Self::new::<UP>(u128::from(self.mantissa) * u128::from(other.mantissa), self.exponent + other.exponent)
    }

    /// `other` is not zero.
    pub fn over<const UP: bool>(self, other: Self) -> Self {
        let (above, below) = (u128::from(self.mantissa) << 65, u128::from(other.mantissa));
        Self::new::<UP>((above / below) | u128::from(above % below != 0), self.exponent - other.exponent - 65)
    }

    /// `other` is no greater.
    pub fn minus<const UP: bool>(self, other: Self) -> Self {
        let (gap, small) = ((self.exponent - other.exponent).clamp(0, 127), u128::from(other.mantissa) << 64);
        let is_inexact = small >> gap << gap != small;
        Self::new::<UP>(
            (u128::from(self.mantissa) << 64) - (small >> gap) - u128::from(is_inexact && !UP),
            self.exponent - 64,
        )
    }

    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        let key = |float: Self| (!float.is_zero(), float.exponent, float.mantissa);
        key(self) < key(other)
    }

    #[inline]
    pub fn plus<const UP: bool>(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let gap = (large.exponent - small.exponent).min(63);
        let sum = large.mantissa + (small.mantissa >> gap);
        let carry = sum >> (Self::PRECISION + 1);
        let is_inexact = (small.mantissa & ((1 << gap) - 1)) | (sum & carry) != 0;
        Self::carried((sum >> carry) + u64::from(UP && is_inexact), large.exponent + carry as i64)
    }
}
