//! 2-SAT in linear time by limited backtracking (Even, Itai and Shamir, "On the Complexity of Timetable and
//! Multicommodity Flow Problems").
//!
//! A literal whose consequences hold no contradiction satisfies every clause that it touches, so it can be kept for
//! good. The two literals of a variable are tried in turn under a doubling allowance, so the work thrown away is within
//! a constant factor of the work kept. Unlike a search for strongly connected components, this visits only the true
//! half of the graph, and breadth first, so that cache misses overlap.

use crate::base::{Budget, Limit, Meter};
use crate::formula::{Clauses, Implications, Lit, implications};

const FIRST_ALLOWANCE: usize = 256;

/// A model of `clauses`, none of which has more than two literals.
pub fn solve(variables: usize, clauses: &Clauses, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
    let _span = budget.span("2-sat");
    budget.check_room(9 * variables + size_of_val(clauses.items()))?;
    let graph = implications(variables, clauses);
    let truth = vec![0; (2 * variables).div_ceil(64)];
    let mut solver = Solver { graph, truth, queue: Vec::new(), meter: budget.meter() };
    for clause in clauses.iter().filter(|clause| clause.len() < 2) {
        let &[unit] = clause else { return Ok(None) };
        if solver.holds(!unit) || (!solver.holds(unit) && solver.attempt(unit, usize::MAX)? != Attempt::Kept) {
            return Ok(None);
        }
    }
    // Literals that imply nothing are found by reading memory in order, and they cut the later searches short.
    for variable in 0..variables {
        let [negative, positive] = Lit::both(variable);
        let is_open = !(solver.holds(negative) | solver.holds(positive));
        let literal = Lit::new(variable, solver.graph[positive.index()].is_empty());
        let is_safe = is_open & solver.graph[literal.index()].is_empty();
        solver.truth[literal.index() / 64] |= u64::from(is_safe) << (literal.index() % 64);
    }
    for variable in 0..variables {
        if !solver.settle(variable)? {
            return Ok(None);
        }
    }
    Ok(Some((0..variables).map(|variable| solver.holds(Lit::new(variable, true))).collect()))
}

struct Solver<'a> {
    graph: Implications,
    /// One bit for each literal.
    truth: Vec<u64>,
    queue: Vec<Lit>,
    meter: Meter<'a>,
}

#[derive(PartialEq, Eq)]
enum Attempt {
    Kept,
    Contradicted,
    Unfinished,
}

impl Solver<'_> {
    #[inline]
    fn holds(&self, literal: Lit) -> bool {
        self.truth[literal.index() / 64] >> (literal.index() % 64) & 1 == 1
    }

    #[inline]
    fn toggle(&mut self, literal: Lit) {
        self.truth[literal.index() / 64] ^= 1 << (literal.index() % 64);
    }

    /// Gives `variable` a value. Returns false if both values are contradictory.
    fn settle(&mut self, variable: usize) -> Result<bool, Limit> {
        let [negative, positive] = Lit::both(variable);
        if self.holds(negative) | self.holds(positive) {
            return Ok(true);
        }
        let prefer_true = self.graph[positive.index()].len() < self.graph[negative.index()].len();
        let mut literal = Lit::new(variable, prefer_true);
        let mut allowance = FIRST_ALLOWANCE;
        loop {
            match self.attempt(literal, allowance)? {
                Attempt::Kept => return Ok(true),
                Attempt::Contradicted => return Ok(self.attempt(!literal, usize::MAX)? == Attempt::Kept),
                Attempt::Unfinished => (literal, allowance) = (!literal, allowance.saturating_mul(2)),
            }
        }
    }

    /// Makes `literal` and its consequences true, or changes nothing.
    #[inline]
    fn attempt(&mut self, literal: Lit, allowance: usize) -> Result<Attempt, Limit> {
        self.queue.clear();
        self.queue.push(literal);
        self.toggle(literal);
        let (mut next, mut work) = (0, 0);
        let failure = 'search: loop {
            let Some(&current) = self.queue.get(next) else { return Ok(Attempt::Kept) };
            let implied = &self.graph[current.index()];
            (next, work) = (next + 1, work + 1 + implied.len());
            if work > allowance {
                break Attempt::Unfinished;
            }
            self.meter.tick(1 + implied.len())?;
            for &other in implied {
                let word = &mut self.truth[other.index() / 64];
                if *word >> ((!other).index() % 64) & 1 == 1 {
                    break 'search Attempt::Contradicted;
                }
                if *word >> (other.index() % 64) & 1 == 0 {
                    *word |= 1 << (other.index() % 64);
                    self.queue.push(other);
                }
            }
        };
        while let Some(literal) = self.queue.pop() {
            self.toggle(literal);
        }
        Ok(failure)
    }
}
