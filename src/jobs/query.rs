//! Answers about a formula's shown variables that need no circuit, or need one only where it is the cheaper way.

use std::time::{Duration, Instant};

use super::compile::compile_shown;
use super::count::total;
use crate::base::{Budget, Error, Limit, Options, Rational, Result, Total};
use crate::formula::{Formula, Lit};
use crate::sat::Cadical;

/// Compiling gets at least this long, since a circuit that is made at once is never the dearer way.
const LEAST_COMPILING: Duration = Duration::from_millis(100);

/// The shown variables, numbered from 1.
pub(crate) fn shown_variables(formula: &Formula) -> Vec<usize> {
    let shown = formula.shown();
    (1..=formula.variables).filter(|variable| shown.as_ref().is_none_or(|shown| shown[variable - 1])).collect()
}

/// The total, and for each shown variable that of the models in which it is true.
///
/// Counting has reductions that compiling lacks, so a count for each variable can be far quicker than one circuit.
/// Compiling is given half the time that those counts would take.
pub(crate) fn marginals(formula: &Formula, options: &Options, budget: &Budget) -> Result<(Total, Vec<Rational>)> {
    let (start, variables) = (Instant::now(), shown_variables(formula));
    let (whole, share) = (total(formula, &[], options, budget)?, budget.share());
    share.end_share(start.elapsed().mul_f64(variables.len() as f64 / 2.0).max(LEAST_COMPILING));
    let values = match compile_shown(formula, options, &share) {
        Ok(circuit) => {
            let marginals = circuit.marginals(&[], budget)?;
            variables.iter().map(|&variable| marginals.value(variable).unwrap_or_default()).collect()
        }
        Err(Error::Stopped(Limit::Time | Limit::Memory)) => {
            let value = |&variable: &usize| Ok(total(formula, &[variable as i32], options, budget)?.value);
            variables.iter().map(value).collect::<Result<_>>()?
        }
        Err(error) => return Err(error),
    };
    Ok((whole, values))
}

/// The literals of shown variables that hold in every model, in order; `None` if there is no model.
pub(crate) fn backbone(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<i32>>> {
    budget.enter("solving");
    let clausal = formula.clausal(budget)?;
    let mut solver = Cadical::incremental(clausal.variables, &clausal.clauses, options.seed, budget)?;
    let Ok(first) = solver.decide(&[])? else { return Ok(None) };
    let as_in_first = |variable: usize| Lit::new(variable - 1, first[variable - 1]);
    let (mut open, mut backbone): (Vec<Lit>, _) =
        (shown_variables(formula).into_iter().rev().map(as_in_first).collect(), Vec::new());
    // A model far from the first rules out the most candidates.
    let opposite: Vec<bool> = first.iter().map(|value| !value).collect();
    solver.prefer(&opposite);
    while let Some(candidate) = open.pop() {
        match solver.decide(&[!candidate])? {
            Ok(model) => open.retain(|literal| literal.holds(&model)),
            Err(_) => {
                solver.add(&[candidate]);
                backbone.push(candidate.to_dimacs());
            }
        }
    }
    Ok(Some(backbone))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{seeded, weighted};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn projected_answers_agree_with_brute_force((mut formula, _) in weighted::question(9), shown: [bool; 9]) {
            formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
            let (options, budget, variables) = (Options::default(), Budget::default(), shown_variables(&formula));
            let with = |literal: i32| weighted::models(&formula, &[literal]);
            let (whole, values) = marginals(&formula, &options, &budget).unwrap();
            prop_assert_eq!(values, Vec::from_iter(variables.iter().map(|&x| weighted::sum(&with(x as i32)))));

            let literals = variables.iter().flat_map(|&x| [x as i32, -(x as i32)]);
            let expected = whole.is_satisfiable.then(|| literals.filter(|&literal| with(-literal).is_empty()).collect());
            prop_assert_eq!(backbone(&formula, &options, &budget).unwrap(), expected);

            let circuit = compile_shown(&formula, &options, &budget).unwrap();
            prop_assert_eq!(circuit.models(&[], &budget).unwrap().count(), weighted::models(&formula, &[]).len());
        }
    }
}
