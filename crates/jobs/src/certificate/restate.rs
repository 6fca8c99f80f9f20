//! A graph problem or a QUBO as the plainest WCNF, for a reader to hold against its definition.
//!
//! Variable v is true where the answer chooses vertex v. Nothing is reduced, and no symmetry is broken.

use krom_core::base::{Budget, Limit, Meter, Result};
use krom_core::formula::{Lit, SoftNote, WeightedFormula};
use krom_optimise::forms::Cost;
use krom_optimise::proof::Conclusion;

use super::{Certificate, Claim, not_its_answer, not_optimal};
use crate::solution::{Encoding, Objective, Paid, Solution};

pub(crate) struct Restatement<'a> {
    formula: WeightedFormula,
    /// What an answer pays beyond the weight of its false clauses.
    constant: Cost,
    meter: Meter<'a>,
}

impl Restatement<'_> {
    pub(crate) fn require(&mut self, clause: &[Lit]) -> Result<(), Limit> {
        self.formula.hard.clauses.push(clause.iter().copied());
        self.meter.tick(16)
    }

    /// A term of positive cost gives the clauses of which one is false where it is paid. Any other is paid in advance,
    /// and gives those of which one is false where it should not have been.
    fn add(&mut self, paid: Paid, cost: Cost) -> Result<(), Limit> {
        let chosen = |ends: [u32; 2]| ends.map(|end| Lit::new(end as usize, true));
        let clauses: Vec<Vec<Lit>> = match (paid, cost > 0) {
            (Paid::IfApart([a, b]), _) if a == b => return Ok(()),
            (Paid::IfBoth([a, b]), _) if a == b => return self.add(Paid::If(chosen([a, b])[0]), cost),
            (Paid::If(literal), is_positive) => vec![vec![if is_positive { !literal } else { literal }]],
            (Paid::IfBoth(ends), true) => vec![chosen(ends).map(|it| !it).to_vec()],
            (Paid::IfBoth(ends), false) => vec![vec![chosen(ends)[0]], vec![!chosen(ends)[0], chosen(ends)[1]]],
            (Paid::IfApart(ends), is_positive) => {
                let [a, b] = chosen(ends);
                let b = if is_positive { !b } else { b };
                vec![vec![a, b], vec![!a, !b]]
            }
        };
        self.constant += cost.min(0);
        for clause in clauses {
            self.formula.soft.push(clause);
            self.formula.notes.push(SoftNote {
                weight: cost.unsigned_abs(),
                number: self.formula.clause_count(),
                line: None,
            });
        }
        self.meter.tick(32)
    }
}

pub(super) fn claim(
    objective: &Objective,
    encoding: &dyn Encoding,
    names: impl ExactSizeIterator<Item = String>,
    solution: &Solution,
    budget: &Budget,
) -> Result<Certificate> {
    if !solution.is_optimal() {
        return Err(not_optimal());
    } else if solution.chosen.len() != names.len() {
        return Err(not_its_answer());
    }
    let (costs, worth) = objective.exactly(encoding, budget)?;
    budget.check_room(100 * (costs.len() + names.len()))?;
    let mut restatement =
        Restatement { formula: WeightedFormula::new(names.len())?, constant: 0, meter: budget.meter() };
    encoding.require(&mut restatement, budget)?;
    for (term, &cost) in costs.iter().enumerate().filter(|(_, cost)| **cost != 0) {
        restatement.add(encoding.paid(term), cost)?;
    }
    let Restatement { formula, constant, .. } = restatement;
    let cost = formula.cost(&solution.chosen).map(|cost| cost as Cost);
    let cost = cost.filter(|cost| worth.of(constant + cost) == solution.value).ok_or_else(not_its_answer)?;
    let (base, unit) = (worth.of(constant), krom_core::base::Rational(worth.of(1).0 - worth.of(0).0));
    let remarks = [
        format!("A model of cost C stands for a solution of value {base} + ({unit}) * C."),
        "A variable is true where its vertex is chosen or on the far side, or its QUBO variable is 1.".into(),
    ];
    let named = (1..).zip(names).map(|(variable, name)| format!("{variable} {}", name.escape_debug()));
    let remarks = remarks.into_iter().chain(named).collect();
    let claim = Claim::Cost(Box::new(formula), Conclusion::Optimum(solution.chosen.clone(), cost));
    Ok(Certificate { claim, remarks })
}
