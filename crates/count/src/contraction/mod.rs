//! Counting by contraction of a tensor network, for formulas with a small dense core and a long count.
//!
//! Search and tables work together. A formula that is too wide is split on a variable, and each side is propagated,
//! simplified and planned again from its parent's order, so that it drops all that the value has made irrelevant. A
//! side that is narrow enough is contracted as matrices. Sides and passes share nothing, so threads need no lock.

mod answer;
pub(crate) mod dense;
mod exact;
mod network;
mod passes;
mod residues;
mod rounded;
mod schedule;
mod tensor;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Lit, Network};

use crate::answer::{Goal, Want};
use crate::kernels::Part;
use crate::measure::Measure;
use crate::simplify::Simplified;
use network::{History, MAX_LEGS, SMALL_LEGS, TensorNetwork};
use residues::{MAX_BITS, Residues};
use tensor::Tensor;
use tree::{MAX_VARIABLES, Tree, greedy_merges};

/// The time for one product, in one pass of residues and in doubles.
const NANOSECONDS_PER_PRODUCT: f64 = 1.5;
const NANOSECONDS_PER_DOUBLE: f64 = 0.35;
/// A pass in both directions takes this many times as long, in residues and in doubles.
const BOTH_WAYS: [f64; 2] = [6.0, 3.0];
/// The time that a tensor takes in a pass however small it is, and in one sweep of annealing.
const NANOSECONDS_PER_TENSOR: f64 = 300.0;
const NANOSECONDS_PER_MOVE: f64 = 120.0;
/// The time to copy and simplify a network, for each tensor.
const NANOSECONDS_PER_COPY: f64 = 1000.0;
/// The share of a side's estimated time that goes into annealing it, within these numbers of sweeps.
const ANNEALING_SHARE: f64 = 0.02;
const SWEEPS: [f64; 2] = [32.0, 2000.0];
/// A probe anneals less, since it is made long before the contraction is sure to be wanted.
const MAX_PROBING_SWEEPS: f64 = 200.0;
/// The greedy orders to start from.
const ORDERS: usize = 4;
/// The share of a side's estimated time that goes into comparing variables to split on, within these numbers of them.
const CHOOSING_SHARE: f64 = 0.05;
const CANDIDATES: [usize; 2] = [6, 24];
/// A side that fits is split all the same if that saves this share of its time.
const WORTHWHILE_SAVING: f64 = 0.1;
/// A core that is wider by more legs than this would take years.
const MAX_SPLITS: u32 = 40;
/// Larger tensors would leave the cache.
const MAX_TENSOR_BYTES: usize = 1 << 25;
/// The tensors that are held at once take up to about this many times the largest, and this many if all are kept.
const LIVE_TENSORS: usize = 6;
const KEPT_TENSORS: usize = 32;

/// Sizes that suit the processor. Tests shrink them, so that small formulas take the paths of large ones.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// Variables are summed out exactly while their tensors have at most this many legs between them.
    exact_legs: usize,
    /// The most legs of any other tensor.
    width: u32,
    /// A side that takes less time is not worth a look for a split.
    least_split_nanoseconds: f64,
}

impl Sizes {
    pub(super) fn within(goal: Goal, budget: &Budget) -> Self {
        let tensors = if goal.want == Want::Sum { LIVE_TENSORS } else { KEPT_TENSORS };
        let bytes = if goal.is_exact { size_of::<Residues>() } else { size_of::<f64>() };
        // Half is held back, since entries with exponents of their own take twice the room of doubles.
        let room = budget.leasable() / (rayon::current_num_threads() * tensors * if goal.is_exact { 1 } else { 2 });
        // Kept tensors are all fresh memory, which is slow to touch.
        let entries = room.min(if goal.want == Want::Sum { MAX_TENSOR_BYTES } else { MAX_TENSOR_BYTES / 2 }) / bytes;
        Self {
            exact_legs: SMALL_LEGS,
            width: entries.max(1).ilog2().max(SMALL_LEGS as u32),
            least_split_nanoseconds: 1e8,
        }
    }

    /// For the forced kernel, which is to be tested on more than its exact rules.
    pub(super) const TINY: Self = Self { exact_legs: 2, width: 12, least_split_nanoseconds: 1e6 };
}

/// The formula under some decisions.
struct Side {
    network: TensorNetwork,
    tree: Tree,
    /// The estimated time to contract it without splitting it further.
    nanoseconds: f64,
}

impl Side {
    fn new(network: TensorNetwork, tree: Tree, goal: Goal) -> Self {
        let (passes, product) = match goal.is_exact {
            true => (residues::passes(network.bits()) as f64, NANOSECONDS_PER_PRODUCT),
            false => (1.0, NANOSECONDS_PER_DOUBLE),
        };
        let pass = product * tree.cost() + NANOSECONDS_PER_TENSOR * tree.slots.len() as f64;
        let ways = if goal.want == Want::Gradient { BOTH_WAYS[usize::from(!goal.is_exact)] } else { 1.0 };
        Self { nanoseconds: pass * passes * ways, network, tree }
    }

    /// The sweeps of annealing that it is worth, and their time.
    fn annealing(&self, is_probe: bool) -> (usize, f64) {
        let sweep = NANOSECONDS_PER_MOVE * self.tree.slots.len() as f64;
        let sweeps = (ANNEALING_SHARE * self.nanoseconds / sweep.max(1.0))
            .clamp(SWEEPS[0], if is_probe { MAX_PROBING_SWEEPS } else { SWEEPS[1] });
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
    origin: Origin,
    sizes: Sizes,
    goal: Goal,
    seed: u64,
    budget: &'a Budget,
    /// The time that has gone into planning.
    work: AtomicU64,
}

/// The way from the whole's variables back to the part's.
#[derive(Clone)]
struct Origin {
    /// How many variables the part has, and how many there are once long clauses have added their own.
    variables: [usize; 2],
    /// The ends of the links with weights, whose masses come after the variables'.
    links: Vec<[u32; 2]>,
    /// The variables that were left after the first simplification, and the way back to the others.
    names: Vec<u32>,
    history: History,
}

/// Weights on `variable` as a tensor, with masses if they are wanted.
fn weights(variable: usize, weights: [IBig; 2], is_asked: bool) -> Tensor {
    Tensor::new(vec![variable as u32], weights.into())
        .with_masses((2 * variable..2 * variable + 2).filter(|_| is_asked))
}

fn add_clauses(
    network: &mut TensorNetwork,
    formula: &Simplified,
    measure: &Measure,
    goal: Goal,
    meter: &mut Meter,
) -> Result<(), Limit> {
    (0..formula.variables)
        .for_each(|variable| network.add(weights(variable, measure.both(variable), measure.is_asked[variable])));
    let may_subtract = goal.is_exact && goal.want != Want::Samples;
    formula
        .clauses
        .iter()
        .try_for_each(|clause| meter.tick(50 * clause.len()).map(|()| network.add_clause(clause, may_subtract)))
}

fn add_links(network: &mut TensorNetwork, core: &Network, goal: Goal, meter: &mut Meter) -> Result<(), Limit> {
    let (is_asked, mut next_mass) = (goal.want == Want::Gradient, 2 * core.variables());
    for (variable, given) in core.weights.iter().enumerate() {
        network.add(weights(
            variable,
            given.as_deref().map_or([IBig::ONE; 2], |it| it.clone().map(IBig::from)),
            is_asked,
        ));
    }
    for link in &core.links {
        meter.tick(100)?;
        let [first, second] = link.ends;
        let rows = if first < second { [0, 2, 1, 3] } else { [0, 1, 2, 3] };
        let entry = |row: usize| match &link.weights {
            _ if link.allowed >> row & 1 == 0 => IBig::ZERO,
            Some(weights) => weights[row].clone().into(),
            None => IBig::ONE,
        };
        let masses = rows.map(|row| next_mass + row).into_iter().filter(|_| is_asked && link.weights.is_some());
        network
            .add(Tensor::new(vec![first.min(second), first.max(second)], rows.map(entry).into()).with_masses(masses));
        next_mass += 4 * usize::from(link.weights.is_some());
    }
    Ok(())
}

impl<'a> Contraction<'a> {
    /// `None` if the part has a hidden variable, or no small and narrow core.
    pub(super) fn new(
        part: Part,
        sizes: Sizes,
        goal: Goal,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Limit> {
        let (_span, mut rng, mut meter) = (budget.span("contraction plans"), Rng::with_seed(seed), budget.meter());
        let (variables, links) = match part {
            Part::Core(core) => (core.variables(), core.weighted_ends().collect()),
            Part::General(_, measure) if measure.hidden() > 0 => return Ok(None),
            Part::General(formula, _) => (formula.variables, Vec::new()),
        };
        let mut network = TensorNetwork::new(variables, (goal.want == Want::Samples).then(Vec::new));
        match part {
            Part::Core(core) => add_links(&mut network, core, goal, &mut meter),
            Part::General(formula, measure) => add_clauses(&mut network, formula, measure, goal, &mut meter),
        }?;
        let work = 3.0 * NANOSECONDS_PER_COPY * network.slots.len() as f64;
        network.simplify(sizes.exact_legs, &mut meter)?;
        // Larger exact tables are slow to turn into residues, so they serve only to bring a core within reach.
        for legs in SMALL_LEGS + 1..=MAX_LEGS {
            if (MAX_VARIABLES + 1..=(2 + MAX_LEGS - legs) * MAX_VARIABLES).contains(&network.open_variables()) {
                network.simplify(legs, &mut meter)?;
            }
        }
        if network.open_variables() > MAX_VARIABLES || (goal.is_exact && network.bits() > MAX_BITS / 2) {
            return Ok(None);
        }
        let (variables, history) = ([variables, network.variables()], network.history.take().unwrap_or_default());
        let ((network, names), mut trees) = (network.compacted(), Vec::new());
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
        let (whole, origin) = (Side::new(network, tree, goal), Origin { variables, links, names, history });
        Ok(Some(Self { whole, origin, sizes, goal, seed, budget, work: AtomicU64::new(work as u64) }))
    }

    /// About what planning and estimating will have taken once `probe` has advanced.
    pub(super) fn work_after(&self, probe: &Probe) -> f64 {
        self.work() + 2.0 * probe.reached.as_ref().map_or(&self.whole, |(side, _)| side).annealing(true).1
    }

    fn work(&self) -> f64 {
        self.work.load(Relaxed) as f64
    }

    /// The time for the whole if the sides that `probe` has reached were contracted as they are, had they room.
    pub(super) fn nanoseconds_after(&self, probe: &Probe) -> f64 {
        probe.nanoseconds
            + probe.reached.as_ref().map_or(self.whole.nanoseconds, |(side, copies)| copies * side.nanoseconds)
    }

    /// Takes `probe` through one split. At the last it gives the time that [`Self::answer`] would take on one thread, and
    /// starts again.
    pub(super) fn advance(&self, probe: &mut Probe) -> Result<Option<f64>, Limit> {
        let (reached, before) = (probe.reached.take(), self.work());
        let (side, copies) = reached.as_ref().map_or((&self.whole, 1.0), |(side, copies)| (side, *copies));
        let sides = self.split(side, true, &mut probe.rng)?;
        probe.nanoseconds += copies * (self.work() - before);
        match sides {
            Some((_, [low, high])) => {
                let both = low.nanoseconds + high.nanoseconds;
                let next = if probe.rng.f64() * both < low.nanoseconds { low } else { high };
                let copies = copies * both / next.nanoseconds;
                probe.reached = (next.nanoseconds > 0.0).then_some((next, copies));
            }
            None => probe.nanoseconds += copies * side.nanoseconds,
        }
        Ok(probe.reached.is_none().then(|| std::mem::take(&mut probe.nanoseconds)))
    }

    /// The best variable and its two sides, if `side` is too wide or they are cheaper.
    fn split(&self, side: &Side, is_probe: bool, rng: &mut Rng) -> Result<Option<(usize, [Side; 2])>, Limit> {
        let fits = side.tree.width() <= self.sizes.width;
        if fits && side.nanoseconds < self.sizes.least_split_nanoseconds {
            return Ok(None);
        }
        let _span = self.budget.span("contraction plans");
        let (merges, mut meter, mut best) = (side.tree.merges(), self.budget.meter(), None);
        let both = |sides: &[Side; 2]| sides[0].nanoseconds + sides[1].nanoseconds;
        let affordable =
            CHOOSING_SHARE * side.nanoseconds / (2.0 * NANOSECONDS_PER_COPY * side.tree.slots.len() as f64);
        for variable in side.tree.busiest().into_iter().take((affordable as usize).clamp(CANDIDATES[0], CANDIDATES[1]))
        {
            let [low, high] = Lit::both(variable).map(|literal| {
                let mut network = side.network.clone();
                network.assume(literal);
                network.simplify(self.sizes.exact_legs, &mut meter)?;
                self.work.fetch_add((NANOSECONDS_PER_COPY * side.tree.slots.len() as f64) as u64, Relaxed);
                let tree = Tree::new(&network, &merges);
                Ok::<_, Limit>(Side::new(network, tree, self.goal))
            });
            best = best.into_iter().chain([(variable, [low?, high?])]).min_by(|a, b| both(&a.1).total_cmp(&both(&b.1)));
        }
        let Some((variable, sides)) = best else { return Ok(None) };
        let [low, high] = sides.map(|mut side| {
            let (sweeps, nanoseconds) = side.annealing(is_probe);
            side.tree.anneal(sweeps, rng, &mut meter)?;
            self.work.fetch_add(nanoseconds as u64, Relaxed);
            Ok::<_, Limit>(Side::new(side.network, side.tree, self.goal))
        });
        Ok(Some((variable, [low?, high?]))
            .filter(|(_, sides)| !fits || both(sides) < (1.0 - WORTHWHILE_SAVING) * side.nanoseconds))
    }
}
