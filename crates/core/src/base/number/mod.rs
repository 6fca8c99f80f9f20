//! Numbers of any size: exact, or between proven bounds.

mod estimate;
mod float;
mod marginals;
mod product;
mod rational;
mod real;
mod shifted;

use std::fmt;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

pub use estimate::Estimate;
pub use float::Float;
pub use marginals::{Marginals, Scale};
pub use product::{Product, each_entry, product, words};
pub use rational::{Rational, common_denominator, decimal_of};
pub use real::Real;
pub use shifted::Shifted;

/// The answer to a count that may have weights.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Total {
    /// The number of models, or their total weight.
    pub value: Rational,
    /// Whether there is a model. There may be one although the value is zero, since weights can be zero or cancel.
    pub is_satisfiable: bool,
}

impl Total {
    #[doc(hidden)]
    pub fn new(value: Rational, is_satisfiable: bool) -> Self {
        Self { value, is_satisfiable }
    }
}

/// An exact count. It prints in decimal, in full.
///
/// ```
/// let count = krom::count(&krom::Formula::new(8)?, &Default::default(), &Default::default())?;
/// assert_eq!((count.is_zero(), count.to_u128(), count.to_le_bytes()), (false, Some(256), vec![0, 1]));
/// assert_eq!(format!("{count} {:.3}", count.log10()), "256 2.408");
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(#[doc(hidden)] pub UBig);

impl Count {
    /// Whether the count is zero.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// The count, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    /// The count in base 256, least significant digit first, for handing to any big-number library.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
    }

    /// The decimal logarithm, rounded; minus infinity for zero.
    pub fn log10(&self) -> f64 {
        log10(&self.0)
    }
}

fn log10(number: &UBig) -> f64 {
    let shift = number.bit_len().saturating_sub(1000);
    (number >> shift).to_f64().value().log10() + shift as f64 * std::f64::consts::LOG10_2
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
