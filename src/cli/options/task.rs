//! `--task`: what a count means.

use clap::{Args, ValueEnum};

use crate::Task;

#[derive(Clone, Args)]
pub struct TaskOption {
    /// The counting task [default: the file's `c t` line, or else what its other lines ask for]
    #[arg(long, value_enum, ignore_case = true)]
    task: Option<TaskName>,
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
    pub fn chosen(&self) -> Option<Task> {
        self.task.map(|name| match name {
            TaskName::Mc => Task::Plain,
            TaskName::Wmc => Task::Weighted,
            TaskName::Pmc => Task::Projected,
            TaskName::Pwmc => Task::ProjectedWeighted,
        })
    }
}
