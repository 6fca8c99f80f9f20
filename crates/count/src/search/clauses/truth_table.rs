//! Counts a small component from its truth table, 64 assignments to a word.

use krom_core::base::COLUMNS;
use krom_core::formula::Lit;

use super::components::{Component, Splitter};
use super::weighing::Weigher;
use super::words::Word;
use crate::search::algebra::Algebra;

/// The assignments that make some literals all false: those `rows` of the words whose index has `value` on `care`.
#[derive(Clone, Copy)]
pub(super) struct Cube {
    pub(super) rows: u64,
    pub(super) care: u32,
    pub(super) value: u32,
}

impl Cube {
    pub(super) const ALL: Self = Self { rows: u64::MAX, care: 0, value: 0 };

    /// Where the table's variable `number` has `value`.
    #[inline(always)]
    pub(super) fn of(number: usize, value: bool) -> Self {
        match COLUMNS.get(number) {
            Some(&column) => Self { rows: if value { column } else { !column }, ..Self::ALL },
            None => Self { rows: u64::MAX, care: 1 << (number - 6), value: u32::from(value) << (number - 6) },
        }
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        Self { rows: self.rows & other.rows, care: self.care | other.care, value: self.value | other.value }
    }
}

#[derive(Clone)]
pub(super) struct Table {
    /// By literal, where it is false. Everywhere, unless it is in the component.
    falsifiers: Vec<Cube>,
    /// The assignments that break a clause.
    broken: Vec<u64>,
    /// By their bit in a row's number, and how many of them, the first, are shown.
    variables: Vec<usize>,
    shown: u32,
}

impl Table {
    pub(super) fn new(variables: usize) -> Self {
        Self { falsifiers: vec![Cube::ALL; 2 * variables], broken: Vec::new(), variables: Vec::new(), shown: 0 }
    }

    /// How many assignments to the `shown` variables of `component` extend to a model.
    #[inline(always)]
    pub(super) fn count(&mut self, component: Component, shown: &[u64], splitter: &mut Splitter) -> u64 {
        splitter.load(component);
        self.variables.clear();
        let words = splitter.variables(component).iter();
        words.clone().for_each(|word| self.variables.extend(word.within(shown).members()));
        self.shown = self.variables.len() as u32;
        if self.shown < component.size {
            let hidden = |word: &Word| Word { bits: word.bits & !shown[word.index as usize], ..*word };
            words.for_each(|word| self.variables.extend(hidden(word).members()));
        }
        let variables = || self.variables.iter().copied();
        for (variable, number) in variables().zip(0..) {
            for value in [false, true] {
                self.falsifiers[Lit::new(variable, value).index()] = Cube::of(number, !value);
            }
        }
        let words = 1usize << component.size.saturating_sub(6);
        self.broken.clear();
        self.broken.resize(words, 0);
        let (broken, falsifiers, mut work) = (&mut self.broken[..], &self.falsifiers, 0);
        let mut forbid = |cube: Cube| {
            let (free, mut subset) = ((words - 1) & !cube.care as usize, 0);
            work += 4 + (1 << free.count_ones()) / 3;
            loop {
                broken[subset | cube.value as usize] |= cube.rows;
                subset = subset.wrapping_sub(free) & free;
                if subset == 0 {
                    break;
                }
            }
        };
        for clause in splitter.clauses(component) {
            forbid(clause.iter().fold(Cube::ALL, |cube, literal| cube.and(falsifiers[literal.index()])));
        }
        for variable in variables() {
            for side in 4 * variable..4 * variable + 4 {
                let premise = falsifiers[(side / 2) ^ 1];
                for word in &splitter.implied[side] {
                    for other in word.within(&splitter.open).members().filter(|&other| other > variable) {
                        forbid(premise.and(falsifiers[Lit::new(other, side % 2 == 1).index()]));
                    }
                }
            }
        }
        variables().for_each(|variable| self.falsifiers[2 * variable..][..2].fill(Cube::ALL));
        splitter.unload(component);
        splitter.work += work;
        // The hidden variables are the highest. A row is broken if it is for both values of one.
        for number in (self.shown..component.size).rev() {
            if let Some(half) = number.checked_sub(6).map(|bit| 1 << bit) {
                let (low, high) = self.broken.split_at_mut(half);
                low.iter_mut().zip(high).for_each(|(low, high)| *low &= *high);
                self.broken.truncate(half);
            } else {
                self.broken[0] &= self.broken[0].rotate_right(1 << number);
            }
        }
        let models: u64 = self.broken.iter().map(|word| u64::from(word.count_zeros())).sum();
        models >> 6u32.saturating_sub(self.shown)
    }

    /// The shown variables of the component that was last counted, and the rows that were.
    #[inline(always)]
    pub(super) fn rows(&mut self) -> (&[usize], &[u64]) {
        let rows = u64::MAX >> 64usize.saturating_sub(1 << self.shown);
        self.broken.iter_mut().for_each(|word| *word = !*word & rows);
        (&self.variables[..self.shown as usize], &self.broken)
    }
}

/// The value of the `rows` of a truth table, in whose numbers bit `i` is the value of the search's `variables[i]`.
#[inline(always)]
pub(super) fn table_value<A: Algebra>(
    algebra: &mut A,
    weigher: &mut Weigher,
    names: &[u32],
    variables: &[usize],
    rows: &[u64],
) -> Option<A::Value> {
    if A::RECORDS_TABLES {
        algebra.record_table(&Vec::from_iter(variables.iter().map(|&variable| names[variable])), rows)
    } else if variables.iter().all(|&variable| weigher.is_plain(variable)) {
        algebra.weighed(rows.iter().map(|word| u64::from(word.count_ones())).sum::<u64>().into())
    } else {
        algebra.weighed(weigher.sum(variables, rows))
    }
}
