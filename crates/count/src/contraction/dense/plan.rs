//! The products that eliminate a network's variables in order, bucket by bucket (Dechter, "Bucket Elimination: A Unifying
//! Framework for Reasoning").

use std::cmp::Reverse;

use krom_core::base::{Limit, Meter};

use super::pruning::Pruned;

/// A table's partner is the best of so many of the next smallest.
const MAX_PARTNERS: usize = 12;
/// If a bucket's whole table is this many times its largest tensor, and that has most of its variables, the tensors within
/// that one are multiplied apart from the others. The whole then need seldom be stored.
const MIN_GROWTH: usize = 5;

pub(super) enum Source {
    /// The network's table at this place, with these places in its values.
    Table(usize, Vec<u32>),
    /// All ones. The derivative by such a table on one variable is that variable's marginal.
    Ones,
    /// Of two earlier tensors, which nothing else reads. It is summed over any variable that it lacks, which is at most
    /// one.
    Product([usize; 2]),
}

pub(super) struct Tensor {
    /// In order. The last changes fastest.
    pub(super) scope: Vec<usize>,
    pub(super) length: usize,
    pub(super) source: Source,
}

/// Its variables are numbered in the order in which they go.
pub(super) struct Plan {
    /// By variable, its number in the network, and how many states it has.
    pub(super) order: Vec<usize>,
    pub(super) sizes: Vec<usize>,
    /// It begins with a tensor of ones for each variable, and ends with the sum.
    pub(super) tensors: Vec<Tensor>,
    /// The multiplications in a pass.
    pub(super) products: f64,
}

impl Plan {
    pub(super) fn new(pruned: &Pruned, order: Vec<usize>, meter: &mut Meter) -> Result<Self, Limit> {
        let (variables, sizes) = (order.len(), order.iter().map(|&it| pruned.states[it].len()).collect());
        let mut ranks = vec![0; variables];
        order.iter().enumerate().for_each(|(rank, &variable)| ranks[variable] = rank);
        let mut plan = Self { order, sizes, tensors: Vec::new(), products: 0.0 };
        (0..variables).for_each(|variable| _ = plan.add(vec![variable], Source::Ones));
        for (place, leaf) in pruned.leaves.iter().enumerate() {
            meter.tick(leaf.entries.len())?;
            let (mut axes, mut stride) = (Vec::new(), 1);
            for rank in leaf.scope.iter().rev().map(|&variable| ranks[variable]) {
                axes.push((rank, stride));
                stride *= plan.sizes[rank];
            }
            axes.sort_unstable();
            let mut places = vec![0];
            for &(rank, stride) in axes.iter().rev() {
                (0..places.len() * (plan.sizes[rank] - 1)).for_each(|place| places.push(places[place] + stride));
            }
            let entries = places.into_iter().map(|place| leaf.entries[place]).collect();
            plan.add(axes.into_iter().map(|(rank, _)| rank).collect(), Source::Table(place, entries));
        }
        // The last bucket is for the numbers.
        let mut buckets = vec![Vec::new(); variables + 1];
        let bucket_of = |tensor: &Tensor| tensor.scope.first().copied().unwrap_or(variables);
        plan.tensors.iter().enumerate().for_each(|(place, tensor)| buckets[bucket_of(tensor)].push(place));
        for variable in 0..=variables {
            meter.tick(100 * buckets[variable].len())?;
            let result = plan.join(std::mem::take(&mut buckets[variable]));
            buckets[bucket_of(&plan.tensors[result])].push(result);
        }
        Ok(plan)
    }

    fn add(&mut self, scope: Vec<usize>, source: Source) -> usize {
        self.tensors.push(Tensor { length: self.length(&scope), scope, source });
        self.tensors.len() - 1
    }

    fn length(&self, scope: &[usize]) -> usize {
        scope.iter().map(|&variable| self.sizes[variable]).product()
    }

    fn union(&self, tensors: &[usize]) -> Vec<usize> {
        let mut scope = Vec::from_iter(tensors.iter().flat_map(|&tensor| &self.tensors[tensor].scope).copied());
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    /// Multiplies a `bucket`, and sums its variable out in the last product.
    fn join(&mut self, mut bucket: Vec<usize>) -> usize {
        while bucket.len() < 2 {
            bucket.push(self.add(Vec::new(), Source::Ones));
        }
        bucket.sort_by_key(|&tensor| Reverse(self.tensors[tensor].length));
        let largest = &self.tensors[bucket[0]];
        let is_within = |&tensor: &usize| self.tensors[tensor].scope.iter().all(|it| largest.scope.contains(it));
        let (within, others): (Vec<usize>, Vec<usize>) = bucket.iter().copied().partition(is_within);
        let growth = self.length(&self.union(&bucket)) / largest.length;
        let last = match (MIN_GROWTH..largest.length).contains(&growth) {
            true => [self.multiplied(within, 1), self.multiplied(others, 1)].concat(),
            false => self.multiplied(bucket, 2),
        };
        let scope = self.union(&last);
        self.products += self.length(&scope) as f64;
        self.add(scope.into_iter().skip(1).collect(), Source::Product([last[0], last[1]]))
    }

    /// Multiplies `tensors`, which come by falling length, until so many are `left`. The small ones go first.
    fn multiplied(&mut self, mut tensors: Vec<usize>, left: usize) -> Vec<usize> {
        while tensors.len() > left {
            let smallest = tensors.pop().unwrap_or_default();
            let partners = (0..tensors.len()).rev().take(MAX_PARTNERS);
            let partner = partners.min_by_key(|&place| self.length(&self.union(&[smallest, tensors[place]])));
            let pair = [smallest, tensors.remove(partner.unwrap_or(0))];
            let product = self.add(self.union(&pair), Source::Product(pair));
            let length = self.tensors[product].length;
            self.products += length as f64;
            tensors.insert(tensors.partition_point(|&other| self.tensors[other].length >= length), product);
        }
        tensors
    }

    /// The entries that a pass holds at once, if it `keeps` every tensor or only those still to be read.
    pub(super) fn entries(&self, keeps: bool) -> usize {
        let (mut live, mut most) = (0usize, 0);
        for Tensor { length, source, .. } in &self.tensors {
            live = live.saturating_add(*length);
            most = most.max(live);
            if let (Source::Product(pair), false) = (source, keeps) {
                live -= pair.iter().map(|&tensor| self.tensors[tensor].length).sum::<usize>();
            }
        }
        most
    }
}
