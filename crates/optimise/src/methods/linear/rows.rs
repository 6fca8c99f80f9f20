//! The constraints of the linear relaxation. Each asks that a weighted sum of variables reach a floor.

use fastrand::Rng;
use krom_core::base::Lists;
use krom_core::formula::Lit;

/// A coefficient, with its variable in a row, or its row in a column. Its size is at most 1.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    place: u32,
    coefficient: f32,
}

impl Entry {
    #[inline(always)]
    pub(super) fn place(self) -> usize {
        self.place as usize
    }

    #[inline(always)]
    pub(super) fn times(self, value: f64) -> f64 {
        f64::from(self.coefficient) * value
    }
}

pub(super) struct Rows {
    pub(super) entries: Lists<Entry>,
    pub(super) floors: Vec<f64>,
    /// By variable.
    pub(super) columns: Vec<Vec<Entry>>,
}

impl Rows {
    pub(super) fn new(variables: usize) -> Self {
        Self { entries: Lists::default(), floors: Vec::new(), columns: vec![Vec::new(); variables] }
    }

    pub(super) fn len(&self) -> usize {
        self.floors.len()
    }

    pub(super) fn add_cardinality(&mut self, literals: &[Lit], at_least: usize) {
        self.add(literals.iter().map(|&literal| (literal, 1)), at_least as i128);
    }

    /// The coefficients are positive. They are scaled by a power of two and rounded up, which loses no model.
    pub(super) fn add(&mut self, terms: impl Iterator<Item = (Lit, i128)> + Clone, degree: i128) {
        let scale = terms.clone().map(|term| term.1 as u128).max().unwrap_or(1).next_power_of_two() as f64;
        let (row, mut floor) = (self.len() as u32, degree as f64 / scale);
        for (literal, whole) in terms {
            let near = whole as f32;
            let size = (f64::from(if (near as i128) < whole { near.next_up() } else { near }) / scale) as f32;
            let coefficient = if literal.value() { size } else { -size };
            floor += f64::from(coefficient.min(0.0));
            self.entries.push_item(Entry { place: literal.variable() as u32, coefficient });
            self.columns[literal.variable()].push(Entry { place: row, coefficient });
        }
        self.entries.close();
        self.floors.push(floor);
    }

    /// For each variable, how many rows a random walk has passed before it comes to one with that variable.
    pub(super) fn distances(&self, rng: &mut Rng) -> Vec<u32> {
        let mut distances = vec![u32::MAX; self.columns.len()];
        let (mut row, mut allowance) = (rng.usize(..self.len().max(1)), 2 * self.entries.items().len());
        for step in (0..).take(self.len()) {
            let Some(left) = allowance.checked_sub(self.entries[row].len()) else { break };
            self.entries[row].iter().for_each(|entry| distances[entry.place()] = distances[entry.place()].min(step));
            let next = rng.choice(&self.entries[row]).and_then(|entry| rng.choice(&self.columns[entry.place()]));
            (row, allowance) = (next.map_or(0, |entry| entry.place()), left);
        }
        distances.iter_mut().filter(|it| **it == u32::MAX).for_each(|it| *it = rng.u32(1 << 31..));
        distances
    }

    /// By how much `point` exceeds a row's floor.
    pub(super) fn slack(&self, row: usize, point: &[f64]) -> f64 {
        self.entries[row].iter().map(|entry| entry.times(point[entry.place()])).sum::<f64>() - self.floors[row]
    }
}
