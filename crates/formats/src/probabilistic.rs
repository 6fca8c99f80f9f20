//! Fault trees and networks as formulas, and what the caller says of them: the top gate, the mission time and the evidence.

use krom_core::base::{Rational, Result};
use krom_core::formula::{Formula, Task};

use crate::open_psa::{self, Analysis};
use crate::report::{Place, Report};
use crate::terms::Purpose;
use crate::text::Text;
use crate::{Format, Reader, networks};

#[derive(Default)]
pub(super) struct Setting<'a> {
    analysis: Analysis,
    evidence: Option<Box<Reader<'a>>>,
}

impl<'a> Reader<'a> {
    /// Takes this gate of a fault tree as its top event. Any other kind of file is then refused.
    #[must_use]
    pub fn with_top(mut self, gate: impl Into<String>) -> Self {
        self.setting.analysis.top = Some(gate.into());
        self
    }

    /// Gives a fault tree's laws of failure this mission time, in the unit of their rates. Any other kind of file is then
    /// refused.
    #[must_use]
    pub fn with_mission_time(mut self, time: Rational) -> Self {
        self.setting.analysis.mission_time = Some(time);
        self
    }

    /// Keeps a network to the states in `evidence`: UAI's `.evid`, or `NAME=STATE` on each line. Any other kind of file is
    /// then refused.
    ///
    /// ```
    /// let (options, budget) = Default::default();
    /// let reader = krom::Reader::new("BAYES 1 2 1 1 0 2 0.25 0.75".as_bytes(), "coin.uai");
    /// let coin = reader.with_evidence(krom::Reader::new("0=1".as_bytes(), "seen")).formula(&budget)?.problem;
    /// assert_eq!(krom::total(&coin, &[], &options, &budget)?.value.to_string(), "3/4");
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_evidence(mut self, evidence: Reader<'a>) -> Self {
        self.setting.evidence = Some(Box::new(evidence));
        self
    }
}

impl Setting<'_> {
    /// Refuses a `format` for which one of the options means nothing.
    pub(super) fn check(&self, format: Format, report: &Report) -> Result<()> {
        let is_for_tree = self.analysis.top.is_some() || self.analysis.mission_time.is_some();
        let fault = if is_for_tree && format != Format::OpenPsa {
            "a top gate and a mission time go with a fault tree, and this is none"
        } else if self.evidence.is_some() && !matches!(format, Format::Uai | Format::Bif) {
            "evidence goes with a network, and this is none"
        } else {
            return Ok(());
        };
        Err(report.error(Place::line_start(1), fault))
    }

    pub(super) fn read(
        self,
        format: Format,
        purpose: Purpose,
        text: &mut Text,
        report: &mut Report,
    ) -> Result<Formula> {
        let (mut formula, what) = match format {
            Format::OpenPsa => (open_psa::read(&self.analysis, text, report)?, "a fault tree"),
            _ => (networks::read(format, text, report)?, "a network"),
        };
        if let Some(evidence) = self.evidence {
            networks::observe(&mut formula, *evidence, report, text.budget())?;
        }
        let [constraint, weights] = [what, "probabilities"].map(|it| Some(report.diagnostic(Place::line_start(1), it)));
        (formula.constraints.origin, formula.terms.origin, formula.terms.task) = (constraint, weights, Task::Weighted);
        if let Purpose::Count(Some(task)) = purpose {
            formula.terms.task = task;
            if !task.is_weighted() {
                formula.terms.drop_weights();
                formula.count_refusal = None;
            }
        }
        Ok(formula)
    }
}
