//! Everything that is usually asked of a feature model, found cheapest first so that a limit leaves most of it known.

mod faults;
mod page;
mod reasons;
mod survey;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::BTreeMap;
use std::sync::Arc;

use krom_core::base::{Budget, Error, Estimate, Limit, Options, Rational, Result};
use krom_core::formula::{Formula, Task};

use super::evidence::{Deduction, Reason};
use super::faults::{CutSets, Importance};
use super::query::shown_variables;
pub use survey::Survey;

/// What [`report`] found. Variables are numbered from 1, and `None` stands for what a limit left unknown.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[-1])?;
/// let report = krom::report(&formula, &Default::default(), &Default::default())?;
/// assert_eq!((report.dead, report.stopped), (Some(vec![1]), None));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether there is no product. The lists are then empty.
    pub is_void: Option<bool>,
    /// The number of products.
    pub count: Option<Rational>,
    /// The features that every product has.
    pub core: Option<Vec<usize>>,
    /// The features that no product has.
    pub dead: Option<Vec<usize>>,
    /// As [`false_optional`](crate::query::anomalies::false_optional) gives them. A formula without a tree has none.
    pub false_optional: Option<Vec<usize>>,
    /// As [`atomic_sets`](crate::query::anomalies::atomic_sets) gives them.
    pub atomic_sets: Option<Vec<Vec<usize>>>,
    /// As [`redundant`](crate::evidence::redundant) gives them. The clauses of a formula without a tree are not tried.
    pub redundant: Option<Vec<Reason>>,
    /// The limit that left some of these, an explanation or the features' shares unknown.
    pub stopped: Option<Limit>,
    /// For a fault tree, which has none of the findings above.
    #[doc(hidden)]
    pub faults: Option<Faults>,
    /// Without its weights, unless it is a fault tree.
    formula: Arc<Formula>,
    had_weights: bool,
    reasons: BTreeMap<Anomaly, Vec<Deduction>>,
    /// By shown variable: the part of the products that have it.
    shares: BTreeMap<usize, Rational>,
}

/// What is known of a fault tree.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    pub probability: Option<Estimate>,
    pub importance: Option<Vec<Importance>>,
    pub cut_sets: Option<CutSets>,
}

/// What has an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Anomaly {
    Void,
    Dead(usize),
    FalseOptional(usize),
    Core(usize),
}

/// The count, the anomalies with their explanations, and each feature's share of the products, for [`Report::html`].
///
/// The questions for a SAT solver come first, and the count and the shares last. A limit is no error: the report has
/// what was found by then. Weights are ignored.
///
/// A fault tree's page has the probability, the most important events and the leading cut sets instead.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// let report = krom::report(&formula, &Default::default(), &Default::default())?;
/// assert_eq!(report.count, Some(3.into()));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_well_posed`].
pub fn report(formula: &Formula, options: &Options, budget: &Budget) -> Result<Report> {
    let survey = Survey::new(formula.clone(), options)?;
    survey.run(budget)?;
    Ok(survey.so_far(None))
}

impl Report {
    #[doc(hidden)]
    pub fn has_tree(&self) -> bool {
        self.formula.features.is_some()
    }

    /// With nothing known yet.
    fn blank(mut formula: Formula) -> Result<Self> {
        formula.check_well_posed()?;
        if formula.terms.tables.is_some() {
            let fault = "there is no report on a network; `query` gives its marginals and its most probable state";
            return Err(Error::Argument(fault.into()));
        }
        let faults = formula.has_event_probabilities().then(Faults::default);
        let had_weights = formula.task().is_weighted() && faults.is_none();
        if had_weights {
            let terms = &mut formula.terms;
            (terms.task, terms.multiplier) = (Task::new(terms.task.is_projected(), false), None);
            terms.drop_weights();
        }
        Ok(Self {
            is_void: None,
            count: None,
            core: None,
            dead: None,
            false_optional: formula.features.is_none().then(Vec::new),
            atomic_sets: None,
            redundant: formula.features.is_none().then(Vec::new),
            stopped: None,
            faults,
            formula: Arc::new(formula),
            had_weights,
            reasons: BTreeMap::new(),
            shares: BTreeMap::new(),
        })
    }

    /// One page that needs no other file, with the anomalies and the tree, or a flat list for a formula without one.
    ///
    /// ```
    /// let report = krom::report(&krom::Formula::new(2)?, &Default::default(), &Default::default())?;
    /// assert!(report.html("Nuts & bolts").contains("<h1>Nuts &amp; bolts</h1>"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn html(&self, title: &str) -> String {
        page::Page { report: self, title }.to_string()
    }

    #[doc(hidden)]
    pub fn given_name(&self, variable: usize) -> Option<&String> {
        self.formula.names.get(&variable)
    }

    /// A variable's name, or else its number.
    #[doc(hidden)]
    pub fn name(&self, variable: usize) -> String {
        self.given_name(variable).cloned().unwrap_or_else(|| variable.to_string())
    }

    /// The faults come before the core features, which are seldom a surprise.
    fn unexplained(&self) -> Vec<Anomaly> {
        let each =
            |list: &Option<Vec<usize>>, anomaly: fn(usize) -> Anomaly| list.clone().into_iter().flatten().map(anomaly);
        ((self.is_void == Some(true)).then_some(Anomaly::Void).into_iter())
            .chain(each(&self.dead, Anomaly::Dead))
            .chain(each(&self.false_optional, Anomaly::FalseOptional))
            .chain(each(&self.core, Anomaly::Core))
            .filter(|anomaly| !self.reasons.contains_key(anomaly))
            .collect()
    }

    /// What a limit has left open, in words.
    #[doc(hidden)]
    pub fn unknown(&self) -> Vec<&'static str> {
        if let Some(Faults { probability, importance, cut_sets }) = &self.faults {
            let parts = [
                (probability.is_none(), "the probability"),
                (importance.is_none(), "importance"),
                (cut_sets.is_none(), "cut sets"),
            ];
            return parts.into_iter().filter_map(|(is_unknown, part)| is_unknown.then_some(part)).collect();
        }
        let lacks_shares = self.is_void != Some(true)
            && self.count.as_ref().is_none_or(|count| !count.is_zero())
            && self.shares.len() < shown_variables(&self.formula).len();
        let parts = [
            (self.core.is_none(), "core features"),
            (self.dead.is_none(), "dead features"),
            (self.false_optional.is_none(), "false-optional features"),
            (self.atomic_sets.is_none(), "atomic sets"),
            (self.redundant.is_none(), "redundant constraints"),
            (!self.unexplained().is_empty(), "some explanations"),
            (self.count.is_none(), "the count"),
            (lacks_shares, "the shares"),
        ];
        parts.into_iter().filter_map(|(is_unknown, part)| is_unknown.then_some(part)).collect()
    }
}
