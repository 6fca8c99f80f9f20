//! Compiles a formula to a decision-DNNF: the trace of the clause search, after those of the counter's reductions that a
//! circuit can undo.

mod images;

use krom_core::base::{Budget, Limit};
use krom_core::circuit::{Builder, Circuit, Edge, Gate, NodeId};
use krom_core::formula::Clauses;

use crate::measure::Measure;
use crate::search::{Item, Kind, Race, Style, Trace, Tracer};
use crate::simplify::{Effort, condense, simplify, tighten};
use crate::tape::Tape;
use images::{Image, Images, images};

/// A circuit is kept and queried, so it deserves more simplification than a count.
const EFFORT: usize = 3;

/// What a variable is to a circuit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Only the existence of a value matters. It is false in the circuit.
    Hidden,
    Shown,
    /// Shown, but it may be left out if other shown variables define it. It then has some fixed value in the circuit.
    Dispensable,
}

/// A circuit over the first `kept` variables, of the assignments to the shown ones that extend to a model of `clauses`;
/// and the variables that were left out. Those after `kept` must be hidden. They are taken for the helpers of
/// [`chained`](krom_core::formula::Formula::chained) constraints, which suit a search in the given order. Runs inside
/// [`Budget::on_threads`].
pub fn compile(
    clauses: &Clauses,
    roles: &[Role],
    kept: usize,
    kernel: Option<&str>,
    seed: u64,
    budget: &Budget,
) -> Result<(Circuit, Vec<usize>), Limit> {
    budget.enter("simplifying");
    let having = |wanted: Role| roles.iter().map(|&role| role == wanted).collect();
    let measure =
        Measure { is_hidden: having(Role::Hidden), is_asked: having(Role::Shown), ..Measure::plain(roles.len()) };
    let (mut tape, mut builder) = (Tape::new(measure, true), Builder::new(kept));
    let simplified = simplify(roles.len(), clauses, &mut tape, budget)?;
    let tight =
        simplified.map(|formula| tighten(formula, &mut tape, &Effort::new(EFFORT, seed), budget)).transpose()?;
    let Some(formula) = tight.flatten() else { return Ok((builder.finish(NodeId::FALSE)?, Vec::new())) };
    let formula = condense(formula, &mut tape, budget)?;
    log::debug!("compiling {} variables and {} clauses", formula.variables, formula.clauses.len());
    budget.enter("compiling");
    let Images { images, root, left_out } = images(&tape, roles, kept, &mut builder);
    let preferences = Vec::from_iter(images.iter().map(|image| image.as_ref().map_or(0, |image| image.preference)));
    let tracer = Tracer::for_circuit(&tape.measure, &preferences);
    let mut race = Race::new(&formula, tracer, seed, budget);
    if kept < roles.len() {
        race.favour_given_order();
    }
    race.favour(Style::forced(kernel));
    loop {
        if let Some((rest, tracer)) = race.turn()? {
            drop(race);
            let rest = built(tracer.into_trace(), rest, &images, &mut builder, budget)?;
            let root = builder.and(&[], &[root, rest]);
            return Ok((builder.finish(root)?, left_out));
        }
    }
}

/// The gate for the node `root` of a `trace`, over the user's variables.
fn built(
    trace: Trace,
    root: u32,
    images: &[Option<Image>],
    builder: &mut Builder,
    budget: &Budget,
) -> Result<NodeId, Limit> {
    let (mut gates, mut meter) = (vec![NodeId::FALSE; trace.nodes.len()], budget.meter());
    let image = |variable: usize| images[variable].as_ref().expect("a trace has no hidden variable");
    for node in trace.reached(root).into_iter().map(|node| node as usize) {
        meter.tick(20)?;
        let pivot = match trace.nodes[node].kind {
            Kind::Decision(pivot) => {
                Some((pivot.variable(), image(pivot.variable()).sides[usize::from(pivot.value())]))
            }
            _ => None,
        };
        let edge = |item: &Item| match *item {
            Item::Node(child) => Edge::to(gates[child as usize]),
            Item::Free(variable) => Edge::to(image(variable as usize).free),
            Item::Literal(literal) => {
                let side = image(literal.variable()).sides[usize::from(literal.value())];
                // The pivot's own literal goes on the decision's edge.
                if pivot.is_some_and(|(variable, _)| variable == literal.variable()) {
                    Edge::to(side.child)
                } else {
                    side
                }
            }
        };
        let branches =
            Vec::from_iter(trace.lists_of(node).map(|items| builder.gate(Gate::And, items.iter().map(edge))));
        gates[node] = match pivot.and_then(|(_, side)| side.literal()) {
            Some(held) => builder.decision(
                held.variable(),
                branches[usize::from(held.value())],
                branches[usize::from(!held.value())],
            ),
            None => branches[0],
        };
    }
    Ok(gates[root as usize])
}
