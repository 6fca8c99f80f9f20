//! Annealing on independent sets. A move takes one vertex in and puts its neighbours out.

use krom_core::base::Limit;

use super::{Schedule, TURN_WORK, median_size};
use crate::board::{Board, Method, Turn};
use crate::forms::{Conflicts, Cost};

pub(crate) struct Swaps<'a> {
    graph: &'a Conflicts,
    chosen: Vec<bool>,
    /// For each vertex, the weight of its chosen neighbours less its own.
    rises: Vec<f64>,
    cost: Cost,
    schedule: Schedule,
    work: usize,
}

impl<'a> Swaps<'a> {
    pub(crate) fn new(graph: &'a Conflicts, seed: u64) -> Self {
        let rises: Vec<f64> = graph.weights.iter().map(|&weight| -weight as f64).collect();
        let typical = median_size(rises.iter().copied());
        let schedule = Schedule::new([0.24 * typical, 0.11 * typical], seed);
        Self { graph, chosen: vec![false; graph.vertices()], rises, cost: 0, schedule, work: 0 }
    }

    fn toggle(&mut self, vertex: usize) {
        self.chosen[vertex] ^= true;
        let change = if self.chosen[vertex] { self.graph.weights[vertex] } else { -self.graph.weights[vertex] };
        self.cost -= change;
        let (change, neighbours) = (change as f64, &self.graph.neighbours[vertex]);
        neighbours.iter().for_each(|&other| self.rises[other as usize] += change);
        self.work += 15 + neighbours.len();
    }

    fn sweep(&mut self, temperature: f64) {
        let size = self.chosen.len();
        self.work += 5 * size;
        for _ in 0..size {
            let vertex = self.schedule.rng.usize(..size);
            if self.schedule.accepts(self.rises[vertex], temperature) && !self.chosen[vertex] {
                for &other in &self.graph.neighbours[vertex] {
                    if self.chosen[other as usize] {
                        self.toggle(other as usize);
                    }
                }
                self.toggle(vertex);
            }
        }
    }
}

impl Method for Swaps<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let upper = board.upper();
        while self.work < TURN_WORK && self.cost >= upper {
            let temperature = self.schedule.next().unwrap_or(f64::MIN_POSITIVE);
            self.sweep(temperature);
        }
        board.offer(self.cost, &self.chosen);
        Ok(Turn { work: std::mem::take(&mut self.work), lower: None })
    }
}
