//! A count as a CNF file and a CPOG proof.

use std::io::Write;

use crate::base::{Budget, Error, Options, Result};
use crate::formats::Lines;
use crate::formula::Formula;

/// Plain clauses with the same count, or a refusal.
pub(super) fn plain(formula: &Formula, budget: &Budget) -> Result<Formula> {
    Ok(formula.clausal(budget)?.into_owned())
}

pub(super) fn write_formula(formula: &Formula, lines: &mut Lines) -> Result<()> {
    lines.put(format_args!("p cnf {} {}\n", formula.variables, formula.clauses.len()))?;
    formula.clauses.iter().try_for_each(|clause| lines.clause("", clause.iter().copied()))
}

pub(super) fn prove(_: &Formula, _: &mut dyn Write, _: &Options, _: &Budget) -> Result<()> {
    Err(Error::Argument("counts have no proofs yet".into()))
}
