//! Products of many big numbers, multiplied in a balanced order.
//!
//! Multiplying `n` small factors into one running product costs quadratic time. Here a factor waits until another of
//! about its size arrives, like a carry in a binary counter.

use dashu_int::UBig;
use rayon::prelude::*;

/// From this many words on, one multiplication is worth handing to another thread.
const PARALLEL_WORDS: usize = 256;

/// An entry-by-entry product of arrays; all ones when empty.
#[derive(Clone, Debug, Default)]
pub struct Product<const N: usize>(Option<Box<Waiting<N>>>);

/// Each waiting factor is under half the size of the next, so the chain is short.
#[derive(Clone, Debug)]
struct Waiting<const N: usize> {
    factor: [UBig; N],
    larger: Product<N>,
}

impl<const N: usize> Product<N> {
    pub fn multiply(&mut self, mut factor: [UBig; N]) {
        while let Some(waiting) = self.0.take_if(|waiting| words(&waiting.factor) <= 2 * words(&factor)) {
            factor = multiplied(&factor, &waiting.factor);
            *self = waiting.larger;
        }
        *self = Self(Some(Box::new(Waiting { factor, larger: std::mem::take(self) })));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn finish(self) -> [UBig; N] {
        let Some(first) = self.0 else { return [UBig::ONE; N] };
        let Waiting { mut factor, mut larger } = *first;
        while let Some(next) = larger.0 {
            factor = multiplied(&factor, &next.factor);
            larger = next.larger;
        }
        factor
    }
}

/// The product of `factors`.
pub fn product(factors: &[UBig]) -> UBig {
    let balanced = |factors: &[UBig]| {
        let mut product = Product::default();
        factors.iter().for_each(|factor| product.multiply([factor.clone()]));
        let [product] = product.finish();
        product
    };
    factors
        .par_chunks(factors.len().div_ceil(rayon::current_num_threads()).max(1))
        .map(balanced)
        .reduce(|| UBig::ONE, |left, right| left * right)
}

/// The length of the longest.
pub fn words(numbers: &[UBig]) -> usize {
    numbers.iter().map(|number| number.as_words().len()).max().unwrap_or(0)
}

fn multiplied<const N: usize>(left: &[UBig; N], right: &[UBig; N]) -> [UBig; N] {
    each_entry(left, |index| &left[index] * &right[index])
}

/// Makes an array from its entries, on several threads if the `operands` are long.
pub fn each_entry<const N: usize>(operands: &[UBig], entry: impl Fn(usize) -> UBig + Sync) -> [UBig; N] {
    if words(operands) < PARALLEL_WORDS {
        return std::array::from_fn(entry);
    }
    let mut entries = [UBig::ZERO; N];
    entries.par_iter_mut().enumerate().for_each(|(index, place)| *place = entry(index));
    entries
}
