//! Accounts for the variables that simplification removes.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use krom_core::base::Product;
use krom_core::formula::Lit;

/// Summing out makes no weight longer than this many words, which keeps the time linear.
const MAX_ABSORBED_WORDS: usize = 64;

/// Hears what becomes of each variable, in the numbering of the moment.
pub(crate) trait Reconstruction {
    /// `literal` holds in every model, and its variable leaves the clauses.
    fn fix(&mut self, literal: Lit);
    /// `variable` equals `leader` in every model, and leaves the clauses.
    fn merge(&mut self, variable: usize, leader: Lit);
    /// The kept variables are numbered afresh, in order. The others are in no clause.
    fn retain(&mut self, is_kept: impl Fn(usize) -> bool);
}

/// Can also sum a variable out into a neighbour.
pub(crate) trait Summation: Reconstruction {
    fn is_hidden(&self, variable: usize) -> bool;
    /// Takes over the clause of `leaf` and `stem`, both shown, which is the only one of the first. False if it declines.
    fn absorb(&mut self, leaf: Lit, stem: Lit) -> bool;
}

/// Keeps the models themselves, and so cannot lose just any variable that the others define.
pub(crate) trait Trace: Summation {
    /// Scales with weights on the variables that must stay.
    fn scales(&self) -> Scales;
    /// `variable` has been eliminated.
    fn leave_out(&mut self, variable: usize);
}

/// The weights and the projection of a sum, and the factor that the removed variables contribute to it.
#[derive(Clone, Default)]
pub struct Scales {
    /// For each variable, its weights when false and when true; `None` where both are one, or if it is hidden.
    pub(crate) weights: Vec<Option<Box<[IBig; 2]>>>,
    /// For each variable, whether its value is left out of what is counted.
    pub(crate) is_hidden: Vec<bool>,
    /// For each variable, its number at the start; empty unless a caller fills it in.
    pub(crate) origins: Vec<u32>,
    magnitude: Product<1>,
    is_negative: bool,
    doublings: usize,
}

impl Scales {
    /// What [`Self::plain`] maps.
    pub(crate) const BYTES_PER_VARIABLE: usize = size_of::<Option<Box<[IBig; 2]>>>() + size_of::<bool>();

    /// Every variable is shown, with weights of one.
    pub(crate) fn plain(variables: usize) -> Self {
        Self { weights: vec![None; variables], is_hidden: vec![false; variables], ..Self::default() }
    }

    /// The scales of some variables, with a factor of one.
    pub(crate) fn select(&self, variables: &[u32]) -> Self {
        let each = || variables.iter().map(|&variable| variable as usize);
        Self {
            weights: each().map(|variable| self.weights[variable].clone()).collect(),
            is_hidden: each().map(|variable| self.is_hidden[variable]).collect(),
            ..Self::default()
        }
    }

    /// Multiplies the weights of a shown variable. What the two have in common goes to the factor.
    pub(crate) fn weigh(&mut self, variable: usize, mut weights: [IBig; 2]) {
        if let Some(old) = self.weights[variable].take() {
            weights = [0, 1].map(|value| &weights[value] * &old[value]);
        }
        if weights[0] == weights[1] {
            self.multiply(&weights[0]);
            return;
        }
        // Long weights come from many merges, and are seldom worth the quadratic time.
        let is_short = weights.iter().all(|weight| weight.as_sign_words().1.len() <= 4);
        let common = if is_short { (&weights[0]).gcd(&weights[1]).into() } else { IBig::ONE };
        self.multiply(&common);
        self.weights[variable] = Some(Box::new(weights.map(|weight| weight / &common)));
    }

    pub(super) fn weight(&self, literal: Lit) -> IBig {
        self.weights[literal.variable()].as_ref().map_or(IBig::ONE, |it| it[usize::from(literal.value())].clone())
    }

    /// The weights of a shown variable as the binary kernels take them; `None` if they cannot.
    pub(crate) fn natural(&self, variable: usize) -> Option<Option<Box<[UBig; 2]>>> {
        let Some(weights) = &self.weights[variable] else { return (!self.is_hidden[variable]).then_some(None) };
        let [when_false, when_true] = weights.each_ref().map(|weight| weight.as_ubig().cloned());
        Some(Some(Box::new([when_false?, when_true?])))
    }

    pub(crate) fn multiply(&mut self, factor: &IBig) {
        if !factor.is_one() {
            self.is_negative ^= factor.sign() == Sign::Negative;
            self.magnitude.multiply([factor.unsigned_abs()]);
        }
    }

    pub(crate) fn into_factor(self) -> IBig {
        let [magnitude] = self.magnitude.finish();
        IBig::from_parts(self.is_negative.into(), magnitude << self.doublings)
    }
}

/// A removed variable is marked as hidden, so that it counts once when it is dropped.
impl Reconstruction for Scales {
    fn fix(&mut self, literal: Lit) {
        self.is_hidden[literal.variable()] = true;
        if let Some(weights) = self.weights[literal.variable()].take() {
            self.multiply(&weights[usize::from(literal.value())]);
        }
    }

    fn merge(&mut self, variable: usize, leader: Lit) {
        self.is_hidden[leader.variable()] &= std::mem::replace(&mut self.is_hidden[variable], true);
        if let Some(mut weights) = self.weights[variable].take() {
            weights.rotate_left(usize::from(!leader.value()));
            self.weigh(leader.variable(), *weights);
        }
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        let (mut weights, mut is_hidden) = (Vec::new(), Vec::new());
        for variable in 0..self.weights.len() {
            if is_kept(variable) {
                weights.push(self.weights[variable].take());
                is_hidden.push(self.is_hidden[variable]);
            } else if let Some([when_false, when_true]) = self.weights[variable].as_deref() {
                self.multiply(&(when_false + when_true));
            } else {
                self.doublings += usize::from(!self.is_hidden[variable]);
            }
        }
        (self.weights, self.is_hidden) = (weights, is_hidden);
        self.origins = (0..self.origins.len()).filter(|&at| is_kept(at)).map(|at| self.origins[at]).collect();
    }
}

impl Summation for Scales {
    fn is_hidden(&self, variable: usize) -> bool {
        self.is_hidden[variable]
    }

    fn absorb(&mut self, leaf: Lit, stem: Lit) -> bool {
        let (forced, words) = (self.weight(leaf), |weight: &IBig| weight.as_sign_words().1.len());
        let either = &forced + self.weight(!leaf);
        // A weight of zero would pass for the want of a model.
        if either.is_zero() || words(&either) + words(&self.weight(stem)) > MAX_ABSORBED_WORDS {
            return false;
        }
        self.weigh(stem.variable(), if stem.value() { [forced, either] } else { [either, forced] });
        (self.weights[leaf.variable()], self.is_hidden[leaf.variable()]) = (None, true);
        true
    }
}
