//! Component search on bitsets, for binary formulas too dense for the dynamic programme.
//!
//! The recursion is no deeper than [`MAX_VARIABLES`], whatever the input.

mod backward;
mod cache;
mod masks;
mod natural;

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use krom_core::base::{Bits, Budget, Limit, vectorised};
use krom_core::formula::Network;

use crate::answer::{Answer, Want};
use cache::Cache;
use masks::{Masks, Unlinked};
use natural::Natural;

const MAX_VARIABLES: usize = 4096;
/// Stack for one level of the recursion, with room for the branches that a waiting thread takes on.
const STACK_BYTES_PER_VARIABLE: usize = 16 << 10;
/// A component this small is counted without choosing variables or splitting it.
const MAX_DIRECT: u32 = 7;
/// A smaller component is quicker to count again than to look up.
const MIN_CACHED: u32 = 11;
/// The two branches of a component this large may go to different threads.
const MIN_SHARED: u32 = 36;
/// Work, in about nanoseconds, between looks at the budget.
const WORK_PER_CHECK: i64 = 100_000;

/// A count that can be left and taken up again without losing what it has learnt.
pub(crate) trait Resumable<'a>: Send {
    /// Goes on for about `work` nanoseconds of one thread.
    fn resume(&self, work: f64) -> Result<Turn, Limit>;
    /// How many of the first `variables` the two values of one of them force, on average.
    fn forced(&self, variables: usize) -> f64;
    /// What is wanted of the `network` whose `sum` it has found.
    fn answer(self: Box<Self>, sum: UBig, network: &Network, want: Want) -> Result<Answer<'a>, Limit>;
}

pub(crate) enum Turn {
    Done(UBig),
    /// With the nanoseconds still to come, if each branch not yet begun takes as many as its twin did in this turn.
    Paused(f64),
}

/// A search for the sum of `network`; `None` if it has too many variables.
pub(crate) fn search<'a>(
    network: &Network,
    want: Want,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Resumable<'a> + 'a>>, Limit> {
    if network.variables() > MAX_VARIABLES.min(budget.stack_bytes() / STACK_BYTES_PER_VARIABLE) {
        return Ok(None);
    }
    let network = Unlinked::new(network);
    // No count of a part exceeds the product of the variables' total weights, each taken as at least one.
    let bits: usize = network.weights.iter().map(|[a, b]| ((a + b).max(UBig::ONE) - UBig::ONE).bit_len()).sum();
    Ok(Some(match (network.weights.len(), bits) {
        (..=64, ..64) => Search::<1, u64>::boxed(&network, bits, want, budget)?,
        (..=128, ..128) => Search::<2, u128>::boxed(&network, bits, want, budget)?,
        (..=128, _) => Search::<2, UBig>::boxed(&network, bits, want, budget)?,
        (..=256, _) => Search::<4, UBig>::boxed(&network, bits, want, budget)?,
        (..=512, _) => Search::<8, UBig>::boxed(&network, bits, want, budget)?,
        (..=1536, _) => Search::<24, UBig>::boxed(&network, bits, want, budget)?,
        (..=MAX_VARIABLES, _) => Search::<64, UBig>::boxed(&network, bits, want, budget)?,
        _ => return Ok(None),
    }))
}

struct Search<'a, const W: usize, N> {
    masks: Masks<W, N>,
    cache: Cache<'a, W, N>,
    work_left: AtomicI64,
    is_shared: bool,
    budget: &'a Budget,
}

/// The turn is over, or the budget has run out. Gathers the forecast on its way out.
struct Pause(f64);

impl<'a, const W: usize, N: Natural> Resumable<'a> for Search<'a, W, N> {
    fn resume(&self, work: f64) -> Result<Turn, Limit> {
        let _span = self.budget.span("bitset");
        self.work_left.store(work as i64, Relaxed);
        match self.count((0..self.masks.neighbours.len()).collect(), N::ONE, &mut 0) {
            Ok(count) => Ok(Turn::Done(count.into_big())),
            Err(Pause(to_come)) => self.budget.check().map(|()| Turn::Paused(to_come)),
        }
    }

    fn forced(&self, variables: usize) -> f64 {
        let own: Bits<W> = (0..variables).collect();
        let forced =
            self.masks.decided[..variables].iter().flatten().map(|&decided| (decided & own).len() as usize - 1);
        forced.sum::<usize>() as f64 / variables as f64
    }

    fn answer(self: Box<Self>, sum: UBig, network: &Network, want: Want) -> Result<Answer<'a>, Limit> {
        let (_span, sum) = (self.budget.span("bitset"), IBig::from(sum));
        let mut answer = Answer::of_sum(sum.clone());
        self.work_left.store(i64::MAX, Relaxed);
        if want == Want::Gradient {
            let masses = self.masses()?;
            answer.links = network.weighted_ends().zip(Unlinked::link_masses(network, &sum, &masses)).collect();
            let both = masses.into_iter().map(|mass| [&sum - &mass, mass].map(Into::into));
            answer.masses = both.take(network.variables()).collect();
        } else if want == Want::Samples {
            answer.sampler = Some(Box::new(move |count, rng| self.draw(count, rng)));
        }
        Ok(answer)
    }
}

impl<'a, const W: usize, N: Natural> Search<'a, W, N> {
    fn boxed(
        network: &Unlinked,
        bits: usize,
        want: Want,
        budget: &'a Budget,
    ) -> Result<Box<dyn Resumable<'a> + 'a>, Limit> {
        Ok(Box::new(Self {
            masks: Masks::new(network, budget)?,
            cache: Cache::new(bits.saturating_sub(128) / 16, budget),
            work_left: AtomicI64::new(0),
            // The work of a shared turn depends on timing, and so would the kernel that a seed's samples come from.
            is_shared: rayon::current_num_threads() > 1 && want != Want::Samples,
            budget,
        }))
    }

    /// `product` times the count of `set`. `work` is what this thread has done and not yet accounted for.
    fn count(&self, mut set: Bits<W>, mut product: N, work: &mut i64) -> Result<N, Pause> {
        while let Some(first) = set.first() {
            let component = self.masks.component(set, first);
            set = set - component;
            let size = component.len();
            *work += i64::from(size.min(MIN_CACHED)) * (9 + W as i64);
            product = match size {
                1 => product.times(&self.masks.alone[first]),
                _ if size <= MAX_DIRECT => product.times(&self.masks.count_directly(component)),
                _ => product.times(&self.count_component(component, size, work)?),
            };
        }
        Ok(product)
    }

    /// The variable to branch on. The backward walk finds the search's components only by making the same choice.
    #[inline(always)]
    fn pivot(&self, set: Bits<W>) -> usize {
        vectorised(
            #[inline(always)]
            || self.masks.most_decisive(set),
        )
    }

    fn count_component(&self, set: Bits<W>, size: u32, work: &mut i64) -> Result<N, Pause> {
        if let Some(count) = (size >= MIN_CACHED).then(|| self.cache.get(&set)).flatten() {
            return Ok(count);
        }
        self.account(work, 60 + i64::from(size) * (2 + W as i64) / 2)?;
        let variable = self.pivot(set);
        let branch = |value: usize, work: &mut i64| {
            if !self.masks.possible[variable][value] {
                return Ok(N::ZERO);
            }
            self.count(set - self.masks.decided[variable][value], self.masks.weight(set, variable, value), work)
        };
        let left = self.work_left.load(Relaxed);
        let with_twin = |Pause(to_come)| Pause(2.0 * to_come + (left - self.work_left.load(Relaxed)) as f64);
        let count = if self.is_shared && size >= MIN_SHARED {
            // The other branch starts a tally of its own, which would take a while to notice a pause.
            self.poll()?;
            let mut other_work = 0;
            let (first, second) = rayon::join(|| branch(1, work), || branch(0, &mut other_work));
            let accounted = self.account(work, other_work);
            let count = first.map_err(with_twin)?.plus(&second?);
            accounted.map(|()| count)?
        } else {
            branch(1, work).map_err(with_twin)?.plus(&branch(0, work)?)
        };
        if size >= MIN_CACHED {
            self.cache.insert(set, count.clone());
        }
        Ok(count)
    }

    #[inline]
    fn account(&self, work: &mut i64, more: i64) -> Result<(), Pause> {
        *work += more;
        if *work < WORK_PER_CHECK {
            return Ok(());
        }
        self.work_left.fetch_sub(std::mem::take(work), Relaxed);
        if self.budget.check().is_err() {
            self.work_left.store(0, Relaxed);
        }
        self.poll()
    }

    fn poll(&self) -> Result<(), Pause> {
        if self.work_left.load(Relaxed) > 0 { Ok(()) } else { Err(Pause(0.0)) }
    }
}
