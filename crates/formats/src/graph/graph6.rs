//! nauty's graph6 and sparse6: a graph a line, six bits to a printable byte. Vertices are numbered from 0.

use krom_core::base::Result;
use krom_core::formula::MAX_VARIABLES;

use super::Edges;
use crate::report::{Place, Report};
use crate::text::{Line, Text};

const BIAS: u8 = 63;

struct Code<'a> {
    /// `:` for sparse6, `;` for its incremental form, and `&` for digraph6.
    mark: Option<u8>,
    vertices: u64,
    data: &'a [u8],
}

impl<'a> Code<'a> {
    fn of(line: Line<'a>) -> Option<Self> {
        let whole = line.whole().bytes;
        let headers = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
        let bytes = headers.iter().find_map(|header| whole.strip_prefix(header.as_bytes())).unwrap_or(whole);
        let mark = bytes.first().copied().filter(|first| b":;&".contains(first));
        let bytes = Some(&bytes[usize::from(mark.is_some())..])
            .filter(|bytes| bytes.iter().all(|byte| (BIAS..=b'~').contains(byte)))?;
        let (size, data) = match bytes {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            _ => bytes.split_at_checked(1),
        }?;
        Some(Self { mark, vertices: size.iter().fold(0, |size, byte| size << 6 | u64::from(byte - BIAS)), data })
    }

    fn has_its_length(&self) -> bool {
        let vertices = u128::from(self.vertices);
        self.mark.is_some() || (vertices * vertices.saturating_sub(1) / 2).div_ceil(6) == self.data.len() as u128
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        self.data.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - BIAS) >> bit & 1 == 1))
    }
}

pub(super) fn is_shown(line: Line) -> bool {
    Code::of(line).is_some_and(|code| code.has_its_length())
}

pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &Report) -> Result<()> {
    let mut has_graph = false;
    while let Some(line) = text.next_line()? {
        let place = line.whole().place;
        if line.first_word().is_empty() {
            continue;
        }
        let code = Code::of(line).ok_or_else(|| report.expected("a graph in graph6 or sparse6", line.whole()))?;
        let fault = match code.mark {
            _ if has_graph => "this graph6 file holds several graphs; give one line at a time",
            Some(b'&') => "found digraph6, which krom does not read; `underlyingg` makes graph6 of it",
            Some(b';') => "found incremental sparse6, which krom does not read",
            _ if code.vertices > MAX_VARIABLES as u64 => "this graph is past the limit of 100 million vertices",
            _ if !code.has_its_length() => "the length of this graph6 line does not fit its number of vertices",
            _ => {
                (has_graph, edges.graph.vertices, edges.graph.first_number) = (true, code.vertices as usize, 0);
                let read = if code.mark.is_some() { read_sparse } else { read_dense };
                read(&code, place, edges, report)?;
                continue;
            }
        };
        return Err(report.error(place, fault));
    }
    if has_graph { Ok(()) } else { Err(report.error(Place::line_start(1), "expected a graph, found an empty file")) }
}

/// The upper triangle, column by column.
fn read_dense(code: &Code, place: Place, edges: &mut Edges, report: &Report) -> Result<()> {
    let (mut bits, mut meter) = (code.bits(), edges.budget.meter());
    for column in 1..code.vertices as usize {
        meter.tick(column)?;
        for (row, _) in (0..column).zip(&mut bits).filter(|&(_, is_edge)| is_edge) {
            edges.add([row, column], 1.into(), place, report)?;
        }
    }
    Ok(())
}

/// Each step is a bit that advances the current vertex, and a vertex: a neighbour of it, or a later one to jump to.
fn read_sparse(code: &Code, place: Place, edges: &mut Edges, report: &Report) -> Result<()> {
    let vertices = code.vertices as usize;
    let width = vertices.next_power_of_two().ilog2() as usize;
    // NetworkX spends a bit on the only vertex, where nauty spends none; either way its edges are loops.
    let width = width.max(usize::from(code.data.first().is_some_and(|&first| first < BIAS + 16)));
    let (mut bits, mut current, mut meter) = (code.bits(), 0, edges.budget.meter());
    for _ in 0..code.data.len() * 6 / (width + 1) {
        meter.tick(1)?;
        current += usize::from(bits.next() == Some(true));
        let other = bits.by_ref().take(width).fold(0, |number, bit| number << 1 | usize::from(bit));
        if current.max(other) >= vertices {
            break;
        } else if other > current {
            current = other;
        } else {
            edges.add([other, current], 1.into(), place, report)?;
        }
    }
    Ok(())
}
