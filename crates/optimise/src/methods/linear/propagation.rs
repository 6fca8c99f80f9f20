//! Unit propagation on clauses, and counter-based propagation on rows: a row keeps count of its slack, and forces each
//! literal whose coefficient is greater than that.

use std::rc::Rc;

use krom_core::base::Lists;
use krom_core::formula::{Clauses, Lit, Row};
use krom_core::sat::Propagator;

pub(crate) struct Propagation {
    clauses: Propagator,
    rows: Rc<[Row]>,
    /// By literal, the rows that lose so much when it is false.
    losses: Lists<(u32, i128)>,
    /// By row, by how much the literals that are not false exceed its degree.
    slacks: Vec<i128>,
    /// How much of the trail the slacks account for.
    counted: usize,
}

impl Propagation {
    /// `None` on a contradiction.
    pub(crate) fn new(variables: usize, clauses: &Clauses, rows: Rc<[Row]>) -> Option<Self> {
        let losses = Row::occurrences(variables, &rows);
        let slacks = rows.iter().map(|row| row.slack(|_| true)).collect();
        let mut all = Self { clauses: Propagator::new(variables, clauses)?, rows, losses, slacks, counted: 0 };
        ((0..all.rows.len()).all(|row| all.enforce(row)) && all.catch_up()).then_some(all)
    }

    pub(super) fn holds(&self, literal: Lit) -> bool {
        self.clauses.holds(literal)
    }

    pub(super) fn is_assigned(&self, variable: usize) -> bool {
        self.clauses.is_assigned(variable)
    }

    pub(super) fn trail(&self) -> &[Lit] {
        self.clauses.trail()
    }

    /// The steps since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.clauses.work)
    }

    pub(super) fn undo(&mut self, length: usize) {
        for literal in self.clauses.trail().iter().take(self.counted).skip(length) {
            self.losses[(!*literal).index()].iter().for_each(|&(row, loss)| self.slacks[row as usize] += loss);
        }
        self.counted = self.counted.min(length);
        self.clauses.undo(length);
    }

    /// Returns false on a contradiction, which the caller must undo.
    pub(super) fn assume(&mut self, literal: Lit) -> bool {
        self.clauses.assume(literal) && self.catch_up()
    }

    fn catch_up(&mut self) -> bool {
        while let Some(literal) = self.trail().get(self.counted).map(|&literal| (!literal).index()) {
            self.counted += 1;
            self.losses[literal].iter().for_each(|&(row, loss)| self.slacks[row as usize] -= loss);
            let mut places = self.losses.start(literal)..self.losses.start(literal + 1);
            self.clauses.work += 2 * places.len();
            if !places.all(|place| self.enforce(self.losses.items()[place].0 as usize)) {
                return false;
            }
        }
        true
    }

    /// A false literal that has not been counted yet is found out when it is.
    fn enforce(&mut self, row: usize) -> bool {
        let (slack, clauses) = (self.slacks[row], &mut self.clauses);
        slack >= 0
            && self.rows[row].terms.iter().take_while(|term| term.1 > slack).all(|&(literal, _)| {
                clauses.work += 1;
                clauses.is_assigned(literal.variable()) || clauses.assume(literal)
            })
    }
}
