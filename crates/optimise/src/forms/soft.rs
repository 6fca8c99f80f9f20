//! Weighted clauses as the optimiser's methods take them.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit, Partition, WeightedFormula, satisfies, tidy};

use super::{Cost, Quadratic};

/// The weight of a clause that must hold.
pub const HARD: Cost = Cost::MAX;

/// No clause is empty or mentions a variable twice, and every weight is positive.
#[derive(Clone, Debug, Default)]
pub struct SoftCnf {
    pub variables: usize,
    pub clauses: Clauses,
    pub weights: Vec<Cost>,
    /// What every assignment costs besides; not negative.
    pub constant: Cost,
}

impl SoftCnf {
    pub fn new(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    /// `clause` may be empty if it is soft, and `weight` may be zero.
    pub fn add(&mut self, clause: &[Lit], weight: Cost) {
        if clause.is_empty() {
            self.constant += weight;
        } else if weight > 0 {
            self.clauses.push(clause.iter().copied());
            self.weights.push(weight);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Lit], Cost)> + Clone {
        self.clauses.iter().zip(self.weights.iter().copied())
    }

    pub fn soft(&self) -> impl Iterator<Item = (&[Lit], Cost)> {
        self.iter().filter(|&(_, weight)| weight != HARD)
    }

    pub fn hard(&self) -> Clauses {
        self.iter().filter(|&(_, weight)| weight == HARD).map(|(clause, _)| clause.iter().copied()).collect()
    }

    /// For each literal, the clauses that hold it.
    pub fn occurrences(&self) -> Lists<u32> {
        self.clauses.occurrences(self.variables)
    }

    /// What a copy takes, with two numbers for each variable: the unit in which the steps that follow are estimated.
    pub fn bytes(&self) -> usize {
        size_of_val(self.clauses.items()) + 20 * self.weights.len() + 32 * self.variables
    }

    pub(crate) fn widest(&self) -> usize {
        self.clauses.iter().map(<[Lit]>::len).max().unwrap_or(0)
    }

    /// [`HARD`] if a hard clause is false.
    pub fn cost(&self, values: &[bool]) -> Cost {
        let broken = self.iter().filter(|(clause, _)| !satisfies(values, clause));
        broken.fold(self.constant, |sum, (_, weight)| sum.saturating_add(weight))
    }

    /// The connected parts, without the constant.
    pub fn parts(&self) -> (Partition, Vec<Self>) {
        let partition = Partition::of_clauses(self.variables, self.clauses.iter());
        let part = |(members, group): (&[u32], &[u32])| Self {
            variables: members.len(),
            clauses: partition.localise(&self.clauses, group),
            weights: group.iter().map(|&index| self.weights[index as usize]).collect(),
            constant: 0,
        };
        let parts = partition.members.iter().zip(partition.group(&self.clauses).iter()).map(part).collect();
        (partition, parts)
    }

    /// The same cost, with `weights` in place of the clauses' own. No clause may have more than two literals.
    pub(crate) fn to_quadratic(&self, weights: &[Cost]) -> Quadratic {
        let mut function = Quadratic { constant: self.constant, ..Quadratic::new(self.variables) };
        for (clause, &weight) in self.clauses.iter().zip(weights) {
            function.add_term([!clause[0], !clause[clause.len() - 1]], weight);
        }
        function
    }

    /// Clauses that cost what `function` does, less the number returned.
    ///
    /// A pair's weight can go on either of two clauses, or be split. The split leaves as little as it can on unit
    /// clauses, which gives back the two clauses of a cut edge and the one of an exclusion.
    pub(crate) fn from_quadratic(function: &Quadratic, budget: &Budget) -> (Self, Cost) {
        const PASSES: usize = 4;
        // Pair `i` costs `|weight| - moved[i]` where both its literals hold, and `moved[i]` where neither does.
        let literals = |[a, b]: [u32; 2], weight: Cost| [Lit::new(a as usize, true), Lit::new(b as usize, weight > 0)];
        let (mut linear, mut offset) = (function.linear.clone(), function.constant);
        let mut moved = vec![0; function.pairs.len()];
        // Later passes only improve the split.
        for pass in (0..PASSES).take_while(|&pass| pass == 0 || budget.check().is_ok()) {
            for (&([a, b], weight), moved) in function.pairs.iter().zip(&mut moved) {
                let (a, b, sign) = (a as usize, b as usize, weight.signum());
                let wish = if pass == 0 { weight.abs() / 2 } else { -(linear[a] + sign * linear[b]) / 2 };
                let change = wish.clamp(-*moved, weight.abs() - *moved);
                *moved += change;
                linear[a] += change + if pass == 0 { weight.min(0) } else { 0 };
                linear[b] += sign * change;
                offset -= if weight > 0 { change } else { 0 };
            }
        }
        let mut formula = Self::new(function.variables());
        for (&(ends, weight), moved) in function.pairs.iter().zip(moved) {
            formula.add(&literals(ends, weight).map(|literal| !literal), weight.abs() - moved);
            formula.add(&literals(ends, weight), moved);
        }
        for (variable, weight) in linear.into_iter().enumerate() {
            formula.add(&[Lit::new(variable, weight < 0)], weight.abs());
            offset += weight.min(0);
        }
        (formula, offset)
    }
}

/// No hard clause may be empty.
pub fn tidied(formula: &WeightedFormula, budget: &Budget) -> Result<SoftCnf, Limit> {
    let (mut tidied, mut scratch, mut meter) = (SoftCnf::new(formula.variable_count()), Vec::new(), budget.meter());
    let literals = formula.hard.clauses.items().len() + formula.soft.items().len();
    budget.check_room(4 * literals + 20 * formula.clause_count())?;
    tidied.clauses.reserve(formula.clause_count(), literals);
    tidied.weights.reserve(formula.clause_count());
    let soft = formula.soft.iter().zip(formula.notes.iter().map(|note| note.weight as Cost));
    for (clause, weight) in formula.hard.clauses.iter().map(|clause| (clause, HARD)).chain(soft) {
        meter.tick(1 + clause.len())?;
        match *clause {
            [a, b] if a.variable() != b.variable() => tidied.add(&[a.min(b), a.max(b)], weight),
            _ => {
                clause.clone_into(&mut scratch);
                if tidy(&mut scratch) {
                    tidied.add(&scratch, weight);
                }
            }
        }
    }
    Ok(tidied)
}
