//! Branch and reduce for the largest independent set of a sparse graph without weights.
//!
//! One rule serves at every node. If the neighbours of a vertex are a clique but for one, its *partner*, some largest
//! set has one of the two, and they fold into edges between their other neighbours (Xiao and Nagamochi, "Confining sets
//! and avoiding bottleneck cases: A simple maximum independent set algorithm in degree-3 graphs").

mod partition;

use krom_core::base::{Bits, Limit, vectorised};

use super::cliques::{TURN_WORK, busiest_last, rows_in_order};
use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Conflicts, Cost};
use partition::Partition;

pub(crate) const MAX_FOLDING_VERTICES: usize = 512;
/// A node branches on the vertices that its bound leaves over if they are this few, and otherwise on the busiest.
const MAX_NEEDED: u32 = 12;
/// A vertex with more neighbours seldom folds.
const MAX_FOLDED_DEGREE: u32 = 5;

/// The graph has at most [`MAX_FOLDING_VERTICES`] vertices, all of the same positive weight.
pub(crate) fn folding_search(graph: &Conflicts) -> Box<dyn Method + '_> {
    match graph.vertices() {
        ..=256 => Box::new(Search::<4>::new(graph)),
        _ => Box::new(Search::<{ MAX_FOLDING_VERTICES / 64 }>::new(graph)),
    }
}

/// The set gains `vertex`, or `partner` if it has one of `rivals`.
#[derive(Clone)]
struct Gain<const W: usize> {
    vertex: usize,
    partner: usize,
    rivals: Bits<W>,
}

/// A branch that awaits its visit, with the lengths of the two logs at its parent.
struct Node<const W: usize> {
    alive: Bits<W>,
    /// The root has neither.
    dropped: Bits<W>,
    taken: Option<usize>,
    gains: usize,
    changes: usize,
}

struct Search<'a, const W: usize> {
    graph: &'a Conflicts,
    /// The graph's vertex for each of the search's own.
    order: Vec<u32>,
    /// They may hold vertices that are gone.
    neighbours: Vec<Bits<W>>,
    /// The rows that folding has replaced.
    changes: Vec<(usize, Bits<W>)>,
    gains: Vec<Gain<W>>,
    stack: Vec<Node<W>>,
    partition: Partition<W>,
    work: usize,
}

impl<'a, const W: usize> Search<'a, W> {
    fn new(graph: &'a Conflicts) -> Self {
        let order = busiest_last(graph);
        Self {
            graph,
            neighbours: rows_in_order(graph, &order),
            changes: Vec::new(),
            gains: Vec::new(),
            stack: vec![Node {
                alive: (0..order.len()).collect(),
                dropped: Bits::EMPTY,
                taken: None,
                gains: 0,
                changes: 0,
            }],
            partition: Partition::new(order.len()),
            order,
            work: 0,
        }
    }

    /// Takes `gone` out of `alive`, and returns the vertices that have lost a neighbour.
    #[inline(always)]
    fn remove(&self, gone: Bits<W>, alive: &mut Bits<W>) -> Bits<W> {
        let mut touched = Bits::EMPTY;
        gone.for_each(|vertex| touched |= self.neighbours[vertex]);
        *alive = *alive - gone;
        touched
    }

    /// A member of `around` that has a non-neighbour there, and all those.
    #[inline(always)]
    fn misfit(&self, around: Bits<W>) -> Option<(usize, Bits<W>)> {
        let mut rest = around;
        while let Some(vertex) = rest.first() {
            rest = rest - Bits::single(vertex);
            if !(rest - self.neighbours[vertex]).is_empty() {
                return Some((vertex, rest - self.neighbours[vertex]));
            }
        }
        None
    }

    /// Folds the `pending` vertices and those that this touches, wherever the rule allows.
    #[inline(always)]
    fn reduce(&mut self, alive: &mut Bits<W>, mut pending: Bits<W>) {
        while let Some(vertex) = (pending & *alive).first() {
            pending = pending - Bits::single(vertex);
            self.work += 15;
            let around = self.neighbours[vertex] & *alive;
            if around.len() > MAX_FOLDED_DEGREE {
                continue;
            }
            let Some((misfit, strangers)) = self.misfit(around) else {
                pending |= self.choose(vertex, alive);
                continue;
            };
            let stranger = strangers.first().filter(|_| strangers.len() == 1);
            let leaves_a_clique = |&partner: &usize| self.misfit(around - Bits::single(partner)).is_none();
            let Some(partner) = [misfit].into_iter().chain(stranger).find(leaves_a_clique) else { continue };
            let beyond = self.neighbours[partner] & *alive;
            pending |= self.remove(around & beyond | Bits::single(vertex) | Bits::single(partner), alive);
            let (rivals, beyond) = (around & *alive, beyond & *alive);
            for (side, other) in [(rivals, beyond), (beyond, rivals)] {
                side.for_each(|member| {
                    self.changes.push((member, self.neighbours[member]));
                    self.neighbours[member] |= other;
                });
            }
            rivals.for_each(|member| pending |= self.neighbours[member]);
            self.gains.push(Gain { vertex, partner, rivals });
            self.work += 60;
        }
    }

    #[inline(always)]
    fn choose(&mut self, vertex: usize, alive: &mut Bits<W>) -> Bits<W> {
        self.gains.push(Gain { vertex, partner: vertex, rivals: Bits::EMPTY });
        self.remove(self.neighbours[vertex] & *alive | Bits::single(vertex), alive)
    }

    /// `best` is the size to beat.
    #[inline(always)]
    fn visit(&mut self, Node { mut alive, dropped, taken, gains, changes }: Node<W>, best: &mut usize, board: &Board) {
        self.gains.truncate(gains);
        self.changes.drain(changes..).rev().for_each(|(vertex, row)| self.neighbours[vertex] = row);
        let mut touched = self.remove(dropped, &mut alive);
        match taken {
            Some(vertex) => touched |= self.choose(vertex, &mut alive),
            None if dropped.is_empty() => touched = alive,
            None => {}
        }
        self.reduce(&mut alive, touched);
        if self.gains.len() > *best {
            *best = self.gains.len();
            self.offer(board);
        }
        let (gains, changes) = (self.gains.len(), self.changes.len());
        let child = |dropped, taken| Node { alive, dropped, taken, gains, changes };
        match self.partition.needed(&self.neighbours, alive, *best - gains, MAX_NEEDED) {
            // The busiest goes first, and is left out of the branches after it.
            Some(mut needed) => {
                for vertex in self.partition.order.iter().map(|&vertex| usize::from(vertex)) {
                    if needed.contains(vertex) {
                        needed.remove(vertex);
                        self.stack.push(child(needed, Some(vertex)));
                    }
                }
            }
            None => {
                let vertex = self.busiest(alive);
                self.stack.extend([child(Bits::EMPTY, Some(vertex)), child(Bits::single(vertex), None)]);
            }
        }
    }

    /// Among those of most neighbours, the one whose neighbours have most edges leading further out.
    #[inline(always)]
    fn busiest(&mut self, alive: Bits<W>) -> usize {
        let Partition { order, degrees, .. } = &self.partition;
        let (most, mut choice) = (order.last().map(|&vertex| degrees[usize::from(vertex)]), (0, 0));
        for vertex in order.iter().rev().map(|&vertex| usize::from(vertex)).take_while(|&it| Some(degrees[it]) == most)
        {
            let (outside, mut edges) = (alive - self.neighbours[vertex], 0);
            (self.neighbours[vertex] & alive).for_each(|other| edges += (self.neighbours[other] & outside).len());
            choice = choice.max((edges, vertex));
            self.work += 4 * usize::from(degrees[vertex]);
        }
        choice.1
    }

    fn offer(&self, board: &Board) {
        let (mut set, mut chosen) = (Bits::<W>::EMPTY, vec![false; self.order.len()]);
        for gain in self.gains.iter().rev() {
            set.insert(if (set & gain.rivals).is_empty() { gain.vertex } else { gain.partner });
        }
        set.for_each(|vertex| chosen[self.order[vertex] as usize] = true);
        board.offer(self.graph.cost(&chosen), &chosen);
    }
}

impl<const W: usize> Method for Search<'_, W> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let mut best = (-board.upper() / self.graph.weights[0]) as usize;
        vectorised(
            #[inline(always)]
            || {
                while let Some(branch) = self.stack.pop_if(|_| self.work < TURN_WORK) {
                    self.visit(branch, &mut best, board);
                    self.work += 50 + std::mem::take(&mut self.partition.work);
                }
            },
        );
        Ok(Turn { work: std::mem::take(&mut self.work), lower: self.stack.is_empty().then_some(Cost::MAX) })
    }

    /// The node travels with the graph and the gains as they were at its parent.
    fn give(&mut self) -> Option<Branch> {
        let node = (self.stack.len() > 1).then(|| self.stack.remove(0))?;
        let mut neighbours = self.neighbours.clone();
        self.changes[node.changes..].iter().rev().for_each(|&(vertex, row)| neighbours[vertex] = row);
        Some(Branch::new((neighbours, self.gains[..node.gains].to_vec(), Node { changes: 0, ..node })))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let node;
        (self.neighbours, self.gains, node) = branch.open::<(Vec<Bits<W>>, Vec<Gain<W>>, Node<W>)>()?;
        (self.stack, self.changes) = (vec![node], Vec::new());
        Ok(())
    }
}
