//! Splits the unassigned variables of a general formula into components.

use crate::formula::Lit;
use crate::lists::Lists;
use crate::sat::Propagator;

/// A connected part of what is left of the formula.
///
/// Its variables and its shortened wide clauses determine it: every other clause in it lies wholly on its variables.
pub(super) struct Component {
    /// The number of variables, the variables, then the shortened clauses; both lists sorted.
    pub(super) key: Box<[u32]>,
    /// The variable to branch on.
    pub(super) pivot: usize,
}

impl Component {
    pub(super) fn variables(&self) -> &[u32] {
        &self.key[1..][..self.key[0] as usize]
    }
}

pub(super) struct Splitter {
    /// For each variable, the wide clauses that mention it.
    occurrences: Lists<u32>,
    /// A variable's standing preference as a pivot.
    pub(super) priorities: Vec<f32>,
    variable_marks: Vec<u64>,
    clause_marks: Vec<u64>,
    mark: u64,
    /// For each variable of the last split, how many unsatisfied clauses mention it.
    uses: Vec<u32>,
    /// Literals looked at so far.
    pub(super) work: usize,
}

impl Splitter {
    pub(super) fn new(propagator: &Propagator, priorities: Vec<f32>) -> Self {
        let variables = priorities.len();
        let occurrences = Lists::grouped(variables, || {
            propagator
                .wide
                .iter()
                .zip(0..)
                .flat_map(|(clause, index)| clause.iter().map(move |literal| (literal.variable(), index)))
        });
        let (variable_marks, clause_marks) = (vec![0; variables], vec![0; propagator.wide.len()]);
        Self { occurrences, priorities, variable_marks, clause_marks, mark: 0, uses: vec![0; variables], work: 0 }
    }

    /// The components among `variables`, smallest last, and the number of variables that no clause constrains.
    pub(super) fn split(&mut self, variables: &[u32], propagator: &Propagator) -> (Vec<Component>, usize) {
        self.mark += 1;
        variables.iter().for_each(|&variable| self.uses[variable as usize] = 0);
        let (mut components, mut free) = (Vec::new(), 0);
        let (mut members, mut shortened) = (Vec::new(), Vec::new());
        for &start in variables {
            if propagator.is_assigned(start as usize) || self.variable_marks[start as usize] == self.mark {
                continue;
            }
            self.explore(start, propagator, &mut members, &mut shortened);
            if members.len() == 1 {
                free += 1;
                continue;
            }
            members.sort_unstable();
            shortened.sort_unstable();
            let score = |&variable: &u32| self.priorities[variable as usize] + self.uses[variable as usize] as f32;
            let pivot =
                members.iter().max_by(|a, b| score(a).total_cmp(&score(b))).map_or(start, |&pivot| pivot) as usize;
            components.push(Component {
                key: [&[members.len() as u32], &members[..], &shortened[..]].concat().into(),
                pivot,
            });
        }
        components.sort_unstable_by_key(|component| std::cmp::Reverse(component.key[0]));
        (components, free)
    }

    fn explore(&mut self, start: u32, propagator: &Propagator, members: &mut Vec<u32>, shortened: &mut Vec<u32>) {
        members.clear();
        shortened.clear();
        members.push(start);
        self.variable_marks[start as usize] = self.mark;
        let mut next = 0;
        while let Some(&variable) = members.get(next) {
            next += 1;
            let mut meet = |literal: &Lit| {
                let other = literal.variable();
                let is_open = !propagator.is_assigned(other);
                self.uses[other] = self.uses[other].wrapping_add(1);
                self.work += 1;
                if is_open && std::mem::replace(&mut self.variable_marks[other], self.mark) != self.mark {
                    members.push(other as u32);
                }
                is_open
            };
            for literal in Lit::both(variable as usize) {
                propagator.implications[literal.index()].iter().for_each(|other| _ = meet(other));
            }
            for &index in &self.occurrences[variable as usize] {
                let clause = &propagator.wide[index as usize];
                let is_new = std::mem::replace(&mut self.clause_marks[index as usize], self.mark) != self.mark;
                if is_new
                    && !clause.iter().any(|&literal| propagator.holds(literal))
                    && clause.iter().filter(|literal| meet(literal)).count() < clause.len()
                {
                    shortened.push(index);
                }
            }
        }
    }
}
