//! Cytoscape's simple interaction format: a vertex, then perhaps a relation and its partners in that relation.

use krom_core::base::Result;
use rustc_hash::FxHashSet;

use super::Edges;
use super::edge_list::check_length;
use super::headings::end_columns;
use super::names::Names;
use super::weights::is_weight;
use crate::detect::SAMPLE_LINES;
use crate::report::Report;
use crate::text::{Line, Text, Word};

/// Those of Cytoscape's manual, and the names that its exports use.
const RELATIONS: [&str; 12] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with", "interacts-with", "interaction"];

pub(super) fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    !first.is_empty() && !first.starts_with_any(b"#")
}

/// In a file with tabs, only they separate, and a name may have blanks.
fn has_tabs(lines: &[Line]) -> bool {
    lines.iter().any(|line| line.whole().bytes.contains(&b'\t'))
}

fn fields(line: Line<'_>, has_tabs: bool) -> Vec<Word<'_>> {
    if !has_tabs {
        return line.words().collect();
    }
    let mut fields = crate::row::plain_fields(line, b'\t');
    fields.retain(|field| !field.is_empty());
    fields
}

/// Whether the second column holds relations: known ones, or words that are never vertices while the columns on
/// either side have names in common.
pub(super) fn is_shown(lines: &[Line]) -> bool {
    let has_tabs = has_tabs(lines);
    let is_plain =
        |line: &Line| !line.bytes.iter().any(|byte| b"\"{".contains(byte) || (!has_tabs && b",;|".contains(byte)));
    let rows = Vec::from_iter(lines.iter().map(|&line| fields(line, has_tabs)).filter(|row| row.len() > 1));
    if rows.is_empty() || !lines.iter().all(is_plain) || rows.iter().any(|row| row.len() == 2) {
        return false;
    }
    let sources = FxHashSet::from_iter(rows.iter().map(|row| row[0].bytes));
    let partners = || rows.iter().flat_map(|row| &row[2..]);
    let targets = FxHashSet::from_iter(partners().map(|partner| partner.bytes));
    let is_vertex = |word: Word| sources.contains(word.bytes) || targets.contains(word.bytes);
    if rows.iter().any(|row| is_vertex(row[1])) || end_columns(&rows[0]).is_some() {
        return false;
    }
    // Numbers after names are weights, as in `a pp b 0.5`.
    let numbers = partners().filter(|&&partner| is_weight(partner)).count();
    if rows.iter().all(|row| row[1].is_any(&RELATIONS)) {
        return numbers == 0 || rows.iter().all(|row| row[0].is_natural() && row[2..].iter().all(|it| it.is_natural()));
    }
    // A header such as `gene relation gene` would be an edge. Its relation occurs once, and its names nowhere else.
    let is_alone = |word: &Word| rows[1..].iter().flatten().all(|other| other.bytes != word.bytes);
    let relations = FxHashSet::from_iter(rows.iter().map(|row| row[1].bytes));
    let is_narrow = rows.iter().all(|row| row.len() == 3);
    let has_known_partners = partners().filter(|partner| sources.contains(partner.bytes)).count() > 0;
    numbers == 0
        && has_known_partners
        && !rows[0].iter().all(is_alone)
        && relations.len() < rows.len()
        && (is_narrow || rows.iter().any(|row| row.len() != rows[0].len()))
}

pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let has_tabs = has_tabs(&text.sample(1..=SAMPLE_LINES, is_row)?);
    let (mut names, mut first_unsigned) = (Names::default(), None);
    while let Some(line) = text.next_line()? {
        if !is_row(&line) {
            continue;
        }
        check_length(line, report)?;
        let fields = fields(line, has_tabs);
        let [source, rest @ ..] = &fields[..] else { continue };
        let from = names.number(*source, report);
        let [relation, partners @ ..] = rest else { continue };
        if partners.is_empty() {
            return Err(report.expected("a vertex, a relation and its partners", line.whole()));
        }
        let weight = if is_weight(*relation) {
            edges.weights.read(*relation, report)
        } else {
            first_unsigned
                .get_or_insert_with(|| report.mismatch("a weight or sign, as other relations are", *relation));
            1.into()
        };
        for &partner in partners {
            edges.add([from, names.number(partner, report)], weight.clone(), source.place, report)?;
        }
    }
    if let Some(fault) = first_unsigned.filter(|_| edges.weights.notes.first.is_some()) {
        edges.weights.refuse(|| fault);
    }
    edges.graph.names = names.into_list();
    edges.graph.vertices = edges.graph.names.len();
    Ok(())
}
