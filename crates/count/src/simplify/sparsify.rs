//! Sparsification: takes out the clauses that the others imply, which unlinks their variables. They stay as lemmas, so
//! propagation loses nothing (Korhonen and Järvisalo, "SharpSAT-TD in Model Counting Competitions 2021-2023").

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Oracle;
use krom_core::sat::rotation::{Fate, Groups};
use rustc_hash::FxHashMap;

use super::Simplified;
use crate::knowledge::Knowledge;

/// What a solver learns from a clause is no evidence that the clause can go. So each batch of this many gets a fresh
/// solver, in which they can be switched off.
const BATCH: usize = 256;
/// The conflicts after which a clause is kept.
const PATIENCE: usize = 300;
/// The pairs of a longer clause are not counted, and it is taken to be their only link.
const MAX_PAIRED: usize = 16;

struct Sparsifier {
    /// Each clause is a group.
    set: Groups,
    /// In about nanoseconds.
    work: usize,
}

/// Takes about `allowance` nanoseconds at most. Returns how many it took.
pub(super) fn sparsify(formula: &mut Simplified, allowance: usize, seed: u64, budget: &Budget) -> Result<usize, Limit> {
    let _span = budget.span("sparsification");
    let (variables, clauses) = (formula.variables, std::mem::take(&mut formula.clauses));
    let (owners, groups) = ((0..clauses.len()).collect(), clauses.len());
    let mut it = Sparsifier { set: Groups::new(variables, clauses, owners, groups), work: 0 };
    let mut waiting = it.by_links(budget)?;
    while !waiting.is_empty() && it.work < allowance {
        let batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
        it.judge(batch, &formula.known, allowance, seed, budget)?;
        waiting.retain(|&index| it.set.fates[index] == Fate::Open);
    }
    let mut lemmas = formula.known.lemmas();
    for (clause, &fate) in it.set.clauses.iter().zip(&it.set.fates) {
        (if fate == Fate::Dropped { &mut *lemmas } else { &mut formula.clauses }).push(clause.iter().copied());
    }
    Ok(it.work)
}

impl Sparsifier {
    /// The clauses, those last that link most variables which few others do.
    fn by_links(&mut self, budget: &Budget) -> Result<Vec<usize>, Limit> {
        fn pairs(clause: &[Lit]) -> impl Iterator<Item = [u32; 2]> {
            let variables = clause.iter().map(|literal| literal.variable() as u32);
            variables.clone().flat_map(move |a| variables.clone().filter(move |&b| a < b).map(move |b| [a, b]))
        }
        let (mut links, mut meter) = (FxHashMap::<_, u32>::default(), budget.meter());
        for clause in self.set.clauses.iter().filter(|clause| clause.len() <= MAX_PAIRED) {
            pairs(clause).for_each(|pair| *links.entry(pair).or_default() += 1);
            self.work += 30 * clause.len().pow(2);
            meter.tick(clause.len().pow(2))?;
        }
        let mut order = Vec::from_iter(0..self.set.clauses.len());
        order.sort_by_cached_key(|&index| match &self.set.clauses[index] {
            clause if clause.len() > MAX_PAIRED => u32::MAX,
            clause => pairs(clause).map(|pair| (1 << 20) / links[&pair]).sum(),
        });
        budget.check().map(|()| order)
    }

    /// Decides the fates of the `batch`, from the last on.
    fn judge(
        &mut self,
        mut batch: Vec<usize>,
        known: &Knowledge,
        allowance: usize,
        seed: u64,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let variables = self.set.variables();
        let mut switches = Vec::from_iter((0..batch.len()).map(|place| Lit::new(variables + place, true)));
        let switch_of: FxHashMap<usize, Lit> = batch.iter().copied().zip(switches.iter().copied()).collect();
        let live = self.set.clauses.iter().enumerate().filter(|&(index, _)| self.set.fates[index] != Fate::Dropped);
        let switched = live.map(|(index, clause)| clause.iter().copied().chain(switch_of.get(&index).map(|&it| !it)));
        let mut oracle = Oracle::within_memory(variables + batch.len(), switched.collect(), seed, budget)?;
        self.work += 30 * self.set.clauses.len();
        while let Some((index, switch)) =
            batch.pop().zip(switches.pop()).filter(|_| self.work + oracle.work() < allowance)
        {
            if self.set.fates[index] == Fate::Open {
                oracle.suggest(known.literals());
                let denials = self.set.clauses[index].iter().map(|&literal| !literal);
                let answer = oracle.solve(&Vec::from_iter(switches.iter().copied().chain(denials)), PATIENCE)?;
                self.set.fates[index] = if answer == Some(false) { Fate::Dropped } else { Fate::Needed };
                if answer == Some(true) {
                    self.work +=
                        2 * variables + 10 * self.set.rotate([index].into_iter(), oracle.model(variables), budget)?;
                }
            }
            oracle.add(&[if self.set.fates[index] == Fate::Needed { switch } else { !switch }]);
        }
        self.work += oracle.work();
        Ok(())
    }
}
