//! Literals, coded so that they index arrays.

use std::fmt;
use std::ops::Not;

use super::Clauses;
use crate::base::{Budget, Draws, Limit};

/// Twice a variable (numbered from 0), plus one if negated.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The literal that is true when `variable` has `value`.
    #[inline]
    pub fn new(variable: usize, value: bool) -> Self {
        Self(2 * variable as u32 + u32::from(!value))
    }

    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// `literal` must not be zero.
    pub fn from_dimacs(literal: i32) -> Self {
        Self::new(literal.unsigned_abs() as usize - 1, literal > 0)
    }

    pub fn to_dimacs(self) -> i32 {
        let number = self.variable() as i32 + 1;
        if self.value() { number } else { -number }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    /// The value of the variable that makes this literal true.
    #[inline]
    pub fn value(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal of the same sign on another variable.
    #[inline]
    pub fn on(self, variable: usize) -> Self {
        Self::new(variable, self.value())
    }

    #[inline]
    pub fn holds(self, values: &[bool]) -> bool {
        values[self.variable()] == self.value()
    }

    #[inline]
    pub fn holds_in(self, draws: &Draws, sample: usize) -> bool {
        draws.get(self.variable(), sample) == self.value()
    }

    /// The negative literal of `variable`, then the positive: in order of value.
    pub fn both(variable: usize) -> [Self; 2] {
        [Self::new(variable, false), Self::new(variable, true)]
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(f)
    }
}

/// Sorts a clause and drops repeated literals. Returns false for a tautology.
pub fn tidy(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}

/// Each clause after [`tidy`], without the tautologies.
pub fn tidied(clauses: &Clauses, budget: &Budget) -> Result<Clauses, Limit> {
    let (mut tidied, mut scratch, mut meter) = (Clauses::default(), Vec::new(), budget.meter());
    for clause in clauses.iter() {
        meter.tick(1 + clause.len())?;
        clause.clone_into(&mut scratch);
        if tidy(&mut scratch) {
            tidied.push(scratch.iter().copied());
        }
    }
    Ok(tidied)
}

/// Marks the variables that alone satisfy some clause. Any other can be flipped to give another model.
pub fn mark_needed<'a>(clauses: impl Iterator<Item = &'a [Lit]>, model: &[bool], is_needed: &mut [bool]) {
    is_needed.fill(false);
    for clause in clauses {
        let (mut satisfiers, mut last) = (0, 0);
        for literal in clause {
            let holds = literal.holds(model);
            (satisfiers, last) = (satisfiers + u32::from(holds), if holds { literal.variable() } else { last });
        }
        is_needed[last] |= satisfiers == 1;
    }
}
