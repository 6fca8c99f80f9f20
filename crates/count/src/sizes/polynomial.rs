//! Polynomials with integer coefficients, and their values at a power of two, which hold the coefficients side by side.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use krom_core::base::{Budget, Limit};

/// About how many numbers of a product's length exist at once while it is worked out.
const COPIES: usize = 8;

#[derive(Clone)]
pub(super) struct Polynomial {
    /// The power that the first coefficient belongs to.
    pub(super) lowest: usize,
    /// The last is not zero.
    pub(super) coefficients: Vec<IBig>,
}

/// The width of a slot for a coefficient of either sign whose size has up to `bits` bits.
pub(super) fn slot_for(bits: usize) -> usize {
    bits + 1
}

pub(super) fn bits(number: &IBig) -> usize {
    number.unsigned_abs().bit_len()
}

/// Whether there is room to work with numbers of so many `slots`, each of `width` bits.
pub(super) fn check_room(slots: usize, width: usize, budget: &Budget) -> Result<(), Limit> {
    let bytes = slots.checked_mul(width).and_then(|bits| (bits / 8).checked_mul(COPIES));
    budget.check_room(bytes.filter(|&bytes| bytes < usize::MAX / 2).ok_or(Limit::Memory)?)
}

impl Polynomial {
    pub(super) fn new(lowest: usize, mut coefficients: Vec<IBig>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self { lowest, coefficients }
    }

    /// From its value at two to the `width`, less the factor for `lowest`. Each coefficient fits such a slot.
    pub(super) fn unpacked(lowest: usize, value: IBig, width: usize) -> Self {
        let mut coefficients = vec![IBig::ZERO; bits(&value) / width + 1];
        unpack(value, width, &mut coefficients);
        Self::new(lowest, coefficients)
    }

    /// Each factor waits for one of about its length, since one running product would take quadratic time.
    pub(super) fn product(mut factors: Vec<Self>, budget: &Budget) -> Result<Self, Limit> {
        factors.sort_by_key(|factor| std::cmp::Reverse(factor.coefficients.len()));
        // Each with the number of terms that went into it, which grows even among constants.
        let mut waiting: Vec<(Self, usize)> = Vec::new();
        for mut factor in factors {
            let mut terms = factor.coefficients.len();
            while let Some((other, more)) = waiting.pop_if(|(_, other)| *other < 2 * terms) {
                (factor, terms) = (factor.times(&other, budget)?, terms + more);
            }
            waiting.push((factor, terms));
        }
        waiting.iter().rev().try_fold(Self::new(0, vec![IBig::ONE]), |all, (factor, _)| all.times(factor, budget))
    }

    fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Limit> {
        let [left, right] = [&self.coefficients, &other.coefficients];
        let longest = |coefficients: &[IBig]| coefficients.iter().map(bits).max().unwrap_or(0);
        let width = slot_for(longest(left) + longest(right) + left.len().min(right.len()).bit_len());
        check_room(left.len() + right.len(), width, budget)?;
        Ok(Self::unpacked(self.lowest + other.lowest, packed(left, width) * packed(right, width), width))
    }
}

/// By halves, so the recursion is shallow and the time nearly linear.
fn packed(coefficients: &[IBig], width: usize) -> IBig {
    if coefficients.len() <= 1 {
        return coefficients.first().cloned().unwrap_or_default();
    }
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    (packed(high, width) << (low.len() * width)) + packed(low, width)
}

fn unpack(value: IBig, width: usize, coefficients: &mut [IBig]) {
    if let [only] = coefficients {
        *only = value;
        return;
    }
    let (low, high) = coefficients.split_at_mut(coefficients.len() / 2);
    let shift = low.len() * width;
    // The lower slots add up to less than half of the next one's unit, so rounding to nearest removes them.
    let upper = ((&value >> (shift - 1)) + IBig::ONE) >> 1;
    unpack(value - (&upper << shift), width, low);
    unpack(upper, width, high);
}
