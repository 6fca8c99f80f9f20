//! Plans for weighted clauses with rows. The relaxation and the local search take the rows as they are, and the methods
//! that learn clauses take them encoded. No model is needed to start from, so this also decides whether there is one.

use super::general::General;
use super::tuning::{exchanges, program as tuning};
use super::{Entry, LOCAL_SEARCH, take_turns};
use crate::board::{Bounds, Context};
use crate::forms::Program;
use crate::methods::{Linear, Nearby, Propagation, Walk};

/// The least cost of `program`, or its [`Program::cost_of_no_model`]. `start` need be no model.
pub fn minimise_program(program: &Program, start: Vec<bool>, context: Context) -> Bounds {
    let (Program { formula, rows }, seed) = (program, context.seed);
    let bounds = Bounds { lower: formula.constant, upper: program.cost(&start), values: start };
    bounds.tell(context.report);
    if context.budget.check_room(4 * program.bytes()).is_err() {
        return bounds;
    }
    if Propagation::new(formula.variables, &formula.hard(), rows.list[..].into()).is_none() {
        return Bounds { lower: bounds.upper, ..bounds };
    }
    let (literals, terms) = (formula.clauses.items().len() as f64, program.terms() as f64);
    let (size, has_objective) = (literals + terms, formula.soft().next().is_some());
    let encoded_size = literals + tuning::LITERALS_PER_TERM * terms;
    let encoded = General::if_any(program.bytes(), || Some((program.to_clauses(context.budget).ok()?, 0)));
    let entries = vec![
        Entry::new(LOCAL_SEARCH, tuning::LOCAL_SEARCH, |_, _, _| Ok(Box::new(Walk::new(formula, &rows.list, seed)))),
        Entry::search("linear", tuning::LINEAR, |_, _, budget| {
            Ok(Box::new(Linear::new(formula, &rows.all(), 0, seed, budget)?))
        }),
        Entry::new("nearby", tuning::nearby(size).only_if(has_objective), |_, _, budget| {
            Ok(Box::new(Nearby::new(Linear::new(formula, &rows.all(), 0, seed, budget)?)))
        })
        .heuristic(),
        encoded.exchanges(exchanges(50.0 * size).only_if(has_objective), seed),
        encoded.cores(tuning::cores(encoded_size, has_objective), seed),
        encoded.learning(tuning::learning(encoded_size).only_if(has_objective)),
    ];
    take_turns(entries, bounds, f64::INFINITY, context)
}
