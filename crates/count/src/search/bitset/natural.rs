//! The number types that the bitset search counts in.

use dashu_int::UBig;

/// A fixed-width type is used only where the whole count is known to fit it.
pub(super) trait Natural: Clone + Default + Send + Sync + 'static {
    const ZERO: Self;
    const ONE: Self;

    fn from_big(number: &UBig) -> Self;
    fn into_big(self) -> UBig;
    fn plus(self, other: &Self) -> Self;
    fn times(self, other: &Self) -> Self;

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        *self = std::mem::take(self).plus(other);
    }
}

macro_rules! fixed_width {
    ($($type:ty),*) => {$(
        impl Natural for $type {
            const ZERO: Self = 0;
            const ONE: Self = 1;

            fn from_big(number: &UBig) -> Self {
                number.try_into().expect("a weight is no longer than the bound on the count")
            }

            fn into_big(self) -> UBig {
                self.into()
            }

            #[inline(always)]
            fn plus(self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn times(self, other: &Self) -> Self {
                self * other
            }
        }
    )*};
}

fixed_width!(u64, u128);

impl Natural for UBig {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn from_big(number: &UBig) -> Self {
        number.clone()
    }

    fn into_big(self) -> UBig {
        self
    }

    fn plus(self, other: &Self) -> Self {
        self + other
    }

    fn times(self, other: &Self) -> Self {
        self * other
    }
}
