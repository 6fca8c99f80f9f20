//! Finds with a solver what propagation misses: equivalent variables, and literals that a clause does not need.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashMap;

use super::prover::Prover;

/// Pairs of binary clauses that the formula implies, each of which makes two variables equivalent. Variables that have
/// agreed in all models so far are compared, earlier ones first, so that each proof can use the last (Kuehlmann, "Dynamic
/// Transition Relation Simplification for Bounded Property Checking").
pub(super) fn equivalences(prover: &mut Prover, budget: &Budget) -> Result<Clauses, Limit> {
    let _span = budget.span("equivalences");
    let (mut pairs, mut is_settled) = (Clauses::default(), vec![false; prover.model.len()]);
    prover.backbone.iter().for_each(|unit| is_settled[unit.variable()] = true);
    let (mut leaders, mut by_signature, mut models) = (Vec::new(), FxHashMap::default(), 0);
    let questions = (0..is_settled.len()).filter(|&variable| !is_settled[variable]).collect();
    prover.settle(questions, |prover, &variable| {
        loop {
            if std::mem::replace(&mut models, prover.models) != models {
                by_signature.clear();
                by_signature.extend(leaders.iter().rev().map(|&leader: &usize| (prover.signatures[leader], leader)));
                prover.overhead += 10 * leaders.len();
            }
            let leader = *by_signature.entry(prover.signatures[variable]).or_insert(variable);
            if leader == variable {
                leaders.push(variable);
                return Ok(Some(()));
            }
            let [a, b] = [leader, variable].map(|it| Lit::new(it, prover.model[it]));
            let mut answer = prover.admits(&[a, !b])?;
            if answer == Some(false) {
                answer = prover.admits(&[!a, b])?;
            }
            match answer {
                None => return Ok(None),
                // Only a collision of signatures leaves the models as they were.
                Some(true) if prover.models == models => return Ok(Some(())),
                Some(true) => {}
                Some(false) => {
                    for pair in [[a, !b], [!a, b]] {
                        prover.learn(&pair);
                        pairs.push(pair);
                    }
                    return Ok(Some(()));
                }
            }
        }
    })?;
    Ok(pairs)
}

/// Equivalent `clauses`, without the literals that no model needs to satisfy them.
pub(super) fn strengthened(prover: &mut Prover, clauses: &Clauses, budget: &Budget) -> Result<Clauses, Limit> {
    let _span = budget.span("strengthening");
    let mut all = Vec::from_iter(clauses.iter().map(<[Lit]>::to_vec));
    // To shorten a binary clause is the backbone's work.
    let wide = clauses.iter().enumerate().filter(|(_, clause)| clause.len() > 2);
    let questions = wide.flat_map(|(index, clause)| clause.iter().map(move |&literal| (index, literal))).collect();
    prover.settle(questions, |prover, &(index, literal)| {
        let clause = &mut all[index];
        let denials = Vec::from_iter(clause.iter().filter(|&&other| other != literal).map(|&other| !other));
        prover.overhead += clause.len();
        if denials.len() == clause.len() || denials.is_empty() {
            return Ok(Some(()));
        }
        let answer = prover.admits(&denials)?;
        if answer == Some(false) {
            *clause = prover.core().into_iter().map(|denial| !denial).collect();
            prover.learn(clause);
        }
        Ok(answer.map(drop))
    })?;
    Ok(all.into_iter().collect())
}
