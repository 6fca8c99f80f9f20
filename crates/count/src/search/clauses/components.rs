//! Splits what is left of a general formula into components.
//!
//! Variables and wide clauses are the nodes of one graph, variables first. A component is the set of its unassigned
//! variables and unsatisfied wide clauses. That determines it: a clause keeps just its literals on those variables, and
//! after propagation a binary clause is satisfied unless both its variables are there.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit};

use super::overlaps::Overlaps;
use super::walk::Walk;
use super::words::{Word, coalesce, members, sets};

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

impl Component {
    /// Whether this is the whole formula, which need not be connected.
    #[inline(always)]
    pub(super) fn is_whole(self) -> bool {
        self.start == 0
    }
}

#[derive(Clone)]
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
    /// The nodes of the loaded component that are in no new one yet, as a dense set. Empty between uses.
    pub(super) open: Vec<u64>,
    /// A dense set, which means something only on the words of the loaded component.
    seeds: Vec<u64>,
    main: Walk,
    probe: Walk,
    /// Steps so far, each of a few nanoseconds.
    pub(super) work: usize,
}

impl Splitter {
    /// Also returns the whole formula, as if it were a component.
    pub(super) fn new(variables: usize, clauses: &Clauses, budget: &Budget) -> Result<(Self, Component), Limit> {
        let mut wide: Clauses =
            clauses.iter().filter(|clause| clause.len() > 2).map(|clause| clause.iter().copied()).collect();
        for index in 0..wide.len() {
            let places = wide.start(index)..wide.start(index + 1);
            wide.items_mut()[places].sort_unstable_by_key(|&literal| std::cmp::Reverse(literal));
        }
        budget.check()?;
        // Later variables are decided later, so this puts together the clauses that will be left in one component.
        let mut order: Vec<(Lit, &[Lit])> = wide.iter().map(|clause| (clause[0], clause)).collect();
        order.sort_unstable();
        budget.check()?;
        let wide: Clauses = order.into_iter().map(|(_, clause)| clause.iter().copied()).collect();
        let first_clause = variables.next_multiple_of(64);
        let nodes = first_clause + wide.len();
        let edges = || {
            let pairs = clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
            pairs.flat_map(|[a, b]| [(!a, b), (!b, a)])
        };
        let uses = || wide.iter().zip(first_clause..).flat_map(|(clause, node)| clause.iter().map(move |&l| (l, node)));
        let neighbours = sets(nodes, budget, || {
            let both = uses().flat_map(|(l, node)| [(l.variable(), node as u32), (node, l.variable() as u32)]);
            edges().map(|(from, to)| (from.variable(), to.variable() as u32)).chain(both)
        })?;
        let holders = sets(2 * variables, budget, || uses().map(|(literal, node)| (literal.index(), node as u32)))?;
        let implied = sets(4 * variables, budget, || {
            edges().map(|(from, to)| (2 * from.index() + usize::from(to.value()), to.variable() as u32))
        })?;
        let words =
            sets(1, budget, || (0..variables).chain(first_clause..nodes).map(|node| (0, node as u32)))?[0].to_vec();
        let whole = Component { start: 0, middle: first_clause / 64, end: words.len(), size: variables as u32 };
        let (open, seeds, overlaps) =
            (vec![0; words.len()], vec![0; words.len()], Overlaps::new(variables, &wide, budget)?);
        let (main, probe) = (Walk::new(nodes), Walk::new(nodes));
        let splitter = Self {
            first_clause,
            wide,
            overlaps,
            neighbours,
            holders,
            implied,
            words,
            open,
            seeds,
            main,
            probe,
            work: 0,
        };
        Ok((splitter, whole))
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
        members(&self.words[component.middle..component.end]).map(|node| self.clause(node))
    }

    #[inline(always)]
    pub(super) fn clause(&self, node: usize) -> &[Lit] {
        &self.wide[node - self.first_clause]
    }

    /// The `nodes` that are in the loaded component.
    #[inline(always)]
    pub(super) fn open_among<'s>(&'s self, nodes: &'s [Word]) -> impl Iterator<Item = usize> + 's {
        nodes.iter().flat_map(|word| word.within(&self.open).members())
    }

    /// About what a copy takes.
    pub(super) fn bytes(&self) -> usize {
        let words = 2 * self.neighbours.items().len() + 4 * self.neighbours.len() + self.words.len();
        size_of::<Word>() * (words + self.wide.items().len())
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
    pub(super) fn is_open(&self, node: usize) -> bool {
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

    /// Drops the clauses that the assignments have made redundant.
    #[inline(always)]
    pub(super) fn tidy(&mut self) {
        self.work += self.overlaps.settle(&self.wide, &mut self.open);
    }

    /// Unloads what is left of `parent`, as `components` and as variables that are `free` of every clause.
    ///
    /// Each component holds a seed. A probe from each seed takes turns with the main walk until they meet or one ends,
    /// so the cost is that of the smaller side, and the last component is never walked to its end.
    #[inline(always)]
    pub(super) fn split(&mut self, parent: Component, components: &mut Vec<Component>, mut free: impl FnMut(usize)) {
        self.sow(parent);
        let mut found = |splitter: &mut Self, start: usize| {
            let component = splitter.close(start);
            match component.size {
                0 => {}
                1 => splitter.words.drain(start..).flat_map(Word::members).for_each(&mut free),
                _ => components.push(component),
            }
        };
        for place in parent.start..parent.end {
            let index = self.words[place].index;
            let mut seeds = std::mem::take(&mut self.seeds[index as usize]);
            loop {
                seeds &= self.main.unreached[index as usize];
                if seeds == 0 {
                    break;
                }
                self.probe.start(Word { bits: seeds & seeds.wrapping_neg(), index });
                if let Some(start) = self.follow_probe() {
                    found(self, start);
                }
            }
        }
        let start = self.take_rest(parent);
        found(self, start);
    }

    /// Makes seeds of the nodes next to those that have left `parent`, or if that is more work, of all its variables.
    #[inline(always)]
    fn sow(&mut self, parent: Component) {
        let (words, mut kept, mut lost) = (&self.words[parent.start..parent.end], 0, 0);
        for word in words {
            let (index, bits) = (word.index as usize, self.open[word.index as usize]);
            (self.main.unreached[index], self.probe.unreached[index], self.seeds[index]) = (bits, bits, 0);
            (kept, lost) = (kept + bits.count_ones(), lost + (word.bits & !bits).count_ones());
        }
        if parent.is_whole() || lost > kept {
            words[..parent.middle - parent.start].iter().for_each(|word| self.seeds[word.index as usize] = u64::MAX);
            return;
        }
        for &Word { bits, index } in words {
            for node in (Word { bits: bits & !self.open[index as usize], index }).members() {
                let row = &self.neighbours[node];
                row.iter().for_each(|word| self.seeds[word.index as usize] |= word.bits);
                self.work += 1 + row.len() / 4;
            }
        }
    }

    /// Runs the probe until it is empty again. If a component is found on the way, returns where its words start.
    #[inline(always)]
    fn follow_probe(&mut self) -> Option<usize> {
        let Self { main, probe, neighbours, work, .. } = self;
        *work += 4;
        let is_main_done = loop {
            let mut has_met = probe.advance(neighbours, main, work);
            if !has_met && probe.is_finished() {
                break false;
            }
            if main.is_empty() {
                std::mem::swap(main, probe);
                return None;
            }
            if !main.is_finished() {
                has_met |= main.advance(neighbours, probe, work);
            }
            if has_met {
                main.absorb(probe);
                return None;
            }
            if main.is_finished() {
                break true;
            }
        };
        if is_main_done {
            std::mem::swap(main, probe);
        }
        let start = self.words.len();
        for &Word { bits, index } in self.probe.take() {
            self.open[index as usize] ^= bits;
            self.main.unreached[index as usize] ^= bits;
            self.words.push(Word { bits, index });
        }
        coalesce(&mut self.words, start);
        Some(start)
    }

    #[inline(always)]
    fn take_rest(&mut self, parent: Component) -> usize {
        let start = self.words.len();
        self.words.extend_from_within(parent.start..parent.end);
        let mut end = start;
        for place in start..self.words.len() {
            let index = self.words[place].index;
            let bits = std::mem::take(&mut self.open[index as usize]);
            (self.main.unreached[index as usize], self.probe.unreached[index as usize]) = (0, 0);
            self.words[end] = Word { bits, index };
            end += usize::from(bits != 0);
        }
        self.main.take();
        self.words.truncate(end);
        start
    }

    /// The component whose words are the last, from `start` on.
    #[inline(always)]
    fn close(&mut self, start: usize) -> Component {
        let variables = self.words[start..].iter().take_while(|word| 64 * (word.index as usize) < self.first_clause);
        let (middle, size) = variables.fold((start, 0), |(end, size), word| (end + 1, size + word.bits.count_ones()));
        self.work += 5 + self.words.len() - start;
        Component { start, middle, end: self.words.len(), size }
    }
}
