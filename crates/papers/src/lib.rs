//! The five papers' own algorithms, one folder a paper. None of them calls a default engine for its answer.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

mod abdelwahab_2016;
mod abdelwahab_2018;
pub mod audit;
mod chen;
mod flint;
pub mod razgon;
pub mod study;

use std::fmt;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::SoftNote;
use krom_core::picture::Picture;

/// Another way to read a paper than the most charitable one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// What `--reading` calls it.
    pub name: &'static str,
    /// What it changes.
    pub meaning: &'static str,
}

/// What a paper's procedure says of a formula. A model is evaluated before anyone sees it.
pub(crate) enum Decision {
    Model(Vec<bool>),
    /// Established, not merely claimed.
    Unsatisfiable,
    /// The procedure ended with a verdict that is not established; it is in [`Notes::verdict`].
    Unconfirmed,
}

/// What a paper's procedure says of a weighted formula. The cost is evaluated before anyone sees it.
pub(crate) enum Repair {
    /// `lower_bound` is established, not merely claimed. Where it meets the model's cost, that is the optimum.
    Model { values: Vec<bool>, lower_bound: u128 },
    /// The hard clauses have no model.
    Unsatisfiable,
    /// Every model costs at least this, which is more than was asked for.
    NoneWithin(u128),
}

/// What a run leaves besides its answer, even when a limit cuts it short.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) statistics: Vec<(&'static str, u64)>,
    /// The paper's own verdict, in a few words.
    pub(crate) verdict: Option<String>,
    pub(crate) picture: Option<Picture>,
}

/// One run of a paper's procedure: what it is asked, and what it notes.
pub(crate) struct Run<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) readings: &'a [Reading],
    pub(crate) at_most: Option<u128>,
    pub(crate) wants_picture: bool,
    pub(crate) tracer: Option<&'a (dyn Fn(&str) + Send + Sync)>,
    pub(crate) notes: Notes,
}

impl<'a> Run<'a> {
    pub(crate) fn new(readings: &'a [Reading], budget: &'a Budget) -> Self {
        Self { budget, readings, at_most: None, wants_picture: false, tracer: None, notes: Notes::default() }
    }

    pub(crate) fn reads(&self, reading: Reading) -> bool {
        self.readings.contains(&reading)
    }

    /// One line for a reader who follows the run by hand. It is built only if there is one.
    pub(crate) fn trace<D: fmt::Display>(&self, line: impl FnOnce() -> D) {
        if let Some(tracer) = self.tracer {
            tracer(&line().to_string());
        }
    }

    pub(crate) fn record(&mut self, name: &'static str, value: u64) {
        self.notes.statistics.retain(|&(other, _)| other != name);
        self.notes.statistics.push((name, value));
    }
}

/// The option of the one among these readings that is chosen.
fn one_of<T: Copy>(readings: &[Reading], options: &[(Reading, T)]) -> Result<Option<T>> {
    let mut chosen = options.iter().filter(|(reading, _)| readings.contains(reading));
    match (chosen.next(), chosen.next()) {
        (Some((one, _)), Some((other, _))) => {
            Err(Error::Argument(format!("the readings `{}` and `{}` exclude each other", one.name, other.name)))
        }
        (first, _) => Ok(first.map(|&(_, option)| option)),
    }
}

/// Where a soft clause stands in the user's file, for a refusal.
fn place(note: &SoftNote) -> String {
    let line = note.line.map(|line| format!(" (line {line})")).unwrap_or_default();
    format!("clause {}{line}", note.number)
}
