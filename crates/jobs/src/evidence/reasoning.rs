//! Puts the statements of a refusal in the order in which unit propagation uses them, with what each concludes.

use std::collections::VecDeque;

use krom_core::base::{Budget, Result};
use krom_core::formula::Lit;
use krom_core::sat::minimal_groups;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reasons::{Reason, Statements};

/// One use of a statement.
#[derive(Clone, Debug)]
pub(crate) struct Deduction {
    /// What is supposed from here on.
    pub(crate) supposed: Vec<i32>,
    pub(crate) reason: Reason,
    /// The variables, from 1, by which it takes part.
    pub(crate) variables: Vec<usize>,
    pub(crate) outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Literals(Vec<i32>),
    Contradiction,
    /// Propagation has come to an end, and the rest is by cases.
    Cases,
}

/// The `needed` statements have no model with the `assumptions`. The first `premises` of those start the reasoning. The
/// others are the opposite of what is to be shown, and are supposed only if it does not follow directly.
pub(super) fn in_order(
    statements: &Statements,
    needed: &[usize],
    (assumptions, premises): (&[Lit], usize),
    budget: &Budget,
) -> Result<Vec<Deduction>> {
    let mut clauses =
        Vec::from_iter(needed.iter().flat_map(|&it| statements.clauses(it).map(move |clause| (it, clause))));
    // A linear constraint has too many clauses to be worth sifting.
    if statements.part(needed).constraints.list.is_empty() {
        let groups = Vec::from_iter(clauses.iter().map(|&(_, clause)| vec![clause]));
        let kept = minimal_groups(&Vec::from_iter(assumptions.chunks(1)), &groups, 0, budget)?;
        clauses = kept.into_iter().map(|place| clauses[place]).collect();
    }
    let mut occurrences = FxHashMap::<usize, Vec<usize>>::default();
    for (place, (_, clause)) in clauses.iter().enumerate() {
        clause.iter().for_each(|literal| occurrences.entry(literal.variable()).or_default().push(place));
    }
    // A variable matters if it links two statements, or is assumed.
    let matters = |literal: &&Lit| {
        let places = &occurrences[&literal.variable()];
        assumptions.iter().any(|assumed| assumed.variable() == literal.variable())
            || clauses[places[0]].0 != clauses[places[places.len() - 1]].0
    };
    let (mut deductions, mut last, mut stated) = (Vec::<Deduction>::new(), None, 0);
    for (place, outcome, supposed) in uses(&clauses, &occurrences, (assumptions, premises)) {
        let (statement, clause) = clauses[place];
        if matches!(&outcome, Outcome::Literals(literals) if !matters(&&Lit::from_dimacs(literals[0]))) {
            continue;
        }
        let variables = clause.iter().filter(matters).map(|literal| literal.variable() + 1);
        match (deductions.last_mut().filter(|_| last == Some(statement) && stated == supposed), outcome) {
            (Some(Deduction { outcome: Outcome::Literals(all), variables: known, .. }), Outcome::Literals(more)) => {
                all.extend(more);
                known.extend(variables);
            }
            (Some(Deduction { outcome: Outcome::Cases, variables: known, .. }), _) => known.extend(variables),
            (_, outcome) => deductions.extend(statements.reason(statement).map(|reason| Deduction {
                supposed: assumptions[stated..supposed].iter().map(|literal| literal.to_dimacs()).collect(),
                reason,
                variables: variables.collect(),
                outcome,
            })),
        }
        (last, stated) = (Some(statement), supposed);
    }
    Ok(deductions)
}

/// The places of the `clauses` as they are used, with their outcomes and the number of assumptions made by then. If
/// propagation finds no contradiction, the others follow breadth first.
fn uses(
    clauses: &[(usize, &[Lit])],
    occurrences: &FxHashMap<usize, Vec<usize>>,
    (assumptions, premises): (&[Lit], usize),
) -> Vec<(usize, Outcome, usize)> {
    let around = |literal: &Lit| occurrences.get(&literal.variable()).into_iter().flatten().copied();
    let (mut truths, mut uses) = (FxHashSet::from_iter(assumptions[..premises].iter().copied()), Vec::new());
    let (mut pending, mut supposed) = (VecDeque::from_iter(assumptions[..premises].iter().flat_map(around)), premises);
    // Unit clauses wait until the premises have led as far as they go.
    let mut units = (0..clauses.len()).filter(|&place| clauses[place].1.len() < 2);
    loop {
        let Some(place) = pending.pop_front().or_else(|| units.next()) else {
            if std::mem::replace(&mut supposed, assumptions.len()) == assumptions.len() {
                break;
            }
            truths.extend(&assumptions[premises..]);
            pending.extend(assumptions[premises..].iter().flat_map(around));
            continue;
        };
        let mut open = clauses[place].1.iter().filter(|&&literal| !truths.contains(&!literal));
        match (open.next(), open.next()) {
            (None, _) => return [uses, vec![(place, Outcome::Contradiction, supposed)]].concat(),
            (Some(&literal), None) if truths.insert(literal) => {
                uses.push((place, Outcome::Literals(vec![literal.to_dimacs()]), supposed));
                if assumptions[premises..].contains(&!literal) {
                    return uses;
                }
                pending.extend(around(&literal));
            }
            _ => {}
        }
    }
    let (mut is_used, mut seen) = (vec![false; clauses.len()], FxHashSet::default());
    uses.iter().for_each(|&(place, ..)| is_used[place] = true);
    pending.extend(uses.iter().rev().flat_map(|&(place, ..)| clauses[place].1).flat_map(around));
    pending.extend(assumptions.iter().flat_map(around));
    let mut rest = 0..clauses.len();
    while let Some(place) = pending.pop_front().or_else(|| rest.next()) {
        if !std::mem::replace(&mut is_used[place], true) {
            uses.push((place, Outcome::Cases, supposed));
            pending.extend(clauses[place].1.iter().filter(|literal| seen.insert(literal.variable())).flat_map(around));
        }
    }
    uses
}
