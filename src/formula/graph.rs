//! Undirected graphs as users give them.

use super::{MAX_LITERALS, within_variable_limit};
use crate::error::{Error, Result};

/// An undirected graph on vertices numbered from 0. Repeated edges and self-loops are kept.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) vertices: usize,
    pub(crate) edges: Vec<[u32; 2]>,
}

impl Graph {
    /// A graph with `vertices` vertices and no edges yet.
    ///
    /// # Errors
    /// If there are more than 100 million vertices.
    pub fn new(vertices: usize) -> Result<Self> {
        Ok(Self { vertices: within_variable_limit(vertices)?, edges: Vec::new() })
    }

    /// Adds an edge, and any vertices up to its larger end.
    ///
    /// # Errors
    /// If the graph would pass 100 million vertices or a billion edges. It is then unchanged.
    pub fn add_edge(&mut self, from: usize, to: usize) -> Result<()> {
        if self.edges.len() >= MAX_LITERALS / 2 {
            return Err(Error::Argument(format!("a graph holds at most {} edges", MAX_LITERALS / 2)));
        }
        self.vertices = within_variable_limit(from.max(to).saturating_add(1))?.max(self.vertices);
        self.edges.push([from as u32, to as u32]);
        Ok(())
    }

    /// The number of vertices, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges as listed.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }
}
