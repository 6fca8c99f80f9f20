//! A Boolean expression as a list of gates, so that nothing recurses however deep it is.

use std::fmt;
use std::ops::Not;

use super::Encoder;
use crate::base::Limit;
use crate::formula::Lit;

#[derive(Clone, Copy, Debug)]
pub enum Wire {
    Literal(Lit),
    /// True when the gate at this place has this value.
    Gate(usize, bool),
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::Gate(gate, value) => Self::Gate(gate, !value),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    All,
    /// Of two inputs.
    Same,
}

#[derive(Clone, Debug)]
pub(super) struct Gate {
    pub(super) operator: Operator,
    pub(super) inputs: Vec<Wire>,
}

/// An expression in the making. A gate reads only earlier ones.
#[derive(Default)]
pub struct Gates(Vec<Gate>);

impl Gates {
    fn add(&mut self, operator: Operator, inputs: Vec<Wire>) -> Wire {
        self.0.push(Gate { operator, inputs });
        Wire::Gate(self.0.len() - 1, true)
    }

    pub fn all(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        self.add(Operator::All, inputs.into_iter().collect())
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(inputs.into_iter().map(Wire::not))
    }

    pub fn same(&mut self, left: Wire, right: Wire) -> Wire {
        self.add(Operator::Same, vec![left, right])
    }

    pub fn at_most_one(&mut self, inputs: &[Wire]) -> Wire {
        let (mut earlier, mut clashes) = (None, Vec::new());
        for &input in inputs {
            clashes.extend(earlier.map(|earlier| self.all([earlier, input])));
            earlier = Some(earlier.map_or(input, |earlier| self.any([earlier, input])));
        }
        !self.any(clashes)
    }

    /// Adds the inputs up in binary, so the size is linear whatever the bound, which must be less than their number.
    pub fn at_most(&mut self, mut inputs: Vec<Wire>, mut bound: usize) -> Wire {
        let (never, mut is_within) = (self.any([]), self.all([]));
        while let Some(mut digit) = inputs.pop() {
            let adder = |pair: &[Wire]| {
                let (left, right) = (pair[0], pair.get(1).copied().unwrap_or(never));
                let differ = !self.same(left, right);
                let ways = [self.all([left, right]), self.all([differ, digit])];
                digit = !self.same(differ, digit);
                self.any(ways)
            };
            inputs = inputs.chunks(2).map(adder).collect();
            is_within = if bound % 2 == 1 { self.any([!digit, is_within]) } else { self.all([!digit, is_within]) };
            bound /= 2;
        }
        is_within
    }

    pub fn finish(self, output: Wire) -> Expression {
        Expression { gates: self.0, output }
    }
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub(super) gates: Vec<Gate>,
    pub(super) output: Wire,
}

impl Expression {
    /// Puts `variables[i]` in place of each variable `i`.
    pub fn rename(&mut self, variables: &[usize]) {
        for wire in self.gates.iter_mut().flat_map(|gate| &mut gate.inputs).chain([&mut self.output]) {
            if let Wire::Literal(literal) = wire {
                *literal = literal.on(variables[literal.variable()]);
            }
        }
    }

    pub(super) fn wires(&self) -> impl Iterator<Item = Wire> + '_ {
        self.gates.iter().flat_map(|gate| &gate.inputs).copied().chain([self.output])
    }

    /// In Kleene's logic, where a gate has no value unless its inputs that have one settle it.
    pub(super) fn evaluate(&self, value: impl Fn(Lit) -> Option<bool>) -> Option<bool> {
        let read = |values: &[Option<bool>], wire| match wire {
            Wire::Literal(literal) => value(literal),
            Wire::Gate(gate, wanted) => values[gate].map(|found| found == wanted),
        };
        let mut values = Vec::with_capacity(self.gates.len());
        for Gate { operator, inputs } in &self.gates {
            let inputs = Vec::from_iter(inputs.iter().map(|&wire| read(&values, wire)));
            values.push(match operator {
                Operator::All if inputs.contains(&Some(false)) => Some(false),
                Operator::All => (!inputs.contains(&None)).then_some(true),
                Operator::Same => inputs[0].zip(inputs[1]).map(|(left, right)| left == right),
            });
        }
        read(&values, self.output)
    }

    /// Tseitin's encoding, with each helper equal to its gate.
    pub(super) fn encode(&self, encoder: &mut Encoder) -> Result<(), Limit> {
        let (has_helper, mut helpers) = (self.gates_with_helpers(), vec![Lit::default(); self.gates.len()]);
        let literal = |helpers: &[Lit], wire| match wire {
            Wire::Literal(literal) => literal,
            Wire::Gate(gate, value) => Lit::new(helpers[gate].variable(), value),
        };
        for (index, gate) in self.gates.iter().enumerate().filter(|&(index, _)| has_helper[index]) {
            let (mut pending, mut inputs) = (gate.inputs.clone(), Vec::new());
            while let Some(wire) = pending.pop() {
                match wire {
                    Wire::Gate(inner, _) if !has_helper[inner] => pending.extend(&self.gates[inner].inputs),
                    _ => inputs.push(literal(&helpers, wire)),
                }
            }
            let output = encoder.helper()?;
            helpers[index] = output;
            if gate.operator == Operator::All {
                inputs.iter().try_for_each(|&input| encoder.add([!output, input]))?;
                encoder.add(inputs.iter().map(|&input| !input).chain([output]))?;
            } else {
                let (a, b) = (inputs[0], inputs[1]);
                let clauses = [[!output, !a, b], [!output, a, !b], [output, a, b], [output, !a, !b]];
                clauses.into_iter().try_for_each(|clause| encoder.add(clause))?;
            }
        }
        encoder.add([literal(&helpers, self.output)])
    }

    /// A gate needs none if nothing reads it, or if it is a conjunction that is only a part of one other.
    fn gates_with_helpers(&self) -> Vec<bool> {
        let (mut is_read, mut has_helper) = (vec![false; self.gates.len()], vec![false; self.gates.len()]);
        let inputs = self.gates.iter().flat_map(|gate| gate.inputs.iter().map(|&wire| (wire, Some(gate.operator))));
        for (wire, reader) in inputs.chain([(self.output, None)]) {
            if let Wire::Gate(gate, value) = wire {
                let merges = value && reader == Some(Operator::All) && self.gates[gate].operator == Operator::All;
                has_helper[gate] = std::mem::replace(&mut is_read[gate], true) || !merges;
            }
        }
        has_helper
    }
}

/// As `g0 = 1 & -2; g1 = -g0 <=> 3; g1`.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelled = |wire: &Wire| match *wire {
            Wire::Literal(literal) => literal.to_dimacs().to_string(),
            Wire::Gate(gate, value) => format!("{}g{gate}", if value { "" } else { "-" }),
        };
        for (index, Gate { operator, inputs }) in self.gates.iter().enumerate() {
            let sign = if *operator == Operator::All { " & " } else { " <=> " };
            write!(f, "g{index} = {}; ", Vec::from_iter(inputs.iter().map(spelled)).join(sign))?;
        }
        f.write_str(&spelled(&self.output))
    }
}
