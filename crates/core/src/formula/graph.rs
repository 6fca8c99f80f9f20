//! Undirected graphs as users give them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::{MAX_LITERALS, within_variable_limit};
use crate::base::{Diagnostic, Error, Rational, Result};

static ONE: Rational = Rational(RBig::ONE);

/// An undirected graph on vertices numbered from 0. Repeated edges and self-loops are kept. An edge or vertex that is
/// given no weight weighs 1.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    #[doc(hidden)]
    pub vertices: usize,
    #[doc(hidden)]
    pub edges: Vec<[u32; 2]>,
    /// Ends at the last edge that does not weigh 1.
    #[doc(hidden)]
    pub edge_weights: Vec<Rational>,
    #[doc(hidden)]
    pub vertex_weights: BTreeMap<usize, Rational>,
    #[doc(hidden)]
    pub names: Vec<String>,
    /// Vertices past the end of `names` are called by their numbers, counted from this.
    #[doc(hidden)]
    pub first_number: usize,
    #[doc(hidden)]
    pub notes: Box<GraphNotes>,
}

/// What a graph's file showed that matters only to some jobs.
#[derive(Clone, Debug, Default)]
pub struct GraphNotes {
    /// The place for remarks on the whole graph; it has no message.
    pub first_edge: Option<Diagnostic>,
    pub edge_weights: WeightNotes,
    pub vertex_weights: WeightNotes,
}

#[derive(Clone, Debug, Default)]
pub struct WeightNotes {
    /// The place of the first weight; it has no message.
    pub first: Option<Diagnostic>,
    /// Why a job that needs the weights must fail.
    pub fault: Option<Diagnostic>,
    /// Warnings for such a job.
    pub doubts: Vec<Diagnostic>,
}

impl Graph {
    /// A graph with `vertices` vertices and no edges yet.
    ///
    /// # Errors
    /// If there are more than 100 million vertices.
    pub fn new(vertices: usize) -> Result<Self> {
        Ok(Self { vertices: within_variable_limit(vertices)?, ..Self::default() })
    }

    /// A graph with one vertex for each name, in order, and no edges yet.
    ///
    /// ```
    /// let graph = krom::Graph::with_names(vec!["Ann".into(), "Bo".into()])?;
    /// assert_eq!(graph.vertex_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Graph::new`].
    pub fn with_names(names: Vec<String>) -> Result<Self> {
        Self::new(names.len()).map(|graph| Self { names, ..graph })
    }

    /// Adds an edge, and any vertices up to its larger end.
    ///
    /// # Errors
    /// If the graph would pass 100 million vertices or a billion edges. It is then unchanged.
    pub fn add_edge(&mut self, from: usize, to: usize) -> Result<()> {
        if self.edges.len() >= MAX_LITERALS / 2 {
            return Err(Error::Argument(format!("a graph holds at most {} edges", MAX_LITERALS / 2)));
        }
        self.include(from.max(to))?;
        self.edges.push([from as u32, to as u32]);
        Ok(())
    }

    /// Adds an edge with a weight, whose sign is the edge's sign.
    ///
    /// ```
    /// let mut graph = krom::Graph::new(3)?;
    /// graph.add_weighted_edge(0, 1, (-2).into())?;
    /// graph.add_weighted_edge(1, 2, "0.1".parse()?)?;
    /// assert_eq!(graph.edge_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Graph::add_edge`].
    pub fn add_weighted_edge(&mut self, from: usize, to: usize, weight: Rational) -> Result<()> {
        self.add_edge(from, to)?;
        if weight != ONE {
            self.edge_weights.resize(self.edges.len() - 1, ONE.clone());
            self.edge_weights.push(weight);
        }
        Ok(())
    }

    /// Gives a vertex a weight, and adds any vertices up to it.
    ///
    /// ```
    /// let mut graph = krom::Graph::new(0)?;
    /// graph.set_vertex_weight(4, "2.5".parse()?)?;
    /// assert_eq!(graph.vertex_count(), 5);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the graph would pass 100 million vertices. It is then unchanged.
    pub fn set_vertex_weight(&mut self, vertex: usize, weight: Rational) -> Result<()> {
        self.include(vertex)?;
        self.vertex_weights.insert(vertex, weight);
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

    /// The two ends of an edge. Edges are numbered from 0 as listed.
    ///
    /// ```
    /// let mut graph = krom::Graph::new(3)?;
    /// graph.add_edge(2, 0)?;
    /// assert_eq!((graph.edge(0), graph.edge(1)), (Some([2, 0]), None));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn edge(&self, edge: usize) -> Option<[usize; 2]> {
        self.edges.get(edge).map(|ends| ends.map(|end| end as usize))
    }

    /// What the user calls a vertex: its name, or else its number as the file counts.
    ///
    /// ```
    /// let reader = krom::Reader::new("p edge 2 1\ne 1 2\n".as_bytes(), "pair.col");
    /// assert_eq!(reader.graph(&Default::default())?.problem.vertex_name(0), "1");
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn vertex_name(&self, vertex: usize) -> Cow<'_, str> {
        self.names.get(vertex).map_or_else(|| vertex.saturating_add(self.first_number).to_string().into(), Cow::from)
    }

    /// The first vertex with a self-loop, and what there is to say of it.
    #[doc(hidden)]
    pub fn self_loops(&self) -> Option<(usize, String)> {
        let mut loops = self.edges.iter().filter(|[from, to]| from == to);
        let vertex = loops.next()?[0] as usize;
        let others = match loops.count() {
            0 => String::new(),
            more => format!(" (and {more} more self-loops)"),
        };
        let effect = "it is in no independent set and in every cover, and the loop is in no cut";
        Some((vertex, format!("has a self-loop{others}, so {effect}")))
    }

    #[doc(hidden)]
    pub fn edge_weight(&self, edge: usize) -> &Rational {
        self.edge_weights.get(edge).unwrap_or(&ONE)
    }

    #[doc(hidden)]
    pub fn vertex_weight(&self, vertex: usize) -> &Rational {
        self.vertex_weights.get(&vertex).unwrap_or(&ONE)
    }

    fn include(&mut self, vertex: usize) -> Result<()> {
        self.vertices = within_variable_limit(vertex.saturating_add(1))?.max(self.vertices);
        Ok(())
    }
}
