//! Models, which may leave variables out, and their costs.

use krom_core::base::{Budget, Rational};
use krom_core::formula::{Formula, Lit, WeightedFormula, tidy};

use super::{Checked, Outcome, reject, shown};

pub(super) fn check(formula: &Formula, model: &[Lit], budget: &Budget) -> Outcome {
    Values::meeting(formula, model, "clause", budget).map(|_| Checked::Model)
}

pub(super) fn check_cost(
    formula: &WeightedFormula,
    model: &[Lit],
    stated: Option<&Rational>,
    budget: &Budget,
) -> Outcome {
    let values = Values::meeting(&formula.hard, model, "hard clause", budget)?;
    let (mut cost, mut meter) = (0, budget.meter());
    for (clause, note) in formula.soft.iter().zip(&formula.notes).filter(|(_, note)| note.weight > 0) {
        meter.tick(1 + clause.len())?;
        match values.truth(clause) {
            Truth::True => {}
            Truth::False => cost += note.weight,
            Truth::Open(variable) => {
                let clause = format!("soft clause {}, {}", note.number, shown(clause));
                return reject(format!("the cost is open: variable {variable} has no value, and decides {clause}"));
            }
        }
    }
    for (expression, note) in formula.soft_constraints.iter().filter(|(_, note)| note.weight > 0) {
        let Some(holds) = expression.evaluate(|literal| values.value(literal)) else {
            let text = expression.in_words(|variable| formula.hard.linear_name(variable));
            return reject(format!("the cost is open: a variable without a value decides `{}`", shortened(&text)));
        };
        cost += if holds { 0 } else { note.weight };
    }
    let value = formula.value_of(cost);
    match stated {
        Some(stated) if *stated != value => reject(format!("the model costs {value}, not the stated {stated}")),
        _ => Ok(Checked::Cost { cost, value }),
    }
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(60).map_or(text.into(), |(end, _)| format!("{}...", &text[..end]))
}

enum Truth {
    True,
    False,
    /// It depends on this variable, numbered from 1.
    Open(usize),
}

/// For each literal, whether the model has it.
struct Values(Vec<bool>);

impl Values {
    /// The values of `model`, if they meet every clause. `kind` is what to call one.
    fn meeting(formula: &Formula, model: &[Lit], kind: &str, budget: &Budget) -> Outcome<Self> {
        budget.enter("checking the model");
        let (variables, mut meter) = (formula.variables, budget.meter());
        budget.check_room(2 * variables)?;
        let mut values = Self(vec![false; 2 * variables]);
        for &literal in model {
            meter.tick(1)?;
            let variable = literal.variable() + 1;
            if variable > variables {
                return reject(format!("the model sets variable {variable}, but the formula has only {variables}"));
            } else if values.0[(!literal).index()] {
                return reject(format!("the model makes variable {variable} both true and false"));
            }
            values.0[literal.index()] = true;
        }
        for (clause, number) in formula.clauses.iter().zip(1u64..) {
            meter.tick(1 + clause.len())?;
            let detail = match values.truth(clause) {
                Truth::True => continue,
                Truth::False => String::new(),
                Truth::Open(variable) => format!(": variable {variable} has no value"),
            };
            if let Some(statement) = formula.quote(|it| it.clauses.contains(&(number as usize - 1))) {
                return reject(format!("the model does not meet {statement}{detail}"));
            }
            if let Some(line) = formula.lines.get(number as usize - 1).filter(|_| formula.is_pseudo_boolean) {
                return reject(format!("the model does not meet the constraint on line {line}{detail}"));
            }
            return reject(format!("the model does not meet {kind} {number}, {}{detail}", shown(clause)));
        }
        let value = |literal| values.value(literal);
        if let Some(index) = formula.constraints.list.iter().position(|constraint| !constraint.is_met(value)) {
            if let Some(statement) = formula.quote(|it| it.constraints.contains(&index)) {
                return reject(format!("the model does not meet {statement}, or leaves it open"));
            }
            let text = shortened(&formula.constraint_in_words(index));
            let line = formula.constraints.lines.get(index).filter(|_| formula.is_pseudo_boolean);
            let place = line.map_or(String::new(), |line| format!(" on line {line}"));
            return reject(format!("the model does not meet `{text}`{place}, or leaves it open"));
        }
        Ok(values)
    }

    fn value(&self, literal: Lit) -> Option<bool> {
        (self.0[literal.index()] || self.0[(!literal).index()]).then(|| self.0[literal.index()])
    }

    fn truth(&self, clause: &[Lit]) -> Truth {
        if clause.iter().any(|literal| self.0[literal.index()]) {
            return Truth::True;
        }
        match clause.iter().find(|&&literal| !self.0[(!literal).index()]) {
            None => Truth::False,
            Some(open) if tidy(&mut clause.to_vec()) => Truth::Open(open.variable() + 1),
            Some(_) => Truth::True,
        }
    }
}
