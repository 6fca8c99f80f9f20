//! What is left of a problem once some variables have values. A step of the simplex method takes time for every
//! variable, so a search moves to such a problem when many are fixed.

use std::rc::Rc;

use krom_core::formula::{Clauses, Lit, Row};

use super::propagation::Propagation;
use crate::forms::Objective;

pub(super) struct Restriction {
    pub(super) objective: Objective,
    pub(super) rows: Rc<[Row]>,
    /// For each variable that is left, that of the whole problem, in rising order.
    pub(super) names: Vec<u32>,
    /// In the whole problem's terms.
    pub(super) fixed: Vec<Lit>,
}

impl Restriction {
    pub(super) fn whole(objective: Objective, rows: &[Row]) -> Self {
        Self { names: (0..objective.variables() as u32).collect(), objective, rows: rows.into(), fixed: Vec::new() }
    }

    pub(super) fn named(&self, literal: Lit) -> Lit {
        literal.on(self.names[literal.variable()] as usize)
    }

    /// Its literals, variables and terms.
    pub(super) fn size(&self) -> usize {
        self.objective.hard.items().len()
            + self.names.len()
            + self.rows.iter().map(|row| row.terms.len()).sum::<usize>()
    }

    /// Less the variables that a `propagation` of it, which has met no contradiction, has assigned.
    pub(super) fn after(&self, propagation: &Propagation) -> Self {
        let (old, mut numbers) = (&self.objective, vec![0; self.names.len()]);
        let open = Vec::from_iter((0..self.names.len()).filter(|&variable| !propagation.is_assigned(variable)));
        open.iter().enumerate().for_each(|(number, &variable)| numbers[variable] = number);
        let left = |literal: Lit| {
            (!propagation.is_assigned(literal.variable())).then(|| literal.on(numbers[literal.variable()]))
        };
        let unmet = old.hard.iter().filter(|clause| !clause.iter().any(|&literal| propagation.holds(literal)));
        let hard: Clauses = unmet.map(|clause| clause.iter().copied().filter_map(left)).collect();
        let row = |row: &Row| {
            let degree = Some(-row.slack(|literal| propagation.holds(literal))).filter(|&degree| degree > 0)?;
            let terms = row.terms.iter().filter_map(|&(literal, size)| Some((left(literal)?, size.min(degree))));
            Some(Row { terms: terms.collect(), degree })
        };
        let weights = open.iter().flat_map(|&variable| old.weights[2 * variable..][..2].iter().copied()).collect();
        let paid = propagation.trail().iter().map(|&literal| old.weights[(!literal).index()]);
        Self {
            objective: Objective { hard, weights, constant: paid.fold(old.constant, |sum, weight| sum + weight) },
            rows: self.rows.iter().filter_map(row).collect(),
            names: open.iter().map(|&variable| self.names[variable]).collect(),
            fixed: self.fixed.iter().copied().chain(propagation.trail().iter().map(|&it| self.named(it))).collect(),
        }
    }
}
