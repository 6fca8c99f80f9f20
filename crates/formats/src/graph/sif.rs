//! Cytoscape's simple interaction format: a vertex, then perhaps a relation and its partners in that relation.

use krom_core::base::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Edges;
use super::names::Names;
use crate::numbers::is_weight;
use crate::report::Report;
use crate::table::{check_length, known_ends, plain_cells};
use crate::text::{Line, Text, Word};

/// Those of Cytoscape's manual, and the names that its exports use.
const RELATIONS: [&str; 12] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with", "interacts-with", "interaction"];

pub(super) fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    !first.is_empty() && !first.starts_with_any(b"#")
}

/// If any row of a file has a tab, only tabs separate, and a name may have blanks.
fn has_tab(line: &Line) -> bool {
    is_row(line) && line.whole().bytes.contains(&b'\t')
}

fn fields(line: Line<'_>, has_tabs: bool) -> Vec<Word<'_>> {
    if !has_tabs {
        return line.words().collect();
    }
    let mut fields = plain_cells(line, b'\t');
    fields.retain(|field| !field.is_empty());
    fields
}

/// Whether the second column holds relations: known ones, or words that are never vertices while the columns on
/// either side have names in common.
pub(super) fn is_shown(lines: &[Line]) -> bool {
    let has_tabs = lines.iter().any(has_tab);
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
    if rows.iter().any(|row| is_vertex(row[1])) || known_ends(&rows[0]).is_some() {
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
    let has_known_partners = partners().any(|partner| sources.contains(partner.bytes));
    numbers == 0
        && has_known_partners
        && !rows[0].iter().all(is_alone)
        && relations.len() < rows.len()
        && (is_narrow || rows.iter().any(|row| row.len() != rows[0].len()))
}

/// As in Cytoscape, an edge counts once however often it is listed with the same relation.
pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let has_tabs = !text.sample(1..=1, has_tab)?.is_empty();
    let (mut names, mut first_unsigned, mut first_lone) = (Names::default(), None, None);
    let (mut relations, mut listed) = (FxHashMap::default(), FxHashSet::default());
    while let Some(line) = text.next_line()? {
        if !is_row(&line) {
            continue;
        }
        check_length(line, report)?;
        let fields = fields(line, has_tabs);
        let [source, rest @ ..] = &fields[..] else { continue };
        let from = names.number(*source, report);
        let [relation, partners @ ..] = rest else {
            first_lone = first_lone.or(line.words().nth(2).map(|_| source.place));
            continue;
        };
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
        let known = relations.len();
        let relation = *relations.entry(relation.bytes.to_vec()).or_insert(known);
        for &partner in partners {
            let ends = [from, names.number(partner, report)];
            if listed.insert((ends, relation)) {
                edges.add(ends, weight.clone(), source.place, report)?;
            }
        }
    }
    if let Some(place) = first_lone {
        report.warn(place, "the file has tabs, so this row without one is the name of a single vertex");
    }
    if let Some(fault) = first_unsigned.filter(|_| edges.weights.notes.first.is_some()) {
        edges.weights.refuse(|| fault);
    }
    edges.graph.names = names.into_list();
    edges.graph.vertices = edges.graph.names.len();
    Ok(())
}
