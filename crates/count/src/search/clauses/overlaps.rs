//! Keeps a component's clauses few and its key canonical, as assignments shorten them.
//!
//! A clause stands for its literals on the component's variables. Once those all lie in another clause, the other is
//! redundant. If the two have become the same, the earlier stands for both, whichever of them is really unsatisfied. So
//! more ways to the same formula meet in the cache, and components part sooner.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit};

use super::words::{Word, sets};

/// The most overlaps to keep for one clause.
const MAX_OVERLAPS: usize = 48;
/// The search for overlaps ends after this many steps.
const MAX_WORK: usize = 20_000_000;

#[derive(Clone, Copy)]
struct Overlap {
    /// The positions in this clause of the literals that the other lacks.
    apart: u32,
    other: u32,
}

/// Clauses are numbered from 0 here. In dense sets they begin at `first_word`, after the variables.
#[derive(Clone)]
pub(super) struct Overlaps {
    first_word: usize,
    /// By clause.
    lists: Lists<Overlap>,
    /// By variable, the clauses to look at again when it gets a value.
    readers: Lists<Word>,
    due: Vec<u64>,
    due_words: Vec<u32>,
}

/// A word of a component may gain a member, but a component cannot gain a word.
fn may_stand_for(other: usize, clause: usize) -> bool {
    other < clause && other / 64 == clause / 64
}

impl Overlaps {
    pub(super) fn new(variables: usize, wide: &Clauses, budget: &Budget) -> Result<Self, Limit> {
        let mut meter = budget.meter();
        let holders = wide.occurrences(variables);
        let (mut lists, mut shared, mut met, mut work) = (Lists::default(), vec![0u32; wide.len()], Vec::new(), 0);
        for (index, clause) in wide.iter().enumerate() {
            meter.tick(clause.len())?;
            for (position, literal) in clause.iter().enumerate().filter(|_| clause.len() <= 32 && work < MAX_WORK) {
                for &other in &holders[literal.index()] {
                    let mask: &mut u32 = &mut shared[other as usize];
                    met.extend((mask.count_ones() == 1 && other as usize != index).then_some(other));
                    *mask |= 1 << position;
                }
            }
            let apart = |other: u32| !shared[other as usize] & u32::MAX >> (32 - clause.len());
            let mut found: Vec<Overlap> = met.drain(..).map(|other| Overlap { apart: apart(other), other }).collect();
            found
                .sort_unstable_by_key(|it| (!may_stand_for(it.other as usize, index), it.apart.count_ones(), it.other));
            found.truncate(MAX_OVERLAPS);
            found.sort_unstable_by_key(|overlap| overlap.other);
            lists.push(found);
            if work < MAX_WORK {
                for list in clause.iter().map(|literal| &holders[literal.index()]) {
                    list.iter().for_each(|&other| shared[other as usize] = 0);
                    work += 2 * list.len();
                }
            }
        }
        let mut pairs = Vec::new();
        for (index, list) in lists.iter().enumerate() {
            meter.tick(1 + list.len())?;
            let (clause, mut read) = (&wide[index], Vec::new());
            let apart = list.iter().fold(0, |all, overlap| all | overlap.apart);
            read.extend(Word { bits: apart.into(), index: 0 }.members().map(|position| clause[position]));
            for overlap in list.iter().filter(|overlap| may_stand_for(overlap.other as usize, index)) {
                read.extend(wide[overlap.other as usize].iter().filter(|literal| !clause.contains(literal)));
            }
            read.sort_unstable();
            read.dedup();
            pairs.extend(read.into_iter().map(|literal: Lit| (literal.variable(), index as u32)));
        }
        let (readers, due) = (sets(variables, budget, || pairs.iter().copied())?, vec![0; wide.len().div_ceil(64)]);
        Ok(Self { first_word: variables.div_ceil(64), lists, readers, due, due_words: Vec::new() })
    }

    /// Notes that `variable` has left the component `open`.
    #[inline(always)]
    pub(super) fn note(&mut self, variable: usize, open: &[u64]) {
        for word in &self.readers[variable] {
            let (bits, due) = (word.within(&open[self.first_word..]).bits, &mut self.due[word.index as usize]);
            if *due == 0 && bits != 0 {
                self.due_words.push(word.index);
            }
            *due |= bits;
        }
    }

    /// Tidies the clauses of `open` after the noted assignments. Returns the steps taken.
    #[inline(always)]
    pub(super) fn settle(&mut self, wide: &Clauses, open: &mut [u64]) -> usize {
        let (variables, clauses) = open.split_at_mut(self.first_word);
        let is_open = |literal: &Lit| (variables[literal.variable() / 64] >> (literal.variable() % 64)) as u32 & 1;
        let mut work = 0;
        for word in self.due_words.drain(..).map(|word| word as usize) {
            let mut due = std::mem::take(&mut self.due[word]);
            while let Some(bit) = (due & clauses[word]).checked_ilog2() {
                due ^= 1 << bit;
                let index = 64 * word + bit as usize;
                let left = wide[index].iter().rev().fold(0, |left, literal| left << 1 | is_open(literal));
                work += 3 + self.lists[index].len() / 3;
                for other in self.lists[index].iter().filter(|it| it.apart & left == 0).map(|it| it.other as usize) {
                    if may_stand_for(other, index) && wide[other].iter().map(is_open).sum::<u32>() == left.count_ones()
                    {
                        clauses[word] = clauses[word] & !(1 << bit) | 1 << (other % 64);
                        due |= 1 << (other % 64);
                        break;
                    }
                    clauses[other / 64] &= !(1 << (other % 64));
                }
            }
        }
        work
    }
}
