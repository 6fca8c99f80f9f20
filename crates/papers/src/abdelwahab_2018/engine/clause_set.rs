//! Clause sets: their order conditions (Definition 1), instantiation (Definition 0.4) and notation.
//!
//! A set is a list, since the order of its clauses matters. Variables are numbered from 0, as in the papers.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Formula, Lit, tidy};
use rustc_hash::FxHashSet;

/// Which conditions of Definition 1 an almost arbitrary set meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    /// a) and d): ascending literals, and no clause twice.
    AlmostArbitrary,
    /// l.o.u., also c): a new variable is greater than all before it.
    Unsorted,
    /// l.o., also b): the head literals ascend.
    Linear,
}

impl Order {
    pub(crate) fn of(set: &Clauses) -> Self {
        let (mut is_seen, mut greatest) = (vec![false; span(set)], 0);
        for variable in set.items().iter().map(|literal| literal.variable()) {
            if !std::mem::replace(&mut is_seen[variable], true) && variable < greatest {
                return Self::AlmostArbitrary;
            }
            greatest = greatest.max(variable);
        }
        let heads = set.iter().map(|clause| clause.first().map(|head| head.variable()));
        if heads.is_sorted() { Self::Linear } else { Self::Unsorted }
    }

    pub(crate) fn abbreviation(self) -> &'static str {
        match self {
            Self::AlmostArbitrary => "a.a.",
            Self::Unsorted => "l.o.u.",
            Self::Linear => "l.o.",
        }
    }
}

/// Step 1 of every procedure: the formula as an a.a. set, without tautologies.
///
/// The variables that occur keep their order and close ranks. The list gives the formula's variable for each.
pub(crate) fn almost_arbitrary(formula: &Formula, budget: &Budget) -> Result<(Clauses, Vec<u32>), Limit> {
    let _lease = budget.lease(16 * formula.clauses.items().len() + 64 * formula.clauses.len())?;
    let (mut set, mut seen, mut meter) = (Clauses::default(), FxHashSet::default(), budget.meter());
    for clause in formula.clauses.iter() {
        meter.tick(1 + clause.len())?;
        let mut clause = clause.to_vec();
        if tidy(&mut clause) && !seen.contains(&clause) {
            set.push(clause.iter().copied());
            seen.insert(clause);
        }
    }
    let mut used: Vec<u32> = set.items().iter().map(|literal| literal.variable() as u32).collect();
    used.sort_unstable();
    used.dedup();
    for literal in set.items_mut() {
        meter.tick(1)?;
        *literal = literal.on(used.partition_point(|&other| (other as usize) < literal.variable()));
    }
    Ok((set, used))
}

/// The number of literals in the widest clause.
pub(crate) fn rank(set: &Clauses) -> usize {
    set.iter().map(<[Lit]>::len).max().unwrap_or(0)
}

/// One more than the greatest variable.
pub(crate) fn span(set: &Clauses) -> usize {
    set.items().iter().max().map_or(0, |literal| literal.variable() + 1)
}

/// InstSimple for one clause: what is left of it once `literal` holds, or `None` if that satisfies it.
pub(super) fn derivation(clause: &[Lit], literal: Lit) -> Option<impl Iterator<Item = Lit>> {
    (!clause.contains(&literal)).then(|| clause.iter().copied().filter(move |&other| other != !literal))
}

/// InstSimple: puts in `rest` what is left of `set` once `literal` holds. Returns the value, if that settles it.
pub(super) fn instantiate(set: &Clauses, literal: Lit, rest: &mut Clauses) -> Option<bool> {
    rest.clear();
    let mut shortened = Vec::new();
    for clause in set.iter() {
        let Some(left) = derivation(clause, literal) else { continue };
        left.for_each(|other| rest.push_item(other));
        match rest.open_list().len() {
            0 => return Some(false),
            length if length < clause.len() => shortened.push(rest.len()),
            _ => {}
        }
        rest.close();
    }
    drop_repeats(rest, shortened);
    rest.is_empty().then_some(true)
}

/// Condition d), keeping the earlier copy. Shortened clauses differ from each other, and so do the others.
fn drop_repeats(set: &mut Clauses, mut shortened: Vec<usize>) {
    if shortened.is_empty() {
        return;
    }
    shortened.sort_unstable_by_key(|&index| &set[index]);
    let later_copy = |(index, clause): (usize, &[Lit])| {
        let twin = shortened[shortened.binary_search_by_key(&clause, |&other| &set[other]).ok()?];
        (twin != index).then_some(twin.max(index))
    };
    let mut repeats: Vec<usize> = set.iter().enumerate().filter_map(later_copy).collect();
    if !repeats.is_empty() {
        repeats.sort_unstable();
        let kept = (0..set.len()).filter(|index| repeats.binary_search(index).is_err());
        *set = kept.map(|index| set[index].iter().copied()).collect();
    }
}

/// The papers' notation, as in `{0,¬1}{2}`.
pub(crate) fn notation<'a>(clauses: impl Iterator<Item = &'a [Lit]>) -> String {
    let literal = |literal: &Lit| format!("{}{}", if literal.value() { "" } else { "¬" }, literal.variable());
    clauses.map(|clause| format!("{{{}}}", clause.iter().map(literal).collect::<Vec<_>>().join(","))).collect()
}

/// For each variable, the width and sign of its occurrences, all sorted. Sets that differ in it differ under any names.
pub(crate) fn profile(set: &Clauses) -> Vec<Vec<(usize, bool)>> {
    let mut variables = vec![Vec::new(); span(set)];
    for clause in set.iter() {
        clause.iter().for_each(|literal| variables[literal.variable()].push((clause.len(), literal.value())));
    }
    variables.retain(|occurrences| !occurrences.is_empty());
    variables.iter_mut().for_each(|occurrences| occurrences.sort_unstable());
    variables.sort_unstable();
    variables
}
