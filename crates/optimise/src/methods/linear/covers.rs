//! Cuts from one row. The literals that are false fill a knapsack, whose capacity is the row's slack. A *cover* is a set of
//! items that do not fit together, so one at least is left out. The other items are lifted into that inequality one by one
//! (Gu, Nemhauser and Savelsbergh, "Lifted Cover Inequalities for 0-1 Integer Programs: Computation").

use krom_core::formula::{Lit, Row};

use super::branching::NEARLY;
use super::separation::level;

/// Lifting is given up once the items times the values of the table are more than this.
const MAX_CELLS: usize = 300_000;

type Item = (Lit, i128);

/// Sequential lifting, by a knapsack table over values. An item's value is its coefficient in the cut, and the values
/// of the items so far that fit in this `capacity` sum to at most `most`.
struct Lifting {
    /// By total value, the least weight of a set of items that is worth at least that.
    lightest: Vec<i128>,
    terms: Vec<(Lit, i128)>,
    most: usize,
    capacity: i128,
}

impl Lifting {
    fn best_within(&self, capacity: i128) -> usize {
        self.lightest.partition_point(|&weight| weight <= capacity) - 1
    }

    /// Puts an item into the cut with this `value`, and returns the work.
    fn add(&mut self, (literal, weight): Item, value: usize, whole_capacity: i128) -> usize {
        if value == 0 {
            return 20;
        }
        self.terms.push((literal, value as i128));
        self.lightest.resize(self.lightest.len() + value, whole_capacity + 1);
        for total in (1..self.lightest.len()).rev() {
            self.lightest[total] = self.lightest[total].min(self.lightest[total.saturating_sub(value)] + weight);
        }
        self.lightest.truncate(self.best_within(whole_capacity) + 1);
        30 + 2 * self.lightest.len()
    }
}

/// A cut that `point` may break. If `is_projected`, the items that `point` has wholly in are fixed there, the cover is
/// of the room that they leave, and they are then lifted down. The items are taken fullest first, and among equals
/// those of least `prices`, since they are the likeliest to change.
pub(super) fn lifted_cover(
    row: &Row,
    point: &[f64],
    prices: &[f64],
    is_projected: bool,
    work: &mut usize,
) -> Option<Row> {
    let (whole_capacity, share) = (row.slack(|_| true), |item: &Item| 1.0 - level(item.0, point));
    let mut items = Vec::from_iter(row.terms.iter().copied().filter(|item| item.1 <= whole_capacity));
    let rank = |item: &Item| {
        ((share(item).clamp(0.0, 1.0) / -NEARLY).round() as i32, prices[item.0.variable()].abs().to_bits())
    };
    items.sort_by_cached_key(rank);
    *work += 60 * items.len();
    let (inside, mut others) =
        items.split_at(if is_projected { items.partition_point(|it| share(it) > 1.0 - NEARLY) } else { 0 });
    let (capacity, mut load, mut cover) =
        (whole_capacity - inside.iter().map(|item| item.1).sum::<i128>(), 0, Vec::new());
    while load <= capacity {
        let item = others.split_off_first().filter(|item| share(item) > NEARLY)?;
        load += item.1;
        cover.push(*item);
    }
    cover.reverse();
    let mut others = Vec::from_iter(
        cover
            .extract_if(.., |item| (load - item.1 > capacity).then(|| load -= item.1).is_some())
            .chain(others.iter().copied()),
    );
    if capacity < 0 || items.len() * (cover.len() + inside.len()) > MAX_CELLS {
        return None;
    }
    let mut lifting = Lifting { lightest: vec![0], terms: Vec::new(), most: cover.len() - 1, capacity };
    cover.into_iter().for_each(|item| *work += lifting.add(item, 1, whole_capacity));
    let early = Vec::from_iter(others.extract_if(.., |item| share(item) > NEARLY && item.1 <= capacity));
    let steps = early.iter().map(|item| (item, false)).chain(inside.iter().map(|item| (item, true)));
    for (&item, is_inside) in steps.chain(others.iter().map(|item| (item, false))) {
        let value = if is_inside {
            lifting.capacity += item.1;
            let most = lifting.best_within(lifting.capacity).max(lifting.most);
            most - std::mem::replace(&mut lifting.most, most)
        } else {
            lifting.most - lifting.best_within(lifting.capacity - item.1)
        };
        *work += lifting.add(item, value, whole_capacity);
        if items.len() * lifting.lightest.len() > 4 * MAX_CELLS {
            return None;
        }
    }
    let Lifting { terms, most, .. } = lifting;
    Some(Row { degree: terms.iter().map(|term| term.1).sum::<i128>() - most as i128, terms })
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
        fn a_cut_keeps_every_model(terms in vec((any::<bool>(), 1..14i128, -0.5..1.5f64), 8), share in 1..10i128, is_projected: bool) {
            let point = Vec::from_iter(terms.iter().map(|term| term.2.clamp(0.0, 1.0)));
            let terms = Vec::from_iter(terms.iter().enumerate().map(|(variable, term)| (Lit::new(variable, term.0), term.1)));
            let row = Row { degree: 1 + terms.iter().map(|term| term.1).sum::<i128>() * share / 11, terms };
            let holds = |row: &Row, values: &[bool]| row.slack(|literal| literal.holds(values)) >= 0;
            if let Some(cut) = lifted_cover(&row, &point, &point, is_projected, &mut 0) {
                prop_assert!(assignments(8).all(|values| !holds(&row, &values) || holds(&cut, &values)));
            }
        }
    }
}
