//! Marginals and samples from a trace. An upward pass gives each node its value. The derivative of the root's by each then
//! gives all masses at once (Darwiche, "A Differential Approach to Inference in Bayesian Networks"), and a sample goes down
//! from the root, taking each branch in proportion to its value.

use std::collections::BTreeMap;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use krom_core::base::{Budget, COLUMNS, Die, Draws, Float, Limit, Real, choose};

use super::{Item, Kind, Trace};
use crate::answer::{Answer, Goal, Want};
use crate::measure::Measure;

/// A trace with the values of its nodes.
struct Evaluated<'a> {
    trace: Trace<'a>,
    /// By variable, its weights when false, when true and when free, unless they are 1, 1 and 2.
    weights: Vec<Option<[Real; 3]>>,
    values: Vec<Real>,
    /// For each decision, the share of its first branch, if samples are wanted.
    shares: Vec<f64>,
    goal: Goal,
}

impl<'a> Trace<'a> {
    pub(crate) fn answer(
        self,
        root: u32,
        measure: &Measure,
        goal: Goal,
        budget: &'a Budget,
    ) -> Result<Answer<'a>, Limit> {
        let (_span, reached, mut meter) = (budget.span("trace"), self.reached(root), budget.meter());
        let weigh = |[when_false, when_true]: &[IBig; 2]| {
            [when_false.clone(), when_true.clone(), when_false + when_true].map(|weight| goal.real(weight))
        };
        let weights = measure.weights.iter().map(|weights| weights.as_deref().map(weigh)).collect();
        let shares = vec![0.0; if goal.want == Want::Samples { self.nodes.len() } else { 0 }];
        let mut evaluated =
            Evaluated { values: vec![Real::ZERO; self.nodes.len()], trace: self, weights, shares, goal };
        for &node in &reached {
            meter.tick(50)?;
            evaluated.values[node as usize] = evaluated.evaluate(node as usize);
        }
        let sum = Answer::of_sum(evaluated.values[root as usize].clone());
        if goal.want == Want::Gradient {
            return Ok(Answer { masses: evaluated.masses(&reached, budget)?, ..sum });
        }
        Ok(Answer { sampler: Some(Box::new(move |count, rng| evaluated.draw(root, count, rng, budget))), ..sum })
    }
}

fn variable_of(item: &Item) -> usize {
    let Item::Free(variable) = *item else { unreachable!("a leaf lists only its variables") };
    variable as usize
}

fn ones(rows: &[u64]) -> u32 {
    rows.iter().map(|word| word.count_ones()).sum()
}

impl Evaluated<'_> {
    fn evaluate(&mut self, node: usize) -> Real {
        let list = self.trace.nodes[node].list as usize;
        match self.trace.nodes[node].kind {
            Kind::Product => self.product(&self.trace.lists[list]),
            Kind::Table(table) => self.goal.real(ones(&self.trace.tables[table as usize])),
            Kind::Solved(place) => self.trace.solved[place as usize].sum.clone(),
            Kind::Decision(_) => {
                let [first, mut sum] = [list, list + 1].map(|list| self.product(&self.trace.lists[list]));
                sum += &first;
                if let Some(share) = self.shares.get_mut(node) {
                    *share = Float::share_of(first.bounds()[0], sum.bounds()[0]);
                }
                sum
            }
        }
    }

    /// The product of the items that are not [operands](Self::operand).
    fn coefficient(&self, items: &[Item]) -> Real {
        let is_doubling =
            |item: &&Item| matches!(**item, Item::Free(variable) if self.weights[variable as usize].is_none());
        let doubled = self.goal.real(UBig::ONE << items.iter().filter(is_doubling).count());
        let weights = items.iter().filter_map(|item| match *item {
            Item::Literal(literal) => Some(&self.weights[literal.variable()].as_ref()?[usize::from(literal.value())]),
            _ => None,
        });
        weights.fold(doubled, |product, weight| &product * weight)
    }

    /// An item whose value may be zero, so that it needs a derivative of its own: a node, or a free variable with weights.
    /// Gives its place among the derivatives, which have the variables first, and its value.
    fn operand(&self, item: &Item) -> Option<(usize, &Real)> {
        match *item {
            Item::Literal(_) => None,
            Item::Free(variable) => Some((variable as usize, &self.weights[variable as usize].as_ref()?[2])),
            Item::Node(node) => Some((self.weights.len() + node as usize, &self.values[node as usize])),
        }
    }

    fn product(&self, items: &[Item]) -> Real {
        items.iter().filter_map(|item| self.operand(item)).fold(self.coefficient(items), |product, it| &product * it.1)
    }

    fn masses(mut self, reached: &[u32], budget: &Budget) -> Result<Vec<[Real; 2]>, Limit> {
        let (variables, mut meter) = (self.weights.len(), budget.meter());
        let mut masses = vec![<[Real; 2]>::default(); variables];
        // For a variable without weights, its place has the mass in which it is free.
        let mut adjoints = vec![Real::ZERO; variables + self.values.len()];
        reached.last().into_iter().for_each(|&root| adjoints[variables + root as usize] = self.goal.real(1));
        for node in reached.iter().rev().map(|&node| node as usize) {
            let (adjoint, kind) = (std::mem::take(&mut adjoints[variables + node]), self.trace.nodes[node].kind);
            self.values.truncate(node);
            for items in self.trace.lists_of(node) {
                meter.tick(20 + 4 * items.len())?;
                let mut add = |item: &Item, own: [Real; 2]| {
                    masses[variable_of(item)].iter_mut().zip(own).for_each(|(mass, own)| *mass += &(&adjoint * &own));
                };
                match kind {
                    Kind::Table(table) => {
                        let rows = &self.trace.tables[table as usize];
                        let sides = |bit| [ones(rows) - ones_with(rows, bit), ones_with(rows, bit)].map(Real::from);
                        items.iter().enumerate().for_each(|(bit, item)| add(item, sides(bit)));
                    }
                    Kind::Solved(place) => {
                        items
                            .iter()
                            .zip(&self.trace.solved[place as usize].masses)
                            .for_each(|(item, own)| add(item, own.clone()));
                    }
                    _ => self.pass_down(items, &adjoint, &mut adjoints, &mut masses),
                }
            }
        }
        for ((masses, weights), free) in masses.iter_mut().zip(&self.weights).zip(adjoints) {
            let own =
                |value: usize| weights.as_ref().map_or_else(|| free.over(&2.into()), |weights| &free * &weights[value]);
            (0..2).for_each(|value| masses[value] += &own(value));
        }
        Ok(masses)
    }

    /// The derivative by an operand is the product of those before it and those after it.
    fn pass_down(&self, items: &[Item], adjoint: &Real, adjoints: &mut [Real], masses: &mut [[Real; 2]]) {
        let (mut mass, mut before) = (adjoint * &self.coefficient(items), Vec::new());
        for (place, value) in items.iter().filter_map(|item| self.operand(item)) {
            let next = &mass * value;
            before.push((place, value, std::mem::replace(&mut mass, next)));
        }
        let mut after: Option<Real> = None;
        while let Some((place, value, product)) = before.pop() {
            adjoints[place] += &after.as_ref().map(|after| &product * after).unwrap_or(product);
            after = (!before.is_empty()).then(|| after.map_or_else(|| value.clone(), |after| &after * value));
        }
        for item in items {
            match *item {
                Item::Literal(literal) => masses[literal.variable()][usize::from(literal.value())] += &mass,
                Item::Free(variable) if self.weights[variable as usize].is_none() => {
                    adjoints[variable as usize] += &mass
                }
                _ => {}
            }
        }
    }

    fn draw(&self, root: u32, count: usize, rng: &mut Rng, budget: &Budget) -> Result<Draws, Limit> {
        let (_span, mut draws, mut meter) =
            (budget.span("trace"), Draws::new(self.weights.len(), count), budget.meter());
        let size = |number: &Real| number.exact().unsigned_abs();
        let dice =
            self.weights.iter().map(|it| it.as_ref().map(|weights| Die::new(weights[..2].iter().map(size).collect())));
        // A solved component draws for all the samples that reach it at once.
        let (dice, mut visitors) = (Vec::from_iter(dice), BTreeMap::<_, Vec<usize>>::new());
        for sample in 0..count {
            let mut waiting = vec![Item::Node(root)];
            while let Some(item) = waiting.pop() {
                meter.tick(1)?;
                let node = match item {
                    Item::Node(node) => node as usize,
                    Item::Literal(literal) => {
                        draws.set(literal.variable(), sample, literal.value());
                        continue;
                    }
                    Item::Free(variable) => {
                        let value =
                            if let Some(die) = &dice[variable as usize] { die.roll(rng) == 1 } else { rng.bool() };
                        draws.set(variable as usize, sample, value);
                        continue;
                    }
                };
                let (list, lists) = (self.trace.nodes[node].list as usize, &self.trace.lists);
                match self.trace.nodes[node].kind {
                    Kind::Product => waiting.extend(&lists[list]),
                    Kind::Solved(place) => visitors.entry((place, list)).or_default().push(sample),
                    Kind::Decision(_) => {
                        let exact = || {
                            let terms = [list, list + 1].map(|list| (size(&self.product(&lists[list])), 0));
                            (terms.into(), (size(&self.values[node]), 0))
                        };
                        let branch = choose(rng, [self.shares[node], 1.0 - self.shares[node]], exact);
                        waiting.extend(&lists[list + branch.expect("the values are exact")]);
                    }
                    Kind::Table(table) => {
                        let row = random_row(&self.trace.tables[table as usize], rng);
                        let items = lists[list].iter().enumerate();
                        items.for_each(|(bit, item)| draws.set(variable_of(item), sample, row >> bit & 1 == 1));
                    }
                }
            }
        }
        for ((place, list), samples) in visitors {
            let variables = self.trace.lists[list].iter().map(|item| variable_of(item) as u32);
            draws.adopt(&self.trace.solved[place as usize].draw(samples.len(), rng)?, variables, samples.into_iter());
        }
        Ok(draws)
    }
}

/// The rows whose numbers have this `bit`.
fn ones_with(rows: &[u64], bit: usize) -> u32 {
    match COLUMNS.get(bit) {
        Some(column) => rows.iter().map(|word| (word & column).count_ones()).sum(),
        None => rows.chunks(1 << (bit - 6)).skip(1).step_by(2).map(ones).sum(),
    }
}

fn random_row(rows: &[u64], rng: &mut Rng) -> usize {
    let (mut rank, mut word) = (rng.u32(..ones(rows)), 0);
    while let Some(later) = rank.checked_sub(rows[word].count_ones()) {
        (rank, word) = (later, word + 1);
    }
    64 * word + (0..rank).fold(rows[word], |bits, _| bits & (bits - 1)).trailing_zeros() as usize
}
