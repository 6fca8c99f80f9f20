//! Enumeration. A model is the list of the edges that it takes at its disjunctions, and the lists are counted through
//! like an odometer. Only viable edges are taken, so no step is wasted.

use std::sync::Arc;

use super::backbone::Viable;
use super::{Circuit, NodeId, Smooth};
use crate::base::{Budget, Result};
use crate::formula::Model;

/// Each model once, from [`Circuit::models`]. It ends after an error.
#[derive(Debug)]
pub struct Models {
    smooth: Arc<Smooth>,
    viable: Viable,
    budget: Budget,
    /// How the next model starts: its first disjunctions, each with the position of its edge. `None` at the end.
    choices: Option<Vec<(NodeId, usize)>>,
}

impl Iterator for Models {
    type Item = Result<Model>;

    fn next(&mut self) -> Option<Self::Item> {
        let (mut choices, nodes, mut met) = (self.choices.take()?, &self.smooth.nodes, 0);
        let viable_from = |node: NodeId, start: usize| {
            let edges = nodes.edges(node);
            (start..edges.len()).find(|&position| self.viable.allows(edges[position]))
        };
        let model = self.smooth.model(&self.budget, |node| {
            if met == choices.len() {
                choices.push((node, viable_from(node, 0)?));
            }
            met += 1;
            Some(nodes.edges(node)[choices[met - 1].1])
        });
        while let Some((node, position)) = choices.pop().filter(|_| model.is_ok()) {
            if let Some(later) = viable_from(node, position + 1) {
                choices.push((node, later));
                self.choices = Some(choices);
                break;
            }
        }
        Some(model.map_err(Into::into))
    }
}

impl Circuit {
    /// The models, one at a time, in memory that does not grow with their number. Weights play no part.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let circuit = krom::compile(&krom::Formula::new(100)?, &Default::default(), &budget)?;
    /// let first: Vec<krom::Model> = circuit.models(&[7], &budget)?.take(3).collect::<Result<_, _>>()?;
    /// assert!(first[0] != first[1] && first.iter().all(|model| model.values()[6]));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`]. The budget goes on being checked at each model.
    pub fn models(&self, assumptions: &[i32], budget: &Budget) -> Result<Models> {
        let (excluded, smooth) = (self.excluded(assumptions)?, self.smooth(budget)?);
        let viable = Viable::new(&smooth.nodes, &excluded, budget)?;
        Ok(Models { choices: viable.has(smooth.root).then(Vec::new), smooth, viable, budget: budget.clone() })
    }
}
