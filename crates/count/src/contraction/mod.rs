//! Counting by contraction of a tensor network, in residues, for formulas with a small dense core and a long count.
//!
//! Search and tables work together. A formula that is too wide is split on a variable, and each side is propagated,
//! simplified and planned again from its parent's order, so that it drops all that the value has made irrelevant. A
//! side that is narrow enough is contracted as matrices. Sides and passes share nothing, so threads need no lock.

mod network;
mod residues;
mod run;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, Network};

use network::{MAX_LEGS, SMALL_LEGS, TensorNetwork};
use residues::{MAX_BITS, PRIMES_PER_PASS, Residues};
use tree::{MAX_VARIABLES, Tree, greedy_merges};

/// The time for one product in one pass.
const NANOSECONDS_PER_PRODUCT: f64 = 1.5;
/// The time that a tensor takes in a pass however small it is, and in one sweep of annealing.
const NANOSECONDS_PER_TENSOR: f64 = 300.0;
const NANOSECONDS_PER_MOVE: f64 = 120.0;
/// The time to copy and simplify a network, for each tensor.
const NANOSECONDS_PER_COPY: f64 = 1000.0;
/// The share of a side's estimated time that goes into annealing it, within these numbers of sweeps.
const ANNEALING_SHARE: f64 = 0.02;
const SWEEPS: [f64; 2] = [32.0, 2000.0];
/// The greedy orders to start from, and the variables whose two sides are compared before a split.
const ORDERS: usize = 4;
const CANDIDATES: usize = 6;
/// A side that fits is split all the same if that saves this share of its time.
const WORTHWHILE_SAVING: f64 = 0.1;
/// A core that is wider by more legs than this would take years.
const MAX_SPLITS: u32 = 26;
/// Wider tensors would leave the cache.
const MAX_WIDTH: u32 = 19;
/// The tensors that are held at once take up to about this many times the largest.
const LIVE_TENSORS: usize = 6;
/// The progress of the whole.
const WHOLE: u64 = 1 << 60;

/// Sizes that suit the processor. Tests shrink them, so that small formulas take the paths of large ones.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// Variables are summed out exactly while their tensors have at most this many legs between them.
    exact_legs: usize,
    /// The most legs of a tensor of residues.
    width: u32,
    /// A side that takes less time is not worth a look for a split.
    least_split_nanoseconds: f64,
}

impl Sizes {
    pub(super) fn within(budget: &Budget) -> Self {
        let entries = budget.leasable() / (rayon::current_num_threads() * LIVE_TENSORS * size_of::<Residues>());
        Self {
            exact_legs: SMALL_LEGS,
            width: entries.max(1).ilog2().clamp(SMALL_LEGS as u32, MAX_WIDTH),
            least_split_nanoseconds: 2e8,
        }
    }

    /// For the forced kernel, which is to be tested on more than its exact rules.
    pub(super) const TINY: Self = Self { exact_legs: 2, width: 12, least_split_nanoseconds: 1e6 };
}

/// The formula under some decisions.
struct Side {
    network: TensorNetwork,
    tree: Tree,
    /// If it were contracted as it is.
    nanoseconds: f64,
}

impl Side {
    fn new(network: TensorNetwork, tree: Tree) -> Self {
        let pass = NANOSECONDS_PER_PRODUCT * tree.cost() + NANOSECONDS_PER_TENSOR * tree.slots.len() as f64;
        Self { nanoseconds: pass * residues::passes(network.bits()) as f64, network, tree }
    }

    /// The sweeps of annealing that it is worth, and their time.
    fn annealing(&self) -> (usize, f64) {
        let sweep = NANOSECONDS_PER_MOVE * self.tree.slots.len() as f64;
        let sweeps = (ANNEALING_SHARE * self.nanoseconds / sweep.max(1.0)).clamp(SWEEPS[0], SWEEPS[1]);
        (sweeps as usize, sweeps * sweep)
    }
}

/// One way down through the splits, on which the dearer side is the likelier (Knuth, "Estimating the Efficiency of
/// Backtrack Programs").
pub(super) struct Probe {
    /// A side, and the number of those that it stands for.
    reached: Option<(Side, f64)>,
    nanoseconds: f64,
    rng: Rng,
}

impl Probe {
    pub(super) fn new(seed: u64) -> Self {
        Self { reached: None, nanoseconds: 0.0, rng: Rng::with_seed(!seed) }
    }
}

pub(super) struct Contraction<'a> {
    whole: Side,
    sizes: Sizes,
    seed: u64,
    budget: &'a Budget,
    /// The time that has gone into planning.
    work: AtomicU64,
}

impl<'a> Contraction<'a> {
    /// `weights` are by variable, when false and when true. `None` if the formula has no small and narrow core.
    pub(super) fn of_clauses(
        weights: &[Option<Box<[IBig; 2]>>],
        clauses: &Clauses,
        sizes: Sizes,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Limit> {
        let _span = budget.span("contraction plans");
        let (mut network, mut meter) = (TensorNetwork::weighted(weights), budget.meter());
        clauses.iter().try_for_each(|clause| meter.tick(50 * clause.len()).map(|()| network.add_clause(clause)))?;
        Self::new(network, sizes, seed, budget)
    }

    /// As [`Self::of_clauses`].
    pub(super) fn of_network(
        links: &Network,
        sizes: Sizes,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Limit> {
        let _span = budget.span("contraction plans");
        let (mut network, mut meter) = (TensorNetwork::weighted(&links.weights), budget.meter());
        for link in &links.links {
            meter.tick(100)?;
            let (legs, rows) = if link.ends[0] < link.ends[1] {
                (link.ends, [0, 2, 1, 3])
            } else {
                ([link.ends[1], link.ends[0]], [0, 1, 2, 3])
            };
            let entry = |row: usize| match &link.weights {
                _ if link.allowed >> row & 1 == 0 => IBig::ZERO,
                Some(weights) => weights[row].clone().into(),
                None => IBig::ONE,
            };
            network.add(legs.to_vec(), rows.map(entry).to_vec());
        }
        Self::new(network, sizes, seed, budget)
    }

    fn new(mut network: TensorNetwork, sizes: Sizes, seed: u64, budget: &'a Budget) -> Result<Option<Self>, Limit> {
        let (mut rng, mut meter) = (Rng::with_seed(seed), budget.meter());
        let work = 3.0 * NANOSECONDS_PER_COPY * network.slots.len() as f64;
        network.simplify(sizes.exact_legs, &mut meter)?;
        // Larger exact tables are slow to turn into residues, so they serve only to bring a core within reach.
        for legs in SMALL_LEGS + 1..=MAX_LEGS {
            if (MAX_VARIABLES + 1..=(2 + MAX_LEGS - legs) * MAX_VARIABLES).contains(&network.open_variables()) {
                network.simplify(legs, &mut meter)?;
            }
        }
        if network.open_variables() > MAX_VARIABLES || network.bits() > MAX_BITS / 2 {
            return Ok(None);
        }
        let network = network.compacted();
        let mut trees = Vec::new();
        for _ in 0..ORDERS {
            let Some(merges) = greedy_merges(&network, &mut rng, &mut meter)? else { break };
            trees.push(Tree::new(&network, &merges));
        }
        let tree = trees.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()));
        let Some(tree) = tree.filter(|tree| tree.width() <= sizes.width + MAX_SPLITS) else { return Ok(None) };
        log::debug!(
            "a core of {} variables in tensors of up to {} legs, with {} bits",
            network.variables(),
            tree.width(),
            network.bits()
        );
        Ok(Some(Self { whole: Side::new(network, tree), sizes, seed, budget, work: AtomicU64::new(work as u64) }))
    }

    /// About what planning and estimating will have taken once `probe` has advanced.
    pub(super) fn work_after(&self, probe: &Probe) -> f64 {
        self.work() + 2.0 * probe.reached.as_ref().map_or(&self.whole, |(side, _)| side).annealing().1
    }

    fn work(&self) -> f64 {
        self.work.load(Relaxed) as f64
    }

    /// The time for the whole as one tensor network, if there were room. Splitting takes far less.
    pub(super) fn unsplit_nanoseconds(&self) -> f64 {
        self.whole.nanoseconds
    }

    /// Takes `probe` through one split. At the last it gives the time that [`Self::sum`] would take on one thread, and
    /// starts again.
    pub(super) fn advance(&self, probe: &mut Probe) -> Result<Option<f64>, Limit> {
        let (reached, before) = (probe.reached.take(), self.work());
        let (side, copies) = reached.as_ref().map_or((&self.whole, 1.0), |(side, copies)| (side, *copies));
        let sides = self.split(side, &mut probe.rng)?;
        probe.nanoseconds += copies * (self.work() - before);
        match sides {
            Some([low, high]) => {
                let both = low.nanoseconds + high.nanoseconds;
                let next = if probe.rng.f64() * both < low.nanoseconds { low } else { high };
                let copies = copies * both / next.nanoseconds;
                probe.reached = (next.nanoseconds > 0.0).then_some((next, copies));
            }
            None => probe.nanoseconds += copies * side.nanoseconds,
        }
        Ok(probe.reached.is_none().then(|| std::mem::take(&mut probe.nanoseconds)))
    }

    /// [`Limit::Memory`] while the budget holds means that the tensors did not fit.
    pub(super) fn sum(&self) -> Result<IBig, Limit> {
        self.budget.enter("counting");
        let primes = residues::primes(residues::passes(self.whole.network.bits()) * PRIMES_PER_PASS);
        self.sum_side(&self.whole, Rng::with_seed(self.seed), &primes, WHOLE, &AtomicU64::new(0))
    }

    /// `share` is the side's part of the [`WHOLE`], to add to `done`. Each level takes a variable off the widest tensor.
    fn sum_side(&self, side: &Side, mut rng: Rng, primes: &[u32], share: u64, done: &AtomicU64) -> Result<IBig, Limit> {
        let Some([low, high]) = self.split(side, &mut rng)? else {
            // A side that is much of the whole would leave the other threads idle.
            let threads = (2.0 * rayon::current_num_threads() as f64 * share as f64 / WHOLE as f64) as usize;
            let sum = run::contracted(
                &side.network,
                &side.tree,
                primes,
                threads.clamp(1, rayon::current_num_threads()),
                self.budget,
            )?;
            let done = done.fetch_add(share, Relaxed) + share;
            self.budget.report(|progress| progress.fraction = Some(done as f64 / WHOLE as f64));
            return Ok(sum);
        };
        let first = ((share as f64 * low.nanoseconds / (low.nanoseconds + high.nanoseconds)) as u64).min(share);
        let other = rng.fork();
        let (low, high) = rayon::join(
            || self.sum_side(&low, rng, primes, first, done),
            || self.sum_side(&high, other, primes, share - first, done),
        );
        Ok(low? + high?)
    }

    /// The two sides of the best variable, if `side` is too wide or they are cheaper.
    fn split(&self, side: &Side, rng: &mut Rng) -> Result<Option<[Side; 2]>, Limit> {
        let fits = side.tree.width() <= self.sizes.width;
        if fits && side.nanoseconds < self.sizes.least_split_nanoseconds {
            return Ok(None);
        }
        let _span = self.budget.span("contraction plans");
        let (merges, mut meter, mut best) = (side.tree.merges(), self.budget.meter(), None);
        let both = |sides: &[Side; 2]| sides[0].nanoseconds + sides[1].nanoseconds;
        for variable in side.tree.busiest().into_iter().take(CANDIDATES) {
            let [low, high] = Lit::both(variable).map(|literal| {
                let mut network = side.network.clone();
                network.assume(literal);
                network.simplify(self.sizes.exact_legs, &mut meter)?;
                self.work.fetch_add((NANOSECONDS_PER_COPY * side.tree.slots.len() as f64) as u64, Relaxed);
                let tree = Tree::new(&network, &merges);
                Ok::<_, Limit>(Side::new(network, tree))
            });
            best = best.into_iter().chain([[low?, high?]]).min_by(|a, b| both(a).total_cmp(&both(b)));
        }
        let Some(sides) = best else { return Ok(None) };
        let [low, high] = sides.map(|mut side| {
            let (sweeps, nanoseconds) = side.annealing();
            side.tree.anneal(sweeps, rng, &mut meter)?;
            self.work.fetch_add(nanoseconds as u64, Relaxed);
            Ok::<_, Limit>(Side::new(side.network, side.tree))
        });
        Ok(Some([low?, high?]).filter(|sides| !fits || both(sides) < (1.0 - WORTHWHILE_SAVING) * side.nanoseconds))
    }
}
