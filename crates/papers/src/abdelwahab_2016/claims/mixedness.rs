//! Theorem 3 against Gál's lower bound, which holds for every FBDD of the function, whatever formula it came from.
//!
//! A function is q-mixed if the assignments to any q variables leave different functions of the others.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::planes;
use crate::abdelwahab_2016::engine::blocking_sets;
use crate::audit::lab::{Claim, Role, assignments};

pub(super) const PLANE_BOUND: Claim = Claim {
    id: "abdelwahab-2016-plane-bound",
    role: Role::Supporting,
    statement: "The blocking sets of a plane of order q with M lines have an FBDD of O((q+1)^4 M^4) nodes.",
    place: "Theorem 3",
    reading: Some("the FBDD is over the plane's points, as the function of Definition 18 is"),
    check,
    experiment: |lab| {
        for order in [2, 3] {
            lab.test(&blocking_sets(order, lab.budget)?)?;
        }
        Ok("Gál, \"A Simple Function that Requires Exponential Size Read-Once Branching Programs\", proves that the \
            function is q-mixed for every plane. Brute force confirms that for the orders 2 and 3."
            .into())
    },
    candidate: None,
};

fn check(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let is_positive = formula.clauses.items().iter().all(|literal| literal.value());
    let Some(order) = planes::order(formula).filter(|&order| order > 1 && is_positive) else {
        return Err(Error::Argument("this claim is about the lines of a projective plane".into()));
    };
    if !is_mixed(formula, order, budget)? {
        return Err(Error::Internal(format!("the blocking sets of a plane are not {order}-mixed")));
    }
    Ok(Some(format!(
        "this function is {order}-mixed, as Gál's proof says. So an FBDD for order q has at least 2^(q-1) nodes, \
         which outgrows every polynomial in M = q^2 + q + 1."
    )))
}

fn is_mixed(formula: &Formula, size: usize, budget: &Budget) -> Result<bool> {
    // Bit v of a row's number is the value of variable v.
    let table = Vec::from_iter(assignments(formula)?.map(|values| formula.is_satisfied_by(&values)));
    for chosen in (0..table.len()).filter(|set| set.count_ones() as usize == size) {
        budget.check()?;
        let within = |set: usize| (0..table.len()).filter(move |row| row & !set == 0);
        let function = |fixed: usize| Vec::from_iter(within(!chosen).map(|others| table[fixed | others]));
        if BTreeSet::from_iter(within(chosen).map(function)).len() < 1 << size {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_mixed_and_one_line_is_not() {
        let budget = Budget::default();
        let formulas = [blocking_sets(2, &budget).unwrap(), crate::audit::lab::cnf([[1, 2, 3]])];
        assert_eq!(formulas.map(|formula| is_mixed(&formula, 2, &budget).unwrap()), [true, false]);
    }
}
