//! A fault tree's importance measures and cut sets, as rows of text or JSON.

use std::fmt::Display;

use krom_jobs::estimate::MAX_IRRATIONAL_DIGITS;
use krom_jobs::faults::exact_importance;
use serde_json::{Map, Value, json};

use crate::cli::output::answer::Answer;
use crate::cli::output::count::{bounded, counted, with_sizes};
use crate::cli::output::explanation::{between_commas, printable};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{CutSet, Estimate, Formula, Importance, Result};

const USUAL_CUT_SETS: usize = 100;
const MEASURES: [&str; 6] = ["probability", "birnbaum", "criticality", "diagnosis", "raw", "rrw"];

pub fn importance<'a>(tree: &'a Formula, digits: Option<usize>, session: &Session) -> Result<Table<'a>> {
    Ok(match digits {
        Some(digits) => {
            let (top, events) = crate::importance(tree, digits, session.budget)?;
            measures(bounded(&top, true), &events, tree, session)
        }
        None => {
            let (top, events) = exact_importance(tree, session.budget)?;
            measures(counted(&top, true), &events, tree, session)
        }
    })
}

fn measures<'a>(answer: Answer, events: &[Importance<impl Display>], tree: &Formula, session: &Session) -> Table<'a> {
    let row = |event: &Importance<_>| {
        let Importance { variable, raw, .. } = event;
        let (mut cells, name) =
            (event.measures().map(|number| number.map(ToString::to_string)), &tree.names()[variable]);
        // Where the top event is possible, but not without this one, the reduction is infinite.
        cells[5] = cells[5].take().or(raw.as_ref().map(|_| "inf".into()));
        if !session.common.json {
            return format!("{}\t{}", printable(name), cells.map(|cell| cell.unwrap_or("-".into())).join("\t"));
        }
        let fields = MEASURES
            .into_iter()
            .zip(cells.map(Value::from))
            .chain([("name", json!(name)), ("variable", json!(variable))]);
        Value::from(Map::from_iter(fields.map(|(key, value)| (key.into(), value)))).to_string()
    };
    let heading = (!session.common.json).then(|| format!("event\t{}", MEASURES.join("\t")));
    Table::new(
        answer,
        Some("importance"),
        Vec::from_iter(heading.into_iter().chain(events.iter().map(row))).into_iter().map(Ok),
    )
}

pub fn cut_sets<'a>(
    tree: &'a Formula,
    (max_order, count): (Option<usize>, Option<usize>),
    digits: Option<usize>,
    session: &Session,
) -> Result<Table<'a>> {
    if digits.is_none_or(|digits| digits > MAX_IRRATIONAL_DIGITS) {
        tree.terms.check_rational()?;
    }
    let found = crate::cut_sets(tree, max_order, count.unwrap_or(USUAL_CUT_SETS), session.budget)?;
    let probability = |set: &CutSet| {
        set.probability
            .as_ref()
            .map(|it| digits.map_or_else(|| it.to_string(), |digits| Estimate::of(it, digits).to_string()))
    };
    let names = |set: &CutSet| Vec::from_iter(set.events.iter().map(|event| tree.names()[event].clone()));
    let answer = counted(&found.count.clone().into(), !found.count.is_zero() || max_order.is_some());
    let (mut answer, mut rows) = (with_sizes(answer, &found.by_size, session.budget)?, Vec::new());
    if session.common.json {
        answer.fields.insert("probabilities".into(), found.likeliest.iter().map(probability).collect());
        rows.extend(found.likeliest.iter().map(|set| json!(names(set)).to_string()));
    } else {
        let limit = max_order.map(|most| format!(" of order up to {most}")).unwrap_or_default();
        rows.push(format!("minimal cut sets{limit}: {}", found.count));
        let orders = found.by_size.iter().enumerate().filter(|(_, count)| !count.is_zero());
        rows.extend(orders.map(|(order, count)| format!("order {order}: {count}")));
        let line =
            |set| format!("{}\t{}", probability(set).as_deref().unwrap_or("-"), between_commas(names(set).into_iter()));
        rows.extend(found.likeliest.iter().map(line));
    }
    Ok(Table::new(answer, Some("cut_sets"), rows.into_iter().map(Ok)))
}
