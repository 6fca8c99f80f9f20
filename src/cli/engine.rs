//! Sends a job to the default engine or to a paper's.

use std::io::Write;

use krom::{Budget, Count, Error, Formula, MaxSat, Model, Options, Result, Study, WeightedFormula};

use crate::answer::Answer;
use crate::arguments::Common;
use crate::output;

pub struct Engine<'a> {
    common: &'a Common,
    pub options: Options,
    pub budget: &'a Budget,
    study: Option<Study>,
}

impl<'a> Engine<'a> {
    pub fn new(common: &'a Common, options: Options, budget: &'a Budget) -> Result<Self> {
        let prepared = |engine| {
            let mut study =
                common.reading.iter().try_fold(Study::new(engine), |study, name| study.with_reading(name))?;
            if common.trace {
                study = study.with_trace(|line| _ = writeln!(std::io::stderr(), "{line}"));
            }
            if common.picture.is_some() { study.with_picture() } else { Ok(study) }
        };
        Ok(Self { common, options, budget, study: common.engine.paper().map(prepared).transpose()? })
    }

    pub fn solve(&mut self, formula: &Formula) -> Result<Option<Model>> {
        match &mut self.study {
            Some(study) => study.solve(formula, self.budget),
            None => krom::solve(formula, &self.options, self.budget),
        }
    }

    pub fn count(&mut self, formula: &Formula) -> Result<Count> {
        match &mut self.study {
            Some(study) => study.count(formula, self.budget),
            None => krom::count(formula, &self.options, self.budget),
        }
    }

    pub fn maxsat(&mut self, formula: &WeightedFormula) -> Result<MaxSat> {
        match &mut self.study {
            Some(study) => study.maxsat(formula, &self.options, self.budget),
            None => krom::maxsat(formula, &self.options, self.budget),
        }
    }

    /// Adds to a job's outcome what a paper's engine noted, even if it gave no answer.
    pub fn finish(self, outcome: Result<Answer>) -> Result<Answer> {
        let Some(study) = self.study else { return outcome };
        let mut answer = match outcome {
            Err(Error::Unconfirmed) => Answer::default(),
            Err(Error::Stopped(limit)) => Answer::unknown(limit, self.budget.progress().lower_bound),
            outcome => outcome?,
        };
        answer.paper_verdict = study.paper_verdict().map(String::from);
        answer.measures = study.statistics().to_vec();
        if let Some((path, picture)) = self.common.picture.as_ref().zip(study.picture()) {
            answer.late_error = output::save_picture(path, picture).err();
        }
        Ok(answer)
    }
}
