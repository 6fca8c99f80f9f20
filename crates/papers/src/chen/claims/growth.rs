//! Section V: the bounds on the work of Algorithm 3, with its hash array and its pre-check.

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{random_formula, with_graph};
use crate::Run;
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Claim, Lab, Role, cnf, random_cnf};
use crate::chen::engine::search::{Call, Search};
use crate::chen::engine::trie::ROOT;

pub(super) const CALLS_PER_NODE: Claim = Claim {
    id: "chen-proposition-5",
    role: Role::OtherReading,
    statement: "A repeated node of Case 1 is involved in at most m recursive calls in the whole run.",
    place: "Proposition 5",
    reading: Some("A node is one of the first trie's O(nm), as Proposition 6 needs, and stays itself when merged."),
    check: |formula, budget| PER_NODE.check(formula, budget),
    experiment: |lab| PER_NODE.on_copies(lab),
    candidate: Some(|rng| random_formula(rng, 3..=8)),
};
pub(super) const CALLS_PER_COPY: Claim = Claim {
    id: "chen-proposition-5-copies",
    role: Role::Supporting,
    reading: Some("Each trie-like subgraph has new nodes, apart from its virtual root, as the proof has it."),
    check: |formula, budget| PER_COPY.check(formula, budget),
    experiment: |lab| Ok(format!("{} {}", PER_COPY.on_copies(lab)?, PER_COPY.on_random(lab)?)),
    ..CALLS_PER_NODE
};
pub(super) const REPEATED_NODES: Claim = Claim {
    id: "chen-repeated-nodes",
    role: Role::Supporting,
    statement: "All the trie-like subgraphs together have O(nm) repeated nodes of Case 1.",
    place: "Section V, before Proposition 5",
    reading: Some("Each subgraph has new nodes. The bound is nm, which Section V gives for the nodes of the trie."),
    check: |formula, budget| NODES.check(formula, budget),
    experiment: |lab| Ok(NODES.on_copies(lab)? + " For k copies it is proved to be 2^(k-2)."),
    ..CALLS_PER_NODE
};
pub(super) const CALLS: Claim = Claim {
    id: "chen-proposition-6",
    role: Role::Supporting,
    statement: "Algorithm 3 makes at most O(nm) x m recursive calls, from which its polynomial running time follows.",
    place: "Proposition 6 and its proof",
    reading: Some("The bound is the proof's own count: nm nodes, with m calls each."),
    check: |formula, budget| ALL_CALLS.check(formula, budget),
    experiment: |lab| Ok(ALL_CALLS.on_copies(lab)? + " For k copies it is proved to be 2^(k-1)."),
    candidate: Some(|rng| random_formula(rng, 10..=14)),
};
pub(super) const AVERAGE_TIME: Claim = Claim {
    id: "chen-proposition-4",
    role: Role::Supporting,
    statement: "The average running time is O(n^2 m^3 (log_d nm)^(log_d nm)), for a trie of average outdegree d.",
    place: "Proposition 4",
    reading: Some("A whole call counts as one step, d is 2, and the average is over uniform random clauses."),
    check: |formula, budget| AVERAGE_STEPS.check(formula, budget),
    experiment: |lab| {
        lab.is_unsettled = true;
        AVERAGE_STEPS.on_random(lab)
    },
    candidate: None,
};

const PER_NODE: Bound = Bound {
    quantity: "calls at one node of the first trie",
    count: |work| work.busiest_node,
    formula: "m",
    limit: |_, m| m,
};
const PER_COPY: Bound = Bound { quantity: "calls with one virtual root", count: |work| work.busiest_copy, ..PER_NODE };
const NODES: Bound = Bound {
    quantity: "repeated nodes with a call",
    count: |work| work.repeated_nodes,
    formula: "nm",
    limit: |n, m| n * m,
};
pub(super) const ALL_CALLS: Bound =
    Bound { quantity: "calls", count: |work| work.calls, formula: "nm^2", limit: |n, m| n * m * m };
pub(super) const STEPS: Bound = Bound { formula: "n^2 m^4", limit: |n, m| n * n * m.powi(4), ..ALL_CALLS };
const AVERAGE_STEPS: Bound = Bound {
    formula: "n^2 m^3 (log nm)^(log nm)",
    limit: |n, m| n * n * m.powi(3) * (n * m).log2().powf((n * m).log2()),
    ..ALL_CALLS
};

/// What one run of Algorithm 3 did.
#[derive(Default)]
pub(super) struct Work {
    conjunctions: usize,
    variables: usize,
    pub(super) calls: u64,
    /// The most calls whose virtual roots were, or had merged, one node of the first trie.
    pub(super) busiest_node: u64,
    /// The most calls in a chain with the same virtual root.
    busiest_copy: u64,
    pub(super) repeated_nodes: u64,
}

pub(super) fn work(formula: &Formula, budget: &Budget) -> Result<Work> {
    with_graph(formula, budget, |instance, graph| {
        let (mut first_nodes, mut meter) = (FxHashMap::default(), budget.meter());
        for (index, node) in graph.nodes.iter().enumerate() {
            meter.tick(graph.owners(index).len())?;
            first_nodes.extend(graph.conjunctions(index).map(|conjunction| ((conjunction, node.label), index)));
        }
        let mut work = Work { conjunctions: instance.graphs.len(), variables: instance.order.len(), ..Work::default() };
        let (mut calls_at, mut chains) = (vec![0; graph.nodes.len()], vec![0]);
        let run = Run::new(&[], budget);
        let mut search = Search::new(instance, &run);
        search.explore(graph, &mut |Call { graph, node, depth }| {
            let label = graph.nodes[node].label;
            let merged: FxHashSet<_> = graph.conjunctions(node).map(|it| first_nodes[&(it, label)]).collect();
            merged.into_iter().for_each(|first| calls_at[first] += 1);
            let chain = 1 + if node == ROOT { chains[depth] } else { 0 };
            chains.truncate(depth + 1);
            chains.push(chain);
            work.busiest_copy = work.busiest_copy.max(chain);
            work.repeated_nodes += u64::from(chain == 1);
        })?;
        Ok(Work { calls: search.calls, busiest_node: calls_at.into_iter().max().unwrap_or(0), ..work })
    })
}

/// Copies of one clause: any assignment with a true variable is optimal, but each copy doubles the search.
pub(super) fn copies(clauses: usize) -> Formula {
    cnf(vec![[1, 2]; clauses])
}

/// A quantity, and the limit that the paper puts on it in terms of n and m.
pub(super) struct Bound {
    quantity: &'static str,
    count: fn(&Work) -> u64,
    pub(super) formula: &'static str,
    pub(super) limit: fn(f64, f64) -> f64,
}

/// One size in a series of runs.
struct Point {
    clauses: f64,
    count: f64,
    limit: f64,
}

impl Bound {
    fn measure(&self, formula: &Formula, budget: &Budget) -> Result<Point> {
        let work = work(formula, budget)?;
        let limit = (self.limit)(work.conjunctions.max(1) as f64, work.variables.max(1) as f64);
        Ok(Point { clauses: formula.clause_count() as f64, count: (self.count)(&work) as f64, limit })
    }

    pub(super) fn check(&self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        let point = self.measure(formula, budget)?;
        Ok((point.count > point.limit).then(|| format!("{} clauses take {}.", point.clauses, self.text(&point))))
    }

    fn text(&self, Point { count, limit, .. }: &Point) -> String {
        let limit = if *limit < 1e9 { format!("{limit:.0}") } else { format!("{limit:.1e}") };
        format!("{count:.0} {}, against {} = {limit}", self.quantity, self.formula)
    }

    /// The mean over `formulas`, which have equally many clauses.
    fn mean(&self, lab: &mut Lab, formulas: &[Formula]) -> Result<Point> {
        let mut mean = Point { clauses: 0.0, count: 0.0, limit: 0.0 };
        for formula in formulas {
            lab.test(formula)?;
            let point = self.measure(formula, lab.budget)?;
            mean.clauses = point.clauses;
            mean.count += point.count / formulas.len() as f64;
            mean.limit += point.limit / formulas.len() as f64;
        }
        Ok(mean)
    }

    fn on_copies(&self, lab: &mut Lab) -> Result<String> {
        let sizes = 2..=if lab.is_deep { 18 } else { 14 };
        let points = sizes.map(|clauses| self.mean(lab, &[copies(clauses)])).collect::<Result<Vec<_>>>()?;
        Ok(self.report(lab, "copies of (c1 or c2)", &points))
    }

    fn on_random(&self, lab: &mut Lab) -> Result<String> {
        const DRAWS: usize = 5;
        let mut points = Vec::new();
        for clauses in (4..=if lab.is_deep { 16 } else { 12 }).step_by(2) {
            let formulas = [(); DRAWS].map(|()| random_cnf(&mut lab.rng, clauses / 2, clauses, 2..=2));
            points.push(self.mean(lab, &formulas)?);
        }
        Ok(self.report(lab, &format!("random clauses on half as many variables (mean of {DRAWS})"), &points))
    }

    /// Charts a series of three or more sizes, and describes its end.
    fn report(&self, lab: &mut Lab, family: &str, points: &[Point]) -> String {
        let curve = |label: &str, kind, height: fn(&Point) -> f64| Curve {
            label: label.into(),
            kind,
            points: points.iter().map(|point| (point.clauses, height(point))).collect(),
        };
        let curves =
            vec![curve(self.quantity, Kind::Measured, |it| it.count), curve(self.formula, Kind::Bound, |it| it.limit)];
        lab.charts.push(Chart {
            title: format!("Algorithm 3's {}, against {}, on {family}", self.quantity, self.formula),
            x_label: "clauses",
            y_label: self.quantity,
            curves,
        });
        let (last, rate) = (&points[points.len() - 1], growth_rate(points));
        format!(
            "On {} {family}: {}. There, each added clause multiplies the count by {rate:.2}.",
            last.clauses,
            self.text(last)
        )
    }
}

/// The factor for each added clause, over the last three sizes.
fn growth_rate(points: &[Point]) -> f64 {
    let (earlier, last) = (&points[points.len() - 3], &points[points.len() - 1]);
    (last.count / earlier.count.max(1.0)).powf(1.0 / (last.clauses - earlier.clauses))
}
