//! The two reductions in the proof of Theorem 5.1: Problem I2 to Problem I1, and that to the 2-ASLASAT problem.

use krom_core::base::{Limit, Meter};
use krom_core::formula::Lit;

use super::digraph::Digraph;
use super::flow::{Flow, Level, Terminals};
use super::journal::Journal;
use super::{Clause, Instance, Solution};

/// Problem I1 (Claim 8): removes at most k clauses of `graph`, which P satisfies, so that all of L can hold.
fn problem_i1(
    graph: &Digraph,
    values: &[bool],
    literals: &[Lit],
    k: u128,
    journal: &mut Journal,
) -> Result<Option<Solution>, Limit> {
    journal.run.budget.check()?;
    if literals.iter().all(|literal| literal.holds(values)) {
        journal.run.trace(|| "    I1: P holds L, so nothing is removed");
        return Ok(Some(Solution { culprits: Vec::new(), values: values.to_vec() }));
    }
    // The new variables are those of l1* and l2*, then that of l_i for each clause.
    let variables = values.len();
    let [first_star, second_star] = [variables, variables + 1].map(|variable| Lit::new(variable, true));
    let mut images: Vec<Lit> = (0..graph.nodes()).map(Lit::from_index).collect();
    for &literal in literals {
        let star = if literal.holds(values) { first_star } else { second_star };
        (images[literal.index()], images[(!literal).index()]) = (star, !star);
    }
    journal.run.trace(|| {
        let [held, broken] = [true, false]
            .map(|side| journal.set(literals.iter().copied().filter(|literal| literal.holds(values) == side)));
        format!("    I1: l1* stands for {held} and l2* for {broken}; FindCS(F*, {{l1*}}, l2*, {k})")
    });

    let (mut clauses, mut origins, mut meter) = (Vec::new(), Vec::new(), journal.run.budget.meter());
    let mut extended = [values, &[true, false]].concat();
    for (index, &Clause { literals, weight }) in graph.clauses.iter().enumerate() {
        meter.tick(1)?;
        if !graph.is_removed[index] {
            let renamed = Clause { literals: literals.map(|literal| images[literal.index()]), weight };
            clauses.extend(renamed.split(Lit::new(extended.len(), true)));
            origins.push(index);
        }
        extended.push(!literals[0].holds(values));
    }
    let graph = Digraph::new(extended.len(), clauses);
    let instance = Instance { graph, literals: vec![first_star], literal: second_star, values: extended };

    let found = instance.find_cs(k, journal.run.budget, &mut |call| journal.call(call))?;
    Ok(found.map(|Solution { culprits, mut values }| {
        let mut culprits: Vec<usize> = culprits.into_iter().map(|half| origins[half / 2]).collect();
        culprits.sort_unstable();
        culprits.dedup();
        values.truncate(variables);
        literals.iter().for_each(|literal| values[literal.variable()] = literal.value());
        Solution { culprits, values }
    }))
}

/// Problem I2 (Claim 9): a culprit set of size at most k, given the larger set S. `graph` is F without S.
///
/// The paper leaves the order of the pairs (E, L) open. Those with a large E come first, as they leave a small k.
pub(super) fn problem_i2(
    graph: &Digraph,
    given: &Solution,
    k: u128,
    journal: &mut Journal,
) -> Result<Option<Solution>, Limit> {
    journal.compression(&given.culprits, k);
    let mut pair = Pair::new(graph, &given.culprits, k);
    let mut meter = journal.run.budget.meter();
    for size in 1..=given.culprits.len() {
        // Pairs with one literal are too few to be worth a shortcut.
        let may_skip = size > 1 && journal.takes_shortcuts();
        // Choice 2i + j keeps clause i of S out of E by its literal j.
        let mut choice = 0;
        loop {
            meter.tick(1)?;
            let missing = size - pair.literals.len();
            if choice / 2 + missing <= given.culprits.len() {
                if !pair.push(choice) {
                    choice += 1;
                    continue;
                }
                match pair.allowance(missing - 1) {
                    None => {}
                    Some(k) if may_skip && pair.is_hopeless(k, &mut meter)? => {
                        journal.run.trace(|| {
                            let literals = journal.set(pair.literals.iter().copied());
                            format!("  no L of {size} literals starts with {literals}: that much costs more than {k}")
                        });
                    }
                    Some(k) if missing == 1 => {
                        journal.pair(|| pair.removed(), &pair.literals);
                        if let Some(mut found) = problem_i1(graph, &given.values, &pair.literals, k, journal)? {
                            found.culprits.extend(pair.removed());
                            return Ok(Some(found));
                        }
                    }
                    Some(_) => {
                        choice = (choice / 2 + 1) * 2;
                        continue;
                    }
                }
            }
            let Some(last) = pair.pop() else { break };
            choice = last + 1;
        }
    }
    Ok(None)
}

/// A pair (E, L) in the making: L has one literal from each of some clauses of S, and E is the other clauses.
struct Pair<'a> {
    graph: &'a Digraph,
    given: &'a [usize],
    /// |S| - k.
    excess: u128,
    heaviest: u128,
    /// The size of each suffix of S.
    suffixes: Vec<u128>,
    literals: Vec<Lit>,
    is_in_l: Vec<bool>,
    choices: Vec<Choice>,
    /// |S| - |E|.
    kept: u128,
    /// From L to not L.
    flow: Flow,
}

struct Choice {
    number: usize,
    was_in_l: bool,
    flow: Level,
}

impl<'a> Pair<'a> {
    fn new(graph: &'a Digraph, given: &'a [usize], k: u128) -> Self {
        let weights = given.iter().map(|&clause| graph.clauses[clause].weight);
        let mut suffixes = vec![0; given.len() + 1];
        weights.clone().enumerate().rev().for_each(|(at, weight)| suffixes[at] = suffixes[at + 1] + weight);
        Self {
            graph,
            given,
            excess: suffixes[0] - k,
            heaviest: weights.max().unwrap_or(0),
            suffixes,
            literals: Vec::new(),
            is_in_l: vec![false; graph.nodes()],
            choices: Vec::new(),
            kept: 0,
            flow: Flow::new(graph),
        }
    }

    /// Declines a literal that contradicts L, and the second copy of a unit clause's literal.
    fn push(&mut self, number: usize) -> bool {
        let Clause { literals, weight } = self.graph.clauses[self.given[number / 2]];
        let literal = literals[number % 2];
        if self.is_in_l[(!literal).index()] || (number % 2 == 1 && literal == literals[0]) {
            return false;
        }
        let was_in_l = std::mem::replace(&mut self.is_in_l[literal.index()], true);
        self.choices.push(Choice { number, was_in_l, flow: self.flow.level() });
        self.literals.push(literal);
        self.kept += weight;
        true
    }

    fn pop(&mut self) -> Option<usize> {
        let (choice, literal) = self.choices.pop().zip(self.literals.pop())?;
        self.is_in_l[literal.index()] = choice.was_in_l;
        self.kept -= self.graph.clauses[self.given[choice.number / 2]].weight;
        self.flow.lower_to(choice.flow);
        Some(choice.number)
    }

    /// The most that k - |E| can be once `missing` later clauses have given a literal too; None if it is negative.
    fn allowance(&self, missing: usize) -> Option<u128> {
        let later = self.suffixes[self.choices.last().map_or(0, |choice| choice.number / 2 + 1)];
        (self.kept + later.min(missing as u128 * self.heaviest)).checked_sub(self.excess)
    }

    /// A shortcut. Every path of D from L to not L must lose an arc, and a clause has only two, so more than 2k
    /// arc-disjoint paths mean that Problem I1 answers 'NO' for L and for every set that holds it.
    fn is_hopeless(&mut self, k: u128, meter: &mut Meter) -> Result<bool, Limit> {
        let terminals = Terminals { is_source: &self.is_in_l, opposed: &self.literals, may_pass: |_| true };
        self.flow.raise(self.graph, &terminals, 2 * k, meter)?;
        Ok(self.flow.value > 2 * k)
    }

    /// E.
    fn removed(&self) -> Vec<usize> {
        let is_kept = |at: usize| self.choices.binary_search_by_key(&at, |choice| choice.number / 2).is_ok();
        (0..self.given.len()).filter(|&at| !is_kept(at)).map(|at| self.given[at]).collect()
    }
}
