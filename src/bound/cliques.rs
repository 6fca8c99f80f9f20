//! Branch and bound for the heaviest independent set, on bitsets.
//!
//! A set takes at most one vertex of a clique, so a cover by weighted cliques bounds it. Cliques are laid until they
//! are worth what the best set still allows. A vertex left over needs a branch, unless unit propagation from it shows
//! that some cliques cannot all be met (Li, Jiang and Manyà, "On minimization of the number of branches in
//! branch-and-bound algorithms for the maximum clique problem").

use std::ops::{AddAssign, SubAssign};

use crate::bits::{Bits, vectorised};
use crate::board::{Board, Method, Turn};
use crate::error::Limit;
use crate::formula::{Conflicts, Cost};

pub(crate) const MAX_CLIQUE_VERTICES: usize = 2048;
const TURN_WORK: usize = 100_000;

/// The graph has at most [`MAX_CLIQUE_VERTICES`] vertices, all of positive weight.
pub(crate) fn clique_search(graph: &Conflicts) -> Box<dyn Method + '_> {
    let is_light = graph.weights.iter().sum::<Cost>() < 1 << 31;
    match graph.vertices() {
        ..=128 if is_light => Box::new(Search::<2, i32>::new(graph)),
        ..=256 if is_light => Box::new(Search::<4, i32>::new(graph)),
        ..=512 => Box::new(Search::<8, Cost>::new(graph)),
        _ => Box::new(Search::<{ MAX_CLIQUE_VERTICES / 64 }, Cost>::new(graph)),
    }
}

trait Weight: Copy + Ord + Default + AddAssign + SubAssign + Into<Cost> + TryFrom<Cost> {}
impl Weight for i32 {}
impl Weight for Cost {}

struct Frame<const W: usize> {
    /// The vertex whose choice made this frame.
    taken: Option<usize>,
    weight: Cost,
    /// The candidates that are covered or have had their branch, and those that await one.
    allowed: Bits<W>,
    branches: Bits<W>,
}

struct Search<'a, const W: usize, T> {
    graph: &'a Conflicts,
    /// The graph's vertex for each of the search's own.
    order: Vec<u32>,
    neighbours: Vec<Bits<W>>,
    weights: Vec<T>,
    stack: Vec<Frame<W>>,
    root_bound: Cost,
    /// The cover of the node in hand: each clique with the weight that no conflict has used, and what is uncovered.
    cliques: Vec<(Bits<W>, T)>,
    uncovered: Vec<T>,
    /// Scratch for propagation: the cliques that it has not met, and each unit clique with the vertices it ruled out.
    open: Vec<usize>,
    units: Vec<(usize, Bits<W>)>,
    spent: Vec<(usize, T)>,
    work: usize,
}

impl<'a, const W: usize, T: Weight> Search<'a, W, T> {
    fn new(graph: &'a Conflicts) -> Self {
        // Encodings often list their cliques in order, which a cover in that order finds again.
        let (listed, sorted) =
            (Self::in_order(graph, (0..graph.vertices() as u32).collect()), Self::in_order(graph, busiest_last(graph)));
        let mut search = if 10 * listed.root_bound < 9 * sorted.root_bound { listed } else { sorted };
        search.stack.push(Frame { taken: None, weight: 0, allowed: Bits::EMPTY, branches: Bits::EMPTY });
        search
    }

    fn in_order(graph: &'a Conflicts, order: Vec<u32>) -> Self {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &vertex)| places[vertex as usize] = place);
        let weights: Vec<T> =
            order.iter().map(|&vertex| graph.weights[vertex as usize].try_into().unwrap_or_default()).collect();
        let row =
            |&vertex: &u32| graph.neighbours[vertex as usize].iter().map(|&other| places[other as usize]).collect();
        let mut search = Self {
            graph,
            neighbours: order.iter().map(row).collect(),
            order,
            uncovered: weights.clone(),
            weights,
            stack: Vec::new(),
            root_bound: 0,
            cliques: Vec::new(),
            open: Vec::new(),
            units: Vec::new(),
            spent: Vec::new(),
            work: 0,
        };
        let everything: T = graph.weights.iter().sum::<Cost>().try_into().unwrap_or_default();
        search.cover((0..graph.vertices()).collect(), everything);
        search.root_bound = search.cliques.iter().map(|&(_, weight)| weight.into()).sum();
        search
    }

    /// Lays cliques worth up to `allowance`, and returns the candidates that they do not cover in full.
    #[inline(always)]
    fn cover(&mut self, mut candidates: Bits<W>, mut allowance: T) -> Bits<W> {
        self.cliques.clear();
        candidates.for_each(|vertex| self.uncovered[vertex] = self.weights[vertex]);
        while allowance > T::default() && !candidates.is_empty() {
            let (mut clique, mut pool, mut weight) = (Bits::EMPTY, candidates, allowance);
            while let Some(vertex) = pool.first() {
                clique |= Bits::single(vertex);
                pool = pool & self.neighbours[vertex];
                weight = weight.min(self.uncovered[vertex]);
                self.work += 6 + W / 2;
            }
            let mut covered = Bits::EMPTY;
            clique.for_each(|vertex| {
                self.uncovered[vertex] -= weight;
                if self.uncovered[vertex] == T::default() {
                    covered |= Bits::single(vertex);
                }
            });
            candidates = candidates - covered;
            allowance -= weight;
            self.cliques.push((clique, weight));
        }
        candidates
    }

    /// Pays for the rest of a vertex out of cliques that cannot all be met with it, or changes nothing.
    #[inline(always)]
    fn absorbs(&mut self, vertex: usize) -> bool {
        let mut owed = self.uncovered[vertex];
        self.spent.clear();
        while owed > T::default() {
            let Some(missed) = self.propagate(vertex) else {
                self.spent.iter().for_each(|&(clique, weight)| self.cliques[clique].1 += weight);
                return false;
            };
            let (start, mut blamed) = (self.spent.len(), self.cliques[missed].0);
            self.spent.push((missed, self.cliques[missed].1));
            for &(unit, excluded) in self.units.iter().rev() {
                if !(blamed & excluded).is_empty() {
                    blamed |= self.cliques[unit].0;
                    self.spent.push((unit, self.cliques[unit].1));
                }
            }
            let paid = self.spent[start..].iter().fold(owed, |least, &(_, weight)| least.min(weight));
            for (clique, weight) in &mut self.spent[start..] {
                *weight = paid;
                self.cliques[*clique].1 -= paid;
            }
            owed -= paid;
        }
        true
    }

    /// A clique that cannot be met if `vertex` is taken and the unit cliques are met.
    #[inline(always)]
    fn propagate(&mut self, vertex: usize) -> Option<usize> {
        let mut excluded = self.neighbours[vertex];
        self.units.clear();
        self.open.clear();
        self.open.extend((0..self.cliques.len()).filter(|&clique| self.cliques[clique].1 > T::default()));
        loop {
            let (before, mut place) = (self.open.len(), self.open.len());
            self.work += before * (3 + W / 4);
            while place > 0 {
                place -= 1;
                let left = self.cliques[self.open[place]].0 - excluded;
                if left.len() < 2 {
                    let clique = self.open.swap_remove(place);
                    let Some(only) = left.first() else { return Some(clique) };
                    self.units.push((clique, self.neighbours[only] - excluded));
                    excluded |= self.neighbours[only];
                }
            }
            if self.open.len() == before {
                return None;
            }
        }
    }

    /// The frame for sets that add to `weight` from `candidates`, in order to beat `best`.
    #[inline(always)]
    fn frame(&mut self, taken: Option<usize>, weight: Cost, candidates: Bits<W>, best: Cost) -> Frame<W> {
        let mut rest = self.cover(candidates, (best - weight).max(0).try_into().unwrap_or_default());
        let mut branches = Bits::EMPTY;
        while let Some(vertex) = rest.first() {
            rest = rest - Bits::single(vertex);
            if !self.absorbs(vertex) {
                branches |= Bits::single(vertex);
            }
        }
        Frame { taken, weight, allowed: candidates - branches, branches }
    }

    #[inline(always)]
    fn run(&mut self, board: &Board) {
        let mut best = -board.upper();
        if let [Frame { taken: None, allowed, branches, .. }] = self.stack[..]
            && (allowed | branches).is_empty()
        {
            self.stack[0] = self.frame(None, 0, (0..self.order.len()).collect(), best);
        }
        while let Some(frame) = self.stack.last_mut().filter(|_| self.work < TURN_WORK) {
            let Some(vertex) = frame.branches.first() else {
                self.stack.pop();
                continue;
            };
            let (weight, candidates) =
                (frame.weight + self.weights[vertex].into(), frame.allowed - self.neighbours[vertex]);
            frame.branches = frame.branches - Bits::single(vertex);
            frame.allowed |= Bits::single(vertex);
            if weight > best {
                best = weight;
                let mut chosen = vec![false; self.order.len()];
                let taken = self.stack.iter().filter_map(|frame| frame.taken).chain([vertex]);
                taken.for_each(|vertex| chosen[self.order[vertex] as usize] = true);
                board.offer(self.graph.cost(&chosen), &chosen);
            }
            let frame = self.frame(Some(vertex), weight, candidates, best);
            self.stack.push(frame);
            self.work += 50;
        }
    }
}

impl<const W: usize, T: Weight> Method for Search<'_, W, T> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        vectorised(
            #[inline(always)]
            || self.run(board),
        );
        let lower = if self.stack.is_empty() { Cost::MAX } else { -self.root_bound };
        Ok(Turn { work: std::mem::take(&mut self.work), lower: Some(lower) })
    }
}

/// Each vertex has the most neighbours among those up to it, so the branches that come last have few candidates.
fn busiest_last(graph: &Conflicts) -> Vec<u32> {
    let mut degrees: Vec<i64> = graph.neighbours.iter().map(|list| list.len() as i64).collect();
    let mut order: Vec<u32> = (0..graph.vertices() as u32).collect();
    for end in (1..order.len()).rev() {
        let busiest = (0..=end).max_by_key(|&place| degrees[order[place] as usize]).unwrap_or(end);
        order.swap(busiest, end);
        graph.neighbours[order[end] as usize].iter().for_each(|&other| degrees[other as usize] -= 1);
    }
    order
}
