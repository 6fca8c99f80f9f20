//! The job of finding a model of the greatest weight: the most probable state of a network, or the likeliest failure.
//!
//! The optimiser minimises rounded logarithms. That leaves a proven factor between its model and the heaviest, which is
//! closed, if it must be, by asking for another model of about that cost until there is none.

use std::collections::BTreeMap;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Error, Float, Limit, Options, Rational, Real, Result};
use krom_core::formula::{
    Clauses, Constraint, Formula, Gates, Lit, Model, Relation, SoftNote, WeightedFormula, Wire, assumed, satisfies,
};
use krom_count::{Elimination, Goal, Want};

use crate::direct::on_tables;
use crate::estimate::{MAX_IRRATIONAL_DIGITS, check_digits};
use crate::maxsat::{MaxSat, maxsat};
use crate::solve::solve;

/// The most binary places of a logarithm. A double's is then out by far less than one in the last.
const MAX_PLACES: usize = 48;
/// Where the answer is to be exact, the first search is to this many digits.
const FIRST_DIGITS: usize = 9;

/// What [`most_probable`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heaviest {
    /// It has been evaluated on the formula.
    pub model: Model,
    /// The model's weight. The probability that a law of failure gives is taken to 50 digits.
    pub weight: Rational,
    /// No model weighs more. If this is the `weight`, the model is proved the heaviest.
    pub upper_bound: Rational,
    /// The limit that came before the two were as close as was asked.
    pub stopped: Option<Limit>,
}

/// A model of the greatest weight in which all `assumptions` hold; `None` if there is no model.
///
/// With `digits` it is enough that no model is heavier by more than a part in ten to that power. That is far quicker
/// where many models weigh about the same.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// formula.set_weights(1, "0.1".parse()?, "0.9".parse()?)?;
/// formula.set_weights(2, "0.2".parse()?, "0.8".parse()?)?;
/// let best = krom::most_probable(&formula, &[], None, &Default::default(), &Default::default())?.unwrap();
/// assert_eq!((best.model.values(), best.weight.to_decimal()), (&[false, true][..], "0.18".into()));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::count::total), if the budget runs out before there is a model. Also if a weight is negative.
pub fn most_probable(
    formula: &Formula,
    assumptions: &[i32],
    digits: Option<usize>,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Heaviest>> {
    formula.check_well_posed()?;
    digits.map(check_digits).transpose()?;
    if digits.is_none_or(|digits| digits > MAX_IRRATIONAL_DIGITS) {
        formula.terms.check_rational()?;
    }
    if let Some(fault) = formula.negative_weight() {
        return Err(Error::Argument(format!("no model is the most probable, since {fault}")));
    }
    let assumptions = assumed(assumptions, formula.variables)?;
    let by_clauses = |budget: &Budget| Search::new(formula, &assumptions, digits, budget)?.run(options, budget);
    let finished = |share: &Budget| match by_clauses(share)? {
        Some(Heaviest { stopped: Some(limit), .. }) => Err(limit.into()),
        found => Ok(found),
    };
    let eliminating = |elimination: Elimination| elimination.heaviest()?.map(|it| proved(formula, it)).transpose();
    let goal = Goal { want: Want::Samples, is_exact: false };
    on_tables((formula, &assumptions), goal, options, budget, eliminating, Some(finished))?
        .map_or_else(|| by_clauses(budget), Ok)
}

/// The model with these `values`, as one that none outweighs.
fn proved(formula: &Formula, values: Vec<bool>) -> Result<Heaviest> {
    let model = formula.confirm(values)?;
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (variable, pair) in formula.counted_weights() {
        let weight = &pair[usize::from(!model.values[variable - 1])].0;
        above.push(Real::from(weight.numerator().clone()));
        below.push(weight.denominator().clone());
    }
    if let Some(graph) = &formula.terms.tables {
        let chosen = graph.chosen(|state| Some(model.values[state])).unwrap_or_default();
        above.extend(graph.values(&chosen).cloned().map(Real::from));
        below.push(graph.denominator());
    }
    let weight = Rational::new(Real::product(&above).exact().clone(), krom_core::base::product(&below));
    let weight = formula.terms.multiplied(weight);
    Ok(Heaviest { model, upper_bound: weight.clone(), weight, stopped: None })
}

struct Search<'a> {
    formula: &'a Formula,
    assumptions: &'a [Lit],
    digits: Option<usize>,
    /// Without the models of weight zero.
    problem: WeightedFormula,
    /// By a factor above one, the clauses each of which divides the weight by it where it is false.
    penalties: BTreeMap<Rational, Clauses>,
    /// The binary places of the costs, and the most by which rounding can misjudge one model against another.
    places: usize,
    slack: u128,
}

impl<'a> Search<'a> {
    fn new(formula: &'a Formula, assumptions: &'a [Lit], digits: Option<usize>, budget: &Budget) -> Result<Self> {
        let mut hard = formula.with_units(assumptions);
        let (mut penalties, mut meter) = (BTreeMap::<_, Clauses>::new(), budget.meter());
        // A model breaks at most one clause for each variable and each table.
        let mut groups = 0u128;
        for (variable, pair) in formula.counted_weights() {
            meter.tick(100)?;
            let heavier = Lit::new(variable - 1, pair[0] > pair[1]);
            let (low, high) = (pair[0].clone().min(pair[1].clone()).0, pair[0].clone().max(pair[1].clone()).0);
            if low.is_zero() {
                hard.clauses.push((!high.is_zero()).then_some(heavier));
            } else if low != high {
                penalties.entry(Rational(high / low)).or_default().push([heavier]);
                groups += 1;
            }
        }
        for (graph, table) in
            formula.terms.tables.iter().flat_map(|graph| graph.tables.iter().map(move |it| (graph, it)))
        {
            let ((clauses, values), largest) = (graph.boxes(table, false, &mut meter)?, table.values.iter().max());
            for (clause, value) in clauses.iter().zip(values.iter().map(|&place| &table.values[place as usize])) {
                meter.tick(100)?;
                if let Some(largest) = largest.filter(|&largest| largest != value) {
                    penalties
                        .entry(Rational::new(largest.clone(), value.unsigned_abs()))
                        .or_default()
                        .push(clause.iter().copied());
                }
            }
            groups += 1;
        }
        let places =
            (UBig::from(10u8).pow(digits.unwrap_or(FIRST_DIGITS)) * 8u8 * (groups + 1)).bit_len().min(MAX_PLACES);
        let mut problem = WeightedFormula { hard, ..WeightedFormula::default() };
        for (factor, clauses) in &penalties {
            let weight = logarithm(factor, places);
            for clause in clauses.iter().filter(|_| weight > 0) {
                problem.soft.push(clause.iter().copied());
                problem.notes.push(SoftNote { weight, number: problem.soft.len(), line: None });
            }
        }
        Ok(Self { formula, assumptions, digits, problem, penalties, places, slack: 2 * groups })
    }

    fn run(mut self, options: &Options, budget: &Budget) -> Result<Option<Heaviest>> {
        // The optimiser's bounds are on logarithms.
        let (budget, options) = (&budget.hiding_bounds(), &Options { at_most: None, ..options.clone() });
        let (cost, mut model, least) = match maxsat(&self.problem, options, budget)? {
            MaxSat::Optimum { cost, model } => (cost, model, cost),
            MaxSat::Feasible { cost, model, lower_bound } => (cost, model, lower_bound),
            _ => {
                let weightless = self.formula.with_units(self.assumptions);
                return solve(&weightless, options, budget)?
                    .map(|model| proved(self.formula, model.values))
                    .transpose();
            }
        };
        let mut best = proved(self.formula, model.values.clone())?;
        // Two to a power from 0 to 1 is at most one more than the power.
        let (excess, one) = (cost - least + self.slack, UBig::ONE << self.places);
        let factor = (&one + excess % (1 << self.places)) << (excess >> self.places) as usize;
        best.upper_bound.0 *= Rational::new(factor.into(), one).0;
        let is_close = |digits| {
            (&best.upper_bound.0 - &best.weight.0) * UBig::from(10u8).pow(digits) * IBig::from(2) <= best.weight.0
        };
        // With a single factor the costs are in proportion to the logarithms, so rounding misjudges nothing.
        if cost == least
            && self.penalties.len() <= 1
            && self.problem.soft.len() == self.penalties.values().map(Clauses::len).sum::<usize>()
        {
            best.upper_bound = best.weight.clone();
            return Ok(Some(best));
        } else if self.digits.is_some_and(is_close) {
            return Ok(Some(best));
        }
        let near = options.clone().with_cost_at_most(cost + self.slack);
        loop {
            self.exclude(&model);
            let next =
                if cost == least { maxsat(&self.problem, &near, budget) } else { Err(budget.limit_met().into()) };
            model = match next {
                Ok(MaxSat::Optimum { model, .. } | MaxSat::Feasible { model, .. }) => model,
                Ok(_) => return Ok(Some(Heaviest { upper_bound: best.weight.clone(), ..best })),
                Err(Error::Stopped(limit)) => return Ok(Some(Heaviest { stopped: Some(limit), ..best })),
                Err(error) => return Err(error),
            };
            let other = proved(self.formula, model.values.clone())?;
            if other.weight > best.weight {
                best = Heaviest { upper_bound: best.upper_bound, ..other };
            }
        }
    }

    /// Rules out all models that pay each penalty at least as often as `model`, and so are no heavier.
    fn exclude(&mut self, model: &Model) {
        let (mut gates, mut ways) = (Gates::default(), Vec::new());
        for clauses in self.penalties.values() {
            let paid = clauses.iter().filter(|clause| !satisfies(&model.values, clause)).count();
            if paid > 0 {
                let broken =
                    |clause: &[Lit]| (Rational::from(1), gates.all(clause.iter().map(|&it| Wire::Literal(!it))));
                let terms = Vec::from_iter(clauses.iter().map(broken));
                ways.push(gates.compare(&terms, Relation::AtMost, &(paid as i128 - 1).into()));
            }
        }
        let output = gates.any(ways);
        self.problem.hard.constraints.list.push(Constraint::Expression(gates.finish(output)));
    }
}

/// The binary logarithm of a `factor` above one, to so many binary `places`. It is out by less than one in the last.
fn logarithm(factor: &Rational, places: usize) -> u128 {
    let [above, below] = [&factor.0.numerator().unsigned_abs(), factor.0.denominator()].map(Float::of::<false>);
    let ratio = above.over::<true>(below);
    let fraction = ratio.share_of(Float::new::<false>(1, ratio.log2())).log2();
    ((ratio.log2() as u128) << places) + (fraction * (1u64 << places) as f64).round() as u128
}
