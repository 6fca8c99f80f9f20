//! SPLOT's XML (SXFM): an indented tree as the text of `<feature_tree>`, and a clause on each line of `<constraints>`.

use krom_core::base::{Result, suggestion};
use krom_core::formula::Group;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Mention, Origin, Rule, Terms, checked_name, spelled};
use crate::report::{Place, Report, quoted};
use crate::text::{Line, Text, Word};
use crate::xml::{self, Piece};

const SECTIONS: [&str; 2] = ["feature_tree", "constraints"];

pub(super) fn is_shown(lines: &[Line]) -> bool {
    xml::mentions(lines, &["<feature_model"])
}

/// A line of one of the sections.
struct Row {
    line: u64,
    bytes: Vec<u8>,
}

impl Row {
    fn blanks(&self) -> &[u8] {
        &self.bytes[..self.bytes.len() - self.bytes.trim_ascii_start().len()]
    }

    /// SPLOT indents with tabs, and an editor may have put spaces in their place.
    fn indent(&self) -> usize {
        self.blanks().iter().fold(0, |columns, &blank| if blank == b'\t' { (columns / 8 + 1) * 8 } else { columns + 1 })
    }

    fn place(&self) -> Place {
        Place { line: self.line, column: self.blanks().len() as u64 + 1 }
    }

    fn word<'a>(&self, bytes: &'a [u8]) -> Word<'a> {
        Word { bytes: bytes.trim_ascii(), place: self.place() }
    }

    /// The letter after its colon, which a grouped feature lacks, and what follows.
    fn node(&self, report: &Report) -> Result<(Option<u8>, &[u8])> {
        match *self.bytes.trim_ascii() {
            [b':', kind @ (b'r' | b'm' | b'o' | b'g'), ref rest @ ..]
                if rest.first().is_none_or(|it| b" \t([".contains(it)) =>
            {
                Ok((Some(kind), rest))
            }
            [b':', ref rest @ ..] => Ok((None, rest)),
            _ => Err(report.expected("`:r`, `:m`, `:o`, `:g` or `:`", self.word(&self.bytes))),
        }
    }

    /// Parses `NAME (IDENTIFIER)`. Either stands for the other if that is missing.
    fn name_and_identifier<'a>(&self, text: &'a [u8], report: &Report) -> Result<[&'a str; 2]> {
        let text = checked_name(self.word(text), report)?;
        let [name, identifier] = match text.strip_suffix(')').and_then(|text| text.rsplit_once('(')) {
            Some((name, identifier)) => [name.trim(), identifier.trim()],
            None => [text; 2],
        };
        Ok([[name, identifier], [identifier, name]].map(|it| it.into_iter().find(|it| !it.is_empty()).unwrap_or(text)))
    }
}

pub(super) fn read(text: &mut Text, report: &mut Report) -> Result<Draft> {
    let [tree, constraints] = sections(text, report)?;
    let mut draft = Draft::default();
    draft.add_file(report.file);
    let identified = read_tree(&tree, &mut draft, report)?;
    for row in &constraints {
        draft.rules.push(clause(row, &identified, &draft, report)?);
    }
    Ok(draft)
}

/// The rows of each section that are not blank.
fn sections(text: &mut Text, report: &mut Report) -> Result<[Vec<Row>; 2]> {
    let (mut sections, mut open) = ([Vec::<Row>::new(), Vec::new()], Vec::new());
    xml::read(text, report, |piece, place, report| {
        match (piece, &open[..]) {
            (Piece::Open(tag), [_, (Some(_), _)]) => {
                return Err(report.expected("text, as SPLOT writes it", Word { bytes: tag.name(), place }));
            }
            (Piece::Open(tag), _) => open.push((SECTIONS.iter().position(|it| it.as_bytes() == tag.name()), place)),
            (Piece::Close, _) => _ = open.pop(),
            (Piece::Content(bytes), &[_, (Some(section), _)]) => {
                for (part, line) in bytes.split(|&byte| byte == b'\n').zip(place.line..) {
                    match sections[section].last_mut().filter(|row| row.line == line) {
                        Some(row) => row.bytes.extend(part),
                        None => sections[section].push(Row { line, bytes: part.into() }),
                    }
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    sections.iter_mut().for_each(|rows| rows.retain(|row| !row.bytes.trim_ascii().is_empty()));
    match open.last() {
        Some(&(_, place)) => Err(report.error(place, "this element is not closed")),
        None if sections[0].is_empty() => {
            Err(report.error(Place::line_start(1), "expected a `<feature_tree>` with a root feature, found none"))
        }
        None => Ok(sections),
    }
}

/// What a row of the tree is to those indented under it.
#[derive(Clone, Copy)]
enum Block {
    Feature(usize),
    Group(usize),
}

/// Returns the features that have each identifier, whose blanks become underscores as in SPLOT.
fn read_tree(rows: &[Row], draft: &mut Draft, report: &mut Report) -> Result<FxHashMap<String, Vec<usize>>> {
    // SPLOT lets features share a name, so those that do get their identifiers too, or their lines if these are the same.
    let mut uses = FxHashMap::<[&str; 2], usize>::default();
    for row in rows {
        if let (None | Some(b'r' | b'm' | b'o'), text) = row.node(report)? {
            let [name, identifier] = row.name_and_identifier(text, report)?;
            [[name, ""], [name, identifier]].into_iter().for_each(|key| *uses.entry(key).or_default() += 1);
        }
    }
    let (mut identified, mut open) = (FxHashMap::<_, Vec<_>>::default(), Vec::<(usize, Block)>::new());
    for row in rows {
        let ((kind, text), origin) = (row.node(report)?, Origin { file: 0, place: row.place() });
        open.truncate(open.partition_point(|&(indent, _)| indent < row.indent()));
        let group = match (kind, open.last().map(|&(_, block)| block)) {
            (Some(b'r'), None) if draft.features.is_empty() => None,
            (Some(b'm'), Some(Block::Feature(parent))) => Some(draft.add_group(parent, Group::Mandatory, origin)),
            (Some(b'o'), Some(Block::Feature(parent))) => Some(draft.add_group(parent, Group::Optional, origin)),
            (Some(b'g'), Some(Block::Feature(parent))) => {
                let kind = bounds(text).ok_or_else(|| report.expected("bounds such as `[1,*]`", row.word(text)))?;
                open.push((row.indent(), Block::Group(draft.add_group(parent, kind, origin))));
                continue;
            }
            (None, Some(Block::Group(group))) => Some(group),
            (Some(b'm' | b'o'), Some(Block::Group(group))) => {
                report.tolerate(
                    origin.place,
                    "a feature of a group has `:` alone".into(),
                    "taking it as one of the group",
                )?;
                Some(group)
            }
            (None, Some(Block::Feature(parent))) => {
                report.tolerate(
                    origin.place,
                    "this feature has `:` alone, but is in no group".into(),
                    "taking it as mandatory",
                )?;
                Some(draft.add_group(parent, Group::Mandatory, origin))
            }
            (_, outer) => {
                let wanted = match outer {
                    None if draft.features.is_empty() => "the root, with `:r`",
                    None => "a line that is indented under the root",
                    Some(Block::Feature(_)) => "`:m`, `:o` or `:g` under a feature",
                    Some(Block::Group(_)) => "`:` alone under a group",
                };
                return Err(report.expected(wanted, row.word(&row.bytes)));
            }
        };
        let [name, identifier] = row.name_and_identifier(text, report)?;
        let distinct = match [uses[&[name, ""]], uses[&[name, identifier]]] {
            [1, _] => name.into(),
            [_, 1] if name != identifier => format!("{name} ({identifier})"),
            _ => format!("{name} (line {})", row.line),
        };
        let feature = draft.add_feature(distinct, group, origin)?;
        identified.entry(identifier.replace(' ', "_")).or_default().push(feature);
        open.push((row.indent(), Block::Feature(feature)));
    }
    match draft.groups.iter().find(|group| group.members.is_empty()) {
        Some(group) => Err(report.error(group.origin.place, "this group has no features indented under it")),
        None => Ok(identified),
    }
}

/// Parses `(IDENTIFIER) [LEAST,MOST]`.
fn bounds(text: &[u8]) -> Option<Group> {
    let (least, most) = std::str::from_utf8(text).ok()?.strip_suffix(']')?.rsplit_once('[')?.1.split_once(',')?;
    let most = if ["*", "-1"].contains(&most.trim()) { None } else { Some(most.trim().parse().ok()?) };
    Some(match (least.trim().parse().ok()?, most) {
        (1, None) => Group::Or,
        (1, Some(1)) => Group::Alternative,
        (least, most) => Group::Between(least, most),
    })
}

/// Parses `LABEL: ~IDENTIFIER or IDENTIFIER`.
fn clause(row: &Row, identified: &FxHashMap<String, Vec<usize>>, draft: &Draft, report: &Report) -> Result<Rule> {
    let (whole, place) = (String::from_utf8_lossy(&row.bytes).replace('\t', " "), row.place());
    let expected = || report.expected("a clause such as `c1: ~a or b`", row.word(&row.bytes));
    let (mut terms, mut wires, mut words) = (Terms::default(), Vec::new(), Vec::new());
    for literal in whole.split_once(':').ok_or_else(expected)?.1.split(" or ").flat_map(|it| it.split(" OR ")) {
        let (identifier, sign) = literal.trim().strip_prefix('~').map_or((literal.trim(), ""), |it| (it.trim(), "!"));
        let name = match identified.get(&identifier.replace(' ', "_")).map(Vec::as_slice) {
            Some(&[feature]) => &draft.features[feature].name,
            found => {
                let (nearest, identifier) =
                    (suggestion(identifier, identified.keys().map(String::as_str)), quoted(identifier.as_bytes()));
                return Err(report.error(
                    place,
                    match found {
                        Some(_) => format!("several features have the identifier {identifier}"),
                        None => format!("no feature has the identifier {identifier}{nearest}"),
                    },
                ));
            }
        };
        let wire = terms.mention(Mention::Feature(name.clone(), place));
        wires.push(if sign.is_empty() { wire } else { !wire });
        words.push(format!("{sign}{}", spelled(name)));
    }
    let output = terms.gates.any(wires);
    Ok(Rule { text: words.join(" | "), origin: Origin { file: 0, place }, terms, output })
}
