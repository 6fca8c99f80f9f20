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
    compile_shown(formula, options, budget)
}

/// A circuit of the assignments to the shown variables that extend to a model. In it every hidden variable is false.
pub(crate) fn compile_shown(formula: &Formula, options: &Options, budget: &Budget) -> Result<Circuit> {
    formula.check_well_posed()?;
    budget.enter("compiling");
    let (chained, weights) = (formula.chained(budget)?, formula.circuit_weights()?);
    let mut is_hidden: Vec<bool> = formula.shown().into_iter().flatten().map(|is_shown| !is_shown).collect();
    is_hidden.resize(formula.variables, false);
    is_hidden.resize(chained.variables, true);
    let compile = || Ok(count::compile(&chained.clauses, &is_hidden, formula.variables, options.seed, budget)?);
    let mut circuit = budget.on_threads(compile)?;
    (circuit.names, circuit.weights) = (formula.names.clone(), weights);
    Ok(circuit)
}
