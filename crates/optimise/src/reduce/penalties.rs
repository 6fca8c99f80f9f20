//! Turns hard binary clauses into soft ones that are just too dear to break.
//!
//! A broken clause is mended by making one of its literals true with all that it implies, which breaks no other. So its
//! penalty need be no more than the soft weight which that can cost. Bounds are far stronger with such small penalties
//! than with one that exceeds every cost.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Implications, Lit, Reach, implications, satisfies};

use crate::forms::{Cost, HARD, SoftCnf};

/// A literal that implies more than this many is no cheap remedy.
const MAX_IMPLIED: usize = 200;
/// Following the implications may take this many steps for each clause, and a few more.
const WORK_PER_CLAUSE: usize = 100;
const FREE_WORK: usize = 1_000_000;
/// At most one hard clause in this many may be without a cheap remedy.
const DEAR_SHARE: usize = 20;

pub(crate) struct Penalties<'a> {
    formula: &'a SoftCnf,
    /// By clause: its weight or penalty, and for a hard one the literal that mends it for no more than that.
    pub(crate) weights: Vec<Cost>,
    remedies: Vec<Option<Lit>>,
    graph: Implications,
}

impl<'a> Penalties<'a> {
    /// `None` if too many penalties would have to be `ceiling`, which is more than a known model costs. No clause may
    /// have more than two literals, and no hard one fewer.
    pub(crate) fn of(formula: &'a SoftCnf, ceiling: Cost, budget: &Budget) -> Result<Option<Self>, Limit> {
        let (mut weights, mut remedies) = (formula.weights.clone(), vec![None; formula.weights.len()]);
        let hard = formula.hard();
        if hard.is_empty() {
            return Ok(Some(Self { formula, weights, remedies, graph: Implications::default() }));
        }
        let (graph, mut losses) = (implications(formula.variables, &hard), vec![0; 2 * formula.variables]);
        for (clause, weight) in formula.soft() {
            clause.iter().for_each(|&literal| losses[(!literal).index()] += weight);
        }
        let (mut reach, mut meter, mut dear) = (Reach::new(&graph), budget.meter(), 0);
        let mut damages = vec![None; losses.len()];
        for (index, (clause, _)) in formula.iter().enumerate().filter(|&(_, (_, weight))| weight == HARD) {
            let (work, mut best) = (reach.work, (ceiling, None));
            for &literal in clause {
                let damage = *damages[literal.index()].get_or_insert_with(|| {
                    let implied = reach.from(&[literal], MAX_IMPLIED);
                    let is_remedy = implied.len() < MAX_IMPLIED && !implied.contains(&!literal);
                    let lost = implied.iter().chain([&literal]).map(|literal| losses[literal.index()]);
                    if is_remedy { lost.sum() } else { HARD }
                });
                best = best.min((damage, Some(literal)));
            }
            (weights[index], remedies[index]) = best;
            dear += usize::from(best.1.is_none());
            meter.tick(4 + reach.work - work)?;
            if dear * DEAR_SHARE > hard.len() || reach.work > FREE_WORK + WORK_PER_CLAUSE * weights.len() {
                return Ok(None);
            }
        }
        Ok(Some(Self { formula, weights, remedies, graph }))
    }

    /// A model that costs no more than `values` does with its penalties; `None` if one of those is the ceiling.
    pub(crate) fn mended(&self, mut values: Vec<bool>) -> Option<Vec<bool>> {
        let mut reach = Reach::new(&self.graph);
        for ((clause, weight), remedy) in self.formula.iter().zip(&self.remedies) {
            if weight == HARD && !satisfies(&values, clause) {
                let remedy = [(*remedy)?];
                let changes = reach.from(&remedy, usize::MAX).iter().chain(&remedy);
                changes.for_each(|literal| values[literal.variable()] = literal.value());
            }
        }
        Some(values)
    }
}
