//! Compiles a formula to a decision-DNNF: the trace of the clause search.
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

/// A circuit over the first `kept` variables, of the assignments to the shown ones that extend to a model of `clauses`.
/// A hidden variable is false in it. The others are hidden too, and define chains along the kept ones in order. Runs
/// inside [`Budget::on_threads`].
pub(crate) fn compile(
    clauses: &Clauses,
    is_hidden: &[bool],
    kept: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Circuit, Limit> {
    budget.enter("simplifying");
    let variables = is_hidden.len();
    let mut origins = Origins { variables, kept, is_hidden, ..Origins::default() };
    let simplified = simplify(variables, clauses, &mut origins, budget)?;
    let tight = simplified.map(|formula| tighten(formula, &mut origins, EFFORT, seed, budget)).transpose()?;
    let Some(formula) = tight.flatten() else { return Builder::new(kept).finish(NodeId::FALSE) };
    origins.forget_hidden();
    budget.enter("compiling");
    let mut race = Race::new(formula.variables, &formula.clauses, Recorder::new(&origins), seed, budget);
    if kept < variables {
        race.favour_given_order();
    }
    loop {
        if let Some((rest, recorder)) = race.turn()? {
            return recorder.into_circuit(rest);
        }
    }
}

/// How the simplified formula's variables stand to the user's.
#[derive(Default)]
struct Origins<'a> {
    variables: usize,
    kept: usize,
    is_hidden: &'a [bool],
    /// For a hidden variable that has a shown equal, the literal of that which stands for it.
    deputies: FxHashMap<usize, Lit>,
    /// The user's variable for each of the present ones; `None` while they are the same.
    names: Option<Vec<u32>>,
    units: Vec<Lit>,
    /// For a user's variable, the literals that equal its positive literal.
    equals: FxHashMap<usize, Vec<Lit>>,
}

impl Origins<'_> {
    fn named(&self, literal: Lit) -> Lit {
        let named = self.names.as_ref().map_or(literal, |names| literal.on(names[literal.variable()] as usize));
        self.deputies.get(&named.variable()).map_or(named, |&deputy| signed(deputy, named))
    }

    /// Leaves only shown variables in the classes, and makes the hidden ones false.
    fn forget_hidden(&mut self) {
        let is_shown = |literal: &Lit| !self.is_hidden[literal.variable()];
        self.units.retain(is_shown);
        self.units
            .extend((0..self.kept).map(|variable| Lit::new(variable, false)).filter(|literal| !is_shown(literal)));
        for (leader, mut equals) in std::mem::take(&mut self.equals) {
            equals.retain(is_shown);
            let deputy = equals.pop_if(|_| self.is_hidden[leader]);
            self.deputies.extend(deputy.map(|deputy| (leader, deputy)));
            let leader = deputy.unwrap_or(Lit::new(leader, true));
            if !equals.is_empty() {
                self.equals.insert(leader.variable(), equals.into_iter().map(|equal| signed(equal, leader)).collect());
            }
        }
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

impl Reconstruction for Origins<'_> {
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
    origins: &'a Origins<'a>,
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
            (Builder::new(origins.kept), FxHashMap::default(), FxHashMap::default());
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
        for variable in 0..self.origins.names.as_ref().map_or(self.origins.variables, Vec::len) {
            self.ties.remove(&self.origins.named(Lit::new(variable, true)).variable());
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

    fn is_hidden(&self, variable: usize) -> bool {
        self.origins.is_hidden[self.origins.named(Lit::new(variable, true)).variable()]
    }

    fn times_literal(&mut self, product: &mut Conjuncts, literal: Lit) {
        let literal = self.origins.named(literal);
        product.literals.extend((!self.origins.is_hidden[literal.variable()]).then_some(literal));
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
        let pivot = self.origins.named(pivot);
        let variable = pivot.variable();
        let [held, denied] = branches.map(|mut branch| {
            branch.literals.retain(|literal| literal.variable() != variable);
            self.finish(branch)
        });
        let [low, high] = if pivot.value() { [denied, held] } else { [held, denied] };
        self.builder.decision(variable, low, high)
    }
}
