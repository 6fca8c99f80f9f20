//! Connected components: groups of variables that share no constraint with the rest.

use super::{Clauses, Lit};
use crate::base::Lists;

/// The components of the variables that some constraint mentions, each renumbered from 0.
pub struct Partition {
    /// The variables of each component, in increasing order.
    pub members: Lists<u32>,
    /// For each mentioned variable, its component and its number there.
    places: Vec<[u32; 2]>,
}

const UNMENTIONED: u32 = u32::MAX;

impl Partition {
    pub fn new<S: IntoIterator<Item = usize>>(variables: usize, scopes: impl Iterator<Item = S>) -> Self {
        // A forest in which every variable points to a smaller one, or to itself.
        let mut parents = vec![UNMENTIONED; variables];
        for scope in scopes {
            let mut joined: Option<usize> = None;
            for variable in scope {
                let root = find(&mut parents, variable);
                let other = joined.unwrap_or(root);
                parents[root.max(other)] = root.min(other) as u32;
                joined = Some(root.min(other));
            }
        }
        let (mut places, mut sizes) = (vec![[UNMENTIONED; 2]; variables], Vec::new());
        let mentioned = || (0..variables).filter(|&variable| parents[variable] != UNMENTIONED);
        for variable in mentioned() {
            let parent = parents[variable] as usize;
            let component = if parent == variable { sizes.len() } else { places[parent][0] as usize };
            sizes.resize(sizes.len().max(component + 1), 0);
            places[variable] = [component as u32, sizes[component]];
            sizes[component] += 1;
        }
        let members =
            Lists::grouped(sizes.len(), || mentioned().map(|variable| (places[variable][0] as usize, variable as u32)));
        Self { members, places }
    }

    pub fn of_clauses<'a>(variables: usize, clauses: impl Iterator<Item = &'a [Lit]>) -> Self {
        Self::new(variables, clauses.map(|clause| clause.iter().map(|literal| literal.variable())))
    }

    pub fn component(&self, variable: usize) -> usize {
        self.places[variable][0] as usize
    }

    /// A variable's number within its component.
    pub fn local(&self, variable: usize) -> usize {
        self.places[variable][1] as usize
    }

    /// For each component, the indices of its clauses. Empty clauses belong to none.
    pub fn group(&self, clauses: &Clauses) -> Lists<u32> {
        Lists::grouped(self.members.len(), || {
            clauses
                .iter()
                .zip(0..)
                .filter_map(|(clause, index)| Some((self.component(clause.first()?.variable()), index)))
        })
    }

    /// The chosen clauses in their component's numbering.
    pub fn localise(&self, clauses: &Clauses, chosen: &[u32]) -> Clauses {
        let local = |literal: &Lit| literal.on(self.local(literal.variable()));
        chosen.iter().map(|&index| clauses[index as usize].iter().map(local)).collect()
    }
}

fn find(parents: &mut [u32], mut variable: usize) -> usize {
    if parents[variable] == UNMENTIONED {
        parents[variable] = variable as u32;
    }
    while parents[variable] as usize != variable {
        parents[variable] = parents[parents[variable] as usize];
        variable = parents[variable] as usize;
    }
    variable
}
