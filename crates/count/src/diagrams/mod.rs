//! Counting by elimination on decision diagrams (Dudek, Phan and Vardi, "ProCount: Weighted Projected Model Counting with
//! Graded Project-Join Trees").
//!
//! A search cannot drop a hidden variable before the shown ones around it have values, and a diagram can. So this wins
//! where hidden variables tie many shown ones together in a regular way, as the wires of arithmetic do.
//!
//! Its cost depends on the order of the variables and cannot be foretold, so several orders take turns. One of them
//! is improved as it goes, which rescues a poor order and only slows a good one.

mod bucket;
mod elimination;
mod forest;
pub(crate) mod gates;
mod orders;
mod sifting;
mod tabulation;
#[cfg(test)]
mod tests;

use dashu_int::IBig;
use krom_core::base::{Budget, Limit};

use super::measure::Measure;
use super::simplify::Simplified;
use elimination::Elimination;
pub(super) use elimination::Pace;
use forest::Pause;

/// An order's turn lasts this many nanoseconds, or this share of all its turns before.
const LEAST_TURN: usize = 1_000_000;
const TURNS_PER_DOUBLING: usize = 8;
/// The order that changes is first sifted when a factor has this many nodes, and then whenever one has doubled.
const FIRST_SIFTING: usize = 1 << 10;
/// An order's time falls with this power of the variables that it has left.
const FAVOUR: i32 = 4;

pub(super) struct Diagrams<'a> {
    /// Those that have not run out of memory.
    entrants: Vec<Elimination<'a>>,
    work: usize,
    budget: &'a Budget,
}

impl<'a> Diagrams<'a> {
    /// No clause may mention a variable twice.
    pub(super) fn new(part: &Simplified, measure: &'a Measure, seed: u64, budget: &'a Budget) -> Result<Self, Limit> {
        let (_span, mut work, mut entrants) = (budget.span("diagrams"), 0, Vec::new());
        let orders = orders::candidates(part, seed, &mut work, &mut budget.meter())?;
        let sifted = (orders[0].clone(), FIRST_SIFTING);
        for (order, next_sifting) in orders.map(|order| (order, usize::MAX)).into_iter().chain([sifted]) {
            match Elimination::new(&part.clauses, measure, order, next_sifting, budget) {
                Ok(entrant) => entrants.push(entrant),
                Err(_) => budget.check()?,
            }
        }
        Ok(Self { work: work + entrants.iter().map(Elimination::work).sum::<usize>(), entrants, budget })
    }

    pub(super) fn nanoseconds(&self) -> f64 {
        self.work as f64
    }

    /// Whether every order has run out of memory.
    pub(super) fn has_given_up(&self) -> bool {
        self.entrants.is_empty()
    }

    /// That of the order with the fewest variables left.
    pub(super) fn pace(&self) -> Pace {
        self.entrants.iter().min_by_key(|entrant| entrant.left).map(Elimination::pace).unwrap_or_default()
    }

    /// Goes on for about this many `nanoseconds`. Returns the sum if that was enough, and is then spent.
    pub(super) fn resume(&mut self, nanoseconds: f64) -> Result<Option<IBig>, Limit> {
        let (_span, end) = (self.budget.span("diagrams"), self.work.saturating_add(nanoseconds as usize));
        while self.work < end {
            let burden = |it: &Elimination| (it.work() + LEAST_TURN) as f64 * (it.left as f64 + 1.0).powi(FAVOUR);
            let places = 0..self.entrants.len();
            let Some(place) = places.min_by(|&a, &b| burden(&self.entrants[a]).total_cmp(&burden(&self.entrants[b])))
            else {
                break;
            };
            let (before, entrant) = (self.entrants[place].work(), &mut self.entrants[place]);
            let outcome = entrant.run(before + LEAST_TURN.max(before / TURNS_PER_DOUBLING));
            self.work += entrant.work() - before;
            match outcome {
                Ok(sum) => return Ok(Some(sum)),
                Err(Pause::Spent) => {}
                Err(Pause::Stopped) => {
                    self.entrants.swap_remove(place);
                    self.budget.check()?;
                }
            }
        }
        Ok(None)
    }
}
