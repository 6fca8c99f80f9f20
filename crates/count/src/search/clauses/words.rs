//! Sparse bitsets: the nonzero words of a set, in order. Never larger than a list, and far smaller where members are
//! close together.

use krom_core::base::{Budget, Limit, Lists};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Word {
    pub(super) bits: u64,
    pub(super) index: u32,
}

impl Word {
    #[inline(always)]
    pub(super) fn members(self) -> impl Iterator<Item = usize> {
        let mut rest = self.bits;
        std::iter::from_fn(move || {
            let member = (rest != 0).then(|| 64 * self.index as usize + rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(member)
        })
    }

    /// The part of this word that is in the dense set `set`.
    #[inline(always)]
    pub(super) fn within(self, set: &[u64]) -> Self {
        Self { bits: self.bits & set[self.index as usize], ..self }
    }
}

#[inline(always)]
pub(super) fn members(words: &[Word]) -> impl Iterator<Item = usize> {
    words.iter().flat_map(|word| word.members())
}

/// Whether the sparse set `words` meets the dense `set`.
#[inline(always)]
pub(super) fn meets(words: &[Word], set: &[u64]) -> bool {
    words.iter().any(|word| word.within(set).bits != 0)
}

/// Makes a sparse set of the `words` from `start` on, which may be in any order and share indices.
#[inline(always)]
pub(super) fn coalesce(words: &mut Vec<Word>, start: usize) {
    words[start..].sort_unstable_by_key(|word| word.index);
    let mut last = start;
    for place in start + 1..words.len() {
        let Word { bits, index } = words[place];
        let is_new = index != words[last].index;
        let before = if is_new { 0 } else { words[last].bits };
        last += usize::from(is_new);
        words[last] = Word { bits: before | bits, index };
    }
    words.truncate(last + 1);
}

/// The numbers below `size` that pass `test`, as a dense set.
pub(super) fn dense(size: usize, test: impl Fn(usize) -> bool) -> Vec<u64> {
    let mut set = vec![0; size.div_ceil(64)];
    (0..size).filter(|&member| test(member)).for_each(|member| set[member / 64] |= 1 << (member % 64));
    set
}

/// A sparse set for each of `count` owners, from pairs of an owner and a member.
pub(super) fn sets<I: Iterator<Item = (usize, u32)>>(
    count: usize,
    budget: &Budget,
    pairs: impl Fn() -> I,
) -> Result<Lists<Word>, Limit> {
    let (mut sets, mut sorted, mut meter) = (Lists::default(), Vec::new(), budget.meter());
    for list in Lists::grouped(count, pairs).iter() {
        meter.tick(1 + list.len())?;
        list.clone_into(&mut sorted);
        sorted.sort_unstable();
        sets.push(sorted.chunk_by(|a, b| a / 64 == b / 64).map(|run| Word {
            bits: run.iter().fold(0, |bits, member| bits | 1 << (member % 64)),
            index: run[0] / 64,
        }));
    }
    Ok(sets)
}
