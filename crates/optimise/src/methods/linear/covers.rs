//! Cuts from one row. The literals that are false fill a knapsack, whose capacity is the row's slack. A *cover* is a set of
//! items that do not fit together, so one at least is left out.

use krom_core::formula::{Lit, Row};

use super::separation::level;

/// With a larger capacity, the exact arithmetic could overflow.
const MAX_CAPACITY: i128 = 1 << 96;

/// A cover that `point` all but fills, with the other items lifted in (Letchford and Souli, "On Lifted Cover Inequalities: A
/// New Lifting Procedure with Unusual Properties").
pub(super) fn lifted_cover(row: &Row, point: &[f64]) -> Option<Row> {
    let capacity = row.slack(|_| true);
    let absence = |term: &(Lit, i128)| level(term.0, point).max(0.0);
    let mut items =
        Vec::from_iter(row.terms.iter().copied().filter(|term| absence(term) < 0.999 && term.1 <= capacity));
    items.sort_by(|one, other| absence(one).total_cmp(&absence(other)));
    let mut load = 0;
    let mut cover =
        Vec::from_iter(items.into_iter().take_while(|item| (load <= capacity).then(|| load += item.1).is_some()));
    if load <= capacity || capacity > MAX_CAPACITY {
        return None;
    }
    cover.sort_by(|one, other| absence(other).total_cmp(&absence(one)).then(one.1.cmp(&other.1)));
    cover.retain(|item| (load - item.1 > capacity).then(|| load -= item.1).is_none());
    cover.sort_unstable_by_key(|item| std::cmp::Reverse(item.1));

    // The heaviest `capped` items are cut down to one weight, `cap / capped`, at which the cover just fits.
    let (mut capped, mut cap) = (1, capacity - load + cover[0].1);
    while let Some(next) = cover.get(capped).filter(|next| next.1 * capped as i128 > cap) {
        (capped, cap) = (capped + 1, cap + next.1);
    }
    let scaled = |weight: i128| weight.saturating_mul(capped as i128);
    let mut sum = 0;
    let sums = Vec::from_iter(cover.iter().map(|item| {
        sum += scaled(item.1).min(cap);
        sum
    }));
    let mut light = Vec::from_iter(cover[capped..].iter().map(|item| item.0));
    light.sort_unstable();
    let lifted = |&(literal, weight): &(Lit, i128)| {
        let displaced = sums.partition_point(|&sum| sum < scaled(weight));
        (literal, if light.binary_search(&literal).is_ok() { 1 } else { displaced as i128 })
    };
    let terms = Vec::from_iter(row.terms.iter().map(lifted).filter(|term| term.1 > 0));
    Some(Row { degree: terms.iter().map(|term| term.1).sum::<i128>() + 1 - cover.len() as i128, terms })
}

#[cfg(test)]
mod tests {
    use krom_core::formula::assignments;
    use krom_core::testing::seeded;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_cut_keeps_every_model(terms in vec((any::<bool>(), 1..14i128, 0.0..1.0), 8), share in 1..10i128) {
            let point = Vec::from_iter(terms.iter().map(|term| term.2));
            let terms = Vec::from_iter(terms.iter().enumerate().map(|(variable, term)| (Lit::new(variable, term.0), term.1)));
            let row = Row { degree: 1 + terms.iter().map(|term| term.1).sum::<i128>() * share / 11, terms };
            let holds = |row: &Row, values: &[bool]| row.slack(|literal| literal.holds(values)) >= 0;
            if let Some(cut) = lifted_cover(&row, &point) {
                prop_assert!(cut.degree > 0 && assignments(8).all(|values| !holds(&row, &values) || holds(&cut, &values)));
            }
        }
    }
}
