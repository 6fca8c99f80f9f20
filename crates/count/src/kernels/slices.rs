//! Conditions a core on one variable, and counts once for each value: to be rid of a hub, or to fit the tables in memory.

use krom_core::base::Limit;
use krom_core::formula::{Lit, Network};
use krom_core::tables::plan::LARGE;

use super::scheduler::Field;
use super::tuning::{
    BRANCHED_HUB_REACH, DECISIVE_EIGHTHS, HUB_REACH, MAX_DECISIVE_HUBS, MAX_HUBS, MAX_HUBS_DEEP, MAX_SLICES_DEEP,
};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::Answer;
use crate::planner::Context;

pub(crate) fn sliced<'a>(core: &Network, variable: usize, context: Context<'a>) -> Result<Answer<'a>, Limit> {
    if context.slices_deep == MAX_SLICES_DEEP {
        return Err(Limit::Memory);
    }
    let deeper = Context { slices_deep: context.slices_deep + 1, ..context.for_a_term() };
    let slice = |literal: Lit| {
        let mut slice = core.clone();
        slice.require(literal);
        deeper.answer_network(slice)
    };
    let [when_false, when_true] = Lit::both(variable);
    Ok(match [slice(when_false)?, slice(when_true)?] {
        [Some(first), Some(second)] => Answer::either([first, second], core.variables()),
        [first, second] => first.or(second).unwrap_or_default(),
    })
}

struct Hub<'p, 'a> {
    core: &'p Network,
    variable: usize,
    context: Context<'a>,
}

pub(super) fn due(part: Part, context: Context, _: Field) -> f64 {
    let is_large = matches!(part, Part::Core(core) if core.variables() >= LARGE);
    if is_large && context.slices_deep < MAX_HUBS_DEEP { 0.0 } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::Core(core) = part else { return Ok(None) };
    Ok(hub(core).map(|variable| Box::new(Hub { core, variable, context }) as _))
}

/// One of the few variables of a large core that are linked to much of it. Without them, the rest may peel.
fn hub(core: &Network) -> Option<usize> {
    let size = core.variables();
    // By variable, its links that rule something out, and all its links.
    let mut degrees = vec![[0; 2]; size];
    for link in &core.links {
        for end in link.ends {
            let [hard, all] = &mut degrees[end as usize];
            (*hard, *all) = (*hard + usize::from(link.allowed != 0b1111), *all + 1);
        }
    }
    let hubs = degrees.iter().filter(|[_, all]| HUB_REACH * all >= size).count();
    let (hub, [hard, all]) = degrees.into_iter().enumerate().max_by_key(|&(_, [_, all])| all)?;
    let is_busy = hubs <= MAX_HUBS && BRANCHED_HUB_REACH * all >= size;
    let is_decisive = hubs <= MAX_DECISIVE_HUBS && 8 * hard >= DECISIVE_EIGHTHS * size;
    (is_busy || is_decisive).then_some(hub)
}

impl<'a> Kernel<'a> for Hub<'_, 'a> {
    fn spent(&self) -> f64 {
        0.0
    }

    /// Even to start planning would cost more than the slices do.
    fn outlook(&self) -> Outlook {
        Outlook::Quote(0.0)
    }

    fn share(&self, _: Field) -> f64 {
        1.0
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        log::debug!("core of {} variables: branching on a hub", self.core.variables());
        sliced(self.core, self.variable, self.context).map(Step::Done)
    }
}
