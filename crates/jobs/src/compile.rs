//! The job of compiling a formula into a circuit.

use std::borrow::Cow;

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, Lit, Model, tidied};
use krom_core::sat::Cdcl;
use krom_count::{Frontier, Role};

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
/// With a projection, it has the assignments to the shown variables that extend to a model: see [`Circuit::is_shown`].
/// A network's circuit has further variables, which carry its tables' weights. A law of failure is kept to 50 digits.
///
/// # Errors
/// As [`total`](crate::count::total).
pub fn compile(formula: &Formula, options: &Options, budget: &Budget) -> Result<Circuit> {
    Ok(compile_with(formula, |_| Role::Shown, options, budget)?.0)
}

/// Also gives the variables that were left out, by the `role` of each shown one.
fn compile_with(
    formula: &Formula,
    role: impl Fn(usize) -> Role,
    options: &Options,
    budget: &Budget,
) -> Result<(Circuit, Vec<usize>)> {
    formula.check_well_posed()?;
    budget.enter("compiling");
    let formula = &*formula.with_parameters(budget)?;
    let (chained, shown) = (formula.chained(budget)?, formula.shown());
    let weights = formula.circuit_weights(shown.as_deref())?;
    let is_shown = |variable: usize| variable < formula.variables && shown.as_ref().is_none_or(|shown| shown[variable]);
    let roles = Vec::from_iter((0..chained.variables).map(|it| if is_shown(it) { role(it) } else { Role::Hidden }));
    let (mut circuit, left_out) = budget.on_threads(|| {
        if shown.is_none() && formula.has_rows() {
            // A circuit has no place for helpers.
            let (lowered, rows) = formula.with_whole_rows(false, budget)?;
            if lowered.variables == formula.variables
                && let Some(frontier) = Frontier::new((&lowered, &rows), chained.variables, options.kernel, budget)?
            {
                return Ok((frontier.to_circuit(budget)?, Vec::new()));
            }
        }
        Ok(krom_count::compile(&chained.clauses, &roles, formula.variables, options.kernel, options.seed, budget)?)
    })?;
    (circuit.names, circuit.weights, circuit.shown) = (formula.names.clone(), weights, shown);
    Ok((circuit, left_out))
}

/// Gives the variables that a circuit has left out their values.
pub struct Completion {
    /// `None` if none was left out.
    solver: Option<Cdcl>,
    /// The shown variables that the circuit has, and the others.
    given: Vec<usize>,
    left_out: Vec<usize>,
    budget: Budget,
}

/// A circuit whose models, once completed, are the formula's, each with its weight. It leaves out variables that the
/// others define, as a count does, and so can be far smaller than a whole one.
pub fn compile_for_models(formula: &Formula, options: &Options, budget: &Budget) -> Result<(Circuit, Completion)> {
    // The order of a list does not depend on weights, so a network's need no variables.
    let mut formula = Cow::Borrowed(formula);
    if formula.terms.tables.is_some() {
        formula.to_mut().terms.tables = None;
    }
    let (formula, weights) = (&*formula, &formula.terms.weights);
    let is_plain = |variable| weights.of(variable).is_none_or(|[a, b]| a == b);
    let role = |variable| if is_plain(variable) { Role::Dispensable } else { Role::Shown };
    let (circuit, mut left_out) = compile_with(formula, role, options, budget)?;
    left_out.sort_unstable();
    let is_given = |variable: &usize| circuit.is_shown(variable + 1) && left_out.binary_search(variable).is_err();
    let (given, mut solver) = ((0..formula.variables).filter(is_given).collect(), None);
    if !left_out.is_empty() {
        let Formula { variables, clauses, .. } = &*formula.chained(budget)?;
        solver = Cdcl::new(*variables, &tidied(clauses, budget)?);
        solver.iter_mut().for_each(|solver| solver.focus(0..*variables));
    }
    Ok((circuit, Completion { solver, given, left_out, budget: budget.clone() }))
}

impl Completion {
    pub fn complete(&mut self, mut model: Model) -> Result<Model> {
        let Some(solver) = &mut self.solver else { return Ok(model) };
        let given = Vec::from_iter(self.given.iter().map(|&variable| Lit::new(variable, model.values[variable])));
        if solver.solve(&given, usize::MAX, &mut self.budget.meter())? != Some(true) {
            return Err(Error::Internal("a circuit's model could not be completed".into()));
        }
        self.left_out.iter().for_each(|&variable| model.values[variable] = solver.holds(Lit::new(variable, true)));
        solver.retreat(0);
        Ok(model)
    }
}

#[cfg(test)]
mod tests {
    use krom_core::circuit::CircuitFormat;
    use krom_core::testing::{seeded, weighted};
    use krom_count::testing::case;
    use krom_formats::Reader;
    use proptest::prelude::*;

    use super::*;
    use crate::check::Checked;

    /// The values of the shown variables in each of `models`, in order.
    fn projections(formula: &Formula, models: impl Iterator<Item = Vec<bool>>) -> Vec<Vec<bool>> {
        let shown = formula.shown().unwrap_or(vec![true; formula.variables]);
        let mut all =
            Vec::from_iter(models.map(|values| values.iter().zip(&shown).map(|(a, b)| a & b).collect::<Vec<_>>()));
        all.sort_unstable();
        all
    }

    fn expected(formula: &Formula) -> Vec<Vec<bool>> {
        let mut all = projections(
            formula,
            krom_core::formula::assignments(formula.variables).filter(|it| formula.is_satisfied_by(it)),
        );
        all.dedup();
        all
    }

    /// Has gates, leaves and equal variables.
    fn formula() -> impl Strategy<Value = Formula> {
        case(3..=11).prop_map(|case| {
            let mut formula = Formula { variables: case.variables, clauses: case.clauses, ..Formula::default() };
            formula.set_projection(&Vec::from_iter((1..=case.variables).filter(|it| case.shown[it - 1]))).unwrap();
            formula
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_projected_circuit_is_written_read_and_confirmed(formula in formula(), kernel in 0..3usize, is_c2d: bool) {
            let (options, budget) = (Options::default().with_kernel(["", "enumeration", "blocked"][kernel]), Budget::default());
            let (format, mut text) = (if is_c2d { CircuitFormat::C2d } else { CircuitFormat::D4 }, Vec::new());
            compile(&formula, &options, &budget).unwrap().write(format, &mut text, &budget).unwrap();
            let reader = || Reader::new(&text[..], "circuit");
            let circuit = reader().circuit(None, &budget).unwrap().problem;
            let models = circuit.models(&[], &budget).unwrap().map(|model| model.unwrap().values);
            prop_assert_eq!(projections(&formula, models), expected(&formula));

            let check = |formula: Formula| crate::check::check_assuming(formula, &[], Some(reader()), None, &budget).unwrap().problem;
            let is_confirmed = matches!(check(formula.clone()), Checked::Circuit { .. });
            prop_assert!(is_confirmed);
            let mut other = formula.clone();
            other.add_clause(&[1]).unwrap();
            prop_assert_eq!(check(other.clone()).is_verified(), expected(&other) == expected(&formula));
            other.clauses = Default::default();
            prop_assert_eq!(check(other.clone()).is_verified(), expected(&other) == expected(&formula));
        }

        #[test]
        fn completed_models_are_the_formulas(mut formula in formula(), heavy in 1..4usize) {
            formula.set_weights(heavy, 3.into(), 2.into()).unwrap();
            let (options, budget) = (Options::default(), Budget::default());
            let (circuit, mut completion) = compile_for_models(&formula, &options, &budget).unwrap();
            let models = circuit.models(&[], &budget).unwrap().map(|model| completion.complete(model.unwrap()).unwrap().values);
            prop_assert_eq!(projections(&formula, models), expected(&formula));
            prop_assert_eq!(circuit.total(&[], &budget).unwrap().value, weighted::sum(&weighted::models(&formula, &[])));
        }
    }
}
