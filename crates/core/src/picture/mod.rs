//! Drawings of diagrams and graphs, as DOT or SVG. Labels are always written as text, whatever they hold.

mod dot;
mod layers;
mod network;
mod springs;

use crate::base::{Error, Result};

/// Laying out more takes minutes, and nobody could read the result.
const MAX_SVG_NODES: usize = 400;
const MAX_SVG_EDGES: usize = 1500;

/// A drawing of a diagram or a graph.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// let budget = krom::Budget::default();
/// let picture = krom::compile(&formula, &Default::default(), &budget)?.picture(&budget)?;
/// assert!(picture.to_dot().contains("digraph") && picture.to_svg()?.contains("<svg"));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Picture {
    #[doc(hidden)]
    pub nodes: Vec<Node>,
    #[doc(hidden)]
    pub edges: Vec<Edge>,
    #[doc(hidden)]
    pub is_undirected: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    /// May have several lines.
    pub label: String,
    pub is_box: bool,
    pub is_marked: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub is_dashed: bool,
    pub is_marked: bool,
}

const INK: &str = "#222222";
const MARKED_INK: &str = "#c2410c";
const PAPER: &str = "#ffffff";
const MARKED_PAPER: &str = "#fed7aa";

impl Node {
    fn fill(&self) -> &'static str {
        if self.is_marked { MARKED_PAPER } else { PAPER }
    }
}

impl Edge {
    fn ink(&self) -> &'static str {
        if self.is_marked { MARKED_INK } else { INK }
    }
}

impl Picture {
    /// The drawing in Graphviz's language.
    pub fn to_dot(&self) -> String {
        dot::write(self)
    }

    /// The drawing as an image, laid out by krom.
    ///
    /// # Errors
    /// If it has more than 400 nodes or 1,500 edges.
    pub fn to_svg(&self) -> Result<String> {
        let (nodes, edges) = (self.nodes.len(), self.edges.len());
        if nodes > MAX_SVG_NODES || edges > MAX_SVG_EDGES {
            return Err(Error::Argument(format!(
                "the picture has {nodes} nodes and {edges} edges, and SVG is drawn for up to {MAX_SVG_NODES} and \
                 {MAX_SVG_EDGES}; ask for DOT instead"
            )));
        }
        Ok(if self.is_undirected { network::write(self) } else { layers::write(self) })
    }
}

/// `text` without the characters that XML forbids or that would end a line early.
fn printable(text: &str) -> String {
    text.replace(|c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// `text` as it must be written in HTML or SVG, between tags or in an attribute.
pub fn as_markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hostile() -> Picture {
        let label = "</text><script>\"\\N & \u{1}".to_string();
        let nodes = vec![Node { label: label.clone(), ..Node::default() }, Node::default()];
        Picture { nodes, edges: vec![Edge { from: 0, to: 1, label, ..Edge::default() }], ..Picture::default() }
    }

    #[test]
    fn labels_stay_text() {
        assert_eq!(hostile().to_dot().matches(r#""</text><script>\"\\N &amp;  ""#).count(), 2);
        let svg = hostile().to_svg().unwrap();
        assert_eq!(svg.matches("&lt;script&gt;").count(), 2);
        assert!(!svg.contains("<script") && !svg.contains('\u{1}'));
    }

    #[test]
    fn an_empty_picture_is_drawn_and_a_huge_one_refused() {
        assert!(Picture::default().to_svg().unwrap().contains("<svg"));
        let huge = Picture { nodes: vec![Node::default(); MAX_SVG_NODES + 1], ..Picture::default() };
        assert!(huge.to_svg().unwrap_err().to_string().contains("ask for DOT"));
    }
}
