//! The searches that list disjoint cubes, by groups and by domains, as kernels.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Limit};

use super::scheduler::Field;
use super::tuning::{REGROUPED_FRACTION, SEARCH_SHARE, listing_share};
use super::{Kernel, Opened, Outlook, Part, Step, unless_too_large};
use crate::answer::{Answer, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::search::groups::{self, Groups};
use crate::search::{Listing, OPEN, Tally, domains};
use crate::simplify::Simplified;

type Start<'a> = fn(&Simplified, &Measure, Tally, &'a Budget) -> Result<Option<Box<dyn Listing + 'a>>, Limit>;

struct Lister<'p, 'a> {
    listing: Box<dyn Listing + 'a>,
    start: Start<'a>,
    formula: &'p Simplified,
    measure: &'p Measure,
    context: Context<'a>,
}

/// After the clause search's first turn, which is all that most parts need.
pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    if matches!(part, Part::General(..)) { 1.0 } else { f64::INFINITY }
}

pub(super) fn open_groups<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    open(part, groups::search, context)
}

pub(super) fn open_domains<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, _) = part else { return Ok(None) };
    let has_a_chance = context.forces("domains") || matches!(Shape::of(formula, context.budget)?, Some(Shape::Domains));
    if has_a_chance { open(part, domains::search, context) } else { Ok(None) }
}

fn open<'p, 'a: 'p>(part: Part<'p>, start: Start<'a>, context: Context<'a>) -> Opened<'p, 'a> {
    let (Part::General(formula, measure), want) = (part, context.goal.want) else { return Ok(None) };
    if want == Want::Gradient && measure.weights.iter().flatten().any(|weights| weights[0] == -&weights[1]) {
        return Ok(None);
    }
    let listing = start(formula, measure, Tally::new(measure, want), context.budget)?;
    Ok(listing.map(|listing| Box::new(Lister { listing, start, formula, measure, context }) as _))
}

impl<'a> Kernel<'a> for Lister<'_, 'a> {
    fn spent(&self) -> f64 {
        self.listing.nanoseconds()
    }

    fn outlook(&self) -> Outlook {
        Outlook::Guess(self.listing.forecast())
    }

    fn share(&self, rivals: Field) -> f64 {
        let forecast = self.listing.forecast().max(1.0);
        SEARCH_SHARE * listing_share(forecast, rivals.best(), rivals.spent) / rivals.discount(forecast)
    }

    fn as_accompanist(&mut self) -> Option<&mut (dyn Kernel<'a> + Send)> {
        Some(self)
    }

    fn resume(&mut self, allowance: f64) -> Result<Step<'a>, Limit> {
        let Some(turn) = unless_too_large(self.listing.resume(allowance), self.context)? else {
            return Ok(Step::Declined);
        };
        let Some(tally) = turn else { return Ok(Step::Paused) };
        let (total, answer) = (tally.total.clone(), Answer::of_sum(tally.total.clone()));
        Ok(Step::Done(match self.context.goal.want {
            Want::Sum => answer,
            Want::Gradient => Answer { masses: tally.masses(self.measure), ..answer },
            Want::Samples => {
                let (formula, measure, start, budget) =
                    (self.formula.clone(), self.measure.clone(), self.start, self.context.budget);
                let list_again = move |count, rng: &mut Rng| {
                    let mut marks = Vec::from_iter((0..count).map(|sample| (below(&total, rng), sample)));
                    marks.sort_unstable();
                    let mut tally = Tally::new(&measure, Want::Samples);
                    tally.marks = marks.iter().rev().map(|(mark, _)| mark.clone()).collect();
                    let mut listing = start(&formula, &measure, tally, budget)?.expect("it has started before");
                    let cubes = listing.resume(f64::INFINITY)?.expect("there was time enough").picked;
                    Ok(filled(marks.into_iter().map(|(_, sample)| sample).zip(cubes), &measure, rng))
                };
                Answer { sampler: Some(Box::new(list_again)), ..answer }
            }
        }))
    }
}

/// A uniform whole number from zero up to just below `bound`.
fn below(bound: &IBig, rng: &mut Rng) -> IBig {
    let mut bytes = vec![0; bound.bit_len().div_ceil(8)];
    loop {
        rng.fill(&mut bytes);
        let drawn = IBig::from(UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bound.bit_len()));
        if drawn < *bound {
            return drawn;
        }
    }
}

/// The samples with these cubes, whose open variables go by their weights.
fn filled(
    cubes: impl ExactSizeIterator<Item = (usize, Vec<(usize, usize)>)>,
    measure: &Measure,
    rng: &mut Rng,
) -> Draws {
    let mut draws = Draws::new(measure.variables(), cubes.len());
    let dice = Vec::from_iter((0..measure.variables()).map(|variable| Die::of_sizes(measure.both(variable))));
    for (sample, cube) in cubes {
        for (variable, side) in cube {
            draws.set(variable, sample, if side == OPEN { dice[variable].roll(rng) } else { side } == 1);
        }
    }
    draws
}

/// The shape of a formula that a listing needs, and that preprocessing may spoil.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Groups,
    Domains,
}

impl Shape {
    pub(crate) fn of(formula: &Simplified, budget: &Budget) -> Result<Option<Self>, Limit> {
        let has_groups = Groups::of(formula, &mut budget.meter())?.is_some();
        Ok(has_groups.then_some(Self::Groups).or(domains::suits(formula).then_some(Self::Domains)))
    }

    /// Whether `old`, which has this shape, has lost it in `new` for the sake of a few variables. Eliminating one variable
    /// of each group does that.
    pub(crate) fn is_spoiled(self, old: &Simplified, new: &Simplified, budget: &Budget) -> Result<bool, Limit> {
        let (kept, of) = REGROUPED_FRACTION;
        Ok(match self {
            Self::Groups => {
                of * new.variables > kept * old.variables && Groups::of(new, &mut budget.meter())?.is_none()
            }
            Self::Domains => {
                4 * new.variables > 3 * old.variables && 2 * domains::long_clauses(new) > 3 * domains::long_clauses(old)
            }
        })
    }
}
