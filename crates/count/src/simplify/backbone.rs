//! A first model, and the backbone: the literals that hold in every model.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Lit, mark_needed};
use krom_core::sat::Oracle;

use super::Simplified;
use super::prover::Prover;
use crate::answer::Want;
use crate::measure::Measure;
use crate::search::{LookaheadSolver, Tally, groups, suits_lookahead};

/// After this many nanoseconds, and so many more for each literal, the search for a first model passes to CaDiCaL, which is
/// slower to start and stronger.
const SMALL_CORE_TURN: usize = 100_000_000;
const TURN_PER_LITERAL: usize = 1000;
/// The lookahead gets as much time as CaDiCaL if its forecast is this many times that. The share varies inversely with
/// the forecast, from the least one up to twice CaDiCaL's time.
const LOOKAHEAD_REACH: f64 = 100.0;
const LEAST_LOOKAHEAD_SHARE: f64 = 0.05;

/// Whether there is a model. Where they suit the formula, a lookahead and the search by groups take turns with CaDiCaL.
/// If the search by groups finds a model, the `prover` is left without one.
pub(super) fn has_model(prover: &mut Prover, formula: &Simplified, budget: &Budget) -> Result<bool, Limit> {
    let _span = budget.span("backbone");
    prover.allow(SMALL_CORE_TURN + TURN_PER_LITERAL * formula.clauses.items().len());
    let patience = std::mem::replace(&mut prover.patience, Oracle::EASY_CONFLICTS);
    while !prover.is_spent() {
        if let Some(has_model) = prover.admits(&[])? {
            prover.patience = patience;
            return Ok(has_model);
        }
    }
    let nothing_shown = Measure::nothing_shown(formula.variables);
    let mut rival = groups::search(formula, &nothing_shown, Tally::new(&nothing_shown, Want::Sum), budget)?;
    let mut lookahead = suits_lookahead(formula).then(|| LookaheadSolver::new(formula));
    prover.patience = usize::MAX;
    let has_model = loop {
        if let Some(lookahead) = &mut lookahead {
            let spent = prover.work() as f64;
            let share = (LOOKAHEAD_REACH * spent / lookahead.forecast()).clamp(LEAST_LOOKAHEAD_SHARE, 2.0);
            if let Some(found) = lookahead.resume(share * spent, budget)? {
                prover.allow(usize::MAX);
                break found.map_or(Ok(None), |model| prover.admits(&model))? == Some(true);
            }
        }
        prover.allow(if rival.is_some() || lookahead.is_some() { prover.work() / 2 } else { usize::MAX });
        if let Some(has_model) = prover.admits(&[])? {
            break has_model;
        }
        if let Some(rival) = &mut rival
            && let Some(tally) = rival.resume(prover.work() as f64 - rival.nanoseconds())?
        {
            break !tally.total.is_zero();
        }
    };
    prover.patience = Oracle::EASY_CONFLICTS;
    Ok(has_model)
}

/// Finds as much of the backbone as the `prover`, which has a model, can in its allowance.
pub(super) fn find_backbone(prover: &mut Prover, formula: &Simplified, budget: &Budget) -> Result<(), Limit> {
    let _span = budget.span("backbone");
    let (mut is_needed, mut models) = (vec![false; formula.variables], 0);
    // A question about all the candidates at once either rules out many, or proves them with one refutation (Biere,
    // Froleyks and Wang, "CadiBack: Extracting Backbones with CaDiCaL"). One about a single candidate is easier.
    let questions = [None].into_iter().chain(prover.candidates.iter().rev().copied().map(Some)).collect();
    prover.settle(questions, |prover, question| {
        loop {
            if std::mem::replace(&mut models, prover.models) != models && !prover.candidates.is_empty() {
                mark_needed(formula.clauses.iter(), &prover.model, &mut is_needed);
                prover.overhead += 3 * formula.clauses.items().len();
                prover.candidates.retain(|literal| is_needed[literal.variable()]);
            }
            let place = |literal: Lit| prover.candidates.binary_search(&literal).map_or(0..0, |place| place..place + 1);
            let asked = question.map_or(0..prover.candidates.len(), place);
            let denials = Vec::from_iter(prover.candidates[asked.clone()].iter().map(|&literal| !literal));
            let answer = match denials[..] {
                [] => return Ok(Some(())),
                [_] => prover.admits(&denials)?,
                _ => prover.admits_any(&denials)?,
            };
            match answer {
                None => return Ok(None),
                Some(true) => {}
                Some(false) => {
                    prover.backbone.extend(prover.candidates.drain(asked));
                    denials.into_iter().for_each(|denial| prover.learn(&[!denial]));
                }
            }
        }
    })
}
