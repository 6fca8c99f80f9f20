//! What a command has to say, before it is put into words or JSON.

use std::io::{self, Write};

use crate::{Certificate, Circuit, Error, Formula, Limit, Model, Rational};

use super::explanation::between_commas;
use super::graph_witness::GraphWitness;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Optimum,
    Feasible,
    /// Of a job that decides nothing.
    Done,
    #[default]
    Unknown,
}

#[derive(Default)]
pub struct Answer {
    pub status: Status,
    /// The count, cost, cut or energy: an integer or `P/Q`.
    pub value: Option<String>,
    pub model: Option<Model>,
    /// The variables' names, if the model is to be written as in the pseudo-Boolean competitions.
    pub names: Option<Vec<String>>,
    /// The true variables, if they are to be written in place of the model.
    pub selected: Option<String>,
    /// Whether the model reaches the lower bound, and not the upper.
    pub is_maximum: bool,
    pub witness: Option<GraphWitness>,
    pub lower_bound: Option<Rational>,
    pub upper_bound: Option<Rational>,
    /// The command's own fields of the JSON object.
    pub fields: serde_json::Map<String, serde_json::Value>,
    /// The command's own lines of the text.
    pub lines: Vec<String>,
    /// Lines that come before all the others.
    pub remarks: Vec<String>,
    /// What is still to be proved, if a proof was asked for and the answer is complete.
    pub certificate: Option<crate::Result<Certificate>>,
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

impl Status {
    /// The exit codes of the SAT Competition and the MaxSAT Evaluation.
    pub fn competition_code(self) -> u8 {
        match self {
            Self::Unknown | Self::Done => 0,
            Self::Satisfiable | Self::Feasible => 10,
            Self::Unsatisfiable => 20,
            Self::Optimum => 30,
        }
    }
}

impl Answer {
    pub fn decided(is_satisfiable: bool) -> Self {
        Self { status: if is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable }, ..Self::default() }
    }

    /// Makes the model name its variables, if the `formula`'s file does. The JSON lists names that are not just numbers.
    pub fn in_terms_of(mut self, formula: &Formula) -> Self {
        if formula.is_pseudo_boolean && self.model.is_some() {
            let names = Vec::from_iter((0..formula.variables).map(|variable| formula.linear_name(variable)));
            if names.iter().zip(1..).any(|(name, number)| *name != format!("x{number}")) {
                self.fields.insert("names".into(), names.clone().into());
            }
            self.names = Some(names);
        }
        self
    }

    /// Adds to the JSON the true variables of the model, by name. Returns them as a line of text.
    pub fn add_selected(&mut self, formula: &Formula) -> Option<String> {
        let chosen = self.model.as_ref()?.literals().filter_map(|literal| usize::try_from(literal).ok());
        let name = |variable: usize| match formula.names().get(&variable) {
            None if !formula.is_pseudo_boolean => variable.to_string(),
            _ => formula.linear_name(variable - 1),
        };
        let names = Vec::from_iter(chosen.map(name));
        self.fields.insert("selected".into(), names.clone().into());
        Some(between_commas(names))
    }

    /// What the model is worth, and the proven bound on the other side of the optimum.
    pub fn reached_and_bound(&self) -> [Option<&Rational>; 2] {
        let [lower, upper] = [self.lower_bound.as_ref(), self.upper_bound.as_ref()];
        if self.is_maximum { [lower, upper] } else { [upper, lower] }
    }

    /// The `s` line of the competitions, after any measures and limit, whose lines start with `comment`.
    pub fn write_status(&self, out: &mut dyn Write, comment: &str) -> io::Result<()> {
        self.paper_verdict.iter().try_for_each(|verdict| writeln!(out, "c paper-verdict {verdict}"))?;
        self.measures.iter().try_for_each(|(name, value)| writeln!(out, "{comment} {name} {value}"))?;
        self.stopped.iter().try_for_each(|limit| writeln!(out, "{comment} {limit}"))?;
        let word = match self.status {
            Status::Satisfiable | Status::Feasible => "SATISFIABLE",
            Status::Unsatisfiable => "UNSATISFIABLE",
            Status::Optimum => "OPTIMUM FOUND",
            Status::Unknown | Status::Done => "UNKNOWN",
        };
        writeln!(out, "s {word}")
    }

    pub fn write_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    /// For the commands that answer in plain words.
    pub fn write_unknown(&self, out: &mut dyn Write, what: &str) -> io::Result<()> {
        writeln!(out, "{what}: unknown{}", self.stopped.map_or(String::new(), |limit| format!(" ({limit})")))
    }
}

pub fn formula_sizes(formula: &Formula) -> Vec<(&'static str, usize)> {
    vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())]
}

pub fn circuit_sizes(circuit: &Circuit) -> Vec<(&'static str, usize)> {
    vec![("variables", circuit.variable_count()), ("nodes", circuit.node_count()), ("edges", circuit.edge_count())]
}
