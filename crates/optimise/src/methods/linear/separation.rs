//! Finds rows that a fractional point breaks: wide clauses, the problem's own rows and their covers, and cliques of
//! literals that binary clauses set at odds.

use std::rc::Rc;

use krom_core::formula::{Clauses, Implications, Lit, Row, implications};

use super::basis::Basis;
use super::covers::lifted_cover;
use super::rows::Rows;

/// A row is worth adding if it is broken by this much.
const MIN_EXCESS: f64 = 1e-3;
const MIN_CLIQUE_EXCESS: f64 = 0.03;
/// A cut is worth adding if the point is this far from it.
const MIN_DEPTH: f64 = 0.01;

pub(super) struct Separator {
    /// The problem's own rows, and for each whether the relaxation has it.
    given: Rc<[Row]>,
    is_in: Vec<bool>,
    /// The wide clauses that are not rows yet.
    waiting: Vec<u32>,
    /// A literal is at odds with the negations of those that it implies.
    implications: Implications,
    /// By literal: how many of the clique in hand are at odds with it, and whether this round has used it.
    rivals: Vec<u32>,
    is_used: Vec<bool>,
    pub(super) work: usize,
}

pub(super) fn level(literal: Lit, point: &[f64]) -> f64 {
    if literal.value() { point[literal.variable()] } else { 1.0 - point[literal.variable()] }
}

/// By how much `point` falls short of a `row`.
fn shortfall(row: &Row, point: &[f64]) -> f64 {
    row.degree as f64 - row.terms.iter().map(|term| term.1 as f64 * level(term.0, point)).sum::<f64>()
}

impl Separator {
    pub(super) fn new(variables: usize, hard: &Clauses, given: Rc<[Row]>) -> Self {
        Self {
            is_in: vec![false; given.len()],
            given,
            waiting: (0..hard.len() as u32).filter(|&clause| hard[clause as usize].len() > 2).collect(),
            implications: implications(variables, hard),
            rivals: vec![0; 2 * variables],
            is_used: vec![false; 2 * variables],
            work: 0,
        }
    }

    /// Adds broken rows. Unless `is_thorough`, there are no covers, and a clique must hold a broken clause. Returns
    /// whether there were any.
    pub(super) fn separate(&mut self, hard: &Clauses, basis: &Basis, is_thorough: bool, rows: &mut Rows) -> bool {
        let (point, before) = (basis.point(), rows.len());
        self.work += 5 * self.waiting.len() + 2 * point.len();
        self.waiting.retain(|&clause| {
            let (clause, mut sum) = (&hard[clause as usize], MIN_EXCESS);
            let is_met = clause.iter().any(|&literal| {
                sum += level(literal, point);
                sum >= 1.0
            });
            if !is_met {
                rows.add_cardinality(clause, 1);
            }
            is_met
        });
        let clauses = rows.len();
        for (row, is_in) in self.given.iter().zip(&mut self.is_in).filter(|(_, is_in)| !**is_in) {
            self.work += 4 * row.terms.len();
            *is_in = shortfall(row, point) > 1e-6 * row.terms[0].1 as f64;
            if *is_in {
                rows.add(row.terms.iter().copied(), row.degree);
            }
        }
        // The cliques would mostly be those rows again.
        if rows.len() > clauses {
            return true;
        }
        if is_thorough && rows.len() == before {
            self.add_covers(basis, rows);
        }
        self.is_used.fill(false);
        let least = if is_thorough { 0.1 } else { 0.5 };
        for literal in (0..self.rivals.len()).map(Lit::from_index).filter(|&literal| level(literal, point) > least) {
            let (own, implied) = (level(literal, point), &self.implications[literal.index()]);
            self.work += implied.len();
            let is_broken = implied.iter().any(|&other| own > level(other, point) + MIN_EXCESS);
            let is_promising = is_broken || (is_thorough && own < 1.0 - MIN_EXCESS && implied.len() > 1);
            if is_promising && !self.is_used[literal.index()] {
                self.add_clique(literal, point, if is_broken { MIN_EXCESS } else { MIN_CLIQUE_EXCESS }, rows);
            }
        }
        rows.len() > before
    }

    /// The deeper of two cuts from each row that is tight or nearly so.
    fn add_covers(&mut self, basis: &Basis, rows: &mut Rows) {
        let point = basis.point();
        for row in self.given.iter().filter(|row| row.terms[0].1 > row.terms[row.terms.len() - 1].1) {
            self.work += 4 * row.terms.len();
            if -shortfall(row, point) >= row.terms[0].1 as f64 {
                continue;
            }
            let depth = |cut: &Row| {
                shortfall(cut, point) / cut.terms.iter().map(|it| (it.1 as f64).powi(2)).sum::<f64>().sqrt()
            };
            let cuts =
                [false, true].map(|is_projected| lifted_cover(row, point, &basis.prices, is_projected, &mut self.work));
            let cuts = cuts.into_iter().flatten().filter(|cut| depth(cut) > MIN_DEPTH);
            if let Some(cut) = cuts.max_by(|one, other| depth(one).total_cmp(&depth(other))) {
                rows.add(cut.terms.iter().copied(), cut.degree);
            }
        }
    }

    /// Grows a clique from `first`, highest literals first, and adds it if it is broken by `min_excess`.
    fn add_clique(&mut self, first: Lit, point: &[f64], min_excess: f64, rows: &mut Rows) {
        let mut candidates: Vec<Lit> = self.implications[first.index()].iter().map(|&implied| !implied).collect();
        candidates.sort_unstable_by(|&a, &b| level(b, point).total_cmp(&level(a, point)).then(a.cmp(&b)));
        candidates.dedup();
        self.work += 30 * candidates.len();
        let (mut clique, mut sum) = (vec![first], level(first, point));
        for &candidate in &candidates {
            self.rivals[candidate.index()] = 1;
        }
        for &candidate in &candidates {
            if level(candidate, point) < MIN_EXCESS && sum < 1.0 + min_excess {
                break;
            }
            if self.rivals[candidate.index()] as usize == clique.len() {
                for &implied in &self.implications[candidate.index()] {
                    let count = &mut self.rivals[(!implied).index()];
                    *count += u32::from(*count as usize == clique.len());
                }
                self.work += self.implications[candidate.index()].len();
                clique.push(candidate);
                sum += level(candidate, point);
            }
        }
        candidates.iter().for_each(|candidate| self.rivals[candidate.index()] = 0);
        if sum >= 1.0 + min_excess {
            let is_fractional = |literal: &&Lit| level(**literal, point) < 1.0 - MIN_EXCESS;
            clique.iter().filter(is_fractional).for_each(|literal| self.is_used[literal.index()] = true);
            clique.iter_mut().for_each(|literal| *literal = !*literal);
            rows.add_cardinality(&clique, clique.len() - 1);
        }
    }
}
