//! Vivification: makes a wide clause false one literal at a time, to see whether the other clauses imply it or a part
//! of it (Piette, Hamadi and Saïs, "Vivifying Propositional Clausal Formulae").

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use krom_core::sat::Cdcl;

use super::Simplified;
use super::allowance::Allowance;

/// Equivalent clauses, fewer and shorter, for about `allowance` steps.
pub(super) fn vivified(formula: &Simplified, allowance: usize, budget: &Budget) -> Result<Clauses, Limit> {
    let _span = budget.span("vivification");
    let &Simplified { variables, ref clauses, .. } = formula;
    budget.check()?;
    let Some(mut cdcl) = Cdcl::new(variables, clauses) else { return Ok(clauses.clone()) };
    budget.check()?;
    let mut uses = vec![0u32; 2 * variables];
    clauses.items().iter().for_each(|literal| uses[literal.index()] += 1);
    let mut result: Clauses =
        clauses.iter().filter(|clause| clause.len() <= 2).map(|clause| clause.iter().copied()).collect();
    let mut wide: Vec<_> = clauses.iter().filter(|clause| clause.len() > 2).zip(cdcl.stored()).collect();
    // Of two clauses that imply each other, the longer should go.
    wide.sort_by_key(|(clause, _)| std::cmp::Reverse(clause.len()));
    let (mut meter, mut kept, mut allowance) = (budget.meter(), Vec::<Lit>::new(), Allowance::new(0, allowance));
    for (clause, place) in wide {
        let work = cdcl.work;
        meter.tick(clause.len())?;
        kept.clear();
        kept.extend(clause);
        if allowance.admits(work) {
            cdcl.ignore(place);
            kept.sort_unstable_by_key(|literal| std::cmp::Reverse(uses[literal.index()]));
            let mut is_implied = shorten(&mut cdcl, &mut kept);
            if !is_implied {
                kept.reverse();
                is_implied = shorten(&mut cdcl, &mut kept);
            }
            meter.tick(cdcl.work - work)?;
            if is_implied || kept.len() < clause.len() {
                cdcl.remove(place);
                allowance.note_gain(cdcl.work);
            }
            if is_implied {
                continue;
            }
            if kept.len() < clause.len() {
                cdcl.add(&kept);
            }
        }
        result.push(kept.iter().copied());
    }
    // A clause may have gone because of a unit that it helped to derive.
    cdcl.fixed(variables).for_each(|unit| result.push([unit]));
    Ok(result)
}

/// Drops the literals of `clause` that imply one of those before them. Returns whether the others imply the clause.
fn shorten(cdcl: &mut Cdcl, clause: &mut Vec<Lit>) -> bool {
    let mut is_implied = false;
    clause.retain(|&literal| {
        let is_false = cdcl.holds(!literal);
        is_implied = is_implied || (!is_false && (cdcl.holds(literal) || !cdcl.decide(!literal)));
        !is_false
    });
    cdcl.backtrack(0);
    is_implied
}
