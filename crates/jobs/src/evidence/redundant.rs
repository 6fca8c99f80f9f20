//! The constraints that the others imply.
//!
//! Each is tried in turn against those that are left, so all that are found can go together. A model that breaks one alone
//! shows that it is needed, and model rotation often shows the same of many others.

use krom_core::base::{Budget, Options, Result};
use krom_core::formula::Formula;
use krom_core::sat::rotation::{Fate, Groups};

use super::reasons::{Reason, Statements};
use crate::solve::solve;

/// So many statements share a solver, in which the others need no switches. A call takes time for each switch.
const BLOCK: usize = if cfg!(test) { 3 } else { 512 };

/// Constraints that can all go together without changing the models, in order; `None` if there is no model. No other can
/// go with them. Of two that say the same, it is the later one.
///
/// In a feature model only cross-tree constraints are tried, and in another formula every clause and constraint.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 3 3\n-1 2 0\n-1 3 0\n-2 3 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// assert_eq!(krom::redundant(&formula, &options, &budget)?.unwrap()[0].text, "not 1 or 3");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// If the formula is a network, or the budget runs out.
pub fn redundant(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<Reason>>> {
    if solve(formula, options, budget)?.is_none() {
        return Ok(None);
    }
    budget.enter("finding redundancy");
    let statements = Statements::new(formula, budget)?;
    let tried = formula.features.as_ref().map_or(0..statements.len(), |it| it.first_constraint..it.statements.len());
    let owners = (0..statements.len()).flat_map(|statement| statements.clauses(statement).map(move |_| statement));
    let mut groups = Groups::new(statements.variables, statements.clauses.clone(), owners.collect(), statements.len());
    groups.fates.fill(Fate::Needed);
    groups.fates[tried.clone()].fill(Fate::Open);
    for start in tried.clone().step_by(BLOCK).rev() {
        let block = start..tried.end.min(start + BLOCK);
        let mut oracle =
            statements.switched(block.clone(), |it| groups.fates[it] != Fate::Dropped, options.seed, budget)?;
        let switch = |statement: usize| statements.switch(statement - start);
        for statement in block.rev() {
            let own = statements.part(&[statement]);
            // Values may break the clauses of another constraint by its helpers alone, so rotation shows nothing of it.
            let mut is_needed = own.constraints.list.is_empty() && groups.fates[statement] == Fate::Needed;
            for constraint in &own.constraints.list {
                if is_needed {
                    break;
                }
                let others = (0..statements.len()).filter(|&it| it != statement && groups.fates[it] != Fate::Dropped);
                let mut rest = statements.part(&Vec::from_iter(others));
                rest.constraints.list.push(constraint.negated()?);
                is_needed = solve(&rest, options, budget)?.is_some();
            }
            for clause in own.clauses.iter() {
                let assumptions = (start..statement).map(switch).chain(clause.iter().map(|&literal| !literal));
                if !is_needed && oracle.decide(&Vec::from_iter(assumptions))? {
                    (is_needed, groups.fates[statement]) = (true, Fate::Needed);
                    groups.rotate(statements.places(statement), oracle.model(statements.variables), budget)?;
                }
            }
            groups.fates[statement] = if is_needed { Fate::Needed } else { Fate::Dropped };
            oracle.add(&[if is_needed { switch(statement) } else { !switch(statement) }]);
        }
    }
    Ok(Some(tried.filter(|&it| groups.fates[it] == Fate::Dropped).filter_map(|it| statements.reason(it)).collect()))
}
