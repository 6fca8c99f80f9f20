//! The heaviest clique. A dense graph's is the heaviest independent set of its complement. A sparse graph's vertices are
//! put in degeneracy order, and each is tried as the first of the clique, among its few later neighbours.

use krom_core::base::{Limit, Lists};

use super::board::{Bounds, Context};
use super::forms::{Conflicts, Cost};
use super::planner::stable;

/// From this share of all pairs on, the complement is not much larger than the graph.
const DENSE: f64 = 0.4;

/// A clique costs minus its weight. Vertices go by their ranks in the degeneracy order.
pub struct Neighbourhoods {
    /// The graph's vertex at each rank.
    pub(super) order: Vec<u32>,
    pub(super) weights: Vec<Cost>,
    /// Sorted. None is longer than the vertex's core number.
    later: Lists<u32>,
}

/// Some vertices, by rank, and the pairs of them that are not adjacent, by place.
pub(super) struct Complement {
    pub(super) members: Vec<u32>,
    pub(super) graph: Conflicts,
}

impl Neighbourhoods {
    /// Self-loops and repeated edges make no difference.
    pub fn new(weights: Vec<Cost>, edges: &[[u32; 2]]) -> Self {
        let graph = Conflicts::new(weights, edges.iter().copied().filter(|[a, b]| a != b).collect());
        let (order, ranks) = degeneracy_order(&graph.neighbours);
        let arcs = || {
            order.iter().zip(0..).flat_map(|(&vertex, rank)| {
                let others = graph.neighbours[vertex as usize].iter().map(|&other| ranks[other as usize]);
                others.filter(move |&other| other < rank).map(move |other| (other as usize, rank))
            })
        };
        let weights = order.iter().map(|&vertex| graph.weights[vertex as usize]).collect();
        Self { later: Lists::grouped(order.len(), arcs), weights, order }
    }

    pub fn bytes(&self) -> usize {
        24 * self.order.len() + size_of_val(self.later.items())
    }

    pub(super) fn is_dense(&self) -> bool {
        2.0 * self.later.items().len() as f64 >= DENSE * (self.order.len() as f64).powi(2)
    }

    pub(super) fn cost(&self, chosen: &[bool]) -> Cost {
        -self
            .order
            .iter()
            .zip(&self.weights)
            .filter(|(vertex, _)| chosen[**vertex as usize])
            .map(|it| it.1)
            .sum::<Cost>()
    }

    fn chosen(&self, ranks: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut chosen = vec![false; self.order.len()];
        ranks.into_iter().for_each(|rank| chosen[self.order[rank as usize] as usize] = true);
        chosen
    }

    fn gain(&self, rank: u32) -> Cost {
        self.weights[rank as usize].max(0)
    }

    /// No clique that starts at `first` is heavier.
    fn reach(&self, first: usize) -> Cost {
        self.weights[first] + self.later[first].iter().map(|&other| self.gain(other)).sum::<Cost>()
    }

    pub(super) fn whole(&self) -> Complement {
        let members = Vec::from_iter(0..self.order.len() as u32);
        self.complement(&members, &self.adjacency(&members), &Vec::from_iter(0..members.len()))
    }

    /// The vertices that may follow `first` in a clique that costs less than `ceiling`; `None` if there is no such clique.
    pub(super) fn after(&self, first: usize, ceiling: Cost) -> Option<Complement> {
        if self.reach(first) <= -ceiling {
            return None;
        }
        let (members, needed) = (&self.later[first], -ceiling - self.weights[first]);
        let adjacent = self.adjacency(members);
        let row = |place: usize| &adjacent[place * members.len()..][..members.len()];
        let mut places = Vec::from_iter(0..members.len());
        loop {
            let reach = |place: usize| {
                let neighbours = places.iter().filter(|&&other| row(place)[other]);
                self.weights[members[place] as usize] + neighbours.map(|&it| self.gain(members[it])).sum::<Cost>()
            };
            let kept = Vec::from_iter(places.iter().copied().filter(|&place| reach(place) > needed));
            // Rounds that gain little are left to the search.
            let is_last = 8 * kept.len() >= 7 * places.len();
            places = kept;
            if is_last {
                break;
            }
        }
        // A clique has at most one vertex of each colour.
        let mut colours: Vec<Vec<usize>> = Vec::new();
        for &place in places.iter().rev() {
            match colours.iter_mut().find(|colour| colour.iter().all(|&other| !row(place)[other])) {
                Some(colour) => colour.push(place),
                None => colours.push(vec![place]),
            }
        }
        let heaviest = |colour: &Vec<usize>| colour.iter().map(|&place| self.gain(members[place])).max();
        (colours.iter().filter_map(heaviest).sum::<Cost>() > needed)
            .then(|| self.complement(members, &adjacent, &places))
    }

    /// The adjacency matrix of the sorted `members`, row after row.
    fn adjacency(&self, members: &[u32]) -> Vec<bool> {
        let mut adjacent = vec![false; members.len().pow(2)];
        for (place, &member) in members.iter().enumerate() {
            let mut other = place;
            for &neighbour in &self.later[member as usize] {
                other += members[other..].iter().take_while(|&&it| it < neighbour).count();
                if members.get(other) == Some(&neighbour) {
                    adjacent[place * members.len() + other] = true;
                    adjacent[other * members.len() + place] = true;
                }
            }
        }
        adjacent
    }

    /// That of the members at `places`.
    fn complement(&self, members: &[u32], adjacent: &[bool], places: &[usize]) -> Complement {
        let strangers = |&place: &usize| {
            let others = places.iter().zip(0..);
            others.filter(move |&(&other, _)| other != place && !adjacent[place * members.len() + other]).map(|it| it.1)
        };
        let weights = places.iter().map(|&place| self.weights[members[place] as usize]).collect();
        let graph = Conflicts { weights, neighbours: places.iter().map(strangers).collect() };
        Complement { members: places.iter().map(|&place| members[place]).collect(), graph }
    }

    /// A clique that starts at `first`, and takes the vertices of the innermost cores.
    fn greedy(&self, first: usize) -> Vec<u32> {
        let (mut clique, mut candidates) = (vec![first as u32], self.later[first].to_vec());
        candidates.retain(|&other| self.gain(other) > 0);
        while let Some(last) = candidates.pop() {
            clique.push(last);
            candidates.retain(|&other| self.later[other as usize].binary_search(&last).is_ok());
        }
        clique
    }
}

impl Complement {
    fn ranks<'a>(&'a self, chosen: &'a [bool]) -> impl Iterator<Item = u32> + 'a {
        self.members.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(&rank, _)| rank)
    }
}

/// The least cost of a clique.
pub fn minimise_cliques(graph: &Neighbourhoods, context: Context) -> Bounds {
    if graph.is_dense() {
        let whole = graph.whole();
        let job = |context: Context| stable::minimise(&whole.graph, context);
        return context.through(0, |chosen| graph.chosen(whole.ranks(&chosen)), |chosen| graph.cost(chosen), job);
    }
    // Entry `i` bounds the cliques that start before rank `i`.
    let mut floors = vec![0];
    (0..graph.order.len()).for_each(|first| floors.push(floors[first].min(-graph.reach(first))));
    let mut search = Search { graph, context, lower: floors[graph.order.len()], upper: 0, best: Vec::new() };
    search.tell();
    // At a limit the bounds stay as they are.
    _ = search.run(&floors);
    Bounds { lower: search.lower, upper: search.upper, values: graph.chosen(search.best) }
}

struct Search<'a> {
    graph: &'a Neighbourhoods,
    context: Context<'a>,
    lower: Cost,
    upper: Cost,
    best: Vec<u32>,
}

impl Search<'_> {
    fn run(&mut self, floors: &[Cost]) -> Result<(), Limit> {
        let (graph, context) = (self.graph, self.context);
        let (_span, mut meter) = (context.budget.span("neighbourhoods"), context.budget.meter());
        for first in (0..graph.order.len()).rev() {
            meter.tick(1 + graph.later[first].len().pow(2))?;
            if -graph.reach(first) < self.upper {
                self.offer(graph.greedy(first));
            }
        }
        for first in (0..graph.order.len()).rev() {
            meter.tick(1 + graph.later[first].len().pow(2))?;
            if let Some(rest) = graph.after(first, self.upper) {
                let ceiling = self.upper + graph.weights[first];
                let found = stable::minimise(&rest.graph, context.silent().below(&|| ceiling));
                self.offer(rest.ranks(&found.values).chain([first as u32]).collect());
                if found.lower < ceiling.min(found.upper) {
                    return Err(Limit::Memory);
                }
            }
            if self.lower < floors[first].min(self.upper) {
                self.lower = floors[first].min(self.upper);
                self.tell();
            }
        }
        Ok(())
    }

    fn offer(&mut self, clique: Vec<u32>) {
        let cost = -clique.iter().map(|&rank| self.graph.weights[rank as usize]).sum::<Cost>();
        if cost < self.upper {
            (self.upper, self.best) = (cost, clique);
            self.tell();
        }
    }

    fn tell(&self) {
        (self.context.report)(self.lower, self.upper, &|| self.graph.chosen(self.best.iter().copied()));
    }
}

/// The vertices in order of core number, as Batagelj and Zaversnik peel them, and the rank of each.
fn degeneracy_order(neighbours: &Lists<u32>) -> (Vec<u32>, Vec<u32>) {
    let mut degrees = Vec::from_iter(neighbours.iter().map(<[u32]>::len));
    let buckets = Lists::grouped(degrees.len(), || degrees.iter().copied().zip(0u32..));
    let (mut order, mut ranks) = (buckets.items().to_vec(), vec![0; degrees.len()]);
    let mut starts = Vec::from_iter((0..degrees.len()).map(|degree| buckets.start(degree)));
    order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
    for rank in 0..order.len() {
        let vertex = order[rank] as usize;
        for other in neighbours[vertex].iter().map(|&other| other as usize) {
            if degrees[other] > degrees[vertex] {
                // It moves to the front of its bucket, which then belongs to the bucket before.
                let front = starts[degrees[other]];
                let displaced = order[front] as usize;
                order.swap(front, ranks[other] as usize);
                ranks.swap(other, displaced);
                starts[degrees[other]] += 1;
                degrees[other] -= 1;
            }
        }
    }
    (order, ranks)
}
