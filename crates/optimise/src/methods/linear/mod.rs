//! Branch and bound on the linear relaxation, for linear models, and for covering, packing and assignment problems.
//!
//! Clauses, cliques and given rows join it only once the relaxation breaks them. The simplex method merely suggests prices;
//! every bound is worked out from those afresh, with its rounding error.

mod basis;
mod branching;
mod certificate;
mod covers;
mod inverse;
mod propagation;
mod rows;
mod separation;
mod simplex;

use krom_core::base::{Budget, Lease, Limit};
use krom_core::formula::{Lit, Row};

use super::local_search::median_size;
use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Objective, SoftCnf};
use basis::Basis;
use branching::{Brancher, NEARLY, distance};
use certificate::Certificate;
pub(crate) use propagation::Propagation;
use rows::Rows;
use separation::Separator;
use simplex::{Outcome, Simplex};

const TURN_WORK: usize = 200_000;
/// With more basic variables than this, a step takes milliseconds.
const MAX_BASIC: usize = 2500;
/// The root looks for cliques until a round closes less than this share of its gap.
const MIN_PROGRESS: f64 = 0.005;
/// A point is rounded at one node in this many.
const ROUNDING_INTERVAL: usize = 16;
/// A search keeps its whole share for this many branchings, unless the relaxation proves nothing at all.
const TRIAL_BRANCHINGS: f64 = 20.0;
/// The branch that goes first has the lower bound, and is taken to be this part of its parent's work.
const FIRST_PORTION: f64 = 0.7;

pub(crate) struct Linear<'a> {
    formula: &'a SoftCnf,
    /// The board's costs less the formula's.
    offset: Cost,
    objective: Objective,
    /// The certificate's costs, each moved a little so that the simplex method meets no ties.
    costs: Vec<f64>,
    certificate: Certificate,
    propagator: Propagation<'a>,
    rows: Rows,
    separator: Separator<'a>,
    simplex: Simplex,
    brancher: Brancher,
    /// The last is being worked on.
    open: Vec<Node<'a>>,
    /// The root's cost of late, for as long as searching for cliques raises it.
    root_cost: Option<f64>,
    branchings: usize,
    /// The length of the trail before any decision, and the portions of the search that it has held and not given away.
    units: usize,
    portion: f64,
    budget: &'a Budget,
}

struct Node<'a> {
    basis: Basis,
    /// The length of the trail whose literals the basis has fixed.
    fixed: usize,
    /// Its decision, until that is made.
    decision: Option<Lit>,
    /// The same with its distance and the parent's cost, until the rise in cost is recorded.
    origin: Option<(Lit, f64, f64)>,
    lower: Cost,
    /// Its estimated part of the whole search.
    portion: f64,
    /// A basis is started afresh only once, in case it spoils again.
    is_fresh: bool,
    _room: Option<Lease<'a>>,
}

impl Node<'_> {
    fn unsolved(costs: &[f64], lower: Cost, portion: f64) -> Self {
        Self {
            basis: Basis::new(costs),
            fixed: 0,
            decision: None,
            origin: None,
            lower,
            portion,
            is_fresh: false,
            _room: None,
        }
    }
}

impl<'a> Linear<'a> {
    pub(crate) fn new(
        formula: &'a SoftCnf,
        given: &'a [Row],
        offset: Cost,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let objective = Objective::new(formula);
        let variables = objective.variables();
        let certificate =
            Certificate::new(&objective, offset, median_size(objective.weights.iter().map(|&weight| weight as f64)));
        let (mut rng, size) =
            (fastrand::Rng::with_seed(seed), (0.05 * certificate.unit() / variables as f64).min(1e-5));
        let costs: Vec<f64> =
            certificate.costs.iter().map(|&cost| cost + (size * (0.5 + rng.f64())).copysign(cost)).collect();
        let propagator = Propagation::new(variables, &objective.hard, given).ok_or(Limit::Memory)?;
        let root = Node::unsolved(&costs, offset + objective.constant, 1.0);
        Ok(Self {
            formula,
            offset,
            costs,
            certificate,
            units: propagator.trail().len(),
            portion: 1.0,
            propagator,
            rows: Rows::new(variables),
            separator: Separator::new(variables, &objective.hard, given),
            simplex: Simplex::default(),
            brancher: Brancher::new(variables),
            objective,
            open: vec![root],
            root_cost: Some(f64::NEG_INFINITY),
            branchings: 0,
            budget,
        })
    }

    /// Solves a node's relaxation, or goes some way. Puts back the node or its children.
    fn advance(&mut self, mut node: Node<'a>, board: &Board) -> Result<(), Limit> {
        if let Some(literal) = node.decision.take() {
            self.propagator.undo(node.fixed);
            if !self.propagator.assume(literal) {
                return Ok(());
            }
        }
        node.basis.catch_up(&self.rows);
        self.simplex.work += node.basis.fix(&self.propagator.trail()[node.fixed..], &self.rows);
        node.fixed = self.propagator.trail().len();
        let cutoff = self.certificate.cutoff(board.upper());
        let outcome = self.simplex.run(&mut node.basis, &self.rows, cutoff, usize::MAX, TURN_WORK);
        if node.basis.basic.len() > MAX_BASIC || 4 * node.basis.bytes() > self.budget.leasable() {
            return Err(Limit::Memory);
        }
        node.lower = node.lower.max(self.certificate.bound(&node.basis, &self.rows));
        self.simplex.work += 500 + 5 * node.basis.values.len() + 20 * node.basis.tight.len();
        if let Some((literal, distance, cost)) = node.origin.take_if(|_| outcome != Outcome::Unfinished) {
            self.brancher.record(literal, distance, node.basis.cost.min(cutoff) - cost);
        }
        if node.lower >= board.upper() {
            return Ok(());
        }
        let is_settled = match outcome {
            Outcome::Unfinished => false,
            Outcome::Optimal => !self.separate(&node.basis, cutoff),
            Outcome::CutOff | Outcome::Spoilt => {
                (node.basis, node.fixed) = (Basis::new(&self.costs), 0);
                std::mem::replace(&mut node.is_fresh, true)
            }
        };
        if !is_settled {
            self.open.push(node);
            return Ok(());
        }
        if outcome == Outcome::Optimal {
            let is_whole = node.basis.point().iter().all(|value| !(NEARLY..1.0 - NEARLY).contains(value));
            if is_whole || self.branchings.is_multiple_of(ROUNDING_INTERVAL) {
                self.round(&node.basis, board);
            }
            let upper = board.upper();
            if node.lower >= upper
                || !self.certificate.forced(&node.basis, upper).all(|literal| self.propagator.assume(literal))
            {
                return Ok(());
            }
            if self.propagator.trail()[node.fixed..].iter().any(|&literal| distance(&node.basis, literal) > NEARLY) {
                self.open.push(node);
                return Ok(());
            }
        }
        self.branch(node, board)
    }

    /// Returns whether rows were added.
    fn separate(&mut self, basis: &Basis, cutoff: f64) -> bool {
        self.root_cost = self.root_cost.filter(|last| basis.cost - last > MIN_PROGRESS * (cutoff - basis.cost));
        if self.separator.separate(&self.objective.hard, basis.point(), self.root_cost.is_some(), &mut self.rows) {
            // The average lets a few flat rounds pass.
            self.root_cost =
                self.root_cost.map(|last| if last.is_finite() { (last + basis.cost) / 2.0 } else { basis.cost - 1.0 });
            return true;
        }
        false
    }

    /// Meets the goals and sets the other variables to their nearer ends, as far as propagation allows and in the order
    /// of how nearly the point does so. Offers the result.
    fn round(&mut self, basis: &Basis, board: &Board) {
        let wish = |variable: usize| {
            let nearer = Lit::new(variable, basis.values[variable] > 0.5);
            if self.objective.weights[(!nearer).index()] > 0 { !nearer } else { nearer }
        };
        let mut literals: Vec<Lit> = (0..basis.variables).map(wish).collect();
        literals.sort_by_cached_key(|&literal| (distance(basis, literal) * 1e6) as u32);
        self.simplex.work += 50 * literals.len() + 2 * self.formula.clauses.items().len();
        let start = self.propagator.trail().len();
        let is_model = literals.into_iter().all(|literal| {
            let length = self.propagator.trail().len();
            self.propagator.assume(literal) || {
                self.propagator.undo(length);
                self.propagator.assume(!literal)
            }
        });
        if is_model {
            self.offer(board);
        }
        self.propagator.undo(start);
    }

    /// Every variable of the formula must have a value.
    fn offer(&self, board: &Board) {
        let values: Vec<bool> =
            (0..self.formula.variables).map(|variable| self.propagator.holds(Lit::new(variable, true))).collect();
        board.offer(self.formula.cost(&values).saturating_add(self.offset), &values);
    }

    fn branch(&mut self, mut node: Node<'a>, board: &Board) -> Result<(), Limit> {
        let Some(open) = (0..self.formula.variables).find(|&variable| !self.propagator.is_assigned(variable)) else {
            self.offer(board);
            return Ok(());
        };
        (self.root_cost, self.branchings) = (None, self.branchings + 1);
        node.basis.catch_up(&self.rows);
        self.simplex.work += node.basis.fix(&self.propagator.trail()[node.fixed..], &self.rows);
        let cutoff = self.certificate.cutoff(board.upper());
        let fractional = self.brancher.choose(&node.basis, &self.rows, cutoff, &mut self.simplex);
        let first = fractional.unwrap_or(Lit::new(open, node.basis.values[open] > 0.5));
        self.simplex.work += node.basis.bytes() / 16;
        for (basis, literal, part) in
            [(node.basis.clone(), !first, 1.0 - FIRST_PORTION), (node.basis, first, FIRST_PORTION)]
        {
            self.open.push(Node {
                fixed: self.propagator.trail().len(),
                decision: Some(literal),
                origin: Some((literal, distance(&basis, literal), basis.cost)),
                lower: node.lower,
                portion: node.portion * part,
                is_fresh: false,
                _room: Some(self.budget.lease(basis.bytes())?),
                basis,
            });
        }
        Ok(())
    }
}

impl Method for Linear<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        while let Some(node) = self.open.pop_if(|_| self.simplex.work < TURN_WORK) {
            if node.lower < board.upper() {
                self.advance(node, board)?;
            }
            self.simplex.work += 50 + std::mem::take(&mut self.separator.work) + 3 * self.propagator.take_work();
        }
        let lower = self.open.iter().map(|node| node.lower).min().unwrap_or(Cost::MAX);
        Ok(Turn { work: 3 * std::mem::take(&mut self.simplex.work) / 2, lower: Some(lower) })
    }

    fn promise(&self) -> f64 {
        let done = self.portion - self.open.iter().map(|node| node.portion).sum::<f64>();
        let is_blind = self.open.iter().any(|node| node.lower == self.offset + self.objective.constant);
        let trial = if is_blind { 1.0 } else { TRIAL_BRANCHINGS };
        (10.0 * done).max(trial / self.branchings as f64).clamp(0.1, 1.0)
    }

    /// A basis refers to this thread's rows, so only the node's literals travel.
    fn give(&mut self) -> Option<Branch> {
        let node = (self.open.len() > 1).then(|| self.open.remove(0))?;
        let literals = Vec::from_iter(self.propagator.trail()[..node.fixed].iter().copied().chain(node.decision));
        self.portion -= node.portion;
        Some(Branch::new((literals, node.lower, node.portion)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let (literals, lower, portion) = branch.open::<(Vec<Lit>, Cost, f64)>()?;
        self.portion += portion - self.open.drain(..).map(|node| node.portion).sum::<f64>();
        self.propagator.undo(self.units);
        if literals.into_iter().all(|literal| self.propagator.assume(literal)) {
            self.open.push(Node::unsolved(&self.costs, lower, portion));
            self.root_cost = Some(f64::NEG_INFINITY);
        }
        Ok(())
    }
}
