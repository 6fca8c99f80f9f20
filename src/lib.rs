//! Exact solving, counting and optimising of Boolean formulas, fastest where clauses are mostly binary.
//!
//! Build a [`Formula`], [`WeightedFormula`] or [`Graph`], or read one with a [`Reader`]. Then pass it to [`solve`],
//! [`count`], [`count_independent_sets`] or [`maxsat`] with [`Options`] and a [`Budget`].
//! [`total`] counts with weights, a projection or assumptions, and [`compile`] makes a [`Circuit`] for many questions.
//! [`solve_with_proof`] and [`explain`] show why there is no model, and a [`Solver`] takes clauses between calls.
//! A [`Problem`] builds a formula from linear and logical conditions.
//! Fault trees and networks are read as formulas too, and also have [`importance`], [`cut_sets`] and [`most_probable`].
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

#![warn(missing_docs)]

#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(missing_docs, reason = "it is public only for the binary and the Python package")]
pub mod cli;

#[cfg(doctest)]
#[doc = include_str!("../docs/reference/rust.md")]
struct Tour;

#[cfg(doctest)]
#[doc = include_str!("../tests/fixtures/release-0.1.0/examples.md")]
struct Released;

pub use krom_core::base::{
    Budget, Count, Diagnostic, Error, Estimate, Limit, Marginals, Options, Progress, Rational, Result, Total,
};
pub use krom_core::circuit::{Circuit, CircuitFormat, FloatCircuit, Models, Samples};
pub use krom_core::formula::{
    Attribute, Condition, Formula, Graph, Model, PartLabel, Problem, Qubo, Relation, SoftClause, Task, WeightedFormula,
    Whole,
};
pub use krom_core::picture::Picture;
pub use krom_core::sat::ProofFormat;
pub use krom_formats::{Format, Parsed, Reader};
pub use krom_jobs::certificate::Certificate;
pub use krom_jobs::check::{Checked, check, check_assuming, check_proof};
pub use krom_jobs::compile::compile;
pub use krom_jobs::convert::write_dimacs;
pub use krom_jobs::count::{count, count_independent_sets, partition_function, total};
pub use krom_jobs::diff::{Difference, Edit, diff};
pub use krom_jobs::estimate::{EstimatedMarginal, EstimatedTotal, estimate, estimate_marginals};
pub use krom_jobs::evidence::{
    Explainer, Explanation, Reason, Refusal, Sat, Step, explain, redundant, solve_assuming, solve_with_proof, why_not,
};
pub use krom_jobs::faults::{CutSet, CutSets, Importance, cut_sets, importance};
pub use krom_jobs::graph::konig::konig_deletion;
pub use krom_jobs::graph::{GraphProblem, optimise_graph};
pub use krom_jobs::guidance::Guidance;
pub use krom_jobs::heaviest::{Heaviest, most_probable};
pub use krom_jobs::incremental::Solver;
pub use krom_jobs::maxsat::{MaxSat, maxsat, maxsat_guided};
pub use krom_jobs::qubo::{maximise_qubo, minimise_qubo};
pub use krom_jobs::query::anomalies::{atomic_sets, backbone, false_optional};
pub use krom_jobs::query::configurator::Configurator;
pub use krom_jobs::query::{marginals, marginals_assuming, shown_variables};
pub use krom_jobs::report::{Report, report};
pub use krom_jobs::samples::samples;
pub use krom_jobs::sizes::{count_by_size, independent_sets_by_size};
pub use krom_jobs::solution::Solution;
pub use krom_jobs::solve::solve;
pub use krom_jobs::space::{Ranked, SolutionSpace, Solutions};
pub use krom_jobs::split::{Merge, Split};
pub use krom_jobs::t_wise::{Coverage, TWiseSample, t_wise, t_wise_sample};
pub use krom_papers::Reading;
pub use krom_papers::audit::{Audit, Finding, Paper, Summary, Verdict};
pub use krom_papers::razgon::annotated::annotated_culprits;
pub use krom_papers::study::{Engine, Study};
