//! Takes variables out of a quadratic function wherever their best response leaves it quadratic.
//!
//! A variable adds `x * pull`, where the pull is linear in its partners, so at best it adds `min(0, pull)`. That is
//! quadratic if the pull never changes sign, if one partner decides the sign (dominance), if there are at most two
//! partners, or if there are three and the cubic term cancels, as it does in a cut problem.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

use super::{Agenda, spread, survivors};
use crate::forms::{Cost, Quadratic};

/// A variable is searched for a dominant partner once in this share of its degree's changes, so hubs stay cheap.
const RESCAN_SHARE: usize = 16;

#[derive(Clone, Default)]
struct Variable {
    linear: Cost,
    partners: FxHashMap<u32, Cost>,
    /// The sums of the negative and of the positive weights in `partners`.
    sums: [Cost; 2],
    changes: usize,
}

pub(crate) struct Eliminator {
    variables: Vec<Variable>,
    constant: Cost,
    is_gone: Vec<bool>,
    agenda: Agenda,
    /// Each variable taken out, with the constant and the terms of its pull at that time.
    history: Vec<(u32, Cost)>,
    pulls: Lists<(u32, Cost)>,
}

impl Eliminator {
    pub(crate) fn new(function: &Quadratic, budget: &Budget) -> Result<Self, Limit> {
        let size = function.variables();
        let _room = budget.lease(size * size_of::<Variable>() + 100 * function.pairs.len())?;
        budget.check_room(size * size_of::<Variable>())?;
        let variable = |&linear: &Cost| Variable { linear, ..Variable::default() };
        let mut eliminator = Self {
            variables: function.linear.iter().map(variable).collect(),
            constant: function.constant,
            is_gone: vec![false; size],
            agenda: Agenda::full(size),
            history: Vec::new(),
            pulls: Lists::default(),
        };
        let mut meter = budget.meter();
        for &(ends, weight) in &function.pairs {
            meter.tick(8)?;
            eliminator.add(ends, weight);
        }
        Ok(eliminator)
    }

    pub(crate) fn run(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut meter = budget.meter();
        while let Some(variable) = self.agenda.pop() {
            meter.tick(32)?;
            if !self.is_gone[variable as usize] {
                self.examine(variable);
            }
        }
        Ok(())
    }

    /// Makes `literal` true. Some optimum must agree.
    pub(crate) fn fix(&mut self, literal: Lit) {
        let (linear, partners) = self.detach(literal.variable() as u32);
        self.history.push((literal.variable() as u32, if literal.value() { -1 } else { 1 }));
        self.pulls.close();
        if literal.value() {
            self.constant += linear;
            partners.into_iter().for_each(|(partner, weight)| self.add([partner, partner], weight));
        }
    }

    /// What is left, with no pair listed twice, and the variable that each of its own stands for.
    pub(crate) fn kernel(&self) -> (Quadratic, Vec<u32>) {
        let (kept, numbers) = survivors(&self.is_gone);
        let mut kernel = Quadratic { constant: self.constant, ..Quadratic::default() };
        for &a in &kept {
            let Variable { linear, partners, .. } = &self.variables[a as usize];
            kernel.linear.push(*linear);
            let later = partners.iter().filter(|(b, _)| a < **b);
            kernel.pairs.extend(later.map(|(&b, &weight)| ([numbers[a as usize], numbers[b as usize]], weight)));
        }
        (kernel, kept)
    }

    /// Extends an assignment of the kernel to one of the same cost.
    pub(crate) fn lift(&self, kernel: &[bool], kept: &[u32]) -> Vec<bool> {
        let mut values = vec![false; self.variables.len()];
        spread(kernel, kept, &mut values);
        for (step, &(variable, linear)) in self.history.iter().enumerate().rev() {
            let terms = self.pulls[step].iter().filter(|(partner, _)| values[*partner as usize]);
            values[variable as usize] = linear + terms.map(|(_, weight)| weight).sum::<Cost>() < 0;
        }
        values
    }

    fn examine(&mut self, variable: u32) {
        let Variable { linear, partners, sums, changes } = &mut self.variables[variable as usize];
        let (least, most) = (*linear + sums[0], *linear + sums[1]);
        if least >= 0 || most <= 0 {
            return self.fix(Lit::new(variable as usize, least < 0));
        }
        if *changes * RESCAN_SHARE < partners.len() {
            return;
        }
        *changes = 0;
        // The partner's value that lowers the pull makes it at most zero, and the other at least zero.
        let dominant = partners.iter().find(|(_, weight)| weight.abs() >= most.max(-least));
        if let Some((&partner, &weight)) = dominant {
            return self.substitute(variable, Lit::new(partner as usize, weight < 0));
        }
        if partners.len() <= 3 {
            let (linear, weights) = (*linear, partners.values().copied().collect::<Vec<_>>());
            let terms = best_response(linear, &weights);
            if terms[7] == 0 {
                let partners: Vec<u32> = partners.keys().copied().collect();
                self.remove(variable);
                self.constant += terms[0];
                for (a, b) in (0..partners.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                    self.add([partners[a], partners[b]], terms[1 << a | 1 << b]);
                }
            }
        }
    }

    /// Puts `literal` in the place of `variable`.
    fn substitute(&mut self, variable: u32, literal: Lit) {
        let (linear, partners) = self.remove(variable);
        let (other, sign) = (literal.variable() as u32, if literal.value() { 1 } else { -1 });
        self.add([other, other], sign * linear);
        self.constant += if literal.value() { 0 } else { linear };
        for (partner, weight) in partners {
            self.add([other, partner], sign * weight);
            self.add([partner, partner], if literal.value() { 0 } else { weight });
        }
    }

    /// Takes a variable out, to be given its best response later.
    fn remove(&mut self, variable: u32) -> (Cost, FxHashMap<u32, Cost>) {
        let (linear, partners) = self.detach(variable);
        self.history.push((variable, linear));
        self.pulls.push(partners.iter().map(|(&partner, &weight)| (partner, weight)));
        (linear, partners)
    }

    fn detach(&mut self, variable: u32) -> (Cost, FxHashMap<u32, Cost>) {
        let Variable { linear, partners, .. } = std::mem::take(&mut self.variables[variable as usize]);
        partners.iter().for_each(|(&partner, &weight)| self.add_arc(partner, variable, -weight));
        self.is_gone[variable as usize] = true;
        (linear, partners)
    }

    fn add(&mut self, [a, b]: [u32; 2], weight: Cost) {
        if a == b {
            self.variables[a as usize].linear += weight;
            self.touch(a);
        } else if weight != 0 {
            self.add_arc(a, b, weight);
            self.add_arc(b, a, weight);
        }
    }

    fn add_arc(&mut self, from: u32, to: u32, change: Cost) {
        let Variable { partners, sums, .. } = &mut self.variables[from as usize];
        let entry = partners.entry(to).or_default();
        let (old, new) = (*entry, *entry + change);
        *entry = new;
        if new == 0 {
            partners.remove(&to);
        }
        sums[usize::from(old > 0)] -= old;
        sums[usize::from(new > 0)] += new;
        self.touch(from);
    }

    fn touch(&mut self, variable: u32) {
        self.variables[variable as usize].changes += 1;
        self.agenda.push(variable);
    }
}

/// The coefficients of `min(0, linear + sum(weights[i] y[i]))`, indexed by the set of `y` in each term.
fn best_response(linear: Cost, weights: &[Cost]) -> [Cost; 8] {
    let pull = |set: usize| {
        weights.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1).map(|(_, weight)| weight).sum::<Cost>()
    };
    let mut terms: [Cost; 8] = std::array::from_fn(|set| (linear + pull(set)).min(0));
    for bit in [1, 2, 4] {
        (0..8).filter(|set| set & bit != 0).for_each(|set| terms[set] -= terms[set ^ bit]);
    }
    terms
}
