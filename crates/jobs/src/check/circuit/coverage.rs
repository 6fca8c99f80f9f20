//! Whether every model of the formula is one of the circuit, shown a decision at a time.
//!
//! Each disjunction gets *premises*, and the claim that they and the formula imply it. The root has none. A decision's
//! claim holds if, on each side, the formula, its premises and the decided literal imply the branch's literals and the
//! premises of the disjunctions in the branch. That is sound whatever the premises are.
//!
//! They are chosen as what is left of the clauses that reach out of the node's variables, under one assignment to the
//! other variables that leads to the node. If the circuit is right, the node is equivalent to the formula under that
//! assignment, so every step holds; a step that fails thus shows a missing model. Most steps are unit propagation or a
//! clause found again. The others go to CaDiCaL, as does the whole claim of a disjunction that is not a decision.

use std::rc::Rc;

use krom_core::base::{Budget, Limit, Lists, Meter};
use krom_core::circuit::{Decider, Edge, Gate, NodeId, Nodes, Scope};
use krom_core::formula::{Formula, Lit, tidy};
use krom_formats::Unchecked;
use rustc_hash::FxHashMap;

use super::oracle::Oracle;
use super::scopes::Scopes;
use crate::check::{Outcome, reject};

/// The circuit must be decomposable and imply the formula.
pub(super) fn check(formula: &Formula, file: &Unchecked, scopes: &Scopes, budget: &Budget) -> Outcome<()> {
    let (nodes, root) = (&file.circuit.nodes, file.circuit.root);
    let (mut prover, mut decider) = (Prover::new(formula, file, scopes, budget)?, Decider::new(nodes, budget));
    let everything = Scope::from_iter((formula.variables > 0).then_some(0..formula.variables as u32));
    if !prover.proves_branch(&everything, &[], Edge::to(root), None)? {
        return reject("the formula has a model that the circuit lacks");
    }
    for node in nodes.inner().rev() {
        let Some(premises) = prover.premises[node.index()].take() else { continue };
        let decided = if let &[low, high] = nodes.edges(node) { decider.variable([low, high])? } else { None };
        let mut holds = decided.is_some() || prover.proves_whole(&premises, node)?;
        for &edge in nodes.edges(node).iter().filter(|_| decided.is_some()) {
            holds = holds && prover.proves_branch(scopes.of(node), &premises, edge, decided)?;
        }
        if !holds {
            let line = file.line(node);
            return reject(format!(
                "the formula has a model that the circuit lacks, at the disjunction on line {line}"
            ));
        }
    }
    Ok(())
}

/// Clauses, each stored once and known by its index.
#[derive(Default)]
struct Store {
    clauses: Vec<Rc<[Lit]>>,
    indices: FxHashMap<Rc<[Lit]>, u32>,
    /// For each, the last branch in which it was visited, and in which it was shown to hold.
    visited: Vec<u64>,
    shown: Vec<u64>,
}

impl Store {
    fn index(&mut self, clause: &[Lit]) -> u32 {
        self.indices.get(clause).copied().unwrap_or_else(|| {
            let (clause, index) = (Rc::<[Lit]>::from(clause), self.clauses.len() as u32);
            self.indices.insert(Rc::clone(&clause), index);
            self.clauses.push(clause);
            self.visited.push(0);
            self.shown.push(0);
            index
        })
    }
}

struct Prover<'a> {
    nodes: &'a Nodes,
    scopes: &'a Scopes,
    oracle: Oracle<'a>,
    meter: Meter<'a>,
    store: Store,
    /// The formula's clauses come first in the store, and are so many.
    given: u32,
    /// The formula's clauses by literal.
    occurrences: Lists<u32>,
    premises: Vec<Option<Vec<u32>>>,
    /// The number of the present branch. Marks equal to it are set.
    branch: u64,
    /// By literal: the branch has it; it has been shown to follow.
    claimed: Vec<u64>,
    proved: Vec<u64>,
    /// By variable: the branch in which it is outside the largest part, and then its part, if any.
    owners: Vec<(u64, Option<usize>)>,
    /// By variable: its value in one model of its part.
    values: Vec<bool>,
    /// The present branch is the conjunction of these literals and disjunctions.
    literals: Vec<Lit>,
    parts: Vec<NodeId>,
    scratch: Vec<Lit>,
}

impl<'a> Prover<'a> {
    fn new(formula: &'a Formula, file: &'a Unchecked, scopes: &'a Scopes, budget: &'a Budget) -> Result<Self, Limit> {
        let (variables, mut store, mut meter) = (formula.variables, Store::default(), budget.meter());
        for mut clause in formula.clauses.iter().map(<[Lit]>::to_vec) {
            meter.tick(1 + clause.len())?;
            if tidy(&mut clause) {
                store.index(&clause);
            }
        }
        let occurrences = Lists::grouped(2 * variables, || {
            store.clauses.iter().zip(0..).flat_map(|(clause, index)| clause.iter().map(move |x| (x.index(), index)))
        });
        Ok(Self {
            nodes: &file.circuit.nodes,
            scopes,
            oracle: Oracle::new(&file.circuit, &formula.clauses, budget),
            meter,
            given: store.clauses.len() as u32,
            store,
            occurrences,
            premises: vec![None; file.circuit.nodes.len()],
            branch: 0,
            claimed: vec![0; 2 * variables],
            proved: vec![0; 2 * variables],
            owners: vec![(0, None); variables],
            values: vec![false; variables],
            literals: Vec::new(),
            parts: Vec::new(),
            scratch: Vec::new(),
        })
    }

    fn proves_whole(&mut self, premises: &[u32], node: NodeId) -> Result<bool, Limit> {
        let goal = self.oracle.node(node)?;
        self.follows(premises, None, &[goal])
    }

    fn follows(&mut self, premises: &[u32], decision: Option<Lit>, goal: &[Lit]) -> Result<bool, Limit> {
        let premises = premises.iter().map(|&index| &*self.store.clauses[index as usize]);
        self.oracle.implies(premises.chain(decision.as_slice().chunks(1)), goal)
    }

    /// The step for one edge out of a node with the variables `scope`, which decides the variable `decided`.
    fn proves_branch(
        &mut self,
        scope: &Scope,
        premises: &[u32],
        edge: Edge,
        decided: Option<usize>,
    ) -> Result<bool, Limit> {
        if edge.child == NodeId::FALSE {
            return self.follows(premises, None, &[]);
        }
        self.open(edge)?;
        let decision = self.literals.iter().copied().find(|literal| Some(literal.variable()) == decided);
        if !self.proves_literals(premises, decision)? {
            return Ok(false);
        }
        if self.parts.iter().any(|part| self.premises[part.index()].is_none()) {
            self.choose_premises(scope, premises)?;
        }
        self.show_remainders(premises)?;
        for part in 0..self.parts.len() {
            let part = self.parts[part].index();
            let goals = self.premises[part].take().unwrap_or_default();
            self.meter.tick(goals.len())?;
            for &goal in &goals {
                if self.store.shown[goal as usize] != self.branch {
                    let goal = Rc::clone(&self.store.clauses[goal as usize]);
                    if !self.follows(premises, decision, &goal)? {
                        return Ok(false);
                    }
                }
            }
            self.premises[part] = Some(goals);
        }
        Ok(true)
    }

    /// Makes `edge` the present branch, looking through its conjunctions.
    fn open(&mut self, edge: Edge) -> Result<(), Limit> {
        self.branch += 1;
        self.literals.clear();
        self.parts.clear();
        let part = |node| {
            self.parts.push(node);
            None
        };
        self.nodes.descend(edge, &mut self.meter, part, |literal| self.literals.push(literal))?;
        debug_assert!(self.parts.iter().all(|&part| self.nodes.gate(part) == Gate::Or));
        self.literals.iter().for_each(|literal| self.claimed[literal.index()] = self.branch);
        Ok(())
    }

    fn proves_literals(&mut self, premises: &[u32], decision: Option<Lit>) -> Result<bool, Limit> {
        let mut waiting = Vec::from_iter(decision);
        let mut next = 0;
        loop {
            while let Some(literal) = waiting.pop() {
                if std::mem::replace(&mut self.proved[literal.index()], self.branch) != self.branch {
                    let clauses = &self.occurrences[(!literal).index()];
                    self.meter.tick(1 + clauses.len())?;
                    waiting.extend(clauses.iter().filter_map(|&clause| self.forced(clause)));
                }
            }
            next += self.literals[next..].iter().take_while(|x| self.proved[x.index()] == self.branch).count();
            let Some(&literal) = self.literals.get(next) else { return Ok(true) };
            let clauses = premises.iter().chain(&self.occurrences[literal.index()]);
            self.meter.tick(clauses.clone().count())?;
            waiting.extend(clauses.filter_map(|&clause| self.forced(clause)));
            if waiting.is_empty() {
                if !self.follows(premises, decision, &[literal])? {
                    return Ok(false);
                }
                waiting.push(literal);
            }
        }
    }

    /// The literal of the branch, not yet proved, that a clause forces.
    fn forced(&self, clause: u32) -> Option<Lit> {
        let mut open =
            self.store.clauses[clause as usize].iter().filter(|&&x| self.proved[(!x).index()] != self.branch);
        let unit = *open.next()?;
        let is_new = self.claimed[unit.index()] == self.branch && self.proved[unit.index()] != self.branch;
        (is_new && open.next().is_none()).then_some(unit)
    }

    /// Marks what the branch's literals leave of the premises and of the formula's clauses.
    fn show_remainders(&mut self, premises: &[u32]) -> Result<(), Limit> {
        let shortened = self.literals.iter().flat_map(|&literal| &self.occurrences[(!literal).index()]);
        for &index in premises.iter().chain(shortened) {
            let clause = &self.store.clauses[index as usize];
            self.meter.tick(clause.len())?;
            self.scratch.clear();
            self.scratch.extend(clause.iter().filter(|&&literal| self.proved[(!literal).index()] != self.branch));
            let is_whole = self.scratch.len() == clause.len();
            if let Some(&rest) = if is_whole { Some(&index) } else { self.store.indices.get(&self.scratch[..]) } {
                self.store.shown[rest as usize] = self.branch;
            }
        }
        Ok(())
    }

    /// Gives premises to the parts that have none. A clause that reaches into several parts goes to one only if the
    /// models of the others leave it false. The largest part's own variables and clauses are not walked.
    fn choose_premises(&mut self, scope: &Scope, premises: &[u32]) -> Result<(), Limit> {
        let (scopes, branch) = (self.scopes, self.branch);
        let largest = (0..self.parts.len()).max_by_key(|&part| scopes.size(self.parts[part])).unwrap_or(0);
        let mut cut = premises.to_vec();
        for variable in scopes.outside(scope, self.parts[largest]) {
            self.owners[variable] = (branch, None);
            for &index in Lit::both(variable).iter().flat_map(|literal| &self.occurrences[literal.index()]) {
                let clause = &self.store.clauses[index as usize];
                self.meter.tick(1)?;
                let is_new = std::mem::replace(&mut self.store.visited[index as usize], branch) != branch;
                if is_new && clause.iter().all(|literal| scopes.contains(scope, literal.variable())) {
                    cut.push(index);
                }
            }
        }
        for (index, &part) in self.parts.iter().enumerate().filter(|&(index, _)| index != largest) {
            scopes.variables(part).for_each(|variable| self.owners[variable].1 = Some(index));
        }
        let (mut chosen, mut has_model) = (vec![Vec::new(); self.parts.len()], vec![false; self.parts.len()]);
        for index in cut {
            let clause = Rc::clone(&self.store.clauses[index as usize]);
            self.meter.tick(clause.len())?;
            if clause.iter().any(|literal| self.claimed[literal.index()] == branch) {
                continue;
            }
            let Some(part) = self.sole_support(&clause, largest, &mut has_model)? else { continue };
            let mut rest = std::mem::take(&mut self.scratch);
            rest.clear();
            rest.extend(clause.iter().filter(|&&literal| self.owner(literal, largest) == Some(part)));
            let index = if rest.len() == clause.len() { index } else { self.store.index(&rest) };
            chosen[part].extend((index >= self.given).then_some(index));
            self.scratch = rest;
        }
        for (part, mut chosen) in self.parts.iter().zip(chosen) {
            chosen.sort_unstable();
            chosen.dedup();
            self.premises[part.index()].get_or_insert(chosen);
        }
        Ok(())
    }

    fn owner(&self, literal: Lit, largest: usize) -> Option<usize> {
        let (branch, owner) = self.owners[literal.variable()];
        if branch == self.branch { owner } else { Some(largest) }
    }

    /// The part whose model meets the clause, if just one does.
    fn sole_support(&mut self, clause: &[Lit], largest: usize, has_model: &mut [bool]) -> Result<Option<usize>, Limit> {
        let mut owners = clause.iter().filter_map(|&literal| self.owner(literal, largest));
        let first = owners.next();
        if owners.all(|owner| Some(owner) == first) {
            return Ok(first);
        }
        let mut support = None;
        for &literal in clause {
            let Some(owner) = self.owner(literal, largest) else { continue };
            if !std::mem::replace(&mut has_model[owner], true) {
                let (nodes, part) = (self.nodes, self.parts[owner]);
                let set = |literal: Lit| self.values[literal.variable()] = literal.value();
                nodes.descend(Edge::to(part), &mut self.meter, |node| nodes.edges(node).first().copied(), set)?;
            }
            if literal.holds(&self.values) && support.replace(owner).is_some_and(|other| other != owner) {
                return Ok(None);
            }
        }
        Ok(support)
    }
}
