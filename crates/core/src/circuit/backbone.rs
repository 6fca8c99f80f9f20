//! Which nodes and literals are part of some model. Weights play no part.

use super::{Circuit, Edge, Gate, NodeId, Nodes};
use crate::base::{Budget, Limit, Result};
use crate::formula::Lit;

/// The nodes of a decomposable circuit that have a model with no excluded literal.
#[derive(Debug)]
pub(super) struct Viable {
    nodes: Vec<bool>,
    excluded: Vec<bool>,
}

impl Viable {
    pub(super) fn new(nodes: &Nodes, excluded: &[bool], budget: &Budget) -> Result<Self, Limit> {
        let (mut viable, mut meter) = (Self { nodes: vec![false, true], excluded: excluded.into() }, budget.meter());
        for node in nodes.inner() {
            meter.tick(nodes.edges(node).len())?;
            let mut edges = nodes.edges(node).iter().map(|&edge| viable.allows(edge));
            let has_model =
                if nodes.gate(node) == Gate::And { edges.all(|holds| holds) } else { edges.any(|holds| holds) };
            viable.nodes.push(has_model);
        }
        Ok(viable)
    }

    pub(super) fn has(&self, node: NodeId) -> bool {
        self.nodes[node.index()]
    }

    pub(super) fn allows(&self, edge: Edge) -> bool {
        self.has(edge.child) && !edge.is_among(&self.excluded)
    }
}

impl Circuit {
    /// The literals that hold in every model, by variable, or `None` if there is no model. In a feature model the
    /// positive ones are the core features and the negative ones the dead features. Weights play no part.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("p cnf 3 3\n1 2 0\n1 -2 0\n-1 -3 0\n".as_bytes(), "in").formula(&budget)?.problem;
    /// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
    /// assert_eq!(circuit.backbone(&[], &budget)?, Some(vec![1, -3]));
    /// assert_eq!(circuit.backbone(&[3], &budget)?, None);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`].
    pub fn backbone(&self, assumptions: &[i32], budget: &Budget) -> Result<Option<Vec<i32>>> {
        let Some(possible) = self.possible(assumptions, budget)? else { return Ok(None) };
        let literals = (0..possible.len()).map(Lit::from_index).filter(|it| self.is_shown(it.variable() + 1));
        Ok(Some(literals.filter(|&literal| !possible[(!literal).index()]).map(Lit::to_dimacs).collect()))
    }

    /// A hidden variable that is true in some model, which would make that model count twice.
    #[doc(hidden)]
    pub fn unfixed_hidden(&self, budget: &Budget) -> Result<Option<usize>> {
        let Some(shown) = &self.shown else { return Ok(None) };
        let is_unfixed =
            |possible: &[bool], variable: usize| !shown[variable] && possible[Lit::new(variable, true).index()];
        Ok(self.possible(&[], budget)?.and_then(|possible| (0..shown.len()).find(|&it| is_unfixed(&possible, it))))
    }

    /// For each literal, whether some model has it; `None` if there is no model.
    fn possible(&self, assumptions: &[i32], budget: &Budget) -> Result<Option<Vec<bool>>> {
        let (excluded, smooth) = (self.excluded(assumptions)?, self.smooth(budget)?);
        let (nodes, mut meter) = (&smooth.nodes, budget.meter());
        let viable = Viable::new(nodes, &excluded, budget)?;
        if !viable.has(smooth.root) {
            return Ok(None);
        }
        let (mut reached, mut possible) = (vec![false; nodes.len()], vec![false; 2 * self.variables]);
        reached[smooth.root.index()] = true;
        for node in nodes.inner().rev() {
            let edges = if reached[node.index()] { nodes.edges(node) } else { &[] };
            meter.tick(1 + edges.len())?;
            for edge in edges.iter().filter(|&&edge| viable.allows(edge)) {
                reached[edge.child.index()] = true;
                edge.literal().into_iter().for_each(|literal| possible[literal.index()] = true);
            }
        }
        Ok(Some(possible))
    }
}
