//! Iterative compression (Theorem 5.1): a culprit set S_i for the first i clauses, for each i in turn.

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::satisfies;

use super::digraph::{Digraph, Search};
use super::input::satisfying_assignment;
use super::journal::Journal;
use super::reductions::problem_i2;
use super::{Input, Solution};

/// What is established of the smallest culprit set of the whole formula, empty clauses aside.
pub(super) struct Bounds<'a> {
    pub(super) lower: u128,
    pub(super) upper: u128,
    /// It satisfies the hard clauses, and costs `upper`.
    pub(super) values: Vec<bool>,
    input: &'a Input,
    budget: &'a Budget,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(input: &'a Input, values: Vec<bool>, budget: &'a Budget) -> Self {
        let bounds = Self { lower: 0, upper: input.cost(&values), values, input, budget };
        bounds.report();
        bounds
    }

    fn offer(&mut self, values: &[bool]) {
        let cost = self.input.cost(values);
        if cost < self.upper {
            (self.upper, self.values) = (cost, values.to_vec());
            self.report();
        }
    }

    fn report(&self) {
        let [lower, upper] = [self.lower, self.upper].map(|bound| (bound + self.input.empty_weight) as i128);
        self.budget.report_bounds(lower, upper);
    }
}

/// Narrows `bounds` until they answer the question for k or, without a k, until they meet.
pub(super) fn solve(k: Option<u128>, bounds: &mut Bounds, journal: &mut Journal) -> Result<(), Limit> {
    let (input, budget) = (journal.input, journal.run.budget);
    if journal.takes_shortcuts() {
        if let Some(values) = satisfying_assignment(input.variables(), &input.clauses, &[], budget)? {
            journal.run.trace(|| "F is satisfiable, so nothing is removed");
            bounds.offer(&values);
            return Ok(());
        }
        // A pass that never compresses leaves a fair model to show if a limit stops the run.
        let mut prefix = Prefix::new(input, bounds.values.clone(), budget);
        let outcome = prefix.soft_clauses().try_for_each(|clause| prefix.add(clause, true).map(drop));
        bounds.offer(&prefix.solution.values);
        outcome?;
    }
    let mut prefix = Prefix::new(input, bounds.values.clone(), budget);
    let outcome = prefix.compress_each(k, bounds, journal);
    bounds.offer(&prefix.solution.values);
    outcome
}

/// F_i and S_i. F_0 is the hard clauses.
struct Prefix<'a> {
    input: &'a Input,
    /// F_i without S_i.
    graph: Digraph,
    solution: Solution,
    /// |S_i|.
    size: u128,
    search: Search,
    meter: Meter<'a>,
}

impl<'a> Prefix<'a> {
    fn new(input: &'a Input, values: Vec<bool>, budget: &'a Budget) -> Self {
        let mut graph = Digraph::new(input.variables(), input.clauses.clone());
        graph.is_removed[input.hard_clauses().len()..].fill(true);
        let solution = Solution { culprits: Vec::new(), values };
        Self { input, search: Search::new(&graph), graph, solution, size: 0, meter: budget.meter() }
    }

    fn soft_clauses(&self) -> std::ops::Range<usize> {
        self.input.hard_clauses().len()..self.input.clauses.len()
    }

    /// For the minimum, k starts at 0. A 'NO' shows that S'_i is a smallest set, and its size is the next k.
    fn compress_each(
        &mut self,
        given_k: Option<u128>,
        bounds: &mut Bounds,
        journal: &mut Journal,
    ) -> Result<(), Limit> {
        let takes_shortcuts = journal.takes_shortcuts();
        journal.hard_clauses();
        for clause in self.soft_clauses() {
            if takes_shortcuts && bounds.upper <= given_k.unwrap_or(bounds.lower) {
                journal.run.trace(|| format!("an assignment at hand breaks only {} of all clauses", bounds.upper));
                return Ok(());
            }
            let is_culprit = self.add(clause, takes_shortcuts)?;
            journal.new_clause(clause, is_culprit);
            while self.size > given_k.unwrap_or(bounds.lower) {
                let k = given_k.unwrap_or(self.size - 1);
                // Clauses are tried from the newest, which is the likeliest to leave the set.
                self.solution.culprits.sort_unstable_by(|a, b| b.cmp(a));
                let found = problem_i2(&self.graph, &self.solution, k, journal)?;
                journal.compressed(found.as_ref());
                if let Some(found) = found {
                    self.adopt(found, takes_shortcuts);
                    bounds.offer(&self.solution.values);
                    continue;
                }
                bounds.lower = k + 1;
                bounds.report();
                if given_k.is_some() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Moves on to F_i, and says whether C_i joins the set. By a shortcut, it does not if the clauses outside the set
    /// are satisfiable with respect to one of its literals.
    fn add(&mut self, clause: usize, takes_shortcuts: bool) -> Result<bool, Limit> {
        self.meter.tick(1)?;
        let (literals, values) = (self.graph.clauses[clause].literals, &mut self.solution.values);
        if takes_shortcuts {
            let mut is_satisfied = satisfies(values, &literals);
            for literal in literals {
                is_satisfied =
                    is_satisfied || self.graph.impose(literal, values, &mut self.search, &mut self.meter)?.is_none();
            }
            if is_satisfied {
                self.graph.is_removed[clause] = false;
                return Ok(false);
            }
        }
        self.solution.culprits.push(clause);
        self.size += self.graph.clauses[clause].weight;
        Ok(true)
    }

    fn adopt(&mut self, mut found: Solution, takes_shortcuts: bool) {
        if takes_shortcuts {
            found.culprits.retain(|&clause| !satisfies(&found.values, &self.graph.clauses[clause].literals));
        }
        self.solution.culprits.iter().for_each(|&clause| self.graph.is_removed[clause] = false);
        found.culprits.iter().for_each(|&clause| self.graph.is_removed[clause] = true);
        (self.size, self.solution) = (self.graph.weight_of(&found.culprits), found);
    }
}
