//! Bucket elimination on diagrams, in one order of the variables. Every hidden variable goes before any shown one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_int::IBig;
use krom_core::base::{Budget, Limit};
use krom_core::formula::Clauses;

use super::bucket::Bucket;
use super::forest::{Bound, Forest, Id, ONE, Pause, ZERO};
use super::sifting::{BYTES_PER_NODE, Sifter};
use crate::measure::Measure;

/// The forest is first collected at this many nodes, and then whenever it has grown fourfold.
const FIRST_COLLECTION: usize = 1 << 15;
/// A smaller factor has no say in the order.
const LEAST_SIFTED: usize = 64;
/// Bounds the depth of the forest's recursion.
const MAX_REACH: usize = 512;

struct Factor {
    root: Id,
    /// The levels that it depends on, in order.
    support: Vec<u32>,
    nodes: usize,
    /// Whether it only rules assignments out.
    is_boolean: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    /// Of the variables that were left when the work was a quarter to a half of what it is, the share that has gone.
    pub(crate) share: f64,
    /// Whether the hidden variables are all gone.
    pub(crate) is_summing: bool,
}

pub(super) struct Elimination<'a> {
    forest: Forest<'a>,
    /// `None` once it has been multiplied into another.
    factors: Vec<Option<Factor>>,
    /// By level: its variable, the factors that hold it or once did, and whether it has been eliminated.
    order: Vec<u32>,
    holders: Vec<Vec<u32>>,
    is_gone: Vec<bool>,
    /// Each level that is left, by its [`Self::rank`] when last looked at.
    agenda: BinaryHeap<Reverse<Rank>>,
    open: Option<Bucket>,
    /// The product of the constant factors.
    constant: IBig,
    /// The number of variables that are left.
    pub(super) left: usize,
    /// The work and that number at two moments, the later at twice the work of the earlier or more.
    marks: [(usize, usize); 2],
    next_collection: usize,
    /// The order is sifted once a factor has more nodes than this.
    next_sifting: usize,
    measure: &'a Measure,
    budget: &'a Budget,
}

/// Whether a variable is shown, the reach of its bucket, the nodes there if it is shown, and its level, deepest first.
type Rank = (bool, [usize; 2], Reverse<u32>);

impl<'a> Elimination<'a> {
    /// No clause may mention a variable twice.
    pub(super) fn new(
        clauses: &Clauses,
        measure: &'a Measure,
        order: Vec<u32>,
        next_sifting: usize,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let mut levels = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&variable, level)| levels[variable as usize] = level);
        let mut it = Self {
            forest: Forest::new(budget),
            factors: Vec::new(),
            holders: vec![Vec::new(); order.len()],
            is_gone: vec![false; order.len()],
            agenda: BinaryHeap::new(),
            open: None,
            constant: IBig::ONE,
            left: order.len(),
            next_collection: FIRST_COLLECTION,
            next_sifting,
            marks: [(0, order.len()); 2],
            order,
            measure,
            budget,
        };
        for clause in clauses.iter() {
            let mut literals =
                Vec::from_iter(clause.iter().map(|literal| (levels[literal.variable()], literal.value())));
            literals.sort_unstable();
            let root = literals.iter().rev().try_fold(ZERO, |rest, &(level, value)| {
                it.forest.node(level, if value { [rest, ONE] } else { [ONE, rest] })
            })?;
            it.add(root)?;
        }
        it.draw_up_agenda();
        Ok(it)
    }

    fn draw_up_agenda(&mut self) {
        let left = Vec::from_iter((0..self.order.len() as u32).filter(|&level| !self.is_gone[level as usize]));
        self.agenda = left.into_iter().map(|level| Reverse(self.rank(level))).collect();
    }

    /// Lets the variables of the large factors change levels among themselves.
    fn reorder(&mut self) -> Result<(), Pause> {
        let least = LEAST_SIFTED.min(self.next_sifting);
        let (large, small): (Vec<_>, Vec<_>) = self.factors.drain(..).flatten().partition(|it| it.nodes >= least);
        let _lease = self.budget.lease(BYTES_PER_NODE * large.iter().map(|it| it.nodes).sum::<usize>())?;
        let mut levels = Vec::from_iter(large.iter().flat_map(|factor| &factor.support).copied());
        levels.sort_unstable();
        levels.dedup();
        let mut sifter = Sifter::new(&mut self.forest, &Vec::from_iter(large.iter().map(|it| it.root)), &levels)?;
        sifter.sift(self.work(), &mut self.budget.meter())?;
        self.forest.work += sifter.work;
        let (mut new_levels, old_order) = (Vec::from_iter(0..self.order.len() as u32), self.order.clone());
        for (&variable, &level) in sifter.order.iter().zip(&levels) {
            new_levels[levels[variable as usize] as usize] = level;
            self.order[level as usize] = old_order[levels[variable as usize] as usize];
        }
        self.holders.iter_mut().for_each(Vec::clear);
        for root in sifter.roots(&mut self.forest, &levels)? {
            self.add(root)?;
        }
        self.next_sifting =
            2 * self.factors.iter().flatten().map(|it| it.nodes).fold(self.next_sifting / 2, usize::max);
        for factor in small {
            let has_moved = factor.support.iter().any(|&level| new_levels[level as usize] != level);
            let root =
                if has_moved { self.forest.moved(factor.root, |it| new_levels[it as usize])? } else { factor.root };
            self.add(root)?;
        }
        self.draw_up_agenda();
        Ok(())
    }

    fn add(&mut self, root: Id) -> Result<(), Limit> {
        if let Some(number) = self.forest.number(root) {
            self.constant *= number;
            return Ok(());
        }
        let nodes = self.forest.reached(root)?;
        let is_boolean = nodes.iter().all(|&id| id <= ONE || self.forest.number(id).is_none());
        let inner = nodes.iter().filter(|&&id| self.forest.number(id).is_none());
        let (mut support, nodes) = (Vec::from_iter(inner.map(|&id| self.forest.level(id))), nodes.len());
        support.sort_unstable();
        support.dedup();
        support.shrink_to_fit();
        support.iter().for_each(|&level| self.holders[level as usize].push(self.factors.len() as u32));
        self.factors.push(Some(Factor { root, support, nodes, is_boolean }));
        Ok(())
    }

    fn bucket(&self, level: u32) -> impl Iterator<Item = (u32, &Factor)> {
        let holders = self.holders[level as usize].iter();
        holders.filter_map(|&index| Some((index, self.factors[index as usize].as_ref()?)))
    }

    /// The levels of the factors that hold `level`, and itself, in order.
    fn reach(&mut self, level: u32) -> Vec<u32> {
        let mut reach = vec![level];
        self.bucket(level).for_each(|(_, factor)| reach.extend(&factor.support));
        self.forest.work += 50 + 8 * reach.len();
        reach.sort_unstable();
        reach.dedup();
        reach
    }

    fn is_hidden(&self, level: u32) -> bool {
        self.measure.is_hidden[self.order[level as usize] as usize]
    }

    fn rank(&mut self, level: u32) -> Rank {
        let nodes = self.bucket(level).map(|(_, factor)| factor.nodes).sum();
        let nodes = if self.is_hidden(level) { 0 } else { nodes };
        (!self.is_hidden(level), [self.reach(level).len(), nodes], Reverse(level))
    }

    /// In about nanoseconds.
    pub(super) fn work(&self) -> usize {
        self.forest.work
    }

    pub(super) fn pace(&self) -> Pace {
        let shown = self.measure.is_hidden.iter().filter(|&&is_hidden| !is_hidden).count();
        Pace { share: 1.0 - self.left as f64 / self.marks[0].1.max(1) as f64, is_summing: self.left <= shown }
    }

    /// The sum, unless its work reaches `limit` first.
    pub(super) fn run(&mut self, limit: usize) -> Result<IBig, Pause> {
        if self.work() >= 2 * self.marks[1].0 {
            self.marks = [self.marks[1], (self.work(), self.left)];
        }
        loop {
            if let Some(bucket) = &mut self.open {
                let root = bucket.close(&mut self.forest, limit, self.budget)?;
                self.left -= bucket.bound.len();
                self.open = None;
                self.add(root)?;
                if self.factors.last().and_then(Option::as_ref).is_some_and(|it| it.nodes > self.next_sifting) {
                    self.reorder()?;
                }
                if self.forest.len() > self.next_collection {
                    self.forest
                        .collect(&mut Vec::from_iter(self.factors.iter_mut().flatten().map(|it| &mut it.root)))?;
                    self.next_collection = FIRST_COLLECTION.max(4 * self.forest.len());
                }
            }
            let Some(Reverse(old @ (.., Reverse(level)))) = self.agenda.pop() else {
                return Ok(std::mem::take(&mut self.constant));
            };
            if !self.is_gone[level as usize] {
                match self.rank(level) {
                    rank if rank > old => self.agenda.push(Reverse(rank)),
                    _ => self.open = Some(self.take_bucket(level)?),
                }
            }
        }
    }

    /// Takes out the factors that hold `level`, and those within their reach that can only make the product smaller.
    fn take_bucket(&mut self, level: u32) -> Result<Bucket, Limit> {
        let reach = self.reach(level);
        if reach.len() > MAX_REACH {
            return Err(Limit::Memory);
        }
        let is_within = |factor: &Factor| factor.support.iter().all(|other| reach.binary_search(other).is_ok());
        let mut factors = Vec::new();
        for &other in &reach {
            self.forest.work += 20 * self.holders[other as usize].len();
            self.holders[other as usize].retain(|&index| {
                factors.extend(
                    self.factors[index as usize]
                        .take_if(|it| it.support.contains(&level) || (it.is_boolean && is_within(it))),
                );
                self.factors[index as usize].is_some()
            });
        }
        factors.sort_by_key(|factor| Reverse(factor.nodes));
        let is_private =
            |other: &&u32| self.bucket(**other).next().is_none() && self.is_hidden(**other) == self.is_hidden(level);
        let bound = Vec::from_iter(reach.iter().filter(is_private).map(|&level| {
            let variable = self.order[level as usize] as usize;
            Bound { level, weights: (!self.is_hidden(level)).then(|| self.measure.both(variable)) }
        }));
        bound.iter().for_each(|bound| self.is_gone[bound.level as usize] = true);
        for &other in &reach {
            // Its rank may have fallen, so it is looked at again.
            if !self.is_gone[other as usize] {
                self.agenda.push(Reverse((!self.is_hidden(other), [0; 2], Reverse(other))));
            }
        }
        let free = reach.into_iter().filter(|&other| !self.is_gone[other as usize]).collect();
        let nodes = factors.iter().map(|factor| factor.nodes).sum();
        Ok(Bucket::new(factors.iter().map(|factor| factor.root).collect(), nodes, bound, free, &mut self.forest))
    }
}
