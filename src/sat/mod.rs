//! Deciding satisfiability: linear time for 2-CNF, CaDiCaL for the rest, and plain unit propagation.

mod cadical;
mod learner;
mod propagator;
pub(crate) mod two_sat;

pub(crate) use cadical::Cdcl;
pub(crate) use learner::Learner;
pub(crate) use propagator::Propagator;
