//! What every other folder uses: limits, errors, options, exact numbers and small containers.

mod bits;
mod budget;
mod chance;
mod error;
mod lists;
mod lock;
mod number;
mod options;
mod suggestion;

pub use bits::{Bits, COLUMNS, vectorised};
pub use budget::{Budget, Lease, Meter, Profile, Progress, Usage, is_cramped};
pub use chance::{Die, Draws, Dyadic, Sampler, aligned, choose};
pub use error::{Diagnostic, Error, Limit, Result};
pub use lists::Lists;
pub use lock::lock;
pub use number::{Count, Estimate, Marginals, Rational, Total};
pub use number::{Float, Product, Real, Scale, Shifted, common_denominator, decimal_of, each_entry, product, words};
pub use options::Options;
pub use suggestion::suggestion;
