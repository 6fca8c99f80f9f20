//! Turns a model into others by local repair: it flips a literal, and then one in each clause that this breaks.
//!
//! A solver takes a pass over the formula for each model. That is quadratic where a model settles just one question, as
//! in a large alternative or a chain of implications. There the next model is a few flips away, if the questions are
//! taken in depth-first order.

use std::collections::VecDeque;

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit, Row};
use krom_core::sat::Propagator;

/// From each of the solver's models, the repairs may take about as long as this many passes over the clauses.
const PASSES: usize = 3;
const PASSES_WITH_ROWS: usize = 100;
/// A broken clause is mended by the best of this many of its literals near the last flip, each judged by at most as many clauses.
const CHOICES: usize = 8;

pub(super) struct Repairer {
    /// Without what unit propagation settles, and each in the order of the ranks.
    pub(super) clauses: Clauses,
    occurrences: Lists<u32>,
    /// Linear constraints that the clauses leave out, those that have each literal, and by how much each is met.
    rows: Vec<Row>,
    row_occurrences: Lists<(u32, i128)>,
    slacks: Vec<i128>,
    /// Its trail has what is fixed. `None` if the clauses refute themselves.
    fixed: Option<Propagator>,
    /// The length of the trail before any assumptions, if there are some.
    unassumed: Option<usize>,
    pub(super) values: Vec<bool>,
    /// By clause, how many of its literals hold.
    supports: Vec<u32>,
    /// By variable, whether it is fixed, or keeps its value for the rest of the present repair.
    is_locked: Vec<bool>,
    /// By variable, its place in a depth-first search. Questions are best asked in this order.
    pub(super) ranks: Vec<u32>,
    flipped: Vec<usize>,
    /// The clauses that the present repair has broken: those that leave no choice, and the others.
    broken: [VecDeque<u32>; 2],
    /// The steps that are left.
    credit: usize,
}

impl Repairer {
    /// No clause may mention a variable twice.
    pub(super) fn new(variables: usize, given: &Clauses, rows: Vec<Row>, budget: &Budget) -> Result<Self, Limit> {
        budget.check_room(64 * variables + 16 * given.items().len())?;
        let (mut clauses, mut is_locked) = (Clauses::default(), vec![false; variables]);
        let fixed = Propagator::new(variables, given);
        if let Some(units) = &fixed {
            units.trail().iter().for_each(|literal| is_locked[literal.variable()] = true);
            let open = given.iter().filter(|clause| !clause.iter().any(|&literal| units.holds(literal)));
            open.for_each(|clause| clauses.push(clause.iter().copied().filter(|it| !is_locked[it.variable()])));
        }
        budget.check()?;
        let occurrences = clauses.occurrences(variables);
        let ranks = depth_first_ranks(&clauses, &occurrences);
        for index in 0..clauses.len() {
            let places = clauses.start(index)..clauses.start(index + 1);
            clauses.items_mut()[places].sort_unstable_by_key(|literal| ranks[literal.variable()]);
        }
        let (values, supports, slacks, flipped, broken, credit) = Default::default();
        let row_occurrences = Row::occurrences(variables, &rows);
        Ok(Self {
            clauses,
            occurrences,
            rows,
            row_occurrences,
            slacks,
            fixed,
            unassumed: None,
            values,
            supports,
            is_locked,
            ranks,
            flipped,
            broken,
            credit,
        })
    }

    /// Keeps to the models with `assumptions`, in place of any earlier ones. There must be such a model.
    pub(super) fn suppose(&mut self, assumptions: &[Lit]) {
        let Some(fixed) = &mut self.fixed else { return };
        let length = self.unassumed.unwrap_or(fixed.trail().len());
        fixed.trail()[length..].iter().for_each(|literal| self.is_locked[literal.variable()] = false);
        fixed.undo(length);
        self.unassumed = (!assumptions.is_empty()).then_some(length);
        assumptions.iter().for_each(|&literal| self.fix(literal));
    }

    /// Notes that all those models have `literal`.
    pub(super) fn fix(&mut self, literal: Lit) {
        let Some(fixed) = &mut self.fixed else { return };
        let length = fixed.trail().len();
        fixed.assume(literal);
        fixed.trail()[length..].iter().for_each(|literal| self.is_locked[literal.variable()] = true);
    }

    /// Whether it is known that none of them has `literal`.
    pub(super) fn is_denied(&self, literal: Lit) -> bool {
        self.fixed.as_ref().is_none_or(|fixed| fixed.holds(!literal))
    }

    /// Goes on from `model`, with new credit.
    pub(super) fn start(&mut self, model: &[bool]) {
        let support = |clause: &[Lit]| clause.iter().filter(|literal| literal.holds(model)).count() as u32;
        (self.values, self.supports) = (model.to_vec(), self.clauses.iter().map(support).collect());
        self.slacks = self.rows.iter().map(|row| row.slack(|literal| literal.holds(model))).collect();
        // A model from the optimiser is dear, so repairs of rows get more.
        let passes = if self.rows.is_empty() { PASSES } else { PASSES_WITH_ROWS };
        self.credit = passes * (model.len() + self.clauses.items().len() + self.row_occurrences.items().len());
    }

    /// Moves to a model that has both literals, and returns the variables that changed. `None` proves nothing.
    pub(super) fn reach(&mut self, pair: [Lit; 2]) -> Option<&[usize]> {
        let is_barred = |literal: &Lit| self.is_locked[literal.variable()] && !literal.holds(&self.values);
        if self.credit == 0 || pair.iter().any(is_barred) {
            return None;
        }
        self.flipped.clear();
        let were_locked = pair.map(|literal| self.is_locked[literal.variable()]);
        for literal in pair {
            if !literal.holds(&self.values) {
                self.set(literal);
            }
            self.is_locked[literal.variable()] = true;
        }
        let is_mended = self.mend();
        for place in 0..self.flipped.len() {
            let variable = self.flipped[place];
            self.is_locked[variable] = false;
            if !is_mended {
                self.flip(Lit::new(variable, !self.values[variable]));
            }
        }
        pair.iter().zip(were_locked).for_each(|(literal, was_locked)| self.is_locked[literal.variable()] = was_locked);
        self.broken.iter_mut().for_each(VecDeque::clear);
        is_mended.then_some(&self.flipped)
    }

    /// Whether it has made all clauses and rows hold, with no variable flipped twice.
    fn mend(&mut self) -> bool {
        while self.mend_clauses() {
            let Some(index) = self.slacks.iter().position(|&slack| slack < 0) else { return true };
            let terms = self.rows[index].terms.iter().map(|term| term.0);
            let free = terms.filter(|it| !self.is_locked[it.variable()] && !it.holds(&self.values));
            self.credit = self.credit.saturating_sub(self.rows.len() + self.rows[index].terms.len());
            let Some(literal) = free.min_by_key(|&literal| self.damage(literal)) else { return false };
            self.set(literal);
        }
        false
    }

    /// About how many clauses it would break to make `literal` true.
    fn damage(&self, literal: Lit) -> usize {
        let denying = &self.occurrences[(!literal).index()];
        let breaks = denying.iter().take(CHOICES).filter(|&&other| self.supports[other as usize] == 1);
        breaks.count() + denying.len().saturating_sub(CHOICES)
    }

    fn mend_clauses(&mut self) -> bool {
        while let Some(index) = self.broken.iter_mut().find_map(VecDeque::pop_front).map(|index| index as usize) {
            if self.supports[index] > 0 {
                continue;
            }
            let (clause, last, mut steps) = (&self.clauses[index], self.flipped[self.flipped.len() - 1], 0);
            let nearest = clause.partition_point(|literal| self.ranks[literal.variable()] < self.ranks[last]);
            let places = (nearest..clause.len()).chain((0..nearest).rev()).inspect(|_| steps += 1);
            // On a tie the user's variables go before an encoding's helpers, whose flips tend to run along a chain.
            let damage = |&place: &usize| (self.damage(clause[place]), clause[place].variable());
            let choice = places.filter(|&it| !self.is_locked[clause[it].variable()]).take(CHOICES).min_by_key(damage);
            self.credit = self.credit.saturating_sub(steps);
            let Some(place) = choice else { return false };
            self.set(clause[place]);
        }
        true
    }

    fn set(&mut self, literal: Lit) {
        self.is_locked[literal.variable()] = true;
        self.flipped.push(literal.variable());
        self.flip(literal);
    }

    /// Makes a false literal true.
    fn flip(&mut self, literal: Lit) {
        let [holding, denying] = [literal, !literal].map(|literal| &self.occurrences[literal.index()]);
        self.values[literal.variable()] = literal.value();
        self.credit = self.credit.saturating_sub(1 + holding.len() + denying.len());
        for (side, sign) in [(literal, 1), (!literal, -1)] {
            self.row_occurrences[side.index()].iter().for_each(|&(row, size)| self.slacks[row as usize] += sign * size);
        }
        holding.iter().for_each(|&index| self.supports[index as usize] += 1);
        for &index in denying {
            self.supports[index as usize] -= 1;
            if self.supports[index as usize] == 0 {
                self.broken[usize::from(self.clauses[index as usize].len() > 2)].push_back(index);
            }
        }
    }
}

/// The place of each variable in a depth-first search of the graph between variables and their clauses.
fn depth_first_ranks(clauses: &Clauses, occurrences: &Lists<u32>) -> Vec<u32> {
    let variables = occurrences.len() / 2;
    let (mut ranks, mut is_seen, mut next) = (vec![0; variables], vec![false; variables + clauses.len()], 0);
    let mut pending = Vec::from_iter((0..variables).rev());
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut is_seen[node], true) {
            continue;
        }
        if let Some(index) = node.checked_sub(variables) {
            pending.extend(clauses[index].iter().rev().map(|literal| literal.variable()));
        } else {
            (ranks[node], next) = (next, next + 1);
            let indices = Lit::both(node).into_iter().flat_map(|literal| &occurrences[literal.index()]);
            pending.extend(indices.map(|&index| variables + index as usize));
        }
    }
    ranks
}

#[cfg(test)]
mod tests {
    use krom_core::formula::{Constraint, Formula, assignments, tidied};
    use krom_core::sat::Oracle;
    use krom_core::testing::{formula, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_repair_gives_a_model_or_changes_nothing(formula in formula(8, 4), pairs: [[u8; 2]; 12]) {
            let (variables, budget) = (formula.variables, Budget::default());
            let model = assignments(variables).find(|values| variables > 0 && formula.is_satisfied_by(values));
            let Some(mut expected) = model else { return Ok(()) };
            let mut repairer = Repairer::new(variables, &tidied(&formula.clauses, &budget).unwrap(), Vec::new(), &budget).unwrap();
            repairer.start(&expected);
            repairer.credit = usize::MAX;
            let pairs = pairs.map(|pair| pair.map(|index| Lit::from_index(usize::from(index) % (2 * variables))));
            for pair in pairs.into_iter().filter(|&[first, second]| first != !second) {
                if let Some(flipped) = repairer.reach(pair) {
                    flipped.iter().for_each(|&variable| expected[variable] ^= true);
                    prop_assert!(formula.is_satisfied_by(&expected) && pair.iter().all(|it| it.holds(&expected)));
                }
                prop_assert_eq!(&repairer.values, &expected);
            }
        }
    }

    #[test]
    fn one_model_leads_to_every_member_of_a_large_alternative() {
        let (size, budget) = (2000, Budget::default());
        let (mut formula, members) = (Formula::new(size).unwrap(), (0..size).map(|variable| Lit::new(variable, true)));
        formula.clauses.push(members.clone());
        formula.constraints.list.push(Constraint::AtMost(members.clone().map(|member| (member, 1)).collect(), 1));
        let Formula { variables, clauses, .. } = formula.clausal(&budget).unwrap().into_owned();
        let (mut repairer, mut members) =
            (Repairer::new(variables, &clauses, Vec::new(), &budget).unwrap(), Vec::from_iter(members));
        repairer.start(&Oracle::new(variables, clauses, 0, &budget).into_model().unwrap().unwrap());
        members.sort_by_key(|member| repairer.ranks[member.variable()]);
        assert!(members.into_iter().all(|member| repairer.reach([member; 2]).is_some()));
    }
}
