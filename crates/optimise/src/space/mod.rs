//! The solutions at and near a known optimum: their number, and lists of them.
//!
//! A solution's *gap* is what it costs beyond the optimum, and the *slack* is the greatest gap that is still of
//! interest. Every step keeps all the solutions within the slack, which the optimiser's own reductions do not.

mod blocking;
mod count;
mod diagram;
mod listing;
mod nearby;
mod oracle;
mod orders;
mod planner;
mod problem;
mod split;
mod tuning;

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::ThreadPool;

pub use listing::Listing;
pub use problem::Problem;

use krom_core::base::{Budget, Limit, Options, Result};
use krom_core::formula::Lit;

use super::board::Context;
use super::forms::{Cost, HARD, Quadratic};
use super::neighbourhoods::{Complement, Neighbourhoods};
use split::Piece;

/// More than any gap, with room to add a cost.
const UNBOUNDED: Cost = Cost::MAX / 4;

/// The variables in which a solution differs from the known optimum, in order.
type Changes = Vec<u32>;

/// The solutions and their costs.
pub enum Domain {
    Whole(Arc<Problem>),
    /// The cliques of a sparse graph, which are taken apart by their first vertex.
    Cliques(Neighbourhoods),
}

impl From<Problem> for Domain {
    fn from(problem: Problem) -> Self {
        Self::Whole(Arc::new(problem))
    }
}

impl From<Neighbourhoods> for Domain {
    fn from(graph: Neighbourhoods) -> Self {
        if !graph.is_dense() {
            return Self::Cliques(graph);
        }
        let Complement { members, graph: strangers } = graph.whole();
        let vertex = |place: u32| graph.order[members[place as usize] as usize] as usize;
        let mut function = Quadratic::new(members.len());
        strangers.weights.iter().zip(0..).for_each(|(weight, place)| function.linear[vertex(place)] = -weight);
        let mut problem = Problem::new(function);
        strangers.edges().for_each(|ends| problem.add(&ends.map(|end| Lit::new(vertex(end), false)), HARD));
        problem.into()
    }
}

pub struct Space {
    domain: Domain,
    optimum: Vec<bool>,
    /// The cost of `optimum`.
    least: Cost,
    /// The work that it took to find and prove.
    solving: u64,
    options: Options,
    budget: Budget,
    threads: ThreadPool,
}

impl Space {
    /// `optimum` must be one, and `budget` the [share](Budget::share) that found it.
    pub fn new(domain: Domain, optimum: Vec<bool>, options: &Options, budget: &Budget) -> Result<Self> {
        let least = match &domain {
            Domain::Whole(problem) => problem.cost(&optimum),
            Domain::Cliques(graph) => graph.cost(&optimum),
        };
        let (solving, threads) = (budget.spent(), budget.pool()?);
        Ok(Self { domain, optimum, least, solving, options: options.clone(), budget: budget.clone(), threads })
    }

    /// For use on [`Self::threads`].
    fn context<'a>(&self, budget: &'a Budget) -> Context<'a> {
        let Options { seed, kernel, .. } = self.options;
        Context { seed, kernel, budget, report: &|_, _, _| {}, ceiling: &|| Cost::MAX }
    }

    fn changes(&self, values: &[bool]) -> Changes {
        (0..values.len() as u32).filter(|&it| values[it as usize] != self.optimum[it as usize]).collect()
    }

    fn changed(&self, changes: &[u32]) -> Vec<bool> {
        let mut values = self.optimum.clone();
        changes.iter().for_each(|&variable| values[variable as usize] ^= true);
        values
    }

    /// Disjoint problems that hold the solutions within `slack`, or at least the `most` best of them. Each comes with its
    /// least gap, in that order. A variable that a problem does not name is false.
    fn cases(&self, slack: Cost, most: usize) -> Result<Vec<(Cost, Piece)>, Limit> {
        let graph = match &self.domain {
            Domain::Whole(problem) => return Ok(vec![(0, Piece::new(Arc::clone(problem), self.optimum.clone()))]),
            Domain::Cliques(graph) => graph,
        };
        let (mut cases, mut ceiling) = (BTreeMap::new(), self.least + slack + 1);
        if ceiling > 0 {
            cases.insert((0, usize::MAX), Piece::new(Arc::default(), Vec::new()));
        }
        for first in (0..graph.order.len()).rev() {
            self.budget.check()?;
            let Some(rest) = graph.after(first, ceiling) else { continue };
            let problem = starting_at(first, &rest, graph);
            let Some((cost, optimum)) =
                problem.cheapest_with(Lit::new(rest.members.len(), true), ceiling, self.context(&self.budget))?
            else {
                continue;
            };
            cases.insert((cost, first), Piece::new(Arc::new(problem), optimum));
            if cases.len() > most {
                ceiling = cases.pop_last().map_or(ceiling, |((cost, _), _)| cost);
            }
        }
        Ok(cases.into_iter().map(|((cost, _), piece)| (cost - self.least, piece)).collect())
    }
}

/// The changes after one more flip.
fn toggled(changes: &[u32], variable: u32) -> Changes {
    let mut changes = changes.to_vec();
    match changes.binary_search(&variable) {
        Ok(place) => _ = changes.remove(place),
        Err(place) => changes.insert(place, variable),
    }
    changes
}

/// The cliques of `first`, which is the last variable, and some of `rest`.
fn starting_at(first: usize, rest: &Complement, graph: &Neighbourhoods) -> Problem {
    let ranks = || rest.members.iter().map(|&rank| rank as usize).chain([first]);
    let linear = ranks().map(|rank| -graph.weights[rank]).collect();
    let mut problem = Problem::new(Quadratic { linear, ..Quadratic::default() });
    problem.names = ranks().map(|rank| graph.order[rank]).collect();
    problem.add(&[Lit::new(rest.members.len(), true)], HARD);
    rest.graph.edges().for_each(|ends| problem.add(&ends.map(|end| Lit::new(end as usize, false)), HARD));
    problem
}
