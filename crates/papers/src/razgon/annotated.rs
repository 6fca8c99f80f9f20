//! The job of making room for one more literal in a satisfiable 2-CNF formula.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit, satisfies};
use rustc_hash::FxHashSet;

use super::engine::{Input, Instance};

/// Finds at most `k` clauses whose removal lets `literal` hold together with all of `literals`.
///
/// This is the annotated problem (2-ASLASAT) of Razgon and O'Sullivan, "Almost 2-SAT is Fixed-Parameter Tractable",
/// solved by their FindCS, whose search tree has at most 5^k leaves. The answer is `None` if there is no such set.
/// Otherwise it lists positions in [`Formula::clauses`], from 0 and in order; it need not be a smallest set.
/// The literals may be on variables that the formula does not have.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// for clause in [[-1, 2], [-1, 3], [-2, 3]] {
///     formula.add_clause(&clause)?;
/// }
/// // With 1 true, 3 can be false only if both chains from 1 to 3 are cut.
/// let budget = krom::Budget::default();
/// assert_eq!(krom::annotated_culprits(&formula, &[1], -3, 1, &budget)?, None);
/// assert_eq!(krom::annotated_culprits(&formula, &[1], -3, 2, &budget)?, Some(vec![1, 2]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Argument`] if a clause has more than two literals, a literal is zero or past the variable limit,
/// `literals` contradict each other or mention the variable of `literal`, or no model of the formula holds `literals`.
/// [`Error::Stopped`] if the budget runs out.
pub fn annotated_culprits(
    formula: &Formula,
    literals: &[i32],
    literal: i32,
    k: usize,
    budget: &Budget,
) -> Result<Option<Vec<usize>>> {
    formula.check_clausal("a paper's engine")?;
    let _lease = Input::lease(formula.clause_count() + literals.len(), budget)?;
    check_literals(literals, literal, budget)?;
    let mut input = Input::of(formula, budget)?;
    let literals = literals.iter().map(|&each| input.adopt(Lit::from_dimacs(each))).collect();
    let literal = input.adopt(Lit::from_dimacs(literal));
    let instance = Instance::new(input.variables(), std::mem::take(&mut input.clauses), literals, literal, budget)?
        .filter(|_| input.empty_weight == 0)
        .ok_or_else(|| Error::Argument("the formula has no model in which the set of literals holds".into()))?;
    let Some(solution) = instance.find_cs(k as u128, budget, &mut |_| {})? else { return Ok(None) };
    let values = input.restore(&solution.values, formula.variables);
    let culprits: Vec<_> =
        (0..formula.clause_count()).filter(|&at| !satisfies(&values, &formula.clauses[at])).collect();
    if culprits.len() > k {
        return Err(Error::Internal("a culprit set was larger than asked for".into()));
    }
    Ok(Some(culprits))
}

fn check_literals(literals: &[i32], literal: i32, budget: &Budget) -> Result<()> {
    // A literal is in range if a clause may hold it.
    Formula::default().add_clause(&[literals, &[literal]].concat())?;
    let (mut seen, mut meter) = (FxHashSet::default(), budget.meter());
    for &each in literals {
        meter.tick(1)?;
        let variable = each.abs();
        if variable == literal.abs() {
            return Err(Error::Argument(format!("variable {variable} is in both the set and the single literal")));
        }
        if seen.contains(&-each) {
            return Err(Error::Argument(format!("the set of literals holds both {variable} and -{variable}")));
        }
        seen.insert(each);
    }
    Ok(())
}
