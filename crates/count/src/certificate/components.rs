//! Splits the clauses that a branch leaves into parts with no open variable in common.

use krom_core::base::{Limit, Meter};

use super::proof::{Id, Proof};
use super::trail::Trail;

/// Both lists ascend. Every literal of these clauses on another variable is false, wherever the component turns up.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Component {
    pub(super) variables: Vec<u32>,
    pub(super) clauses: Vec<Id>,
}

/// What implies a clause of a component in one of its branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cover {
    /// A place among the branch's literals followed by its parts.
    Child(u32),
    /// The place in the component of a clause that subsumes it there.
    Clause(u32),
}

const NONE: u32 = u32::MAX;
const UNCOVERED: Cover = Cover::Child(NONE);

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

    /// The parts of `whole` after the trail's entries from `start` on, and what implies each of its clauses.
    pub(super) fn split(
        &mut self,
        whole: &Component,
        start: usize,
        trail: &mut Trail,
        proof: &Proof,
        meter: &mut Meter,
    ) -> Result<(Vec<Component>, Vec<Cover>), Limit> {
        let (mut covers, mut shortened) = (vec![UNCOVERED; whole.clauses.len()], Vec::new());
        for (index, &id) in whole.clauses.iter().enumerate() {
            let clause = proof.literals(id);
            trail.work += clause.len();
            if let Some(&literal) = clause.iter().find(|&&literal| trail.is_true(literal)) {
                covers[index] = Cover::Child((trail.place(literal) - start) as u32);
            } else if start == 0 || clause.iter().any(|&it| trail.is_true(!it) && trail.place(it) >= start) {
                shortened.push(index);
            }
        }
        for index in shortened {
            if covers[index] == UNCOVERED {
                meter.tick(drop_subsumed(whole, index, &mut covers, trail, proof))?;
            }
        }
        for &variable in &whole.variables {
            (self.parents[variable as usize], self.parts[variable as usize]) = (variable, NONE);
        }
        let mut left = Vec::new();
        for (index, &id) in whole.clauses.iter().enumerate().filter(|&(index, _)| covers[index] == UNCOVERED) {
            let mut joined = None;
            for literal in proof.literals(id).iter().filter(|&&literal| trail.is_open(literal)) {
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
            covers[index] = Cover::Child((trail.len() - start) as u32 + self.parts[root]);
        }
        for &variable in &whole.variables {
            let root = self.root(variable as usize);
            if let Some(part) = parts.get_mut(self.parts[root] as usize) {
                part.variables.push(variable);
            }
        }
        Ok((parts, covers))
    }
}

/// Drops the clauses that have all open literals of the one at `index`; of two equal ones, the later. Returns the work.
fn drop_subsumed(whole: &Component, index: usize, covers: &mut [Cover], trail: &mut Trail, proof: &Proof) -> usize {
    let open = Vec::from_iter(proof.literals(whole.clauses[index]).iter().copied().filter(|&it| trail.is_open(it)));
    let rarest = open.iter().map(|&literal| trail.occurrences(literal)).min_by_key(|ids| ids.len()).unwrap_or(&[]);
    let work = rarest.len();
    let has_all = |&&id: &&Id| open.iter().all(|literal| proof.literals(id).binary_search(literal).is_ok());
    let places = rarest.iter().filter(has_all).filter_map(|id| whole.clauses.binary_search(id).ok());
    let subsumed = Vec::from_iter(places.filter(|&other| covers[other] == UNCOVERED));
    let width = |other: usize| proof.literals(whole.clauses[other]).iter().filter(|&&it| trail.is_open(it)).count();
    let kept = subsumed.iter().copied().find(|&other| width(other) == open.len()).unwrap_or(index);
    for other in subsumed.into_iter().filter(|&other| other != kept) {
        covers[other] = Cover::Clause(kept as u32);
        trail.drop_clause(whole.clauses[other]);
    }
    work
}
