//! What the clause search builds as it goes: a number or a trace.

use dashu_int::UBig;
use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit};

/// Literals and variables are those of the formula that the search was given.
pub(crate) trait Algebra: Send + Sized {
    /// Stands for the models of a component.
    type Value: Send;
    /// Stands for the models of some parts that share no variable; at first, of none.
    type Product: Default + Send;

    /// Whether it has [`Self::record_table`].
    const RECORDS_TABLES: bool = false;

    /// An algebra for another search of the same formula.
    fn fresh(&self) -> Self;
    /// An algebra for another thread of this search, if values mean the same to both.
    fn partner(&self) -> Option<Self> {
        None
    }

    fn times_literal(&mut self, product: &mut Self::Product, literal: Lit);
    fn times_free(&mut self, product: &mut Self::Product, variable: usize);
    fn times(&mut self, product: &mut Self::Product, value: &Self::Value);
    fn finish(&mut self, product: Self::Product) -> Self::Value;
    /// Joins the branch that holds `pivot` and the one that holds its negation.
    fn either(&mut self, pivot: Lit, branches: [Self::Product; 2]) -> Self::Value;

    /// Whether only the existence of a value for a variable matters.
    fn is_hidden(&self, _variable: usize) -> bool {
        false
    }

    /// How much sooner to decide a variable than its clauses suggest, on the scale of their number.
    fn preference(&self, _variable: usize) -> u32 {
        0
    }

    /// The weights of a shown variable when false and when true, if it may be in a truth table.
    fn weights(&self, _variable: usize) -> Option<[UBig; 2]> {
        None
    }

    /// The value that is a sum of products of such weights.
    fn weighed(&self, _sum: UBig) -> Option<Self::Value> {
        None
    }

    /// The value of the `rows` of a truth table, in whose numbers bit `i` is the value of the shown `variables[i]`.
    fn record_table(&mut self, _variables: &[u32], _rows: &[u64]) -> Option<Self::Value> {
        None
    }

    /// The value of binary clauses, whose variable `i` is `variables[i]`, if they have a model and there is a quicker
    /// way to it than the search.
    fn binary(&mut self, _variables: &[u32], _clauses: &Clauses) -> Result<Option<Self::Value>, Limit> {
        Ok(None)
    }

    /// Whether it is so near its largest size that the search must stop.
    fn is_full(&self) -> bool {
        false
    }

    /// What a value takes beyond its own size, in bytes.
    fn heap_bytes(_value: &Self::Value) -> usize {
        0
    }
}
