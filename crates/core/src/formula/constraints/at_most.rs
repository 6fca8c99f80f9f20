//! A bound on a weighted sum of literals, as a sequential counter (Sinz, "Towards an Optimal CNF Encoding of Boolean
//! Cardinality Constraints") whose gates hold in both directions.

use std::collections::BTreeMap;

use super::Encoder;
use crate::base::Limit;
use crate::formula::Lit;

/// Up to this many literals of which at most one holds exclude each other in pairs, since binary clauses are the cheapest.
const MAX_PAIRWISE: usize = 24;

/// Whether the first terms sum to more than some number.
#[derive(Clone, Copy)]
enum Exceeds {
    Always,
    Never,
    When(Lit),
}

pub(super) fn encode(terms: &[(Lit, u64)], bound: i128, encoder: &mut Encoder) -> Result<(), Limit> {
    let mut terms: Vec<(Lit, i128)> =
        terms.iter().map(|&(it, weight)| (it, weight.into())).filter(|it| it.1 > 0).collect();
    terms.sort_unstable();
    if bound == 1 && terms.len() <= MAX_PAIRWISE && terms.iter().all(|&(_, weight)| weight == 1) {
        let mut pairs = (0..terms.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        return pairs.try_for_each(|pair| encoder.add(pair.map(|index| !terms[index].0)));
    }
    // From the last term back: the thresholds that the sum up to each must be compared with.
    let mut most: i128 = terms.iter().map(|&(_, weight)| weight).sum();
    let (mut thresholds, mut layers) = (vec![bound], Vec::new());
    for &(_, weight) in terms.iter().rev() {
        thresholds.retain(|threshold| (0..most).contains(threshold));
        encoder.meter.tick(1 + 4 * thresholds.len())?;
        let mut earlier: Vec<i128> = thresholds.iter().flat_map(|&it| [it, it - weight]).collect();
        earlier.sort_unstable();
        earlier.dedup();
        layers.push(std::mem::replace(&mut thresholds, earlier));
        most -= weight;
    }
    let exceeds = |counter: &BTreeMap<i128, Lit>, threshold: i128| match counter.get(&threshold) {
        Some(&literal) => Exceeds::When(literal),
        None if threshold < 0 => Exceeds::Always,
        None => Exceeds::Never,
    };
    let mut counter = BTreeMap::new();
    for (&(literal, weight), layer) in terms.iter().zip(layers.into_iter().rev()) {
        let gates = layer.into_iter().map(|threshold| {
            let inputs = [threshold, threshold - weight].map(|threshold| exceeds(&counter, threshold));
            Ok((threshold, gate(literal, inputs, encoder)?))
        });
        counter = gates.collect::<Result<_, Limit>>()?;
    }
    match exceeds(&counter, bound) {
        Exceeds::Always => encoder.add([]),
        Exceeds::Never => Ok(()),
        Exceeds::When(literal) => encoder.add([!literal]),
    }
}

/// A helper that equals `without` or (`literal` and `with`), where `without` implies `with`.
fn gate(literal: Lit, [without, with]: [Exceeds; 2], encoder: &mut Encoder) -> Result<Lit, Limit> {
    use Exceeds::{Always, Never, When};
    if let (Never, Always) = (without, with) {
        return Ok(literal);
    }
    let output = encoder.helper()?;
    let not = |input| match input {
        Always => Never,
        Never => Always,
        When(literal) => When(!literal),
    };
    for clause in [
        [not(without), Never, When(output)],
        [When(!literal), not(with), When(output)],
        [When(literal), without, When(!output)],
        [with, Never, When(!output)],
    ] {
        if !clause.iter().any(|input| matches!(input, Always)) {
            encoder.add(clause.into_iter().filter_map(|input| if let When(it) = input { Some(it) } else { None }))?;
        }
    }
    Ok(output)
}
