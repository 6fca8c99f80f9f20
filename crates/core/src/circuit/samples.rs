//! Exact sampling: from the root down, each disjunction takes an edge in proportion to its value.
//!
//! A chance is compared with a random real number digit by digit, so nothing is rounded. The first digit nearly always
//! decides, and is kept.

use std::sync::Arc;

use super::values::Evaluator;
use super::{Circuit, Edge, NodeId};
use crate::base::{Budget, Error, Result, Shifted};
use crate::formula::Model;

/// One short of a word, so that a chance of 1 has a first digit too.
const DIGIT_BITS: usize = 63;
const UNKNOWN: u64 = u64::MAX;

/// Independent random models, from [`Circuit::samples`]. It ends only after an error, or at once if there is no model.
#[derive(Debug)]
pub struct Samples {
    evaluator: Arc<Evaluator>,
    excluded: Vec<bool>,
    values: Vec<Shifted>,
    /// For each edge, the first digit of its chance once the edges before it have been passed over.
    first_digits: Vec<u64>,
    rng: fastrand::Rng,
    budget: Budget,
    has_ended: bool,
}

impl Samples {
    fn choose(&mut self, node: NodeId) -> Option<Edge> {
        let nodes = &self.evaluator.smooth.nodes;
        let edges = nodes.edges(node);
        let term = |edge: &Edge| self.evaluator.times(edge.literal(), &self.values[edge.child.index()], &self.excluded);
        let mut draw = || self.rng.u64(..) >> (64 - DIGIT_BITS);
        let taken = (0..edges.len() - 1).find(|&position| {
            let (first, drawn) = (&mut self.first_digits[nodes.first_edge(node) + position], draw());
            if *first != UNKNOWN && *first != drawn {
                return drawn < *first;
            }
            let chance = term(&edges[position]).proportion(&edges[position..].iter().map(term).sum());
            let mut digits = digits(chance).peekable();
            *first = digits.peek().copied().unwrap_or(0);
            let random = std::iter::once(drawn).chain(std::iter::repeat_with(&mut draw));
            digits.zip(random).find(|(digit, random)| digit != random).is_some_and(|(digit, random)| random < digit)
        });
        edges.get(taken.unwrap_or(edges.len() - 1)).copied()
    }
}

/// The digits of a fraction from 0 to 1, without the zeros at its end.
fn digits([mut part, whole]: [dashu_int::IBig; 2]) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let scaled = Some(&part << DIGIT_BITS).filter(|scaled| !scaled.is_zero())?;
        part = &scaled % &whole;
        u64::try_from(scaled / &whole).ok()
    })
}

impl Iterator for Samples {
    type Item = Result<Model>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let (smooth, budget) = (Arc::clone(&self.evaluator.smooth), self.budget.clone());
        let model = smooth.model(&budget, |node| self.choose(node));
        self.has_ended = model.is_err();
        Some(model.map_err(Into::into))
    }
}

impl Circuit {
    /// Models drawn independently: all equally likely or, with weights, each in proportion to its weight. The same
    /// circuit and `seed` give the same models. The generator is not one for cryptography.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("p cnf 2 1\n1 2 0\n".as_bytes(), "in").formula(&budget)?.problem;
    /// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
    /// for model in circuit.samples(&[], 42, &budget)?.take(10) {
    ///     assert!(model?.values().contains(&true));
    /// }
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`]. Also if a weight is negative, or there are models but all weigh 0.
    pub fn samples(&self, assumptions: &[i32], seed: u64, budget: &Budget) -> Result<Samples> {
        let (excluded, evaluator) = (self.excluded(assumptions)?, self.evaluator(budget)?);
        if let Some(index) = evaluator.weights.iter().position(Shifted::is_negative) {
            return Err(Error::Argument(format!(
                "cannot sample, since variable {} has a negative weight",
                index / 2 + 1
            )));
        }
        let values = evaluator.values(&excluded, usize::MAX, budget)?;
        let whole = &values[evaluator.smooth.root.index()];
        let has_ended = whole.is_zero();
        if has_ended && evaluator.total(whole, &excluded, budget)?.is_satisfiable {
            return Err(Error::Argument("cannot sample, since every model has weight 0".into()));
        }
        let first_digits = vec![UNKNOWN; evaluator.smooth.nodes.all_edges().len()];
        let rng = fastrand::Rng::with_seed(seed);
        Ok(Samples { evaluator, excluded, values, first_digits, rng, budget: budget.clone(), has_ended })
    }
}
