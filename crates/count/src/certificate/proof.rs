//! The nodes and lemmas of a proof. They are kept because each lemma must be deleted again, with its hints.

use std::rc::Rc;

use krom_core::base::{Budget, Error, Lists, Result};
use krom_core::formula::{Clauses, Formula, Lit, tidy};

use super::components::{Component, Cover};

/// The number of a clause, from 0. The formula's own come first.
pub(super) type Id = u32;

/// Checkers number clauses and nodes with 32 bits and a sign.
const MAX_ITEMS: usize = 1 << 30;

#[derive(Clone)]
pub(super) enum Operation {
    /// Of two products that start with opposite literals.
    Sum,
    Product,
    /// A product that implies the clauses of `component`. It has a cover for each.
    Branch {
        component: Rc<Component>,
        covers: Vec<Cover>,
    },
}

/// Clause `id` ties it to all its children, and one clause for each child follows.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) id: Id,
    pub(super) operation: Operation,
}

#[derive(Clone)]
pub(super) struct Proof {
    /// The formula's. Each node is a further variable.
    pub(super) variables: usize,
    pub(super) given: Id,
    /// By id: the literals of a given clause, in order and each once, or of a lemma; or a node's children.
    literals: Clauses,
    /// By id. Only lemmas have any.
    hints: Lists<Id>,
    pub(super) nodes: Vec<Node>,
}

impl Proof {
    pub(super) fn new(formula: &Formula, budget: &Budget) -> Result<Self> {
        let (variables, given) = (formula.variables, formula.clauses.len() as Id);
        let mut proof = Self { variables, given, literals: Lists::default(), hints: Lists::default(), nodes: vec![] };
        let (mut scratch, mut meter) = (Vec::new(), budget.meter());
        for clause in formula.clauses.iter() {
            meter.tick(1 + clause.len())?;
            clause.clone_into(&mut scratch);
            tidy(&mut scratch);
            proof.add(&scratch, &[]);
        }
        Ok(proof)
    }

    pub(super) fn next_id(&self) -> Id {
        self.literals.len() as Id
    }

    pub(super) fn literals(&self, id: Id) -> &[Lit] {
        &self.literals[id as usize]
    }

    pub(super) fn hints(&self, id: Id) -> &[Id] {
        &self.hints[id as usize]
    }

    pub(super) fn is_tautology(&self, given: Id) -> bool {
        self.literals(given).windows(2).any(|pair| pair[0] == !pair[1])
    }

    /// `None` for a literal of the formula.
    pub(super) fn node_index(&self, literal: Lit) -> Option<usize> {
        literal.variable().checked_sub(self.variables)
    }

    /// The first clause that defines `node`.
    pub(super) fn definition(&self, node: Lit) -> Id {
        self.nodes[node.variable() - self.variables].id
    }

    /// With `clause` false, each of `hints` in turn must be unit, and the last false.
    pub(super) fn add(&mut self, clause: &[Lit], hints: &[Id]) -> Id {
        self.literals.push(clause.iter().copied());
        self.hints.push(hints.iter().copied());
        self.next_id() - 1
    }

    pub(super) fn define(&mut self, operation: Operation, children: &[Lit]) -> Lit {
        let id = self.add(children, &[]);
        children.iter().for_each(|_| _ = self.add(&[], &[]));
        self.nodes.push(Node { id, operation });
        Lit::new(self.variables + self.nodes.len() - 1, true)
    }

    /// The bytes held, less those of branches; or an error if the proof has outgrown its numbers.
    pub(super) fn checked_bytes(&self) -> Result<usize> {
        let items = self.literals.items().len() + self.hints.items().len() + 2 * self.literals.len();
        if items > MAX_ITEMS {
            return Err(Error::Argument("the proof would be too long for a checker to take".into()));
        }
        Ok(4 * items + size_of::<Node>() * self.nodes.len())
    }
}
