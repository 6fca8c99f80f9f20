//! Adds up the weights of disjoint cubes. Cubes that come one after another and begin alike share the long multiplications
//! by their first weights.
//!
//! A variable's mass is what the total gains while the variable keeps one value. A sample is the cube during which the
//! total passes a random mark.

use dashu_int::IBig;
use krom_core::base::Real;

use crate::answer::Want;
use crate::measure::Measure;

/// The side of a variable that a cube leaves open. The other sides are its values.
pub(crate) const OPEN: usize = 2;

/// A variable that has weights, or whose value is wanted.
#[derive(Clone)]
struct Level {
    variable: usize,
    /// By side; `None` for one.
    weights: [Option<IBig>; 3],
    /// In the last cube, its side, and the product of the weights down to here.
    side: usize,
    product: IBig,
    /// By side, its mass, less the total if that side is the present one.
    masses: [IBig; 3],
}

#[derive(Clone)]
pub(crate) struct Tally {
    levels: Vec<Level>,
    /// How many levels have a side: none before the first cube.
    settled: usize,
    pub(super) want: Want,
    pub(crate) total: IBig,
    /// The totals at which to pick a cube, the least last.
    pub(crate) marks: Vec<IBig>,
    /// For each mark that has been passed, the variables and their sides.
    pub(crate) picked: Vec<Vec<(usize, usize)>>,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl Tally {
    pub(crate) fn new(measure: &Measure, want: Want) -> Self {
        let is_needed = |&variable: &usize| {
            let is_wanted = want == Want::Samples || measure.is_asked[variable];
            !measure.is_hidden[variable] && (is_wanted || measure.weights[variable].is_some())
        };
        let level = |variable: usize| {
            let [when_false, when_true] = measure.both(variable);
            let either = &when_false + &when_true;
            let weights = [when_false, when_true, either].map(|weight| (!weight.is_one()).then_some(weight));
            Level { variable, weights, side: OPEN, product: IBig::ONE, masses: Default::default() }
        };
        let levels = (0..measure.variables()).filter(is_needed).map(level).collect();
        let (total, marks, picked) = Default::default();
        Self { levels, settled: 0, want, total, marks, picked, work: 0 }
    }

    /// The variables whose values it reads.
    pub(super) fn variables(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().map(|level| level.variable)
    }

    /// Adds the assignments to the shown variables that agree with a cube, in which `unassigned` of them have no `value`, so
    /// many `times`.
    #[inline(always)]
    pub(super) fn add(&mut self, value: impl Fn(usize) -> Option<bool>, unassigned: usize, times: u128) {
        let side = |level: &Level| value(level.variable).map_or(OPEN, usize::from);
        let agreed = self.levels[..self.settled].iter().take_while(|level| level.side == side(level)).count();
        let mut product = self.levels[..agreed].last().map_or(IBig::ONE, |level| level.product.clone());
        for level in &mut self.levels[agreed..] {
            let old = std::mem::replace(&mut level.side, value(level.variable).map_or(OPEN, usize::from));
            if self.want == Want::Gradient && old != level.side {
                level.masses[old] += &self.total;
                level.masses[level.side] -= &self.total;
            }
            level.weights[level.side].iter().for_each(|weight| product *= weight);
            level.product.clone_from(&product);
            self.work += 20 + product.as_sign_words().1.len();
        }
        self.settled = self.levels.len();
        let free = unassigned - self.levels.iter().filter(|level| level.side == OPEN).count();
        self.total += (product * times) << free;
        while self.marks.pop_if(|mark| *mark < self.total).is_some() {
            self.picked.push(self.levels.iter().map(|level| (level.variable, level.side)).collect());
        }
        self.work += 20 + 3 * self.levels.len();
    }

    /// Takes in the cubes of `other`, after which it takes no more of its own.
    pub(super) fn joined(mut self, other: Self) -> Self {
        for (own, mut level) in self.levels.iter_mut().zip(other.levels) {
            level.masses[level.side] += &other.total;
            level.masses[own.side] -= &other.total;
            own.masses.iter_mut().zip(level.masses).for_each(|(own, mass)| *own += mass);
        }
        Self { total: self.total + other.total, ..self }
    }

    /// No variable's weights may cancel, since the mass of an open variable is shared out between its values.
    pub(crate) fn masses(self, measure: &Measure) -> Vec<[Real; 2]> {
        let mut all = vec![Default::default(); measure.variables()];
        for Level { variable, side, mut masses, .. } in self.levels {
            masses[side] += &self.total;
            let weights = measure.both(variable);
            let unit = &masses[OPEN] / (&weights[0] + &weights[1]);
            all[variable] = [0, 1].map(|value| (&masses[value] + &unit * &weights[value]).into());
        }
        all
    }
}
