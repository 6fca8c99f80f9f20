//! What has been found out about a formula. It changes no sum, and saves finding it out again after the formula has been
//! simplified or split, or a search has been dropped.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use krom_core::base::lock;
use krom_core::formula::{Clauses, Lit};

/// Beyond this many literals, the longer half of the lemmas is dropped.
const MAX_LITERALS: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Knowledge {
    /// By variable, the values of a model, or of something near one; empty if none is known.
    pub(crate) model: Vec<bool>,
    /// Behind a lock, since the kernels that share a formula add to them.
    lemmas: Mutex<Clauses>,
    /// How many lemmas have been dropped to make room. Changed only under the lock.
    dropped: AtomicUsize,
}

impl Clone for Knowledge {
    fn clone(&self) -> Self {
        Self::new(self.model.clone(), self.lemmas().clone())
    }
}

impl Knowledge {
    pub(crate) fn new(model: Vec<bool>, lemmas: Clauses) -> Self {
        Self { model, lemmas: Mutex::new(lemmas), dropped: AtomicUsize::new(0) }
    }

    /// The true literals of the model.
    pub(crate) fn literals(&self) -> impl Iterator<Item = Lit> {
        self.model.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value))
    }

    /// Clauses that the formula implies. They speed propagation, and link no variables. None mentions a variable twice.
    pub(crate) fn lemmas(&self) -> MutexGuard<'_, Clauses> {
        lock(&self.lemmas)
    }

    /// Lets a solver `adopt` the lemmas that are new since it had `seen` so many, and adds those of its `harvest`.
    pub(crate) fn exchange(&self, seen: &mut usize, harvest: &Clauses, adopt: impl FnMut(&[Lit])) {
        let mut lemmas = self.lemmas();
        let first_new = seen.saturating_sub(self.dropped.load(Relaxed));
        (first_new..lemmas.len()).map(|index| &lemmas[index]).for_each(adopt);
        harvest.iter().for_each(|lemma| lemmas.push(lemma.iter().copied()));
        *seen = self.dropped.load(Relaxed) + lemmas.len();
        if lemmas.items().len() > MAX_LITERALS {
            let mut sorted = Vec::from_iter(lemmas.iter());
            sorted.sort_by_key(|lemma| lemma.len());
            self.dropped.fetch_add(sorted.len().div_ceil(2), Relaxed);
            *lemmas = sorted[..sorted.len() / 2].iter().map(|lemma| lemma.iter().copied()).collect();
        }
    }

    /// Drops the lemmas that mention a variable which `has_changed` its meaning.
    pub(crate) fn forget(&mut self, has_changed: impl Fn(usize) -> bool) {
        let mut lemmas = self.lemmas();
        let kept = lemmas.iter().filter(|lemma| !lemma.iter().any(|literal| has_changed(literal.variable())));
        *lemmas = kept.map(|lemma| lemma.iter().copied()).collect();
    }

    /// What it says of each of some `parts`, which share no variable with the rest, if the whole has a model. `place` gives
    /// the part of a variable and its number there, and keeps the order of those in one part.
    pub(crate) fn split(&self, parts: usize, place: impl Fn(usize) -> Option<(usize, usize)>) -> Vec<Self> {
        let mut all = vec![(Vec::new(), Clauses::default()); parts];
        for (variable, &value) in self.model.iter().enumerate() {
            place(variable).into_iter().for_each(|(part, _)| all[part].0.push(value));
        }
        for lemma in self.lemmas().iter() {
            let Some((part, _)) = lemma.first().and_then(|first| place(first.variable())) else { continue };
            let local = |literal: &Lit| Some(literal.on(place(literal.variable()).filter(|it| it.0 == part)?.1));
            if lemma.iter().all(|literal| local(literal).is_some()) {
                all[part].1.push(lemma.iter().filter_map(local));
            }
        }
        all.into_iter().map(|(model, lemmas)| Self::new(model, lemmas)).collect()
    }
}
