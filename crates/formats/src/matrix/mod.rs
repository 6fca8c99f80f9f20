//! Square matrices, as graphs and QUBOs are both saved: a dense table, or Matrix Market.

mod dense;
mod labels;
mod market;
#[cfg(test)]
mod tests;

use krom_core::base::Rational;

use super::report::Place;
pub(super) use dense::read_dense;
pub(super) use market::{Market, Symmetry};

/// Rows and columns count from 0, and a row has the number of the column with its label.
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: Rational,
    pub(super) place: Place,
}
