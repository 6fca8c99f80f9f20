//! The blocks of a connected function: its pieces that meet only in single variables.

use krom_core::base::Lists;

use crate::forms::Quadratic;

/// Each block's variables, the one by which it hangs from a later block first. The largest block comes last.
pub(crate) fn blocks(function: &Quadratic) -> Lists<u32> {
    let graph = function.adjacency(|_| ());
    let first = search(&graph, [0, graph[0][0].0]);
    match first.iter().max_by_key(|block| block.len()) {
        // The search leaves a block by an edge from its first variable to its second.
        Some(&[root, next, ..]) if first.len() > 1 => search(&graph, [root, next]),
        _ => first,
    }
}

/// Hopcroft and Tarjan's depth-first search, from `root`, taking the block of `next` last.
fn search(graph: &Lists<(u32, ())>, [root, next]: [u32; 2]) -> Lists<u32> {
    let (mut numbers, mut lowest) = (vec![0u32; graph.len()], vec![0u32; graph.len()]);
    let (mut blocks, mut main, mut open, mut count) = (Lists::default(), Vec::new(), Vec::new(), 1);
    numbers[root as usize] = 1;
    // A variable, how many of its partners have been tried, and its place in `open`.
    let mut path = vec![(root, 0, 0)];
    let mut forced = Some(next);
    while let Some((variable, tried, place)) = path.last_mut() {
        let (variable, place) = (*variable as usize, *place);
        let partner = forced.take().or_else(|| graph[variable].get(*tried).map(|arc| arc.0).inspect(|_| *tried += 1));
        match partner {
            Some(partner) if numbers[partner as usize] == 0 => {
                count += 1;
                (numbers[partner as usize], lowest[partner as usize]) = (count, count);
                path.push((partner, 0, open.len()));
                open.push(partner);
            }
            Some(partner) => lowest[variable] = lowest[variable].min(numbers[partner as usize]),
            None => {
                path.pop();
                let Some(&(parent, ..)) = path.last() else { break };
                lowest[parent as usize] = lowest[parent as usize].min(lowest[variable]);
                if lowest[variable] >= numbers[parent as usize] {
                    let block = [parent].into_iter().chain(open.drain(place..));
                    if variable == next as usize { main.extend(block) } else { blocks.push(block) }
                }
            }
        }
    }
    blocks.push(main);
    blocks
}
