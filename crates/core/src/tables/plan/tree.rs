//! Plans from tree decompositions: the heaviest path of bags becomes the trunk, and what hangs off it, branches.

use std::time::{Duration, Instant};

use goatd::TreeDecomposition;
use goatd::elimination::{Order, decompose};

use super::narrow::{LARGE, by_least_degree};
use super::sweep::{Input, Source, Sweep, states};
use super::sweeps::Plan;
use crate::base::{Budget, Limit, Lists};
use crate::formula::Skeleton;

/// A decomposition with a larger bag is not worth turning into a plan.
const MAX_BAG: usize = 200;
/// goatd cannot poll the budget, so one call is kept short, and it gets no graph that it would take longer to read.
const MAX_NANOSECONDS: f64 = 4e8;
const MAX_VERTICES: u32 = 100_000;
const MAX_EDGES: usize = 2_000_000;

/// A tree decomposition by one greedy heuristic, given up to about `allowance` nanoseconds of counted work.
pub fn decomposition(
    graph: &goatd::Graph,
    order: Order,
    seed: u64,
    allowance: f64,
    work: &mut f64,
) -> Option<RootedTree> {
    metered(graph, allowance, work, |time| decompose(graph, order, seed, Some(time)))
}

/// The best of many heuristics, with cuts by flows and local improvement, which needs a far greater `allowance`.
pub fn refined_decomposition(graph: &goatd::Graph, seed: u64, allowance: f64, work: &mut f64) -> Option<RootedTree> {
    // The portfolio takes twice the time that it is given.
    metered(graph, allowance, work, |time| goatd::portfolio::decompose_standard(graph, seed, Some(time / 2)))
}

fn metered(
    graph: &goatd::Graph,
    allowance: f64,
    work: &mut f64,
    method: impl FnOnce(Duration) -> Result<TreeDecomposition, goatd::Error>,
) -> Option<RootedTree> {
    if graph.num_vertices() > MAX_VERTICES || graph.edges().len() > MAX_EDGES {
        return None;
    }
    let _counted_clock = goatd::meter::arm(Instant::now());
    let before = goatd::meter::units_spent();
    let result = method(Duration::from_nanos(allowance.min(MAX_NANOSECONDS) as u64));
    *work += (goatd::meter::units_spent() - before) as f64 * 1e6 / goatd::meter::UNITS_PER_MS as f64;
    result.ok().map(RootedTree::new)
}

/// A tree decomposition in linear time, if the graph is large and narrow.
pub fn narrow_decomposition(
    graph: &goatd::Graph,
    budget: &Budget,
    work: &mut f64,
) -> Result<Option<RootedTree>, Limit> {
    if (graph.num_vertices() as usize) < LARGE {
        return Ok(None);
    }
    let tree = by_least_degree(graph, budget, work)?;
    budget.check()?;
    Ok(tree.map(RootedTree::new))
}

/// A decomposition rooted at one end of its heaviest path.
pub struct RootedTree {
    pub decomposition: TreeDecomposition,
    /// Every bag after its parent.
    downward: Vec<usize>,
    parents: Vec<Option<usize>>,
    heaviest_child: Vec<Option<usize>>,
}

impl RootedTree {
    fn new(decomposition: TreeDecomposition) -> Self {
        let mut tree = Self { decomposition, downward: Vec::new(), parents: Vec::new(), heaviest_child: Vec::new() };
        if let Some(largest) = (0..tree.decomposition.bags().len()).max_by_key(|&bag| tree.bag(bag).len()) {
            tree.root_at(largest);
            tree.root_at(tree.heavy_path(largest).last().unwrap_or(largest));
        }
        tree
    }

    fn bag(&self, bag: usize) -> &[u32] {
        self.decomposition.bags()[bag].vertices()
    }

    /// By vertex, a rank such that eliminating the lowest first needs no larger bags.
    pub fn ranks(&self, vertices: usize) -> Vec<usize> {
        let mut ranks = vec![0; vertices];
        for (rank, &bag) in self.downward.iter().rev().enumerate() {
            self.bag(bag).iter().for_each(|&vertex| ranks[vertex as usize] = rank);
        }
        ranks
    }

    fn largest_bag(&self) -> usize {
        self.decomposition.treewidth() as usize + 1
    }

    fn root_at(&mut self, root: usize) {
        let bags = self.decomposition.bags().len();
        (self.downward, self.parents, self.heaviest_child) = (Vec::new(), vec![None; bags], vec![None; bags]);
        let (mut seen, mut next) = (vec![false; bags], 0);
        // The other trees of a forest hang from the root, sharing no variable with it.
        for top in std::iter::once(root).chain(0..bags) {
            if !std::mem::replace(&mut seen[top], true) {
                self.parents[top] = (top != root).then_some(root);
                self.downward.push(top);
            }
            while let Some(&bag) = self.downward.get(next) {
                next += 1;
                for &child in &self.decomposition.adjacency()[bag] {
                    if !std::mem::replace(&mut seen[child], true) {
                        self.parents[child] = Some(bag);
                        self.downward.push(child);
                    }
                }
            }
        }
        let mut mass: Vec<f64> = (0..bags).map(|bag| states(self.bag(bag).len() as f32)).collect();
        for &bag in self.downward.iter().rev() {
            if let Some(parent) = self.parents[bag] {
                mass[parent] += mass[bag];
                if self.heaviest_child[parent].is_none_or(|heaviest| mass[heaviest] < mass[bag]) {
                    self.heaviest_child[parent] = Some(bag);
                }
            }
        }
    }

    fn heavy_path(&self, top: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(top), |&bag| self.heaviest_child[bag])
    }

    /// One sweep for each heavy path, from its lowest bag up.
    pub(crate) fn plan(&self, skeleton: &Skeleton, budget: &Budget) -> Result<Option<Plan>, Limit> {
        if self.largest_bag() > MAX_BAG {
            return Ok(None);
        }
        let is_top = |&bag: &usize| self.parents[bag].is_none_or(|parent| self.heaviest_child[parent] != Some(bag));
        let tops: Vec<usize> = self.downward.iter().rev().copied().filter(is_top).collect();
        let (mut sweep_of_bag, mut owners) = (vec![0; self.parents.len()], vec![0; skeleton.variables()]);
        let (mut orders, mut meter) = (Lists::default(), budget.meter());
        for (sweep, &top) in (1..).zip(&tops) {
            for bag in self.heavy_path(top).collect::<Vec<_>>().into_iter().rev() {
                meter.tick(4)?;
                sweep_of_bag[bag] = sweep - 1;
                let fresh = self
                    .bag(bag)
                    .iter()
                    .filter(|&&variable| std::mem::replace(&mut owners[variable as usize], sweep) != sweep);
                fresh.for_each(|&variable| orders.push_item(variable));
            }
            orders.close();
        }
        // The last sweep to meet a variable sums it out. The first to sum out part of a scope has all of it.
        let owner = |variable: &u32| owners[*variable as usize] - 1;
        let mut inputs = vec![Vec::new(); tops.len()];
        for (index, factor) in skeleton.factors.iter().enumerate() {
            let scope = factor.scope();
            meter.tick(scope.len())?;
            inputs[scope.iter().map(owner).min().unwrap_or(0)].push(Input { source: Source::Factor(index), scope });
        }
        let mut sweeps = Vec::with_capacity(tops.len());
        for (sweep, (order, &top)) in orders.iter().zip(&tops).enumerate() {
            meter.tick(100 * order.len())?;
            let outputs: Vec<u32> = order.iter().copied().filter(|variable| owner(variable) != sweep).collect();
            if let Some(parent) = self.parents[top] {
                inputs[sweep_of_bag[parent]].push(Input { source: Source::Branch(sweep), scope: outputs.clone() });
            }
            sweeps.push(Sweep::new(skeleton, order.to_vec(), outputs, std::mem::take(&mut inputs[sweep]), &mut meter)?);
        }
        Ok(sweeps.pop().map(|trunk| Plan::new(sweeps.into(), trunk)))
    }
}
