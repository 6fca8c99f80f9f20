//! Annealing on independent sets. A move takes one vertex in and puts its neighbours out. A *kick* then also takes in those
//! that this has freed, and is judged as a whole (Andrade, Resende and Werneck, "Fast Local Search for the Maximum
//! Independent Set Problem").

use krom_core::base::Limit;

use super::{Schedule, TURN_WORK, median_size};
use crate::board::{Board, Method, Turn};
use crate::forms::{Conflicts, Cost};

/// The runs take these in turn, since each is far the best on some graphs: the first and last temperature over a typical
/// weight, and the share of the work that goes to kicks.
const STYLES: [([f64; 2], f64); 4] =
    [([0.22, 0.15], 0.05), ([0.35, 0.1], 0.75), ([0.2, 0.13], 0.0), ([0.6, 0.05], 0.25)];
/// The work at one temperature, for each vertex.
const SWEEP_WORK: f64 = 8.0;

pub(crate) struct Swaps<'a> {
    graph: &'a Conflicts,
    chosen: Vec<bool>,
    /// For each vertex, the weight of its chosen neighbours less its own.
    rises: Vec<f64>,
    cost: Cost,
    /// The vertices that the present move has toggled.
    toggled: Vec<u32>,
    schedule: Schedule,
    temperature: f64,
    /// The work that is left at this temperature: on plain moves, and then on kicks.
    left: [f64; 2],
    work: usize,
}

impl<'a> Swaps<'a> {
    pub(crate) fn new(graph: &'a Conflicts, seed: u64) -> Self {
        let rises: Vec<f64> = graph.weights.iter().map(|&weight| -weight as f64).collect();
        let typical = median_size(rises.iter().copied());
        Self {
            graph,
            chosen: vec![false; graph.vertices()],
            rises,
            cost: 0,
            toggled: Vec::new(),
            schedule: Schedule::new(STYLES.iter().map(|style| style.0.map(|it| it * typical)).collect(), seed),
            temperature: 0.0,
            left: [0.0; 2],
            work: 0,
        }
    }

    fn toggle(&mut self, vertex: usize) {
        self.chosen[vertex] ^= true;
        let change = if self.chosen[vertex] { self.graph.weights[vertex] } else { -self.graph.weights[vertex] };
        self.cost -= change;
        let (change, neighbours) = (change as f64, &self.graph.neighbours[vertex]);
        neighbours.iter().for_each(|&other| self.rises[other as usize] += change);
        self.work += 15 + neighbours.len();
    }

    fn take_in(&mut self, vertex: usize) {
        for &other in &self.graph.neighbours[vertex] {
            if self.chosen[other as usize] {
                self.toggle(other as usize);
                self.toggled.push(other);
            }
        }
        self.toggle(vertex);
        self.toggled.push(vertex as u32);
    }

    /// Makes plain moves until their work is done, or one would give up a cost below `upper`.
    fn sweep(&mut self, upper: Cost) {
        let (size, end) = (self.chosen.len(), self.work + self.left[0].ceil() as usize);
        while self.work < end {
            self.work += 4;
            let vertex = self.schedule.rng.usize(..size);
            if self.schedule.accepts(self.rises[vertex], self.temperature) && !self.chosen[vertex] {
                if self.has_record(upper) && self.rises[vertex] > 0.0 {
                    break;
                }
                self.toggled.clear();
                self.take_in(vertex);
            }
        }
    }

    /// Kicks in the vertex at the end of a random edge, which favours high degrees, since plain moves seldom take those
    /// in.
    fn kick(&mut self) {
        let (Conflicts { neighbours, .. }, before) = (self.graph, self.cost);
        self.work += 10;
        let end = self.schedule.rng.choice(neighbours.items()).map(|&end| end as usize);
        let Some(vertex) = end.filter(|&end| self.rises[end] > 0.0) else { return };
        self.toggled.clear();
        self.take_in(vertex);
        let mut place = 0;
        while let Some(left) = self.toggled.get(place).map(|&left| left as usize).filter(|_| self.chosen[vertex]) {
            if !self.chosen[left] {
                let (early, late) = neighbours[left].split_at(self.schedule.rng.usize(..=neighbours[left].len()));
                for freed in late.iter().chain(early).map(|&freed| freed as usize) {
                    if self.rises[freed] < 0.0 && !self.chosen[freed] && self.chosen[vertex] {
                        self.take_in(freed);
                    }
                }
                self.work += 10 + neighbours[left].len();
            }
            // Rounding errors could make it go in circles.
            place += if self.toggled.len() > self.chosen.len() { self.toggled.len() } else { 1 };
        }
        if !self.schedule.accepts((self.cost - before) as f64, self.temperature) {
            while let Some(toggled) = self.toggled.pop() {
                self.toggle(toggled as usize);
            }
        }
    }

    /// An offer takes time for every vertex, so it waits for as much work.
    fn has_record(&self, upper: Cost) -> bool {
        self.cost < upper && self.work > self.chosen.len()
    }
}

impl Method for Swaps<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let upper = board.upper();
        while self.work < TURN_WORK.max(2 * self.chosen.len()) && !self.has_record(upper) {
            let start = self.work;
            let Some(kind) = self.left.iter().position(|&left| left > 0.0) else {
                self.temperature = self.schedule.next().unwrap_or(f64::MIN_POSITIVE);
                let (work, kicks) = (SWEEP_WORK * self.chosen.len() as f64, STYLES[self.schedule.style()].1);
                self.left = [self.left[0] + work * (1.0 - kicks), self.left[1] + work * kicks];
                self.work += 30;
                continue;
            };
            if kind == 0 {
                self.sweep(upper)
            } else {
                self.kick()
            }
            self.left[kind] -= (self.work - start) as f64;
        }
        board.offer(self.cost, &self.chosen);
        Ok(Turn { work: std::mem::take(&mut self.work), lower: None })
    }
}
