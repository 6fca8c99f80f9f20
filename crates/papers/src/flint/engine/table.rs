//! The vertex-sequence table, the S-sets (Definition 2.11) and refinement rules 1 to 4.
//!
//! Rules 1, 3 and 4 keep all sequences with the same endpoint literals alike outside their endpoint cells. So each is
//! stored once, and the S-set of two clauses is the stored edge-sequences with an endpoint in each.

use std::collections::VecDeque;
use std::ops::Range;

use krom_core::base::{Lease, Limit, Result};
use krom_core::formula::{Clauses, Lit};

use super::collection::Collection;
use super::{Layout, OPPOSITE_STOP, Run};

/// A sequence is held as it is, as the rules last saw it, and in its intersection with the edge being determined.
const COPIES: usize = 3;
/// For a sequence's flags, its place in the queue and the stamp on its intersection.
const BOOKKEEPING_BYTES: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Name {
    Vertex(Lit),
    /// The order of the endpoints does not matter. They may be two occurrences of one literal.
    Edge(Lit, Lit),
}

impl Name {
    fn endpoints(self) -> [Lit; 2] {
        match self {
            Self::Vertex(x) => [x, x],
            Self::Edge(x, y) => [x, y],
        }
    }

    /// Each literal has a row: its vertex-sequence, then its edges to the literals up to itself.
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        let (row, column) = match self {
            Self::Vertex(x) => (x.index(), 0),
            Self::Edge(x, y) => (x.index().max(y.index()), x.index().min(y.index()) + 1),
        };
        row * (row + 3) / 2 + column
    }
}

pub(crate) struct Table<'a> {
    pub(crate) layout: Layout,
    sequences: Vec<u64>,
    /// Each sequence before the bit-changes that rule 2 has yet to follow up.
    followed_up: Vec<u64>,
    /// False for a sequence that equals zero or was never constructed.
    is_present: Vec<bool>,
    /// The sequences that were constructed or refined since they were last tested for compliancy.
    queue: VecDeque<Name>,
    is_queued: Vec<bool>,
    _lease: Lease<'a>,
}

impl<'a> Table<'a> {
    /// Constructs every sequence. None is compliant before [`Table::settle`].
    pub(crate) fn new(clauses: &Clauses, run: &Run<'a>) -> Result<Self> {
        let collection = Collection::new(clauses.iter(), run.budget)?;
        let (literals, words) = (collection.literals(), Layout::words_for(&collection));
        let count = Name::Vertex(Lit::from_index(literals.len())).index();
        // The layout takes a sequence for each literal, and a literal for each bit of a sequence.
        let bytes = (count + literals.len() + 32).saturating_mul(COPIES * 8 * words + BOOKKEEPING_BYTES);
        if bytes > run.budget.leasable() {
            return Err(Limit::Memory.into());
        }
        let mut table = Self {
            _lease: run.budget.lease(bytes)?,
            layout: Layout::new(collection, run.budget)?,
            sequences: vec![0; count * words],
            followed_up: vec![0; count * words],
            is_present: vec![false; count],
            queue: VecDeque::with_capacity(count),
            is_queued: vec![false; count],
        };
        for (cell, clause) in clauses.iter().enumerate() {
            run.trace(|| format!("cell C{} is {clause:?}", cell + 1));
        }
        let mut meter = run.budget.meter();
        for name in table.names() {
            meter.tick(words)?;
            let ([x, y], span) = (name.endpoints(), table.span(name));
            let placed: &[Lit] = if matches!(name, Name::Vertex(_)) { &[x] } else { &[x, y] };
            if x != !y && table.layout.collection.can_place(placed, &|_| true) {
                table.layout.construct(&mut table.sequences[span.clone()], [x, y]);
                table.followed_up[span.clone()].copy_from_slice(&table.sequences[span]);
                table.is_present[name.index()] = true;
                table.enqueue(name);
            }
        }
        if run.tracer.is_some() {
            table.trace_s_sets(run)?;
        }
        Ok(table)
    }

    fn trace_s_sets(&self, run: &Run) -> Result<()> {
        let cells = self.layout.collection.clauses.len();
        for (first, second) in (0..cells).flat_map(|first| (first + 1..cells).map(move |second| (first, second))) {
            run.budget.check()?;
            for ([x, y], sequence) in self.s_set([first, second]) {
                let (title, entries) =
                    (self.title(Name::Edge(x, y)), self.layout.show(sequence, &[(x, first), (y, second)]));
                run.trace(|| format!("S({},{}) has {title} = {entries}", first + 1, second + 1));
            }
        }
        Ok(())
    }

    /// Every pair of literals once, whether or not it has an edge-sequence.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [Lit; 2]> + use<> {
        let literals = self.layout.collection.literals();
        literals.clone().flat_map(move |x| literals.clone().skip(x.index()).map(move |y| [x, y]))
    }

    fn names(&self) -> impl Iterator<Item = Name> + use<> {
        self.layout.collection.literals().map(Name::Vertex).chain(self.pairs().map(|[x, y]| Name::Edge(x, y)))
    }

    /// One more than the largest [`Name::index`].
    pub(super) fn slots(&self) -> usize {
        self.is_present.len()
    }

    #[inline(always)]
    fn span(&self, name: Name) -> Range<usize> {
        let start = name.index() * self.layout.words;
        start..start + self.layout.words
    }

    /// The sequence, unless it equals zero or was never constructed.
    #[inline(always)]
    pub(crate) fn get(&self, name: Name) -> Option<&[u64]> {
        if self.is_present[name.index()] { Some(&self.sequences[self.span(name)]) } else { None }
    }

    /// The endpoints and edge-sequences of the S-set of two clauses.
    pub(crate) fn s_set(&self, [first, second]: [usize; 2]) -> impl Iterator<Item = ([Lit; 2], &[u64])> {
        let clauses = &self.layout.collection.clauses;
        let pairs = clauses[first].iter().flat_map(move |&x| clauses[second].iter().map(move |&y| [x, y]));
        pairs.filter_map(|[x, y]| Some(([x, y], self.get(Name::Edge(x, y))?)))
    }

    /// Such as `I(1, -2)`, in the caller's literals.
    pub(crate) fn title(&self, name: Name) -> String {
        match name {
            Name::Vertex(x) => format!("V({})", self.layout.collection.show([x])),
            Name::Edge(x, y) => format!("I({})", self.layout.collection.show([x, y])),
        }
    }

    /// Rule 1: a bit-change for every position of `literal`, in every sequence of this name.
    pub(crate) fn refine(&mut self, name: Name, literal: Lit) {
        if self.get(name).is_some_and(|sequence| self.layout.has(sequence, literal)) {
            let span = self.span(name);
            self.layout.clear(&mut self.sequences[span], literal);
            self.enqueue(name);
        }
    }

    fn enqueue(&mut self, name: Name) {
        if !std::mem::replace(&mut self.is_queued[name.index()], true) {
            self.queue.push_back(name);
        }
    }

    /// Applies LCR, the K-rule and rules 2 to 4 until none has anything to do. False if that shows unsatisfiability.
    pub(super) fn settle(&mut self, run: &Run) -> Result<bool> {
        let mut meter = run.budget.meter();
        while let Some(name) = self.queue.pop_front() {
            meter.tick(self.layout.collection.literals().len() * self.layout.words)?;
            self.is_queued[name.index()] = false;
            let span = self.span(name);
            let sequence = &mut self.sequences[span];
            // An endpoint is the only 1 entry of its cell, so the K-rule fails without it.
            let is_compliant =
                self.layout.comply(sequence) && name.endpoints().iter().all(|&end| self.layout.has(sequence, end));
            self.is_present[name.index()] = is_compliant;
            match name {
                // What LCR takes from V(x) it also takes from every I(x,#), so there is nothing to follow up.
                Name::Vertex(_) if is_compliant => {}
                Name::Edge(x, y) if is_compliant => self.rule_2(x, y, run),
                Name::Edge(x, y) => self.rule_3(x, y, run),
                Name::Vertex(x) => {
                    run.trace(|| format!("{} = 0 by the K-rule; rule 4", self.title(name)));
                    if let Some(cell) = self.dead_clause(x) {
                        run.trace(|| format!("every vertex-sequence of C{} is zero: unsatisfiable", cell + 1));
                        return Ok(false);
                    }
                    let has_opposite = self.layout.collection.cells_of(!x).len() > 0;
                    if run.reads(OPPOSITE_STOP) && has_opposite && self.get(Name::Vertex(!x)).is_none() {
                        run.trace(|| format!("{} = 0 too: unsatisfiable", self.title(Name::Vertex(!x))));
                        return Ok(false);
                    }
                    // Rule 4.
                    for other in self.names() {
                        meter.tick(self.layout.words)?;
                        self.refine(other, x);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Rule 2: if I(a,b) is zero for `c`, then so are I(a,c) for `b` and I(b,c) for `a`.
    fn rule_2(&mut self, a: Lit, b: Lit, run: &Run) {
        let span = self.span(Name::Edge(a, b));
        let (before, after) = (&mut self.followed_up[span.clone()], &self.sequences[span]);
        if before == after {
            return;
        }
        let changed: Vec<Lit> = self.layout.ones(before).filter(|&c| !self.layout.has(after, c)).collect();
        before.copy_from_slice(after);
        run.trace(|| {
            let (title, changed) = (self.title(Name::Edge(a, b)), self.layout.collection.show(changed.iter().copied()));
            let endpoints = self.layout.collection.first_homes(a, b);
            let home = Vec::from_iter(endpoints.iter().map(|(_, cell)| (cell + 1).to_string())).join(",");
            let entries = self.layout.show(after, &endpoints);
            format!("{title} in S({home}) is now {entries} with bit-changes for {changed}; rule 2")
        });
        for c in changed {
            self.refine(Name::Edge(a, c), b);
            self.refine(Name::Edge(b, c), a);
        }
    }

    /// Rule 3: once I(x,y) is removed, every sequence with one of the two as an endpoint is zero for the other.
    fn rule_3(&mut self, x: Lit, y: Lit, run: &Run) {
        run.trace(|| format!("{} = 0 by the K-rule; rule 3", self.title(Name::Edge(x, y))));
        for (endpoint, other) in [(x, y), (y, x)] {
            self.refine(Name::Vertex(endpoint), other);
            for any in self.layout.collection.literals() {
                self.refine(Name::Edge(endpoint, any), other);
            }
        }
    }

    /// A clause with `literal` whose vertex-sequences are all zero (Definition 2.9).
    fn dead_clause(&self, literal: Lit) -> Option<usize> {
        let collection = &self.layout.collection;
        let is_dead = |&cell: &usize| collection.clauses[cell].iter().all(|&x| self.get(Name::Vertex(x)).is_none());
        collection.cells_of(literal).find(is_dead)
    }
}
