//! Looks ahead in a component before branching: sets the literals that are forced, and finds a better pivot.

use krom_core::formula::Lit;

use super::ClauseSearch;
use super::components::Component;
use super::words::members;
use crate::search::algebra::Algebra;

impl<A: Algebra> ClauseSearch<'_, A> {
    /// Opens a frame without a pivot if `component` has forced literals or no model, and says whether that frame is free
    /// of conflict.
    pub(super) fn probe(&mut self, component: Component, hash: u32) -> Option<bool> {
        let (splitter, lookahead) = (&mut self.splitter, self.lookahead.as_mut()?);
        splitter.load(component);
        lookahead.load(members(splitter.variables(component)));
        for clause in splitter.clauses(component) {
            lookahead.add(clause);
        }
        for variable in members(splitter.variables(component)) {
            for side in 4 * variable..4 * variable + 4 {
                for other in splitter.open_among(&splitter.implied[side]).filter(|&other| other > variable) {
                    lookahead.add(&[!Lit::from_index(side / 2), Lit::new(other, side % 2 == 1)]);
                }
            }
        }
        splitter.unload(component);
        let has_hope = lookahead.probe();
        splitter.work += std::mem::take(&mut lookahead.work) + component.size as usize;
        if has_hope && lookahead.forced.is_empty() {
            return None;
        }
        let trail = self.cdcl.trail().len();
        let is_consistent = has_hope && self.cdcl.imply_by_decisions(&lookahead.forced);
        if !has_hope {
            self.cdcl.refute_decisions();
        }
        self.push(component, hash, trail, None);
        Some(is_consistent)
    }
}
