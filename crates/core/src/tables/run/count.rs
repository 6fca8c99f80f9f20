//! The dynamic programme in (+, x): the sum of a network.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use dashu_int::UBig;
use rayon::prelude::*;

use super::columns::Sums;
use super::limbs::Weights;
use super::program::{Action, Program, Step, compile};
use super::rule::Rule;
use super::stage::Stage;
use super::table::{Chunk, bytes, whole};
use super::window::Tuning;
use super::{window, with_key_words};
use crate::base::{Budget, Lease, Limit, Lists, lock};
use crate::formula::{Network, Skeleton};
use crate::tables::plan::{Plan, Source};

/// The sum of `network`, by a `plan` for a `skeleton` that has its zeros as hard clauses and its links with weights as
/// the first factors. [`Limit::Memory`] means that the tables did not fit.
pub fn count(
    network: &Network,
    skeleton: &Skeleton,
    plan: &Plan,
    tuning: Tuning,
    budget: &Budget,
) -> Result<UBig, Limit> {
    let _span = budget.span("tables");
    let (programs, slots) = compile(plan, budget)?;
    let job = Job { weigher: &Weights::weigher(network), skeleton, programs, tuning, moved: AtomicU64::new(0), budget };
    let start = Instant::now();
    let sum = with_key_words!(slots, sum(&job))?;
    if let moved @ 1.. = job.moved.into_inner() {
        log::debug!("tables: moved {moved} bytes in {:.3} s", start.elapsed().as_secs_f64());
    }
    Ok(sum)
}

struct Job<'a> {
    weigher: &'a (dyn Fn(&Action) -> Option<Weights> + Sync),
    skeleton: &'a Skeleton,
    programs: Vec<Program>,
    tuning: Tuning,
    /// The bytes read and written in passes over tables of several chunks.
    moved: AtomicU64,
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
            *lock(&results[sweep]) = Some(table);
            Ok::<(), Limit>(())
        })?;
    }
    Ok(take(&results, trunk).filter(|last| !last.keys.is_empty()).map_or(UBig::ZERO, |last| last.numbers.get(0, 0)))
}

fn take<'a, const W: usize>(results: &Results<'a, W>, sweep: usize) -> Option<Chunk<'a, W>> {
    lock(&results[sweep]).take()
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
        let (mut leases, mut meter) = (Vec::new(), self.budget.meter());
        let mut stages = Vec::with_capacity(program.steps.len());
        for step in &program.steps {
            meter.tick(10)?;
            stages.push(self.stage(step, results, &mut leases));
        }
        let load = |stages: &[Stage<W>]| stages.iter().map(|stage| f64::from(stage.log_states).exp2()).sum::<f64>();
        let (total, mut done) = (load(&stages), 0.0);

        let mut start = Chunk::zeros(1, 1, self.budget)?;
        start.numbers.cells[0] = [1];
        let (mut table, mut rest) = (vec![start], &stages[..]);

        while !rest.is_empty() {
            let before = bytes(&table);
            let taken;
            (table, taken) = window::advance(table, rest, self.tuning, self.budget)?;
            if table.len() > 1 {
                // Sorting reads and writes the table, and the steps read it and write its successor.
                self.moved.fetch_add((3 * before + bytes(&table)) as u64, Relaxed);
            }
            done += load(&rest[..taken]);
            if is_trunk {
                self.budget.report(|progress| progress.fraction = Some(done / total));
            }
            rest = &rest[taken..];
        }
        whole(table, self.budget)
    }

    fn stage<const W: usize>(&self, step: &Step, results: &Results<'a, W>, leases: &mut Vec<Lease<'a>>) -> Stage<W> {
        let mut weights = (self.weigher)(&step.action);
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
