//! Expressions as text.

use std::fmt;

use super::Relation;
use super::expression::{Comparison, Expression, Gate, Operator, Wire};
use crate::formula::Lit;

/// In words, a gate is cut short after about this many bytes, since a shared one may be spelt any number of times.
const MAX_BYTES: usize = 200;

impl Gate {
    fn spelt(&self, spell: impl Fn(Wire) -> String, max_bytes: usize) -> String {
        let mut text = String::new();
        for (place, &input) in self.inputs.iter().enumerate() {
            if text.len() > max_bytes {
                text += " ...";
                break;
            }
            text += &match &self.operator {
                Operator::Compare(it) => format!("{}{:+} ", if place == 0 { "" } else { " " }, it.coefficients[place]),
                _ if place == 0 => String::new(),
                Operator::All => " & ".into(),
                Operator::Same => " <=> ".into(),
            };
            text += &spell(input);
        }
        let Operator::Compare(comparison) = &self.operator else { return text };
        let Comparison { relation, bound, .. } = &**comparison;
        let sign = match relation {
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
            Relation::Equal => "=",
        };
        format!("{} {sign} {bound}", if text.is_empty() { "0" } else { &text })
    }
}

impl Expression {
    /// For people, as `+2 x -1 (y & ~z) >= 1`, with the `name` of each variable.
    pub fn in_words(&self, name: impl Fn(usize) -> String) -> String {
        let literal = |literal: Lit| format!("{}{}", if literal.value() { "" } else { "~" }, name(literal.variable()));
        let spell = |texts: &[String], wire| match wire {
            Wire::Literal(it) => literal(it),
            Wire::Gate(gate, value) => {
                let text = if texts[gate].len() > 2 * MAX_BYTES { "..." } else { &texts[gate] };
                format!("{}({text})", if value { "" } else { "~" })
            }
        };
        let mut texts = Vec::new();
        for gate in &self.gates {
            texts.push(gate.spelt(|wire| spell(&texts, wire), MAX_BYTES));
        }
        match (self.as_clause(), self.output) {
            (Some(clause), _) if (1..=MAX_BYTES).contains(&clause.len()) => {
                Vec::from_iter(clause.into_iter().map(literal)).join(" | ")
            }
            (_, Wire::Gate(gate, true)) => texts.swap_remove(gate),
            _ => spell(&texts, self.output),
        }
    }
}

/// Whole, as `g0 = 1 & -2; g1 = -g0 <=> 3; g1`.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |wire: Wire| match wire {
            Wire::Literal(literal) => literal.to_dimacs().to_string(),
            Wire::Gate(gate, value) => format!("{}g{gate}", if value { "" } else { "-" }),
        };
        for (index, gate) in self.gates.iter().enumerate() {
            write!(f, "g{index} = {}; ", gate.spelt(spell, usize::MAX))?;
        }
        f.write_str(&spell(self.output))
    }
}
