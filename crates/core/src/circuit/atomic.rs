//! The variables that are equal in every model.
//!
//! A variable equals a leader exactly if the two can take the same values when the leader is true, and when it is false.
//! One pass up and one down find those values for many leaders at once, with a bit for each assumption.

use super::{Circuit, Edge, Gate, Smooth};
use crate::base::{Budget, Limit, Result};
use crate::formula::{Classes, Lit};

type Lanes = u128;

const LEADERS: usize = Lanes::BITS as usize / 2;

impl Circuit {
    /// The classes of two or more shown variables that are equal in every model, or `None` if there is no model. Weights play
    /// no part.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("p cnf 3 2\n1 -3 0\n-1 3 0\n".as_bytes(), "in").formula(&budget)?.problem;
    /// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
    /// assert_eq!(circuit.atomic_sets(&[], &budget)?, Some(vec![vec![1, 3]]));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`].
    pub fn atomic_sets(&self, assumptions: &[i32], budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
        if self.backbone(assumptions, budget)?.is_none() {
            return Ok(None);
        }
        let (excluded, smooth) = (self.excluded(assumptions)?, self.smooth(budget)?);
        let _room = budget.lease(2 * (smooth.nodes.len() + excluded.len()) * size_of::<Lanes>())?;
        let (mut classes, mut has_led) = (Classes::default(), vec![false; self.variables]);
        classes.add((0..self.variables).filter(|variable| self.is_shown(variable + 1)).collect());
        loop {
            let leaders = leaders(&classes, &has_led);
            if leaders.is_empty() {
                return Ok(Some(classes.numbered()));
            }
            let mut allowed = Vec::from_iter(excluded.iter().map(|&is_excluded| if is_excluded { 0 } else { !0 }));
            for (lane, literal) in leaders.into_iter().flat_map(Lit::both).enumerate() {
                allowed[literal.index()] &= !(1 << lane);
                has_led[literal.variable()] = true;
            }
            let possible = possible(&smooth, &allowed, budget)?;
            classes.split(|variable| Lit::both(variable).map(|literal| possible[literal.index()]));
        }
    }
}

/// A class that holds a former leader is final. Of the others, as many as can be get a leader before any gets two.
fn leaders(classes: &Classes, has_led: &[bool]) -> Vec<usize> {
    let open = Vec::from_iter(classes.0.iter().filter(|class| !class.iter().any(|&variable| has_led[variable])));
    let at = |place: usize| open.iter().filter_map(move |class| class.get(place).copied());
    (0..LEADERS).flat_map(at).take(LEADERS).collect()
}

/// For each literal, the lanes in which it is part of a model whose literals are all `allowed` there.
fn possible(smooth: &Smooth, allowed: &[Lanes], budget: &Budget) -> Result<Vec<Lanes>, Limit> {
    let (nodes, mut meter, mut viable) = (&smooth.nodes, budget.meter(), vec![0, !0]);
    let through = |edge: &Edge, viable: &[Lanes]| {
        viable[edge.child.index()] & edge.literal().map_or(!0, |literal| allowed[literal.index()])
    };
    for node in nodes.inner() {
        meter.tick(nodes.edges(node).len())?;
        let edges = nodes.edges(node).iter().map(|edge| through(edge, &viable));
        let is_and = nodes.gate(node) == Gate::And;
        viable.push(if is_and { edges.fold(!0, |all, it| all & it) } else { edges.fold(0, |any, it| any | it) });
    }
    let (mut reached, mut possible) = (vec![0; nodes.len()], vec![0; allowed.len()]);
    reached[smooth.root.index()] = viable[smooth.root.index()];
    for node in nodes.inner().rev() {
        meter.tick(nodes.edges(node).len())?;
        for edge in nodes.edges(node) {
            let lanes: Lanes = reached[node.index()] & through(edge, &viable);
            reached[edge.child.index()] |= lanes;
            edge.literal().into_iter().for_each(|literal| possible[literal.index()] |= lanes);
        }
    }
    Ok(possible)
}
