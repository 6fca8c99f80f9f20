//! What a count of a formula means: the task, the weights of literals, and the variables that are shown.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::{FactorGraph, Formula, Lit};
use crate::base::{Budget, Diagnostic, Error, Limit, Product, Rational, Result, common_denominator};

/// A task of the Model Counting Competition. It prints as `mc`, `wmc`, `pmc` or `pwmc`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// The number of models.
    #[default]
    Plain,
    /// The sum, over the models, of the product of their literals' weights.
    Weighted,
    /// The number of assignments to the shown variables that extend to a model.
    Projected,
    /// The sum, over those assignments, of the product of their literals' weights.
    ProjectedWeighted,
}

impl Task {
    #[doc(hidden)]
    pub fn new(is_projected: bool, is_weighted: bool) -> Self {
        match (is_projected, is_weighted) {
            (false, false) => Self::Plain,
            (false, true) => Self::Weighted,
            (true, false) => Self::Projected,
            (true, true) => Self::ProjectedWeighted,
        }
    }

    #[doc(hidden)]
    pub fn is_weighted(self) -> bool {
        matches!(self, Self::Weighted | Self::ProjectedWeighted)
    }

    #[doc(hidden)]
    pub fn is_projected(self) -> bool {
        matches!(self, Self::Projected | Self::ProjectedWeighted)
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}mc", if self.is_projected() { "p" } else { "" }, if self.is_weighted() { "w" } else { "" })
    }
}

/// The weights of a variable's positive and negative literal, which is their order by [`Lit::index`].
pub type WeightPair = [Rational; 2];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    /// By variable, numbered from 0.
    pub given: BTreeMap<usize, WeightPair>,
    /// For every other variable; both 1 if `None`.
    pub others: Option<WeightPair>,
}

/// Weights with each variable's pair multiplied up to integers.
pub struct WholeWeights {
    /// By [`Lit::index`].
    pub literals: Vec<IBig>,
    /// The product of the multipliers.
    pub scale: UBig,
}

impl Weights {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() && self.others.is_none()
    }

    /// The weights of a variable, numbered from 0; `None` if it has none, so that both are 1.
    pub fn of(&self, variable: usize) -> Option<&WeightPair> {
        self.given.get(&variable).or(self.others.as_ref())
    }

    /// `None` if there are no weights. A variable that is not `shown` weighs 1.
    pub fn whole(
        &self,
        variables: usize,
        shown: Option<&[bool]>,
        budget: &Budget,
    ) -> Result<Option<WholeWeights>, Limit> {
        if self.is_empty() {
            return Ok(None);
        }
        let _room = budget.lease(2 * variables * size_of::<IBig>())?;
        let (mut literals, mut scale, mut meter) = (vec![IBig::ONE; 2 * variables], Product::default(), budget.meter());
        for variable in (0..variables).filter(|&variable| shown.is_none_or(|shown| shown[variable])) {
            let Some(pair) = self.of(variable) else { continue };
            let multiplier = common_denominator(pair.iter());
            meter.tick(16 * multiplier.as_words().len())?;
            for (slot, weight) in literals[Lit::new(variable, true).index()..].iter_mut().zip(pair) {
                *slot = weight.times(&multiplier);
            }
            scale.multiply([multiplier]);
        }
        let [scale] = scale.finish();
        Ok(Some(WholeWeights { literals, scale }))
    }
}

/// A task with what it uses.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub task: Task,
    pub weights: Weights,
    /// Numbered from 0, in any order and perhaps repeated; all if `None`.
    pub shown: Option<Vec<u32>>,
    /// A preprocessor has left the count to be multiplied by this.
    pub multiplier: Option<Rational>,
    /// A network's tables, which weigh a model too.
    pub tables: Option<Arc<FactorGraph>>,
    /// Where a weight is irrational. Such weights are kept to fifty significant digits.
    pub irrational: Option<Diagnostic>,
    /// The first line of a file that asks for more than a plain count. The message says what it has.
    pub origin: Option<Diagnostic>,
}

impl Terms {
    /// Leaves any multiplier.
    pub fn drop_weights(&mut self) {
        (self.weights, self.tables, self.irrational) = Default::default();
    }

    /// Whether an exact answer can be given.
    pub fn check_rational(&self) -> Result<()> {
        self.irrational.clone().map_or(Ok(()), |refusal| Err(refusal.into()))
    }

    pub fn multiplied(&self, value: Rational) -> Rational {
        self.multiplier.iter().fold(value, |value, multiplier| Rational(value.0 * &multiplier.0))
    }

    /// An error that names what was asked for and says why it is not done.
    pub fn refusal(&self, reason: &str) -> Error {
        match self.origin.clone() {
            Some(origin) => {
                Diagnostic { message: format!("this file has {}, {reason}", origin.message), ..origin }.into()
            }
            None => Error::Argument(format!("the task is `{}`, {reason}", self.task)),
        }
    }
}

impl Formula {
    /// The count that the formula asks for, by its file or by the two methods below.
    ///
    /// ```
    /// let text = "p cnf 2 1\nc p show 1 0\n1 2 0\n";
    /// let formula = krom::Reader::new(text.as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert_eq!(formula.task(), krom::Task::Projected);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn task(&self) -> Task {
        self.terms.task
    }

    /// Weighs the two values of a variable, and makes the task a weighted one. Other variables weigh 1 either way.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(1)?;
    /// formula.set_weights(1, "0.3".parse()?, "1/2".parse()?)?;
    /// let total = krom::total(&formula, &[], &Default::default(), &Default::default())?;
    /// assert_eq!(total.value.to_string(), "4/5");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the formula has no such variable.
    pub fn set_weights(&mut self, variable: usize, when_true: Rational, when_false: Rational) -> Result<()> {
        self.terms.weights.given.insert(index_of(variable, self.variables)?, [when_true, when_false]);
        self.terms.task = Task::new(self.task().is_projected(), true);
        Ok(())
    }

    /// Shows only `variables`, and makes the task a projected one.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(5)?;
    /// formula.add_clause(&[1, 2])?;
    /// formula.set_projection(&[1, 2])?;
    /// let total = krom::total(&formula, &[], &Default::default(), &Default::default())?;
    /// assert_eq!(total.value.to_string(), "3");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the formula lacks one of them. It is then unchanged.
    pub fn set_projection(&mut self, variables: &[usize]) -> Result<()> {
        let indices = variables.iter().map(|&variable| Ok(index_of(variable, self.variables)? as u32));
        self.terms.shown = Some(indices.collect::<Result<_>>()?);
        self.terms.task = Task::new(true, self.task().is_weighted());
        Ok(())
    }

    /// The weights for a circuit in which all but the `shown` variables are false. One shown variable carries any
    /// multiplier.
    #[doc(hidden)]
    pub fn circuit_weights(&self, shown: Option<&[bool]>) -> Result<Weights> {
        if self.terms.tables.is_some() {
            return Err(Error::Argument("a network's tables are no weights for a circuit; compile the network".into()));
        }
        let (mut weights, ones) = (self.terms.weights.clone(), || [1.into(), 1.into()]);
        let is_shown = |&variable: &usize| shown.is_none_or(|shown| shown[variable]);
        if !weights.is_empty() && shown.is_some() {
            weights.given.extend((0..self.variables).filter(|variable| !is_shown(variable)).map(|it| (it, ones())));
        }
        if self.terms.multiplier.is_some() {
            let refusal = || Error::Argument("a circuit without variables cannot hold the file's multiplier".into());
            let carrier = (0..self.variables).find(is_shown).ok_or_else(refusal)?;
            let pair = weights.of(carrier).cloned().unwrap_or_else(ones);
            weights.given.insert(carrier, pair.map(|weight| self.terms.multiplied(weight)));
        }
        Ok(weights)
    }

    /// The weights that count, with their variables numbered from 1.
    #[doc(hidden)]
    pub fn counted_weights(&self) -> impl Iterator<Item = (usize, &WeightPair)> {
        let (weights, shown) = (&self.terms.weights, self.shown());
        (0..if weights.is_empty() { 0 } else { self.variables })
            .filter(move |&variable| shown.as_ref().is_none_or(|shown| shown[variable]))
            .filter_map(|variable| Some((variable + 1, weights.of(variable)?)))
    }

    /// In words, a weight that counts and is negative.
    #[doc(hidden)]
    pub fn negative_weight(&self) -> Option<String> {
        let variable = self.counted_weights().find(|(_, pair)| pair.iter().any(Rational::is_negative));
        let multiplier = self.terms.multiplier.as_ref().filter(|multiplier| multiplier.is_negative());
        let of_variable = variable.map(|(variable, _)| format!("variable {variable} has a negative weight"));
        of_variable.or(multiplier.map(|_| "the multiplier gives every model a negative weight".into()))
    }

    /// For each variable, whether it is shown; `None` if all are.
    #[doc(hidden)]
    pub fn shown(&self) -> Option<Vec<bool>> {
        let list = self.terms.shown.as_ref()?;
        let mut shown = vec![false; self.variables];
        list.iter().for_each(|&variable| shown[variable as usize] = true);
        shown.contains(&false).then_some(shown)
    }
}

fn index_of(variable: usize, variables: usize) -> Result<usize> {
    let index = variable.checked_sub(1).filter(|&index| index < variables);
    index.ok_or_else(|| Error::Argument(format!("there is no variable {variable}: they run from 1 to {variables}")))
}

/// A caller's assumptions, which must be on the `variables` that there are.
pub fn assumed(literals: &[i32], variables: usize) -> Result<Vec<Lit>> {
    let checked = |&literal: &i32| Ok(Lit::new(index_of(literal.unsigned_abs() as usize, variables)?, literal > 0));
    literals.iter().map(checked).collect()
}
