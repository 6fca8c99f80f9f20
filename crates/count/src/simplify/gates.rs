//! Finds, among the clauses of a variable, a few that fix its value once their other variables have theirs.

use krom_core::base::COLUMNS;
use krom_core::formula::Lit;

use super::pool::Pool;

/// A gate of any function is looked for among this many clauses at most.
const MAX_TABLE_CLAUSES: usize = 24;

/// `sides[value]` lists clauses in which `variable` has that sign. Returns those that make up a gate.
pub(super) fn gate(pool: &mut Pool, variable: usize, sides: [&[u32]; 2]) -> Option<Vec<u32>> {
    let [negative, positive] = Lit::both(variable);
    conjunction(pool, positive, sides[1], sides[0])
        .or_else(|| conjunction(pool, negative, sides[0], sides[1]))
        .or_else(|| table(pool, variable, &sides.concat()))
}

/// `output` implies some literals, and they together imply it.
fn conjunction(pool: &mut Pool, output: Lit, holding: &[u32], denying: &[u32]) -> Option<Vec<u32>> {
    let inputs: Vec<(Lit, u32)> = (denying.iter())
        .filter_map(|&index| match *pool.clause(index) {
            [first, second] => Some((if first == !output { !second } else { !first }, index)),
            _ => None,
        })
        .collect();
    inputs.iter().for_each(|(input, _)| pool.marks[input.index()] = true);
    let is_covered =
        |&index: &u32| pool.clause(index).iter().all(|&other| other == output || pool.marks[other.index()]);
    let found = holding.iter().copied().find(is_covered);
    inputs.iter().for_each(|(input, _)| pool.marks[input.index()] = false);
    let found = found?;
    pool.mark(found, true);
    let used = inputs.iter().filter(|(input, _)| pool.marks[input.index()]).map(|&(_, index)| index);
    let gate = used.chain([found]).collect();
    pool.mark(found, false);
    Some(gate)
}

/// Any function of the inputs of two clauses, if they fit a truth table of one word. Tries fewer inputs first.
fn table(pool: &mut Pool, variable: usize, clauses: &[u32]) -> Option<Vec<u32>> {
    let short: Vec<u32> = clauses.iter().copied().filter(|&index| pool.clause(index).len() <= 5).collect();
    if short.len() > MAX_TABLE_CLAUSES {
        return None;
    }
    let others = |index: u32| pool.clause(index).iter().filter(|literal| literal.variable() != variable);
    let mut names: Vec<usize> = short.iter().flat_map(|&index| others(index)).map(|other| other.variable()).collect();
    names.sort_unstable();
    names.dedup();
    let number = |literal: &Lit| names.partition_point(|&name| name < literal.variable());
    let scopes: Vec<u128> =
        short.iter().map(|&index| others(index).fold(0, |scope, other| scope | 1 << number(other))).collect();
    let pairs = (0..scopes.len()).flat_map(|first| scopes[first..].iter().map(move |second| (first, second)));
    let mut unions: Vec<u128> = pairs.map(|(first, second)| scopes[first] | second).collect();
    unions.retain(|union| union.count_ones() <= 5);
    unions.sort_unstable_by_key(|&union| (union.count_ones(), union));
    unions.dedup();
    let gate = unions.into_iter().find_map(|union| {
        let within = || short.iter().zip(&scopes).filter(|(_, scope)| *scope & !union == 0).map(|(&index, _)| index);
        let rows = |other: &Lit| {
            let column = COLUMNS[(union & ((1 << number(other)) - 1)).count_ones() as usize];
            if other.value() { column } else { !column }
        };
        let undecided =
            within().fold(u64::MAX, |all, index| all & others(index).fold(0, |any, other| any | rows(other)));
        (undecided == 0).then(|| within().collect())
    });
    pool.work += 4 * short.len() * short.len();
    gate
}
