//! The states and edges of the dynamic programme that lie on an assignment near the optimum.
//!
//! A forward pass in (min, +) gives each state its least cost, and a backward pass keeps the edges within the slack.

use super::checkpoints::{Checkpoints, Column, Crossing};
use super::minimise::Costs;
use super::optima::label_costs;
use super::program::{Action, Program, compile};
use super::rule::Edge;
use super::with_key_words;
use crate::base::{Budget, Limit, Lists};
use crate::formula::{Lit, Skeleton};
use crate::tables::plan::{Plan, Source};

/// For each state its ways, the cheapest first, which has no gap. An assignment starts from state 0, and takes one way
/// from every state that it meets, until those that have none. Each is met by just one choice of ways.
pub type Trellis = Lists<Way>;

#[derive(Clone, Copy, Default)]
pub struct Way {
    /// How much more it costs than the state's best way.
    pub gap: u128,
    pub literal: Option<Lit>,
    pub earlier: u32,
    /// A second state to go on from, at the end of a branch.
    pub branch: Option<u32>,
}

/// A trellis that has the assignments within `slack` of the optimum, or at least the `most` cheapest of them, and perhaps
/// others. The hard clauses must have a model. [`Limit::Memory`] means that the tables did not fit.
pub fn trellis(
    skeleton: &Skeleton,
    costs: &Costs,
    plan: &Plan,
    (slack, most): (u128, usize),
    budget: &Budget,
) -> Result<Trellis, Limit> {
    let _span = budget.span("tables");
    let (programs, slots) = compile(plan, budget)?;
    let pruner = Pruner { slack, most, ways: Vec::new(), has_way: Vec::new() };
    with_key_words!(slots, both_passes(skeleton, costs, programs, pruner, budget))
}

/// Least costs.
impl Column for Vec<u128> {
    fn one() -> Self {
        vec![0]
    }

    fn carried(&self, edges: &[Edge], rows: usize, costs: Option<&Self>) -> Self {
        let mut totals = vec![u128::MAX; rows];
        for edge in edges {
            let total = self[edge.from as usize] + costs.map_or(0, |costs| costs[edge.label as usize]);
            totals[edge.to as usize] = total.min(totals[edge.to as usize]);
        }
        totals
    }

    fn bytes(&self) -> usize {
        size_of_val(&self[..])
    }
}

/// A state that is kept.
#[derive(Clone, Copy)]
struct Mark {
    number: u32,
    /// The least gap of the ways that lead to it.
    gap: u128,
}

type Marks = Vec<Option<Mark>>;

fn both_passes<const W: usize>(
    skeleton: &Skeleton,
    costs: &Costs,
    programs: Vec<Program>,
    mut pruner: Pruner,
    budget: &Budget,
) -> Result<Trellis, Limit> {
    let given_costs = |action: &Action| Some(label_costs(action, costs, |_| &[]).to_vec());
    let checkpoints = Checkpoints::<W, Vec<u128>>::new(skeleton, programs, given_costs, budget)?;
    // By sweep, the marks of the states that the walk has come to.
    let mut marks = Vec::from_iter((0..checkpoints.sweeps()).map(|sweep| vec![None; checkpoints.final_states(sweep)]));
    marks.last_mut().into_iter().flatten().for_each(|mark| _ = pruner.mark(mark, 0));
    checkpoints.backward(|Crossing { sweep, action, edges, weights, numbers: [before, after], .. }| {
        let _room = budget.lease(before.len() * size_of::<Option<Mark>>() + 2 * size_of_val(&pruner.ways[..]))?;
        let gap = |edge: &Edge| {
            before[edge.from as usize] + weights.map_or(0, |costs| costs[edge.label as usize]) - after[edge.to as usize]
        };
        let later = std::mem::take(&mut marks[sweep]);
        marks[sweep] = pruner.step_back(action, edges, gap, &later, before.len(), &mut marks);
        Ok(())
    })?;
    pruner.ways.sort_by_key(|(_, way)| way.gap);
    Ok(Lists::grouped(pruner.has_way.len(), || pruner.ways.iter().map(|&(state, way)| (state as usize, way))))
}

struct Pruner {
    slack: u128,
    most: usize,
    ways: Vec<(u32, Way)>,
    /// For each kept state, whether it has its way of no gap.
    has_way: Vec<bool>,
}

impl Pruner {
    fn mark(&mut self, place: &mut Option<Mark>, gap: u128) -> u32 {
        let mark = place.get_or_insert_with(|| {
            self.has_way.push(false);
            Mark { number: self.has_way.len() as u32 - 1, gap }
        });
        mark.gap = mark.gap.min(gap);
        mark.number
    }

    /// Keeps the edges into the marked states that are within the slack, and marks those of the `states` that they leave.
    fn step_back(
        &mut self,
        action: &Action,
        edges: &[Edge],
        gap: impl Fn(&Edge) -> u128,
        marks: &Marks,
        states: usize,
        end_marks: &mut [Marks],
    ) -> Marks {
        let mut earlier_marks = vec![None; states];
        for edge in edges {
            let Some(mark) = marks[edge.to as usize] else { continue };
            let (gap, has_way) = (gap(edge), &mut self.has_way[mark.number as usize]);
            // The slack may have shrunk since the state was marked, and it must not be left a dead end.
            let is_first = gap == 0 && !std::mem::replace(has_way, true);
            let total = mark.gap + gap;
            if total > self.slack && !is_first {
                continue;
            }
            let mut way =
                Way { gap, earlier: self.mark(&mut earlier_marks[edge.from as usize], total), ..Way::default() };
            match *action {
                Action::Decide { variable, .. } => way.literal = Some(Lit::new(variable, edge.label == 1)),
                Action::Weigh { source: Source::Branch(branch), .. } => {
                    way.branch = Some(self.mark(&mut end_marks[branch][edge.label as usize], total));
                }
                Action::Weigh { .. } => {}
            }
            self.ways.push((mark.number, way));
        }
        // Different states lie on different assignments.
        let mut gaps = Vec::from_iter(earlier_marks.iter().flatten().map(|mark| mark.gap));
        if gaps.len() > self.most {
            self.slack = self.slack.min(*gaps.select_nth_unstable(self.most).1);
        }
        earlier_marks
    }
}
