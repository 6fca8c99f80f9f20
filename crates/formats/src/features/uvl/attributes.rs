//! A feature's attributes. `abstract`, `constraint` and `constraints` have a meaning of their own.

use krom_core::base::Result;
use krom_core::formula::Attribute;

use super::tokens::{Tokens, is_among, is_name, unquoted};
use crate::report::{Place, Report};

/// What is between two brackets, with commas.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Attributes,
    Values,
    Constraints,
}

/// Reads from after the `{`, and returns the outermost attributes with the places of their values. `constraint` must take
/// one from the tokens.
pub(super) fn read(
    tokens: &mut Tokens,
    report: &Report,
    mut constraint: impl FnMut(&mut Tokens) -> Result<()>,
) -> Result<Vec<(String, Attribute, Place)>> {
    let (mut lists, mut follows_item) = (vec![List::Attributes], false);
    // The outermost attribute that is being read: its name, and the tokens from its value on.
    let (mut attributes, mut open) = (Vec::new(), None::<(String, Tokens)>);
    while let Some(&list) = lists.last() {
        if let Some((name, start)) = open.take_if(|_| lists.len() == 1) {
            attributes.push((name, attribute(start, *tokens), start.peek().place));
        }
        let end = if list == List::Attributes { "}" } else { "]" };
        if tokens.skip(end) {
            lists.pop();
            follows_item = true;
            continue;
        } else if follows_item && !tokens.skip(",") {
            return Err(tokens.expected(&format!("`,` or `{end}`"), report));
        }
        let inner = match list {
            List::Values => value(tokens, report)?,
            _ if list == List::Constraints || tokens.skip("constraint") => constraint(tokens).map(|()| None)?,
            _ if tokens.skip("constraints") => tokens.expect("[", report).map(|()| Some(List::Constraints))?,
            _ if is_name(tokens.peek()) => {
                let name = String::from_utf8_lossy(unquoted(tokens.take().bytes)).into_owned();
                open.get_or_insert((name, *tokens));
                if is_among(tokens.peek(), &[",", "}"]) { None } else { value(tokens, report)? }
            }
            _ => return Err(tokens.expected("an attribute's name", report)),
        };
        follows_item = inner.is_none();
        lists.extend(inner);
    }
    Ok(attributes)
}

/// Passes over a plain value, or opens the list that it is.
fn value(tokens: &mut Tokens, report: &Report) -> Result<Option<List>> {
    let first = tokens.take();
    match first.bytes {
        b"{" => return Ok(Some(List::Attributes)),
        b"[" => return Ok(Some(List::Values)),
        // Earlier versions of UVL put strings in double quotes.
        [b'\'' | b'"', ..] => {}
        [b'0'..=b'9', ..] | b"-" | b"." => {
            while tokens.peek().starts_with_any(b"0123456789") || is_among(tokens.peek(), &[".", "-", "+"]) {
                tokens.take();
            }
        }
        _ if first.is_any(&["true", "false"]) => {}
        _ => return Err(report.expected("a number, a string in quotes, `true`, `false`, `[` or `{`", first)),
    }
    Ok(None)
}

/// The value that the tokens from `start` up to `end` spell.
fn attribute(start: Tokens, end: Tokens) -> Attribute {
    let first = start.peek();
    if is_among(first, &[",", "}"]) || first.is_any(&["true", "false"]) {
        return Attribute::Flag(!first.is("false"));
    }
    let text = || Attribute::Text(String::from_utf8_lossy(unquoted(end.since(start))).into_owned());
    String::from_utf8_lossy(end.since(start)).parse().map_or_else(|_| text(), Attribute::Number)
}
