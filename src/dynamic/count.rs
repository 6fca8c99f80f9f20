//! The dynamic programme in (+, x): the sum of a network.

use std::sync::{Mutex, PoisonError};

use dashu_int::UBig;
use rayon::prelude::*;

use super::limbs::Weights;
use super::program::{Action, Program, Step, compile};
use super::rule::Rule;
use super::table::{Chunk, whole};
use super::window::{self, Stage, Tuning};
use super::with_key_words;
use crate::budget::{Budget, Lease};
use crate::decompose::{Plan, Source};
use crate::error::Limit;
use crate::formula::{Factor, Lit, Network, Skeleton};
use crate::lists::Lists;

/// The skeleton of a network: its zeros as hard clauses, and a factor for each link with weights.
pub(crate) fn skeleton_of(network: &Network, budget: &Budget) -> Result<Skeleton, Limit> {
    skeleton_with(network, std::iter::empty(), budget)
}

/// The same for those assignments only that satisfy the `wide` clauses too.
pub(crate) fn skeleton_with<'a>(
    network: &Network,
    wide: impl Iterator<Item = &'a [Lit]>,
    budget: &Budget,
) -> Result<Skeleton, Limit> {
    let pairs = network.links.iter().filter(|link| link.weights.is_some()).map(|link| Factor::Pair(link.ends));
    let factors = pairs.chain(wide.map(|clause| Factor::HardClause(clause.to_vec())));
    Skeleton::new(network.variables(), &network.clauses(), factors.collect(), budget)
}

/// The sum of `network`, by a `plan` for its [`skeleton_of`]. [`Limit::Memory`] means that the tables did not fit.
pub(crate) fn count(
    network: &Network,
    skeleton: &Skeleton,
    plan: &Plan,
    tuning: Tuning,
    budget: &Budget,
) -> Result<UBig, Limit> {
    let (programs, slots) = compile(plan, budget)?;
    let pair_weights = network.links.iter().filter_map(|link| link.weights.as_deref()).collect();
    let job = Job { network, skeleton, programs, pair_weights, tuning, budget };
    with_key_words!(slots, sum(&job))
}

struct Job<'a> {
    network: &'a Network,
    skeleton: &'a Skeleton,
    programs: Vec<Program>,
    /// By factor. Those that come later are hard clauses, which have no weights.
    pair_weights: Vec<&'a [UBig; 4]>,
    tuning: Tuning,
    budget: &'a Budget,
}

/// The table of each finished sweep, until another takes it as an input.
type Results<'a, const W: usize> = [Mutex<Option<Chunk<'a, W>>>];

fn sum<const W: usize>(job: &Job) -> Result<UBig, Limit> {
    // Sweeps of one height do not depend on each other.
    let mut heights: Vec<usize> = Vec::new();
    for program in &job.programs {
        heights.push(program.steps.iter().filter_map(branch_of).map(|branch| heights[branch] + 1).max().unwrap_or(0));
    }
    let trunk = heights.len() - 1;
    let levels = Lists::grouped(heights[trunk] + 1, || heights.iter().copied().zip(0..));
    let results: Vec<Mutex<Option<Chunk<W>>>> = heights.iter().map(|_| Mutex::default()).collect();
    for level in levels.iter() {
        level.par_iter().try_for_each(|&sweep: &usize| {
            let table = job.run(&job.programs[sweep], &results, sweep == trunk)?;
            *results[sweep].lock().unwrap_or_else(PoisonError::into_inner) = Some(table);
            Ok::<(), Limit>(())
        })?;
    }
    Ok(take(&results, trunk).filter(|last| !last.keys.is_empty()).map_or(UBig::ZERO, |last| last.numbers.get(0, 0)))
}

fn take<'a, const W: usize>(results: &Results<'a, W>, sweep: usize) -> Option<Chunk<'a, W>> {
    results[sweep].lock().unwrap_or_else(PoisonError::into_inner).take()
}

fn branch_of(step: &Step) -> Option<usize> {
    match step.action {
        Action::Weigh { source: Source::Branch(branch), .. } => Some(branch),
        _ => None,
    }
}

impl<'a> Job<'a> {
    fn run<const W: usize>(
        &self,
        program: &Program,
        results: &Results<'a, W>,
        is_trunk: bool,
    ) -> Result<Chunk<'a, W>, Limit> {
        let mut leases = Vec::new();
        let stages: Vec<Stage<W>> = program.steps.iter().map(|step| self.stage(step, results, &mut leases)).collect();
        let load = |stages: &[Stage<W>]| stages.iter().map(|stage| f64::from(stage.log_states).exp2()).sum::<f64>();
        let (total, mut done) = (load(&stages), 0.0);

        let mut start = Chunk::zeros(1, 1, self.budget)?;
        start.numbers.cells[0] = [1];
        let (mut table, mut rest) = (vec![start], &stages[..]);

        while !rest.is_empty() {
            let taken;
            (table, taken) = window::advance(table, rest, self.tuning, self.budget)?;
            done += load(&rest[..taken]);
            if is_trunk {
                self.budget.report(|progress| progress.fraction = Some(done / total));
            }
            rest = &rest[taken..];
        }
        whole(table, self.budget)
    }

    fn stage<const W: usize>(&self, step: &Step, results: &Results<'a, W>, leases: &mut Vec<Lease<'a>>) -> Stage<W> {
        let mut weights = match step.action {
            Action::Decide { variable, is_weighed: true, .. } => {
                self.network.weights[variable].as_ref().map(|weights| Weights::of(&weights[..]))
            }
            Action::Weigh { source: Source::Factor(factor), .. } => {
                self.pair_weights.get(factor).map(|weights| Weights::of(*weights))
            }
            _ => None,
        };
        let branch_keys = |branch| {
            take(results, branch).map_or_else(Vec::new, |table| {
                weights = Some(Weights::new(table.numbers));
                leases.push(table.lease);
                table.keys
            })
        };
        let rule = Rule::new(step, self.skeleton, &self.programs, branch_keys);
        Stage { rule, weights, log_states: step.log_states }
    }
}
