//! The count for each number of true variables, by Kronecker substitution.
//!
//! With a weight x on each true variable, the sum is a polynomial whose coefficients are those counts. If x is a power
//! of two above all of them, they are the digits of the sum. So every kernel serves as it is. Each connected part has
//! its own x, since the time grows with the length of x.

mod monomials;
mod polynomial;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Partition};
use rayon::prelude::*;

use super::measure::Measure;
use super::simplify::{Simplified, simplify};
use super::tape::Tape;
use super::{Question, sum};
use monomials::{Monomial, Pair, lowest, monomials, spread};
use polynomial::{Polynomial, bits, check_room, slot_for};

/// A variable's monomials, its entry on the tape, and the factor that it becomes if it is free.
const BYTES_PER_VARIABLE: usize = 2 * size_of::<Pair>() + Tape::BYTES_PER_VARIABLE + size_of::<Polynomial>();

/// The [`sum`] for each number of true variables among those of the first `sized` that are shown, up to the last that is
/// not zero; `None` if there is no model. Runs inside [`Budget::on_threads`].
pub fn sums_by_size(question: &Question, sized: usize, seed: u64, budget: &Budget) -> Result<Option<Vec<IBig>>, Limit> {
    budget.enter("simplifying");
    budget.check_room(BYTES_PER_VARIABLE.saturating_mul(question.variables))?;
    let mut tape = Tape::new(Measure::showing(question.variables, question.shown), true);
    let simplified = simplify(question.variables, question.clauses, &mut tape, budget)?;
    let Some(Simplified { variables, clauses, .. }) = simplified else { return Ok(None) };
    let (pairs, mut factors) = monomials(question, sized, &tape);
    drop(tape);
    let partition = Partition::of_clauses(variables, clauses.iter());
    let groups = partition.group(&clauses);
    let part = |index: usize| {
        let pairs = partition.members[index].iter().map(|&variable| &pairs[variable as usize]).collect();
        let clauses = partition.localise(&clauses, &groups[index]);
        Part { pairs, clauses, kernel: question.kernel, seed, budget }.polynomial()
    };
    let parts: Option<Vec<Polynomial>> = (0..groups.len()).into_par_iter().map(part).collect::<Result<_, Limit>>()?;
    let Some(parts) = parts else { return Ok(None) };
    factors.extend(parts);
    budget.enter("multiplying");
    let Polynomial { lowest, coefficients } = Polynomial::product(factors, budget)?;
    let zeros = if coefficients.is_empty() { 0 } else { lowest };
    Ok(Some(std::iter::repeat_n(IBig::ZERO, zeros).chain(coefficients).collect()))
}

struct Part<'a> {
    pairs: Vec<&'a Pair>,
    clauses: Clauses,
    kernel: Option<&'static str>,
    seed: u64,
    budget: &'a Budget,
}

impl Part<'_> {
    fn polynomial(&self) -> Result<Option<Polynomial>, Limit> {
        // No coefficient is larger than the sum in which nothing cancels.
        let Some(bound) = self.sum(|monomial, _| monomial.weight.clone().abs())? else { return Ok(None) };
        let (width, shown) = (slot_for(bits(&bound)), || self.pairs.iter().copied().flatten());
        check_room(shown().map(spread).sum(), width, self.budget)?;
        let value = self.sum(|monomial, lowest| &monomial.weight << (width * (monomial.size - lowest)))?;
        Ok(value.map(|value| Polynomial::unpacked(shown().map(lowest).sum(), value, width)))
    }

    /// `weigh` is given a literal's monomial, and the lower size of its variable's two.
    fn sum(&self, weigh: impl Fn(&Monomial, usize) -> IBig) -> Result<Option<IBig>, Limit> {
        self.budget.check()?;
        let both = |pair: &[Monomial; 2]| [1, 0].map(|value| weigh(&pair[value], lowest(pair)));
        let weights = Vec::from_iter(self.pairs.iter().flat_map(|pair| pair.as_ref().map_or([IBig::ONE; 2], both)));
        let shown = Vec::from_iter(self.pairs.iter().map(|pair| pair.is_some()));
        let question = Question {
            variables: shown.len(),
            helpers: 0,
            clauses: &self.clauses,
            weights: Some(&weights),
            shown: Some(&shown),
            kernel: self.kernel,
        };
        sum(&question, self.seed, self.budget)
    }
}
