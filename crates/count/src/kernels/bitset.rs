//! The bitset search as a kernel.

use krom_core::base::Limit;
use krom_core::formula::Network;

use super::scheduler::Field;
use super::tuning::{FIRST_BITSET_TURN, MAX_BITSET_SHARE, bitset_share};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::Want;
use crate::planner::Context;
use crate::search::bitset::{self, Resumable, Turn};

struct Bitset<'p, 'a> {
    core: &'p Network,
    /// `None` once it has given its answer.
    search: Option<Box<dyn Resumable<'a> + 'a>>,
    share: f64,
    spent: f64,
    /// A running geometric mean of the turns' forecasts.
    forecast: Option<f64>,
    want: Want,
}

pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    if matches!(part, Part::Core(_)) { FIRST_BITSET_TURN / MAX_BITSET_SHARE } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let (Part::Core(core), want) = (part, context.goal.want) else { return Ok(None) };
    let _span = context.budget.span("bitset");
    Ok(bitset::search(core, want, context.budget)?.map(|search| {
        let share = bitset_share(search.forced(core.variables()));
        Box::new(Bitset { core, search: Some(search), share, spent: 0.0, forecast: None, want }) as _
    }))
}

impl<'a> Kernel<'a> for Bitset<'_, 'a> {
    fn spent(&self) -> f64 {
        self.spent + FIRST_BITSET_TURN
    }

    fn outlook(&self) -> Outlook {
        self.forecast.map_or(Outlook::Unknown, Outlook::Guess)
    }

    fn share(&self, rivals: Field) -> f64 {
        self.share / rivals.discount(self.forecast.unwrap_or(0.0))
    }

    /// Each turn starts from the top again, so each is half as long as all before it.
    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        let (Some(search), turn) = (self.search.take(), FIRST_BITSET_TURN.max(self.spent / 2.0)) else {
            return Ok(Step::Declined);
        };
        self.spent += turn;
        match search.resume(turn)? {
            Turn::Done(sum) => {
                log::debug!("core of {} variables: counted without tables", self.core.variables());
                search.answer(sum, self.core, self.want).map(Step::Done)
            }
            Turn::Paused(to_come) => {
                let mean = self.forecast.map_or(to_come, |forecast| (forecast * to_come).sqrt());
                (self.search, self.forecast) = (Some(search), (mean > 0.0).then_some(mean));
                Ok(Step::Paused)
            }
        }
    }
}
