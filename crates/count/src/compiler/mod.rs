//! Compiles a formula to a decision-DNNF: the trace of the clause search, after those of the counter's reductions that a
//! circuit can undo.

mod origins;
mod recorder;

use krom_core::base::{Budget, Limit};
use krom_core::circuit::{Builder, Circuit, NodeId};
use krom_core::formula::Clauses;

use super::search::{Race, Style};
use super::simplify::{condense, simplify, tighten};
use origins::Origins;
use recorder::Recorder;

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
/// and the variables that were left out. Those after `kept` are hidden, and define chains along the others in order.
/// Runs inside [`Budget::on_threads`].
pub fn compile(
    clauses: &Clauses,
    roles: &[Role],
    kept: usize,
    kernel: Option<&str>,
    seed: u64,
    budget: &Budget,
) -> Result<(Circuit, Vec<usize>), Limit> {
    budget.enter("simplifying");
    let mut origins = Origins::new(roles, kept);
    let simplified = simplify(roles.len(), clauses, &mut origins, budget)?;
    let tight = simplified.map(|formula| tighten(formula, &mut origins, EFFORT, seed, budget)).transpose()?;
    let Some(formula) = tight.flatten() else { return Ok((Builder::new(kept).finish(NodeId::FALSE)?, Vec::new())) };
    let formula = condense(formula, &mut origins, budget)?;
    log::debug!("compiling {} variables and {} clauses", formula.variables, formula.clauses.len());
    budget.enter("compiling");
    let (builder, root, images, left_out) = origins.finish();
    let mut race = Race::new(formula.variables, &formula.clauses, Recorder::new(&builder, &images), seed, budget);
    if kept < roles.len() {
        race.favour_given_order();
    }
    race.favour(Style::forced(|name| kernel == Some(name)));
    loop {
        if let Some((rest, recorder)) = race.turn()? {
            let mut builder = recorder.into_builder();
            let root = builder.and(&[], &[root, rest]);
            return Ok((builder.finish(root)?, left_out));
        }
    }
}
