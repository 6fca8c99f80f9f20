//! The dynamic programme on pairs of a cost and a count: the least cost, and how many assignments have it.

use dashu_int::UBig;

use super::minimise::Costs;
use super::program::{Action, Program, compile};
use super::rule::{Rule, Transition};
use super::with_key_words;
use crate::base::{Bits, Budget, Lease, Limit, words};
use crate::formula::Skeleton;
use crate::tables::plan::{Plan, Source};

/// The number of cheapest assignments. [`Limit::Memory`] means that the tables did not fit.
pub fn count_optima(skeleton: &Skeleton, costs: &Costs, plan: &Plan, budget: &Budget) -> Result<UBig, Limit> {
    let _span = budget.span("tables");
    let (programs, slots) = compile(plan, budget)?;
    with_key_words!(slots, tally(skeleton, costs, &programs, budget))
}

/// For each state, its least cost and the number of ways to reach it at that cost.
#[derive(Default)]
struct Table<'a, const W: usize> {
    keys: Vec<Bits<W>>,
    totals: Vec<u128>,
    counts: Vec<UBig>,
    lease: Option<Lease<'a>>,
}

impl<const W: usize> Table<'_, W> {
    fn bytes_per_state(&self) -> usize {
        8 * (W + words(&self.counts)) + size_of::<(u128, UBig)>()
    }
}

fn tally<const W: usize>(
    skeleton: &Skeleton,
    costs: &Costs,
    programs: &[Program],
    budget: &Budget,
) -> Result<UBig, Limit> {
    let mut finished: Vec<Table<W>> = Vec::new();
    let (mut transition, mut next, mut meter) = (Transition::default(), Table::<W>::default(), budget.meter());
    for program in programs {
        let mut table = Table { keys: vec![Bits::EMPTY], totals: vec![0], counts: vec![UBig::ONE], lease: None };
        for step in &program.steps {
            let mut branch = Table::default();
            let rule = Rule::new(step, skeleton, programs, |sweep| {
                branch = std::mem::take(&mut finished[sweep]);
                std::mem::take(&mut branch.keys)
            });
            let per_state = Transition::<W>::BYTES_PER_STATE + 3 * table.bytes_per_state() + branch.bytes_per_state();
            let _scratch = budget.lease(table.keys.len() * per_state)?;
            meter.tick(16 + table.keys.len() * per_state / 64)?;
            let label_costs = label_costs(&step.action, costs, |_| &branch.totals);
            rule.follow(&table.keys, &mut transition);
            std::mem::swap(&mut table.keys, &mut transition.states.keys);
            next.totals.clear();
            next.totals.resize(table.keys.len(), u128::MAX);
            next.counts.resize(table.keys.len(), UBig::ZERO);
            for edge in &transition.edges {
                let (from, to, label) = (edge.from as usize, edge.to as usize, edge.label as usize);
                let total = table.totals[from] + label_costs[label];
                if total > next.totals[to] {
                    continue;
                }
                let ways = &table.counts[from];
                let ways = branch.counts.get(label).map_or_else(|| ways.clone(), |others| ways * others);
                if total < next.totals[to] {
                    (next.totals[to], next.counts[to]) = (total, ways);
                } else {
                    next.counts[to] += ways;
                }
            }
            std::mem::swap(&mut table.totals, &mut next.totals);
            std::mem::swap(&mut table.counts, &mut next.counts);
        }
        table.keys.shrink_to_fit();
        table.totals.shrink_to_fit();
        table.counts.shrink_to_fit();
        table.lease = Some(budget.lease(table.keys.len() * table.bytes_per_state())?);
        finished.push(table);
    }
    Ok(finished.pop().and_then(|mut trunk| trunk.counts.pop()).unwrap_or_default())
}

/// What each label of a step's edges costs. `branch_totals` gives the least costs of a branch's final states.
pub(super) fn label_costs<'a>(
    action: &Action,
    costs: &'a Costs,
    branch_totals: impl FnOnce(usize) -> &'a [u128],
) -> &'a [u128] {
    match *action {
        Action::Decide { variable, is_weighed: true, .. } => &costs.variables[variable],
        Action::Decide { .. } => &[0, 0],
        Action::Weigh { source: Source::Factor(factor), .. } => &costs.factors[factor],
        Action::Weigh { source: Source::Branch(branch), .. } => branch_totals(branch),
    }
}
