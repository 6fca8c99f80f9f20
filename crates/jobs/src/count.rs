//! The public functions that count.

use std::borrow::Cow;

use dashu_int::UBig;
use krom_core::base::{Budget, Count, Options, Rational, Result, Scale, Total};
use krom_core::formula::{Formula, Graph, Lit, assumed};
use krom_count::bounds::{Target, with_bounds};
use krom_count::{Answer, Elimination, Frontier, Goal, Question, Want, answer};

use crate::direct::{on_gates, on_tables};

/// The exact number of assignments to all of the formula's variables that satisfy it. For weights, a projection or
/// assumptions there is [`total`].
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[-1, 3])?;
/// let count = krom::count(&formula, &Default::default(), &Default::default())?;
/// assert_eq!(count.to_string(), "4");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_countable`], and [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn count(formula: &Formula, options: &Options, budget: &Budget) -> Result<Count> {
    formula.check_countable()?;
    Ok(total(formula, &[], options, budget)?.value.parts().0)
}

/// The exact answer to the formula's [`Task`](krom_core::formula::Task), over the models in which all `assumptions` hold.
///
/// An assumption acts as a unit clause: its weight stays in the product, and its variable need not be shown.
///
/// A long count keeps proven bounds on its answer in [`Budget::progress`], and they stay there if it is stopped. It
/// takes up to a quarter of a second after the stop to tighten them. So do the other functions that count.
///
/// ```
/// let text = "p cnf 2 1\nc p weight 1 0.3 0\nc p weight 2 0.4 0\n1 2 0\n";
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new(text.as_bytes(), "in").formula(&budget)?.problem;
/// assert_eq!(krom::total(&formula, &[], &options, &budget)?.value.to_decimal(), "0.58");
/// assert_eq!(krom::total(&formula, &[-1], &options, &budget)?.value.to_decimal(), "0.28");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_well_posed`]; if an assumption is on no variable of the formula; if a fault tree has a
/// law of failure, whose probability is irrational, so that only an [`estimate`](crate::estimate::estimate) can be had; and
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn total(formula: &Formula, assumptions: &[i32], options: &Options, budget: &Budget) -> Result<Total> {
    formula.terms.check_rational()?;
    let (answer, scale) = answered(formula, assumptions, Goal::SUM, options, budget)?;
    let sum = answer.map(|answer| answer.sum.exact().clone());
    Ok(Total::new(scale.unscaled(sum.clone().unwrap_or_default()), sum.is_some()))
}

/// The answer in whole weights, or `None` if there is no model, and the way from those to the formula's own.
pub(super) fn answered<'a>(
    formula: &Formula,
    assumptions: &[i32],
    goal: Goal,
    options: &Options,
    budget: &'a Budget,
) -> Result<(Option<Answer<'a>>, Scale)> {
    budget.forget_count_bounds();
    formula.check_well_posed()?;
    let given = (formula, &assumed(assumptions, formula.variables)?[..]);
    let eliminating = |elimination: Elimination<'a>| {
        let below = formula.terms.tables.as_ref().map_or(UBig::ONE, |graph| graph.denominator());
        Ok((elimination.answer()?, Scale { above: 1.into(), below }))
    };
    let trial = |share: &Budget| {
        by_clauses(given, goal, options, share).map(|(it, scale)| (it.map(Answer::without_sampler), scale))
    };
    // Clauses win only where zeros propagate. A sampler would not outlast the trial's budget.
    let has_zeros = formula.terms.tables.iter().flat_map(|graph| &graph.tables).any(|table| table.entries.contains(&0));
    let trial = (has_zeros && goal.want != Want::Samples).then_some(trial);
    on_tables(given, goal, options, budget, eliminating, trial)?
        .map_or_else(|| by_clauses(given, goal, options, budget), Ok)
}

/// As [`answered`], once a network's tables are clauses. Rows and gates may still have methods of their own.
fn by_clauses<'a>(
    given @ (formula, assumptions): (&Formula, &[Lit]),
    goal: Goal,
    options: &Options,
    budget: &'a Budget,
) -> Result<(Option<Answer<'a>>, Scale)> {
    posed(formula, assumptions, options, budget, |question, scale| {
        if question.shown.is_none() && formula.has_rows() {
            let (mut lowered, rows) = formula.with_whole_rows(true, budget)?;
            assumptions.iter().for_each(|&literal| lowered.clauses.push([literal]));
            if let Some(frontier) = Frontier::new((&lowered, &rows), question.variables, question.kernel, budget)? {
                return Ok((frontier.answer(question.weights, goal.want, budget)?, scale));
            }
        }
        let answer = match on_gates(given, question.weights, goal, options, budget, |it| {
            answer(question, goal, options.seed, it)
        })? {
            Some(answer) => answer,
            None => answer(question, goal, options.seed, budget)?,
        };
        Ok((answer, scale))
    })
}

/// Gives `answer` a well-posed formula as plain clauses with whole weights. Meanwhile it keeps bounds on the total.
pub(super) fn posed<T: Send>(
    formula: &Formula,
    assumptions: &[Lit],
    options: &Options,
    budget: &Budget,
    answer: impl FnOnce(&Question, Scale) -> Result<T> + Send,
) -> Result<T> {
    let (explicit, is_probability) = (formula.with_parameters(budget)?, formula.has_event_probabilities());
    let formula = &*explicit.clausal(budget)?;
    let mut clauses = Cow::Borrowed(&formula.clauses);
    assumptions.iter().for_each(|&literal| clauses.to_mut().push([literal]));
    budget.check_mappable(formula.variables)?;
    let shown = formula.shown();
    budget.on_threads(|| {
        let whole = formula.terms.weights.whole(formula.variables, shown.as_deref(), budget)?;
        let weights = whole.as_ref().map(|whole| &whole.literals[..]);
        let question = Question {
            variables: formula.variables,
            helpers: formula.variables - explicit.variables,
            clauses: &clauses,
            weights,
            shown: shown.as_deref(),
            kernel: options.kernel,
        };
        let (scale, multiplier) =
            (whole.as_ref().map_or(UBig::ONE, |it| it.scale.clone()), formula.terms.multiplier.as_ref());
        let target = Target { question, scale: &scale, multiplier, seed: options.seed, is_probability };
        let (above, below) = formula.terms.multiplied(1.into()).0.into_parts();
        with_bounds(target, budget, || answer(&question, Scale { above, below: below * &scale }))
    })
}

/// The exact number of sets of vertices with no edge inside, the empty set included.
///
/// ```
/// let mut path = krom::Graph::new(3)?;
/// path.add_edge(0, 1)?;
/// path.add_edge(1, 2)?;
/// let count = krom::count_independent_sets(&path, &Default::default(), &Default::default())?;
/// assert_eq!(count.to_u128(), Some(5));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn count_independent_sets(graph: &Graph, options: &Options, budget: &Budget) -> Result<Count> {
    count(&exclusions(graph), options, budget)
}

/// The partition function of the hard-core model: the sum, over the independent sets, of `fugacity` to the power of
/// their size. The fugacity may have any sign, so this is the independence polynomial at any rational point.
///
/// ```
/// let mut edge = krom::Graph::new(2)?;
/// edge.add_edge(0, 1)?;
/// let sum = krom::partition_function(&edge, &"1/3".parse()?, &Default::default(), &Default::default())?;
/// assert_eq!(sum.to_string(), "5/3");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn partition_function(graph: &Graph, fugacity: &Rational, options: &Options, budget: &Budget) -> Result<Rational> {
    let mut formula = exclusions(graph);
    formula.terms.weights.others = Some([fugacity.clone(), 1.into()]);
    Ok(total(&formula, &[], options, budget)?.value)
}

/// The formula whose models are the independent sets.
pub(super) fn exclusions(graph: &Graph) -> Formula {
    let clauses = graph.edges.iter().map(|ends| ends.map(|vertex| Lit::new(vertex as usize, false))).collect();
    Formula { variables: graph.vertices, clauses, ..Formula::default() }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};
    use std::time::Duration;

    use krom_core::base::{Error, Limit};
    use krom_core::testing::{seeded, weighted};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn every_task_agrees_with_brute_force(
            (mut formula, assumptions) in weighted::question(9),
            shown in prop::option::of(any::<[bool; 9]>()),
        ) {
            if let Some(shown) = shown {
                formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
            }
            let models = weighted::models(&formula, &assumptions);
            let total = total(&formula, &assumptions, &Options::default(), &Budget::default()).unwrap();
            prop_assert_eq!((total.value, total.is_satisfiable), (weighted::sum(&models), !models.is_empty()));
        }
    }

    /// The independence polynomial of a five-cycle is 1 + 5x + 5x², and a self-loop adds nothing to it.
    #[test]
    fn the_partition_function_is_the_independence_polynomial() {
        let mut graph = Graph::new(6).unwrap();
        (0..5).for_each(|vertex| graph.add_edge(vertex, (vertex + 1) % 5).unwrap());
        graph.add_edge(5, 5).unwrap();
        for (fugacity, expected) in [("0", "1"), ("1", "11"), ("2", "31"), ("0.5", "19/4"), ("-1/2", "-1/4")] {
            let sum = partition_function(&graph, &fugacity.parse().unwrap(), &Options::default(), &Budget::default());
            assert_eq!(sum.unwrap().to_string(), expected);
        }
    }

    #[test]
    fn a_running_count_reports_ever_tighter_bounds_and_a_finished_one_leaves_none() {
        let mut grid = Graph::new(3600).unwrap();
        (0..3600).filter(|cell| cell % 60 > 0).for_each(|cell| grid.add_edge(cell - 1, cell).unwrap());
        (60..3600).for_each(|cell| grid.add_edge(cell - 60, cell).unwrap());
        let formula = exclusions(&grid);
        let (plain, seen) =
            (Budget::default().with_time_limit(Duration::from_secs(600)), Arc::new(Mutex::new(Vec::new())));
        let (handle, log) = (plain.clone(), Arc::clone(&seen));
        let budget = plain.with_observer(move |progress| {
            let Some((lower, upper)) = progress.lower_bound.clone().zip(progress.upper_bound.clone()) else { return };
            if !lower.is_zero() {
                handle.cancel();
            }
            log.lock().unwrap().push([lower, upper]);
        });
        assert!(matches!(count(&formula, &Options::default(), &budget), Err(Error::Stopped(Limit::Cancelled))));
        let seen = seen.lock().unwrap();
        let ([first_lower, first_upper], [lower, upper]) = (&seen[0], &seen[seen.len() - 1]);
        assert!(first_lower < lower && lower < upper && upper <= first_upper);

        let budget = Budget::default();
        budget.report_count_bounds([lower.clone(), upper.clone()]);
        count(&Formula::new(3).unwrap(), &Options::default(), &budget).unwrap();
        assert_eq!(budget.progress().upper_bound, None);
    }

    #[test]
    fn variables_that_the_formula_lacks_are_refused() {
        let mut formula = Formula::new(2).unwrap();
        assert!(formula.set_weights(0, 1.into(), 1.into()).is_err() && formula.set_projection(&[1, 3]).is_err());
        for literal in [0, 3, i32::MIN] {
            assert!(total(&formula, &[literal], &Options::default(), &Budget::default()).is_err());
        }
        assert_eq!(count(&formula, &Options::default(), &Budget::default()).unwrap().to_u128(), Some(4));
    }
}
