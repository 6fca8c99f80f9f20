//! Finds an independent support: shown variables that define the other shown ones. The upper bound is projected on it, so
//! that a gate whose clauses have been dropped does not count as a free variable.
//!
//! The variables become *known* one at a time. One is defined if its clauses on known variables leave it no choice. When
//! none is, the next joins the support.

use krom_core::base::{Budget, Limit, Lists, Meter};
use krom_core::formula::{Clauses, Lit};

use super::residual::weight;
use crate::Question;

/// The steps that one variable's test may take, and that all may take for each literal of the formula besides.
const STEPS_PER_TEST: usize = 200_000;
const STEPS_PER_LITERAL: usize = 200;
/// A variable whose test needs more decisions than these is taken to be undefined.
const MAX_DECISIONS: usize = 24;

/// By variable, whether it is in the support. Those with weights always are, and helpers never.
pub(super) fn support(question: &Question, clauses: &Clauses, budget: &Budget) -> Result<Vec<bool>, Limit> {
    let (variables, own) = (question.variables, question.variables - question.helpers);
    let places =
        || clauses.iter().zip(0u32..).flat_map(|(clause, index)| clause.iter().map(move |it| (it.variable(), index)));
    let holders = Lists::grouped(variables, places);
    let steps = 16 * STEPS_PER_TEST + STEPS_PER_LITERAL * clauses.items().len();
    let mut tester =
        Tester { clauses, values: vec![None; variables], trail: Vec::new(), steps, floor: 0, meter: budget.meter() };
    let is_plain = |variable| Lit::both(variable).iter().all(|&literal| weight(question, literal).is_one());
    // Those that nothing could define go first, and the others in order, as most encodings put inputs before gates.
    let (mut inputs, mut others) = (Vec::new(), Vec::new());
    for variable in (0..own).filter(|&variable| question.is_shown(variable)) {
        let may_be_gate = is_plain(variable) && tester.is_defined(variable, holders[variable].iter())?;
        if may_be_gate { &mut others } else { &mut inputs }.push(variable);
    }
    let (mut is_in_support, mut is_known) = (vec![false; variables], vec![false; variables]);
    // By clause, how many of its variables are not known.
    let mut unknown = Vec::from_iter(clauses.iter().map(<[Lit]>::len));
    let (mut agenda, mut is_listed, mut joining) = (Vec::<usize>::new(), vec![false; variables], inputs.len());
    let mut next_to_join = inputs.into_iter().chain(others);
    loop {
        let variable = if let Some(variable) = agenda.pop_if(|_| joining == 0) {
            is_listed[variable] = false;
            let ready = holders[variable].iter().filter(|&&index| unknown[index as usize] == 1);
            if is_known[variable] || !question.is_shown(variable) || !tester.is_defined(variable, ready)? {
                continue;
            }
            variable
        } else {
            let Some(variable) = next_to_join.find(|&variable| !is_known[variable]) else { return Ok(is_in_support) };
            (is_in_support[variable], joining) = (true, joining.saturating_sub(1));
            variable
        };
        is_known[variable] = true;
        for index in holders[variable].iter().map(|&index| index as usize) {
            unknown[index] -= 1;
            let last = clauses[index]
                .iter()
                .take_while(|_| unknown[index] == 1)
                .map(|it| it.variable())
                .find(|&it| !is_known[it]);
            agenda.extend(last.filter(|&last| !std::mem::replace(&mut is_listed[last], true)));
        }
    }
}

/// Tests a few clauses at a time, by plain DPLL.
struct Tester<'a> {
    clauses: &'a Clauses,
    values: Vec<Option<bool>>,
    trail: Vec<usize>,
    /// The steps that are left to all tests, and the number left at which the present test must end.
    steps: usize,
    floor: usize,
    meter: Meter<'a>,
}

impl Tester<'_> {
    /// Whether the `chosen` clauses without `variable` are found to have no model. They then never allow it both values.
    fn is_defined<'c>(&mut self, variable: usize, chosen: impl Iterator<Item = &'c u32>) -> Result<bool, Limit> {
        let (before, clauses) = (self.steps, self.clauses);
        if before == 0 {
            return Ok(false);
        }
        let chosen = Vec::from_iter(chosen.map(|&index| &clauses[index as usize]));
        self.floor = before.saturating_sub(STEPS_PER_TEST);
        self.steps = before.saturating_sub(chosen.len());
        let has_both_signs = Lit::both(variable).iter().all(|literal| chosen.iter().any(|it| it.contains(literal)));
        let is_defined = has_both_signs && self.refutes(variable, &chosen, None, MAX_DECISIONS);
        self.meter.tick(1 + before - self.steps).map(|()| is_defined)
    }

    fn refutes(&mut self, variable: usize, clauses: &[&[Lit]], decision: Option<Lit>, depth: usize) -> bool {
        let start = self.trail.len();
        decision.into_iter().for_each(|decision| self.assign(decision));
        let is_refuted = 'propagation: loop {
            let (assigned, mut pivot) = (self.trail.len(), None);
            for clause in clauses {
                self.steps = self.steps.saturating_sub(clause.len());
                if clause.iter().any(|literal| self.values[literal.variable()] == Some(literal.value())) {
                    continue;
                }
                let mut open =
                    clause.iter().filter(|it| it.variable() != variable && self.values[it.variable()].is_none());
                match (open.next(), open.next()) {
                    (None, _) => break 'propagation true,
                    (Some(&unit), None) => self.assign(unit),
                    (Some(&literal), _) => pivot = pivot.or(Some(literal)),
                }
            }
            if self.steps <= self.floor || self.trail.len() == assigned {
                let pivot = pivot.filter(|_| depth > 0 && self.steps > self.floor);
                break pivot.is_some_and(|it| {
                    [it, !it].into_iter().all(|it| self.refutes(variable, clauses, Some(it), depth - 1))
                });
            }
        };
        self.trail.drain(start..).for_each(|variable| self.values[variable] = None);
        is_refuted
    }

    fn assign(&mut self, literal: Lit) {
        self.values[literal.variable()] = Some(literal.value());
        self.trail.push(literal.variable());
    }
}
