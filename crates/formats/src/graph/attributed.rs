//! What GML and GraphML share: nodes and edges in any order, each with named attributes.

use krom_core::base::Result;
use rustc_hash::FxHashMap;

use super::{Edges, names};
use crate::Choice;
use crate::numbers::is_weight;
use crate::report::{Place, Report, quoted};
use crate::text::{Word, printable};

/// Lists and elements may lie this deep in one another.
pub(super) const MAX_DEPTH: usize = 100;

#[derive(Clone)]
pub(super) struct Value {
    pub(super) bytes: Vec<u8>,
    pub(super) place: Place,
}

impl Value {
    pub(super) fn word(&self) -> Word<'_> {
        Word { bytes: self.bytes.trim_ascii(), place: self.place }
    }
}

/// What an attribute is to krom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Source,
    Target,
    Label,
    Name,
    Weight,
    /// The weight in older files, used if no attribute is called `weight`.
    Value,
    Sign,
}

/// One node's or edge's attributes, by role.
#[derive(Clone, Default)]
pub(super) struct Attributes([[Option<Value>; 2]; 8]);

/// A role, and whether the attribute has it only when case is ignored. One that is spelt exactly wins.
pub(super) type Match = (Role, bool);

impl Attributes {
    /// Gives back the value that it had, if any.
    pub(super) fn set(&mut self, (role, is_other_case): Match, value: Value) -> Option<Value> {
        self.0[role as usize][usize::from(is_other_case)].replace(value)
    }

    fn get(&self, role: Role) -> Option<&Value> {
        self.0[role as usize].iter().flatten().next()
    }
}

struct Node {
    /// Where an edge first named it, until it is declared.
    undeclared: Option<Place>,
    label: Option<Vec<u8>>,
}

pub(super) struct Collector<'a, 'b> {
    choice: &'a Choice,
    edges: &'a mut Edges<'b>,
    numbers: FxHashMap<Vec<u8>, usize>,
    nodes: Vec<Node>,
    /// The first edge weighed by `Role::Weight`, the first by that in another case, and the first by `Role::Value`.
    first_weighed: [Option<Place>; 3],
    /// The first edge attribute that is a number and has no role.
    unused: Option<(Place, String)>,
}

impl<'a, 'b> Collector<'a, 'b> {
    pub(super) fn new(choice: &'a Choice, edges: &'a mut Edges<'b>) -> Self {
        Self { choice, edges, numbers: FxHashMap::default(), nodes: Vec::new(), first_weighed: [None; 3], unused: None }
    }

    /// The role of a node's or an edge's attribute, other than those that identify it.
    pub(super) fn role(&self, name: &[u8], is_edge: bool) -> Option<Match> {
        let chosen = if is_edge { &self.choice.edge_weight } else { &self.choice.vertex_weight };
        let is = |keyword: &str| name.eq_ignore_ascii_case(keyword.as_bytes());
        let role = match chosen {
            Some(chosen) if name == chosen.as_bytes() => return Some((Role::Weight, false)),
            _ if !is_edge && is("label") => Some(Role::Label),
            _ if !is_edge && is("name") => Some(Role::Name),
            Some(chosen) if is_edge || chosen != "weight" => None,
            _ if is("weight") => Some(Role::Weight),
            _ if is_edge && is("value") => Some(Role::Value),
            _ => (is_edge && (is("sign") || is("polarity"))).then_some(Role::Sign),
        };
        Some((role?, name.iter().any(u8::is_ascii_uppercase)))
    }

    pub(super) fn note_unused(&mut self, name: &[u8], value: Word) {
        if self.unused.is_none() && !matches!(name, b"id" | b"key" | b"label") && is_weight(value) {
            self.unused = Some((value.place, quoted(name)));
        }
    }

    fn number(&mut self, id: &Value) -> usize {
        if let Some(&number) = self.numbers.get(&id.bytes) {
            return number;
        }
        self.numbers.insert(id.bytes.clone(), self.nodes.len());
        self.nodes.push(Node { undeclared: Some(id.place), label: None });
        self.nodes.len() - 1
    }

    pub(super) fn add_node(&mut self, node: &Attributes, place: Place, report: &Report) -> Result<()> {
        let id = node.get(Role::Id).ok_or_else(|| report.error(place, "this node has no `id`"))?;
        let vertex = self.number(id);
        if self.nodes[vertex].undeclared.take().is_none() {
            return Err(report.expected("an id that no other node has", id.word()));
        }
        let label = [Role::Name, Role::Label].into_iter().find_map(|it| node.get(it).filter(|it| !it.bytes.is_empty()));
        self.nodes[vertex].label = label.map(|label| label.bytes.clone());
        self.edges.weigh_vertex(vertex, node.get(Role::Weight).map_or(Word { bytes: &[], place }, Value::word), report);
        Ok(())
    }

    pub(super) fn add_edge(&mut self, edge: &Attributes, place: Place, report: &Report) -> Result<()> {
        let (Some(source), Some(target)) = (edge.get(Role::Source), edge.get(Role::Target)) else {
            return Err(report.error(place, "this edge lacks its `source` or its `target`"));
        };
        let ends = [self.number(source), self.number(target)];
        let [weight, value, sign] = [Role::Weight, Role::Value, Role::Sign].map(|it| edge.get(it).map(Value::word));
        let size = weight.or(value);
        if let Some(size) = size {
            let spelling = edge.0[Role::Weight as usize].iter().position(Option::is_some);
            self.first_weighed[spelling.unwrap_or(2)].get_or_insert(size.place);
        }
        let left_out = sign.is_none().then_some(Word { bytes: &[], place });
        let weight = self.edges.weights.of_edge(size.or(left_out), sign, report);
        self.edges.add(ends, weight, place, report)
    }

    pub(super) fn finish(self, report: &mut Report) -> Result<()> {
        let mut ids = vec![Vec::new(); self.nodes.len()];
        self.numbers.into_iter().for_each(|(id, number)| ids[number] = id);
        if let Some((place, id)) = self.nodes.iter().zip(&ids).find_map(|(node, id)| Some((node.undeclared?, id))) {
            report.tolerate(place, format!("no node has the id {}", quoted(id)), "adding it")?;
        }
        let (Edges { weights, graph, first_edge, .. }, start) = (self.edges, Place::line_start(1));
        match (self.first_weighed, &self.choice.edge_weight, self.unused) {
            ([None, None, _], Some(name), _) if first_edge.is_some() => {
                return Err(report.error(start, format!("no edge has the attribute {}", quoted(name.as_bytes()))));
            }
            ([Some(_), Some(place), _], ..) => {
                weights.refuse(|| {
                    report.diagnostic(place, "this edge has a `weight` only in another case than others have")
                });
            }
            ([Some(_), _, Some(place)] | [_, Some(_), Some(place)], ..) => {
                weights.refuse(|| report.diagnostic(place, "this edge has a `value`, where others have a `weight`"));
            }
            ([_, _, Some(place)], ..) => {
                weights.notes.doubts.push(report.diagnostic(place, "taking the attribute `value` as the weights"));
            }
            (_, None, Some((place, name))) if weights.notes.first.is_none() => {
                let doubt = format!(
                    "the attribute {name} is not used; weights are called `weight` or `sign`, and are `<data>` in GraphML"
                );
                weights.notes.doubts.push(report.diagnostic(place, doubt));
            }
            _ => {}
        }
        let labels = self.nodes.into_iter().zip(&ids).map(|(node, id)| node.label.unwrap_or_else(|| id.clone()));
        graph.vertices = ids.len();
        graph.names = names::if_distinct(labels.collect(), "ids", start, report)
            .unwrap_or_else(|| ids.into_iter().map(printable).collect());
        Ok(())
    }
}

pub(super) fn too_deep(place: Place, report: &Report) -> krom_core::base::Error {
    report.error(place, format!("this is nested past the limit of {MAX_DEPTH} levels"))
}
