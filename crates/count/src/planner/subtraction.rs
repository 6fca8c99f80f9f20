//! Counts a formula with very long clauses as the formula without them, less the assignments that break one.
//!
//! Such a clause ties together parts that are easy alone, and the search goes along it in quadratic time. Breaking it
//! fixes all its variables, so what is subtracted is a much smaller formula.

use dashu_int::IBig;
use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit};

use super::binary::Counter;
use super::tuning::SUBTRACTED_SHARE;
use super::{has_model, scaled_sum};
use crate::simplify::{Scales, Simplified};

/// The clauses worth subtracting, and the others. A clause with a hidden variable is never subtracted, since one
/// assignment to the shown variables may extend both to its models and to the others.
pub(crate) fn long_and_rest(formula: &Simplified, scales: &Scales, least: usize) -> [Clauses; 2] {
    let is_long = |clause: &[Lit]| {
        clause.len() >= least.max(formula.variables / SUBTRACTED_SHARE)
            && clause.iter().all(|literal| !scales.is_hidden[literal.variable()])
    };
    let those = |wanted| formula.clauses.iter().filter(move |clause| is_long(clause) == wanted);
    [true, false].map(|wanted| those(wanted).map(|clause| clause.iter().copied()).collect())
}

/// The sum for `long` and `rest` together; `None` if they have no model.
pub(crate) fn by_subtraction(
    variables: usize,
    [long, mut rest]: [Clauses; 2],
    scales: &Scales,
    counter: Counter,
) -> Result<Option<IBig>, Limit> {
    log::debug!("part of {variables} variables: {} long clauses subtracted", long.len());
    let Some(mut sum) = scaled_sum(variables, &rest, scales.clone(), counter)? else { return Ok(None) };
    // Each assignment is subtracted for the first clause that it breaks.
    for clause in long.iter() {
        let mut is_false = vec![false; 2 * variables];
        clause.iter().for_each(|literal| is_false[literal.index()] = true);
        let open = rest.iter().filter(|other| !other.iter().any(|&literal| is_false[(!literal).index()]));
        let mut broken: Clauses =
            open.map(|other| other.iter().copied().filter(|literal| !is_false[literal.index()])).collect();
        clause.iter().for_each(|&literal| broken.push([!literal]));
        sum -= scaled_sum(variables, &broken, scales.clone(), counter)?.unwrap_or_default();
        rest.push(clause.iter().copied());
    }
    Ok((!sum.is_zero() || has_model(variables, &rest, counter)?).then_some(sum))
}
