//! The marginals, as rows of text or JSON.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use krom_core::base::{Shifted, decimal_of};
use rustc_hash::FxHashMap;
use serde_json::json;

use super::subject::Subject;
use crate::cli::output::answer::Answer;
use crate::cli::output::count::{counted, estimated};
use crate::cli::output::explanation::printable;
use crate::cli::output::fractions::Fractions;
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Error, EstimatedMarginal, EstimatedTotal, Marginals, Result};

/// Exact rows are spelt this many at a time.
const BATCH: usize = 64;
/// Many variables have the same marginal, so up to this many bytes of rows are remembered.
const MAX_REMEMBERED: usize = 1 << 27;

/// A row's numbers. In text they are the first string, and in JSON the fields before the name and those after it.
type Cells = [String; 2];

/// Spells exact marginals.
struct Speller {
    marginals: Marginals,
    whole: IBig,
    /// For the values, and for the probabilities unless the total is zero.
    fractions: (Fractions, Option<Fractions>),
    remembered: FxHashMap<Shifted, Rc<Cells>>,
    bytes: usize,
    is_json: bool,
}

impl Speller {
    fn new(marginals: Marginals, is_json: bool) -> Self {
        let whole = marginals.whole.to_integer();
        let shares = (!marginals.total().value.is_zero()).then(|| Fractions::over(&(&whole).unsigned_abs()));
        let fractions = (Fractions::over(&marginals.scale.below), shares);
        Self { marginals, whole, fractions, remembered: FxHashMap::default(), bytes: 0, is_json }
    }

    fn cells(&mut self, variables: &[usize]) -> Vec<Rc<Cells>> {
        if self.bytes > MAX_REMEMBERED {
            (self.remembered, self.bytes) = (FxHashMap::default(), 0);
        }
        let parts =
            Vec::from_iter(variables.iter().map(|variable| std::mem::take(&mut self.marginals.parts[variable - 1])));
        let is_new = |&part: &&Shifted| {
            !self.remembered.contains_key(part) && self.remembered.insert(part.clone(), Rc::default()).is_none()
        };
        let new = Vec::from_iter(parts.iter().filter(is_new));
        for (part, cells) in new.iter().zip(self.spelt(&Vec::from_iter(new.iter().map(|part| part.to_integer())))) {
            self.bytes += 2 * size_of::<Cells>() + 8 * part.words() + cells[1].len() + cells[0].len();
            self.remembered.insert((*part).clone(), Rc::new(cells));
        }
        parts.iter().map(|part| self.remembered[part].clone()).collect()
    }

    fn spelt(&mut self, parts: &[IBig]) -> Vec<Cells> {
        let (scale, (of_values, of_shares)) = (&self.marginals.scale, &mut self.fractions);
        let values = Vec::from_iter(parts.iter().map(|part| part * &scale.above));
        let (shares, whole) =
            (Vec::from_iter(parts.iter().map(|part| part.clone() * self.whole.sign())), (&self.whole).unsigned_abs());
        let decimals =
            Vec::from_iter(shares.iter().map(|share| of_shares.is_some().then(|| decimal_of(share, &whole))));
        if !self.is_json {
            let line = |(value, decimal): (&IBig, Option<String>)| {
                [format!("{}\t{}", decimal_of(value, &scale.below), decimal.as_deref().unwrap_or("-")), String::new()]
            };
            return values.iter().zip(decimals).map(line).collect();
        }
        let mut shares = of_shares.as_mut().map(|fractions| fractions.reduced(shares)).into_iter().flatten();
        let fields = of_values.reduced(values).into_iter().zip(decimals).map(|(value, decimal)| {
            let digits = value.numerator.to_string();
            let probability = shares.next().map_or("null".into(), |share| match share.numerator == value.numerator {
                true => format!("\"{digits}{}\"", share.tail),
                false => format!("\"{}{}\"", share.numerator, share.tail),
            });
            [
                format!("\"decimal\":{}", json!(decimal)),
                format!("\"probability\":{probability},\"value\":\"{digits}{}\"", value.tail),
            ]
        });
        fields.collect()
    }
}

fn check_possible(subject: &Subject, is_zero: bool) -> Result<()> {
    let fault =
        "the evidence has probability 0, so there are no posteriors; `solve --explain` says why if it is impossible";
    if is_zero && subject.is_probabilistic() { Err(Error::Argument(fault.into())) } else { Ok(()) }
}

pub fn table<'a>(subject: &'a Subject, session: &Session) -> Result<Table<'a>> {
    let (marginals, shown) = (subject.marginals(session.budget)?, subject.shown());
    check_possible(subject, marginals.total().value.is_zero())?;
    let answer = counted(&marginals.total().value, marginals.total().is_satisfiable);
    let mut speller = Speller::new(marginals, session.common.json);
    let cells = (0..shown.len())
        .step_by(BATCH)
        .flat_map(move |start| speller.cells(&shown[start..shown.len().min(start + BATCH)]));
    Ok(rows(answer, cells, subject, session))
}

pub fn estimated_table<'a>(subject: &'a Subject, digits: usize, session: &Session) -> Result<Table<'a>> {
    let (total, marginals) = match subject {
        Subject::Formula(formula, options) => crate::estimate_marginals(formula, &[], digits, options, session.budget)?,
        Subject::Circuit(..) => {
            let marginals = subject.marginals(session.budget)?;
            let each = subject
                .shown()
                .into_iter()
                .map(|it| session.budget.check().map(|()| EstimatedMarginal::of(&marginals, it, digits)));
            (EstimatedTotal::of(marginals.total().clone(), digits), each.collect::<Result<_, _>>()?)
        }
    };
    check_possible(subject, total.value.upper_bound().is_zero())?;
    let is_json = session.common.json;
    let cells = marginals.into_iter().map(move |EstimatedMarginal { value, probability, .. }| {
        let decimal = probability.as_ref().map(ToString::to_string);
        if !is_json {
            return [format!("{value}\t{}", decimal.as_deref().unwrap_or("-")), String::new()];
        }
        let [lower, upper] = probability.map_or([None, None], |it| it.bounds_to_decimal().map(Some));
        [
            format!("\"decimal\":{}", json!(decimal)),
            format!("\"lower_bound\":{},\"upper_bound\":{}", json!(lower), json!(upper)),
        ]
    });
    Ok(rows(estimated(&total), cells.map(Rc::new), subject, session))
}

fn rows<'a>(
    answer: Answer,
    cells: impl Iterator<Item = Rc<Cells>> + 'a,
    subject: &'a Subject,
    session: &Session,
) -> Table<'a> {
    let (budget, is_json) = (session.budget.clone(), session.common.json);
    let heading = format!("variable\tmodels\tprobability{}", if subject.names().is_empty() { "" } else { "\tname" });
    let rows = subject.shown().into_iter().zip(cells).map(move |(variable, cells)| {
        budget.check()?;
        let ([before, after], name) = (&*cells, subject.names().get(&variable));
        Ok(match is_json {
            true => format!("{{{before},\"name\":{},{after},\"variable\":{variable}}}", json!(name)),
            false => {
                format!("{variable}\t{before}{}", name.map_or(String::new(), |name| format!("\t{}", printable(name))))
            }
        })
    });
    Table::new(answer, Some("marginals"), (!is_json).then_some(Ok(heading)).into_iter().chain(rows))
}
