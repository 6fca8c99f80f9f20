//! A network in the making, with the checks that do not depend on its format.

use std::sync::Arc;

use krom_core::base::{Budget, Rational, Result, common_denominator};
use krom_core::formula::{Constraint, FactorGraph, Formula, MAX_VARIABLES, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::expected;
use crate::report::{Place, Report, quoted};
use crate::text::Word;

/// Files give probabilities to six or seven digits, so a row that is out by less is taken to be meant as it is.
const ROW_TOLERANCE: f64 = 2e-6;
/// About what a state takes in the formula's map of names, besides the name of its variable.
const BYTES_PER_STATE: usize = 100;

pub(super) struct Draft<'a> {
    pub(super) graph: FactorGraph,
    pub(super) names: Vec<String>,
    formula: Formula,
    /// Whether each table is the distribution of the last variable of its scope, given the others.
    is_bayesian: bool,
    /// By variable, the place of its table in the list and in the file.
    definitions: Vec<Option<(usize, Place)>>,
    /// The first row that does not sum to one, with its sum, and the number of all such.
    odd_rows: Option<(Place, f64, usize)>,
    budget: &'a Budget,
}

/// The distinct numbers of one table, after zero.
pub(super) struct Values<'t> {
    places: FxHashMap<&'t [u8], u32>,
    exact: Vec<Rational>,
    rounded: Vec<f64>,
}

impl Default for Values<'_> {
    fn default() -> Self {
        Self { places: FxHashMap::default(), exact: vec![Rational::default()], rounded: vec![0.0] }
    }
}

impl<'a> Draft<'a> {
    pub(super) fn new(is_bayesian: bool, budget: &'a Budget) -> Self {
        let (graph, names, formula, definitions, odd_rows) = Default::default();
        Self { graph, names, formula, is_bayesian, definitions, odd_rows, budget }
    }

    pub(super) fn add_variable(
        &mut self,
        (name, place): (String, Place),
        states: impl ExactSizeIterator<Item: std::fmt::Display>,
        report: &Report,
    ) -> Result<()> {
        let start = self.formula.variables;
        if states.len() == 0 {
            return Err(report.error(place, format!("variable {} has no state", quoted(name.as_bytes()))));
        } else if states.len() > MAX_VARIABLES - start {
            return Err(report.error(place, "this is past the limit of 100 million states in all"));
        }
        self.budget.check_room(states.len() * (BYTES_PER_STATE + name.len()))?;
        self.formula.variables += states.len();
        self.formula.names.extend((start + 1..).zip(states.map(|state| format!("{name}={state}"))));
        self.graph.states.push(start..self.formula.variables);
        self.names.push(name);
        self.definitions.push(None);
        Ok(())
    }

    pub(super) fn quote(&self, variable: usize) -> String {
        quoted(self.names[variable].as_bytes())
    }

    /// The number of entries of a table on the `scope`.
    pub(super) fn length(&self, scope: &[usize], place: Place, report: &Report) -> Result<usize> {
        let mut seen = FxHashSet::default();
        if let Some(&repeated) = scope.iter().find(|&&variable| !seen.insert(variable)) {
            return Err(report.error(place, format!("this table is on variable {} twice", self.quote(repeated))));
        }
        let length = scope.iter().try_fold(1u32, |length, &it| length.checked_mul(self.graph.states[it].len() as u32));
        let length =
            length.ok_or_else(|| report.error(place, "this table is past the limit of 4,000 million entries"))?;
        Ok(length as usize)
    }

    /// The place of the number that `word` spells among the `values`.
    #[inline]
    pub(super) fn entry<'t>(&self, word: Word<'t>, values: &mut Values<'t>, report: &Report) -> Result<u32> {
        if let Some(&place) = values.places.get(word.bytes) {
            return Ok(place);
        } else if values.places.len() % 1024 == 1023 {
            self.budget.check()?;
        }
        let is_in_range = |it: &Rational| {
            !(it.is_negative() || self.is_bayesian && *it.0.numerator() > it.0.denominator().clone().into())
        };
        let what = if self.is_bayesian { "a probability from 0 to 1" } else { "a number that is not negative" };
        let number = word.parse().filter(is_in_range).ok_or_else(|| expected(what, word, report))?;
        let place = if number.is_zero() { 0 } else { values.exact.len() as u32 };
        if place > 0 {
            values.rounded.push(if self.is_bayesian { number.0.to_f64_fast() } else { 0.0 });
            values.exact.push(number);
        }
        values.places.insert(word.bytes, place);
        Ok(place)
    }

    /// Notes a `row` of probabilities that does not sum to one.
    pub(super) fn check_row(&mut self, row: &[u32], values: &Values, place: Place) {
        let sum: f64 = row.iter().map(|&entry| values.rounded[entry as usize]).sum();
        if self.is_bayesian && (sum - 1.0).abs() > ROW_TOLERANCE {
            self.odd_rows.get_or_insert((place, sum, 0)).2 += 1;
        }
    }

    pub(super) fn add_table(
        &mut self,
        scope: Vec<usize>,
        entries: Vec<u32>,
        values: Values,
        place: Place,
        report: &Report,
    ) -> Result<()> {
        self.budget.check()?;
        if let Some(&child) = scope.last().filter(|_| self.is_bayesian)
            && let Some((_, Place { line, .. })) = self.definitions[child].replace((self.graph.tables.len(), place))
        {
            return Err(
                report.error(place, format!("variable {} has a table already, on line {line}", self.quote(child)))
            );
        }
        let denominator = common_denominator(values.exact.iter());
        let values = values.exact.iter().map(|value| value.times(&denominator)).collect();
        self.graph.tables.push(Table { scope, entries, values, denominator });
        Ok(())
    }

    /// `declarations` has the place of each variable.
    pub(super) fn finish(mut self, declarations: &[Place], report: &mut Report) -> Result<Formula> {
        if self.is_bayesian {
            let missing =
                |it: usize| report.error(declarations[it], format!("variable {} has no table", self.quote(it)));
            let definitions =
                self.definitions.iter().enumerate().map(|(variable, it)| it.ok_or_else(|| missing(variable)));
            let definitions = definitions.collect::<Result<Vec<_>>>()?;
            let parents =
                |it: usize| self.graph.tables[definitions[it].0].scope.split_last().map_or(&[][..], |it| it.1);
            if let Err(cycle) = crate::order::inputs_first(definitions.len(), 0..definitions.len(), parents) {
                let way = Vec::from_iter(cycle.iter().chain(&cycle[..1]).map(|&variable| self.quote(variable)));
                let fault = format!("the network has a cycle: {}", crate::order::spelt(&way, "has the parent"));
                return Err(report.error(definitions[cycle[0]].1, fault));
            }
        }
        if let Some((place, sum, count)) = self.odd_rows {
            let others =
                if count > 1 { format!(", and {} more rows do not sum to 1 either", count - 1) } else { String::new() };
            let fault = format!("this row of probabilities sums to {}, not 1{others}", sum as f32);
            report.tolerate(place, fault, "using the numbers as they are")?;
        }
        let graph = Arc::new(self.graph);
        self.formula.constraints.list.push(Constraint::Network(Arc::clone(&graph)));
        self.formula.terms.tables = Some(graph);
        Ok(self.formula)
    }
}
