//! The job of counting models: simplify, split into components, and count each in the way that suits it.

mod binary;
#[cfg(test)]
mod tests;

use dashu_int::UBig;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::formula::{Clauses, Formula, Graph, Lit, Network, Partition};
use crate::number::{Count, product};
use crate::options::Options;
use crate::sat::Cdcl;
use crate::search::count_clauses;
use crate::simplify::{Simplified, simplify};
use binary::Counter;

/// The exact number of assignments to all of the formula's variables that satisfy it.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[-1, 3])?;
/// let count = krom::count(&formula, &Default::default(), &Default::default())?;
/// assert_eq!(count.to_string(), "4");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_countable`], and [`Error::Stopped`](crate::Error::Stopped) if the budget runs out.
pub fn count(formula: &Formula, options: &Options, budget: &Budget) -> Result<Count> {
    formula.check_countable()?;
    budget.on_threads(|| Ok(Count(models(formula.variables, &formula.clauses, options.seed, budget)?)))
}

/// The exact number of sets of vertices with no edge inside, the empty set included.
///
/// ```
/// let mut path = krom::Graph::new(3)?;
/// path.add_edge(0, 1)?;
/// path.add_edge(1, 2)?;
/// let count = krom::count_independent_sets(&path, &Default::default(), &Default::default())?;
/// assert_eq!(count.to_u128(), Some(5));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`](crate::Error::Stopped) if the budget runs out.
pub fn count_independent_sets(graph: &Graph, options: &Options, budget: &Budget) -> Result<Count> {
    let clauses = graph.edges.iter().map(|ends| ends.map(|vertex| Lit::new(vertex as usize, false))).collect();
    count(&Formula { variables: graph.vertices, clauses, ..Formula::default() }, options, budget)
}

fn models(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<UBig, Limit> {
    budget.enter("simplifying");
    let Some(Simplified { variables, clauses, free }) = simplify(variables, clauses, budget)? else {
        return Ok(UBig::ZERO);
    };
    let counter = Counter::new(seed, budget);
    if is_binary(&clauses) {
        let network = Network::new(variables, &clauses);
        drop(clauses);
        return Ok(counter.sum(network)? << free);
    }
    // The search learns no clauses, so it is slow to find that there is no model.
    if !Cdcl::new(variables, &clauses, seed, budget)?.solve(&[])? {
        return Ok(UBig::ZERO);
    }
    budget.enter("counting");
    let partition = Partition::of_clauses(variables, clauses.iter());
    let groups = partition.group(&clauses);
    let component = |index: usize| {
        let (variables, clauses) = (partition.members[index].len(), partition.localise(&clauses, &groups[index]));
        if is_binary(&clauses) {
            counter.sum(Network::new(variables, &clauses))
        } else {
            count_clauses(variables, &clauses, seed, budget)
        }
    };
    let counts: Vec<UBig> = (0..groups.len()).into_par_iter().map(component).collect::<Result<_, _>>()?;
    Ok(product(&counts) << free)
}

fn is_binary(clauses: &Clauses) -> bool {
    clauses.iter().all(|clause| clause.len() <= 2)
}
