//! One pass of the dynamic programme: some variables, decided in order.

use rustc_hash::FxHashMap;

use super::frontier::{Frontier, Neighbours, linked, tied};
use super::sampling;
use crate::base::{Limit, Meter};
use crate::formula::{Implications, Lit, Skeleton};

/// Looking up and multiplying by a factor costs about this many plain steps.
const INPUT_COST: f64 = 2.0;
/// Setting up a step costs about as much as this many states.
const STEP_OVERHEAD: f64 = 60.0;

/// Everything here is in terms of positions: the sweep's first variable is 0.
#[derive(Default)]
pub struct Sweep {
    /// The skeleton's variable at each position.
    pub(crate) variables: Vec<u32>,
    /// The positions that index the sweep's result. They are summed out by a later sweep.
    pub(crate) outputs: Vec<u32>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) direct: Implications,
    pub(crate) implied: Implications,
    /// For each position, the estimated binary logarithm of the number of states after it.
    pub(crate) profile: Vec<f32>,
    pub(super) neighbours: Neighbours,
    /// About how many nanoseconds it took to make.
    pub(super) work: f64,
}

/// A weight that is multiplied in once its scope has been decided.
#[derive(Clone)]
pub struct Input {
    pub(crate) source: Source,
    pub(crate) scope: Vec<u32>,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// One of the skeleton's factors.
    Factor(usize),
    /// The result of an earlier sweep; the scope lists its outputs in order.
    Branch(usize),
}

impl Sweep {
    /// `outputs` and the scopes of `inputs` are given as the skeleton's variables.
    pub(super) fn new(
        skeleton: &Skeleton,
        variables: Vec<u32>,
        mut outputs: Vec<u32>,
        mut inputs: Vec<Input>,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let positions: FxHashMap<u32, u32> = variables.iter().copied().zip(0..).collect();
        for scope in inputs.iter_mut().map(|input| &mut input.scope).chain([&mut outputs]) {
            meter.tick(scope.len())?;
            scope.iter_mut().for_each(|variable| *variable = positions[variable]);
        }
        let direct = restricted(&skeleton.direct, &variables, &positions, meter)?;
        let implied = restricted(&skeleton.implied, &variables, &positions, meter)?;
        let linked = linked(&direct, &inputs);
        meter.tick(linked.items().len())?;
        let neighbours = Neighbours::new(linked, tied(&implied), &outputs);
        meter.tick(implied.items().len())?;
        let profile = Frontier::profile(&neighbours, 0..variables.len());
        meter.tick(variables.len())?;
        let work =
            100.0 * variables.len() as f64 + 30.0 * (implied.items().len() + neighbours.linked.items().len()) as f64;
        let mut sweep = Self { variables, outputs, inputs, direct, implied, profile, neighbours, work };
        sweep.work += sampling::correct_profile(&mut sweep, meter)?;
        Ok(sweep)
    }

    /// The same sweep with its positions taken in `order`.
    pub(super) fn reordered(&self, skeleton: &Skeleton, order: &[u32], meter: &mut Meter) -> Result<Self, Limit> {
        let named = |positions: &[u32]| positions.iter().map(|&position| self.variables[position as usize]).collect();
        let inputs = self.inputs.iter().map(|input| Input { source: input.source, scope: named(&input.scope) });
        Self::new(skeleton, named(order), named(&self.outputs), inputs.collect(), meter)
    }

    /// The estimated number of states, summed over the steps.
    pub(super) fn cost(&self) -> f64 {
        let step = |position: usize| states(self.profile[position]) + STEP_OVERHEAD;
        // An input is applied before its scope is forgotten, when the table may be twice as large as a step earlier.
        let input = |input: &Input| {
            let last = input.scope.iter().max().map_or(0, |&last| last as usize);
            INPUT_COST * step(last).max(2.0 * step(last.saturating_sub(1)))
        };
        (0..self.profile.len()).map(step).chain(self.inputs.iter().map(input)).sum()
    }

    /// The variable that is on the frontier through the most states.
    pub(super) fn busiest_variable(&self) -> usize {
        let mut before = vec![0.0];
        before.extend(self.profile.iter().scan(0.0, |sum, &log_states| {
            *sum += states(log_states);
            Some(*sum)
        }));
        let load = |position: usize| before[self.neighbours.last_use(position)] - before[position];
        let busiest = (0..self.variables.len()).max_by(|&a, &b| load(a).total_cmp(&load(b)));
        self.variables[busiest.unwrap_or(0)] as usize
    }
}

/// From a logarithm. Capped so that sums stay finite.
pub fn states(log_states: f32) -> f64 {
    f64::from(log_states.min(900.0)).exp2()
}

/// The implications among `variables`, in terms of their positions.
fn restricted(
    graph: &Implications,
    variables: &[u32],
    positions: &FxHashMap<u32, u32>,
    meter: &mut Meter,
) -> Result<Implications, Limit> {
    let mut lists = Implications::default();
    for &variable in variables {
        for value in [true, false] {
            let implied = &graph[Lit::new(variable as usize, value).index()];
            meter.tick(1 + implied.len().min(variables.len()))?;
            // A hub is in many small sweeps, and none of them may pay for its whole list.
            if implied.len() > 16 * variables.len() {
                let literals = (0..2 * variables.len()).map(Lit::from_index);
                lists
                    .push(literals.filter(|local| {
                        implied.binary_search(&local.on(variables[local.variable()] as usize)).is_ok()
                    }));
            } else {
                lists.push(
                    implied
                        .iter()
                        .filter_map(|other| Some(other.on(*positions.get(&(other.variable() as u32))? as usize))),
                );
            }
        }
    }
    Ok(lists)
}
