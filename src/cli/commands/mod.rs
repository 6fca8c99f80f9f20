//! A file or folder for each command. None uses another.

pub mod audit;
pub mod check;
pub mod compile;
pub mod convert;
pub mod count;
pub mod diff;
pub mod graph;
pub mod maxsat;
pub mod parts;
pub mod qubo;
pub mod query;
pub mod report;
pub mod solve;
