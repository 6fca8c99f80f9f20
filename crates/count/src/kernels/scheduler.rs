//! Lets the kernels take turns on one part.
//!
//! A kernel's *clock* is its work over its share: the length of run that would justify what it has spent. The kernel with
//! the least clock goes next. A quote is taken once no clock is behind it, or once as much has been spent in all.
//!
//! A smaller formula is not always an easier one. So when one is found, the kernels open again on it, and their elders on
//! the old formula stay. Once a kernel has caught up with its elder, the one with the worse outlook goes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use krom_core::base::Limit;
use krom_core::formula::Partition;

use super::tuning::{LEAST_TURN, MAX_DISCOUNT, MAX_TURNS_BESIDE, REACH, SENIORITY_HANDICAP, TURN_SHARES};
use super::{Entry, Kernel, Outlook, Part, Step, list};
use crate::answer::{Answer, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::Simplified;

/// The work and the best outlooks of a set of kernels.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    /// The work of all kernels, those that have declined too.
    pub(super) spent: f64,
    /// The least of each kind of outlook; infinite if there is none.
    pub(super) guess: f64,
    pub(super) quote: f64,
}

impl Field {
    pub(super) fn best(self) -> f64 {
        self.guess.min(self.quote)
    }

    /// By how much to cut the share of a search that should take `guess`, while a quote within reach is better.
    pub(super) fn discount(self, guess: f64) -> f64 {
        if self.quote.is_infinite() {
            1.0
        } else {
            (guess.min(REACH * self.spent) / self.quote).clamp(1.0, MAX_DISCOUNT)
        }
    }
}

struct Runner<'p, 'a> {
    name: &'static str,
    kernel: Box<dyn Kernel<'a> + 'p>,
    is_accompanist: bool,
    /// How many times the part had been made smaller when it opened.
    generation: usize,
}

struct Scheduler<'p, 'a> {
    waiting: Vec<Entry<'p, 'a>>,
    runners: Vec<Runner<'p, 'a>>,
    /// The work of the kernels that have been dropped.
    wasted: f64,
    part: Part<'p>,
    generation: usize,
    context: Context<'a>,
}

/// The answer for `part`. A forced kernel runs alone, unless it declines.
pub(crate) fn schedule<'a>(part: Part, context: Context<'a>) -> Result<Answer<'a>, Limit> {
    alone(part, context)?.map_or_else(|| among(false, part, context)?.ok_or(Limit::Memory), Ok)
}

/// The answer of the forced kernel; `None` if there is none, or it declines.
pub(crate) fn alone<'a>(part: Part, context: Context<'a>) -> Result<Option<Answer<'a>>, Limit> {
    among(true, part, context)
}

/// `None` if all the kernels that `are_forced`, or all that are not, decline.
fn among<'a>(are_forced: bool, part: Part, context: Context<'a>) -> Result<Option<Answer<'a>>, Limit> {
    let is_forced = |entry: &Entry| entry.names.iter().any(|name| context.forces(name));
    let waiting = list().into_iter().filter(|entry| is_forced(entry) == are_forced).collect();
    let scheduler = Scheduler { waiting, runners: Vec::new(), wasted: 0.0, part, generation: 0, context };
    Ok(scheduler.answer()?.map(|(_, answer)| answer))
}

/// Whether nearly all of a `formula` is connected, and it has both a wide clause and a shown variable.
fn is_one_general_part(formula: &Simplified, measure: &Measure) -> bool {
    let partition = Partition::of_clauses(formula.variables, formula.clauses.iter());
    let is_connected = partition.members.iter().any(|members| 10 * members.len() >= 9 * formula.variables);
    is_connected && !formula.is_binary() && measure.hidden() < formula.variables
}

/// The place and the value of the first that is least, unless all are infinite.
fn least(values: impl Iterator<Item = f64>) -> (Option<usize>, f64) {
    values
        .enumerate()
        .fold((None, f64::INFINITY), |best, (place, value)| if value < best.1 { (Some(place), value) } else { best })
}

impl<'p, 'a: 'p> Scheduler<'p, 'a> {
    /// The answer for this generation's part or an earlier one's, and that generation; `None` if all kernels decline.
    fn answer(mut self) -> Result<Option<(usize, Answer<'a>)>, Limit> {
        let (formula, tape, effort) = match self.run()? {
            (generation, Step::Done(answer)) => return Ok(Some((generation, answer))),
            (_, Step::Smaller(smaller)) => *smaller,
            (_, Step::Paused | Step::Declined) => return Ok(None),
        };
        let (generation, context) = (self.generation, Context { effort, ..self.context });
        if !is_one_general_part(&formula, &tape.measure) {
            drop(self);
            return context.answer_preprocessed(formula, tape).map(|answer| Some((generation, answer)));
        }
        let (part, field) = (self.part, self.field(None));
        let is_last_chance =
            |entry: &Entry<'p, 'a>| entry.is_fragile && (entry.due)(part, self.context, field).is_finite();
        self.waiting.iter().position(is_last_chance).map(|place| self.open(place)).transpose()?;
        let Self { runners, wasted, .. } = self;
        log::debug!(
            "part of {} variables, {} hidden, and {} clauses",
            formula.variables,
            tape.measure.hidden(),
            formula.clauses.len()
        );
        let (waiting, part) = (list().into(), Part::General(&formula, &tape.measure));
        Ok(match (Scheduler { waiting, runners, wasted, part, generation: generation + 1, context }).answer()? {
            Some((younger, answer)) if younger > generation => {
                Some((generation, tape.unwind(answer, &[], context.goal, context.budget)?))
            }
            outcome => outcome,
        })
    }

    /// Drops a kernel or its elder, if it has caught up and one has the better outlook.
    fn knock_out(&mut self) {
        let time = |runner: &Runner| match runner.kernel.outlook() {
            Outlook::Guess(time) | Outlook::Quote(time) => time,
            Outlook::Unknown => f64::INFINITY,
        };
        let mut pairs = (0..self.runners.len()).flat_map(|younger| (0..younger).map(move |elder| [elder, younger]));
        let loser = pairs.find_map(|places| {
            let [elder, younger] = places.map(|place| &self.runners[place]);
            let is_due = elder.name == younger.name && younger.kernel.spent() >= elder.kernel.spent();
            // Without outlooks there is no telling, so the first and the latest stay.
            let is_due = is_due && (time(elder).min(time(younger)).is_finite() || elder.generation > 0);
            is_due.then(|| places[usize::from(SENIORITY_HANDICAP * time(elder) < time(younger))])
        });
        loser.into_iter().for_each(|place| self.wasted += self.runners.remove(place).kernel.spent());
    }

    /// Until a kernel, of the generation that comes with it, has the answer or a smaller formula, or all have declined.
    fn run(&mut self) -> Result<(usize, Step<'a>), Limit> {
        loop {
            self.context.budget.check()?;
            self.knock_out();
            let field = self.field(None);
            let shares =
                Vec::from_iter((0..self.runners.len()).map(|it| self.runners[it].kernel.share(self.field(Some(it)))));
            let clocks =
                Vec::from_iter(self.runners.iter().zip(&shares).map(|(runner, share)| runner.kernel.spent() / share));
            let (next, clock) = least(clocks.iter().copied());
            let (opening, due) = least(self.waiting.iter().map(|entry| (entry.due)(self.part, self.context, field)));
            let is_best =
                |runner: &Runner| matches!(runner.kernel.outlook(), Outlook::Quote(quote) if quote == field.quote);
            let steps = match (self.runners.iter().position(is_best), opening, next) {
                (Some(place), ..) if field.quote <= clock.min(due).max(field.spent) => {
                    if field.quote > LEAST_TURN {
                        log::debug!("{} should take {:.3} s", self.runners[place].name, field.quote / 1e9);
                    }
                    vec![(place, self.runners[place].kernel.resume(f64::INFINITY)?)]
                }
                (_, Some(place), _) if due <= clock => {
                    self.open(place)?;
                    continue;
                }
                (.., Some(place)) => {
                    let others = |wanted: fn(&Runner) -> bool| {
                        let is_wanted = |other: usize| other != place && wanted(&self.runners[other]);
                        least(
                            (0..clocks.len()).map(|other| if is_wanted(other) { clocks[other] } else { f64::INFINITY }),
                        )
                    };
                    let [shortest, longest] = TURN_SHARES.map(|share| LEAST_TURN.max(share * field.spent));
                    let allowance = (shares[place] * (others(|_| true).1 - clock)).clamp(shortest, longest);
                    self.turn(place, allowance, others(|runner| runner.is_accompanist).0)?
                }
                _ => return Ok((self.generation, Step::Declined)),
            };
            if let Some(step) = self.settle(steps) {
                return Ok(step);
            }
        }
    }

    /// How all stand but the one that is `left_out`.
    fn field(&self, left_out: Option<usize>) -> Field {
        let mut field = Field { spent: self.wasted, guess: f64::INFINITY, quote: f64::INFINITY };
        for (place, Runner { kernel, .. }) in self.runners.iter().enumerate() {
            field.spent += kernel.spent();
            match kernel.outlook() {
                _ if Some(place) == left_out => {}
                Outlook::Guess(guess) => field.guess = field.guess.min(guess),
                Outlook::Quote(quote) => field.quote = field.quote.min(quote),
                Outlook::Unknown => {}
            }
        }
        field
    }

    fn open(&mut self, place: usize) -> Result<(), Limit> {
        let entry = self.waiting.remove(place);
        if let Some(mut kernel) = (entry.open)(self.part, self.context)? {
            self.context
                .kernel
                .iter()
                .filter(|name| entry.names.contains(name))
                .for_each(|name| log::debug!("forced kernel: {name}"));
            self.runners.push(Runner {
                name: entry.names[0],
                generation: self.generation,
                is_accompanist: kernel.as_accompanist().is_some(),
                kernel,
            });
        }
        Ok(())
    }

    /// Resumes the kernel at `place`. If that leaves threads idle, the `accompanist` takes turns on them meanwhile, unless
    /// samples are wanted, which must not depend on timing.
    fn turn(
        &mut self,
        place: usize,
        allowance: f64,
        accompanist: Option<usize>,
    ) -> Result<Vec<(usize, Step<'a>)>, Limit> {
        let is_alone = self.runners[place].is_accompanist
            || rayon::current_num_threads() == 1
            || self.context.goal.want == Want::Samples;
        let Some(other) = accompanist.filter(|_| !is_alone) else {
            return Ok(vec![(place, self.runners[place].kernel.resume(allowance)?)]);
        };
        let [soloist, accompanist] = self.runners.get_disjoint_mut([place, other]).expect("the two differ");
        let accompanist = accompanist.kernel.as_accompanist().expect("it was chosen as one");
        let (is_over, mut beside) = (AtomicBool::new(false), Ok(Step::Paused));
        let step = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                let due = (0..MAX_TURNS_BESIDE).take_while(|_| !is_over.load(Relaxed));
                let mut steps = due.map(|_| accompanist.resume(allowance));
                beside = steps.find(|step| !matches!(step, Ok(Step::Paused))).unwrap_or(Ok(Step::Paused));
            });
            let step = soloist.kernel.resume(allowance);
            is_over.store(true, Relaxed);
            step
        });
        Ok(vec![(other, beside?), (place, step?)])
    }

    /// The first of the `steps` that ends the turns. Kernels that have declined are dropped.
    fn settle(&mut self, steps: Vec<(usize, Step<'a>)>) -> Option<(usize, Step<'a>)> {
        let mut declined = Vec::new();
        for (place, step) in steps {
            match step {
                Step::Paused => {}
                Step::Declined => declined.push(place),
                step => return Some((self.runners.remove(place).generation, step)),
            }
        }
        declined.sort_unstable();
        declined.into_iter().rev().for_each(|place| self.wasted += self.runners.remove(place).kernel.spent());
        None
    }
}

#[cfg(test)]
mod tests {
    use krom_core::base::Budget;
    use krom_core::formula::Lit;

    use super::*;
    use crate::Goal;

    /// Takes one step, which it quotes as free.
    struct Scripted<'a>(Option<Step<'a>>);

    impl<'a> Kernel<'a> for Scripted<'a> {
        fn spent(&self) -> f64 {
            1.0
        }

        fn outlook(&self) -> Outlook {
            Outlook::Quote(0.0)
        }

        fn share(&self, _: Field) -> f64 {
            1.0
        }

        fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
            Ok(self.0.take().unwrap_or(Step::Declined))
        }
    }

    /// The smaller formula has 7 models, and its tape triples them.
    #[test]
    fn only_the_answer_for_a_smaller_formula_goes_through_its_tape() {
        let (budget, measure) = (Budget::default(), Measure::plain(3));
        let formula = Simplified::of(3, [[1, 2, 3].map(Lit::from_dimacs)].into_iter().collect());
        let context = Context::new(Goal::SUM, 0, &budget);
        for elder in [Step::Declined, Step::Done(Answer::of_sum(dashu_int::IBig::from(21)))] {
            let mut tape = context.tape(measure.clone());
            tape.multiply(&3.into());
            let runner = |(name, step)| Runner {
                name,
                kernel: Box::new(Scripted(Some(step))),
                is_accompanist: false,
                generation: 0,
            };
            let runners =
                [("first", Step::Smaller(Box::new((formula.clone(), tape, 1)))), ("second", elder)].map(runner).into();
            let part = Part::General(&formula, &measure);
            let scheduler = Scheduler { waiting: Vec::new(), runners, wasted: 0.0, part, generation: 0, context };
            assert_eq!(scheduler.answer().unwrap().unwrap().1.sum.exact(), &21.into());
        }
    }
}
