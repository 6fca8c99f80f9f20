//! The example of Section 2.2, and the statements of Sections 3 and 4 that brute force can check.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit};

use super::case::{Case, ClauseSet};
use crate::audit::lab::{Lab, assignments, cnf};
use crate::razgon::engine::{Call, Step};

/// The first of these statements that is not true.
fn first_failure<const N: usize>(statements: [(bool, &str); N]) -> Option<String> {
    statements.into_iter().find(|(holds, _)| !holds).map(|(_, failure)| failure.into())
}

pub(super) fn walk_example_experiment(lab: &mut Lab) -> Result<String> {
    let holds = lab.test(&cnf([[1, 2], [-2, 3], [-3, 4], [-4, -3], [3, -2], [2, 5]]))?;
    Ok(format!("The paper's one example {} Definitions 1 and 2 and Lemma 1.", if holds { "fits" } else { "breaks" }))
}

/// The formula's clauses, in order and each with its first literal first, are taken as w.
pub(super) fn walk_example(formula: &Formula, _: &Budget) -> Result<Option<String>> {
    let entries: Option<Vec<[Lit; 2]>> = formula.clauses.iter().map(|clause| clause.try_into().ok()).collect();
    let Some(walk) = entries.filter(|entries| entries.len() == 6) else {
        return Err(Error::Argument("this claim is about six clauses of two literals".into()));
    };
    let is_walk = |walk: &[[Lit; 2]]| walk.windows(2).all(|pair| pair[0][1] == !pair[1][0]);
    let is_path = |walk: &[[Lit; 2]]| {
        is_walk(walk) && BTreeSet::from_iter(walk.iter().map(|&[a, b]| [a.min(b), a.max(b)])).len() == walk.len()
    };
    let reverse: Vec<_> = walk.iter().rev().map(|&[first, second]| [second, first]).collect();
    let both_ways = walk.iter().filter(|entry| reverse.contains(entry)).map(|entry| entry.map(Lit::to_dimacs));
    let ends = [walk[0][0], walk[5][1]];
    let mut models = assignments(formula)?.filter(|values| formula.is_satisfied_by(values));
    Ok(first_failure([
        (is_walk(&walk) && is_walk(&reverse), "w or its reverse is no walk."),
        (ends.map(Lit::to_dimacs) == [1, 5], "w does not lead from l1 to l5."),
        (!is_path(&walk) && is_path(&walk[..4]), "w is a path, or its first four clauses are not."),
        (both_ways.eq([[-2, 3], [3, -2]]), "other clauses are passed both ways."),
        (models.all(|values| ends.iter().any(|end| end.holds(&values))), "a model makes both ends false."),
    ]))
}

pub(super) fn walks(case: &Case, count: &mut usize, _: &Budget) -> Result<Option<String>> {
    let with_l = case.with_literal(case.literal).literals;
    let can_hold = case.is_satisfiable_with(&with_l);
    *count += usize::from(!can_hold);
    let ends = case.walk_ends(&[case.literal]);
    Ok(first_failure([
        (ends.iter().all(|&end| !case.is_satisfiable_with(&[case.literal, !end])), "a model breaks Lemma 1"),
        (can_hold != case.walk_ends(&with_l).contains(&!case.literal), "the walks and SWRT disagree"),
    ]))
}

pub(super) fn paths(case: &Case, count: &mut usize, _: &Budget) -> Result<Option<String>> {
    let ends = case.walk_ends(&case.literals);
    *count += ends.len();
    let can_be_first = |literal: Lit| case.literals.contains(&!literal) || ends.contains(&!literal);
    Ok(first_failure([
        (!case.clauses.iter().any(|clause| clause.map(can_be_first) == [true; 2]), "a clause is passed both ways"),
        (ends == case.paths().into_iter().map(|(last, _)| last).collect(), "a walk ends where no path does"),
    ]))
}

pub(super) fn separator(case: &Case, count: &mut usize, budget: &Budget) -> Result<Option<String>> {
    fn most_disjoint(paths: &[ClauseSet], used: ClauseSet) -> u32 {
        let free = paths.iter().enumerate().filter(|&(_, path)| path & used == 0);
        free.map(|(at, path)| 1 + most_disjoint(&paths[at + 1..], used | path)).max().unwrap_or(0)
    }
    let (size, disjoint, smallest) = (case.separator_size(), most_disjoint(&case.paths_to_not_l(), 0), case.smallest());
    *count += usize::from(size > 0);
    // With k = m there is one call, and it finds the largest flow.
    let mut flow = 0;
    case.find_cs(case.clauses.len() as u32, budget, |call| flow = call.separator)?;
    Ok((size != disjoint || flow != size.into() || smallest < size).then(|| {
        format!("SepSize is {size}, MaxPaths is {disjoint} in F and {flow} in D, and an SCS has {smallest} clauses")
    }))
}

/// Definition 5.
fn is_neutral(case: &Case, literal: Lit) -> bool {
    let extended = case.with_literal(literal);
    extended.is_valid() && extended.separator_size() == case.separator_size()
}

pub(super) fn neutral(case: &Case, count: &mut usize, _: &Budget) -> Result<Option<String>> {
    let smallest = case.smallest();
    let others = (0..2 * case.variables).map(Lit::from_index).filter(|literal| !case.literals.contains(literal));
    let mut neutral = others.filter(|&literal| is_neutral(case, literal));
    let harmful = neutral.find(|&literal| {
        *count += usize::from(smallest > 0);
        case.with_literal(literal).smallest() > smallest
    });
    Ok(harmful.map(|literal| format!("the neutral literal {literal:?} enlarges an SCS of {smallest} clauses")))
}

/// The two measures of Section 4.2 at a node of the search tree.
struct Measures {
    alpha: u128,
    beta: u128,
    is_trivial: bool,
}

pub(super) fn search_tree(case: &Case, count: &mut usize, budget: &Budget) -> Result<Option<String>> {
    let mut failure = None;
    for k in 0..=case.smallest() {
        let mut ancestors: Vec<Measures> = Vec::new();
        case.find_cs(k, budget, |call| {
            *count += usize::from(call.depth > 0);
            let node = Case { literals: call.literals.to_vec(), ..case.without(call.removed) };
            let mut free = BTreeSet::from_iter(node.clauses.iter().flatten().map(|literal| literal.variable()));
            node.literals.iter().for_each(|literal| _ = free.remove(&literal.variable()));
            let (alpha, beta) =
                (free.len() as u128 + call.k, (2 * call.k).saturating_sub(node.separator_size().into()));
            ancestors.truncate(call.depth);
            let parent = ancestors.last();
            let found = first_failure([
                (is_step_right(case, &node, call), "a step is not the paper's"),
                (node.is_valid(), "a call is not valid"),
                (parent.is_none_or(|parent| alpha < parent.alpha), "alpha does not fall"),
                (parent.is_none_or(|parent| beta + u128::from(!parent.is_trivial) <= parent.beta), "beta is too large"),
                (ancestors.first().is_none_or(|root| call.depth as u128 <= root.alpha), "the height is above alpha"),
            ]);
            failure = failure.take().or(found.map(|found| format!("{found} at depth {} for k = {k}", call.depth)));
            ancestors.push(Measures { alpha, beta, is_trivial: matches!(call.step, Step::Neutral(..)) });
        })?;
    }
    Ok(failure)
}

/// Whether the definitions lead to the step that the engine took at `node`, given its choice of C.
fn is_step_right(root: &Case, node: &Case, call: &Call) -> bool {
    let tests = [
        (node.smallest() == 0, Step::Satisfiable),
        (call.k == 0, Step::NothingLeft),
        (call.k >= node.clauses.len() as u128, Step::RemoveAll),
        (call.k < node.separator_size().into(), Step::SeparatorTooLarge),
    ];
    if let Some((_, step)) = tests.into_iter().find(|&(applies, _)| applies) {
        return call.step == step;
    }
    let (Step::Remove(index) | Step::ThreeWays(index) | Step::TwoWays(index, _) | Step::Neutral(index, _)) = call.step
    else {
        return false;
    };
    let (clause, is_in_l) = (root.clauses[index], |literal: Lit| node.literals.contains(&literal));
    let is_selectable = if node.walk_ends(&node.literals).contains(&!node.literal) {
        clause.iter().any(|&each| is_in_l(!each)) && clause.iter().any(|&each| !is_in_l(each) && !is_in_l(!each))
    } else {
        let ends = node.walk_ends(&[node.literal]);
        node.is_satisfiable_with(&clause) && clause.iter().all(|&each| !each == node.literal || ends.contains(&!each))
    };
    let open = Vec::from_iter(clause.into_iter().filter(|&each| !each != node.literal && !is_in_l(!each)));
    let step = match open[..] {
        [] => Step::Remove(index),
        [open] if is_neutral(node, open) => Step::Neutral(index, open),
        [open] => Step::TwoWays(index, open),
        _ => Step::ThreeWays(index),
    };
    node.clauses.contains(&clause) && is_selectable && call.step == step
}

pub(super) fn answers(case: &Case, count: &mut usize, budget: &Budget) -> Result<Option<String>> {
    let smallest = case.smallest();
    for k in (0..=smallest + 1).chain([case.clauses.len() as u32]) {
        *count += 1;
        let is_right = match case.find_cs(k, budget, |_| {})? {
            Some(found) => found.culprits.len() <= k as usize && case.without(&found.culprits).smallest() == 0,
            None => k < smallest,
        };
        if !is_right {
            return Ok(Some(format!("FindCS is wrong for k = {k}; an SCS has {smallest} clauses")));
        }
    }
    Ok(None)
}
