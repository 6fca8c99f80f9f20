//! What every other folder uses: limits, errors, options, exact numbers and small containers.

mod bits;
mod budget;
mod error;
mod lists;
mod lock;
mod number;
mod options;

pub(crate) use bits::{Bits, COLUMNS, vectorised};
pub use budget::{Budget, Progress};
pub(crate) use budget::{Lease, Meter};
#[cfg(feature = "cli")]
pub(crate) use budget::{Profile, Usage, is_cramped};
pub use error::{Diagnostic, Error, Limit, Result};
pub(crate) use lists::Lists;
pub(crate) use lock::lock;
pub use number::{Count, Rational, Total};
pub(crate) use number::{Product, Shifted, each_entry, product, words};
pub use options::Options;
