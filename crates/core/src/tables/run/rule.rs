//! Which states follow which in one step.

use super::keys::KeySet;
use super::program::{Action, Program, Step};
use crate::base::Bits;
use crate::formula::{Factor, Skeleton};
use crate::tables::plan::Source;

/// A step of a program, ready to apply to keys of `W` words.
pub(super) struct Rule<const W: usize> {
    kind: Kind<W>,
    forgets: Bits<W>,
    /// Every slot that the step reads or changes.
    pub(super) touched: Bits<W>,
}

enum Kind<const W: usize> {
    /// The label is the value.
    Decide { conflicts: [Bits<W>; 2], sets: [Bits<W>; 2] },
    /// The label is the row that matches the state on `scope`; a state that matches none ends.
    Rows { scope: Bits<W>, rows: KeySet<W> },
    /// The label is 0 if the state matches `falsified` on `scope`, and else 1.
    Clause { scope: Bits<W>, falsified: Bits<W>, is_hard: bool },
}

/// One way from a state to the next. The label picks the weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) label: u32,
}

/// The states after a step, and the edges into them.
#[derive(Default)]
pub(super) struct Transition<const W: usize> {
    pub(super) states: KeySet<W>,
    pub(super) edges: Vec<Edge>,
}

impl<const W: usize> Rule<W> {
    /// `branch_keys` gives the final states of a branch, in the slots of its own program.
    pub(super) fn new(
        step: &Step,
        skeleton: &Skeleton,
        programs: &[Program],
        branch_keys: impl FnOnce(usize) -> Vec<Bits<W>>,
    ) -> Self {
        let forgets = step.forgets.truncated();
        let (source, slots) = match &step.action {
            Action::Weigh { source, slots } => (*source, slots),
            Action::Decide { conflicts, sets, .. } => {
                let (conflicts, sets) = (conflicts.map(|mask| mask.truncated()), sets.map(|mask| mask.truncated()));
                let touched = forgets | conflicts[0] | conflicts[1] | sets[0] | sets[1];
                return Self { kind: Kind::Decide { conflicts, sets }, forgets, touched };
            }
        };
        let key_where = |is_true: &dyn Fn(usize) -> bool| {
            (0..slots.len()).filter(|&place| is_true(place)).map(|place| slots[place]).collect()
        };
        let scope = key_where(&|_| true);
        let rows = |keys| Kind::Rows { scope, rows: KeySet::of(keys) };
        let kind = match source {
            Source::Branch(branch) => {
                let mut keys = branch_keys(branch);
                let moves: Vec<_> = programs[branch]
                    .output_slots
                    .iter()
                    .zip(slots)
                    .map(|(&from, &to)| (from, Bits::single(to)))
                    .collect();
                for key in &mut keys {
                    let old = *key;
                    *key = moves.iter().fold(Bits::EMPTY, |new, &(from, to)| {
                        new | std::hint::select_unpredictable(old.contains(from), to, Bits::EMPTY)
                    });
                }
                rows(keys)
            }
            Source::Factor(index) => match &skeleton.factors[index] {
                Factor::Pair(_) => {
                    rows((0..4).map(|entry| key_where(&|place| entry >> (1 - place) & 1 == 1)).collect())
                }
                factor @ (Factor::SoftClause(clause) | Factor::HardClause(clause)) => Kind::Clause {
                    scope,
                    falsified: key_where(&|place| !clause[place].value()),
                    is_hard: matches!(factor, Factor::HardClause(_)),
                },
            },
        };
        Self { kind, forgets, touched: forgets | scope }
    }

    /// Works out the step from the distinct states `keys`, reusing the space of `next`.
    pub(super) fn follow(&self, keys: &[Bits<W>], next: &mut Transition<W>) {
        let forgets = self.forgets;
        match &self.kind {
            &Kind::Decide { conflicts, sets } => {
                next.fill(keys, |key| {
                    [0, 1]
                        .map(|value| ((key & conflicts[value]).is_empty(), (key - forgets) | sets[value], value as u32))
                });
            }
            Kind::Rows { scope, rows } => next.fill(keys, |key| {
                let row = rows.find(&(key & *scope));
                [(row.is_some(), key - forgets, row.unwrap_or(0))]
            }),
            &Kind::Clause { scope, falsified, is_hard } => next.fill(keys, |key| {
                let holds = key & scope != falsified;
                [(holds | !is_hard, key - forgets, u32::from(holds))]
            }),
        }
    }
}

impl<const W: usize> Transition<W> {
    /// About the bytes that following a step takes for each state before it.
    pub(super) const BYTES_PER_STATE: usize = 2 * (8 * W + size_of::<Edge>() + 20);

    /// `successors` gives whether each candidate exists, its key and its label.
    #[inline]
    fn fill<const N: usize>(&mut self, keys: &[Bits<W>], successors: impl Fn(Bits<W>) -> [(bool, Bits<W>, u32); N]) {
        self.states.keys.resize(N * keys.len(), Bits::EMPTY);
        self.edges.resize(N * keys.len(), Edge::default());
        let (targets, edges) = (&mut self.states.keys[..], &mut self.edges[..]);
        let mut count = 0;
        for (&key, from) in keys.iter().zip(0..) {
            for (exists, target, label) in successors(key) {
                (targets[count], edges[count]) = (target, Edge { from, to: 0, label });
                count += usize::from(exists);
            }
        }
        self.states.keys.truncate(count);
        self.states.deduplicate();
        edges.iter_mut().zip(&self.states.numbers).for_each(|(edge, &number)| edge.to = number);
        self.edges.truncate(count);
    }
}
