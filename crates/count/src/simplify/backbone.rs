//! The backbone: the literals that hold in every model.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Lit, mark_needed};
use krom_core::sat::{Cadical, Cdcl};

use super::Simplified;
use crate::answer::Want;
use crate::measure::Measure;
use crate::search::{Tally, groups};

/// After this many steps, the search for a first model passes to CaDiCaL, which is slower to start and stronger.
const FIRST_MODEL_WORK: usize = 20_000_000;
/// CaDiCaL's turns, where it has a rival, last this many conflicts.
const CONFLICTS_PER_TURN: i32 = 10_000;
/// The share of the allowance that one literal may take.
const SHARES: usize = 8;
/// The search ends when this many literals have used up their shares since it last fixed one.
const MAX_FAILURES: usize = 3;

/// As much of the backbone as about `allowance` steps can find; `None` if there is no model.
pub(super) fn backbone(
    formula: &Simplified,
    allowance: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Limit> {
    let _span = budget.span("backbone");
    let &Simplified { variables, ref clauses } = formula;
    budget.check()?;
    let Some(mut cdcl) = Cdcl::new(variables, clauses) else { return Ok(None) };
    budget.check()?;
    let mut meter = budget.meter();
    cdcl.focus((0..variables).rev());
    let mut model = match cdcl.solve(&[], FIRST_MODEL_WORK, &mut meter)? {
        Some(false) => return Ok(None),
        Some(true) => cdcl.model(variables),
        None => match hard_model(formula, seed, budget)? {
            Verdict::Model(model) => model,
            Verdict::Satisfiable => return Ok(Some(Vec::new())),
            Verdict::Unsatisfiable => return Ok(None),
        },
    };
    let mut candidates: Vec<Lit> = (0..variables).map(|variable| Lit::new(variable, model[variable])).collect();
    let (limit, mut is_model_new, mut is_easy) = (cdcl.work + allowance, true, true);
    let (mut is_needed, mut failures) = (vec![false; variables], 0);
    loop {
        cdcl.retreat(0);
        if std::mem::take(&mut is_model_new) {
            mark_needed(clauses.iter(), &model, &mut is_needed);
            candidates.retain(|literal| literal.holds(&model) && is_needed[literal.variable()]);
            cdcl.work += clauses.items().len() / 2;
            meter.tick(clauses.len())?;
        }
        let Some(candidate) = candidates.pop().filter(|_| cdcl.work < limit && failures < MAX_FAILURES) else { break };
        if cdcl.is_assigned(candidate.variable()) {
            continue;
        }
        // A model far from the others rules out most candidates, but one near the last is easier to find.
        if is_easy {
            candidates.iter().for_each(|other| cdcl.phases[other.variable()] = !other.value());
            cdcl.work += candidates.len() / 4;
        }
        let before = cdcl.work;
        match cdcl.solve(&[!candidate], allowance / SHARES, &mut meter)? {
            Some(true) => (model, is_model_new) = (cdcl.model(variables), true),
            Some(false) => {
                cdcl.retreat(0);
                cdcl.require(candidate);
                failures = 0;
            }
            None => {
                cdcl.backtrack(0);
                failures += 1;
            }
        }
        is_easy = cdcl.work - before < 20 * clauses.items().len();
    }
    Ok(Some(cdcl.fixed(variables).collect()))
}

enum Verdict {
    Model(Vec<bool>),
    Satisfiable,
    Unsatisfiable,
}

/// Decides a formula that is too hard for the small core. If it has groups, their search takes turns with CaDiCaL.
fn hard_model(formula: &Simplified, seed: u64, budget: &Budget) -> Result<Verdict, Limit> {
    let mut solver = Cadical::new(formula.variables, &formula.clauses, seed, budget)?;
    let nothing_shown = Measure::nothing_shown(formula.variables);
    let mut rival = groups::search(formula, &nothing_shown, Tally::new(&nothing_shown, Want::Sum), budget)?;
    loop {
        if let Some(has_model) = solver.solve_within(&[], if rival.is_some() { CONFLICTS_PER_TURN } else { -1 })? {
            return Ok(if has_model {
                Verdict::Model(solver.model(formula.variables))
            } else {
                Verdict::Unsatisfiable
            });
        }
        if let Some(rival) = &mut rival
            && let Some(tally) = rival.resume(2.0 * solver.work() as f64 - rival.nanoseconds())?
        {
            return Ok(if tally.total.is_zero() { Verdict::Unsatisfiable } else { Verdict::Satisfiable });
        }
    }
}
