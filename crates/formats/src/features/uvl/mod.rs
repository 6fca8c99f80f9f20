//! The Universal Variability Language, with Boolean features, group cardinalities and linear arithmetic.
//!
//! A file has sections. In the tree, features and groups take turns as the indentation grows.

mod attributes;
mod constraint;
mod imports;
mod tokens;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Attribute, Group};

use super::draft::{Draft, Origin};
use crate::report::{Place, Report, quoted};
use crate::text::{Line, Text, Word};
use tokens::{Indent, Reference, Row, Tokens, is_among, is_name};

const SECTIONS: [(&str, Block); 5] = [
    ("namespace", Block::Leaf),
    ("include", Block::Includes),
    ("imports", Block::Imports),
    ("features", Block::Features),
    ("constraints", Block::Constraints),
];
const GROUPS: [(&str, Group); 4] = [
    ("mandatory", Group::Mandatory),
    ("optional", Group::Optional),
    ("or", Group::Or),
    ("alternative", Group::Alternative),
];
const MINOR_LEVELS: [&str; 5] =
    ["*", "group-cardinality", "feature-cardinality", "aggregate-function", "string-constraints"];

pub(super) fn is_shown(lines: &[Line]) -> bool {
    Row::first_token(lines).is_some_and(|token| SECTIONS[..4].iter().any(|(name, _)| name.as_bytes() == token))
}

pub(super) fn read(path: Option<&Path>, text: &mut Text, report: &mut Report) -> Result<Draft> {
    let mut draft = Draft::default();
    Parser::new(&mut draft, path.into_iter().map(PathBuf::from).collect(), None, report).read(text, report)?;
    Ok(draft)
}

/// What a row is to those indented under it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    Includes,
    Imports,
    Features,
    Constraints,
    Feature(usize),
    Group(usize),
    /// Nothing may be under it.
    Leaf,
}

struct Import {
    path: PathBuf,
    place: Place,
    is_used: bool,
}

/// Where an imported file goes in the tree.
struct Mount {
    /// What comes before the names of its features.
    prefix: String,
    root: usize,
}

/// Reads one file into the draft.
struct Parser<'a> {
    draft: &'a mut Draft,
    file: usize,
    /// Of the files that import this one, and then of itself. A stream has none.
    paths: Vec<PathBuf>,
    mount: Option<Mount>,
    /// By alias.
    imports: BTreeMap<String, Import>,
    /// The last row, after those that it is under.
    open: Vec<(Indent, Block)>,
    has_root: bool,
    has_mixed_indents: bool,
    /// The first constraint with implications in a row.
    chain: Option<Place>,
}

impl<'a> Parser<'a> {
    fn new(draft: &'a mut Draft, paths: Vec<PathBuf>, mount: Option<Mount>, report: &Report) -> Self {
        let (file, imports, open) = (draft.add_file(report.file), BTreeMap::new(), Vec::new());
        Self { draft, file, paths, mount, imports, open, has_root: false, has_mixed_indents: false, chain: None }
    }

    fn read(mut self, text: &mut Text, report: &mut Report) -> Result<()> {
        while let Some(row) = Row::read(text, report)? {
            let tokens = row.tokens();
            let block = match self.outer(row.indent, tokens.peek().place, report)? {
                None => section(tokens, report)?,
                Some(Block::Includes) => language_level(tokens.rest(), report).map(|()| Block::Leaf)?,
                Some(Block::Imports) => self.import(tokens, report).map(|()| Block::Leaf)?,
                Some(Block::Features) => Block::Feature(self.feature(tokens, None, report, text.budget())?),
                Some(Block::Group(group)) => {
                    Block::Feature(self.feature(tokens, Some(group), report, text.budget())?)
                }
                Some(Block::Feature(parent)) => {
                    let origin = Origin { file: self.file, place: tokens.peek().place };
                    Block::Group(self.draft.add_group(parent, group(tokens, report)?, origin))
                }
                Some(Block::Constraints) => {
                    let mut tokens = tokens;
                    self.constraint(&mut tokens, report)?;
                    tokens.expect_end("`&`, `|`, `=>`, `<=>` or the end of the line", report).map(|()| Block::Leaf)?
                }
                Some(Block::Leaf) => {
                    let fault = "this is indented under a line that takes nothing; only brackets continue a line";
                    return Err(report.error(tokens.peek().place, fault));
                }
            };
            self.open.push((row.indent, block));
        }
        self.close(0)?;
        if !self.has_root {
            return Err(report.error(Place::line_start(1), "expected `features` with a root under it, found none"));
        }
        if let Some(place) = self.chain {
            let doubt = "taking `A => B => C` as `(A => B) => C`, by UVL's grammar; FeatureIDE exports `A => (B => C)` without \
                         its brackets, so add those that are meant";
            report.warn(place, doubt);
        }
        for (alias, import) in self.imports.iter().filter(|(_, import)| !import.is_used) {
            let alias = quoted(alias.as_bytes());
            report.warn(import.place, format!("ignoring the import {alias}, whose root is not in the tree"));
        }
        Ok(())
    }

    /// What a row with this indentation is under.
    fn outer(&mut self, indent: Indent, place: Place, report: &mut Report) -> Result<Option<Block>> {
        let depth = self.open.partition_point(|(outer, _)| outer.columns < indent.columns);
        if let Some(&(sibling, _)) = self.open.get(depth).filter(|_| depth > 0) {
            if sibling.columns != indent.columns {
                return Err(report.error(place, "this line's indentation matches no line that it could follow"));
            } else if sibling.tabs != indent.tabs && !std::mem::replace(&mut self.has_mixed_indents, true) {
                report.warn(place, "the indentation mixes tabs and spaces; a tab goes to the next of every 8 columns");
            }
        }
        self.close(depth)?;
        Ok(self.open.last().map(|&(_, block)| block))
    }

    fn close(&mut self, depth: usize) -> Result<()> {
        // Any other open group has a row under it.
        if let Some(&(_, Block::Group(group))) = self.open[depth..].last() {
            let fault = "this group has no features indented under it";
            return Err(self.draft.diagnostic(self.draft.groups[group].origin, fault).into());
        }
        self.open.truncate(depth);
        Ok(())
    }

    fn prefix(&self) -> &str {
        self.mount.as_ref().map_or("", |mount| &mount.prefix)
    }

    fn constraint(&mut self, tokens: &mut Tokens, report: &Report) -> Result<()> {
        let (prefix, root) = self.mount.as_ref().map_or(("", 0), |mount| (&mount.prefix[..], mount.root));
        constraint::read(tokens, (self.file, prefix, root), &mut self.chain, report)
            .map(|rule| self.draft.rules.push(rule))
    }

    fn import(&mut self, mut tokens: Tokens, report: &Report) -> Result<()> {
        let model = tokens.reference("the name of a model", report)?;
        let alias = if tokens.skip("as") { tokens.reference("an alias", report)?.name } else { model.name.clone() };
        tokens.expect_end("`as` or the end of the line", report)?;
        let import = Import { path: imports::find(&model, &self.paths, report)?, place: model.place, is_used: false };
        let fault = format!("there is already an import {}", quoted(alias.as_bytes()));
        self.imports.insert(alias, import).map_or(Ok(()), |_| Err(report.error(model.place, fault)))
    }

    fn feature(
        &mut self,
        mut tokens: Tokens,
        group: Option<usize>,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<usize> {
        let reference = feature_name(&mut tokens, report)?;
        let (name, place) = (format!("{}{}", self.prefix(), reference.name), reference.place);
        if group.is_none() && std::mem::replace(&mut self.has_root, true) {
            return Err(report.error(place, "this is a second root; a model has one"));
        }
        let feature = match self.mount.as_ref().filter(|_| group.is_none()) {
            None => self.draft.add_feature(name, group, Origin { file: self.file, place })?,
            Some(mount) if self.draft.number(&name) == Some(mount.root) => mount.root,
            Some(mount) => {
                let fault = format!("expected the root of the imported model, {}", quoted(name.as_bytes()));
                return Err(self.draft.diagnostic(self.draft.features[mount.root].origin, fault).into());
            }
        };
        if tokens.skip("{") {
            for (name, value, place) in attributes::read(&mut tokens, report, |it| self.constraint(it, report))? {
                match &name[..] {
                    "abstract" => self.draft.features[feature].is_abstract |= value == Attribute::Flag(true),
                    _ => self.draft.annotate(feature, name, value, Origin { file: self.file, place }),
                }
            }
            tokens.expect_end("the end of the line", report)?;
        }
        tokens.expect_end("`{` or the end of the line (a name with blanks or signs goes in double quotes)", report)?;
        if let Some(length) = reference.qualifier {
            self.read_import(&reference.name[..length], feature, place, report, budget)?;
        }
        Ok(feature)
    }

    fn read_import(
        &mut self,
        alias: &str,
        root: usize,
        place: Place,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<()> {
        let mount = Mount { prefix: format!("{}{alias}.", self.prefix()), root };
        let Some(Import { path, is_used, .. }) = self.imports.get_mut(alias) else {
            let advice = "a name with a dot of its own goes in double quotes";
            return Err(report.error(place, format!("there is no import {}; {advice}", quoted(alias.as_bytes()))));
        };
        *is_used = true;
        let name = path.display().to_string();
        let file = File::open(&path).map_err(|source| Error::io(name.clone(), source))?;
        let (mut text, paths) =
            (Text::new(Box::new(file), &name, budget)?, [&self.paths[..], std::slice::from_ref(path)].concat());
        report.nested(&name, |report| {
            Parser::new(self.draft, paths, Some(mount), report).read(&mut text, report)?;
            text.report_trailer(report)
        })
    }
}

fn section(mut tokens: Tokens, report: &Report) -> Result<Block> {
    let Some((keyword, block)) = SECTIONS.into_iter().find(|(keyword, _)| tokens.skip(keyword)) else {
        let what = "an indented line, or `namespace`, `include`, `imports`, `features` or `constraints`";
        return Err(tokens.expected(what, report));
    };
    if keyword == "namespace" {
        tokens.reference("a name", report)?;
    }
    tokens.expect_end("the end of the line", report).map(|()| block)
}

/// A level only allows constructs, so those that krom lacks are refused where they are used.
fn language_level(level: Word, report: &Report) -> Result<()> {
    let mut parts = level.bytes.splitn(2, |&byte| byte == b'.').map(|bytes| Word { bytes, ..level });
    let is_known = parts.next().is_some_and(|major| is_among(major, &["Boolean", "Arithmetic", "Type"]))
        && parts.all(|minor| is_among(minor, &MINOR_LEVELS));
    if is_known { Ok(()) } else { Err(report.expected("a language level such as `Boolean.group-cardinality`", level)) }
}

/// Takes a feature's type and name, and refuses one that is more than chosen or not.
fn feature_name(tokens: &mut Tokens, report: &Report) -> Result<Reference> {
    let is_typed = is_among(tokens.peek(), &["Boolean", "Integer", "Real", "String"])
        && is_name(tokens.second())
        && tokens.second().bytes != b"cardinality";
    let kind = is_typed.then(|| tokens.take());
    let is_keyword = |token| GROUPS.iter().any(|(keyword, _)| is_among(token, &[keyword, "constraints"]));
    if is_keyword(tokens.peek()) {
        return Err(tokens.expected("a feature's name at this indentation", report));
    }
    let reference = tokens.reference("a feature's name", report)?;
    let (place, fault) = match kind {
        Some(kind) if kind.bytes != b"Boolean" => {
            (kind.place, format!("is a typed feature ({})", String::from_utf8_lossy(kind.bytes)))
        }
        _ if tokens.peek().bytes == b"cardinality" => (tokens.peek().place, "has a feature cardinality".into()),
        _ => return Ok(reference),
    };
    let name = quoted(reference.name.as_bytes());
    Err(report.error(place, format!("krom reads only Boolean features, and {name} {fault}")))
}

fn group(mut tokens: Tokens, report: &Report) -> Result<Group> {
    let bound = |token: Word| token.parse().ok_or_else(|| report.expected("a number of features", token));
    let group = match GROUPS.into_iter().find(|(keyword, _)| tokens.skip(keyword)) {
        Some((_, group)) => group,
        None if tokens.skip("[") => {
            let least = bound(tokens.take())?;
            let most = match tokens.skip("..") {
                true if tokens.skip("*") => None,
                true => Some(bound(tokens.take())?),
                false => Some(least),
            };
            tokens.expect("]", report).map(|()| Group::Between(least, most))?
        }
        None => return Err(tokens.expected("`mandatory`, `optional`, `or`, `alternative` or `[N..M]`", report)),
    };
    tokens.expect_end("the end of the line", report).map(|()| group)
}
