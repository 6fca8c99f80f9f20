//! Abdelwahab, "#2SAT is in P": a decision diagram whose nodes are clause sets, shared after renaming.
//!
//! The paper of 2016 has the same procedures for 3-CNF. What it adds is in [`super::abdelwahab_2016`].

pub(crate) mod clause_set;
mod counting;
mod diagram;
mod drawing;
mod fbdd;
mod fgpra;
mod gspra;
pub(crate) mod inspection;
mod printed_align;
mod renaming;
mod resolver;
pub(crate) mod rules;
mod store;
#[cfg(test)]
mod tests;
mod unfold;

use dashu_int::UBig;
use krom_core::base::Result;
use krom_core::formula::Formula;

use crate::abdelwahab_2016::engine::{Conversion, patterns, solver};
use crate::{Decision, Run};
pub(crate) use counting::count_solutions;
pub(crate) use diagram::{Diagram, FALSE, TRUE};
pub(crate) use fbdd::{Branch, Child, Fbdd};
pub(crate) use renaming::Renamer;
pub(crate) use resolver::{Method, resolve};
pub(crate) use rules::READINGS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Procedure {
    /// Definition 15: whole clause sets, from the top down.
    Fgpra,
    /// Definition 14: one clause at a time.
    Gspra,
}

pub(crate) fn solve(formula: &Formula, procedure: Procedure, run: &mut Run) -> Result<Decision> {
    if run.reads(rules::PATTERNS) {
        let model = patterns::resolve(formula, procedure, run)?.model(formula.variables, run.budget)?;
        return Ok(model.map_or(Decision::Unsatisfiable, Decision::Model));
    }
    let diagram = drawn(formula, procedure, Conversion::Equisatisfiable, run)?;
    Ok(match solver(&diagram, run)? {
        Some(branch) => Decision::Model(diagram.model(&branch, run.budget)?),
        None => Decision::Unsatisfiable,
    })
}

pub(crate) fn count(formula: &Formula, procedure: Procedure, run: &mut Run) -> Result<UBig> {
    if run.reads(rules::PATTERNS) {
        return Ok(patterns::resolve(formula, procedure, run)?.count(formula.variables, run.budget)?);
    }
    count_solutions(&drawn(formula, procedure, Conversion::Parsimonious, run)?, run)
}

/// A reduced FBDD over the formula's own variables.
///
/// The variables that a conversion to 3-CNF adds cannot be taken out of an FBDD again, so wide clauses stay whole.
pub(crate) fn fbdd(formula: &Formula, procedure: Procedure, run: &mut Run) -> Result<Fbdd> {
    if run.reads(rules::PATTERNS) {
        return patterns::resolve(formula, procedure, run);
    }
    Fbdd::of(&resolve(formula, Method::of(procedure), run)?, run)
}

/// The diagram, with its picture noted if one is wanted.
fn drawn(formula: &Formula, procedure: Procedure, conversion: Conversion, run: &mut Run) -> Result<Diagram> {
    let conversion = Some(conversion).filter(|_| !run.reads(rules::WIDE_CLAUSES) && !run.reads(rules::K_SAT));
    let diagram = resolve(formula, Method { conversion, ..Method::of(procedure) }, run)?;
    if run.wants_picture && run.reads(rules::CLAUSE_SETS) {
        run.notes.picture = Some(drawing::clause_sets(&diagram, run.budget)?);
    } else if run.wants_picture {
        let aside = &mut Run::new(run.readings, run.budget);
        let fbdd = if diagram.is_converted() { fbdd(formula, procedure, aside)? } else { Fbdd::of(&diagram, aside)? };
        run.record(unfold::STATISTIC, fbdd.nodes.len() as u64);
        run.notes.picture = Some(fbdd.picture(formula, run.budget)?);
    }
    Ok(diagram)
}
