//! DetermineLevels and Count2SATsolutions (section III-6).

use dashu_int::UBig;
use krom_core::base::{Budget, Limit, Result};

use super::diagram::{Diagram, FALSE, TRUE, label};
use crate::Run;

/// The length of the longest path from the base to each node. `order` must be topological.
fn determine_levels(diagram: &Diagram, order: &[u32], budget: &Budget) -> Result<Vec<u32>, Limit> {
    let (mut levels, mut meter) = (vec![0; diagram.nodes_built()], budget.meter());
    for &node in order {
        meter.tick(1)?;
        for child in [true, false].map(|value| diagram.child(node, value)).into_iter().filter(|&child| child < FALSE) {
            levels[child as usize] = levels[child as usize].max(levels[node as usize] + 1);
        }
    }
    Ok(levels)
}

/// The number of models over the formula's variables. A conversion to 3-CNF must have been parsimonious.
///
/// The base node counts 1, so that the edges of level 1 do. Each edge to TRUE has a leaf of its own, as in Figure 25.
pub(crate) fn count_solutions(diagram: &Diagram, run: &Run) -> Result<UBig> {
    let variables = diagram.originals.len() + diagram.added_variables;
    let unused = diagram.formula_variables - diagram.originals.len();
    if diagram.base_node() >= FALSE {
        return Ok(UBig::from(diagram.base_node() == TRUE) << diagram.formula_variables);
    }
    let _lease = run.budget.lease(diagram.nodes_built() * (size_of::<UBig>() + 8))?;
    let order = diagram.topological_order(run.budget)?;
    let levels = determine_levels(diagram, &order, run.budget)?;
    let (mut counts, mut total, mut meter) = (vec![UBig::ZERO; levels.len()], UBig::ZERO, run.budget.meter());
    counts[diagram.base_node() as usize] = UBig::ONE;
    // The paper goes level by level; any order with parents first gives the same sums.
    for node in order {
        meter.tick(1 + variables / 64)?;
        let (count, edge_level) = (std::mem::take(&mut counts[node as usize]), levels[node as usize] as usize + 1);
        run.trace(|| format!("{} has level {} and count {count}", label(node), edge_level - 1));
        for value in [true, false] {
            match diagram.child(node, value) {
                FALSE => {}
                // Step 3b-i.
                TRUE => {
                    let solutions = &count << (variables - edge_level);
                    run.trace(|| format!("  a TRUE leaf has level {edge_level} and count {solutions}"));
                    total += solutions;
                }
                // Step 3b-ii.
                child => counts[child as usize] += &count << (levels[child as usize] as usize - edge_level),
            }
        }
    }
    run.trace(|| format!("the TRUE leaves sum to {total}, and {unused} variables are in no clause"));
    Ok(total << unused)
}
