//! A feature's attributes. Only `abstract`, `constraint` and `constraints` have a meaning here.

use krom_core::base::Result;

use super::tokens::{Tokens, is_among, is_name};
use crate::report::Report;

/// What is between two brackets, with commas.
#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Attributes,
    Values,
    Constraints,
}

/// Reads from after the `{`, and returns whether the feature is abstract. `constraint` must take one from the tokens.
pub(super) fn read(
    tokens: &mut Tokens,
    report: &Report,
    mut constraint: impl FnMut(&mut Tokens) -> Result<()>,
) -> Result<bool> {
    let (mut lists, mut is_abstract, mut follows_item) = (vec![List::Attributes], false, false);
    while let Some(&list) = lists.last() {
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
                let (key, has_value) = (tokens.take(), !is_among(tokens.peek(), &[",", "}"]));
                if lists.len() == 1 && is_among(key, &["abstract", "\"abstract\""]) {
                    is_abstract = !has_value || tokens.peek().is("true");
                }
                if has_value { value(tokens, report)? } else { None }
            }
            _ => return Err(tokens.expected("an attribute's name", report)),
        };
        follows_item = inner.is_none();
        lists.extend(inner);
    }
    Ok(is_abstract)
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
