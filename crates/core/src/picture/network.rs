//! SVG of an undirected picture.

use rustc_hash::FxHashMap;

use super::springs::{Point, norm};
use super::{Edge, INK, Node, PAPER, Picture, as_markup, springs};

const NODE_HEIGHT: f64 = 28.0;
const CHARACTER_WIDTH: f64 = 8.5;
/// A longer label is cut short, and shown whole under the pointer.
const MAX_CHARACTERS: usize = 24;
const GAP: f64 = 12.0;
const BARE_EDGE_LENGTH: f64 = 80.0;
/// How far each repeat of an edge bends beyond the last.
const BEND: f64 = 14.0;

pub(super) fn write(picture: &Picture) -> String {
    let sizes: Vec<Point> = picture.nodes.iter().map(|node| [width(node) + GAP, NODE_HEIGHT + GAP]).collect();
    let count = sizes.len().max(1) as f64;
    let mean_width = sizes.iter().map(|[width, _]| width).sum::<f64>() / count;
    // A dense graph has short paths, so its edges must be longer to leave the nodes room.
    let crowding = (picture.edges.len() as f64 / count).sqrt().max(1.0);
    let centres = springs::layout(&sizes, &picture.edges, (BARE_EDGE_LENGTH + mean_width) * crowding);

    let (mut lines, mut labels, mut extents) = (String::new(), String::new(), Vec::new());
    let mut repeats = FxHashMap::default();
    for edge in &picture.edges {
        let ends = [edge.from.min(edge.to), edge.from.max(edge.to)];
        let repeat = *repeats.entry(ends).and_modify(|repeat| *repeat += 1).or_insert(0);
        let (path, middle) = curve(ends.map(|end| centres[end]), edge.from == edge.to, repeat);
        lines += &line(edge, &path);
        extents.push((middle, [CHARACTER_WIDTH * edge.label.len() as f64 + NODE_HEIGHT, NODE_HEIGHT]));
        if !edge.label.is_empty() {
            let halo = format!(r#"stroke="{PAPER}" stroke-width="5" stroke-linejoin="round""#);
            labels += &(text(middle, &edge.label, &halo) + &text(middle, &edge.label, &fill(edge.ink())));
        }
    }
    let nodes: String = picture.nodes.iter().zip(&centres).map(|(node, &centre)| shape(node, centre)).collect();
    extents.extend(centres.into_iter().zip(sizes));
    let reach = |axis: usize, sign: f64| {
        extents.iter().map(|(centre, size)| sign * centre[axis] + size[axis] / 2.0).reduce(f64::max).unwrap_or(0.0)
            + GAP
    };
    let [left, top] = [0, 1].map(|axis| -reach(axis, -1.0));
    let (width, height) = (reach(0, 1.0) - left, reach(1, 1.0) - top);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{left:.0} {top:.0} {width:.0} {height:.0}" font-family="sans-serif" font-size="14" text-anchor="middle">
<rect x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}" fill="{PAPER}"/>
{lines}{labels}{nodes}</svg>
"#
    )
}

fn shortened(label: &str) -> String {
    if label.chars().count() <= MAX_CHARACTERS {
        return label.into();
    }
    label.chars().take(MAX_CHARACTERS - 1).chain(['…']).collect()
}

fn width(node: &Node) -> f64 {
    // From Hangul on, most scripts are twice as wide.
    let columns: f64 = shortened(&node.label).chars().map(|letter| if letter < '\u{1100}' { 1.0 } else { 1.8 }).sum();
    (CHARACTER_WIDTH * columns + GAP).max(NODE_HEIGHT)
}

/// An edge's path and its middle. Repeats bend to alternate sides, and loops grow upwards.
fn curve([from, to]: [Point; 2], is_loop: bool, repeat: u32) -> (String, Point) {
    let [x, y] = from;
    if is_loop {
        let rise = 2.0 * NODE_HEIGHT + BEND * f64::from(repeat);
        let path = format!("M{x:.1} {y:.1}c-{rise} -{rise} {rise} -{rise} 0 0");
        return (path, [x, y - 0.75 * rise]);
    }
    let along = [to[0] - x, to[1] - y];
    let side = if repeat.is_multiple_of(2) { 1.0 } else { -1.0 };
    let bend = side * BEND * f64::from(repeat.div_ceil(2)) / norm(along);
    let aside = |bend: f64| [x + along[0] / 2.0 - bend * along[1], y + along[1] / 2.0 + bend * along[0]];
    let control = aside(2.0 * bend);
    (format!("M{x:.1} {y:.1}Q{:.1} {:.1} {:.1} {:.1}", control[0], control[1], to[0], to[1]), aside(bend))
}

fn line(edge: &Edge, path: &str) -> String {
    let (ink, thickness) = (edge.ink(), if edge.is_marked { 3 } else { 1 });
    let dashes = if edge.is_dashed { "7 5" } else { "none" };
    format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{thickness}\" stroke-dasharray=\"{dashes}\"/>\n"
    )
}

fn shape(node: &Node, [x, y]: Point) -> String {
    let (width, radius) = (width(node), NODE_HEIGHT / 2.0);
    let frame =
        format!(r#"x="{:.1}" y="{:.1}" width="{width:.1}" height="{NODE_HEIGHT}""#, x - width / 2.0, y - radius);
    format!(
        "<g><title>{}</title><rect {frame} rx=\"{radius}\" {} stroke=\"{INK}\"/>{}</g>\n",
        as_markup(&node.label),
        fill(node.fill()),
        text([x, y], &shortened(&node.label), &fill(INK)),
    )
}

fn fill(colour: &str) -> String {
    format!(r#"fill="{colour}""#)
}

fn text([x, y]: Point, label: &str, style: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" dy="5" {style}>{}</text>"#, as_markup(label))
}
