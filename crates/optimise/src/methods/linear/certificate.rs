//! Turns any prices into a bound that is sure to hold (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
//! linear programming").
//!
//! With prices that are not negative, every model costs at least the priced floors plus its reduced costs.

use krom_core::formula::Lit;

use super::basis::Basis;
use super::rows::Rows;
use crate::forms::{Cost, Objective, at_least, rounding_error};

#[derive(Clone)]
pub(super) struct Certificate {
    /// By variable, what it costs more when true, in units of `scale`.
    pub(super) costs: Vec<f64>,
    /// A power of two, so that scaling is exact.
    scale: f64,
    /// The cost with every variable false.
    base: Cost,
    /// Those of the last bound; zero for a variable that was fixed.
    reduced: Vec<f64>,
    /// The last bound, with the error taken off.
    bound: f64,
}

impl Certificate {
    pub(super) fn new(objective: &Objective, offset: Cost, typical_weight: f64) -> Self {
        let scale = f64::from_bits(typical_weight.to_bits() >> 52 << 52);
        let weights = |variable| Lit::both(variable).map(|literal| objective.weights[literal.index()]);
        let pairs = || (0..objective.variables()).map(weights);
        Self {
            costs: pairs().map(|[when_true, when_false]| (when_true - when_false) as f64 / scale).collect(),
            scale,
            base: offset + objective.constant + pairs().map(|[_, when_false]| when_false).sum::<Cost>(),
            reduced: Vec::new(),
            bound: 0.0,
        }
    }

    /// What a cost of 1 is in the relaxation.
    pub(super) fn unit(&self) -> f64 {
        1.0 / self.scale
    }

    /// About the cost in the relaxation above which nothing is cheaper than `upper`, with a tenth to spare for errors.
    pub(super) fn cutoff(&self, upper: Cost) -> f64 {
        ((upper - self.base) as f64 - 0.9) / self.scale
    }

    /// A cost that no model within the basis's ranges is below.
    pub(super) fn bound(&mut self, basis: &Basis, rows: &Rows) -> Cost {
        self.reduced.clone_from(&self.costs);
        let (mut bound, mut mass) = (0.0, self.costs.iter().map(|cost| cost.abs()).sum::<f64>());
        let prices = basis.prices[basis.variables..].iter().enumerate();
        for (row, &price) in prices.filter(|&(_, &price)| price > 0.0) {
            bound += price * rows.floors[row];
            mass += price * (rows.floors[row].abs() + rows.entries[row].len() as f64);
            rows.entries[row].iter().for_each(|entry| self.reduced[entry.place()] -= entry.times(price));
        }
        for (cost, &[least, most]) in self.reduced.iter_mut().zip(&basis.ranges) {
            bound += *cost * f64::from(if *cost > 0.0 { least } else { most });
            *cost *= f64::from(most - least);
        }
        // No term goes through more than twice these roundings, those of a floor included, and the margin covers a reduced
        // cost's error a second time.
        self.bound = bound - 2.0 * rounding_error(basis.tight.len() + self.costs.len() + 4, mass);
        self.base + at_least(self.bound * self.scale)
    }

    pub(super) fn reduced_cost(&self, variable: usize) -> f64 {
        self.reduced[variable]
    }

    /// The literals that the last bound shows to hold in every model cheaper than `upper`.
    pub(super) fn forced(&self, upper: Cost) -> impl Iterator<Item = Lit> {
        let room = self.cutoff(upper) - self.unit() - self.bound;
        let open = self.reduced.iter().enumerate().filter(move |(_, cost)| cost.abs() > room);
        open.filter(move |(_, cost)| self.base + at_least((self.bound + cost.abs()) * self.scale) >= upper)
            .map(|(variable, &cost)| Lit::new(variable, cost < 0.0))
    }
}
