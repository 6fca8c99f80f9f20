//! The search for a cheap [`Plan`].
//!
//! Two shapes compete. One long sweep wins on lattices and expanders; a tree of sweeps wins on the tree-like graphs of
//! real networks. The search goes in rounds of growing effort, so the caller can stop as soon as running is cheaper
//! than planning on. Effort is counted work, in about nanoseconds, so a seed always gives the same plan.

mod beam;
mod frontier;
mod graphs;
mod guide;
mod narrow;
mod sampling;
mod slicer;
mod sweep;
mod sweeps;
mod tree;

use std::borrow::Cow;

use fastrand::Rng;
use goatd::elimination::Order;
use rayon::prelude::*;

pub use graphs::{clause_graph, primal_graph};
pub use narrow::{LARGE, MAX_NARROW_BAG};
pub use slicer::Slicer;
pub use sweep::states;
pub(crate) use sweep::{Source, Sweep};
pub use sweeps::Plan;
pub use tree::{decomposition, narrow_decomposition, refined_decomposition};

use crate::base::{Budget, Limit};
use crate::formula::Skeleton;
use beam::Beam;
use tree::RootedTree;

/// Bounds the memory of a beam, which holds this many variables' states at most.
const MAX_BEAM_CELLS: usize = 1 << 20;
const MAX_BEAM_WIDTH: usize = 200;
const MAX_COPIES: usize = 16;
/// Bounds the time of a beam's step on large graphs.
const MAX_REACH: usize = 400;
/// A shape this many times dearer than the other is not refined further.
const HOPELESS_RATIO: f64 = 30.0;

/// What an attempt may take at least, for each variable and edge.
const ATTEMPT_WORK: f64 = 3000.0;

const CLEAR_GAIN: f64 = 0.8;

pub struct Planner<'a> {
    skeleton: Cow<'a, Skeleton>,
    budget: &'a Budget,
    graph: goatd::Graph,
    single: Plan,
    tree: Option<Plan>,
    rng: Rng,
    rounds: u32,
    /// Whether there was a plan in linear time; `None` until that has been tried.
    is_narrow: Option<bool>,
    /// The limit that cut short the making of the planner. Its only plan is then a stand-in of infinite cost.
    stop: Option<Limit>,
    /// The work of all rounds so far.
    pub work: f64,
    /// The work that had been done when the best plan last got clearly cheaper.
    pub work_at_last_gain: f64,
}

#[derive(Clone, Copy)]
enum Attempt<'a> {
    Tree(Order<'a>),
    /// A new order for a plan's trunk.
    Trunk(&'a Plan, Guide),
}

#[derive(Clone, Copy)]
enum Guide {
    Distance,
    Drawing,
    /// The trunk's present order, backwards.
    Reversal,
    Unguided,
}

impl<'a> Planner<'a> {
    /// The skeleton must have at least one variable.
    pub fn new(skeleton: &'a Skeleton, seed: u64, budget: &'a Budget) -> Self {
        Self::holding(Cow::Borrowed(skeleton), seed, budget)
    }

    /// As [`Self::new`], for a skeleton that nothing else need keep.
    pub fn holding(skeleton: Cow<'a, Skeleton>, seed: u64, budget: &'a Budget) -> Self {
        let start = || Ok((primal_graph(&skeleton), Plan::in_order(&skeleton, &mut budget.meter())?));
        let ((graph, single), stop) = match budget.check().and_then(|()| start()) {
            Ok(start) => (start, None),
            Err(limit) => ((goatd::Graph::new(0, []), Plan::stand_in()), Some(limit)),
        };
        let work = 100.0 * (skeleton.variables() + graph.edges().len()) as f64;
        Self {
            skeleton,
            budget,
            graph,
            single,
            tree: None,
            rng: Rng::with_seed(seed),
            rounds: 0,
            is_narrow: None,
            stop,
            work,
            work_at_last_gain: work,
        }
    }

    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    pub fn best(&self) -> &Plan {
        self.tree.as_ref().filter(|tree| tree.cost < self.single.cost).unwrap_or(&self.single)
    }

    /// The work to weigh against the best plan's cost before another round. The first rounds on a narrow graph are so
    /// cheap that they say nothing of the next.
    pub fn expected_work(&self) -> f64 {
        let is_next_dear = self.is_narrow == Some(true) && self.rounds == 1;
        self.work + if is_next_dear { self.least_allowance() } else { 0.0 }
    }

    fn least_allowance(&self) -> f64 {
        ATTEMPT_WORK * (self.skeleton.variables() + self.graph.edges().len()) as f64
    }

    /// Takes the outcome of [`narrow_decomposition`], and the `work` that it took.
    pub fn begin_with(&mut self, tree: Option<RootedTree>, mut work: f64) -> Result<(), Limit> {
        let _span = self.budget.span("plans");
        self.stop.map_or(Ok(()), Err)?;
        let plan = self.plan_along(tree, &mut work)?;
        self.is_narrow = Some(plan.is_some());
        self.consider([(plan, work)]);
        Ok(())
    }

    /// Runs one more round of attempts, side by side.
    pub fn improve(&mut self) -> Result<(), Limit> {
        let _span = self.budget.span("plans");
        if self.is_narrow.is_none() {
            let mut work = 0.0;
            let tree = narrow_decomposition(&self.graph, self.budget, &mut work)?;
            self.begin_with(tree, work)?;
            if self.is_narrow == Some(true) {
                return Ok(());
            }
        }
        // Long searches run the same attempts several times over, so that every thread has one.
        let copies = (1 + self.rounds as usize / 6).min(MAX_COPIES);
        let seeds: Vec<u64> = (0..4 * copies).map(|_| self.rng.u64(..)).collect();
        let outcomes: Vec<_> = (self.attempts().repeat(copies).into_par_iter().zip(seeds).with_max_len(1))
            .map(|(attempt, seed)| {
                let mut work = 0.0;
                Ok((self.run(attempt, &mut Rng::with_seed(seed), &mut work)?, work))
            })
            .collect::<Result<_, Limit>>()?;
        self.consider(outcomes);
        self.rounds += 1;
        Ok(())
    }

    /// Keeps the cheapest plan of each shape, and accounts for the work of finding them.
    fn consider(&mut self, outcomes: impl IntoIterator<Item = (Option<Plan>, f64)>) {
        let before = self.best().cost;
        for (plan, work) in outcomes {
            self.work += work;
            match plan {
                Some(plan) if plan.branches.is_empty() && plan.cost < self.single.cost => self.single = plan,
                Some(plan)
                    if !plan.branches.is_empty() && self.tree.as_ref().is_none_or(|tree| plan.cost < tree.cost) =>
                {
                    self.tree = Some(plan)
                }
                _ => {}
            }
        }
        if self.best().cost < CLEAR_GAIN * before {
            self.work_at_last_gain = self.work;
        }
    }

    fn attempts(&self) -> Vec<Attempt<'_>> {
        use Attempt::{Tree, Trunk};
        let single = |guide| Trunk(&self.single, guide);
        let is_even = self.rounds.is_multiple_of(2);
        let greedy = Tree(if is_even { Order::MinFill } else { Order::RelativeFill });
        let dissection = Tree(if is_even { Order::NestedDissection } else { Order::MinFill });
        match &self.tree {
            _ if self.rounds == 0 && self.is_narrow == Some(true) => vec![single(Guide::Distance)],
            _ if self.rounds == 0 => vec![greedy, single(Guide::Distance)],
            Some(tree) if self.single.cost > HOPELESS_RATIO * tree.cost && self.rounds > 1 => {
                vec![greedy, dissection, Trunk(tree, Guide::Reversal), Trunk(tree, Guide::Unguided)]
            }
            Some(tree) if tree.cost < HOPELESS_RATIO * self.single.cost => {
                let other = if is_even { Guide::Reversal } else { Guide::Unguided };
                vec![single(Guide::Drawing), single(other), greedy, Trunk(tree, Guide::Unguided)]
            }
            _ => vec![
                single(Guide::Drawing),
                single(Guide::Unguided),
                single(Guide::Reversal),
                if self.rounds % 4 == 3 { greedy } else { single(Guide::Drawing) },
            ],
        }
    }

    fn run(&self, attempt: Attempt, rng: &mut Rng, work: &mut f64) -> Result<Option<Plan>, Limit> {
        self.budget.check()?;
        let allowance = self.work.max(self.least_allowance());

        match attempt {
            Attempt::Tree(order) => {
                self.plan_along(decomposition(&self.graph, order, rng.u64(..), allowance, work), work)
            }
            Attempt::Trunk(plan, guide) => {
                let order = self.trunk_order(&plan.trunk, guide, allowance, rng, work)?;
                let trunk = plan.trunk.reordered(&self.skeleton, &order, &mut self.budget.meter())?;
                *work += trunk.work;
                Ok(Some(Plan::new(plan.branches.clone(), trunk)))
            }
        }
    }

    fn plan_along(&self, tree: Option<RootedTree>, work: &mut f64) -> Result<Option<Plan>, Limit> {
        let Some(tree) = tree else { return Ok(None) };
        let plan = tree.plan(&self.skeleton, self.budget)?;
        *work += plan.iter().flat_map(Plan::sweeps).map(|sweep| sweep.work).sum::<f64>();
        Ok(plan)
    }

    fn trunk_order(
        &self,
        trunk: &Sweep,
        guide: Guide,
        allowance: f64,
        rng: &mut Rng,
        work: &mut f64,
    ) -> Result<Vec<u32>, Limit> {
        let (neighbours, mut meter) = (&trunk.neighbours, self.budget.meter());
        let size = neighbours.len();
        // A frontier is about as many variables wide as it has bits, so this is on the scale of one layer of the guide.
        let layer = (self.best().peak.log2() as usize).clamp(4, MAX_REACH / 4);
        let (order, reach) = match guide {
            Guide::Distance => (guide::by_distance(neighbours, rng), layer),
            Guide::Drawing => {
                (guide::by_drawing(neighbours, allowance, rng, &mut meter, work)?, rng.usize(layer..3 * layer))
            }
            Guide::Reversal => ((0..size as u32).rev().collect(), rng.usize(layer..4 * layer)),
            Guide::Unguided => (guide::by_distance(neighbours, rng), MAX_REACH),
        };
        // Past a modest width, more attempts gain more than wider ones.
        let width = (2 + self.rounds.pow(2) as usize).min(MAX_BEAM_CELLS / size);
        // Each further member of the beam may be copied at every step.
        let width = width.min((4.0 * allowance / (size as f64).powi(2)) as usize).clamp(1, MAX_BEAM_WIDTH);
        let foresight = 0.7 * rng.f32();
        Beam { neighbours, guide: &order, reach, width, foresight }.search(rng, &mut meter, work)
    }
}
