//! FeatureIDE's XML: a tree in `<struct>`, and a `<rule>` for each constraint.

use krom_core::base::{Error, Result};
use krom_core::formula::{Attribute, Group, Wire};

use super::draft::{Connective, Draft, Mention, Origin, Rule, Terms, checked_name, spelled};
use crate::report::{Place, Report, quoted};
use crate::text::{Line, Text, Word};
use crate::xml::{self, Piece, Tag};

const FEATURE_ATTRIBUTES: [&str; 5] = ["name", "mandatory", "abstract", "hidden", "coordinates"];

pub(super) fn is_shown(lines: &[Line]) -> bool {
    xml::mentions(lines, &["<featureModel", "<extendedFeatureModel"])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Model,
    Struct,
    /// With its group, if it is an `or` or an `alt`.
    Feature(usize, Option<usize>),
    Constraints,
    Rule,
    Operator(Operator),
    Variable,
    /// It says nothing about the products, and nor does anything in it.
    Remark,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Between(Connective),
    Not,
    AtMostOne,
    /// The first term implies that the second is false.
    Excludes,
}

struct Open {
    element: Element,
    place: Place,
    operands: Vec<Wire>,
    is_bracketed: bool,
}

#[derive(Default)]
struct Parser {
    draft: Draft,
    open: Vec<Open>,
    has_model: bool,
    /// The rule that is being read, and its text as UVL would have it.
    terms: Terms,
    text: String,
    /// The text so far of the open `var`.
    content: Vec<u8>,
}

pub(super) fn read(text: &mut Text, report: &mut Report) -> Result<Draft> {
    let mut parser = Parser::default();
    parser.draft.add_file(report.file);
    xml::read(text, report, |piece, place, report| match piece {
        Piece::Open(tag) => parser.open(&tag, place, report),
        Piece::Close => parser.close(report),
        Piece::Content(bytes) => parser.add_content(bytes, place, report),
    })?;
    match parser.open.last() {
        Some(open) => Err(report.error(open.place, "this element is not closed")),
        None if parser.draft.features.is_empty() => {
            Err(report.error(Place::line_start(1), "expected a `<struct>` with a root feature, found none"))
        }
        None => Ok(parser.draft),
    }
}

impl Parser {
    fn element(&self) -> Option<Element> {
        self.open.last().map(|open| open.element)
    }

    fn open(&mut self, tag: &Tag, place: Place, report: &mut Report) -> Result<()> {
        use Element::{Constraints, Feature, Model, Remark, Rule, Struct, Variable};
        let expected = |what| report.expected(what, Word { bytes: tag.name(), place });
        let element = match (self.element(), tag.name()) {
            (None, _) if self.has_model => return Err(expected("the end of the file")),
            (None, b"featureModel" | b"extendedFeatureModel") => Model,
            (None, _) => return Err(expected("the element `featureModel`")),
            (Some(Remark), b"rule") => {
                report.tolerate(
                    place,
                    "this rule is not in the element `constraints`".into(),
                    "ignoring it, as FeatureIDE does",
                )?;
                Remark
            }
            (Some(Feature(feature, _)), b"attribute") => {
                self.attribute(feature, tag, place, report).map(|()| Remark)?
            }
            (Some(Remark), _)
            | (Some(Feature(..) | Rule), b"description" | b"graphics" | b"property" | b"attribute" | b"tags") => Remark,
            (Some(Model), b"struct") => Struct,
            (Some(Model), b"constraints") => Constraints,
            (Some(Model), b"and" | b"or" | b"alt" | b"feature" | b"rule") => {
                return Err(expected("the element `struct` or `constraints`"));
            }
            // FeatureIDE passes over the sections that it does not know, which other tools add.
            (Some(Model), _) => Remark,
            (Some(Struct | Feature(..)), b"and" | b"or" | b"alt" | b"feature") => self.feature(tag, place, report)?,
            (Some(Struct | Feature(..)), _) => return Err(expected("the element `and`, `or`, `alt` or `feature`")),
            (Some(Constraints), b"rule") => Rule,
            (Some(Constraints), _) => return Err(expected("the element `rule`")),
            (Some(Variable), _) => return Err(expected("a feature's name")),
            (Some(Rule | Element::Operator(_)), name) => term(name).ok_or_else(|| {
                expected("the element `var`, `not`, `conj`, `disj`, `imp`, `impn`, `eq` or `atmost1`")
            })?,
        };
        self.has_model = true;
        let is_bracketed = self.start_text(element);
        self.open.push(Open { element, place, operands: Vec::new(), is_bracketed });
        Ok(())
    }

    fn feature(&mut self, tag: &Tag, place: Place, report: &mut Report) -> Result<Element> {
        if let Some(name) = tag.unknown_attribute(&FEATURE_ATTRIBUTES, report)? {
            report.tolerate(place, format!("a feature has no attribute {}", quoted(name)), "ignoring it")?;
        }
        let flag = |name: &str| match tag.attribute(name, report)?.as_deref() {
            None | Some(b"false") => Ok(false),
            Some(b"true") => Ok(true),
            Some(other) => Err(report.error(place, format!("`{name}` is `true` or `false`, not {}", quoted(other)))),
        };
        let name = tag.attribute("name", report)?.ok_or_else(|| report.error(place, "this feature has no `name`"))?;
        let (name, origin) = (checked_name(Word { bytes: &name, place }, report)?, Origin { file: 0, place });
        let alone = if flag("mandatory")? { Group::Mandatory } else { Group::Optional };
        let group = match self.element() {
            Some(Element::Feature(parent, group)) => {
                group.or_else(|| Some(self.draft.add_group(parent, alone, origin)))
            }
            _ if self.draft.features.is_empty() => None,
            _ => return Err(report.error(place, "this is a second root; a model has one")),
        };
        let feature = self.draft.add_feature(name.into(), group, origin)?;
        self.draft.features[feature].is_abstract = flag("abstract")?;
        let kind = match tag.name() {
            b"or" => Some(Group::Or),
            b"alt" => Some(Group::Alternative),
            _ => None,
        };
        Ok(Element::Feature(feature, kind.map(|kind| self.draft.add_group(feature, kind, origin))))
    }

    /// Notes an `<attribute>` of a feature. One without a value is only a declaration, and is passed over.
    fn attribute(&mut self, feature: usize, tag: &Tag, place: Place, report: &Report) -> Result<()> {
        let text =
            |key| Ok::<_, Error>(tag.attribute(key, report)?.map(|it| String::from_utf8_lossy(&it).into_owned()));
        let (Some(name), Some(value)) = (text("name")?, text("value")?) else { return Ok(()) };
        let typed = match text("type")?.as_deref() {
            Some("string") => None,
            Some("boolean") => value.parse().ok().map(Attribute::Flag),
            _ => value.trim().parse().ok().map(Attribute::Number),
        };
        self.draft.annotate(feature, name, typed.unwrap_or(Attribute::Text(value)), Origin { file: 0, place });
        Ok(())
    }

    /// Writes what comes before a term's operands, and returns whether that opens a bracket.
    fn start_text(&mut self, element: Element) -> bool {
        use Operator::{AtMostOne, Between, Excludes, Not};
        let outer = match self.open.last() {
            Some(&Open { element: Element::Operator(outer), ref operands, .. }) => {
                match outer {
                    _ if operands.is_empty() => {}
                    Between(connective) => self.text.extend([" ", connective.sign(), " "]),
                    Excludes => self.text += " => !",
                    _ => self.text += ", ",
                }
                Some(outer)
            }
            _ => None,
        };
        let Element::Operator(inner) = element else { return false };
        let opening = match (outer, inner) {
            (_, Not) => "!",
            (_, AtMostOne) => "atmost1(",
            (Some(Not | Excludes), _) | (Some(Between(_)), Excludes) => "(",
            (Some(Between(outer)), Between(inner)) if inner < outer.max(Connective::Or) => "(",
            _ => "",
        };
        self.text += opening;
        opening.ends_with('(')
    }

    fn add_content(&mut self, bytes: &[u8], place: Place, report: &Report) -> Result<()> {
        let blanks = &bytes[..bytes.len() - bytes.trim_ascii_start().len()];
        match self.element() {
            Some(Element::Variable) => self.content.extend(bytes),
            Some(Element::Remark) => {}
            _ if blanks.len() == bytes.len() => {}
            _ => {
                let lines = memchr::memchr_iter(b'\n', blanks).count() as u64;
                let place = if lines == 0 { place } else { Place::line_start(place.line + lines) };
                return Err(report.expected("an XML element", Word { bytes: bytes.trim_ascii(), place }));
            }
        }
        Ok(())
    }

    fn close(&mut self, report: &mut Report) -> Result<()> {
        let Some(Open { element, place, operands, is_bracketed }) = self.open.pop() else { return Ok(()) };
        let gates = &mut self.terms.gates;
        let wire = match (element, &operands[..]) {
            (Element::Variable, []) => self.variable(place, report)?,
            (Element::Operator(Operator::Not), &[operand]) => !operand,
            (Element::Operator(Operator::Excludes), &[first, second]) => {
                Connective::Implication.join(first, !second, gates)
            }
            (Element::Operator(Operator::AtMostOne), [_, ..]) => gates.at_most_one(&operands),
            (Element::Operator(Operator::Between(connective)), &[first, ref rest @ ..])
                if rest.len() == 1 || connective >= Connective::Or =>
            {
                rest.iter().fold(first, |left, &right| connective.join(left, right, gates))
            }
            (Element::Rule, &[output]) => {
                let (text, terms) = (std::mem::take(&mut self.text), std::mem::take(&mut self.terms));
                self.draft.rules.push(Rule { text, origin: Origin { file: 0, place }, terms, output });
                return Ok(());
            }
            (Element::Rule, []) => return report.tolerate(place, "this rule is empty".into(), "ignoring it"),
            (Element::Rule | Element::Operator(_), _) => {
                let wanted = match element {
                    Element::Rule | Element::Operator(Operator::Not) => "one term",
                    Element::Operator(Operator::Between(connective)) if connective < Connective::Or => "two terms",
                    Element::Operator(Operator::Excludes) => "two terms",
                    _ => "a term",
                };
                return Err(report.error(place, format!("expected {wanted} in this element, found {}", operands.len())));
            }
            _ => return Ok(()),
        };
        self.text.extend(is_bracketed.then_some(')'));
        self.open.last_mut().into_iter().for_each(|outer| outer.operands.push(wire));
        Ok(())
    }

    fn variable(&mut self, place: Place, report: &Report) -> Result<Wire> {
        let content = std::mem::take(&mut self.content);
        // Outer blanks are a formatter's, unless a feature has them in its name.
        let is_exact = std::str::from_utf8(&content).is_ok_and(|name| self.draft.number(name).is_some());
        let name = checked_name(Word { bytes: if is_exact { &content } else { content.trim_ascii() }, place }, report)?;
        self.text += &spelled(name);
        Ok(self.terms.mention(Mention::Feature(name.into(), place)))
    }
}

fn term(name: &[u8]) -> Option<Element> {
    Some(Element::Operator(match name {
        b"var" => return Some(Element::Variable),
        b"not" => Operator::Not,
        b"atmost1" => Operator::AtMostOne,
        b"conj" => Operator::Between(Connective::And),
        b"disj" => Operator::Between(Connective::Or),
        b"imp" => Operator::Between(Connective::Implication),
        b"impn" => Operator::Excludes,
        b"eq" => Operator::Between(Connective::Equivalence),
        _ => return None,
    }))
}
