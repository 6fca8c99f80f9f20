//! Builds the diagram of one module in one order, gate by gate. It can pause at any step.

use std::cmp::Reverse;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;

use super::graph::Graph;
use super::orders::Order;
use super::{Diagram, Node};
use crate::diagrams::forest::{Forest, Id, ONE, Operation, Pause, ZERO};

/// Garbage is first collected at this many nodes, and then whenever they have tripled.
const FIRST_COLLECTION: usize = 1 << 22;

pub(super) struct Building<'a> {
    pub(super) forest: Forest<'a>,
    order: Vec<usize>,
    /// The diagram need be right only where at most so many events occur; with the memo's first tag for that.
    truncation: Option<(usize, u32)>,
    /// The literals of gates that are still to be built, the next last. A diagram has no negated edge, so a gate that is
    /// read both ways is built twice.
    agenda: Vec<Lit>,
    /// By literal: its diagram, and how many gates have still to read it.
    built: Vec<Id>,
    readers: Vec<u32>,
    /// The diagrams that the present gate has still to join. The last is the result so far.
    operands: Vec<Id>,
    next_collection: usize,
}

/// The literals whose conjunction a true `gate` is, or whose disjunction a false one is.
fn operands(graph: &Graph, gate: Lit) -> impl Iterator<Item = Lit> {
    graph.inputs(gate.variable()).iter().map(move |&input| if gate.value() { input } else { !input })
}

impl<'a> Building<'a> {
    /// Starts the diagram that holds where the output has this `value`.
    pub(super) fn new(
        (graph, value): (&Graph, bool),
        order: Order,
        max_events: Option<usize>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (mut forest, mut built) = (Forest::with_short_memory(budget), vec![ZERO; 2 * graph.nodes()]);
        forest.work = order.work(graph);
        let order = order.of(graph, &mut budget.meter())?;
        let (mut readers, mut agenda) = (vec![0; built.len()], Vec::new());
        readers[Lit::new(graph.nodes() - 1, value).index()] = 1;
        for gate in (graph.events..graph.nodes()).rev().flat_map(Lit::both) {
            if readers[gate.index()] > 0 {
                operands(graph, gate).for_each(|operand| readers[operand.index()] += 1);
                agenda.push(gate);
            }
        }
        for (&event, level) in order.iter().zip(0..) {
            for literal in Lit::both(event).into_iter().filter(|literal| readers[literal.index()] > 0) {
                built[literal.index()] = forest.node(level, if literal.value() { [ZERO, ONE] } else { [ONE, ZERO] })?;
            }
        }
        let truncation =
            max_events.filter(|&most| most < graph.events).map(|most| (most, forest.fresh_tags(2 * most + 2)));
        let (operands, next_collection) = (Vec::new(), FIRST_COLLECTION);
        Ok(Self { forest, order, truncation, agenda, built, readers, operands, next_collection })
    }

    /// Goes on until its work reaches the `limit`. The diagram's inputs are the graph's events.
    pub(super) fn run(&mut self, graph: &Graph, limit: usize) -> Result<Diagram, Pause> {
        self.forest.limit = limit;
        let mut last = ZERO;
        while let Some(&gate) = self.agenda.last() {
            let (operation, neutral) =
                if gate.value() { (Operation::Product, ONE) } else { (Operation::Disjunction, ZERO) };
            if self.operands.is_empty() {
                self.collect()?;
                for operand in operands(graph, gate) {
                    self.readers[operand.index()] -= 1;
                    self.operands.push(self.built[operand.index()]);
                }
                // From the lowest up, so that an event goes on top of the others in one step.
                self.operands.sort_by_key(|&id| self.forest.level(id));
                self.operands.push(neutral);
            }
            while let [.., next, joined] = self.operands[..] {
                let joined = match self.truncation {
                    Some((most, tag)) => self.forest.apply_within(operation, [next, joined], most, tag),
                    None => self.forest.apply(operation, [next, joined]),
                }?;
                self.operands.splice(self.operands.len() - 2.., [joined]);
            }
            last = self.operands.pop().unwrap_or(neutral);
            self.built[gate.index()] = last;
            self.agenda.pop();
        }
        Ok(self.extracted(last)?)
    }

    fn collect(&mut self) -> Result<(), Limit> {
        if self.forest.len() >= self.next_collection {
            let needed = self.built.iter_mut().zip(&self.readers).filter(|(_, readers)| **readers > 0);
            self.forest.collect(&mut Vec::from_iter(needed.map(|(id, _)| id)))?;
            self.next_collection = FIRST_COLLECTION.max(3 * self.forest.len());
        }
        Ok(())
    }

    fn extracted(&mut self, root: Id) -> Result<Diagram, Limit> {
        let (forest, depth) = (&self.forest, self.order.len() as u32);
        let (mut is_live, mut ids) = (vec![false; forest.len()], Vec::new());
        is_live[root as usize] = true;
        for id in (ONE + 1..=root).rev() {
            if let Some(children) = forest.children(id).filter(|_| is_live[id as usize]) {
                children.into_iter().for_each(|child| is_live[child as usize] = true);
                ids.push((Reverse(forest.level(id)), id));
            }
        }
        ids.sort_unstable();
        let (mut nodes, mut names) = (vec![Node { level: depth, children: [ZERO; 2] }; 2], vec![ZERO; forest.len()]);
        names[ONE as usize] = ONE;
        for (Reverse(level), id) in ids {
            names[id as usize] = nodes.len() as Id;
            nodes.push(Node { level, children: forest.children(id).unwrap_or_default().map(|it| names[it as usize]) });
        }
        Ok(Diagram { inputs: std::mem::take(&mut self.order), nodes, root: names[root as usize] })
    }
}

impl Forest<'_> {
    /// As [`Self::apply`] on zeros and ones, but right only where at most `spare` variables are true. That needs the two
    /// tags from `tag` on for each number up to it.
    fn apply_within(&mut self, operation: Operation, [a, b]: [Id; 2], spare: usize, tag: u32) -> Result<Id, Pause> {
        let pair = [a.min(b), a.max(b)];
        if pair[0] <= ONE || a == b {
            return self.apply(operation, pair);
        }
        let key = [tag + 2 * spare as u32 + u32::from(operation == Operation::Product), pair[0], pair[1]];
        if let Some(result) = self.recall(key)? {
            return Ok(result);
        }
        let level = self.top(pair);
        let [low, high] = self.cofactors(pair, level);
        let low = self.apply_within(operation, low, spare, tag)?;
        let high = if spare == 0 { low } else { self.apply_within(operation, high, spare - 1, tag)? };
        let result = self.node(level, [low, high])?;
        Ok(self.remember(key, result))
    }
}

#[cfg(test)]
mod tests {
    use krom_core::formula::assignments;
    use krom_core::testing::seeded;
    use proptest::prelude::*;

    use super::*;

    const EVENTS: usize = 8;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_order_gives_the_function_through_pauses_and_collections(seed: u64, max_events in prop::option::of(0..5usize), value: bool) {
            let (mut rng, budget) = (fastrand::Rng::with_seed(seed), Budget::default());
            let mut gate = |nodes: usize| (0..rng.usize(2..5)).map(|_| Lit::new(rng.usize(..nodes), rng.u8(..3) == 0)).collect();
            let whole = Graph { events: EVENTS, gates: (EVENTS..EVENTS + 12).map(&mut gate).collect() };
            let is_event = Vec::from_iter((0..whole.nodes()).map(|node| node < EVENTS));
            let (graph, _) = whole.part(whole.nodes() - 1, &is_event);
            for (order, _) in super::super::ORDERS {
                let mut building = Building::new((&graph, value), order, max_events, &budget).unwrap();
                let Diagram { inputs, nodes, root } = loop {
                    building.next_collection = 0;
                    if let Ok(diagram) = building.run(&graph, building.forest.work + 500) {
                        break diagram;
                    }
                };
                for mut values in assignments(graph.events).filter(|it| max_events.is_none_or(|most| it.iter().filter(|&&it| it).count() <= most)) {
                    let mut node = root as usize;
                    while node > 1 {
                        node = nodes[node].children[usize::from(values[inputs[nodes[node].level as usize]])] as usize;
                    }
                    graph.gates.iter().for_each(|inputs| values.push(inputs.iter().all(|input| input.holds(&values))));
                    prop_assert_eq!(node == 1, values[graph.nodes() - 1] == value);
                }
            }
        }
    }
}
