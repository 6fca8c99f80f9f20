//! FindCS(F, L, l, k) of Section 4.1, with a stack of waiting calls in place of recursion.

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::Lit;

use super::digraph::{Digraph, Search};
use super::flow::{Flow, Level, Terminals};
use super::input::satisfying_assignment;
use super::{Clause, Solution};

/// An instance (F, L, l) of the 2-ASLASAT problem (Definition 3).
pub(crate) struct Instance {
    pub(super) graph: Digraph,
    pub(super) literals: Vec<Lit>,
    pub(super) literal: Lit,
    /// P, which satisfies F and holds L. Every literal that Steps 8 to 10 add is in P, so it serves all calls.
    pub(super) values: Vec<bool>,
}

/// The step that settles what a call does. From Step 7 on, it has the clause C of Step 5 or 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Step 1.
    Satisfiable,
    /// Step 2.
    NothingLeft,
    /// Step 3.
    RemoveAll,
    /// Step 4.
    SeparatorTooLarge,
    /// Step 7: both literals are false.
    Remove(usize),
    /// Step 8: neither is.
    ThreeWays(usize),
    /// Step 9, with l2.
    TwoWays(usize, Lit),
    /// Step 10, with l2.
    Neutral(usize, Lit),
}

/// How a call differs from its parent.
#[derive(Clone, Copy)]
pub(super) enum Branch {
    Add(Lit),
    Remove(usize),
}

/// A node of the search tree ST(F, L, l, k). Nodes are shown in the order of the calls.
pub(crate) struct Call<'a> {
    pub(crate) depth: usize,
    pub(crate) literals: &'a [Lit],
    pub(crate) removed: &'a [usize],
    pub(crate) k: u128,
    /// SepSize(F, not L, not l) if that is at most k, and otherwise some number between the two that is above k.
    pub(crate) separator: u128,
    pub(crate) step: Step,
    pub(crate) is_leaf: bool,
    pub(super) branch: Option<Branch>,
    pub(super) clauses: &'a [Clause],
}

impl Instance {
    /// None if SWRT(F, L) is false. The variable of l must not be among those of L.
    pub(crate) fn new(
        variables: usize,
        clauses: Vec<Clause>,
        literals: Vec<Lit>,
        literal: Lit,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let values = satisfying_assignment(variables, &clauses, &literals, budget)?;
        Ok(values.map(|values| Self { graph: Digraph::new(variables, clauses), literals, literal, values }))
    }

    /// A culprit set of size at most k, or None for the paper's 'NO'.
    pub(crate) fn find_cs(
        self,
        k: u128,
        budget: &Budget,
        observe: &mut dyn FnMut(&Call),
    ) -> Result<Option<Solution>, Limit> {
        let mut state = State::new(self, k, budget);
        let (mut waiting, mut branch, mut is_flow_largest) = (Vec::new(), None, false);
        loop {
            if !is_flow_largest {
                state.measure_separator()?;
            }
            let step = state.step()?;
            let (earlier, here) = (waiting.len(), state.mark());
            waiting.extend(state.branches(step).rev().map(|branch| (here, branch)));
            observe(&Call {
                depth: state.depth,
                literals: &state.instance.literals,
                removed: &state.removed,
                k: state.k,
                separator: state.flow.value,
                step,
                is_leaf: waiting.len() == earlier,
                branch,
                clauses: &state.instance.graph.clauses,
            });
            if matches!(step, Step::Satisfiable | Step::RemoveAll) {
                return Ok(Some(state.into_solution(step)));
            }
            let Some((parent, next)) = waiting.pop() else { return Ok(None) };
            state.call(parent, next)?;
            (branch, is_flow_largest) = (Some(next), matches!(step, Step::Neutral(..)));
        }
    }
}

/// The arguments of the present call.
struct State<'a> {
    instance: Instance,
    k: u128,
    depth: usize,
    /// By index of the literal.
    is_in_l: Vec<bool>,
    removed: Vec<usize>,
    /// |Clauses(F)|.
    size: u128,
    /// The arcs from L, in the order in which their tails joined it. The first `passed` are removed or stay within L.
    leaving: Vec<usize>,
    passed: usize,
    flow: Flow,
    search: Search,
    meter: Meter<'a>,
}

/// What it takes to return to a call's arguments.
#[derive(Clone, Copy)]
struct Mark {
    depth: usize,
    literals: usize,
    removed: usize,
    leaving: usize,
    passed: usize,
}

impl<'a> State<'a> {
    fn new(mut instance: Instance, k: u128, budget: &'a Budget) -> Self {
        let (literals, graph) = (std::mem::take(&mut instance.literals), &instance.graph);
        let mut state = Self {
            k,
            depth: 0,
            is_in_l: vec![false; graph.nodes()],
            removed: Vec::new(),
            size: graph.clauses.iter().map(|clause| clause.weight).sum(),
            leaving: Vec::new(),
            passed: 0,
            flow: Flow::new(graph),
            search: Search::new(graph),
            meter: budget.meter(),
            instance,
        };
        literals.into_iter().for_each(|literal| state.add(literal));
        state
    }

    fn measure_separator(&mut self) -> Result<(), Limit> {
        let Instance { graph, literal, values, .. } = &self.instance;
        let may_pass = |node: Lit| node.holds(values);
        let terminals = Terminals { is_source: &self.is_in_l, opposed: &[*literal], may_pass };
        self.flow.raise(graph, &terminals, self.k, &mut self.meter)
    }

    fn step(&mut self) -> Result<Step, Limit> {
        let Instance { graph, literal, values, .. } = &mut self.instance;
        // Theorem 3.1: SWRT(F, L + l) fails by a walk to not l, either from not L or from not l.
        let mut on_closed_walk = None;
        if self.flow.value == 0 {
            on_closed_walk = graph.impose(*literal, values, &mut self.search, &mut self.meter)?;
            if on_closed_walk.is_none() {
                return Ok(Step::Satisfiable);
            }
        }
        Ok(match () {
            () if self.k == 0 => Step::NothingLeft,
            () if self.k >= self.size => Step::RemoveAll,
            () if self.flow.value > self.k => Step::SeparatorTooLarge,
            () => {
                let clause = on_closed_walk.unwrap_or_else(|| self.clause_leaving_l());
                self.step_on(clause)
            }
        })
    }

    /// Step 5: a clause with l1 in not L and l2 on another variable. A path from L to not l has one (Lemma 4).
    fn clause_leaving_l(&mut self) -> usize {
        let graph = &self.instance.graph;
        loop {
            let arc = self.leaving[self.passed];
            if !graph.is_removed[arc / 2] && !self.is_in_l[graph.head(arc).index()] {
                return arc / 2;
            }
            self.passed += 1;
        }
    }

    /// Steps 7 to 10. By Definition 5, a literal is neutral if the flow cannot grow from it.
    fn step_on(&self, clause: usize) -> Step {
        let is_false = |literal: Lit| literal == !self.instance.literal || self.is_in_l[(!literal).index()];
        match self.instance.graph.clauses[clause].literals.map(|literal| (!is_false(literal)).then_some(literal)) {
            [None, None] => Step::Remove(clause),
            [Some(_), Some(_)] => Step::ThreeWays(clause),
            [Some(open), None] | [None, Some(open)] if self.flow.could_grow_from(open) => Step::TwoWays(clause, open),
            [Some(open), None] | [None, Some(open)] => Step::Neutral(clause, open),
        }
    }

    /// The recursive calls of a step, in the paper's order. A clause that weighs more than k cannot be removed.
    fn branches(&self, step: Step) -> impl DoubleEndedIterator<Item = Branch> + use<> {
        let clauses = &self.instance.graph.clauses;
        let (added, removed) = match step {
            Step::Remove(clause) => ([None, None], Some(clause)),
            Step::ThreeWays(clause) => (clauses[clause].literals.map(Some), Some(clause)),
            Step::TwoWays(clause, open) => ([Some(open), None], Some(clause)),
            Step::Neutral(_, open) => ([Some(open), None], None),
            _ => ([None, None], None),
        };
        let removed = removed.filter(|&clause| clauses[clause].weight <= self.k);
        added.into_iter().flatten().map(Branch::Add).chain(removed.map(Branch::Remove))
    }

    fn mark(&self) -> Mark {
        let (literals, removed, leaving) = (self.instance.literals.len(), self.removed.len(), self.leaving.len());
        Mark { depth: self.depth, literals, removed, leaving, passed: self.passed }
    }

    /// Moves to a child of `parent`, which is the present call or an ancestor of it.
    fn call(&mut self, parent: Mark, branch: Branch) -> Result<(), Limit> {
        if parent.depth < self.depth || matches!(branch, Branch::Remove(_)) {
            self.flow.lower_to(Level::default());
        }
        let Instance { graph, literals, .. } = &mut self.instance;
        literals.drain(parent.literals..).for_each(|literal| self.is_in_l[literal.index()] = false);
        let refund = graph.weight_of(&self.removed[parent.removed..]);
        self.removed.drain(parent.removed..).for_each(|clause| graph.is_removed[clause] = false);
        self.leaving.truncate(parent.leaving);
        (self.k, self.size) = (self.k + refund, self.size + refund);
        (self.depth, self.passed) = (parent.depth + 1, parent.passed);
        match branch {
            Branch::Add(literal) => self.add(literal),
            Branch::Remove(clause) => {
                graph.is_removed[clause] = true;
                self.removed.push(clause);
                let weight = graph.clauses[clause].weight;
                (self.k, self.size) = (self.k - weight, self.size - weight);
            }
        }
        self.meter.tick(1 + self.leaving.len() - parent.leaving)
    }

    fn add(&mut self, literal: Lit) {
        if !std::mem::replace(&mut self.is_in_l[literal.index()], true) {
            self.instance.literals.push(literal);
            self.leaving.extend(self.instance.graph.arcs_from(literal));
        }
    }

    fn into_solution(self, step: Step) -> Solution {
        let Instance { graph, literal, mut values, .. } = self.instance;
        values[literal.variable()] = literal.value();
        let culprits = if step == Step::RemoveAll { (0..graph.clauses.len()).collect() } else { self.removed };
        Solution { culprits, values }
    }
}
