//! The audit of the papers' claims.

use std::sync::Arc;

use krom::{Audit, Paper};
use pyo3::prelude::*;

use crate::errors::argument;
use crate::formula::Formula;
use crate::job::Job;
use crate::values::unknown;
use krom::cli::binding::selectors;

/// The fields of `krom.Finding`.
#[derive(IntoPyObject)]
pub struct Finding {
    id: &'static str,
    paper: &'static str,
    claim: &'static str,
    place: &'static str,
    verdict: String,
    evidence: String,
    reading: Option<&'static str>,
    extrapolation: Option<String>,
    witness: Option<String>,
}

impl From<krom::Finding> for Finding {
    fn from(finding: krom::Finding) -> Self {
        let krom::Finding { id, paper, claim, place, verdict, evidence, reading, extrapolation, witness, .. } = finding;
        let (paper, verdict) = (paper.name(), verdict.to_string());
        Self { id, paper, claim, place, verdict, evidence, reading, extrapolation, witness }
    }
}

/// The fields of `krom.Summary`.
#[derive(IntoPyObject)]
pub struct Summary {
    paper: &'static str,
    central_claim: &'static str,
    verdict: String,
    evidence: String,
    claims: Vec<&'static str>,
}

impl From<krom::Summary> for Summary {
    fn from(summary: krom::Summary) -> Self {
        let krom::Summary { paper, central_claim, verdict, evidence, claims, .. } = summary;
        Self { paper: paper.name(), central_claim, verdict: verdict.to_string(), evidence, claims }
    }
}

/// The findings, a page of them, and each paper's summary.
#[pyfunction]
pub fn audit(
    py: Python,
    paper: Option<&str>,
    deep: bool,
    search: f64,
    job: &Job,
) -> PyResult<(Vec<Finding>, String, Vec<Summary>)> {
    let papers = paper.map_or(Ok(Paper::ALL), |name| {
        let chosen = selectors().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, papers)| papers);
        chosen.ok_or_else(|| unknown("paper", name, selectors().map(|(known, _)| known)))
    })?;
    let search = krom::cli::binding::seconds(&search.to_string()).map_err(|it| argument(format!("search: {it}")))?;
    job.run(py, move |options, budget| {
        let findings = Audit::of(papers).with_deep(deep).with_search(search).run(options, budget)?;
        let (page, summaries) = (Audit::html(&findings), Audit::summaries(&findings));
        Ok((
            findings.into_iter().map(Finding::from).collect(),
            page,
            summaries.into_iter().map(Summary::from).collect(),
        ))
    })
}

#[pyfunction]
pub fn rerun(py: Python, witness: &Formula, job: &Job) -> PyResult<Finding> {
    let witness = Arc::clone(&witness.0);
    job.run(py, move |_, budget| Audit::rerun(&witness, budget).map(Finding::from))
}
