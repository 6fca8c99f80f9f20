//! A graph's solution in the user's names. It is written as it is walked, since it may have millions of them.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use crate::GraphProblem::{
    Bipartize, Frustration, MaxClique, MaxCut, MaxIndependentSet, VertexCover, WeightedFrustration, WeightedMaxClique,
    WeightedMaxIndependentSet, WeightedVertexCover,
};
use crate::{Graph, GraphProblem, Solution};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::json::Walked;
use super::solution::write_list;

pub struct GraphWitness {
    pub problem: GraphProblem,
    pub graph: Arc<Graph>,
    pub found: Solution,
}

impl GraphWitness {
    fn vertices(&self, is_chosen: bool) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        let vertices = (0..self.graph.vertex_count()).filter(move |&vertex| self.found.chosen[vertex] == is_chosen);
        vertices.map(|vertex| self.graph.vertex_name(vertex))
    }

    fn edges(&self) -> impl Iterator<Item = [Cow<'_, str>; 2]> + Clone {
        let edges = self.found.edges.iter().filter_map(|&edge| self.graph.edge(edge));
        edges.map(|ends| ends.map(|end| self.graph.vertex_name(end)))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.problem {
            VertexCover | WeightedVertexCover => return write_list(out, "cover", self.vertices(true)),
            MaxIndependentSet | WeightedMaxIndependentSet => return write_list(out, "set", self.vertices(true)),
            MaxClique | WeightedMaxClique => return write_list(out, "clique", self.vertices(true)),
            MaxCut => {}
            Bipartize => self.edges().try_for_each(|ends| write_list(out, "remove", ends))?,
            _ => self.edges().try_for_each(|ends| write_list(out, "frustrated", ends))?,
        }
        write_list(out, "side 1", self.vertices(false))?;
        write_list(out, "side 2", self.vertices(true))
    }
}

/// As fields of the answer's object.
impl Serialize for GraphWitness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut fields, sides) =
            (serializer.serialize_map(None)?, [false, true].map(|side| Walked(self.vertices(side))));
        match self.problem {
            MaxCut => fields.serialize_entry("witness", &sides)?,
            Frustration | WeightedFrustration | Bipartize => {
                fields.serialize_entry("sides", &sides)?;
                fields.serialize_entry("witness", &Walked(self.edges()))?;
            }
            _ => fields.serialize_entry("witness", &sides[1])?,
        }
        fields.end()
    }
}
