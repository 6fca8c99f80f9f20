//! The job of compiling a formula into a circuit.

use crate::base::{Budget, Options, Result};
use crate::circuit::Circuit;
use crate::count;
use crate::formula::Formula;

/// A decision-DNNF with the same models as `formula`. It keeps the formula's variable names and weights.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2])?;
/// let budget = krom::Budget::default();
/// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
/// assert_eq!(circuit.total(&[], &budget)?.value.to_string(), "6");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::total), and if a projection hides some variable, since a circuit is over all of them.
pub fn compile(formula: &Formula, options: &Options, budget: &Budget) -> Result<Circuit> {
    formula.check_compilable()?;
    budget.enter("compiling");
    let Formula { variables, clauses, .. } = formula;
    budget.on_threads(|| Ok(count::compile(*variables, clauses, options.seed, budget)?))?.with_source(formula)
}
