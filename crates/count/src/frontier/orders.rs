//! An order of the variables in which few rows are under way at once.

use std::collections::BTreeSet;

use krom_core::formula::{Lit, Row};

/// It finishes one row at a time, the weightiest terms first. The next is the begun one that has fewest variables left.
pub(super) fn row_by_row(variables: usize, rows: &[Row]) -> Vec<usize> {
    let (occurrences, mut is_placed) = (Row::occurrences(variables, rows), vec![false; variables]);
    let mut left = Vec::from_iter(rows.iter().map(|row| row.terms.len()));
    let rank = |row: usize, left: usize| (left == rows[row].terms.len(), left, row);
    let (mut queue, mut order) = (BTreeSet::from_iter((0..rows.len()).map(|row| rank(row, left[row]))), Vec::new());
    while let Some((.., next)) = queue.pop_first() {
        for variable in rows[next].terms.iter().map(|term| term.0.variable()) {
            if std::mem::replace(&mut is_placed[variable], true) {
                continue;
            }
            order.push(variable);
            for &(row, _) in Lit::both(variable).iter().flat_map(|literal| &occurrences[literal.index()]) {
                let row = row as usize;
                left[row] -= 1;
                if queue.remove(&rank(row, left[row] + 1)) {
                    queue.insert(rank(row, left[row]));
                }
            }
        }
    }
    order.extend((0..variables).filter(|&variable| !is_placed[variable]));
    order
}
