//! Turns a sweep into steps on the bits of a state.
//!
//! A bit, or slot, says that one literal is known to be true. A literal has a slot from when some decision can force it
//! until its variable is decided, or for longer if the variable's value is held for a later step.

use crate::base::{Bits, Budget, Limit, Lists, Meter};
use crate::formula::Lit;
use crate::tables::plan::{Plan, Source, Sweep};

pub(super) const MAX_KEY_WORDS: usize = 8;
/// Past this many slots, a variable's value is held for its neighbours to check instead of forcing them.
const MAX_FORCED_SLOTS: usize = 250;
/// Indirect consequences only help equal states to merge, so they get slots only up to here.
const MAX_OPTIONAL_SLOTS: usize = 120;

pub(super) type Mask = Bits<MAX_KEY_WORDS>;

pub(super) struct Program {
    pub(super) steps: Vec<Step>,
    /// The slot of each output's positive literal.
    pub(super) output_slots: Vec<usize>,
    pub(super) slots: usize,
}

pub(super) struct Step {
    pub(super) action: Action,
    /// Cleared after the action has read them, and before it sets any.
    pub(super) forgets: Mask,
    pub(super) log_states: f32,
}

#[expect(clippy::large_enum_variant, reason = "most steps are of the large kind")]
pub(super) enum Action {
    /// Gives a variable each value whose `conflicts` are all clear.
    Decide {
        variable: usize,
        /// False for an output, whose weight belongs to a later sweep.
        is_weighed: bool,
        conflicts: [Mask; 2],
        sets: [Mask; 2],
    },
    /// Multiplies by an input, given the slots of its scope's positive literals.
    Weigh { source: Source, slots: Vec<usize> },
}

/// A program for each of a plan's sweeps, and the most slots that any needs. Too many count as a want of memory.
pub(super) fn compile(plan: &Plan, budget: &Budget) -> Result<(Vec<Program>, usize), Limit> {
    let mut meter = budget.meter();
    let compiled = plan.sweeps().map(|sweep| Compiler::new(sweep).run(&mut meter));
    let programs = compiled.collect::<Result<Vec<_>, _>>()?;
    let slots = programs.iter().map(|program| program.slots).max().unwrap_or(0);
    Ok((programs, slots))
}

struct Compiler<'a> {
    sweep: &'a Sweep,
    slot_of: Vec<Option<usize>>,
    in_use: Mask,
    slots: usize,
    /// For each position, how many inputs and neighbours have yet to read its value; an output has one more.
    readers: Vec<usize>,
    /// For each position, the earlier ones held for it.
    reads: Vec<Vec<usize>>,
    is_output: Vec<bool>,
}

impl<'a> Compiler<'a> {
    fn new(sweep: &'a Sweep) -> Self {
        let size = sweep.variables.len();
        let (mut readers, mut is_output) = (vec![0; size], vec![false; size]);
        sweep
            .inputs
            .iter()
            .flat_map(|input| &input.scope)
            .chain(&sweep.outputs)
            .for_each(|&position| readers[position as usize] += 1);
        sweep.outputs.iter().for_each(|&position| is_output[position as usize] = true);
        Self {
            sweep,
            slot_of: vec![None; 2 * size],
            in_use: Mask::EMPTY,
            slots: 0,
            readers,
            reads: vec![Vec::new(); size],
            is_output,
        }
    }

    fn run(mut self, meter: &mut Meter) -> Result<Program, Limit> {
        let sweep = self.sweep;
        let ready = Lists::grouped(sweep.variables.len(), || {
            sweep
                .inputs
                .iter()
                .enumerate()
                .map(|(index, input)| (input.scope.iter().max().map_or(0, |&last| last as usize), index))
        });
        let mut steps = Vec::with_capacity(sweep.variables.len() + sweep.inputs.len());
        for (position, &log_states) in sweep.profile.iter().enumerate() {
            meter.tick(20 * (1 + ready[position].len()))?;
            let (action, forgets) = self.decide(position)?;
            steps.push(Step { action, forgets, log_states });
            for input in ready[position].iter().map(|&index| &sweep.inputs[index]) {
                let action = Action::Weigh { source: input.source, slots: self.positive_slots(&input.scope) };
                let forgets = self.finish_reading(input.scope.iter().map(|&position| position as usize));
                steps.push(Step { action, forgets, log_states });
            }
        }
        Ok(Program { steps, output_slots: self.positive_slots(&sweep.outputs), slots: self.slots })
    }

    fn decide(&mut self, position: usize) -> Result<(Action, Mask), Limit> {
        let Sweep { direct, implied, .. } = self.sweep;
        let literals = Lit::both(position);
        let later = |graph: &'a Lists<Lit>| {
            literals
                .into_iter()
                .flat_map(move |literal| &graph[literal.index()])
                .filter(move |other| other.variable() > position)
        };
        let consequences = |literal: Lit| implied[literal.index()].iter().copied().chain([literal]);
        let conflicts =
            literals.map(|literal| consequences(literal).filter_map(|other| self.slot_of[(!other).index()]).collect());

        let held_for_this = std::mem::take(&mut self.reads[position]);
        let mut forgets = self.finish_reading(held_for_this.into_iter());
        let unslotted = later(direct).filter(|other| self.slot_of[other.index()].is_none()).count();
        let forces = unslotted == 0 || self.in_use.len() as usize + unslotted <= MAX_FORCED_SLOTS;
        if let Some(last) = later(direct).map(|other| other.variable()).max().filter(|_| !forces) {
            self.readers[position] += 1;
            self.reads[last].push(position);
        }
        if self.readers[position] == 0 {
            forgets |= self.release(position);
        } else {
            literals.into_iter().try_for_each(|literal| self.claim(literal))?;
        }
        if forces {
            later(direct).try_for_each(|&other| self.claim(other))?;
            for &other in later(implied) {
                if (self.in_use.len() as usize) < MAX_OPTIONAL_SLOTS {
                    self.claim(other)?;
                }
            }
        }
        let sets =
            literals.map(|literal| consequences(literal).filter_map(|other| self.slot_of[other.index()]).collect());
        let (variable, is_weighed) = (self.sweep.variables[position] as usize, !self.is_output[position]);
        Ok((Action::Decide { variable, is_weighed, conflicts, sets }, forgets))
    }

    fn claim(&mut self, literal: Lit) -> Result<(), Limit> {
        if self.slot_of[literal.index()].is_none() {
            let slot = (Mask::FULL - self.in_use).first().ok_or(Limit::Memory)?;
            self.in_use |= Mask::single(slot);
            self.slot_of[literal.index()] = Some(slot);
            self.slots = self.slots.max(slot + 1);
        }
        Ok(())
    }

    /// Frees a variable's slots, and returns them.
    fn release(&mut self, position: usize) -> Mask {
        let freed =
            Lit::both(position).into_iter().filter_map(|literal| self.slot_of[literal.index()].take()).collect();
        self.in_use = self.in_use - freed;
        freed
    }

    /// Notes that the held values at `positions` have been read, and frees those that nothing else will read.
    fn finish_reading(&mut self, positions: impl Iterator<Item = usize>) -> Mask {
        positions.fold(Mask::EMPTY, |freed, position| {
            self.readers[position] -= 1;
            if self.readers[position] == 0 { freed | self.release(position) } else { freed }
        })
    }

    fn positive_slots(&self, held: &[u32]) -> Vec<usize> {
        held.iter().filter_map(|&position| self.slot_of[Lit::new(position as usize, true).index()]).collect()
    }
}
