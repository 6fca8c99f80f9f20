//! The core-guided search as cutting planes (Berg, Bogaerts, Nordström, Oertel and Vandesande, "Certified Core-Guided
//! MaxSAT Solving").
//!
//! Each payment is a row: so many of some goals are false, and one more for each true output that has been exposed. The
//! ceiling plus the rows, at their weights, says that the false goals weigh less than the gap that is left.

use krom_core::formula::Lit;
use krom_core::sat::{Change, Lemmas};
use rustc_hash::FxHashMap;

use crate::forms::Cost;
use crate::proof::veripb::{Id, Steps, Then};

struct Row {
    id: Id,
    weight: Cost,
    /// The count of the last output in it, or else its own bound.
    count: usize,
}

/// An output is true exactly if so many of its inputs are.
#[derive(Clone, Copy)]
struct Definition {
    only_if: Id,
    whenever: Id,
}

pub(crate) struct Ledger<'a> {
    steps: Steps<'a>,
    /// The constraint that the cost is below the one to be proved, unless there is said to be no model at all.
    ceiling: Option<Id>,
    pub(super) lemmas: Lemmas,
    /// Those of the sums, in their order.
    rows: Vec<Row>,
    /// The rows that will never grow.
    closed: Vec<(Id, Cost)>,
    definitions: FxHashMap<Lit, Definition>,
    /// The last core, until it is paid for.
    core: Option<Id>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(steps: Steps<'a>, ceiling: Option<Id>) -> Self {
        let (lemmas, definitions) = Default::default();
        Self { steps, ceiling, lemmas, rows: Vec::new(), closed: Vec::new(), definitions, core: None }
    }

    pub(super) fn copy_lemmas(&self) {
        self.lemmas.drain(|change, clause| match change {
            Change::Learned => _ = self.steps.clause(clause),
            Change::Forgotten => self.steps.forget(clause),
        });
    }

    /// A core must be written before the solver goes on, and forgets the clauses that show it.
    pub(super) fn note_core(&mut self, goals: &[Lit]) {
        let id = self.steps.clause(&Vec::from_iter(goals.iter().map(|&goal| !goal)));
        self.steps.delete(self.core.replace(id));
    }

    /// The last core is to become the next sum.
    pub(super) fn open_row(&mut self, weight: Cost) {
        self.rows.extend(self.core.take().map(|id| Row { id, weight, count: 1 }));
    }

    /// The last core has shown that `output` holds.
    pub(super) fn close_row(&mut self, output: Lit, weight: Cost) {
        self.closed.push((self.steps.clause(&[output]), weight));
    }

    pub(super) fn define(&mut self, output: Lit, inputs: &[Lit], count: usize) {
        let only_if = self.steps.at_least_unless(!output, inputs.iter().copied(), count);
        let whenever = self.steps.at_least_unless(output, inputs.iter().map(|&it| !it), inputs.len() + 1 - count);
        self.definitions.insert(output, Definition { only_if, whenever });
    }

    /// The clause by which the outputs of some halves give `output`. `idle` are the inputs of a half that adds nothing.
    pub(super) fn merge(&self, output: Lit, halves: &[Lit], idle: &[Lit]) {
        let terms = halves.iter().map(|half| self.definitions[half].only_if);
        let terms = Vec::from_iter([self.definitions[&output].whenever].into_iter().chain(terms).map(|id| (id, 1)));
        self.steps.sum(&terms, idle, Then::Saturate);
    }

    /// Once all its clauses are derived, they force an output more cheaply than its definition does.
    pub(super) fn finish(&self, output: Lit) {
        self.steps.delete([self.definitions[&output].whenever]);
    }

    /// Takes into a sum's row its output for `count`, unless that is there already.
    pub(super) fn extend_row(&mut self, sum: usize, output: Lit, count: usize) {
        if count > self.rows[sum].count {
            (self.rows[sum].id, self.rows[sum].count) = (self.extended(self.rows[sum].id, output, count), count);
        }
    }

    fn extended(&self, row: Id, output: Lit, count: usize) -> Id {
        let terms = [(row, count as Cost - 1), (self.definitions[&output].only_if, 1)];
        self.steps.sum(&terms, &[], Then::DivideBy(count))
    }

    /// Unit propagation lets at most one goal of `clique` hold, and `any` is the fresh goal that one does.
    pub(super) fn add_clique(&mut self, clique: &[Lit], any: Lit, weight: Cost) {
        let broken = Vec::from_iter(clique.iter().map(|&goal| !goal));
        let mut row = self.steps.clause(&broken[..2]);
        for known in 2..broken.len() {
            let pairs = broken[..known].iter().map(|&earlier| (self.steps.clause(&[earlier, broken[known]]), 1));
            let terms = Vec::from_iter([(row, known as Cost - 1)].into_iter().chain(pairs));
            row = self.steps.sum(&terms, &[], Then::DivideBy(known));
            self.steps.delete(terms.iter().map(|&(id, _)| id));
        }
        self.define(!any, &broken, broken.len());
        self.closed.push((self.extended(row, !any, broken.len()), weight));
    }

    /// Derives `clauses` from the bound on the weight of the false goals.
    pub(super) fn settle<'c>(&self, clauses: impl IntoIterator<Item = &'c [Lit]>) {
        let rows = self.rows.iter().map(|row| (row.id, row.weight)).chain(self.closed.iter().copied());
        let terms = self.ceiling.map(|ceiling| Vec::from_iter([(ceiling, 1)].into_iter().chain(rows)));
        let bound = terms.map(|terms| self.steps.sum(&terms, &[], Then::Keep));
        clauses.into_iter().for_each(|clause| _ = self.steps.clause(clause));
        self.steps.delete(bound);
    }
}
