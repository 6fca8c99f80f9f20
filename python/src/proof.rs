//! Certificates of optima and counts.

use krom::cli::binding::{self, Destination};
use krom::{Budget, Certificate, Error, Options};
use pyo3::prelude::*;

use crate::errors::{exception, warn_of};
use crate::job::Job;

/// Saves a certificate if the job asks for one. A limit, or an answer that is not complete, costs only a warning.
pub fn save(
    py: Python,
    job: &Job,
    is_complete: bool,
    make: impl FnOnce(&Options, &Budget) -> krom::Result<Certificate> + Send + 'static,
) -> PyResult<()> {
    let Some(path) = job.proof.clone() else { return Ok(()) };
    if !is_complete {
        return warn_of(py, "no proof was written: the answer is not known to be optimal");
    }
    let to = Destination { path, input: None };
    match job.outcome(py, move |options, budget| binding::save_proof(&make(options, budget)?, &to, options, budget))? {
        Err(Error::Stopped(limit)) => warn_of(py, &format!("no proof was written: {limit}")),
        saved => saved.map(drop).map_err(exception),
    }
}
