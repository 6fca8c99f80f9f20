//! The job of proving an answer to a checker that is not krom's.

mod count;
mod restate;
#[cfg(test)]
mod tests;

use std::io::Write;

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{Formula, Graph, Qubo, WeightedFormula};
use krom_core::sat::traced::cannot_write;
use krom_formats::Lines;
use krom_optimise::forms::Cost;
use krom_optimise::proof::{Conclusion, prove};

use super::graph::GraphProblem;
use super::maxsat::MaxSat;
use super::qubo;
use super::solution::Solution;
pub(crate) use restate::Restatement;

/// An answer as a claim about plain clauses, which can be written with its proof.
///
/// An optimum gets a WCNF file and a VeriPB proof, for `veripb --wcnf FORMULA PROOF`. A count gets a CNF file and a CPOG
/// proof, for `cpog-check FORMULA PROOF`. Proving is a search of its own, and may take far longer than the answer did.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("h 1 2 0\n3 -1 0\n5 -2 0\n".as_bytes(), "in").weighted_formula(&budget)?.problem;
/// let outcome = krom::maxsat(&formula, &options, &budget)?;
/// let (certificate, mut proof) = (krom::Certificate::of_maxsat(&formula, &outcome, &options, &budget)?, Vec::new());
/// certificate.write_proof(&mut proof, &options, &budget)?;
/// assert!(String::from_utf8_lossy(&proof).contains("conclusion BOUNDS 3 3;"));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    claim: Claim,
    /// They tell a reader of the formula what it stands for.
    remarks: Vec<String>,
}

#[derive(Clone, Debug)]
enum Claim {
    Cost(Box<WeightedFormula>, Conclusion),
    Count(Box<Formula>),
}

impl Certificate {
    /// For what [`maxsat`](crate::maxsat::maxsat) gave under `options`: that the cost is optimal, that the hard clauses
    /// have no model, or that none is within the cost asked for. The proof also fits the formula's own file, if that is
    /// in the headerless WCNF of 2022 with whole weights.
    ///
    /// # Errors
    /// [`Error::Argument`] if `outcome` is only feasible, or its model does not have its cost on `formula`.
    pub fn of_maxsat(formula: &WeightedFormula, outcome: &MaxSat, options: &Options, budget: &Budget) -> Result<Self> {
        let formula = formula.clausal(budget)?.into_owned();
        let conclusion = match *outcome {
            MaxSat::Optimum { cost, ref model } => {
                let values = extended(&formula.hard, &model.values, options, budget)?;
                if formula.cost(&values) != Some(cost) {
                    return Err(not_its_answer());
                }
                Conclusion::Optimum(values, cost as Cost)
            }
            MaxSat::Unsatisfiable => Conclusion::NoModel,
            MaxSat::NoneWithin { lower_bound } => Conclusion::AtLeast(
                options.at_most.map_or(lower_bound, |it| lower_bound.min(it.saturating_add(1))) as Cost,
            ),
            MaxSat::Feasible { .. } => return Err(not_optimal()),
        };
        let mut remarks = Vec::from_iter(formula.unit.iter().map(|unit| format!("A weight of 1 stands for {unit}.")));
        if formula.is_maximum || !formula.offset.is_zero() {
            let sign = if formula.is_maximum { "less" } else { "plus" };
            remarks.push(format!("The objective is {} {sign} the cost.", formula.offset));
        }
        Ok(Self { claim: Claim::Cost(Box::new(formula), conclusion), remarks })
    }

    /// For what [`optimise_graph`](crate::graph::optimise_graph) gave. The WCNF has a variable for each vertex.
    ///
    /// ```
    /// let (mut graph, problem, budget) = (krom::Graph::new(2)?, krom::GraphProblem::VertexCover, Default::default());
    /// graph.add_edge(0, 1)?;
    /// let (cover, mut wcnf) = (krom::optimise_graph(&graph, problem, &Default::default(), &budget)?, Vec::new());
    /// krom::Certificate::of_graph(&graph, problem, &cover, &budget)?.write_formula(&mut wcnf, &budget)?;
    /// assert!(wcnf.ends_with(b"h 1 2 0\n1 -1 0\n1 -2 0\n"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Argument`] if `solution` is not an optimum of this problem, or the weights span too many digits.
    pub fn of_graph(graph: &Graph, problem: GraphProblem, solution: &Solution, budget: &Budget) -> Result<Self> {
        let (objective, encoding) = problem.posed(graph, budget)?;
        let names = (0..graph.vertices).map(|vertex| graph.vertex_name(vertex).into_owned());
        restate::claim(&objective, &*encoding, names, solution, budget)
    }

    /// For what [`minimise_qubo`](crate::qubo::minimise_qubo) or [`maximise_qubo`](crate::qubo::maximise_qubo) gave.
    ///
    /// ```
    /// let (qubo, budget) = (krom::Qubo::new(2)?, Default::default());
    /// let least = krom::minimise_qubo(&qubo, &Default::default(), &budget)?;
    /// assert!(krom::Certificate::of_qubo(&qubo, false, &least, &budget).is_ok());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::of_graph`].
    pub fn of_qubo(qubo: &Qubo, is_maximum: bool, solution: &Solution, budget: &Budget) -> Result<Self> {
        let name =
            |it: usize| qubo.labels().map_or_else(|| (it + qubo.first_number).to_string(), |all| all[it].clone());
        restate::claim(&qubo::objective(qubo, is_maximum), qubo, (0..qubo.variables).map(name), solution, budget)
    }

    /// For the count or total weight of `formula`, which the checker works out from the proof and prints.
    ///
    /// ```
    /// let (mut formula, budget, mut cnf) = (krom::Formula::new(2)?, Default::default(), Vec::new());
    /// formula.add_clause(&[1, 2])?;
    /// krom::Certificate::of_count(&formula, &budget)?.write_formula(&mut cnf, &budget)?;
    /// assert!(cnf.ends_with(b"p cnf 2 1\n1 2 0\n"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Argument`] if the count is projected, which CPOG cannot state.
    pub fn of_count(formula: &Formula, budget: &Budget) -> Result<Self> {
        let (formula, factor) = count::plain(formula, budget)?;
        let remark = (!factor.is_one()).then(|| format!("The weighted count is {factor} times the answer."));
        Ok(Self { claim: Claim::Count(Box::new(formula)), remarks: Vec::from_iter(remark) })
    }

    /// Writes the formula that the proof refers to.
    ///
    /// # Errors
    /// [`Error::Io`] if `out` fails; [`Error::Stopped`] if the budget runs out.
    pub fn write_formula(&self, mut out: impl Write, budget: &Budget) -> Result<()> {
        let mut lines = Lines::new(&mut out, "the proof's formula", budget);
        self.remarks.iter().try_for_each(|remark| lines.put(format_args!("c {remark}\n")))?;
        match &self.claim {
            Claim::Cost(formula, _) => lines.weighted_clauses(formula)?,
            Claim::Count(formula) => count::write_formula(formula, &mut lines)?,
        }
        out.flush().map_err(cannot_write)
    }

    /// Finds the proof, and streams it in many small writes. After an error, discard what was written.
    ///
    /// # Errors
    /// As [`Self::write_formula`].
    pub fn write_proof(&self, mut out: impl Write, options: &Options, budget: &Budget) -> Result<()> {
        budget.enter("proving");
        match &self.claim {
            Claim::Cost(formula, conclusion) => prove(formula, conclusion, &mut out, options, budget),
            Claim::Count(formula) => count::prove(formula, &mut out, options, budget),
        }
    }

    /// That of the formula's file.
    #[doc(hidden)]
    pub fn extension(&self) -> &'static str {
        if matches!(self.claim, Claim::Count(_)) { "cnf" } else { "wcnf" }
    }
}

/// A model of the user's variables, with values for those that encode its constraints.
pub(crate) fn extended(clauses: &Formula, model: &[bool], options: &Options, budget: &Budget) -> Result<Vec<bool>> {
    if model.len() == clauses.variables {
        return Ok(model.to_vec());
    }
    let assumed =
        Vec::from_iter(model.iter().zip(1..).map(|(&value, variable)| if value { variable } else { -variable }));
    match crate::evidence::solve_assuming(clauses, &assumed, options, budget)? {
        crate::evidence::Sat::Satisfiable { model } => Ok(model.values),
        crate::evidence::Sat::Unsatisfiable { .. } => Err(not_its_answer()),
    }
}

fn not_optimal() -> Error {
    Error::Argument("the answer is not known to be optimal".into())
}

fn not_its_answer() -> Error {
    Error::Argument("the answer to be proved is not one to this problem".into())
}
