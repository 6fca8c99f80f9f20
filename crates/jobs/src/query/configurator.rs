//! The features that a selection forces, from a solver that is kept between selections.

use krom_core::base::{Budget, Options, Result};
use krom_core::formula::{Formula, Lit, assumed};

use super::shown_variables;
use super::witnesses::{Pair, Witnesses};

/// Gives the [`backbone`](super::anomalies::backbone) under one selection after another, and keeps what it learns.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 3 2\n-1 2 0\n-2 -3 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// let mut configurator = krom::Configurator::new(&formula, &options, &budget)?;
/// assert_eq!(configurator.forced(&[1], &budget)?, Some(vec![1, 2, -3]));
/// assert_eq!(configurator.forced(&[1, 3], &budget)?, None);
/// # Ok::<(), krom::Error>(())
/// ```
pub struct Configurator {
    witnesses: Witnesses,
    variables: usize,
    /// Both literals of each shown variable, in the order in which they are best asked about.
    literals: Vec<Pair>,
}

impl Configurator {
    /// # Errors
    /// As [`backbone`](super::anomalies::backbone).
    pub fn new(formula: &Formula, options: &Options, budget: &Budget) -> Result<Self> {
        let (witnesses, mut shown) = (Witnesses::new(formula, options, budget)?, shown_variables(formula));
        shown.sort_by_key(|variable| witnesses.rank(variable - 1));
        let literals = shown.into_iter().flat_map(|variable| Lit::both(variable - 1)).map(|it| [it; 2]).collect();
        Ok(Self { witnesses, variables: formula.variables, literals })
    }

    /// The literals of shown variables that hold in every model with the `selection`, by variable; `None` if there is no
    /// such model. A call that fails leaves it fit for the next.
    ///
    /// # Errors
    /// If the selection has a variable that the formula lacks, or the budget runs out.
    pub fn forced(&mut self, selection: &[i32], budget: &Budget) -> Result<Option<Vec<i32>>> {
        let selection = assumed(selection, self.variables)?;
        self.witnesses.resume(budget)?;
        let impossible = self.witnesses.impossible(&selection, self.literals.clone())?;
        Ok(impossible.map(|pairs| pairs.into_iter().map(|[literal, _]| (!literal).to_dimacs()).collect()))
    }
}
