//! Any formula as DIMACS.

use std::io::Write;

use krom_core::base::{Budget, Result};
use krom_core::formula::{Formula, Task};
use krom_formats::Lines;

/// Writes `formula` as plain clauses with its names, weights and projection, which have the same total. What is no clause
/// gets further variables, which the formula's own define. Returns the numbers of variables and of clauses.
///
/// ```
/// let (budget, mut text) = (Default::default(), Vec::new());
/// let model = krom::Reader::new("features\n Lamp\n".as_bytes(), "in").formula(&budget)?.problem;
/// krom::write_dimacs(&model, &mut text, &budget)?;
/// assert_eq!(text, b"c 1 Lamp\np cnf 1 1\n1 0\n");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_well_posed`]; and if `out` fails, or the budget runs out.
pub fn write_dimacs(formula: &Formula, mut out: impl Write, budget: &Budget) -> Result<(usize, usize)> {
    formula.check_well_posed()?;
    budget.enter("writing");
    let mut clausal = formula.with_parameters(budget)?.chained(budget)?.into_owned();
    if formula.terms.tables.is_some() && formula.variables > 0 {
        // Few counters read a multiplier, so one variable's weights carry it.
        (clausal.terms.weights, clausal.terms.multiplier) = (clausal.circuit_weights(None)?, None);
        clausal.terms.task = Task::Weighted;
    }
    let (mut lines, sizes) = (Lines::new(&mut out, "the formula", budget), (clausal.variables, clausal.clauses.len()));
    if clausal.task() != Task::Plain {
        lines.put(format_args!("c t {}\n", clausal.task()))?;
    }
    for (variable, name) in &clausal.names {
        lines.put(format_args!("c {variable} {}\n", name.replace(char::is_control, " ")))?;
    }
    lines.put(format_args!("p cnf {} {}\n", sizes.0, sizes.1))?;
    lines.terms(&clausal)?;
    clausal.clauses.iter().try_for_each(|clause| lines.clause("", clause.iter().copied()))?;
    Ok(sizes)
}
