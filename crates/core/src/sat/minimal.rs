//! Shrinks groups of clauses that have no model to a set from which none can be left out.
//!
//! Groups are left out one at a time. If there is still no model, all outside the solver's core go too. If there is one,
//! the group is needed, and flips of that model often show that others are (model rotation).

use rustc_hash::FxHashMap;

use super::Oracle;
use super::rotation::{Fate, Groups};
use crate::base::{Budget, Limit};
use crate::formula::{Clauses, Lit};

/// The places of a minimal set of `groups` that has no model together with `hard`, as all of them have none. No clause
/// may mention a variable twice.
pub fn minimal_groups(
    hard: &[&[Lit]],
    groups: &[Vec<&[Lit]>],
    seed: u64,
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let mut set = renumbered(hard, groups);
    let variables = set.variables();
    let selector = |group: usize| Lit::new(variables + group, true);
    let guarded = set.clauses.iter().zip(&set.owners).map(|(it, &group)| it.iter().copied().chain([!selector(group)]));
    let mut oracle = Oracle::within_memory(variables + set.fates.len(), guarded.collect(), seed, budget)?;
    oracle.add(&[selector(groups.len())]);
    let mut open = Vec::from_iter(0..groups.len());
    while let Some(group) = open.pop() {
        set.fates[group] = Fate::Dropped;
        if oracle.decide(&Vec::from_iter(open.iter().copied().map(selector)))? {
            set.fates[group] = Fate::Needed;
            set.rotate(0..set.clauses.len(), oracle.model(variables), budget)?;
        } else {
            open.iter().for_each(|&other| set.fates[other] = Fate::Dropped);
            oracle.core().into_iter().for_each(|used| set.fates[used.variable() - variables] = Fate::Open);
        }
        for settled in open.extract_if(.., |other| set.fates[*other] != Fate::Open).chain([group]) {
            oracle.add(&[Lit::new(variables + settled, set.fates[settled] == Fate::Needed)]);
        }
    }
    Ok((0..groups.len()).filter(|&group| set.fates[group] == Fate::Needed).collect())
}

/// The clauses over variables of their own, so that a call costs no more than their size. The hard ones are a last group.
fn renumbered(hard: &[&[Lit]], groups: &[Vec<&[Lit]>]) -> Groups {
    let (mut numbers, mut clauses, mut owners) = (FxHashMap::default(), Clauses::default(), Vec::new());
    for (owner, group) in groups.iter().map(Vec::as_slice).chain([hard]).enumerate() {
        for clause in group {
            clauses.push(clause.iter().map(|literal| {
                let next = numbers.len();
                literal.on(*numbers.entry(literal.variable()).or_insert(next))
            }));
            owners.push(owner);
        }
    }
    let mut set = Groups::new(numbers.len(), clauses, owners, groups.len() + 1);
    set.fates[groups.len()] = Fate::Needed;
    set
}
