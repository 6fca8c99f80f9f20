//! Local rules for the heaviest independent set: heavy, simplicial and dominated vertices, and folding at degree two.

use rustc_hash::FxHashSet;

use super::{Agenda, spread, survivors};
use crate::base::{Budget, Limit};
use crate::optimise::forms::{Conflicts, Cost};

/// A vertex of higher degree is not examined, though the rules of its neighbours may remove it.
const MAX_DEGREE: usize = 48;

enum Choice {
    /// Take the vertex unless one of these is taken.
    Unless(u32, Vec<u32>),
    /// Take the first vertex if the second is taken.
    With(u32, u32),
}

pub(crate) struct Folder {
    weights: Vec<Cost>,
    neighbours: Vec<FxHashSet<u32>>,
    is_gone: Vec<bool>,
    agenda: Agenda,
    history: Vec<Choice>,
    /// The weight that lifting adds to a set of the kernel.
    pub(crate) gain: Cost,
}

impl Folder {
    pub(crate) fn new(graph: &Conflicts, budget: &Budget) -> Result<Self, Limit> {
        let mut meter = budget.meter();
        let sets =
            graph.neighbours.iter().map(|list| meter.tick(8 + list.len()).map(|()| list.iter().copied().collect()));
        Ok(Self {
            weights: graph.weights.clone(),
            neighbours: sets.collect::<Result<_, _>>()?,
            is_gone: vec![false; graph.vertices()],
            agenda: Agenda::full(graph.vertices()),
            history: Vec::new(),
            gain: 0,
        })
    }

    pub(crate) fn run(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut meter = budget.meter();
        while let Some(vertex) = self.agenda.pop() {
            meter.tick(100)?;
            if self.weights[vertex as usize] <= 0 {
                self.remove(vertex);
            } else if !self.is_gone[vertex as usize] && self.neighbours[vertex as usize].len() <= MAX_DEGREE {
                self.examine(vertex);
            }
        }
        Ok(())
    }

    /// Takes a vertex or leaves it out, unless it has gone already. Some optimum must agree.
    pub(crate) fn fix(&mut self, vertex: u32, is_taken: bool) {
        if is_taken && !self.is_gone[vertex as usize] {
            self.gain += self.weights[vertex as usize];
            self.history.push(Choice::Unless(vertex, Vec::new()));
            self.remove(vertex).into_iter().for_each(|neighbour| drop(self.remove(neighbour)));
        } else {
            self.remove(vertex);
        }
    }

    /// What is left, and the vertex that each of its own stands for.
    pub(crate) fn kernel(&self) -> (Conflicts, Vec<u32>) {
        let (kept, numbers) = survivors(&self.is_gone);
        let later = |&a: &u32| self.neighbours[a as usize].iter().filter(move |&&b| a < b).map(move |&b| [a, b]);
        let edges = kept.iter().flat_map(later).map(|ends| ends.map(|end| numbers[end as usize])).collect();
        (Conflicts::new(kept.iter().map(|&vertex| self.weights[vertex as usize]).collect(), edges), kept)
    }

    /// Extends a set of the kernel to one that is heavier by at least [`Self::gain`].
    pub(crate) fn lift(&self, kernel: &[bool], kept: &[u32]) -> Vec<bool> {
        let mut chosen = vec![false; self.weights.len()];
        spread(kernel, kept, &mut chosen);
        for choice in self.history.iter().rev() {
            match choice {
                Choice::Unless(vertex, rivals) => {
                    chosen[*vertex as usize] = !rivals.iter().any(|&rival| chosen[rival as usize])
                }
                Choice::With(vertex, leader) => chosen[*vertex as usize] |= chosen[*leader as usize],
            }
        }
        chosen
    }

    fn examine(&mut self, vertex: u32) {
        let weight = self.weights[vertex as usize];
        let mut around: Vec<u32> = self.neighbours[vertex as usize].iter().copied().collect();
        around.sort_unstable_by_key(|&other| self.weights[other as usize]);
        // A neighbour that is worth nothing goes first, and brings this vertex back on the agenda.
        if around.first().is_some_and(|&lightest| self.weights[lightest as usize] <= 0) {
            return;
        }
        if weight >= around.iter().map(|&other| self.weights[other as usize]).sum() {
            return self.fix(vertex, true);
        }
        let sees_all = |&a: &u32| around.iter().all(|b| a == *b || self.neighbours[a as usize].contains(b));
        let central: Vec<u32> = around.iter().copied().filter(sees_all).collect();
        if central.len() == around.len() {
            // At most one of a clique is taken, so each pays for displacing this vertex.
            self.take_unless(vertex, &around);
            around.into_iter().for_each(|other| self.weights[other as usize] -= weight);
        } else if let Some(&dominated) = central.first().filter(|&&other| self.weights[other as usize] <= weight) {
            self.remove(dominated);
        } else if let [light, heavy] = around[..] {
            self.fold(vertex, light, heavy);
        }
    }

    /// Unless `vertex` is the lightest, `light` is only worth taking along with `heavy`.
    fn fold(&mut self, vertex: u32, mut light: u32, mut heavy: u32) {
        let weight = self.weights[vertex as usize];
        let (excess, degree) = (self.weights[heavy as usize] - weight, self.neighbours[heavy as usize].len());
        if self.weights[light as usize] > weight || (excess > 0 && degree > MAX_DEGREE) {
            return;
        }
        let joint = self.weights[light as usize] + excess.min(0);
        // Where only the pair is worth taking, either can stand for it, and the smaller list is the one to move.
        if excess <= 0 && degree > self.neighbours[light as usize].len() {
            std::mem::swap(&mut light, &mut heavy);
        }
        self.take_unless(vertex, &[light, heavy]);
        self.history.push(Choice::With(heavy, light));
        (self.weights[light as usize], self.weights[heavy as usize]) = (joint, excess.max(0));
        for other in self.neighbours[heavy as usize].clone() {
            self.neighbours[light as usize].insert(other);
            self.neighbours[other as usize].insert(light);
            self.agenda.push(other);
        }
        if excess <= 0 {
            self.remove(heavy);
        }
    }

    fn take_unless(&mut self, vertex: u32, rivals: &[u32]) {
        self.gain += self.weights[vertex as usize];
        self.history.push(Choice::Unless(vertex, rivals.to_vec()));
        self.remove(vertex);
    }

    /// Returns its neighbours.
    fn remove(&mut self, vertex: u32) -> FxHashSet<u32> {
        self.is_gone[vertex as usize] = true;
        let neighbours = std::mem::take(&mut self.neighbours[vertex as usize]);
        for &other in &neighbours {
            self.neighbours[other as usize].remove(&vertex);
            self.agenda.push(other);
        }
        neighbours
    }
}
