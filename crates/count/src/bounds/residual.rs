//! The formula that both bounds start from: its unit clauses are propagated, and its weights have lost their signs.

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, tidied};
use krom_core::sat::Propagator;

use super::support::support;
use crate::Question;

/// About what the formula, the search for a model and both sets of blocks take.
const BYTES_PER_LITERAL: usize = 48;
const BYTES_PER_VARIABLE: usize = 200;

pub(super) struct Residual<'a> {
    /// For its variables and weights.
    pub(super) question: Question<'a>,
    /// Each has two or more variables, none of them fixed or repeated.
    pub(super) clauses: Clauses,
    pub(super) fixed: Vec<Lit>,
    /// By variable, whether it is in an independent support.
    support: Vec<bool>,
}

impl<'a> Residual<'a> {
    /// `None` if propagation shows the sum to be zero.
    pub(super) fn new(question: Question<'a>, budget: &Budget) -> Result<Option<Self>, Limit> {
        let Question { variables, clauses, .. } = question;
        budget.check_room(BYTES_PER_LITERAL * clauses.items().len() + BYTES_PER_VARIABLE * variables)?;
        let mut tidied = tidied(clauses, budget)?;
        // A model with a weight of zero adds nothing, and would be a useless one to build the lower bound on.
        let weightless = (0..2 * variables).map(Lit::from_index).filter(|&it| weight(&question, it).is_zero());
        weightless.for_each(|literal| tidied.push([!literal]));
        let Some(propagator) = Propagator::new(variables, &tidied) else { return Ok(None) };
        budget.check()?;
        let open = tidied.iter().filter(|clause| !clause.iter().any(|&literal| propagator.holds(literal)));
        let clauses = open.map(|clause| clause.iter().copied().filter(|&it| !propagator.holds(!it))).collect();
        let support = support(&question, &clauses, budget)?;
        Ok(Some(Self { question, clauses, fixed: propagator.trail().to_vec(), support }))
    }

    /// A question with the same answer. The lower bound keeps every definition, and is quicker with all variables shown.
    pub(super) fn question_for(&self, is_lower: bool) -> Question<'_> {
        if is_lower { self.question } else { Question { shown: Some(&self.support), ..self.question } }
    }
}

/// Without its sign.
pub(super) fn weight(question: &Question, literal: Lit) -> UBig {
    let weights = question.weights.filter(|_| question.is_shown(literal.variable()));
    weights.map_or(UBig::ONE, |weights| (&weights[literal.index()]).unsigned_abs())
}

/// What a variable in no clause multiplies the sum by.
pub(super) fn free_sum(question: &Question, variable: usize) -> UBig {
    let [low, high] = Lit::both(variable).map(|literal| weight(question, literal));
    if question.is_shown(variable) { low + high } else { UBig::ONE }
}
