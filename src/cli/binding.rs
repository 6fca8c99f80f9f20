//! What the Python package shares with the command, so that both take the same names and keep the same limits.

use clap::ValueEnum;
use dashu_int::{IBig, UBig};

pub use super::commands::audit::selectors;
pub use super::options::units::{bytes, delimiter, seconds};
pub use super::options::{Destination, Engine, FormatName, MAX_THREADS};
pub use super::running::files::{save, within_io};
pub use super::running::proof::save as save_proof;
pub use super::running::supervisor::{GRACE, POLL, grace};
use crate::{Budget, Error, Graph, GraphProblem, Options, Rational, Result, Solution, Study};
pub use krom_formats::{Choice, Columns};
pub use krom_jobs::report::Survey;

/// The choice that the command calls `name`, or else all the names.
pub fn named<T: ValueEnum>(name: &str) -> Result<T, Vec<String>> {
    let known = T::value_variants().iter().filter_map(T::to_possible_value).map(|value| value.get_name().to_owned());
    T::from_str(name, true).map_err(|_| known.collect())
}

/// A fraction from the sizes of its two parts in base 256, least digit first; `None` for a denominator of zero.
pub fn fraction(is_negative: bool, numerator: &[u8], denominator: &[u8]) -> Option<Rational> {
    let (size, denominator) = (IBig::from(UBig::from_le_bytes(numerator)), UBig::from_le_bytes(denominator));
    (!denominator.is_zero()).then(|| Rational::new(if is_negative { -size } else { size }, denominator))
}

/// The warnings that a file would get for `problem`, for a graph that was built in memory.
pub fn surprises(problem: GraphProblem, graph: &Graph, budget: &Budget) -> crate::Result<Vec<&'static str>> {
    Ok(problem.surprises(graph, budget)?.into_iter().map(|(_, message)| message).collect())
}

/// [`optimise_graph`](crate::optimise_graph), by a paper's engine if there is one.
pub fn optimise_graph(
    graph: &Graph,
    problem: GraphProblem,
    study: Option<&mut Study>,
    options: &Options,
    budget: &Budget,
) -> Result<Solution> {
    match study {
        None => crate::optimise_graph(graph, problem, options, budget),
        Some(study) if problem == GraphProblem::VertexCover => study.vertex_cover(graph, budget),
        Some(_) => Err(Error::Argument("a paper's engine finds the fewest vertices, and takes no weights".into())),
    }
}

/// [`konig_deletion`](crate::konig_deletion), by a paper's engine if there is one.
pub fn konig_deletion(
    graph: &Graph,
    study: Option<&mut Study>,
    options: &Options,
    budget: &Budget,
) -> Result<Solution> {
    study.map_or_else(|| crate::konig_deletion(graph, options, budget), |study| study.konig_deletion(graph, budget))
}
