//! A feature model as its files give it, whatever their format.

use std::borrow::Cow;
use std::collections::BTreeMap;

use krom_core::base::{Diagnostic, Result, suggestion};
use krom_core::formula::{Annotation, Attribute, Gates, Group, Lit, MAX_VARIABLES, Relation, Wire};
use rustc_hash::FxHashMap;

use super::sums::Sum;
use crate::report::{Place, Report, quoted};
use crate::text::Word;

#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// A place in [`Draft::files`].
    pub(super) file: usize,
    pub(super) place: Place,
}

pub(super) struct Declaration {
    pub(super) name: String,
    pub(super) origin: Origin,
    /// A place in [`Draft::groups`]; `None` for the root.
    pub(super) group: Option<usize>,
    pub(super) is_abstract: bool,
}

/// The features of one group.
pub(super) struct Siblings {
    pub(super) parent: usize,
    pub(super) kind: Group,
    pub(super) origin: Origin,
    pub(super) members: Vec<usize>,
}

/// A constraint in the making. It may name features that come later, so its variable `i` is `mentions[i]`.
#[derive(Default)]
pub(super) struct Terms {
    pub(super) gates: Gates,
    pub(super) mentions: Vec<Mention>,
}

pub(super) enum Mention {
    Feature(String, Place),
    /// A sum, and the relation in which it must stand to zero.
    Comparison(Sum, Relation),
}

impl Terms {
    pub(super) fn mention(&mut self, mention: Mention) -> Wire {
        self.mentions.push(mention);
        Wire::Literal(Lit::new(self.mentions.len() - 1, true))
    }
}

/// The operators between terms, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Connective {
    Equivalence,
    Implication,
    Or,
    And,
}

impl Connective {
    pub(super) const ALL: [Self; 4] = [Self::Equivalence, Self::Implication, Self::Or, Self::And];

    /// As UVL writes it.
    pub(super) fn sign(self) -> &'static str {
        ["<=>", "=>", "|", "&"][self as usize]
    }

    pub(super) fn join(self, left: Wire, right: Wire, gates: &mut Gates) -> Wire {
        match self {
            Self::Equivalence => gates.same(left, right),
            Self::Implication => gates.any([!left, right]),
            Self::Or => gates.any([left, right]),
            Self::And => gates.all([left, right]),
        }
    }
}

pub(super) struct Rule {
    pub(super) text: String,
    pub(super) origin: Origin,
    pub(super) terms: Terms,
    pub(super) output: Wire,
}

#[derive(Default)]
pub(super) struct Draft {
    pub(super) files: Vec<String>,
    pub(super) features: Vec<Declaration>,
    pub(super) groups: Vec<Siblings>,
    pub(super) rules: Vec<Rule>,
    pub(super) attributes: BTreeMap<String, Vec<Annotation>>,
    numbers: FxHashMap<String, usize>,
}

impl Draft {
    pub(super) fn add_file(&mut self, name: &str) -> usize {
        self.files.iter().position(|known| known == name).unwrap_or_else(|| {
            self.files.push(name.into());
            self.files.len() - 1
        })
    }

    pub(super) fn add_group(&mut self, parent: usize, kind: Group, origin: Origin) -> usize {
        self.groups.push(Siblings { parent, kind, origin, members: Vec::new() });
        self.groups.len() - 1
    }

    pub(super) fn add_feature(&mut self, name: String, group: Option<usize>, origin: Origin) -> Result<usize> {
        let feature = self.features.len();
        if let Some(earlier) = self.numbers.insert(name.clone(), feature) {
            let Origin { file, place } = self.features[earlier].origin;
            let elsewhere = if file == origin.file { String::new() } else { format!(" of {}", self.files[file]) };
            let fault = format!("there is already a feature {}, on line {}", quoted(name.as_bytes()), place.line);
            return Err(self.diagnostic(origin, fault + &elsewhere).into());
        } else if feature == MAX_VARIABLES {
            return Err(self.diagnostic(origin, "this is past the limit of 100 million features").into());
        }
        group.into_iter().for_each(|group| self.groups[group].members.push(feature));
        self.features.push(Declaration { name, origin, group, is_abstract: false });
        Ok(feature)
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// The number of a feature that is mentioned at `origin`.
    pub(super) fn feature(&self, name: &str, origin: Origin) -> Result<usize> {
        self.number(name).ok_or_else(|| {
            let nearest = suggestion(name, self.features.iter().map(|feature| &feature.name[..]));
            self.diagnostic(origin, format!("there is no feature {}{nearest}", quoted(name.as_bytes()))).into()
        })
    }

    pub(super) fn annotate(&mut self, feature: usize, name: String, value: Attribute, Origin { file, place }: Origin) {
        let annotation = Annotation { feature, value, file, line: place.line, column: place.column };
        self.attributes.entry(name).or_default().push(annotation);
    }

    pub(super) fn diagnostic(&self, origin: Origin, message: impl Into<String>) -> Diagnostic {
        Report::new(&self.files[origin.file], false).diagnostic(origin.place, message)
    }
}

/// Answers print names as they are, so one must be text that a terminal only shows.
pub(super) fn checked_name<'a>(word: Word<'a>, report: &Report) -> Result<&'a str> {
    let fault = match std::str::from_utf8(word.bytes) {
        Err(_) => "is not UTF-8; save the file as that",
        Ok("") => "is empty",
        Ok(name) if name.contains(char::is_control) => "has a control character",
        Ok(name) => return Ok(name),
    };
    Err(report.error(word.place, format!("the name {} {fault}", quoted(word.bytes))))
}

/// In double quotes unless it is one word.
pub(super) fn spelled(name: &str) -> Cow<'_, str> {
    let is_word = name.chars().all(|character| character.is_alphanumeric() || "_.".contains(character));
    if is_word { name.into() } else { format!("\"{name}\"").into() }
}
