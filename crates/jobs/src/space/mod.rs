//! The jobs of counting an optimiser's optima, and of listing them or its best solutions.

mod blocking;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use krom_core::base::{Budget, Count, Error, Limit, Options, Result};
use krom_core::formula::{Graph, Qubo, WeightedFormula};
use krom_optimise::forms::Cost;
use krom_optimise::forms::tidied;
use krom_optimise::space::{Domain, Listing, Problem, Space};

use self::blocking::Blocking;
use super::certificate::extended;
use super::maxsat::{MaxSat, maxsat};
use super::solution::{Encoding, Objective, Solution, Witness, Worth, check_room};
use super::{graph::GraphProblem, qubo};

/// The solutions of a problem that has been optimised. `T` is the optimiser's usual answer. The budget that it was made
/// with holds for every later question.
///
/// Two solutions differ in the value of some variable, or in the place of some vertex. A cut and its mirror image are one.
///
/// ```
/// let mut path = krom::Graph::new(4)?;
/// (0..3).try_for_each(|vertex| path.add_edge(vertex, vertex + 1))?;
/// let problem = krom::GraphProblem::VertexCover;
/// let covers = krom::SolutionSpace::of_graph(path, problem, &Default::default(), &Default::default())?;
/// assert_eq!((covers.optimum().value.to_string(), covers.count_optima()?.to_u128()), ("2".into(), Some(3)));
/// assert_eq!(covers.all_optima().count(), 3);
/// let sizes: krom::Result<Vec<_>> = covers.best(5).map(|ranked| Ok(ranked?.solution.value.to_string())).collect();
/// assert_eq!(sizes?, ["2", "2", "2", "3", "3"]);
/// # Ok::<(), krom::Error>(())
/// ```
pub struct SolutionSpace<T> {
    optimum: T,
    extent: Extent<T>,
}

enum Extent<T> {
    Empty,
    /// A limit came first, before or after the optimum was proved.
    Stopped {
        limit: Limit,
        is_proved: bool,
    },
    Open(Arc<Space>, Arc<Evaluator<T>>),
    /// With the way to list it, since only models are found so.
    Blocking(Box<Blocking>, fn(&Blocking, Option<usize>) -> Solutions<T>),
}

/// Evaluates an assignment on the user's input, where it must be worth what its cost stands for.
type Evaluator<T> = dyn Fn(Cost, Vec<bool>) -> Result<T> + Send + Sync;

/// A solution in a list.
///
/// ```
/// let space = krom::SolutionSpace::of_qubo(krom::Qubo::new(1)?, false, &Default::default(), &Default::default())?;
/// for ranked in space.best(2) {
///     let krom::Ranked { solution, is_proved, .. } = ranked?;
///     assert!(is_proved && solution.is_optimal());
/// }
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranked<T> {
    /// It has been evaluated on the input. Its bounds are on the optimum.
    pub solution: T,
    /// Whether it is proved to be in its place: every better solution came before it. Only a limit leaves that open.
    pub is_proved: bool,
}

/// Distinct solutions, best first, each found when it is asked for. At a limit, those that are known follow, and then
/// [`Error::Stopped`].
///
/// ```
/// let space = krom::SolutionSpace::of_qubo(krom::Qubo::new(90)?, false, &Default::default(), &Default::default())?;
/// assert_eq!(space.all_optima().take(1000).count(), 1000);
/// # Ok::<(), krom::Error>(())
/// ```
pub struct Solutions<T>(Box<dyn Iterator<Item = Result<Ranked<T>>> + Send>);

impl<T> Iterator for Solutions<T> {
    type Item = Result<Ranked<T>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl SolutionSpace<MaxSat> {
    /// The models of the hard clauses, by cost.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::new(3)?;
    /// formula.add_soft(4, &[1, 2])?;
    /// let space = krom::SolutionSpace::of_maxsat(formula, &Default::default(), &Default::default())?;
    /// assert_eq!(space.count_optima()?.to_u128(), Some(6));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`maxsat`]; also if the options have a [cost to stay within](Options::with_cost_at_most).
    pub fn of_maxsat(formula: impl Into<Arc<WeightedFormula>>, options: &Options, budget: &Budget) -> Result<Self> {
        Self::of_models(formula.into(), None, options, budget)
    }

    /// As [`Self::of_maxsat`], with one solution, a best one, for each way to set these `variables`.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::new(3)?;
    /// formula.add_soft(4, &[1, 2])?;
    /// let space = krom::SolutionSpace::of_maxsat_on(formula, &[1, 2], &Default::default(), &Default::default())?;
    /// assert_eq!((space.count_optima()?.to_u128(), space.best(9).count()), (Some(3), 4));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the formula lacks one of the `variables`.
    pub fn of_maxsat_on(
        formula: impl Into<Arc<WeightedFormula>>,
        variables: &[usize],
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        let formula: Arc<WeightedFormula> = formula.into();
        let last = formula.variable_count();
        if let Some(variable) = variables.iter().find(|variable| !(1..=last).contains(variable)) {
            return Err(Error::Argument(format!("expected a variable from 1 to {last}, found {variable}")));
        }
        Self::of_models(formula, Some(variables.into()), options, budget)
    }

    fn of_models(
        formula: Arc<WeightedFormula>,
        shown: Option<Arc<[usize]>>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        if options.at_most.is_some() {
            return Err(Error::Argument("optima cannot be counted or listed under a cost to stay within".into()));
        }
        let (budget, has_rows) = (&budget.share(), formula.hard.has_rows() || !formula.soft_constraints.is_empty());
        let (cost, lower_bound, values) = match maxsat(&formula, options, budget)? {
            MaxSat::Optimum { cost, model } if has_rows || shown.is_some() => {
                let (options, budget) = (options.clone(), budget.clone());
                let blocking = Blocking { formula, shown, least: cost, optimum: model.clone(), options, budget };
                let extent = Extent::Blocking(Box::new(blocking), Blocking::list);
                return Ok(Self { optimum: MaxSat::Optimum { cost, model }, extent });
            }
            MaxSat::Optimum { cost, model } => (cost, cost, model.values),
            MaxSat::Feasible { cost, model, lower_bound } => (cost, lower_bound, model.values),
            optimum => return Ok(Self { optimum, extent: Extent::Empty }),
        };
        Self::of_clauses(formula, [lower_bound, cost], values, options, budget)
    }

    /// The space of the formula as clauses, around the `values` of the best model.
    fn of_clauses(
        formula: Arc<WeightedFormula>,
        [lower_bound, cost]: [u128; 2],
        values: Vec<bool>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        // Each model extends to the helper variables in just one way, so they change no count.
        let (clausal, values) = match formula.has_constraints() && cost == lower_bound {
            true => {
                let clausal = formula.clausal(budget)?.into_owned();
                let values = extended(&clausal.hard, &values, options, budget)?;
                (Arc::new(clausal), values)
            }
            false => (Arc::clone(&formula), values),
        };
        let evaluate = move |cost: Cost, values| {
            let (cost, model) = (cost.unsigned_abs(), formula.hard.confirm_extended(values)?);
            match formula.cost(&model.values) {
                found if found != Some(cost) || cost < lower_bound => Err(misjudged()),
                _ if cost == lower_bound => Ok(MaxSat::Optimum { cost, model }),
                _ => Ok(MaxSat::Feasible { cost, model, lower_bound }),
            }
        };
        let optimum = evaluate(cost as Cost, values.clone())?;
        let domain = || Ok(Problem::of_clauses(&tidied(&clausal, budget)?).into());
        let extent = Extent::around(values, cost == lower_bound, domain, Arc::new(evaluate), options, budget)?;
        Ok(Self { optimum, extent })
    }
}

impl SolutionSpace<Solution> {
    /// The covers, independent sets, cliques or cuts of a graph, by their value for `problem`.
    ///
    /// # Errors
    /// As [`optimise_graph`](crate::graph::optimise_graph); also [`Error::Argument`] if the weights, over their common
    /// denominator, do not fit the optimiser's integers.
    pub fn of_graph(
        graph: impl Into<Arc<Graph>>,
        problem: GraphProblem,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        let graph: Arc<Graph> = graph.into();
        let ((objective, encoding), input) = (problem.posed(&graph, budget)?, Arc::clone(&graph));
        Self::of_terms(objective, &*encoding, move |chosen| problem.evaluate(&input, chosen), options, budget)
    }

    /// The assignments of a QUBO, the least first or, with `is_maximum`, the greatest.
    ///
    /// # Errors
    /// As [`Self::of_graph`].
    pub fn of_qubo(qubo: impl Into<Arc<Qubo>>, is_maximum: bool, options: &Options, budget: &Budget) -> Result<Self> {
        let qubo: Arc<Qubo> = qubo.into();
        check_room(qubo.variables + qubo.terms.len(), budget)?;
        let (objective, input) = (qubo::objective(&qubo, is_maximum), Arc::clone(&qubo));
        Self::of_terms(objective, &*qubo, move |chosen| Ok(qubo::evaluate(&input, chosen)), options, budget)
    }

    fn of_terms(
        objective: Objective,
        encoding: &dyn Encoding,
        evaluate: impl Fn(Vec<bool>) -> Result<Witness> + Send + Sync + 'static,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        let budget = &budget.share();
        let (costs, worth): (_, Worth) = objective.exactly(encoding, budget)?;
        let optimum = objective.solve(encoding, options, budget, &evaluate)?;
        let bound = optimum.value.clone();
        let evaluate = move |cost, chosen| {
            let Witness { value, chosen, edges } = evaluate(chosen)?;
            let (lower_bound, upper_bound) = (bound.clone(), bound.clone());
            let solution = Solution { value, lower_bound, upper_bound, chosen, edges, is_rounded: false };
            if solution.value == worth.of(cost) { Ok(solution) } else { Err(misjudged()) }
        };
        let domain = || budget.check().map(|()| encoding.domain(&costs, &optimum.chosen));
        let (values, is_proved) = (optimum.chosen.clone(), optimum.is_optimal());
        let extent = Extent::around(values, is_proved, domain, Arc::new(evaluate), options, budget)?;
        Ok(Self { optimum, extent })
    }
}

fn misjudged() -> Error {
    Error::Internal("a listed solution did not have the value of its place".into())
}

impl<T> Extent<T> {
    fn around(
        best: Vec<bool>,
        is_proved: bool,
        domain: impl FnOnce() -> Result<Domain, Limit>,
        evaluate: Arc<Evaluator<T>>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        let domain = if is_proved { domain() } else { budget.check().and(Err(Limit::Memory)) };
        match domain.map_err(Error::from).and_then(|domain| Space::new(domain, best, options, budget)) {
            Ok(space) => Ok(Self::Open(Arc::new(space), evaluate)),
            Err(Error::Stopped(limit)) => Ok(Self::Stopped { limit, is_proved }),
            Err(error) => Err(error),
        }
    }
}

impl<T: Clone + Send + 'static> SolutionSpace<T> {
    /// What the optimiser answered: an optimum, unless the budget ran out or there is no solution.
    pub fn optimum(&self) -> &T {
        &self.optimum
    }

    /// The number of optimal solutions.
    ///
    /// # Errors
    /// [`Error::Stopped`] if the budget runs out.
    pub fn count_optima(&self) -> Result<Count> {
        match &self.extent {
            Extent::Empty => Ok(Count(0u8.into())),
            Extent::Stopped { limit, .. } => Err((*limit).into()),
            Extent::Open(space, _) => Ok(Count(space.count()?)),
            Extent::Blocking(blocking, _) => blocking.count(),
        }
    }

    /// Every optimal solution.
    pub fn all_optima(&self) -> Solutions<T> {
        self.list(None)
    }

    /// The `most` best solutions, or all if there are fewer. Which of the ties for the last place are listed is left open.
    pub fn best(&self, most: usize) -> Solutions<T> {
        self.list(Some(most))
    }

    fn list(&self, most: Option<usize>) -> Solutions<T> {
        Solutions(match &self.extent {
            &Extent::Stopped { limit, is_proved } if most != Some(0) => {
                Box::new([Ok(Ranked { solution: self.optimum.clone(), is_proved }), Err(limit.into())].into_iter())
            }
            Extent::Empty | Extent::Stopped { .. } => Box::new(std::iter::empty()),
            Extent::Blocking(blocking, list) => return list(blocking, most),
            Extent::Open(space, evaluate) => {
                let evaluate = Arc::clone(evaluate);
                Box::new(Listing::new(Arc::clone(space), most).map(move |listed| {
                    let listed = listed?;
                    Ok(Ranked { solution: evaluate(listed.cost, listed.values)?, is_proved: listed.is_proved })
                }))
            }
        })
    }
}
