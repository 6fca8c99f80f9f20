//! Local rules for the heaviest independent set: heavy, simplicial, dominated and unconfined vertices, and folding
//! where the neighbours are a clique but for one.

use krom_core::base::{Budget, Limit};
use rustc_hash::FxHashSet;

use super::{Agenda, spread, survivors};
use crate::forms::{Conflicts, Cost};

/// A vertex of higher degree is not examined, though the rules of its neighbours may remove it.
const MAX_DEGREE: usize = 48;
/// A confining set is not grown past this size.
const MAX_CONFINING: usize = 16;

enum Choice {
    /// Take the vertex unless one of these is taken.
    Unless(u32, Vec<u32>),
    /// Take the first vertex if the second is taken.
    With(u32, u32),
}

/// The neighbours of a vertex that folds: just two, or a clique and one more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    Pairs,
    Cliques,
}

pub(crate) struct Folder {
    folding: Folding,
    weights: Vec<Cost>,
    neighbours: Vec<FxHashSet<u32>>,
    is_gone: Vec<bool>,
    agenda: Agenda,
    /// The vertices that may have become unconfined.
    unresolved: Agenda,
    /// Scratch, zero between uses: the weight of a vertex's neighbours in a confining set.
    pressures: Vec<Cost>,
    history: Vec<Choice>,
    /// The weight that lifting adds to a set of the kernel.
    pub(crate) gain: Cost,
}

impl Folder {
    pub(crate) fn new(graph: &Conflicts, folding: Folding, budget: &Budget) -> Result<Self, Limit> {
        let mut meter = budget.meter();
        let sets =
            graph.neighbours.iter().map(|list| meter.tick(8 + list.len()).map(|()| list.iter().copied().collect()));
        Ok(Self {
            folding,
            weights: graph.weights.clone(),
            neighbours: sets.collect::<Result<_, _>>()?,
            is_gone: vec![false; graph.vertices()],
            agenda: Agenda::full(graph.vertices()),
            unresolved: Agenda::full(graph.vertices()),
            pressures: vec![0; graph.vertices()],
            history: Vec::new(),
            gain: 0,
        })
    }

    pub(crate) fn run(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut meter = budget.meter();
        loop {
            // The dearer rule waits until the others have nothing left, and so no weight is below one.
            let (vertex, is_first_look) = match self.agenda.pop() {
                Some(vertex) => (vertex, true),
                None => match self.unresolved.pop() {
                    Some(vertex) => (vertex, false),
                    None => return Ok(()),
                },
            };
            let mut work = 100;
            if self.weights[vertex as usize] <= 0 {
                self.remove(vertex);
            } else if !self.is_gone[vertex as usize] && self.neighbours[vertex as usize].len() <= MAX_DEGREE {
                if is_first_look {
                    self.examine(vertex);
                    self.unresolved.push(vertex);
                } else if self.is_unconfined(vertex, &mut work) {
                    self.remove(vertex);
                }
            }
            meter.tick(work)?;
        }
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
        let may_fold = around.len() == 2 || self.folding == Folding::Cliques;
        if central.len() == around.len() {
            // At most one of a clique is taken, so each pays for displacing this vertex.
            self.take_unless(vertex, &around);
            around.into_iter().for_each(|other| self.weights[other as usize] -= weight);
        } else if let Some(&dominated) = central.first().filter(|&&other| self.weights[other as usize] <= weight) {
            self.remove(dominated);
        } else if let Some(partner) = (may_fold && central.is_empty()).then(|| self.stranger(&around)).flatten() {
            around.retain(|&other| other != partner);
            self.fold(vertex, around, partner);
        }
    }

    /// The one neighbour without which the others are a clique. Of two, it is the heavier.
    fn stranger(&self, around: &[u32]) -> Option<u32> {
        let are_apart = |a: u32, b: u32| a != b && !self.neighbours[a as usize].contains(&b);
        let gap = |without: Option<u32>| {
            let members = || around.iter().copied().filter(move |&member| Some(member) != without);
            members().find_map(|a| members().find(|&b| are_apart(a, b)).map(|b| [b, a]))
        };
        gap(None)?.into_iter().find(|&end| gap(Some(end)).is_none())
    }

    /// The neighbours of `vertex` are `partner` and a `clique` apart from it. If none of the clique is heavier than
    /// `vertex`, they are only worth taking along with `partner`.
    fn fold(&mut self, vertex: u32, mut clique: Vec<u32>, mut partner: u32) {
        let weight = self.weights[vertex as usize];
        let (excess, degree) = (self.weights[partner as usize] - weight, self.neighbours[partner as usize].len());
        let is_costly = (clique.len() - usize::from(excess <= 0)) * (degree - 1) > MAX_DEGREE;
        if is_costly || clique.iter().any(|&member| self.weights[member as usize] > weight) {
            return;
        }
        clique.iter().for_each(|&member| self.weights[member as usize] += excess.min(0));
        // Where only the pair is worth taking, either can stand for it, and the smaller list is the one to move.
        if let [only] = &mut clique[..]
            && excess <= 0
            && degree > self.neighbours[*only as usize].len()
        {
            self.weights[partner as usize] = self.weights[*only as usize];
            std::mem::swap(only, &mut partner);
        }
        self.take_unless(vertex, &[&clique[..], &[partner]].concat());
        self.weights[partner as usize] = excess.max(0);
        let beyond = if excess <= 0 { self.remove(partner) } else { self.neighbours[partner as usize].clone() };
        for &member in &clique {
            self.history.push(Choice::With(partner, member));
            self.neighbours[member as usize].extend(&beyond);
            for &other in &beyond {
                self.neighbours[other as usize].insert(member);
                self.agenda.push(other);
            }
        }
    }

    /// Whether some optimum leaves `vertex` out (Xiao and Nagamochi's unconfined vertices).
    ///
    /// Suppose that every optimum has it, and all of `set`. A neighbour that outweighs its own neighbours in the set
    /// could replace them, unless one of its other neighbours is taken. If it has just one, that joins the set; if it
    /// has none, the supposition was false.
    fn is_unconfined(&mut self, vertex: u32, work: &mut usize) -> bool {
        let Self { neighbours, weights, pressures, .. } = self;
        let (mut set, mut rim) = (Vec::new(), Vec::<u32>::new());
        let mut next = Some(vertex);
        let is_unconfined = 'search: loop {
            let Some(member) = next.take().filter(|_| set.len() < MAX_CONFINING && rim.len() <= 2 * MAX_DEGREE) else {
                break false;
            };
            set.push(member);
            pressures[member as usize] = Cost::MAX;
            for &other in &neighbours[member as usize] {
                rim.extend((pressures[other as usize] == 0).then_some(other));
                pressures[other as usize] += weights[member as usize];
            }
            for &child in rim.iter().filter(|&&child| pressures[child as usize] <= weights[child as usize]) {
                let mut outside = neighbours[child as usize].iter().filter(|&&other| pressures[other as usize] == 0);
                *work += 10;
                match (outside.next(), outside.next()) {
                    (None, _) => break 'search true,
                    (Some(&only), None) if neighbours[only as usize].len() <= MAX_DEGREE => next = Some(only),
                    _ => {}
                }
            }
        };
        set.into_iter().chain(rim).for_each(|vertex| pressures[vertex as usize] = 0);
        is_unconfined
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
