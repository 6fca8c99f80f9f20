//! Few models that between them hold every possible combination of up to three literals.

mod check;
mod finder;
mod greedy;
mod open;
mod redundant;
#[cfg(test)]
mod tests;

use krom_core::base::{Budget, Error, Limit, Options, Result};
use krom_core::formula::{Clauses, Formula, Lit, Model, implications, strong_components, tidied};

use super::query::anomalies::backbone;
use super::query::shown_variables;
use finder::Finder;

const MAX_STRENGTH: usize = 3;

/// A t-wise sample: few models, such that any `strength` literals of shown variables that hold together in some model
/// do so in one of these. It is empty if the formula has no model.
///
/// The sample is found greedily, so a smaller one may exist. Its models and its coverage are checked before it is
/// returned. Weights are ignored, and the same seed gives the same sample.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[-1, -2])?;
/// let sample = krom::t_wise(&formula, 2, &Default::default(), &Default::default())?;
/// assert!(sample.iter().any(|model| model.values()[0] && !model.values()[2]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// If `strength` is not 1, 2 or 3; those of [`Formula::check_well_posed`]; and [`Error::Stopped`] if the budget runs out.
pub fn t_wise(formula: &Formula, strength: usize, options: &Options, budget: &Budget) -> Result<Vec<Model>> {
    if !(1..=MAX_STRENGTH).contains(&strength) {
        return Err(Error::Argument(format!("the strength of a t-wise sample is 1, 2 or 3, not {strength}")));
    }
    let Some(fixed) = backbone(formula, options, budget)? else { return Ok(Vec::new()) };
    budget.enter("sampling");
    let clausal = formula.clausal(budget)?;
    let (variables, clauses) = (clausal.variables, tidied(&clausal.clauses, budget)?);
    let shown: Vec<usize> = shown_variables(formula).into_iter().map(|variable| variable - 1).collect();
    let fixed: Vec<Lit> = fixed.into_iter().map(Lit::from_dimacs).collect();

    let distinct = distinct_variables(variables, &clauses, &shown, &fixed, budget)?;
    let places = placed_first(variables, &distinct);
    let moved = |literal: &Lit| literal.on(places[literal.variable()]);
    let renumbered = clauses.iter().chain(fixed.chunks(1)).map(|clause| clause.iter().map(moved)).collect();
    let mut finder = Finder::new(variables, renumbered, options.seed, budget)?;
    let sample = match strength.min(distinct.len()) {
        0 => Vec::from_iter(finder.model_with(&[])?),
        strength => {
            let sample = greedy::cover(finder, distinct.len(), strength, options.seed, budget)?;
            redundant::without_redundant(sample, distinct.len(), strength, budget)?
        }
    };

    budget.enter("checking");
    let restored = |values: Vec<bool>| formula.confirm_extended(places.iter().map(|&place| values[place]).collect());
    let sample: Vec<Model> = sample.into_iter().map(restored).collect::<Result<_>>()?;
    if !check::is_complete(&sample, variables, &clauses, &shown, strength, budget)? {
        return Err(Error::Internal("a t-wise sample missed a combination".into()));
    }
    Ok(sample)
}

/// The `shown` variables that are not `fixed`, less any that binary clauses tie to an earlier one. A sample that covers
/// these covers all.
fn distinct_variables(
    variables: usize,
    clauses: &Clauses,
    shown: &[usize],
    fixed: &[Lit],
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let components = strong_components(&implications(variables, clauses), budget)?;
    let mut is_taken = vec![false; 2 * variables];
    let mut take = |variable: usize| {
        let [low, high] = Lit::both(variable).map(|literal| components[literal.index()] as usize);
        !std::mem::replace(&mut is_taken[low.min(high)], true)
    };
    fixed.iter().for_each(|literal| _ = take(literal.variable()));
    Ok(shown.iter().copied().filter(|&variable| take(variable)).collect())
}

/// For each variable its new number, when the sorted variables of `first` come before the others.
fn placed_first(variables: usize, first: &[usize]) -> Vec<usize> {
    let others = (0..variables).filter(|variable| first.binary_search(variable).is_err());
    let mut places = vec![0; variables];
    first.iter().copied().chain(others).enumerate().for_each(|(place, variable)| places[variable] = place);
    places
}

/// Every choice of `size` of the `literals`, for a size of up to two. Those from the front of the list come first.
fn choices(literals: &[Lit], size: usize) -> impl Iterator<Item = Choice> {
    let lasts = if size == 0 { 1 } else { literals.len() };
    (0..lasts).flat_map(move |last| {
        (0..if size == 2 { last } else { 1 }).map(move |first| match size {
            0 => Choice::default(),
            1 => Choice::default().with(literals[last]),
            _ => Choice::default().with(literals[first]).with(literals[last]),
        })
    })
}

/// A few literals, held without an allocation.
#[derive(Clone, Copy, Default)]
struct Choice {
    literals: [Lit; MAX_STRENGTH],
    size: usize,
}

impl Choice {
    #[inline]
    fn with(mut self, literal: Lit) -> Self {
        self.literals[self.size] = literal;
        Self { size: self.size + 1, ..self }
    }
}

impl std::ops::Deref for Choice {
    type Target = [Lit];

    #[inline]
    fn deref(&self) -> &[Lit] {
        &self.literals[..self.size]
    }
}
