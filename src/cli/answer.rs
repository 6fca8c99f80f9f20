//! What a command has to say, before it is put into words or JSON.

use krom::{Error, Limit, Model, SoftClause};

use crate::arguments::Job;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Optimum,
    Feasible,
    #[default]
    Unknown,
}

#[derive(Default)]
pub struct Answer {
    pub status: Status,
    /// The count or cost, in decimal.
    pub value: Option<String>,
    /// The logarithm of a count.
    pub log10: Option<f64>,
    pub model: Option<Model>,
    pub lower_bound: Option<u128>,
    pub upper_bound: Option<u128>,
    pub culprits: Option<Vec<Culprit>>,
    /// The limit that cut the job short.
    pub stopped: Option<Limit>,
    /// The size of the input.
    pub sizes: Vec<(&'static str, usize)>,
    /// What a paper's procedure concluded, and what it counted on the way.
    pub paper_verdict: Option<String>,
    pub measures: Vec<(&'static str, u64)>,
    /// A failure that leaves the answer good, and is reported after it.
    pub late_error: Option<Error>,
}

pub struct Culprit {
    pub clause: SoftClause,
    /// Each literal's variable by its name, if it has one.
    pub names: Vec<Option<String>>,
}

impl Answer {
    pub fn unknown(limit: Limit, lower_bound: Option<u128>) -> Self {
        Self { stopped: Some(limit), lower_bound, ..Self::default() }
    }

    /// The codes of each task's competition.
    pub fn exit_code(&self, job: &Job) -> u8 {
        match (job, self.status) {
            (Job::Count { .. } | Job::Graph(_), Status::Unknown) => 3,
            (Job::Count { .. } | Job::Graph(_), _) | (_, Status::Unknown) => 0,
            (_, Status::Satisfiable | Status::Feasible) => 10,
            (_, Status::Unsatisfiable) => 20,
            (_, Status::Optimum) => 30,
        }
    }
}
