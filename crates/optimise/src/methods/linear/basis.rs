//! A basic solution of the relaxation whose prices are feasible, so that its cost is a lower bound.
//!
//! An *unknown* is a variable or, numbered after those, a row's slack. Only the basic variables and the tight rows,
//! which are equal in number, take part in the inverse; a row with slack to spare costs almost nothing.

use krom_core::formula::Lit;

use super::inverse::{Inverse, NOISE};
use super::rows::Rows;

/// The place of a variable that is not basic, or of a row that is not tight.
pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Basis {
    pub(super) variables: usize,
    pub(super) cost: f64,
    /// By unknown: its value, its reduced cost, and the squared length of its line of the whole inverse.
    pub(super) values: Vec<f64>,
    pub(super) prices: Vec<f64>,
    pub(super) lengths: Vec<f64>,
    /// By unknown: its place in `basic` or `tight`.
    pub(super) places: Vec<u32>,
    /// By variable: its least and greatest value.
    pub(super) ranges: Vec<[f32; 2]>,
    pub(super) basic: Vec<u32>,
    pub(super) tight: Vec<u32>,
    pub(super) inverse: Inverse,
}

impl Basis {
    /// Each variable at its cheaper end, and no rows.
    pub(super) fn new(costs: &[f64]) -> Self {
        Self {
            variables: costs.len(),
            cost: costs.iter().map(|cost| cost.min(0.0)).sum(),
            values: costs.iter().map(|&cost| f64::from(cost < 0.0)).collect(),
            prices: costs.to_vec(),
            lengths: vec![1.0; costs.len()],
            places: vec![NOWHERE; costs.len()],
            ranges: vec![[0.0, 1.0]; costs.len()],
            ..Self::default()
        }
    }

    /// As `clone_from`, which a derived `Clone` does not pass on to the fields.
    pub(super) fn copy_from(&mut self, source: &Self) {
        (self.variables, self.cost) = (source.variables, source.cost);
        self.values.clone_from(&source.values);
        self.prices.clone_from(&source.prices);
        self.lengths.clone_from(&source.lengths);
        self.places.clone_from(&source.places);
        self.ranges.clone_from(&source.ranges);
        self.basic.clone_from(&source.basic);
        self.tight.clone_from(&source.tight);
        self.inverse.clone_from(&source.inverse);
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.inverse.size() + 36 * self.values.len()
    }

    pub(super) fn point(&self) -> &[f64] {
        &self.values[..self.variables]
    }

    /// Takes in the rows that were added since.
    pub(super) fn catch_up(&mut self, rows: &Rows) {
        for row in self.values.len() - self.variables..rows.len() {
            self.values.push(rows.slack(row, self.point()));
            self.prices.push(0.0);
            self.lengths.push(rows.entries[row].len() as f64);
            self.places.push(NOWHERE);
        }
    }

    /// Makes the `literals` true. The values may then be out of range. Returns the work.
    pub(super) fn fix(&mut self, literals: &[Lit], rows: &Rows) -> usize {
        let mut moves = Vec::new();
        for literal in literals {
            let (variable, value) = (literal.variable(), f32::from(literal.value()));
            self.ranges[variable] = [value; 2];
            if self.places[variable] == NOWHERE && self.values[variable] != f64::from(value) {
                moves.push(variable);
            }
        }
        self.flip(&moves, rows)
    }

    /// Moves variables that are not basic to their other ends. Returns the work.
    pub(super) fn flip(&mut self, variables: &[usize], rows: &Rows) -> usize {
        let (mut pulls, mut changes, mut work) = (Vec::new(), Vec::new(), 0);
        for &variable in variables {
            let change = 1.0 - 2.0 * self.values[variable];
            self.cost += change * self.prices[variable];
            pulls.extend(self.pulls(variable, change, rows));
            work += self.shift(variable, change, rows);
        }
        if !pulls.is_empty() {
            self.inverse.times(&pulls, &mut changes);
            for (place, &change) in changes.iter().enumerate().filter(|(_, change)| change.abs() > NOISE) {
                work += self.shift(self.basic[place] as usize, change, rows);
            }
        }
        work + pulls.len() * self.basic.len()
    }

    /// What the basic variables must make up for in each tight row, when `variable` rises by `change`.
    pub(super) fn pulls(&self, variable: usize, change: f64, rows: &Rows) -> impl Iterator<Item = (usize, f64)> {
        rows.columns[variable].iter().filter_map(move |&row| {
            let place = self.places[self.variables + row.place()];
            (place != NOWHERE).then(|| (place as usize, row.times(-change)))
        })
    }

    fn shift(&mut self, variable: usize, change: f64, rows: &Rows) -> usize {
        self.values[variable] += change;
        let slacks = &mut self.values[self.variables..];
        rows.columns[variable].iter().for_each(|&row| slacks[row.place()] += row.times(change));
        rows.columns[variable].len()
    }
}
