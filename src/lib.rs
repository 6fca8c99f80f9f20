//! Exact solving, counting and optimising of Boolean formulas, fastest where clauses are mostly binary.
//!
//! Build a [`Formula`], [`WeightedFormula`] or [`Graph`], or read one with a [`Reader`]. Then pass it to [`solve`],
//! [`count`], [`count_independent_sets`] or [`maxsat`] with [`Options`] and a [`Budget`].
//! [`total`] counts with weights, a projection or assumptions, and [`compile`] makes a [`Circuit`] for many questions.
//! [`solve_with_proof`] and [`explain`] show why there is no model, and a [`Solver`] takes clauses between calls.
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

// Jobs. A module uses only those of its own layer and the layers below.
mod annotated;
mod audit;
mod compile;
mod counting;
mod evidence;
mod graph;
mod incremental;
mod maxsat;
mod qubo;
mod solution;
mod solve;
mod split;
mod study;

// Apart: it uses the base and the SAT back end, and no method whose answers it checks.
mod check;

// Planners.
mod count;
mod optimise;

// Methods.
mod bound;
mod cores;
mod decompose;
mod dynamic;
mod learning;
mod linear;
mod local;
mod papers;
mod reduce;
mod repair;
mod sat;
mod search;
mod simplify;

// Base.
mod bits;
mod board;
mod budget;
mod circuit;
mod error;
mod formats;
mod formula;
mod lists;
mod number;
mod options;
mod picture;

#[cfg(test)]
mod testing;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Tour;

pub use annotated::annotated_culprits;
pub use audit::{Audit, Finding, Paper, Verdict};
pub use budget::{Budget, Progress};
pub use check::{Checked, check, check_assuming, check_proof};
pub use circuit::{Circuit, Marginals, Models, Samples};
pub use compile::compile;
pub use counting::{count, count_independent_sets, partition_function, total};
pub use error::{Diagnostic, Error, Limit, Result};
pub use evidence::{Explanation, Sat, Step, explain, solve_assuming, solve_with_proof};
pub use formats::{CircuitFormat, Format, Parsed, Reader};
pub use formula::{Formula, Graph, Model, Qubo, SoftClause, Task, WeightedFormula, Whole};
pub use graph::{GraphProblem, optimise_graph};
pub use incremental::Solver;
pub use maxsat::{MaxSat, maxsat};
pub use number::{Count, Rational, Total};
pub use options::Options;
pub use papers::Reading;
pub use picture::Picture;
pub use qubo::minimise_qubo;
pub use sat::ProofFormat;
pub use solution::Solution;
pub use solve::solve;
pub use split::{Merge, PartLabel, Split};
pub use study::{Engine, Study};
