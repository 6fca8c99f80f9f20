//! Puts definitions that refer to one another in order, or finds a cycle among them.

/// A message names at most this many nodes of a cycle.
const MAX_NAMED: usize = 8;

/// A topological order, by depth-first search: the nodes that the `roots` reach, each after its `inputs`. The error is
/// a cycle, each node of which has the next as an input.
pub(super) fn inputs_first<'a>(
    nodes: usize,
    roots: impl IntoIterator<Item = usize>,
    inputs: impl Fn(usize) -> &'a [usize],
) -> Result<Vec<usize>, Vec<usize>> {
    let (mut is_seen, mut is_done, mut order) = (vec![false; nodes], vec![false; nodes], Vec::new());
    for root in roots {
        let mut path =
            Vec::from_iter((!std::mem::replace(&mut is_seen[root], true)).then(|| (root, inputs(root).iter())));
        while let Some((node, rest)) = path.last_mut() {
            match rest.next() {
                None => {
                    is_done[*node] = true;
                    order.push(*node);
                    path.pop();
                }
                Some(&input) if !std::mem::replace(&mut is_seen[input], true) => {
                    path.push((input, inputs(input).iter()))
                }
                Some(&input) if !is_done[input] => {
                    return Err(path.iter().map(|it| it.0).skip_while(|&it| it != input).collect());
                }
                Some(_) => {}
            }
        }
    }
    Ok(order)
}

/// The `names` along a cycle, which ends with the first again, with a `verb` between them.
pub(super) fn spelt(names: &[String], verb: &str) -> String {
    let end = if names.len() > MAX_NAMED { ", and so on back to the first" } else { "" };
    format!("{} {verb} {}{end}", names[0], names[1..names.len().min(MAX_NAMED)].join(&format!(", which {verb} ")))
}
