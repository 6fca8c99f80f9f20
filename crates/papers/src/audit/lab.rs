//! A claim, and the record of the experiment on it from which the verdict follows.

use fastrand::Rng;
use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::{Chart, Finding, Paper, Verdict};

/// How a claim fails on a formula, in a sentence; `None` where it holds. [`Error::Argument`] means out of its scope.
pub(crate) type Check = fn(&Formula, &Budget) -> Result<Option<String>>;

/// What it means for the paper if a claim's check fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is part of the central claim, as stated and under the default reading.
    Central,
    /// Any other claim as the paper states it.
    Supporting,
    /// A worked example or a formula in print, where a slip leaves the argument as it was.
    Printed,
    /// A figure or table from the authors' own run, which may rest on choices that the paper leaves open.
    Figure,
    /// A claim under a reading that is not the default.
    OtherReading,
}

pub(crate) struct Claim {
    /// Lower case with hyphens, starting with the paper's name. It names the witness file.
    pub(crate) id: &'static str,
    pub(crate) role: Role,
    pub(crate) statement: &'static str,
    pub(crate) place: &'static str,
    /// The reading that the verdict depends on, if it does.
    pub(crate) reading: Option<&'static str>,
    pub(crate) check: Check,
    /// Passes formulas to [`Lab::test`], and says in a sentence or two what it measured.
    pub(crate) experiment: fn(&mut Lab) -> Result<String>,
    /// Draws a formula on which the check is quick and might fail.
    pub(crate) candidate: Option<fn(&mut Rng) -> Formula>,
}

pub(crate) struct Lab<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) is_deep: bool,
    pub(crate) rng: Rng,
    pub(crate) claim: &'static Claim,
    /// Formulas tested so far, and those on which the claim failed.
    pub(crate) tested: usize,
    pub(crate) failed: usize,
    /// Set by an experiment whose sizes cannot decide the claim. A witness overrides it.
    pub(crate) is_unsettled: bool,
    pub(crate) extrapolation: Option<String>,
    /// What a central claim's experiment showed, in a sentence or two for the paper's summary.
    pub(crate) headline: Option<String>,
    pub(crate) charts: Vec<Chart>,
    pub(crate) evidence: String,
    paper: Paper,
    /// The smallest formula on which the check failed, and how.
    witness: Option<(Formula, String)>,
}

pub(crate) fn size(formula: &Formula) -> (usize, usize, usize) {
    (formula.clauses.len(), formula.clauses.items().len(), formula.variables)
}

impl<'a> Lab<'a> {
    pub(crate) fn new(paper: Paper, claim: &'static Claim, is_deep: bool, seed: u64, budget: &'a Budget) -> Self {
        Self {
            budget,
            is_deep,
            rng: Rng::with_seed(seed),
            claim,
            tested: 0,
            failed: 0,
            is_unsettled: false,
            extrapolation: None,
            headline: None,
            charts: Vec::new(),
            evidence: String::new(),
            paper,
            witness: None,
        }
    }

    /// Whether the claim holds on `formula`.
    pub(crate) fn test(&mut self, formula: &Formula) -> Result<bool> {
        self.budget.check()?;
        let failure = (self.claim.check)(formula, self.budget)?;
        Ok(self.note(formula, failure))
    }

    /// As [`Lab::test`], for an experiment that has run the claim's check itself, to measure more than its outcome.
    pub(crate) fn note(&mut self, formula: &Formula, failure: Option<String>) -> bool {
        self.tested += 1;
        self.failed += usize::from(failure.is_some());
        failure.map(|failure| self.keep(formula, failure)).is_none()
    }

    /// `failure` must be what the claim's check said of `formula`.
    pub(crate) fn keep(&mut self, formula: &Formula, failure: String) {
        if self.witness.as_ref().is_none_or(|(kept, _)| size(formula) < size(kept)) {
            self.witness = Some((formula.clone(), failure));
        }
    }

    pub(crate) fn experiment(&mut self) -> Result<()> {
        self.conclude(self.claim.experiment)
    }

    pub(crate) fn conclude(&mut self, experiment: impl FnOnce(&mut Self) -> Result<String>) -> Result<()> {
        self.evidence = match experiment(self) {
            Err(Error::Stopped(limit)) => {
                self.is_unsettled = true;
                format!("Cut short after {} formulas: {limit}.", self.tested)
            }
            evidence => evidence?,
        };
        Ok(())
    }

    pub(crate) fn into_finding(self) -> Finding {
        let Claim { id, role, statement, place, reading, .. } = *self.claim;
        let failed = match role {
            Role::Central | Role::Supporting => Verdict::Refuted,
            Role::Printed => Verdict::Misprint,
            Role::Figure => Verdict::NotReproduced,
            Role::OtherReading => Verdict::FailsOtherReading,
        };
        let (verdict, evidence) = match &self.witness {
            Some((_, failure)) => (failed, format!("{} Witness: {failure}", self.evidence)),
            None if self.is_unsettled || self.tested == 0 => (Verdict::Unsettled, self.evidence),
            None => (Verdict::Held, self.evidence),
        };
        let witness = self.witness.map(|(formula, failure)| {
            let source = format!("{}, {place}: {statement}", self.paper.citation());
            format!(
                "c claim {id}\nc {source}\nc Fails here: {failure}\nc Check with `krom audit --rerun FILE`.\n{formula}"
            )
        });
        let (paper, extrapolation, charts) = (self.paper, self.extrapolation, self.charts);
        let headline = (role == Role::Central).then(|| self.headline.unwrap_or_else(|| evidence.clone()));
        Finding {
            headline,
            paper,
            id,
            claim: statement,
            place,
            reading,
            evidence,
            extrapolation,
            verdict,
            witness,
            charts,
        }
    }
}

/// The formula with these clauses, over the variables up to the largest that they mention.
pub(crate) fn cnf<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Formula {
    let mut formula = Formula::default();
    for clause in clauses {
        formula.add_clause(clause.as_ref()).expect("the audit's own literals are in range");
    }
    formula
}

/// Uniform random clauses on distinct variables.
pub(crate) fn random_cnf(
    rng: &mut Rng,
    variables: usize,
    clauses: usize,
    widths: std::ops::RangeInclusive<usize>,
) -> Formula {
    let mut pool: Vec<i32> = (1..=variables as i32).collect();
    let clause = |_| {
        rng.shuffle(&mut pool);
        let width = rng.usize(widths.clone()).min(variables);
        pool[..width].iter().map(|&variable| if rng.bool() { variable } else { -variable }).collect::<Vec<_>>()
    };
    Formula { variables, ..cnf((0..clauses).map(clause)) }
}

/// Every assignment to the formula's variables, for a check by brute force.
pub(crate) fn assignments(formula: &Formula) -> Result<impl Iterator<Item = Vec<bool>> + use<>> {
    const MAX_VARIABLES: usize = 20;
    if formula.variables > MAX_VARIABLES {
        return Err(Error::Argument(format!("this claim is checked by brute force, up to {MAX_VARIABLES} variables")));
    }
    Ok(krom_core::formula::assignments(formula.variables))
}

/// The number of models, by brute force.
pub(crate) fn models(formula: &Formula) -> Result<usize> {
    Ok(assignments(formula)?.filter(|values| formula.is_satisfied_by(values)).count())
}
