//! Branch and bound on the linear relaxation, for linear models, and for covering, packing and assignment problems.
//!
//! Clauses, cliques and given rows join it only once the relaxation breaks them. The simplex method merely suggests prices;
//! every bound is worked out from those afresh, with its rounding error.

mod basis;
mod branching;
mod certificate;
mod covers;
mod inverse;
mod nearby;
mod propagation;
mod restriction;
mod rows;
mod separation;
mod simplex;

use std::rc::Rc;

use krom_core::base::{Budget, Lease, Limit};
use krom_core::formula::{Lit, Row};

use super::local_search::median_size;
use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Objective, SoftCnf};
use basis::Basis;
use branching::{Brancher, NEARLY, distance};
use certificate::Certificate;
pub(crate) use nearby::Nearby;
pub(crate) use propagation::Propagation;
use restriction::Restriction;
use rows::Rows;
use separation::Separator;
use simplex::{Outcome, Simplex};

const TURN_WORK: usize = 200_000;
/// With more basic variables than this, a step takes milliseconds.
const MAX_BASIC: usize = 2500;
/// Only the deepest open nodes keep their bases: as many as fit in these bytes, and at least this many.
const KEPT_BYTES: usize = 64 << 20;
const LEAST_KEPT: usize = 6;
/// The root looks for cuts until a round closes less than this share of its gap.
const MIN_PROGRESS: f64 = 0.005;
/// A point is rounded at one node in this many.
const ROUNDING_INTERVAL: usize = 16;
/// A search keeps its whole share for this many branchings, unless the relaxation proves nothing at all.
const TRIAL_BRANCHINGS: f64 = 20.0;
/// The branch that goes first has the lower bound, and is taken to be this part of its parent's work.
const FIRST_PORTION: f64 = 0.7;
/// The search starts again on what is left once the root fixes this share of the variables, unless this much of it is done.
const RESTART_SHARE: f64 = 0.2;
const NEARLY_DONE: f64 = 0.6;

/// What all searches of one problem share.
#[derive(Clone)]
struct Setting<'a> {
    formula: &'a SoftCnf,
    /// The board's costs less the formula's.
    offset: Cost,
    whole: Rc<Restriction>,
    /// The size of a typical weight.
    scale: f64,
    seed: u64,
    budget: &'a Budget,
}

pub(crate) struct Linear<'a> {
    setting: Setting<'a>,
    /// The restricted problem that it is searching. The fields below use its numbering of the variables.
    part: Rc<Restriction>,
    /// The certificate's costs, each moved a little so that the simplex method meets no ties.
    costs: Vec<f64>,
    certificate: Certificate,
    propagator: Propagation,
    rows: Rows,
    separator: Separator,
    simplex: Simplex,
    brancher: Brancher,
    /// The last is being worked on.
    open: Vec<Node<'a>>,
    /// The root's cost of late, for as long as searching for cuts raises it.
    root_cost: Option<f64>,
    branchings: usize,
    root: Option<Root>,
    /// The sum of the portions of its nodes, open or finished, less those given to other threads.
    portion: f64,
}

/// The root's relaxation, once it is solved.
struct Root {
    certificate: Certificate,
    point: Vec<f64>,
    /// The length of the trail before any decision.
    units: usize,
    /// The best cost for which its reduced costs were last looked at.
    upper: Cost,
}

struct Node<'a> {
    /// Empty if it has been given up to save memory.
    basis: Basis,
    /// The length of the trail before its decision, and the length whose literals the basis has fixed.
    trail: usize,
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
            trail: 0,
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
        rows: &[Row],
        offset: Cost,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let whole = Rc::new(Restriction::whole(Objective::new(formula), rows));
        let scale = median_size(whole.objective.weights.iter().map(|&weight| weight as f64));
        Self::of_part(Setting { formula, offset, whole: whole.clone(), scale, seed, budget }, whole)
            .ok_or(Limit::Memory)
    }

    /// `None` if propagation shows that the `part` has no model.
    fn of_part(setting: Setting<'a>, part: Rc<Restriction>) -> Option<Self> {
        let (Restriction { objective, rows, .. }, variables) = (&*part, part.names.len());
        let certificate = Certificate::new(objective, setting.offset, setting.scale);
        let (mut rng, size) =
            (fastrand::Rng::with_seed(setting.seed), (0.05 * certificate.unit() / variables as f64).min(1e-5));
        let costs: Vec<f64> =
            certificate.costs.iter().map(|&cost| cost + (size * (0.5 + rng.f64())).copysign(cost)).collect();
        Some(Self {
            open: vec![Node::unsolved(&costs, setting.offset + objective.constant, 1.0)],
            costs,
            certificate,
            root: None,
            portion: 1.0,
            propagator: Propagation::new(variables, &objective.hard, rows.clone())?,
            rows: Rows::new(variables),
            separator: Separator::new(variables, &objective.hard, rows.clone()),
            simplex: Simplex::with_work(30 * part.size()),
            brancher: Brancher::new(variables),
            root_cost: Some(f64::NEG_INFINITY),
            branchings: 0,
            setting,
            part,
        })
    }

    /// A search of what a `propagation` of a `part` leaves, which is known to cost `lower` and to be this `portion` of
    /// the whole.
    fn restricted(&self, part: &Restriction, propagation: &Propagation, lower: Cost, portion: f64) -> Option<Self> {
        let mut search = Self::of_part(self.setting.clone(), Rc::new(part.after(propagation)))?;
        search.brancher.inherit(&search.part.names, &self.brancher, &self.part.names);
        (search.open[0].lower, search.open[0].portion) = (search.open[0].lower.max(lower), portion);
        (search.portion, search.branchings) = (self.portion - self.unfinished() + portion, self.branchings);
        Some(search)
    }

    /// Replaces this search by another. With `None` there is nothing left to search.
    fn go_on_with(&mut self, search: Option<Self>) {
        match search {
            Some(search) => *self = search,
            None => self.open.clear(),
        }
    }

    /// Reduced-cost fixing at the root: a better model lets it fix more variables, and once those are many the search
    /// restarts without them. The new search also keeps the literals that all open nodes have in common.
    fn restart_if_due(&mut self, upper: Cost) {
        let (unfinished, lower) = (self.unfinished(), self.lower());
        let (Some(root), Some(shallowest)) = (&mut self.root, self.open.first()) else { return };
        if std::mem::replace(&mut root.upper, upper) == upper || unfinished < (1.0 - NEARLY_DONE) * self.portion {
            return;
        }
        let forced = Vec::from_iter(root.certificate.forced(upper));
        if (forced.len().max(root.units) as f64) < RESTART_SHARE * self.part.names.len() as f64 {
            return;
        }
        if shallowest.decision.is_some() {
            self.propagator.undo(shallowest.trail);
        }
        let has_hope = forced.into_iter().all(|literal| self.propagator.assume(literal));
        self.go_on_with(has_hope.then(|| self.restricted(&self.part, &self.propagator, lower, unfinished)).flatten());
    }

    /// These `literals` and the part's fixed ones, in the whole problem's numbering.
    fn in_whole(&self, literals: &[Lit]) -> impl Iterator<Item = Lit> {
        self.part.fixed.iter().copied().chain(literals.iter().map(|&literal| self.part.named(literal)))
    }

    fn lower(&self) -> Cost {
        self.open.iter().map(|node| node.lower).min().unwrap_or(Cost::MAX)
    }

    fn unfinished(&self) -> f64 {
        self.open.iter().map(|node| node.portion).sum()
    }

    /// Solves a node's relaxation, or goes some way. Puts back the node or its children.
    fn advance(&mut self, mut node: Node<'a>, board: &Board) -> Result<(), Limit> {
        if node.basis.values.is_empty() {
            node.basis = Basis::new(&self.costs);
        }
        if let Some(literal) = node.decision.take() {
            self.propagator.undo(node.trail);
            if !self.propagator.assume(literal) {
                return Ok(());
            }
        }
        node.basis.catch_up(&self.rows);
        self.simplex.work += node.basis.fix(&self.propagator.trail()[node.fixed..], &self.rows);
        (node.trail, node.fixed) = (self.propagator.trail().len(), self.propagator.trail().len());
        let cutoff = self.certificate.cutoff(board.upper());
        let outcome = self.simplex.run(&mut node.basis, &self.rows, cutoff, usize::MAX, TURN_WORK);
        if node.basis.basic.len() > MAX_BASIC || 4 * node.basis.bytes() > self.setting.budget.leasable() {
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
            if node.lower >= upper || !self.certificate.forced(upper).all(|literal| self.propagator.assume(literal)) {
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
        if self.separator.separate(&self.part.objective.hard, basis, self.root_cost.is_some(), &mut self.rows) {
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
            if self.part.objective.weights[(!nearer).index()] > 0 { !nearer } else { nearer }
        };
        let mut literals: Vec<Lit> = (0..basis.variables).map(wish).collect();
        literals.sort_by_cached_key(|&literal| (distance(basis, literal) * 1e6) as u32);
        self.simplex.work += 50 * literals.len() + 2 * self.part.objective.hard.items().len();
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
    fn offer(&mut self, board: &Board) {
        let mut values = vec![false; self.setting.whole.names.len()];
        self.in_whole(self.propagator.trail()).for_each(|literal| values[literal.variable()] = literal.value());
        self.simplex.work += 2 * self.setting.formula.clauses.items().len();
        board.offer(self.setting.formula.cost(&values).saturating_add(self.setting.offset), &values);
    }

    fn branch(&mut self, mut node: Node<'a>, board: &Board) -> Result<(), Limit> {
        let own = self.part.names.partition_point(|&name| (name as usize) < self.setting.formula.variables);
        let Some(open) = (0..own).find(|&variable| !self.propagator.is_assigned(variable)) else {
            self.offer(board);
            return Ok(());
        };
        let units = self.propagator.trail().len();
        let root = || Root {
            certificate: self.certificate.clone(),
            point: node.basis.point().into(),
            units,
            upper: Cost::MAX,
        };
        self.root.get_or_insert_with(root);
        (self.root_cost, self.branchings) = (None, self.branchings + 1);
        node.basis.catch_up(&self.rows);
        self.simplex.work += node.basis.fix(&self.propagator.trail()[node.fixed..], &self.rows);
        let cutoff = self.certificate.cutoff(board.upper());
        let fractional = self.brancher.choose(&node.basis, &self.rows, cutoff, &mut self.simplex);
        let first = fractional.unwrap_or(Lit::new(open, node.basis.values[open] > 0.5));
        self.simplex.work += node.basis.bytes() / 16;
        let kept = (KEPT_BYTES / node.basis.bytes()).max(LEAST_KEPT);
        for shallow in self.open.iter_mut().rev().skip(kept).take_while(|it| !it.basis.values.is_empty()) {
            (shallow.basis, shallow.fixed, shallow._room) = (Basis::default(), 0, None);
        }
        for (basis, literal, part) in
            [(node.basis.clone(), !first, 1.0 - FIRST_PORTION), (node.basis, first, FIRST_PORTION)]
        {
            self.open.push(Node {
                trail: self.propagator.trail().len(),
                fixed: self.propagator.trail().len(),
                decision: Some(literal),
                origin: Some((literal, distance(&basis, literal), basis.cost)),
                lower: node.lower,
                portion: node.portion * part,
                is_fresh: false,
                _room: Some(self.setting.budget.lease(basis.bytes())?),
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
        let work = 3 * std::mem::take(&mut self.simplex.work) / 2;
        self.restart_if_due(board.upper());
        Ok(Turn { work, lower: Some(self.lower()) })
    }

    fn promise(&self) -> f64 {
        let done = self.portion - self.unfinished();
        let is_blind =
            self.open.iter().any(|node| node.lower == self.setting.offset + self.setting.whole.objective.constant);
        let trial = if is_blind { 1.0 } else { TRIAL_BRANCHINGS };
        (10.0 * done).max(trial / self.branchings as f64).clamp(0.1, 1.0)
    }

    /// A basis refers to this thread's rows, so only the node's literals travel.
    fn give(&mut self) -> Option<Branch> {
        let node = (self.open.len() > 1).then(|| self.open.remove(0))?;
        let literals =
            Vec::from_iter(self.in_whole(&[&self.propagator.trail()[..node.trail], node.decision.as_slice()].concat()));
        self.portion -= node.portion;
        Some(Branch::new((literals, node.lower, node.portion)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let (literals, lower, portion) = branch.open::<(Vec<Lit>, Cost, f64)>()?;
        let Restriction { objective, rows, .. } = &*self.setting.whole;
        let mut propagation =
            Propagation::new(objective.variables(), &objective.hard, rows.clone()).ok_or(Limit::Memory)?;
        let has_hope = literals.into_iter().all(|literal| propagation.assume(literal));
        self.go_on_with(has_hope.then(|| self.restricted(&self.setting.whole, &propagation, lower, portion)).flatten());
        Ok(())
    }
}
