//! The forms in which the optimiser takes a problem.

mod cost;
mod objective;
mod quadratic;
mod soft;
mod stable;

pub(crate) use cost::{Cost, MAX_TOTAL};
pub(super) use cost::{at_least, rounding_error};
pub(super) use objective::Objective;
pub(crate) use quadratic::Quadratic;
pub(crate) use soft::{HARD, SoftCnf};
pub(super) use stable::Conflicts;
