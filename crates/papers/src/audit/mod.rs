//! The job of testing the papers' claims.
//!
//! No verdict is stored. A claim fails only when its own check fails on a formula, and that formula is the witness.

pub(crate) mod chart;
mod html;
mod hunt;
pub(crate) mod lab;
mod summary;
#[cfg(test)]
mod tests;

use std::fmt;
use std::time::Duration;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;
use rayon::prelude::*;

use super::{abdelwahab_2016, abdelwahab_2018, chen, flint, razgon};
use chart::Chart;
use lab::{Claim, Lab};
pub use summary::Summary;

/// One of the papers that krom implements.
///
/// ```
/// let paper = krom::Paper::Razgon;
/// assert!(paper.name() == "razgon" && paper.citation().contains("Almost 2-SAT"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// Abdelwahab, "#2SAT is in P".
    Abdelwahab2018,
    /// Abdelwahab, "Constructive Patterns of Logical Truth".
    Abdelwahab2016,
    /// Razgon and O'Sullivan, "Almost 2-SAT is Fixed-Parameter Tractable".
    Razgon,
    /// Flint et al., "Determining satisfiability of 3-SAT in polynomial time".
    Flint,
    /// Chen, "The 2-MAXSAT Problem Can Be Solved in Polynomial Time".
    Chen,
}

impl Paper {
    /// Every paper, in the audit's order.
    pub const ALL: &[Self] = &[Self::Abdelwahab2018, Self::Abdelwahab2016, Self::Razgon, Self::Flint, Self::Chen];

    /// What `krom audit` calls it.
    pub fn name(self) -> &'static str {
        self.entry().0
    }

    /// Its authors and title.
    pub fn citation(self) -> &'static str {
        self.entry().1
    }

    pub(super) fn claims(self) -> &'static [Claim] {
        self.entry().2
    }

    fn entry(self) -> (&'static str, &'static str, &'static [Claim]) {
        match self {
            Self::Abdelwahab2018 => {
                ("abdelwahab-2018", "Abdelwahab, \"#2SAT is in P\"", abdelwahab_2018::claims::CLAIMS)
            }
            Self::Abdelwahab2016 => (
                "abdelwahab-2016",
                "Abdelwahab, \"Constructive Patterns of Logical Truth\"",
                abdelwahab_2016::claims::CLAIMS,
            ),
            Self::Razgon => (
                "razgon",
                "Razgon and O'Sullivan, \"Almost 2-SAT is Fixed-Parameter Tractable\"",
                razgon::claims::CLAIMS,
            ),
            Self::Flint => (
                "flint",
                "Flint et al., \"Determining satisfiability of 3-SAT in polynomial time\"",
                flint::claims::CLAIMS,
            ),
            Self::Chen => {
                ("chen", "Chen, \"The 2-MAXSAT Problem Can Be Solved in Polynomial Time\"", chen::claims::CLAIMS)
            }
        }
    }
}

/// What an experiment showed of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing tried contradicts it.
    Held,
    /// It fails on the witness, as the paper states it.
    Refuted,
    /// The sizes reached cannot decide it.
    Unsettled,
    /// A worked example or a printed formula has a slip that the argument does not rest on.
    Misprint,
    /// The engine does not give a figure that the paper reports from its own run.
    NotReproduced,
    /// It fails on the witness under a reading of the paper that is not the default.
    FailsOtherReading,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Held => "held in these tests",
            Self::Refuted => "refuted",
            Self::Unsettled => "not settled at these sizes",
            Self::Misprint => "misprint",
            Self::NotReproduced => "figure not reproduced",
            Self::FailsOtherReading => "fails on another reading",
        })
    }
}

/// One claim and how it fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The paper that makes the claim.
    pub paper: Paper,
    /// A name that no other claim has.
    pub id: &'static str,
    /// The claim, in a sentence.
    pub claim: &'static str,
    /// Where the paper makes it.
    pub place: &'static str,
    /// The reading of the paper that the verdict depends on, if it does.
    pub reading: Option<&'static str>,
    /// What was measured.
    pub evidence: String,
    /// What follows only if a measured trend goes on. It never decides the verdict.
    pub extrapolation: Option<String>,
    /// The outcome.
    pub verdict: Verdict,
    /// The DIMACS text of a formula on which the claim fails, for [`Audit::rerun`].
    pub witness: Option<String>,
    charts: Vec<Chart>,
    /// For the paper's summary, if this is part of its central claim.
    headline: Option<String>,
}

/// Experiments on the papers' claims.
///
/// ```
/// use std::time::Duration;
///
/// let audit = krom::Audit::of(&[krom::Paper::Razgon]).with_deep(false).with_search(Duration::ZERO);
/// let budget = krom::Budget::default().with_time_limit(Duration::from_millis(200));
/// let findings = audit.run(&Default::default(), &budget)?;
/// assert!(findings.iter().any(|finding| finding.id == "razgon-optimum"));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Audit {
    papers: Vec<Paper>,
    is_deep: bool,
    search: Duration,
}

impl Audit {
    /// The quick experiments on `papers`.
    pub fn of(papers: &[Paper]) -> Self {
        Self { papers: papers.to_vec(), is_deep: false, search: Duration::ZERO }
    }

    /// Runs the long experiments too.
    #[must_use]
    pub fn with_deep(mut self, is_deep: bool) -> Self {
        self.is_deep = is_deep;
        self
    }

    /// Spends this much longer on hunting for new counterexamples and shrinking them.
    #[must_use]
    pub fn with_search(mut self, time: Duration) -> Self {
        self.search = time;
        self
    }

    /// Runs the experiments. One that the budget cuts short leaves its claim unsettled, unless it had a witness by then.
    ///
    /// # Errors
    /// Only on a fault in krom itself.
    pub fn run(&self, options: &krom_core::base::Options, budget: &Budget) -> Result<Vec<Finding>> {
        budget.enter("auditing");
        let mut labs: Vec<Lab> = claims(&self.papers)
            .map(|(paper, claim)| Lab::new(paper, claim, self.is_deep, options.seed, budget))
            .collect();
        budget.on_threads(|| {
            labs.par_iter_mut().with_max_len(1).try_for_each(Lab::experiment)?;
            hunt::all(&mut labs, self.search)
        })?;
        Ok(labs.into_iter().map(Lab::into_finding).collect())
    }

    /// Checks a witness against the claim that its `c claim` line names.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let text = "c claim razgon-optimum\np cnf 2 1\n1 2 0\n";
    /// let formula = krom::Reader::new(text.as_bytes(), "in").formula(&budget)?.problem;
    /// assert_eq!(krom::Audit::rerun(&formula, &budget)?.verdict, krom::Verdict::Held);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the formula names no claim of the audit, or is outside that claim's scope.
    pub fn rerun(witness: &Formula, budget: &Budget) -> Result<Finding> {
        witness.check_clausal("the audit")?;
        let id = witness.claim.as_deref().unwrap_or_default();
        let Some((paper, claim)) = claims(Paper::ALL).find(|(_, claim)| claim.id == id) else {
            return Err(Error::Argument("a witness needs a line `c claim ID` with the id of one of the claims".into()));
        };
        let mut lab = Lab::new(paper, claim, false, 0, budget);
        budget.on_threads(|| lab.conclude(|lab| lab.test(witness).map(|_| "Rerun on the given formula.".into())))?;
        Ok(lab.into_finding())
    }

    /// How each paper's central claim fared. A paper is left out if the findings cover too little of that claim.
    ///
    /// ```
    /// let budget = krom::Budget::default().with_time_limit(std::time::Duration::ZERO);
    /// let findings = krom::Audit::of(&[krom::Paper::Chen]).run(&Default::default(), &budget)?;
    /// assert_eq!(krom::Audit::summaries(&findings)[0].verdict, krom::Verdict::Unsettled);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn summaries(findings: &[Finding]) -> Vec<Summary> {
        Paper::ALL.iter().filter_map(|&paper| Summary::of(paper, findings)).collect()
    }

    /// One self-contained page with the findings and their growth curves.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let text = "c claim razgon-optimum\np cnf 2 1\n1 2 0\n";
    /// let formula = krom::Reader::new(text.as_bytes(), "in").formula(&budget)?.problem;
    /// assert!(krom::Audit::html(&[krom::Audit::rerun(&formula, &budget)?]).contains("Almost 2-SAT"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn html(findings: &[Finding]) -> String {
        html::page(findings)
    }
}

pub(super) fn claims(papers: &[Paper]) -> impl Iterator<Item = (Paper, &'static Claim)> {
    papers.iter().flat_map(|&paper| paper.claims().iter().map(move |claim| (paper, claim)))
}
