//! Sums out forced variables and those with at most two neighbours, folding them into weights.
//!
//! The work goes in rounds, and a variable whose neighbour went in this round waits for the next. A path or tree then
//! shrinks by a constant factor each round and its numbers meet others of their own size, as in Miller and Reif,
//! "Parallel Tree Contraction and Its Application". Peeling from one end would take quadratic time.

use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Limit, Meter, Product, each_entry, product};
use krom_core::formula::{Lit, Network};

use super::blocks;
use super::elimination_graph::EliminationGraph;
use crate::tape::{Entry, Tape};

/// The variables in one block of a large network: its working set then fits the processor's second-level cache.
const BLOCK_SIZE: usize = 1 << 13;

/// What is left, in which no variable is forced or has fewer than three neighbours; `None` if the sum is found to be zero.
/// With the `tape` on, the end of a strip may be left too, and every link that peeling has made has weights, so that a
/// kernel gives its masses.
pub(crate) fn peel(network: Network, tape: &mut Tape, budget: &Budget) -> Result<Option<Network>, Limit> {
    let _span = budget.span("peeling");
    peel_in_blocks(network, BLOCK_SIZE, tape, budget)
}

pub(crate) fn peel_in_blocks(
    network: Network,
    block_size: usize,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<Network>, Limit> {
    let (network, mut factors) = if network.variables() > 2 * block_size && !tape.is_on() {
        blocks::shrink(network, block_size, budget)?
    } else {
        (network, Vec::new())
    };
    let Remainder { factor, network, survivors } = peel_around(network, &[], tape, budget)?;
    factors.push(factor);
    budget.check()?;
    if tape.is_on() {
        tape.names = survivors;
    }
    let factor = product(&factors).into();
    tape.multiply(&factor);
    Ok((!factor.is_zero()).then_some(network))
}

/// A network's sum is `factor` times that of `network`, whose variables are the `survivors` in order.
pub(super) struct Remainder {
    pub(super) factor: UBig,
    pub(super) network: Network,
    pub(super) survivors: Vec<u32>,
}

/// Peels all but the `pinned` variables.
pub(super) fn peel_around(
    network: Network,
    pinned: &[usize],
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Remainder, Limit> {
    budget.check()?;
    let mut meter = budget.meter();
    let mut graph = EliminationGraph::new(network, tape.is_on(), &mut meter)?;
    pinned.iter().for_each(|&variable| graph.nodes[variable].is_pinned = true);
    let mut waiting: Vec<u32> = (0..graph.nodes.len() as u32).collect();
    let mut peeler = Peeler { graph, tape, factor: Product::default(), round: 0, touched: Vec::new(), meter };
    while !waiting.is_empty() {
        peeler.round += 1;
        for variable in waiting {
            peeler.visit(variable as usize)?;
        }
        waiting = std::mem::take(&mut peeler.touched);
    }
    let ([factor], (network, survivors)) = (peeler.factor.finish(), peeler.graph.into_network(&mut peeler.meter)?);
    Ok(Remainder { factor, network, survivors })
}

pub(super) struct Peeler<'a> {
    pub(super) graph: EliminationGraph,
    pub(super) tape: &'a mut Tape,
    factor: Product<1>,
    round: u32,
    touched: Vec<u32>,
    pub(super) meter: Meter<'a>,
}

impl Peeler<'_> {
    fn visit(&mut self, variable: usize) -> Result<(), Limit> {
        let node = &mut self.graph.nodes[variable];
        let (allowed, is_forced) = (node.allowed, node.allowed != 0b11);
        if node.is_removed || node.is_pinned || node.touched == self.round || (node.degree > 2 && !is_forced) {
            return Ok(());
        }
        node.is_removed = true;
        let weights = self.graph.take_weights(variable);
        self.meter.tick(4 + weights[0].as_words().len())?;
        if is_forced {
            self.tape.record(|_| Entry::Fixed(Lit::new(variable, allowed == 0b10)));
            let row = if allowed == 0b10 { 2 } else { 0 };
            while let Some((neighbour, mut entries)) = self.take_link(variable)? {
                self.graph.scale(neighbour as usize, [row, row + 1].map(|index| std::mem::take(&mut entries[index])));
            }
        }
        let Some((first, mut left)) = self.take_link(variable)? else {
            if !is_forced {
                self.tape.record_sum(variable, &[], || vec![weights.clone().map(IBig::from)]);
            }
            let [when_false, when_true] = weights;
            self.factor.multiply([when_false + when_true]);
            return Ok(());
        };
        if weights != [UBig::ONE; 2] {
            left = each_entry(&weights, |index| &left[index] * &weights[index / 2]);
        }
        match self.take_link(variable)? {
            None => {
                let row = |row: usize| [0, 2].map(|value| left[value + row].clone().into());
                self.tape.record_sum(variable, &[first], || vec![row(0), row(1)]);
                self.graph.scale(first as usize, [&left[0] + &left[2], &left[1] + &left[3]]);
            }
            Some((second, right)) => {
                let terms = |row: usize| [0, 2].map(|value| &left[value + row / 2] * &right[value + row % 2]);
                self.tape
                    .record_sum(variable, &[first, second], || (0..4).map(|row| terms(row).map(IBig::from)).collect());
                self.connect(
                    [first, second],
                    each_entry(&left, |row| {
                        let [when_false, when_true] = terms(row);
                        when_false + when_true
                    }),
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn take_link(&mut self, variable: usize) -> Result<Option<(u32, [UBig; 4])>, Limit> {
        let Some((neighbour, entries)) = self.graph.take_link(variable) else { return Ok(None) };
        if std::mem::replace(&mut self.graph.nodes[neighbour as usize].touched, self.round) != self.round {
            self.touched.push(neighbour);
        }
        self.meter.tick(4 + entries[0].as_words().len())?;
        Ok(Some((neighbour, entries)))
    }
}
