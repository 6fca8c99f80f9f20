//! The work on a report. Each finding is entered as it is made, so another thread can take them if a step is slow to stop.

use std::sync::{Arc, Mutex};

use krom_core::base::{Budget, Error, Limit, Options, Rational, Result, lock};
use krom_core::formula::{Formula, Lit};

use super::{Anomaly, Faults, Report};
use crate::count::total;
use crate::estimate::{USUAL_DIGITS, estimate};
use crate::evidence::{Explainer, redundant};
use crate::faults::Analysis;
use crate::query::anomalies::{atomic_sets, backbone, false_optional};
use crate::query::{marginals, shown_variables};

/// The cut sets that a page lists.
const LEADING_CUT_SETS: usize = 20;

/// A report in the making.
pub struct Survey {
    report: Mutex<Report>,
    formula: Arc<Formula>,
    options: Options,
}

impl Survey {
    /// With nothing known yet.
    pub fn new(formula: Formula, options: &Options) -> Result<Self> {
        let report = Report::blank(formula)?;
        Ok(Self { formula: Arc::clone(&report.formula), report: Mutex::new(report), options: options.clone() })
    }

    /// A limit is no error.
    pub fn run(&self, budget: &Budget) -> Result<()> {
        if self.formula.has_event_probabilities() {
            return self.find_faults(budget);
        }
        self.attempt(self.find_anomalies(budget))?;
        // Many explanations or constraints must not cost the count its turn. They go on afterwards.
        let share = budget.share();
        budget.time_left().into_iter().for_each(|left| share.end_share(left / 2));
        match self.explain(&share).and_then(|()| self.find_redundant(&share)) {
            Err(Error::Stopped(_)) => {}
            outcome => outcome?,
        }
        self.attempt(self.count(budget))?;
        self.attempt(self.explain(budget))?;
        self.attempt(self.find_redundant(budget))?;
        self.attempt(self.find_shares(budget))
    }

    /// `abandoned` is the limit at which the caller gave up waiting for [`Self::run`], if it did.
    pub fn so_far(&self, abandoned: Option<Limit>) -> Report {
        let report = lock(&self.report).clone();
        Report { stopped: report.stopped.or(abandoned).filter(|_| !report.unknown().is_empty()), ..report }
    }

    /// Notes a limit and goes on, since the next step may need less memory.
    fn attempt(&self, outcome: Result<()>) -> Result<()> {
        let Err(Error::Stopped(limit)) = outcome else { return outcome };
        lock(&self.report).stopped.get_or_insert(limit);
        Ok(())
    }

    fn find_faults(&self, budget: &Budget) -> Result<()> {
        let enter = |finding: &mut dyn FnMut(&mut Faults)| lock(&self.report).faults.iter_mut().for_each(finding);
        self.attempt(budget.on_threads(|| {
            let analysis = Analysis::new(&self.formula, None, budget)?;
            let (top, events) = analysis.importance(USUAL_DIGITS)?;
            enter(&mut |faults| (faults.probability, faults.importance) = (Some(top.clone()), Some(events.clone())));
            analysis.cut_sets(LEADING_CUT_SETS).map(|found| enter(&mut |faults| faults.cut_sets = Some(found.clone())))
        }))?;
        if lock(&self.report).faults.as_ref().is_some_and(|faults| faults.probability.is_some()) {
            return Ok(());
        }
        // Clauses may yet give the probability where the diagrams do not fit.
        let top = estimate(&self.formula, &[], USUAL_DIGITS, &self.options, budget);
        self.attempt(top.map(|top| enter(&mut |faults| faults.probability = Some(top.value.clone()))))
    }

    fn find_anomalies(&self, budget: &Budget) -> Result<()> {
        let Self { report, formula, options } = self;
        let Some(fixed) = backbone(formula, options, budget)? else {
            let it = &mut *lock(report);
            (it.is_void, it.count, it.atomic_sets) = (Some(true), Some(0.into()), Some(Vec::new()));
            (it.core, it.dead, it.false_optional) = (Some(Vec::new()), Some(Vec::new()), Some(Vec::new()));
            it.redundant = Some(Vec::new());
            return Ok(());
        };
        let with_sign =
            |sign| fixed.iter().filter(|it| it.signum() == sign).map(|it| it.unsigned_abs() as usize).collect();
        {
            let it = &mut *lock(report);
            (it.is_void, it.core, it.dead) = (Some(false), Some(with_sign(1)), Some(with_sign(-1)));
        }
        if formula.features.is_some() {
            let found = false_optional(formula, options, budget)?;
            lock(report).false_optional = found;
        }
        let found = atomic_sets(formula, options, budget)?;
        lock(report).atomic_sets = found;
        Ok(())
    }

    fn explain(&self, budget: &Budget) -> Result<()> {
        let unexplained = lock(&self.report).unexplained();
        if unexplained.is_empty() {
            return Ok(());
        }
        let mut explainer = Explainer::new(&self.formula, &self.options, budget)?;
        for anomaly in unexplained {
            let chosen = |feature: usize| Lit::new(feature - 1, true);
            let (premise, conclusion) = match anomaly {
                Anomaly::Void => (None, None),
                Anomaly::Dead(feature) => (Some(chosen(feature)), None),
                Anomaly::Core(feature) => (None, Some(chosen(feature))),
                Anomaly::FalseOptional(feature) => {
                    let parent = self.formula.features.as_ref().and_then(|model| model.features[feature - 1].parent);
                    (parent.map(|parent| Lit::new(parent, true)), Some(chosen(feature)))
                }
            };
            let reasoning = explainer.reasoning(premise.as_slice(), conclusion)?;
            let reasoning = reasoning.ok_or_else(|| Error::Internal("a product contradicts an anomaly".into()))?;
            lock(&self.report).reasons.insert(anomaly, reasoning);
        }
        Ok(())
    }

    fn find_redundant(&self, budget: &Budget) -> Result<()> {
        if lock(&self.report).redundant.is_none() {
            let found = redundant(&self.formula, &self.options, budget)?;
            lock(&self.report).redundant = Some(found.unwrap_or_default());
        }
        Ok(())
    }

    fn count(&self, budget: &Budget) -> Result<()> {
        if lock(&self.report).is_void == Some(false) {
            budget.check()?;
            let count = total(&self.formula, &[], &self.options, budget)?.value;
            lock(&self.report).count = Some(count);
        }
        Ok(())
    }

    fn find_shares(&self, budget: &Budget) -> Result<()> {
        if lock(&self.report).count.as_ref().is_none_or(Rational::is_zero) {
            return Ok(());
        }
        let (whole, values) = marginals(&self.formula, &self.options, budget)?;
        for (variable, value) in shown_variables(&self.formula).into_iter().zip(values) {
            budget.check()?;
            let share = Rational(value.0 / &whole.value.0);
            lock(&self.report).shares.insert(variable, share);
        }
        Ok(())
    }
}
