//! `krom._native`: the command, and the library's types and jobs one to one. The Python package gives their arguments
//! and results their shape. `krom/_native.pyi` declares what is here.

#![forbid(unsafe_code)]

mod audit;
mod check;
mod circuit;
mod errors;
mod features;
mod formula;
mod graph;
mod job;
mod optimise;
mod picture;
mod probability;
mod problem;
mod proof;
mod qubo;
mod query;
mod report;
mod resident;
mod sizes;
mod solver;
mod space;
mod split;
mod study;
mod t_wise;
mod values;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        audit::{audit, rerun},
        check::check,
        circuit::{Circuit, FloatCircuit, Models, save},
        command,
        features::{Configurator, attributes, convert, diff, with_objective},
        formula::Formula,
        graph::Graph,
        job::Job,
        optimise::WeightedFormula,
        picture::Picture,
        probability::{cut_sets, importance, most_probable, posteriors},
        problem::{Condition, Guidance, Problem},
        qubo::Qubo,
        query::{
            atomic_sets, backbone, estimate, estimate_marginals, false_optional, marginals, redundant, samples, why_not,
        },
        report::report,
        sizes::{count_by_size, independent_sets_by_size},
        solver::Solver,
        space::{Solutions, Space},
        split::{clauses_only, cubes, culprits, portable},
        study::Study,
        t_wise::{t_wise, t_wise_sample},
        values::exact,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// Runs the `krom` command. It takes over the process's signals, and exits by itself on a usage error.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    let code = py.detach(|| krom::cli::run(words));
    _ = std::io::stdout().flush();
    code
}
