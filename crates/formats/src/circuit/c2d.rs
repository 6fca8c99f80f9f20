//! The c2d format: `nnf NODES EDGES VARIABLES`, then a node a line, children first and the root last.

use krom_core::base::Result;
use krom_core::circuit::{Edge, Gate, NodeId};

use super::{Draft, cut_off, has_content};
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word};

pub(super) fn read(draft: &mut Draft, text: &mut Text, report: &mut Report) -> Result<NodeId> {
    let (mut header, mut parser) = (None, Parser::default());
    while let Some(line) = text.next_line()? {
        match header {
            _ if !has_content(&line) => {}
            Some(_) => parser.read_node(line, draft, report)?,
            None => header = Some(read_header(line, draft, report)?),
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    let (place, nodes, edges) = header.ok_or_else(|| report.error(end, "expected the header `nnf`, found nothing"))?;
    let found = parser.nodes.len();
    // dsharp writes no node for a formula without clauses.
    if (nodes, edges, found) == (0, 0, 0) {
        return Ok(NodeId::TRUE);
    }
    let Some(&root) = parser.nodes.last().filter(|_| found as u64 >= nodes) else {
        return Err(cut_off(end, &format!("the header declares {nodes} nodes but the file has {found}"), report));
    };
    if let Some(lost) = parser.lost_child().filter(|_| text.ends_within_line()) {
        return Err(cut_off(end, &format!("the last line has no end, and nothing leads to node {lost}"), report));
    }
    report.compare_counts(place, nodes, found, "nodes")?;
    // Compilers count edges before they simplify, so too high a number says nothing.
    if parser.edges as u64 > edges {
        report.compare_counts(place, edges, parser.edges, "edges")?;
    }
    Ok(root)
}

/// Its place, and the numbers of nodes and edges.
fn read_header(line: Line, draft: &mut Draft, report: &Report) -> Result<(Place, u64, u64)> {
    let mut words = line.words();
    let first = words.take_word();
    if !first.is("nnf") {
        return Err(report.expected("the header `nnf NODES EDGES VARIABLES`", first));
    }
    let nodes = report.natural(words.take_word(), "the number of nodes")?;
    let edges = report.natural(words.take_word(), "the number of edges")?;
    let variables = words.take_word();
    draft.declared = Some((report.size(variables, "variables")?, variables.place));
    draft.end_line(words, report)?;
    Ok((first.place, nodes, edges))
}

#[derive(Default)]
struct Parser {
    nodes: Vec<NodeId>,
    has_parent: Vec<bool>,
    edges: usize,
    /// Those of the last node, by their number in the file.
    children: Vec<usize>,
}

impl Parser {
    fn read_node(&mut self, line: Line, draft: &mut Draft, report: &Report) -> Result<()> {
        let mut words = line.words();
        let kind = words.take_word();
        self.children.clear();
        let node = if kind.is("L") {
            let word = words.take_word();
            let literal = report.literal(word, "a literal")?.ok_or_else(|| report.expected("a literal", word))?;
            draft.mention(literal.variable() + 1, word.place);
            draft.gate(Gate::And, [Edge::new(Some(literal), NodeId::TRUE)], line.number)
        } else if kind.is_any(&["A", "O"]) {
            let gate = if kind.is("A") { Gate::And } else { Gate::Or };
            if gate == Gate::Or {
                let word = words.take_word();
                draft.mention(report.natural(word, "the decided variable or 0")? as usize, word.place);
            }
            for _ in 0..report.natural(words.take_word(), "the number of children")? {
                self.read_child(words.take_word(), report)?;
            }
            draft.gate(gate, self.children.iter().map(|&child| Edge::to(self.nodes[child])), line.number)
        } else {
            return Err(report.expected("a node: `L`, `A` or `O`", kind));
        };
        self.nodes.push(node);
        self.has_parent.push(false);
        draft.end_line(words, report)
    }

    fn read_child(&mut self, word: Word, report: &Report) -> Result<()> {
        let here = self.nodes.len();
        let child = word.parse().filter(|&child| child < here);
        let child = child
            .ok_or_else(|| report.expected(&format!("a child that comes before this node, number {here}"), word))?;
        self.children.push(child);
        self.has_parent[child] = true;
        self.edges += 1;
        Ok(())
    }

    /// A node with no parent whose number starts like the root's last child: the sign of a cut within that number.
    fn lost_child(&self) -> Option<usize> {
        let last = *self.children.last()?;
        let starts_alike = |node: usize| {
            std::iter::successors(Some(node / 10), |rest| Some(rest / 10))
                .take_while(|&rest| rest > 0)
                .any(|rest| rest == last)
        };
        (0..self.nodes.len() - 1).find(|&node| !self.has_parent[node] && starts_alike(node))
    }
}
