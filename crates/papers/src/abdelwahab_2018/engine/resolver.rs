//! What FGPRA and GSPRA+ share: preparing the base clause set, and storing nodes and edges.

use krom_core::base::{Limit, Meter, Result};
use krom_core::formula::{Clauses, Formula, Lit};

use super::clause_set::{Order, almost_arbitrary, notation, rank};
use super::diagram::{Diagram, Edge, TRUE};
use super::renaming::mapping;
use super::rules::{EAGER_ALIGN, Rules};
use super::store::{Key, MOST_KEYS, Store};
use super::{Procedure, Renamer, fgpra, gspra, printed_align};
use crate::Run;
use crate::abdelwahab_2016::engine::Conversion;

/// More than anyone follows by hand.
const EAGER_NODES: usize = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) procedure: Procedure,
    /// For clauses of more than three literals.
    pub(crate) conversion: Option<Conversion>,
    /// Building more nodes ends the run, as the memory limit does.
    pub(crate) most_nodes: usize,
    /// Once it has built this many nodes, Align puts off its recursion.
    pub(crate) eager_nodes: usize,
}

impl Method {
    pub(crate) fn of(procedure: Procedure) -> Self {
        Self { procedure, conversion: None, most_nodes: MOST_KEYS, eager_nodes: EAGER_NODES }
    }
}

/// Builds the diagram, and records its `nodes`: those built so far if a limit comes first.
pub(crate) fn resolve(formula: &Formula, method: Method, run: &mut Run) -> Result<Diagram> {
    run.record("nodes", 0);
    let budget = run.budget;
    let (mut set, originals) = almost_arbitrary(formula, budget)?;
    let rules = Rules::new(rank(&set), run.readings)?;
    run.trace(|| {
        let names: Vec<_> = originals.iter().map(|variable| (variable + 1).to_string()).collect();
        format!("variables 0, 1, ... stand for the formula's {}", names.join(", "))
    });
    let added_variables = method.conversion.map_or(Ok(0), |conversion| conversion.apply(&mut set, budget))?;
    run.trace(|| format!("S = {} is {}", notation(set.iter()), Order::of(&set).abbreviation()));

    let (sets, mut renamings, key) = (Store::default(), Store::default(), Key::default());
    renamings.number(&key, budget)?;
    let (edges, base, formula_variables) = (Vec::new(), Edge::to(TRUE), formula.variables);
    let diagram = Diagram { rules, sets, renamings, edges, base, originals, added_variables, formula_variables };
    let method = if run.reads(EAGER_ALIGN) { Method { eager_nodes: usize::MAX, ..method } } else { method };
    let (mut renamer, meter) = (Renamer::new(rules, budget), budget.meter());
    renamer.log = run.tracer.map(|_| Vec::new());
    let mut resolver = Resolver { diagram, renamer, meter, run, method, key };
    let base = resolver.base(set);

    let Resolver { mut diagram, renamer: Renamer { passes, cycles, .. }, .. } = resolver;
    let built = diagram.nodes_built() as u64;
    run.record("nodes", built);
    run.record("cra_passes", passes);
    if cycles > 0 {
        run.record("cra_cycles", cycles);
    }
    diagram.base = base?;
    if method.procedure == Procedure::Gspra {
        run.record("nodes", diagram.topological_order(budget)?.len() as u64);
        run.record("nodes_built", built);
    }
    Ok(diagram)
}

pub(super) struct Resolver<'a> {
    pub(super) diagram: Diagram,
    pub(super) renamer: Renamer<'a>,
    pub(super) meter: Meter<'a>,
    pub(super) run: &'a Run<'a>,
    pub(super) method: Method,
    key: Key,
}

impl Resolver<'_> {
    fn base(&mut self, mut set: Clauses) -> Result<Edge, Limit> {
        if set.is_empty() || set.iter().any(<[Lit]>::is_empty) {
            return Ok(Edge::leaf(set.is_empty()));
        }
        self.renamer.normalise(&mut set, true)?;
        self.trace_passes(0);
        self.run.trace(|| format!("base clause set: {}", self.renamed(&set)));
        match (self.method.procedure, self.diagram.rules.align) {
            (Procedure::Fgpra, _) => fgpra::resolve(self, set),
            (Procedure::Gspra, None) => gspra::resolve(self, set),
            (Procedure::Gspra, Some(printed)) => printed_align::resolve(self, printed, &set),
        }
    }

    /// Steps 2 and 3 below the base node. `depth` indents the trace.
    pub(super) fn normalise(&mut self, set: &mut Clauses, depth: usize) -> Result<(), Limit> {
        self.renamer.normalise(set, false)?;
        self.trace_passes(depth);
        Ok(())
    }

    pub(super) fn trace_passes(&mut self, depth: usize) {
        for line in self.renamer.log.iter_mut().flat_map(|log| log.drain(..)) {
            self.run.trace(|| indent(depth) + &line);
        }
    }

    /// Gives `node` its edges. One before it that has none yet becomes its own child.
    pub(super) fn connect(&mut self, node: u32, left: Edge, right: Edge) {
        let (edges, built) = (&mut self.diagram.edges, self.diagram.sets.len());
        edges.extend((edges.len()..built).map(|put_off| [Edge::to(put_off as u32); 2]));
        edges[node as usize] = [right, left];
    }

    /// Searches LCS.
    pub(super) fn find<'c>(&mut self, clauses: impl Iterator<Item = &'c [Lit]>) -> Option<u32> {
        self.diagram.sets.find(self.key.of_set(clauses))
    }

    /// Searches LCS, and stores the clause set if it is not there.
    pub(super) fn node<'c>(&mut self, clauses: impl Iterator<Item = &'c [Lit]>) -> Result<u32, Limit> {
        let node = self.diagram.sets.number(self.key.of_set(clauses), self.run.budget)?;
        if self.diagram.nodes_built() > self.method.most_nodes { Err(Limit::Memory) } else { Ok(node) }
    }

    pub(super) fn edge(&mut self, target: u32, origins: &[u32]) -> Result<Edge, Limit> {
        Ok(Edge { target, renaming: self.diagram.renamings.number(self.key.of_names(origins), self.run.budget)? })
    }

    /// For the trace: the set that was renamed last, and its mapping in the paper's notation `old>new`.
    pub(super) fn renamed(&self, set: &Clauses) -> String {
        let mapping = mapping(self.renamer.origins.iter().copied());
        format!("{}{}{mapping}", notation(set.iter()), if mapping.is_empty() { "" } else { " by" })
    }
}

pub(super) fn indent(depth: usize) -> String {
    "  ".repeat(depth)
}
