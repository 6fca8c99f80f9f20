//! METIS and Chaco: `N M [FMT [NCON]]`, then a line of neighbours for each vertex. An empty line is a vertex too.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use krom_core::base::{Rational, Result};
use rustc_hash::FxHashMap;

use super::Edges;
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word, Words};

/// An edge's ends in order, and its weight unless that is 1.
type Listing = ([usize; 2], Option<Box<str>>);

#[derive(Clone, Copy)]
struct Header {
    place: Place,
    vertices: usize,
    edges: u64,
    has_sizes: bool,
    vertex_weights: usize,
    has_edge_weights: bool,
}

impl Header {
    fn read(line: Line, report: &Report) -> Result<Self> {
        let mut words = line.words();
        let vertices = report.size(words.take_word(), "vertices")?;
        let edges = report.natural(words.take_word(), "the number of edges")?;
        let (code, count) = (words.take_word(), words.take_word());
        if code.bytes.len() > 3 || !code.bytes.iter().all(|digit| b"01".contains(digit)) {
            return Err(report.expected("a format code of up to three digits, each 0 or 1", code));
        }
        let is_set = |digit| code.bytes.iter().rev().nth(digit) == Some(&b'1');
        let declared = if count.is_empty() { 0 } else { report.size(count, "weights of a vertex")? };
        if declared > 0 && !is_set(1) {
            return Err(report.expected("a format code with vertex weights before their number", code));
        }
        report.end_of_line(words)?;
        Ok(Self {
            place: Place::line_start(line.number),
            vertices,
            edges,
            has_sizes: is_set(2),
            vertex_weights: if is_set(1) { declared.max(1) } else { 0 },
            has_edge_weights: is_set(0),
        })
    }

    /// Takes the size and the weights that open a vertex's line, and gives the first weight.
    fn vertex_weight<'a>(self, words: &mut Words<'a>, report: &Report) -> Result<Option<Word<'a>>> {
        let mut first = None;
        for index in 0..usize::from(self.has_sizes) + self.vertex_weights {
            let word = words.take_word();
            if word.is_empty() {
                return Err(report.expected("the vertex's size or weight", word));
            }
            first = first.or((index == usize::from(self.has_sizes)).then_some(word));
        }
        Ok(first)
    }

    /// The neighbour that `word` names, and the weight after it, which is empty if edges have none.
    fn arc<'a>(self, word: Word<'a>, words: &mut Words<'a>, report: &Report) -> Result<(usize, Word<'a>)> {
        let neighbour = report.index(word, "a vertex", 1, self.vertices)?;
        let weight = if self.has_edge_weights { words.take_word() } else { Word { bytes: &[], ..word } };
        if self.has_edge_weights && weight.is_empty() {
            return Err(report.expected("the edge's weight", weight));
        }
        Ok((neighbour, weight))
    }
}

fn is_comment(line: Line) -> bool {
    line.first_word().starts_with_any(b"%#")
}

pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let header = loop {
        let end = Place::line_start(text.lines_read().max(1));
        match text.next_line()? {
            Some(line) if is_comment(line) || line.first_word().is_empty() => {}
            Some(line) => break Header::read(line, report)?,
            None => return Err(report.error(end, "expected the graph's size, found the end of the file")),
        }
    };
    if header.vertex_weights > 1 {
        let doubt = format!("each vertex has {} weights; taking the first", header.vertex_weights);
        edges.vertex_weights.notes.doubts.push(report.diagnostic(header.place, doubt));
    }
    // For each edge and weight, its listings at the lower end that the higher end has yet to answer.
    let mut unanswered: FxHashMap<Listing, (usize, Place)> = FxHashMap::default();
    let mut vertex = 0;
    while let Some(line) = text.next_line()? {
        if is_comment(line) || (vertex == header.vertices && line.first_word().is_empty()) {
            continue;
        }
        if vertex == header.vertices {
            return Err(report.expected(&format!("the end of the file after {vertex} vertices"), line.whole()));
        }
        let mut words = line.words();
        if let Some(weight) = header.vertex_weight(&mut words, report)? {
            edges.weigh_vertex(vertex, weight, report);
        }
        while let Some(word) = words.next() {
            let (neighbour, written) = header.arc(word, &mut words, report)?;
            let weight: Rational = edges.weights.read(written, report);
            let key = (
                [vertex.min(neighbour), vertex.max(neighbour)],
                (!weight.0.is_one()).then(|| weight.to_string().into()),
            );
            if neighbour == vertex {
                return Err(report.expected("another vertex, as METIS has no self-loops", word));
            } else if neighbour > vertex {
                unanswered.entry(key).or_insert((0, word.place)).0 += 1;
                edges.add([vertex, neighbour], weight, word.place, report)?;
            } else {
                match unanswered.get_mut(&key) {
                    Some((1, _)) => _ = unanswered.remove(&key),
                    Some((count, _)) => *count -= 1,
                    None => return Err(report.error(word.place, one_sided(vertex, neighbour, header))),
                }
            }
        }
        vertex += 1;
    }
    if let Some((([from, to], _), (_, place))) = unanswered.into_iter().min_by_key(|(_, (_, it))| (it.line, it.column))
    {
        return Err(report.error(place, one_sided(from, to, header)));
    }
    if vertex < header.vertices {
        let fault = format!("the header declares {} vertices but the file has lines for {vertex}", header.vertices);
        report.tolerate(header.place, fault, "taking the others as isolated")?;
    }
    edges.graph.vertices = header.vertices;
    report.compare_counts(header.place, header.edges, edges.graph.edges.len(), "edges")
}

fn one_sided(from: usize, to: usize, header: Header) -> String {
    let (from, to, how) = (from + 1, to + 1, if header.has_edge_weights { " with that weight" } else { "" });
    format!("in this METIS graph, vertex {from} lists {to}, but {to} does not list {from}{how}")
}

/// Whether the unread text is a METIS graph. Its lines can each pass for an edge, so this looks as far ahead as it
/// takes: to the first line that cannot be a vertex's, or to the end.
pub(super) fn is_shown(text: &mut Text, report: &Report) -> Result<bool> {
    let (mut scanned, mut survey) = (0, None::<Survey>);
    while let [fresh @ .., _] = &text.peek(scanned + 1)?[scanned..] {
        scanned += fresh.len() + 1;
        let lines = fresh.split(|&byte| byte == b'\n').map(|bytes| Line { bytes, number: 1 });
        for line in lines.filter(|&line| !is_comment(line)) {
            let fits = match &mut survey {
                Some(survey) => survey.add(line, report).is_some(),
                None if line.first_word().is_empty() => true,
                None => {
                    survey = Header::read(line, report).ok().map(Survey::new);
                    survey.is_some()
                }
            };
            if !fits {
                return Ok(false);
            }
        }
    }
    Ok(survey.is_some_and(|survey| survey.is_metis()))
}

struct Survey {
    header: Header,
    lines: usize,
    arcs: u64,
    /// Each arc adds or subtracts the hash of its ends, by its direction, so a symmetric listing gives 0.
    balance: u64,
    /// Some line is too short or too long to be an edge.
    has_odd_line: bool,
}

impl Survey {
    fn new(header: Header) -> Self {
        Self { header, lines: 0, arcs: 0, balance: 0, has_odd_line: false }
    }

    fn add(&mut self, line: Line, report: &Report) -> Option<()> {
        let (vertex, mut words) = (self.lines, line.words());
        if vertex == self.header.vertices {
            return line.first_word().is_empty().then_some(());
        }
        self.header.vertex_weight(&mut words, report).ok()?;
        while let Some(word) = words.next() {
            let (neighbour, _) = self.header.arc(word, &mut words, report).ok().filter(|arc| arc.0 != vertex)?;
            let ends = (vertex.min(neighbour), vertex.max(neighbour));
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(ends);
            self.balance = self.balance.wrapping_add(if vertex < neighbour { hash } else { hash.wrapping_neg() });
            self.arcs += 1;
        }
        self.has_odd_line |= matches!(line.words().take(5).count(), 1 | 5);
        self.lines += 1;
        Some(())
    }

    fn is_metis(&self) -> bool {
        let is_complete = self.lines == self.header.vertices && self.lines > 1;
        let has_its_edges = self.arcs / 2 == self.header.edges;
        // A faulty file that can be no edge list goes to the reader too, which says where the fault is.
        self.has_odd_line
            || (self.balance == 0
                && if self.arcs > 0 { has_its_edges || is_complete } else { has_its_edges && is_complete })
    }
}
