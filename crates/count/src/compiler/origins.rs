//! Keeps the variables that simplification removes, as pieces of the circuit.
//!
//! Where a count would multiply a literal's weight, the literal gains a *follower*: an edge that comes with it.

use dashu_int::IBig;
use krom_core::circuit::{Builder, Edge, Gate, NodeId};
use krom_core::formula::Lit;

use super::Role;
use crate::simplify::{Reconstruction, Scales, Summation, Trace};

/// While the gates are all there, deciding a variable with many leaves early makes a feature model's circuit smaller.
const PREFERENCE_PER_LEAF: u32 = 6;

/// A shown variable of the present formula.
struct Slot {
    /// The user's literal that is true just when it is.
    name: Lit,
    is_dispensable: bool,
    preference: u32,
    /// For each of its values.
    followers: [Vec<Edge>; 2],
}

/// What a shown variable of the simplified formula stands for.
pub(super) struct Image {
    /// For each value, the user's literal with its followers.
    pub(super) sides: [Edge; 2],
    /// Either of those.
    pub(super) free: NodeId,
    pub(super) preference: u32,
}

pub(super) struct Origins {
    builder: Builder,
    /// By variable; `None` if it is hidden or gone.
    slots: Vec<Option<Slot>>,
    /// What holds in every model.
    root: Vec<Edge>,
    left_out: Vec<usize>,
}

impl Slot {
    fn literal(&self, value: bool) -> Lit {
        if value { self.name } else { !self.name }
    }

    /// Moves the literal of this `value` and its followers to `edges`.
    fn give(&mut self, value: bool, edges: &mut Vec<Edge>) {
        let followers = &mut self.followers[usize::from(value)];
        // The shorter list moves, so that a long chain of mergers takes no quadratic time.
        if followers.len() > edges.len() {
            std::mem::swap(followers, edges);
        }
        edges.append(followers);
        edges.push(Edge::new(Some(self.literal(value)), NodeId::TRUE));
    }

    fn into_image(self, builder: &mut Builder) -> Image {
        let side = |value: bool| {
            let followers = self.followers[usize::from(value)].iter().copied();
            Edge::new(Some(self.literal(value)), builder.gate(Gate::And, followers))
        };
        let sides = [false, true].map(side);
        Image {
            sides,
            preference: self.preference,
            free: builder.gate(Gate::Or, if self.name.value() { sides } else { [sides[1], sides[0]] }),
        }
    }
}

impl Origins {
    pub(super) fn new(roles: &[Role], kept: usize) -> Self {
        let slot = |(variable, &role): (usize, &Role)| {
            let (name, is_dispensable) = (Lit::new(variable, true), role == Role::Dispensable);
            (role != Role::Hidden).then(|| Slot { name, is_dispensable, preference: 0, followers: Default::default() })
        };
        let hidden = (0..kept).filter(|&variable| roles[variable] == Role::Hidden);
        let root = hidden.map(|variable| Edge::new(Some(Lit::new(variable, false)), NodeId::TRUE)).collect();
        let slots = roles.iter().enumerate().map(slot).collect();
        Self { builder: Builder::new(kept), slots, root, left_out: Vec::new() }
    }

    /// The nodes so far, the one for all that has gone, the images of what is left, and the variables left out.
    pub(super) fn finish(self) -> (Builder, NodeId, Vec<Option<Image>>, Vec<usize>) {
        let Self { mut builder, slots, root, left_out } = self;
        let images = slots.into_iter().map(|slot| Some(slot?.into_image(&mut builder))).collect();
        let root = builder.gate(Gate::And, root);
        (builder, root, images, left_out)
    }
}

impl Reconstruction for Origins {
    fn fix(&mut self, literal: Lit) {
        self.slots[literal.variable()]
            .take()
            .into_iter()
            .for_each(|mut slot| slot.give(literal.value(), &mut self.root));
    }

    fn merge(&mut self, variable: usize, leader: Lit) {
        let Some(mut slot) = self.slots[variable].take() else { return };
        if !leader.value() {
            slot.name = !slot.name;
            slot.followers.swap(0, 1);
        }
        match &mut self.slots[leader.variable()] {
            Some(leading) => {
                leading.is_dispensable &= slot.is_dispensable;
                [false, true]
                    .into_iter()
                    .zip(&mut leading.followers)
                    .for_each(|(value, edges)| slot.give(value, edges));
            }
            hidden => *hidden = Some(slot),
        }
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        for (variable, slot) in std::mem::take(&mut self.slots).into_iter().enumerate() {
            if is_kept(variable) {
                self.slots.push(slot);
            } else if let Some(Image { free, .. }) = slot.map(|slot| slot.into_image(&mut self.builder)) {
                self.root.extend((free != NodeId::TRUE).then(|| Edge::to(free)));
            }
        }
    }
}

impl Summation for Origins {
    fn is_hidden(&self, variable: usize) -> bool {
        self.slots[variable].is_none()
    }

    fn absorb(&mut self, leaf: Lit, stem: Lit) -> bool {
        let image = self.slots[leaf.variable()].take().map(|slot| slot.into_image(&mut self.builder));
        if let Some((image, slot)) = image.zip(self.slots[stem.variable()].as_mut()) {
            slot.preference += if self.left_out.is_empty() { PREFERENCE_PER_LEAF } else { 0 };
            slot.followers[usize::from(stem.value())].push(Edge::to(image.free));
            slot.followers[usize::from(!stem.value())].push(image.sides[usize::from(leaf.value())]);
        }
        true
    }
}

impl Trace for Origins {
    fn scales(&self) -> Scales {
        let mut scales = Scales::plain(self.slots.len());
        for (variable, slot) in self.slots.iter().enumerate() {
            scales.is_hidden[variable] = slot.is_none();
            scales.weights[variable] = slot.as_ref().filter(|it| !it.is_dispensable).map(|_| Box::new([IBig::ONE; 2]));
        }
        scales
    }

    fn leave_out(&mut self, variable: usize) {
        let (Some(mut slot), mut equals) = (self.slots[variable].take(), Vec::new()) else { return };
        slot.give(false, &mut equals);
        self.left_out.extend(equals.iter().filter_map(|edge| edge.literal()).map(Lit::variable));
        self.root.append(&mut equals);
    }
}
