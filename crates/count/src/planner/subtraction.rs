//! Counts a formula with very long clauses as the formula without them, less the assignments that break one.
//!
//! Such a clause ties together parts that are easy alone, and the search goes along it in quadratic time. Breaking it
//! fixes all its variables, so what is subtracted is a much smaller formula.

use fastrand::Rng;
use krom_core::base::{Draws, Limit, Real};
use krom_core::formula::{Clauses, Lit};

use super::Context;
use crate::answer::{Answer, Goal, Want};
use crate::kernels::tuning::{MAX_REJECTIONS, SUBTRACTED_SHARE};
use crate::measure::Measure;
use crate::simplify::Simplified;

/// The clauses worth subtracting, and the others. A clause with a hidden variable is never subtracted, since one
/// assignment to the shown variables may extend both to its models and to the others.
pub(crate) fn long_and_rest(formula: &Simplified, measure: &Measure, least: usize) -> [Clauses; 2] {
    let is_long = |clause: &[Lit]| {
        clause.len() >= least.max(formula.variables / SUBTRACTED_SHARE)
            && clause.iter().all(|literal| !measure.is_hidden[literal.variable()])
    };
    let those = |wanted| formula.clauses.iter().filter(move |clause| is_long(clause) == wanted);
    [true, false].map(|wanted| those(wanted).map(|clause| clause.iter().copied()).collect())
}

/// The answer for `long` and `rest` together, or the lack of any model. `None` if there is no long clause, or if samples
/// are wanted and too few of the rest's would do.
pub(crate) fn by_subtraction<'a>(
    [long, mut rest]: [Clauses; 2],
    measure: &Measure,
    context: Context<'a>,
) -> Result<Option<Option<Answer<'a>>>, Limit> {
    if long.is_empty() {
        return Ok(None);
    }
    let (variables, context) = (measure.variables(), context.exactly());
    log::debug!("part of {variables} variables: {} long clauses subtracted", long.len());
    let Some(mut answer) = context.answer(&rest, context.tape(measure.clone()))? else { return Ok(Some(None)) };
    let (all, breaking) = (
        answer.sum.exact().clone(),
        if answer.sampler.is_some() { Context { goal: Goal::SUM, ..context } } else { context },
    );
    // Each assignment is subtracted for the first clause that it breaks.
    for clause in long.iter() {
        let mut is_false = vec![false; 2 * variables];
        clause.iter().for_each(|literal| is_false[literal.index()] = true);
        let open = rest.iter().filter(|other| !other.iter().any(|&literal| is_false[(!literal).index()]));
        let mut broken: Clauses =
            open.map(|other| other.iter().copied().filter(|literal| !is_false[literal.index()])).collect();
        clause.iter().for_each(|&literal| broken.push([!literal]));
        if let Some(mut excess) = breaking.answer(&broken, breaking.tape(measure.clone()))? {
            answer
                .numbers_mut()
                .zip(excess.numbers_mut())
                .for_each(|(own, it)| *own = Real::from(own.exact() - it.exact()));
        }
        rest.push(clause.iter().copied());
    }
    if answer.sum.is_zero() && !context.has_model(variables, &rest)? {
        return Ok(Some(None));
    }
    if context.goal.want != Want::Samples {
        return Ok(Some(Some(answer)));
    }
    let Some(tries) = usize::try_from(all / answer.sum.exact()).ok().filter(|&tries| tries <= MAX_REJECTIONS) else {
        return Ok(None);
    };
    let sum = Answer::of_sum(answer.sum.clone());
    // Rejection sampling: the samples of the rest that break no long clause.
    let sampler = move |count: usize, rng: &mut Rng| {
        let (mut draws, mut kept) = (Draws::new(variables, count), 0);
        while kept < count {
            let drawn = count.max(tries);
            let batch = answer.draw(drawn, rng)?;
            let holds = |sample| long.iter().all(|clause| clause.iter().any(|it| it.holds_in(&batch, sample)));
            for sample in (0..drawn).filter(|&sample| holds(sample)).take(count - kept) {
                (0..variables).for_each(|variable| draws.set(variable, kept, batch.get(variable, sample)));
                kept += 1;
            }
        }
        Ok(draws)
    };
    Ok(Some(Some(Answer { sampler: Some(Box::new(sampler)), ..sum })))
}
