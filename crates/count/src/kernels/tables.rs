//! The dynamic programme as a kernel. Its turns go to planning, and it quotes for the best plan so far.

use std::borrow::Cow;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Factor, Lit, Network, Partition, Skeleton};
use krom_core::tables::plan::{LARGE, MAX_NARROW_BAG, Planner, clause_graph, narrow_decomposition};
use krom_core::tables::run::{self, MAX_TRANSFER_STATES, Masses, Tuning};

use super::scheduler::Field;
use super::slices::sliced;
use super::{Kernel, Opened, Outlook, Part, Step, tuning, unless_too_large};
use crate::answer::{Answer, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::Simplified;

struct Tables<'p, 'a> {
    /// The weights, and the binary clauses.
    network: Cow<'p, Network>,
    planner: Planner<'a>,
    /// How many literals the two values of a variable force, and the typical length of a number beyond one limb.
    forced: f64,
    limbs: f64,
    context: Context<'a>,
}

/// A network's zeros as hard clauses, a factor for each link with weights, and then the `wide` clauses.
pub(crate) fn skeleton<'c>(
    network: &Network,
    wide: impl Iterator<Item = &'c [Lit]>,
    budget: &Budget,
) -> Result<Skeleton, Limit> {
    let pairs = network.weighted_ends().map(Factor::Pair);
    let factors = pairs.chain(wide.map(|clause| Factor::HardClause(clause.to_vec()))).collect();
    let hard = network.clauses();
    budget.check()?;
    Skeleton::new(network.variables(), &hard, factors, budget)
}

pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    let Part::General(Simplified { clauses, .. }, _) = part else { return 0.0 };
    let pairs: usize = clauses.iter().map(|clause| clause.len().pow(2)).sum();
    tuning::NANOSECONDS_PER_PAIR * pairs as f64 / tuning::SIDE_PLANNING_SHARE
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    Ok(Tables::new(part, context)?.map(|tables| Box::new(tables) as _))
}

/// The answer for a large formula, if most of it is connected and a cheap plan is quickly found. The reductions would cost
/// more than the count, and the search for a first model alone may take quadratic time. The sum may be zero.
pub(crate) fn narrow_answer<'a>(
    formula: &Simplified,
    measure: &Measure,
    context: Context<'a>,
) -> Result<Option<Answer<'a>>, Limit> {
    let &Simplified { variables, ref clauses, .. } = formula;
    if variables < LARGE
        || clauses.iter().any(|clause| clause.len() > MAX_NARROW_BAG)
        || context.naturals(measure, 0..variables).is_none()
    {
        return Ok(None);
    }
    let partition = Partition::of_clauses(variables, clauses.iter());
    if partition.members.iter().all(|members| members.len() < LARGE.max(variables / 2)) {
        return Ok(None);
    }
    let graph = clause_graph(variables, clauses, MAX_NARROW_BAG, context.budget)?;
    let Some(tree) = narrow_decomposition(&graph, context.budget, &mut 0.0)? else { return Ok(None) };
    let Some(mut tables) = Tables::new(Part::General(formula, measure), context)? else { return Ok(None) };
    tables.planner.begin_with(Some(tree), 0.0)?;
    let most = tuning::NANOSECONDS_PER_LITERAL * clauses.items().len() as f64;
    while tables.spent() < tuning::PLANNING_SHARE * tables.nanoseconds().min(most) {
        tables.planner.improve()?;
    }
    if tables.nanoseconds() > most { Ok(None) } else { tables.run() }
}

impl<'p, 'a> Tables<'p, 'a> {
    /// `None` if a variable is hidden, a weight is negative or a clause is too long.
    fn new(part: Part<'p>, context: Context<'a>) -> Result<Option<Self>, Limit> {
        let (network, wide) = match part {
            Part::Core(core) => (Cow::Borrowed(core), Vec::new()),
            Part::General(Simplified { variables, clauses, .. }, measure) => {
                let (short, wide): (Vec<_>, Vec<_>) = clauses.iter().partition(|clause| clause.len() <= 2);
                let is_planned = wide.iter().all(|clause| clause.len() <= tuning::MAX_PLANNED_CLAUSE);
                let Some(weights) = measure.naturals(0..*variables).filter(|_| is_planned) else { return Ok(None) };
                (
                    Cow::Owned(Network::weighted(weights, &short.into_iter().map(|it| it.iter().copied()).collect())),
                    wide,
                )
            }
        };
        let skeleton = skeleton(&network, wide.into_iter(), context.budget)?;
        Ok(Some(Self {
            forced: skeleton.implied.items().len() as f64 / skeleton.variables() as f64,
            limbs: tuning::typical_limbs(network.bit_bound(), network.variables()),
            planner: Planner::holding(Cow::Owned(skeleton), context.seed, context.budget),
            network,
            context,
        }))
    }

    fn is_core(&self) -> bool {
        matches!(self.network, Cow::Borrowed(_))
    }

    /// How long the best plan should take for the exact sum. The costs are rough: they steer the choice of kernel, never
    /// its answer.
    fn exact_nanoseconds(&self) -> f64 {
        let plan = self.planner.best();
        let (stepping, transferring) =
            (tuning::NANOSECONDS_PER_LIMB * self.limbs, plan.peak * (1.0 + self.limbs / tuning::LIMBS_PER_TRANSFER));
        let numbers = if plan.peak <= MAX_TRANSFER_STATES as f64 { stepping.min(transferring) } else { stepping };
        plan.cost * (tuning::nanoseconds_per_state(self.forced) + numbers)
    }

    /// Whether a plain sum had better be rounded, because its numbers are long.
    fn rounds_the_sum(&self) -> bool {
        let is_quicker = tuning::NANOSECONDS_PER_CROSSING * self.planner.best().cost < self.exact_nanoseconds();
        !self.context.goal.is_exact && is_quicker && self.fits(true)
    }

    /// How long the best plan should take for what is wanted.
    fn nanoseconds(&self) -> f64 {
        let (goal, pass) = (self.context.goal, tuning::NANOSECONDS_PER_CROSSING * self.planner.best().cost);
        match goal.want {
            Want::Sum if self.rounds_the_sum() => pass,
            Want::Sum => self.exact_nanoseconds(),
            Want::Samples => 2.0 * pass + if goal.is_exact { self.exact_nanoseconds() } else { 0.0 },
            Want::Gradient => {
                3.0 * pass * if goal.is_exact { 1.0 + self.limbs.powi(2) / tuning::PRODUCTS_PER_CROSSING } else { 1.0 }
            }
        }
    }

    /// Whether there is room for a table and its successor, or for the checkpoints and a stretch between two of them.
    fn fits(&self, has_checkpoints: bool) -> bool {
        let (goal, plan) = (self.context.goal, self.planner.best());
        let is_exact = !has_checkpoints || (goal.want == Want::Gradient && goal.is_exact);
        let words = tuning::WORDS_PER_STATE + if is_exact { self.limbs } else { 1.0 };
        let tables = if has_checkpoints { 1.0 + 2.0 * (plan.cost / plan.peak).sqrt() } else { 1.0 };
        tuning::BYTES_PER_LIVE_WORD * tables * plan.peak * words <= self.context.budget.leasable() as f64
    }

    /// Runs the best plan; `None` if the tables do not fit.
    fn run(&self) -> Result<Option<Answer<'a>>, Limit> {
        let (network, skeleton, plan) = (&*self.network, self.planner.skeleton(), self.planner.best());
        let Context { goal, budget, .. } = self.context;
        if !self.fits(goal.want != Want::Sum) {
            return Ok(None);
        }
        let (variables, sweeps) = (network.variables(), plan.branches.len() + 1);
        log::debug!("core of {variables} variables: {sweeps} sweeps of up to about {:.0} states", plan.peak);
        budget.enter("counting");
        let exact_sum = || run::count(network, skeleton, plan, Tuning::default(), budget);
        let answer = || match goal.want {
            Want::Sum if self.rounds_the_sum() => Ok(Answer::of_sum(run::sampler(network, skeleton, plan, budget)?.0)),
            Want::Sum => Ok(Answer::of_sum(exact_sum()?)),
            Want::Samples => {
                let exact = goal.is_exact.then(exact_sum).transpose()?;
                let (sum, sampler) = run::sampler(network, skeleton, plan, budget)?;
                Ok(Answer { sampler: Some(sampler), ..Answer::of_sum(exact.map_or(sum, Into::into)) })
            }
            Want::Gradient => {
                let Masses { sum, variables, links } = run::masses(network, skeleton, plan, goal.is_exact, budget)?;
                Ok(Answer {
                    masses: variables,
                    links: network.weighted_ends().zip(links).collect(),
                    ..Answer::of_sum(sum)
                })
            }
        };
        unless_too_large(answer(), self.context)
    }
}

impl<'a> Kernel<'a> for Tables<'_, 'a> {
    fn spent(&self) -> f64 {
        self.planner.expected_work()
    }

    /// A core can be sliced until its tables fit.
    fn outlook(&self) -> Outlook {
        let is_ready =
            self.is_core() || self.context.forces("tables") || self.fits(self.context.goal.want != Want::Sum);
        if is_ready { Outlook::Quote(self.nanoseconds().min(f64::MAX)) } else { Outlook::Unknown }
    }

    fn share(&self, rivals: Field) -> f64 {
        if !self.is_core() && rivals.best().is_finite() {
            return tuning::side_planning_share(self.nanoseconds(), rivals.spent);
        }
        let staleness = self.planner.work / self.planner.work_at_last_gain / tuning::STALE_AFTER;
        tuning::PLANNING_SHARE / staleness.clamp(1.0, tuning::MAX_STALENESS)
    }

    fn resume(&mut self, allowance: f64) -> Result<Step<'a>, Limit> {
        if allowance.is_finite() {
            return self.planner.improve().map(|()| Step::Paused);
        }
        let must_slice =
            self.is_core() && self.context.forces("slices") && self.context.slices_deep < tuning::FORCED_SLICES_DEEP;
        Ok(match if must_slice { None } else { self.run()? } {
            Some(answer) => Step::Done(answer),
            None if self.is_core() => {
                log::debug!("core of {} variables: sliced to fit the memory limit", self.network.variables());
                Step::Done(sliced(&self.network, self.planner.best().slicing_variable(), self.context)?)
            }
            None => Step::Declined,
        })
    }
}
