//! Quadratic unconstrained binary optimisation problems as users give them.

use super::within_variable_limit;
use crate::base::{Rational, Result};

/// A sum of terms `coefficient * x[i] * x[j]` over variables that are 0 or 1, numbered from 0.
///
/// ```
/// let mut qubo = krom::Qubo::new(2)?;
/// qubo.add_term(0, 0, (-1).into())?;
/// qubo.add_term(0, 2, "0.5".parse()?)?;
/// assert_eq!((qubo.variable_count(), qubo.term_count(), qubo.first_number()), (3, 2, 0));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Qubo {
    #[doc(hidden)]
    pub variables: usize,
    #[doc(hidden)]
    pub terms: Vec<([u32; 2], Rational)>,
    #[doc(hidden)]
    pub first_number: usize,
    #[doc(hidden)]
    pub labels: Option<Vec<String>>,
    #[doc(hidden)]
    pub offset: Rational,
    #[doc(hidden)]
    pub is_ising: bool,
    /// The variables are the numbers that some term has. Any other number stays 0, and makes no solution of its own.
    #[doc(hidden)]
    pub has_gaps: bool,
}

impl Qubo {
    /// A problem over `variables` variables with no terms yet.
    ///
    /// # Errors
    /// If there are more than 100 million variables.
    pub fn new(variables: usize) -> Result<Self> {
        Ok(Self { variables: within_variable_limit(variables)?, ..Self::default() })
    }

    /// Sets the constant that is added to every value.
    ///
    /// ```
    /// let qubo = krom::Qubo::new(1)?.with_offset(7.into());
    /// assert_eq!(krom::minimise_qubo(&qubo, &Default::default(), &Default::default())?.value, 7.into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_offset(self, offset: Rational) -> Self {
        Self { offset, ..self }
    }

    /// Makes the variables spins of -1 and 1. A linear term is then a field, and a chosen variable is 1.
    ///
    /// ```
    /// let mut model = krom::Qubo::new(1)?.with_ising(true);
    /// model.add_term(0, 0, 2.into())?;
    /// assert_eq!(krom::minimise_qubo(&model, &Default::default(), &Default::default())?.value, (-2).into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_ising(self, is_ising: bool) -> Self {
        Self { is_ising, ..self }
    }

    /// Whether the variables are spins.
    ///
    /// ```
    /// let reader = krom::Reader::new("# vartype=SPIN\n0 1 2\n".as_bytes(), "in");
    /// assert!(reader.qubo(&Default::default())?.problem.is_ising());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn is_ising(&self) -> bool {
        self.is_ising
    }

    /// The names of the variables, if they were read from a matrix with labels.
    ///
    /// ```
    /// let qubo = krom::Reader::new(",a,b\na,1,2\nb,0,3\n".as_bytes(), "in").qubo(&Default::default())?.problem;
    /// assert_eq!(qubo.labels().unwrap(), ["a", "b"]);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }

    /// Adds `coefficient * x[first] * x[second]` once, and any variables up to the larger. The term is linear if the
    /// two are the same. To minimise x'Qx, add every entry of Q.
    ///
    /// # Errors
    /// If the problem would pass 100 million variables. It is then unchanged.
    pub fn add_term(&mut self, first: usize, second: usize, coefficient: Rational) -> Result<()> {
        self.variables = within_variable_limit(first.max(second).saturating_add(1))?.max(self.variables);
        self.terms.push(([first as u32, second as u32], coefficient));
        Ok(())
    }

    /// The number of variables, those in no term included.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The number that the problem's file gives to variable 0: 1 for Biq Mac and Matrix Market, and otherwise 0.
    pub fn first_number(&self) -> usize {
        self.first_number
    }
}
