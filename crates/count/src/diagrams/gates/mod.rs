//! Decision diagrams that are built from gates, as for a fault tree (Rauzy, "New Algorithms for Fault Trees Analysis").
//!
//! Clauses would hide what makes a tree easy: its modules, and the order in which its gates read their events. Each module
//! gets a diagram of its own, in which the modules below it are variables. Several orders take turns at it.

mod building;
mod cut_sets;
mod graph;
mod orders;
mod slopes;
mod weighing;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Expression, Lit};

use super::forest::{Id, Pause};
use building::Building;
pub use cut_sets::CutSetFamily;
use graph::Graph;
use orders::Order;
pub use weighing::Weighing;

/// The order with the least work goes next, but its work up to this many nanoseconds is counted again as many times as
/// its handicap in [`ORDERS`]. That favours the first order, which is seldom far from the best unless the module is
/// hard for all.
const MAX_HANDICAPPED: usize = 200_000_000;
const ORDERS: [(Order, usize); 4] =
    [(Order::MostRead, 0), (Order::DynamicWeights, 1), (Order::Heaviest, 2), (Order::Written, 3)];
/// A turn lasts this many nanoseconds, or this share of the turns before.
const LEAST_TURN: usize = 2_000_000;
const TURNS_PER_DOUBLING: usize = 8;
/// The operations recurse once for each variable of a module, and take about this much stack each time.
const STACK_PER_VARIABLE: usize = 400;

#[derive(Clone, Copy)]
struct Node {
    level: u32,
    /// When false and when true.
    children: [Id; 2],
}

/// The diagram of one module.
struct Diagram {
    /// By level, the variable there.
    inputs: Vec<usize>,
    /// The two leaves, whose level is past the last, and then the others from the bottom level up.
    nodes: Vec<Node>,
    root: Id,
}

/// An expression's diagrams. The variables are its events, and after those the modules.
pub struct Modules {
    events: usize,
    /// Each after those that it reads. The last is the expression, and every other is false where no event occurs.
    diagrams: Vec<Diagram>,
}

struct Entrant<'a> {
    order: Order,
    max_events: Option<usize>,
    handicap: usize,
    work: usize,
    building: Option<Building<'a>>,
}

/// [`Modules`] in the making.
pub struct Compilation<'a> {
    graph: Graph,
    is_module: Vec<bool>,
    /// The modules that are left, the next last.
    agenda: Vec<usize>,
    /// By node, its value where no event occurs, and its variable if it is an event or a finished module.
    at_rest: Vec<bool>,
    variables: Vec<usize>,
    diagrams: Vec<Diagram>,
    max_events: Option<usize>,
    /// The orders for the next module that have not run out of memory; `None` until it is begun.
    entrants: Option<Vec<Entrant<'a>>>,
    budget: &'a Budget,
}

impl<'a> Compilation<'a> {
    /// `None` if the `expression` has a comparison. With `max_events`, the diagrams may be wrong wherever more occur.
    pub fn new(
        expression: &Expression,
        events: usize,
        max_events: Option<usize>,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Limit> {
        let Some((gates, output)) = expression.as_conjunctions(events) else { return Ok(None) };
        let (_span, graph) = (budget.span("gates"), Graph::new(events, gates, output, &mut budget.meter())?);
        let (is_module, mut at_rest) = (graph.modules(), vec![false; events]);
        graph.gates.iter().for_each(|inputs| at_rest.push(inputs.iter().all(|input| input.holds(&at_rest))));
        let agenda = (events..graph.nodes()).rev().filter(|&gate| is_module[gate]).collect();
        let (variables, diagrams) = ((0..graph.nodes()).collect(), Vec::new());
        Ok(Some(Self { graph, is_module, agenda, at_rest, variables, diagrams, max_events, entrants: None, budget }))
    }

    /// Goes on for about this many `nanoseconds`, inside [`Budget::on_threads`]. Returns the diagrams if that was enough,
    /// and is then spent. [`Limit::Memory`] while the budget holds means that every order has run out of it.
    pub fn resume(&mut self, mut nanoseconds: usize) -> Result<Option<Modules>, Limit> {
        let (_span, events) = (self.budget.span("gates"), self.graph.events);
        while let Some(&root) = self.agenda.last() {
            let (mut part, leaves) = self.graph.part(root, &self.is_module);
            for input in part.gates.iter_mut().flatten().filter(|input| input.variable() < leaves.len()) {
                *input = Lit::new(input.variable(), input.value() != self.at_rest[leaves[input.variable()]]);
            }
            let value = self.agenda.len() == 1 || !self.at_rest[root];
            let Some(mut diagram) = self.race((&part, value), &mut nanoseconds)? else { return Ok(None) };
            diagram.inputs.iter_mut().for_each(|input| *input = self.variables[leaves[*input]]);
            (self.variables[root], self.entrants) = (events + self.diagrams.len(), None);
            self.diagrams.push(diagram);
            self.agenda.pop();
        }
        let mut diagrams = std::mem::take(&mut self.diagrams);
        // Events that have dropped out get levels that no node tests.
        let top = diagrams.last_mut().expect("the output is a module");
        top.inputs.extend((0..events).filter(|&event| !self.is_module[event]));
        top.nodes[..2].iter_mut().for_each(|leaf| leaf.level = top.inputs.len() as u32);
        let nodes = diagrams.iter().map(|diagram| diagram.nodes.len() - 2).sum::<usize>();
        log::debug!("{} modules, with diagrams of {nodes} nodes", diagrams.len());
        Ok(Some(Modules { events, diagrams }))
    }

    fn race(&mut self, (part, value): (&Graph, bool), nanoseconds: &mut usize) -> Result<Option<Diagram>, Limit> {
        if part.events * STACK_PER_VARIABLE > self.budget.stack_bytes() {
            return Err(Limit::Memory);
        }
        // Truncation repeats the work for each number of events, so it loses where the whole diagram is small.
        let kinds = self.max_events.map(Some).into_iter().chain([None]);
        let entrants = self.entrants.get_or_insert_with(|| {
            let entrant = |max_events| {
                ORDERS.map(|(order, handicap)| Entrant {
                    order,
                    max_events,
                    handicap,
                    work: order.work(part),
                    building: None,
                })
            };
            kinds.flat_map(entrant).collect()
        });
        while *nanoseconds > 0 {
            let clock =
                |entrant: &Entrant| entrant.work + (entrant.work + LEAST_TURN).min(MAX_HANDICAPPED) * entrant.handicap;
            let place = (0..entrants.len()).min_by_key(|&place| clock(&entrants[place])).ok_or(Limit::Memory)?;
            let Entrant { order, max_events, work, building, .. } = &mut entrants[place];
            let turn = LEAST_TURN.max(*work / TURNS_PER_DOUBLING);
            let open = || Building::new((part, value), *order, *max_events, self.budget);
            let outcome = building.take().map_or_else(open, Ok).map_err(Pause::from).and_then(|opened| {
                let building = building.insert(opened);
                let outcome = building.run(part, *work + turn);
                *work = building.forest.work;
                outcome
            });
            match outcome {
                Ok(diagram) => return Ok(Some(diagram)),
                Err(Pause::Spent) => *nanoseconds = nanoseconds.saturating_sub(turn),
                Err(Pause::Stopped) => {
                    entrants.remove(place);
                    self.budget.check()?;
                }
            }
        }
        Ok(None)
    }
}
