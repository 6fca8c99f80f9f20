//! Proposition 6 against a family on which Algorithm 3 makes exactly 2^(k-1) calls.
//!
//! The proof is in `docs/reference/papers/chen.md`.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::growth::{ALL_CALLS, STEPS};
use super::with_graph;
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Claim, Lab, Role, cnf};
use crate::chen::engine::search::Search;
use crate::chen::engine::{HASH_L, NO_PRECHECK, SEGMENTS};
use crate::{Reading, Run};

pub(super) const TIME: Claim = Claim {
    id: "chen-proposition-6-time",
    role: Role::Central,
    statement: "Algorithm 3 takes O(n^2 m^4) time.",
    place: "Proposition 6",
    reading: Some(
        "The default, with the hash array and a pre-check that counts conjunctions. A whole call counts as one step.",
    ),
    check,
    experiment,
    candidate: None,
};

/// The clauses `c1 ∨ c2`, `c1 ∨ c3` and so on.
pub(super) fn star(clauses: usize) -> Formula {
    cnf((0..clauses as i32).map(|leaf| [1, leaf + 2]))
}

/// Whether the proof covers the formula: each clause is `c1 ∨ b`, where `b` is another variable.
fn is_star(formula: &Formula) -> bool {
    formula.clause_count() > 0 && formula.clauses().all(|clause| matches!(clause[..], [1, other] if other > 1))
}

pub(super) fn calls(formula: &Formula, readings: &[Reading], budget: &Budget) -> Result<u64> {
    with_graph(formula, budget, |instance, graph| {
        let run = Run::new(readings, budget);
        let mut search = Search::new(instance, &run);
        search.explore(graph, &mut |_| {})?;
        Ok(search.calls)
    })
}

/// The calls on a star. The law is proved, so a run that departs from it is a fault of the engine.
fn lawful_calls(formula: &Formula, readings: &[Reading], budget: &Budget) -> Result<u64> {
    let (clauses, calls) = (formula.clause_count(), calls(formula, readings, budget)?);
    let is_lawful = calls.is_power_of_two() && calls.ilog2() as usize == clauses - 1;
    let fault = || Error::Internal(format!("Chen's search made {calls} calls on a star of {clauses} clauses"));
    is_lawful.then_some(calls).ok_or_else(fault)
}

/// A star is a witness once the law has also passed the count of calls in the proof of Proposition 6.
fn failure(formula: &Formula, calls: u64, budget: &Budget) -> Result<Option<String>> {
    let (n, m) = with_graph(formula, budget, |instance, _| Ok((instance.graphs.len(), instance.order.len())))?;
    let (clauses, allowed) = (formula.clause_count(), (ALL_CALLS.limit)(n as f64, m as f64));
    Ok((calls as f64 > allowed).then(|| {
        format!(
            "{clauses} clauses take {calls} calls, where the paper's proof counts nm^2 = {allowed}. That is the \
             2^(k-1) proved for any k such clauses, which no polynomial bounds."
        )
    }))
}

fn check(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    if !is_star(formula) {
        return STEPS.check(formula, budget);
    }
    failure(formula, lawful_calls(formula, &[], budget)?, budget)
}

fn experiment(lab: &mut Lab) -> Result<String> {
    let (most, most_otherwise) = if lab.is_deep { (20, 16) } else { (17, 11) };
    let (mut measured, mut unchecked) = (Vec::new(), Vec::new());
    for clauses in 1..=most {
        let formula = star(clauses);
        let made = lawful_calls(&formula, &[], lab.budget)?;
        lab.note(&formula, failure(&formula, made, lab.budget)?);
        measured.push((clauses as f64, made as f64));
        if clauses <= most_otherwise {
            for reading in [HASH_L, SEGMENTS] {
                lawful_calls(&formula, &[reading], lab.budget)?;
            }
            unchecked.push((clauses as f64, calls(&formula, &[NO_PRECHECK], lab.budget)? as f64));
        }
    }
    let (law, bound) = (|k: f64| (k - 1.0).exp2(), |k: f64| (STEPS.limit)(2.0 * k, 2.0 * k + 1.0));
    let crossing = (most..).take_while(|&k| law(k as f64) <= bound(k as f64)).count() + most;
    let drawn = |from: usize, height: &dyn Fn(f64) -> f64| {
        (from..=crossing + 4).map(|k| (k as f64, height(k as f64))).collect()
    };
    let curve = |label: &str, kind, points| Curve { label: label.into(), kind, points };
    lab.charts.push(Chart {
        title: "Algorithm 3's calls, against its time bound, on the k clauses (c1 or c2), (c1 or c3), ...".into(),
        x_label: "clauses",
        y_label: "calls",
        curves: vec![
            curve("calls", Kind::Measured, measured),
            curve("2^(k-1)", Kind::Proved, drawn(most, &law)),
            curve("calls without the pre-check", Kind::Measured, unchecked),
            curve(STEPS.formula, Kind::Bound, drawn(1, &bound)),
        ],
    });
    let finding = format!(
        "On the k clauses (c1 or c2), (c1 or c3), ..., Algorithm 3 with its pre-check and hash array makes exactly \
         2^(k-1) calls: proved for every k, and measured up to k = {most}."
    );
    lab.headline =
        Some(format!("{finding} Once its listing is repaired its answers are exact, but its time is not polynomial."));
    Ok(format!(
        "{finding} Under `hash-l` and `segments` the count is the same, measured up to k = {most_otherwise}. By that law the calls \
         alone pass n^2 m^4 at k = {crossing}."
    ))
}
