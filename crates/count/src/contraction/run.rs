//! Contracts a network along a tree, once for each set of primes.
//!
//! Every tensor is laid out as the step that reads it would have it, so a step is a batch of matrix products whose
//! rows lie in one piece. Only the writes are scattered, and each fills a cache line.

use dashu_int::IBig;
use krom_core::base::{Budget, Limit, Meter, vectorised};
use rayon::prelude::*;

use super::network::TensorNetwork;
use super::residues::{self, LANES, Lanes, MAX_TERMS, Moduli, PRIMES_PER_PASS, Residues};
use super::tree::{Legs, Tree};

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

/// One product. An operand is indexed by the batch, then by its row, then by the variables that are summed out.
struct Step {
    operands: [Operand; 2],
    terms: usize,
    /// For each batch, where its results start.
    batches: Vec<u32>,
    result: usize,
}

struct Operand {
    buffer: usize,
    /// The entries of a leaf, which are loaded just before they are read.
    entries: Vec<IBig>,
    /// For each row, what it adds to the place of a result.
    rows: Vec<u32>,
}

/// The steps, and the lengths of the buffers that they share.
#[derive(Default)]
struct Schedule {
    steps: Vec<Step>,
    lengths: Vec<usize>,
    unused: Vec<usize>,
}

/// For each assignment to those of `layout` that are `among`, its place in a tensor with that layout.
fn places(layout: &[u32], among: Legs) -> Vec<u32> {
    let mut places = vec![0];
    for bit in (0..layout.len()).filter(|&bit| among.contains(layout[bit] as usize)) {
        let half = places.len();
        places.extend_from_within(..);
        places[half..].iter_mut().for_each(|place| *place |= 1 << bit);
    }
    places
}

impl Schedule {
    fn new(network: &TensorNetwork, tree: &Tree, meter: &mut Meter) -> Result<Self, Limit> {
        // For each node, its legs from the lowest bit of an index up.
        let (order, mut layouts) = (tree.upward(), vec![Vec::<u32>::new(); tree.nodes.len()]);
        for &node in order.iter().rev() {
            let (children, mut summed) = (tree.nodes[node].children, Vec::new());
            let shared = tree.nodes[children[0]].legs & tree.nodes[children[1]].legs;
            (shared - tree.nodes[node].legs).for_each(|leg| summed.push(leg as u32));
            for child in children {
                let among = |legs: Legs| layouts[node].iter().copied().filter(move |&leg| legs.contains(leg as usize));
                layouts[child] =
                    summed.iter().copied().chain(among(tree.nodes[child].legs - shared)).chain(among(shared)).collect();
            }
        }
        let (mut schedule, mut buffers) = (Self::default(), vec![0; tree.nodes.len()]);
        for node in order {
            let (layout, mut children) = (&layouts[node], tree.nodes[node].children);
            let shared = tree.nodes[children[0]].legs & tree.nodes[children[1]].legs;
            // The inner loop is over the second operand's rows, so let it write to neighbouring places.
            let lowest = layout.iter().find(|&&leg| !shared.contains(leg as usize));
            children.sort_by_key(|&child| lowest.is_some_and(|&leg| tree.nodes[child].legs.contains(leg as usize)));
            let operands = children.map(|child| {
                let leaf = tree.slots.get(child).and_then(|&slot| network.slots[slot as usize].as_ref());
                let rows = 0..1 << layouts[child].len();
                let entries =
                    leaf.map_or(Vec::new(), |it| rows.map(|row| it.at(&layouts[child], row).clone()).collect());
                let buffer = if leaf.is_some() { schedule.buffer(entries.len()) } else { buffers[child] };
                Operand { buffer, entries, rows: places(layout, tree.nodes[child].legs - shared) }
            });
            let (batches, terms) = (places(layout, shared), 1 << (shared - tree.nodes[node].legs).len());
            meter.tick(100 + batches.len() / 8)?;
            buffers[node] = schedule.buffer(1 << layout.len());
            schedule.unused.extend(operands.iter().map(|operand| operand.buffer));
            schedule.steps.push(Step { operands, terms, batches, result: buffers[node] });
        }
        Ok(schedule)
    }

    /// The shortest unused buffer of about this length, or else a new one.
    fn buffer(&mut self, length: usize) -> usize {
        let fitting =
            (0..self.unused.len()).filter(|&at| (length..=4 * length).contains(&self.lengths[self.unused[at]]));
        match fitting.min_by_key(|&at| self.lengths[self.unused[at]]) {
            Some(at) => self.unused.swap_remove(at),
            None => {
                self.lengths.push(length);
                self.lengths.len() - 1
            }
        }
    }

    /// The sum modulo each set of `primes`.
    fn run(&self, primes: &[u32], budget: &Budget) -> Result<Vec<Residues>, Limit> {
        let _span = budget.span("contraction");
        let _lease = budget.lease(self.lengths.iter().sum::<usize>() * size_of::<Residues>())?;
        let mut buffers = Vec::from_iter(self.lengths.iter().map(|&length| vec![Residues::default(); length]));
        let mut meter = budget.meter();
        let pass = |primes: &[u32]| {
            let moduli = Moduli::new(primes);
            self.steps.iter().try_for_each(|step| {
                vectorised(
                    #[inline(always)]
                    || step.run(&mut buffers, &moduli, &mut meter),
                )
            })?;
            Ok(self.steps.last().map_or(Residues::default(), |root| buffers[root.result][0]))
        };
        primes.chunks(PRIMES_PER_PASS).map(pass).collect()
    }
}

impl Step {
    #[inline(always)]
    fn run(&self, buffers: &mut [Vec<Residues>], moduli: &Moduli, meter: &mut Meter) -> Result<(), Limit> {
        for operand in &self.operands {
            for (cell, entry) in buffers[operand.buffer].iter_mut().zip(&operand.entries) {
                *cell = moduli.residues(entry);
            }
        }
        let mut result = std::mem::take(&mut buffers[self.result]);
        let inputs = self.operands.each_ref().map(|operand| &buffers[operand.buffer][..]);
        match (self.operands[0].rows.len(), self.operands[1].rows.len()) {
            (4.., 4..) if self.terms > 2 => self.multiply::<4, 4>(inputs, &mut result, moduli, meter),
            (2.., 2..) => self.multiply::<2, 2>(inputs, &mut result, moduli, meter),
            (4.., _) => self.multiply::<4, 1>(inputs, &mut result, moduli, meter),
            (_, 4..) => self.multiply::<1, 4>(inputs, &mut result, moduli, meter),
            _ => self.multiply::<1, 1>(inputs, &mut result, moduli, meter),
        }?;
        buffers[self.result] = result;
        Ok(())
    }

    /// Takes `M` rows of the first operand and `N` of the second at a time, whose sums stay in registers.
    #[inline(always)]
    fn multiply<const M: usize, const N: usize>(
        &self,
        [first, second]: [&[Residues]; 2],
        result: &mut [Residues],
        moduli: &Moduli,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let (terms, [rows, columns]) = (self.terms, self.operands.each_ref().map(|operand| &operand.rows[..]));
        let operands = first.chunks_exact(rows.len() * terms).zip(second.chunks_exact(columns.len() * terms));
        for (&batch, (first, second)) in self.batches.iter().zip(operands) {
            for (rows, first) in rows.as_chunks::<M>().0.iter().zip(first.chunks_exact(M * terms)) {
                meter.tick(second.len() / 4 + 1)?;
                for (columns, second) in columns.as_chunks::<N>().0.iter().zip(second.chunks_exact(N * terms)) {
                    for half in 0..2 {
                        let sums = block::<M, N>(first, second, terms, half, moduli);
                        unrolled!(row < M => unrolled!(column < N => {
                            result[(batch | rows[row] | columns[column]) as usize].store(half, &sums[row][column])
                        }));
                    }
                }
            }
        }
        Ok(())
    }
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

/// The sum of a simplified `network`, with its passes shared out among `threads`.
pub(super) fn contracted(
    network: &TensorNetwork,
    tree: &Tree,
    primes: &[u32],
    threads: usize,
    budget: &Budget,
) -> Result<IBig, Limit> {
    if tree.nodes.is_empty() {
        return Ok(network.factor.clone());
    }
    let (schedule, passes) = (Schedule::new(network, tree, &mut budget.meter())?, residues::passes(network.bits()));
    let primes = primes
        .get(..passes * PRIMES_PER_PASS)
        .map_or_else(|| residues::primes(passes * PRIMES_PER_PASS), <[u32]>::to_vec);
    let shares = primes.par_chunks(passes.div_ceil(threads) * PRIMES_PER_PASS);
    let sums: Vec<Vec<Residues>> = shares.map(|primes| schedule.run(primes, budget)).collect::<Result<_, _>>()?;
    Ok(residues::combined(&sums.concat(), &primes) * &network.factor)
}
