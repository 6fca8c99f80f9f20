//! Merges the literals of a clause whose variables are in no other clause. The search would take quadratic time on many.

use dashu_int::IBig;

use super::{Ledger, Scales, Simplified};
use crate::formula::{Clauses, Lit};

/// Where a clause has `least` or more such literals, all shown and without weights, one that has weights stands for all.
pub(super) fn with_private_literals_merged(formula: &Simplified, scales: &mut Scales, least: usize) -> Clauses {
    let mut uses = vec![0u32; formula.variables];
    formula.clauses.items().iter().for_each(|literal| uses[literal.variable()] += 1);
    let mut result = Clauses::default();
    for clause in formula.clauses.iter() {
        let is_private = |literal: &Lit| uses[literal.variable()] == 1 && scales.is_plain(literal.variable());
        // A clause keeps two literals, so that it stays a clause for the kernels.
        if clause[1.min(clause.len())..].iter().copied().filter(is_private).count() < least {
            result.push(clause.iter().copied());
            continue;
        }
        let (private, shared): (Vec<Lit>, Vec<Lit>) = clause[1..].iter().copied().partition(is_private);
        let mut weights = [IBig::ONE, (IBig::ONE << private.len()) - 1];
        weights.rotate_left(usize::from(!private[0].value()));
        scales.weigh(private[0].variable(), weights);
        private[1..].iter().for_each(|&literal| scales.fix(literal));
        result.push([clause[0], private[0]].into_iter().chain(shared));
    }
    result
}
