//! Binary clauses restated in a proof as the weight of a cut, with a variable for each edge that says if it is cut.
//!
//! Twice the cost of `a ∨ b` is `¬a + ¬b − (a ⊕ b)`. A variable is the edge from itself to a root on the false side.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashMap;

use super::sides::Sides;
use crate::forms::{Cost, Objective};
use crate::proof::veripb::{Id, Steps, Then};

/// A connected graph, so that the edges decide every variable once one is known.
pub(super) struct Restatement {
    /// The root is the vertex after the last variable.
    pub(super) root: u32,
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Vec<Cost>,
    /// For each edge, the literal that it is cut.
    pub(super) cut: Vec<Lit>,
    /// The hard clauses, and those that define the edges' variables.
    pub(super) clauses: Clauses,
    pub(super) variables: usize,
    /// The constraint that the cut edges weigh at most `allowance`.
    pub(super) ceiling: Id,
    pub(super) allowance: Cost,
    /// If every cut is as good as its mirror image, a literal that may be taken to hold.
    pub(super) anchor: Option<Lit>,
    places: FxHashMap<[u32; 2], usize>,
}

/// A clause's literals on the `given` variables, and the goal that stands for it if it is soft.
pub(super) fn parted(clause: &[Lit], given: usize) -> (&[Lit], Option<Lit>) {
    match clause.split_last() {
        Some((&last, literals)) if last.variable() >= given => (literals, Some(!last)),
        _ => (clause, None),
    }
}

impl Restatement {
    /// `ceiling` says that `objective` is below `upper`. No clause has more than two of the `given` variables.
    pub(super) fn new(
        objective: &Objective,
        given: usize,
        (ceiling, upper): (Id, Cost),
        steps: Steps,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut graph = Self {
            root: given as u32,
            ends: Vec::new(),
            weights: Vec::new(),
            cut: Vec::new(),
            clauses: Clauses::default(),
            variables: objective.variables(),
            ceiling,
            allowance: 2 * (upper - 1 - objective.constant),
            anchor: None,
            places: FxHashMap::default(),
        };
        let (mut fields, mut terms, mut meter) = (vec![0; given], vec![(ceiling, 2)], budget.meter());
        let (stakes, mut has_hard_clauses) = (stakes(objective, given), false);
        for goal in objective.goals().take_while(|goal| goal.variable() < given) {
            graph.allowance -= charge(&mut fields[goal.variable()], !goal, 2 * objective.weights[goal.index()]);
        }
        for clause in objective.hard.iter() {
            meter.tick(100)?;
            let (literals, goal) = parted(clause, given);
            // Any penalty on a hard clause is sound. This one is about what breaking it could save.
            let penalty = || literals.iter().map(|literal| stakes[literal.variable()]).fold(1, Cost::max);
            let weight = goal.map_or_else(penalty, |goal| objective.weights[goal.index()]);
            if goal.is_none() {
                has_hard_clauses = true;
                graph.clauses.push(literals.iter().copied());
            }
            let (own, [a, b]) = (steps.clause(clause), [literals[0], literals[literals.len() - 1]]);
            [a, b].into_iter().for_each(|it| graph.allowance -= charge(&mut fields[it.variable()], !it, weight));
            if a == b {
                terms.push((own, 2 * weight));
                continue;
            }
            let edge = graph.edge([a, b].map(|literal| literal.variable() as u32), steps);
            let differ = if a.value() == b.value() { graph.cut[edge] } else { !graph.cut[edge] };
            graph.allowance -= charge(&mut graph.weights[edge], differ, -weight);
            let [first, second] =
                [a, b].map(|it| steps.clause(&Vec::from_iter([it, differ].into_iter().chain(goal.map(|goal| !goal)))));
            terms.push((steps.sum(&[(own, 1), (first, 1), (second, 1)], &[], Then::DivideBy(2)), weight));
            steps.delete([first, second]);
        }
        graph.ceiling = steps.sum(&terms, &[], Then::Keep);
        steps.delete(terms[1..].iter().map(|&(id, _)| id));
        graph.connect(&fields, !has_hard_clauses && fields.iter().all(|&field| field == 0), steps);
        Ok(graph)
    }

    /// Adds the edges to the root, and joins whatever is still apart by edges of no weight.
    fn connect(&mut self, fields: &[Cost], is_symmetric: bool, steps: Steps) {
        let mut loads = vec![0; fields.len()];
        for (ends, weight) in self.ends.iter().zip(&self.weights) {
            ends.iter().for_each(|&end| loads[end as usize] += weight.abs());
        }
        let busiest = (0..self.root).max_by_key(|&vertex| loads[vertex as usize]).filter(|_| is_symmetric);
        self.anchor = busiest.map(|vertex| Lit::new(vertex as usize, false));
        for (vertex, &field) in (0..).zip(fields).filter(|(_, field)| **field != 0) {
            let edge = self.edge([vertex, self.root], steps);
            self.weights[edge] = field;
        }
        let (mut sides, hub) = (Sides::new(fields.len() + 1), busiest.unwrap_or(self.root));
        self.ends.iter().for_each(|&ends| _ = sides.join(ends, false));
        for vertex in 0..self.root {
            if sides.are_apart([vertex, hub]).is_none() {
                sides.join([vertex, hub], false);
                self.edge([vertex, hub], steps);
            }
        }
    }

    /// The edge between two vertices, which is defined if it is new.
    fn edge(&mut self, mut ends: [u32; 2], steps: Steps) -> usize {
        ends.sort_unstable();
        let place = *self.places.entry(ends).or_insert(self.ends.len());
        if place < self.ends.len() {
            return place;
        }
        let [a, b] = ends.map(|end| Lit::new(end as usize, true));
        let cut = if ends[1] == self.root { a } else { Lit::new(self.variables, true) };
        if cut != a {
            self.variables += 1;
            for [a, b, cut] in [[a, b, !cut], [!a, !b, !cut], [a, !b, cut], [!a, b, cut]] {
                steps.at_least_unless(cut, [a, b], 1);
                self.clauses.push([a, b, cut]);
            }
        }
        self.ends.push(ends);
        self.weights.push(0);
        self.cut.push(cut);
        place
    }

    /// The proof's literal for one over the edges.
    pub(super) fn literal(&self, of_edge: Lit) -> Lit {
        of_edge.on(self.cut[of_edge.variable()].variable())
    }
}

/// Adds `cost` where `literal` holds to its variable's `weight`. Returns the constant that this leaves over.
fn charge(weight: &mut Cost, literal: Lit, cost: Cost) -> Cost {
    *weight += if literal.value() { cost } else { -cost };
    if literal.value() { 0 } else { cost }
}

/// For each given variable, the weight of the soft clauses that mention it.
fn stakes(objective: &Objective, given: usize) -> Vec<Cost> {
    let mut stakes = Vec::from_iter(objective.weights.chunks(2).take(given).map(|pair| pair[0] + pair[1]));
    for (literals, goal) in objective.hard.iter().map(|clause| parted(clause, given)) {
        let weight = goal.map_or(0, |goal| objective.weights[goal.index()]);
        literals.iter().for_each(|literal| stakes[literal.variable()] += weight);
    }
    stakes
}
