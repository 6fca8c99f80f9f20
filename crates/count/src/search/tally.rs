//! Adds up the weights of cubes by Horner's rule. Cubes that come one after another and begin alike share the long
//! multiplications by their first weights.

use dashu_int::IBig;

use crate::simplify::Scales;

/// A variable that has weights.
struct Level<'a> {
    variable: usize,
    weights: &'a [IBig; 2],
    /// In the last cube.
    value: Option<bool>,
    /// For the cubes that have agreed with the last one up to here, the sum over the later variables.
    sum: IBig,
}

pub(super) struct Tally<'a> {
    levels: Vec<Level<'a>>,
    total: IBig,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl<'a> Tally<'a> {
    pub(super) fn new(scales: &'a Scales) -> Self {
        let level = |(variable, weights): (usize, &'a Option<Box<_>>)| {
            Some(Level { variable, weights: weights.as_deref()?, value: None, sum: IBig::ZERO })
        };
        Self { levels: scales.weights.iter().enumerate().filter_map(level).collect(), total: IBig::ZERO, work: 0 }
    }

    /// Adds the assignments to the shown variables that agree with a cube, in which `unassigned` of them have no `value`, so many `times`.
    #[inline(always)]
    pub(super) fn add(&mut self, value: impl Fn(usize) -> Option<bool>, unassigned: usize, times: u128) {
        let value = |level: &Level| value(level.variable);
        let agreed = self.levels.iter().take_while(|level| level.value == value(level)).count();
        self.fold(agreed);
        self.levels[agreed..].iter_mut().for_each(|level| level.value = value(level));
        let free = unassigned - self.levels.iter().filter(|it| it.value.is_none()).count();
        *self.levels.last_mut().map_or(&mut self.total, |level| &mut level.sum) += IBig::from(times) << free;
        self.work += 20 + 3 * self.levels.len();
    }

    pub(super) fn finish(&mut self) -> IBig {
        self.fold(0);
        std::mem::take(&mut self.total)
    }

    /// Moves the sums of all but the first `kept` levels up into those.
    fn fold(&mut self, kept: usize) {
        let mut sum = IBig::ZERO;
        for level in self.levels[kept..].iter_mut().rev() {
            sum += std::mem::take(&mut level.sum);
            match level.value {
                Some(value) => sum *= &level.weights[usize::from(value)],
                None => sum *= &level.weights[0] + &level.weights[1],
            }
            self.work += 20 + sum.as_sign_words().1.len();
        }
        *self.levels[..kept].last_mut().map_or(&mut self.total, |level| &mut level.sum) += sum;
    }
}
