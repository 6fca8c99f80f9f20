//! The format of the UAI inference competitions: the kind, the variables' sizes, the scopes, and then the tables.

use krom_core::base::{Budget, Result};
use krom_core::formula::{Formula, MAX_VARIABLES};

use super::draft::{Draft, Values};
use super::tokens::{Tokens, expected};
use crate::report::Report;

pub(super) fn read(text: &[u8], report: &mut Report, budget: &Budget) -> Result<Formula> {
    let mut tokens = Tokens::new(text, false);
    let kind = tokens.take();
    if !kind.is_any(&["BAYES", "MARKOV"]) {
        return Err(expected("`BAYES` or `MARKOV`", kind, report));
    }
    let (mut draft, mut declarations) = (Draft::new(kind.is("BAYES"), budget), Vec::new());
    let (variables, _) = tokens.below(MAX_VARIABLES + 1, "the number of variables, at most 100 million", report)?;
    for variable in 0..variables {
        let (size, place) =
            tokens.below(usize::MAX, &format!("the number of states of variable {variable}"), report)?;
        draft.add_variable((variable.to_string(), place), 0..size, report)?;
        declarations.push(place);
    }
    let (mut scopes, member) = (Vec::new(), format!("a variable from 0 to {}", variables as isize - 1));
    for _ in 0..tokens.below(usize::MAX, "the number of tables", report)?.0 {
        let (size, place) =
            tokens.below(variables + 1, &format!("the number of a table's variables, at most {variables}"), report)?;
        let scope = (0..size).map(|_| Ok(tokens.below(variables, &member, report)?.0)).collect::<Result<Vec<_>>>()?;
        scopes.push((draft.length(&scope, place, report)?, scope, place));
    }
    for (length, scope, place) in scopes {
        let size = tokens.take();
        if size.parse() != Some(length) {
            let what = format!("{length}, the length of the table whose variables are on line {}", place.line);
            return Err(expected(&what, size, report));
        }
        let (mut entries, mut values) = (Vec::new(), Values::default());
        let row = scope.last().map_or(1, |&child| draft.graph.states[child].len());
        while entries.len() < length {
            let first = tokens.take();
            for word in std::iter::once(first).chain((1..row).map(|_| tokens.take())) {
                if word.is_empty() {
                    let fault =
                        format!("this table should have {length} entries, but the file ends after {}", entries.len());
                    return Err(report.error(size.place, fault));
                }
                entries.push(draft.entry(word, &mut values, report)?);
            }
            draft.check_row(&entries[entries.len() - row..], &values, first.place);
        }
        draft.add_table(scope, entries, values, place, report)?;
    }
    match tokens.take() {
        extra if extra.is_empty() => draft.finish(&declarations, report),
        extra => Err(report.expected("the end of the file after the last table", extra)),
    }
}
