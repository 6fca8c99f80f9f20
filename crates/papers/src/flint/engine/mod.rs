//! Flint, Wickramasinghe, Brasse and Fowler, "Determining satisfiability of 3-SAT in polynomial time".
//!
//! A zero entry for `z` in the edge-sequence I(x,y) records that no solution has `x`, `y` and `z`. Every step keeps
//! that true (Lemma 4.1), so "unsatisfiable" is established. A 1 entry establishes nothing, so "satisfiable" stands
//! only with a model.

mod collection;
mod comparing;
mod construction;
mod layout;
mod preprocess;
mod table;
#[cfg(test)]
mod tests;

use krom_core::base::{Error, Result};
use krom_core::formula::{Clauses, Formula, Lit, tidy};

use crate::{Decision, Reading, Run};
pub(crate) use comparing::{Comparing, WHOLE_CELL};
use layout::Layout;
pub(crate) use table::{Name, Table};

pub(crate) const NO_PREPROCESSING: Reading = Reading {
    name: "no-preprocessing",
    meaning: "keep pure literals and unit, quantum and duplicate clauses, as the paper's example does",
};
pub(crate) const PHI_RULE: Reading = Reading {
    name: "phi-rule",
    meaning: "the Φ rule of the proof: an intersection is zero if it has no 1 entry for some variable",
};
pub(crate) const OPPOSITE_STOP: Reading =
    Reading { name: "opposite-stop", meaning: "stop with \"unsatisfiable\" once both V(x) and V(-x) are zero" };
pub(crate) const READINGS: &[Reading] = &[NO_PREPROCESSING, PHI_RULE, OPPOSITE_STOP];

/// The most literals in a clause (Definition 2.1).
const WIDTH: usize = 3;

/// What has been done so far, over all rounds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(crate) intersections: u64,
    pub(crate) runs: u64,
    rounds: u64,
}

pub(crate) fn solve(formula: &Formula, run: &mut Run) -> Result<Decision> {
    let mut work = Work::default();
    let decision = decide(formula, run, &mut work);
    run.record("intersections", work.intersections);
    run.record("runs", work.runs);
    run.record("rounds", work.rounds);
    decision
}

fn decide(formula: &Formula, run: &mut Run, work: &mut Work) -> Result<Decision> {
    let mut solution = Vec::new();
    let table = round(&ordered(formula, run)?, &mut solution, run, work)?;
    run.notes.verdict = Some(if table.is_some() { "satisfiable" } else { "unsatisfiable" }.into());
    let Some(table) = table else { return Ok(Decision::Unsatisfiable) };
    // A dead end refutes only the literals chosen on the way to it.
    if !construction::complete(table, &mut solution, run, work)? {
        return Ok(Decision::Unconfirmed);
    }
    let _lease = run.budget.lease(formula.variables)?;
    let mut values = vec![false; formula.variables];
    solution.iter().for_each(|literal| values[literal.variable()] = literal.value());
    Ok(Decision::Model(values))
}

/// The equivalent S-sets at the end of round 1, or `None` if it discovers unsatisfiability.
pub(crate) fn first_round<'a>(formula: &Formula, run: &Run<'a>, work: &mut Work) -> Result<Option<Table<'a>>> {
    round(&ordered(formula, run)?, &mut Vec::new(), run, work)
}

/// The algorithm of Section 3. Literals that pre-processing chooses go into `solution`.
fn round<'a>(clauses: &Clauses, solution: &mut Vec<Lit>, run: &Run<'a>, work: &mut Work) -> Result<Option<Table<'a>>> {
    work.rounds += 1;
    run.trace(|| format!("round {}: {} clauses", work.rounds, clauses.len()));
    if clauses.iter().any(<[Lit]>::is_empty) {
        run.trace(|| "a clause has no literal: unsatisfiable");
        return Ok(None);
    }
    let mut table = if run.reads(NO_PREPROCESSING) {
        Table::new(clauses, run)?
    } else {
        let Some(remaining) = preprocess::remaining(clauses, solution, run)? else { return Ok(None) };
        Table::new(&remaining, run)?
    };
    let is_equivalent = table.settle(run)? && Comparing::new(&table, run).until_equivalent(&mut table, run, work)?;
    Ok(is_equivalent.then_some(table))
}

/// The clauses with their literals in order and none twice.
pub(crate) fn ordered(formula: &Formula, run: &Run) -> Result<Clauses> {
    let (mut clauses, mut literals, mut meter) = (Clauses::default(), Vec::new(), run.budget.meter());
    for (index, clause) in formula.clauses.iter().enumerate() {
        meter.tick(1 + clause.len())?;
        literals.clear();
        for &literal in clause {
            if !literals.contains(&literal) {
                literals.push(literal);
            }
            if literals.len() > WIDTH {
                return Err(Error::Argument(format!(
                    "clause {} has more than three distinct literals; the engine `sequences` takes 3-SAT only",
                    index + 1
                )));
            }
        }
        tidy(&mut literals);
        clauses.push(literals.iter().copied());
    }
    Ok(clauses)
}
