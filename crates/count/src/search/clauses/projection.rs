//! Counts the last frame's component by questions to the CDCL core, if few of its variables are shown, or none.

use krom_core::base::Limit;
use krom_core::formula::Lit;

use super::ClauseSearch;
use super::components::Component;
use super::enumeration::Enumeration;
use super::truth_table::table_value;
use super::words::meets;
use crate::search::algebra::Algebra;

pub(super) struct Projection {
    pub(super) enumeration: Enumeration,
    /// The CDCL core's level without assumptions. Each later level is that of one of the `assumptions`.
    base: usize,
    /// The row that was last asked about, from its highest bit down.
    assumptions: Vec<Lit>,
}

impl<A: Algebra> ClauseSearch<'_, A> {
    /// Whether `component` has hidden variables, and few enough shown ones, all of which a table can take.
    #[inline(always)]
    pub(super) fn suits_projection(&self, component: Component) -> bool {
        let mut shown = 0;
        let is_small = self.splitter.variables(component).iter().all(|word| {
            let word = word.within(&self.shown);
            shown += word.bits.count_ones();
            shown <= self.shortcuts.enumerated_variables
                && (A::RECORDS_TABLES || word.within(&self.untabulated).bits == 0)
        });
        is_small && shown < component.size && (shown == 0 || self.cdcl.level() >= self.shortcuts.enumerated_level)
    }

    /// Opens a frame for `component`. Returns false on a conflict, which is what a want of any model must end in.
    pub(super) fn start_projection(&mut self, component: Component, hash: u32) -> Result<bool, Limit> {
        self.push(component, hash, self.cdcl.trail().len(), None);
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
        let enumeration = Enumeration::new(&variables, &clauses, is_shown);
        self.cdcl.focus_by_activity(variables.into_iter().filter(|&variable| !is_shown(variable)));
        self.projection = Some(Projection { enumeration, base: self.cdcl.level(), assumptions: Vec::new() });
        Ok(true)
    }

    /// Asks about one row, or closes the frame after the last. Returns false on a conflict that needs no assumption.
    pub(super) fn project(&mut self) -> Result<bool, Limit> {
        let Self { projection: Some(Projection { enumeration, base, assumptions }), cdcl, .. } = self else {
            return Ok(true);
        };
        if !enumeration.advance() {
            cdcl.retreat(*base);
            let (shown, models) = (&enumeration.shown, enumeration.models());
            let value = table_value(&mut self.algebra, &mut self.weigher, &self.names, shown, models);
            self.splitter.work += std::mem::take(&mut self.weigher.work);
            let value = value.expect("the algebra takes a table of these variables");
            self.projection = None;
            self.leave(value);
            return Ok(true);
        }
        let row =
            enumeration.shown.iter().enumerate().rev().map(|(bit, &it)| Lit::new(it, enumeration.row >> bit & 1 == 1));
        cdcl.retreat(*base + row.clone().zip(&*assumptions).take_while(|(new, old)| new == *old).count());
        assumptions.clear();
        assumptions.extend(row);
        if cdcl.solve_above(*base, assumptions, |_| false, &mut self.meter)? == Some(true) {
            enumeration.confirm(|literal| cdcl.holds(literal));
        } else if cdcl.is_refuted {
            self.projection = None;
            return Ok(false);
        } else {
            let bits = cdcl.core(*base, assumptions).into_iter().map(|place| 1 << (assumptions.len() - 1 - place));
            enumeration.refute(bits.fold(0, |core, bit| core | bit));
        }
        self.splitter.work += 20 + std::mem::take(&mut enumeration.work);
        Ok(true)
    }
}
