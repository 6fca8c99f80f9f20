//! Accounts for the variables that reductions remove.
//!
//! For a plain sum that takes only a factor. Any other question turns the tape on: each removal then leaves an [`Entry`]
//! that says how the variable depends on those that outlast it. Read backwards, the entries extend marginals and samples
//! to the removed variables, as a SAT solver's reconstruction stack extends a model. Read forwards, they give the pieces
//! of a circuit or of a polynomial.

mod backward;
mod twins;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign};
use krom_core::base::Product;
use krom_core::formula::{Clauses, Lit};

use crate::measure::Measure;
pub(crate) use twins::Twins;

/// Summing out a leaf makes no weight longer than this many words, which keeps the time linear.
const MAX_ABSORBED_WORDS: usize = 64;

/// What became of a shown variable. Variables have the numbers that they had when the tape began.
#[derive(Clone)]
pub(crate) enum Entry {
    /// It holds in every model.
    Fixed(Lit),
    /// It equals the `leader` in every model.
    Merged {
        variable: usize,
        leader: Lit,
    },
    /// It was summed out: free, a leaf, or peeled from between two neighbours. For each assignment to those, the first in
    /// the higher bit, the `table` has the weights of its two values.
    Summed {
        variable: usize,
        neighbours: Vec<u32>,
        table: Vec<[IBig; 2]>,
    },
    /// It was eliminated by resolution. The `literal` holds just when one of the `reasons` has no true literal.
    Defined {
        literal: Lit,
        reasons: Box<Clauses>,
    },
    Twins(Box<Twins>),
}

#[derive(Clone, Default)]
pub struct Tape {
    /// The measure of the variables that are left. A removed one is hidden until it is dropped, so that it counts once.
    pub(crate) measure: Measure,
    /// For each variable that is left, its number at the start; empty if the tape is off.
    pub(crate) names: Vec<u32>,
    pub(crate) entries: Vec<Entry>,
    /// How many variables there were at the start, if the tape is on.
    variables: Option<usize>,
    /// What the removed variables multiply the sum by, apart from free ones whose weights cancel.
    magnitude: Product<1>,
    is_negative: bool,
    doublings: usize,
    has_cancelled: bool,
}

impl Tape {
    /// About what a variable's entry takes.
    pub(crate) const BYTES_PER_VARIABLE: usize = size_of::<Entry>() + 4 * size_of::<IBig>();

    pub(crate) fn new(measure: Measure, is_on: bool) -> Self {
        let tape = Self::of_network(measure.variables(), is_on);
        Self { measure, ..tape }
    }

    /// Without a measure, since a network has its own weights.
    pub(crate) fn of_network(variables: usize, is_on: bool) -> Self {
        let names = if is_on { (0..variables as u32).collect() } else { Vec::new() };
        Self { names, variables: is_on.then_some(variables), ..Self::default() }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.variables.is_some()
    }

    /// Adds an entry if the tape is on. `entry` is given the way from present literals to those of the start.
    pub(crate) fn record(&mut self, entry: impl FnOnce(&dyn Fn(Lit) -> Lit) -> Entry) {
        if self.is_on() {
            self.entries.push(entry(&|literal| literal.on(self.names[literal.variable()] as usize)));
        }
    }

    /// Records that `variable` was summed out. `table` is as in the [entry](Entry::Summed).
    pub(crate) fn record_sum(&mut self, variable: usize, neighbours: &[u32], table: impl FnOnce() -> Vec<[IBig; 2]>) {
        if self.is_on() {
            let neighbours = neighbours.iter().map(|&neighbour| self.names[neighbour as usize]).collect();
            self.entries.push(Entry::Summed { variable: self.names[variable] as usize, neighbours, table: table() });
        }
    }

    pub(crate) fn multiply(&mut self, factor: &IBig) {
        if !factor.is_one() {
            self.is_negative ^= factor.sign() == Sign::Negative;
            self.magnitude.multiply([factor.unsigned_abs()]);
        }
    }

    /// Multiplies the weights of a shown variable. What the two have in common goes to the factor.
    pub(crate) fn weigh(&mut self, variable: usize, mut weights: [IBig; 2]) {
        if let Some(old) = self.measure.weights[variable].take() {
            weights = [0, 1].map(|value| &weights[value] * &old[value]);
        }
        if weights[0] == weights[1] {
            return self.multiply(&weights[0]);
        }
        // Long weights come from many merges, and are seldom worth the quadratic time.
        let is_short = weights.iter().all(|weight| weight.as_sign_words().1.len() <= 4);
        let common = if is_short { (&weights[0]).gcd(&weights[1]).into() } else { IBig::ONE };
        self.multiply(&common);
        self.measure.weights[variable] = Some(Box::new(weights.map(|weight| weight / &common)));
    }

    /// Hides `variable`, and returns whether it was shown.
    fn remove(&mut self, variable: usize) -> bool {
        !std::mem::replace(&mut self.measure.is_hidden[variable], true)
    }

    /// `literal` holds in every model, and its variable leaves the clauses.
    pub(crate) fn fix(&mut self, literal: Lit) {
        if self.remove(literal.variable()) {
            self.record(|named| Entry::Fixed(named(literal)));
        }
        if let Some(weights) = self.measure.weights[literal.variable()].take() {
            self.multiply(&weights[usize::from(literal.value())]);
        }
    }

    /// `variable` equals `leader` in every model, and leaves the clauses.
    pub(crate) fn merge(&mut self, variable: usize, leader: Lit) {
        if !self.remove(variable) {
            return;
        }
        self.record(|named| Entry::Merged {
            variable: named(Lit::new(variable, true)).variable(),
            leader: named(leader),
        });
        self.measure.is_hidden[leader.variable()] = false;
        self.measure.is_asked[leader.variable()] |= self.measure.is_asked[variable];
        if let Some(mut weights) = self.measure.weights[variable].take() {
            weights.rotate_left(usize::from(!leader.value()));
            self.weigh(leader.variable(), *weights);
        }
    }

    /// The variable of `literal` has no weights, and is resolved away. If it is shown, then in every model `literal` holds
    /// just when it is the only true one in one of the `clauses`, whose other variables are shown.
    pub(crate) fn eliminate<'c>(&mut self, literal: Lit, clauses: impl Iterator<Item = &'c [Lit]>) {
        if self.remove(literal.variable()) {
            self.record(|named| {
                let reasons = clauses.map(|clause| clause.iter().copied().filter(|&other| other != literal).map(named));
                Entry::Defined { literal: named(literal), reasons: Box::new(reasons.collect()) }
            });
        }
    }

    /// Takes over the clause of `leaf` and `stem`, both shown, which is the only one of the first. False if it declines.
    pub(crate) fn absorb(&mut self, leaf: Lit, stem: Lit) -> bool {
        let (weights, words) = (self.measure.both(leaf.variable()), |weight: &IBig| weight.as_sign_words().1.len());
        let (forced, either) = (weights[usize::from(leaf.value())].clone(), &weights[0] + &weights[1]);
        // A weight of zero would pass for the want of a model.
        if either.is_zero() || words(&either) + words(&self.measure.weight(stem)) > MAX_ABSORBED_WORDS {
            return false;
        }
        self.record_sum(leaf.variable(), &[stem.variable() as u32], || {
            let mut table = vec![weights; 2];
            table[usize::from(!stem.value())][usize::from(!leaf.value())] = IBig::ZERO;
            table
        });
        self.weigh(stem.variable(), if stem.value() { [forced, either] } else { [either, forced] });
        self.measure.is_asked[stem.variable()] |= self.measure.is_asked[leaf.variable()];
        self.measure.weights[leaf.variable()] = None;
        self.remove(leaf.variable())
    }

    /// The kept variables are numbered afresh, in order. The others are in no clause.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        for variable in (0..self.measure.variables()).filter(|&variable| !is_kept(variable)) {
            if self.measure.is_hidden[variable] {
                continue;
            }
            // Only reading leaves the memory of a vast number of free variables untouched.
            let weights = self.measure.weights[variable].clone();
            match weights.as_deref().map(|[when_false, when_true]| when_false + when_true) {
                None => self.doublings += 1,
                Some(either) if either.is_zero() => self.has_cancelled = true,
                Some(either) => self.multiply(&either),
            }
            self.record_sum(variable, &[], || vec![weights.map_or([IBig::ONE; 2], |weights| *weights)]);
        }
        fn keep<T>(all: &mut Vec<T>, is_kept: impl Fn(usize) -> bool) {
            *all = std::mem::take(all).into_iter().enumerate().filter(|it| is_kept(it.0)).map(|it| it.1).collect();
            all.shrink_to_fit();
        }
        keep(&mut self.measure.weights, &is_kept);
        keep(&mut self.measure.is_hidden, &is_kept);
        keep(&mut self.measure.is_asked, &is_kept);
        keep(&mut self.names, &is_kept);
    }

    /// Takes the factor, without the free variables whose weights cancel.
    fn take_factor(&mut self) -> IBig {
        let [magnitude] = std::mem::take(&mut self.magnitude).finish();
        IBig::from_parts(self.is_negative.into(), magnitude << self.doublings)
    }

    /// What the removed variables multiply the sum by.
    pub(crate) fn into_factor(mut self) -> IBig {
        if self.has_cancelled { IBig::ZERO } else { self.take_factor() }
    }
}
