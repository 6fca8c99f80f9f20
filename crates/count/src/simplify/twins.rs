//! Merges twins: literals that are in the same clauses, and whose negations are too. The clauses can tell only whether
//! none, some or all of them hold, and the search would take quadratic time on many. Twins may also be in
//! binary clauses with the same partners, as the features of an or-group are with their parent.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit, implications};

use super::Simplified;
use crate::tape::Tape;

/// Fewer twins than this cost the search less than a weight does.
pub(super) const MIN_TWINS: usize = 16;

/// The clauses with each class of `least` or more shown twins, at least three, replaced by variables with weights.
/// `None` if there is no such class.
pub(super) fn with_twins_merged(
    formula: &Simplified,
    tape: &mut Tape,
    least: usize,
    budget: &Budget,
) -> Result<Option<Clauses>, Limit> {
    let classes = classes(formula, &tape.measure.is_hidden, least, budget)?;
    if classes.is_empty() {
        return Ok(None);
    }
    let mut images: Vec<Option<Lit>> = (0..2 * formula.variables).map(|index| Some(Lit::from_index(index))).collect();
    // A long clause asks whether some twin holds. The binary clauses of one partner ask whether all do, which is the same
    // question about their negations.
    let mut occurs = vec![false; 2 * formula.variables];
    for clause in formula.clauses.iter() {
        clause.iter().for_each(|&literal| occurs[if clause.len() == 2 { !literal } else { literal }.index()] = true);
    }
    let (mut result, mut meter) = (Clauses::default(), budget.meter());
    for twins in classes.iter() {
        meter.tick(50 * twins.len())?;
        let have_both_signs = occurs[(!twins[0]).index()];
        if !tape.merge_twins(twins, have_both_signs) {
            continue;
        }
        twins.iter().for_each(|&twin| (images[twin.index()], images[(!twin).index()]) = (None, None));
        let [some, none, all] = [0, 1, 2].map(|place| Lit::new(twins[place].variable(), true));
        if have_both_signs {
            (images[twins[0].index()], images[(!twins[0]).index()]) = (Some(!none), Some(!all));
            result.push([some, none, all]);
            [[!some, !none], [!some, !all], [!none, !all]].into_iter().for_each(|pair| result.push(pair));
        } else {
            images[twins[0].index()] = Some(some);
        }
    }
    for clause in formula.clauses.iter() {
        meter.tick(clause.len())?;
        match *clause {
            [a, b] => {
                images[(!a).index()].zip(images[(!b).index()]).into_iter().for_each(|(a, b)| result.push([!a, !b]))
            }
            _ => result.push(clause.iter().filter_map(|literal| images[literal.index()])),
        }
    }
    Ok(Some(result))
}

/// Each long clause splits every class into those that it holds, those that it denies, and the rest. So does the list of
/// each literal's partners.
fn classes(formula: &Simplified, is_hidden: &[bool], least: usize, budget: &Budget) -> Result<Lists<Lit>, Limit> {
    let (mut is_candidate, mut meter) = (Vec::from_iter(is_hidden.iter().map(|hidden| !hidden)), budget.meter());
    let short = formula.clauses.iter().filter(|clause| clause.len() < least && clause.len() != 2);
    short.flatten().for_each(|literal| is_candidate[literal.variable()] = false);
    let long = formula.clauses.iter().filter(|clause| clause.len() >= least);
    let mut is_in_long = vec![false; formula.variables];
    long.clone().flatten().for_each(|literal| is_in_long[literal.variable()] = is_candidate[literal.variable()]);
    if !is_in_long.contains(&true) {
        return Ok(Lists::default());
    }
    let partners = implications(formula.variables, &formula.clauses);
    // By variable, its class and its first literal. By class, where the present clause sends its members.
    let mut members: Vec<Option<(usize, Lit)>> = vec![None; formula.variables];
    let mut successors = vec![[0; 2]];
    for clause in long.chain(partners.iter()) {
        meter.tick(clause.len())?;
        let first_new = successors.len();
        for &literal in clause.iter().filter(|literal| is_in_long[literal.variable()]) {
            let (class, first) = members[literal.variable()].get_or_insert((0, literal));
            let side = usize::from(*first == literal);
            if successors[*class][side] < first_new {
                successors[*class][side] = successors.len();
                successors.push([0; 2]);
            }
            *class = successors[*class][side];
        }
    }
    let all = Lists::grouped(successors.len(), || members.iter().flatten().copied());
    Ok(all.iter().filter(|class| class.len() >= least).map(<[Lit]>::to_vec).collect())
}
