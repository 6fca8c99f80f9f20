//! Lets the caller take part in a search: to read why literals hold, and to give reasons of its own.
//!
//! Such a reason, a *note*, is stored like a clause but never watched, and goes at the next reduction of the database.

use super::{Cdcl, NOTE, Reason};
use crate::formula::Lit;

impl Cdcl {
    /// The level on which an assigned variable got its value.
    #[inline]
    pub fn level_of(&self, variable: usize) -> usize {
        self.causes[variable].level as usize
    }

    /// The clause that gave `variable` its value, perhaps without its own literal; `None` for a decision.
    #[inline]
    pub fn reason(&self, variable: usize) -> Option<impl Iterator<Item = Lit>> {
        let reason = self.causes[variable].reason;
        (reason != Reason::NONE).then(|| self.literals(reason))
    }

    /// The literals of the clause that the last propagation broke.
    pub fn broken(&self) -> impl Iterator<Item = Lit> {
        self.literals(self.conflict.0).chain([self.conflict.1])
    }

    #[inline]
    fn literals(&self, reason: Reason) -> impl Iterator<Item = Lit> {
        (0..self.length(reason)).map(move |position| self.literal(reason, position))
    }

    /// Makes a conflict of the `falsified` literals, which must not all be false, on the level of the latest.
    pub fn refute(&mut self, falsified: &[Lit]) {
        self.retreat(falsified.iter().map(|literal| self.level_of(literal.variable())).max().unwrap_or(0));
        self.conflict = (self.append(falsified, NOTE), self.falsehood);
    }

    /// Makes a conflict of all decisions, which the caller knows to have no model.
    pub fn refute_decisions(&mut self) {
        self.refute(&self.negated_decisions());
    }

    /// Makes true the unassigned `literals`, which the caller knows to follow from the decisions. False on a conflict.
    pub fn imply_by_decisions(&mut self, literals: &[Lit]) -> bool {
        // There may be no conflict for long, and only reducing the database frees a note.
        self.reduce_if_due(1);
        self.imply(literals, &self.negated_decisions())
    }

    fn negated_decisions(&self) -> Vec<Lit> {
        self.levels.iter().map(|&start| !self.trail[start as usize]).collect()
    }

    /// Makes true the unassigned `literals`, which hold unless one of the `falsified` does. False on a conflict.
    pub fn imply(&mut self, literals: &[Lit], falsified: &[Lit]) -> bool {
        let note = self.append(falsified, NOTE);
        literals.iter().for_each(|&literal| self.assign(literal, note));
        self.propagate()
    }
}
