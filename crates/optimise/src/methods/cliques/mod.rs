//! Branch and bound for the heaviest independent set, on bitsets.
//! It branches only on the vertices that a [`Cover`] leaves over.

mod cover;

use krom_core::base::{Bits, Limit, vectorised};

use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Conflicts, Cost};
use cover::{Cover, Weight};

pub(crate) const MAX_CLIQUE_VERTICES: usize = 2048;
pub(super) const TURN_WORK: usize = 100_000;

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

#[derive(Clone, Copy)]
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
    stack: Vec<Frame<W>>,
    root_bound: Cost,
    cover: Cover<W, T>,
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
        let weight = |&vertex: &u32| graph.weights[vertex as usize].try_into().unwrap_or_default();
        let (mut cover, neighbours) = (Cover::new(order.iter().map(weight).collect()), rows_in_order(graph, &order));
        let everything: T = graph.weights.iter().sum::<Cost>().try_into().unwrap_or_default();
        cover.lay(&neighbours, (0..graph.vertices()).collect(), everything);
        Self { graph, order, neighbours, stack: Vec::new(), root_bound: cover.worth(), cover }
    }

    /// The frame for sets that add to `weight` from `candidates`, in order to beat `best`.
    #[inline(always)]
    fn frame(&mut self, taken: Option<usize>, weight: Cost, candidates: Bits<W>, best: Cost) -> Frame<W> {
        let mut rest =
            self.cover.lay(&self.neighbours, candidates, (best - weight).max(0).try_into().unwrap_or_default());
        let mut branches = Bits::EMPTY;
        while let Some(vertex) = rest.first() {
            rest = rest - Bits::single(vertex);
            if !self.cover.absorbs(&self.neighbours, vertex) {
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
        while let Some(frame) = self.stack.last_mut().filter(|_| self.cover.work < TURN_WORK) {
            let Some(vertex) = frame.branches.first() else {
                self.stack.pop();
                continue;
            };
            let (weight, candidates) =
                (frame.weight + self.cover.weights[vertex].into(), frame.allowed - self.neighbours[vertex]);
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
            self.cover.work += 50;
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
        Ok(Turn { work: std::mem::take(&mut self.cover.work), lower: Some(lower) })
    }

    /// The later half of a frame's branches, below the frames that lead to it.
    fn give(&mut self) -> Option<Branch> {
        let (_, earlier) = self.stack.split_last()?;
        let depth = earlier.iter().position(|frame| !frame.branches.is_empty())?;
        let (frame, mut kept) = (self.stack[depth], Bits::EMPTY);
        frame.branches.for_each(|vertex| {
            if kept.len() < frame.branches.len() / 2 {
                kept.insert(vertex);
            }
        });
        self.stack[depth].branches = kept;
        let given = Frame { allowed: frame.allowed | kept, branches: frame.branches - kept, ..frame };
        Some(Branch::new([&self.stack[..depth], &[given]].concat()))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        self.stack = branch.open()?;
        Ok(())
    }
}

/// The neighbours of each vertex, with the vertices numbered by their places in `order`.
pub(super) fn rows_in_order<const W: usize>(graph: &Conflicts, order: &[u32]) -> Vec<Bits<W>> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| places[vertex as usize] = place);
    let row = |&vertex: &u32| graph.neighbours[vertex as usize].iter().map(|&other| places[other as usize]).collect();
    order.iter().map(row).collect()
}

/// Each vertex has the most neighbours among those up to it, so the branches that come last have few candidates.
pub(super) fn busiest_last(graph: &Conflicts) -> Vec<u32> {
    let mut degrees: Vec<i64> = graph.neighbours.iter().map(|list| list.len() as i64).collect();
    let mut order: Vec<u32> = (0..graph.vertices() as u32).collect();
    for end in (1..order.len()).rev() {
        let busiest = (0..=end).max_by_key(|&place| degrees[order[place] as usize]).unwrap_or(end);
        order.swap(busiest, end);
        graph.neighbours[order[end] as usize].iter().for_each(|&other| degrees[other as usize] -= 1);
    }
    order
}
