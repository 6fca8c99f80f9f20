//! Pictures in Graphviz's language.

use super::{Picture, printable};

const UNDIRECTED: &str = "graph {\n  layout=neato;\n  overlap=false;";

pub(super) fn write(picture: &Picture) -> String {
    let (opening, link) = if picture.is_undirected { (UNDIRECTED, "--") } else { ("digraph {", "->") };
    let nodes = picture.nodes.iter().enumerate().map(|(index, node)| {
        let shape = if node.is_box { "box" } else { "ellipse" };
        format!("  n{index} [label={}, shape={shape}, fillcolor=\"{}\"];\n", quoted(&node.label), node.fill())
    });
    let edges = picture.edges.iter().map(|edge| {
        let (label, style) = (quoted(&edge.label), if edge.is_dashed { "dashed" } else { "solid" });
        format!("  n{} {link} n{} [label={label}, style={style}, color=\"{}\"];\n", edge.from, edge.to, edge.ink())
    });
    format!("{opening}\n  node [style=filled];\n{}}}\n", nodes.chain(edges).collect::<String>())
}

/// Graphviz reads backslash escapes and HTML entities inside quotes.
fn quoted(text: &str) -> String {
    let text = printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace('\n', "\\n"))
}
