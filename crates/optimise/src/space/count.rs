//! The number of optima: sums over branches and products over parts, with no list of them.

use dashu_int::UBig;
use krom_core::base::{Limit, product};
use krom_core::tables::run::count_optima;
use rustc_hash::FxHashMap;

use super::Space;
use super::planner::{Approach, Branching, Planner};
use super::split::{Piece, Split};
use crate::board::Context;
use crate::forms::Cost;

/// What an entry of the cache takes besides its key.
const ENTRY_BYTES: usize = 128;

/// The first two leave one more count on the stack, and the others work on its last counts.
enum Task {
    Piece(Piece),
    OtherSide(Branching),
    Add,
    Multiply { parts: usize, free: usize },
    Remember(Vec<Cost>),
}

struct Counter<'a> {
    context: Context<'a>,
    planner: Planner,
    tasks: Vec<Task>,
    counts: Vec<UBig>,
    cache: FxHashMap<Vec<Cost>, UBig>,
    cache_bytes: usize,
}

impl Space {
    pub fn count(&self) -> Result<UBig, Limit> {
        self.budget.enter("counting optima");
        self.threads.install(|| {
            let (context, planner, cache) = (self.context(&self.budget), Planner::default(), FxHashMap::default());
            let mut counter = Counter { context, planner, tasks: vec![], counts: vec![], cache, cache_bytes: 0 };
            for (_, piece) in self.cases(0, usize::MAX)? {
                counter.take_apart(piece.split(None, 0, &self.budget)?);
                while let Some(task) = counter.tasks.pop() {
                    self.budget.check()?;
                    counter.run(task)?;
                }
            }
            Ok(counter.counts.into_iter().sum())
        })
    }
}

impl Counter<'_> {
    fn take_apart(&mut self, split: Split) {
        self.tasks.push(Task::Multiply { parts: split.parts.len(), free: split.free.len() });
        self.tasks.extend(split.parts.into_iter().map(Task::Piece));
    }

    fn run(&mut self, task: Task) -> Result<(), Limit> {
        match task {
            Task::Piece(piece) => self.begin(piece)?,
            Task::OtherSide(branching) => match self.planner.other_side(&branching, 0, self.context)? {
                Some((_, other)) => self.take_apart(other.own_side(0, self.context)?),
                None => self.counts.push(UBig::ZERO),
            },
            Task::Add => {
                let sides = self.counts.split_off(self.counts.len() - 2);
                self.counts.push(sides.into_iter().sum());
            }
            Task::Multiply { parts, free } => {
                let factors = self.counts.split_off(self.counts.len() - parts);
                self.counts.push(product(&factors) << free);
            }
            Task::Remember(key) => {
                let count = self.counts[self.counts.len() - 1].clone();
                self.cache_bytes += ENTRY_BYTES + size_of_val(&key[..]) + size_of_val(count.as_words());
                self.cache.insert(key, count);
                if self.cache_bytes > self.context.budget.leasable() / 4 {
                    (self.cache, self.cache_bytes) = Default::default();
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self, mut piece: Piece) -> Result<(), Limit> {
        let (key, context) = (piece.problem.key(), self.context);
        if let Some(count) = self.cache.get(&key) {
            self.counts.push(count.clone());
            return Ok(());
        }
        self.tasks.push(Task::Remember(key));
        let approach = self.planner.approach(&mut piece, 0, context, |factors, plan| {
            count_optima(&factors.skeleton, &factors.costs, plan, context.budget)
        });
        match approach? {
            Approach::Tables(count) => self.counts.push(count),
            Approach::Contracted(split) => self.take_apart(split),
            Approach::Branch(branching) => {
                let split = branching.own_side(0, context)?;
                self.tasks.extend([Task::Add, Task::OtherSide(branching)]);
                self.take_apart(split);
            }
        }
        Ok(())
    }
}
