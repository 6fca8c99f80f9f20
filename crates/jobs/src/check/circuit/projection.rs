//! Whether a circuit has just the assignments to the shown variables that extend to a model.
//!
//! No short argument shows that in general, so each is put to CaDiCaL, and then that no other is left.

use krom_core::base::{Budget, Rational};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, Lit};
use krom_core::sat::Cadical;

use super::super::{Outcome, reject, shown};

/// The most assignments that are checked.
const MAX_MODELS: u32 = 100_000;

/// The `circuit` has `count` models, and `is_shown` is the formula's projection.
pub(super) fn check(
    formula: &Formula,
    is_shown: &[bool],
    circuit: &Circuit,
    count: &Rational,
    budget: &Budget,
) -> Outcome<()> {
    if count.0 > MAX_MODELS.into() {
        let limit = format!("krom cannot confirm a projected circuit of more than {MAX_MODELS} models");
        return reject(format!("{limit}; this one is decomposable and deterministic, and may well be right"));
    }
    let clausal = formula.clausal(budget)?;
    let mut solver = Cadical::incremental(clausal.variables, &clausal.clauses, 0, budget)?;
    let literals = |values: &[bool]| -> Vec<Lit> {
        (0..is_shown.len()).filter(|&variable| is_shown[variable]).map(|it| Lit::new(it, values[it])).collect()
    };
    // Forbidding each also finds two models that differ only in hidden variables.
    for model in circuit.models(&[], budget)? {
        let assignment = literals(model?.values());
        if !solver.solve(&assignment)? {
            let fault = "twice, or though no model of the formula does";
            return reject(format!("the circuit has the assignment {} {fault}", shown(&assignment)));
        }
        solver.add(&Vec::from_iter(assignment.into_iter().map(|literal| !literal)));
    }
    if solver.solve(&[])? {
        return reject(format!("the circuit lacks the assignment {}", shown(&literals(&solver.model(is_shown.len())))));
    }
    Ok(())
}
