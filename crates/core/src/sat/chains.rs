//! Refutations of 2-CNF as chains of implications, in linear time.
//!
//! Without an empty clause, either one unit implies the negation of a unit, or some literal and its negation imply each
//! other (Aspvall, Plass and Tarjan, "A Linear-Time Algorithm for Testing the Truth of Certain Quantified Boolean
//! Formulas").

use rustc_hash::{FxHashMap, FxHashSet};

use super::lrat::{Lrat, ProofFormat};
use crate::base::{Budget, Limit, Lists, Meter};
use crate::formula::{Clauses, Implications, Lit, strong_components};

/// Beyond one pass over the graph, this many steps go into looking for a variable with shorter chains.
const SHORTENING_WORK: usize = 1 << 18;
const BYTES_PER_VARIABLE: usize = 64;
const BYTES_PER_CLAUSE: usize = 32;

/// One use of a clause. A unit has no premise, and an empty clause no conclusion either.
#[derive(Clone, Copy)]
pub struct Inference {
    /// The place, from 0, among the clauses followed by the assumptions.
    pub source: u32,
    pub premise: Option<Lit>,
    pub conclusion: Option<Lit>,
}

/// One chain that starts from a unit or an empty clause; or two, from a literal to its negation and back.
pub(crate) type Chains = Vec<Vec<Inference>>;

/// Refutes `assumptions` with those `clauses` that have at most two distinct literals, if that can be done.
pub fn find(clauses: &Clauses, assumptions: &[Lit], budget: &Budget) -> Result<Option<Chains>, Limit> {
    let _lease = budget.lease(BYTES_PER_CLAUSE * (clauses.len() + assumptions.len()))?;
    let (mut units, mut pairs, mut variables, mut meter) = (Vec::new(), Vec::new(), 0, budget.meter());
    for (clause, source) in clauses.iter().chain(assumptions.chunks(1)).zip(0u32..) {
        meter.tick(1 + clause.len())?;
        let Some(&first) = clause.first() else {
            return Ok(Some(vec![vec![Inference { source, premise: None, conclusion: None }]]));
        };
        let second = clause.iter().copied().find(|&literal| literal != first).unwrap_or(first);
        if second == first {
            units.push((first, source));
        } else if second != !first && clause.iter().all(|&literal| literal == first || literal == second) {
            pairs.push((first, second, source));
        }
        variables = variables.max(first.max(second).variable() + 1);
    }
    let _lease = budget.lease(BYTES_PER_VARIABLE * variables)?;
    let graph = Lists::grouped(2 * variables, || {
        pairs.iter().flat_map(|&(first, second, _)| [((!first).index(), second), ((!second).index(), first)])
    });
    budget.check()?;
    let sources = Lists::grouped(2 * variables, || {
        pairs.iter().flat_map(|&(first, second, source)| [((!first).index(), source), ((!second).index(), source)])
    });
    drop(pairs);
    let mut paths = Paths { seen: vec![false; 2 * variables], graph, sources, queue: Vec::new(), work: 0, meter };
    match paths.between_units(&units)? {
        Some(chain) => Ok(Some(vec![chain])),
        None => paths.round_trip(budget),
    }
}

struct Paths<'a> {
    graph: Implications,
    /// The clause of each edge, in the graph's order.
    sources: Lists<u32>,
    seen: Vec<bool>,
    queue: Vec<Visit>,
    work: usize,
    meter: Meter<'a>,
}

#[derive(Clone, Copy)]
struct Visit {
    literal: Lit,
    /// The place in the queue of the literal that implied it, and the clause by which it did.
    cause: Option<(u32, u32)>,
}

impl Paths<'_> {
    fn between_units(&mut self, units: &[(Lit, u32)]) -> Result<Option<Vec<Inference>>, Limit> {
        // The earliest source is kept, so no assumption is blamed for what a clause says.
        let mut sources = FxHashMap::default();
        for &(unit, source) in units {
            self.meter.tick(1)?;
            sources.entry(unit).or_insert(source);
        }
        let found = self.shortest(units.iter().map(|&(unit, _)| unit), |literal| sources.contains_key(&!literal))?;
        let stated = |unit| Inference { source: sources[&unit], premise: None, conclusion: Some(unit) };
        Ok(found.map(|(start, path)| {
            let end = path.last().and_then(|last| last.conclusion).unwrap_or(start);
            [stated(start)].into_iter().chain(path).chain([stated(!end)]).collect()
        }))
    }

    fn round_trip(&mut self, budget: &Budget) -> Result<Option<Chains>, Limit> {
        let components = strong_components(&self.graph, budget)?;
        let allowance = self.work + self.graph.items().len() + SHORTENING_WORK;
        let length = |chains: &Chains| chains.iter().map(Vec::len).sum::<usize>();
        let mut best: Option<Chains> = None;
        for [negative, positive] in (0..self.graph.len() / 2).map(Lit::both) {
            self.meter.tick(1)?;
            if components[negative.index()] != components[positive.index()] {
                continue;
            }
            let mut chains = Vec::new();
            for start in [positive, negative] {
                chains.extend(self.shortest([start], |literal| literal == !start)?.map(|(_, path)| path));
            }
            best = best.into_iter().chain([chains]).min_by_key(length);
            if self.work > allowance {
                break;
            }
        }
        Ok(best)
    }

    /// A shortest path from any of `starts` to a goal, and the start that it leaves from.
    fn shortest(
        &mut self,
        starts: impl IntoIterator<Item = Lit>,
        is_goal: impl Fn(Lit) -> bool,
    ) -> Result<Option<(Lit, Vec<Inference>)>, Limit> {
        let Self { graph, sources, seen, queue, work, meter } = self;
        queue.drain(..).for_each(|visit| seen[visit.literal.index()] = false);
        let mut is_new = |literal: Lit| !std::mem::replace(&mut seen[literal.index()], true);
        queue.extend(starts.into_iter().filter(|&start| is_new(start)).map(|literal| Visit { literal, cause: None }));
        let mut next = 0;
        while let Some(&Visit { literal, .. }) = queue.get(next as usize) {
            if is_goal(literal) {
                return Ok(Some(path_to(queue, next)));
            }
            let implied = &graph[literal.index()];
            *work += 1 + implied.len();
            meter.tick(1 + implied.len())?;
            let edges = implied.iter().zip(&sources[literal.index()]).filter(|&(&other, _)| is_new(other));
            queue.extend(edges.map(|(&literal, &source)| Visit { literal, cause: Some((next, source)) }));
            next += 1;
        }
        Ok(None)
    }
}

fn path_to(queue: &[Visit], goal: u32) -> (Lit, Vec<Inference>) {
    let (mut visit, mut path) = (queue[goal as usize], Vec::new());
    while let Some((place, source)) = visit.cause {
        let earlier = queue[place as usize];
        path.push(Inference { source, premise: Some(earlier.literal), conclusion: Some(visit.literal) });
        visit = earlier;
    }
    path.reverse();
    (visit.literal, path)
}

/// The LRAT proof of what [`find`] returned for `clauses` and this many `assumptions`: a step for each chain.
pub fn proof(
    chains: &Chains,
    clauses: &Clauses,
    assumptions: usize,
    format: ProofFormat,
    budget: &Budget,
) -> Result<Vec<u8>, Limit> {
    let (mut lrat, mut hints, mut meter) = (Lrat::new(format, clauses.len() + assumptions), Vec::new(), budget.meter());
    for (index, chain) in chains.iter().enumerate() {
        let start = chain.first().and_then(|first| first.premise);
        let mut known: FxHashSet<Lit> = start.into_iter().collect();
        for &Inference { source, premise, conclusion } in chain {
            meter.tick(8)?;
            let (place, number) = (source as usize, i64::from(source) + 1);
            let literals = premise.map(|premise| !premise).into_iter().chain(conclusion).map(Lit::to_dimacs);
            // To some checkers a clause is never unit on a repeated literal, so they are given a copy without repeats.
            let has_repeats = place < clauses.len() && clauses[place].len() > literals.clone().count();
            hints.push(if has_repeats { lrat.add(literals, &[number]) } else { number });
            // Hints must end at the first conflict, which may come before the chain's end.
            let Some(literal) = conclusion.filter(|&literal| !known.contains(&!literal)) else { break };
            known.insert(literal);
        }
        let refuted = start.filter(|_| index + 1 < chains.len());
        hints = vec![lrat.add(refuted.map(|literal| (!literal).to_dimacs()), &hints)];
    }
    Ok(lrat.bytes)
}
