//! The optimiser. Its [`planner`] applies the reductions of [`reduce`] and lets [`methods`] share one [`board`].

mod anytime;
mod board;
pub(crate) mod forms;
mod methods;
mod neighbourhoods;
mod planner;
pub(crate) mod proof;
mod reduce;
pub(crate) mod space;
#[cfg(test)]
mod tests;

pub(crate) use anytime::optimise;
pub(crate) use neighbourhoods::{Neighbourhoods, minimise_cliques};
pub(crate) use planner::{minimise_clauses, minimise_quadratic};
