//! Solver (section F): a depth-first search of the diagram for a TRUE leaf, left side first.

use krom_core::base::Limit;

use crate::Run;
use crate::abdelwahab_2018::engine::{Diagram, FALSE, TRUE};

/// The values along a branch from the base node to TRUE, if there is one.
///
/// The pseudo-code would enter a shared node once for each path to it. Here it is entered once, as Theorem 1 assumes.
pub(crate) fn solver(diagram: &Diagram, run: &Run) -> Result<Option<Vec<bool>>, Limit> {
    let (mut is_entered, mut meter) = (vec![false; diagram.nodes_built()], run.budget.meter());
    let (mut node, mut branch) = (diagram.base_node(), Vec::new());
    while node != TRUE {
        meter.tick(1)?;
        let step = if node != FALSE && !std::mem::replace(&mut is_entered[node as usize], true) {
            (node, true)
        } else {
            let Some((parent, _)) = std::iter::from_fn(|| branch.pop()).find(|&(_, went_left)| went_left) else {
                run.trace(|| "Solver: no branch ends in TRUE");
                return Ok(None);
            };
            (parent, false)
        };
        branch.push(step);
        node = diagram.child(step.0, step.1);
    }
    run.trace(|| {
        let step = |&(node, value): &(u32, bool)| format!("n{node} {}, ", if value { "left" } else { "right" });
        format!("Solver: {}TRUE", branch.iter().map(step).collect::<String>())
    });
    Ok(Some(branch.into_iter().map(|(_, value)| value).collect()))
}
