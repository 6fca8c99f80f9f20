//! Symmetry breaking. Where swapping some pairs of variables changes no cost, as with two tables of a seating plan or two
//! colours, only the assignments that the swap would not make lexicographically greater are kept (Crawford, Ginsberg,
//! Luks and Roy, "Symmetry-breaking predicates for search problems"). All swaps use one order, so the greatest optimum stays.

mod swaps;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Lit, implications, tidy};

use crate::forms::{HARD, SoftCnf};

/// Later pairs of a swap are seldom reached with all before them equal.
const MAX_COMPARED: usize = 50;
/// Swaps that move less than one variable in this many would save too little to pay for their clauses.
const MIN_MOVED_SHARE: usize = 5;
/// Resolving ladders away may add this many clauses for each literal.
const MAX_GROWTH: usize = 4;

/// `formula` with more hard clauses on more variables, and the same least cost; `None` if it has too few symmetries.
/// Its hard clauses must have a model.
pub(crate) fn with_symmetries_broken(formula: &SoftCnf, budget: &Budget) -> Result<Option<SoftCnf>, Limit> {
    let _span = budget.span("symmetries");
    budget.check_room(4 * MAX_GROWTH * formula.bytes())?;
    let swaps = swaps::find(without_ladders(formula).as_ref().unwrap_or(formula), budget)?;
    let moved: usize = swaps.iter().map(|pairs| 2 * pairs.len()).sum();
    log::debug!("part of {} variables: {} symmetries move {moved}", formula.variables, swaps.len());
    if moved * MIN_MOVED_SHARE < formula.variables {
        return Ok(None);
    }
    let mut broken = formula.clone();
    let mut is_soft = vec![false; formula.variables];
    formula.soft().flat_map(|(clause, _)| clause).for_each(|literal| is_soft[literal.variable()] = true);
    for mut pairs in swaps {
        // The order starts with the variables of soft clauses, over which the bounds reason. A swap keeps to them.
        pairs.sort_by_key(|&[first, _]| !is_soft[first as usize]);
        // False where an earlier pair has already settled the comparison.
        let mut is_tied: Option<Lit> = None;
        for &pair in pairs.iter().take(MAX_COMPARED) {
            let ([first, second], stays_tied) =
                (pair.map(|it| Lit::new(it as usize, true)), Lit::new(broken.variables, true));
            broken.variables += 1;
            for clause in [[first, !second], [first, stays_tied], [!second, stays_tied]] {
                broken.add(&Vec::from_iter(is_tied.map(|tied| !tied).into_iter().chain(clause)), HARD);
            }
            is_tied = Some(stays_tied);
        }
    }
    Ok(Some(broken))
}

/// The same costs over the other variables, without those that are only in hard binary clauses. A ladder that encodes
/// "at most one" orders its literals, which hides that they are alike. `None` if too many clauses would be needed.
fn without_ladders(formula: &SoftCnf) -> Option<SoftCnf> {
    let (mut plain, mut is_kept) = (SoftCnf::new(formula.variables), vec![false; formula.variables]);
    for (clause, weight) in formula.iter().filter(|&(clause, weight)| weight != HARD || clause.len() != 2) {
        clause.iter().for_each(|literal| is_kept[literal.variable()] = true);
        plain.add(clause, weight);
    }
    let (graph, mut steps) =
        (implications(formula.variables, &formula.hard()), MAX_GROWTH * formula.clauses.items().len());
    let mut visitors = vec![usize::MAX; 2 * formula.variables];
    for start in (0..2 * formula.variables).map(Lit::from_index).filter(|start| is_kept[start.variable()]) {
        let mut pending = vec![start];
        while let Some(literal) = pending.pop() {
            for &implied in &graph[literal.index()] {
                steps = steps.checked_sub(1)?;
                let mut clause = vec![!start, implied];
                if std::mem::replace(&mut visitors[implied.index()], start.index()) == start.index() {
                    continue;
                }
                if !is_kept[implied.variable()] {
                    pending.push(implied);
                } else if !start <= implied && tidy(&mut clause) {
                    plain.add(&clause, HARD);
                }
            }
        }
    }
    Some(plain)
}
