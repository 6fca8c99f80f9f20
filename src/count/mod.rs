//! The counter. Its [`planner`] applies the passes of [`simplify`], and gives each part to [`search`] or to the tables.

pub(crate) mod bounds;
mod certificate;
mod compiler;
mod contraction;
mod diagrams;
mod planner;
mod search;
mod simplify;
mod sizes;
#[cfg(test)]
mod tests;

pub(crate) use certificate::prove;
pub(crate) use compiler::{Role, compile};
pub(crate) use planner::{Question, sum};
pub(crate) use simplify::{Outline, outline};
#[cfg(test)]
pub(crate) use simplify::{Scales, Simplified};
pub(crate) use sizes::sums_by_size;
