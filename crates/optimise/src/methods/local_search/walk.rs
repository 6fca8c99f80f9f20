//! Local search on clauses and rows, whose penalties grow while they stay false (Lei and Cai, "Solving (Weighted) Partial
//! MaxSAT by Dynamic Local Search for SAT"). Every other run lets those of all soft clauses grow together instead,
//! which keeps their proportions (Chu, Li and Cai, "Enhancing MaxSAT Local Search via a Unified Soft Clause Weighting
//! Scheme").

use fastrand::Rng;
use krom_core::base::{Limit, Lists};
use krom_core::formula::{Lit, Row};

use super::TURN_WORK;
use super::rows::RowState;
use crate::board::{Board, Method, Turn};
use crate::forms::{Cost, HARD, SoftCnf};

/// Penalties are whole numbers, in which a soft clause of mean weight starts at this.
const UNIT: f64 = 1024.0;
/// Improving flips to compare before one is taken.
const SAMPLES: usize = 12;
/// A soft clause's penalty may grow to this many times its first: alone, and with all the others.
const MAX_GROWTH: i64 = 3;
const MAX_JOINT_GROWTH: i64 = 1 << 20;
/// Joint growth visits every soft clause, so it is done in batches: of one local optimum more for each so many clauses.
const CLAUSES_PER_OPTIMUM: usize = 2000;
/// One escape in this many is by a random literal.
const RANDOM_ESCAPES: u8 = 40;
const FIRST_RUN_FLIPS: usize = 1000;

/// A set of small numbers from which one can be drawn at random.
struct Pool {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl Pool {
    const ABSENT: u32 = u32::MAX;

    fn new(size: usize) -> Self {
        Self { members: Vec::new(), places: vec![Self::ABSENT; size] }
    }

    #[inline]
    fn set(&mut self, member: usize, is_in: bool) {
        let place = self.places[member];
        if is_in && place == Self::ABSENT {
            self.places[member] = self.members.len() as u32;
            self.members.push(member as u32);
        } else if !is_in && place != Self::ABSENT {
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).into_iter().for_each(|&moved| self.places[moved as usize] = place);
            self.places[member] = Self::ABSENT;
        }
    }

    fn draw(&self, rng: &mut Rng) -> Option<usize> {
        rng.choice(&self.members).map(|&member| member as usize)
    }
}

#[derive(Clone, Copy, Default)]
struct Clause {
    penalty: i64,
    first_penalty: i64,
    true_literals: u32,
    /// The exclusive or of the variables of the true literals.
    holders: u32,
}

pub(crate) struct Walk<'a> {
    formula: &'a SoftCnf,
    occurrences: Lists<u32>,
    clauses: Vec<Clause>,
    soft: Vec<u32>,
    /// In a run of joint growth, the local optima so far that were models.
    growth: Option<i64>,
    /// In `broken`, the rows are numbered after the clauses.
    rows: &'a [Row],
    row_occurrences: Lists<(u32, i128)>,
    row_states: Vec<RowState>,
    values: Vec<bool>,
    /// The penalty that each flip would take away, and the variables for which that is positive.
    gains: Vec<i64>,
    improving: Pool,
    /// The false soft clauses and the false hard ones with the broken rows.
    broken: [Pool; 2],
    /// The weight of the false soft clauses.
    cost: Cost,
    last_flipped: Vec<usize>,
    flips: usize,
    next_restart: usize,
    rng: Rng,
    work: usize,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(formula: &'a SoftCnf, rows: &'a [Row], seed: u64) -> Self {
        let (variables, clauses) = (formula.variables, formula.weights.len());
        let soft = Vec::from_iter((0..clauses as u32).filter(|&clause| formula.weights[clause as usize] != HARD));
        let typical = formula.soft().map(|(_, weight)| weight as f64).sum::<f64>() / soft.len() as f64;
        let first = |weight| if weight == HARD { UNIT } else { (UNIT * weight as f64 / typical).max(1.0) } as i64;
        Self {
            formula,
            occurrences: formula.occurrences(),
            clauses: formula
                .weights
                .iter()
                .map(|&weight| Clause { first_penalty: first(weight), ..Clause::default() })
                .collect(),
            soft,
            growth: None,
            rows,
            row_occurrences: Row::occurrences(variables, rows),
            row_states: Vec::new(),
            values: Vec::new(),
            gains: vec![0; variables],
            improving: Pool::new(variables),
            broken: [Pool::new(clauses), Pool::new(clauses + rows.len())],
            cost: 0,
            last_flipped: vec![0; variables],
            flips: 0,
            next_restart: 0,
            rng: Rng::with_seed(seed),
            work: 0,
        }
    }

    fn restart(&mut self, values: Vec<bool>) {
        self.values = values;
        self.next_restart = self.flips + self.flips / 4 + FIRST_RUN_FLIPS + self.values.len();
        self.growth = (self.growth.is_none() && self.flips > 0).then_some(0);
        self.gains.fill(0);
        (0..self.values.len()).for_each(|variable| self.improving.set(variable, false));
        for (index, literals) in self.formula.clauses.iter().enumerate() {
            let holders = literals.iter().filter(|literal| literal.holds(&self.values));
            let clause = &mut self.clauses[index];
            (clause.true_literals, clause.holders) =
                holders.fold((0, 0), |(count, all), literal| (count + 1, all ^ literal.variable() as u32));
            clause.penalty = clause.first_penalty;
            let Clause { penalty, true_literals, holders, .. } = *clause;
            self.mark(index, true_literals == 0);
            match true_literals {
                0 => self.credit_all(index, penalty),
                1 => self.credit(holders as usize, -penalty),
                _ => {}
            }
        }
        self.row_states = self.rows.iter().map(|row| RowState::new(row, &self.values, UNIT as i64)).collect();
        (0..self.rows.len()).for_each(|row| self.update_row(row));
        self.work += 10 * (self.formula.clauses.items().len() + self.row_occurrences.items().len());
    }

    fn update_row(&mut self, row: usize) {
        let Self { gains, improving, row_states, values, .. } = self;
        self.work += row_states[row].update(values, |variable, change| {
            gains[variable] += change;
            improving.set(variable, gains[variable] > 0);
        });
        self.broken[1].set(self.clauses.len() + row, self.row_states[row].slack < 0);
    }

    #[inline]
    fn credit(&mut self, variable: usize, change: i64) {
        self.gains[variable] += change;
        self.improving.set(variable, self.gains[variable] > 0);
    }

    fn credit_all(&mut self, clause: usize, change: i64) {
        self.formula.clauses[clause].iter().for_each(|literal| self.credit(literal.variable(), change));
        self.work += 8 * self.formula.clauses[clause].len();
    }

    fn mark(&mut self, clause: usize, is_broken: bool) {
        let weight = self.formula.weights[clause];
        let pool = &mut self.broken[usize::from(weight == HARD)];
        if weight != HARD && is_broken != (pool.places[clause] != Pool::ABSENT) {
            self.cost += if is_broken { weight } else { -weight };
        }
        pool.set(clause, is_broken);
    }

    fn flip(&mut self, variable: usize) {
        self.values[variable] ^= true;
        self.flips += 1;
        self.last_flipped[variable] = self.flips;
        let made = Lit::new(variable, self.values[variable]);
        for (literal, sign) in [(made, 1), (!made, -1)] {
            for place in self.occurrences.start(literal.index())..self.occurrences.start(literal.index() + 1) {
                let index = self.occurrences.items()[place] as usize;
                let clause = &mut self.clauses[index];
                let before = *clause;
                clause.true_literals = clause.true_literals.wrapping_add_signed(sign);
                clause.holders ^= variable as u32;
                // The clause as it is without this variable's literal.
                let others = if sign > 0 { before } else { *clause };
                let change = i64::from(sign) * others.penalty;
                if others.true_literals == 0 {
                    self.credit_all(index, -change);
                    self.credit(variable, -change);
                    self.mark(index, sign < 0);
                } else if others.true_literals == 1 {
                    self.credit(others.holders as usize, change);
                }
                self.work += 8;
            }
            for place in self.row_occurrences.start(literal.index())..self.row_occurrences.start(literal.index() + 1) {
                let (row, coefficient) = self.row_occurrences.items()[place];
                self.row_states[row as usize].slack += i128::from(sign) * coefficient;
                self.update_row(row as usize);
            }
        }
    }

    fn raise(&mut self, index: usize, rise: i64) {
        let clause = &mut self.clauses[index];
        clause.penalty += rise;
        match *clause {
            Clause { true_literals: 0, .. } => self.credit_all(index, rise),
            Clause { true_literals: 1, holders, .. } => self.credit(holders as usize, -rise),
            _ => {}
        }
    }

    /// Raises the penalties of some of the false soft clauses, or of the false hard ones, by their `kind`.
    fn raise_broken(&mut self, kind: usize) {
        let (broken, hard_rise) = (self.broken[kind].members.len(), UNIT as i64 >> u8::from(self.growth.is_none()));
        for place in 0..broken.min(4 * SAMPLES) {
            let place = if broken > 4 * SAMPLES { self.rng.usize(..broken) } else { place };
            let index = self.broken[kind].members[place] as usize;
            if let Some(row) = index.checked_sub(self.clauses.len()) {
                self.row_states[row].penalty += hard_rise;
                self.update_row(row);
            } else if kind == 1 {
                self.raise(index, hard_rise);
            } else if self.clauses[index].penalty < MAX_GROWTH * self.clauses[index].first_penalty {
                self.raise(index, 1 + self.clauses[index].first_penalty / 8);
            }
        }
    }

    /// Raises penalties at a local optimum, and returns the variable to flip.
    fn escape(&mut self) -> Option<usize> {
        let (kind, batch) =
            (usize::from(!self.broken[1].members.is_empty()), 1 + self.soft.len() / CLAUSES_PER_OPTIMUM);
        if let Some(growth) = self.growth.as_mut().filter(|_| kind == 0) {
            *growth += 1;
            if *growth % batch as i64 == 0 && *growth < MAX_JOINT_GROWTH {
                for place in 0..self.soft.len() {
                    let index = self.soft[place] as usize;
                    self.raise(index, batch as i64 * self.clauses[index].first_penalty);
                }
                self.work += 5 * self.soft.len();
            }
        } else {
            self.raise_broken(kind);
        }
        let index = self.broken[kind].draw(&mut self.rng)?;
        let (clause, terms) = match index.checked_sub(self.clauses.len()) {
            Some(row) => (&[][..], &self.rows[row].terms[..]),
            None => (&self.formula.clauses[index], &[][..]),
        };
        self.work += 40 + 3 * (clause.len() + terms.len());
        let literals = clause.iter().chain(terms.iter().map(|term| &term.0).filter(|it| !it.holds(&self.values)));
        let mut variables = literals.map(|literal| literal.variable());
        match self.rng.u8(..RANDOM_ESCAPES) {
            0 => variables.nth(self.rng.usize(..variables.clone().count().max(1))),
            _ => variables.max_by_key(|&variable| self.appeal(variable)),
        }
    }

    /// A variable that has only just been flipped comes last.
    fn appeal(&self, variable: usize) -> (bool, i64, usize) {
        let age = self.flips - self.last_flipped[variable];
        (age > 1, self.gains[variable], age)
    }
}

impl Method for Walk<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        if self.flips >= self.next_restart {
            let best = board.bounds().values.clone();
            self.restart(best);
        }
        // The best assignment of the turn is the present one with these flips undone.
        let (mut best, mut since_best) = (board.upper() - self.formula.constant, None::<Vec<usize>>);
        let end = self.work + TURN_WORK + self.values.len();
        while self.work < end {
            let samples: [_; SAMPLES] = std::array::from_fn(|_| self.improving.draw(&mut self.rng));
            let choice = samples.into_iter().flatten().max_by_key(|&variable| self.appeal(variable));
            self.work += 100;
            let Some(variable) = choice.or_else(|| self.escape()) else { break };
            self.flip(variable);
            since_best.iter_mut().for_each(|flips| flips.push(variable));
            if self.cost < best && self.broken[1].members.is_empty() {
                (best, since_best) = (self.cost, Some(Vec::new()));
            }
        }
        if let Some(flips) = since_best {
            let mut values = self.values.clone();
            flips.into_iter().for_each(|variable| values[variable] ^= true);
            board.offer(best + self.formula.constant, &values);
        }
        Ok(Turn { work: std::mem::take(&mut self.work), lower: None })
    }
}
