//! Sparsification: takes out the clauses that the others imply, which unlinks their variables. They stay as lemmas, so
//! propagation loses nothing (Korhonen and Järvisalo, "SharpSAT-TD in Model Counting Competitions 2021-2023").

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit, satisfies};
use krom_core::sat::Oracle;
use rustc_hash::FxHashMap;

use super::Simplified;
use crate::knowledge::Knowledge;

/// What a solver learns from a clause is no evidence that the clause can go. So each batch of this many gets a fresh solver,
/// in which they can be switched off.
const BATCH: usize = 256;
/// The conflicts after which a clause is kept.
const PATIENCE: usize = 300;
/// The pairs of a longer clause are not counted, and it is taken to be their only link.
const MAX_PAIRED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Open,
    Kept,
    Implied,
}

struct Sparsifier<'f> {
    clauses: &'f Clauses,
    /// By literal.
    holders: Lists<u32>,
    fates: Vec<Fate>,
    /// In about nanoseconds.
    work: usize,
}

/// Takes about `allowance` nanoseconds at most. Returns how many it took.
pub(super) fn sparsify(formula: &mut Simplified, allowance: usize, seed: u64, budget: &Budget) -> Result<usize, Limit> {
    let _span = budget.span("sparsification");
    let (variables, clauses) = (formula.variables, std::mem::take(&mut formula.clauses));
    let holders = Lists::grouped(2 * variables, || {
        clauses.iter().zip(0u32..).flat_map(|(clause, index)| clause.iter().map(move |it| (it.index(), index)))
    });
    let mut it = Sparsifier { clauses: &clauses, holders, fates: vec![Fate::Open; clauses.len()], work: 0 };
    let mut waiting = it.by_links(budget)?;
    while !waiting.is_empty() && it.work < allowance {
        let batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
        it.judge(batch, variables, &formula.known, allowance, seed, budget)?;
        waiting.retain(|&index| it.fates[index] == Fate::Open);
    }
    let mut lemmas = formula.known.lemmas();
    for (clause, &fate) in clauses.iter().zip(&it.fates) {
        (if fate == Fate::Implied { &mut *lemmas } else { &mut formula.clauses }).push(clause.iter().copied());
    }
    Ok(it.work)
}

impl Sparsifier<'_> {
    /// The clauses, those last that link most variables which few others do.
    fn by_links(&mut self, budget: &Budget) -> Result<Vec<usize>, Limit> {
        fn pairs(clause: &[Lit]) -> impl Iterator<Item = [u32; 2]> {
            let variables = clause.iter().map(|literal| literal.variable() as u32);
            variables.clone().flat_map(move |a| variables.clone().filter(move |&b| a < b).map(move |b| [a, b]))
        }
        let (mut links, mut meter) = (FxHashMap::<_, u32>::default(), budget.meter());
        for clause in self.clauses.iter().filter(|clause| clause.len() <= MAX_PAIRED) {
            pairs(clause).for_each(|pair| *links.entry(pair).or_default() += 1);
            self.work += 30 * clause.len().pow(2);
            meter.tick(clause.len().pow(2))?;
        }
        let mut order = Vec::from_iter(0..self.clauses.len());
        order.sort_by_cached_key(|&index| match &self.clauses[index] {
            clause if clause.len() > MAX_PAIRED => u32::MAX,
            clause => pairs(clause).map(|pair| (1 << 20) / links[&pair]).sum(),
        });
        budget.check().map(|()| order)
    }

    /// Decides the fates of the `batch`, from the last on.
    fn judge(
        &mut self,
        mut batch: Vec<usize>,
        variables: usize,
        known: &Knowledge,
        allowance: usize,
        seed: u64,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let mut switches = Vec::from_iter((0..batch.len()).map(|place| Lit::new(variables + place, true)));
        let switch_of: FxHashMap<usize, Lit> = batch.iter().copied().zip(switches.iter().copied()).collect();
        let live = self.clauses.iter().enumerate().filter(|&(index, _)| self.fates[index] != Fate::Implied);
        let switched = live.map(|(index, clause)| clause.iter().copied().chain(switch_of.get(&index).map(|&it| !it)));
        let mut oracle = Oracle::within_memory(variables + batch.len(), switched.collect(), seed, budget)?;
        self.work += 30 * self.clauses.len();
        while let Some((index, switch)) =
            batch.pop().zip(switches.pop()).filter(|_| self.work + oracle.work() < allowance)
        {
            if self.fates[index] == Fate::Open {
                oracle.suggest(known.literals());
                let denials = self.clauses[index].iter().map(|&literal| !literal);
                let answer = oracle.solve(&Vec::from_iter(switches.iter().copied().chain(denials)), PATIENCE)?;
                self.fates[index] = if answer == Some(false) { Fate::Implied } else { Fate::Kept };
                if answer == Some(true) {
                    self.rotate(index, oracle.model(variables));
                }
            }
            oracle.add(&[if self.fates[index] == Fate::Kept { switch } else { !switch }]);
        }
        self.work += oracle.work();
        Ok(())
    }

    /// The `values` break only the clause `broken`. If flipping one of its variables breaks just one other, that is needed
    /// too (Belov and Marques-Silva, "Accelerating MUS Extraction with Recursive Model Rotation").
    fn rotate(&mut self, broken: usize, mut values: Vec<bool>) {
        self.work += 2 * values.len();
        // Each clause on the way, and how many of its variables have been flipped in turn.
        let mut path = vec![(broken, 0)];
        while let Some((index, tried)) = path.pop() {
            let clause = &self.clauses[index];
            clause[..tried].last().into_iter().for_each(|last| values[last.variable()] = !last.value());
            let Some(&literal) = clause.get(tried) else { continue };
            values[literal.variable()] = literal.value();
            path.push((index, tried + 1));
            let holders = self.holders[(!literal).index()].iter().map(|&other| other as usize);
            self.work += 10 * holders.len();
            let mut newly =
                holders.filter(|&it| self.fates[it] != Fate::Implied && !satisfies(&values, &self.clauses[it]));
            if let (Some(only), None) = (newly.next(), newly.next())
                && self.fates[only] == Fate::Open
            {
                self.fates[only] = Fate::Kept;
                path.push((only, 0));
            }
        }
    }
}
