//! Weighted clauses with linear constraints, which may have no model.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Rows, tidy};
use krom_core::sat::Propagator;

use super::{Cost, HARD, SoftCnf};

pub struct Program {
    pub formula: SoftCnf,
    pub rows: Rows,
}

impl Program {
    /// More than any model costs. It is the upper bound until one is found, and the lower once there is known to be none.
    pub fn cost_of_no_model(&self) -> Cost {
        self.formula.constant + self.formula.soft().map(|(_, weight)| weight).sum::<Cost>() + 1
    }

    /// That cost if the `values` are no model.
    pub fn cost(&self, values: &[bool]) -> Cost {
        let holds = self.rows.list.iter().all(|row| row.slack(|literal| literal.holds(values)) >= 0);
        Some(self.formula.cost(values)).filter(|&cost| holds && cost != HARD).unwrap_or_else(|| self.cost_of_no_model())
    }

    pub(crate) fn terms(&self) -> usize {
        self.rows.list.iter().map(|row| row.terms.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        self.formula.bytes() + 32 * self.terms()
    }

    /// With further variables, and the same least cost. If propagation refutes it, there are no clauses and that cost is
    /// constant, since the methods expect hard clauses that they can start on.
    pub(crate) fn to_clauses(&self, budget: &Budget) -> Result<SoftCnf, Limit> {
        let (variables, clauses) = self.rows.to_clauses(self.formula.variables, budget)?;
        let mut formula = SoftCnf { variables, ..self.formula.clone() };
        let refuted = SoftCnf { constant: self.cost_of_no_model(), ..SoftCnf::new(variables) };
        for mut clause in clauses.iter().map(<[_]>::to_vec) {
            if clause.is_empty() {
                return Ok(refuted);
            } else if tidy(&mut clause) {
                formula.add(&clause, HARD);
            }
        }
        Ok(if Propagator::new(variables, &formula.hard()).is_some() { formula } else { refuted })
    }
}
