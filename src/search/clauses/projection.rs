//! Counts the last frame's component by questions to the learner, if few of its variables are shown, or none.

use super::ClauseSearch;
use crate::error::Limit;
use crate::formula::Lit;
use crate::search::algebra::Algebra;
use crate::search::components::Component;
use crate::search::shadow::Shadow;
use crate::search::words::meets;

pub(super) struct Projection {
    pub(super) shadow: Shadow,
    /// The learner's level without assumptions. Each later level is that of one of the `assumptions`.
    base: usize,
    /// The row that was last asked about, from its highest bit down.
    assumptions: Vec<Lit>,
}

impl<A: Algebra> ClauseSearch<'_, A> {
    /// Whether `component` has hidden variables, and few enough shown ones, all without weights.
    #[inline(always)]
    pub(super) fn suits_projection(&self, component: Component) -> bool {
        let mut shown = 0;
        let is_small = self.splitter.variables(component).iter().all(|word| {
            let word = word.within(&self.shown);
            shown += word.bits.count_ones();
            shown <= self.shortcuts.shadow_variables && word.within(&self.special).bits == 0
        });
        is_small && shown < component.size
    }

    /// Opens a frame for `component`. Returns false on a conflict, which is what a want of any model must end in.
    pub(super) fn start_projection(&mut self, component: Component, hash: u32) -> Result<bool, Limit> {
        self.push(component, hash, self.learner.trail().len(), None);
        if self.seek_model(usize::MAX)? != Some(true) {
            return Ok(false);
        }
        if !meets(self.splitter.variables(component), &self.shown) {
            let one = self.algebra.finish(A::Product::default());
            self.leave(one);
            return Ok(true);
        }
        let (variables, clauses) = self.splitter.formula(component);
        let is_shown = |variable: usize| !self.algebra.is_hidden(self.names[variable] as usize);
        let shadow = Shadow::new(&variables, &clauses, is_shown);
        self.learner.focus_by_activity(variables.into_iter().filter(|&variable| !is_shown(variable)));
        self.projection = Some(Projection { shadow, base: self.learner.level(), assumptions: Vec::new() });
        Ok(true)
    }

    /// Asks about one row, or closes the frame after the last. Returns false on a conflict that needs no assumption.
    pub(super) fn project(&mut self) -> Result<bool, Limit> {
        let Self { projection: Some(Projection { shadow, base, assumptions }), learner, .. } = self else {
            return Ok(true);
        };
        if !shadow.advance() {
            learner.retreat(*base);
            let value = self.algebra.plain_count(shadow.models).expect("the shown variables are plain");
            self.projection = None;
            self.leave(value);
            return Ok(true);
        }
        let row = shadow.shown.iter().enumerate().rev().map(|(bit, &it)| Lit::new(it, shadow.row >> bit & 1 == 1));
        learner.retreat(*base + row.clone().zip(&*assumptions).take_while(|(new, old)| new == *old).count());
        assumptions.clear();
        assumptions.extend(row);
        if learner.solve_above(*base, assumptions, |_| false, &mut self.meter)? == Some(true) {
            shadow.confirm(|literal| learner.holds(literal));
        } else if learner.is_refuted {
            self.projection = None;
            return Ok(false);
        } else {
            let bits = learner.core(*base, assumptions).into_iter().map(|place| 1 << (assumptions.len() - 1 - place));
            shadow.refute(bits.fold(0, |core, bit| core | bit));
        }
        self.splitter.work += 20 + std::mem::take(&mut shadow.work);
        Ok(true)
    }
}
