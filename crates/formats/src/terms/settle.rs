//! Decides, once the whole file has been read, which task it is for and which of its lines that uses.

use std::collections::BTreeMap;

use krom_core::base::{Rational, Result};
use krom_core::formula::{Task, Terms, WeightPair, Weights};

use super::kind::Kind;
use super::{Purpose, TermLines};
use crate::report::{Place, Report};

/// Where a kind of line first stands, if anywhere, and what to call it.
type Sign = (Option<Place>, &'static str);

impl TermLines {
    /// The terms of the task that was chosen, or else of the one that the file states, or else of the one that it shows.
    pub(crate) fn settle(mut self, purpose: Purpose, variables: usize, report: &mut Report) -> Result<Terms> {
        let Purpose::Count(chosen) = purpose else { return Ok(Terms::default()) };
        let is_signed = self.has_negative_w_line || self.header_task.is_some_and(|(task, _)| task.is_weighted());
        let weightings: [Sign; 3] = [
            (self.weights.first, "literal weights (`c p weight`)"),
            (self.signed.first, if is_signed { "literal weights (`w` lines)" } else { "Cachet weights (`w` lines)" }),
            (self.row.first, "literal weights (`c weights`)"),
        ];
        let projections: [Sign; 3] = [
            (self.show.first, "a projection (`c p show`)"),
            (self.vp.first, "a projection (`vp`)"),
            (self.ind.first, "a projection (`c ind`)"),
        ];
        let [weighting, projection] =
            [weightings, projections].map(|signs| signs.into_iter().find_map(|(first, what)| Some((first?, what))));
        let stated = match std::mem::take(&mut self.task) {
            _ if chosen.is_some() => None,
            line @ Kind { first: Some(place), .. } => Some((line.used(variables, report)?.unwrap_or_default(), place)),
            _ => self.header_task,
        };
        // Only the competition's own spelling asks for a weighted count by itself: the others are also in files that
        // are meant for plain counters.
        let shown_task = Task::new(projection.is_some(), self.weights.first.is_some());
        let task = chosen.or(stated.map(|(task, _)| task)).unwrap_or(shown_task);

        let mut signs = Vec::from_iter(
            stated.filter(|_| task != Task::Plain).map(|(_, place)| (place, format!("the task `{task}`"))),
        );
        let mut dropped = Vec::new();
        for (sign, is_used, fitting) in [
            (weighting, task.is_weighted(), Task::new(task.is_projected(), true)),
            (projection, task.is_projected(), Task::new(true, task.is_weighted())),
        ] {
            match sign {
                None => {}
                Some((place, what)) if is_used => signs.push((place, what.into())),
                Some(sign) if chosen.is_some() => dropped.push((sign, fitting)),
                Some((place, what))
                    if stated.is_none()
                        || fitting.is_weighted() != task.is_weighted() && self.weights.first.is_none() =>
                {
                    report.warn(place, format!("ignoring {what}, which apply only under `--task {fitting}`"));
                }
                Some((place, what)) => {
                    let remedy = format!("counting as it states, which `--task {fitting}` overrides");
                    report.tolerate(place, format!("the file has {what} but states the task `{task}`"), &remedy)?;
                }
            }
        }
        if let Some(&((place, _), fitting)) = dropped.first() {
            let what = Vec::from_iter(dropped.iter().map(|&((_, what), _)| what)).join(" and ");
            let fitting = if dropped.len() > 1 { Task::ProjectedWeighted } else { fitting };
            report.warn(place, format!("`--task {task}` drops {what}, which `--task {fitting}` would use"));
        }
        if let Some((place, line)) = &self.foreign {
            report.warn(*place, format!("ignoring {line}, to which another tool may give a meaning"));
        }
        let origin =
            signs.into_iter().min_by_key(|(place, _)| place.line).map(|(at, what)| report.diagnostic(at, what));
        let mut terms = Terms { task, origin, multiplier: self.multiplier(task, report)?, ..Terms::default() };
        if task.is_projected() {
            report_unused_spellings(projections, report);
            terms.shown =
                self.projection(stated.map_or(Place::line_start(1), |(_, place)| place), variables, report)?;
        }
        if let Some((declared, place)) = self.header_shown.filter(|_| projection.is_none() || task.is_projected()) {
            let found = terms.shown.as_ref().map_or(variables, Vec::len);
            if declared != found as u64 {
                let fault = format!("the header's third number is {declared}, but {found} variables are shown");
                report.tolerate(
                    place,
                    fault,
                    "ignoring it; if it is the weight of hard clauses, the header needs `p wcnf`",
                )?;
            }
        }
        if let Some((place, _)) = weighting.filter(|_| task.is_weighted()) {
            report_unused_spellings(weightings, report);
            terms.weights = self.weights(is_signed, variables, report)?;
            report_hidden_weights(&terms, place, report);
        }
        Ok(terms)
    }

    fn multiplier(&mut self, task: Task, report: &mut Report) -> Result<Option<Rational>> {
        let place = self.multiplier.first;
        let multiplier = std::mem::take(&mut self.multiplier).used(0, report)?.filter(|it| *it != 1.into());
        match place.zip(multiplier.as_ref()) {
            Some((place, it)) if !task.is_weighted() && (it.is_negative() || !it.0.is_int()) => Err(report
                .error(place, format!("only a weighted count can have the multiplier {it}, and the task is `{task}`"))),
            _ => Ok(multiplier),
        }
    }

    /// The shown variables in order, if any line lists them.
    fn projection(&mut self, stated: Place, variables: usize, report: &mut Report) -> Result<Option<Vec<u32>>> {
        let Some(lines) = [&mut self.show, &mut self.vp, &mut self.ind].into_iter().find(|it| it.first.is_some())
        else {
            let doubt = "the task is projected but no line lists the shown variables; showing all, where some counters show none";
            report.warn(stated, doubt);
            return Ok(None);
        };
        let mut shown = std::mem::take(lines).used(variables, report)?;
        shown.sort_unstable();
        shown.dedup();
        Ok(Some(shown))
    }

    fn weights(self, is_signed: bool, variables: usize, report: &mut Report) -> Result<Weights> {
        let given = match self.cachet.first {
            _ if self.weights.first.is_some() => self.weights.pairs(variables, report)?,
            Some(_) if is_signed => self.signed.pairs_or_ones(variables, report)?,
            Some(place) => return Ok(cachet_weights(self.cachet.pairs(variables, report)?, variables, place, report)),
            None => self.row.row_pairs(variables, report)?,
        };
        Ok(Weights { given, others: None })
    }
}

/// Of several spellings in one file, the first of `signs` is used.
fn report_unused_spellings(signs: [Sign; 3], report: &mut Report) {
    let short = |what: &'static str| {
        what.strip_prefix("a projection (").map_or(what.into(), |rest| rest.replace(')', " lines"))
    };
    let mut present = signs.into_iter().filter_map(|(first, what)| Some((first?, short(what))));
    let Some((_, used)) = present.next() else { return };
    present.for_each(|(place, what)| report.warn(place, format!("ignoring {what}, since the file also has {used}")));
}

fn report_hidden_weights(terms: &Terms, place: Place, report: &mut Report) {
    let is_hidden = |variable: usize| terms.shown.iter().any(|list| list.binary_search(&(variable as u32)).is_err());
    let is_lost = |&(&variable, pair): &(&usize, &WeightPair)| is_hidden(variable) && *pair != [1.into(), 1.into()];
    if let Some((variable, _)) = terms.weights.given.iter().find(is_lost) {
        report.warn(place, format!("ignoring the weights of variables that are not shown, such as {}", variable + 1));
    }
}

/// Cachet takes a variable with no line for a fair coin, and its benchmark files rely on that.
fn cachet_weights(given: BTreeMap<usize, WeightPair>, variables: usize, place: Place, report: &mut Report) -> Weights {
    let (missing, half) = (variables - given.len(), Rational::new(1.into(), 2u8.into()));
    if missing > 0 {
        let which = format!("{missing} of the {variables} variables have no `w` line");
        report.warn(place, format!("{which}; as in Cachet, their literals weigh 1/2"));
    }
    Weights { given, others: (missing > 0).then(|| [half.clone(), half]) }
}
