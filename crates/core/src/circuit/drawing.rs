//! A circuit as a picture.

use super::{Circuit, Edge, Gate, NodeId};
use crate::base::{Budget, Result};
use crate::formula::Lit;
use crate::picture;
use crate::picture::Picture;

/// An edge of the picture, and its text as DOT.
const BYTES_PER_EDGE: usize = 400;

impl Circuit {
    /// A drawing. A decision is an oval whose dashed edge is for false, and a conjunction a box that lists its literals.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("c 1 Rain\np cnf 2 1\n1 2 0\n".as_bytes(), "in").formula(&budget)?.problem;
    /// let picture = krom::compile(&formula, &Default::default(), &budget)?.picture(&budget)?;
    /// assert!(picture.to_dot().contains("Rain") && picture.to_svg()?.contains("Rain"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Stopped`](crate::base::Error::Stopped) if the budget runs out.
    pub fn picture(&self, budget: &Budget) -> Result<Picture> {
        let _room = budget.lease(self.edge_count() * BYTES_PER_EDGE)?;
        let (mut picture, mut meter) = (Picture::default(), budget.meter());
        // The root is the last node, and is drawn first.
        let place = |node: NodeId| self.nodes.len() - 1 - node.index();
        let mut needs_constant = self.root <= NodeId::TRUE;
        for node in self.nodes.inner().rev() {
            let edges = self.nodes.edges(node);
            meter.tick(10 * edges.len())?;
            let is_box = self.nodes.gate(node) == Gate::And;
            let literals = edges.iter().filter_map(|edge| edge.literal());
            let decided = match Vec::from_iter(literals.clone())[..] {
                [first, second] if !is_box && edges.len() == 2 && first == !second => Some(first.variable()),
                _ => None,
            };
            let label = match decided {
                Some(variable) => self.label(Lit::new(variable, true)),
                None if !is_box => "or".into(),
                None if literals.clone().next().is_none() => "and".into(),
                None => Vec::from_iter(literals.map(|literal| self.label(literal))).join("\n"),
            };
            picture.nodes.push(picture::Node { label, is_box, is_marked: false });
            let arrow = |edge: &Edge| {
                let literal = edge.literal().filter(|_| !is_box);
                picture::Edge {
                    from: place(node),
                    to: place(edge.child),
                    label: literal.filter(|_| decided.is_none()).map_or(String::new(), |literal| self.label(literal)),
                    is_dashed: literal.is_some_and(|literal| !literal.value()),
                    is_marked: false,
                }
            };
            picture.edges.extend(edges.iter().filter(|edge| !is_box || edge.child != NodeId::TRUE).map(arrow));
            needs_constant |= !is_box && edges.iter().any(|edge| edge.child == NodeId::TRUE);
        }
        if needs_constant {
            picture.nodes.push(picture::Node {
                label: (self.root != NodeId::FALSE).to_string(),
                is_box: true,
                is_marked: true,
            });
        }
        Ok(picture)
    }

    fn label(&self, literal: Lit) -> String {
        let variable = literal.variable() + 1;
        let name = self.names.get(&variable).cloned().unwrap_or_else(|| variable.to_string());
        if literal.value() { name } else { format!("not {name}") }
    }
}
