//! Deciding satisfiability: linear time for 2-CNF, CaDiCaL for the rest, and plain unit propagation.

mod cadical;
pub(crate) mod chains;
mod learner;
mod lrat;
mod oracle;
mod propagator;
pub(crate) mod traced;
pub(crate) mod two_sat;

pub(crate) use cadical::Cdcl;
pub(crate) use learner::Learner;
pub use lrat::ProofFormat;
pub(crate) use oracle::Oracle;
pub(crate) use propagator::Propagator;
