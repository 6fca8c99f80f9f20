//! Equivalent literals: the strongly connected components of the implication graph, found without recursion by the
//! method of Gabow, "Path-based depth-first search for strong and biconnected components".

use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::{Implications, Lit};

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// For each variable, the least literal equivalent to it; `None` if some literal is equivalent to its negation.
pub(super) fn leaders(graph: &Implications, budget: &Budget) -> Result<Option<Vec<Lit>>, Limit> {
    let mut leaders: Vec<Lit> = (0..graph.len() / 2).map(|variable| Lit::new(variable, true)).collect();
    // While a literal is on `unfinished`, its height is its place there, from 1.
    let mut heights = vec![UNSEEN; graph.len()];
    let (mut unfinished, mut boundaries, mut path) = (Vec::new(), Vec::new(), Vec::<(Lit, u32)>::new());
    let mut meter = budget.meter();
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
                let component = &mut unfinished[height as usize - 1..];
                component.sort_unstable();
                if component.windows(2).any(|pair| pair[0] == !pair[1]) {
                    return Ok(None);
                }
                for &member in &*component {
                    heights[member.index()] = FINISHED;
                    leaders[member.variable()] = if member.value() { component[0] } else { !component[0] };
                }
                unfinished.truncate(height as usize - 1);
            }
        }
    }
    Ok(Some(leaders))
}
