//! CaDiCaL's reasoning as an LRAT proof in the numbers of the user's clauses.
//!
//! CaDiCaL numbers the clauses that it derives while loading among those that it is given, so all are renumbered. Its
//! tracer cannot borrow the caller's writer: it runs on a thread of its own and sends the proof over in pieces.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use cadical_sys::ProofTracer;
use rustc_hash::FxHashMap;

use super::Cadical;
use super::lrat::{Lrat, ProofFormat};
use crate::base::{Budget, Error, Result};
use crate::formula::{Formula, Lit};

const PIECE_BYTES: usize = 1 << 16;
const PIECES_IN_FLIGHT: usize = 16;

/// The values of a model, or else a core of the assumptions.
pub type Found = Result<Vec<bool>, Vec<Lit>>;

pub fn cannot_write(source: std::io::Error) -> Error {
    Error::Io { file: "the proof".into(), source }
}

/// Solves `formula`, writing to `out` what becomes a refutation if there is no model.
pub fn solve(
    formula: &Formula,
    assumptions: &[Lit],
    format: ProofFormat,
    out: &mut dyn Write,
    seed: u64,
    budget: &Budget,
) -> Result<Found> {
    let ((sender, receiver), share) = (sync_channel(PIECES_IN_FLIGHT), &budget.share());
    let search = move || {
        let tracer = Rc::new(RefCell::new(Tracer::new(format, formula.clauses.len() + assumptions.len(), sender)));
        let mut solver = Cadical::traced(Rc::clone(&tracer), formula.variables, &formula.clauses, seed, share)?;
        let found = solver.decide(assumptions)?;
        if let Err(core) = &found {
            tracer.borrow_mut().conclude(core, assumptions, formula.clauses.len())?;
        }
        Ok(found)
    };
    std::thread::scope(|scope| {
        let search =
            std::thread::Builder::new().spawn_scoped(scope, search).map_err(|error| budget.cannot_start(error))?;
        let written = receiver.into_iter().try_for_each(|piece| out.write_all(&piece));
        share.end_share(Duration::ZERO);
        let found = search.join().unwrap_or_else(|_| Err(Error::Internal("the search ended without an answer".into())));
        written.map_err(cannot_write).and(found)
    })
}

struct Tracer {
    lrat: Lrat,
    sender: SyncSender<Vec<u8>>,
    /// The proof's number for each of CaDiCaL's live clauses.
    numbers: FxHashMap<i64, i64>,
    clauses_given: i64,
    /// Deletions that are not yet written.
    deleted: Vec<i64>,
    /// The clause that rules out the core.
    core_clause: Option<i64>,
    is_refuted: bool,
    has_gap: bool,
}

impl Tracer {
    fn new(format: ProofFormat, given: usize, sender: SyncSender<Vec<u8>>) -> Self {
        Self {
            lrat: Lrat::new(format, given),
            sender,
            numbers: FxHashMap::default(),
            clauses_given: 0,
            deleted: Vec::new(),
            core_clause: None,
            is_refuted: false,
            has_gap: false,
        }
    }

    fn derive(&mut self, clause: &[i32], antecedents: &[i64]) -> Option<i64> {
        if self.is_refuted {
            return None;
        }
        if !self.deleted.is_empty() {
            self.lrat.delete(&self.deleted);
            self.deleted.clear();
        }
        if self.lrat.bytes.len() >= PIECE_BYTES {
            self.send();
        }
        let mut hints = Vec::with_capacity(antecedents.len());
        hints.extend(antecedents.iter().filter_map(|id| self.numbers.get(id)));
        self.has_gap |= hints.is_empty() || hints.len() < antecedents.len();
        self.is_refuted = clause.is_empty();
        Some(self.lrat.add(clause.iter().copied(), &hints))
    }

    /// The receiver leaves only when writing has failed, and reports that itself.
    fn send(&mut self) {
        _ = self.sender.send(std::mem::take(&mut self.lrat.bytes));
    }

    /// Ends the proof, if need be with the units of `core`. The assumptions are numbered after `clauses` clauses.
    fn conclude(&mut self, core: &[Lit], assumptions: &[Lit], clauses: usize) -> Result<()> {
        if !self.is_refuted {
            let numbered = assumptions.iter().enumerate().rev();
            let units: FxHashMap<_, _> = numbered.map(|(place, &unit)| (unit, (clauses + place + 1) as i64)).collect();
            let are_opposite = matches!(*core, [first, second] if first == !second);
            self.has_gap |= self.core_clause.is_some() == are_opposite;
            self.lrat.add([], &core.iter().map(|unit| units[unit]).chain(self.core_clause).collect::<Vec<_>>());
        }
        self.send();
        if self.has_gap { Err(Error::Internal("CaDiCaL left a gap in its proof".into())) } else { Ok(()) }
    }
}

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], is_restored: bool) {
        if !is_restored {
            self.clauses_given += 1;
            self.numbers.insert(id, self.clauses_given);
        }
        // CaDiCaL derives nothing from an empty clause, but a checker looks for one among the steps.
        if clause.is_empty() {
            self.derive(clause, &[id]);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        if let Some(number) = self.derive(clause, antecedents) {
            self.numbers.insert(id, number);
        }
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.deleted.extend(self.numbers.remove(&id));
    }

    /// Two opposite assumptions give a tautology with no antecedents, which the proof does without.
    fn add_assumption_clause(&mut self, _: i64, clause: &[i32], antecedents: &[i64]) {
        if !antecedents.is_empty() {
            self.core_clause = self.derive(clause, antecedents);
        }
    }

    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
