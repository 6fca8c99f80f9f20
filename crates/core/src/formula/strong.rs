//! The strongly connected components of an implication graph, found without recursion by the method of Gabow,
//! "Path-based depth-first search for strong and biconnected components".

use super::{Implications, Lit};
use crate::base::{Budget, Limit};

const UNSEEN: u32 = 0;
/// Marks the component number of a finished literal, and puts it above every height.
const FINISHED: u32 = 1 << 31;

/// For each literal, the number of its component. A literal implies none with a higher number.
pub fn strong_components(graph: &Implications, budget: &Budget) -> Result<Vec<u32>, Limit> {
    // While a literal is on `unfinished`, its height is its place there, from 1.
    let mut heights = vec![UNSEEN; graph.len()];
    let (mut unfinished, mut boundaries, mut path) = (Vec::new(), Vec::new(), Vec::<(Lit, u32)>::new());
    let (mut meter, mut components) = (budget.meter(), 0);
    for root in 0..graph.len() {
        let mut entering = (heights[root] == UNSEEN).then(|| Lit::from_index(root));
        loop {
            meter.tick(1)?;
            if let Some(literal) = entering.take() {
                unfinished.push(literal);
                heights[literal.index()] = unfinished.len() as u32;
                boundaries.push(unfinished.len() as u32);
                path.push((literal, 0));
            }
            let Some((literal, edge)) = path.last_mut() else { break };
            if let Some(&next) = graph[literal.index()].get(*edge as usize) {
                *edge += 1;
                match heights[next.index()] {
                    UNSEEN => entering = Some(next),
                    height => while boundaries.pop_if(|boundary| *boundary > height).is_some() {},
                }
                continue;
            }
            let height = heights[literal.index()];
            path.pop();
            if boundaries.pop_if(|boundary| *boundary == height).is_some() {
                unfinished
                    .drain(height as usize - 1..)
                    .for_each(|member| heights[member.index()] = FINISHED | components);
                components += 1;
            }
        }
    }
    heights.iter_mut().for_each(|height| *height ^= FINISHED);
    Ok(heights)
}
