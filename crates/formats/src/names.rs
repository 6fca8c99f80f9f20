//! The names that comments such as `c 12 Motor` give to variables.

use std::collections::BTreeMap;

use super::text::{Word, Words};

/// Tools that turn Kconfig into clauses write one of these after a name. Only the first four could be no part of one.
const KCONFIG_TYPES: [&str; 10] =
    ["nonbool", "tristate", "choice_bool", "hidden_bool", "bool", "boolean", "int", "hex", "string", "number"];

#[derive(Default)]
pub(super) struct Names {
    certain: BTreeMap<usize, String>,
    /// Those that start with a number, as a remark on the formula's size does too.
    doubtful: BTreeMap<usize, String>,
}

impl Names {
    /// Reads a comment from after its `c`.
    pub(super) fn read(&mut self, mut words: Words) {
        let first = words.take_word();
        // Feature-model tools mark auxiliary variables with `$`.
        let Some(variable) = Word { bytes: first.bytes.strip_suffix(b"$").unwrap_or(first.bytes), ..first }.parse()
        else {
            return;
        };
        let is_clause = words.clone().all(|word| word.parse::<i64>().is_some()) && words.clone().nth(1).is_some();
        let (rest, head, kind) = (words.clone().rest(), words.take_word(), words.take_word());
        let is_symbol = head.bytes.starts_with(b"CONFIG_") || !head.bytes.iter().any(u8::is_ascii_lowercase);
        let types = if is_symbol { &KCONFIG_TYPES[..] } else { &KCONFIG_TYPES[..4] };
        let name = if types.iter().any(|name| name.as_bytes() == kind.bytes) { head } else { rest };
        if !name.is_empty() && !is_clause {
            let names = if head.is_natural() { &mut self.doubtful } else { &mut self.certain };
            names.insert(variable, String::from_utf8_lossy(name.bytes).into_owned());
        }
    }

    /// A lone doubtful name is a remark, and without any certain ones `c 7 0` is a unit clause that was commented out.
    pub(super) fn of_variables(self, variables: usize) -> BTreeMap<usize, String> {
        let Self { certain, doubtful: mut names } = self;
        names.retain(|_, name| name != "0" || !certain.is_empty());
        if certain.is_empty() && names.len() == 1 {
            names.clear();
        }
        names.extend(certain);
        names.retain(|variable, _| (1..=variables).contains(variable));
        names
    }
}
