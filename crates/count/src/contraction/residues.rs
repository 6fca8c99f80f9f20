//! Integers as their residues modulo sixteen primes at once, and the way back by the Chinese remainder theorem.
//!
//! Residues are whole numbers held in floating point, which has the widest vector multipliers. Nothing is ever rounded:
//! a residue is within 2^23 + 16 of zero, so a single holds it exactly, and a double holds a sum of 64 products and one
//! more residue, which is below 2^53.

use dashu_int::{IBig, Sign, UBig};
use krom_core::base::{Budget, Limit};

pub(super) const LANES: usize = 8;
pub(super) const PRIMES_PER_PASS: usize = 2 * LANES;
/// Every prime that is used lies between two to this power and 2^24.
pub(super) const BITS_PER_PRIME: f64 = 23.9;
/// There are over 60,000 such primes.
pub(super) const MAX_BITS: usize = 1 << 20;
pub(super) const MAX_TERMS: usize = 64;
/// Adding this and taking it off again leaves the nearest whole number.
const ROUNDER: f64 = (3u64 << 51) as f64;

pub(super) type Lanes = [f64; LANES];

/// One cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Residues([[f32; LANES]; 2]);

impl Residues {
    pub(super) const ONE: Self = Self([[1.0; LANES]; 2]);

    #[inline(always)]
    pub(super) fn widened(&self, half: usize) -> Lanes {
        let mut lanes = [0.0; LANES];
        lanes.iter_mut().zip(&self.0[half]).for_each(|(lane, &residue)| *lane = f64::from(residue));
        lanes
    }

    /// `lanes` are reduced.
    #[inline(always)]
    pub(super) fn store(&mut self, half: usize, lanes: &Lanes) {
        self.0[half].iter_mut().zip(lanes).for_each(|(residue, &lane)| *residue = lane as f32);
    }
}

pub(super) struct Moduli {
    primes: [Lanes; 2],
    inverses: [Lanes; 2],
}

impl Moduli {
    pub(super) fn new(primes: &[u32]) -> Self {
        let primes = [0, LANES].map(|start| std::array::from_fn(|lane| f64::from(primes[start + lane])));
        Self { primes, inverses: primes.map(|half| half.map(f64::recip)) }
    }

    /// The quotient may be out by one where it is nearly a half, which leaves a residue that is as good.
    #[inline(always)]
    pub(super) fn reduce(&self, half: usize, sums: &mut Lanes) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum -= (*sum * self.inverses[half][lane] + ROUNDER - ROUNDER) * self.primes[half][lane];
        }
    }

    #[inline(always)]
    pub(super) fn residues(&self, number: &IBig) -> Residues {
        let ((sign, words), mut residues) = (number.as_sign_words(), Residues::default());
        for half in 0..2 {
            let mut rest = [0.0; LANES];
            for &word in words.iter().rev() {
                for shift in (0..dashu_int::Word::BITS).step_by(16).rev() {
                    let digit = f64::from((word >> shift) as u16);
                    rest.iter_mut().for_each(|rest| *rest = *rest * 65536.0 + digit);
                    self.reduce(half, &mut rest);
                }
            }
            if sign == Sign::Negative {
                rest.iter_mut().for_each(|rest| *rest = -*rest);
            }
            residues.store(half, &rest);
        }
        residues
    }
}

/// The passes whose primes tell apart the numbers of `bits` bits and either sign.
pub(super) fn passes(bits: usize) -> usize {
    (((bits + 1) as f64 / BITS_PER_PRIME) as usize + 1).div_ceil(PRIMES_PER_PASS)
}

/// The largest primes below 2^24.
pub(super) fn primes(count: usize) -> Vec<u32> {
    let is_prime = |number: &u32| (3..1 << 12).step_by(2).all(|divisor| !number.is_multiple_of(divisor));
    (1 << 23..1 << 24).rev().step_by(2).filter(is_prime).take(count).collect()
}

/// The numbers nearest zero that have these residues, which are by pass and then by number (Garner's method).
pub(super) fn combined(passes: &[Vec<Residues>], primes: &[u32], budget: &Budget) -> Result<Vec<IBig>, Limit> {
    let (mut numbers, mut modulus, mut meter) = (vec![UBig::ZERO; passes[0].len()], UBig::ONE, budget.meter());
    for (place, prime) in primes.iter().map(|&prime| u64::from(prime)).enumerate() {
        meter.tick(numbers.len() * modulus.as_words().len())?;
        let inverse = inverse(&modulus % prime, prime);
        for (number, residues) in numbers.iter_mut().zip(&passes[place / PRIMES_PER_PASS]) {
            let residue = residues.0.as_flattened()[place % PRIMES_PER_PASS];
            let missing = (residue as i64 - (&*number % prime) as i64).rem_euclid(prime as i64) as u64;
            *number += &modulus * (missing * inverse % prime);
        }
        modulus *= prime;
    }
    let signed = |number: UBig| if &number << 1 > modulus { IBig::from(number) - &modulus } else { number.into() };
    Ok(numbers.into_iter().map(signed).collect())
}

/// By Fermat's little theorem.
fn inverse(number: u64, prime: u64) -> u64 {
    (0..24)
        .rev()
        .fold(1, |power, bit| power * power % prime * if (prime - 2) >> bit & 1 == 1 { number } else { 1 } % prime)
}
