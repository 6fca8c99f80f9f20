//! What a plan would cost with some variables fixed, without planning again.

use super::frontier::{Frontier, Neighbours, linked, tied};
use super::sweep::{Input, Source, Sweep, states};
use super::sweeps::Plan;
use crate::formula::{Factor, Implications, Lit, Skeleton};

/// A sweep with less than this share of a plan's cost is left out.
const NEGLIGIBLE: f64 = 1e-7;

pub struct Slicer {
    skeleton: Skeleton,
    plan: Plan,
    /// For each sweep that matters and each of its steps, how far sampling scaled the frontier's estimate. Sampling
    /// again for each slice would take ten times as long.
    corrections: Vec<Option<Vec<f32>>>,
    /// About how many nanoseconds an estimate takes.
    pub work: f64,
}

pub struct Slice {
    /// The estimated number of states, summed over all steps.
    pub cost: f64,
    /// For each variable, those through which it is on the frontier.
    pub loads: Vec<f64>,
}

impl Slicer {
    pub fn new(skeleton: Skeleton, plan: Plan) -> Self {
        let mut work = skeleton.variables() as f64;
        let corrections = |sweep: &Sweep| {
            (sweep.cost() >= NEGLIGIBLE * plan.cost).then(|| {
                work += 60.0 * sweep.variables.len() as f64;
                work += 15.0 * (sweep.implied.items().len() + sweep.neighbours.linked.items().len()) as f64;
                let rough = Frontier::profile(&sweep.neighbours, 0..sweep.variables.len());
                rough.iter().zip(&sweep.profile).map(|(rough, sampled)| sampled / rough.max(1.0)).collect()
            })
        };
        let corrections = plan.sweeps().map(corrections).collect();
        Self { skeleton, plan, corrections, work }
    }

    /// The slice in which the literals that `holds` names are true.
    pub fn estimate(&self, holds: impl Fn(Lit) -> bool) -> Slice {
        let mut slice = Slice { cost: 1.0, loads: vec![0.0; self.skeleton.variables()] };
        for (sweep, corrections) in self.plan.sweeps().zip(&self.corrections) {
            let Some(corrections) = corrections else { continue };
            let is_free = |&variable: &u32| !Lit::both(variable as usize).into_iter().any(&holds);
            let is_open: Vec<bool> = sweep.variables.iter().map(is_free).collect();
            let neighbours = self.neighbours(sweep, &is_open, &holds);
            let profile = Frontier::profile(&neighbours, 0..is_open.len());
            let mut before = vec![0.0];
            for (position, (log_states, correction)) in profile.iter().zip(corrections).enumerate() {
                before.push(before[position] + if is_open[position] { states(log_states * correction) } else { 0.0 });
            }
            slice.cost += before[is_open.len()];
            for (position, &variable) in sweep.variables.iter().enumerate() {
                slice.loads[variable as usize] += before[neighbours.last_use(position)] - before[position];
            }
        }
        slice
    }

    /// Those of `sweep`, with the fixed positions cut off from all others.
    fn neighbours(&self, sweep: &Sweep, is_open: &[bool], holds: &impl Fn(Lit) -> bool) -> Neighbours {
        let open = |positions: &[u32]| -> Vec<u32> {
            positions.iter().copied().filter(|&position| is_open[position as usize]).collect()
        };
        let among_open = |graph: &Implications| -> Implications {
            let lists = graph.iter().enumerate().map(|(index, list)| if is_open[index / 2] { list } else { &[] });
            lists.map(|list| list.iter().copied().filter(|other| is_open[other.variable()])).collect()
        };
        let is_live = |input: &&Input| match input.source {
            Source::Factor(factor) => match &self.skeleton.factors[factor] {
                Factor::HardClause(clause) | Factor::SoftClause(clause) => !clause.iter().copied().any(holds),
                Factor::Pair(_) => true,
            },
            Source::Branch(_) => true,
        };
        let inputs: Vec<Input> =
            sweep.inputs.iter().filter(is_live).map(|input| Input { scope: open(&input.scope), ..*input }).collect();
        Neighbours::new(
            linked(&among_open(&sweep.direct), &inputs),
            tied(&among_open(&sweep.implied)),
            &open(&sweep.outputs),
        )
    }
}
