//! Equivalent literals: the strongly connected components of the implication graph.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Implications, Lit, strong_components};

/// For each variable, the least literal equivalent to it; `None` if some literal is equivalent to its negation.
pub(super) fn leaders(graph: &Implications, budget: &Budget) -> Result<Option<Vec<Lit>>, Limit> {
    let components = strong_components(graph, budget)?;
    let mut least = vec![Lit::default(); graph.len()];
    components
        .iter()
        .enumerate()
        .rev()
        .for_each(|(index, &component)| least[component as usize] = Lit::from_index(index));
    let leader = |&[positive, negative]: &[u32; 2]| (positive != negative).then(|| least[positive as usize]);
    Ok(components.as_chunks().0.iter().map(leader).collect())
}
