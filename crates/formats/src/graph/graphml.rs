//! GraphML, streamed.

use krom_core::base::Result;
use rustc_hash::FxHashMap;

use super::Edges;
use super::attributed::{Attributes, Collector, MAX_DEPTH, Role, Value, too_deep};
use crate::Choice;
use crate::report::{Place, Report};
use crate::text::{Text, Word};
use crate::xml::{self, Piece, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Root,
    Key,
    Default,
    Graph,
    Node,
    Edge,
    Data,
    Other,
}

/// A declared attribute.
#[derive(Clone, Default)]
struct Key {
    name: Vec<u8>,
    /// Whether it is for nodes, and for edges.
    domains: [bool; 2],
}

struct Parser<'a, 'b> {
    collector: Collector<'a, 'b>,
    open: Vec<(Element, Place)>,
    has_graph: bool,
    keys: FxHashMap<Vec<u8>, Key>,
    /// Of nodes, and of edges.
    defaults: [Attributes; 2],
    attributes: Attributes,
    /// The key of the open `key` or `data`, and the text in that `data` or `default`.
    key: Key,
    content: Vec<u8>,
}

pub(super) fn read(text: &mut Text, choice: &Choice, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let (open, keys, defaults, attributes, key, content) = Default::default();
    let collector = Collector::new(choice, edges);
    let mut parser = Parser { collector, open, has_graph: false, keys, defaults, attributes, key, content };
    xml::read(text, report, |piece, place, report| match piece {
        Piece::Open(tag) => parser.open(&tag, place, report),
        Piece::Close => parser.close(report),
        Piece::Content(text) => {
            parser.add_content(text);
            Ok(())
        }
    })?;
    match parser.open.last() {
        Some(&(_, place)) => Err(report.error(place, "this element is not closed")),
        None if !parser.has_graph => {
            Err(report.error(Place::line_start(1), "expected GraphML's `<graph>`, found none"))
        }
        None => parser.collector.finish(report),
    }
}

impl Parser<'_, '_> {
    fn element(&self) -> Option<Element> {
        self.open.last().map(|&(element, _)| element)
    }

    fn open(&mut self, tag: &Tag, place: Place, report: &Report) -> Result<()> {
        let attribute = |name: &str| tag.attribute(name, report);
        let refuse = |fault: &str| Err(report.error(place, fault));
        let element = match (self.element(), tag.name()) {
            (None, b"graphml") => Element::Root,
            (None, bytes) => return Err(report.expected("the XML element `graphml`", Word { bytes, place })),
            (Some(Element::Data | Element::Default | Element::Other), _) => Element::Other,
            (Some(Element::Root), b"key") if self.has_graph => return refuse("keys go before the graph"),
            (Some(Element::Root), b"key") => {
                let (id, domain) = (attribute("id")?.unwrap_or_default(), attribute("for")?.unwrap_or("all".into()));
                let name = attribute("attr.name")?.unwrap_or_else(|| id.clone());
                self.key = Key { name, domains: [b"node", b"edge"].map(|it| domain == it || domain == b"all") };
                self.keys.insert(id, self.key.clone());
                Element::Key
            }
            (Some(Element::Key), b"default") => Element::Default,
            (Some(Element::Root), b"graph") if !std::mem::replace(&mut self.has_graph, true) => Element::Graph,
            (Some(Element::Root), b"graph") => return refuse("this GraphML file holds several graphs"),
            (_, b"graph" | b"locator") => return refuse("found a nested or external graph, which krom does not read"),
            (_, b"hyperedge") => return refuse("found a hyperedge, which krom does not read"),
            (Some(Element::Graph), name @ (b"node" | b"edge")) => {
                let is_edge = name == b"edge";
                self.attributes = self.defaults[usize::from(is_edge)].clone();
                let roles = [("id", Role::Id), ("source", Role::Source), ("target", Role::Target)];
                for &(name, role) in if is_edge { &roles[1..] } else { &roles[..1] } {
                    attribute(name)?.and_then(|bytes| self.attributes.set((role, false), Value { bytes, place }));
                }
                for (name, bytes) in
                    tag.attributes().filter(|(name, _)| is_edge && !matches!(*name, b"source" | b"target"))
                {
                    self.collector.note_unused(name, Word { bytes: &bytes, place });
                }
                if is_edge { Element::Edge } else { Element::Node }
            }
            (_, b"node" | b"edge") => return refuse("a node or an edge belongs directly in the `<graph>`"),
            (Some(Element::Node | Element::Edge), b"data") => {
                // Some tools use an attribute's name as its key, and declare none.
                let id = attribute("key")?.unwrap_or_default();
                self.key = self.keys.get(&id).cloned().unwrap_or(Key { name: id, domains: [true; 2] });
                Element::Data
            }
            _ => Element::Other,
        };
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep(place, report));
        }
        self.open.push((element, place));
        Ok(())
    }

    fn add_content(&mut self, text: &[u8]) {
        if matches!(self.element(), Some(Element::Data | Element::Default)) {
            self.content.extend(text);
        }
    }

    fn close(&mut self, report: &Report) -> Result<()> {
        match self.open.pop() {
            Some((Element::Node, place)) => self.collector.add_node(&self.attributes, place, report)?,
            Some((Element::Edge, place)) => self.collector.add_edge(&self.attributes, place, report)?,
            Some((Element::Default, place)) => {
                let value = Value { bytes: std::mem::take(&mut self.content), place };
                for domain in (0..2).filter(|&domain| self.key.domains[domain]) {
                    let role = self.collector.role(&self.key.name, domain == 1);
                    role.and_then(|role| self.defaults[domain].set(role, value.clone()));
                }
            }
            Some((Element::Data, place)) => {
                let value = Value { bytes: std::mem::take(&mut self.content), place };
                let is_edge = self.element() == Some(Element::Edge);
                match self.collector.role(&self.key.name, is_edge) {
                    Some(role) => _ = self.attributes.set(role, value),
                    None if is_edge => self.collector.note_unused(&self.key.name, value.word()),
                    None => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}
