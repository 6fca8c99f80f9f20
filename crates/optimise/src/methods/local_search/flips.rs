//! Annealing by single flips, on a quadratic function.

use krom_core::base::{Limit, Lists};

use super::{Schedule, TURN_WORK, median_size};
use crate::board::{Board, Method, Turn};
use crate::forms::Quadratic;

/// Rounding errors could make a descent go in circles.
const MAX_DESCENT_SWEEPS: usize = 30;

/// An assignment, and what each flip would change.
pub(crate) struct Landscape<'a> {
    function: &'a Quadratic,
    partners: Lists<(u32, f32)>,
    values: Vec<bool>,
    /// What each variable adds when it is true.
    pulls: Vec<f64>,
    work: usize,
}

impl<'a> Landscape<'a> {
    pub(crate) fn new(function: &'a Quadratic) -> Self {
        let (values, pulls) =
            (vec![false; function.variables()], function.linear.iter().map(|&weight| weight as f64).collect());
        Self { function, partners: function.adjacency(|weight| weight as f32), values, pulls, work: 0 }
    }

    /// Moves to `values`, descends from there and offers the result. Returns the work done since the last call.
    pub(crate) fn polish(&mut self, values: &[bool], board: &Board) -> usize {
        for (variable, &value) in values.iter().enumerate() {
            if self.values[variable] != value {
                self.flip(variable);
            }
        }
        self.descend(board);
        std::mem::take(&mut self.work)
    }

    fn descend(&mut self, board: &Board) {
        (0..MAX_DESCENT_SWEEPS).find(|_| self.sweep(|rise| rise < 0.0) == 0);
        board.offer(self.function.cost(&self.values), &self.values);
        self.work += 2 * self.partners.items().len();
    }

    /// Returns the number of flips.
    fn sweep(&mut self, mut accepts: impl FnMut(f64) -> bool) -> usize {
        self.work += 5 * self.values.len();
        (0..self.values.len()).filter(|&variable| accepts(self.rise(variable)) && self.flip(variable)).count()
    }

    #[inline]
    fn rise(&self, variable: usize) -> f64 {
        self.pulls[variable] * (1.0 - 2.0 * f64::from(u8::from(self.values[variable])))
    }

    #[inline]
    fn flip(&mut self, variable: usize) -> bool {
        self.values[variable] ^= true;
        let sign = if self.values[variable] { 1.0 } else { -1.0 };
        self.partners[variable]
            .iter()
            .for_each(|&(partner, weight)| self.pulls[partner as usize] += f64::from(sign * weight));
        self.work += 10 + self.partners[variable].len();
        true
    }
}

pub(crate) struct Flips<'a> {
    landscape: Landscape<'a>,
    schedule: Schedule,
}

impl<'a> Flips<'a> {
    pub(crate) fn new(function: &'a Quadratic, board: &Board, seed: u64) -> Self {
        let (mut landscape, start) = (Landscape::new(function), board.bounds().values.clone());
        landscape.polish(&start, board);
        let barrier = median_size(landscape.pulls.iter().copied());
        Self { landscape, schedule: Schedule::new(vec![[0.45 * barrier, 0.06 * barrier]], seed) }
    }
}

impl Method for Flips<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        while self.landscape.work < TURN_WORK {
            match self.schedule.next() {
                Some(temperature) => drop(self.landscape.sweep(|rise| self.schedule.accepts(rise, temperature))),
                None => self.landscape.descend(board),
            }
        }
        Ok(Turn { work: std::mem::take(&mut self.landscape.work), lower: None })
    }
}
