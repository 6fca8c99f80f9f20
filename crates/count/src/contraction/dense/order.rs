//! The order in which variables are summed out: the best of many greedy ones, and of tree decompositions if they are all
//! costly (Kask, Gelfand, Otten and Dechter, "Pushing the Power of Stochastic Greedy Ordering Schemes for Inference in
//! Graphical Models").

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use krom_core::base::{Budget, Limit, Meter};
use krom_core::tables::plan::refined_decomposition;
use rustc_hash::FxHashSet;

/// The search gets this share of the time that the best order so far would take, but no more nanoseconds than these.
const SHARE: f64 = 0.1;
const MAX_WORK: f64 = 1e9;
/// A decomposition is tried whenever the work has grown by this factor, from so many nanoseconds on.
const DECOMPOSING: (f64, f64) = (4.0, 2e7);
/// No order is followed into a table of more bits than this.
const MAX_BITS: f64 = 40.0;

enum Score {
    /// The edges that eliminating a variable adds, each weighed by its ends' states to this power.
    Fill(f64),
    Rank(Vec<usize>),
}

#[derive(Clone)]
struct Moral<'a> {
    sizes: &'a [usize],
    neighbours: Vec<FxHashSet<usize>>,
    /// By variable, the logarithm of the size of the table on it and its neighbours.
    bits: Vec<f64>,
}

impl Moral<'_> {
    fn link(&mut self, a: usize, b: usize) -> bool {
        let is_new = a != b && self.neighbours[a].insert(b);
        if is_new {
            self.neighbours[b].insert(a);
            self.bits[a] += (self.sizes[b] as f64).log2();
            self.bits[b] += (self.sizes[a] as f64).log2();
        }
        is_new
    }

    /// The order and the entries of all its tables, unless those are more than `most`. Adds its nanoseconds to `work`.
    fn eliminate(
        mut self,
        score: &Score,
        (noise, rng): (f64, &mut Rng),
        most: f64,
        work: &mut f64,
        meter: &mut Meter,
    ) -> Result<Option<(Vec<usize>, f64)>, Limit> {
        let (variables, mut order, mut cost) = (self.sizes.len(), Vec::new(), 0.0);
        let (mut heap, mut versions, mut stale) = (BinaryHeap::new(), vec![0; variables], Vec::from_iter(0..variables));
        let power = if let Score::Fill(power) = score { *power } else { 0.0 };
        let weights = Vec::from_iter(self.sizes.iter().map(|&size| (size as f64).powf(power)));
        loop {
            stale.sort_unstable();
            stale.dedup();
            for variable in stale.drain(..) {
                versions[variable] += 1;
                if self.bits[variable] > MAX_BITS {
                    continue;
                }
                let (around, mut steps) = (&self.neighbours[variable], 10);
                let key = match score {
                    Score::Rank(ranks) => ranks[variable] as f64,
                    Score::Fill(_) => {
                        steps += around.len().pow(2);
                        let missing = |&a: &usize| around.iter().filter(move |&&b| a < b).map(move |&b| (a, b));
                        let missing = around.iter().flat_map(missing).filter(|(a, b)| !self.neighbours[*a].contains(b));
                        missing.fold(0.0, |fill, (a, b)| fill + weights[a] * weights[b]) * (1.0 + noise * rng.f64())
                    }
                };
                *work += 8.0 * steps as f64;
                meter.tick(steps)?;
                heap.push(Reverse((
                    key.to_bits(),
                    (self.bits[variable] * 16.0) as u32,
                    rng.u32(..),
                    variable,
                    versions[variable],
                )));
            }
            let next = std::iter::from_fn(|| heap.pop()).find(|it| it.0.4 == versions[it.0.3]);
            let Some(Reverse((.., variable, _))) = next else {
                return Ok((order.len() == variables).then_some((order, cost)));
            };
            cost += self.bits[variable].exp2();
            if cost > most {
                return Ok(None);
            }
            order.push(variable);
            let around = Vec::from_iter(std::mem::take(&mut self.neighbours[variable]));
            for &a in &around {
                self.neighbours[a].remove(&variable);
                self.bits[a] -= (self.sizes[variable] as f64).log2();
            }
            for (place, &a) in around.iter().enumerate() {
                for &b in &around[..place] {
                    if self.link(a, b) && matches!(score, Score::Fill(_)) {
                        stale.extend(self.neighbours[a].intersection(&self.neighbours[b]));
                        *work += 100.0 + 20.0 * self.neighbours[a].len().min(self.neighbours[b].len()) as f64;
                    }
                }
            }
            *work += 300.0 + 5.0 * around.len().pow(2) as f64;
            stale.extend(around);
        }
    }
}

/// `None` if every order that was tried is far too wide. An entry of a table takes about so many `nanoseconds`.
pub(super) fn best<'a>(
    sizes: &[usize],
    scopes: impl Iterator<Item = &'a [usize]>,
    nanoseconds: f64,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Limit> {
    let bits = sizes.iter().map(|&size| (size as f64).log2()).collect();
    let (mut moral, mut edges) =
        (Moral { sizes, neighbours: vec![FxHashSet::default(); sizes.len()], bits }, Vec::new());
    for scope in scopes {
        for (&a, &b) in scope.iter().flat_map(|a| scope.iter().map(move |b| (a, b))) {
            edges.extend(moral.link(a, b).then_some((a as u32, b as u32)));
        }
    }
    let (mut rng, mut meter, mut work) = (Rng::with_seed(seed), budget.meter(), 0.0);
    let (mut best, mut least, mut next_decomposition) = (None, f64::INFINITY, DECOMPOSING.1);
    for attempt in 0.. {
        let mut score = Score::Fill([1.0, 0.0, 2.0][attempt % 3]);
        if work > next_decomposition {
            let graph = goatd::Graph::new(sizes.len() as u32, edges.iter().copied());
            let tree = refined_decomposition(&graph, rng.u64(..), work, &mut work);
            score = tree.map_or(score, |tree| Score::Rank(tree.ranks(sizes.len())));
            next_decomposition *= DECOMPOSING.0;
        }
        let noise = if attempt < 3 { 0.0 } else { rng.f64() };
        if let Some((order, cost)) = moral.clone().eliminate(&score, (noise, &mut rng), least, &mut work, &mut meter)? {
            log::debug!("an order of elimination with {cost:.2e} entries, after {:.3} s", work / 1e9);
            (best, least) = (Some(order), cost);
        }
        work += 1e3 + 50.0 * edges.len() as f64;
        if work > (SHARE * least * nanoseconds).min(MAX_WORK) {
            break;
        }
    }
    Ok(best)
}
