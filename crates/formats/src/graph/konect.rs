//! What the header lines of a KONECT file say of its edge list (Kunegis, "Handbook of Network Analysis").

use krom_core::base::Result;
use rustc_hash::FxHashMap;

use super::Edges;
use super::names::Names;
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word};

pub(super) struct Konect {
    is_bipartite: bool,
    is_directed: bool,
    /// The numbers of rows and of each side's vertices, if the second line gives them.
    sizes: Option<(Place, u64, [usize; 2])>,
    /// In a dynamic network each row is an event: its time, and whether it adds its edge or removes it.
    events: Option<Vec<(f64, bool)>>,
}

impl Konect {
    /// `None` unless the text opens with `% FORMAT WEIGHTS`.
    pub(super) fn of(text: &mut Text, report: &Report) -> Result<Option<Self>> {
        let lines = text.sample(2..=2, |line| !line.first_word().is_empty())?;
        let words = |index: usize| {
            let bytes = lines.get(index).and_then(|line| line.whole().bytes.strip_prefix(b"%"));
            Vec::from_iter(bytes.into_iter().flat_map(|bytes| Line { bytes, ..lines[index] }.words().take(4)))
        };
        let (banner, numbers) = (words(0), words(1));
        let Some(kind) = banner.first().filter(|kind| kind.is_any(&["bip", "sym", "asym"])) else { return Ok(None) };
        let sizes = match numbers[..] {
            [rows, left, right] if numbers.iter().all(|it| it.is_natural()) => {
                let sides = [report.size(left, "vertices")?, report.size(right, "vertices")?];
                Some((Place::line_start(rows.place.line), report.natural(rows, "the number of rows")?, sides))
            }
            _ => None,
        };
        let events = banner.get(1).is_some_and(|weights| weights.is("dynamic")).then(Vec::new);
        Ok(Some(Self { is_bipartite: kind.is("bip"), is_directed: !kind.is("sym"), sizes, events }))
    }

    /// What goes before the names of each column. Those of a bipartite network number different vertices.
    pub(super) fn prefixes(&self) -> [&'static [u8]; 2] {
        if self.is_bipartite { [b"L", b"R"] } else { [b""; 2] }
    }

    pub(super) fn note_row(&mut self, line: Line, cells: &[Word], report: &Report) -> Result<()> {
        let Some(events) = &mut self.events else { return Ok(()) };
        let cell = |column: usize| cells.get(column).copied().unwrap_or(Word { bytes: &[], place: line.whole().end() });
        let change = cell(2).parse::<i8>().filter(|change| change.unsigned_abs() == 1);
        let change = change.ok_or_else(|| report.expected("+1 or -1 in a dynamic network", cell(2)))?;
        let time = if cell(3).is_empty() { Some(0.0) } else { cell(3).parse().filter(|time: &f64| time.is_finite()) };
        events.push((time.ok_or_else(|| report.expected("a time", cell(3)))?, change > 0));
        Ok(())
    }

    /// Checks the number of rows, adds the vertices without an edge, and plays the events.
    pub(super) fn finish(self, names: &mut Names, edges: &mut Edges, report: &mut Report) -> Result<()> {
        if let Some((place, rows, sides)) = self.sizes {
            let found = edges.graph.edges.len();
            if (found as u64) < rows {
                return Err(report.error(
                    place,
                    format!("the header declares {rows} rows but the file has {found}; it looks cut off"),
                ));
            }
            report.compare_counts(place, rows, found, "rows")?;
            let mut meter = edges.budget.meter();
            for (prefix, vertex) in
                self.prefixes().into_iter().zip(sides).flat_map(|(it, size)| (1..=size).map(move |vertex| (it, vertex)))
            {
                meter.tick(100)?;
                names.number(Word { bytes: &[prefix, vertex.to_string().as_bytes()].concat(), place }, report);
            }
            let declared = if self.is_bipartite { sides[0] + sides[1] } else { sides[0].max(sides[1]) };
            report.compare_counts(place, declared as u64, names.len(), "vertices")?;
        }
        let Some(events) = self.events else { return Ok(()) };
        let key = |[from, to]: [u32; 2]| if self.is_directed || from < to { [from, to] } else { [to, from] };
        let mut latest = FxHashMap::default();
        for (edge, &ends) in edges.graph.edges.iter().enumerate() {
            let last = latest.entry(key(ends)).or_insert(edge);
            *last = if events[edge].0 < events[*last].0 { *last } else { edge };
        }
        edges.retain(|graph, edge| events[edge].1 && latest[&key(graph.edges[edge])] == edge);
        edges.weights = Default::default();
        report.warn(
            Place::line_start(1),
            "this network is dynamic; taking the edges that are there after its last event",
        );
        Ok(())
    }
}
