//! The problems that krom takes and the models that it returns.

mod attributes;
mod classes;
mod conjunctions;
mod constraints;
mod draft;
mod factor_graph;
mod fault_tree;
mod features;
mod graph;
mod implications;
mod label;
mod literal;
mod network;
mod partition;
mod problem;
mod qubo;
mod skeleton;
mod strong;
mod task;
mod weighted;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub use attributes::{Annotation, Attribute};
pub use classes::Classes;
pub use constraints::{Constraint, Constraints, Expression, Gates, Relation, Row, Rows, Wire, subsets};
pub use draft::{Draft, MAX_TOTAL_BITS};
pub use factor_graph::{FactorGraph, Table};
pub use fault_tree::{Connective, FaultGate, FaultTree};
pub use features::{Feature, FeatureModel, Group, Statement};
pub use graph::{Graph, GraphNotes, WeightNotes};
pub use implications::{Implications, Reach, implications};
pub use label::{Checksum, PartLabel};
pub use literal::{Lit, mark_needed, tidied, tidy};
pub use network::{Link, Network};
pub use partition::Partition;
pub use problem::{Condition, Problem};
pub use qubo::Qubo;
pub use skeleton::{Factor, Skeleton};
pub use strong::strong_components;
pub use task::{Task, Terms, WeightPair, Weights, assumed};
pub use weighted::{SoftClause, SoftNote, WeightedFormula, Whole};

use crate::base::{Budget, Diagnostic, Error, Lists, Result};

/// The most variables or vertices that a problem may have.
pub const MAX_VARIABLES: usize = 100_000_000;
/// The most literals that a formula may have in all; twice this must fit the offsets of [`Lists`].
pub const MAX_LITERALS: usize = 2_000_000_000;

pub type Clauses = Lists<Lit>;

impl Clauses {
    /// The occurrence lists: by the index of each literal of so many `variables`, the places of the clauses that have it.
    pub fn occurrences(&self, variables: usize) -> Lists<u32> {
        Lists::grouped(2 * variables, || {
            self.iter().zip(0..).flat_map(|(clause, place)| clause.iter().map(move |literal| (literal.index(), place)))
        })
    }
}

/// A formula in conjunctive normal form. Variables are numbered from 1 and literals are signed, as in DIMACS.
/// One that was read from a file, or built as a [`Problem`], may also have exclusive ors, linear constraints and larger
/// expressions, which are not among its clauses.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// assert_eq!((formula.variable_count(), formula.clause_count()), (2, 1));
/// assert_eq!(formula.clauses().collect::<Vec<_>>(), [[1, 2]]);
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Formula {
    #[doc(hidden)]
    pub variables: usize,
    #[doc(hidden)]
    pub clauses: Clauses,
    #[doc(hidden)]
    pub constraints: Constraints,
    #[doc(hidden)]
    pub names: BTreeMap<usize, String>,
    /// The feature model that it was read from.
    #[doc(hidden)]
    pub features: Option<Arc<FeatureModel>>,
    /// The fault tree that it was read from, whose top event is its first constraint.
    #[doc(hidden)]
    pub fault_tree: Option<Arc<FaultTree>>,
    /// The line on which each clause starts, if the reader was asked to keep them.
    #[doc(hidden)]
    pub lines: Vec<u64>,
    #[doc(hidden)]
    pub terms: Terms,
    /// A fault in the file that leaves it open what is to be counted.
    #[doc(hidden)]
    pub count_refusal: Option<Diagnostic>,
    /// The claim that a witness from the audit refutes.
    #[doc(hidden)]
    pub claim: Option<String>,
    /// The job and number of the part that the file says it is.
    #[doc(hidden)]
    pub part: Option<(String, usize)>,
    /// Whether it was read from OPB or WBO, whose answers name the variables.
    #[doc(hidden)]
    pub is_pseudo_boolean: bool,
}

impl Formula {
    /// A formula over `variables` variables with no clauses yet.
    ///
    /// ```
    /// assert_eq!(krom::Formula::new(3)?.to_string(), "p cnf 3 0\n");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are more than 100 million variables.
    pub fn new(variables: usize) -> Result<Self> {
        Ok(Self { variables: within_variable_limit(variables)?, ..Self::default() })
    }

    /// Adds a clause, and any variables up to the largest that it mentions.
    ///
    /// ```
    /// let mut formula = krom::Formula::default();
    /// formula.add_clause(&[1, -3])?;
    /// assert!(formula.add_clause(&[2, 0]).is_err());
    /// assert_eq!(formula.to_string(), "p cnf 3 1\n1 -3 0\n");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a literal is zero or past the variable limit. The formula is then unchanged.
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<()> {
        append_clause(&mut self.clauses, &mut self.variables, literals)
    }

    /// The number of variables, those in no clause included.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The clauses as given, in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Vec<i32>> + '_ {
        self.clauses.iter().map(|clause| clause.iter().map(|literal| literal.to_dimacs()).collect())
    }

    /// The names that `c 12 NAME` comments gave to variables, or a feature model's features, by their number from 1.
    ///
    /// ```
    /// let formula = krom::Reader::new("c 2 Rack\np cnf 2 0\n".as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert_eq!(formula.names()[&2], "Rack");
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn names(&self) -> &BTreeMap<usize, String> {
        &self.names
    }

    /// Whether `count` and the papers' engines take this formula.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.check_countable()?;
    /// formula.set_projection(&[1])?;
    /// assert!(formula.check_countable().is_err());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it has weights or a projection, or its file has a fault that `total` refuses too.
    pub fn check_countable(&self) -> Result<()> {
        self.check_well_posed()?;
        match self.task() {
            Task::Plain => Ok(()),
            _ => {
                Err(self.terms.refusal("which a plain count or a paper's engine would ignore; `--task mc` allows that"))
            }
        }
    }

    /// Whether `total` takes this formula. Reading lets these faults pass, since they do not matter to
    /// other jobs.
    ///
    /// ```
    /// let text = "p cnf 1 0\nc p weight 1 heavy 0\n";
    /// let formula = krom::Reader::new(text.as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert!(formula.check_well_posed().unwrap_err().to_string().starts_with("in:2:14: expected a weight"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If its file has a faulty weight, projection or task line, a variable that its header does not declare, or a basic
    /// event without a probability; or if it is a network with a projection.
    pub fn check_well_posed(&self) -> Result<()> {
        if self.terms.tables.is_some() && self.shown().is_some() {
            return Err(Error::Argument("a network cannot be projected, since its tables weigh every variable".into()));
        }
        self.count_refusal.clone().map_or(Ok(()), |refusal| Err(refusal.into()))
    }

    /// Whether it is a fault tree or a network, with its weights.
    #[doc(hidden)]
    pub fn is_probabilistic(&self) -> bool {
        self.terms.tables.is_some() || self.fault_tree.is_some() && !self.terms.weights.is_empty()
    }

    /// A copy in which these `literals`, which are on its variables, hold.
    #[doc(hidden)]
    pub fn with_units(&self, literals: &[Lit]) -> Self {
        let mut narrowed = self.clone();
        literals.iter().for_each(|&literal| narrowed.clauses.push([literal]));
        narrowed
    }

    /// The literals of its clauses, if it has only units besides one constraint, and hides nothing.
    #[doc(hidden)]
    pub fn units_beside_one_constraint(&self) -> Option<&[Lit]> {
        let is_so = self.constraints.list.len() == 1 && self.clauses.iter().all(|clause| clause.len() == 1);
        (is_so && self.shown().is_none()).then(|| self.clauses.items())
    }

    /// Whether a paper's circuit, which has all the variables, answers the formula's task.
    #[doc(hidden)]
    pub fn check_compilable(&self) -> Result<()> {
        self.check_well_posed()?;
        let whole = Task::new(false, self.task().is_weighted());
        let reason = format!("but a paper's circuit cannot hide variables; `--task {whole}` keeps them all");
        self.shown().map_or(Ok(()), |_| Err(self.terms.refusal(&reason)))
    }

    #[doc(hidden)]
    pub fn is_satisfied_by(&self, values: &[bool]) -> bool {
        self.clauses.iter().all(|clause| satisfies(values, clause))
            && self.constraints.list.iter().all(|constraint| constraint.is_met(|literal| Some(literal.holds(values))))
    }

    /// Evaluates a model of [`Self::clausal`], less its helper variables.
    #[doc(hidden)]
    pub fn confirm_extended(&self, mut values: Vec<bool>) -> Result<Model> {
        values.truncate(self.variables);
        self.confirm(values)
    }

    /// Evaluates what a method says is a model.
    #[doc(hidden)]
    pub fn confirm(&self, values: Vec<bool>) -> Result<Model> {
        if values.len() != self.variables || !self.is_satisfied_by(&values) {
            return Err(Error::Internal("a model broke a clause".into()));
        }
        Ok(Model { values })
    }
}

/// The header, clauses and other constraints in DIMACS. That has no spelling for an expression, so
/// a formula with one is written as clauses alone, with further variables that leave the count as it is.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = &self.constraints.list;
        if others.iter().any(|other| matches!(other, Constraint::Expression(_) | Constraint::Network(_))) {
            return self.chained(&Budget::default()).map_err(|_| fmt::Error)?.fmt(f);
        }
        let plus = if others.iter().any(|other| matches!(other, Constraint::AtMost(..))) { "+" } else { "" };
        writeln!(f, "p cnf{plus} {} {}", self.variables, self.clauses.len() + others.len())?;
        for clause in self.clauses.iter() {
            clause.iter().try_for_each(|literal| write!(f, "{} ", literal.to_dimacs()))?;
            f.write_str("0\n")?;
        }
        others.iter().try_for_each(|other| writeln!(f, "{other}"))
    }
}

/// Every assignment to fewer than 32 variables.
pub fn assignments(variables: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << variables).map(move |bits| (0..variables).map(|variable| bits >> variable & 1 == 1).collect())
}

/// A value for every variable.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[-1])?;
/// let model = krom::solve(&formula, &Default::default(), &Default::default())?.unwrap();
/// assert_eq!(model.values(), [false, true]);
/// assert!(model.literals().eq([-1, 2]));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    #[doc(hidden)]
    pub values: Vec<bool>,
}

impl Model {
    /// The values in order: that of variable 1 comes first.
    pub fn values(&self) -> &[bool] {
        &self.values
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = i32> + Clone + '_ {
        self.values.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value).to_dimacs())
    }

    /// The true literals of these `variables`, which are numbered from 1.
    #[doc(hidden)]
    pub fn literals_of(&self, variables: &[usize]) -> impl Iterator<Item = i32> + Clone {
        variables.iter().map(|&variable| Lit::new(variable - 1, self.values[variable - 1]).to_dimacs())
    }
}

/// Without an early exit, since which literal holds cannot be predicted.
#[inline]
pub fn satisfies(values: &[bool], clause: &[Lit]) -> bool {
    clause.iter().fold(false, |any, literal| any | literal.holds(values))
}

fn within_variable_limit(count: usize) -> Result<usize> {
    if count > MAX_VARIABLES {
        return Err(Error::Argument(format!("{count} is past the limit of {MAX_VARIABLES} variables")));
    }
    Ok(count)
}

fn append_clause(clauses: &mut Clauses, variables: &mut usize, literals: &[i32]) -> Result<()> {
    if literals.contains(&0) {
        return Err(Error::Argument("0 is not a literal: variables are numbered from 1".into()));
    }
    if clauses.items().len() + literals.len() > MAX_LITERALS {
        return Err(Error::Argument(format!("a formula holds at most {MAX_LITERALS} literals")));
    }
    let largest = literals.iter().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
    *variables = within_variable_limit(largest)?.max(*variables);
    clauses.push(literals.iter().map(|&literal| Lit::from_dimacs(literal)));
    Ok(())
}
