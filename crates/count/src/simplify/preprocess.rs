//! The passes that prepare a general formula for the search, in order, each with an allowance of work.

use krom_core::base::{Budget, Limit};

use super::backbone::{find_backbone, has_model};
use super::definitions::show_defined;
use super::eliminate::eliminate;
use super::leaves::without_leaves;
use super::pool::Pool;
use super::prover::Prover;
use super::sparsify::sparsify;
use super::strengthen::{equivalences, strengthened};
use super::twins::{MIN_TWINS, with_twins_merged};
use super::vivify::vivified;
use super::{Simplified, simplify, simplify_knowing};
use crate::tape::Tape;

const MAX_ROUNDS: usize = 4;
/// At an effort of one, a pass may take this many steps, and [`WORK_PER_LITERAL`] more for each literal.
const BASE_WORK: usize = 1_000_000;
const WORK_PER_LITERAL: usize = 30;
const STEP_NANOSECONDS: usize = 6;
/// About what a round of the passes without a solver takes for each literal.
const ROUND_NANOSECONDS_PER_LITERAL: usize = 2000;
/// What a prover has done is kept from one effort to the next, while the passes after it start again. So they are sure
/// of only one part in this many of its time.
const LATER_SHARE: usize = 8;

/// How hard the passes try, and what came of it.
pub(crate) struct Effort {
    level: usize,
    pub(super) seed: u64,
    /// About the nanoseconds that the passes have taken.
    pub(crate) work: usize,
    /// Whether one with a solver has stopped for want of time.
    pub(crate) has_left_work: bool,
}

impl Effort {
    pub(crate) fn new(level: usize, seed: u64) -> Self {
        Self { level, seed, work: 0, has_left_work: false }
    }

    /// The nanoseconds for a pass that deserves so many `shares`.
    pub(crate) fn for_a_pass(&self, formula: &Simplified, shares: usize) -> usize {
        allowance(formula, self.level).saturating_mul(shares * STEP_NANOSECONDS)
    }

    pub(super) fn charge(&mut self, prover: &Prover) {
        self.work += prover.work();
        self.has_left_work |= prover.has_left_work;
    }
}

/// What every formula gets before the kernels see it. `None` if there is no model; otherwise there is one.
pub(crate) fn preprocess(
    formula: Simplified,
    tape: &mut Tape,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let effort = &mut Effort::new(1, seed);
    let Some(formula) = tighten(formula, tape, effort, budget)? else { return Ok(None) };
    without_leaves_or_twins(without_defined(formula, tape, effort, budget)?, tape, budget).map(Some)
}

/// The passes of [`preprocess`] and the costly ones too, in rounds, since each makes way for the others. The formula
/// must have a model. Its `prover` may have been through this before, and then goes on where it stopped.
pub(crate) fn deepen(
    mut formula: Simplified,
    prover: &mut Prover,
    tape: &mut Tape,
    effort: &mut Effort,
    budget: &Budget,
) -> Result<Simplified, Limit> {
    let allowance = effort.for_a_pass(&formula, 1);
    let size = |formula: &Simplified| formula.variables + formula.clauses.items().len();
    let mut before = size(&formula);
    prove(&mut formula, prover, allowance, effort, budget)?;
    effort.level = effort.level.div_ceil(LATER_SHARE);
    loop {
        effort.work += ROUND_NANOSECONDS_PER_LITERAL * size(&formula);
        formula = without_subsumed(resimplified(formula, tape, budget)?, tape, effort.level, budget)?;
        let left = allowance.saturating_sub(effort.work).max(allowance / LATER_SHARE);
        let work = sparsify(&mut formula, left, effort.seed, budget)?;
        (effort.work, effort.has_left_work) = (effort.work + work, effort.has_left_work || work >= left);
        formula = without_defined(resimplified(formula, tape, budget)?, tape, effort, budget)?;
        let has_shrunk = 30 * size(&formula) < 29 * std::mem::replace(&mut before, size(&formula));
        effort.has_left_work |= has_shrunk && effort.work > allowance;
        if !has_shrunk || effort.work > allowance {
            return without_leaves_or_twins(formula, tape, budget);
        }
        let mut prover = Prover::new(&formula, effort.seed, budget)?;
        prove(&mut formula, &mut prover, allowance - effort.work, effort, budget)?;
    }
}

/// Adds clauses for the backbone and the equivalences, and strengthens the others. Each pass leaves the next a quarter
/// of its `allowance` at least.
fn prove(
    formula: &mut Simplified,
    prover: &mut Prover,
    allowance: usize,
    effort: &mut Effort,
    budget: &Budget,
) -> Result<(), Limit> {
    let start = prover.work();
    let allow = |prover: &mut Prover| prover.allow((start + allowance).saturating_sub(prover.work()) / 4 * 3);
    prover.has_left_work = false;
    allow(prover);
    prover.settle(vec![()], |prover, ()| Ok(prover.admits(&[])?.map(drop)))?;
    if prover.models > 0 {
        find_backbone(prover, formula, budget)?;
        allow(prover);
        let pairs = equivalences(prover, budget)?;
        allow(prover);
        formula.clauses = strengthened(prover, &formula.clauses, budget)?;
        pairs.iter().for_each(|pair| formula.clauses.push(pair.iter().copied()));
        take_findings(formula, prover);
    }
    effort.work += prover.work() - start;
    effort.has_left_work |= prover.has_left_work;
    Ok(())
}

fn take_findings(formula: &mut Simplified, prover: &Prover) {
    formula.known.model.clone_from(&prover.model);
    prover.backbone.iter().for_each(|&unit| formula.clauses.push([unit]));
}

/// Fixes the backbone and removes what is redundant. No variable is eliminated. `None` if there is no
/// model; otherwise there is one.
pub(crate) fn tighten(
    mut formula: Simplified,
    tape: &mut Tape,
    effort: &Effort,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    formula.check_room(budget)?;
    let mut prover = Prover::new(&formula, effort.seed, budget)?;
    if !has_model(&mut prover, &formula, budget)? {
        return Ok(None);
    }
    if prover.models > 0 {
        // Where a model was hard to find there are often few, and the solver will never know the formula better than now.
        // So it then goes on for as long as it fixes a hundredth of the variables in each turn.
        let (least, more) = (effort.for_a_pass(&formula, 1), prover.work() / LATER_SHARE);
        loop {
            let before = prover.backbone.len();
            prover.allow(least.max(more));
            find_backbone(&mut prover, &formula, budget)?;
            if more < least || 100 * (prover.backbone.len() - before) <= formula.variables {
                break;
            }
        }
        take_findings(&mut formula, &prover);
    }
    let has_units = !prover.backbone.is_empty();
    drop(prover);
    if has_units {
        formula = resimplified(formula, tape, budget)?;
    }
    without_subsumed(formula, tape, effort.level, budget).map(Some)
}

fn without_subsumed(
    mut formula: Simplified,
    tape: &mut Tape,
    effort: usize,
    budget: &Budget,
) -> Result<Simplified, Limit> {
    let _span = budget.span("subsumption");
    let mut pool = Pool::new(formula.variables, &formula.clauses, &mut budget.meter())?;
    pool.subsume(allowance(&formula, effort), &mut budget.meter())?;
    formula.clauses = pool.to_clauses();
    drop(pool);
    formula.clauses = vivified(&formula, allowance(&formula, effort), budget)?;
    resimplified(formula, tape, budget)
}

/// Eliminates hidden and defined variables, and shows those hidden ones that are left and defined.
fn without_defined(
    mut formula: Simplified,
    tape: &mut Tape,
    effort: &mut Effort,
    budget: &Budget,
) -> Result<Simplified, Limit> {
    // Elimination blurs definitions, so look first whether the projection can be dropped. If much would stay hidden, it
    // is better to keep it all, since hidden variables are the easier to eliminate.
    if let hidden @ 1.. = tape.measure.hidden() {
        let mut is_hidden = tape.measure.is_hidden.clone();
        show_defined(&formula, &mut is_hidden, effort, budget)?;
        if 20 * is_hidden.iter().filter(|&&is_hidden| is_hidden).count() <= hidden {
            tape.measure.is_hidden = is_hidden;
        }
    }
    for round in 0..MAX_ROUNDS {
        let (variables, work) = (formula.variables, allowance(&formula, effort.level));
        eliminate(&mut formula, tape, 4 * work, work / 4, budget)?;
        formula = resimplified(formula, tape, budget)?;
        let is_projected = round == 0 && tape.measure.is_hidden.contains(&true);
        if is_projected {
            show_defined(&formula, &mut tape.measure.is_hidden, effort, budget)?;
        }
        if formula.variables < variables {
            formula.clauses = vivified(&formula, work, budget)?;
            formula = resimplified(formula, tape, budget)?;
        }
        if !is_projected && 20 * formula.variables >= 19 * variables {
            break;
        }
    }
    Ok(formula)
}

/// A variable with weights cannot be eliminated, so the passes that give weights come last.
fn without_leaves_or_twins(formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    Ok(without_twins(with_leaves_absorbed(formula, tape, budget)?, tape, budget)?.expect("no pass loses every model"))
}

/// The passes of [`preprocess`] after [`tighten`] that a circuit can follow. The formula must have a model.
pub(crate) fn condense(mut formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    for _ in 0..MAX_ROUNDS {
        let (variables, work) = (formula.variables, allowance(&formula, 1));
        eliminate(&mut formula, tape, 4 * work, work / 4, budget)?;
        formula = resimplified(formula, tape, budget)?;
        formula.clauses = vivified(&formula, work, budget)?;
        formula = resimplified(formula, tape, budget)?;
        if 100 * formula.variables >= 99 * variables {
            break;
        }
    }
    with_leaves_absorbed(formula, tape, budget)
}

fn with_leaves_absorbed(formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    let Some(clauses) = without_leaves(&formula, tape, budget)? else { return Ok(formula) };
    resimplified(Simplified { clauses, ..formula }, tape, budget)
}

/// Merges large classes of twins; `None` if that shows that there is no model.
pub(crate) fn without_twins(
    formula: Simplified,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let _span = budget.span("twins");
    match with_twins_merged(&formula, tape, MIN_TWINS, budget)? {
        // Some variables now stand for classes, so what was known of them no longer holds.
        Some(clauses) => simplify(formula.variables, &clauses, tape, budget),
        None => Ok(Some(formula)),
    }
}

pub(super) fn allowance(formula: &Simplified, effort: usize) -> usize {
    effort * BASE_WORK + WORK_PER_LITERAL * formula.clauses.items().len()
}

/// The clauses must have a model.
fn resimplified(formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    let Simplified { variables, clauses, known } = formula;
    Ok(simplify_knowing(variables, &clauses, known, tape, budget)?.expect("no pass loses every model"))
}
