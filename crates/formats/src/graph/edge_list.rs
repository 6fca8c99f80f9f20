//! Edge lists and CSV files: two vertex names a row. The vertices are the names that appear.

use krom_core::base::Result;

use super::Edges;
use super::first_row::FirstRow;
use super::konect::Konect;
use super::names::Names;
use super::weights::Spelling;
use crate::Choice;
use crate::detect::SAMPLE_LINES;
use crate::report::{Place, Report, quoted};
use crate::table::{List, Table, is_total};
use crate::text::{Line, Text, Word};

pub(super) fn read(text: &mut Text, choice: &Choice, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let (mut konect, table) = (Konect::of(text, report)?, Table::sample(text, choice, report)?);
    let is_trusted = choice.is_format_given || konect.is_some() || edges.weights.spelling == Spelling::Parity;
    let list = List::of(&table, choice, is_trusted, report)?;
    if table.delimiter == b',' && edges.weights.spelling == Spelling::Any {
        edges.weights.spelling = Spelling::WithoutCommas;
    }
    edges.weights.notes.doubts.extend(list.columns.doubt.clone());
    let checks_names = !is_trusted && choice.columns.is_none() && list.header.is_none();
    let prefixes = konect.as_ref().map(Konect::prefixes).filter(|prefixes| !prefixes[0].is_empty());
    let (mut names, mut first_row, mut total) = (Names::default(), None, None);
    // The number of rows so long as each has started with its own number, and whether each has started with some number.
    let (mut counted_rows, mut are_numbered) = (0, true);
    table.read(text, list.preamble_end, report, |line, cells, report| {
        if !is_trusted && counted_rows >= SAMPLE_LINES && line.whole().is("#") {
            // Only here does a file too long for the sample show what it is.
            let fault = "found a graph in the Trivial Graph Format (TGF), which krom does not read";
            return Err(report.error(line.whole().place, fault));
        }
        // Files that were joined repeat their header.
        if cells.is_empty() || list.header.is_some_and(|header| header.bytes == line.bytes) {
            return Ok(());
        }
        list.check(&cells, &cells, report)?;
        konect.iter_mut().try_for_each(|konect| konect.note_row(line, &cells, report))?;
        let (next, known) = (edges.graph.edges.len() + 1, names.len());
        counted_rows = if counted_rows + 1 == next && cells[0].parse() == Some(next) { next } else { 0 };
        let mut ends = [0; 2];
        for (side, column) in list.columns.ends.into_iter().enumerate() {
            let name = vertex_name(&cells, column, line, report)?;
            if checks_names && is_fragment(name) {
                let what = "a vertex name, not a piece of a tuple, list or dictionary (if it is a name, give the format \
                            `edge-list`)";
                return Err(report.expected(what, name));
            }
            let sided = prefixes.map(|prefixes| [prefixes[side], name.bytes].concat());
            ends[side] = names.number(Word { bytes: sided.as_deref().unwrap_or(name.bytes), ..name }, report);
        }
        // A last row of sums has a label in its first cell, where the others have a number or an old vertex.
        let is_label = !cells[0].is_natural() && next > 2 && (list.columns.ends[0] > 0 || ends[0] >= known);
        total = (is_label && (are_numbered || is_total(cells[0]))).then(|| (cells[0].place, quoted(line.whole().bytes)));
        are_numbered &= cells[0].is_natural();
        first_row.get_or_insert_with(|| FirstRow::new(line, &cells, list.columns.ends));
        let weight = match cells.get(2).filter(|cell| list.columns.ends == [0, 1] && cell.starts_with_any(b"{")) {
            Some(&opening) => edges.weights.of_attributes(line, opening, choice.edge_weight.as_deref(), report),
            None => {
                let left_out = Word { bytes: &[], place: Place { line: line.number, column: line.bytes.len() as u64 + 1 } };
                let cell = |column: Option<usize>| column.map(|column| cells.get(column).copied().unwrap_or(left_out));
                edges.weights.of_edge(cell(list.columns.weight), cell(list.columns.sign), report)
            }
        };
        edges.add(ends, weight, cells[list.columns.ends[0]].place, report)
    })?;
    if let Some((place, row)) = total {
        report.warn(place, format!("taking the last row {row} as an edge; if it holds totals, remove it"));
    }
    let may_have_header = list.header.is_none() && konect.is_none();
    konect.into_iter().try_for_each(|konect| konect.finish(&mut names, edges, report))?;
    (edges.graph.vertices, edges.graph.names) = (names.len(), names.into_list());
    let Some(row) = first_row else {
        return report.tolerate(Place::line_start(1), "the file lists no edges".into(), "using the empty graph");
    };
    if let Some(name) = choice.edge_weight.as_ref().filter(|_| edges.weights.notes.first.is_none()) {
        return Err(report.error(row.place, format!("no edge has the attribute {}", quoted(name.as_bytes()))));
    }
    if may_have_header {
        row.warn_if_it_may_be_a_header(table.delimiter, edges, report);
    }
    Ok(())
}

/// Whether a name opens or closes a bracket without the other, or is a dictionary: `(0,` is half of the node `(0, 1)`.
fn is_fragment(name: Word) -> bool {
    let lacks = |bracket| !name.bytes.contains(&bracket);
    match name.bytes {
        [b'{', b'}' | b'\'' | b'"', ..] => true,
        [b'(', ..] => lacks(b')'),
        [b'[', ..] => lacks(b']'),
        [b'{', ..] => lacks(b'}'),
        _ => false,
    }
}

fn vertex_name<'a>(cells: &[Word<'a>], column: usize, line: Line, report: &Report) -> Result<Word<'a>> {
    match cells.get(column) {
        Some(&name) if name.bytes.iter().any(|&byte| byte < b' ' && byte != b'\t') => {
            Err(report.expected("a vertex name", name))
        }
        Some(&name) if !name.is_empty() => Ok(name),
        _ => Err(report.expected("two vertices in this row (adjacency lists are not read)", line.whole())),
    }
}
