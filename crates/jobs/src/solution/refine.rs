//! Finds the exact optimum when the weights span more bits than the optimiser has.
//!
//! Two steps narrow the span, and neither loses the optimum. Gaps between tiers of weights are closed. And a heavy term
//! is pinned once it is shown to be paid, or not paid, in every answer within the rounding error of the best; a pin needs
//! only to outweigh the terms that are still free. Where ties defeat both, the heaviest free term is pinned each way.

use std::cmp::Reverse;

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Options, Rational, Result};
use krom_optimise::forms::Cost;

use super::scale::{common_denominator, cost_of, room};
use super::{Encoding, search};

/// Ties can double the work again and again, for a gain that is far below the precision of the data.
const MAX_BRANCHES: usize = 64;
/// Room for any decimals that can be read, but not for thousands of unrelated denominators.
const MAX_DENOMINATOR_BITS: usize = 1 << 17;
/// A term is worth testing for a pin if it is this many times the rounding error.
const HEAVY: Cost = 1 << 16;

/// For each term, whether it must be paid.
type Pins = Vec<Option<bool>>;

struct Refiner<'a> {
    encoding: &'a dyn Encoding,
    options: &'a Options,
    budget: &'a Budget,
    /// Over their common denominator, and to be made least.
    weights: Vec<IBig>,
    best: &'a mut Vec<bool>,
    least: IBig,
}

/// Improves `best`, and says whether it is then proved optimal. It stays valid when a limit is met.
pub(super) fn refine(
    encoding: &dyn Encoding,
    weights: &[&Rational],
    sign: Cost,
    best: &mut Vec<bool>,
    options: &Options,
    budget: &Budget,
) -> Result<bool> {
    let Some(denominator) = common_denominator(weights, MAX_DENOMINATOR_BITS, budget)? else { return Ok(false) };
    let longest =
        weights.iter().map(|weight| weight.0.numerator().bit_len()).max().unwrap_or(0) + denominator.bit_len();
    budget.check_room(weights.len().saturating_mul(3 * (size_of::<IBig>() + longest / 8)))?;
    let mut meter = budget.meter();
    let weights = weights.iter().map(|weight| meter.tick(longest).map(|()| weight.times(&denominator) * sign));
    let weights = weights.collect::<Result<_, _>>()?;
    let mut refiner = Refiner { encoding, options, budget, weights, best, least: IBig::ZERO };
    refiner.least = refiner.cost(refiner.best);
    refiner.run()
}

impl Refiner<'_> {
    fn run(&mut self) -> Result<bool> {
        let (mut open, mut branches) = (vec![vec![None; self.weights.len()]], 0);
        while let Some(mut pins) = open.pop() {
            let mut free =
                Vec::from_iter((0..pins.len()).filter(|&it| pins[it].is_none() && !self.weights[it].is_zero()));
            free.sort_by_cached_key(|&term| Reverse((&self.weights[term]).unsigned_abs()));
            let (costs, error) = self.rounded(&free)?;
            let Some(chosen) = self.solve(costs.clone(), &pins)?.filter(|_| error > 0) else { continue };
            let heavy = free.iter().copied().filter(|&term| costs[term].abs() > HEAVY * error).collect();
            let settled = self.settled(heavy, &chosen, &costs, error, &pins)?;
            settled.iter().for_each(|&term| pins[term] = Some(self.encoding.paid(term).by(&chosen)));
            if settled.is_empty() {
                branches += 1;
                if branches > MAX_BRANCHES {
                    return Ok(false);
                }
                pins[free[0]] = Some(true);
                open.push(pins.clone());
                pins[free[0]] = Some(false);
            }
            open.push(pins);
        }
        Ok(true)
    }

    /// Costs for the `free` terms, heaviest first, and the most by which they can misjudge one answer against another.
    fn rounded(&self, free: &[usize]) -> Result<(Vec<Cost>, Cost)> {
        let weights = without_gaps(free.iter().map(|&term| &self.weights[term]).collect(), self.budget)?;
        // Each pin weighs as much as all the costs and their nudges together.
        let terms = self.weights.len();
        let bits = room(terms, self.encoding.growth()).saturating_sub(terms.bit_len() + 2);
        let shift = weights.iter().map(BitTest::bit_len).max().unwrap_or(0).saturating_sub(bits);
        let (mut costs, mut error) = (vec![0; terms], 0);
        for (&term, weight) in free.iter().zip(weights) {
            error += Cost::from(weight.trailing_zeros().is_some_and(|zeros| zeros < shift));
            costs[term] = cost_of(weight >> shift)?;
        }
        Ok((costs, error))
    }

    /// Those of `terms` on which no answer can differ from `chosen`, the best at these costs, and truly be better.
    /// Each difference is rewarded with the whole error, so if the best answer then has none, none is worth it.
    fn settled(
        &mut self,
        mut terms: Vec<usize>,
        chosen: &[bool],
        costs: &[Cost],
        error: Cost,
        pins: &Pins,
    ) -> Result<Vec<usize>> {
        while !terms.is_empty() {
            let (mut nudged, before) = (costs.to_vec(), terms.len());
            terms
                .iter()
                .for_each(|&term| nudged[term] += if self.encoding.paid(term).by(chosen) { error } else { -error });
            let rival = self.solve(nudged, pins)?;
            let agrees =
                |rival: &Vec<bool>, term| self.encoding.paid(term).by(rival) == self.encoding.paid(term).by(chosen);
            terms.retain(|&term| rival.as_ref().is_some_and(|rival| agrees(rival, term)));
            if terms.len() == before {
                break;
            }
        }
        Ok(terms)
    }

    /// The best answer at these costs that keeps the pins, if any does.
    fn solve(&mut self, mut costs: Vec<Cost>, pins: &Pins) -> Result<Option<Vec<bool>>> {
        self.budget.check()?;
        let penalty = costs.iter().map(|cost| cost.abs()).sum::<Cost>() + 1;
        let pinned = || pins.iter().enumerate().filter_map(|(term, pin)| Some((term, (*pin)?)));
        pinned().for_each(|(term, is_paid)| costs[term] = if is_paid { -penalty } else { penalty });
        let ([lower, upper], chosen) = search(self.encoding, &costs, self.options, self.budget, |_, _| {})?;
        let cost = self.cost(&chosen);
        if cost < self.least {
            (self.least, *self.best) = (cost, chosen.clone());
        }
        if lower < upper {
            return Err(self.budget.limit_met().into());
        }
        Ok(pinned().all(|(term, is_paid)| self.encoding.paid(term).by(&chosen) == is_paid).then_some(chosen))
    }

    fn cost(&self, chosen: &[bool]) -> IBig {
        self.weights.iter().enumerate().filter(|(term, _)| self.encoding.paid(*term).by(chosen)).map(|it| it.1).sum()
    }
}

/// Smaller numbers whose subsets rank as those of `weights` do, which are not zero and come heaviest first. A tier ends
/// where its common divisor outweighs all that follows, and then any other divisor that does so serves as well.
fn without_gaps(weights: Vec<&IBig>, budget: &Budget) -> Result<Vec<IBig>> {
    let mut rest: UBig = weights.iter().map(|&weight| weight.unsigned_abs()).sum();
    let (mut tiers, mut start, mut divisor, mut meter) = (Vec::new(), 0, UBig::ZERO, budget.meter());
    for (index, size) in weights.iter().map(|&weight| weight.unsigned_abs()).enumerate() {
        meter.tick(size.bit_len())?;
        divisor = divisor.gcd(&size);
        rest -= size;
        if divisor > rest {
            tiers.push((start..index + 1, std::mem::take(&mut divisor)));
            start = index + 1;
        }
    }
    let (mut smaller, mut total) = (vec![IBig::ZERO; weights.len()], UBig::ZERO);
    for (tier, divisor) in tiers.into_iter().rev() {
        let unit = &total + UBig::ONE;
        for index in tier {
            meter.tick(weights[index].bit_len())?;
            smaller[index] = weights[index] / &divisor * &unit;
            total += (&smaller[index]).unsigned_abs();
        }
    }
    Ok(smaller)
}
