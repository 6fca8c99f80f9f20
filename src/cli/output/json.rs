//! Answers as one JSON object. Counts, costs and weights are strings, since they may not fit a double.

use std::io::{Result, Write};
use std::time::Duration;

use crate::Model;
use serde::{Serialize, Serializer};

use super::answer::{Answer, Status};
use super::graph_witness::GraphWitness;
use super::messages::Messages;
use super::profile;

#[derive(Serialize)]
struct Document<'a, M> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    fields: &'a serde_json::Map<String, serde_json::Value>,
    #[serde(flatten)]
    witness: Option<&'a GraphWitness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<M>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paper_verdict: Option<&'a str>,
    engine: &'static str,
    warnings: &'a [String],
    statistics: serde_json::Map<String, serde_json::Value>,
}

/// One of the `solutions` of a list.
#[derive(Serialize)]
struct Listed<'a, M> {
    value: Option<&'a str>,
    proved: bool,
    #[serde(flatten)]
    fields: &'a serde_json::Map<String, serde_json::Value>,
    #[serde(flatten)]
    witness: Option<&'a GraphWitness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<M>,
}

/// A solution of a list, on a line of its own.
pub fn write_listed(out: &mut dyn Write, answer: &Answer, proved: bool) -> Result<()> {
    let Answer { value, fields, witness, model, .. } = answer;
    let model = model.as_ref().map(Model::literals).map(Walked);
    // Many small writes are quicker to memory.
    let mut line =
        serde_json::to_vec(&Listed { value: value.as_deref(), proved, fields, witness: witness.as_ref(), model })?;
    line.push(b'\n');
    out.write_all(&line)
}

/// An array that is written as it is walked, since it may have a hundred million entries.
pub struct Walked<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Walked<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub fn write(
    out: &mut impl Write,
    answer: &Answer,
    engine: &'static str,
    messages: &Messages,
    elapsed: Duration,
) -> Result<()> {
    let sizes = answer.sizes.iter().map(|&(name, size)| (name.into(), size.into()));
    let measures = answer.measures.iter().map(|&(name, value)| (name.into(), value.into()));
    let document = Document {
        status: match answer.status {
            Status::Satisfiable => "satisfiable",
            Status::Unsatisfiable => "unsatisfiable",
            Status::Optimum => "optimum",
            Status::Feasible => "feasible",
            Status::Done => "done",
            Status::Unknown => "unknown",
        },
        value: answer.value.as_deref(),
        lower_bound: answer.lower_bound.as_ref().map(ToString::to_string),
        upper_bound: answer.upper_bound.as_ref().map(ToString::to_string),
        reason: answer.stopped.map(|limit| limit.to_string()),
        fields: &answer.fields,
        witness: answer.witness.as_ref(),
        model: answer.model.as_ref().map(Model::literals).map(Walked),
        paper_verdict: answer.paper_verdict.as_deref(),
        engine,
        warnings: &messages.warnings(),
        statistics: sizes
            .chain(measures)
            .chain([("seconds".into(), (elapsed.as_micros() as f64 / 1e6).into())])
            .chain(profile::fields(&messages.profile()))
            .collect(),
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}
