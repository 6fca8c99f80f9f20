//! The first edge of a list without a header, which could have been meant as one.

use super::Edges;
use crate::numbers::is_weight;
use crate::report::{Place, Report, quoted};
use crate::table::BLANKS;
use crate::text::{Line, Word};

pub(super) struct FirstRow {
    pub(super) place: Place,
    text: String,
    /// Its two ends, if they are numbers.
    numbers: Option<(usize, usize)>,
    has_weight: bool,
    /// Its cells are 0, 1 and so on.
    counts_up: bool,
    /// It is a 0 and two different whole numbers.
    may_have_index: bool,
}

impl FirstRow {
    pub(super) fn new(line: Line, cells: &[Word], [from, to]: [usize; 2]) -> Self {
        Self {
            place: line.whole().place,
            text: quoted(line.whole().bytes),
            numbers: cells[from].parse().zip(cells[to].parse()),
            has_weight: cells.get(from.max(to) + 1).is_some_and(|&cell| is_weight(cell)),
            may_have_index: matches!(cells, [index, a, b] if index.is("0") && a.is_natural() && b.is_natural() && a.bytes != b.bytes),
            counts_up: cells.iter().enumerate().all(|(column, cell)| cell.parse() == Some(column)),
        }
    }

    pub(super) fn warn_if_it_may_be_a_header(self, delimiter: u8, edges: &Edges, report: &mut Report) {
        let Some((first, others)) = edges.graph.edges.split_first() else { return };
        let [is_first_alone, is_second_alone] = first.map(|end| !others.as_flattened().contains(&end));
        let is_pandas = others.contains(first) || (is_first_alone && (is_second_alone || delimiter != BLANKS));
        let advice = match self.numbers {
            Some((0, _)) if others.is_empty() && self.may_have_index => "if its 0 is an index, choose `--columns 2,3`",
            _ if others.is_empty() => return,
            _ if self.counts_up && is_pandas => "if it is pandas' header for columns without names, start it with `#`",
            _ if self.has_weight => return,
            Some((vertices, count)) if count == others.len() && vertices.saturating_add(2) >= edges.graph.vertices => {
                "if it gives the numbers of vertices and edges, use the format `rudy`"
            }
            None if is_first_alone && is_second_alone => {
                "its names appear nowhere else, so if it is a header, start it with `#`"
            }
            _ => return,
        };
        report.warn(self.place, format!("taking {} as an edge; {advice}", self.text));
    }
}
