//! Takes a question through the reductions and down to connected parts, and their answers back up.

mod network;
pub(crate) mod subtraction;

use dashu_int::IBig;
use krom_core::base::{Budget, Limit, Real};
use krom_core::formula::{Clauses, Lit, Network, Partition};
use rayon::prelude::*;

use crate::answer::{Answer, Goal, Want};
use crate::kernels::scheduler::schedule;
use crate::kernels::tuning::LONG_CLAUSE;
use crate::kernels::{Part, Shape, narrow_answer};
use crate::knowledge::Knowledge;
use crate::measure::{Measure, Naturals};
use crate::simplify::{Simplified, preprocess, simplify, without_twins, without_unread_gates};
use crate::tape::Tape;
use subtraction::{by_subtraction, long_and_rest};

/// Asks for a sum over the assignments to the shown variables that extend to a model, of their literals' weights'
/// product.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub variables: usize,
    /// How many of the variables, the last, only serve an encoding. They have weights of one, and the others define them.
    pub helpers: usize,
    pub clauses: &'a Clauses,
    /// By [`Lit::index`], of any sign; all one if `None`. Those of variables that are not shown are ignored.
    pub weights: Option<&'a [IBig]>,
    /// By variable; all if `None`.
    pub shown: Option<&'a [bool]>,
    /// The kernel to force wherever it applies.
    pub kernel: Option<&'static str>,
}

impl Question<'_> {
    pub fn is_shown(&self, variable: usize) -> bool {
        self.shown.is_none_or(|shown| shown[variable])
    }

    pub(crate) fn has_negative_weight(&self) -> bool {
        let mut weights = self.weights.unwrap_or_default().iter().enumerate();
        weights.any(|(index, weight)| *weight < IBig::ZERO && self.is_shown(index / 2))
    }
}

/// The exact sum that `question` asks for; `None` if its clauses have no model. Runs inside [`Budget::on_threads`].
pub fn sum(question: &Question, seed: u64, budget: &Budget) -> Result<Option<IBig>, Limit> {
    Ok(answer(question, Goal::SUM, seed, budget)?.map(|answer| answer.sum.exact().clone()))
}

/// As [`sum`], for any `goal`. There is no sampler if the sum is zero.
pub fn answer<'a>(question: &Question, goal: Goal, seed: u64, budget: &'a Budget) -> Result<Option<Answer<'a>>, Limit> {
    let &Question { variables, helpers, clauses, weights, shown, kernel } = question;
    let context = Context { kernel, ..Context::new(goal, seed, budget) };
    budget.enter("simplifying");
    budget.check_mappable(Measure::BYTES_PER_VARIABLE * variables)?;
    budget.check_room(if goal.want == Want::Sum { 0 } else { Tape::BYTES_PER_VARIABLE * variables })?;
    let (mut measure, mut units, mut meter) = (Measure::showing(variables, shown), Vec::new(), budget.meter());
    if goal.want == Want::Gradient {
        (0..variables - helpers).for_each(|variable| measure.is_asked[variable] = !measure.is_hidden[variable]);
    }
    let mut tape = context.tape(measure);
    for (variable, [when_true, when_false]) in weights.unwrap_or_default().as_chunks().0.iter().enumerate() {
        meter.tick(20)?;
        if !tape.measure.is_hidden[variable] {
            units.extend(when_true.is_zero().then(|| Lit::new(variable, false)));
            units.extend(when_false.is_zero().then(|| Lit::new(variable, true)));
            tape.weigh(variable, [when_false.clone(), when_true.clone()]);
        }
    }
    if units.is_empty() {
        return context.answer(clauses, tape);
    }
    // Only models without a weight of zero add to the sum. If there are none, there may still be others.
    let mut stricter = clauses.clone();
    units.into_iter().for_each(|unit| stricter.push([unit]));
    if let Some(answer) = context.answer(&stricter, tape)? {
        return Ok(Some(answer));
    }
    Ok(context.has_model(variables, clauses)?.then(|| Answer::constant(Real::ZERO, variables, goal.want)))
}

/// What every step of one job needs to know.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) goal: Goal,
    pub(crate) seed: u64,
    pub(crate) budget: &'a Budget,
    pub(crate) kernel: Option<&'static str>,
    /// The effort with which the present formula was preprocessed; `usize::MAX` if more would not help.
    pub(crate) effort: usize,
    pub(crate) slices_deep: u32,
    /// Whether this is one of many counts for the marginals of a part, and so must not start more.
    pub(crate) is_recounting: bool,
}

/// `None` if there is no model.
type Outcome<'a> = Result<Option<Answer<'a>>, Limit>;

impl<'a> Context<'a> {
    pub(crate) fn new(goal: Goal, seed: u64, budget: &'a Budget) -> Self {
        Self { goal, seed, budget, kernel: None, effort: 1, slices_deep: 0, is_recounting: false }
    }

    pub(crate) fn exactly(self) -> Self {
        Self { goal: Goal { is_exact: true, ..self.goal }, ..self }
    }

    /// For an answer that is to be added to others. A sample chooses among them by their sums, which must then be exact.
    pub(crate) fn for_a_term(self) -> Self {
        if self.goal.want == Want::Samples { self.exactly() } else { self }
    }

    pub(crate) fn forces(self, name: &str) -> bool {
        self.kernel == Some(name)
    }

    pub(crate) fn tape(self, measure: Measure) -> Tape {
        Tape::new(measure, self.goal.want != Want::Sum)
    }

    /// The weights of `variables` for the binary kernels and the tables, unless the clause search is to do it all.
    pub(crate) fn naturals(self, measure: &Measure, variables: impl IntoIterator<Item = usize>) -> Option<Naturals> {
        if self.forces("clauses") { None } else { measure.naturals(variables) }
    }

    pub(crate) fn has_model(self, variables: usize, clauses: &Clauses) -> Result<bool, Limit> {
        let context = Self { goal: Goal::SUM, ..self };
        Ok(context.answer(clauses, context.tape(Measure::nothing_shown(variables)))?.is_some())
    }

    fn unwound(self, answer: Option<Answer<'a>>, tape: Tape) -> Outcome<'a> {
        answer.map(|answer| tape.unwind(answer, &[], self.goal, self.budget)).transpose()
    }

    /// The `tape` has just begun, and no literal that can be true has a weight of zero.
    pub(crate) fn answer(self, clauses: &Clauses, mut tape: Tape) -> Outcome<'a> {
        let (variables, budget) = (tape.measure.variables(), self.budget);
        let simplified = if clauses.iter().all(|clause| clause.len() <= 2) {
            simplify(variables, clauses, &mut tape, budget)?
        } else {
            let Some((variables, clauses)) = without_unread_gates(variables, clauses, &mut tape, budget)? else {
                return Ok(None);
            };
            simplify(variables, &clauses, &mut tape, budget)?
        };
        let Some(formula) = simplified else { return Ok(None) };
        if formula.clauses.iter().all(|clause| clause.len() < LONG_CLAUSE) {
            return self.answer_simplified(formula, tape);
        }
        // Long clauses go first, since propagation along them takes quadratic time.
        let Some(formula) = without_twins(formula, &mut tape, budget)? else { return Ok(None) };
        self.product_of_parts(formula, tape, |part, measure| {
            let clauses = long_and_rest(&part, &measure, LONG_CLAUSE);
            by_subtraction(clauses, &measure, self)?
                .map_or_else(|| self.answer_simplified(part, self.tape(measure)), Ok)
        })
    }

    fn answer_simplified(self, formula: Simplified, mut tape: Tape) -> Outcome<'a> {
        if let Some(network) = self.as_network(&formula, &tape.measure) {
            drop(formula);
            return self.unwound(self.answer_network(network)?, tape);
        }
        if let Some(answer) = narrow_answer(&formula, &tape.measure, self)? {
            return self.unwound(answer.unless_zero(), tape);
        }
        let given = Shape::of(&formula, self.budget)?.map(|shape| (shape, formula.clone(), tape.clone()));
        let Some(formula) = preprocess(formula, &mut tape, self.seed, self.budget)? else { return Ok(None) };
        let (formula, tape) = match given {
            Some((shape, given, tape))
                if self.forces("groups") || shape.is_spoiled(&given, &formula, self.budget)? =>
            {
                (given, tape)
            }
            _ => (formula, tape),
        };
        self.answer_preprocessed(formula, tape).map(Some)
    }

    /// `formula` has a model. The recursion is shallow, since the effort grows on each level.
    pub(crate) fn answer_preprocessed(self, formula: Simplified, tape: Tape) -> Result<Answer<'a>, Limit> {
        self.budget.enter("counting");
        let answer = self.product_of_parts(formula, tape, |part, measure| {
            let (variables, hidden) = (part.variables, measure.hidden());
            if hidden == variables {
                return Ok(Some(Answer::constant(Real::ONE, variables, self.goal.want)));
            }
            if let Some(network) = self.as_network(&part, &measure) {
                return self.answer_network(network);
            }
            log::debug!("part of {variables} variables, {hidden} hidden, and {} clauses", part.clauses.len());
            schedule(Part::General(&part, &measure), self).map(Some)
        });
        Ok(answer?.expect("there is a model"))
    }

    fn product_of_parts(
        self,
        Simplified { variables, clauses, known }: Simplified,
        tape: Tape,
        answer: impl Fn(Simplified, Measure) -> Outcome<'a> + Sync,
    ) -> Outcome<'a> {
        let partition = Partition::of_clauses(variables, clauses.iter());
        self.budget.check()?;
        let groups = partition.group(&clauses);
        let known = known.split(groups.len(), |it| Some((partition.component(it), partition.local(it))));
        let answer_group = |(index, known): (usize, Knowledge)| {
            self.budget.check()?;
            let members = &partition.members[index];
            let clauses = partition.localise(&clauses, &groups[index]);
            answer(Simplified { variables: members.len(), clauses, known }, tape.measure.select(members))
        };
        let parts: Option<Vec<Answer>> =
            known.into_par_iter().enumerate().map(answer_group).collect::<Result<_, Limit>>()?;
        let whole = parts.map(|parts| Answer::product(parts, partition.members.iter(), self.goal, self.budget));
        self.unwound(whole.transpose()?, tape)
    }

    /// The formula as the binary kernels take it, if they can.
    fn as_network(self, formula: &Simplified, measure: &Measure) -> Option<Network> {
        let weights = formula.is_binary().then(|| self.naturals(measure, 0..formula.variables))??;
        Some(Network::weighted(weights, &formula.clauses))
    }
}
