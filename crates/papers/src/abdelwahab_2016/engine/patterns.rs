//! PatternOr and PatternAnd (Experiment II), on compressed truth patterns.
//!
//! A pattern is the last column of a truth table, in which variable 0 changes slowest. It is compressed by naming each
//! distinct part once, and by a factor in place of a part whose halves are equal. That is a reduced ordered decision
//! diagram, and working on "similar sub-patterns" only once is Bryant's Apply.

use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::{Formula, Lit};
use rustc_hash::FxHashMap;

use crate::Run;
use crate::abdelwahab_2018::engine::rules::PATTERNS;
use crate::abdelwahab_2018::engine::{Branch, Child, Fbdd, Procedure};

/// The notation spells a shared part out each time, so it is cut off after this many characters.
const MAX_TEXT: usize = 400;

/// The sequential, pattern-oriented resolution: PatternOr within each clause, and PatternAnd from one to the next.
pub(crate) fn resolve(formula: &Formula, procedure: Procedure, run: &mut Run) -> Result<Fbdd> {
    if procedure != Procedure::Gspra || run.readings.iter().any(|&reading| reading != PATTERNS) {
        return Err(Error::Argument(
            "the reading `patterns` goes with the engine `gspra`, and no other reading".into(),
        ));
    }
    let (mut patterns, mut whole) = (Patterns::new(formula.variables, run.budget), Child::Leaf(true));
    let outcome = formula.clauses.iter().try_for_each(|clause| {
        let pattern = patterns.of_clause(clause)?;
        run.trace(|| format!("PatternOr of {clause:?} = {}", patterns.text(pattern)));
        whole = patterns.combine(Operation::And, whole, pattern)?;
        run.trace(|| format!("PatternAnd = {}", patterns.text(whole)));
        Ok::<_, Limit>(())
    });
    let fbdd = patterns.below(whole);
    run.record("nodes", fbdd.nodes.len() as u64);
    run.record("nodes_built", patterns.parts.len() as u64);
    outcome?;
    if run.wants_picture {
        run.notes.picture = Some(fbdd.picture(formula, run.budget)?);
    }
    Ok(fbdd)
}

/// A clause's pattern over so many variables, in the paper's notation.
pub(crate) fn clause_text(clause: &[Lit], variables: usize, budget: &Budget) -> Result<String, Limit> {
    let mut patterns = Patterns::new(variables, budget);
    patterns.of_clause(clause).map(|pattern| patterns.text(pattern))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Or,
    And,
}

struct Patterns<'a> {
    variables: usize,
    /// Each distinct part that is not constant, after its halves.
    parts: Vec<Branch>,
    places: FxHashMap<Branch, Child>,
    budget: &'a Budget,
}

impl<'a> Patterns<'a> {
    fn new(variables: usize, budget: &'a Budget) -> Self {
        Self { variables, parts: Vec::new(), places: FxHashMap::default(), budget }
    }

    fn of_clause(&mut self, clause: &[Lit]) -> Result<Child, Limit> {
        // From the last variable up, each literal adds one part.
        let mut literals = clause.to_vec();
        literals.sort_unstable();
        literals.iter().rev().try_fold(Child::Leaf(false), |pattern, literal| {
            let [low, high] = [!literal.value(), literal.value()].map(Child::Leaf);
            let own = self.part(Branch { variable: literal.variable(), low, high })?;
            self.combine(Operation::Or, pattern, own)
        })
    }

    fn part(&mut self, branch: Branch) -> Result<Child, Limit> {
        if branch.low == branch.high {
            return Ok(branch.low);
        }
        if self.places.len() == self.places.capacity() {
            self.budget.lease(8 * self.places.len() * size_of::<(Branch, Child)>())?;
        }
        Ok(*self.places.entry(branch).or_insert_with(|| {
            self.parts.push(branch);
            Child::Node(self.parts.len() - 1)
        }))
    }

    fn variable(&self, pattern: Child) -> usize {
        if let Child::Node(place) = pattern { self.parts[place].variable } else { self.variables }
    }

    /// The half of the pattern in which `variable` has this value. No earlier variable may matter to it.
    fn half(&self, pattern: Child, variable: usize, value: bool) -> Child {
        match pattern {
            Child::Node(place) if self.parts[place].variable == variable => {
                if value {
                    self.parts[place].high
                } else {
                    self.parts[place].low
                }
            }
            _ => pattern,
        }
    }

    /// PatternOr or PatternAnd. It keeps its own stack, since a pattern is as deep as there are variables.
    fn combine(&mut self, operation: Operation, one: Child, other: Child) -> Result<Child, Limit> {
        let (neutral, mut meter) = (Child::Leaf(operation == Operation::And), self.budget.meter());
        let result = |pair: [Child; 2], done: &FxHashMap<_, Child>| match pair {
            [one, other] | [other, one] if one == neutral || one == other => Some(other),
            [leaf @ Child::Leaf(_), _] | [_, leaf @ Child::Leaf(_)] => Some(leaf),
            _ => done.get(&pair).copied(),
        };
        let (mut done, mut waiting) = (FxHashMap::default(), vec![[one, other]]);
        loop {
            if let Some(whole) = result([one, other], &done) {
                return Ok(whole);
            }
            meter.tick(4)?;
            let pair = waiting[waiting.len() - 1];
            let variable = self.variable(pair[0]).min(self.variable(pair[1]));
            let halves = [false, true].map(|value| pair.map(|pattern| self.half(pattern, variable, value)));
            match halves.map(|half| result(half, &done)) {
                [None, _] => waiting.push(halves[0]),
                [_, None] => waiting.push(halves[1]),
                [Some(low), Some(high)] => {
                    if done.len() == done.capacity() {
                        self.budget.lease(4 * done.len() * size_of::<[Child; 3]>())?;
                    }
                    done.insert(pair, self.part(Branch { variable, low, high })?);
                    waiting.pop();
                }
            }
        }
    }

    /// The parts of one pattern.
    fn below(&self, root: Child) -> Fbdd {
        let mut is_reached = Vec::from_iter((0..self.parts.len()).map(|place| Child::Node(place) == root));
        for (place, part) in self.parts.iter().enumerate().rev() {
            for half in [part.low, part.high] {
                if let Child::Node(half) = half {
                    is_reached[half] |= is_reached[place];
                }
            }
        }
        let kept = Vec::from_iter((0..self.parts.len()).filter(|&place| is_reached[place]));
        let moved = |child| match child {
            Child::Node(place) => Child::Node(kept.partition_point(|&other| other < place)),
            leaf => leaf,
        };
        let parts = kept.iter().map(|&place| self.parts[place]);
        let nodes = parts.map(|part| Branch { low: moved(part.low), high: moved(part.high), ..part }).collect();
        Fbdd { nodes, root: moved(root) }
    }

    /// Such as `2(8(0)8(1)16(1))`.
    fn text(&self, pattern: Child) -> String {
        let (mut text, mut waiting) = (String::new(), vec![Some((pattern, 0))]);
        while let Some(next) = waiting.pop() {
            if text.len() > MAX_TEXT {
                return text + "...";
            }
            let Some((pattern, level)) = next else {
                text += ")";
                continue;
            };
            let skipped = self.variable(pattern) - level;
            let factor = if skipped < 64 { (1u64 << skipped).to_string() } else { format!("2^{skipped}") };
            match pattern {
                Child::Leaf(value) => text += &format!("{factor}({})", u8::from(value)),
                Child::Node(_) if skipped > 0 => {
                    text += &format!("{factor}(");
                    waiting.extend([None, Some((pattern, level + skipped))]);
                }
                Child::Node(_) => {
                    waiting.extend([true, false].map(|it| Some((self.half(pattern, level, it), level + 1))))
                }
            }
        }
        text
    }
}
