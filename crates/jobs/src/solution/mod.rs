//! What the graph and QUBO jobs share: the way from the user's fractions to the optimiser's integers, and back to a
//! checked answer.

mod refine;
mod scale;
#[cfg(test)]
mod tests;

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Limit, Options, Rational, Result};
use krom_core::formula::Lit;
use krom_optimise::forms::{Cost, Quadratic};
use krom_optimise::space::Domain;
use krom_optimise::{Neighbourhoods, minimise_cliques, minimise_quadratic, optimise};
use rustc_hash::FxHashMap;

use super::certificate::Restatement;
use refine::refine;
use scale::{Scaled, scaled};

/// Room for the encoding and the answer.
const BYTES_PER_ITEM: usize = 56;

/// The best answer found for a graph or a QUBO, with proven bounds on the optimum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// What the answer is worth, evaluated on the input.
    pub value: Rational,
    /// The optimum is at least this.
    pub lower_bound: Rational,
    /// The optimum is at most this.
    pub upper_bound: Rational,
    /// For each vertex, whether it is in the cover, independent set or clique, or on the other side than vertex 0. For
    /// each variable of a QUBO, whether it is 1.
    pub chosen: Vec<bool>,
    /// The edges that are cut, frustrated or removed, for [`Graph::edge`](krom_core::formula::Graph::edge). Other problems have none.
    pub edges: Vec<usize>,
    /// No limit was met, and the bounds are apart only because the weights had to be rounded.
    pub is_rounded: bool,
}

impl Solution {
    /// An answer to a minimisation.
    #[doc(hidden)]
    pub fn at_least(lower_bound: Rational, Witness { value, chosen, edges }: Witness) -> Self {
        Self { upper_bound: value.clone(), value, lower_bound, chosen, edges, is_rounded: false }
    }

    /// Whether the value is proved to be the optimum. An optimiser's answer is, unless the budget ran out or it
    /// [is rounded](Self::is_rounded).
    ///
    /// ```
    /// let solution = krom::minimise_qubo(&krom::Qubo::new(3)?, &Default::default(), &Default::default())?;
    /// assert!(solution.is_optimal());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.value && self.value == self.upper_bound
    }
}

/// Refuses a problem whose variables and terms would not fit, before they are encoded.
pub fn check_room(items: usize, budget: &Budget) -> Result<()> {
    budget.enter("optimising");
    Ok(budget.lease(items.saturating_mul(BYTES_PER_ITEM)).map(drop)?)
}

/// A user's problem as terms, each of which an answer pays in full or not at all.
pub(crate) trait Encoding {
    /// The sizes of an encoding's coefficients total at most this many times those of the costs.
    fn growth(&self) -> usize;

    /// A problem whose least cost is the least that an answer pays, with these costs for the terms.
    fn encode(&self, costs: &[Cost]) -> Form;

    /// An answer that pays no more than that problem's cost at `values`.
    fn decode(&self, values: Vec<bool>, costs: &[Cost]) -> Vec<bool>;

    fn paid(&self, term: usize) -> Paid;

    /// Adds the clauses that every answer meets.
    fn require(&self, _: &mut Restatement, _: &Budget) -> Result<(), Limit> {
        Ok(())
    }

    /// Every answer just once, `best` among them, at the cost that it pays.
    fn domain(&self, costs: &[Cost], best: &[bool]) -> Domain;
}

/// Where a term is paid.
#[derive(Clone, Copy)]
pub(crate) enum Paid {
    If(Lit),
    IfBoth([u32; 2]),
    IfApart([u32; 2]),
}

impl Paid {
    fn by(self, chosen: &[bool]) -> bool {
        match self {
            Self::If(literal) => literal.holds(chosen),
            Self::IfBoth([a, b]) => chosen[a as usize] && chosen[b as usize],
            Self::IfApart([a, b]) => chosen[a as usize] != chosen[b as usize],
        }
    }
}

/// What the optimiser is given.
pub(crate) enum Form {
    Function(Quadratic),
    Cliques(Neighbourhoods),
}

/// What costs stand for.
pub(crate) struct Worth {
    offset: RBig,
    unit: RBig,
}

impl Worth {
    pub(crate) fn of(&self, cost: Cost) -> Rational {
        Rational(&self.offset + &self.unit * RBig::from(cost))
    }
}

/// An answer is worth `offset`, plus `factor` times the weights of the terms that it pays.
pub(crate) struct Objective<'a> {
    pub(crate) weights: Vec<&'a Rational>,
    pub(crate) offset: RBig,
    pub(crate) factor: RBig,
    pub(crate) is_maximum: bool,
}

/// An answer, with its value on the user's input.
pub struct Witness {
    pub value: Rational,
    pub chosen: Vec<bool>,
    pub edges: Vec<usize>,
}

impl Objective<'_> {
    /// The factor that makes costs of the weights.
    fn sign(&self) -> Cost {
        if self.is_maximum == (self.factor.sign() == Sign::Negative) { 1 } else { -1 }
    }

    /// The terms' costs, for the jobs that must tell every tie.
    pub(crate) fn exactly(&self, encoding: &dyn Encoding, budget: &Budget) -> Result<(Vec<Cost>, Worth)> {
        let Scaled { costs, unit, rounded: 0 } = scaled(&self.weights, self.sign(), encoding.growth(), budget)? else {
            let fault = "the weights span too many digits (about 33 fit) to count, list or prove optima; round them";
            return Err(Error::Argument(fault.into()));
        };
        Ok((costs, Worth { offset: self.offset.clone(), unit: unit * &self.factor * RBig::from(self.sign()) }))
    }

    /// `evaluate` works from the problem's definition, as a check. It runs even when the budget has run out.
    pub(crate) fn solve(
        self,
        encoding: &dyn Encoding,
        options: &Options,
        budget: &Budget,
        evaluate: impl Fn(Vec<bool>) -> Result<Witness>,
    ) -> Result<Solution> {
        let (sign, Self { weights, offset, factor, is_maximum }) = (self.sign(), self);
        let Scaled { costs, unit, rounded } = scaled(&weights, sign, encoding.growth(), budget)?;
        let (floor, unit) = (costs.iter().map(|cost| cost.min(&0)).sum(), unit * factor * RBig::from(sign));
        let in_users_terms = move |lower: Cost, upper: Cost| {
            let (lower, upper) = (lower.max(floor), upper.saturating_add(rounded as Cost));
            (if is_maximum { [upper, lower] } else { [lower, upper] })
                .map(|it| Rational(&offset + &unit * RBig::from(it)))
        };
        let (watched, convert) = (budget.clone(), in_users_terms.clone());
        let report = move |lower, upper| {
            let [lower, upper] = convert(lower, upper);
            watched.report_bounds(lower, upper);
        };
        let ([least, most], chosen) = search(encoding, &costs, options, budget, report)?;
        let [lower, upper] = in_users_terms(least, most);
        let mut witness = evaluate(chosen)?;
        let (mut bound, mut is_rounded) = (if is_maximum { &upper } else { &lower }, false);
        if rounded > 0 && least == most && witness.value != *bound {
            let outcome = refine(encoding, &weights, sign, &mut witness.chosen, options, budget);
            witness = evaluate(witness.chosen)?;
            match outcome {
                Ok(true) => bound = &witness.value,
                Ok(false) => is_rounded = witness.value != *bound,
                Err(Error::Stopped(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let (bound, Witness { value, chosen, edges }) = (bound.clone(), witness);
        if value < lower || value > upper {
            return Err(Error::Internal("a witness's value lay outside the proven bounds".into()));
        }
        let (lower_bound, upper_bound) = if is_maximum { (value.clone(), bound) } else { (bound, value.clone()) };
        budget.report_bounds(lower_bound.clone(), upper_bound.clone());
        Ok(Solution { value, lower_bound, upper_bound, chosen, edges, is_rounded })
    }
}

/// Bounds on the least that an answer pays at these costs, and the best answer found.
fn search(
    encoding: &dyn Encoding,
    costs: &[Cost],
    options: &Options,
    budget: &Budget,
    report: impl Fn(Cost, Cost) + Send + 'static,
) -> Result<([Cost; 2], Vec<bool>)> {
    let bounds = match encoding.encode(costs) {
        Form::Function(function) => {
            optimise(function.bytes(), options, budget, report, move |context| minimise_quadratic(&function, context))
        }
        Form::Cliques(graph) => {
            optimise(graph.bytes(), options, budget, report, move |context| minimise_cliques(&graph, context))
        }
    }?;
    Ok(([bounds.lower, bounds.upper], encoding.decode(bounds.values, costs)))
}

pub(crate) fn sum<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    // Small whole numbers add fastest in a machine word. Decimals share few denominators, so each is reduced once.
    let (mut small, mut numerators) = (0i128, FxHashMap::<&UBig, IBig>::default());
    for Rational(number) in numbers {
        match i64::try_from(number.numerator()).ok().filter(|_| number.denominator().is_one()) {
            Some(whole) => small += i128::from(whole),
            None => *numerators.entry(number.denominator()).or_default() += number.numerator(),
        }
    }
    let parts = numerators.into_iter().map(|(denominator, numerator)| RBig::from_parts(numerator, denominator.clone()));
    Rational(parts.fold(RBig::from(small), |total, part| total + part))
}
