//! `--explain`: the statements behind a refused selection or an anomaly.

use serde_json::json;

use crate::cli::output::explanation::{Names, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Budget, Error, Explainer, Formula, Options, Refusal, Result};

/// A formula as its file has it, and what the user assumes of it.
pub struct Selection {
    pub formula: Formula,
    pub assumed: Vec<i32>,
}

pub struct Why<'a> {
    selection: &'a Selection,
    /// Made when there is first something to explain.
    explainer: Option<Explainer<'a>>,
    options: Options,
    budget: &'a Budget,
}

impl<'a> Why<'a> {
    pub fn new(selection: &'a Selection, session: &Session<'a>) -> Self {
        Self { selection, explainer: None, options: session.common.options(), budget: session.budget }
    }

    /// Why no model has the assumptions and `more`, as is known by now.
    pub fn refusal(&mut self, more: &[i32]) -> Result<Refusal> {
        let explainer = match &mut self.explainer {
            Some(explainer) => explainer,
            none => none.insert(Explainer::new(&self.selection.formula, &self.options, self.budget)?),
        };
        let refusal = explainer.why_not(&[&self.selection.assumed, more].concat())?;
        refusal.ok_or_else(|| Error::Internal("a refused selection had a model".into()))
    }

    /// Why the assumptions and `more` force `literal`, where the feature's parent is chosen if it `is_below_parent`. The
    /// refusal's assumptions are the user's alone.
    pub fn forced(&mut self, more: &[i32], literal: i32, is_below_parent: bool) -> Result<Refusal> {
        let tree = self.selection.formula.features.as_ref().filter(|_| is_below_parent);
        let parent = tree.and_then(|it| it.features.get(literal.unsigned_abs() as usize - 1)?.parent);
        let supposed = Vec::from_iter(parent.map(|parent| parent as i32 + 1).into_iter().chain([-literal]));
        let mut refusal = self.refusal(&[more, &supposed].concat())?;
        refusal.assumptions.retain(|literal| !supposed.contains(literal));
        Ok(refusal)
    }

    pub fn lines(&self, refusal: &Refusal) -> Vec<String> {
        Names(self.selection.formula.names()).refusal_lines(refusal)
    }

    /// `heading` with the refusal's lines under it.
    pub fn paragraph(&self, heading: String, refusal: &Refusal) -> String {
        self.lines(refusal).iter().fold(heading, |text, line| text + "\n  " + line)
    }

    /// Adds to an answer that there is no model. That is established, so a limit costs only the explanation.
    pub fn add_refusal(&mut self, mut table: Table<'a>, is_json: bool) -> Result<Table<'a>> {
        match self.refusal(&[]) {
            Ok(refusal) if is_json => _ = table.answer.fields.insert("refusal".into(), refusal_json(&refusal)),
            Err(Error::Stopped(limit)) if is_json => {
                table.answer.stopped = Some(limit);
                table.answer.fields.insert("no_explanation".into(), json!(limit.to_string()));
            }
            Err(error) if is_json => return Err(error),
            outcome => {
                let row = outcome.map(|refusal| self.paragraph("these cannot hold together:".into(), &refusal));
                table.rows = Box::new(table.rows.chain([row]));
            }
        }
        Ok(table)
    }
}
