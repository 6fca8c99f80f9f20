//! An expression of connectives and linear comparisons as a list of gates, so that nothing recurses however deep it is.

use std::ops::Not;

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::row::{Relation, Terms};
use crate::base::{Rational, common_denominator};
use crate::formula::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wire {
    Literal(Lit),
    /// True when the gate at this place has this value.
    Gate(usize, bool),
}

impl Wire {
    fn literal(self) -> Option<Lit> {
        if let Self::Literal(literal) = self { Some(literal) } else { None }
    }

    fn moved(self, place: impl FnOnce(usize) -> usize) -> Self {
        if let Self::Gate(gate, value) = self { Self::Gate(place(gate), value) } else { self }
    }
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

#[derive(Clone, Debug)]
pub(super) enum Operator {
    All,
    /// Of two inputs.
    Same,
    Compare(Box<Comparison>),
}

/// Of the sum of the coefficients whose inputs hold.
#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub(super) coefficients: Vec<IBig>,
    pub(super) relation: Relation,
    pub(super) bound: IBig,
}

impl Comparison {
    pub(super) fn terms(&self, inputs: Vec<Lit>) -> Terms {
        inputs.into_iter().zip(self.coefficients.iter().cloned()).collect()
    }

    fn evaluate(&self, inputs: &[Option<bool>]) -> Option<bool> {
        let [least, most] = [true, false].map(|is_least| {
            let counts = |(it, input): &(&IBig, &Option<bool>)| input.unwrap_or((**it < IBig::ZERO) == is_least);
            self.coefficients.iter().zip(inputs).filter(counts).map(|(coefficient, _)| coefficient).sum::<IBig>()
        });
        let (has_floor, has_ceiling) = (self.relation != Relation::AtMost, self.relation != Relation::AtLeast);
        let breaks = |low: &IBig, high: &IBig| has_floor && *low < self.bound || has_ceiling && *high > self.bound;
        if breaks(&most, &least) { Some(false) } else { (!breaks(&least, &most)).then_some(true) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Gate {
    pub(super) operator: Operator,
    pub(super) inputs: Vec<Wire>,
}

impl Gate {
    /// Its inputs, each with whether a conjunction is reading it.
    pub(super) fn reads(&self) -> impl Iterator<Item = (Wire, bool)> {
        self.inputs.iter().map(|&input| (input, matches!(self.operator, Operator::All)))
    }

    fn moved(&self, place: impl Fn(usize) -> usize) -> Self {
        Self { operator: self.operator.clone(), inputs: self.inputs.iter().map(|it| it.moved(&place)).collect() }
    }
}

/// An expression in the making. A gate reads only earlier ones.
#[derive(Debug, Default)]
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

    pub fn compare(&mut self, terms: &[(Rational, Wire)], relation: Relation, bound: &Rational) -> Wire {
        let scale = common_denominator(terms.iter().map(|term| &term.0).chain([bound]));
        let (coefficients, inputs) = terms.iter().map(|(coefficient, wire)| (coefficient.times(&scale), *wire)).unzip();
        self.add(Operator::Compare(Box::new(Comparison { coefficients, relation, bound: bound.times(&scale) })), inputs)
    }

    /// Copies in a whole `expression`.
    pub fn include(&mut self, expression: &Expression) -> Wire {
        self.substitute(expression, |variable| Wire::Literal(Lit::new(variable, true)))
    }

    /// Copies in `expression` with a `wire` in place of each of its variables.
    pub fn substitute(&mut self, expression: &Expression, wire: impl Fn(usize) -> Wire) -> Wire {
        let start = self.0.len();
        let copy = |&input: &Wire| match input {
            Wire::Literal(literal) if literal.value() => wire(literal.variable()),
            Wire::Literal(literal) => !wire(literal.variable()),
            Wire::Gate(gate, value) => Wire::Gate(start + gate, value),
        };
        for Gate { operator, inputs } in &expression.gates {
            self.add(operator.clone(), inputs.iter().map(copy).collect());
        }
        copy(&expression.output)
    }

    /// Copies out what `output` depends on.
    pub fn extract(&self, output: Wire) -> Expression {
        let (mut pending, mut places) = (vec![output], FxHashMap::default());
        while let Some(wire) = pending.pop() {
            if let Wire::Gate(gate, _) = wire
                && places.insert(gate, 0).is_none()
            {
                pending.extend(&self.0[gate].inputs);
            }
        }
        let mut needed = Vec::from_iter(places.keys().copied());
        needed.sort_unstable();
        places.extend(needed.iter().copied().zip(0..));
        let gates = needed.iter().map(|&gate| self.0[gate].moved(|place| places[&place])).collect();
        Expression { gates, output: output.moved(|place| places[&place]) }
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
    pub(super) fn wires(&self) -> impl Iterator<Item = Wire> + '_ {
        self.gates.iter().flat_map(|gate| &gate.inputs).copied().chain([self.output])
    }

    /// In Kleene's logic, where a gate has no value unless its inputs that have one settle it.
    pub fn evaluate(&self, value: impl Fn(Lit) -> Option<bool>) -> Option<bool> {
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
                Operator::Compare(comparison) => comparison.evaluate(&inputs),
            });
        }
        read(&values, self.output)
    }

    /// The wires whose conjunction `output` is, once each.
    pub(super) fn conjuncts(&self, output: Wire) -> Vec<Wire> {
        let (mut pending, mut seen, mut conjuncts) = (vec![output], FxHashSet::default(), Vec::new());
        while let Some(wire) = pending.pop() {
            match wire {
                _ if !seen.insert(wire) => {}
                Wire::Gate(gate, true) if matches!(self.gates[gate].operator, Operator::All) => {
                    pending.extend(self.gates[gate].inputs.iter().rev());
                }
                _ => conjuncts.push(wire),
            }
        }
        conjuncts
    }

    pub fn as_conjunction(&self) -> Option<Vec<Lit>> {
        self.conjuncts(self.output).into_iter().map(Wire::literal).collect()
    }

    /// Its literals, if it is their disjunction, or says that one of them counts.
    pub fn as_clause(&self) -> Option<Vec<Lit>> {
        if let Wire::Gate(gate, true) = self.output
            && let Gate { operator: Operator::Compare(comparison), inputs } = &self.gates[gate]
        {
            let Comparison { coefficients, relation, bound } = &**comparison;
            let negatives = coefficients.iter().filter(|&it| *it == IBig::NEG_ONE).count();
            let is_clause = *relation == Relation::AtLeast && bound + negatives == IBig::ONE;
            let literal = |(wire, it): (&Wire, &IBig)| match i8::try_from(it) {
                Ok(1) => wire.literal(),
                Ok(-1) => (!*wire).literal(),
                _ => None,
            };
            return inputs.iter().zip(coefficients).map(literal).collect::<Option<_>>().filter(|_| is_clause);
        }
        self.conjuncts(!self.output).into_iter().map(|wire| (!wire).literal()).collect()
    }

    /// As an and-inverter graph, unless it has a comparison: the inputs of each conjunction, and the output. The nodes
    /// from `variables` on are the conjunctions, each after its inputs.
    pub fn as_conjunctions(&self, variables: usize) -> Option<(Vec<Vec<Lit>>, Lit)> {
        let (mut conjunctions, mut nodes) = (Vec::new(), Vec::new());
        let edge = |nodes: &[usize], wire| match wire {
            Wire::Literal(literal) => literal,
            Wire::Gate(gate, value) => Lit::new(nodes[gate], value),
        };
        for Gate { operator, inputs } in &self.gates {
            let inputs = Vec::from_iter(inputs.iter().map(|&wire| edge(&nodes, wire)));
            let next = variables + conjunctions.len();
            match operator {
                Operator::All => conjunctions.push(inputs),
                Operator::Same => conjunctions.extend([
                    vec![inputs[0], !inputs[1]],
                    vec![!inputs[0], inputs[1]],
                    vec![Lit::new(next, false), Lit::new(next + 1, false)],
                ]),
                Operator::Compare(_) => return None,
            }
            nodes.push(variables + conjunctions.len() - 1);
        }
        Some((conjunctions, edge(&nodes, self.output)))
    }

    pub fn has_comparison(&self) -> bool {
        self.gates.iter().any(|gate| matches!(gate.operator, Operator::Compare(_)))
    }
}

impl Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        Self { output: !self.output, ..self }
    }
}
