//! Why a formula has no model, in steps that a person can follow.

use krom_core::base::{Budget, Result};
use krom_core::formula::{Formula, Lit, assumed};
use krom_core::sat::chains;
use krom_core::sat::chains::Inference;

/// A contradiction, as [`explain`] finds it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Either two chains, from a literal to its negation and back; or one, from a unit through its consequences to a
    /// unit that denies the last of them; or an empty clause alone. A unit is a clause of one literal, or an assumption.
    pub chains: Vec<Vec<Step>>,
}

/// One use of a clause or an assumption in an [`Explanation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The literal that implies the conclusion; none for a unit or an empty clause.
    pub premise: Option<i32>,
    /// The literal that follows; none for an empty clause.
    pub conclusion: Option<i32>,
    /// The clause's number, from 1; none for an assumption.
    pub clause: Option<usize>,
    /// The line on which the clause starts, if it was read [with lines](krom_formats::Reader::with_lines).
    pub line: Option<u64>,
}

/// Derives a contradiction from `assumptions` and the clauses that have at most two distinct literals, in linear time.
/// `None` means that these have a model, as a 2-CNF then has; a formula with wider clauses may still have none.
///
/// Each chain is a shortest one between its ends.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[-1, 2])?;
/// let explanation = krom::explain(&formula, &[1, -2], &Default::default())?.unwrap();
/// let steps: Vec<_> = explanation.chains[0].iter().map(|step| (step.conclusion, step.clause)).collect();
/// assert_eq!(steps, [(Some(1), None), (Some(2), Some(1)), (Some(-2), None)]);
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`solve_assuming`](crate::evidence::solve_assuming).
pub fn explain(formula: &Formula, assumptions: &[i32], budget: &Budget) -> Result<Option<Explanation>> {
    budget.enter("explaining");
    let chains = chains::find(&formula.clauses, &assumed(assumptions, formula.variables)?, budget)?;
    let step = |&Inference { source, premise, conclusion }: &Inference| Step {
        premise: premise.map(Lit::to_dimacs),
        conclusion: conclusion.map(Lit::to_dimacs),
        clause: Some(source as usize + 1).filter(|&number| number <= formula.clauses.len()),
        line: formula.lines.get(source as usize).copied(),
    };
    Ok(chains
        .map(|chains| Explanation { chains: chains.iter().map(|chain| chain.iter().map(step).collect()).collect() }))
}
