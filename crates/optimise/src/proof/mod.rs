//! A VeriPB proof of a cost that the fast methods have already found.
//!
//! The proof supposes a cheaper model and derives a contradiction. Two methods whose steps are cutting planes take turns
//! at that, on the user's own clauses: `cores` with its clique covers, and for binary clauses `cycles`.

mod relaxed;
#[cfg(test)]
mod tests;
pub(crate) mod veripb;

use std::cell::{Cell, RefCell};
use std::fmt::Write as _;
use std::io::Write;

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{WeightedFormula, satisfies};
use krom_core::sat::traced::cannot_write;

use super::board::{Board, Bounds, Context, Method};
use super::forms::{Cost, Objective};
use super::methods::{Cores, CycleProver, Ledger};
use relaxed::Relaxed;
use veripb::{Id, Literal, Name, Steps, Then};

/// Cores finish most small problems within this work, before the cut has been restated.
const HEAD_START: usize = 5_000_000;
const WORK_PER_RESTATED_CLAUSE: usize = 20_000;
/// The literal that the cost is within the one asked for.
const WITHIN: Literal = Literal(Name::Fresh('w', 0), true);

/// What is to be proved.
#[derive(Clone, Debug)]
pub enum Conclusion {
    /// This model has this cost, and none has less.
    Optimum(Vec<bool>, Cost),
    /// The hard clauses have a model, but none that costs less than this.
    AtLeast(Cost),
    NoModel,
}

impl Conclusion {
    /// What every model costs at least, if there is one.
    fn cost(&self) -> Option<Cost> {
        match *self {
            Self::Optimum(_, cost) | Self::AtLeast(cost) => Some(cost),
            Self::NoModel => None,
        }
    }
}

/// `formula` has only clauses.
pub fn prove(
    formula: &WeightedFormula,
    conclusion: &Conclusion,
    out: &mut dyn Write,
    options: &Options,
    budget: &Budget,
) -> Result<()> {
    let context =
        Context { seed: options.seed, kernel: options.kernel, budget, report: &|_, _, _| {}, ceiling: &|| Cost::MAX };
    let relaxed = budget.on_threads(|| Relaxed::new(formula, conclusion, Context { kernel: None, ..context }))?;
    let (out, failure) = (RefCell::new(out), Cell::new(None));
    let sink = |text: &str| failure.set(failure.take().or_else(|| out.borrow_mut().write_all(text.as_bytes()).err()));
    let check = || failure.take().map_or(Ok(budget.check()?), |failure| Err(cannot_write(failure)));
    let constraints = formula.hard.clauses.len() + formula.soft.iter().filter(|clause| clause.len() > 1).count();
    let last = Cell::new(constraints as Id);
    sink(&format!("pseudo-Boolean proof version 3.0\nf {constraints};\n"));
    let steps = Steps { sink: &sink, last: &last, names: &relaxed.names, letter: 's', supposition: None };
    let bounds = match *conclusion {
        Conclusion::Optimum(ref model, cost) => {
            refute(&relaxed, Some((steps.derive(&solution(formula, model)), cost)), steps, context, &check)?;
            format!("{cost} {cost}")
        }
        Conclusion::AtLeast(cost) => {
            let (goals, constant) = objective(formula);
            let (total, beyond) = (goals.iter().map(|&(weight, _)| weight).sum::<Cost>(), cost - constant);
            let ceiling = steps.unless(!WITHIN, goals.iter().copied(), total + 1 - beyond);
            let floor = steps.unless(WITHIN, goals.iter().map(|&(weight, goal)| (weight, !goal)), beyond);
            refute(&relaxed, Some((ceiling, cost)), Steps { supposition: Some(WITHIN), ..steps }, context, &check)?;
            let refuted = Steps { supposition: Some(WITHIN), ..steps }.clause(&[]);
            format!("{cost} : {} INF", steps.sum(&[(floor, 1), (refuted, beyond.max(1))], &[], Then::Keep))
        }
        Conclusion::NoModel => {
            refute(&relaxed, None, steps, context, &check)?;
            "INF INF".into()
        }
    };
    sink(&format!("output NONE;\nconclusion BOUNDS {bounds};\nend pseudo-Boolean proof;\n"));
    check()?;
    out.borrow_mut().flush().map_err(cannot_write)
}

/// The step that shows the model, and adds the constraint that another must be cheaper.
fn solution(formula: &WeightedFormula, model: &[bool]) -> String {
    let given = model.iter().enumerate().map(|(variable, &value)| Literal(Name::Given(variable), value));
    let relaxed = (1..).zip(formula.in_order()).filter(|(_, (clause, weight))| weight.is_some() && clause.len() > 1);
    let holding = relaxed.map(|(place, (clause, _))| Literal(Name::Holds(place), satisfies(model, clause)));
    let mut text = String::from("soli");
    given.chain(holding).for_each(|literal| _ = write!(text, " {literal}"));
    text + ";\n"
}

/// The literals that cost their weight when false, and the weight of the empty clauses.
fn objective(formula: &WeightedFormula) -> (Vec<(Cost, Literal)>, Cost) {
    let (mut goals, mut constant) = (Vec::new(), 0);
    for (place, (clause, weight)) in (1..).zip(formula.in_order()) {
        match (clause, weight.unwrap_or(0) as Cost) {
            (_, 0) => {}
            ([], weight) => constant += weight,
            ([unit], weight) => goals.push((weight, Literal(Name::Given(unit.variable()), unit.value()))),
            (_, weight) => goals.push((weight, Literal(Name::Holds(place), true))),
        }
    }
    (goals, constant)
}

/// Derives the empty clause. `ceiling` has the constraint that the cost is below some number, and that number.
fn refute(
    relaxed: &Relaxed,
    ceiling: Option<(Id, Cost)>,
    steps: Steps,
    context: Context,
    check: &dyn Fn() -> Result<()>,
) -> Result<()> {
    let (Relaxed { formula, given, .. }, Context { seed, kernel, budget, .. }) = (relaxed, context);
    if relaxed.has_empty_clause {
        steps.clause(&[]);
        return Ok(());
    }
    let upper = ceiling.map_or(Cost::MAX, |(_, cost)| cost);
    let board = Board::new(Bounds { lower: 0, upper, values: Vec::new() }, context);
    let mut cores = Cores::proving(formula, Ledger::new(steps, ceiling.map(|(id, _)| id)), seed, budget)?;
    let objective = Objective::new(formula);
    let for_cycles = ceiling.filter(|_| kernel != Some("cores") && CycleProver::suits(&objective, *given));
    let (mut cycles, is_forced) = (None, kernel == Some("cycles"));
    let (mut core_work, mut cycle_work) = (0, HEAD_START + WORK_PER_RESTATED_CLAUSE * formula.weights.len());
    loop {
        check()?;
        if let Some(ceiling) = for_cycles.filter(|_| is_forced || cycle_work < core_work) {
            let begin = || CycleProver::new(&objective, *given, ceiling, Steps { letter: 'e', ..steps }, budget);
            let prover = match &mut cycles {
                Some(prover) => prover,
                None => cycles.insert(begin()?),
            };
            cycle_work += prover.step()?;
            if prover.is_done() {
                log::debug!("cycles proved the bound");
                return Ok(());
            }
            continue;
        }
        let turn = cores.step(&board)?;
        // A lemma of the solver's takes the checker longer than it took to find.
        core_work += 2 * turn.work;
        if board.upper() < upper {
            return Err(Error::Internal("a model was cheaper than the cost to be proved".into()));
        } else if turn.lower >= Some(upper) {
            log::debug!("cores proved the bound");
            cores.conclude();
            return Ok(());
        }
    }
}
