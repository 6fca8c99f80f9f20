//! The claims that the diagram is small beside others: plain GSPRA's, and the smallest OBDD, which is an FBDD too.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, assignments};

use super::{BETTER_UNRENAMED, OWN_ALIGN, SCOPE, small};
use crate::Run;
use crate::abdelwahab_2018::claims::checks::{Scope, sample};
use crate::abdelwahab_2018::claims::examples::parsed;
use crate::abdelwahab_2018::engine::clause_set::{Order, notation};
use crate::abdelwahab_2018::engine::rules::PLAIN;
use crate::abdelwahab_2018::engine::{Procedure, fbdd};
use crate::audit::lab::{Claim, Role};

const MAX_VARIABLES: usize = 10;

pub(super) const BEATS_BIG_SPLITS: Claim = Claim {
    id: "abdelwahab-2016-minimal",
    role: Role::Supporting,
    statement: "On a set that is not l.o., no procedure that makes big splits has fewer nodes than GSPRA+.",
    place: "Lemmas 14, 15 and 16",
    reading: Some("the rival is plain GSPRA, as in the lemmas' examples; GSPRA+ gets the better of its two Aligns"),
    check: beats_big_splits,
    experiment: |lab| lab.test(&parsed(BETTER_UNRENAMED)).and_then(|_| sample(lab, 200, small)),
    candidate: Some(small),
};

fn beats_big_splits(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let (set, plain) = (SCOPE.set(formula, budget)?, Scope { readings: &[PLAIN], ..SCOPE });
    let (order, rival) = (Order::of(&set), plain.nodes(Procedure::Gspra, formula, budget)?);
    let nodes = SCOPE.nodes(Procedure::Gspra, formula, budget)?;
    if order == Order::Linear || nodes <= rival {
        return Ok(None);
    }
    let own = OWN_ALIGN.nodes(Procedure::Gspra, formula, budget)?;
    Ok(plain.big_split(formula, budget)?.filter(|_| own > rival).map(|split| {
        let (set, order) = (notation(set.iter()), order.abbreviation());
        format!(
            "{set} is {order} GSPRA+ has {nodes} nodes, or {own} with its own Align. Plain GSPRA has {rival}, though {split}"
        )
    }))
}

/// Gives the theorem the smaller of the diagram and its FBDD, and counts the two leaves on both sides.
pub(super) fn is_within_twice(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    SCOPE.set(formula, budget)?;
    let least = smallest_obdd(formula, budget)?;
    let merged = SCOPE.nodes(Procedure::Fgpra, formula, budget)?;
    let unfolded = fbdd(formula, Procedure::Fgpra, &mut Run::new(SCOPE.readings, budget))?.nodes.len();
    Ok((merged.min(unfolded) + 2 > 2 * (least + 2)).then(|| {
        format!("FGPRA+ makes {merged} nodes, and {unfolded} as a reduced FBDD; an OBDD with {least} nodes exists.")
    }))
}

/// Non-leaf nodes, over all orders. How many nodes a variable has depends only on the set of variables above it.
fn smallest_obdd(formula: &Formula, budget: &Budget) -> Result<usize> {
    let variables = formula.variables;
    if variables > MAX_VARIABLES {
        return Err(Error::Argument(format!("this claim tries every order, for up to {MAX_VARIABLES} variables")));
    }
    let table: Vec<bool> = assignments(variables).map(|values| formula.is_satisfied_by(&values)).collect();
    let mut least = vec![usize::MAX; table.len()];
    least[0] = 0;
    for above in 0..table.len() {
        budget.check()?;
        let rows_within = |mask: usize| (0..table.len()).filter(move |row| row & !mask == 0);
        let below: Vec<usize> = rows_within(!above).collect();
        let subfunction = |fixed: usize| below.iter().map(|row| table[fixed | row]).collect::<Vec<_>>();
        let subfunctions: BTreeSet<_> = rows_within(above).map(subfunction).collect();
        for (place, variable) in (0..variables).filter(|variable| above >> variable & 1 == 0).enumerate() {
            let depends = |values: &&Vec<bool>| (0..values.len()).any(|row| values[row] != values[row ^ 1 << place]);
            let nodes = least[above] + subfunctions.iter().filter(depends).count();
            least[above | 1 << variable] = least[above | 1 << variable].min(nodes);
        }
    }
    Ok(least[table.len() - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_order_is_found() {
        let smallest = |set| smallest_obdd(&parsed(set), &Budget::default()).unwrap();
        assert_eq!(smallest("{0,3}{1,4}{2,5}"), 6);
        assert_eq!(smallest("{0,1}{¬0,¬1}"), 3);
        assert_eq!(smallest("{0,1}{0,¬1}"), 1);
        assert_eq!(smallest(super::super::FAR_FROM_MINIMAL), 12);
    }
}
