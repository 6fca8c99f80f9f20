//! Spells many long fractions over one denominator, in lowest terms.
//!
//! A greatest common divisor costs several products. So one is taken for a whole batch, of the product of its numerators
//! modulo the denominator, and each numerator need then only be compared with that, which is short or says that the
//! numerator's own is quickly found (Heninger, Durumeric, Wustrow and Halderman, "Mining Your Ps and Qs").

use std::collections::HashMap;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// It remembers the spelling of the denominator over this many of its divisors.
const MAX_REMEMBERED: usize = 1 << 10;

pub struct Fractions {
    /// The denominator is the odd number times two to this power. Powers of two are common, and cheap to take out.
    odd: UBig,
    twos: usize,
    ring: ConstDivisor,
    /// By divisor, a slash and the denominator over it, or nothing if that is one.
    tails: HashMap<(UBig, usize), String>,
}

/// A fraction in lowest terms. It is spelt as its numerator and then its tail.
pub struct Reduced {
    pub numerator: IBig,
    pub tail: String,
}

impl Fractions {
    pub fn over(denominator: &UBig) -> Self {
        let twos = denominator.trailing_zeros().expect("a denominator is not zero");
        let odd = denominator >> twos;
        Self { ring: ConstDivisor::new(odd.clone()), odd, twos, tails: HashMap::new() }
    }

    pub fn reduced(&mut self, numerators: Vec<IBig>) -> Vec<Reduced> {
        let sizes = numerators.iter().filter(|it| !it.is_zero() && !self.odd.is_one()).map(UnsignedAbs::unsigned_abs);
        let product = sizes.map(|size| self.ring.reduce(size)).reduce(|product, factor| product * factor);
        let common = product.map_or(UBig::ONE, |product| product.residue().gcd(&self.odd));
        let reduce = |numerator: IBig| {
            let Some(twos) = numerator.trailing_zeros().map(|twos| twos.min(self.twos)) else {
                return Reduced { numerator, tail: String::new() };
            };
            let divisor = (&numerator).gcd(&common);
            if self.tails.len() == MAX_REMEMBERED {
                self.tails.clear();
            }
            let tail = self.tails.entry((divisor.clone(), twos)).or_insert_with(|| {
                let denominator = (&self.odd / &divisor) << (self.twos - twos);
                if denominator.is_one() { String::new() } else { format!("/{denominator}") }
            });
            Reduced { numerator: (numerator >> twos) / divisor, tail: tail.clone() }
        };
        numerators.into_iter().map(reduce).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rational;

    #[test]
    fn a_batch_is_spelt_as_each_fraction_alone_is() {
        for denominator in [1u32, 8, 7, 360, 9973 * 45 * 16].map(|it| UBig::from(it).pow(9)) {
            let numerators =
                Vec::from_iter((-40..400i32).map(|it| IBig::from(it).pow(1 + it.unsigned_abs() as usize % 30)));
            let mut fractions = Fractions::over(&denominator);
            for batch in numerators.chunks(7) {
                let spelt =
                    fractions.reduced(batch.to_vec()).into_iter().map(|it| format!("{}{}", it.numerator, it.tail));
                assert!(spelt.eq(batch.iter().map(|it| Rational::new(it.clone(), denominator.clone()).to_string())));
            }
        }
    }
}
