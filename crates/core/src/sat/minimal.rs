//! Shrinks groups of clauses that have no model to a set from which none can be left out.
//!
//! Groups are left out one at a time. If there is still no model, all outside the solver's core go too. If there is one,
//! the group is needed, and flips of that model often show that others are (model rotation).

use rustc_hash::FxHashMap;

use super::Oracle;
use crate::base::{Budget, Limit, Lists};
use crate::formula::{Clauses, Lit, satisfies};

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Open,
    Needed,
    Dropped,
}

/// The places of a minimal set of `groups` that has no model together with `hard`, as all of them have none. No clause
/// may mention a variable twice.
pub fn minimal_groups(
    hard: &[&[Lit]],
    groups: &[Vec<&[Lit]>],
    seed: u64,
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let mut set = Groups::new(hard, groups);
    let variables = set.occurrences.len() / 2;
    let selector = |group: usize| Lit::new(variables + group, true);
    let guarded = set.clauses.iter().zip(&set.owners).map(|(it, &group)| it.iter().copied().chain([!selector(group)]));
    let mut oracle = Oracle::within_memory(variables + set.fates.len(), guarded.collect(), seed, budget)?;
    oracle.add(&[selector(groups.len())]);
    let mut open = Vec::from_iter(0..groups.len());
    while let Some(group) = open.pop() {
        set.fates[group] = Fate::Dropped;
        if oracle.decide(&Vec::from_iter(open.iter().copied().map(selector)))? {
            set.fates[group] = Fate::Needed;
            set.rotate(oracle.model(variables), budget)?;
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
struct Groups {
    clauses: Clauses,
    owners: Vec<usize>,
    /// For each literal, its clauses.
    occurrences: Lists<usize>,
    fates: Vec<Fate>,
}

impl Groups {
    fn new(hard: &[&[Lit]], groups: &[Vec<&[Lit]>]) -> Self {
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
        let occurrences = Lists::grouped(2 * numbers.len(), || {
            clauses.iter().enumerate().flat_map(|(place, clause)| clause.iter().map(move |it| (it.index(), place)))
        });
        let fates = groups.iter().map(|_| Fate::Open).chain([Fate::Needed]).collect();
        Self { clauses, owners, occurrences, fates }
    }

    /// From `values`, which break one group alone, follows each flip after which one open group alone is broken.
    fn rotate(&mut self, mut values: Vec<bool>, budget: &Budget) -> Result<(), Limit> {
        let mut meter = budget.meter();
        // The literal that was made true, the clauses broken since, and how many literals of the first have been tried.
        let mut path = vec![(None, self.broken(0..self.clauses.len(), &values), 0)];
        while let Some((flipped, broken, tried)) = path.last_mut() {
            let Some(&literal) = broken.first().and_then(|&first| self.clauses[first].get(*tried)) else {
                flipped.iter().for_each(|literal: &Lit| values[literal.variable()] ^= true);
                path.pop();
                continue;
            };
            *tried += 1;
            values[literal.variable()] ^= true;
            let at_risk = &self.occurrences[(!literal).index()];
            meter.tick(broken.len() + at_risk.len())?;
            let now = self.broken(broken.iter().chain(at_risk).copied(), &values);
            let owner = now.first().map(|&first| self.owners[first]).filter(|&it| self.fates[it] == Fate::Open);
            if let Some(owner) = owner.filter(|&owner| now.iter().all(|&clause| self.owners[clause] == owner)) {
                self.fates[owner] = Fate::Needed;
                path.push((Some(literal), now, 0));
            } else {
                values[literal.variable()] ^= true;
            }
        }
        Ok(())
    }

    fn broken(&self, clauses: impl Iterator<Item = usize>, values: &[bool]) -> Vec<usize> {
        let is_kept = |&clause: &usize| self.fates[self.owners[clause]] != Fate::Dropped;
        clauses.filter(is_kept).filter(|&clause| !satisfies(values, &self.clauses[clause])).collect()
    }
}
