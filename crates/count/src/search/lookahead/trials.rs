//! Unit propagation for 512 trials at once, one in each bit of a cache line. A pass over the clauses takes a few vector
//! instructions for each.

use bytemuck::{Pod, Zeroable};
use krom_core::base::Lists;
use pulp::{Simd, WithSimd};

pub(super) const TRIALS: usize = 512;
/// A tally's low digits take the additions, and are carried into the others before they overflow.
const LOW_DIGITS: usize = 3;
const DIGITS: usize = 12;

/// A set of trials.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Trials(pub(super) [u64; TRIALS / 64]);

impl Trials {
    pub(super) const NONE: Self = Self([0; TRIALS / 64]);
    pub(super) const ALL: Self = Self([u64::MAX; TRIALS / 64]);
}

/// Clauses whose literals are indices, with the negation in the lowest bit.
#[derive(Clone, Default)]
pub(super) struct Loaded {
    pub(super) binary: Vec<[u32; 2]>,
    pub(super) ternary: Vec<[u32; 3]>,
    pub(super) longer: Lists<u32>,
}

/// The machine's vectors at one place in each literal's line.
struct Column<'a, S: Simd> {
    vectors: &'a mut [S::u64s],
    place: usize,
}

impl<'a, S: Simd> Column<'a, S> {
    const PLACES: usize = size_of::<Trials>() / size_of::<S::u64s>();

    #[inline(always)]
    fn new(lines: &'a mut [Trials], place: usize) -> Self {
        Self { vectors: bytemuck::cast_slice_mut(lines), place }
    }

    #[inline(always)]
    fn at(&mut self, line: u32) -> &mut S::u64s {
        &mut self.vectors[line as usize * Self::PLACES + self.place]
    }

    /// Makes `literal` true in more `trials`.
    #[inline(always)]
    fn imply(&mut self, simd: S, literal: u32, trials: S::u64s, changed: &mut S::u64s) {
        let truth = self.at(literal);
        *changed = simd.or_u64s(*changed, simd.and_u64s(trials, simd.not_u64s(*truth)));
        *truth = simd.or_u64s(*truth, trials);
    }
}

/// One round of propagation. It gives the trials that it has changed, and those that have failed.
pub(super) struct Pass<'a> {
    pub(super) clauses: &'a Loaded,
    /// By literal, the trials in which it is true.
    pub(super) truth: &'a mut [Trials],
}

impl WithSimd for Pass<'_> {
    type Output = [Trials; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (mut outcome, literals) = ([Trials::NONE; 2], self.truth.len() as u32);
        for place in 0..Column::<S>::PLACES {
            let mut truth = Column::<S>::new(self.truth, place);
            let [mut changed, mut failed] = [simd.splat_u64s(0); 2];
            for &[a, b] in &self.clauses.binary {
                let (not_a, not_b) = (*truth.at(a ^ 1), *truth.at(b ^ 1));
                truth.imply(simd, a, not_b, &mut changed);
                truth.imply(simd, b, not_a, &mut changed);
            }
            for &[a, b, c] in &self.clauses.ternary {
                let (not_a, not_b, not_c) = (*truth.at(a ^ 1), *truth.at(b ^ 1), *truth.at(c ^ 1));
                truth.imply(simd, a, simd.and_u64s(not_b, not_c), &mut changed);
                truth.imply(simd, b, simd.and_u64s(not_a, not_c), &mut changed);
                truth.imply(simd, c, simd.and_u64s(not_a, not_b), &mut changed);
            }
            for clause in self.clauses.longer.iter() {
                // The trials in which no literal is left, and at most one.
                let [mut none, mut one] = [simd.splat_u64s(u64::MAX); 2];
                for &literal in clause {
                    let is_false = *truth.at(literal ^ 1);
                    (none, one) = (simd.and_u64s(none, is_false), simd.or_u64s(simd.and_u64s(one, is_false), none));
                }
                failed = simd.or_u64s(failed, none);
                for &literal in clause {
                    let is_last = simd.and_u64s(one, simd.not_u64s(*truth.at(literal ^ 1)));
                    truth.imply(simd, literal, is_last, &mut changed);
                }
            }
            for literal in (0..literals).step_by(2) {
                failed = simd.or_u64s(failed, simd.and_u64s(*truth.at(literal), *truth.at(literal + 1)));
            }
            let mut outcome = Column::<S>::new(&mut outcome, place);
            (*outcome.at(0), *outcome.at(1)) = (changed, failed);
        }
        outcome
    }
}

/// A number for each trial, as one vector for each binary digit. It may wrap round, since it only guides.
struct Tally<S: Simd> {
    low: [S::u64s; LOW_DIGITS],
    added: u32,
    digits: [S::u64s; DIGITS],
}

impl<S: Simd> Tally<S> {
    #[inline(always)]
    fn increment(&mut self, simd: S, mut trials: S::u64s) {
        for digit in &mut self.low {
            (*digit, trials) = (simd.xor_u64s(*digit, trials), simd.and_u64s(*digit, trials));
        }
        self.added += 1;
        if self.added == (1 << LOW_DIGITS) - 1 {
            self.carry(simd);
        }
    }

    #[inline(always)]
    fn carry(&mut self, simd: S) {
        let [zero, mut carry] = [simd.splat_u64s(0); 2];
        for place in 0..DIGITS {
            let (old, new) = (self.digits[place], if place < LOW_DIGITS { self.low[place] } else { zero });
            let odd = simd.xor_u64s(old, new);
            self.digits[place] = simd.xor_u64s(odd, carry);
            carry = simd.or_u64s(simd.and_u64s(old, new), simd.and_u64s(odd, carry));
        }
        (self.low, self.added) = ([zero; LOW_DIGITS], 0);
    }
}

/// Counts for each trial the variables that it assigns, and the clauses that it shortens and leaves unsatisfied.
pub(super) struct Measure<'a>(pub(super) Pass<'a>);

impl WithSimd for Measure<'_> {
    type Output = [u16; TRIALS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (Pass { clauses, truth }, zero) = (self.0, simd.splat_u64s(0));
        let (mut digits, literals) = ([Trials::NONE; DIGITS], truth.len() as u32);
        for place in 0..Column::<S>::PLACES {
            let mut truth = Column::<S>::new(truth, place);
            let mut tally = Tally::<S> { low: [zero; LOW_DIGITS], added: 0, digits: [zero; DIGITS] };
            for clause in &clauses.ternary {
                tally.increment(simd, shortened(simd, &mut truth, clause));
            }
            for clause in clauses.longer.iter() {
                tally.increment(simd, shortened(simd, &mut truth, clause));
            }
            for literal in (0..literals).step_by(2) {
                tally.increment(simd, simd.or_u64s(*truth.at(literal), *truth.at(literal + 1)));
            }
            tally.carry(simd);
            let mut digits = Column::<S>::new(&mut digits, place);
            for digit in 0..DIGITS {
                *digits.at(digit as u32) = tally.digits[digit];
            }
        }
        let mut totals = [0; TRIALS];
        for (quarter, totals) in totals.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            for digit in digits.iter().rev() {
                let bits = (digit.0[quarter / 4] >> (16 * (quarter % 4))) as u16;
                for (trial, total) in totals.iter_mut().enumerate() {
                    *total = 2 * *total + u16::from(bits & 1 << trial != 0);
                }
            }
        }
        totals
    }
}

#[inline(always)]
fn shortened<S: Simd>(simd: S, truth: &mut Column<S>, clause: &[u32]) -> S::u64s {
    let [mut has_false, mut has_true] = [simd.splat_u64s(0); 2];
    for &literal in clause {
        has_false = simd.or_u64s(has_false, *truth.at(literal ^ 1));
        has_true = simd.or_u64s(has_true, *truth.at(literal));
    }
    simd.and_u64s(has_false, simd.not_u64s(has_true))
}
