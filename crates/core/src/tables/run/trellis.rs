//! The states and edges of the dynamic programme that lie on an assignment near the optimum.
//!
//! A forward pass in (min, +) gives each state its least cost, and a backward pass keeps the edges within the slack.
//! Only a few tables are stored in between, and the others are worked out again, so memory grows with the square root of
//! a sweep's length.

use super::minimise::Costs;
use super::optima::label_costs;
use super::program::{Action, Program, compile};
use super::rule::{Edge, Rule, Transition};
use super::with_key_words;
use crate::base::{Bits, Budget, Lease, Limit, Lists};
use crate::formula::{Lit, Skeleton};
use crate::tables::plan::{Plan, Source};

/// For each state its ways, the cheapest first, which has no regret. An assignment starts from state 0, and takes one way
/// from every state that it meets, until those that have none. Each is met by just one choice of ways.
pub type Trellis = Lists<Way>;

#[derive(Clone, Copy, Default)]
pub struct Way {
    /// How much more it costs than the state's best way.
    pub regret: u128,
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
    with_key_words!(slots, both_passes(skeleton, costs, &programs, pruner, budget))
}

/// States with their least costs.
struct Table<'a, const W: usize> {
    keys: Vec<Bits<W>>,
    totals: Vec<u128>,
    _lease: Lease<'a>,
}

impl<'a, const W: usize> Table<'a, W> {
    fn new(keys: Vec<Bits<W>>, totals: Vec<u128>, budget: &'a Budget) -> Result<Self, Limit> {
        Ok(Self { _lease: budget.lease(keys.len() * (8 * W + 16))?, keys, totals })
    }

    /// Leaves the step's edges in `transition`.
    fn next(
        &self,
        rule: &Rule<W>,
        label_costs: &[u128],
        transition: &mut Transition<W>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        budget.check()?;
        let _scratch = budget.lease(self.keys.len() * (Transition::<W>::BYTES_PER_STATE + 32))?;
        rule.follow(&self.keys, transition);
        let mut totals = vec![u128::MAX; transition.states.keys.len()];
        for edge in &transition.edges {
            let total = self.totals[edge.from as usize] + label_costs[edge.label as usize];
            totals[edge.to as usize] = total.min(totals[edge.to as usize]);
        }
        Self::new(transition.states.keys.clone(), totals, budget)
    }
}

/// A state that is kept.
#[derive(Clone, Copy)]
struct Mark {
    number: u32,
    /// The least regret of the ways that lead to it.
    regret: u128,
}

type Marks = Vec<Option<Mark>>;

fn both_passes<const W: usize>(
    skeleton: &Skeleton,
    costs: &Costs,
    programs: &[Program],
    mut pruner: Pruner,
    budget: &Budget,
) -> Result<Trellis, Limit> {
    let stride = |program: &Program| program.steps.len().isqrt().max(1);
    let (mut ends, mut sweeps, mut transition) = (Vec::<Table<W>>::new(), Vec::new(), Transition::default());
    for program in programs {
        let (mut table, mut rules, mut stored) = (Table::new(vec![Bits::EMPTY], vec![0], budget)?, vec![], vec![]);
        for (index, step) in program.steps.iter().enumerate() {
            let rule = Rule::new(step, skeleton, programs, |branch| std::mem::take(&mut ends[branch].keys));
            let label_costs = label_costs(&step.action, costs, |branch| &ends[branch].totals);
            let next = table.next(&rule, label_costs, &mut transition, budget)?;
            stored.extend((index % stride(program) == 0).then_some(std::mem::replace(&mut table, next)));
            rules.push(rule);
        }
        ends.push(table);
        sweeps.push((rules, stored));
    }

    let mut end_marks: Vec<Marks> = ends.iter().map(|end| vec![None; end.totals.len()]).collect();
    end_marks.last_mut().into_iter().flatten().for_each(|mark| _ = pruner.mark(mark, 0));
    for (sweep, (rules, stored)) in sweeps.into_iter().enumerate().rev() {
        let (program, mut marks) = (&programs[sweep], std::mem::take(&mut end_marks[sweep]));
        let stretches = program.steps.chunks(stride(program)).zip(rules.chunks(stride(program)));
        for ((steps, rules), first) in stretches.zip(stored).rev() {
            let label_costs = |index: usize| label_costs(&steps[index].action, costs, |branch| &ends[branch].totals);
            let (mut tables, mut edges) = (vec![first], Vec::new());
            for (index, rule) in rules.iter().enumerate() {
                tables.push(tables[index].next(rule, label_costs(index), &mut transition, budget)?);
                edges.push((budget.lease(size_of_val(&transition.edges[..]))?, transition.edges.clone()));
            }
            for (index, (_, edges)) in edges.iter().enumerate().rev() {
                let (before, after) = (&tables[index].totals, &tables[index + 1].totals);
                budget.check()?;
                let _room =
                    budget.lease(before.len() * size_of::<Option<Mark>>() + 2 * size_of_val(&pruner.ways[..]))?;
                let label_costs = label_costs(index);
                let regret = |edge: &Edge| {
                    before[edge.from as usize] + label_costs[edge.label as usize] - after[edge.to as usize]
                };
                marks = pruner.step_back(&steps[index].action, edges, regret, &marks, before.len(), &mut end_marks);
            }
        }
    }
    pruner.ways.sort_by_key(|(_, way)| way.regret);
    Ok(Lists::grouped(pruner.has_way.len(), || pruner.ways.iter().map(|&(state, way)| (state as usize, way))))
}

struct Pruner {
    slack: u128,
    most: usize,
    ways: Vec<(u32, Way)>,
    /// For each kept state, whether it has its way of no regret.
    has_way: Vec<bool>,
}

impl Pruner {
    fn mark(&mut self, place: &mut Option<Mark>, regret: u128) -> u32 {
        let mark = place.get_or_insert_with(|| {
            self.has_way.push(false);
            Mark { number: self.has_way.len() as u32 - 1, regret }
        });
        mark.regret = mark.regret.min(regret);
        mark.number
    }

    /// Keeps the edges into the marked states that are within the slack, and marks those of the `states` that they leave.
    fn step_back(
        &mut self,
        action: &Action,
        edges: &[Edge],
        regret: impl Fn(&Edge) -> u128,
        marks: &Marks,
        states: usize,
        end_marks: &mut [Marks],
    ) -> Marks {
        let mut earlier_marks = vec![None; states];
        for edge in edges {
            let Some(mark) = marks[edge.to as usize] else { continue };
            let (regret, has_way) = (regret(edge), &mut self.has_way[mark.number as usize]);
            // The slack may have shrunk since the state was marked, and it must not be left a dead end.
            let is_first = regret == 0 && !std::mem::replace(has_way, true);
            let total = mark.regret + regret;
            if total > self.slack && !is_first {
                continue;
            }
            let mut way =
                Way { regret, earlier: self.mark(&mut earlier_marks[edge.from as usize], total), ..Way::default() };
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
        let mut regrets = Vec::from_iter(earlier_marks.iter().flatten().map(|mark| mark.regret));
        if regrets.len() > self.most {
            self.slack = self.slack.min(*regrets.select_nth_unstable(self.most).1);
        }
        earlier_marks
    }
}
