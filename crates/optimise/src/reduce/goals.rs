//! Turns hard binary clauses with soft units into an independent-set problem.
//!
//! Literals of a satisfiable 2-CNF can hold together if every two of them can. So the soft units, or goals, are the
//! vertices, and two are adjacent if one implies that the other is false.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Implications, Lit, Reach, implications};

use crate::forms::{Conflicts, Cost, SoftCnf};

/// Following the implications may take this many steps for each clause, and a few more.
const WORK_PER_CLAUSE: usize = 20;
const FREE_WORK: usize = 1_000_000;

pub(crate) struct Goals {
    pub(crate) conflicts: Conflicts,
    /// The formula's cost less that of the independent set.
    pub(crate) offset: Cost,
    goals: Vec<Lit>,
    graph: Implications,
}

impl Goals {
    /// `None` if a soft clause is no unit, or the goals imply too much. The hard clauses must be binary and satisfiable.
    pub(crate) fn of(formula: &SoftCnf, budget: &Budget) -> Result<Option<Self>, Limit> {
        let (mut gains, mut offset) = (vec![0; 2 * formula.variables], formula.constant);
        for (clause, weight) in formula.soft() {
            let &[goal] = clause else { return Ok(None) };
            gains[goal.index()] += weight;
            offset += weight;
        }
        let goals: Vec<Lit> = (0..gains.len()).filter(|&index| gains[index] > 0).map(Lit::from_index).collect();
        let mut numbers = vec![None; gains.len()];
        goals.iter().zip(0..).for_each(|(goal, number)| numbers[goal.index()] = Some(number));

        let graph = implications(formula.variables, &formula.hard());
        let (mut reach, mut meter, mut edges, mut weights) =
            (Reach::new(&graph), budget.meter(), Vec::new(), Vec::new());
        for (&goal, number) in goals.iter().zip(0..) {
            let work = reach.work;
            let rivals = reach
                .from(&[goal], usize::MAX)
                .iter()
                .chain([&goal])
                .filter_map(|&implied| numbers[(!implied).index()]);
            edges.extend(rivals.filter(|&rival| rival > number).map(|rival| [number, rival]));
            weights.push(if reach.found(!goal) { 0 } else { gains[goal.index()] });
            meter.tick(reach.work - work)?;
            if reach.work > FREE_WORK + WORK_PER_CLAUSE * formula.weights.len() {
                return Ok(None);
            }
        }
        Ok(Some(Self { conflicts: Conflicts::new(weights, edges), offset, goals, graph }))
    }

    /// Changes `model` so that it meets the chosen goals, none of which may have weight zero.
    pub(crate) fn lift(&self, chosen: &[bool], mut model: Vec<bool>) -> Vec<bool> {
        let met: Vec<Lit> =
            self.goals.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(&goal, _)| goal).collect();
        for literal in Reach::new(&self.graph).from(&met, usize::MAX).iter().chain(&met) {
            model[literal.variable()] = literal.value();
        }
        model
    }
}
