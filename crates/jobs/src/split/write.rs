//! Parts as files that any solver reads.

use std::io::Write;

use krom_core::base::{Budget, Result};
use krom_core::formula::{Lit, Terms, WeightedFormula};
use krom_formats::Lines;

use super::{PartLabel, Split};

/// WCNF has no weights on literals, no projection and no header. A tautology keeps the number of variables.
pub(super) fn as_wcnf_holds_it(mut formula: WeightedFormula) -> WeightedFormula {
    formula.hard.terms = Terms::default();
    if let Some(last) = formula.variable_count().checked_sub(1)
        && !formula.hard.clauses.items().iter().chain(formula.soft.items()).any(|literal| literal.variable() == last)
    {
        formula.hard.clauses.push(Lit::both(last));
    }
    formula
}

pub(super) fn write(
    split: &Split,
    label: Option<PartLabel>,
    cube: &[Lit],
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<()> {
    let (mut lines, WeightedFormula { hard, soft, notes, .. }) = (Lines::new(out, "the part", budget), &split.formula);
    budget.check()?;
    if let Some(PartLabel { job, number, .. }) = label {
        lines.put(format_args!("c krom-part {job} {number}\n"))?;
    }
    if let Some(task) = split.task() {
        lines.put(format_args!("c t {task}\np cnf {} {}\n", hard.variables, hard.clauses.len() + cube.len()))?;
        lines.terms(hard)?;
    }
    for clause in hard.clauses.iter().chain(cube.chunks(1)) {
        lines.clause(if split.is_optimisation { "h " } else { "" }, clause.iter().copied())?;
    }
    (soft.iter().zip(notes))
        .try_for_each(|(clause, note)| lines.clause(format_args!("{} ", note.weight), clause.iter().copied()))
}
