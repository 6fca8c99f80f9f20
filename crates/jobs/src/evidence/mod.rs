//! The job of deciding satisfiability with evidence for a no: a core of the assumptions, a proof, an explanation.

mod explain;
mod reasoning;
mod reasons;
mod redundant;
#[cfg(test)]
pub(crate) mod tests;
mod why_not;

use std::io::Write;

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{Formula, Lit, Model, assumed};
use krom_core::sat::traced::{Found, cannot_write};
use krom_core::sat::{Cadical, ProofFormat, chains, traced, two_sat};
use rustc_hash::FxHashSet;

use super::solve::{as_binary, solve};
pub use explain::{Explanation, Step, explain};
pub(crate) use reasoning::{Deduction, Outcome};
pub use reasons::Reason;
pub use redundant::redundant;
pub use why_not::{Explainer, Refusal, why_not};

/// With linear constraints, clause learning gets this many conflicts, since it cannot count.
const PLAIN_CONFLICTS: usize = 5000;

/// Whether a formula has a model in which some assumptions hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sat {
    /// It has.
    #[non_exhaustive]
    Satisfiable {
        /// It has been evaluated on the clauses and the assumptions.
        model: Model,
    },
    /// It has not.
    #[non_exhaustive]
    Unsatisfiable {
        /// Assumptions that no model holds together, once each and in the order given. Fewer may be enough. If there are
        /// none, the formula has no model at all.
        core: Vec<i32>,
    },
}

impl Sat {
    #[doc(hidden)]
    pub fn judged(formula: &Formula, assumptions: &[Lit], found: Found) -> Result<Self> {
        match found {
            Ok(values) => {
                let model = formula.confirm_extended(values)?;
                if !assumptions.iter().all(|literal| literal.holds(&model.values)) {
                    return Err(Error::Internal("a model broke an assumption".into()));
                }
                Ok(Self::Satisfiable { model })
            }
            Err(core) => {
                let mut left: FxHashSet<Lit> = core.into_iter().collect();
                let core = assumptions.iter().filter(|literal| left.remove(literal));
                Ok(Self::Unsatisfiable { core: core.map(|literal| literal.to_dimacs()).collect() })
            }
        }
    }
}

/// A model of `formula` in which `assumptions` hold, or a core of them. For many calls, use a
/// [`Solver`](crate::incremental::Solver).
///
/// A formula whose clauses have at most two distinct literals takes linear time, and its core has at most two literals.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[-1, 2])?;
/// let answer = krom::solve_assuming(&formula, &[1, 3, -2], &Default::default(), &Default::default())?;
/// assert!(matches!(answer, krom::Sat::Unsatisfiable { core, .. } if core == [1, -2]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Argument`] if an assumption is not on a variable of the formula; [`Error::Stopped`] if the budget runs out.
pub fn solve_assuming(formula: &Formula, assumptions: &[i32], options: &Options, budget: &Budget) -> Result<Sat> {
    if assumptions.is_empty() {
        let model = solve(formula, options, budget)?;
        return Ok(model.map_or(Sat::Unsatisfiable { core: Vec::new() }, |model| Sat::Satisfiable { model }));
    }
    decide(formula, assumptions, None, options, budget)
}

/// As [`solve_assuming`], and writes to `out` an LRAT proof of an unsatisfiable answer. After any other outcome,
/// discard what was written.
///
/// The proof numbers the clauses from 1 as in [`Formula::clauses`]. The assumptions follow them as unit clauses, in the
/// order given, and only those of the core are used. The last step is the empty clause.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[-1, 2])?;
/// formula.add_clause(&[-2])?;
/// let (mut proof, format) = (Vec::new(), krom::ProofFormat::Text);
/// krom::solve_with_proof(&formula, &[1], format, &mut proof, &Default::default(), &Default::default())?;
/// assert_eq!(proof, b"4 0 2 1 3 0\n");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Also [`Error::Io`] as soon as `out` fails, and [`Error::Input`] if the formula has constraints that are not clauses.
pub fn solve_with_proof(
    formula: &Formula,
    assumptions: &[i32],
    format: ProofFormat,
    mut out: impl Write,
    options: &Options,
    budget: &Budget,
) -> Result<Sat> {
    formula.check_clausal("an LRAT proof")?;
    let answer = decide(formula, assumptions, Some((format, &mut out)), options, budget)?;
    out.flush().map_err(cannot_write)?;
    Ok(answer)
}

type Proof<'a> = Option<(ProofFormat, &'a mut dyn Write)>;

fn decide(formula: &Formula, assumptions: &[i32], proof: Proof, options: &Options, budget: &Budget) -> Result<Sat> {
    budget.enter("solving");
    let (assumptions, clausal) = (assumed(assumptions, formula.variables)?, formula.clausal(budget)?);
    let Formula { variables, clauses, .. } = &*clausal;
    let found = if let Some(mut binary) = as_binary(clauses) {
        assumptions.iter().for_each(|&literal| binary.push([literal]));
        let values = two_sat::solve(*variables, &binary, budget)?;
        drop(binary);
        match values {
            Some(values) => Ok(values),
            None => Err(refute_binary(&clausal, &assumptions, proof, budget)?),
        }
    } else if let Some((format, out)) = proof {
        traced::solve(formula, &assumptions, format, out, options.seed, budget)?
    } else {
        let mut solver = Cadical::new(*variables, clauses, options.seed, budget)?;
        if formula.has_rows() && solver.solve_within(&assumptions, PLAIN_CONFLICTS as i32)?.is_none() {
            let narrowed = formula.with_units(&assumptions);
            solve(&narrowed, options, budget)?.map(|model| model.values).ok_or_else(|| assumptions.clone())
        } else {
            solver.decide(&assumptions)?
        }
    };
    Sat::judged(formula, &assumptions, found)
}

/// Returns the core.
fn refute_binary(formula: &Formula, assumptions: &[Lit], proof: Proof, budget: &Budget) -> Result<Vec<Lit>> {
    budget.enter("proving");
    let clauses = &formula.clauses;
    let chains = chains::find(clauses, assumptions, budget)?
        .ok_or_else(|| Error::Internal("a 2-CNF had neither a model nor a refutation".into()))?;
    if let Some((format, out)) = proof {
        out.write_all(&chains::proof(&chains, clauses, assumptions.len(), format, budget)?).map_err(cannot_write)?;
    }
    let used = chains.iter().flatten().filter(|inference| inference.source as usize >= clauses.len());
    Ok(used.filter_map(|inference| inference.conclusion).collect())
}
