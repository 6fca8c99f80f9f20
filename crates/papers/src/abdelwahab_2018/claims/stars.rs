//! The family on which both procedures build more than polynomially many nodes when C0 is the first clause.
//!
//! FGPRA walks along a chain, and leaves the star of each link behind with or without a unit clause on its centre.

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::law::{Law, Nodes};
use super::{BOUND, SCOPE};
use crate::abdelwahab_2018::engine::Procedure::{Fgpra, Gspra};
use crate::abdelwahab_2018::engine::rules::SIGNED_RPC;
use crate::audit::lab::cnf;

/// With two spurs, x is more frequent than s however the RPC counts.
pub(super) const LAW: Law = Law {
    scope: SCOPE,
    other_readings: &[&[SIGNED_RPC]],
    bound: &BOUND,
    procedures: &[Fgpra, Gspra],
    text: "a chain of k stars, with M = k(k + 13)/2 - 1 clauses, FGPRA and GSPRA+ build at least 2^k nodes",
    caption: "Nodes on chains of stars, and the proved 2^k against the bound of Lemma 10",
    make: chain::<2>,
    nodes: Nodes::OneForEachSubset(residue::<2>),
    quick: 8,
    deep: 11,
};

/// Without spurs the law holds only where the RPC counts variables. Saved witnesses of this kind still rerun.
const WITHOUT_SPURS: Law =
    Law { other_readings: &[], make: chain::<0>, nodes: Nodes::OneForEachSubset(residue::<0>), ..LAW };

pub(super) fn check(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    if WITHOUT_SPURS.size_of(formula).is_some() { WITHOUT_SPURS } else { LAW }.check(formula, budget)
}

/// The variables x, s and t of a link. The star's leaves come after them, and then the spurs' tips.
fn link<const SPURS: i32>(index: usize) -> [i32; 3] {
    let x = (1..index as i32).map(|earlier| 3 + earlier + SPURS).sum::<i32>() + 1;
    [x, x + 1, x + 2]
}

fn star<const SPURS: i32>(index: usize) -> impl Iterator<Item = Vec<i32>> {
    let [_, _, t] = link::<SPURS>(index);
    (1..=index as i32).map(move |leaf| vec![t, t + leaf])
}

/// The variables that must be true if x is false, but for s.
fn hanging<const SPURS: i32>(index: usize) -> impl Iterator<Item = i32> {
    let [_, _, t] = link::<SPURS>(index);
    [t].into_iter().chain((1..=SPURS).map(move |spur| t + index as i32 + spur))
}

fn chain<const SPURS: i32>(links: usize) -> Formula {
    cnf((1..=links).flat_map(|index| {
        let ([x, s, _], [next, ..]) = (link::<SPURS>(index), link::<SPURS>(index + 1));
        let onward = (index < links).then(|| vec![s, next]);
        let positive = [s].into_iter().chain(hanging::<SPURS>(index)).map(move |other| vec![x, other]);
        positive.chain([vec![-x, s]]).chain(onward).chain(star::<SPURS>(index))
    }))
}

/// What is left of the chain when x was false in the links `marked`.
fn residue<const SPURS: i32>(links: usize, marked: &[usize]) -> Formula {
    let units = marked.iter().flat_map(|&index| hanging::<SPURS>(index)).map(|unit| vec![unit]);
    cnf((1..=links).flat_map(star::<SPURS>).chain(units))
}
