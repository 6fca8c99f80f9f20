//! A fault tree as its author drew it, and as an expression over its basic events.

use std::collections::BTreeMap;

use super::{Expression, Formula, Gates, Wire};
use crate::base::Rational;

/// Past this many counters for one voting gate, its inputs are added up in binary.
const MAX_COUNTERS: usize = 1 << 18;

/// Basic event `i` is variable `i`, numbered from 0. Its name and probability are in the formula.
#[derive(Clone, Debug, Default)]
pub struct FaultTree {
    /// Each after its inputs, so the last is the top event. A house event is a constant gate.
    pub gates: Vec<FaultGate>,
    /// The descriptions that basic events have.
    pub labels: BTreeMap<usize, String>,
    /// If some probability depends on it.
    pub mission_time: Option<Rational>,
}

#[derive(Clone, Debug)]
pub struct FaultGate {
    /// `None` for a formula within another.
    pub name: Option<String>,
    pub label: Option<String>,
    pub connective: Connective,
    /// These are never negated.
    pub inputs: Vec<Wire>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    Constant(bool),
    And,
    Or,
    Nand,
    Nor,
    Not,
    /// An odd number of the inputs hold.
    Xor,
    Iff,
    Imply,
    AtLeast(usize),
    /// From the first number of inputs to the second.
    Between(usize, usize),
}

impl FaultTree {
    /// It holds where the top event occurs.
    pub fn expression(&self) -> Expression {
        let (mut gates, mut outputs) = (Gates::default(), Vec::new());
        for FaultGate { connective, inputs, .. } in &self.gates {
            let wire = |&input: &Wire| if let Wire::Gate(gate, _) = input { outputs[gate] } else { input };
            let inputs = Vec::from_iter(inputs.iter().map(wire));
            outputs.push(match *connective {
                Connective::And | Connective::Constant(true) => gates.all(inputs),
                Connective::Or | Connective::Constant(false) => gates.any(inputs),
                Connective::Nand | Connective::Not => !gates.all(inputs),
                Connective::Nor => !gates.any(inputs),
                Connective::Xor => inputs[1..].iter().fold(inputs[0], |odd, &input| !gates.same(odd, input)),
                Connective::Iff => gates.same(inputs[0], inputs[1]),
                Connective::Imply => gates.any([!inputs[0], inputs[1]]),
                Connective::AtLeast(least) => at_least(&mut gates, &inputs, least),
                Connective::Between(least, most) => {
                    let sides = [at_least(&mut gates, &inputs, least), !at_least(&mut gates, &inputs, most + 1)];
                    gates.all(sides)
                }
            });
        }
        gates.finish(outputs[outputs.len() - 1])
    }
}

/// A sequential counter, which unlike an adder has no negation. A walk from its output meets the inputs in order, each
/// before the counters of the rest, and that is the order which suits a decision diagram.
fn at_least(gates: &mut Gates, inputs: &[Wire], least: usize) -> Wire {
    let (always, size) = (gates.all([]), inputs.len());
    if least == 0 || least > size {
        return if least == 0 { always } else { !always };
    } else if least * (size - least) > MAX_COUNTERS {
        return !gates.at_most(inputs.to_vec(), least - 1);
    }
    let mut reached = vec![!always; least + 1];
    reached[0] = always;
    for (place, &input) in inputs.iter().rev().enumerate() {
        for count in ((least + place + 1).saturating_sub(size).max(1)..=least.min(place + 1)).rev() {
            let gained = gates.all([input, reached[count - 1]]);
            reached[count] = gates.any([gained, reached[count]]);
        }
    }
    reached[least]
}

impl Formula {
    /// Whether its total is a probability: it is a fault tree, and each shown event's two weights are shares of one.
    #[doc(hidden)]
    pub fn has_event_probabilities(&self) -> bool {
        let is_split =
            |[high, low]: &[Rational; 2]| !high.is_negative() && !low.is_negative() && (&high.0 + &low.0).is_one();
        let shown = || self.shown().map_or(self.variables, |shown| shown.iter().filter(|&&is_shown| is_shown).count());
        self.fault_tree.is_some() && self.counted_weights().filter(|(_, pair)| is_split(pair)).count() == shown()
    }
}
