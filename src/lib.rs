//! Exact solving, counting and optimising of Boolean formulas, fastest where clauses are mostly binary.
//!
//! Build a [`Formula`], [`WeightedFormula`] or [`Graph`], or read one with a [`Reader`]. Then pass it to [`solve`],
//! [`count`], [`count_independent_sets`] or [`maxsat`] with [`Options`] and a [`Budget`].
//! [`total`] counts with weights, a projection or assumptions, and [`compile`] makes a [`Circuit`] for many questions.
//! [`solve_with_proof`] and [`explain`] show why there is no model, and a [`Solver`] takes clauses between calls.
//! A [`Certificate`] proves an optimum or a count to an outside checker.
//!
//! ```
//! use std::time::Duration;
//!
//! let budget = krom::Budget::default().with_time_limit(Duration::from_secs(10));
//! let text = "p cnf 3 2\n1 2 0\n-1 3 0\n";
//! let formula = krom::Reader::new(text.as_bytes(), "example.cnf").formula(&budget)?.problem;
//! let count = krom::count(&formula, &krom::Options::default(), &budget)?;
//! assert_eq!(count.to_string(), "4");
//! # Ok::<(), krom::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// Each folder uses only those that follow it, as `docs/architecture.md` lists them.
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(missing_docs, reason = "it is public only for the binary and the Python package")]
pub mod cli;

mod papers;

mod check;
mod jobs;

mod count;
mod optimise;

mod formats;

mod circuit;
mod sat;
mod tables;

mod formula;
mod picture;

mod base;

#[cfg(test)]
mod testing;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Tour;

#[cfg(doctest)]
#[doc = include_str!("../tests/fixtures/release-0.1.0/examples.md")]
struct Released;

pub use base::{Budget, Count, Diagnostic, Error, Limit, Options, Progress, Rational, Result, Total};
pub use check::{Checked, check, check_assuming, check_proof};
pub use circuit::{Circuit, Marginals, Models, Samples};
pub use formats::{CircuitFormat, Format, Parsed, Reader};
pub use formula::{Formula, Graph, Model, Qubo, SoftClause, Task, WeightedFormula, Whole};
pub use jobs::certificate::Certificate;
pub use jobs::compile::compile;
pub use jobs::count::{count, count_independent_sets, partition_function, total};
pub use jobs::evidence::{
    Explainer, Explanation, Reason, Refusal, Sat, Step, explain, solve_assuming, solve_with_proof, why_not,
};
pub use jobs::graph::{GraphProblem, optimise_graph};
pub use jobs::incremental::Solver;
pub use jobs::maxsat::{MaxSat, maxsat};
pub use jobs::qubo::{maximise_qubo, minimise_qubo};
pub use jobs::query::anomalies::{atomic_sets, backbone, false_optional};
pub use jobs::query::{marginals, shown_variables};
pub use jobs::report::{Report, report};
pub use jobs::sizes::{count_by_size, independent_sets_by_size};
pub use jobs::solution::Solution;
pub use jobs::solve::solve;
pub use jobs::space::{Ranked, SolutionSpace, Solutions};
pub use jobs::split::{Merge, PartLabel, Split};
pub use jobs::t_wise::t_wise;
pub use papers::Reading;
pub use papers::audit::{Audit, Finding, Paper, Summary, Verdict};
pub use papers::razgon::annotated::annotated_culprits;
pub use papers::study::{Engine, Study};
pub use picture::Picture;
pub use sat::ProofFormat;
