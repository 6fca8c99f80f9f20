//! The forms in which the optimiser takes a problem.

mod cost;
mod objective;
mod program;
mod quadratic;
mod soft;
mod stable;

pub use cost::{Cost, MAX_TOTAL};
pub(super) use cost::{at_least, rounding_error};
pub(super) use objective::Objective;
pub use program::Program;
pub use quadratic::{Quadratic, add_difference};
pub use soft::{HARD, SoftCnf, tidied};
pub(super) use stable::Conflicts;
