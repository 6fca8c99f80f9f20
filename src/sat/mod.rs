//! Deciding satisfiability: linear time for 2-CNF, CaDiCaL for the rest, and plain unit propagation.

mod cadical;
mod cdcl;
pub(crate) mod chains;
mod lemmas;
mod lrat;
mod minimal;
mod oracle;
mod propagator;
pub(crate) mod traced;
pub(crate) mod two_sat;

pub(crate) use cadical::Cadical;
pub(crate) use cdcl::Cdcl;
pub(crate) use lemmas::{Change, Lemmas};
pub use lrat::ProofFormat;
pub(crate) use minimal::minimal_groups;
pub(crate) use oracle::Oracle;
pub(crate) use propagator::Propagator;
