//! Tseitin's encoding of an expression, with each helper equal to its gate.

use super::expression::{Expression, Operator, Wire};
use super::{Encoder, Relation};
use crate::base::Limit;
use crate::formula::Lit;

/// The literals of the gates that have helpers. A gate without one is either unread, or a conjunction that is merged
/// into the only conjunction that reads it.
struct Helpers<'a> {
    expression: &'a Expression,
    literals: Vec<Option<Lit>>,
}

impl Encoder<'_> {
    /// A literal that equals the conjunction of the `inputs`, and is the same for the same ones.
    pub(super) fn conjunction(&mut self, mut inputs: Vec<Lit>) -> Result<Lit, Limit> {
        inputs.sort_unstable();
        inputs.dedup();
        if let Some(&output) = inputs.first().filter(|_| inputs.len() == 1).or(self.conjunctions.get(&inputs)) {
            return Ok(output);
        }
        let output = self.helper()?;
        inputs.iter().try_for_each(|&input| self.add([!output, input]))?;
        self.add(inputs.iter().map(|&input| !input).chain([output]))?;
        self.conjunctions.insert(inputs, output);
        Ok(output)
    }
}

impl Expression {
    /// A literal that equals it.
    pub(super) fn define(&self, encoder: &mut Encoder) -> Result<Lit, Limit> {
        Ok(Helpers::new(self, &[(self.output, false)], encoder)?.literal(self.output))
    }

    /// Makes it hold. Its conjuncts need no helpers of their own if they are clauses or comparisons.
    pub(super) fn require(&self, encoder: &mut Encoder) -> Result<(), Limit> {
        let (conjuncts, mut reads) = (self.conjuncts(self.output), Vec::new());
        let direct = |wire: Wire| match wire {
            Wire::Gate(gate, value) => Some(&self.gates[gate]).filter(|gate| match &gate.operator {
                Operator::All => !value,
                Operator::Compare(comparison) => value || comparison.relation != Relation::Equal,
                Operator::Same => false,
            }),
            Wire::Literal(_) => None,
        };
        for &wire in &conjuncts {
            match direct(wire) {
                Some(gate) => reads.extend(gate.reads()),
                None => reads.push((wire, false)),
            }
        }
        let helpers = Helpers::new(self, &reads, encoder)?;
        conjuncts.into_iter().try_for_each(|wire| {
            let Some(gate) = direct(wire) else { return encoder.add([helpers.literal(wire)]) };
            let inputs = helpers.inputs(&gate.inputs);
            match &gate.operator {
                Operator::Compare(it) => match (wire, it.relation) {
                    (Wire::Gate(_, true), relation) => encoder.require_sum(it.terms(inputs), relation, &it.bound),
                    (_, Relation::AtMost) => encoder.require_sum(it.terms(inputs), Relation::AtLeast, &(&it.bound + 1)),
                    _ => encoder.require_sum(it.terms(inputs), Relation::AtMost, &(&it.bound - 1)),
                },
                _ => encoder.add(inputs.into_iter().map(|input| !input)),
            }
        })
    }
}

impl<'a> Helpers<'a> {
    /// For the gates that the `reads` depend on. Each read says whether it is by a conjunction.
    fn new(expression: &'a Expression, reads: &[(Wire, bool)], encoder: &mut Encoder) -> Result<Self, Limit> {
        let gates = &expression.gates;
        let mut has_helper = vec![None; gates.len()];
        let note = |has_helper: &mut [Option<bool>], (wire, is_by_conjunction): (Wire, bool)| {
            if let Wire::Gate(gate, value) = wire {
                let merges = value && is_by_conjunction && matches!(gates[gate].operator, Operator::All);
                has_helper[gate] = Some(has_helper[gate].is_some() || !merges);
            }
        };
        reads.iter().for_each(|&read| note(&mut has_helper, read));
        for (index, gate) in gates.iter().enumerate().rev() {
            if has_helper[index].is_some() {
                gate.reads().for_each(|read| note(&mut has_helper, read));
            }
        }
        let mut helpers = Self { expression, literals: vec![None; gates.len()] };
        for (index, gate) in gates.iter().enumerate().filter(|&(index, _)| has_helper[index] == Some(true)) {
            let inputs = helpers.inputs(&gate.inputs);
            helpers.literals[index] = Some(match &gate.operator {
                Operator::All => encoder.conjunction(inputs)?,
                Operator::Compare(it) => encoder.compare_sum(it.terms(inputs), it.relation, &it.bound)?,
                Operator::Same => {
                    let (output, a, b) = (encoder.helper()?, inputs[0], inputs[1]);
                    let clauses = [[!output, !a, b], [!output, a, !b], [output, a, b], [output, !a, !b]];
                    clauses.into_iter().try_for_each(|clause| encoder.add(clause)).map(|()| output)?
                }
            });
        }
        Ok(helpers)
    }

    fn literal(&self, wire: Wire) -> Lit {
        self.inputs(&[wire])[0]
    }

    /// The literals of the `wires`, in order. A gate that has no helper is replaced by its inputs.
    fn inputs(&self, wires: &[Wire]) -> Vec<Lit> {
        let (mut pending, mut inputs) = (Vec::from_iter(wires.iter().rev().copied()), Vec::new());
        while let Some(wire) = pending.pop() {
            match wire {
                Wire::Literal(literal) => inputs.push(literal),
                Wire::Gate(gate, value) => match self.literals[gate] {
                    Some(helper) => inputs.push(if value { helper } else { !helper }),
                    None => pending.extend(&self.expression.gates[gate].inputs),
                },
            }
        }
        inputs
    }
}
