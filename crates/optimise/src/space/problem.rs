//! A problem in the form that stays small when variables are fixed or tied together.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Lit, Partition, tidy};

use crate::forms::{Cost, HARD, Quadratic, SoftCnf};

/// An assignment costs what the function and the clauses do together.
#[derive(Clone, Default)]
pub struct Problem {
    pub(super) function: Quadratic,
    /// Hard, or of three literals or more.
    pub(super) clauses: SoftCnf,
    /// For each variable, its number in the whole problem.
    pub(super) names: Vec<u32>,
}

/// What takes a variable's place.
#[derive(Clone, Copy)]
pub(super) enum Image {
    Fixed(bool),
    Same(Lit),
}

/// What flipping one variable of a model does.
#[derive(Clone, Copy, Default)]
pub(super) struct Flip {
    pub(super) rise: Cost,
    /// The number of hard clauses that it breaks.
    pub(super) broken: usize,
}

impl Problem {
    pub fn new(function: Quadratic) -> Self {
        let variables = function.variables();
        Self { function, clauses: SoftCnf::new(variables), names: (0..variables as u32).collect() }
    }

    pub fn of_clauses(formula: &SoftCnf) -> Self {
        let mut problem = Self::new(Quadratic { constant: formula.constant, ..Quadratic::new(formula.variables) });
        formula.iter().for_each(|(clause, weight)| problem.add(clause, weight));
        problem
    }

    /// As [`SoftCnf::add`].
    pub fn add(&mut self, clause: &[Lit], weight: Cost) {
        match *clause {
            [] => self.function.constant += weight,
            [only] if weight != HARD => self.function.add_term([!only, !only], weight),
            [first, second] if weight != HARD => self.function.add_term([!first, !second], weight),
            _ => self.clauses.add(clause, weight),
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.names.len()
    }

    /// The steps that a pass over it takes.
    pub(super) fn size(&self) -> usize {
        self.variables() + self.function.pairs.len() + self.clauses.clauses.items().len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.function.bytes() + self.clauses.bytes()
    }

    /// `values` must meet the hard clauses.
    pub(super) fn cost(&self, values: &[bool]) -> Cost {
        self.function.cost(values) + self.clauses.cost(values)
    }

    /// The sizes of all that is soft.
    pub(super) fn weights(&self) -> impl Iterator<Item = Cost> {
        let Quadratic { linear, pairs, .. } = &self.function;
        let terms = linear.iter().copied().chain(pairs.iter().map(|&(_, weight)| weight));
        terms.chain(self.clauses.soft().map(|(_, weight)| weight)).map(Cost::abs).filter(|&size| size > 0)
    }

    pub(super) fn flips(&self, model: &[bool]) -> Vec<Flip> {
        let mut pulls = self.function.linear.clone();
        for &(ends, weight) in &self.function.pairs {
            let [a, b] = ends.map(|end| end as usize);
            pulls[a] += if model[b] { weight } else { 0 };
            pulls[b] += if model[a] { weight } else { 0 };
        }
        let flip = |(pull, &value): (Cost, &bool)| Flip { rise: if value { -pull } else { pull }, broken: 0 };
        let mut flips = Vec::from_iter(pulls.into_iter().zip(model).map(flip));
        for (clause, weight) in self.clauses.iter() {
            let mut holding = clause.iter().filter(|literal| literal.holds(model));
            match (holding.next(), holding.next()) {
                (None, _) => clause.iter().for_each(|literal| flips[literal.variable()].rise -= weight),
                (Some(only), None) if weight == HARD => flips[only.variable()].broken += 1,
                (Some(only), None) => flips[only.variable()].rise += weight,
                _ => {}
            }
        }
        flips
    }

    /// The problem with each variable replaced, in the same numbering. No hard clause may become empty.
    pub(super) fn substituted(&self, image: impl Fn(usize) -> Image, budget: &Budget) -> Result<Self, Limit> {
        use Image::{Fixed, Same};
        budget.check_room(2 * self.bytes())?;
        let mut function = Quadratic { constant: self.function.constant, ..Quadratic::new(self.variables()) };
        let linear = self.function.linear.iter().zip(0..).map(|(&weight, variable)| ([variable; 2], weight));
        for (ends, weight) in linear.chain(self.function.pairs.iter().copied()) {
            match ends.map(|end| image(end as usize)) {
                [Fixed(true), Fixed(true)] => function.constant += weight,
                [Fixed(true), Same(only)] | [Same(only), Fixed(true)] => function.add_term([only, only], weight),
                [Same(first), Same(second)] if first != !second => function.add_term([first, second], weight),
                _ => {}
            }
        }
        let mut problem = Self { function, clauses: SoftCnf::new(self.variables()), names: self.names.clone() };
        let (mut rest, mut meter) = (Vec::new(), budget.meter());
        'clauses: for (clause, weight) in self.clauses.iter() {
            meter.tick(clause.len())?;
            rest.clear();
            for literal in clause {
                match image(literal.variable()) {
                    Fixed(value) if value == literal.value() => continue 'clauses,
                    Fixed(_) => {}
                    Same(other) => rest.push(if literal.value() { other } else { !other }),
                }
            }
            if tidy(&mut rest) {
                problem.add(&rest, weight);
            }
        }
        problem.merge_pairs();
        Ok(problem)
    }

    /// Lists each pair once and in order, unless its weights cancel.
    pub(super) fn merge_pairs(&mut self) {
        let pairs = &mut self.function.pairs;
        pairs.iter_mut().for_each(|([a, b], _)| (*a, *b) = (*a.min(b), *a.max(b)));
        pairs.sort_unstable_by_key(|&(ends, _)| ends);
        pairs.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        pairs.retain(|&(_, weight)| weight != 0);
    }

    /// The connected parts, without the constant and the variables that are in no pair or clause.
    pub(super) fn parts(&self) -> (Partition, Vec<Self>) {
        let clauses = self.clauses.clauses.iter();
        let links = clauses.flat_map(|clause| clause.iter().map(|it| [clause[0].variable(), it.variable()]));
        let pairs = self.function.pairs.iter().map(|(ends, _)| ends.map(|end| end as usize));
        let partition = Partition::new(self.variables(), pairs.chain(links));
        let part = |members: &[u32]| {
            let (linear, names) =
                members.iter().map(|&it| (self.function.linear[it as usize], self.names[it as usize])).unzip();
            Self { function: Quadratic { linear, ..Quadratic::default() }, clauses: SoftCnf::new(members.len()), names }
        };
        let mut parts = Vec::from_iter(partition.members.iter().map(part));
        for &(ends, weight) in &self.function.pairs {
            let local = ends.map(|end| partition.local(end as usize) as u32);
            parts[partition.component(ends[0] as usize)].function.add(local, weight);
        }
        for (clause, weight) in self.clauses.iter() {
            let part = &mut parts[partition.component(clause[0].variable())].clauses;
            part.clauses.push(clause.iter().map(|literal| literal.on(partition.local(literal.variable()))));
            part.weights.push(weight);
        }
        (partition, parts)
    }

    /// Clauses that cost what this does, less the number returned.
    pub(super) fn to_clauses(&self, budget: &Budget) -> (SoftCnf, Cost) {
        let (mut formula, offset) = SoftCnf::from_quadratic(&self.function, budget);
        self.clauses.iter().for_each(|(clause, weight)| formula.add(clause, weight));
        (formula, offset)
    }

    /// Equal for two problems only if they are the same but for their names and constants.
    pub(super) fn key(&self) -> Vec<Cost> {
        let Quadratic { linear, pairs, .. } = &self.function;
        let mut key = vec![linear.len() as Cost, pairs.len() as Cost];
        key.extend(linear);
        key.extend(pairs.iter().flat_map(|&([a, b], weight)| [Cost::from(a) << 32 | Cost::from(b), weight]));
        for (clause, weight) in self.clauses.iter() {
            key.extend(clause.iter().map(|literal| literal.index() as Cost).chain([-weight]));
        }
        key
    }
}
