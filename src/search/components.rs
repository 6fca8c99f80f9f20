//! Splits what is left of a general formula into components.
//!
//! Variables and wide clauses are the nodes of one graph, variables first. A component is the set of its unassigned
//! variables and unsatisfied wide clauses. That determines it: a clause keeps just its literals on those variables, and
//! after propagation a binary clause is satisfied unless both its variables are there.

use std::ops::Range;

use super::overlaps::Overlaps;
use super::words::{Word, members, sets};
use crate::formula::{Clauses, Lit};
use crate::lists::Lists;

/// A set in [`Splitter::words`].
#[derive(Clone, Copy, Default)]
pub(super) struct Component {
    start: usize,
    /// Where the variables end and the clauses begin.
    middle: usize,
    pub(super) end: usize,
    /// The number of variables.
    pub(super) size: u32,
}

pub(super) struct Splitter {
    /// The node of the first wide clause, a multiple of 64.
    first_clause: usize,
    wide: Clauses,
    overlaps: Overlaps,
    /// By node.
    pub(super) neighbours: Lists<Word>,
    /// By literal, the wide clauses that hold it.
    pub(super) holders: Lists<Word>,
    /// At `2 * literal + value`, the variables to which one binary clause gives `value` when the literal is true.
    pub(super) implied: Lists<Word>,
    /// The components on the search's stack, one after another.
    pub(super) words: Vec<Word>,
    /// Dense sets, empty between uses: the nodes in no component yet, and those of them that no walk has reached.
    pub(super) open: Vec<u64>,
    unreached: Vec<u64>,
    queue: Vec<Word>,
    /// Steps so far, each of a few nanoseconds.
    pub(super) work: usize,
}

impl Splitter {
    /// Also returns the whole formula, as if it were a component.
    pub(super) fn new(variables: usize, clauses: &Clauses) -> (Self, Component) {
        let mut wide: Vec<Vec<Lit>> = clauses.iter().filter(|clause| clause.len() > 2).map(<[Lit]>::to_vec).collect();
        // Later variables are decided later, so this puts together the clauses that will be left in one component.
        wide.iter_mut().for_each(|clause| clause.sort_unstable_by_key(|&literal| std::cmp::Reverse(literal)));
        wide.sort_unstable();
        let wide: Clauses = wide.into_iter().collect();
        let first_clause = variables.next_multiple_of(64);
        let nodes = first_clause + wide.len();
        let edges = || {
            let pairs = clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
            pairs.flat_map(|[a, b]| [(!a, b), (!b, a)])
        };
        let uses = || wide.iter().zip(first_clause..).flat_map(|(clause, node)| clause.iter().map(move |&l| (l, node)));
        let neighbours = sets(nodes, || {
            let both = uses().flat_map(|(l, node)| [(l.variable(), node as u32), (node, l.variable() as u32)]);
            edges().map(|(from, to)| (from.variable(), to.variable() as u32)).chain(both)
        });
        let holders = sets(2 * variables, || uses().map(|(literal, node)| (literal.index(), node as u32)));
        let implied = sets(4 * variables, || {
            edges().map(|(from, to)| (2 * from.index() + usize::from(to.value()), to.variable() as u32))
        });
        let words = sets(1, || (0..variables).chain(first_clause..nodes).map(|node| (0, node as u32)))[0].to_vec();
        let whole = Component { start: 0, middle: first_clause / 64, end: words.len(), size: variables as u32 };
        let (open, queue) = (vec![0; words.len()], vec![Word::default(); nodes + 1]);
        let (unreached, overlaps) = (open.clone(), Overlaps::new(variables, &wide));
        (
            Self { first_clause, wide, overlaps, neighbours, holders, implied, words, open, unreached, queue, work: 0 },
            whole,
        )
    }

    #[inline(always)]
    pub(super) fn key(&self, component: Component) -> &[Word] {
        &self.words[component.start..component.end]
    }

    #[inline(always)]
    pub(super) fn variables(&self, component: Component) -> &[Word] {
        &self.words[component.start..component.middle]
    }

    /// The wide clauses of a component, with their literals on other variables too.
    #[inline(always)]
    pub(super) fn clauses(&self, component: Component) -> impl Iterator<Item = &[Lit]> {
        members(&self.words[component.middle..component.end]).map(|node| &self.wide[node - self.first_clause])
    }

    /// Puts a component in [`Self::open`].
    #[inline(always)]
    pub(super) fn load(&mut self, component: Component) {
        self.words[component.start..component.end].iter().for_each(|word| self.open[word.index as usize] = word.bits);
        self.work += component.end - component.start;
    }

    #[inline(always)]
    pub(super) fn unload(&mut self, component: Component) {
        self.words[component.start..component.end].iter().for_each(|word| self.open[word.index as usize] = 0);
    }

    #[inline(always)]
    fn is_open(&self, node: usize) -> bool {
        self.open[node / 64] >> (node % 64) & 1 == 1
    }

    /// Whether every clause of `component` is down to two literals.
    pub(super) fn is_binary(&mut self, component: Component) -> bool {
        self.load(component);
        let length = |clause: &[Lit]| clause.iter().filter(|literal| self.is_open(literal.variable())).count();
        let is_binary = self.clauses(component).all(|clause| length(clause) == 2);
        self.unload(component);
        is_binary
    }

    /// The variables of `component`, and its clauses with each variable numbered by its place among them.
    pub(super) fn formula(&self, component: Component) -> (Vec<usize>, Clauses) {
        let variables: Vec<usize> = members(self.variables(component)).collect();
        let local = |literal: &Lit| Some(literal.on(variables.binary_search(&literal.variable()).ok()?));
        let mut clauses: Clauses = self.clauses(component).map(|clause| clause.iter().filter_map(local)).collect();
        for (number, &variable) in variables.iter().enumerate() {
            for side in 4 * variable..4 * variable + 4 {
                let later = members(&self.implied[side]).filter(|&other| other > variable);
                for implied in later.filter_map(|other| local(&Lit::new(other, side % 2 == 1))) {
                    clauses.push([!Lit::from_index(side / 2).on(number), implied]);
                }
            }
        }
        (variables, clauses)
    }

    /// Takes a true literal out of the loaded component. Returns false if it is no part of it.
    #[inline(always)]
    pub(super) fn assign(&mut self, literal: Lit) -> bool {
        if !self.is_open(literal.variable()) {
            return false;
        }
        self.overlaps.note(literal.variable(), &self.open);
        self.open[literal.variable() / 64] &= !(1 << (literal.variable() % 64));
        self.holders[literal.index()].iter().for_each(|word| self.open[word.index as usize] &= !word.bits);
        true
    }

    /// Unloads what is left of `parent`, as `components` and as variables that are `free` of every clause.
    #[inline(always)]
    pub(super) fn split(&mut self, parent: Component, components: &mut Vec<Component>, mut free: impl FnMut(usize)) {
        self.work += self.overlaps.settle(&self.wide, &mut self.open);
        let mut left = 0;
        for (word, place) in self.words[parent.start..parent.end].iter().zip(parent.start..) {
            let bits = self.open[word.index as usize];
            self.unreached[word.index as usize] = bits;
            left += if place < parent.middle { bits.count_ones() } else { 0 };
        }
        let mut place = parent.start;
        while left > 0 {
            let index = self.words[place].index;
            let bits = self.open[index as usize];
            if bits == 0 {
                place += 1;
                continue;
            }
            let first = Word { bits: bits & bits.wrapping_neg(), index };
            let (size, queued) = self.walk(first, left);
            left -= size;
            if size == 1 {
                self.open[index as usize] ^= first.bits;
                free(64 * index as usize + bits.trailing_zeros() as usize);
            } else if left == 0 {
                components.push(self.take_rest(place..parent.end, size));
            } else {
                components.push(self.take_reached(queued, size));
            }
        }
    }

    /// Walks from `first` until nothing more is in reach, or all `left` variables are. Returns the numbers of variables
    /// reached and of words queued.
    #[inline(always)]
    fn walk(&mut self, first: Word, left: u32) -> (u32, usize) {
        let (queue, unreached) = (&mut self.queue[..], &mut self.unreached[..]);
        let variable_words = (self.first_clause / 64) as u32;
        unreached[first.index as usize] ^= first.bits;
        queue[0] = first;
        let (mut next, mut queued, mut size, mut work) = (0, 1, 1, 0);
        while next < queued && size < left {
            for node in queue[next].members() {
                let row = &self.neighbours[node];
                work += 2 + row.len();
                for word in row {
                    let fresh = word.within(unreached);
                    unreached[word.index as usize] ^= fresh.bits;
                    queue[queued] = fresh;
                    queued += usize::from(fresh.bits != 0);
                    size += if word.index < variable_words { fresh.bits.count_ones() } else { 0 };
                }
            }
            next += 1;
        }
        self.work += work / 2;
        (size, queued)
    }

    #[inline(always)]
    fn take_rest(&mut self, places: Range<usize>, size: u32) -> Component {
        let start = self.words.len();
        self.words.extend_from_within(places);
        let mut end = start;
        for place in start..self.words.len() {
            let index = self.words[place].index;
            let bits = std::mem::take(&mut self.open[index as usize]);
            self.unreached[index as usize] = 0;
            self.words[end] = Word { bits, index };
            end += usize::from(bits != 0);
        }
        self.words.truncate(end);
        self.close(start, size)
    }

    #[inline(always)]
    fn take_reached(&mut self, queued: usize, size: u32) -> Component {
        let start = self.words.len();
        for &Word { index, .. } in &self.queue[..queued] {
            let bits = self.open[index as usize] ^ self.unreached[index as usize];
            if bits != 0 {
                self.open[index as usize] ^= bits;
                self.words.push(Word { bits, index });
            }
        }
        self.words[start..].sort_unstable_by_key(|word| word.index);
        self.close(start, size)
    }

    #[inline(always)]
    fn close(&mut self, start: usize, size: u32) -> Component {
        let variables = self.words[start..].iter().take_while(|word| 64 * (word.index as usize) < self.first_clause);
        self.work += 10 + self.words.len() - start;
        Component { start, middle: start + variables.count(), end: self.words.len(), size }
    }
}
