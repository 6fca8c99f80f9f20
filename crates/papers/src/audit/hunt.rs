//! Hunts for new counterexamples among random formulas, and shrinks those that it finds.

use std::time::Duration;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;
use rayon::prelude::*;

use super::lab::{Check, Lab, cnf, size};

/// Shares `time` among the claims that can be hunted.
pub(crate) fn all(labs: &mut [Lab], time: Duration) -> Result<()> {
    let mut hunted: Vec<_> = labs.iter_mut().filter(|lab| lab.claim.candidate.is_some() && !time.is_zero()).collect();
    let share = time / hunted.len().div_ceil(rayon::current_num_threads()).max(1) as u32;
    hunted.par_iter_mut().with_max_len(1).try_for_each(|lab| hunt(lab, &lab.budget.clone().with_time_limit(share)))
}

fn hunt(lab: &mut Lab, budget: &Budget) -> Result<()> {
    budget.enter("searching");
    let (mut tried, mut found, mut smallest) = (0, 0, usize::MAX);
    while let (Ok(()), Some(candidate)) = (budget.check(), lab.claim.candidate) {
        let formula = candidate(&mut lab.rng);
        let failure = failure(lab.claim.check, &formula, budget)?;
        tried += usize::from(failure.is_some() || budget.check().is_ok());
        if let Some(failure) = failure {
            let (formula, failure) = shrunk(lab.claim.check, (formula, failure), budget)?;
            (found, smallest) = (found + 1, smallest.min(formula.clause_count()));
            lab.keep(&formula, failure);
        }
    }
    lab.evidence += &match found {
        0 => format!(" The search found no counterexample in {tried} formulas."),
        _ => format!(
            " The search found {found} counterexamples in {tried} formulas, shrunk to as few as {smallest} clauses."
        ),
    };
    Ok(())
}

/// A formula that is out of scope, or that there was no time for, is no counterexample.
fn failure(check: Check, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    match budget.check().map_err(Error::from).and_then(|()| check(formula, budget)) {
        Err(Error::Argument(_) | Error::Stopped(_)) => Ok(None),
        outcome => outcome,
    }
}

/// Takes away clauses, literals and unused variables while the check still fails.
pub(crate) fn shrunk(check: Check, mut witness: (Formula, String), budget: &Budget) -> Result<(Formula, String)> {
    'smaller: loop {
        for formula in simpler(&witness.0).filter(|formula| size(formula) < size(&witness.0)).collect::<Vec<_>>() {
            if let Some(failure) = failure(check, &formula, budget)? {
                witness = (formula, failure);
                continue 'smaller;
            }
        }
        return Ok(witness);
    }
}

fn simpler(formula: &Formula) -> impl Iterator<Item = Formula> {
    let clauses: Vec<Vec<i32>> = formula.clauses().collect();
    let mut used: Vec<i32> = clauses.iter().flatten().map(|literal| literal.abs()).collect();
    used.sort_unstable();
    used.dedup();
    let rank = |&literal: &i32| literal.signum() * used.partition_point(|&other| other <= literal.abs()) as i32;
    let packed = cnf(clauses.iter().map(|clause| clause.iter().map(rank).collect::<Vec<_>>()));

    let whole = (0..clauses.len()).map(|index| (index, None));
    let parts =
        clauses.iter().enumerate().flat_map(|(index, clause)| (0..clause.len()).map(move |at| (index, Some(at))));
    let cuts: Vec<_> = whole.chain(parts).collect();
    let cut = move |(index, position): (usize, Option<usize>)| {
        let mut clauses = clauses.clone();
        match position {
            Some(position) => drop(clauses[index].remove(position)),
            None => drop(clauses.remove(index)),
        }
        cnf(clauses)
    };
    cuts.into_iter().map(cut).chain([packed])
}
