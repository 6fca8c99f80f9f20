//! Chooses the variable to branch on by the rises in cost that its branches have brought before, and by trying them
//! while there are too few of those (Achterberg, Koch and Martin, "Branching rules revisited").

use krom_core::formula::Lit;

use super::basis::Basis;
use super::rows::Rows;
use super::simplex::Simplex;

/// A value this near to a whole number counts as one.
pub(super) const NEARLY: f64 = 1e-4;
/// A literal's branch is tried until it has this many rises on record, for this many steps.
const TRIALS: f64 = 2.0;
const TRIAL_STEPS: usize = 12;
/// Trials end at a node once its turn has taken this much, or this many variables in a row were no better.
const MAX_TRIAL_WORK: usize = 5_000_000;
const MAX_MISSES: usize = 4;

pub(super) struct Brancher {
    /// By literal: the sum of the rises for each unit of distance, and their number. The last is over all literals.
    rises: Vec<(f64, f64)>,
    trial: Basis,
}

/// How far `basis` is from making `literal` true.
pub(super) fn distance(basis: &Basis, literal: Lit) -> f64 {
    (f64::from(literal.value()) - basis.values[literal.variable()]).abs()
}

impl Brancher {
    pub(super) fn new(variables: usize) -> Self {
        let mut rises = vec![(0.0, 0.0); 2 * variables];
        rises.push((0.1, 1.0));
        Self { rises, trial: Basis::default() }
    }

    /// Takes over what `other` knows of the variables that have the same names.
    pub(super) fn inherit(&mut self, names: &[u32], other: &Self, other_names: &[u32]) {
        for (variable, name) in names.iter().enumerate() {
            if let Ok(known) = other_names.binary_search(name) {
                self.rises[2 * variable..][..2].copy_from_slice(&other.rises[2 * known..][..2]);
            }
        }
    }

    pub(super) fn record(&mut self, literal: Lit, distance: f64, rise: f64) {
        if distance > NEARLY {
            for place in [literal.index(), self.rises.len() - 1] {
                self.rises[place] = (self.rises[place].0 + rise.max(0.0) / distance, self.rises[place].1 + 1.0);
            }
        }
    }

    /// The literal whose branch goes first; `None` if no variable is fractional.
    pub(super) fn choose(&mut self, basis: &Basis, rows: &Rows, cutoff: f64, simplex: &mut Simplex) -> Option<Lit> {
        let is_fractional = |&variable: &usize| {
            (NEARLY..1.0 - NEARLY).contains(&basis.values[variable]) && basis.ranges[variable] == [0.0, 1.0]
        };
        let fractional = basis.basic.iter().map(|&variable| variable as usize).filter(is_fractional);
        let mut ranked: Vec<_> = fractional.map(|variable| (score(self.expected(basis, variable)), variable)).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        simplex.work += 40 * ranked.len();
        let (mut best, mut choice, mut misses) = (-1.0, None, 0);
        for (_, variable) in ranked {
            let is_reliable = Lit::both(variable).iter().all(|literal| self.rises[literal.index()].1 >= TRIALS);
            let rises = match is_reliable || simplex.work > MAX_TRIAL_WORK {
                true => self.expected(basis, variable),
                false => Lit::both(variable).map(|literal| self.try_branch(basis, rows, literal, cutoff, simplex)),
            };
            misses += 1;
            if score(rises) > best {
                let value = rises[1] < rises[0];
                (best, choice, misses) = (score(rises), Some(Lit::new(variable, value)), 0);
            }
            if misses >= MAX_MISSES {
                break;
            }
        }
        choice
    }

    fn expected(&self, basis: &Basis, variable: usize) -> [f64; 2] {
        Lit::both(variable).map(|literal| {
            let own = self.rises[literal.index()];
            let (sum, count) = if own.1 > 0.0 { own } else { self.rises[self.rises.len() - 1] };
            sum / count * distance(basis, literal)
        })
    }

    fn try_branch(&mut self, basis: &Basis, rows: &Rows, literal: Lit, cutoff: f64, simplex: &mut Simplex) -> f64 {
        self.trial.copy_from(basis);
        simplex.work += basis.bytes() / 32 + self.trial.fix(&[literal], rows);
        simplex.run(&mut self.trial, rows, cutoff, TRIAL_STEPS, MAX_TRIAL_WORK);
        let rise = self.trial.cost.min(cutoff) - basis.cost;
        self.record(literal, distance(basis, literal), rise);
        rise
    }
}

fn score(rises: [f64; 2]) -> f64 {
    rises[0].max(1e-6) * rises[1].max(1e-6)
}
