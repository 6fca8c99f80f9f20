//! Splits the clauses that a branch leaves into parts with no open variable in common.

use super::proof::{Id, Proof};
use super::trail::Trail;

/// Both lists ascend. Every literal of these clauses on another variable is false, wherever the component turns up.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Component {
    pub(super) variables: Vec<u32>,
    pub(super) clauses: Vec<Id>,
}

const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Splitter {
    /// By variable, a forest with a tree for each part.
    parents: Vec<u32>,
    /// By root, the number of its part.
    parts: Vec<u32>,
}

impl Splitter {
    pub(super) fn new(variables: usize) -> Self {
        Self { parents: vec![0; variables], parts: vec![NONE; variables] }
    }

    fn root(&mut self, mut variable: usize) -> usize {
        while self.parents[variable] as usize != variable {
            self.parents[variable] = self.parents[self.parents[variable] as usize];
            variable = self.parents[variable] as usize;
        }
        variable
    }

    /// The parts of `whole` after the trail's entries from `start` on. Also, for each of its clauses, the place of
    /// what satisfies it among those entries followed by the parts.
    pub(super) fn split(
        &mut self,
        whole: &Component,
        start: usize,
        trail: &mut Trail,
        proof: &Proof,
    ) -> (Vec<Component>, Vec<u32>) {
        for &variable in &whole.variables {
            (self.parents[variable as usize], self.parts[variable as usize]) = (variable, NONE);
        }
        let (mut satisfiers, mut left) = (vec![0; whole.clauses.len()], Vec::new());
        for (index, &id) in whole.clauses.iter().enumerate() {
            let clause = proof.literals(id);
            trail.work += clause.len();
            if let Some(&literal) = clause.iter().find(|&&literal| trail.is_true(literal)) {
                satisfiers[index] = (trail.place(literal) - start) as u32;
                continue;
            }
            let mut joined = None;
            for literal in clause.iter().filter(|&&literal| trail.is_open(literal)) {
                let root = self.root(literal.variable());
                self.parents[root] = *joined.get_or_insert(root as u32);
            }
            left.extend(joined.map(|variable| (index, variable as usize)));
        }
        let mut parts: Vec<Component> = Vec::new();
        for (index, variable) in left {
            let root = self.root(variable);
            if self.parts[root] == NONE {
                self.parts[root] = parts.len() as u32;
                parts.push(Component::default());
            }
            parts[self.parts[root] as usize].clauses.push(whole.clauses[index]);
            satisfiers[index] = (trail.len() - start) as u32 + self.parts[root];
        }
        for &variable in &whole.variables {
            let root = self.root(variable as usize);
            if let Some(part) = parts.get_mut(self.parts[root] as usize) {
                part.variables.push(variable);
            }
        }
        (parts, satisfiers)
    }
}
