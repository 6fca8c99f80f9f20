//! The elements of an Open-PSA file, with each reference led to its definition.

use krom_core::base::{Error, Result};
use rustc_hash::FxHashMap;

use crate::report::{Place, Report, quoted};
use crate::text::{Text, printable};
use crate::xml::{self, Piece};

const DEFINITIONS: [&str; 4] = ["define-gate", "define-basic-event", "define-house-event", "define-parameter"];
const CONTAINERS: [&str; 4] = ["opsa-mef", "model-data", "define-fault-tree", "define-component"];
const REFERENCES: [&str; 5] = ["event", "gate", "basic-event", "house-event", "parameter"];
const ATTRIBUTES: [&str; 7] = ["name", "role", "type", "value", "min", "max", "unit"];

/// What the format has and krom does not model, by the ends of the elements' names.
const UNMODELLED: [(&str, &[&str]); 8] = [
    (
        "event trees",
        &[
            "event-tree",
            "initiating-event",
            "initiating-event-group",
            "functional-event",
            "rule",
            "consequence",
            "consequence-group",
        ],
    ),
    ("common-cause groups", &["ccf-group"]),
    ("substitutions", &["substitution"]),
    ("alignments and phases", &["alignment", "phase"]),
    (
        "dynamic gates",
        &["pand", "priority-and", "por", "spare", "csp", "wsp", "hsp", "fdep", "pdep", "seq", "sequence-enforcing"],
    ),
    ("uncertain parameters; give the mean in its place", &["deviate", "histogram"]),
    ("external functions", &["extern-library", "extern-function"]),
    ("included files; join the files, as with `cat`", &["include"]),
];

pub(super) struct Element {
    pub(super) tag: String,
    pub(super) place: Place,
    attributes: Vec<(&'static str, String)>,
    /// Its children, but for labels and attributes. For a reference, the definition.
    pub(super) inputs: Vec<usize>,
    pub(super) label: Option<String>,
    /// The place in [`Document::paths`] of the innermost named container that it is, or is within.
    path: usize,
    is_private: bool,
    /// The definition that it is, or is within.
    pub(super) owner: Option<usize>,
}

#[derive(Default)]
pub(super) struct Document {
    pub(super) elements: Vec<Element>,
    /// Each container's name, and the place here of the one around it. The first stands for the file.
    paths: Vec<(String, usize)>,
}

impl Element {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value.trim())
    }

    pub(super) fn required(&self, name: &str, report: &Report) -> Result<&str> {
        let missing = || report.error(self.place, format!("{} needs the attribute `{name}`", self.quoted()));
        self.attribute(name).filter(|value| !value.is_empty()).ok_or_else(missing)
    }

    pub(super) fn quoted(&self) -> String {
        quoted(format!("<{}>", self.tag).as_bytes())
    }

    pub(super) fn is_definition(&self) -> bool {
        DEFINITIONS.contains(&&self.tag[..])
    }

    pub(super) fn is_reference(&self) -> bool {
        REFERENCES.contains(&&self.tag[..])
    }

    /// The error for an element that cannot stand where it does.
    pub(super) fn unexpected(&self, expected: &str, report: &Report) -> Error {
        report.error(self.place, format!("expected {expected}, found {}", self.quoted()))
    }

    pub(super) fn check_inputs(&self, least: usize, most: usize, report: &Report) -> Result<()> {
        let wanted = if most == least {
            least.to_string()
        } else if most == usize::MAX {
            format!("at least {least}")
        } else {
            format!("at most {most}")
        };
        let fault =
            || format!("{} should have {wanted} elements within it, but has {}", self.quoted(), self.inputs.len());
        if (least..=most).contains(&self.inputs.len()) { Ok(()) } else { Err(report.error(self.place, fault())) }
    }
}

impl Document {
    pub(super) fn read(text: &mut Text, report: &mut Report) -> Result<Self> {
        let mut document = Self { paths: vec![Default::default()], ..Self::default() };
        // The open elements; how deep it is within a label or attributes; and the text of that label.
        let (mut open, mut aside, mut label) = (Vec::<usize>::new(), 0, None::<Vec<u8>>);
        xml::read(text, report, |piece, place, report| {
            match piece {
                Piece::Open(tag)
                    if aside > 0 || !open.is_empty() && [&b"label"[..], b"attributes"].contains(&tag.name()) =>
                {
                    label = label.take().or((aside == 0 && tag.name() == b"label").then(Vec::new));
                    aside += 1;
                }
                Piece::Open(tag) => open.push(document.add(&tag, place, open.last().copied(), report)?),
                Piece::Content(text) if aside > 0 => label.iter_mut().for_each(|label| label.extend(text)),
                Piece::Content(text) if text.trim_ascii().is_empty() || text == "\u{feff}".as_bytes() => {}
                Piece::Content(text) => {
                    return Err(
                        report.error(place, format!("expected an element, found {}", quoted(text.trim_ascii())))
                    );
                }
                Piece::Close if aside == 0 => _ = open.pop(),
                Piece::Close => {
                    aside -= 1;
                    if let Some((label, &owner)) = label.take_if(|_| aside == 0).zip(open.last()) {
                        document.elements[owner].label = Some(printable(label.trim_ascii().to_vec()));
                    }
                }
            }
            Ok(())
        })?;
        if let Some(element) = open.last().map(|&last| &document.elements[last]) {
            return Err(report.error(element.place, format!("the file ends before {} is closed", element.quoted())));
        }
        document.resolve(report).map(|()| document)
    }

    fn add(&mut self, tag: &xml::Tag, place: Place, parent: Option<usize>, report: &Report) -> Result<usize> {
        let (own, above) = (self.elements.len(), parent.map(|parent| &self.elements[parent]));
        let mut attributes = Vec::new();
        for (key, _) in tag.attributes() {
            let Some(name) = ATTRIBUTES.into_iter().find(|name| name.as_bytes() == key) else { continue };
            attributes.extend(tag.attribute(name, report)?.map(|value| (name, printable(value))));
        }
        // Unknown attributes are allowed. This refuses malformed or repeated ones before the first of those.
        tag.unknown_attribute(&ATTRIBUTES, report)?;
        let (path, is_private, owner) = above.map_or((0, false, None), |it| (it.path, it.is_private, it.owner));
        let mut element = Element {
            tag: printable(tag.name().to_vec()),
            place,
            attributes,
            inputs: Vec::new(),
            label: None,
            path,
            is_private,
            owner,
        };
        let lower = element.tag.to_ascii_lowercase();
        let is_named =
            |end: &&str| lower.strip_suffix(end).is_some_and(|start| start.is_empty() || start.ends_with('-'));
        if let Some((what, _)) = UNMODELLED.iter().find(|(_, ends)| ends.iter().any(is_named)) {
            return Err(report.error(place, format!("found {}, but krom does not model {what}", element.quoted())));
        }
        element.is_private = element.attribute("role").map_or(is_private, |role| role == "private");
        match CONTAINERS.iter().position(|&container| container == element.tag) {
            Some(0) if parent.is_none() => {}
            _ if parent.is_none() => return Err(element.unexpected("`<opsa-mef>`", report)),
            _ if owner.is_some() => {}
            Some(1) => {}
            Some(2..) => {
                self.paths.push((element.required("name", report)?.into(), path));
                element.path = self.paths.len() - 1;
            }
            _ if element.is_definition() => element.owner = element.required("name", report).map(|_| Some(own))?,
            _ => return Err(element.unexpected("a definition", report)),
        }
        if owner.is_some() && element.is_definition() {
            return Err(element.unexpected("a formula or a number", report));
        }
        self.elements.push(element);
        parent.into_iter().for_each(|parent| self.elements[parent].inputs.push(own));
        Ok(own)
    }

    fn outwards(&self, path: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(path), |&path| Some(self.paths[path].1)).take_while(|&path| path > 0)
    }

    fn qualified(&self, path: usize, name: &str) -> String {
        let mut parts =
            Vec::from_iter([name].into_iter().chain(self.outwards(path).map(|path| &self.paths[path].0[..])));
        parts.reverse();
        parts.join(".")
    }

    /// A private definition is known by its path.
    pub(super) fn name(&self, definition: usize) -> String {
        let element = &self.elements[definition];
        self.qualified(if element.is_private { element.path } else { 0 }, element.attribute("name").unwrap_or_default())
    }

    pub(super) fn full_name(&self, definition: usize) -> String {
        let element = &self.elements[definition];
        self.qualified(element.path, element.attribute("name").unwrap_or_default())
    }

    /// A name is looked up in the container of the reference, then among the public ones, then in the outer containers.
    fn resolve(&mut self, report: &Report) -> Result<()> {
        // Parameters have a namespace of their own, so a key says whether it is of one.
        let mut known = FxHashMap::<(bool, String), usize>::default();
        for (place, element) in self.elements.iter().enumerate().filter(|(_, element)| element.is_definition()) {
            for name in [self.name(place), self.full_name(place)] {
                let earlier = *known.entry((element.tag == "define-parameter", name.clone())).or_insert(place);
                if earlier != place {
                    let fault = format!(
                        "{} is defined already, on line {}",
                        quoted(name.as_bytes()),
                        self.elements[earlier].place.line
                    );
                    return Err(report.error(element.place, fault));
                }
            }
        }
        for place in 0..self.elements.len() {
            let element = &self.elements[place];
            if !element.is_reference() {
                continue;
            }
            element.check_inputs(0, 0, report)?;
            let name = element.required("name", report)?;
            let kind = element.attribute("type").filter(|_| element.tag == "event").unwrap_or(&element.tag);
            if element.tag == "event" && !REFERENCES[..4].contains(&kind) {
                let fault = format!(
                    "expected `gate`, `basic-event` or `house-event` as the type, found {}",
                    quoted(kind.as_bytes())
                );
                return Err(report.error(element.place, fault));
            }
            let within = |path| known.get(&(kind == "parameter", self.qualified(path, name))).copied();
            let found = [element.path, 0].into_iter().chain(self.outwards(element.path)).find_map(within);
            let (what, name) = (kind.replace('-', " "), quoted(name.as_bytes()));
            let definition =
                found.ok_or_else(|| report.error(element.place, format!("the {what} {name} is not defined")))?;
            let Element { tag, place: Place { line, .. }, .. } = &self.elements[definition];
            if kind != "event" && tag["define-".len()..] != *kind {
                return Err(report.error(
                    element.place,
                    format!("{name} is used as a {what}, but line {line} has `<{tag}>` for it"),
                ));
            }
            self.elements[place].inputs = vec![definition];
        }
        Ok(())
    }
}
