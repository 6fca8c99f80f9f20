//! An and-inverter graph, and the rewriting that brings out its modules: the gates whose inputs nothing else reads.

use krom_core::base::{Limit, Lists, Meter};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

/// Each rewriting may make way for another, but late ones gain little. A large graph gets only as many rounds as visit
/// this many nodes, within these limits.
const VISITS: usize = 500_000;
const ROUNDS: [usize; 2] = [3, 24];

/// A literal's variable is a node: one of the `events`, or after those a gate.
pub(super) struct Graph {
    pub(super) events: usize,
    /// The inputs of each conjunction. A gate comes after its inputs, and the last is the output.
    pub(super) gates: Vec<Vec<Lit>>,
}

impl Graph {
    pub(super) fn new(events: usize, mut gates: Vec<Vec<Lit>>, output: Lit, meter: &mut Meter) -> Result<Self, Limit> {
        gates.push(vec![output]);
        let mut graph = Self { events, gates };
        let rounds = (VISITS / graph.nodes()).clamp(ROUNDS[0], ROUNDS[1]);
        for _ in 0..rounds {
            let before = graph.gates.len();
            graph = graph.tidied(meter)?;
            match graph.factored() {
                Some(factored) => graph = factored,
                None if graph.gates.len() == before => break,
                None => {}
            }
        }
        for _ in 0..rounds {
            meter.tick(20 * graph.nodes())?;
            let Some(grouped) = graph.grouped() else { break };
            graph = grouped;
        }
        Ok(graph)
    }

    pub(super) fn nodes(&self) -> usize {
        self.events + self.gates.len()
    }

    /// None for an event.
    pub(super) fn inputs(&self, node: usize) -> &[Lit] {
        node.checked_sub(self.events).map_or(&[], |gate| &self.gates[gate])
    }

    /// For each node, the gates below the output that read it, as literals that are false if they negate it.
    pub(super) fn readers(&self) -> Lists<Lit> {
        let mut is_read = vec![false; self.nodes()];
        is_read[self.nodes() - 1] = true;
        let mut reads = Vec::new();
        for gate in (self.events..self.nodes()).rev() {
            for input in if is_read[gate] { self.inputs(gate) } else { &[] } {
                is_read[input.variable()] = true;
                reads.push((input.variable(), input.on(gate)));
            }
        }
        Lists::grouped(self.nodes(), || reads.iter().copied())
    }

    /// Without constants, repeated inputs, equal gates, gates of one input, and conjunctions that are only part of another.
    fn tidied(&self, meter: &mut Meter) -> Result<Self, Limit> {
        let (readers, events, output) = (self.readers(), self.events, self.nodes() - 1);
        let is_absorbed = |node: usize| node >= events && matches!(readers[node], [only] if only.value());
        // The first gate is the constant true.
        let (mut gates, always) = (vec![Vec::new()], Lit::new(events, true));
        let mut images = Vec::from_iter((0..self.nodes()).map(|node| Lit::new(node, true)));
        let (mut known, mut last_reader) = (FxHashMap::default(), vec![0; 2 * (self.nodes() + 1)]);
        for gate in (events..=output).filter(|&gate| gate == output || !readers[gate].is_empty() && !is_absorbed(gate))
        {
            let (mut pending, mut inputs) = (Vec::from_iter(self.inputs(gate).iter().rev().copied()), Vec::new());
            while let Some(input) = pending.pop() {
                meter.tick(10)?;
                let image = if input.value() { images[input.variable()] } else { !images[input.variable()] };
                if is_absorbed(input.variable()) {
                    pending.extend(self.inputs(input.variable()).iter().rev());
                } else if image != always && std::mem::replace(&mut last_reader[image.index()], gate + 1) != gate + 1 {
                    inputs.push(image);
                }
            }
            if inputs.iter().any(|&input| input == !always || last_reader[(!input).index()] == gate + 1) {
                inputs = vec![!always];
            }
            let mut key = inputs.clone();
            key.sort_unstable();
            if gate == output {
                gates.push(inputs);
            } else if inputs.len() <= 1 {
                images[gate] = inputs.first().copied().unwrap_or(always);
            } else {
                images[gate] = *known.entry(key).or_insert_with(|| {
                    gates.push(inputs);
                    Lit::new(events + gates.len() - 1, true)
                });
            }
        }
        Ok(Self { events, gates })
    }

    /// The distributive law, once at each gate: what several of its own alternatives have in common is taken out of them.
    /// `None` if there is nothing to take.
    fn factored(&self) -> Option<Self> {
        let (readers, events) = (self.readers(), self.events);
        let (mut gates, mut images, mut counts) = (Vec::new(), Vec::from_iter(0..events), vec![0; 2 * self.nodes()]);
        for inputs in &self.gates {
            let image = |literal: &Lit| literal.on(images[literal.variable()]);
            let mut negation = |inputs: Vec<Lit>| {
                gates.push(inputs);
                Lit::new(events + gates.len() - 1, false)
            };
            let terms = |input: &Lit| {
                if input.value() || readers[input.variable()].len() > 1 { &[] } else { self.inputs(input.variable()) }
            };
            let mut count = |among: &[Lit]| {
                inputs.iter().flat_map(terms).for_each(|term| counts[term.index()] = 0);
                among.iter().flat_map(terms).for_each(|term| counts[term.index()] += 1);
                let most = among.iter().flat_map(terms).map(|term| counts[term.index()]).max().filter(|&most| most > 1);
                most.and_then(|most| among.iter().flat_map(terms).find(|term| counts[term.index()] == most).copied())
            };
            let commonest = count(inputs);
            let has_it = |input: &&Lit| commonest.is_some_and(|term| terms(input).contains(&term));
            let (sharing, mut own): (Vec<Lit>, Vec<Lit>) = inputs.iter().partition(has_it);
            own = own.iter().map(image).collect();
            if count(&sharing).is_some() {
                let is_common = |term: &&Lit| counts[term.index()] == sharing.len();
                let rests = sharing
                    .iter()
                    .map(|it| negation(terms(it).iter().filter(|it| !is_common(it)).map(image).collect()))
                    .collect();
                let any = negation(rests);
                let whole = negation(terms(&sharing[0]).iter().filter(is_common).map(image).chain([any]).collect());
                own.insert(inputs.iter().position(|&input| input == sharing[0]).unwrap_or(0), whole);
            }
            let gate = negation(own).variable();
            images.push(gate);
        }
        (gates.len() > self.gates.len()).then_some(Self { events, gates })
    }

    /// Events and modules that the same gates read get a gate of their own, which is a module. `None` if there are none.
    fn grouped(&self) -> Option<Self> {
        let (readers, is_module, events) = (self.readers(), self.modules(), self.events);
        let mut classes = FxHashMap::<Vec<usize>, Vec<Lit>>::default();
        for (node, own) in readers.iter().enumerate().filter(|&(node, own)| is_module[node] && !own.is_empty()) {
            if own.iter().all(|reader| reader.value() == own[0].value()) {
                classes.entry(own.iter().map(|reader| reader.variable()).collect()).or_default().push(own[0].on(node));
            }
        }
        classes.retain(|gates, members| {
            members.len() > 1 && (gates.len() > 1 || members.len() < self.inputs(gates[0]).len())
        });
        let mut class_of = vec![None; self.nodes()];
        classes.values().for_each(|members| members.iter().for_each(|it| class_of[it.variable()] = Some(&members[..])));
        let (mut gates, mut images) = (Vec::new(), Vec::from_iter(0..events));
        // By the first member of a class, its gate.
        let mut groups = FxHashMap::default();
        for gate in events..self.nodes() {
            let inputs = if readers[gate].is_empty() && gate + 1 < self.nodes() { &[] } else { self.inputs(gate) };
            let image = |literal: &Lit| literal.on(images[literal.variable()]);
            let inputs = Vec::from_iter(inputs.iter().filter_map(|input| match class_of[input.variable()] {
                None => Some(image(input)),
                Some(members) => (members[0] == *input).then(|| {
                    *groups.entry(*input).or_insert_with(|| {
                        gates.push(members.iter().map(image).collect());
                        Lit::new(events + gates.len() - 1, true)
                    })
                }),
            }));
            images.push(events + gates.len());
            gates.push(inputs);
        }
        (!groups.is_empty()).then_some(Self { events, gates })
    }

    /// By node, whether a walk from the output meets all below it only while it is inside it (Dutuit and Rauzy, "A
    /// Linear-Time Algorithm to Find Modules of Fault Trees"). A node that the output does not depend on is none.
    pub(super) fn modules(&self) -> Vec<bool> {
        let (output, mut time) = (self.nodes() - 1, 1);
        let [mut entered, mut left, mut last] = [(); 3].map(|()| vec![0; self.nodes()]);
        entered[output] = time;
        let mut path = vec![(output, self.inputs(output).iter())];
        while let Some((node, inputs)) = path.last_mut() {
            time += 1;
            let Some(input) = inputs.next().map(|input| input.variable()) else {
                (left[*node], last[*node]) = (time, time);
                path.pop();
                continue;
            };
            last[input] = time;
            if entered[input] == 0 {
                entered[input] = time;
                path.push((input, self.inputs(input).iter()));
            }
        }
        let mut is_module = vec![false; self.nodes()];
        for node in (0..self.nodes()).filter(|&node| left[node] > 0) {
            let inputs = self.inputs(node).iter().map(|input| input.variable());
            let (earliest, latest) = inputs.fold((usize::MAX, 0), |(a, b), it| (a.min(entered[it]), b.max(last[it])));
            is_module[node] = earliest > entered[node] && latest < left[node];
            (entered[node], last[node]) = (entered[node].min(earliest), last[node].max(latest));
        }
        is_module
    }

    /// The `root` with the gates that belong to no smaller module, as a graph whose events are the given nodes.
    pub(super) fn part(&self, root: usize, is_module: &[bool]) -> (Self, Vec<usize>) {
        let (mut pending, mut places) = (vec![root], FxHashMap::default());
        let (mut leaves, mut gates) = (Vec::new(), Vec::new());
        while let Some(node) = pending.pop() {
            if places.insert(node, 0).is_some() {
            } else if node != root && is_module[node] {
                leaves.push(node);
            } else {
                gates.push(node);
                pending.extend(self.inputs(node).iter().rev().map(|input| input.variable()));
            }
        }
        gates.sort_unstable();
        places.extend(leaves.iter().chain(&gates).copied().zip(0..));
        let inputs = |&gate: &usize| self.inputs(gate).iter().map(|it| it.on(places[&it.variable()])).collect();
        (Self { events: leaves.len(), gates: gates.iter().map(inputs).collect() }, leaves)
    }
}
