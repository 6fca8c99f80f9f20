//! SVG of a directed picture, in layers from top to bottom.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::style::{LineStyleKind, StyleAttr};
use layout::std_shapes::render::get_shape_size;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::{INK, Picture, printable};

const FONT_SIZE: usize = 14;

pub(super) fn write(picture: &Picture) -> String {
    let (mut graph, mut svg) = (VisualGraph::new(Orientation::TopToBottom), SVGWriter::new());
    let look = |ink, fill: Option<&str>| StyleAttr::new(Color::fast(ink), 1, fill.map(Color::fast), 0, FONT_SIZE);
    let mut handles = Vec::new();
    for node in &picture.nodes {
        let label = printable(&node.label);
        let shape = if node.is_box { ShapeKind::Box(label) } else { ShapeKind::Circle(label) };
        let size = get_shape_size(Orientation::LeftToRight, &shape, FONT_SIZE, false);
        let element = Element::create(shape, look(INK, Some(node.fill())), Orientation::LeftToRight, size);
        handles.push(graph.add_node(element));
    }
    for edge in &picture.edges {
        let mut arrow = Arrow::simple(&printable(&edge.label));
        arrow.look = look(edge.ink(), None);
        arrow.line_style = if edge.is_dashed { LineStyleKind::Dashed } else { LineStyleKind::Normal };
        graph.add_edge(arrow, handles[edge.from], handles[edge.to]);
    }
    // The library panics on an empty graph.
    if !handles.is_empty() {
        graph.do_it(false, false, false, &mut svg);
    }
    // Without a background, the edges would vanish on a dark page.
    svg.finalize().replacen("<svg ", r#"<svg style="background:#fff" "#, 1)
}
