//! Few models that between them hold every possible combination of up to three literals.
//!
//! A sample grows greedily until it is complete, and is then shrunk. It can be handed in at any point on the way.

mod check;
mod choice;
mod coverage;
mod finder;
mod greedy;
mod mend;
mod open;
mod packing;
mod sample;
mod shrink;
mod stakes;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use krom_core::base::{Budget, Error, Limit, Options, Result};
use krom_core::formula::{Formula, Lit, Model, assumed};

use super::query::anomalies::backbone;
use choice::MAX_STRENGTH;
pub use coverage::Coverage;
use finder::Finder;
use open::Open;
use sample::{Sample, shown};

/// With a larger table, the first models are packed at random until one combination in so many is open.
const MAX_PLAIN_TABLE_BYTES: usize = 32 << 20;
const OPENING_RARITY: usize = 1000;
/// The same if there is no room for the table.
const FINAL_RARITY: usize = 100_000;
/// Without a time limit, shrinking gets about so many nanoseconds of counted work.
const USUAL_SHRINKING: usize = 500_000_000;
/// The parts of a time limit after which a sample stops growing and shrinking. The rest is to measure and write it.
const GROWING_SHARE: f64 = 0.9;
const SHRINKING_SHARE: f64 = 0.85;
/// What a run that has been stopped may still take, to measure or check its sample.
const OVERTIME: Duration = Duration::from_millis(500);

/// What [`t_wise_sample`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TWiseSample {
    /// The given ones come first. Each has been evaluated on the formula.
    pub models: Vec<Model>,
    /// Whether they cover all that is possible, as separate code has then confirmed.
    pub is_complete: bool,
    /// For a sample that is not complete, unless a limit came too soon even for an estimate.
    pub coverage: Option<Coverage>,
    /// The limit that left it incomplete.
    pub stopped: Option<Limit>,
}

/// A t-wise sample: few models, such that any `strength` literals of shown variables that hold together in some model
/// do so in one of these. It is empty if the formula has no model.
///
/// A smaller one may exist. If the budget has a time limit, spare time goes into shrinking the sample for as long as
/// that gains. Without one, the same seed gives the same sample. Weights are ignored.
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
/// If `strength` is not 1, 2 or 3; those of [`Formula::check_well_posed`]; and [`Error::Stopped`] if the budget runs out
/// before the sample is complete.
pub fn t_wise(formula: &Formula, strength: usize, options: &Options, budget: &Budget) -> Result<Vec<Model>> {
    let found = find(formula, strength, (&[], None), false, options, budget)?;
    found.stopped.map_or(Ok(found.models), |limit| Err(limit.into()))
}

/// As [`t_wise`], but it starts with the `given` products and adds to them only up to `most` in all. At a limit it has
/// the models so far, and their coverage.
///
/// A given product is a list of literals. Shown variables that it does not mention are false.
///
/// ```
/// let (formula, (options, budget)) = (krom::Formula::new(3)?, Default::default());
/// let found = krom::t_wise_sample(&formula, 2, &[vec![1, 3]], Some(1), &options, &budget)?;
/// assert_eq!(found.models[0].values(), [true, false, true]);
/// assert_eq!(found.coverage.unwrap().share().to_string(), "1/4");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Also if a given product is no model. A limit is an error only if it comes before the first model.
pub fn t_wise_sample(
    formula: &Formula,
    strength: usize,
    given: &[Vec<i32>],
    most: Option<usize>,
    options: &Options,
    budget: &Budget,
) -> Result<TWiseSample> {
    let share = budget.share();
    budget.time_left().into_iter().for_each(|left| share.end_share(left.mul_f64(GROWING_SHARE)));
    let mut found = find(formula, strength, (given, most), true, options, &share)?;
    if !found.is_complete {
        found.coverage = coverage::measure(formula, &found.models, strength, options.seed, &with_overtime(budget));
    }
    Ok(found)
}

/// If a sample `may_be_partial`, it is begun even if there is no room to finish it.
fn find(
    formula: &Formula,
    strength: usize,
    (given, most): (&[Vec<i32>], Option<usize>),
    may_be_partial: bool,
    options: &Options,
    budget: &Budget,
) -> Result<TWiseSample> {
    if !(1..=MAX_STRENGTH).contains(&strength) {
        return Err(Error::Argument(format!("the strength of a t-wise sample is 1, 2 or 3, not {strength}")));
    }
    let complete = |models| TWiseSample { models, is_complete: true, coverage: None, stopped: None };
    let Some(fixed) = backbone(formula, options, budget)? else {
        return if given.is_empty() { Ok(complete(Vec::new())) } else { Err(not_allowed(1)) };
    };
    budget.enter("sampling");
    let (mut sample, mut rng) =
        (Sample::new(formula, &fixed, strength, budget)?, fastrand::Rng::with_seed(options.seed));
    let mut finder = Finder::new(sample.places.len(), sample.clauses.clone(), options.seed, budget)?;
    if !may_be_partial && Open::bytes(sample.distinct, sample.strength) > budget.leasable() {
        return Err(Limit::Memory.into());
    }
    take_given(&mut sample, formula, given, &mut finder)?;
    budget.report(|progress| progress.has_results = true);

    // A sample that is complete within twice the cap may yet shrink to fit it.
    let most = most.map_or(usize::MAX, |most| most.max(given.len()));
    sample.most = most.saturating_add(most - given.len());
    let grown = grow(&mut sample, &mut finder, &mut rng);
    let (mut models, start) = (Vec::from_iter(sample.rows.iter().map(|row| sample.model(row))), Instant::now());
    let stopped = match grown.and_then(|is_whole| is_whole.then(|| sample.check(&models, strength, budget)).transpose())
    {
        Ok(Some(())) => {
            let smaller = shrunk(&sample, &mut finder, (given.len(), strength), start.elapsed(), &mut rng)?;
            match smaller.filter(|smaller| smaller.len() <= most) {
                Some(smaller) => return Ok(complete(smaller)),
                None if models.len() <= most => return Ok(complete(models)),
                None => None,
            }
        }
        Err(Error::Stopped(limit)) if !models.is_empty() => (models.len() < most).then_some(limit),
        outcome => outcome.map(|_| None)?,
    };
    models.truncate(most);
    Ok(TWiseSample { models, is_complete: false, coverage: None, stopped })
}

fn not_allowed(number: usize) -> Error {
    Error::Argument(format!("product {number} of the given sample is not one that the model allows"))
}

fn take_given(sample: &mut Sample, formula: &Formula, given: &[Vec<i32>], finder: &mut Finder) -> Result<()> {
    let shown = shown(formula);
    for (product, number) in given.iter().zip(1..) {
        let (stated, mut is_stated) = (assumed(product, formula.variables)?, vec![false; formula.variables]);
        stated.iter().for_each(|literal| is_stated[literal.variable()] = true);
        let others = shown.iter().filter(|&&variable| !is_stated[variable]).map(|&it| Lit::new(it, false));
        let literals = Vec::from_iter(stated.into_iter().chain(others).map(|it| it.on(sample.places[it.variable()])));
        sample.push(finder.model_with(&literals)?.ok_or_else(|| not_allowed(number))?)?;
    }
    Ok(())
}

/// Returns whether the sample has become complete, rather than full.
fn grow(sample: &mut Sample, finder: &mut Finder, rng: &mut fastrand::Rng) -> Result<bool> {
    if sample.strength == 0 {
        let only = finder.model_with(&[])?.filter(|_| sample.rows.is_empty());
        return only.into_iter().try_for_each(|row| sample.push(row)).map(|()| true);
    }
    let bytes = Open::bytes(sample.distinct, sample.strength);
    let has_room = bytes <= sample.budget.leasable();
    if bytes > MAX_PLAIN_TABLE_BYTES || !has_room {
        packing::pack(sample, finder, if has_room { OPENING_RARITY } else { FINAL_RARITY }, rng)?;
        if sample.is_full() {
            return Ok(false);
        }
    }
    greedy::cover(sample, finder, rng)
}

/// A smaller complete sample, if one is found. It leaves time to check that, as took `checking` before.
fn shrunk(
    sample: &Sample,
    finder: &mut Finder,
    (given, strength): (usize, usize),
    checking: Duration,
    rng: &mut fastrand::Rng,
) -> Result<Option<Vec<Model>>> {
    let (budget, share, mut best) = (sample.budget, sample.budget.share(), None);
    budget.enter("shrinking");
    budget
        .time_left()
        .into_iter()
        .for_each(|left| share.end_share(left.mul_f64(SHRINKING_SHARE).saturating_sub(2 * checking)));
    let allowance = if budget.time_limit().is_some() { usize::MAX } else { USUAL_SHRINKING };
    if sample.strength > 0 {
        // A limit only ends the search.
        _ = shrink::shrink(sample, finder, (given, allowance), &mut best, rng, &share);
    }
    let Some(rows) = best else { return Ok(None) };
    let models = rows.iter().map(|row| sample.confirmed(row)).collect::<Result<Vec<_>>>()?;
    match sample.check(&models, strength, &with_overtime(budget)) {
        Err(Error::Stopped(_)) => Ok(None),
        outcome => outcome.map(|()| Some(models)),
    }
}

/// The `budget`, or a short one if that is spent or nearly so.
fn with_overtime(budget: &Budget) -> Budget {
    let is_spent = budget.check().is_err() || budget.time_left().is_some_and(|left| left < OVERTIME);
    if is_spent { Budget::default().with_time_limit(OVERTIME) } else { budget.clone() }
}
