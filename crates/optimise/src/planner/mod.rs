//! The optimiser's planner. It reduces a problem, splits it, and lets the methods that suit each part share bounds.
//!
//! Each entry returns the best bounds so far when the budget runs out, never worse than the assignment it started from.

pub(super) mod clauses;
pub(super) mod general;
mod pool;
pub(super) mod portfolio;
mod program;
pub(super) mod quadratic;
pub(super) mod small_optimum;
pub(super) mod stable;
mod tuning;

pub use clauses::minimise_clauses;
pub use program::minimise_program;
pub use quadratic::minimise_quadratic;

use krom_core::formula::Partition;

use super::board::{Bounds, Context, Recipe};
use super::forms::Cost;
use super::reduce::spread;
use portfolio::{Entry, LOCAL_SEARCH, take_turns};

/// How far a part is to be taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// A short local search, so that no part is left without one while another takes all the time.
    Glance,
    Full,
}

/// Solves independent parts, the smallest first, and adds up their bounds. `whole` has the variables of no part.
fn by_parts(
    mut whole: Bounds,
    partition: &Partition,
    mut parts: Vec<Bounds>,
    context: Context,
    solve: impl Fn(usize, Bounds, Effort, Context) -> Bounds,
) -> Bounds {
    whole.lower += parts.iter().map(|part| part.lower).sum::<Cost>();
    whole.upper += parts.iter().map(|part| part.upper).sum::<Cost>();
    let members = partition.members.iter();
    parts.iter().zip(members).for_each(|(part, members)| spread(&part.values, members, &mut whole.values));
    whole.tell(context.report);
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&part| parts[part].values.len());
    let large = order.iter().filter(|&&part| parts[part].values.len() > tuning::GLANCED_VARIABLES).skip(1);
    let glances: Vec<_> = large.map(|&part| (part, Effort::Glance)).collect();
    for (part, effort) in glances.into_iter().chain(order.into_iter().map(|part| (part, Effort::Full))) {
        if parts[part].is_closed() || whole.lower >= (context.ceiling)() || context.budget.check().is_err() {
            continue;
        }
        let (lower, upper) = (whole.lower - parts[part].lower, whole.upper - parts[part].upper);
        let report = |own_lower, own_upper, recipe: Recipe| {
            (context.report)(lower + own_lower, upper + own_upper, &|| {
                let mut values = whole.values.clone();
                spread(&recipe(), &partition.members[part], &mut values);
                values
            });
        };
        let ceiling = || (context.ceiling)().saturating_sub(lower);
        parts[part] =
            solve(part, parts[part].clone(), effort, Context { report: &report, ceiling: &ceiling, ..context });
        (whole.lower, whole.upper) = (lower + parts[part].lower, upper + parts[part].upper);
        spread(&parts[part].values, &partition.members[part], &mut whole.values);
    }
    whole
}
