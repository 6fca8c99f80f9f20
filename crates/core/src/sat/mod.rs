//! Deciding satisfiability: linear time for 2-CNF, CaDiCaL for the rest, and plain unit propagation.

mod cadical;
mod cdcl;
pub mod chains;
mod lemmas;
mod lrat;
mod minimal;
mod oracle;
mod propagator;
pub mod rotation;
pub mod traced;
pub mod two_sat;

pub use cadical::Cadical;
pub use cdcl::Cdcl;
pub use lemmas::{Change, Lemmas};
pub use lrat::ProofFormat;
pub use minimal::minimal_groups;
pub use oracle::Oracle;
pub use propagator::Propagator;
