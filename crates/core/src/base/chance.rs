//! Random choices whose probabilities are exact.
//!
//! A choice compares a uniform real number with running sums of shares (inverse transform sampling). Doubles settle the
//! comparison unless the number falls within their error, and only then are exact numbers and more random bits used.
//!
//! The total may be more than the sum of the terms, and what is left over is a *rejection*. That lets a kernel sample from
//! sums that were rounded up: the totals cancel along the way down, so each model comes with probability exactly its
//! weight over the topmost total, and the rare rejected attempt is made again.

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use fastrand::Rng;

use super::{Float, Limit};

/// A mantissa, and the power of two that it is multiplied by.
pub type Dyadic = (UBig, i64);

/// Draws so many models, independently, each in proportion to its weight.
pub type Sampler<'a> = Box<dyn Fn(usize, &mut Rng) -> Result<Draws, Limit> + Send + Sync + 'a>;

/// The values of some variables in a batch of samples.
pub struct Draws {
    count: usize,
    /// By variable, then by sample.
    values: Vec<bool>,
}

impl Draws {
    /// All false.
    pub fn new(variables: usize, count: usize) -> Self {
        Self { count, values: vec![false; variables * count] }
    }

    #[inline]
    pub fn get(&self, variable: usize, sample: usize) -> bool {
        self.values[variable * self.count + sample]
    }

    #[inline]
    pub fn set(&mut self, variable: usize, sample: usize, value: bool) {
        self.values[variable * self.count + sample] = value;
    }

    /// Copies in `inner`, whose variables and samples are these `variables` and `samples` here.
    pub fn adopt(
        &mut self,
        inner: &Self,
        variables: impl IntoIterator<Item = u32>,
        samples: impl Iterator<Item = usize> + Clone,
    ) {
        for (variable, values) in variables.into_iter().zip(inner.values.chunks(inner.count.max(1))) {
            samples.clone().zip(values).for_each(|(sample, &value)| self.set(variable as usize, sample, value));
        }
    }
}

/// The place of a term, with probability exactly that term over a total; `None` with the probability that is left.
/// `shares` are those quotients, each within sixteen roundings of a double. `exact` gives the terms and the total.
pub fn choose(
    rng: &mut Rng,
    shares: impl IntoIterator<Item = f64>,
    exact: impl FnOnce() -> (Vec<Dyadic>, Dyadic),
) -> Option<usize> {
    let bits = rng.u64(..);
    let (uniform, mut sum, mut margin) = (bits as f64 / 2f64.powi(64), 0.0, 32.0 * f64::EPSILON);
    for (place, share) in shares.into_iter().enumerate() {
        (sum, margin) = (sum + share, margin + f64::EPSILON);
        if uniform < sum - margin {
            return Some(place);
        } else if uniform <= sum + margin {
            break;
        }
    }
    let (terms, total) = exact();
    choose_exactly(bits, rng, terms, total)
}

/// The uniform number starts with `bits`, and gets more until all that it could be lies within one term.
fn choose_exactly(bits: u64, rng: &mut Rng, mut terms: Vec<Dyadic>, total: Dyadic) -> Option<usize> {
    terms.push(total);
    let mut ends = aligned(terms);
    let total = ends.pop().unwrap_or_default();
    (1..ends.len()).for_each(|place| ends[place] = &ends[place - 1] + &ends[place]);
    let (mut uniform, mut length) = (UBig::from(bits), 64);
    loop {
        let least = &uniform * &total;
        let place = ends.iter().position(|end| least < end << length)?;
        if least + &total <= &ends[place] << length {
            return Some(place);
        }
        (uniform, length) = (uniform << 64 | UBig::from(rng.u64(..)), length + 64);
    }
}

/// Whole numbers in the same proportions.
pub fn aligned(numbers: Vec<Dyadic>) -> Vec<UBig> {
    let lowest = numbers.iter().map(|&(_, exponent)| exponent).min().unwrap_or(0);
    numbers.into_iter().map(|(mantissa, exponent)| mantissa << (exponent - lowest) as usize).collect()
}

/// Chooses in proportion to whole weights.
pub struct Die {
    weights: Vec<UBig>,
    shares: Vec<f64>,
}

impl Die {
    pub fn new(weights: Vec<UBig>) -> Self {
        let total = Float::of::<false>(&weights.iter().sum());
        Self { shares: weights.iter().map(|weight| Float::of::<false>(weight).share_of(total)).collect(), weights }
    }

    /// For weights that have a sign, although none is negative.
    pub fn of_sizes(weights: impl IntoIterator<Item: UnsignedAbs<Output = UBig>>) -> Self {
        Self::new(weights.into_iter().map(UnsignedAbs::unsigned_abs).collect())
    }

    /// The weights must not all be zero.
    pub fn roll(&self, rng: &mut Rng) -> usize {
        let exact = || (self.weights.iter().map(|it| (it.clone(), 0)).collect(), (self.weights.iter().sum(), 0));
        choose(rng, self.shares.iter().copied(), exact).expect("some weight is not zero")
    }

    /// Rolls `count` times, and gives for each face the rolls that showed it.
    pub fn deal(&self, count: usize, rng: &mut Rng) -> Vec<Vec<usize>> {
        let mut hands = vec![Vec::new(); self.weights.len()];
        (0..count).for_each(|roll| hands[self.roll(rng)].push(roll));
        hands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(number: u8) -> Dyadic {
        (number.into(), 0)
    }

    #[test]
    fn doubles_choose_as_exact_numbers_do() {
        let exact = || (vec![whole(1), whole(0), (3u8.into(), -1), whole(2)], whole(5));
        let mut seen = [0; 5];
        for seed in 0..5000 {
            let quick = choose(&mut Rng::with_seed(seed), [0.2, 0.0, 0.3, 0.4], exact);
            let mut rng = Rng::with_seed(seed);
            assert_eq!(quick, choose_exactly(rng.u64(..), &mut rng, exact().0, exact().1));
            seen[quick.unwrap_or(4)] += 1;
        }
        assert!(seen.iter().zip([1000, 0, 1500, 2000, 500]).all(|(&seen, mean)| i32::abs(seen - mean) <= mean / 7));
    }

    /// A third is 0x5555... and a third of a unit more, so the next bits fall below it a third of the time.
    #[test]
    fn a_tie_in_the_first_word_is_settled_by_more_bits() {
        let mut rng = Rng::with_seed(1);
        let firsts = (0..3000).filter_map(|_| choose_exactly(u64::MAX / 3, &mut rng, vec![whole(1)], whole(3)));
        assert!((900..1100).contains(&firsts.count()));
    }
}
