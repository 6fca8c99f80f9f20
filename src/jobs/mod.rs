//! The public functions, a file or folder for each job. A job encodes the user's problem, and checks the answer in the
//! user's terms.

pub(crate) mod certificate;
pub(crate) mod compile;
pub(crate) mod count;
pub(crate) mod evidence;
pub(crate) mod graph;
pub(crate) mod incremental;
pub(crate) mod maxsat;
pub(crate) mod qubo;
pub(crate) mod query;
pub(crate) mod report;
pub(crate) mod sizes;
pub(crate) mod solution;
pub(crate) mod solve;
pub(crate) mod space;
pub(crate) mod split;
pub(crate) mod t_wise;
