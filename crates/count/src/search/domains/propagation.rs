//! A partial assignment as one bitset, and how it grows.
//!
//! Its three stretches hold the negative literals that are false, the positive ones that are, and the long clauses that
//! are satisfied. A literal's row has all that it implies through binary clauses, so assigning it is one disjunction.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit, implications};

/// Stretches are whole vectors of this many words.
const BLOCK: usize = 8;
/// The most variables to compare for one decision.
const MAX_COMPARED: usize = 64;

/// Some literals of a clause, as bits of one word of a state.
#[derive(Clone, Copy)]
struct Mask {
    word: usize,
    bits: u64,
}

pub(super) struct Rules {
    /// The words of one sign, and of a whole state.
    half: usize,
    pub(super) width: usize,
    /// By literal.
    rows: Vec<u64>,
    long: Lists<Mask>,
    /// The state in which nothing is assigned.
    pub(super) blank: Vec<u64>,
    shown: Vec<u64>,
    pub(super) is_projected: bool,
}

/// What propagation ends in.
pub(super) enum Outcome {
    Conflict,
    /// Only binary clauses are left. They have a model, since they are some of the given ones.
    Satisfied,
    /// The long clause to branch on.
    Open(usize),
}

/// Prefers the clause with the fewest literals for each of its conflicts (Boussemart, Hemery, Lecoutre and Saïs,
/// "Boosting Systematic Search by Weighting Constraints").
pub(super) struct Conflicts {
    counts: Vec<u32>,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl Conflicts {
    pub(super) fn new(rules: &Rules) -> Self {
        // The excess keeps the next lane's counts off these cache lines.
        Self { counts: vec![1; rules.long.len() + 32], work: 0 }
    }

    fn note(&mut self, clause: usize) {
        self.counts[clause] += 1;
        if self.counts[clause] == u32::MAX {
            self.counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
        }
    }
}

impl Rules {
    pub(super) fn new(clauses: &Clauses, is_hidden: &[bool], budget: &Budget) -> Result<Self, Limit> {
        let (variables, words) = (is_hidden.len(), |bits: usize| bits.div_ceil(64).next_multiple_of(BLOCK));
        let long: Vec<&[Lit]> = clauses.iter().filter(|clause| clause.len() != 2).collect();
        let (half, is_projected) = (words(variables), is_hidden.contains(&true));
        let width = 2 * half + words(long.len());
        let (mut shown, mut blank) = (vec![0; half], vec![0; width]);
        let set = |words: &mut [u64], bit: usize| words[bit / 64] |= 1 << (bit % 64);
        (0..variables).filter(|&variable| !is_hidden[variable]).for_each(|variable| set(&mut shown, variable));
        (128 * half + long.len()..64 * width).for_each(|bit| set(&mut blank, bit));
        let bit = |literal: Lit| usize::from(literal.value()) * 64 * half + literal.variable();

        let (mut rows, mut masks) = (vec![0; 2 * variables * width], Lists::default());
        for (literal, row) in (0..).map(Lit::from_index).zip(rows.chunks_exact_mut(width)) {
            set(row, bit(!literal));
        }
        for (clause, number) in long.iter().zip(128 * half..) {
            clause.iter().for_each(|literal| set(&mut rows[literal.index() * width..], number));
            let mut bits: Vec<usize> = clause.iter().copied().map(bit).collect();
            bits.sort_unstable();
            let mask = |run: &[usize]| Mask { word: run[0] / 64, bits: run.iter().map(|bit| 1 << (bit % 64)).sum() };
            masks.push(bits.chunk_by(|a, b| a / 64 == b / 64).map(mask));
        }
        let (implied, own, mut meter) = (implications(variables, clauses), rows.clone(), budget.meter());
        for (literal, row) in (0..).map(Lit::from_index).zip(rows.chunks_exact_mut(width)) {
            let mut pending = vec![literal];
            while let Some(next) = pending.pop() {
                meter.tick(1 + implied[next.index()].len())?;
                for &other in &implied[next.index()] {
                    if row[bit(!other) / 64] >> (bit(!other) % 64) & 1 == 0 {
                        row.iter_mut().zip(&own[other.index() * width..]).for_each(|(word, more)| *word |= more);
                        pending.push(other);
                    }
                }
            }
        }
        Ok(Self { half, width, rows, long: masks, blank, shown, is_projected })
    }

    #[inline(always)]
    pub(super) fn holds(&self, state: &[u64], literal: Lit) -> bool {
        state[usize::from(!literal.value()) * self.half + literal.variable() / 64] >> (literal.variable() % 64) & 1 == 1
    }

    /// The literal of the lowest of `bits` in a state's `word`.
    #[inline(always)]
    fn literal(&self, word: usize, bits: u64) -> Lit {
        let value = word >= self.half;
        Lit::new(64 * (word - usize::from(value) * self.half) + bits.trailing_zeros() as usize, value)
    }

    /// Adds what `literal` implies through binary clauses. Returns false on a conflict.
    #[inline(always)]
    pub(super) fn assign(&self, state: &mut [u64], literal: Lit) -> bool {
        let (state, _) = state[..self.width].as_chunks_mut::<BLOCK>();
        for (block, more) in state.iter_mut().zip(self.rows[literal.index() * self.width..].as_chunks::<BLOCK>().0) {
            *block = std::array::from_fn(|word| block[word] | more[word]);
        }
        let (negative, positive) = state.split_at(self.half / BLOCK);
        let both =
            |all: [u64; BLOCK], (a, b): (&[u64; BLOCK], &[u64; BLOCK])| std::array::from_fn(|i| all[i] | a[i] & b[i]);
        negative.iter().zip(positive).fold([0; BLOCK], both).into_iter().fold(0, |all, word| all | word) == 0
    }

    /// Assigns the last literal of each long clause, until none is down to one.
    #[inline(always)]
    pub(super) fn propagate(&self, state: &mut [u64], conflicts: &mut Conflicts) -> Outcome {
        loop {
            let (mut best, mut has_grown) = (None::<(usize, u64, u64)>, false);
            conflicts.work += 10 + self.width;
            for word in 0..self.long.len().div_ceil(64) {
                let mut unread = u64::MAX;
                while let open @ 1.. = unread & !state[2 * self.half + word] {
                    unread = open & (open - 1);
                    let clause = 64 * word + open.trailing_zeros() as usize;
                    let masks = &self.long[clause];

                    let (size, count) = (u64::from(self.size(clause, state)), u64::from(conflicts.counts[clause]));
                    conflicts.work += 2 + masks.len();
                    if size == 0 || (size == 1 && !self.assign(state, self.pick(clause, state, &self.blank))) {
                        conflicts.note(clause);
                        return Outcome::Conflict;
                    } else if size == 1 {
                        conflicts.work += self.width / 2;
                        has_grown = true;
                    } else if best.is_none_or(|(_, best_size, best_count)| size * best_count < best_size * count) {
                        best = Some((clause, size, count));
                    }
                }
            }
            if !has_grown {
                return best.map_or(Outcome::Satisfied, |(clause, ..)| Outcome::Open(clause));
            }
        }
    }

    /// The number of literals of an open `clause` that are not false.
    #[inline(always)]
    pub(super) fn size(&self, clause: usize, state: &[u64]) -> u32 {
        self.long[clause].iter().map(|mask| (mask.bits & !state[mask.word]).count_ones()).sum()
    }

    /// A literal of an open `clause` that is not false, and that holds in `hint` if any does.
    #[inline(always)]
    pub(super) fn pick(&self, clause: usize, state: &[u64], hint: &[u64]) -> Lit {
        let mut chosen = (0, 0);
        for &Mask { word, bits } in &self.long[clause] {
            let open = bits & !state[word];
            let hinted = open & hint[if word < self.half { word + self.half } else { word - self.half }];
            if hinted != 0 {
                return self.literal(word, hinted);
            }
            chosen = if open == 0 { chosen } else { (word, open) };
        }
        self.literal(chosen.0, chosen.1)
    }

    /// The words of the set of shown variables that have no value.
    #[inline(always)]
    fn unassigned<'s>(&'s self, state: &'s [u64]) -> impl Iterator<Item = u64> + 's {
        self.shown
            .iter()
            .zip(state)
            .zip(&state[self.half..])
            .map(|((shown, when_true), when_false)| shown & !(when_true | when_false))
    }

    #[inline(always)]
    pub(super) fn count_unassigned(&self, state: &[u64]) -> u32 {
        self.unassigned(state).map(u64::count_ones).sum()
    }

    /// Among the first few shown variables whose values add more than themselves to `state`, the one that adds most.
    #[inline(always)]
    pub(super) fn most_tied(&self, state: &[u64], conflicts: &mut Conflicts) -> Option<usize> {
        let (mut best, mut tied) = (None, 0);
        for (word, mut rest) in self.unassigned(state).enumerate() {
            while rest != 0 && tied < MAX_COMPARED {
                let variable = 64 * word + rest.trailing_zeros() as usize;
                rest &= rest - 1;
                let mut added = 0;
                for row in self.rows[2 * variable * self.width..][..2 * self.width].chunks_exact(self.width) {
                    row.iter().zip(state).for_each(|(row, old)| added += (row & !old).count_ones());
                }
                conflicts.work += self.width;
                if added > 2 {
                    (best, tied) = (best.max(Some((added, variable))), tied + 1);
                }
            }
        }
        best.map(|(_, variable)| variable)
    }
}
