//! Mends the false clauses of a 2-CNF one at a time, or finds the contradictory cycles that prevent it.
//!
//! To make a literal true, its consequences are flipped too, as in Even, Itai and Shamir's 2-SAT algorithm. If both
//! literals of a clause lead to contradictions, the paths to those are a set of clauses that cannot all hold. In a
//! sparse formula a search meets itself after about the square root of its size, so few clauses are ever looked at.

use krom_core::base::{Budget, Limit, Lists, Meter};
use krom_core::formula::{Lit, satisfies};
use rustc_hash::FxHashMap;

use crate::forms::{Cost, HARD, SoftCnf};

const FIRST_ALLOWANCE: usize = 24;

pub(crate) struct Repairer<'a> {
    formula: &'a SoftCnf,
    /// For each literal, those that it implies and by which clause. A unit is implied by its own negation.
    arcs: Lists<(Lit, u32)>,
    pub(crate) values: Vec<bool>,
    /// The clauses that need not hold.
    is_waived: Vec<bool>,
    /// For each variable in the search, its place in `reached`, plus one.
    places: Vec<u32>,
    /// Each literal that must hold, with the place of the one that implied it and the clause that did.
    reached: Vec<(Lit, u32, u32)>,
    meter: Meter<'a>,
    /// Arcs followed so far.
    pub(crate) work: usize,
}

/// Contradictory sets of clauses that do not overuse any weight.
#[derive(Default)]
pub(crate) struct Packing {
    pub(crate) weight: Cost,
    pub(crate) clauses: Vec<u32>,
}

enum Attempt {
    Flipped,
    Contradicted(Vec<u32>),
    Unfinished,
}

impl<'a> Repairer<'a> {
    /// No clause may have more than two literals.
    pub(crate) fn new(formula: &'a SoftCnf, budget: &'a Budget) -> Self {
        let arcs = || {
            formula.clauses.iter().zip(0..).flat_map(|(clause, index)| {
                let (a, b) = (clause[0], clause[clause.len() - 1]);
                [((!a).index(), (b, index)), ((!b).index(), (a, index))]
            })
        };
        Self {
            formula,
            arcs: Lists::grouped(2 * formula.variables, arcs),
            values: vec![false; formula.variables],
            is_waived: vec![false; formula.weights.len()],
            places: vec![0; formula.variables],
            reached: Vec::new(),
            meter: budget.meter(),
            work: 0,
        }
    }

    /// Lets the clauses vote on each variable, then mends the hard ones, which must be satisfiable.
    pub(crate) fn guess(&mut self) -> Result<(), Limit> {
        const ROUNDS: usize = 4;
        // How likely each literal is to be false, in 255ths.
        let mut doubts = vec![128u8; 2 * self.values.len()];
        for variable in std::iter::repeat_n(0..self.values.len(), ROUNDS).flatten() {
            let [against, for_it] = Lit::both(variable).map(|literal| {
                self.arcs[(!literal).index()]
                    .iter()
                    .map(|(other, _)| i32::from(doubts[other.index()]))
                    .fold(0, i32::saturating_add)
            });
            self.meter.tick(16)?;
            let belief = (128 + (for_it - against) / 3).clamp(0, 255) as u8;
            (doubts[2 * variable], doubts[2 * variable + 1], self.values[variable]) =
                (255 - belief, belief, belief >= 128);
        }
        self.is_waived = self.formula.weights.iter().map(|&weight| weight != HARD).collect();
        for clause in self.false_clauses() {
            if !self.is_waived[clause as usize] {
                self.mend(clause)?;
            }
        }
        self.is_waived.fill(false);
        Ok(())
    }

    pub(crate) fn false_clauses(&self) -> Vec<u32> {
        let clauses = self.formula.clauses.iter().zip(0..);
        clauses.filter(|(clause, _)| !satisfies(&self.values, clause)).map(|(_, index)| index).collect()
    }

    /// Mends what can be mended at no cost, and makes the single flips that gain. Gives up at `max_work`.
    pub(crate) fn improve(&mut self, max_work: usize) -> Result<(), Limit> {
        let mut pending = self.false_clauses();
        while let Some(clause) = pending.pop().filter(|_| self.work < max_work) {
            if self.mend(clause)?.is_some() {
                let literals = &self.formula.clauses[clause as usize];
                if let Some(&literal) = literals.iter().find(|&&literal| self.need(literal) > self.need(!literal)) {
                    self.values[literal.variable()] = literal.value();
                    pending.extend(self.arcs[literal.index()].iter().map(|&(_, clause)| clause));
                }
            }
        }
        Ok(())
    }

    /// Twice the weight of the clauses that have no other true literal.
    fn need(&self, literal: Lit) -> Cost {
        let alone =
            self.arcs[(!literal).index()].iter().filter(|(other, _)| *other == literal || !other.holds(&self.values));
        let weight = |&(other, clause): &(Lit, u32)| {
            self.formula.weights[clause as usize].saturating_mul(2 - Cost::from(other == literal))
        };
        alone.map(weight).fold(0, Cost::saturating_add)
    }

    /// Mends every clause but the `waived` ones, setting contradictions aside as they turn up. Gives up at `max_work`.
    pub(crate) fn pack(&mut self, waived: &[u32], max_work: usize) -> Result<Packing, Limit> {
        let (mut packing, mut residuals) = (Packing::default(), FxHashMap::default());
        waived.iter().for_each(|&clause| self.is_waived[clause as usize] = true);
        for clause in self.false_clauses() {
            while !self.is_waived[clause as usize] && self.work < max_work {
                let Some(core) = self.mend(clause)? else { break };
                let residual = |clause: &u32| *residuals.get(clause).unwrap_or(&self.formula.weights[*clause as usize]);
                let least = core.iter().map(residual).min().unwrap_or(0);
                for &member in core.iter().filter(|&&member| self.formula.weights[member as usize] != HARD) {
                    let residual = residuals.entry(member).or_insert(self.formula.weights[member as usize]);
                    *residual -= least;
                    self.is_waived[member as usize] = *residual == 0;
                }
                packing.weight += least;
                packing.clauses.extend(core);
            }
        }
        self.is_waived.fill(false);
        Ok(packing)
    }

    /// Makes a clause true without breaking another, or returns a contradictory set of clauses that holds it.
    fn mend(&mut self, clause: u32) -> Result<Option<Vec<u32>>, Limit> {
        let mut literals = self.formula.clauses[clause as usize].to_vec();
        if satisfies(&self.values, &literals) {
            return Ok(None);
        }
        let (mut core, mut allowance) = (vec![clause], FIRST_ALLOWANCE);
        while let Some(literal) = literals.pop() {
            match self.attempt(literal, if literals.is_empty() { usize::MAX } else { allowance })? {
                Attempt::Flipped => return Ok(None),
                Attempt::Contradicted(clauses) => core.extend(clauses),
                Attempt::Unfinished => {
                    literals.insert(0, literal);
                    allowance *= 3;
                }
            }
        }
        core.sort_unstable();
        core.dedup();
        Ok(Some(core))
    }

    /// Flips a false literal and all that it implies. Literals that are true already are not followed further.
    fn attempt(&mut self, literal: Lit, allowance: usize) -> Result<Attempt, Limit> {
        self.reached.drain(..).for_each(|(literal, ..)| self.places[literal.variable()] = 0);
        self.reached.push((literal, 0, 0));
        self.places[literal.variable()] = 1;
        let (start, mut next) = (self.work, 0);
        while let Some(&(current, ..)) = self.reached.get(next) {
            next += 1;
            if current.holds(&self.values) {
                continue;
            }
            if self.work - start > allowance {
                return Ok(Attempt::Unfinished);
            }
            let arcs = &self.arcs[current.index()];
            self.work += 1 + arcs.len();
            self.meter.tick(1 + arcs.len())?;
            for &(implied, clause) in arcs.iter().filter(|(_, clause)| !self.is_waived[*clause as usize]) {
                let place = self.places[implied.variable()];
                if place == 0 {
                    self.reached.push((implied, next as u32, clause));
                    self.places[implied.variable()] = self.reached.len() as u32;
                } else if self.reached[place as usize - 1].0 != implied {
                    let paths = self.path(place).chain(self.path(next as u32));
                    return Ok(Attempt::Contradicted(paths.chain([clause]).collect()));
                }
            }
        }
        self.reached.iter().for_each(|(literal, ..)| self.values[literal.variable()] = literal.value());
        Ok(Attempt::Flipped)
    }

    /// The clauses by which the literal at `place` was reached.
    fn path(&self, place: u32) -> impl Iterator<Item = u32> {
        let step = |place: u32| Some(self.reached[place as usize - 1]).filter(|&(_, parent, _)| parent > 0);
        std::iter::successors(step(place), move |&(_, parent, _)| step(parent)).map(|(.., clause)| clause)
    }
}
