//! A circuit's value and gradient in floating point, for many weights at once. Unlike all else in krom, these are rounded
//! with no proven bound.
//!
//! The smooth circuit becomes a straight list of one kind of instruction, so the loop over it has no branch. Rows of
//! weights go through it side by side, in the lanes of a vector.

use std::array::from_fn;

use super::{Circuit, Edge, Gate};
use crate::base::{Budget, Error, Result, vectorised};
use crate::formula::Lit;

const LANES: usize = 16;
/// If evaluating rows side by side would take more memory than this, they go one at a time.
const MAX_LANE_BYTES: usize = 1 << 28;
/// The first slots. Those of the literals follow.
const ZERO: u32 = 0;
const ONE: u32 = 1;

/// The slot `result` gets the sum of two products of slots.
#[derive(Clone, Copy)]
struct Instruction {
    result: u32,
    factors: [u32; 4],
}

struct Program {
    instructions: Vec<Instruction>,
    slots: usize,
    root: u32,
}

/// A [`Circuit`] that is ready to be evaluated in doubles, for one set of weights after another. The results are rounded.
///
/// ```
/// let (mut formula, budget) = (krom::Formula::new(2)?, krom::Budget::default());
/// formula.add_clause(&[1, 2])?;
/// let circuit = krom::compile(&formula, &Default::default(), &budget)?.in_doubles(&budget)?;
/// let mut gradient = [0.0; 4];
/// assert_eq!(circuit.evaluate(2, &[0.5, 0.5, 0.25, 1.0], Some(&mut gradient), false)?, [0.75, 1.0]);
/// assert_eq!(gradient, [0.5, 0.5, 0.0, 0.75]);
/// # Ok::<(), krom::Error>(())
/// ```
pub struct FloatCircuit {
    is_shown: Vec<bool>,
    /// With a slot for each result, as the backward pass needs.
    keeping: Program,
    /// With each slot used again after its last reading, so that they stay in the cache.
    reusing: Program,
}

impl Circuit {
    /// The circuit for [`FloatCircuit::evaluate`]. Its own weights play no part.
    ///
    /// # Errors
    /// [`Error::Stopped`] if the budget runs out.
    pub fn in_doubles(&self, budget: &Budget) -> Result<FloatCircuit> {
        let (smooth, first) = (self.smooth(budget)?, 2 + 2 * self.variables);
        budget.check_room(100 * smooth.nodes.all_edges().len())?;
        let (mut instructions, mut slots) = (Vec::new(), vec![ZERO, ONE]);
        let mut emit = |factors| {
            let result = (first + instructions.len()) as u32;
            instructions.push(Instruction { result, factors });
            result
        };
        for node in smooth.nodes.inner() {
            let term =
                |edge: &Edge| [edge.literal().map_or(ONE, |it| 2 + it.index() as u32), slots[edge.child.index()]];
            let terms = smooth.nodes.edges(node).iter().map(term);
            let [left, right] = match smooth.nodes.gate(node) {
                Gate::Or => terms.reduce(|[a, b], [c, d]| [emit([a, b, c, d]), ONE]).unwrap_or([ZERO, ONE]),
                Gate::And => {
                    let factors = terms.flatten().filter(|&slot| slot != ONE);
                    [factors.reduce(|a, b| emit([a, b, ZERO, ZERO])).unwrap_or(ONE), ONE]
                }
            };
            slots.push(if right == ONE { left } else { emit([left, right, ZERO, ZERO]) });
        }
        let keeping = Program { slots: first + instructions.len(), instructions, root: slots[smooth.root.index()] };
        let is_shown = (1..=self.variables).map(|variable| self.is_shown(variable)).collect();
        Ok(FloatCircuit { is_shown, reusing: keeping.reusing(first), keeping })
    }
}

impl Program {
    /// Register allocation for the slots from the `first` on.
    fn reusing(&self, first: usize) -> Self {
        let (mut readers, mut names) = (vec![0u32; self.slots], Vec::from_iter(0..first as u32));
        self.instructions.iter().flat_map(|it| it.factors).chain([self.root]).for_each(|it| readers[it as usize] += 1);
        let (mut free, mut slots) = (Vec::new(), first);
        let renamed = self.instructions.iter().map(|instruction| {
            let factors = instruction.factors.map(|slot| {
                readers[slot as usize] -= 1;
                free.extend((readers[slot as usize] == 0 && slot as usize >= first).then(|| names[slot as usize]));
                names[slot as usize]
            });
            slots += usize::from(free.is_empty());
            let result = free.pop().unwrap_or(slots as u32 - 1);
            names.push(result);
            Instruction { result, factors }
        });
        Self { instructions: renamed.collect(), slots, root: names[self.root as usize] }
    }

    #[inline(always)]
    fn forward<N: Number, const W: usize>(&self, values: &mut [Lanes<N, W>]) {
        for &Instruction { result, factors: [a, b, c, d] } in &self.instructions {
            let (a, b, c, d) = (&values[a as usize], &values[b as usize], &values[c as usize], &values[d as usize]);
            let mut sums = [N::ZERO; W];
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum = a[lane].times(b[lane]).plus(c[lane].times(d[lane]));
            }
            values[result as usize] = sums;
        }
    }

    /// Reverse-mode differentiation. It never divides, so a weight of zero has its derivative too.
    #[inline(always)]
    fn backward<N: Number, const W: usize>(&self, values: &[Lanes<N, W>], slopes: &mut [Lanes<N, W>]) {
        slopes.fill([N::ZERO; W]);
        slopes[self.root as usize] = [N::of(1.0); W];
        for &Instruction { result, factors: [a, b, c, d] } in self.instructions.iter().rev() {
            let slope = slopes[result as usize];
            for (own, other) in [(a, b), (b, a), (c, d), (d, c)] {
                let (mut sums, other) = (slopes[own as usize], &values[other as usize]);
                for (lane, sum) in sums.iter_mut().enumerate() {
                    *sum = sum.plus(slope[lane].times(other[lane]));
                }
                slopes[own as usize] = sums;
            }
        }
    }
}

impl FloatCircuit {
    /// The weighted count for each of so many `rows` of `weights`, or its natural logarithm, which cannot underflow.
    ///
    /// A row has for each variable either one number `p`, and its literals then weigh `p` when true and `1 - p` when
    /// false, or those two weights. The `gradient` gets the derivative of the row's result by each number. The numbers of
    /// hidden variables are ignored.
    ///
    /// # Errors
    /// If the `weights` or the `gradient` have another length, or a weight is not finite.
    pub fn evaluate(
        &self,
        rows: usize,
        weights: &[f64],
        gradient: Option<&mut [f64]>,
        is_logarithm: bool,
    ) -> Result<Vec<f64>> {
        let (variables, length) = (self.is_shown.len(), weights.len());
        if ![1, 2].iter().any(|each| Some(length) == rows.checked_mul(each * variables))
            || gradient.as_ref().is_some_and(|gradient| gradient.len() != length)
        {
            return Err(Error::Argument(format!(
                "expected {rows} rows of one or two weights for {variables} variables"
            )));
        } else if let Some(weight) = weights.iter().find(|weight| !weight.is_finite()) {
            return Err(Error::Argument(format!("expected finite weights, found {weight}")));
        }
        let slots = if gradient.is_some() { 2 * self.keeping.slots } else { self.reusing.slots };
        Ok(match (is_logarithm, rows > LANES / 4 && slots * size_of::<Lanes<f64, LANES>>() <= MAX_LANE_BYTES) {
            (false, false) => self.run::<f64, 1>(rows, weights, gradient),
            (false, true) => self.run::<f64, LANES>(rows, weights, gradient),
            (true, false) => self.run::<Scaled, 1>(rows, weights, gradient),
            (true, true) => self.run::<Scaled, { LANES / 2 }>(rows, weights, gradient),
        })
    }

    fn run<N: Number, const W: usize>(
        &self,
        rows: usize,
        weights: &[f64],
        mut gradient: Option<&mut [f64]>,
    ) -> Vec<f64> {
        let (program, width) =
            (if gradient.is_some() { &self.keeping } else { &self.reusing }, weights.len() / rows.max(1));
        let each = width / self.is_shown.len().max(1);
        let (mut values, mut results) = (vec![[N::of(1.0); W]; program.slots], Vec::with_capacity(rows));
        let mut slopes = vec![[N::ZERO; W]; if gradient.is_some() { program.slots } else { 0 }];
        values[ZERO as usize] = [N::ZERO; W];
        let shown = || (0..self.is_shown.len()).filter(|&variable| self.is_shown[variable]);
        let slots = |variable: usize| [true, false].map(|value| 2 + Lit::new(variable, value).index());
        for start in (0..rows).step_by(W) {
            // Lanes past the last row repeat it.
            let starts: [usize; W] = from_fn(|lane| (start + lane).min(rows - 1) * width);
            for variable in shown() {
                let [high, low] = slots(variable);
                for (lane, start) in starts.iter().enumerate() {
                    let last = weights[start + each * variable + each - 1];
                    values[high][lane] = N::of(weights[start + each * variable]);
                    values[low][lane] = N::of(if each == 1 { 1.0 - last } else { last });
                }
            }
            vectorised(
                #[inline(always)]
                || {
                    program.forward(&mut values);
                    if !slopes.is_empty() {
                        program.backward(&values, &mut slopes);
                    }
                },
            );
            for (lane, &value) in values[program.root as usize].iter().enumerate().take(rows - start) {
                results.push(value.result());
                let Some(row) = gradient.as_deref_mut().map(|it| &mut it[starts[lane]..][..width]) else { continue };
                row.fill(0.0);
                for variable in shown() {
                    let [high, low] = slots(variable).map(|slot| slopes[slot][lane]);
                    if each == 1 {
                        row[variable] = high.plus(low.times(N::of(-1.0))).slope(value);
                    } else {
                        (row[2 * variable], row[2 * variable + 1]) = (high.slope(value), low.slope(value));
                    }
                }
            }
        }
        results
    }
}

type Lanes<N, const W: usize> = [N; W];

trait Number: Copy {
    const ZERO: Self;
    fn of(weight: f64) -> Self;
    fn times(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// What the caller gets for a count.
    fn result(self) -> f64;
    /// The derivative of that, given this derivative of the `count`.
    fn slope(self, count: Self) -> f64;
}

impl Number for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn of(weight: f64) -> Self {
        weight
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn result(self) -> f64 {
        self
    }

    fn slope(self, _: Self) -> f64 {
        self
    }
}

/// A double with an exponent of its own. It has the range of a logarithm, and a sum needs no transcendental function.
#[derive(Clone, Copy)]
struct Scaled {
    mantissa: f64,
    exponent: i64,
}

/// Zero below the range of a double.
#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1023) + 1023) as u64) << 52)
}

impl Scaled {
    #[inline(always)]
    fn new(mantissa: f64, exponent: i64) -> Self {
        let excess = ((mantissa.to_bits() >> 52 & 0x7ff) as i64 - 1023).min(1022);
        let exponent = if mantissa == 0.0 { Self::ZERO.exponent } else { exponent + excess };
        Self { mantissa: mantissa * power_of_two(-excess), exponent }
    }
}

impl Number for Scaled {
    const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 8 };

    #[inline(always)]
    fn of(weight: f64) -> Self {
        Self::new(weight, 0)
    }

    /// Every product goes into a sum, which brings its mantissa back into range.
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(
            self.mantissa * power_of_two(self.exponent - top) + other.mantissa * power_of_two(other.exponent - top),
            top,
        )
    }

    fn result(self) -> f64 {
        self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2
    }

    fn slope(self, count: Self) -> f64 {
        self.mantissa / count.mantissa * power_of_two(self.exponent - count.exponent)
    }
}
