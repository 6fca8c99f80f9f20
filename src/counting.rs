//! The public functions that count.

use crate::budget::Budget;
use crate::count::{Question, sum};
use crate::error::Result;
use crate::formula::{Formula, Graph, Lit};
use crate::number::Count;
use crate::options::Options;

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
    let question = Question { variables: formula.variables, clauses: &formula.clauses, weights: None, shown: None };
    let models = budget.on_threads(|| Ok(sum(&question, options.seed, budget)?))?;
    Ok(Count(models.unwrap_or_default().into_parts().1))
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
