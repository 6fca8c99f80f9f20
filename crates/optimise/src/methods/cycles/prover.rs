//! The search over packings of cycles, as cutting planes.
//!
//! A node's prices are rounded to whole multiples, and its cycles added to the ceiling at those. Unit propagation on
//! that one constraint then closes the node, or fixes its dear edges. The rounding is redone here in exact arithmetic.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Lit;
use krom_core::sat::Propagator;
use rustc_hash::FxHashMap;

use super::packing::Packing;
use super::restatement::{Restatement, parted};
use super::separation::Separator;
use super::sides::Sides;
use super::{MIN_PROGRESS, PATIENCE, ROOT_PATIENCE};
use crate::forms::{Cost, Objective};
use crate::proof::veripb::{Id, Steps, Then};

/// Prices are rounded to this many parts of a unit for each edge, so that all roundings together lose far less than one.
const PARTS_PER_EDGE: usize = 32;
/// Up to this total weight, the products of the rounded prices fit a [`Cost`].
const MAX_WEIGHT: Cost = 1 << 48;
const MAX_PRICE: f64 = 1e28;
/// Fixing one in so many of a node's open edges is worth a step of the proof even while its bound still rises.
const WORTHWHILE_FIXING: usize = 4;
/// The checker propagates on every cycle that is kept, so beyond this many for each edge they are derived afresh.
const KEPT_PER_EDGE: usize = 12;

pub(crate) struct CycleProver<'a> {
    graph: Restatement,
    weights: Vec<f64>,
    scale: Cost,
    separator: Separator,
    /// Finds no more than the checker does; `None` if the hard clauses alone fail.
    propagator: Option<Propagator>,
    cycles: FxHashMap<Vec<Lit>, Id>,
    open: Vec<Pending>,
    /// The clauses of the closed nodes whose parents are still open.
    closed: Vec<Id>,
    steps: Steps<'a>,
    budget: &'a Budget,
}

enum Pending {
    Node(Box<Packing>, Place),
    /// Both its children are closed by the time that it comes up.
    Parent(Place),
}

#[derive(Default)]
struct Place {
    /// The clause that this node is to derive: one of its decisions fails.
    goal: Vec<Lit>,
    /// The decisions, and what prices have fixed.
    fixed: Vec<Lit>,
    /// The constraints that it has added.
    sums: Vec<Id>,
    history: Vec<f64>,
}

/// What the sum of a node's cycles leaves.
struct Balance {
    residuals: Vec<Cost>,
    slack: Cost,
}

impl<'a> CycleProver<'a> {
    pub(crate) fn suits(objective: &Objective, given: usize) -> bool {
        objective.hard.iter().all(|clause| matches!(parted(clause, given).0.len(), 1 | 2))
            && objective.weights.iter().fold(objective.constant, |sum, &weight| sum.saturating_add(weight)) < MAX_WEIGHT
    }

    /// `ceiling` has the constraint that `objective` is below some cost, and that cost.
    pub(crate) fn new(
        objective: &Objective,
        given: usize,
        ceiling: (Id, Cost),
        steps: Steps<'a>,
        budget: &'a Budget,
    ) -> Result<Self> {
        budget.check_room(600 * (objective.hard.len() + given))?;
        let graph = Restatement::new(objective, given, ceiling, steps, budget)?;
        let weights = Vec::from_iter(graph.weights.iter().map(|&weight| weight as f64));
        Ok(Self {
            scale: (PARTS_PER_EDGE * graph.ends.len()).next_power_of_two() as Cost,
            separator: Separator::new(given + 1, &graph.ends),
            propagator: Propagator::new(graph.variables, &graph.clauses),
            cycles: FxHashMap::default(),
            open: vec![Pending::Node(Box::new(Packing::new(&weights).keeping_whole_clauses()), Place::default())],
            closed: Vec::new(),
            graph,
            weights,
            steps,
            budget,
        })
    }

    /// Whether the empty clause has been derived.
    pub(crate) fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// One round on one node. Returns the work.
    pub(crate) fn step(&mut self) -> Result<usize> {
        self.budget.check()?;
        match self.open.pop() {
            Some(Pending::Node(packing, place)) => self.advance(packing, place),
            Some(Pending::Parent(place)) => {
                let children = self.closed.split_off(self.closed.len() - 2);
                self.closed.push(self.steps.clause(&place.goal));
                self.steps.delete(children.into_iter().chain(place.sums));
                Ok(0)
            }
            None => Ok(0),
        }
    }

    fn advance(&mut self, mut packing: Box<Packing>, mut place: Place) -> Result<usize> {
        let (edges, mut work) = (self.weights.len(), 150 * self.weights.len() + 1000);
        if !self.propagate(&place.fixed, &mut packing) {
            self.close(place);
            return Ok(work);
        }
        packing.prune();
        let rounded = self.rounded(&packing);
        work += self.separator.separate(&mut packing, &rounded, self.budget)?;
        packing.bound(&self.weights);
        work += packing.ascend(self.budget)?;
        let (bound, Balance { residuals, slack }) = (packing.bound(&self.weights), self.balance(&packing));
        let open = Vec::from_iter((0..edges).filter(|&edge| packing.fixed(edge).is_none()));
        if slack < 0 {
            place.sums.push(self.write_sum(&packing));
            self.close(place);
            return Ok(work);
        } else if open.is_empty() {
            return Err(Error::Internal("a cut was cheaper than the cost to be proved".into()));
        }
        let best = place.history.last().map_or(bound, |last| bound.max(*last));
        place.history.push(best);
        let earlier = place.history.iter().rev().nth(if place.goal.is_empty() { ROOT_PATIENCE } else { PATIENCE });
        let gap = (self.graph.allowance as f64 - best).max(1e-3);
        let has_stalled = earlier.is_some_and(|earlier| best - earlier <= MIN_PROGRESS * gap);
        let dear = Vec::from_iter(open.iter().copied().filter(|&edge| residuals[edge].abs() > slack));
        let is_worthwhile = WORTHWHILE_FIXING * dear.len() >= open.len();
        if is_worthwhile || (has_stalled && !dear.is_empty()) {
            place.sums.push(self.write_sum(&packing));
            for literal in dear.into_iter().map(|edge| Lit::new(edge, residuals[edge] < 0)) {
                packing.fix(literal);
                place.fixed.push(self.graph.literal(literal));
            }
        }
        match packing.most_contested(&self.weights).filter(|_| has_stalled && !is_worthwhile) {
            Some(likely) => self.branch(packing, place, self.graph.literal(likely))?,
            None => self.open.push(Pending::Node(packing, place)),
        }
        Ok(work)
    }

    /// Fixes in `packing` the edges that `fixed` decides. False on a contradiction.
    fn propagate(&mut self, fixed: &[Lit], packing: &mut Packing) -> bool {
        let Some(propagator) = &mut self.propagator else { return false };
        let start = propagator.trail().len();
        let is_consistent = self.graph.anchor.iter().chain(fixed).all(|&literal| propagator.assume(literal));
        for (edge, &cut) in self.graph.cut.iter().enumerate() {
            if propagator.is_assigned(cut.variable()) && packing.fixed(edge).is_none() {
                packing.fix(Lit::new(edge, propagator.holds(cut)));
            }
        }
        propagator.undo(start);
        is_consistent
    }

    /// A true cut near the fractional one.
    fn rounded(&self, packing: &Packing) -> Vec<bool> {
        let mut sides = Sides::new(self.graph.root as usize + 1);
        packing.by_certainty().for_each(|edge| _ = sides.join(self.graph.ends[edge], packing.value(edge) > 0.5));
        self.graph.ends.iter().map(|&ends| sides.are_apart(ends) == Some(true)).collect()
    }

    fn multiples<'p>(&self, packing: &'p Packing) -> impl Iterator<Item = (&'p [Lit], Cost)> + use<'p> {
        let scale = self.scale as f64;
        let multiples =
            packing.priced().map(move |(cycle, price)| (cycle, (price * scale).min(MAX_PRICE).round() as Cost));
        multiples.filter(|&(_, multiple)| multiple > 0)
    }

    fn balance(&self, packing: &Packing) -> Balance {
        let mut residuals = Vec::from_iter(self.graph.weights.iter().map(|weight| weight * self.scale));
        let mut slack = self.graph.allowance * self.scale;
        for (cycle, multiple) in self.multiples(packing) {
            slack -= multiple;
            for literal in cycle {
                residuals[literal.variable()] += if literal.value() { -multiple } else { multiple };
                slack += if literal.value() { 0 } else { multiple };
            }
        }
        for (edge, &residual) in residuals.iter().enumerate() {
            slack -= packing.fixed(edge).map_or(residual.min(0), |is_cut| residual * Cost::from(is_cut));
        }
        Balance { residuals, slack }
    }

    fn write_sum(&mut self, packing: &Packing) -> Id {
        if self.cycles.len() > KEPT_PER_EDGE * self.weights.len() {
            self.steps.delete(self.cycles.drain().map(|(_, id)| id));
        }
        let ceiling = (self.graph.ceiling, self.scale);
        let cycles = self.multiples(packing).map(|(cycle, multiple)| (self.cycle(cycle), multiple));
        let terms = Vec::from_iter([ceiling].into_iter().chain(cycles));
        self.steps.sum(&terms, &[], Then::Keep)
    }

    /// Once one of its vertices has a side, unit propagation goes round a cycle. The root has one already.
    fn cycle(&mut self, cycle: &[Lit]) -> Id {
        let (mut key, Self { graph, steps, .. }) = (cycle.to_vec(), &*self);
        key.sort_unstable();
        if let Some(&id) = self.cycles.get(&key) {
            return id;
        }
        let clause = Vec::from_iter(cycle.iter().map(|&literal| graph.literal(literal)));
        let id = match cycle.iter().any(|literal| graph.ends[literal.variable()][1] == graph.root) {
            true => steps.clause(&clause),
            false => steps.clause_by_cases(&clause, Lit::new(graph.ends[cycle[0].variable()][0] as usize, true)),
        };
        self.cycles.insert(key, id);
        id
    }

    /// The decisions are on edges, so what refutes them under the anchor refutes them in the mirror too.
    fn close(&mut self, place: Place) {
        self.closed.push(match self.graph.anchor {
            Some(anchor) => self.steps.clause_by_cases(&place.goal, !anchor),
            None => self.steps.clause(&place.goal),
        });
        self.steps.delete(place.sums);
    }

    fn branch(&mut self, packing: Box<Packing>, place: Place, likely: Lit) -> Result<()> {
        self.budget.check_room(2 * packing.bytes())?;
        let child = |decision: Lit| Place {
            goal: [&place.goal[..], &[!decision]].concat(),
            fixed: [&place.fixed[..], &[decision]].concat(),
            ..Place::default()
        };
        let children = [Pending::Node(packing.clone(), child(!likely)), Pending::Node(packing, child(likely))];
        self.open.extend([Pending::Parent(place)].into_iter().chain(children));
        Ok(())
    }
}
