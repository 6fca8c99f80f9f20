//! Which columns of an edge list hold the ends, the weight and the sign. Files and Python's DataFrames share these rules.

use krom_core::base::{Diagnostic, Error, Result};

use super::headings::{self, SIGN_WORDS, WEIGHT_WORDS, plain};
use super::{Row, column, is_missing, width};
use crate::Format;
use crate::choice::{Choice, is_generic};
use crate::numbers::is_weight;
use crate::report::{self, Place, Report, quoted};
use crate::text::{Line, Word};

pub struct Columns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub sign: Option<usize>,
    /// A warning, if the header calls the weight's column something else.
    pub doubt: Option<Diagnostic>,
    /// The number of headings, if they or the caller have named the ends. Otherwise those are the first two columns.
    pub(super) named_width: Option<usize>,
}

impl Columns {
    /// For a table that is held in memory: its headings, and then its first rows.
    ///
    /// # Errors
    /// [`Error::Argument`] if the `choice` cannot be met or leaves the ends in doubt.
    pub fn of_cells(cells: &[Vec<String>], choice: &Choice) -> Result<Self> {
        let row = |cells: &Vec<String>| {
            let words = cells.iter().map(|cell| Word { bytes: cell.as_bytes(), place: Place::line_start(1) });
            Row::new(Line { bytes: &[], number: 1 }, &Vec::from_iter(words), cells.len())
        };
        let (rows, report) = (Vec::from_iter(cells.iter().map(row)), Report::new("", false));
        let (headings, body) = rows.split_first().map_or((Vec::new(), &[][..]), |(top, body)| (top.words(), body));
        let columns =
            choice.check(Format::EdgeList, &report).and_then(|()| Self::choose(&headings, body, choice, &report));
        let columns = columns.and_then(|columns| {
            let is_clear = body.iter().all(|row| columns.fits(&row.words()));
            is_clear.then_some(columns).ok_or_else(|| in_doubt(&headings, "", &report))
        });
        columns.map_err(|error| if let Error::Input(fault) = error { Error::Argument(fault.message) } else { error })
    }

    /// There are no `headings` if the table has no header.
    pub(super) fn choose(headings: &[Word], body: &[Row], choice: &Choice, report: &Report) -> Result<Self> {
        let refuse = |fault: String| report.error(Place::line_start(1), fault);
        let most = width(body).max(headings.len());
        let chosen = |name: &String| match choice.position(name) {
            Some(column) if column < most => Ok(column),
            Some(_) => Err(refuse(format!("there is no column {name}: the rows have {most}"))),
            None => headed(headings, name, report),
        };
        let chosen = choice.columns.iter().flatten().map(chosen).collect::<Result<Vec<_>>>()?;
        let named = chosen.first_chunk().copied().or_else(|| headings::ends(headings));
        // A column without a heading is an index, and one without a filled cell a margin.
        let is_used = |&it: &usize| {
            headings.get(it).is_none_or(|it| !it.is_empty())
                && (it >= most || column(body, it).any(|it| !it.is_empty()))
        };
        let mut used = (0..).filter(is_used);
        let ends = named.unwrap_or_else(|| [0, 1].map(|_| used.next().unwrap_or_default()));
        let has_attributes = column(body, 2).all(|cell| cell.starts_with_any(b"{"));
        let weight = match choice.edge_weight.as_deref() {
            _ if chosen.len() > 2 => Some(chosen[2]),
            Some(name) if !headings.is_empty() || !(has_attributes || is_generic(name)) => {
                Some(headed(headings, name, report)?)
            }
            _ => None,
        };
        if ends[0] == ends[1] || weight.is_some_and(|weight| ends.contains(&weight)) {
            return Err(refuse("one column is chosen twice".into()));
        }
        let mut columns = Self { ends, weight, sign: None, doubt: None, named_width: named.map(|_| headings.len()) };
        if weight.is_none() {
            let reduced = |heading: Word| plain(heading).trim_start_matches("edge").into();
            let find = |words: &[&str]| {
                words.iter().find_map(|word| headings::find(headings, word, reduced).filter(|it| !ends.contains(it)))
            };
            (columns.weight, columns.sign) = (find(&WEIGHT_WORDS), find(&SIGN_WORDS));
        }
        // Failing a known heading, the column after the ends has the weights, unless a header gives it to text.
        let next = (ends[0].max(ends[1]) + 1..).find(is_used).unwrap_or_default();
        let is_likely = next >= headings.len() || column(body, next).any(is_weight);
        let is_alone = choice.min_weight.is_none() || next + 1 >= most;
        if columns.weight.or(columns.sign).is_none() && chosen.is_empty() && is_likely && is_alone {
            let doubt = |name: &Word| {
                report.diagnostic(name.place, format!("taking the column {} as the weights", quoted(name.bytes)))
            };
            (columns.weight, columns.doubt) = (Some(next), headings.get(next).map(doubt));
        }
        Ok(columns)
    }

    /// Whether a row leaves no doubt: it is no wider than the header that names its ends, or it is two ends and perhaps a
    /// number or NetworkX's attributes.
    pub(super) fn fits(&self, cells: &[Word]) -> bool {
        match &cells[cells.len().min(self.ends[0].max(self.ends[1]) + 1)..] {
            _ if Some(cells.len()) <= self.named_width => true,
            [first, ..] if first.starts_with_any(b"{") => true,
            _ if self.named_width.is_some() && cells.len() > 3 => false,
            rest => {
                let mut filled = rest.iter().filter(|cell| !cell.is_empty());
                filled.next().is_none_or(|&it| is_weight(it) || is_missing(it) || it.is_any(&["nan", "none", "null"]))
                    && filled.next().is_none()
            }
        }
    }
}

/// The columns with this heading; failing that, with it in another case. A header in a comment has lost its `#`.
pub(super) fn matches(headings: &[Word], name: &str) -> Vec<usize> {
    let tests: [&dyn Fn(Word) -> bool; 3] =
        [&|it| it.bytes == name.as_bytes(), &|it| it.is(name), &|it| it.is(name.trim_start_matches('#'))];
    let found = tests.iter().map(|test| Vec::from_iter((0..headings.len()).filter(|&it| test(headings[it]))));
    found.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
}

fn headed(headings: &[Word], name: &str, report: &Report) -> Result<usize> {
    let (found, name) = (matches(headings, name), quoted(name.as_bytes()));
    match (&found[..], headings.first()) {
        (&[column], _) => Ok(column),
        (&[_, second, ..], _) => Err(report.expected("a heading that no other column has", headings[second])),
        (_, Some(first)) => {
            Err(report.error(first.place, format!("no column is headed {name}; there are {}", listed(headings))))
        }
        _ => Err(report.error(Place::line_start(1), format!("the file has no header, so no column is headed {name}"))),
    }
}

fn listed(cells: &[Word]) -> String {
    report::listed(cells.iter().map(|cell| quoted(cell.bytes)))
}

/// The refusal of a table whose columns are headed by these `cells`, or start with them.
pub(super) fn in_doubt(cells: &[Word], remark: &str, report: &Report) -> Error {
    let place = Place::line_start(cells.first().map_or(1, |first| first.place.line));
    let advice = "choose them by heading or number with `--columns A,B[,WEIGHT]`";
    report.error(
        place,
        format!("nothing says which of the columns {} are an edge's ends; {advice}{remark}", listed(cells)),
    )
}
