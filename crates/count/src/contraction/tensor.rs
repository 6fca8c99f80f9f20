//! A small table of exact numbers.
//!
//! For a gradient it also carries masses, as forward-mode differentiation carries tangents. A variable that is summed out
//! thus leaves its masses behind, and a leg is dropped only if they do not depend on it either.

use std::sync::Arc;

use dashu_int::IBig;

/// Bit `i` of an entry's index is the value of `legs[i]`. The legs are in order.
#[derive(Clone)]
pub(super) struct Tensor {
    pub(super) legs: Vec<u32>,
    pub(super) entries: Vec<IBig>,
    /// The place of a mass in the answer, and the part of each entry that belongs to it.
    pub(super) masses: Vec<(u32, Vec<IBig>)>,
}

/// The `entries` whose indices have `value` at `place`.
pub(super) fn half(entries: &[IBig], place: usize, value: bool) -> impl Iterator<Item = &IBig> {
    entries.iter().enumerate().filter(move |(index, _)| (index >> place & 1 == 1) == value).map(|it| it.1)
}

impl Tensor {
    pub(super) fn new(legs: Vec<u32>, entries: Vec<IBig>) -> Self {
        Self { legs, entries, masses: Vec::new() }
    }

    /// With each entry as a mass of its own, at these `places`.
    pub(super) fn with_masses(self, places: impl Iterator<Item = usize>) -> Self {
        let alone = |row: usize| {
            (0..self.entries.len()).map(|it| if it == row { self.entries[row].clone() } else { IBig::ZERO }).collect()
        };
        Self { masses: places.enumerate().map(|(row, place)| (place as u32, alone(row))).collect(), ..self }
    }

    /// The entries, then each mass.
    pub(super) fn layers(&self) -> impl Iterator<Item = &[IBig]> {
        std::iter::once(&self.entries[..]).chain(self.masses.iter().map(|(_, layer)| &layer[..]))
    }

    /// Without the leg at `place`, by a linear map on each layer.
    fn without(&self, place: usize, map: impl Fn(&[IBig]) -> Vec<IBig>) -> Self {
        let masses = self.masses.iter().map(|(mass, layer)| (*mass, map(layer))).collect();
        Self { legs: [&self.legs[..place], &self.legs[place + 1..]].concat(), entries: map(&self.entries), masses }
    }

    pub(super) fn restricted(&self, place: usize, value: bool) -> Self {
        self.without(place, |layer| half(layer, place, value).cloned().collect())
    }

    pub(super) fn summed(&self, place: usize) -> Self {
        self.without(place, |layer| {
            half(layer, place, false).zip(half(layer, place, true)).map(|(low, high)| low + high).collect()
        })
    }

    /// The index of the entry in which each leg has this `value`.
    pub(super) fn index(&self, value: impl Fn(u32) -> bool) -> usize {
        self.legs.iter().rev().fold(0, |index, &leg| index << 1 | usize::from(value(leg)))
    }

    /// For each entry of a table on `legs`, which include its own, the index of its own.
    pub(super) fn indices(&self, legs: &[u32]) -> Vec<usize> {
        let mut indices = vec![0];
        for leg in legs {
            let (bit, half) =
                (self.legs.iter().position(|own| own == leg).map_or(0, |place| 1 << place), indices.len());
            indices.extend_from_within(..);
            indices[half..].iter_mut().for_each(|index| *index |= bit);
        }
        indices
    }

    pub(super) fn product(legs: Vec<u32>, factors: &[Arc<Self>]) -> Self {
        let (rows, indices) = (0..1 << legs.len(), Vec::from_iter(factors.iter().map(|factor| factor.indices(&legs))));
        let all_but = |left_out: usize| -> Vec<IBig> {
            let others = || (0..factors.len()).filter(|&other| other != left_out);
            rows.clone().map(|row| others().map(|it| &factors[it].entries[indices[it][row]]).product()).collect()
        };
        let mut masses = Vec::new();
        for (place, factor) in factors.iter().enumerate().filter(|(_, factor)| !factor.masses.is_empty()) {
            let others = all_but(place);
            let spread = |layer: &[IBig]| {
                indices[place].iter().zip(&others).map(|(&index, others)| &layer[index] * others).collect()
            };
            masses.extend(factor.masses.iter().map(|(mass, layer)| (*mass, spread(layer))));
        }
        Self { entries: all_but(usize::MAX), legs, masses }
    }
}
