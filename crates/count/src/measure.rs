//! What a sum makes of each variable.

use dashu_int::{IBig, UBig};
use krom_core::formula::Lit;

/// Weights as the kernels for natural numbers take them: `None` where both are one.
pub(crate) type Naturals = Vec<Option<Box<[UBig; 2]>>>;

/// The weights and the projection of a sum. Each field is by variable.
#[derive(Clone, Default)]
pub struct Measure {
    /// The weights when false and when true; `None` where both are one, or if the variable is hidden.
    pub(crate) weights: Vec<Option<Box<[IBig; 2]>>>,
    /// Whether its value is left out of what is counted.
    pub(crate) is_hidden: Vec<bool>,
    /// Whether the answer must say something of it, so that it may not be eliminated even if others define it.
    pub(crate) is_asked: Vec<bool>,
}

impl Measure {
    /// What [`Self::plain`] maps.
    pub(crate) const BYTES_PER_VARIABLE: usize = size_of::<Option<Box<[IBig; 2]>>>() + 2 * size_of::<bool>();

    /// Every variable is shown, with weights of one.
    pub(crate) fn plain(variables: usize) -> Self {
        Self { weights: vec![None; variables], is_hidden: vec![false; variables], is_asked: vec![false; variables] }
    }

    /// With weights of one. All variables are `shown` if that is `None`.
    pub(crate) fn showing(variables: usize, shown: Option<&[bool]>) -> Self {
        let mut measure = Self::plain(variables);
        measure
            .is_hidden
            .iter_mut()
            .zip(shown.unwrap_or_default())
            .for_each(|(is_hidden, is_shown)| *is_hidden = !is_shown);
        measure
    }

    /// The sum is one if there is a model.
    pub(crate) fn nothing_shown(variables: usize) -> Self {
        Self { is_hidden: vec![true; variables], ..Self::plain(variables) }
    }

    pub(crate) fn variables(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn hidden(&self) -> usize {
        self.is_hidden.iter().filter(|&&is_hidden| is_hidden).count()
    }

    pub(crate) fn select(&self, variables: &[u32]) -> Self {
        fn those<T: Clone>(all: &[T], variables: &[u32]) -> Vec<T> {
            variables.iter().map(|&variable| all[variable as usize].clone()).collect()
        }
        Self {
            weights: those(&self.weights, variables),
            is_hidden: those(&self.is_hidden, variables),
            is_asked: those(&self.is_asked, variables),
        }
    }

    pub(crate) fn weight(&self, literal: Lit) -> IBig {
        self.weights[literal.variable()].as_ref().map_or(IBig::ONE, |it| it[usize::from(literal.value())].clone())
    }

    /// When false and when true.
    pub(crate) fn both(&self, variable: usize) -> [IBig; 2] {
        Lit::both(variable).map(|literal| self.weight(literal))
    }

    /// `None` if one of the `variables` is hidden, or has a negative weight.
    pub(crate) fn naturals(&self, variables: impl IntoIterator<Item = usize>) -> Option<Naturals> {
        let natural = |variable: usize| {
            let Some(weights) = &self.weights[variable] else { return (!self.is_hidden[variable]).then_some(None) };
            let [when_false, when_true] = weights.each_ref().map(|weight| weight.as_ubig().cloned());
            Some(Some(Box::new([when_false?, when_true?])))
        };
        variables.into_iter().map(natural).collect()
    }
}
