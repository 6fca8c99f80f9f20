//! Exact contraction: one pass for each set of primes. An entry fills a cache line.

use dashu_int::IBig;
use krom_core::base::{Budget, Limit, Meter, vectorised};
use rayon::prelude::*;

use super::passes::{Arithmetic, Pass, Scale};
use super::residues::{self, LANES, Lanes, MAX_TERMS, Moduli, PRIMES_PER_PASS, Residues};
use super::schedule::{Schedule, Step, subsets};

/// Runs the body for each index below a constant of at most four. A loop would keep the sums in memory.
macro_rules! unrolled {
    ($index:ident < $end:expr => $body:expr) => {
        unrolled!($index < $end => $body; 0 1 2 3)
    };
    ($index:ident < $end:expr => $body:expr; $($value:literal)*) => {{
        $(if $value < $end {
            let $index = $value % $end;
            $body
        })*
    }};
}

impl Arithmetic for Moduli {
    type Entry = Residues;

    fn load(&self, numbers: &[IBig], entries: &mut [Residues]) -> Option<Scale> {
        vectorised(
            #[inline(always)]
            || {
                for (entry, number) in entries.iter_mut().zip(numbers) {
                    *entry = self.residues(number);
                }
            },
        );
        Some(Scale::default())
    }

    #[inline(always)]
    fn one(&self) -> Residues {
        Residues::ONE
    }

    #[inline(always)]
    fn add_product(&self, mut sum: Residues, first: Residues, second: Residues) -> Residues {
        for half in 0..2 {
            let mut lanes = sum.widened(half);
            add_product(&mut lanes, &first.widened(half), &second.widened(half));
            self.reduce(half, &mut lanes);
            sum.store(half, &lanes);
        }
        sum
    }

    #[inline(always)]
    fn settle(&self, _: &mut [Residues], _: [Scale; 2], _: usize) -> Option<Scale> {
        Some(Scale::default())
    }

    #[inline(always)]
    fn multiply(
        &self,
        step: &Step,
        inputs: [&[Residues]; 2],
        result: &mut [Residues],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        match (step.operands[0].row_count(), step.operands[1].row_count()) {
            (4.., 4..) if step.terms > 2 => multiply::<4, 4>(step, inputs, result, self, meter),
            (2.., 2..) => multiply::<2, 2>(step, inputs, result, self, meter),
            (4.., _) => multiply::<4, 1>(step, inputs, result, self, meter),
            (_, 4..) => multiply::<1, 4>(step, inputs, result, self, meter),
            _ => multiply::<1, 1>(step, inputs, result, self, meter),
        }
    }
}

/// The first `N` subsets of `mask`, and its bits that they do not use.
#[inline(always)]
fn split<const N: usize>(mask: usize) -> ([usize; N], usize) {
    let (mut near, mut all) = ([0; N], subsets(mask));
    near.fill_with(|| all.next().unwrap_or(0));
    (near, mask & !near[N - 1])
}

/// Takes `M` rows of the first operand and `N` of the second at a time, whose sums stay in registers.
#[inline(always)]
fn multiply<const M: usize, const N: usize>(
    step: &Step,
    [first, second]: [&[Residues]; 2],
    result: &mut [Residues],
    moduli: &Moduli,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let (terms, [rows, columns]) = (step.terms, step.operands.each_ref());
    let operands = first.chunks_exact(rows.row_count() * terms).zip(second.chunks_exact(columns.row_count() * terms));
    let ((rows, far_rows), (columns, far_columns)) = (split::<M>(rows.rows), split::<N>(columns.rows));
    for ((first, second), batch) in operands.zip(subsets(step.batches)) {
        for (first, far_row) in first.chunks_exact(M * terms).zip(subsets(far_rows)) {
            meter.tick(second.len() / 4 + 1)?;
            for (second, far_column) in second.chunks_exact(N * terms).zip(subsets(far_columns)) {
                for half in 0..2 {
                    let sums = block::<M, N>(first, second, terms, half, moduli);
                    unrolled!(row < M => unrolled!(column < N => {
                        result[batch | far_row | far_column | rows[row] | columns[column]].store(half, &sums[row][column])
                    }));
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn block<const M: usize, const N: usize>(
    first: &[Residues],
    second: &[Residues],
    terms: usize,
    half: usize,
    moduli: &Moduli,
) -> [[Lanes; N]; M] {
    let (mut sums, mut firsts, mut seconds) = ([[[0.0; LANES]; N]; M], [first; M], [second; N]);
    unrolled!(row < M => firsts[row] = &first[row * terms..][..terms]);
    unrolled!(column < N => seconds[column] = &second[column * terms..][..terms]);
    for term in 0..terms {
        let mut factors = [[0.0; LANES]; N];
        unrolled!(column < N => factors[column] = seconds[column][term].widened(half));
        unrolled!(row < M => {
            let factor = firsts[row][term].widened(half);
            unrolled!(column < N => add_product(&mut sums[row][column], &factor, &factors[column]))
        });
        if term % MAX_TERMS == MAX_TERMS - 1 || term + 1 == terms {
            unrolled!(row < M => unrolled!(column < N => moduli.reduce(half, &mut sums[row][column])));
        }
    }
    sums
}

#[inline(always)]
fn add_product(sums: &mut Lanes, first: &Lanes, second: &Lanes) {
    for lane in 0..LANES {
        sums[lane] += first[lane] * second[lane];
    }
}

/// The entries of the `wanted` buffers, each of which has this length, after a forward pass and, if it `differentiates`, a
/// backward one. The product of the `primes` must exceed twice the size of each. The passes are shared out among `threads`.
pub(super) fn entries(
    schedule: &Schedule,
    (wanted, differentiates): (&[(usize, usize)], bool),
    primes: &[u32],
    threads: usize,
    budget: &Budget,
) -> Result<Vec<IBig>, Limit> {
    let run = |primes: &[u32]| {
        let (_span, mut pass) = (budget.span("contraction"), Pass::new(schedule, budget)?);
        let each = primes.chunks(PRIMES_PER_PASS).map(Moduli::new).map(|moduli| {
            _ = pass.forward(schedule, &moduli)? && differentiates && pass.backward(schedule, &moduli)?;
            Ok(wanted.iter().flat_map(|&(buffer, length)| &pass.buffers[buffer][..length]).copied().collect())
        });
        each.collect::<Result<Vec<Vec<Residues>>, Limit>>()
    };
    let shares = primes.par_chunks((primes.len() / PRIMES_PER_PASS).div_ceil(threads) * PRIMES_PER_PASS);
    residues::combined(&shares.map(run).collect::<Result<Vec<_>, _>>()?.concat(), primes, budget)
}
