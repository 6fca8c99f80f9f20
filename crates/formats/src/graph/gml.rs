//! GML: keys with values, where a value is a word, a quoted string, or a list of more keys in brackets.

use html_escape::decode_html_entities;
use krom_core::base::Result;

use super::Edges;
use super::attributed::{Attributes, Collector, MAX_DEPTH, Role, Value, too_deep};
use super::weights::unwrapped;
use crate::Choice;
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word};

/// The list that is open, as far as it matters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Graph,
    Node,
    Edge,
    Other,
}

struct Parser<'a, 'b> {
    collector: Collector<'a, 'b>,
    open: Vec<(List, Place)>,
    has_graph: bool,
    /// The key that awaits its value.
    key: Option<Value>,
    /// A string whose closing quote is on a later line.
    string: Option<Value>,
    attributes: Attributes,
}

pub(super) fn read(text: &mut Text, choice: &Choice, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let (collector, attributes) = (Collector::new(choice, edges), Attributes::default());
    let mut parser = Parser { collector, open: Vec::new(), has_graph: false, key: None, string: None, attributes };
    while let Some(line) = text.next_line()? {
        parser.read_line(line, report)?;
    }
    let (place, fault) = match (&parser.string, parser.open.last(), &parser.key) {
        (Some(string), ..) => (string.place, "this string has no closing quote"),
        (_, Some(&(_, place)), _) => (place, "this list has no closing `]`"),
        (.., Some(key)) => (key.place, "this key has no value"),
        _ if !parser.has_graph => (Place::line_start(1), "expected GML's `graph [`, found none"),
        _ => return parser.collector.finish(report),
    };
    Err(report.error(place, fault))
}

/// Whether the key `graph` opens a list, first or after keys such as `Creator`.
pub(super) fn is_shown(lines: &[Line]) -> bool {
    let is_preamble = |line: &&Line| line.first_word().is_any(&["Creator", "Version", "comment"]);
    let mut words = lines.iter().skip_while(is_preamble).flat_map(|line| line.words());
    let opens = |word: Word| word.bytes.get(..6).is_some_and(|start| start.eq_ignore_ascii_case(b"graph["));
    let is_on_one_line = |line: &Line| memchr::memmem::find(line.bytes, b" graph [").is_some();
    words
        .next()
        .is_some_and(|it| opens(it) || (it.is("graph") && words.next().is_some_and(|it| it.starts_with_any(b"["))))
        || lines.first().filter(is_preamble).is_some_and(is_on_one_line)
}

impl Parser<'_, '_> {
    fn read_line(&mut self, line: Line, report: &Report) -> Result<()> {
        let mut rest = line.bytes;
        loop {
            if let Some(mut string) = self.string.take() {
                let end = memchr::memchr(b'"', rest);
                string.bytes.extend(&rest[..end.unwrap_or(rest.len())]);
                let Some(end) = end else {
                    string.bytes.push(b' ');
                    self.string = Some(string);
                    return Ok(());
                };
                rest = &rest[end + 1..];
                self.give_value(Word { bytes: &unescaped(string.bytes), place: string.place }, report)?;
            }
            let next = Line { bytes: rest, ..line }.words().rest();
            rest = &rest[next.place.column as usize - 1..];
            let place = Place { line: line.number, column: (line.bytes.len() - rest.len()) as u64 + 1 };
            let ends_word =
                |&end: &usize| matches!(rest[end..], [b' ' | b'\t' | b'[' | b']' | b'"', ..] | [0xc2, 0xa0, ..]);
            let length = (0..rest.len()).find(ends_word).unwrap_or(rest.len()).max(1);
            let Some((bytes, after)) = rest.split_at_checked(length) else { return Ok(()) };
            let word = Word { bytes, place };
            match bytes {
                [b'#', ..] => return Ok(()),
                b"\"" => self.string = Some(Value { bytes: Vec::new(), place }),
                b"[" => self.open_list(word, report)?,
                b"]" => self.close_list(word, report)?,
                _ if self.key.is_some() => self.give_value(unwrapped(word), report)?,
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.key = Some(Value { bytes: bytes.to_vec(), place }),
                _ => return Err(report.expected("a GML key", word)),
            }
            rest = after;
        }
    }

    fn list(&self) -> Option<List> {
        self.open.last().map(|&(list, _)| list)
    }

    fn open_list(&mut self, bracket: Word, report: &Report) -> Result<()> {
        let key = self.key.take().ok_or_else(|| report.expected("a GML key", bracket))?;
        let key = key.word();
        let list = match self.list() {
            None if key.is("graph") && !std::mem::replace(&mut self.has_graph, true) => List::Graph,
            None if key.is("graph") => return Err(report.error(key.place, "this GML file holds several graphs")),
            Some(List::Graph) if key.is("node") => List::Node,
            Some(List::Graph) if key.is("edge") => List::Edge,
            _ if key.is_any(&["graph", "node", "edge"]) => {
                return Err(report.error(key.place, "found a nested graph, or a node or edge outside the graph's list"));
            }
            _ => {
                // A list is no weight, and saying so is left to the jobs that need one.
                self.note(key, bracket, report)?;
                List::Other
            }
        };
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep(bracket.place, report));
        }
        self.open.push((list, key.place));
        Ok(())
    }

    fn close_list(&mut self, bracket: Word, report: &Report) -> Result<()> {
        match self.open.pop() {
            _ if self.key.is_some() => Err(report.expected("a value", bracket)),
            None => Err(report.expected("a GML key", bracket)),
            Some((List::Node, place)) => self.collector.add_node(&std::mem::take(&mut self.attributes), place, report),
            Some((List::Edge, place)) => self.collector.add_edge(&std::mem::take(&mut self.attributes), place, report),
            Some(_) => Ok(()),
        }
    }

    fn give_value(&mut self, value: Word, report: &Report) -> Result<()> {
        let key = self.key.take().ok_or_else(|| report.expected("a GML key", value))?;
        self.note(key.word(), value, report)
    }

    fn note(&mut self, key: Word, value: Word, report: &Report) -> Result<()> {
        let Some(list @ (List::Node | List::Edge)) = self.list() else { return Ok(()) };
        let is_other_case = key.bytes.iter().any(u8::is_ascii_uppercase);
        let role = match list {
            List::Node if key.is("id") => Some((Role::Id, is_other_case)),
            List::Edge if key.is("source") => Some((Role::Source, is_other_case)),
            List::Edge if key.is("target") => Some((Role::Target, is_other_case)),
            _ => self.collector.role(key.bytes, list == List::Edge),
        };
        match role {
            Some(role)
                if self.attributes.set(role, Value { bytes: value.bytes.to_vec(), place: value.place }).is_some() =>
            {
                return Err(report.expected("a key that this list does not have yet", key));
            }
            None if list == List::Edge => self.collector.note_unused(key.bytes, value),
            _ => {}
        }
        Ok(())
    }
}

/// With references such as `&#233;` and `&uuml;` replaced. Any other `&` is kept as it is.
fn unescaped(bytes: Vec<u8>) -> Vec<u8> {
    String::from_utf8(bytes)
        .map_or_else(|other| other.into_bytes(), |text| decode_html_entities(&text).as_bytes().into())
}
