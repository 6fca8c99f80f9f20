//! Decomposes a large graph of small width in linear time, where the general heuristics would run out of theirs.
//!
//! A vertex of least degree is eliminated for as long as that degree is small. The list of a hub is never read until
//! most of it has gone.

use goatd::{Graph, TreeDecomposition};
use rustc_hash::FxHashSet;

use crate::base::{Budget, Limit, Lists};

/// From this many variables on, a formula is large: work that grows faster than its size begins to show.
pub const LARGE: usize = 4096;
pub const MAX_NARROW_BAG: usize = 18;
const NANOSECONDS_PER_EDGE: f64 = 30.0;
const PRESENT: usize = usize::MAX;

/// `None` if a bag would be too large. Adds its cost, in about nanoseconds, to `work`.
pub(super) fn by_least_degree(
    graph: &Graph,
    budget: &Budget,
    work: &mut f64,
) -> Result<Option<TreeDecomposition>, Limit> {
    let (vertices, mut meter) = (graph.num_vertices() as usize, budget.meter());
    if graph.edges().len() >= MAX_NARROW_BAG * vertices {
        return Ok(None);
    }
    let mut remnant = Remnant::new(vertices, graph.edges().len());
    for &(a, b) in graph.edges() {
        meter.tick(4)?;
        remnant.join(a, b);
    }
    (0..vertices as u32).rev().for_each(|vertex| remnant.enqueue(vertex));
    // By vertex, the number of its bag, which lists it last.
    let (mut bags, mut turns, mut steps) = (Lists::default(), vec![PRESENT; vertices], graph.edges().len());
    while let Some(vertex) = remnant.take_least(|vertex| turns[vertex as usize] == PRESENT) {
        let mut others = std::mem::take(&mut remnant.neighbours[vertex as usize]);
        others.retain(|&other| turns[other as usize] == PRESENT);
        for (place, &other) in others.iter().enumerate() {
            remnant.degrees[other as usize] -= 1;
            remnant.edges.remove(&[vertex.min(other), vertex.max(other)]);
            others[..place].iter().for_each(|&earlier| remnant.join(earlier, other));
        }
        others.iter().for_each(|&other| remnant.enqueue(other));
        let pairs = (others.len() + 2).pow(2) / 2;
        steps += pairs;
        meter.tick(4 * pairs)?;
        turns[vertex as usize] = bags.len();
        bags.push(others.into_iter().chain([vertex]));
    }
    *work += NANOSECONDS_PER_EDGE * steps as f64;
    if bags.len() < vertices {
        return Ok(None);
    }
    let parent = |bag: &[u32]| bag[..bag.len() - 1].iter().map(|&other| turns[other as usize]).min();
    let tree = bags.iter().enumerate().filter_map(|(turn, bag)| Some((turn, parent(bag)?)));
    Ok(TreeDecomposition::new_trusted(graph, bags.iter().map(<[u32]>::to_vec), tree).ok())
}

/// The graph on the vertices that are left.
struct Remnant {
    /// With vertices that have gone.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<usize>,
    edges: FxHashSet<[u32; 2]>,
    /// By degree, with stale entries. The latest goes first, which makes long paths of bags.
    stacks: [Vec<u32>; MAX_NARROW_BAG],
}

impl Remnant {
    fn new(vertices: usize, edges: usize) -> Self {
        let edges = FxHashSet::with_capacity_and_hasher(edges, Default::default());
        Self { neighbours: vec![Vec::new(); vertices], degrees: vec![0; vertices], edges, stacks: Default::default() }
    }

    fn join(&mut self, a: u32, b: u32) {
        if self.edges.insert([a.min(b), a.max(b)]) {
            for (end, other) in [(a, b), (b, a)] {
                self.neighbours[end as usize].push(other);
                self.degrees[end as usize] += 1;
            }
        }
    }

    fn enqueue(&mut self, vertex: u32) {
        if let Some(stack) = self.stacks.get_mut(self.degrees[vertex as usize]) {
            stack.push(vertex);
        }
    }

    fn take_least(&mut self, is_present: impl Fn(u32) -> bool) -> Option<u32> {
        self.stacks.iter_mut().enumerate().find_map(|(degree, stack)| {
            let mut entries = std::iter::from_fn(|| stack.pop());
            entries.find(|&vertex| is_present(vertex) && self.degrees[vertex as usize] == degree)
        })
    }
}
