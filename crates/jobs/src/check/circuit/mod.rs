//! Whether a circuit counts the models of a formula: it is decomposable, deterministic, and has the same models.

mod coverage;
mod oracle;
mod projection;
mod scopes;

use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Rational, Shifted};
use krom_core::circuit::{Circuit, Decider, Edge, Gate, NodeId};
use krom_core::formula::{Clauses, Formula, Lit, Task, tidy};
use krom_formats::Unchecked;

use super::{Checked, Outcome, reject, shown};
use oracle::Oracle;
use scopes::Scopes;

/// What the passes and CaDiCaL keep for each.
const BYTES_PER_VARIABLE: usize = 256;
const BYTES_PER_NODE: usize = 128;

pub(super) fn check(formula: &Formula, file: Unchecked, budget: &Budget) -> Outcome {
    formula.check_well_posed()?;
    budget.enter("checking the circuit");
    budget.check_room(formula.variables * BYTES_PER_VARIABLE + file.circuit.nodes.len() * BYTES_PER_NODE)?;
    let scopes = Scopes::new(&file, budget)?;
    check_determinism(&file, budget)?;
    let count = count(&file.circuit, budget)?;
    match &file.circuit.shown {
        Some(is_shown) if formula.shown().is_some_and(|own| own != *is_shown) => {
            return reject("the circuit's projection is not the formula's");
        }
        Some(is_shown) => projection::check(formula, is_shown, &file.circuit, &count, budget)?,
        None => {
            formula.check_clausal("the check of a circuit")?;
            check_entailment(formula, &file.circuit, budget)?;
            coverage::check(formula, &file, &scopes, budget)?;
        }
    }
    drop(scopes);
    let is_weighed = formula.task().is_weighted() && (formula.task() == Task::Weighted || file.circuit.shown.is_some());
    let shown = file.circuit.shown.as_ref().map(|shown| shown.iter().filter(|&&is_shown| is_shown).count());
    let weight = is_weighed.then(|| file.circuit.with_source(formula)?.total(&[], budget));
    Ok(Checked::Circuit { count, shown, weight: weight.transpose()?.map(|total| total.value) })
}

/// Works with each node's share of all assignments, in which a literal is a half, so that no smoothing is needed.
fn count(circuit: &Circuit, budget: &Budget) -> Outcome<Rational> {
    let (nodes, last_parents, mut meter) = (&circuit.nodes, circuit.nodes.last_parents(), budget.meter());
    // A share is a number over a power of two, given by its exponent.
    let (mut shares, mut terms) = (vec![(Shifted::ZERO, 0), (Shifted::ONE, 0)], Vec::new());
    for node in nodes.inner() {
        let edges = nodes.edges(node);
        let number = |edge: &Edge| &shares[edge.child.index()].0;
        let exponent = |edge: &Edge| shares[edge.child.index()].1 + usize::from(edge.literal().is_some());
        let share = if nodes.gate(node) == Gate::And {
            terms.extend(edges.iter().map(number).cloned());
            (Shifted::product(&mut terms), edges.iter().map(exponent).sum())
        } else {
            let common = edges.iter().map(exponent).max().unwrap_or(0);
            (edges.iter().map(|edge| number(edge) * &Shifted::new(IBig::ONE, common - exponent(edge))).sum(), common)
        };
        meter.tick(edges.len() + share.0.words())?;
        shares.push(share);
        for edge in edges.iter().filter(|edge| last_parents[edge.child.index()] == node) {
            shares[edge.child.index()].0 = Shifted::ZERO;
        }
    }
    let (number, exponent) = &shares[circuit.root.index()];
    Ok(Rational::new(number.to_integer() << (circuit.variables - exponent), UBig::ONE))
}

/// Two branches that do not differ in a literal go to CaDiCaL.
fn check_determinism(file: &Unchecked, budget: &Budget) -> Outcome<()> {
    let (nodes, none, mut meter) = (&file.circuit.nodes, Clauses::default(), budget.meter());
    let (mut decider, mut oracle) = (Decider::new(nodes, budget), Oracle::new(&file.circuit, &none, budget));
    for node in nodes.inner().filter(|&node| nodes.gate(node) == Gate::Or) {
        let edges = nodes.edges(node);
        for (index, &later) in edges.iter().enumerate() {
            for &earlier in &edges[..index] {
                meter.tick(1)?;
                if decider.variable([earlier, later])?.is_none() && oracle.can_both_hold([earlier, later])? {
                    let fault = format!("two branches of the disjunction on line {} share a model", file.line(node));
                    return reject(format!("the circuit is not deterministic: {fault}"));
                }
            }
        }
    }
    Ok(())
}

/// Every model of the circuit meets every clause. A decomposable circuit has a model that breaks a clause just if it
/// stays true when the clause's literals are false and all others true. One pass decides that for a clause in each bit.
fn check_entailment(formula: &Formula, circuit: &Circuit, budget: &Budget) -> Outcome<()> {
    let (nodes, mut meter) = (&circuit.nodes, budget.meter());
    let (mut literals, mut values) = (vec![u128::MAX; 2 * formula.variables], vec![0; nodes.len()]);
    values[NodeId::TRUE.index()] = u128::MAX;
    let clauses = formula.clauses.iter().zip(1u64..).filter(|(clause, _)| tidy(&mut clause.to_vec()));
    let clauses: Vec<(&[Lit], u64)> = clauses.collect();
    for batch in clauses.chunks(u128::BITS as usize) {
        for (bit, (clause, _)) in batch.iter().enumerate() {
            meter.tick(1 + clause.len())?;
            clause.iter().for_each(|literal| literals[literal.index()] &= !(1 << bit));
        }
        for node in nodes.inner() {
            meter.tick(nodes.edges(node).len())?;
            let value = |edge: &Edge| values[edge.child.index()] & edge.literal().map_or(!0, |x| literals[x.index()]);
            let parts = nodes.edges(node).iter().map(value);
            values[node.index()] = match nodes.gate(node) {
                Gate::And => parts.fold(u128::MAX, |all, part| all & part),
                Gate::Or => parts.fold(0, |any, part| any | part),
            };
        }
        if let Some((clause, number)) = batch.get(values[circuit.root.index()].trailing_zeros() as usize) {
            return reject(format!("the circuit has a model that breaks clause {number}, {}", shown(clause)));
        }
        batch.iter().flat_map(|(clause, _)| *clause).for_each(|literal| literals[literal.index()] = u128::MAX);
    }
    Ok(())
}
