//! The d4 format: nodes `o ID 0`, `a ID 0`, `t ID 0` and `f ID 0`, and arcs `FROM TO LITERALS 0`, in any order.

use krom_core::base::{Budget, Lists, Result};
use krom_core::circuit::{Edge, Gate, NodeId};
use krom_core::formula::{Clauses, Lit, MAX_LITERALS};
use rustc_hash::FxHashMap;

use super::{Draft, cut_off, has_content};
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word};

pub(super) fn read(draft: &mut Draft, text: &mut Text, report: &mut Report, budget: &Budget) -> Result<NodeId> {
    let (mut graph, mut lines) = (Graph::default(), 0);
    while let Some(line) = text.next_line()? {
        if has_content(&line) {
            graph.read_line(line, draft, report)?;
            lines += 1;
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    if let Some(note) = &draft.note {
        if note.lines > lines {
            return Err(cut_off(
                end,
                &format!("krom wrote {} nodes and arcs but {lines} are here", note.lines),
                report,
            ));
        }
        report.compare_counts(note.place, note.lines, lines as usize, "nodes and arcs")?;
    }
    if let Some(node) = graph.nodes.iter().find(|node| node.kind.is_none()) {
        return Err(report.error(node.place, format!("node {} is never declared", node.id)));
    }
    let root = graph.root(report)?.ok_or_else(|| report.error(end, "expected a circuit, found no node"))?;
    graph.build(root, draft, report, budget)
}

#[derive(Clone, Copy)]
enum Kind {
    Gate(Gate),
    Constant(NodeId),
}

struct Node {
    id: u64,
    kind: Option<Kind>,
    /// Where it is declared or, until then, first met.
    place: Place,
    has_parent: bool,
}

impl Node {
    fn is_gate(&self) -> bool {
        matches!(self.kind, Some(Kind::Gate(_)))
    }
}

struct Arc {
    from: u32,
    to: u32,
    line: u64,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    indices: FxHashMap<u64, u32>,
    first_declared: Option<usize>,
    arcs: Vec<Arc>,
    /// One list for each arc.
    literals: Clauses,
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Open,
    Built(NodeId),
}

impl Graph {
    fn read_line(&mut self, line: Line, draft: &mut Draft, report: &Report) -> Result<()> {
        let mut words = line.words();
        let first = words.take_word();
        if self.literals.items().len() + self.nodes.len() + self.arcs.len() + line.bytes.len() > MAX_LITERALS {
            return Err(
                report.error(first.place, format!("a circuit holds at most {MAX_LITERALS} nodes, arcs and literals"))
            );
        }
        let kind = match first.bytes {
            b"o" | b"O" => Kind::Gate(Gate::Or),
            b"a" | b"A" => Kind::Gate(Gate::And),
            b"t" | b"T" => Kind::Constant(NodeId::TRUE),
            b"f" | b"F" => Kind::Constant(NodeId::FALSE),
            _ if first.is_natural() => {
                let (from, to) = (self.index(first, report)?, self.index(words.take_word(), report)?);
                loop {
                    let word = words.take_word();
                    let Some(literal) = report.literal(word, "a literal or the closing 0")? else { break };
                    draft.mention(literal.variable() + 1, word.place);
                    self.literals.push_item(literal);
                }
                self.literals.close();
                self.nodes[to].has_parent = true;
                self.arcs.push(Arc { from: from as u32, to: to as u32, line: line.number });
                return draft.end_line(words, report);
            }
            _ => return Err(report.expected("a node (`o`, `a`, `t` or `f`) or an arc", first)),
        };
        let (index, end) = (self.index(words.take_word(), report)?, words.take_word());
        let node = &mut self.nodes[index];
        if node.kind.replace(kind).is_some() {
            return Err(
                report.error(first.place, format!("node {} is already declared on line {}", node.id, node.place.line))
            );
        }
        if !end.is("0") {
            return Err(report.expected("the closing 0", end));
        }
        node.place = first.place;
        self.first_declared.get_or_insert(index);
        draft.end_line(words, report)
    }

    fn index(&mut self, word: Word, report: &Report) -> Result<usize> {
        let id = report.natural(word, "a node's number")?;
        let index = *self.indices.entry(id).or_insert(self.nodes.len() as u32) as usize;
        if index == self.nodes.len() {
            self.nodes.push(Node { id, kind: None, place: word.place, has_parent: false });
        }
        Ok(index)
    }

    /// By convention the root is node 1 and is declared first. Failing that, it is the gate that no arc leads to.
    fn root(&self, report: &mut Report) -> Result<Option<usize>> {
        let Some(first) = self.first_declared else { return Ok(None) };
        let one = self.indices.get(&1).map(|&index| index as usize);
        let is_top = |&index: &usize| self.nodes[index].is_gate() && !self.nodes[index].has_parent;
        let tops = Vec::from_iter((0..self.nodes.len()).filter(is_top));
        let is_usual = one == Some(first);
        let (root, rival) = match (one.filter(is_top), &tops[..]) {
            (Some(one), _) => (one, Some(first).filter(|first| !is_usual && is_top(first))),
            (None, []) => (one.unwrap_or(first), None),
            (None, [top, ..]) if is_usual && !self.nodes[first].has_parent => (first, Some(*top)),
            (None, &[top]) => (top, Some(first).filter(|_| is_usual && self.nodes[first].is_gate())),
            (None, _) if is_top(&first) => (first, tops.iter().copied().find(|&top| top != first)),
            (None, &[top, other, ..]) => {
                let both = format!("no arc leads to node {} or to node {}", self.nodes[top].id, self.nodes[other].id);
                return Err(
                    report.error(self.nodes[other].place, format!("{both}; number the root 1 or declare it first"))
                );
            }
        };
        if let Some(rival) = rival {
            let fault = format!("the root could be node {} or node {}", self.nodes[root].id, self.nodes[rival].id);
            report.tolerate(self.nodes[rival].place, fault, &format!("taking {}", self.nodes[root].id))?;
        }
        Ok(Some(root))
    }

    /// Builds the nodes that `root` reaches, children first.
    fn build(&self, root: usize, draft: &mut Draft, report: &mut Report, budget: &Budget) -> Result<NodeId> {
        if let Some(arc) = self.arcs.iter().find(|arc| !self.nodes[arc.from as usize].is_gate()) {
            let id = self.nodes[arc.from as usize].id;
            return Err(
                report.error(Place::line_start(arc.line), format!("node {id} is a constant, so no arc may leave it"))
            );
        }
        let outgoing = Lists::grouped(self.nodes.len(), || {
            self.arcs.iter().zip(0u32..).map(|(arc, index)| (arc.from as usize, index))
        });
        let (mut visits, mut meter) = (vec![Visit::Unseen; self.nodes.len()], budget.meter());
        // Each step of the path has the edges that its first arcs have become.
        let mut path: Vec<(usize, Vec<Edge>)> = vec![(root, Vec::new())];
        let mut built = NodeId::FALSE;
        while let Some((index, edges)) = path.last_mut() {
            let node = &self.nodes[*index];
            visits[*index] = Visit::Open;
            if let Some(&next) = outgoing[*index].get(edges.len()) {
                let (arc, literals) = (&self.arcs[next as usize], &self.literals[next as usize]);
                meter.tick(1 + literals.len())?;
                match visits[arc.to as usize] {
                    Visit::Unseen => path.push((arc.to as usize, Vec::new())),
                    Visit::Open => {
                        let id = self.nodes[arc.to as usize].id;
                        return Err(report
                            .error(Place::line_start(arc.line), format!("this arc closes a cycle through node {id}")));
                    }
                    Visit::Built(child) => edges.push(conjoined(literals, child, arc.line, draft)),
                }
                continue;
            }
            built = match node.kind {
                Some(Kind::Constant(constant)) => constant,
                Some(Kind::Gate(gate)) if !edges.is_empty() => draft.gate(gate, edges.drain(..), node.place.line),
                _ => return Err(cut_off(node.place, &format!("node {} has no arcs", node.id), report)),
            };
            visits[*index] = Visit::Built(built);
            path.pop();
        }
        if let Some((node, _)) =
            self.nodes.iter().zip(outgoing.iter()).find(|(node, arcs)| node.is_gate() && arcs.is_empty())
        {
            let fault = format!("node {} has no arcs, so the file may be cut off", node.id);
            report.tolerate(node.place, fault, "ignoring it, since the root does not reach it")?;
        }
        Ok(built)
    }
}

/// An arc as an edge, which takes the first literal: that is where compilers put the decided one.
fn conjoined(literals: &[Lit], child: NodeId, line: u64, draft: &mut Draft) -> Edge {
    let Some((&first, rest)) = literals.split_first() else { return Edge::to(child) };
    let rest = rest.iter().map(|&literal| Edge::new(Some(literal), NodeId::TRUE));
    let child = if rest.len() == 0 { child } else { draft.gate(Gate::And, rest.chain([Edge::to(child)]), line) };
    Edge::new(Some(first), child)
}
