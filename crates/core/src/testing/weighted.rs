//! Formulas with weights and assumptions, and their models by brute force.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::base::Rational;
use crate::formula::{Formula, Lit, assignments};

/// Unweighted, with positive weights, with zeros too, or with weights that cancel.
pub fn question(most_variables: usize) -> impl Strategy<Value = (Formula, Vec<i32>)> {
    const WEIGHTS: [&str; 10] = ["1", "0.25", "2/3", "7e-30", "12", "0", "-1", "-0.25", "1", "-1"];
    let kinds = prop::sample::select(vec![1usize, 5, 6, 10]);
    (super::formula(most_variables, 4), kinds).prop_flat_map(|(formula, kinds)| {
        let variables = formula.variables;
        let weights = vec(prop::option::of([0..kinds, 0..kinds]), if kinds == 1 { 0 } else { variables });
        let literal = (0..2 * variables).prop_map(|index| Lit::from_index(index).to_dimacs());
        (weights, vec(literal, 0..3)).prop_map(move |(weights, assumptions)| {
            let mut formula = formula.clone();
            for (pair, variable) in weights.into_iter().zip(1..) {
                let Some([high, low]) = pair.map(|pair| pair.map(|kind| WEIGHTS[kind].parse().unwrap())) else {
                    continue;
                };
                formula.set_weights(variable, high, low).unwrap();
            }
            (formula, assumptions)
        })
    })
}

/// The assignments to the shown variables that extend to a model under `assumptions`, with their weights.
pub fn models(formula: &Formula, assumptions: &[i32]) -> BTreeMap<Vec<i32>, Rational> {
    let is_shown =
        |&variable: &usize| formula.terms.shown.as_ref().is_none_or(|list| list.contains(&(variable as u32)));
    let projections: BTreeSet<Vec<i32>> = assignments(formula.variables)
        .filter(|values| formula.is_satisfied_by(values))
        .filter(|values| assumptions.iter().all(|&literal| Lit::from_dimacs(literal).holds(values)))
        .map(|values| (0..values.len()).filter(is_shown).map(|x| Lit::new(x, values[x]).to_dimacs()).collect())
        .collect();
    let times = |product: RBig, literal: &i32| {
        let pair = formula.terms.weights.given.get(&(literal.unsigned_abs() as usize - 1));
        product * pair.map_or(RBig::ONE, |pair| pair[usize::from(*literal < 0)].0.clone())
    };
    projections.into_iter().map(|model| (model.clone(), Rational(model.iter().fold(RBig::ONE, times)))).collect()
}

pub fn sum<'a>(models: impl IntoIterator<Item = (&'a Vec<i32>, &'a Rational)>) -> Rational {
    Rational(models.into_iter().fold(RBig::ZERO, |sum, (_, weight)| sum + &weight.0))
}
