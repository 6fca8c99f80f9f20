//! The dual simplex method, with steepest-edge pricing and the bound-flipping ratio test (Koberstein, "The dual simplex
//! method, techniques for a fast and stable implementation"). Nothing here needs to be exact: only the prices are kept.

use super::basis::{Basis, NOWHERE};
use super::inverse::NOISE;
use super::rows::Rows;

/// A value this far out of range counts as in it.
const TOLERANCE: f64 = 1e-6;
const MIN_PIVOT: f64 = 1e-6;
/// Steps whose ratios differ by less are tied, and the largest pivot among them is taken. Costs are about 1.
const TIE: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Optimal,
    /// The prices show a cost above the cutoff. The basis is good for nothing else.
    CutOff,
    Unfinished,
    /// Rounding errors have spoilt the basis.
    Spoilt,
}

/// Scratch space for steps.
#[derive(Default)]
pub(super) struct Simplex {
    /// How the leaving unknown moves with each tight row's slack, and with each variable.
    line: Vec<f64>,
    rates: Vec<f64>,
    /// The unknowns that could enter, each after its ratio and with its rate.
    candidates: Vec<(f64, usize, f64)>,
    flips: Vec<usize>,
    pulls: Vec<(usize, f64)>,
    /// By basic variable, and then by row: how it moves with the leaving unknown, and its line times that one's.
    factors: Vec<f64>,
    products: Vec<f64>,
    by_row: Vec<[f64; 2]>,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl Simplex {
    pub(super) fn with_work(work: usize) -> Self {
        Self { work, ..Self::default() }
    }

    /// Takes up to `steps` steps, and no new one once the work has reached `max_work`.
    pub(super) fn run(
        &mut self,
        basis: &mut Basis,
        rows: &Rows,
        cutoff: f64,
        steps: usize,
        max_work: usize,
    ) -> Outcome {
        for _ in 0..steps {
            if basis.cost > cutoff {
                return Outcome::CutOff;
            }
            self.work += 150 + 3 * basis.values.len() / 2;
            let Some((leaving, target)) = furthest_out(basis) else { return Outcome::Optimal };
            if self.work > max_work {
                break;
            }
            self.find_rates(basis, rows, leaving);
            let shortfall = target - basis.values[leaving];
            let (ratio, entering) = self.choose(basis, shortfall, cutoff);
            let Some((entering, rate)) = entering else {
                self.reprice(basis, leaving, ratio.copysign(shortfall));
                basis.cost = f64::INFINITY;
                return Outcome::CutOff;
            };
            self.work += basis.flip(&self.flips, rows);
            if !self.exchange(basis, rows, [leaving, entering], target, rate) {
                return Outcome::Spoilt;
            }
        }
        if basis.cost > cutoff { Outcome::CutOff } else { Outcome::Unfinished }
    }

    fn find_rates(&mut self, basis: &mut Basis, rows: &Rows, leaving: usize) {
        basis.inverse.reserve_column();
        self.line.clear();
        self.line.resize(basis.inverse.stride(), 0.0);
        self.rates.clear();
        self.rates.resize(basis.variables, 0.0);
        if let Some(row) = leaving.checked_sub(basis.variables) {
            for entry in &rows.entries[row] {
                let (rate, place) = (entry.times(1.0), basis.places[entry.place()]);
                self.rates[entry.place()] = rate;
                if place != NOWHERE {
                    let line = basis.inverse.line(place as usize);
                    self.line.iter_mut().zip(line).for_each(|(sum, entry)| *sum += rate * entry);
                    self.work += line.len() / 4;
                }
            }
        } else {
            self.line.copy_from_slice(basis.inverse.line(basis.places[leaving] as usize));
        }
        for (entry, &row) in self.line.iter_mut().zip(&basis.tight) {
            if entry.abs() <= NOISE {
                *entry = 0.0;
                continue;
            }
            let terms = &rows.entries[row as usize];
            terms.iter().for_each(|term| self.rates[term.place()] -= term.times(*entry));
            self.work += 8 + terms.len();
        }
    }

    /// The change of price, and the unknown to enter with its rate; none if that change passes the cutoff. The
    /// variables that it passes on the way go into `flips`.
    fn choose(&mut self, basis: &Basis, shortfall: f64, cutoff: f64) -> (f64, Option<(usize, f64)>) {
        let sign = shortfall.signum();
        self.candidates.clear();
        self.flips.clear();
        for (variable, &rate) in self.rates.iter().enumerate().filter(|(_, rate)| rate.abs() > MIN_PIVOT) {
            let ([least, most], heading) = (basis.ranges[variable], 1.0 - 2.0 * basis.values[variable]);
            if (least < most) & (basis.places[variable] == NOWHERE) & (sign * rate * heading > 0.0) {
                self.candidates.push(((basis.prices[variable] * heading).max(0.0) / rate.abs(), variable, rate));
            }
        }
        for (&rate, &row) in self.line.iter().zip(&basis.tight).filter(|(rate, _)| sign * **rate > MIN_PIVOT) {
            let slack = basis.variables + row as usize;
            self.candidates.push((basis.prices[slack].max(0.0) / rate.abs(), slack, rate));
        }
        // The cost rises with the price at `slope`, which each flip lowers.
        let (mut slope, mut cost, mut reached) = (shortfall.abs(), basis.cost, 0.0);
        loop {
            self.work += 4 * self.candidates.len();
            let limit = |&(ratio, _, rate): &(f64, usize, f64)| ratio + TIE / rate.abs();
            let next = self.candidates.iter().map(limit).fold(f64::INFINITY, f64::min);
            let tied = (0..self.candidates.len()).filter(|&place| self.candidates[place].0 <= next);
            let firmest = tied.max_by_key(|&place| self.candidates[place].2.abs().to_bits());
            let Some((ratio, unknown, rate)) = firmest.map(|place| self.candidates.swap_remove(place)) else {
                return (reached + (2.0 * (cutoff - cost) + 1.0) / slope, None);
            };
            cost += (ratio - reached) * slope;
            if cost > cutoff {
                return (ratio, None);
            }
            if unknown >= basis.variables || slope <= rate.abs() + TOLERANCE {
                return (ratio, Some((unknown, rate)));
            }
            self.flips.push(unknown);
            (slope, reached) = (slope - rate.abs(), ratio);
        }
    }

    fn reprice(&self, basis: &mut Basis, leaving: usize, price: f64) {
        let (of_variables, of_rows) = basis.prices.split_at_mut(basis.variables);
        of_variables.iter_mut().zip(&self.rates).for_each(|(own, rate)| *own -= price * rate);
        basis.basic.iter().for_each(|&variable| of_variables[variable as usize] = 0.0);
        basis.tight.iter().zip(&self.line).for_each(|(&row, rate)| of_rows[row as usize] -= price * rate);
        basis.prices[leaving] = price;
    }

    /// Brings `leaving` to `target` by moving `entering`, and swaps them. Returns false if the basis is spoilt.
    fn exchange(
        &mut self,
        basis: &mut Basis,
        rows: &Rows,
        [leaving, entering]: [usize; 2],
        target: f64,
        rate: f64,
    ) -> bool {
        let (variables, change, price) =
            (basis.variables, target - basis.values[leaving], basis.prices[entering] / rate);
        basis.cost += price * change;
        self.reprice(basis, leaving, price);
        basis.prices[entering] = 0.0;

        self.pulls.clear();
        if entering < variables {
            self.pulls.extend(basis.pulls(entering, 1.0 / rate, rows));
        } else {
            self.pulls.push((basis.places[entering] as usize, 1.0 / rate));
        }
        basis.inverse.times(&self.pulls, &mut self.factors);
        self.factors.iter_mut().for_each(|factor| *factor = if factor.abs() > NOISE { *factor } else { 0.0 });
        if let Some(row) = leaving.checked_sub(variables) {
            self.line[basis.tight.len()] = -1.0;
            basis.places[leaving] = basis.tight.len() as u32;
            basis.tight.push(row as u32);
            basis.inverse.push_column();
        }
        self.work += basis.inverse.eliminate(&self.line, &self.factors, &mut self.products);
        self.work += self.factors.len() * (4 + self.pulls.len());

        let length = self.line.iter().map(|entry| entry * entry).sum::<f64>();
        let own_factor = self.move_basic(basis, rows, [leaving, entering], change, rate, length);
        (basis.values[leaving], basis.lengths[entering]) = (target, length / (rate * rate));

        if entering < variables {
            basis.values[entering] += change / rate;
            basis.places[entering] = basis.basic.len() as u32;
            basis.basic.push(entering as u32);
            basis.inverse.push_line(&self.line, -1.0 / rate);
        } else {
            basis.values[entering] = change / rate;
            let place = unlist(&mut basis.tight, &mut basis.places[variables..], entering - variables);
            basis.inverse.swap_remove_column(place);
        }
        if leaving < variables {
            basis.inverse.swap_remove_line(unlist(&mut basis.basic, &mut basis.places, leaving));
        }
        (own_factor - 1.0).abs() < TOLERANCE
    }

    /// Updates the values and lengths of the basic unknowns. Returns the leaving one's factor, which should be 1.
    fn move_basic(
        &mut self,
        basis: &mut Basis,
        rows: &Rows,
        [leaving, entering]: [usize; 2],
        change: f64,
        rate: f64,
        length: f64,
    ) -> f64 {
        self.by_row.clear();
        self.by_row.resize(rows.len(), [0.0; 2]);
        let mut spread = |variable: usize, [factor, product]: [f64; 2]| {
            for &row in &rows.columns[variable] {
                let sums = &mut self.by_row[row.place()];
                *sums = [sums[0] + row.times(factor), sums[1] + row.times(product)];
            }
            self.work += 8 + rows.columns[variable].len();
        };
        let update = |value: &mut f64, own: &mut f64, [factor, product]: [f64; 2]| {
            *value += factor * change;
            *own = (*own + factor * (factor * length - 2.0 * product)).max(0.01);
        };
        if entering < basis.variables {
            spread(entering, [1.0 / rate, 0.0]);
        }
        for ((&variable, &factor), &product) in basis.basic.iter().zip(&self.factors).zip(&self.products) {
            if factor != 0.0 || product.abs() > NOISE {
                spread(variable as usize, [factor, product]);
                update(&mut basis.values[variable as usize], &mut basis.lengths[variable as usize], [factor, product]);
            }
        }
        let slacks = basis.values[basis.variables..].iter_mut().zip(&mut basis.lengths[basis.variables..]);
        slacks.zip(&self.by_row).for_each(|((value, own), &sums)| update(value, own, sums));
        basis.tight.iter().for_each(|&row| basis.values[basis.variables + row as usize] = 0.0);
        match leaving.checked_sub(basis.variables) {
            Some(row) => self.by_row[row][0],
            None => self.factors[basis.places[leaving] as usize],
        }
    }
}

/// The basic unknown that is furthest out of range for its length, and the end that it has passed.
fn furthest_out(basis: &Basis) -> Option<(usize, f64)> {
    let (mut best, mut choice) = (0.0, None);
    let mut consider = |unknown: usize, end: f64| {
        let excess = (basis.values[unknown] - end).powi(2);
        if excess > TOLERANCE * TOLERANCE && excess > best * basis.lengths[unknown] {
            (best, choice) = (excess / basis.lengths[unknown], Some((unknown, end)));
        }
    };
    for variable in basis.basic.iter().map(|&variable| variable as usize) {
        let [least, most] = basis.ranges[variable].map(f64::from);
        consider(variable, basis.values[variable].max(least).min(most));
    }
    let short = (basis.variables..basis.values.len()).filter(|&slack| basis.values[slack] < -TOLERANCE);
    short.filter(|&slack| basis.places[slack] == NOWHERE).for_each(|slack| consider(slack, 0.0));
    choice
}

/// Puts the last of `list` in the place of `member`, and returns that place.
fn unlist(list: &mut Vec<u32>, places: &mut [u32], member: usize) -> usize {
    let place = places[member] as usize;
    list.swap_remove(place);
    list.get(place).into_iter().for_each(|&moved| places[moved as usize] = place as u32);
    places[member] = NOWHERE;
    place
}
