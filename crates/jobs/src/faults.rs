//! The questions that only a fault tree has: the importance of its basic events, and its minimal cut sets.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Count, Error, Estimate, Limit, Rational, Real, Result};
use krom_core::formula::Formula;
use krom_count::{CutSetFamily, Modules, Weighing};

use crate::direct::compilation;
use crate::estimate::{MAX_ROUNDED_DIGITS, check_digits};

/// What a basic event means for the top event. Below, P is the top's probability, p is the event's, and P1 and P0 are the
/// top's given that the event occurs and that it does not. A ratio is `None` where it would divide by zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Importance<T = Estimate> {
    /// The event's variable, from 1.
    pub variable: usize,
    /// p.
    pub probability: T,
    /// P1 − P0, the derivative of P by p. It is negative for an event that makes the top less likely.
    pub birnbaum: T,
    /// p (P1 − P0) / P.
    pub criticality: Option<T>,
    /// p P1 / P, the probability of the event given the top.
    pub diagnosis: Option<T>,
    /// The risk achievement worth, P1 / P.
    pub raw: Option<T>,
    /// The risk reduction worth, P / P0.
    pub rrw: Option<T>,
}

impl<T> Importance<T> {
    /// In the order of their fields.
    #[doc(hidden)]
    pub fn measures(&self) -> [Option<&T>; 6] {
        let Self { probability, birnbaum, criticality, diagnosis, raw, rrw, .. } = self;
        [Some(probability), Some(birnbaum), criticality.as_ref(), diagnosis.as_ref(), raw.as_ref(), rrw.as_ref()]
    }
}

/// What [`cut_sets`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CutSets {
    /// The number of minimal cut sets.
    pub count: Count,
    /// The number of those with no event, with one, and so on up to the largest.
    pub by_size: Vec<Count>,
    /// The most probable, the best first and of equals the smallest.
    pub likeliest: Vec<CutSet>,
}

/// Basic events that bring the top event about if no other occurs, and of which no part does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CutSet {
    /// Their variables, from 1 and in order.
    pub events: Vec<usize>,
    /// The product of their probabilities, if all the tree's events have one. A law of failure's is taken to 50 digits.
    pub probability: Option<Rational>,
}

/// A tree with its diagrams, for several questions.
pub struct Analysis<'a> {
    tree: &'a Formula,
    modules: Modules,
    max_order: Option<usize>,
    budget: &'a Budget,
}

/// The probability of the top event, and the importance of each basic event, all to so many significant `digits`.
///
/// ```
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
/// let budget = krom::Budget::default();
/// let tree = krom::Reader::open("examples/cooling.xml")?.formula(&budget)?.problem;
/// let (top, events) = krom::importance(&tree, 3, &budget)?;
/// assert_eq!((top.to_string(), events.len()), ("0.00159".into(), tree.variable_count()));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Unless the formula is a fault tree with a probability for each event and no further clause; if it has a law of failure
/// and more digits are asked for than floating point proves; and [`Error::Stopped`] if the budget runs out.
pub fn importance(tree: &Formula, digits: usize, budget: &Budget) -> Result<(Estimate, Vec<Importance>)> {
    check_digits(digits).and(tree.check_well_posed())?;
    budget.on_threads(|| Analysis::new(tree, None, budget)?.importance(digits))
}

/// As [`importance`], in fractions.
pub fn exact_importance(tree: &Formula, budget: &Budget) -> Result<(Rational, Vec<Importance<Rational>>)> {
    tree.check_well_posed().and(tree.terms.check_rational())?;
    let fraction = |above: &Real, below: &Real, is_negative: bool| {
        let size = RBig::from_parts_signed(above.exact().clone(), below.exact().clone());
        Some(Rational(if is_negative { -size } else { size }))
    };
    budget.on_threads(|| Ok(Analysis::new(tree, None, budget)?.measures(true, fraction)?.expect("they are exact")))
}

/// How many minimal cut sets the tree has, of up to `max_order` events, and the `count` most probable of them.
///
/// ```
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
/// let budget = krom::Budget::default();
/// let tree = krom::Reader::open("examples/cooling.xml")?.formula(&budget)?.problem;
/// let found = krom::cut_sets(&tree, Some(1), 10, &budget)?;
/// assert_eq!(tree.names()[&found.likeliest[0].events[0]], "tank");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Unless the formula is a fault tree with no further clause, and [`Error::Stopped`] if the budget runs out.
pub fn cut_sets(tree: &Formula, max_order: Option<usize>, count: usize, budget: &Budget) -> Result<CutSets> {
    budget.on_threads(|| Analysis::new(tree, max_order, budget)?.cut_sets(count))
}

impl<'a> Analysis<'a> {
    /// With a `max_order` it serves only for cut sets. It and its questions run inside [`Budget::on_threads`].
    pub fn new(tree: &'a Formula, max_order: Option<usize>, budget: &'a Budget) -> Result<Self> {
        let refusal = |reason: &str| Error::Argument(format!("importance and cut sets are {reason}"));
        let mut compilation =
            compilation(tree, max_order, budget)?.ok_or_else(|| refusal("for a fault tree, and this is none"))?;
        if tree.units_beside_one_constraint().is_none_or(|units| !units.is_empty()) {
            return Err(refusal("of the tree as it is, with no assumption or projection; a house event fixes a value"));
        }
        budget.enter("compiling");
        Ok(Self { tree, modules: compilation.resume(usize::MAX)?.ok_or(Limit::Time)?, max_order, budget })
    }

    fn probabilities(&self) -> Option<Vec<Rational>> {
        self.tree
            .has_event_probabilities()
            .then(|| self.tree.counted_weights().map(|(_, pair)| pair[0].clone()).collect())
    }

    pub fn importance(&self, digits: usize) -> Result<(Estimate, Vec<Importance>)> {
        let estimate = |above: &Real, below: &Real, is_negative: bool| {
            Estimate::of_ratio(above, below, digits).map(|size| if is_negative { size.negated() } else { size })
        };
        let mut found = (digits <= MAX_ROUNDED_DIGITS).then(|| self.measures(false, estimate)).transpose()?.flatten();
        if found.is_none() {
            let fault = format!("with a law of failure, the importance cannot be proved to {digits} digits");
            self.tree.terms.check_rational().map_err(|_| Error::Argument(fault))?;
            log::debug!("the digits are taken from the exact answer");
            found = self.measures(true, estimate)?;
        }
        let (top, events) = found.expect("an exact answer has all its digits");
        Ok((top.at_most_one(), events))
    }

    /// The top's probability and the events' measures, each a `ratio` with a sign. `None` if an interval is too wide.
    fn measures<T>(
        &self,
        is_exact: bool,
        ratio: impl Fn(&Real, &Real, bool) -> Option<T>,
    ) -> Result<Option<(T, Vec<Importance<T>>)>> {
        let lacking = || Error::Argument("importance needs a probability for each basic event".into());
        let (probabilities, is_irrational) =
            (self.probabilities().ok_or_else(lacking)?, self.tree.terms.irrational.is_some());
        let real = |whole| match Real::Exact(whole) {
            real if is_irrational => real.blurred(),
            real if is_exact => real,
            real => real.rounded(),
        };
        let pair = |it: &Rational| [it.0.denominator() - it.0.numerator(), it.0.numerator().clone()].map(real);
        let sums = Vec::from_iter(probabilities.iter().map(|it| real(it.0.denominator().clone().into())));
        self.budget.enter("counting");
        let weighing = Weighing::new(&self.modules, probabilities.iter().map(pair).collect(), self.budget)?;
        let (top, whole, given) = (weighing.sum(), Real::product(&sums), weighing.conditionals()?);
        let slopes = if is_exact { given.clone() } else { weighing.slopes()? };
        let measures = |event: usize| {
            let ([_, own], sum, [without, with], [loss, gain]) =
                (pair(&probabilities[event]), &sums[event], &given[event], &slopes[event]);
            let (slope, is_negative) =
                gain.minus(loss).map(|it| (it, false)).or_else(|| Some((loss.minus(gain)?, true)))?;
            let defined = |above: &Real, below: &Real, sign| {
                if below.is_zero() { Some(None) } else { ratio(above, below, sign).map(Some) }
            };
            Some(Importance {
                variable: event + 1,
                probability: ratio(&own, sum, false)?,
                birnbaum: ratio(&slope, &whole, is_negative)?,
                criticality: defined(&(&own * &slope), &(sum * &top), is_negative)?,
                diagnosis: defined(&(&own * with), &(sum * &top), false)?,
                raw: defined(with, &top, false)?,
                rrw: defined(&top, without, false)?,
            })
        };
        let events = (0..sums.len()).map(|event| self.budget.check().map(|()| measures(event)));
        Ok(ratio(&top, &whole, false).zip(events.collect::<Result<_, _>>()?))
    }

    pub fn cut_sets(&self, count: usize) -> Result<CutSets> {
        self.budget.enter("counting");
        let family = CutSetFamily::new(&self.modules, self.max_order.unwrap_or(usize::MAX), self.budget)?;
        let (by_size, given) = (family.by_size(self.budget)?, self.probabilities());
        let even = vec![1.into(); self.tree.variables];
        let described = |events: Vec<usize>| CutSet {
            probability: given
                .as_ref()
                .map(|all| Rational(events.iter().fold(RBig::ONE, |product, &it| product * &all[it].0))),
            events: events.into_iter().map(|event| event + 1).collect(),
        };
        let listed = family.likeliest(given.as_ref().unwrap_or(&even), count, self.budget)?;
        let mut likeliest = Vec::from_iter(listed.into_iter().map(described));
        likeliest.sort_by(|a, b| {
            (&b.probability, a.events.len(), &a.events).cmp(&(&a.probability, b.events.len(), &b.events))
        });
        Ok(CutSets { count: Count(by_size.iter().sum()), by_size: by_size.into_iter().map(Count).collect(), likeliest })
    }
}
