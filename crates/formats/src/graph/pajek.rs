//! Pajek networks: `*Vertices N`, their labels, then sections of edges, arcs, lists of neighbours or matrices.
//!
//! As Pajek does, the reader passes over text before the first section, and over the sign of a vertex's number.

use std::collections::BTreeMap;

use krom_core::base::Result;

use super::{Edges, adjacency, names};
use crate::numbers::{is_weight, number};
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word, Words};

/// A name is stored for every vertex up to the last with a label, so that one may lie only so far past the others.
const MAX_UNLABELLED: usize = 1 << 20;

/// What a project may hold beside its network.
const ATTACHMENTS: [&str; 5] = ["*Partition", "*Vector", "*Permutation", "*Cluster", "*Hierarchy"];

#[derive(Clone, Copy)]
enum Section {
    /// What comes before the network.
    Preamble,
    /// Another object of a project, such as a partition. It has a line `*Vertices` of its own.
    Attachment,
    Vertices,
    Pairs,
    Lists,
    /// With the number of cells read, and of the edges before it.
    Matrix(usize, usize),
}

struct Network {
    section: Section,
    vertices: Option<usize>,
    /// In a two-mode network the number of vertices of the first mode, which are a matrix's rows; else 0.
    first_mode: usize,
    labels: BTreeMap<usize, Vec<u8>>,
}

pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let mut network = Network { section: Section::Preamble, vertices: None, first_mode: 0, labels: BTreeMap::new() };
    while let Some(line) = text.next_line()? {
        let first = line.first_word();
        if first.starts_with_any(b"*") {
            network.close_section(first.place, edges, report)?;
            network.open_section(line, edges, report)?;
        } else if !first.is_empty() && !first.starts_with_any(b"%#") {
            network.read_line(line, edges, report)?;
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    network.close_section(end, edges, report)?;
    edges.graph.vertices =
        network.vertices.ok_or_else(|| report.error(end, "expected `*Vertices`, found the end of the file"))?;
    let mut labels = network.labels;
    let named = labels.last_key_value().map_or(0, |(last, _)| last + 1);
    if named - labels.len() > MAX_UNLABELLED {
        report.warn(end, "few vertices have a label, so all are called by their numbers");
    } else if named > 0 {
        // Numbers past the list of names could still collide with labels.
        let count = edges.graph.vertices.min(named + MAX_UNLABELLED);
        let name = |vertex: usize| labels.remove(&vertex).unwrap_or_else(|| (vertex + 1).to_string().into());
        let list = Vec::from_iter((0..count).map(name));
        edges.graph.names = names::if_distinct(list, "numbers", Place::line_start(1), report).unwrap_or_default();
    }
    Ok(())
}

impl Network {
    fn open_section(&mut self, line: Line, edges: &Edges, report: &Report) -> Result<()> {
        let mut words = line.words();
        let keyword = words.take_word();
        self.section = match self.vertices {
            _ if keyword.is_any(&ATTACHMENTS) => Section::Attachment,
            None if keyword.is("*Network") => Section::Preamble,
            _ if keyword.is("*Vertices") && matches!(self.section, Section::Attachment) => Section::Attachment,
            None if keyword.is("*Vertices") => {
                let vertices = report.size(words.take_word(), "vertices")?;
                if let Some(word) = words.next() {
                    self.first_mode = report.index(word, "a size for the first mode", 0, vertices + 1)?;
                }
                self.vertices = Some(vertices);
                Section::Vertices
            }
            None if keyword.is_any(&["*Edges", "*Arcs", "*Edgeslist", "*Arcslist", "*Matrix"]) => {
                return Err(report.expected("`*Vertices`", keyword));
            }
            None => self.section,
            _ if keyword.is_any(&["*Edges", "*Arcs"]) => Section::Pairs,
            _ if keyword.is_any(&["*Edgeslist", "*Arcslist"]) => Section::Lists,
            _ if keyword.is("*Matrix") => Section::Matrix(0, edges.graph.edges.len()),
            _ => return Err(report.expected("the edges, arcs or matrix of one Pajek network", keyword)),
        };
        Ok(())
    }

    /// The numbers of a matrix's rows and columns.
    fn shape(&self) -> [usize; 2] {
        let vertices = self.vertices.unwrap_or(0);
        [if self.first_mode > 0 { self.first_mode } else { vertices }, vertices - self.first_mode]
    }

    fn close_section(&self, place: Place, edges: &mut Edges, report: &mut Report) -> Result<()> {
        let (Section::Matrix(cells, first), [rows, columns]) = (self.section, self.shape()) else { return Ok(()) };
        if cells < rows.saturating_mul(columns) {
            return Err(report.error(place, format!("the matrix has {cells} entries, not {rows} rows of {columns}")));
        }
        adjacency::fold_mirror_images(first, edges, report)
    }

    fn read_line(&mut self, line: Line, edges: &mut Edges, report: &Report) -> Result<()> {
        let (vertices, [rows, columns], mut words) = (self.vertices.unwrap_or(0), self.shape(), line.words());
        let vertex = |word: Word| {
            let unsigned = Word { bytes: word.bytes.strip_prefix(b"-").unwrap_or(word.bytes), ..word };
            report.index(unsigned, "a vertex", 1, vertices)
        };
        let first = words.take_word();
        match &mut self.section {
            Section::Preamble | Section::Attachment => {}
            Section::Vertices => {
                let label = label(words, report)?;
                if !label.is_empty() && self.labels.insert(vertex(first)?, label.to_vec()).is_some() {
                    return Err(report.expected("a vertex that has no label yet", first));
                }
            }
            Section::Pairs => {
                let ends = [vertex(first)?, vertex(words.take_word())?];
                // Drawing parameters such as `c Blue` may stand where the weight would.
                let third = words.take_word();
                let is_parameter = !is_weight(third) && words.next().is_some() && third.bytes[0].is_ascii_alphabetic();
                let weight =
                    edges.weights.read(if is_parameter { Word { bytes: &[], ..third } } else { third }, report);
                edges.add(ends, weight, first.place, report)?;
            }
            Section::Lists => {
                let from = vertex(first)?;
                for word in words {
                    edges.add([from, vertex(word)?], 1.into(), word.place, report)?;
                }
            }
            Section::Matrix(cells, _) => {
                for word in line.words() {
                    if *cells >= rows.saturating_mul(columns) {
                        return Err(report.expected("the end of the matrix", word));
                    }
                    if !word.is("0") && !number(word).ok_or_else(|| report.expected("a number", word))?.is_zero() {
                        let weight = edges.weights.read(word, report);
                        edges.add(
                            [*cells / columns, self.first_mode + *cells % columns],
                            weight,
                            word.place,
                            report,
                        )?;
                    }
                    *cells += 1;
                }
            }
        }
        Ok(())
    }
}

/// The next word, or all that is between quotes.
fn label<'a>(mut words: Words<'a>, report: &Report) -> Result<&'a [u8]> {
    let rest = words.clone().rest();
    let [b'"', inner @ ..] = rest.bytes else { return Ok(words.take_word().bytes) };
    let closes = |&end: &usize| inner[end] == b'"' && inner.get(end + 1).is_none_or(u8::is_ascii_whitespace);
    (0..inner.len()).find(closes).map(|end| &inner[..end]).ok_or_else(|| report.expected("a closing quote", rest))
}
