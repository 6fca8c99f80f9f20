//! Graphs.

use std::sync::Arc;

use krom::cli::binding;
use krom::{Certificate, GraphProblem, Reader, SolutionSpace};
use pyo3::prelude::*;

use crate::errors::{argument, exception, warn};
use crate::job::{Job, Source};
use crate::optimise::{Found, each_triple, found};
use crate::proof;
use crate::space::Space;
use crate::values::{Object, counted, delimiter, rational};

fn graph_problem(name: &str, is_weighted: bool) -> PyResult<GraphProblem> {
    Ok(match (name, is_weighted) {
        ("vertex-cover", false) => GraphProblem::VertexCover,
        ("vertex-cover", true) => GraphProblem::WeightedVertexCover,
        ("max-independent-set", false) => GraphProblem::MaxIndependentSet,
        ("max-independent-set", true) => GraphProblem::WeightedMaxIndependentSet,
        ("max-clique", false) => GraphProblem::MaxClique,
        ("max-clique", true) => GraphProblem::WeightedMaxClique,
        ("max-cut", _) => GraphProblem::MaxCut,
        ("frustration", false) => GraphProblem::Frustration,
        ("frustration", true) => GraphProblem::WeightedFrustration,
        ("bipartize", _) => GraphProblem::Bipartize,
        _ => return Err(argument(format!("unknown problem {name:?}"))),
    })
}

/// How the caller wants a graph to be read.
#[derive(FromPyObject)]
struct Reading<'py> {
    columns: Option<Vec<String>>,
    edge_weight: Option<String>,
    node_weight: Option<String>,
    delimiter: Option<String>,
    min_weight: Option<Object<'py>>,
    no_loops: bool,
}

impl Reading<'_> {
    fn choice(self) -> PyResult<binding::Choice> {
        Ok(binding::Choice {
            columns: self.columns,
            edge_weight: self.edge_weight,
            vertex_weight: self.node_weight,
            delimiter: delimiter(self.delimiter)?,
            min_weight: self.min_weight.as_ref().map(rational).transpose()?,
            drops_loops: self.no_loops,
            is_format_given: false,
        })
    }
}

#[pyclass(frozen, module = "krom._native")]
pub struct Graph(pub Arc<krom::Graph>);

#[pymethods]
impl Graph {
    #[new]
    fn new(vertices: usize, edges: &Object, vertex_weights: Vec<Object>) -> PyResult<Self> {
        let mut graph = krom::Graph::new(vertices).map_err(exception)?;
        each_triple(edges, |from, to, weight| graph.add_weighted_edge(from, to, weight))?;
        for (vertex, weight) in vertex_weights.iter().enumerate() {
            graph.set_vertex_weight(vertex, rational(weight)?).map_err(exception)?;
        }
        Ok(Self(Arc::new(graph)))
    }

    #[staticmethod]
    fn read(py: Python, source: Source, reading: Reading, job: &Job) -> PyResult<Self> {
        let choice = reading.choice()?;
        let graph = job.read(py, source, true, move |reader, budget| {
            let reader = choice.columns.into_iter().fold(reader, Reader::with_columns);
            let reader = choice.edge_weight.into_iter().fold(reader, Reader::with_edge_weight);
            let reader = choice.vertex_weight.into_iter().fold(reader, Reader::with_vertex_weight);
            let reader = choice.delimiter.into_iter().fold(reader, Reader::with_delimiter);
            let reader = choice.min_weight.into_iter().fold(reader, Reader::with_min_weight);
            reader.with_loops(!choice.drops_loops).graph(budget)
        })?;
        Ok(Self(Arc::new(graph)))
    }

    /// For a table's headings and first rows: the columns of the ends, those of the weight and the sign, and whether the
    /// weight's is a guess.
    #[staticmethod]
    fn columns(cells: Vec<Vec<String>>, reading: Reading) -> PyResult<([usize; 2], [Option<usize>; 2], bool)> {
        let columns = binding::Columns::of_cells(&cells, &reading.choice()?).map_err(exception)?;
        Ok((columns.ends, [columns.weight, columns.sign], columns.doubt.is_some()))
    }

    #[getter]
    fn names(&self) -> Vec<std::borrow::Cow<'_, str>> {
        (0..self.0.vertex_count()).map(|vertex| self.0.vertex_name(vertex)).collect()
    }

    #[getter]
    fn edges(&self) -> Vec<[usize; 2]> {
        (0..self.0.edge_count()).filter_map(|edge| self.0.edge(edge)).collect()
    }

    #[getter]
    fn self_loops(&self) -> Option<(usize, String)> {
        self.0.self_loops()
    }

    fn surprises(&self, py: Python, problem: &str, is_weighted: bool, job: &Job) -> PyResult<Vec<&'static str>> {
        let (graph, problem) = (Arc::clone(&self.0), graph_problem(problem, is_weighted)?);
        job.run(py, move |_, budget| binding::surprises(problem, &graph, budget))
    }

    fn independent_sets<'py>(&self, py: Python<'py>, fugacity: Option<&Object>, job: &Job) -> PyResult<Object<'py>> {
        let (graph, weight) = (Arc::clone(&self.0), fugacity.map(rational).transpose()?);
        let value = job.run(py, move |options, budget| match weight {
            Some(fugacity) => krom::partition_function(&graph, &fugacity, options, budget),
            None => krom::count_independent_sets(&graph, options, budget).map(Into::into),
        })?;
        counted(py, &value, fugacity.is_some())
    }

    fn konig_deletion<'py>(&self, py: Python<'py>, job: &Job) -> PyResult<Found<'py>> {
        let (graph, study) = (Arc::clone(&self.0), job.study.clone());
        let solution = job.run(py, move |options, budget| {
            let mut study = study.as_ref().map(|study| study.start());
            binding::konig_deletion(&graph, study.as_deref_mut(), options, budget)
        })?;
        found(py, solution)
    }

    fn space(&self, py: Python, problem: &str, is_weighted: bool, job: &Job) -> PyResult<Space> {
        job.allow_many_answers()?;
        let (graph, problem) = (Arc::clone(&self.0), graph_problem(problem, is_weighted)?);
        warn(py, &job.run(py, move |_, budget| problem.warnings(&graph, budget))?)?;
        let graph = Arc::clone(&self.0);
        job.run(py, move |options, budget| SolutionSpace::of_graph(graph, problem, options, budget))
            .map(Space::of_choices)
    }

    fn optimise<'py>(&self, py: Python<'py>, problem: &str, is_weighted: bool, job: &Job) -> PyResult<Found<'py>> {
        let problem = graph_problem(problem, is_weighted)?;
        let graph = Arc::clone(&self.0);
        warn(py, &job.run(py, move |_, budget| problem.warnings(&graph, budget))?)?;
        let (graph, study) = (Arc::clone(&self.0), job.study.clone());
        let solution = job.run(py, move |options, budget| {
            let mut study = study.as_ref().map(|study| study.start());
            binding::optimise_graph(&graph, problem, study.as_deref_mut(), options, budget)
        })?;
        let (graph, optimum) = (Arc::clone(&self.0), solution.clone());
        proof::save(py, job, solution.is_optimal(), move |_, budget| {
            Certificate::of_graph(&graph, problem, &optimum, budget)
        })?;
        found(py, solution)
    }
}
