//! Cuts a network down to what the evidence leaves possible: states that some table rules out go (arc consistency), and
//! so does a variable from each table that no longer depends on it.

use krom_core::base::{Limit, Lists, Meter};
use krom_core::formula::{FactorGraph, Lit};

/// A table of the network on the states that are left.
pub(super) struct Leaf {
    pub(super) scope: Vec<usize>,
    /// Places in its table's values.
    pub(super) entries: Vec<u32>,
}

pub(super) struct Pruned {
    /// By variable, the states that are left, counted from its first.
    pub(super) states: Vec<Vec<usize>>,
    /// By table.
    pub(super) leaves: Vec<Leaf>,
}

impl Leaf {
    /// The length of a run of entries in which the variable at `place` has one state.
    fn stride(&self, place: usize, sizes: &[usize]) -> usize {
        self.scope[place + 1..].iter().map(|&variable| sizes[variable]).product()
    }

    /// Leaves the states that are `kept` of the variable at `place`, which has one for each.
    fn keep(&mut self, stride: usize, kept: &[bool]) {
        let runs = self.entries.chunks(stride).zip(kept.iter().cycle());
        self.entries = runs.filter(|(_, is_kept)| **is_kept).flat_map(|(run, _)| run).copied().collect();
    }
}

impl Pruned {
    /// `None` if some variable has no state left, or some table no entry but zero.
    pub(super) fn new(graph: &FactorGraph, evidence: &[Lit], meter: &mut Meter) -> Result<Option<Self>, Limit> {
        let mut sizes = Vec::from_iter(graph.states.iter().map(|states| states.len()));
        let mut states = Vec::from_iter(sizes.iter().map(|&size| Vec::from_iter(0..size)));
        let mut leaves =
            Vec::from_iter(graph.tables.iter().map(|it| Leaf { scope: it.scope.clone(), entries: it.entries.clone() }));
        let holders = Lists::grouped(sizes.len(), || {
            graph.tables.iter().enumerate().flat_map(|(place, table)| table.scope.iter().map(move |&it| (it, place)))
        });
        let (mut agenda, mut is_listed) = (Vec::from_iter(0..leaves.len()), vec![true; leaves.len()]);
        let mut evidence = evidence.iter();
        loop {
            let (variable, kept): (usize, Vec<bool>) = if let Some(literal) = evidence.next() {
                let variable = graph.states.partition_point(|states| states.end <= literal.variable());
                let named = literal.variable() - graph.states[variable].start;
                (variable, states[variable].iter().map(|&state| (state == named) == literal.value()).collect())
            } else if let Some(&table) = agenda.last() {
                let leaf = &leaves[table];
                meter.tick(leaf.entries.len() * leaf.scope.len())?;
                let unsupported = leaf.scope.iter().enumerate().find_map(|(place, &variable)| {
                    let (stride, size) = (leaf.stride(place, &sizes), sizes[variable]);
                    let runs = |state: usize| leaf.entries.chunks(stride).skip(state).step_by(size);
                    let kept = Vec::from_iter((0..size).map(|state| runs(state).flatten().any(|&entry| entry != 0)));
                    kept.contains(&false).then_some((variable, kept))
                });
                let Some(found) = unsupported else {
                    is_listed[table] = false;
                    agenda.pop();
                    continue;
                };
                found
            } else {
                break;
            };
            if !kept.contains(&true) {
                return Ok(None);
            }
            for &table in &holders[variable] {
                let leaf = &mut leaves[table];
                meter.tick(leaf.entries.len())?;
                leaf.keep(leaf.stride(leaf.scope.iter().position(|&it| it == variable).unwrap_or(0), &sizes), &kept);
                agenda.extend((!std::mem::replace(&mut is_listed[table], true)).then_some(table));
            }
            states[variable] = states[variable].iter().zip(&kept).filter(|(_, kept)| **kept).map(|it| *it.0).collect();
            sizes[variable] = states[variable].len();
        }
        for leaf in &mut leaves {
            for place in (0..leaf.scope.len()).rev() {
                let (stride, size) = (leaf.stride(place, &sizes), sizes[leaf.scope[place]]);
                if leaf.entries.chunks(stride * size).all(|block| block[stride..] == block[..stride * (size - 1)]) {
                    leaf.keep(stride, &Vec::from_iter((0..size).map(|state| state == 0)));
                    leaf.scope.remove(place);
                }
            }
        }
        Ok(leaves.iter().all(|leaf| leaf.entries != [0]).then_some(Self { states, leaves }))
    }
}
