//! Lets the kernels take turns on one part.
//!
//! A kernel's *clock* is its work over its share: the length of run that would justify what it has spent. The kernel with
//! the least clock goes next. A quote is taken once no clock is behind it, or once as much has been spent in all.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use krom_core::base::Limit;

use super::tuning::{LEAST_TURN, MAX_DISCOUNT, MAX_TURNS_BESIDE, REACH, TURN_SHARES};
use super::{Entry, Kernel, Outlook, Part, Step, list};
use crate::answer::{Answer, Want};
use crate::planner::Context;

/// How some kernels stand.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    /// By all kernels, those that have declined too.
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
    entry: Entry<'p, 'a>,
    kernel: Box<dyn Kernel<'a> + 'p>,
}

struct Scheduler<'p, 'a> {
    waiting: Vec<Entry<'p, 'a>>,
    runners: Vec<Runner<'p, 'a>>,
    /// By those that have declined.
    wasted: f64,
    part: Part<'p>,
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
    let step = Scheduler { waiting, runners: Vec::new(), wasted: 0.0, part, context }.run()?;
    match step {
        Step::Done(answer) => Ok(Some(answer)),
        Step::Smaller(smaller) => {
            let (formula, tape, effort) = *smaller;
            Context { effort, ..context }.answer_preprocessed(formula, tape).map(Some)
        }
        Step::Paused | Step::Declined => Ok(None),
    }
}

/// The place and the value of the first that is least, unless all are infinite.
fn least(values: impl Iterator<Item = f64>) -> (Option<usize>, f64) {
    values
        .enumerate()
        .fold((None, f64::INFINITY), |best, (place, value)| if value < best.1 { (Some(place), value) } else { best })
}

impl<'p, 'a: 'p> Scheduler<'p, 'a> {
    /// Until a kernel has the answer or a smaller formula, or all have declined.
    fn run(&mut self) -> Result<Step<'a>, Limit> {
        loop {
            self.context.budget.check()?;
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
                        log::debug!("{} should take {:.3} s", self.runners[place].entry.names[0], field.quote / 1e9);
                    }
                    vec![(place, self.runners[place].kernel.resume(f64::INFINITY)?)]
                }
                (_, Some(place), _) if due <= clock => {
                    self.open(place)?;
                    continue;
                }
                (.., Some(place)) => {
                    let others = |wanted: fn(&Entry) -> bool| {
                        let is_wanted = |other: usize| other != place && wanted(&self.runners[other].entry);
                        least(
                            (0..clocks.len()).map(|other| if is_wanted(other) { clocks[other] } else { f64::INFINITY }),
                        )
                    };
                    let [shortest, longest] = TURN_SHARES.map(|share| LEAST_TURN.max(share * field.spent));
                    let allowance = (shares[place] * (others(|_| true).1 - clock)).clamp(shortest, longest);
                    self.turn(place, allowance, others(|entry| entry.is_accompanist).0)?
                }
                _ => return Ok(Step::Declined),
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
        if let Some(kernel) = (entry.open)(self.part, self.context)? {
            self.context
                .kernel
                .iter()
                .filter(|name| entry.names.contains(name))
                .for_each(|name| log::debug!("forced kernel: {name}"));
            self.runners.push(Runner { entry, kernel });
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
        let is_alone = self.runners[place].entry.is_accompanist
            || rayon::current_num_threads() == 1
            || self.context.goal.want == Want::Samples;
        let Some(other) = accompanist.filter(|_| !is_alone) else {
            return Ok(vec![(place, self.runners[place].kernel.resume(allowance)?)]);
        };
        let [soloist, accompanist] = self.runners.get_disjoint_mut([place, other]).expect("the two differ");
        let (is_over, mut beside) = (AtomicBool::new(false), Ok(Step::Paused));
        let step = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                let due = (0..MAX_TURNS_BESIDE).take_while(|_| !is_over.load(Relaxed));
                let mut steps = due.map(|_| accompanist.kernel.resume(allowance));
                beside = steps.find(|step| !matches!(step, Ok(Step::Paused))).unwrap_or(Ok(Step::Paused));
            });
            let step = soloist.kernel.resume(allowance);
            is_over.store(true, Relaxed);
            step
        });
        Ok(vec![(other, beside?), (place, step?)])
    }

    /// The first of the `steps` that ends the turns. Kernels that have declined are dropped.
    fn settle(&mut self, steps: Vec<(usize, Step<'a>)>) -> Option<Step<'a>> {
        let mut declined = Vec::new();
        for (place, step) in steps {
            match step {
                Step::Paused => {}
                Step::Declined => declined.push(place),
                step => return Some(step),
            }
        }
        declined.sort_unstable();
        declined.into_iter().rev().for_each(|place| self.wasted += self.runners.remove(place).kernel.spent());
        None
    }
}
