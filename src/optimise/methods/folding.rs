//! Branch and reduce for the largest independent set of a sparse graph without weights.
//!
//! One rule serves at every node. If the neighbours of a vertex are a clique but for one, its *partner*, some largest
//! set has one of the two, and they fold into edges between their other neighbours (Xiao and Nagamochi, "Confining sets
//! and avoiding bottleneck cases: A simple maximum independent set algorithm in degree-3 graphs").

use super::cliques::cover::Cover;
use super::cliques::{TURN_WORK, busiest_last, rows_in_order};
use crate::base::{Bits, Limit, vectorised};
use crate::optimise::board::{Board, Branch, Method, Turn};
use crate::optimise::forms::{Conflicts, Cost};

pub(crate) const MAX_FOLDING_VERTICES: usize = 512;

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
    /// The vertex to take or leave; none at the root.
    decision: Option<(usize, bool)>,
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
    cover: Cover<W, i32>,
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
            stack: vec![Node { alive: (0..order.len()).collect(), decision: None, gains: 0, changes: 0 }],
            cover: Cover::new(vec![1; order.len()]),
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
            self.work += 25;
            let around = self.neighbours[vertex] & *alive;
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
    fn visit(&mut self, Node { mut alive, decision, gains, changes }: Node<W>, best: &mut usize, board: &Board) {
        self.gains.truncate(gains);
        self.changes.drain(changes..).rev().for_each(|(vertex, row)| self.neighbours[vertex] = row);
        let touched = match decision {
            None => alive,
            Some((vertex, true)) => self.choose(vertex, &mut alive),
            Some((vertex, false)) => self.remove(Bits::single(vertex), &mut alive),
        };
        self.reduce(&mut alive, touched);
        if self.gains.len() > *best {
            *best = self.gains.len();
            self.offer(board);
        }
        let mut left_over = self.cover.lay(&self.neighbours, alive, (*best - self.gains.len()) as i32);
        while let Some(vertex) = left_over.first().filter(|&vertex| self.cover.absorbs(&self.neighbours, vertex)) {
            left_over = left_over - Bits::single(vertex);
        }
        if !left_over.is_empty() {
            let vertex = self.busiest(alive);
            let (gains, changes) = (self.gains.len(), self.changes.len());
            self.stack.extend([true, false].map(|is_taken| Node {
                alive,
                decision: Some((vertex, is_taken)),
                gains,
                changes,
            }));
        }
    }

    /// Among those of most neighbours, the one whose neighbours have most edges leading further out.
    #[inline(always)]
    fn busiest(&mut self, alive: Bits<W>) -> usize {
        let (mut most, mut tied) = (0, Bits::<W>::EMPTY);
        alive.for_each(|vertex| {
            let degree = (self.neighbours[vertex] & alive).len();
            tied = if degree > most { Bits::EMPTY } else { tied };
            most = most.max(degree);
            tied |= if degree == most { Bits::single(vertex) } else { Bits::EMPTY };
        });
        let mut choice = (0, 0);
        tied.for_each(|vertex| {
            let (outside, mut edges) = (alive - self.neighbours[vertex], 0);
            (self.neighbours[vertex] & alive).for_each(|other| edges += (self.neighbours[other] & outside).len());
            choice = choice.max((edges, vertex));
        });
        self.work += 4 * (alive.len() + most * tied.len()) as usize;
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
                    self.work += 50 + std::mem::take(&mut self.cover.work);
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
