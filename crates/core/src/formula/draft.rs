//! A weighted formula in the making, from expressions and from weights that are any fractions.

use std::num::NonZeroU64;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::constraints::Expression;
use super::{Constraint, SoftNote, WeightedFormula};
use crate::base::{Rational, common_denominator};

/// In their common unit, the weights must total less than two to this power.
pub const MAX_TOTAL_BITS: usize = 120;
/// A soft conjunction of up to this many literals needs no helper: see [`super::conjunctions`].
const MAX_CHAINED: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// All but what is soft. Its sense must be set before the objective's terms are added.
    pub formula: WeightedFormula,
    soft: Vec<(Expression, Rational, Option<NonZeroU64>)>,
}

impl Draft {
    pub fn require(&mut self, expression: Expression) {
        self.formula.hard.constraints.list.push(Constraint::Expression(expression));
    }

    /// The `weight` must not be negative.
    pub fn prefer(&mut self, expression: Expression, weight: Rational, line: Option<NonZeroU64>) {
        self.soft.push((expression, weight, line));
    }

    /// Adds `coefficient` to the objective wherever `expression` holds.
    pub fn add_term(&mut self, expression: Expression, coefficient: Rational, line: Option<NonZeroU64>) {
        let is_gain = coefficient.is_negative() != self.formula.is_maximum;
        if is_gain {
            self.formula.offset.0 += &coefficient.0;
        }
        let size = Rational(coefficient.0.signum() * coefficient.0);
        self.prefer(if is_gain { expression } else { !expression }, size, line);
    }

    /// The error is that the weights are too large.
    pub fn finish(self) -> Result<WeightedFormula, String> {
        let (Self { mut formula, soft }, mut total) = (self, 0u128);
        let scale = common_denominator(soft.iter().map(|(_, weight, _)| weight));
        let fault = || {
            format!("as whole numbers, the objective's coefficients and the weights total 2^{MAX_TOTAL_BITS} or more")
        };
        for ((expression, weight, line), number) in soft.into_iter().zip(1..) {
            let weight = u128::try_from(weight.times(&scale)).map_err(|_| fault())?;
            let (note, before) = (SoftNote { weight, number, line }, formula.soft.len());
            if let Some(clause) = expression.as_clause() {
                formula.soft.push(clause);
            } else if let Some(literals) = expression.as_conjunction().filter(|it| it.len() <= MAX_CHAINED) {
                super::conjunctions::chain(&literals).for_each(|clause| formula.soft.push(clause));
            } else {
                formula.soft_constraints.push((expression, note));
            }
            formula.notes.resize(formula.soft.len(), note);
            total = total.saturating_add(weight.saturating_mul(1.max(formula.soft.len() - before) as u128));
        }
        formula.unit =
            (!scale.is_one() || total >> u64::BITS > 0).then(|| Rational(RBig::from_parts(IBig::ONE, scale)));
        if total >> MAX_TOTAL_BITS == 0 { Ok(formula) } else { Err(fault()) }
    }
}
