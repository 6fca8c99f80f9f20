//! Edge weighting for an independent set whose vertices weigh the same (Cai, Su, Luo and Sattar, "NuMVC: An Efficient Local
//! Search Algorithm for Minimum Vertex Cover").
//!
//! The set is one vertex larger than the best, and so has conflicts. Each step exchanges two vertices, and makes the
//! conflicts that remain dearer.

use fastrand::Rng;
use krom_core::base::{Limit, Lists, vectorised};

use super::TURN_WORK;
use crate::board::{Board, Method, Turn};
use crate::forms::Conflicts;

/// The vertex to take in is the best of a run of at most so many.
const WINDOW: usize = 2048;
/// Once the mean weight of an edge is half the window, the weights fall to this many tenths.
const KEPT_TENTHS: u64 = 3;
/// The fields of a key, above the time of the vertex's last move.
const PENALTY: u64 = 1 << 30;
const CHOSEN: u64 = 1 << 63;

pub(crate) struct EdgeWeights<'a> {
    graph: &'a Conflicts,
    ends: Vec<[u32; 2]>,
    /// By vertex, each neighbour and the edge to it.
    incident: Lists<[u32; 2]>,
    weights: Vec<u64>,
    total: u64,
    chosen: Vec<bool>,
    /// By vertex: whether it is chosen, the weight of its edges to those that are, and when it moved. The least goes in.
    keys: Vec<u64>,
    /// Configuration checking: whether a neighbour has been taken in since it last moved. Of the two ends of a
    /// conflict, one for which that holds goes out first.
    may_leave: Vec<bool>,
    /// The edges with both ends chosen, and by edge its place among them.
    conflicts: Vec<u32>,
    places: Vec<u32>,
    /// The vertex that went out last, which may not come straight back.
    tabu: Option<usize>,
    time: u64,
    rng: Rng,
    work: usize,
}

impl<'a> EdgeWeights<'a> {
    /// From the best set so far.
    pub(crate) fn new(graph: &'a Conflicts, board: &Board, seed: u64) -> Self {
        let lists = graph.neighbours.iter().zip(0..);
        let ends =
            Vec::from_iter(lists.flat_map(|(list, a)| list.iter().filter(move |&&b| a < b).map(move |&b| [a, b])));
        let (vertices, edges) = (graph.vertices(), ends.len());
        let incident = Lists::grouped(vertices, || {
            ends.iter().zip(0..).flat_map(|(&[a, b], edge)| [(a as usize, [b, edge]), (b as usize, [a, edge])])
        });
        let mut it = Self {
            graph,
            ends,
            incident,
            weights: vec![1; edges],
            total: edges as u64,
            chosen: vec![false; vertices],
            keys: vec![0; vertices],
            may_leave: vec![true; vertices],
            conflicts: Vec::new(),
            places: vec![0; edges],
            tabu: None,
            time: 0,
            rng: Rng::with_seed(seed),
            work: 30 * edges,
        };
        let start = board.bounds().values.clone();
        (0..vertices).filter(|&vertex| start[vertex]).for_each(|vertex| it.toggle(vertex));
        it
    }

    fn toggle(&mut self, vertex: usize) {
        self.chosen[vertex] ^= true;
        let is_in = self.chosen[vertex];
        self.time = (self.time + 1) % PENALTY;
        self.keys[vertex] = (self.keys[vertex] ^ CHOSEN) & !(PENALTY - 1) | self.time;
        for &[other, edge] in &self.incident[vertex] {
            let (other, change) = (other as usize, self.weights[edge as usize].wrapping_mul(PENALTY));
            self.keys[other] = self.keys[other].wrapping_add(if is_in { change } else { change.wrapping_neg() });
            if self.chosen[other] && is_in {
                (self.places[edge as usize], self.may_leave[other]) = (self.conflicts.len() as u32, true);
                self.conflicts.push(edge);
            } else if self.chosen[other] {
                let place = self.places[edge as usize];
                self.conflicts.swap_remove(place as usize);
                self.conflicts.get(place as usize).into_iter().for_each(|&moved| self.places[moved as usize] = place);
            }
        }
        self.may_leave[vertex] = false;
        self.work += 20 + 2 * self.incident[vertex].len();
    }

    /// Returns false if the window had no vertex to take.
    fn take_in(&mut self) -> bool {
        let (length, spare) = (self.keys.len().min(WINDOW), self.keys.len().saturating_sub(WINDOW));
        let start = self.rng.usize(..self.keys.len() + length).saturating_sub(length).min(spare);
        let hidden = self.tabu.take().map(|tabu| (tabu, std::mem::replace(&mut self.keys[tabu], u64::MAX)));
        let window = &self.keys[start..][..length];
        let least = vectorised(
            #[inline(always)]
            || window.iter().fold(u64::MAX, |least, &key| least.min(key)),
        );
        let vertex = start + window.iter().position(|&key| key == least).unwrap_or(0);
        hidden.into_iter().for_each(|(tabu, key)| self.keys[tabu] = key);
        self.work += 30 + length / 2;
        if self.chosen[vertex] {
            return false;
        }
        self.toggle(vertex);
        true
    }

    fn put_out(&mut self) {
        let Some(&edge) = self.rng.choice(&self.conflicts) else { return };
        let merit = |&end: &u32| (self.may_leave[end as usize], self.keys[end as usize] ^ (PENALTY - 1));
        let vertex = self.ends[edge as usize].into_iter().max_by_key(merit).unwrap_or(0) as usize;
        self.toggle(vertex);
        self.tabu = Some(vertex);
        for &edge in &self.conflicts {
            self.weights[edge as usize] += 1;
            self.ends[edge as usize]
                .into_iter()
                .for_each(|end| self.keys[end as usize] = self.keys[end as usize].wrapping_add(PENALTY));
        }
        self.total += self.conflicts.len() as u64;
        self.work += 3 * self.conflicts.len();
        if self.total > (self.ends.len() * (self.keys.len().min(WINDOW) / 2 + 2)) as u64 {
            self.forget();
        }
    }

    fn forget(&mut self) {
        self.weights.iter_mut().for_each(|weight| *weight = (*weight * KEPT_TENTHS / 10).max(1));
        self.total = self.weights.iter().sum();
        for (key, incident) in self.keys.iter_mut().zip(self.incident.iter()) {
            let felt = incident.iter().filter(|[other, _]| self.chosen[*other as usize]);
            let penalty: u64 = felt.map(|[_, edge]| self.weights[*edge as usize]).sum();
            *key = (*key & (CHOSEN | (PENALTY - 1))).wrapping_add(penalty.wrapping_mul(PENALTY));
        }
        self.work += 10 * self.ends.len();
    }
}

impl Method for EdgeWeights<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        while self.work < TURN_WORK {
            if self.conflicts.is_empty() {
                board.offer(self.graph.cost(&self.chosen), &self.chosen);
                self.work += self.chosen.len();
                self.take_in();
            } else if self.take_in() {
                self.put_out();
            }
        }
        Ok(Turn { work: std::mem::take(&mut self.work), lower: None })
    }
}
