//! The diagram as the papers draw it: each node is its clause set, in a variable space of its own.

use krom_core::base::{Budget, Limit};
use krom_core::picture::{Edge, Node, Picture};

use super::clause_set::notation;
use super::diagram::{Diagram, FALSE, TRUE, label};

const CLAUSES_A_LINE: usize = 4;

/// Base node first, numbered as in the trace. An edge bears the literal that holds along it, and is dashed for false.
pub(super) fn clause_sets(diagram: &Diagram, budget: &Budget) -> Result<Picture, Limit> {
    let order = diagram.topological_order(budget)?;
    let leaves = if order.is_empty() { vec![diagram.base_node()] } else { vec![FALSE, TRUE] };
    let mut places = vec![0; diagram.nodes_built()];
    order.iter().enumerate().for_each(|(place, &node)| places[node as usize] = place);
    let place = |node| if node < FALSE { places[node as usize] } else { order.len() + usize::from(node == TRUE) };
    let (mut picture, mut meter, mut bytes) = (Picture::default(), budget.meter(), 0);
    for (from, &node) in order.iter().enumerate() {
        let (set, mut text) = (diagram.set(node), label(node));
        meter.tick(8 * set.items().len())?;
        for first in (0..set.len()).step_by(CLAUSES_A_LINE) {
            text += &format!("\n{}", notation((first..set.len()).take(CLAUSES_A_LINE).map(|index| &set[index])));
        }
        bytes += text.len() + size_of::<Node>() + 2 * size_of::<Edge>();
        if from.is_power_of_two() {
            budget.lease(2 * bytes)?;
        }
        picture.nodes.push(Node { label: text, is_box: true, is_marked: false });
        let variable = diagram.rules.name_literal(set.iter());
        for (value, sign) in [(true, ""), (false, "¬")] {
            let (to, label) = (place(diagram.child(node, value)), format!("{sign}{variable}"));
            picture.edges.push(Edge { from, to, label, is_dashed: !value, is_marked: false });
        }
    }
    let leaf = |leaf| Node { label: label(leaf), is_box: true, is_marked: leaf == TRUE };
    picture.nodes.extend(leaves.into_iter().map(leaf));
    Ok(picture)
}
