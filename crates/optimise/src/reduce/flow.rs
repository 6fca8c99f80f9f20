//! Persistency from the half-integral relaxation, by a maximum flow in the implication graph (Boros and Hammer,
//! "Pseudo-Boolean optimization").
//!
//! A clause is two arcs with its weight as their capacity, and a unit clause leaves from the constant true. After a
//! maximum flow from true to false, the arcs with room left are clauses of the same cost, up to a constant. Read as a
//! 2-CNF, they can all be satisfied outside the strong components that hold a literal and its negation.

use krom_core::base::{Budget, Limit, Lists, Meter};
use krom_core::formula::{Lit, strong_components};

use crate::forms::{Cost, Quadratic, SoftCnf};

/// The network takes about this many times the memory of its function.
const NETWORK_COPIES: usize = 9;

/// A lower bound, and literals that can be made true together in any assignment without raising its cost.
pub(crate) fn persistent(function: &Quadratic, budget: &Budget) -> Result<(Cost, Vec<Lit>), Limit> {
    let _span = budget.span("flow");
    // Without room for the network, the search can still go on.
    if budget.check_room(NETWORK_COPIES * function.bytes()).is_err() {
        return budget.check().map(|()| (function.floor(), Vec::new()));
    }
    let (formula, offset) = SoftCnf::from_quadratic(function, budget);
    budget.check()?;
    let truth = Lit::new(formula.variables, true);
    let mut network = Network::new(&formula, truth);
    let (mut flow, mut meter) = (0, budget.meter());
    while network.find_levels(truth, &mut meter)? {
        flow += network.saturate(truth, &mut meter)?;
    }
    // Averaged with its mirror image the flow is still a maximum, and leaves room wherever either does.
    let open = || (0..network.heads.len()).filter(|&arc| network.room[arc] > 0 || network.room[arc ^ 2] > 0);
    let arcs =
        || open().map(|arc| (network.heads[arc ^ 1].index(), network.heads[arc])).chain([((!truth).index(), truth)]);
    let components = strong_components(&Lists::grouped(network.levels.len(), arcs), budget)?;
    let literals = (0..2 * formula.variables).map(Lit::from_index);
    let kept = literals.filter(|&literal| components[literal.index()] < components[(!literal).index()]);
    Ok((offset + (flow + 1) / 2, kept.collect()))
}

/// Arc `i ^ 1` is the reverse of arc `i`, and `i ^ 2` its contrapositive. The flow is Dinitz's.
struct Network {
    heads: Vec<Lit>,
    room: Vec<Cost>,
    leaving: Lists<u32>,
    levels: Vec<u32>,
}

impl Network {
    fn new(formula: &SoftCnf, truth: Lit) -> Self {
        let (mut heads, mut room) = (Vec::new(), Vec::new());
        for (clause, weight) in formula.iter() {
            let (a, b) = (clause[0], clause.get(1).copied().unwrap_or(!truth));
            heads.extend([b, !a, a, !b]);
            room.extend([weight, 0, weight, 0]);
        }
        let nodes = 2 * formula.variables + 2;
        let leaving = Lists::grouped(nodes, || (0..heads.len()).map(|arc| (heads[arc ^ 1].index(), arc as u32)));
        Self { heads, room, leaving, levels: vec![0; nodes] }
    }

    /// Whether the sink can still be reached.
    fn find_levels(&mut self, source: Lit, meter: &mut Meter) -> Result<bool, Limit> {
        self.levels.fill(0);
        self.levels[source.index()] = 1;
        let (mut queue, mut next) = (vec![source], 0);
        while let Some(&node) = queue.get(next).filter(|&&node| node != !source) {
            next += 1;
            meter.tick(1 + self.leaving[node.index()].len())?;
            for &arc in &self.leaving[node.index()] {
                let head = self.heads[arc as usize];
                if self.levels[head.index()] == 0 && self.room[arc as usize] > 0 {
                    self.levels[head.index()] = self.levels[node.index()] + 1;
                    queue.push(head);
                }
            }
        }
        Ok(next < queue.len())
    }

    /// Fills every shortest path, and returns the flow added.
    fn saturate(&mut self, source: Lit, meter: &mut Meter) -> Result<Cost, Limit> {
        let (mut tried, mut path, mut flow) = (vec![0; self.levels.len()], Vec::<usize>::new(), 0);
        loop {
            meter.tick(1)?;
            let node = path.last().map_or(source, |&arc| self.heads[arc]);
            if node == !source {
                let amount = path.iter().map(|&arc| self.room[arc]).min().unwrap_or(0);
                for &arc in &path {
                    self.room[arc] -= amount;
                    self.room[arc ^ 1] += amount;
                }
                flow += amount;
                meter.tick(path.len())?;
                path.truncate(path.iter().position(|&arc| self.room[arc] == 0).unwrap_or(0));
                continue;
            }
            match self.leaving[node.index()].get(tried[node.index()]).map(|&arc| arc as usize) {
                Some(arc)
                    if self.levels[self.heads[arc].index()] == self.levels[node.index()] + 1 && self.room[arc] > 0 =>
                {
                    path.push(arc);
                }
                Some(_) => tried[node.index()] += 1,
                None if path.pop().is_some() => self.levels[node.index()] = 0,
                None => return Ok(flow),
            }
        }
    }
}
