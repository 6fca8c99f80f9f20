//! The downward pass: the derivative of the root's value by each node gives every variable's share at once (Darwiche,
//! "A Differential Approach to Inference in Bayesian Networks").

use super::{Circuit, Edge, Gate, NodeId};
use crate::base::{Budget, Marginals, Result, Shifted};

impl Circuit {
    /// For all variables at once, the number or weight of the models in which each is true.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("p cnf 2 1\n1 2 0\n".as_bytes(), "in").formula(&budget)?.problem;
    /// let marginals = krom::compile(&formula, &Default::default(), &budget)?.marginals(&[], &budget)?;
    /// assert_eq!(marginals.total().value, 3.into());
    /// assert_eq!((marginals.value(1), marginals.probability(1)), (Some(2.into()), Some("2/3".parse()?)));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`].
    pub fn marginals(&self, assumptions: &[i32], budget: &Budget) -> Result<Marginals> {
        let (excluded, evaluator) = (self.excluded(assumptions)?, self.evaluator(budget)?);
        let (nodes, root, mut meter) = (&evaluator.smooth.nodes, evaluator.smooth.root, budget.meter());
        let mut values = evaluator.values(&excluded, usize::MAX, budget)?;
        let whole = values[root.index()].clone();
        let _room = budget.lease((nodes.len() + self.variables) * size_of::<Shifted>())?;
        let (mut slopes, mut parts) = (vec![Shifted::ZERO; nodes.len()], vec![Shifted::ZERO; self.variables]);
        slopes[root.index()] = Shifted::ONE;
        for node in nodes.inner().rev() {
            let (slope, value) = (slopes.pop().unwrap_or_default(), values.pop().unwrap_or_default());
            if slope.is_zero() {
                continue;
            }
            let term = |edge: &Edge| evaluator.times(edge.literal(), &values[edge.child.index()], &excluded);
            let edges = nodes.edges(node);
            // Takes the derivative by the edge's term.
            let mut pass = |edge: &Edge, by_term: &Shifted| {
                let by_child = evaluator.times(edge.literal(), by_term, &excluded);
                if let Some(literal) = edge.literal().filter(|literal| literal.value()) {
                    parts[literal.variable()] += &by_child * &values[edge.child.index()];
                }
                if edge.child != NodeId::TRUE {
                    slopes[edge.child.index()] += by_child;
                }
                meter.tick(1 + by_term.words())
            };
            if nodes.gate(node) == Gate::Or {
                edges.iter().try_for_each(|edge| pass(edge, &slope))?;
            } else if !value.is_zero() {
                let through = &slope * &value;
                edges.iter().try_for_each(|edge| pass(edge, &through.without(&term(edge))))?;
            } else if let [only] = Vec::from_iter(edges.iter().filter(|edge| term(edge).is_zero()))[..] {
                // A term that is zero because weights cancel may still have shares that are not.
                let mut others = edges.iter().map(term).filter(|term| !term.is_zero()).chain([slope]).collect();
                pass(only, &Shifted::product(&mut others))?;
            }
        }
        Ok(Marginals::new(evaluator.total(&whole, &excluded, budget)?, evaluator.scale.clone(), whole, parts))
    }
}
