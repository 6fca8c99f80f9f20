//! Constraints as plain clauses with no helper variable, where those stay within a constant factor of their size. The
//! counter is far faster on such clauses, and every job takes them.

use rustc_hash::FxHashSet;

use super::expression::{Expression, Operator, Wire};
use crate::base::{Limit, Meter};
use crate::formula::{Clauses, Lit};

const MAX_GROWTH: usize = 64;

/// A clause for each way to take `size` of the literals, of which there must be as many.
pub fn subsets(literals: &[Lit], size: usize) -> Option<Clauses> {
    let (mut clauses, mut places) = (Clauses::default(), Vec::from_iter(0..size));
    while clauses.items().len() + size <= MAX_GROWTH * literals.len() {
        clauses.push(places.iter().map(|&place| literals[place]));
        let Some(moved) = (0..size).rfind(|&index| places[index] + size - index < literals.len()) else {
            return Some(clauses);
        };
        let first = places[moved] + 1;
        places[moved..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
    }
    None
}

/// Lists of wires that share their tails. A list is the place of its head.
#[derive(Default)]
struct Links(Vec<(Wire, Option<usize>)>);

impl Links {
    fn prepend(&mut self, wires: impl DoubleEndedIterator<Item = Wire>, tail: Option<usize>) -> Option<usize> {
        wires.rfold(tail, |tail, wire| {
            self.0.push((wire, tail));
            Some(self.0.len() - 1)
        })
    }
}

impl Expression {
    /// Distributes disjunctions over conjunctions, depth first. A branch is the length of the clause so far, the list
    /// of disjuncts that it still has to take, and the number of links that it and the earlier branches need.
    pub fn distributed(&self, meter: &mut Meter) -> Result<Option<Clauses>, Limit> {
        let (mut clauses, mut links) = (Clauses::default(), Links::default());
        let (mut clause, mut members) = (Vec::new(), FxHashSet::default());
        let mut branches = vec![(0, links.prepend([self.output].into_iter(), None), 1)];
        let (mut steps, allowance) = (0, MAX_GROWTH * self.wires().count());
        'branches: while let Some((length, mut pending, live)) = branches.pop() {
            clause.drain(length..).for_each(|literal| _ = members.remove(&literal));
            links.0.truncate(live);
            while let Some(head) = pending {
                let wire;
                (wire, pending) = links.0[head];
                let width = if let Wire::Gate(gate, _) = wire { self.gates[gate].inputs.len() } else { 1 };
                steps += width;
                meter.tick(4 * width)?;
                if steps > 4 * allowance {
                    return Ok(None);
                }
                let (gate, value) = match wire {
                    Wire::Gate(gate, value) => (&self.gates[gate], value),
                    Wire::Literal(literal) if members.contains(&!literal) => continue 'branches,
                    Wire::Literal(literal) => {
                        clause.extend(members.insert(literal).then_some(literal));
                        continue;
                    }
                };
                let mut branch = |wires: &[Wire]| {
                    branches.push((clause.len(), links.prepend(wires.iter().copied(), pending), links.0.len()));
                };
                match (&gate.operator, value) {
                    (Operator::Compare(_), _) => return Ok(None),
                    (Operator::All, true) => gate.inputs.iter().rev().for_each(|&input| branch(&[input])),
                    (Operator::All, false) => branch(&Vec::from_iter(gate.inputs.iter().map(|&input| !input))),
                    (Operator::Same, _) => {
                        let (left, right) = (gate.inputs[0], if value { gate.inputs[1] } else { !gate.inputs[1] });
                        branch(&[left, !right]);
                        branch(&[!left, right]);
                    }
                }
                continue 'branches;
            }
            clauses.push(clause.iter().copied());
            if clauses.items().len() > allowance {
                return Ok(None);
            }
        }
        Ok(Some(clauses))
    }
}
