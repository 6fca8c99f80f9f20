//! Exclusive ors as chains of gates.

use super::Encoder;
use crate::base::Limit;
use crate::formula::Lit;

/// A sum modulo two.
#[derive(Clone)]
pub(super) struct Equation {
    pub(super) variables: Vec<usize>,
    pub(super) is_odd: bool,
}

impl Equation {
    pub(super) fn of(literals: &[Lit]) -> Self {
        let mut sorted: Vec<usize> = literals.iter().map(|literal| literal.variable()).collect();
        sorted.sort_unstable();
        let variables = sorted.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        Self { variables, is_odd: literals.iter().filter(|literal| !literal.value()).count() % 2 == 0 }
    }

    /// The last variable is the output of the last gate, so the counter drops the whole chain if nothing reads it.
    pub(super) fn encode(&self, encoder: &mut Encoder) -> Result<(), Limit> {
        let mut rest = self.variables.iter().map(|&variable| Lit::new(variable, true));
        let mut sum = rest.next();
        while rest.len() > 2 {
            let helper = encoder.helper()?;
            forbid_parity(&Vec::from_iter(sum.into_iter().chain(rest.next()).chain([helper])), true, encoder)?;
            sum = Some(helper);
        }
        forbid_parity(&Vec::from_iter(sum.into_iter().chain(rest)), !self.is_odd, encoder)
    }
}

/// One clause for each assignment to a few literals that has this parity.
pub(super) fn forbid_parity(literals: &[Lit], is_odd: bool, encoder: &mut Encoder) -> Result<(), Limit> {
    let mut rows = (0..1u32 << literals.len()).filter(|row| (row.count_ones() % 2 == 1) == is_odd);
    rows.try_for_each(|row| {
        encoder.add(literals.iter().enumerate().map(|(bit, &it)| if row >> bit & 1 == 1 { !it } else { it }))
    })
}
