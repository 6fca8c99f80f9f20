//! What the clause search builds as it goes: a number or a circuit.

use crate::error::Limit;
use crate::formula::{Clauses, Lit};

/// Literals and variables are those of the formula that the search was given.
pub(crate) trait Algebra {
    /// Stands for the models of a component.
    type Value: Clone;
    /// Stands for the models of some parts that share no variable; at first, of none.
    type Product: Default;

    /// Whether only the existence of a value for `variable` matters.
    fn is_hidden(&self, variable: usize) -> bool;
    /// Whether both values of `variable` count once, so that [`Self::plain_count`] may stand for them.
    fn is_plain(&self, variable: usize) -> bool;
    /// The value of `models` assignments to plain variables, if a number says enough.
    fn plain_count(&self, models: u64) -> Option<Self::Value>;
    /// The value of binary `clauses`, whose variable `i` is `variables[i]`, if there is a quicker way to it than the
    /// search, and they have a model.
    fn binary(&mut self, variables: &[u32], clauses: &Clauses) -> Result<Option<Self::Value>, Limit>;

    fn times_literal(&mut self, product: &mut Self::Product, literal: Lit);
    fn times_free(&mut self, product: &mut Self::Product, variable: usize);
    fn times(&mut self, product: &mut Self::Product, value: &Self::Value);
    fn finish(&mut self, product: Self::Product) -> Self::Value;
    /// Joins the branch that holds `pivot` and the one that holds its negation.
    fn either(&mut self, pivot: Lit, branches: [Self::Product; 2]) -> Self::Value;
    /// What `value` takes beyond its own size, in bytes.
    fn heap_bytes(value: &Self::Value) -> usize;
}
