//! Runs a schedule forwards, and backwards for the derivatives by its leaves, in any arithmetic.

use dashu_int::IBig;
use krom_core::base::{Budget, Lease, Limit, Meter, vectorised};

use super::schedule::{Schedule, Step, subsets};

/// A long sum is this many shorter ones, which fill a vector and have fewer roundings in a row.
const LANES: usize = 8;
/// For the same reason, the derivative by an operand is summed over this many of the other's rows at a time.
const ROWS_PER_BLOCK: usize = 1 << 11;

/// What the entries of a rounded tensor have in common. Each is at least the true value.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    /// The power of two that they are multiplied by.
    pub(super) exponent: i64,
    /// How far any may be above the true value, as in [`Real::below`](krom_core::base::Real::below).
    pub(super) roundings: u64,
    /// Those that are not zero are within two to this power of one.
    pub(super) spread: i64,
}

pub(super) trait Arithmetic: Sized {
    type Entry: Copy + Default;

    /// `None`, here and below, if the numbers are out of its range.
    fn load(&self, numbers: &[IBig], entries: &mut [Self::Entry]) -> Option<Scale>;
    fn one(&self) -> Self::Entry;
    fn add_product(&self, sum: Self::Entry, first: Self::Entry, second: Self::Entry) -> Self::Entry;
    /// Finishes `entries` that are sums of products of two tensors, with at most `depth` operations in a row.
    fn settle(&self, entries: &mut [Self::Entry], factors: [Scale; 2], depth: usize) -> Option<Scale>;

    #[inline(always)]
    fn multiply(
        &self,
        step: &Step,
        inputs: [&[Self::Entry]; 2],
        result: &mut [Self::Entry],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        match step.terms {
            1 => multiply(self, step, 1, inputs, result, meter),
            2 => multiply(self, step, 2, inputs, result, meter),
            4 => multiply(self, step, 4, inputs, result, meter),
            8 => multiply(self, step, 8, inputs, result, meter),
            terms => multiply(self, step, terms, inputs, result, meter),
        }
    }
}

/// The tensors of one pass, by buffer.
pub(super) struct Pass<'a, A: Arithmetic> {
    pub(super) buffers: Vec<Vec<A::Entry>>,
    pub(super) scales: Vec<Scale>,
    meter: Meter<'a>,
    _lease: Lease<'a>,
}

impl<'a, A: Arithmetic> Pass<'a, A> {
    pub(super) fn new(schedule: &Schedule, budget: &'a Budget) -> Result<Self, Limit> {
        let _lease = budget.lease(schedule.lengths.iter().sum::<usize>() * size_of::<A::Entry>())?;
        let buffers = Vec::from_iter(schedule.lengths.iter().map(|&length| vec![A::Entry::default(); length]));
        Ok(Self { scales: vec![Scale::default(); buffers.len()], buffers, meter: budget.meter(), _lease })
    }

    /// Leaves the sum in the last step's result. Returns false if the numbers are out of range.
    pub(super) fn forward(&mut self, schedule: &Schedule, arithmetic: &A) -> Result<bool, Limit> {
        for step in &schedule.steps {
            for operand in &step.operands {
                let Some((_, numbers)) = &operand.leaf else { continue };
                let Some(scale) = arithmetic.load(numbers, &mut self.buffers[operand.buffer]) else { return Ok(false) };
                self.scales[operand.buffer] = scale;
            }
            let [first, second] = step.operands.each_ref().map(|operand| operand.buffer);
            let factors = [self.scales[first], self.scales[second]];
            let [first, second, result] =
                self.buffers.get_disjoint_mut([first, second, step.result]).expect("they differ");
            let inputs = [&first[..step.operands[0].len()], &second[..step.operands[1].len()]];
            let scale = vectorised(
                #[inline(always)]
                || {
                    arithmetic.multiply(step, inputs, result, &mut self.meter)?;
                    Ok(arithmetic.settle(&mut result[..step.results()], factors, step.terms / LANES + LANES))
                },
            )?;
            let Some(scale) = scale else { return Ok(false) };
            self.scales[step.result] = scale;
        }
        Ok(true)
    }

    /// After a forward pass that has kept every tensor, replaces each but the sum with the derivative of the sum by it.
    pub(super) fn backward(&mut self, schedule: &Schedule, arithmetic: &A) -> Result<bool, Limit> {
        for (later, step) in schedule.steps.iter().rev().enumerate() {
            let mut operands = step.operands.each_ref();
            operands.sort_by_key(|operand| std::cmp::Reverse(operand.row_count()));
            let ([outer, inner], one) = (operands.map(|operand| operand.buffer), [arithmetic.one()]);
            let [first, second, result] =
                self.buffers.get_disjoint_mut([outer, inner, step.result]).expect("they differ");
            let (adjoint, scale) =
                if later == 0 { (&one[..], Scale::default()) } else { (&result[..], self.scales[step.result]) };
            let (rows, [long, short]) =
                (operands.map(|operand| operand.rows), operands.map(|operand| operand.row_count()));
            let scales = vectorised(
                #[inline(always)]
                || {
                    let (masks, inputs, meter) =
                        ([step.batches, rows[0], rows[1]], [&mut first[..], second], &mut self.meter);
                    match step.terms {
                        1 => differentiate(arithmetic, masks, 1, adjoint, inputs, meter),
                        2 => differentiate(arithmetic, masks, 2, adjoint, inputs, meter),
                        4 => differentiate(arithmetic, masks, 4, adjoint, inputs, meter),
                        terms => differentiate(arithmetic, masks, terms, adjoint, inputs, meter),
                    }?;
                    let depth = long.min(ROWS_PER_BLOCK) + long / ROWS_PER_BLOCK + 2;
                    let of_first = arithmetic.settle(first, [scale, self.scales[inner]], short + 1);
                    Ok(of_first.zip(arithmetic.settle(second, [scale, self.scales[outer]], depth)))
                },
            )?;
            let Some(scales) = scales else { return Ok(false) };
            (self.scales[outer], self.scales[inner]) = scales;
        }
        Ok(true)
    }
}

/// Inlined for each small number of `terms`, so that the loops over them are unrolled.
#[inline(always)]
fn multiply<A: Arithmetic>(
    arithmetic: &A,
    step: &Step,
    terms: usize,
    [first, second]: [&[A::Entry]; 2],
    result: &mut [A::Entry],
    meter: &mut Meter,
) -> Result<(), Limit> {
    let [rows, columns] = step.operands.each_ref();
    let batches = first.chunks_exact(rows.row_count() * terms).zip(second.chunks_exact(columns.row_count() * terms));
    for ((first, second), batch) in batches.zip(subsets(step.batches)) {
        meter.tick(first.len() * columns.row_count() / 16 + 1)?;
        for (first, row) in first.chunks_exact(terms).zip(subsets(rows.rows)) {
            for (second, column) in second.chunks_exact(terms).zip(subsets(columns.rows)) {
                result[batch | row | column] = dot(arithmetic, first, second);
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn dot<A: Arithmetic>(arithmetic: &A, first: &[A::Entry], second: &[A::Entry]) -> A::Entry {
    let zero = A::Entry::default();
    if first.len() <= LANES {
        return first
            .iter()
            .zip(second)
            .fold(zero, |sum, (&first, &second)| arithmetic.add_product(sum, first, second));
    }
    let mut sums = [zero; LANES];
    for (first, second) in first.as_chunks::<LANES>().0.iter().zip(second.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] = arithmetic.add_product(sums[lane], first[lane], second[lane]);
        }
    }
    let add = |first, second| arithmetic.add_product(first, second, arithmetic.one());
    let [a, b, c, d] = [0, 1, 2, 3].map(|lane| add(sums[lane], sums[lane + 4]));
    add(add(a, c), add(b, d))
}

/// The adjoint of a product is two products: that of each operand is the result's times the other operand. They replace
/// the operands. `masks` has the bits of a result's place for the batch, and for each operand's rows.
#[inline(always)]
fn differentiate<A: Arithmetic>(
    arithmetic: &A,
    [batches, rows, columns]: [usize; 3],
    terms: usize,
    adjoint: &[A::Entry],
    [first, second]: [&mut [A::Entry]; 2],
    meter: &mut Meter,
) -> Result<(), Limit> {
    let (zero, lengths) = (A::Entry::default(), [rows, columns].map(|mask| terms << mask.count_ones()));
    let (mut slopes, mut partial, mut total) = (vec![zero; terms], vec![zero; lengths[1]], vec![zero; lengths[1]]);
    let slopes = &mut slopes[..terms];
    let operands = first.chunks_exact_mut(lengths[0]).zip(second.chunks_exact_mut(lengths[1]));
    for ((first, second), batch) in operands.zip(subsets(batches)) {
        let mut places = subsets(rows);
        for block in first.chunks_mut(ROWS_PER_BLOCK * terms) {
            meter.tick(block.len() * second.len() / terms / 8 + 1)?;
            for (first, row) in block.chunks_exact_mut(terms).zip(&mut places) {
                let others = second.chunks_exact(terms).zip(partial.chunks_exact_mut(terms));
                for ((second, partial), column) in others.zip(subsets(columns)) {
                    let factor = adjoint[batch | row | column];
                    for term in 0..terms {
                        slopes[term] = arithmetic.add_product(slopes[term], factor, second[term]);
                        partial[term] = arithmetic.add_product(partial[term], factor, first[term]);
                    }
                }
                first.iter_mut().zip(&mut *slopes).for_each(|(entry, slope)| *entry = std::mem::take(slope));
            }
            for (total, partial) in total.iter_mut().zip(&mut partial) {
                *total = arithmetic.add_product(*total, std::mem::take(partial), arithmetic.one());
            }
        }
        second.iter_mut().zip(&mut total).for_each(|(entry, total)| *entry = std::mem::take(total));
    }
    Ok(())
}
