//! The products that contract a network along a tree, and the buffers that they use.
//!
//! Every tensor is laid out as the step that reads it would have it, so a step is a batch of matrix products whose
//! rows lie in one piece. Only the writes are scattered.

use dashu_int::IBig;
use krom_core::base::{Limit, Meter};

use super::network::TensorNetwork;
use super::tensor::Tensor;
use super::tree::{Legs, Tree};

/// One product. An operand is indexed by the batch, then by its row, then by the variables that are summed out.
pub(super) struct Step<'n> {
    /// The second has the lower bits of a result's place, so that an inner loop over its rows writes to neighbours.
    pub(super) operands: [Operand<'n>; 2],
    pub(super) terms: usize,
    /// The bits of a result's place that its batch sets.
    pub(super) batches: usize,
    pub(super) result: usize,
}

pub(super) struct Operand<'n> {
    pub(super) buffer: usize,
    /// Its legs, from the lowest bit of an index up.
    pub(super) layout: Vec<u32>,
    /// The bits of a result's place that its row sets.
    pub(super) rows: usize,
    /// A leaf's tensor, and its entries in this layout, which are loaded just before they are read.
    pub(super) leaf: Option<(&'n Tensor, Vec<IBig>)>,
}

impl Operand<'_> {
    pub(super) fn row_count(&self) -> usize {
        1 << self.rows.count_ones()
    }

    pub(super) fn len(&self) -> usize {
        1 << self.layout.len()
    }
}

impl Step<'_> {
    pub(super) fn results(&self) -> usize {
        (self.batches | self.operands[0].rows | self.operands[1].rows) + 1
    }
}

/// The numbers that have only bits of `mask`, in order and then over again.
#[inline(always)]
pub(super) fn subsets(mask: usize) -> impl Iterator<Item = usize> + Clone {
    let mut next = 0usize;
    std::iter::repeat_with(move || {
        let subset = next;
        next = next.wrapping_sub(mask) & mask;
        subset
    })
}

#[derive(Default)]
pub(super) struct Schedule<'n> {
    /// The last gives the sum.
    pub(super) steps: Vec<Step<'n>>,
    /// By buffer.
    pub(super) lengths: Vec<usize>,
    unused: Vec<usize>,
}

impl<'n> Schedule<'n> {
    /// Buffers are used again once they have been read, unless it `keeps` every tensor for a way back.
    pub(super) fn new(network: &'n TensorNetwork, tree: &Tree, keeps: bool, meter: &mut Meter) -> Result<Self, Limit> {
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
            meter.tick(100)?;
            let (layout, children) = (&layouts[node], tree.nodes[node].children);
            let shared = tree.nodes[children[0]].legs & tree.nodes[children[1]].legs;
            let bits = |legs: Legs| {
                layout.iter().rev().fold(0, |bits, &leg| bits << 1 | usize::from(legs.contains(leg as usize)))
            };
            let mut operands = children.map(|child| {
                let tensor = tree.slots.get(child).and_then(|&slot| network.slots[slot as usize].as_deref());
                let layout = layouts[child].clone();
                let leaf = tensor
                    .map(|it| (it, it.indices(&layout).into_iter().map(|index| it.entries[index].clone()).collect()));
                let buffer = if leaf.is_some() { schedule.buffer(1 << layout.len()) } else { buffers[child] };
                Operand { buffer, layout, rows: bits(tree.nodes[child].legs - shared), leaf }
            });
            operands.sort_by_key(|operand| std::cmp::Reverse(operand.rows.trailing_zeros()));
            buffers[node] = schedule.buffer(1 << layout.len());
            schedule.unused.extend(operands.iter().filter(|_| !keeps).map(|operand| operand.buffer));
            let terms = 1 << (shared - tree.nodes[node].legs).len();
            schedule.steps.push(Step { operands, terms, batches: bits(shared), result: buffers[node] });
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
}
