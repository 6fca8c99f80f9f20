//! A forward pass of the dynamic programme that can be walked backwards, in any semiring.
//!
//! Only a few tables are stored, and the others are worked out again from them, so memory grows with the square root of a
//! sweep's length (Griewank, "Achieving Logarithmic Growth of Temporal and Spatial Complexity in Reverse Automatic
//! Differentiation").

use super::program::{Action, Program};
use super::rule::{Edge, Rule, Transition};
use crate::base::{Bits, Budget, Lease, Limit};
use crate::formula::Skeleton;
use crate::tables::plan::Source;

/// A number for each state of a table, or for each label of a step.
pub(super) trait Column: Clone {
    /// For one state: the product of nothing.
    fn one() -> Self;
    /// `rows` numbers, each the sum over its incoming `edges` of one of these times the weight of the edge's label.
    fn carried(&self, edges: &[Edge], rows: usize, weights: Option<&Self>) -> Self;
    fn bytes(&self) -> usize;
}

struct Table<'a, const W: usize, C> {
    keys: Vec<Bits<W>>,
    numbers: C,
    _lease: Lease<'a>,
}

impl<'a, const W: usize, C: Column> Table<'a, W, C> {
    fn new(keys: Vec<Bits<W>>, numbers: C, budget: &'a Budget) -> Result<Self, Limit> {
        Ok(Self { _lease: budget.lease(size_of_val(&keys[..]) + numbers.bytes())?, keys, numbers })
    }

    /// Leaves the step's edges in `transition`.
    fn next(
        &self,
        (rule, weights): &(Rule<W>, Option<C>),
        transition: &mut Transition<W>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        budget.check()?;
        let _scratch = budget.lease(self.keys.len() * Transition::<W>::BYTES_PER_STATE + 2 * self.numbers.bytes())?;
        rule.follow(&self.keys, transition);
        let numbers = self.numbers.carried(&transition.edges, transition.states.keys.len(), weights.as_ref());
        Self::new(transition.states.keys.clone(), numbers, budget)
    }
}

struct Sweep<'a, const W: usize, C> {
    /// For each step, its rule and its weights.
    stages: Vec<(Rule<W>, Option<C>)>,
    /// The table before every [`stride`]th step.
    stored: Vec<Table<'a, W, C>>,
    end: Table<'a, W, C>,
}

fn stride(program: &Program) -> usize {
    program.steps.len().isqrt().max(1)
}

/// One step, as the backward walk meets it.
pub(super) struct Crossing<'c, C> {
    pub(super) sweep: usize,
    pub(super) action: &'c Action,
    pub(super) edges: &'c [Edge],
    pub(super) weights: Option<&'c C>,
    /// The numbers of the states before the step and after it, and how many states those are.
    pub(super) numbers: [&'c C; 2],
    pub(super) states: [usize; 2],
}

pub(super) struct Checkpoints<'a, const W: usize, C> {
    programs: Vec<Program>,
    sweeps: Vec<Sweep<'a, W, C>>,
    budget: &'a Budget,
}

impl<'a, const W: usize, C: Column> Checkpoints<'a, W, C> {
    /// `weights` gives those of a decision or a factor, unless all are one. [`Limit::Memory`] means that the tables did
    /// not fit.
    pub(super) fn new(
        skeleton: &Skeleton,
        programs: Vec<Program>,
        weights: impl Fn(&Action) -> Option<C>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (mut sweeps, mut transition) = (Vec::<Sweep<W, C>>::new(), Transition::default());
        for program in &programs {
            let (mut table, mut stages, mut stored) =
                (Table::new(vec![Bits::EMPTY], C::one(), budget)?, vec![], vec![]);
            for (index, step) in program.steps.iter().enumerate() {
                let rule = Rule::new(step, skeleton, &programs, |branch| sweeps[branch].end.keys.clone());
                let weights = match step.action {
                    Action::Weigh { source: Source::Branch(branch), .. } => Some(sweeps[branch].end.numbers.clone()),
                    ref action => weights(action),
                };
                stages.push((rule, weights));
                let next = table.next(&stages[index], &mut transition, budget)?;
                stored.extend((index % stride(program) == 0).then_some(std::mem::replace(&mut table, next)));
            }
            sweeps.push(Sweep { stages, stored, end: table });
        }
        Ok(Self { programs, sweeps, budget })
    }

    pub(super) fn sweeps(&self) -> usize {
        self.sweeps.len()
    }

    pub(super) fn final_states(&self, sweep: usize) -> usize {
        self.sweeps[sweep].end.keys.len()
    }

    /// The number of the last sweep's one final state; `None` if there is no model.
    pub(super) fn total(&self) -> Option<&C> {
        self.sweeps.last().filter(|trunk| !trunk.end.keys.is_empty()).map(|trunk| &trunk.end.numbers)
    }

    /// Visits every step, the last first. A branch's steps therefore come after the step that reads it.
    pub(super) fn backward(&self, mut visit: impl FnMut(Crossing<C>) -> Result<(), Limit>) -> Result<(), Limit> {
        let mut transition = Transition::default();
        for (sweep, (program, Sweep { stages, stored, .. })) in self.programs.iter().zip(&self.sweeps).enumerate().rev()
        {
            let stretches = program.steps.chunks(stride(program)).zip(stages.chunks(stride(program)));
            for ((steps, stages), first) in stretches.zip(stored).rev() {
                let mut later: Vec<(Table<W, C>, Vec<Edge>, Lease)> = Vec::new();
                for stage in stages {
                    let table = later.last().map_or(first, |last| &last.0).next(stage, &mut transition, self.budget)?;
                    later.push((
                        table,
                        transition.edges.clone(),
                        self.budget.lease(size_of_val(&transition.edges[..]))?,
                    ));
                }
                while let Some((after, edges, _lease)) = later.pop() {
                    self.budget.check()?;
                    let tables = [later.last().map_or(first, |last| &last.0), &after];
                    visit(Crossing {
                        sweep,
                        action: &steps[later.len()].action,
                        edges: &edges,
                        weights: stages[later.len()].1.as_ref(),
                        numbers: tables.map(|table| &table.numbers),
                        states: tables.map(|table| table.keys.len()),
                    })?;
                }
            }
        }
        Ok(())
    }
}
