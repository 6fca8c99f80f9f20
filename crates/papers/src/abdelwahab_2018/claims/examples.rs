//! Worked examples: what a paper prints, beside what its procedures give.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, assignments};

use super::checks::{Scope, recorded_nodes};
use crate::abdelwahab_2016::engine::patterns::clause_text;
use crate::abdelwahab_2018::engine::clause_set::{notation, rank};
use crate::abdelwahab_2018::engine::{Method, Procedure, clause_set, count, resolve};
use crate::audit::lab::{Lab, cnf};
use crate::{Reading, Run};

/// The example that both papers rename.
pub(crate) const UNRENAMED: &str = "{0,5}{0,2}{1,3}{1,4}{2,3}";
pub(crate) const AFTER_CRA: &str = "{0,1}{0,2}{3,4}{3,5}{2,4}";
pub(crate) const AFTER_CRA_PLUS: &str = "{0,1}{0,2}{2,3}{3,4}{4,5}";

/// Where a paper prints a clause set, the set, and what it says of it.
pub(crate) type Example = (&'static str, &'static str, Fact);

pub(crate) enum Fact {
    Order(clause_set::Order),
    Cra(&'static str),
    CraPlus(&'static str),
    Nodes(Procedure, &'static [Reading], usize),
    Models(usize),
    /// The truth table's last column over this many variables, as repeated pieces. The whole repeats to fill it.
    Pattern(usize, &'static [(usize, &'static str)]),
    /// What PatternOr gives for the one clause over this many variables, in the paper's notation.
    Compressed(usize, &'static str),
}

impl Fact {
    /// What is compared, then the paper's value and the measured one.
    fn compare(&self, formula: &Formula, budget: &Budget) -> Result<[String; 3]> {
        let scope = Scope { rank: rank(&formula.clauses), readings: &[] };
        let (mut set, mut renamer) = (scope.set(formula, budget)?, scope.renamer(budget)?);
        let run = &mut Run::new(&[], budget);
        Ok(match *self {
            Self::Order(order) => {
                ["the order", order.abbreviation(), clause_set::Order::of(&set).abbreviation()].map(String::from)
            }
            Self::Cra(printed) => {
                renamer.cra(&mut set);
                ["CRA".into(), printed.into(), notation(set.iter())]
            }
            Self::CraPlus(printed) => {
                renamer.cra_plus(&mut set)?;
                ["CRA+".into(), printed.into(), notation(set.iter())]
            }
            Self::Nodes(procedure, readings, printed) => {
                let run = &mut Run::new(readings, budget);
                count(formula, procedure, run)?;
                let what = format!("the node count by {}", scope.name(procedure));
                [what, printed.to_string(), recorded_nodes(run).to_string()]
            }
            Self::Compressed(variables, printed) => {
                ["the pattern".into(), printed.into(), clause_text(&formula.clauses[0], variables, budget)?]
            }
            Self::Models(printed) => {
                ["the count".into(), printed.to_string(), count(formula, Procedure::Fgpra, run)?.to_string()]
            }
            Self::Pattern(variables, pieces) => {
                let period: String = pieces.iter().map(|&(times, piece)| piece.repeat(times)).collect();
                let diagram = resolve(formula, Method::of(Procedure::Gspra), run)?;
                // In the papers' tables variable 0 changes slowest.
                let row = |values: Vec<bool>| diagram.evaluate(&values.into_iter().rev().collect::<Vec<_>>());
                let measured = assignments(variables).map(|values| if row(values) { '1' } else { '0' }).collect();
                ["the pattern".into(), period.repeat((1 << variables) / period.len()), measured]
            }
        })
    }
}

/// Reads a clause set of the audit's own, in the papers' notation.
pub(crate) fn parsed(text: &str) -> Formula {
    let literal = |text: &str| {
        let variable: i32 = text.trim_start_matches('¬').parse().expect("the audit's own sets are well formed");
        if text.starts_with('¬') { -variable - 1 } else { variable + 1 }
    };
    let clauses = text.split(['{', '}']).filter(|clause| !clause.is_empty());
    cnf(clauses.map(|clause| clause.split(',').map(literal).collect::<Vec<_>>()))
}

pub(crate) fn check(examples: &[Example], formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let mut relevant = examples.iter().filter(|(_, text, _)| parsed(text).clauses == formula.clauses).peekable();
    relevant.peek().ok_or_else(|| Error::Argument("this formula is not one of the claim's examples".into()))?;
    for (place, text, fact) in relevant {
        let [what, printed, measured] = fact.compare(formula, budget)?;
        if printed != measured {
            return Ok(Some(format!("{place} gives {what} of {text} as {printed}; it is {measured}.")));
        }
    }
    Ok(None)
}

pub(crate) fn experiment(examples: &[Example], lab: &mut Lab) -> Result<String> {
    let mut differences = Vec::new();
    for (place, text, fact) in examples {
        let formula = parsed(text);
        lab.test(&formula)?;
        let [_, printed, measured] = fact.compare(&formula, lab.budget)?;
        if printed != measured {
            let is_figure = matches!(fact, Fact::Nodes(..) | Fact::Models(_));
            differences.push(if is_figure { format!("{place} ({measured} for {printed})") } else { place.to_string() });
        }
    }
    let agreement = format!("{} of {} come out as printed", examples.len() - differences.len(), examples.len());
    Ok(if differences.is_empty() { agreement + "." } else { format!("{agreement}; not {}.", differences.join(", ")) })
}
