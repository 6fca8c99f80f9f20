//! The counter's planner. It simplifies a formula, splits it into parts, and sums each in the way that suits it.

mod bid;
pub(crate) mod binary;
mod diagrams;
pub(crate) mod estimate;
pub(crate) mod general;
pub(crate) mod narrow;
pub(crate) mod numbers;
mod searches;
pub(crate) mod subtraction;
mod tuning;

use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, Network, Partition};
use rayon::prelude::*;

use super::simplify::{Scales, Simplified, preprocess, simplify, without_twins, without_unread_gates};
use binary::Counter;
use general::{Outcome, sum_part};
use narrow::narrow_sum;
use numbers::Numbers;
use searches::Shape;
use subtraction::{by_subtraction, long_and_rest};
use tuning::LONG_CLAUSE;

/// Asks for a sum over the assignments to the shown variables that extend to a model, of their literals' weights'
/// product.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub variables: usize,
    pub clauses: &'a Clauses,
    /// By [`Lit::index`], of any sign; all one if `None`. Those of variables that are not shown are ignored.
    pub weights: Option<&'a [IBig]>,
    /// By variable; all if `None`.
    pub shown: Option<&'a [bool]>,
    /// The kernel to force wherever it applies.
    pub kernel: Option<&'static str>,
}

/// The answer to `question`; `None` if its clauses have no model. Runs inside [`Budget::on_threads`].
pub fn sum(question: &Question, seed: u64, budget: &Budget) -> Result<Option<IBig>, Limit> {
    let &Question { variables, clauses, weights, shown, kernel } = question;
    let counter = Counter::new(seed, budget).forcing(kernel);
    budget.enter("simplifying");
    budget.check_mappable(Scales::BYTES_PER_VARIABLE * variables)?;
    let (mut scales, mut units, mut meter) = (Scales::plain(variables), Vec::new(), budget.meter());
    scales.is_hidden.iter_mut().zip(shown.unwrap_or_default()).for_each(|(is_hidden, is_shown)| *is_hidden = !is_shown);
    for (variable, [when_true, when_false]) in weights.unwrap_or_default().as_chunks().0.iter().enumerate() {
        meter.tick(20)?;
        if !scales.is_hidden[variable] {
            units.extend(when_true.is_zero().then(|| Lit::new(variable, false)));
            units.extend(when_false.is_zero().then(|| Lit::new(variable, true)));
            scales.weigh(variable, [when_false.clone(), when_true.clone()]);
        }
    }
    if units.is_empty() {
        return scaled_sum(variables, clauses, scales, counter);
    }
    // Only models without a weight of zero add to the sum. If there are none, there may still be others.
    let mut stricter = clauses.clone();
    units.into_iter().for_each(|unit| stricter.push([unit]));
    if let Some(sum) = scaled_sum(variables, &stricter, scales, counter)? {
        return Ok(Some(sum));
    }
    Ok(has_model(variables, clauses, counter)?.then_some(IBig::ZERO))
}

pub(crate) fn has_model(variables: usize, clauses: &Clauses, counter: Counter) -> Result<bool, Limit> {
    let mut nothing_shown = Scales::plain(variables);
    nothing_shown.is_hidden.fill(true);
    Ok(scaled_sum(variables, clauses, nothing_shown, counter)?.is_some())
}

/// No literal that can be true has a weight of zero.
pub(crate) fn scaled_sum(
    variables: usize,
    clauses: &Clauses,
    mut scales: Scales,
    counter: Counter,
) -> Result<Option<IBig>, Limit> {
    let budget = counter.budget;
    let simplified = if clauses.iter().all(|clause| clause.len() <= 2) {
        simplify(variables, clauses, &mut scales, budget)?
    } else {
        let Some((variables, clauses)) = without_unread_gates(variables, clauses, &mut scales, budget)? else {
            return Ok(None);
        };
        simplify(variables, &clauses, &mut scales, budget)?
    };
    let Some(formula) = simplified else { return Ok(None) };
    if formula.clauses.iter().all(|clause| clause.len() < LONG_CLAUSE) {
        return reduced_sum(formula, scales, counter);
    }
    // Long clauses go first, since propagation along them takes quadratic time.
    let Some(formula) = without_twins(formula, &mut scales, budget)? else { return Ok(None) };
    product_of_parts(formula, scales, budget, |part, scales| match long_and_rest(&part, &scales, LONG_CLAUSE) {
        [long, _] if long.is_empty() => reduced_sum(part, scales, counter),
        clauses => by_subtraction(part.variables, clauses, &scales, counter),
    })
}

fn reduced_sum(formula: Simplified, mut scales: Scales, counter: Counter) -> Result<Option<IBig>, Limit> {
    let numbers = Numbers { scales: &scales, counter };
    // With positive weights, a sum is zero only for want of a model.
    let scaled = |sum: UBig, scales: Scales| (!sum.is_zero()).then(|| scales.into_factor() * sum);
    if let Some(network) = as_network(&formula, numbers) {
        drop(formula);
        return Ok(scaled(counter.sum(network)?, scales));
    }
    if let Some(sum) = narrow_sum(&formula, numbers)? {
        return Ok(scaled(sum, scales));
    }
    let given = Shape::of(&formula, counter.budget)?.map(|shape| (shape, formula.clone(), scales.clone()));
    let Some(formula) = preprocess(formula, &mut scales, 1, counter.seed, counter.budget)? else { return Ok(None) };
    match given {
        Some((shape, given, scales))
            if counter.is_forced("groups") || shape.is_spoiled(&given, &formula, counter.budget)? =>
        {
            sum_parts(given, scales, 1, counter)
        }
        _ => sum_parts(formula, scales, 1, counter),
    }
}

/// `formula` has a model. The recursion is shallow, since the effort grows tenfold on each level.
fn sum_parts(formula: Simplified, scales: Scales, effort: usize, counter: Counter) -> Result<Option<IBig>, Limit> {
    counter.budget.enter("counting");
    product_of_parts(formula, scales, counter.budget, |part, scales| {
        if !scales.is_hidden.contains(&false) {
            return Ok(Some(IBig::ONE));
        }
        let numbers = Numbers { scales: &scales, counter };
        if let Some(network) = as_network(&part, numbers) {
            return Ok(Some(counter.sum(network)?.into()));
        }
        match sum_part(&part, numbers, effort)? {
            Outcome::Sum(sum) => Ok(Some(sum)),
            Outcome::Smaller(formula, scales, effort) => sum_parts(formula, scales, effort, counter),
        }
    })
}

/// Multiplies the sums of the connected parts; `None` if one has no model.
fn product_of_parts(
    Simplified { variables, clauses }: Simplified,
    mut scales: Scales,
    budget: &Budget,
    sum: impl Fn(Simplified, Scales) -> Result<Option<IBig>, Limit> + Sync,
) -> Result<Option<IBig>, Limit> {
    let partition = Partition::of_clauses(variables, clauses.iter());
    budget.check()?;
    let groups = partition.group(&clauses);
    let sum_group = |index: usize| {
        budget.check()?;
        let members = &partition.members[index];
        let part = Simplified { variables: members.len(), clauses: partition.localise(&clauses, &groups[index]) };
        sum(part, scales.select(members))
    };
    let sums: Option<Vec<IBig>> = (0..groups.len()).into_par_iter().map(sum_group).collect::<Result<_, Limit>>()?;
    let Some(sums) = sums else { return Ok(None) };
    sums.iter().for_each(|sum| scales.multiply(sum));
    Ok(Some(scales.into_factor()))
}

/// The formula as the binary kernels take it, if they can.
fn as_network(formula: &Simplified, numbers: Numbers) -> Option<Network> {
    let weights = formula.is_binary().then(|| numbers.natural(0..formula.variables))??;
    Some(Network::weighted(weights, &formula.clauses))
}
