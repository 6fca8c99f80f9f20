//! Prices for clauses over the edges, where a positive literal says that its edge is cut.
//!
//! Any prices that are not negative give a bound. Good ones come from coordinate ascent on the linear programme with a
//! pull towards the last fractional cut, which needs no matrix factorisation and starts from any earlier prices.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashSet;

use crate::forms::Cost;
use crate::methods::local_search::median_size;
use crate::methods::{at_least, rounding_error};

/// How far an edge's own weight moves it in a sweep. None counts as lighter than this share of the median.
const GIVE: f64 = 1.2;
const LIGHTEST: f64 = 0.3;
const SWEEPS: usize = 10;

#[derive(Clone, Copy)]
struct Edge {
    /// The fractional value less a half, before it is clipped.
    point: f64,
    /// How far a unit of price moves the point; zero once the edge is fixed.
    give: f64,
}

#[derive(Clone)]
pub(super) struct Packing {
    edges: Vec<Edge>,
    /// The clipped points to which the edges are pulled.
    centres: Vec<f64>,
    /// Each edge's weight less the prices charged to it, as of the last bound.
    residuals: Vec<f64>,
    clauses: Clauses,
    /// For a proof: the same clauses with their fixed edges.
    whole: Option<Clauses>,
    prices: Vec<f64>,
    digests: FxHashSet<u64>,
}

#[inline]
fn sign(literal: Lit) -> f64 {
    [1.0, -1.0][literal.index() & 1]
}

#[inline]
fn clipped(point: f64) -> f64 {
    let point = if point < 0.5 { point } else { 0.5 };
    if point > -0.5 { point } else { -0.5 }
}

impl Packing {
    pub(super) fn new(weights: &[f64]) -> Self {
        let typical = median_size(weights.iter().copied());
        let edge = |weight: &f64| {
            let give = GIVE / weight.abs().max(LIGHTEST * typical);
            Edge { point: -0.5 * weight.signum() - give * weight, give }
        };
        let edges: Vec<Edge> = weights.iter().map(edge).collect();
        let centres = edges.iter().map(|edge| clipped(edge.point)).collect();
        let (residuals, clauses) = (weights.to_vec(), Clauses::default());
        Self { edges, centres, residuals, clauses, whole: None, prices: Vec::new(), digests: FxHashSet::default() }
    }

    pub(super) fn keeping_whole_clauses(self) -> Self {
        Self { whole: Some(Clauses::default()), ..self }
    }

    /// The whole clauses, if they are kept, with their prices.
    pub(super) fn priced(&self) -> impl Iterator<Item = (&[Lit], f64)> {
        self.whole.iter().flat_map(Clauses::iter).zip(self.prices.iter().copied())
    }

    pub(super) fn bytes(&self) -> usize {
        32 * (self.edges.len() + self.prices.len()) + 4 * self.clauses.items().len()
    }

    /// How much of an edge is cut, from 0 to 1.
    #[inline]
    pub(super) fn value(&self, edge: usize) -> f64 {
        0.5 + self.centres[edge]
    }

    pub(super) fn fixed(&self, edge: usize) -> Option<bool> {
        (self.edges[edge].give == 0.0).then(|| self.centres[edge] > 0.0)
    }

    pub(super) fn fix(&mut self, literal: Lit) {
        self.edges[literal.variable()] = Edge { point: 0.5 * sign(literal), give: 0.0 };
        self.centres[literal.variable()] = 0.5 * sign(literal);
    }

    /// The edges, those whose value is clearest first.
    pub(super) fn by_certainty(&self) -> impl Iterator<Item = usize> + use<> {
        let key = |(edge, index): (&Edge, u64)| u64::from((edge.point.abs() as f32).to_bits()) << 32 | index;
        let mut keys: Vec<u64> = self.edges.iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        keys.into_iter().rev().map(|key| key as u32 as usize)
    }

    /// Adds a clause that every cut satisfies, unless it is there already. Returns whether it was new.
    pub(super) fn add(&mut self, clause: &[Lit], price: f64) -> bool {
        let open = || clause.iter().copied().filter(|literal| self.edges[literal.variable()].give > 0.0);
        let scrambled = |literal: Lit| {
            (literal.index() as u64 + 1)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
                .wrapping_mul(0xd6e8_feb8_6659_fd93)
        };
        let is_met = clause.iter().any(|literal| self.fixed(literal.variable()) == Some(literal.value()));
        // Two clauses with one digest cost the bound a clause, never its safety.
        let is_new =
            !is_met && open().next().is_some() && self.digests.insert(open().map(scrambled).fold(0, u64::wrapping_add));
        if is_new {
            self.clauses.push(open());
            self.whole.iter_mut().for_each(|whole| whole.push(clause.iter().copied()));
            self.prices.push(price);
        }
        is_new
    }

    /// Drops fixed edges, and the clauses that have no price and room to spare.
    pub(super) fn prune(&mut self) {
        self.digests.clear();
        let open = std::mem::take(&mut self.clauses);
        for (clause, price) in
            self.whole.as_mut().map_or(open, std::mem::take).iter().zip(std::mem::take(&mut self.prices))
        {
            let supply =
                || clause.iter().map(|&literal| 0.5 + sign(literal) * self.centres[literal.variable()]).sum::<f64>();
            if price > 0.0 || supply() < 1.0 {
                self.add(clause, price);
            }
        }
    }

    /// A few sweeps over the clauses. Returns the work.
    pub(super) fn ascend(&mut self, budget: &Budget) -> Result<usize, Limit> {
        let give = |literal: &Lit| self.edges[literal.variable()].give;
        let strides: Vec<f64> =
            self.clauses.iter().map(|clause| 1.0 / clause.iter().map(give).sum::<f64>().max(1e-45)).collect();
        let mut meter = budget.meter();
        for _ in 0..SWEEPS {
            meter.tick(self.clauses.items().len())?;
            for ((clause, price), stride) in self.clauses.iter().zip(&mut self.prices).zip(&strides) {
                let supply: f64 =
                    clause.iter().map(|&literal| sign(literal) * clipped(self.edges[literal.variable()].point)).sum();
                let change = (stride * (1.0 - 0.5 * clause.len() as f64 - supply)).max(-*price);
                if change != 0.0 {
                    *price += change;
                    for &literal in clause {
                        let edge = &mut self.edges[literal.variable()];
                        edge.point += sign(literal) * change * edge.give;
                    }
                }
            }
            for (edge, centre) in self.edges.iter_mut().zip(&mut self.centres) {
                let next = clipped(edge.point);
                (edge.point, *centre) = (edge.point + next - *centre, next);
            }
        }
        Ok((SWEEPS + 2) * (2 * self.clauses.items().len() + 10 * self.prices.len() + self.edges.len()))
    }

    /// No cut that agrees with the fixed edges weighs less, rounding errors included. Nor does it after adding the
    /// size of the residual of any edge on which it goes against that residual's sign.
    pub(super) fn bound(&mut self, weights: &[f64]) -> f64 {
        self.residuals.copy_from_slice(weights);
        let (mut bound, mut mass) = (0.0, weights.iter().map(|weight| weight.abs()).sum::<f64>());
        for (clause, &price) in self.clauses.iter().zip(&self.prices).filter(|(_, price)| **price > 0.0) {
            clause.iter().for_each(|&literal| self.residuals[literal.variable()] -= sign(literal) * price);
            bound += price * (1.0 - clause.iter().filter(|literal| !literal.value()).count() as f64);
            mass += price * (1 + 2 * clause.len()) as f64;
        }
        for ((edge, &centre), &residual) in self.edges.iter_mut().zip(&self.centres).zip(&self.residuals) {
            bound += if edge.give == 0.0 { residual * (0.5 + centre) } else { residual.min(0.0) };
            edge.point = centre - edge.give * residual;
        }
        bound - rounding_error(4 * self.prices.len() + self.edges.len(), mass)
    }

    /// Fixes the edges whose other value would take the last `bound` to `upper`.
    pub(super) fn fix_by_price(&mut self, bound: f64, upper: Cost) {
        let gap = upper as f64 - 1.0 - bound;
        for edge in 0..self.edges.len() {
            let residual = self.residuals[edge];
            if residual.abs() > gap && self.fixed(edge).is_none() && at_least(bound + residual.abs()) >= upper {
                self.fix(Lit::new(edge, residual < 0.0));
            }
        }
    }

    /// The likelier value of the open edge that is most fractional and carries most price.
    pub(super) fn most_contested(&self, weights: &[f64]) -> Option<Lit> {
        let mut loads: Vec<f64> = weights.iter().map(|weight| weight.abs()).collect();
        for (clause, price) in self.clauses.iter().zip(&self.prices) {
            clause.iter().for_each(|literal| loads[literal.variable()] += price);
        }
        let score = |edge: usize| (0.501 - self.centres[edge].abs()) * loads[edge];
        let open = (0..self.edges.len()).filter(|&edge| self.fixed(edge).is_none());
        open.max_by(|&a, &b| score(a).total_cmp(&score(b))).map(|edge| Lit::new(edge, self.centres[edge] > 0.0))
    }
}
