//! `--task`, `--show` and `--no-abstract`: what a count means.

use clap::{Args, ValueEnum};

use super::assume::literals;
use super::usage_error;
use crate::{Budget, Diagnostic, Error, Formula, Result, Task};

#[derive(Clone, Args)]
pub struct TaskOption {
    /// The counting task [default: the file's `c t` line, or else what its other lines ask for]
    #[arg(long, value_enum, ignore_case = true)]
    task: Option<TaskName>,
    /// Project on these variables, by number or name, in place of any that the file shows: "1 2 Motor"
    #[arg(long, value_name = "VARIABLES")]
    show: Vec<String>,
    /// Leave a feature model's abstract features out, so that products which differ only in them count as one
    #[arg(long, conflicts_with = "show")]
    no_abstract: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum TaskName {
    /// Count the models
    Mc,
    /// Sum the models' weights, from `c p weight`, `c weights` or `w` lines
    Wmc,
    /// Count the assignments to the `c p show` or `c ind` variables that extend to a model
    Pmc,
    /// Sum the weights of those assignments
    #[value(alias = "wpmc")]
    Pwmc,
}

impl TaskOption {
    pub fn shows(&self) -> bool {
        !self.show.is_empty() || self.no_abstract
    }

    /// Gives `formula` the projection of `--show` or `--no-abstract`, if there is one. Returns the warnings.
    pub fn project(&self, formula: &mut Formula, budget: &Budget) -> Result<Vec<Diagnostic>> {
        if !self.shows() {
            return Ok(Vec::new());
        }
        if self.chosen().is_some_and(|task| !task.is_projected()) {
            let option = if self.no_abstract { "--no-abstract" } else { "--show" };
            usage_error(&format!("{option} projects, which `--task mc` and `--task wmc` do not"));
        } else if self.no_abstract {
            return formula.hide_abstract_features().map(|()| Vec::new());
        }
        let shown = literals("--show", &self.show, formula.variable_count(), formula.names(), budget)?;
        let variable = |&literal: &i32| {
            usize::try_from(literal)
                .map_err(|_| Error::Argument(format!("--show takes variables, and {literal} is negated")))
        };
        formula.set_projection(&shown.problem.iter().map(variable).collect::<Result<Vec<_>>>()?)?;
        Ok(shown.warnings)
    }

    pub fn chosen(&self) -> Option<Task> {
        self.task.map(|name| match name {
            TaskName::Mc => Task::Plain,
            TaskName::Wmc => Task::Weighted,
            TaskName::Pmc => Task::Projected,
            TaskName::Pwmc => Task::ProjectedWeighted,
        })
    }
}
