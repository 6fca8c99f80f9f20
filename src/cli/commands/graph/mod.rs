//! `krom graph`: questions about a graph, answered in its own vertex names.

mod independent_sets;
mod input;
mod konig;
mod problem;

use crate::{GraphProblem, Result};
use clap::{Args, Subcommand};

use crate::cli::options::{Common, ProofOption, SpaceOption};
use crate::cli::output::messages::Messages;
use crate::cli::output::solution::EXIT_CODES;
use crate::cli::running::{job, space};
use input::GraphInput;

#[derive(Clone, Args)]
pub struct Optimised {
    #[command(flatten)]
    graph: GraphInput,
    #[command(flatten)]
    asked: SpaceOption,
    #[command(flatten)]
    proof: ProofOption,
}

#[derive(Clone, Subcommand)]
pub enum Question {
    /// Count the sets of vertices with no edge inside, the empty set included
    IndependentSets(independent_sets::Request),
    /// Find the fewest vertices that touch every edge
    #[command(after_help = EXIT_CODES)]
    VertexCover {
        #[command(flatten)]
        input: Optimised,
        /// Find the least weight of vertices, as a DIMACS, METIS, GML or GraphML file gives it
        #[arg(long)]
        weighted: bool,
    },
    /// Find the most vertices with no edge among them
    #[command(after_help = EXIT_CODES)]
    MaxIndependentSet {
        #[command(flatten)]
        input: Optimised,
        /// Find the greatest weight of vertices, as a DIMACS, METIS, GML or GraphML file gives it
        #[arg(long)]
        weighted: bool,
    },
    /// Find the most vertices of which every two are adjacent
    #[command(after_help = EXIT_CODES)]
    MaxClique {
        #[command(flatten)]
        input: Optimised,
        /// Find the greatest weight of vertices, as a DIMACS, METIS, GML or GraphML file gives it
        #[arg(long)]
        weighted: bool,
    },
    /// Split the vertices into two sides with the greatest weight of edges between them
    #[command(after_help = EXIT_CODES)]
    MaxCut(Optimised),
    /// Find the fewest edges of a signed graph whose removal leaves it balanced
    #[command(after_help = EXIT_CODES)]
    Frustration {
        #[command(flatten)]
        input: Optimised,
        /// Let each edge cost the size of its weight
        #[arg(long)]
        weighted: bool,
    },
    /// Find the fewest edges whose removal leaves the graph bipartite
    #[command(after_help = EXIT_CODES)]
    Bipartize(Optimised),
    /// Find the fewest vertices whose removal leaves a vertex cover as small as a largest matching
    KonigDeletion(konig::Request),
}

impl Question {
    /// Whether it takes `--picture`.
    pub fn draws(&self) -> bool {
        !matches!(self, Self::IndependentSets(_))
    }

    pub fn run(&self, common: &Common, messages: &'static Messages) -> Result<u8> {
        let (input, problem) = match self {
            Self::IndependentSets(request) => return job::run(request, common, messages),
            Self::KonigDeletion(request) => return job::run(request, common, messages),
            Self::VertexCover { input, weighted: false } => (input, GraphProblem::VertexCover),
            Self::VertexCover { input, weighted: true } => (input, GraphProblem::WeightedVertexCover),
            Self::MaxIndependentSet { input, weighted: false } => (input, GraphProblem::MaxIndependentSet),
            Self::MaxIndependentSet { input, weighted: true } => (input, GraphProblem::WeightedMaxIndependentSet),
            Self::MaxClique { input, weighted: false } => (input, GraphProblem::MaxClique),
            Self::MaxClique { input, weighted: true } => (input, GraphProblem::WeightedMaxClique),
            Self::MaxCut(input) => (input, GraphProblem::MaxCut),
            Self::Frustration { input, weighted: false } => (input, GraphProblem::Frustration),
            Self::Frustration { input, weighted: true } => (input, GraphProblem::WeightedFrustration),
            Self::Bipartize(input) => (input, GraphProblem::Bipartize),
        };
        let proof = input.proof.destination(&input.graph.input);
        space::run(&problem::Request { input: input.graph.clone(), problem, proof }, &input.asked, common, messages)
    }
}
