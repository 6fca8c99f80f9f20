//! Keeps, as the rows of a sample change, the combinations that have become open and what each row alone covers.

use std::cmp::Reverse;

use krom_core::base::{Limit, Meter};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

use super::choice::{Choice, Columns};

pub(super) struct Stakes {
    strength: usize,
    columns: Columns,
    /// By row and variable, the weight of the combinations with it that no other row has.
    pub(super) by_row: Vec<Vec<u64>>,
    /// With their weights.
    pub(super) open: Vec<(Choice, u64)>,
    /// Of covered combinations that once were open, in sorted form. Any other weighs 1.
    weights: FxHashMap<Choice, u64>,
    /// Steps so far, each of about a nanosecond.
    pub(super) work: usize,
}

impl Stakes {
    /// Of a complete sample, on its first `variables` variables.
    pub(super) fn new(rows: &[Vec<bool>], variables: usize, strength: usize, meter: &mut Meter) -> Result<Self, Limit> {
        let (columns, by_row) = (Columns::of(rows, variables), vec![vec![0; variables]; rows.len()]);
        let mut stakes = Self { strength, columns, by_row, open: Vec::new(), weights: FxHashMap::default(), work: 0 };
        // The rare literals come last and so make the stems, which then have few words to compare.
        let mut literals = Vec::from_iter((0..2 * variables).map(Lit::from_index));
        literals.sort_by_cached_key(|&it| Reverse(stakes.columns.holders(&[it]).map(u64::count_ones).sum::<u32>()));
        stakes.each_scarce(&literals, 0, None, meter, |stakes, choice, holder| {
            holder.into_iter().for_each(|row| stakes.credit(row, choice, true));
        })?;
        Ok(stakes)
    }

    /// Takes from `row` those of its `literals` that come after the first `kept`.
    pub(super) fn remove(&mut self, row: usize, literals: &[Lit], kept: usize, meter: &mut Meter) -> Result<(), Limit> {
        literals[kept..].iter().for_each(|&literal| self.columns.toggle(row, literal));
        self.each_scarce(literals, kept, Some(row), meter, |stakes, choice, holder| {
            stakes.credit(holder.unwrap_or(row), choice, holder.is_some());
            stakes.open.extend(holder.is_none().then(|| (choice, stakes.weights.get(&choice).copied().unwrap_or(1))));
        })
    }

    /// Gives them to it, after which it has these `values`.
    pub(super) fn add(
        &mut self,
        row: usize,
        (literals, values): (&[Lit], &[bool]),
        kept: usize,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.weights.extend(self.open.extract_if(.., |(choice, _)| choice.holds(values)));
        literals[kept..].iter().for_each(|&literal| self.columns.toggle(row, literal));
        self.each_scarce(literals, kept, Some(row), meter, |stakes, choice, holder| {
            stakes.credit(holder.unwrap_or(row), choice, holder.is_none());
        })
    }

    fn credit(&mut self, row: usize, choice: Choice, is_gained: bool) {
        let weight = self.weights.get(&choice).copied().unwrap_or(1);
        for literal in choice.iter() {
            let stake = &mut self.by_row[row][literal.variable()];
            *stake = if is_gained { *stake + weight } else { *stake - weight };
        }
        self.work += 30;
    }

    /// Visits the combinations of `literals` that have one from `start` on, and that at most one row has besides `ignored`.
    /// With no row to ignore, it may pass over those that none has.
    fn each_scarce(
        &mut self,
        literals: &[Lit],
        start: usize,
        ignored: Option<usize>,
        meter: &mut Meter,
        mut visit: impl FnMut(&mut Self, Choice, Option<usize>),
    ) -> Result<(), Limit> {
        let (mut words, mut found, rows) = (Vec::new(), Vec::new(), self.by_row.len());
        for (place, &literal) in literals.iter().enumerate().skip(start) {
            let alone = Choice::default().with(literal);
            for second in 0..if self.strength == 3 { place } else { 1 } {
                let (stem, lasts) = match self.strength {
                    1 => (Choice::default(), &literals[place..=place]),
                    2 => (alone, &literals[..place]),
                    _ => (alone.with(literals[second]), &literals[..second]),
                };
                let others = |(word, block): (u64, usize)| {
                    let own = ignored.filter(|row| row / 64 == block).map_or(0, |row| 1 << (row % 64));
                    (word & !own, block)
                };
                words.clear();
                words.extend(self.columns.holders(&stem).zip(0..).map(others).filter(|&(word, _)| word != 0));
                // The fullest words soonest show two rows.
                words.sort_unstable_by_key(|(word, _)| Reverse(word.count_ones()));
                let lasts = if words.is_empty() && ignored.is_none() { &[] } else { lasts };
                let blocks =
                    Vec::from_iter(words.iter().map(|&(word, block)| (word, &self.columns.blocks[block], block)));
                'lasts: for &last in lasts {
                    let mut holder = None;
                    for &(word, columns, block) in &blocks {
                        let both = word & columns[last.index()];
                        if both & both.wrapping_sub(1) != 0 || both != 0 && holder.is_some() {
                            continue 'lasts;
                        }
                        holder = holder.or((both != 0).then(|| 64 * block + both.trailing_zeros() as usize));
                    }
                    found.extend((holder.is_some() || ignored.is_some()).then_some((last, holder)));
                }
                let steps = 20 + rows / 16 + lasts.len() * (2 + words.len() / 8);
                self.work += steps;
                meter.tick(steps / 4)?;
                found.drain(..).for_each(|(last, holder)| visit(self, stem.with(last).sorted(), holder));
            }
        }
        Ok(())
    }
}
