//! Reduced ordered decision diagrams with whole numbers at their leaves, all in one table (Bahar and others, "Algebraic
//! Decision Diagrams and Their Applications").
//!
//! Equal functions are the same node, and a node comes after its children. Each operation recurses once for each
//! variable of its operands.

use dashu_int::IBig;
use krom_core::base::{Budget, Lease, Limit, Meter};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type Id = u32;
pub(super) const ZERO: Id = 0;
pub(super) const ONE: Id = 1;
/// The level of a leaf, below every variable.
const LEAF: u32 = u32::MAX;
const FIRST_CAPACITY: usize = 1 << 10;
/// A node, and up to two slots of the unique table.
const BYTES_PER_NODE: usize = size_of::<Node>() + 2 * size_of::<Id>();
/// A leaf's two copies of its number take this much besides their words.
const BYTES_PER_NUMBER: usize = 4 * size_of::<IBig>();

/// Why an operation has no result.
pub(super) enum Pause {
    /// Its allowance is spent. Asking again takes up the work about where it stopped.
    Spent,
    /// The memory has run out, or the whole budget.
    Stopped,
}

impl From<Limit> for Pause {
    fn from(_: Limit) -> Self {
        Self::Stopped
    }
}

#[derive(Clone, Copy)]
struct Node {
    level: u32,
    /// When false and when true. A leaf has the place of its number first.
    children: [Id; 2],
    /// The first node that has this as its later child, or [`ZERO`]. Most nodes are made on one that is new and still in
    /// the cache, so this spares them the unique table.
    parent: Id,
}

/// An operation's tag, its operands and its result.
type Memo = [u32; 4];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Product = 1,
    Sum,
    /// Of diagrams whose leaves are zero and one.
    Disjunction,
}

/// A variable to eliminate.
pub(super) struct Bound {
    pub(super) level: u32,
    /// When false and when true; `None` if it is hidden.
    pub(super) weights: Option<[IBig; 2]>,
}

pub(super) struct Forest<'a> {
    nodes: Vec<Node>,
    /// The nodes that have been paid for, and how many of them there are to each entry of the memo.
    capacity: usize,
    nodes_per_memo: usize,
    /// Open addressing over the inner nodes that are no node's `parent`, at most half full. [`ZERO`] marks an empty slot.
    unique: Vec<Id>,
    hashed: usize,
    /// Each entry is overwritten by the next with its hash.
    memo: Vec<Memo>,
    numbers: Vec<IBig>,
    leaves: FxHashMap<IBig, Id>,
    number_bytes: usize,
    /// The first tag that no operation has used.
    next_tag: u32,
    /// In about nanoseconds.
    pub(super) work: usize,
    pub(super) limit: usize,
    lease: Option<Lease<'a>>,
    leased: usize,
    budget: &'a Budget,
    meter: Meter<'a>,
}

#[inline(always)]
fn hash([a, b, c]: [u32; 3]) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)) ^ u64::from(c).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let product = u128::from(mixed) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64) as usize
}

impl<'a> Forest<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        let mut forest = Self {
            nodes: Vec::new(),
            capacity: FIRST_CAPACITY,
            nodes_per_memo: 1,
            unique: vec![ZERO; FIRST_CAPACITY],
            hashed: 0,
            memo: vec![[0; 4]; FIRST_CAPACITY],
            numbers: Vec::new(),
            leaves: FxHashMap::default(),
            number_bytes: 0,
            next_tag: Operation::Disjunction as u32 + 1,
            work: 0,
            limit: usize::MAX,
            lease: None,
            leased: 0,
            budget,
            meter: budget.meter(),
        };
        [IBig::ZERO, IBig::ONE].into_iter().for_each(|number| _ = forest.add_leaf(number));
        forest
    }

    /// For operations that seldom come back to an old result. The memo then stays longer in the cache.
    pub(super) fn with_short_memory(budget: &'a Budget) -> Self {
        Self { nodes_per_memo: 4, ..Self::new(budget) }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// `None` unless the diagram is constant.
    pub(super) fn number(&self, id: Id) -> Option<&IBig> {
        let Node { level, children, .. } = self.nodes[id as usize];
        (level == LEAF).then(|| &self.numbers[children[0] as usize])
    }

    pub(super) fn level(&self, id: Id) -> u32 {
        self.nodes[id as usize].level
    }

    /// When false and when true; `None` for a leaf.
    pub(super) fn children(&self, id: Id) -> Option<[Id; 2]> {
        let Node { level, children, .. } = self.nodes[id as usize];
        (level != LEAF).then_some(children)
    }

    fn add_leaf(&mut self, number: IBig) -> Id {
        let id = self.nodes.len() as Id;
        self.number_bytes += BYTES_PER_NUMBER + 2 * size_of_val(number.as_sign_words().1);
        self.nodes.push(Node { level: LEAF, children: [self.numbers.len() as Id, 0], parent: ZERO });
        self.leaves.insert(number.clone(), id);
        self.numbers.push(number);
        id
    }

    pub(super) fn leaf(&mut self, number: IBig) -> Result<Id, Limit> {
        let words = number.as_sign_words().1.len();
        self.work += 200 + 10 * words;
        self.meter.tick(words)?;
        if let Some(&id) = self.leaves.get(&number) {
            return Ok(id);
        }
        self.make_room()?;
        Ok(self.add_leaf(number))
    }

    /// The `children` are below `level`.
    #[inline]
    pub(super) fn node(&mut self, level: u32, children: [Id; 2]) -> Result<Id, Limit> {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        self.unreduced(level, children)
    }

    /// As [`Self::node`], even with equal children.
    #[inline]
    pub(super) fn unreduced(&mut self, level: u32, children: [Id; 2]) -> Result<Id, Limit> {
        self.make_room()?;
        let (fresh, later) = (self.nodes.len() as Id, children[0].max(children[1]) as usize);
        match self.nodes[later].parent {
            ZERO => self.nodes[later].parent = fresh,
            parent if self.is(parent, level, children) => return Ok(parent),
            _ => {
                if 2 * self.hashed >= self.unique.len() {
                    self.rehash()?;
                }
                let slot = self.slot(level, children);
                if self.unique[slot] != ZERO {
                    return Ok(self.unique[slot]);
                }
                (self.unique[slot], self.hashed) = (fresh, self.hashed + 1);
            }
        }
        self.nodes.push(Node { level, children, parent: ZERO });
        Ok(fresh)
    }

    #[inline(always)]
    fn is(&self, id: Id, level: u32, children: [Id; 2]) -> bool {
        let node = self.nodes[id as usize];
        node.level == level && node.children == children
    }

    /// Where such a node is in the unique table, or belongs.
    #[inline(always)]
    fn slot(&self, level: u32, children: [Id; 2]) -> usize {
        let mask = self.unique.len() - 1;
        let mut slot = hash([children[0], children[1], level]) & mask;
        while self.unique[slot] != ZERO && !self.is(self.unique[slot], level, children) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline(always)]
    fn make_room(&mut self) -> Result<(), Limit> {
        let is_full = self.nodes.len() >= self.capacity || self.number_bytes > self.leased;
        if is_full { self.grow() } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Limit> {
        let capacity = self.capacity << usize::from(self.nodes.len() >= self.capacity);
        (self.lease, self.leased) = (None, self.leased.max(2 * self.number_bytes));
        if capacity > (Id::MAX / 4) as usize {
            return Err(Limit::Memory);
        }
        let memo = capacity / self.nodes_per_memo;
        self.lease = Some(self.budget.lease(capacity * BYTES_PER_NODE + memo * size_of::<Memo>() + self.leased)?);
        if memo > self.memo.len() {
            // An entry's new place is its old one, or as far again into the second half.
            self.memo.extend_from_within(..);
            self.work += 5 * memo;
        }
        self.capacity = capacity;
        Ok(())
    }

    #[cold]
    fn rehash(&mut self) -> Result<(), Limit> {
        self.unique = vec![ZERO; 2 * self.unique.len()];
        for id in 0..self.nodes.len() as Id {
            self.meter.tick(2)?;
            let Node { level, children, .. } = self.nodes[id as usize];
            if level != LEAF && self.nodes[children[0].max(children[1]) as usize].parent != id {
                let slot = self.slot(level, children);
                self.unique[slot] = id;
            }
        }
        self.work += 10 * self.nodes.len();
        Ok(())
    }

    /// Drops all that `roots` do not reach, and renames them.
    pub(super) fn collect(&mut self, roots: &mut [&mut Id]) -> Result<(), Limit> {
        let mut is_live = vec![false; self.nodes.len()];
        roots.iter().map(|root| **root).chain([ZERO, ONE]).for_each(|root| is_live[root as usize] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if is_live[id] && node.level != LEAF {
                node.children.into_iter().for_each(|child| is_live[child as usize] = true);
            }
        }
        let (nodes, mut numbers) = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.numbers));
        (self.leaves, self.number_bytes) = Default::default();
        let (mut names, live) = (vec![ZERO; nodes.len()], is_live.iter().filter(|&&is_live| is_live).count());
        self.capacity = (4 * live).next_power_of_two().clamp(FIRST_CAPACITY, self.capacity);
        (self.unique, self.hashed) = (vec![ZERO; (2 * live).next_power_of_two().max(FIRST_CAPACITY)], 0);
        for (id, Node { level, children, .. }) in nodes.into_iter().enumerate().filter(|&(id, _)| is_live[id]) {
            self.meter.tick(4)?;
            names[id] = self.nodes.len() as Id;
            if level == LEAF {
                self.add_leaf(std::mem::take(&mut numbers[children[0] as usize]));
            } else {
                self.unreduced(level, children.map(|child| names[child as usize]))?;
            }
        }
        roots.iter_mut().for_each(|root| **root = names[**root as usize]);
        self.work += 3 * names.len() + 5 * self.capacity + 10 * live;
        self.memo = vec![[0; 4]; (self.capacity / self.nodes_per_memo).max(FIRST_CAPACITY)];
        Ok(())
    }

    /// The nodes of a diagram, each after its children.
    pub(super) fn reached(&mut self, root: Id) -> Result<Vec<Id>, Limit> {
        let (mut seen, mut nodes, mut next) = (FxHashSet::default(), vec![root], 0);
        while let Some(&id) = nodes.get(next) {
            self.meter.tick(4)?;
            nodes.extend(self.children(id).into_iter().flatten().filter(|&child| seen.insert(child)));
            next += 1;
        }
        self.work += 60 * nodes.len();
        nodes.sort_unstable();
        Ok(nodes)
    }

    /// The first of `count` tags, under which the memo keeps the results of one elimination.
    pub(super) fn fresh_tags(&mut self, count: usize) -> u32 {
        self.next_tag += count as u32;
        self.next_tag - count as u32
    }

    /// The remembered result. If there is none, counts the step that finds it.
    #[inline(always)]
    pub(super) fn recall(&mut self, key: [u32; 3]) -> Result<Option<Id>, Pause> {
        let [tag, first, second, result] = self.memo[hash(key) & (self.memo.len() - 1)];
        if [tag, first, second] == key {
            return Ok(Some(result));
        }
        // Tables that leave the cache make every step slower.
        self.work += 60 + (self.memo.len() >> 12).min(120);
        self.meter.tick(8)?;
        if self.work > self.limit { Err(Pause::Spent) } else { Ok(None) }
    }

    #[inline(always)]
    pub(super) fn remember(&mut self, key: [u32; 3], result: Id) -> Id {
        let place = hash(key) & (self.memo.len() - 1);
        self.memo[place] = [key[0], key[1], key[2], result];
        result
    }

    /// The two diagrams when the variable at `level`, which is above all others of theirs, is false and when true.
    #[inline(always)]
    pub(super) fn cofactors(&self, pair: [Id; 2], level: u32) -> [[Id; 2]; 2] {
        let [first, second] = pair.map(|id| {
            let node = self.nodes[id as usize];
            if node.level == level { node.children } else { [id; 2] }
        });
        [[first[0], second[0]], [first[1], second[1]]]
    }

    #[inline(always)]
    pub(super) fn top(&self, [first, second]: [Id; 2]) -> u32 {
        self.nodes[first as usize].level.min(self.nodes[second as usize].level)
    }

    pub(super) fn apply(&mut self, operation: Operation, [a, b]: [Id; 2]) -> Result<Id, Pause> {
        let pair @ [first, second] = [a.min(b), a.max(b)];
        match (operation, first) {
            (Operation::Product, ZERO) | (Operation::Disjunction, ONE) => return Ok(first),
            (Operation::Product, ONE) | (Operation::Sum | Operation::Disjunction, ZERO) => return Ok(second),
            (Operation::Disjunction, _) if first == second => return Ok(first),
            _ => {}
        }
        let key = [operation as u32, first, second];
        if let Some(result) = self.recall(key)? {
            return Ok(result);
        }
        let result = if let [Some(a), Some(b)] = pair.map(|id| self.number(id)) {
            let number = if operation == Operation::Product { a * b } else { a + b };
            self.leaf(number)?
        } else {
            let level = self.top(pair);
            let [low, high] = self.cofactors(pair, level);
            let children = [self.apply(operation, low)?, self.apply(operation, high)?];
            self.node(level, children)?
        };
        Ok(self.remember(key, result))
    }

    /// The product of `pair` with the `bound` variables eliminated, which are in order. Hidden ones need diagrams whose
    /// leaves are zero and one, and do not go together with shown ones. Each has a tag, from `tag` on.
    pub(super) fn eliminate(&mut self, [a, b]: [Id; 2], bound: &[Bound], tag: u32) -> Result<Id, Pause> {
        let pair = [a.min(b), a.max(b)];
        let Some((Bound { level, weights }, rest)) = bound.split_first().filter(|_| pair[0] != ZERO) else {
            return self.apply(Operation::Product, pair);
        };
        let top = self.top(pair);
        if top > *level && weights.is_none() {
            return self.eliminate(pair, rest, tag + 1);
        }
        let key = [tag, pair[0], pair[1]];
        if let Some(result) = self.recall(key)? {
            return Ok(result);
        }
        let result = if top < *level {
            let [low, high] = self.cofactors(pair, top);
            let children = [self.eliminate(low, bound, tag)?, self.eliminate(high, bound, tag)?];
            self.node(top, children)?
        } else {
            let [low, high] = self.cofactors(pair, *level);
            let low = self.eliminate(low, rest, tag + 1)?;
            match weights {
                None if low == ONE => ONE,
                None => {
                    let high = self.eliminate(high, rest, tag + 1)?;
                    self.apply(Operation::Disjunction, [low, high])?
                }
                Some([when_false, when_true]) => {
                    let high = self.eliminate(high, rest, tag + 1)?;
                    let terms = [self.scaled(low, when_false)?, self.scaled(high, when_true)?];
                    self.apply(Operation::Sum, terms)?
                }
            }
        };
        Ok(self.remember(key, result))
    }

    /// The same function as `root`, with each variable `moved` to another level.
    pub(super) fn moved(&mut self, root: Id, moved: impl Fn(u32) -> u32) -> Result<Id, Pause> {
        let (mut images, limit) = (FxHashMap::default(), std::mem::replace(&mut self.limit, usize::MAX));
        for id in self.reached(root)? {
            let mut image = id;
            if let Some(children) = self.children(id) {
                let level = moved(self.level(id));
                let guards = [self.node(level, [ONE, ZERO])?, self.node(level, [ZERO, ONE])?];
                let [low, high] = [0, 1].map(|it| self.apply(Operation::Product, [guards[it], images[&children[it]]]));
                image = self.apply(Operation::Sum, [low?, high?])?;
            }
            images.insert(id, image);
        }
        self.limit = limit;
        Ok(images[&root])
    }

    fn scaled(&mut self, id: Id, weight: &IBig) -> Result<Id, Pause> {
        let weight = if weight.is_one() { ONE } else { self.leaf(weight.clone())? };
        self.apply(Operation::Product, [id, weight])
    }
}
