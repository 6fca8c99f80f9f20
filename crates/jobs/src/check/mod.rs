//! Checks of any solver's answers. They use the base layer and CaDiCaL, and none of the methods that find answers.

mod circuit;
mod model;
mod proof;
#[cfg(test)]
mod tests;

use krom_core::base::{Budget, Error, Limit, Rational, Result};
use krom_core::formula::{Formula, WeightedFormula, Whole, assumed};
use krom_formats::{Answer, Parsed, Reader, Statement, Status};

/// What a check established.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checked {
    /// The model meets every clause, whatever the values of any variables that it leaves out.
    Model,
    /// The proof shows that the clauses have no model. Of a weighted formula, those are the hard ones.
    Refutation,
    /// The model meets every hard clause and has the stated cost. Whether another costs less is not checked.
    #[non_exhaustive]
    Cost {
        /// The weight of the soft clauses that it leaves false.
        cost: u128,
        /// What that [stands for](WeightedFormula::value_of).
        value: Rational,
    },
    /// The circuit is decomposable, deterministic and equivalent to the formula, or to its projection on the circuit's shown variables.
    #[non_exhaustive]
    Circuit {
        /// The number of models, over the circuit's shown variables.
        count: Rational,
        /// How many variables the circuit shows, if it hides some.
        shown: Option<usize>,
        /// Their total weight, if the formula has weights and no other projection than the circuit.
        weight: Option<Rational>,
    },
    /// Nothing: the evidence is wrong or missing.
    #[non_exhaustive]
    Rejected {
        /// The fault, or what evidence would do.
        reason: String,
    },
}

impl Checked {
    /// Whether the evidence was accepted.
    pub fn is_verified(&self) -> bool {
        !matches!(self, Self::Rejected { .. })
    }
}

/// Checks a solver's `answer` to a CNF or WCNF `problem`.
///
/// The answer is the text of the SAT Competition, the MaxSAT Evaluation or MiniSat, krom's JSON, or a circuit in the d4
/// or c2d format. One that says unsatisfiable needs an LRAT `proof`, which is not read otherwise; a proof needs no
/// answer. The warnings are those of the problem and the answer.
///
/// ```
/// use krom::{Checked, Reader};
///
/// let check = |answer: &str| {
///     let problem = Reader::new("p cnf 3 2\n1 2 0\n-1 0\n".as_bytes(), "problem");
///     let answer = Reader::new(answer.as_bytes(), "answer");
///     krom::check(problem, Some(answer), None, &Default::default()).map(|parsed| parsed.problem)
/// };
/// assert_eq!(check("s SATISFIABLE\nv -1 2 0\n")?, Checked::Model);
/// assert!(!check("s SATISFIABLE\nv 1 2 0\n")?.is_verified());
/// assert!(matches!(check("o 1\nv 110\n")?, Checked::Cost { cost: 1, .. }));
/// let circuit = check("o 1 0\nt 2 0\n1 2 -1 2 0\n")?;
/// assert!(matches!(circuit, Checked::Circuit { count, .. } if count.to_string() == "2"));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// If a file is unreadable or malformed, or the budget runs out. Wrong evidence is [`Checked::Rejected`].
pub fn check(
    problem: Reader,
    answer: Option<Reader>,
    proof: Option<Reader>,
    budget: &Budget,
) -> Result<Parsed<Checked>> {
    check_parsed(|is_optimised| problem.whole_for(is_optimised, budget), false, answer, proof, budget)
}

/// As [`check`], for an answer to `formula` under `assumptions`. They count as unit clauses after the formula's own, as
/// in [`solve_with_proof`](crate::evidence::solve_with_proof).
///
/// ```
/// let check = |assumptions: &[i32]| {
///     let answer = krom::Reader::new("s SATISFIABLE\nv 1 -2 0\n".as_bytes(), "answer");
///     krom::check_assuming(krom::Formula::new(2)?, assumptions, Some(answer), None, &Default::default())
/// };
/// assert!(check(&[-2])?.problem.is_verified() && !check(&[2])?.problem.is_verified());
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`check`]; also if an assumption is on no variable of the formula.
pub fn check_assuming(
    mut formula: Formula,
    assumptions: &[i32],
    answer: Option<Reader>,
    proof: Option<Reader>,
    budget: &Budget,
) -> Result<Parsed<Checked>> {
    assumed(assumptions, formula.variables)?.into_iter().for_each(|literal| formula.clauses.push([literal]));
    let parsed = Parsed::new(Whole::Cnf(formula), Vec::new());
    check_parsed(|_| Ok(parsed), !assumptions.is_empty(), answer, proof, budget)
}

/// `problem` reads the problem as the job that the answer is from would, which is MaxSAT if it is passed true.
fn check_parsed(
    problem: impl FnOnce(bool) -> Result<Parsed<Whole>>,
    has_assumptions: bool,
    answer: Option<Reader>,
    proof: Option<Reader>,
    budget: &Budget,
) -> Result<Parsed<Checked>> {
    let (Parsed { problem, warnings, .. }, answer) = match answer {
        Some(answer) => answer.answer(problem, budget)?,
        None => (
            problem(false)?,
            Answer::Statement(Statement { status: Some(Status::Unsatisfiable), ..Statement::default() }),
        ),
    };
    let outcome = match (answer, problem) {
        (Answer::Statement(statement), _) if has_assumptions && statement.is_maxsat() => {
            reject("this answers MaxSAT, which takes no assumptions; make them hard clauses of a WCNF file")
        }
        (Answer::Statement(statement), problem) => check_statement(problem, &statement, proof, budget),
        (Answer::Circuit(file), Whole::Cnf(formula)) => circuit::check(&formula, *file, budget),
        (Answer::Circuit(_), _) => reject("a circuit answers a CNF formula, not a WCNF one"),
    };
    Ok(Parsed::new(settled(outcome)?, warnings))
}

/// Checks an LRAT `proof`, text or binary, that `formula` has no model. Its clauses have the ids from 1, in order.
///
/// The proof is read as a stream, up to its empty clause, and only the clauses not yet deleted are kept.
///
/// ```
/// let (mut formula, budget) = (krom::Formula::new(2)?, krom::Budget::default());
/// for clause in [[1, 2], [1, -2], [-1, 2], [-1, -2]] {
///     formula.add_clause(&clause)?;
/// }
/// let check = |proof: &str| krom::check_proof(&formula, krom::Reader::new(proof.as_bytes(), "proof"), &budget);
/// assert_eq!(check("5 1 0 1 2 0\n6 0 5 3 4 0\n")?, krom::Checked::Refutation);
/// assert!(!check("5 0 1 2 3 4 0\n")?.is_verified());
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`check`].
pub fn check_proof(formula: &Formula, proof: Reader, budget: &Budget) -> Result<Checked> {
    settled(proof::check(formula, proof, budget))
}

fn check_statement(problem: Whole, statement: &Statement, proof: Option<Reader>, budget: &Budget) -> Outcome {
    match (statement.status, &statement.model, proof) {
        _ if statement.is_count => {
            reject("a count carries no evidence; check a circuit of the formula instead, as `krom compile` writes")
        }
        (Some(Status::Unknown), ..) => {
            reject("UNKNOWN claims nothing; a model, an LRAT proof or a circuit could be checked")
        }
        (Some(Status::Unsatisfiable), Some(_), _) => reject("the answer says UNSATISFIABLE but gives a model"),
        (Some(Status::Unsatisfiable) | None, None, Some(proof)) => proof::check(problem.hard(), proof, budget),
        (Some(Status::Unsatisfiable), None, None) => {
            reject("UNSATISFIABLE alone carries no evidence; give the solver's LRAT proof with `--proof`")
        }
        (None, None, None) => reject("the answer is empty; a model, an LRAT proof or a circuit could be checked"),
        (_, None, _) => reject("the answer gives no model; have the solver print its `v` lines"),
        (_, Some(model), _) => match problem {
            Whole::Wcnf(formula) => model::check_cost(&formula, model, statement.cost.as_ref(), budget),
            cnf if !statement.is_maxsat() => model::check(cnf.hard(), model, budget),
            cnf => {
                cnf.hard().check_clausal("MaxSAT on a CNF file")?;
                model::check_cost(&WeightedFormula::from(cnf.into_hard()), model, statement.cost.as_ref(), budget)
            }
        },
    }
}

/// Why a check ended early.
enum Failure {
    Rejected(String),
    Error(Error),
}

type Outcome<T = Checked> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Error(limit.into())
    }
}

fn reject<T>(reason: impl Into<String>) -> Outcome<T> {
    Err(Failure::Rejected(reason.into()))
}

fn settled(outcome: Outcome) -> Result<Checked> {
    outcome.or_else(|failure| match failure {
        Failure::Rejected(reason) => Ok(Checked::Rejected { reason }),
        Failure::Error(error) => Err(error),
    })
}

/// A clause as in DIMACS, shortened if it is long.
fn shown(clause: &[krom_core::formula::Lit]) -> String {
    const MOST: usize = 12;
    let literals: String = clause.iter().take(MOST).map(|literal| format!("{} ", literal.to_dimacs())).collect();
    format!("`{literals}{}0`", if clause.len() > MOST { "... " } else { "" })
}
