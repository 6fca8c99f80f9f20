//! Compiles a formula to an equivalent decision-DNNF: the trace of the clause search.
//!
//! Simplification only fixes variables and merges equal ones here, and the circuit puts both kinds back.

use rustc_hash::FxHashMap;

use super::search::{Algebra, Race};
use super::simplify::{Reconstruction, simplify, tighten};
use crate::base::{Budget, Limit};
use crate::circuit::{Builder, Circuit, NodeId};
use crate::formula::{Clauses, Lit};

/// A circuit is kept and queried, so it deserves more simplification than a count.
const EFFORT: usize = 3;

/// A circuit with the same models as `clauses`. Runs inside [`Budget::on_threads`].
pub(crate) fn compile(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<Circuit, Limit> {
    budget.enter("simplifying");
    let mut origins = Origins { variables, ..Origins::default() };
    let simplified = simplify(variables, clauses, &mut origins, budget)?;
    let tight = simplified.map(|formula| tighten(formula, &mut origins, EFFORT, seed, budget)).transpose()?;
    let Some(formula) = tight.flatten() else { return Builder::new(variables).finish(NodeId::FALSE) };
    budget.enter("compiling");
    let mut race = Race::new(formula.variables, &formula.clauses, Recorder::new(&origins), seed, budget);
    loop {
        if let Some((rest, recorder)) = race.turn()? {
            return recorder.into_circuit(rest);
        }
    }
}

/// How the simplified formula's variables stand to the user's.
#[derive(Default)]
struct Origins {
    variables: usize,
    /// The user's variable for each of the present ones; `None` while they are the same.
    names: Option<Vec<u32>>,
    units: Vec<Lit>,
    /// For a user's variable, the literals that equal its positive literal.
    equals: FxHashMap<usize, Vec<Lit>>,
}

impl Origins {
    fn named(&self, literal: Lit) -> Lit {
        self.names.as_ref().map_or(literal, |names| literal.on(names[literal.variable()] as usize))
    }

    /// Removes and returns the user's `literal` and those equal to it.
    fn take_class(&mut self, literal: Lit) -> Vec<Lit> {
        let equals = self.equals.remove(&literal.variable()).unwrap_or_default();
        equals.into_iter().map(|equal| signed(equal, literal)).chain([literal]).collect()
    }
}

/// `literal`, negated if `like` is negative.
fn signed(literal: Lit, like: Lit) -> Lit {
    if like.value() { literal } else { !literal }
}

impl Reconstruction for Origins {
    fn fix(&mut self, literal: Lit) {
        let class = self.take_class(self.named(literal));
        self.units.extend(class);
    }

    fn merge(&mut self, variable: usize, leader: Lit) {
        let leader = self.named(leader);
        let class = self.take_class(self.named(Lit::new(variable, leader.value())));
        self.equals.entry(leader.variable()).or_default().extend(class);
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        let kept = (0..self.names.as_ref().map_or(self.variables, Vec::len)).filter(|&variable| is_kept(variable));
        self.names = Some(kept.map(|variable| self.named(Lit::new(variable, true)).variable() as u32).collect());
    }
}

/// The clause search's algebra for circuits. Its products are over the user's variables.
struct Recorder<'a> {
    origins: &'a Origins,
    builder: Builder,
    /// For a user's literal that has equals, their conjunction.
    classes: FxHashMap<Lit, NodeId>,
    /// For a user's variable that has equals, the decision that ties them to it.
    ties: FxHashMap<usize, NodeId>,
}

#[derive(Default)]
struct Conjuncts {
    literals: Vec<Lit>,
    nodes: Vec<NodeId>,
}

impl<'a> Recorder<'a> {
    fn new(origins: &'a Origins) -> Self {
        let (mut builder, mut classes, mut ties) =
            (Builder::new(origins.variables), FxHashMap::default(), FxHashMap::default());
        for (&variable, equals) in &origins.equals {
            let [low, high] = Lit::both(variable).map(|literal| {
                let node = builder.and(&equals.iter().map(|&equal| signed(equal, literal)).collect::<Vec<_>>(), &[]);
                classes.insert(literal, node);
                node
            });
            ties.insert(variable, builder.decision(variable, low, high));
        }
        Self { origins, builder, classes, ties }
    }

    /// Adds the fixed variables to `rest`, and the classes that the search never saw.
    fn into_circuit(mut self, rest: NodeId) -> Result<Circuit, Limit> {
        match &self.origins.names {
            Some(names) => self.ties.retain(|&variable, _| names.binary_search(&(variable as u32)).is_err()),
            None => self.ties.clear(),
        }
        let root = self.builder.and(&self.origins.units, &self.ties.into_values().chain([rest]).collect::<Vec<_>>());
        self.builder.finish(root)
    }
}

impl Algebra for Recorder<'_> {
    type Value = NodeId;
    type Product = Conjuncts;

    fn fresh(&self) -> Self {
        Self::new(self.origins)
    }

    fn times_literal(&mut self, product: &mut Conjuncts, literal: Lit) {
        let literal = self.origins.named(literal);
        product.literals.push(literal);
        product.nodes.extend(self.classes.get(&literal));
    }

    fn times_free(&mut self, product: &mut Conjuncts, variable: usize) {
        product.nodes.extend(self.ties.get(&self.origins.named(Lit::new(variable, true)).variable()));
    }

    fn times(&mut self, product: &mut Conjuncts, value: &NodeId) {
        product.nodes.push(*value);
    }

    fn finish(&mut self, product: Conjuncts) -> NodeId {
        self.builder.and(&product.literals, &product.nodes)
    }

    fn either(&mut self, pivot: Lit, branches: [Conjuncts; 2]) -> NodeId {
        let variable = self.origins.named(pivot).variable();
        let [held, denied] = branches.map(|mut branch| {
            branch.literals.retain(|literal| literal.variable() != variable);
            self.finish(branch)
        });
        let [low, high] = if pivot.value() { [denied, held] } else { [held, denied] };
        self.builder.decision(variable, low, high)
    }
}
