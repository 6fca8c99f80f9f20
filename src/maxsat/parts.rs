//! Splits a weighted formula into parts that share no variable.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::dynamic::Costs;
use crate::error::Limit;
use crate::formula::{Clauses, Factor, Formula, Partition, Skeleton, WeightedFormula, tidy};

/// A formula of its own, in which no clause is empty, has no weight or mentions a variable twice.
pub(super) struct Part {
    pub(super) formula: WeightedFormula,
    /// The whole formula's variable for each of its own.
    pub(super) variables: Vec<u32>,
}

/// The connected parts, and the weight of the empty soft clauses. No hard clause may be empty.
pub(super) fn split(formula: &WeightedFormula, budget: &Budget) -> Result<(Vec<Part>, u128), Limit> {
    let (mut hard, mut soft, mut notes, mut certain) = (Clauses::default(), Clauses::default(), Vec::new(), 0);
    let (mut scratch, mut meter) = (Vec::new(), budget.meter());
    let hard_clauses = formula.hard.clauses.iter().map(|clause| (clause, None));
    for (clause, note) in hard_clauses.chain(formula.soft.iter().zip(formula.notes.iter().map(Some))) {
        meter.tick(1 + clause.len())?;
        clause.clone_into(&mut scratch);
        match note {
            _ if !tidy(&mut scratch) => {}
            None => hard.push(scratch.iter().copied()),
            Some(note) if scratch.is_empty() || note.weight == 0 => certain += u128::from(note.weight),
            Some(&note) => {
                soft.push(scratch.iter().copied());
                notes.push(note);
            }
        }
    }
    let partition = Partition::of_clauses(formula.variable_count(), hard.iter().chain(soft.iter()));
    let (hard_groups, soft_groups) = (partition.group(&hard), partition.group(&soft));
    let part = |(index, members): (usize, &[u32])| {
        let hard = Formula {
            variables: members.len(),
            clauses: partition.localise(&hard, &hard_groups[index]),
            ..Formula::default()
        };
        let notes = soft_groups[index].iter().map(|&clause| notes[clause as usize]).collect();
        Part {
            formula: WeightedFormula { hard, soft: partition.localise(&soft, &soft_groups[index]), notes },
            variables: members.to_vec(),
        }
    };
    Ok((partition.members.iter().enumerate().map(part).collect(), certain))
}

/// A part's formula as the dynamic programme takes it. Soft binary clauses on the same variables share one factor.
pub(super) fn as_factors(formula: &WeightedFormula, budget: &Budget) -> Result<(Skeleton, Costs), Limit> {
    let wide = formula.hard.clauses.iter().filter(|clause| clause.len() != 2);
    let mut factors: Vec<Factor> = wide.map(|clause| Factor::HardClause(clause.to_vec())).collect();
    let mut costs = Costs { variables: vec![[0; 2]; formula.variable_count()], factors: vec![[0; 4]; factors.len()] };
    let mut pairs = FxHashMap::default();
    for (clause, note) in formula.soft.iter().zip(&formula.notes) {
        let mut add = |factor| {
            factors.push(factor);
            costs.factors.push([0; 4]);
            factors.len() - 1
        };
        let cost = match *clause {
            [unit] => &mut costs.variables[unit.variable()][usize::from(!unit.value())],
            [a, b] => {
                let ends = [a.variable() as u32, b.variable() as u32];
                let factor = *pairs.entry(ends).or_insert_with(|| add(Factor::Pair(ends)));
                &mut costs.factors[factor][2 * usize::from(!a.value()) + usize::from(!b.value())]
            }
            _ => {
                let factor = add(Factor::SoftClause(clause.to_vec()));
                &mut costs.factors[factor][0]
            }
        };
        *cost += u128::from(note.weight);
    }
    Ok((Skeleton::new(formula.variable_count(), &formula.hard.clauses, factors, budget)?, costs))
}
