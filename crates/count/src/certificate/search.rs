//! Top-down compilation that proves each node as it is made.
//!
//! A component's lemma says that its node holds unless one of the false literals of its clauses does. Those literals
//! are the same wherever the component recurs, so the lemma is cached with the node. Nothing is learned across
//! components, as that would bring other literals into the lemmas.

use std::rc::Rc;

use krom_core::base::{Budget, Error, Meter, Result};
use krom_core::formula::{Clauses, Formula, Lit};
use rustc_hash::FxHashMap;

use super::components::{Component, Cover, Splitter};
use super::proof::{Id, Operation, Proof};
use super::trail::{Explanation, Trail};

/// The work allowed to the search for failed literals, for each literal of the formula.
const PROBING_EFFORT: usize = 1000;
/// It gives up after this much work without finding one: a constant, and a share for each literal.
const PROBING_PATIENCE: [usize; 2] = [4_000_000, 20];
/// What a component or a branch takes beyond its lists.
const OVERHEAD_BYTES: usize = 128;
const BYTES_BETWEEN_CHECKS: usize = 1 << 22;

/// A component or branch that is done. It has no node if it has no model, and then its lemma is false.
#[derive(Clone, Copy)]
struct Proved {
    node: Option<Lit>,
    lemma: Id,
}

/// One value of a component's pivot, or the whole formula.
struct Branch {
    component: Rc<Component>,
    /// Where its entries start on the trail.
    start: usize,
    /// The pivot's other value, if that is done.
    earlier: Option<Proved>,
    covers: Vec<Cover>,
    parts_left: std::vec::IntoIter<Component>,
    parts_done: Vec<Proved>,
    conflict: Option<Id>,
}

#[derive(Clone)]
pub(super) struct Search {
    proof: Proof,
    trail: Trail,
    splitter: Splitter,
    whole: Rc<Component>,
    cache: FxHashMap<Rc<Component>, Proved>,
    /// By variable, scratch for choosing a pivot.
    scores: Vec<f32>,
    /// Held by components and branches.
    bytes: usize,
}

pub(super) fn lost_model() -> Error {
    Error::Internal("the proof of a count refuted a formula that has a model".into())
}

impl Search {
    /// Sets the unit clauses and failed literals of a formula that has a model.
    pub(super) fn new(formula: &Formula, budget: &Budget) -> Result<Self> {
        let (mut proof, variables, mut meter) = (Proof::new(formula, budget)?, formula.variables, budget.meter());
        let clauses = Vec::from_iter((0..proof.given).filter(|&id| !proof.is_tautology(id)));
        let mut trail = Trail::new(&proof, &clauses);
        for &id in &clauses {
            meter.tick(1)?;
            if let [unit] = *proof.literals(id)
                && trail.is_open(unit)
            {
                trail.propagate(unit, Some(id), &proof).map_or(Ok(()), |_| Err(lost_model()))?;
            }
        }
        let (allowance, mut settled) = (PROBING_EFFORT * formula.clauses.items().len(), usize::MAX);
        let (patience, mut last_failure) =
            (PROBING_PATIENCE[0] + PROBING_PATIENCE[1] * formula.clauses.items().len(), 0);
        while std::mem::replace(&mut settled, trail.len()) != trail.len() {
            // What follows from a literal that did not fail cannot fail either.
            let mut is_implied = vec![false; 2 * variables];
            for literal in (0..variables).flat_map(Lit::both) {
                let (start, before) = (trail.len(), trail.work);
                if before < allowance.min(last_failure + patience)
                    && trail.is_open(literal)
                    && !is_implied[literal.index()]
                {
                    let conflict = trail.propagate(literal, None, &proof);
                    let found = conflict.map(|conflict| trail.explain(start, &[conflict], false, &proof));
                    trail.since(start).for_each(|implied| is_implied[implied.index()] |= conflict.is_none());
                    trail.undo(start);
                    if let Some(lemma) = found.map(|found| proof.add(&found.context, &found.hints)) {
                        trail.propagate(!literal, Some(lemma), &proof).map_or(Ok(()), |_| Err(lost_model()))?;
                        last_failure = trail.work;
                    }
                }
                meter.tick(1 + trail.work - before)?;
            }
        }
        trail.work = 0;
        let whole = Rc::new(Component { variables: (0..variables as u32).collect(), clauses });
        let (splitter, scores) = (Splitter::new(variables), vec![0.0; variables]);
        Ok(Self { proof, trail, splitter, whole, cache: FxHashMap::default(), scores, bytes: 0 })
    }

    /// What is left to search.
    pub(super) fn open_clauses(mut self, budget: &Budget) -> Result<Clauses> {
        let (parts, _) = self.splitter.split(&self.whole, 0, &mut self.trail, &self.proof, &mut budget.meter())?;
        let clauses = parts.iter().flat_map(|part| &part.clauses).map(|&id| self.proof.literals(id));
        Ok(clauses.map(|clause| clause.iter().copied().filter(|&literal| self.trail.is_open(literal))).collect())
    }

    /// The proof, whose last node is the root and whose last lemma asserts it, and the work that it took; or `None`
    /// if that would pass `allowance`.
    pub(super) fn run(
        mut self,
        priorities: &[f32],
        allowance: usize,
        budget: &Budget,
    ) -> Result<Option<(Proof, usize)>> {
        let (mut meter, mut metered, mut checked) = (budget.meter(), 0, 0);
        let (mut branch, mut above) = (self.open(Rc::clone(&self.whole), None, None, &mut meter)?, Vec::new());
        while self.trail.work <= allowance {
            meter.tick(16 + self.trail.work - std::mem::replace(&mut metered, self.trail.work))?;
            let bytes = self.bytes + self.proof.checked_bytes()?;
            if bytes > checked + BYTES_BETWEEN_CHECKS {
                // The proof's lists and the cache's table double as they grow.
                budget.check_room(bytes / 4)?;
                checked = bytes;
            }
            let proved = if let Some(part) = branch.parts_left.next().filter(|_| branch.conflict.is_none()) {
                if let Some(&proved) = self.cache.get(&part) {
                    proved
                } else if let [id] = part.clauses[..] {
                    let proved = self.prove_clause(id);
                    self.remember(Rc::new(part), proved)
                } else {
                    let pivot = Some(self.pivot(&part, priorities));
                    above.push(std::mem::replace(&mut branch, self.open(Rc::new(part), pivot, None, &mut meter)?));
                    continue;
                }
            } else {
                let component = Rc::clone(&branch.component);
                let (proved, other_value) = self.close(branch);
                if other_value.is_some() {
                    branch = self.open(component, other_value, Some(proved), &mut meter)?;
                    continue;
                }
                match above.pop() {
                    Some(parent) => branch = parent,
                    None => return proved.node.map(|_| Some((self.proof, self.trail.work))).ok_or_else(lost_model),
                }
                self.remember(component, proved)
            };
            branch.conflict = proved.node.is_none().then_some(proved.lemma);
            branch.parts_done.push(proved);
        }
        Ok(None)
    }

    fn remember(&mut self, component: Rc<Component>, proved: Proved) -> Proved {
        self.cache.insert(component, proved);
        proved
    }

    fn pivot(&mut self, component: &Component, priorities: &[f32]) -> Lit {
        let variables = component.variables.iter().map(|&variable| variable as usize);
        variables.clone().for_each(|variable| self.scores[variable] = priorities[variable]);
        for &id in &component.clauses {
            self.proof.literals(id).iter().for_each(|literal| self.scores[literal.variable()] += 1.0);
        }
        Lit::new(variables.max_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b])).unwrap_or(0), true)
    }

    /// Starts a branch with `literal`, which is a decision unless the `earlier` branch is its reason.
    fn open(
        &mut self,
        component: Rc<Component>,
        literal: Option<Lit>,
        earlier: Option<Proved>,
        meter: &mut Meter,
    ) -> Result<Branch> {
        let (start, reason) = (literal.map_or(0, |_| self.trail.len()), earlier.map(|earlier| earlier.lemma));
        let conflict = literal.and_then(|literal| self.trail.propagate(literal, reason, &self.proof));
        let (parts, covers) = match conflict {
            None => self.splitter.split(&component, start, &mut self.trail, &self.proof, meter)?,
            Some(_) => Default::default(),
        };
        self.bytes += OVERHEAD_BYTES + 12 * component.clauses.len() + 4 * component.variables.len();
        Ok(Branch { component, start, earlier, covers, parts_left: parts.into_iter(), parts_done: vec![], conflict })
    }

    /// A lone clause is the negated product of its negated open literals.
    fn prove_clause(&mut self, id: Id) -> Proved {
        let (open, mut lemma): (Vec<Lit>, Vec<Lit>) =
            self.proof.literals(id).iter().partition(|&&literal| self.trail.is_open(literal));
        let node = !self.proof.define(Operation::Product, &Vec::from_iter(open.iter().map(|&literal| !literal)));
        let hints = Vec::from_iter((self.proof.definition(node) + 1..).take(open.len()).chain([id]));
        lemma.push(node);
        Proved { node: Some(node), lemma: self.proof.add(&lemma, &hints) }
    }

    /// Proves the branch and undoes it. That settles its component, unless the pivot's other value comes back too. The
    /// lemma is then the reason for that value, with the node taken to be false.
    fn close(&mut self, branch: Branch) -> (Proved, Option<Lit>) {
        let Branch { component, start, earlier, covers, parts_done, conflict, .. } = branch;
        let goals = conflict.map_or_else(|| parts_done.iter().map(|part| part.lemma).collect(), |id| vec![id]);
        let Explanation { mut context, mut hints, needs_decision } =
            self.trail.explain(start, &goals, conflict.is_none(), &self.proof);
        let mut node = None;
        if conflict.is_none() {
            let children = Vec::from_iter(self.trail.since(start).chain(parts_done.iter().flat_map(|part| part.node)));
            let product = self.proof.define(Operation::Branch { component, covers }, &children);
            hints.push(self.proof.definition(product));
            node = Some(product);
        }
        node = match (earlier.and_then(|earlier| earlier.node), node) {
            (Some(first), Some(second)) => {
                let sum = self.proof.define(Operation::Sum, &[first, second]);
                hints.splice(..0, [1, 2].map(|child| self.proof.definition(sum) + child));
                Some(sum)
            }
            (first, second) => first.or(second),
        };
        let other_value = self.trail.since(start).next().filter(|_| needs_decision).map(|decision| !decision);
        self.trail.undo(start);
        context.extend(node);
        (Proved { node, lemma: self.proof.add(&context, &hints) }, other_value)
    }
}
