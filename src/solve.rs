//! The job of deciding satisfiability.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::formula::{Clauses, Formula, Model, tidy};
use crate::options::Options;
use crate::sat::{Cdcl, two_sat};

/// A model of `formula`, or `None` if it has none. The model has been evaluated on the formula.
///
/// A formula whose clauses have at most two distinct literals takes linear time.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[-1])?;
/// let model = krom::solve(&formula, &Default::default(), &Default::default())?;
/// assert_eq!(model.unwrap().values(), [false, true]);
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`] if the budget runs out.
pub fn solve(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Model>> {
    budget.enter("solving");
    let Formula { variables, clauses, .. } = formula;
    let values = if clauses.iter().all(|clause| clause.len() <= 2) {
        two_sat::solve(*variables, clauses, budget)?
    } else if let Some(binary) = as_binary(clauses) {
        two_sat::solve(*variables, &binary, budget)?
    } else {
        let mut solver = Cdcl::new(*variables, clauses, options.seed, budget)?;
        solver.solve(&[])?.then(|| solver.model(*variables))
    };
    match values {
        Some(values) if !formula.is_satisfied_by(&values) => Err(Error::Internal("a model broke a clause".into())),
        values => Ok(values.map(|values| Model { values })),
    }
}

/// The clauses without tautologies and repeated literals, if that leaves none wider than two.
fn as_binary(clauses: &Clauses) -> Option<Clauses> {
    let (mut binary, mut scratch) = (Clauses::default(), Vec::new());
    for clause in clauses.iter() {
        clause.clone_into(&mut scratch);
        if tidy(&mut scratch) {
            binary.push(scratch.get(2).is_none().then(|| scratch.iter().copied())?);
        }
    }
    Some(binary)
}
