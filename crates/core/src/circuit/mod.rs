//! Circuits in decision-DNNF, and the questions that they answer in one or two passes.
//!
//! A circuit is stored and written as it was built. Questions go to its [`Smooth`] form, in which every model is one
//! tree of edges that mentions each variable once. That needs no division, so weights may be zero or cancel.

mod atomic;
mod backbone;
mod builder;
mod determinism;
mod drawing;
mod floating;
mod marginals;
mod models;
mod nodes;
pub mod note;
mod samples;
mod smooth;
mod values;
mod write;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub use builder::Builder;
pub use determinism::{Decider, Overlap};
pub use floating::FloatCircuit;
pub use models::Models;
pub use nodes::{Edge, Gate, NodeId, Nodes};
pub use samples::Samples;
pub(crate) use smooth::Smooth;
pub use smooth::{Fault, Scope, difference, ranking, union};
pub use values::Evaluator;
pub use write::CircuitFormat;

use crate::base::{Budget, Error, Result, Total};
use crate::formula::{Formula, Task, Weights, assumed};

/// A formula in decision-DNNF, from `compile` or `Reader::circuit`.
///
/// Every question takes `assumptions`, signed literals as in DIMACS, and is about the models in which they all hold.
/// It fails if one is on no shown variable of the circuit, and with [`Error::Stopped`] if the budget runs out.
///
/// ```
/// let budget = krom::Budget::default();
/// let formula = krom::Reader::new("c 1 Motor\np cnf 3 1\n-1 2 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
/// assert_eq!((circuit.variable_count(), circuit.names()[&1].as_str()), (3, "Motor"));
/// assert!(circuit.is_satisfiable() && circuit.node_count() <= circuit.edge_count());
/// assert_eq!(circuit.backbone(&[1], &budget)?, Some(vec![1, 2]));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone)]
pub struct Circuit {
    #[doc(hidden)]
    pub variables: usize,
    #[doc(hidden)]
    pub nodes: Nodes,
    #[doc(hidden)]
    pub root: NodeId,
    #[doc(hidden)]
    pub names: BTreeMap<usize, String>,
    #[doc(hidden)]
    pub weights: Weights,
    /// By variable; all if `None`.
    #[doc(hidden)]
    pub shown: Option<Vec<bool>>,
    smooth: OnceLock<Arc<Smooth>>,
    /// Depends on the weights.
    evaluator: OnceLock<Arc<Evaluator>>,
}

impl std::fmt::Debug for Circuit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Circuit");
        fields.field("variables", &self.variables).field("nodes", &self.node_count()).finish_non_exhaustive()
    }
}

impl Circuit {
    fn new(variables: usize, nodes: Nodes, root: NodeId) -> Self {
        let (names, weights, smooth, evaluator) = Default::default();
        Self { variables, nodes, root, names, weights, shown: None, smooth, evaluator }
    }

    /// The number of variables, those that no node mentions included.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// Whether `variable`, numbered from 1, is one that answers are about. A circuit of a formula with a projection hides
    /// the others: they are false in its models, and left out of its backbone.
    ///
    /// ```
    /// let (mut formula, budget) = (krom::Formula::new(3)?, krom::Budget::default());
    /// formula.add_clause(&[1, 2])?;
    /// formula.set_projection(&[1, 3])?;
    /// let circuit = krom::compile(&formula, &Default::default(), &budget)?;
    /// assert!(circuit.is_shown(1) && !circuit.is_shown(2));
    /// assert_eq!(circuit.total(&[], &budget)?.value.to_string(), "4");
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_shown(&self, variable: usize) -> bool {
        (1..=self.variables).contains(&variable) && self.shown.as_ref().is_none_or(|shown| shown[variable - 1])
    }

    /// The number of decisions and conjunctions. A file has more lines than this: see
    /// [`CircuitFormat`](crate::circuit::CircuitFormat).
    pub fn node_count(&self) -> usize {
        self.nodes.inner().len()
    }

    /// The number of branches, literals and subcircuits under those nodes.
    pub fn edge_count(&self) -> usize {
        self.nodes.all_edges().len()
    }

    /// Whether it has a model.
    pub fn is_satisfiable(&self) -> bool {
        self.root != NodeId::FALSE
    }

    /// Whether it has weights, so that [`Circuit::total`] sums them rather than counts.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(1)?;
    /// formula.set_weights(1, 2.into(), 3.into())?;
    /// let circuit = krom::compile(&formula, &Default::default(), &Default::default())?;
    /// assert!(circuit.is_weighted() && !circuit.without_weights().is_weighted());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The names of the variables that have one, by their number from 1.
    pub fn names(&self) -> &BTreeMap<usize, String> {
        &self.names
    }

    /// The circuit with the names and weights of `source` in place of its own. The clauses play no part, so this gives
    /// another tool's circuit the names of the formula that it came from, or any circuit new weights.
    ///
    /// ```
    /// let (mut coins, budget) = (krom::Formula::new(2)?, krom::Budget::default());
    /// let circuit = krom::compile(&coins, &Default::default(), &budget)?;
    /// coins.set_weights(1, 5.into(), 2.into())?;
    /// assert_eq!(circuit.with_source(&coins)?.total(&[], &budget)?.value.to_string(), "14");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `source` has another number of variables, or a projection that is not the circuit's.
    pub fn with_source(self, source: &Formula) -> Result<Self> {
        source.check_well_posed()?;
        if source.variables != self.variables {
            let message = format!("the circuit has {} variables and its source {}", self.variables, source.variables);
            return Err(Error::Argument(message));
        }
        if source.shown().is_some() && source.shown() != self.shown {
            let whole = Task::new(false, source.task().is_weighted());
            return Err(source.terms.refusal(&format!("which is not the circuit's; `--task {whole}` ignores it")));
        }
        Ok(Self {
            names: source.names.clone(),
            weights: source.circuit_weights(self.shown.as_deref())?,
            ..self.without_weights()
        })
    }

    /// The circuit with every weight 1, so that it counts models and samples them uniformly.
    ///
    /// ```
    /// let (mut coin, budget) = (krom::Formula::new(1)?, krom::Budget::default());
    /// coin.set_weights(1, "0.9".parse()?, "0.1".parse()?)?;
    /// let circuit = krom::compile(&coin, &Default::default(), &budget)?.without_weights();
    /// assert_eq!(circuit.total(&[], &budget)?.value.to_string(), "2");
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn without_weights(self) -> Self {
        Self { weights: Weights::default(), evaluator: OnceLock::new(), ..self }
    }

    /// The number of models or, with weights, their total weight. After the first call, only the nodes that the
    /// assumptions change are computed again.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let circuit = krom::Reader::new("nnf 1 0 3\nL 1\n".as_bytes(), "in").circuit(None, &budget)?.problem;
    /// assert_eq!(circuit.total(&[-2], &budget)?.value.to_string(), "2");
    /// assert!(!circuit.total(&[-1], &budget)?.is_satisfiable);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for every question: see [`Circuit`].
    pub fn total(&self, assumptions: &[i32], budget: &Budget) -> Result<Total> {
        let (excluded, evaluator) = (self.excluded(assumptions)?, self.evaluator(budget)?);
        Ok(evaluator.total(&evaluator.root_value(&excluded, budget)?, &excluded, budget)?)
    }

    /// For each literal, whether the assumptions rule it out.
    #[doc(hidden)]
    pub fn excluded(&self, assumptions: &[i32]) -> Result<Vec<bool>> {
        let mut excluded = vec![false; 2 * self.variables];
        for literal in assumed(assumptions, self.variables)? {
            let variable = literal.variable() + 1;
            if !self.is_shown(variable) {
                return Err(Error::Argument(format!(
                    "the circuit hides variable {variable}; assume it in the formula"
                )));
            }
            excluded[(!literal).index()] = true;
        }
        Ok(excluded)
    }

    #[doc(hidden)]
    pub fn smooth(&self, budget: &Budget) -> Result<Arc<Smooth>, Fault> {
        cached(&self.smooth, || Smooth::new(self, budget))
    }

    fn evaluator(&self, budget: &Budget) -> Result<Arc<Evaluator>> {
        cached(&self.evaluator, || Ok(Evaluator::new(self.smooth(budget)?, &self.weights, budget)?))
    }

    /// Whether the circuit is true under `values`, which has one for each variable.
    #[cfg(feature = "testing")]
    #[doc(hidden)]
    pub fn holds(&self, values: &[bool]) -> bool {
        let mut truth = vec![false, true];
        for node in self.nodes.inner() {
            let holds = |edge: &Edge| truth[edge.child.index()] && edge.literal().is_none_or(|x| x.holds(values));
            let mut edges = self.nodes.edges(node).iter();
            truth.push(if self.nodes.gate(node) == Gate::And { edges.all(holds) } else { edges.any(holds) });
        }
        truth[self.root.index()]
    }
}

fn cached<T, E>(cell: &OnceLock<Arc<T>>, make: impl FnOnce() -> Result<T, E>) -> Result<Arc<T>, E> {
    let value = cell.get().cloned().map_or_else(|| make().map(Arc::new), Ok)?;
    Ok(Arc::clone(cell.get_or_init(|| value)))
}
