//! A row as clauses, by its reduced decision diagram, on which unit propagation finds all that the row forces (Abío,
//! Nieuwenhuis, Oliveras, Rodríguez-Carbonell and Mayer-Eichberger, "A New Look at BDDs for Pseudo-Boolean Constraints").
//! Literals of which at most one holds share a layer (Bofill, Coll, Suy and Villaret, "Compact MDDs for Pseudo-Boolean
//! Constraints with At-Most-One Relations in Resource-Constrained Scheduling Problems").

use std::collections::BTreeMap;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Encoder, Row, Rows, accumulator};
use crate::base::{Limit, Lists, Meter};
use crate::formula::Lit;

/// A diagram may have this many edges for each term, and all of a formula's together this many more. A row whose diagram is
/// larger goes by an accumulator.
const EDGES_PER_TERM: usize = 256;
const SPARE_EDGES: usize = 50_000;
/// Beyond every sum.
const FAR: i128 = 1 << 124;

/// Whether the layers from some one on reach a threshold.
#[derive(Clone, Copy, PartialEq)]
enum Node {
    Constant(bool),
    Inner(usize),
}

/// What the sum gains by each of some literals, of which at most one holds. The last choice is that none does.
type Layer = Vec<(Option<Lit>, i128)>;

struct Diagram {
    layers: Vec<Layer>,
    /// Children first, each with its layer and a child for each choice.
    nodes: Vec<(usize, Vec<Node>)>,
    root: Node,
}

impl Rows {
    /// If it `defines` the helpers, each equals its node. Otherwise it only implies the node, which halves the clauses
    /// but changes the number of models.
    pub(super) fn encode(&self, defines: bool, encoder: &mut Encoder) -> Result<(), Limit> {
        let members =
            || self.at_most_ones.iter().zip(0..).flat_map(|(set, index)| set.iter().map(move |it| (it, index)));
        let variables = members().map(|(member, _)| member.variable() + 1).max().unwrap_or(0);
        let sets = Lists::grouped(variables, || members().map(|(&member, index)| (member.variable(), (index, member))));
        let mut spare = SPARE_EDGES;
        for row in &self.list {
            // An "at most one" is encoded without the sets, since it might otherwise assume what it has to enforce.
            let sets_of =
                |variable| if variable < variables && !row.is_at_most_one() { &sets[variable] } else { &[][..] };
            let (layers, degree) = layers(row, sets_of);
            let mut edges = spare + EDGES_PER_TERM * row.terms.len();
            if let Some(diagram) = Diagram::new(layers, degree, &mut edges, &mut encoder.meter)? {
                diagram.encode(defines, encoder)?;
            } else {
                let wide = |number: i128| UBig::from(number.unsigned_abs());
                let terms = Vec::from_iter(row.terms.iter().map(|term| (term.0, wide(term.1))));
                accumulator::encode(&terms, &wide(row.degree), encoder)?;
            }
            spare = spare.min(edges);
        }
        Ok(())
    }
}

/// The layers, the weightiest first, and what they must reach. The weightiest term that is left starts a layer, with
/// that of its sets which has most of the weight that is left.
fn layers<'s>(row: &Row, sets_of: impl Fn(usize) -> &'s [(usize, Lit)]) -> (Vec<Layer>, i128) {
    // By set, the weight that it has left, and its members with their places in the row.
    let mut sets = FxHashMap::<usize, (i128, Vec<(usize, Lit)>)>::default();
    let terms = Vec::from_iter(row.terms.chunk_by(|one, other| one.1 == other.1).flat_map(|run| run.iter().rev()));
    for (place, &&(literal, coefficient)) in terms.iter().enumerate() {
        for &(set, member) in sets_of(literal.variable()) {
            let (weight, members) = sets.entry(set).or_default();
            *weight += coefficient;
            members.push((place, member));
        }
    }
    let (mut layers, mut is_taken, mut degree) = (Vec::new(), vec![false; terms.len()], row.degree);
    for (first, &&(literal, _)) in terms.iter().enumerate() {
        if is_taken[first] {
            continue;
        }
        let best = sets_of(literal.variable()).iter().max_by_key(|(set, _)| sets[set].0);
        let mut layer = Layer::new();
        for (place, member) in best.map_or_else(|| vec![(first, literal)], |(set, _)| sets[set].1.clone()) {
            let &(literal, coefficient) = terms[place];
            if !std::mem::replace(&mut is_taken[place], true) {
                sets_of(literal.variable()).iter().for_each(|it| sets.entry(it.0).or_default().0 -= coefficient);
                layer.push((Some(member), if member == literal { coefficient } else { -coefficient }));
                degree -= if member == literal { 0 } else { coefficient };
            }
        }
        layer.push((None, 0));
        layers.push(layer);
    }
    (layers, degree)
}

impl Diagram {
    /// `None` if the `edges` run out. Each node is filed under the whole interval of thresholds that it serves.
    fn new(layers: Vec<Layer>, degree: i128, edges: &mut usize, meter: &mut Meter) -> Result<Option<Self>, Limit> {
        let (mut least, mut most, mut known) = (0, 0, Vec::new());
        for layer in layers.iter().map(Vec::as_slice).chain([&[][..]]).rev() {
            let gains = || layer.iter().map(|choice| choice.1);
            (least, most) = (least + gains().min().unwrap_or(0), most + gains().max().unwrap_or(0));
            known.push(BTreeMap::from([
                (-FAR, (least, Node::Constant(true))),
                (most + 1, (FAR, Node::Constant(false))),
            ]));
        }
        known.reverse();
        let find = |known: &BTreeMap<i128, (i128, Node)>, threshold: i128| {
            let (&low, &(high, node)) = known.range(..=threshold).next_back()?;
            (threshold <= high).then_some((low, high, node))
        };
        // A node on the path has its threshold, the interval that its children so far allow, and those children.
        let (mut nodes, mut path) = (Vec::new(), vec![(degree, [-FAR, FAR], Vec::new())]);
        loop {
            if let Some((.., root)) = find(&known[0], degree) {
                return Ok(Some(Self { layers, nodes, root }));
            }
            meter.tick(20)?;
            let depth = path.len() - 1;
            let (threshold, [low, high], children) = &mut path[depth];
            if let Some(&(_, gain)) = layers[depth].get(children.len()) {
                let rest = *threshold - gain;
                match find(&known[depth + 1], rest) {
                    Some((from, to, child)) => {
                        (*low, *high) = ((*low).max(from + gain), (*high).min(to + gain));
                        children.push(child);
                    }
                    None => path.push((rest, [-FAR, FAR], Vec::new())),
                }
                continue;
            }
            let Some(left) = edges.checked_sub(children.len()) else { return Ok(None) };
            let mut node = children[0];
            if children.iter().any(|&child| child != node) {
                node = Node::Inner(nodes.len());
                nodes.push((depth, std::mem::take(children)));
            }
            known[depth].insert(*low, (*high, node));
            *edges = left;
            path.pop();
        }
    }

    fn encode(&self, defines: bool, encoder: &mut Encoder) -> Result<(), Limit> {
        let mut helpers = Vec::<Lit>::with_capacity(self.nodes.len());
        // Adds the clause that a node has this value, or one of the literals holds.
        let mut clause = Vec::new();
        let mut add =
            |encoder: &mut Encoder, helpers: &[Lit], node, value: bool, others: &mut dyn Iterator<Item = Lit>| {
                clause.clear();
                match node {
                    Node::Constant(constant) if constant == value => return Ok(()),
                    Node::Constant(_) => {}
                    Node::Inner(place) => clause.push(if value { helpers[place] } else { !helpers[place] }),
                }
                encoder.add(clause.iter().copied().chain(others))
            };
        for (depth, children) in &self.nodes {
            let layer = &self.layers[*depth];
            if let (&[(Some(literal), _), _], &[Node::Constant(value), Node::Constant(_)]) = (&layer[..], &children[..])
            {
                helpers.push(if value { literal } else { !literal });
                continue;
            }
            let helper = encoder.helper()?;
            // A node implies the child of the choice that is made, and the reverse. No choice need be named for the child
            // that is weakest in that direction.
            for (value, sign) in [(true, 1), (false, -1)].into_iter().take(1 + usize::from(defines)) {
                let (own, best) = (if value { !helper } else { helper }, layer.iter().map(|it| sign * it.1).max());
                for (&(literal, gain), &child) in layer.iter().zip(children) {
                    let chosen = literal.filter(|_| Some(sign * gain) != best).map(|literal| !literal);
                    let rivals = if literal.is_none() { &layer[..] } else { &[] };
                    let better = rivals.iter().filter(|it| sign * it.1 > 0).filter_map(|it| it.0);
                    add(encoder, &helpers, child, value, &mut chosen.into_iter().chain(better).chain([own]))?;
                }
            }
            helpers.push(helper);
        }
        add(encoder, &helpers, self.root, true, &mut std::iter::empty())
    }
}
