//! Reads a command's input and runs its job.

use krom::{Budget, Count, Error, MaxSat, Model, Parsed, Reader, Result, WeightedFormula};

use crate::answer::{Answer, Culprit, Status};
use crate::arguments::{Common, GraphCommand, Job, Task};
use crate::engine::Engine;
use crate::messages::Messages;

pub fn run(job: &Job, common: &Common, budget: &Budget, messages: &Messages) -> Result<Answer> {
    let options = match *job {
        Job::Maxsat { at_most: Some(cost), .. } => common.options().with_cost_at_most(cost),
        _ => common.options(),
    };
    let mut engine = Engine::new(common, options, budget)?;
    let outcome = answer(job, reader(job, common)?, &mut engine, messages);
    engine.finish(outcome)
}

fn answer(job: &Job, reader: Reader, engine: &mut Engine, messages: &Messages) -> Result<Answer> {
    let budget = engine.budget;
    match *job {
        Job::Solve(_) => {
            let formula = announced(reader.formula(budget)?, messages);
            let model = engine.solve(&formula)?;
            let status = if model.is_some() { Status::Satisfiable } else { Status::Unsatisfiable };
            let sizes = vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())];
            Ok(Answer { status, model, sizes, ..Answer::default() })
        }
        Job::Count { task, .. } => {
            check_task(task)?;
            let parsed = reader.formula(budget)?;
            parsed.problem.check_countable()?;
            let formula = announced(parsed, messages);
            let sizes = vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())];
            Ok(Answer { sizes, ..counted(&engine.count(&formula)?) })
        }
        Job::Graph(GraphCommand::IndependentSets(_)) => {
            let graph = announced(reader.graph(budget)?, messages);
            let sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
            Ok(Answer { sizes, ..counted(&krom::count_independent_sets(&graph, &engine.options, budget)?) })
        }
        Job::Maxsat { culprits: lists_culprits, .. } => {
            let formula = announced(reader.weighted_formula(budget)?, messages);
            let answer = optimised(engine.maxsat(&formula)?, budget);
            let culprits = answer.model.as_ref().filter(|_| lists_culprits).map(|model| culprits(&formula, model));
            let sizes = vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())];
            Ok(Answer { culprits, sizes, ..answer })
        }
    }
}

fn reader(job: &Job, common: &Common) -> Result<Reader<'static>> {
    let reader = match &job.input().file {
        Some(path) if path.as_os_str() != "-" => Reader::open(path)?,
        _ => Reader::new(std::io::stdin().lock(), "<stdin>"),
    };
    Ok(common.format(job).into_iter().fold(reader, Reader::with_format).with_strict(common.strict))
}

fn announced<T>(parsed: Parsed<T>, messages: &Messages) -> T {
    parsed.warnings.iter().for_each(|warning| messages.warning(warning));
    parsed.problem
}

fn check_task(task: Task) -> Result<()> {
    let name = match task {
        Task::Mc => return Ok(()),
        Task::Wmc => "weighted counting (`wmc`)",
        Task::Pmc => "projected counting (`pmc`)",
        Task::Pwmc => "projected weighted counting (`pwmc`)",
    };
    Err(Error::Argument(format!("{name} is not supported")))
}

fn counted(count: &Count) -> Answer {
    let status = if count.is_zero() { Status::Unsatisfiable } else { Status::Satisfiable };
    Answer { status, value: Some(count.to_string()), log10: Some(count.log10()), ..Answer::default() }
}

fn optimised(outcome: MaxSat, budget: &Budget) -> Answer {
    let with_model = |status, cost: u128, model, lower_bound| Answer {
        status,
        value: Some(cost.to_string()),
        model: Some(model),
        lower_bound: Some(lower_bound),
        upper_bound: Some(cost),
        ..Answer::default()
    };
    match outcome {
        MaxSat::Optimum { cost, model, .. } => with_model(Status::Optimum, cost, model, cost),
        MaxSat::Feasible { cost, model, lower_bound, .. } => {
            Answer { stopped: budget.check().err(), ..with_model(Status::Feasible, cost, model, lower_bound) }
        }
        MaxSat::Unsatisfiable => Answer { status: Status::Unsatisfiable, ..Answer::default() },
        MaxSat::NoneWithin { lower_bound, .. } => {
            Answer { status: Status::Unsatisfiable, lower_bound: Some(lower_bound), ..Answer::default() }
        }
        _ => Answer::default(),
    }
}

fn culprits(formula: &WeightedFormula, model: &Model) -> Vec<Culprit> {
    let name = |literal: &i32| formula.variable_name(literal.unsigned_abs() as usize).map(String::from);
    formula
        .culprits(model)
        .into_iter()
        .map(|clause| Culprit { names: clause.literals.iter().map(name).collect(), clause })
        .collect()
}
