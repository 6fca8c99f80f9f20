//! The constraints of the linear relaxation. Each asks that some number of its literals hold.

use krom_core::base::Lists;
use krom_core::formula::Lit;

/// `value` with the sign that `literal` has in a row.
#[inline(always)]
pub(super) fn signed(literal: Lit, value: f64) -> f64 {
    f64::from_bits(value.to_bits() ^ (u64::from(!literal.value()) << 63))
}

pub(super) struct Rows {
    pub(super) literals: Lists<Lit>,
    /// The least sum of each row's signed variables.
    pub(super) floors: Vec<f64>,
    /// For each variable, its rows, each as a literal with the variable's sign there.
    pub(super) columns: Vec<Vec<Lit>>,
}

impl Rows {
    pub(super) fn new(variables: usize) -> Self {
        Self { literals: Lists::default(), floors: Vec::new(), columns: vec![Vec::new(); variables] }
    }

    pub(super) fn len(&self) -> usize {
        self.floors.len()
    }

    pub(super) fn add(&mut self, literals: &[Lit], at_least: usize) {
        let row = self.len();
        literals.iter().for_each(|literal| self.columns[literal.variable()].push(literal.on(row)));
        self.floors.push(at_least as f64 - literals.iter().filter(|literal| !literal.value()).count() as f64);
        self.literals.push(literals.iter().copied());
    }

    /// By how much `point` exceeds a row's floor.
    pub(super) fn slack(&self, row: usize, point: &[f64]) -> f64 {
        let terms = self.literals[row].iter().map(|&literal| signed(literal, point[literal.variable()]));
        terms.sum::<f64>() - self.floors[row]
    }
}
