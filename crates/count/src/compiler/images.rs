//! Reads a tape forwards, to keep the variables that simplification has removed as pieces of the circuit.
//!
//! Where a count multiplies a literal's weight, the literal here gains a conjunct: an edge that comes with it.

use krom_core::circuit::{Builder, Edge, Gate, NodeId};
use krom_core::formula::Lit;

use super::Role;
use crate::tape::{Entry, Tape};

/// While the gates are all there, deciding a variable with many leaves early makes a feature model's circuit smaller.
const PREFERENCE_PER_LEAF: u32 = 6;

/// A shown variable at some point of the tape.
struct Slot {
    /// The user's literal that is true just when it is.
    name: Lit,
    preference: u32,
    /// For each of its values.
    conjuncts: [Vec<Edge>; 2],
}

/// What a shown variable of the simplified formula stands for.
pub(super) struct Image {
    /// For each value, the user's literal with its conjuncts.
    pub(super) sides: [Edge; 2],
    /// Either of those.
    pub(super) free: NodeId,
    pub(super) preference: u32,
}

pub(super) struct Images {
    /// By variable of the simplified formula; `None` if it is hidden.
    pub(super) images: Vec<Option<Image>>,
    /// The node for all that has gone.
    pub(super) root: NodeId,
    /// The defined variables, which have some fixed value there.
    pub(super) left_out: Vec<usize>,
}

impl Slot {
    fn literal(&self, value: bool) -> Lit {
        if value { self.name } else { !self.name }
    }

    /// Moves the literal of this `value` and its conjuncts to `edges`.
    fn give(&mut self, value: bool, edges: &mut Vec<Edge>) {
        let conjuncts = &mut self.conjuncts[usize::from(value)];
        // The shorter list moves, so that a long chain of mergers takes no quadratic time.
        if conjuncts.len() > edges.len() {
            std::mem::swap(conjuncts, edges);
        }
        edges.append(conjuncts);
        edges.push(Edge::new(Some(self.literal(value)), NodeId::TRUE));
    }

    fn into_image(self, builder: &mut Builder) -> Image {
        let side = |value: bool| {
            let conjuncts = self.conjuncts[usize::from(value)].iter().copied();
            Edge::new(Some(self.literal(value)), builder.gate(Gate::And, conjuncts))
        };
        let sides = [false, true].map(side);
        Image {
            sides,
            preference: self.preference,
            free: builder.gate(Gate::Or, if self.name.value() { sides } else { [sides[1], sides[0]] }),
        }
    }
}

/// The tape began with these `roles`, and the circuit has the first `kept` variables.
pub(super) fn images(tape: &Tape, roles: &[Role], kept: usize, builder: &mut Builder) -> Images {
    let slot = |variable| Slot { name: Lit::new(variable, true), preference: 0, conjuncts: Default::default() };
    let mut slots = Vec::from_iter((0..roles.len()).map(|it| (roles[it] != Role::Hidden).then(|| slot(it))));
    let hidden = (0..kept).filter(|&variable| roles[variable] == Role::Hidden);
    let mut root = Vec::from_iter(hidden.map(|variable| Edge::new(Some(Lit::new(variable, false)), NodeId::TRUE)));
    let mut left_out = Vec::new();
    for entry in &tape.entries {
        let mut take = |variable: usize| slots[variable].take().expect("only shown variables are on the tape");
        match *entry {
            Entry::Fixed(literal) => take(literal.variable()).give(literal.value(), &mut root),
            Entry::Merged { variable, leader } => {
                let mut slot = take(variable);
                if !leader.value() {
                    slot.name = !slot.name;
                    slot.conjuncts.swap(0, 1);
                }
                match &mut slots[leader.variable()] {
                    Some(leading) => (0..2).for_each(|value| slot.give(value == 1, &mut leading.conjuncts[value])),
                    hidden => *hidden = Some(slot),
                }
            }
            Entry::Summed { variable, ref neighbours, ref table } => {
                let Image { sides, free, .. } = take(variable).into_image(builder);
                let Some(stem) = neighbours.first().and_then(|&stem| slots[stem as usize].as_mut()) else {
                    root.extend((free != NodeId::TRUE).then(|| Edge::to(free)));
                    continue;
                };
                stem.preference += if left_out.is_empty() { PREFERENCE_PER_LEAF } else { 0 };
                for (conjuncts, weights) in stem.conjuncts.iter_mut().zip(table) {
                    let barred = weights.iter().position(|weight| weight.is_zero());
                    conjuncts.push(barred.map_or(Edge::to(free), |barred| sides[1 - barred]));
                }
            }
            Entry::Defined { literal, .. } => {
                let mut equals = Vec::new();
                take(literal.variable()).give(false, &mut equals);
                left_out.extend(equals.iter().filter_map(|edge| edge.literal()).map(Lit::variable));
                root.append(&mut equals);
            }
            Entry::Twins(_) => unreachable!("twins are not merged for a circuit"),
        }
    }
    let images = tape.names.iter().map(|&name| Some(slots[name as usize].take()?.into_image(builder))).collect();
    Images { images, root: builder.gate(Gate::And, root), left_out }
}
