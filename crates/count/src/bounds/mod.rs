//! Proven bounds on a sum, for when the count is stopped.
//!
//! The variables are cut into blocks. Dropping each clause that spans blocks only adds models, and shortening it to its
//! literals in one block only removes some. Either way the blocks become independent, so the product of their exact
//! sums is a bound. Blocks merge in rounds, and no merger loosens a bound.

mod blocks;
mod grouping;
mod pacing;
mod residual;
mod rounded;
mod support;
#[cfg(test)]
mod tests;
mod witnesses;

use std::time::{Duration, Instant};

use dashu_int::UBig;
use krom_core::base::{Budget, Limit, Rational};

use super::Question;
use blocks::{Blocks, Effort};
pub use pacing::{is_bounding, with_bounds};
use residual::{Residual, free_sum};
use rounded::{Direction, Rounded};
use witnesses::{ModelSearch, Searched};

/// About what one pass over the formula takes for each literal or variable.
const TIME_PER_ITEM: Duration = Duration::from_nanos(100);
/// About how many it takes to read the formula, or to plan a round.
const PASSES_PER_STEP: u32 = 4;

/// The bounds are on the answer to `question`, divided by `scale` and multiplied by `multiplier`.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub question: Question<'a>,
    pub scale: &'a UBig,
    pub multiplier: Option<&'a Rational>,
    pub seed: u64,
    /// Whether the answer is known to be at most one. Its weights may then be out in their fiftieth digit.
    pub is_probability: bool,
}

/// Bounds that tighten step by step, and hold wherever a step is cut short.
struct Bounds<'a> {
    target: Target<'a>,
    effort: Effort,
    /// The blocks sum the sizes of the weights. With a negative one, that bounds only the size of the answer.
    is_signed: bool,
    state: State<'a>,
}

enum State<'a> {
    Unread,
    /// No model has a weight other than zero.
    Zero,
    Open(Box<Sides<'a>>),
}

struct Sides<'a> {
    residual: Residual<'a>,
    upper: Blocks,
    lower: Lower,
    /// On the lower bound and on the upper.
    spent: [Duration; 2],
}

enum Lower {
    Searching(Box<ModelSearch>),
    Blocks(Blocks),
}

impl<'a> Bounds<'a> {
    fn new(target: Target<'a>, effort: Effort) -> Self {
        let is_signed = target.question.has_negative_weight();
        Self { target, effort, is_signed, state: State::Unread }
    }

    /// About how long the next step may take; `None` if there is nothing left to gain.
    fn next_step(&self) -> Option<Duration> {
        let pass = time_of_a_pass(&self.target.question);
        let blocks = match &self.state {
            State::Unread => return Some(PASSES_PER_STEP * pass),
            State::Zero => return None,
            State::Open(sides) => match (sides.turn(self.is_signed)?, &sides.lower) {
                (Direction::Up, _) => Some(&sides.upper),
                (Direction::Down, Lower::Blocks(lower)) => Some(lower),
                (Direction::Down, Lower::Searching(_)) => None,
            },
        };
        Some(blocks.and_then(Blocks::allowance).unwrap_or(PASSES_PER_STEP * pass))
    }

    fn step(&mut self, budget: &Budget) -> Result<(), Limit> {
        budget.check()?;
        let (Target { question, seed, .. }, effort) = (self.target, self.effort);
        let sides = match &mut self.state {
            State::Unread => {
                let sides = Residual::new(question, budget)?.and_then(|residual| Sides::new(residual, effort));
                self.state = sides.map_or(State::Zero, |sides| State::Open(Box::new(sides)));
                return Ok(());
            }
            State::Zero => return Ok(()),
            State::Open(sides) => sides,
        };
        let (start, Some(turn)) = (Instant::now(), sides.turn(self.is_signed)) else { return Ok(()) };
        let Sides { residual, upper, lower, spent } = &mut **sides;
        match (turn, &mut *lower) {
            (Direction::Up, _) => upper.step(residual, seed, budget)?,
            (Direction::Down, Lower::Blocks(blocks)) => blocks.step(residual, seed, budget)?,
            (Direction::Down, Lower::Searching(search)) => match search.resume(residual, budget)? {
                Searched::Witnesses(found) => *lower = Lower::Blocks(Blocks::tightened(residual, &found, effort)),
                Searched::Paused => {}
                Searched::NoModel => {
                    self.state = State::Zero;
                    return Ok(());
                }
            },
        }
        spent[turn as usize] += start.elapsed();
        Ok(())
    }

    /// The lower bound and the upper.
    fn interval(&self) -> [Rational; 2] {
        let Target { question, scale, multiplier, .. } = self.target;
        let scaled = |sum: Rounded, direction: Direction| sum.over(Rounded::product([scale], direction.opposite()));
        let of = |blocks: &Blocks, direction| scaled(Rounded::product(blocks.sums(), direction), direction);
        let (lower, upper) = match &self.state {
            State::Unread => {
                let sums = (0..question.variables - question.helpers).map(|variable| free_sum(&question, variable));
                (None, scaled(Rounded::product(sums, Direction::Up), Direction::Up))
            }
            State::Zero => (None, Rational::default()),
            State::Open(sides) => match &sides.lower {
                Lower::Blocks(lower) => (Some(of(lower, Direction::Down)), of(&sides.upper, Direction::Up)),
                Lower::Searching(_) => (None, of(&sides.upper, Direction::Up)),
            },
        };
        let lower = if self.is_signed { Rational(-&upper.0) } else { lower.unwrap_or_default() };
        if self.target.is_probability {
            let margin = Rational::new(1.into(), UBig::ONE << 128).0;
            return [Rational(&lower.0 - &lower.0 * &margin), Rational(&upper.0 + &upper.0 * margin).min(1.into())];
        }
        let Some(multiplier) = multiplier else { return [lower, upper] };
        let ends = if multiplier.is_negative() { [upper, lower] } else { [lower, upper] };
        ends.map(|end| Rational(end.0 * &multiplier.0))
    }
}

impl<'a> Sides<'a> {
    /// `None` if there is plainly no model.
    fn new(residual: Residual<'a>, effort: Effort) -> Option<Self> {
        let lower = Lower::Searching(Box::new(ModelSearch::new(&residual)?));
        Some(Self { upper: Blocks::relaxed(&residual, effort), lower, residual, spent: Default::default() })
    }

    /// The unfinished bound that is owed time. The lower gets two thirds, since it is usually the further off.
    fn turn(&self, is_signed: bool) -> Option<Direction> {
        let is_lower_open = !is_signed && !matches!(&self.lower, Lower::Blocks(lower) if lower.is_exact());
        let open = [(Direction::Down, is_lower_open), (Direction::Up, !self.upper.is_exact())];
        let charged = [self.spent[0], 2 * self.spent[1]];
        open.into_iter().filter(|side| side.1).map(|side| side.0).min_by_key(|&side| charged[side as usize])
    }
}

fn time_of_a_pass(question: &Question) -> Duration {
    TIME_PER_ITEM.mul_f64((question.variables + question.clauses.items().len()) as f64)
}
