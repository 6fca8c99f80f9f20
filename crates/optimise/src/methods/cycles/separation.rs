//! Finds the cycles whose clauses a fractional cut breaks.
//!
//! An edge's length is its distance from the nearer whole value. The most broken clause is then a cycle that one edge
//! closes in a tree of shortest paths, within a radius of one half.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::Lit;

use super::packing::Packing;

/// Lengths are whole numbers, with this standing for 1. Each edge adds one more, so that ties go to short cycles.
const WHOLE: u32 = 1 << 13;
const MIN_BREACH: u32 = WHOLE / 128;
const FIRST_REACH: usize = 200;

#[derive(Clone, Copy, Default)]
struct Label {
    /// The search that last reached this vertex.
    search: u32,
    distance: u32,
    parent: u32,
    /// The edge to the parent, at the value that it is far from.
    via: Lit,
    depth: u32,
    is_apart: bool,
    is_settled: bool,
    /// It has been a source this round, so its cycles are known.
    is_spent: bool,
}

pub(super) struct Separator {
    /// For each vertex, its neighbours and the edges to them.
    arcs: Lists<(u32, u32)>,
    by_degree: Vec<u32>,
    labels: Vec<Label>,
    heap: BinaryHeap<Reverse<u64>>,
    /// How many arcs a search may follow for every four of its source. It grows while searches find little.
    reach: usize,
}

impl Separator {
    pub(super) fn new(vertices: usize, ends: &[[u32; 2]]) -> Self {
        let arcs =
            || ends.iter().zip(0..).flat_map(|(&[a, b], edge)| [(a as usize, (b, edge)), (b as usize, (a, edge))]);
        let arcs = Lists::grouped(vertices, arcs);
        let mut by_degree: Vec<u32> = (0..vertices as u32).collect();
        by_degree.sort_by_key(|&vertex| Reverse(arcs[vertex as usize].len()));
        Self { arcs, by_degree, labels: vec![Label::default(); vertices], heap: BinaryHeap::new(), reach: FIRST_REACH }
    }

    /// Adds broken clauses to `packing`, and returns the work. `rounded` is a true cut, so each of them has an edge on
    /// which the two differ.
    pub(super) fn separate(
        &mut self,
        packing: &mut Packing,
        rounded: &[bool],
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let values: Vec<u32> = (0..rounded.len()).map(|edge| (packing.value(edge) * f64::from(WHOLE)) as u32).collect();
        let differs =
            |edge: u32| values[edge as usize].abs_diff(WHOLE * u32::from(rounded[edge as usize])) > MIN_BREACH;
        self.labels.fill(Label::default());
        let (mut work, mut found, mut searches, mut meter) = (0, 0, 0, budget.meter());
        for place in 0..self.by_degree.len() {
            let source = self.by_degree[place];
            if self.arcs[source as usize]
                .iter()
                .any(|&(other, edge)| differs(edge) && !self.labels[other as usize].is_spent)
            {
                searches += 1;
                let (arcs, cycles) = self.search(source, searches, &values, packing);
                (work, found) = (work + arcs, found + cycles);
                meter.tick(arcs)?;
                self.labels[source as usize].is_spent = true;
            }
        }
        if 2 * found < searches as usize {
            self.reach = self.arcs.items().len().min(2 * self.reach);
        }
        Ok(15 * work + 150 * found)
    }

    /// Returns the arcs followed and the clauses added.
    fn search(&mut self, source: u32, search: u32, values: &[u32], packing: &mut Packing) -> (usize, usize) {
        let degree = self.arcs[source as usize].len();
        let (mut followed, mut found, most) = (0, 0, 2 * degree);
        self.labels[source as usize] = Label { search, parent: source, ..Label::default() };
        self.heap.clear();
        self.heap.push(Reverse(u64::from(source)));
        while let Some(Reverse(key)) =
            self.heap.pop().filter(|_| found < most && followed < self.reach * degree.div_ceil(4))
        {
            let vertex = key as u32;
            if std::mem::replace(&mut self.labels[vertex as usize].is_settled, true) {
                continue;
            }
            let here = self.labels[vertex as usize];
            followed += self.arcs[vertex as usize].len();
            for &(other, edge) in &self.arcs[vertex as usize] {
                let (there, value) = (self.labels[other as usize], values[edge as usize]);
                if there.search == search && there.is_settled {
                    // The edge's literal is the one that the two paths would make true.
                    let closing = Lit::new(edge as usize, here.is_apart != there.is_apart);
                    let length = here.distance + there.distance + if closing.value() { value } else { WHOLE - value };
                    if length + MIN_BREACH < WHOLE && found < most {
                        found += usize::from(packing.add(&self.cycle([vertex, other], closing), 0.0));
                    }
                    continue;
                }
                let (is_cut, distance) = (2 * value > WHOLE, here.distance + 1 + value.min(WHOLE - value));
                if !there.is_spent && 2 * distance < WHOLE && (there.search != search || distance < there.distance) {
                    let (via, depth, is_apart) =
                        (Lit::new(edge as usize, !is_cut), here.depth + 1, here.is_apart != is_cut);
                    self.labels[other as usize] =
                        Label { search, distance, parent: vertex, via, depth, is_apart, ..Label::default() };
                    self.heap.push(Reverse(u64::from(distance) << 32 | u64::from(other)));
                }
            }
        }
        (followed, found)
    }

    fn cycle(&self, mut ends: [u32; 2], closing: Lit) -> Vec<Lit> {
        let mut clause = vec![closing];
        while ends[0] != ends[1] {
            let labels = ends.map(|end| &self.labels[end as usize]);
            let deeper = usize::from(labels[1].depth > labels[0].depth);
            clause.push(labels[deeper].via);
            ends[deeper] = labels[deeper].parent;
        }
        clause
    }
}
