//! What krom adds to a circuit's file: `c krom 1`, then the number of variables and lines, the names and the weights.
//!
//! The note follows the first node on its line. Some readers refuse a line that is a comment, yet stop reading a line
//! once they have its node. Version 2 adds the hidden variables, and is written only where there are some.
//! Every later release must read both.

use std::fmt::Write as _;

use super::Circuit;

pub const FIRST_VERSION: u64 = 1;
pub const PROJECTED_VERSION: u64 = 2;

/// The note, with the blank before it.
pub(super) fn text(circuit: &Circuit, lines: usize) -> String {
    let version = if circuit.shown.is_some() { PROJECTED_VERSION } else { FIRST_VERSION };
    let mut text = format!(" c krom {version} variables {} lines {lines}", circuit.variables);
    for variable in (1..=circuit.variables).filter(|&variable| !circuit.is_shown(variable)) {
        _ = write!(text, " hidden {variable}");
    }
    for (variable, name) in &circuit.names {
        _ = write!(text, " name {variable} {}", escaped(name));
    }
    for (variable, [when_true, when_false]) in &circuit.weights.given {
        _ = write!(text, " weights {} {when_true} {when_false}", variable + 1);
    }
    if let Some([when_true, when_false]) = &circuit.weights.others {
        _ = write!(text, " others {when_true} {when_false}");
    }
    text + " end"
}

/// One word of ASCII, with `%XX` for any other byte.
fn escaped(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && byte != b'%';
    name.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}
