//! Combinations of a few literals, and which models of a list have them.

use krom_core::formula::Lit;

pub(super) const MAX_STRENGTH: usize = 3;

/// A few literals, held without an allocation.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub(super) literals: [Lit; MAX_STRENGTH],
    size: usize,
}

impl Choice {
    /// So many literals of different ones of the first `variables` variables, each such combination being as likely.
    pub(super) fn random(size: usize, variables: usize, rng: &mut fastrand::Rng) -> Self {
        let mut choice = Self::default();
        while choice.len() < size {
            let literal = Lit::from_index(rng.usize(..2 * variables));
            if choice.iter().all(|other| other.variable() != literal.variable()) {
                choice = choice.with(literal);
            }
        }
        choice
    }

    #[inline]
    pub(super) fn with(mut self, literal: Lit) -> Self {
        self.literals[self.size] = literal;
        Self { size: self.size + 1, ..self }
    }

    pub(super) fn sorted(mut self) -> Self {
        self.literals[..self.size].sort_unstable();
        self
    }

    #[inline]
    pub(super) fn holds(&self, values: &[bool]) -> bool {
        self.iter().all(|literal| literal.holds(values))
    }
}

impl std::ops::Deref for Choice {
    type Target = [Lit];

    #[inline]
    fn deref(&self) -> &[Lit] {
        &self.literals[..self.size]
    }
}

/// Every choice of `size` of the `literals`, for a size of up to two. Those from the front of the list come first.
pub(super) fn choices(literals: &[Lit], size: usize) -> impl Iterator<Item = Choice> {
    let lasts = if size == 0 { 1 } else { literals.len() };
    (0..lasts).flat_map(move |last| {
        (0..if size == 2 { last } else { 1 }).map(move |first| match size {
            0 => Choice::default(),
            1 => Choice::default().with(literals[last]),
            _ => Choice::default().with(literals[first]).with(literals[last]),
        })
    })
}

/// For each literal of the first variables, the models that have it, as bits.
pub(super) struct Columns {
    /// For each 64 models, a word for each literal.
    pub(super) blocks: Vec<Vec<u64>>,
    variables: usize,
    models: usize,
}

impl Columns {
    pub(super) fn of<'a>(models: impl IntoIterator<Item = &'a Vec<bool>>, variables: usize) -> Self {
        let mut columns = Self { blocks: Vec::new(), variables, models: 0 };
        models.into_iter().for_each(|values| columns.push(values));
        columns
    }

    pub(super) fn push(&mut self, values: &[bool]) {
        self.blocks.resize_with(self.models / 64 + 1, || vec![0; 2 * self.variables]);
        (0..self.variables).for_each(|variable| self.toggle(self.models, Lit::new(variable, values[variable])));
        self.models += 1;
    }

    #[inline]
    pub(super) fn toggle(&mut self, model: usize, literal: Lit) {
        self.blocks[model / 64][literal.index()] ^= 1 << (model % 64);
    }

    /// A word for each block.
    #[inline]
    pub(super) fn holders(&self, literals: &[Lit]) -> impl Iterator<Item = u64> {
        self.blocks.iter().map(|block| literals.iter().fold(u64::MAX, |word, literal| word & block[literal.index()]))
    }

    #[inline]
    pub(super) fn covers(&self, literals: &[Lit]) -> bool {
        self.holders(literals).any(|word| word != 0)
    }
}
