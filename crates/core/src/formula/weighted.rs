//! Formulas with hard and weighted soft clauses.

use std::num::NonZeroU64;

use dashu_ratio::RBig;

use super::{Clauses, Constraint, Expression, Formula, Gates, Lit, Model, Relation, Wire, append_clause, satisfies};
use crate::base::{Error, Rational, Result};

/// Hard clauses that must hold, and soft clauses that each cost their weight when false.
///
/// ```
/// let reader = krom::Reader::new("c 1 Rain\nh 1 2 0\n3 -1 0\n".as_bytes(), "in");
/// let formula = reader.weighted_formula(&Default::default())?.problem;
/// assert_eq!((formula.variable_count(), formula.clause_count()), (2, 2));
/// assert_eq!((formula.variable_name(1), formula.variable_name(2)), (Some("Rain"), None));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WeightedFormula {
    /// Also holds the variable count and the names.
    #[doc(hidden)]
    pub hard: Formula,
    #[doc(hidden)]
    pub soft: Clauses,
    #[doc(hidden)]
    pub notes: Vec<SoftNote>,
    /// The soft constraints that are not clauses.
    #[doc(hidden)]
    pub soft_constraints: Vec<(Expression, SoftNote)>,
    /// The objective's value at a cost of zero, and whether costs lower it.
    #[doc(hidden)]
    pub offset: Rational,
    #[doc(hidden)]
    pub is_maximum: bool,
    /// What a weight of one stands for, if not for one.
    #[doc(hidden)]
    pub unit: Option<Rational>,
    /// The DNF that the first soft clauses stand for.
    #[doc(hidden)]
    pub conjunctions: Option<Clauses>,
}

/// A formula of either kind, to `Split`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for each job, and the variants are public")]
pub enum Whole {
    /// To count or solve.
    Cnf(Formula),
    /// To optimise.
    Wcnf(WeightedFormula),
}

impl Whole {
    #[doc(hidden)]
    pub fn into_hard(self) -> Formula {
        match self {
            Self::Cnf(formula) => formula,
            Self::Wcnf(formula) => formula.hard,
        }
    }

    #[doc(hidden)]
    pub fn hard(&self) -> &Formula {
        match self {
            Self::Cnf(formula) => formula,
            Self::Wcnf(formula) => &formula.hard,
        }
    }
}

/// What is known of a soft clause besides its literals.
#[derive(Clone, Copy, Debug)]
pub struct SoftNote {
    pub weight: u128,
    pub number: usize,
    pub line: Option<NonZeroU64>,
}

/// One soft clause of a [`WeightedFormula`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SoftClause {
    /// Its place among all the clauses, hard ones too, from 1.
    pub number: usize,
    /// The line on which it starts, if it came from a file.
    pub line: Option<u64>,
    /// What it costs when false, in [units](WeightedFormula::value_of); `u64::MAX` if it is more of them.
    pub weight: u64,
    /// The same as the file gave it.
    pub exact_weight: Rational,
    /// Its literals as given; none if it is a soft constraint of another kind.
    pub literals: Vec<i32>,
}

/// Makes every clause soft, with weight 1.
impl From<Formula> for WeightedFormula {
    fn from(mut hard: Formula) -> Self {
        let notes = (1..=hard.clauses.len()).map(|number| SoftNote { weight: 1, number, line: None }).collect();
        // A feature model's statements own hard clauses, of which none is left.
        hard.features = None;
        Self { soft: std::mem::take(&mut hard.clauses), hard, notes, ..Self::default() }
    }
}

impl WeightedFormula {
    /// A formula over `variables` variables with no clauses yet.
    ///
    /// ```
    /// assert_eq!(krom::WeightedFormula::new(3)?.variable_count(), 3);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Formula::new`].
    pub fn new(variables: usize) -> Result<Self> {
        Ok(Self { hard: Formula::new(variables)?, ..Self::default() })
    }

    /// Adds a clause that must hold.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::default();
    /// formula.add_hard(&[1])?;
    /// formula.add_hard(&[-1])?;
    /// assert_eq!(krom::maxsat(&formula, &Default::default(), &Default::default())?, krom::MaxSat::Unsatisfiable);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Formula::add_clause`].
    pub fn add_hard(&mut self, literals: &[i32]) -> Result<()> {
        self.hard.add_clause(literals)
    }

    /// Adds a clause that costs `weight` when false.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::default();
    /// formula.add_soft(3, &[1])?;
    /// formula.add_soft(5, &[-1])?;
    /// let outcome = krom::maxsat(&formula, &Default::default(), &Default::default())?;
    /// assert!(matches!(outcome, krom::MaxSat::Optimum { cost: 3, .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Formula::add_clause`].
    pub fn add_soft(&mut self, weight: u64, literals: &[i32]) -> Result<()> {
        append_clause(&mut self.soft, &mut self.hard.variables, literals)?;
        self.notes.push(SoftNote { weight: weight.into(), number: self.clause_count(), line: None });
        Ok(())
    }

    /// The number of variables, those in no clause included.
    pub fn variable_count(&self) -> usize {
        self.hard.variables
    }

    /// The number of clauses, hard and soft.
    pub fn clause_count(&self) -> usize {
        self.hard.clauses.len() + self.soft.len()
    }

    /// The name that a `c 12 NAME` comment gave to a variable.
    pub fn variable_name(&self, variable: usize) -> Option<&str> {
        self.hard.names.get(&variable).map(String::as_str)
    }

    /// What a cost stands for. Weights and costs are whole numbers of one unit, which is 1 unless the formula was read
    /// [with decimal weights](krom_formats::Reader::with_decimal_weights). For a formula with an objective this is the
    /// objective's value, which may be negative, and falls as the cost rises if it is to be maximised.
    ///
    /// ```
    /// let reader = krom::Reader::new("0.25 1 0\n1.5 -1 0\n".as_bytes(), "in").with_decimal_weights(true);
    /// let formula = reader.weighted_formula(&Default::default())?.problem;
    /// assert_eq!(formula.value_of(3).to_string(), "3/4");
    /// assert_eq!(formula.cost_within(&"0.8".parse()?), Some(3));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn value_of(&self, cost: u128) -> Rational {
        Rational(&self.offset.0 + self.step().0 * RBig::from(cost))
    }

    /// The greatest cost whose [value](Self::value_of) is no worse than `value`; `None` if not even a cost of zero is.
    pub fn cost_within(&self, value: &Rational) -> Option<u128> {
        let units = Rational((&value.0 - &self.offset.0) / self.step().0);
        (!units.is_negative()).then(|| u128::try_from(units.0.floor()).unwrap_or(u128::MAX))
    }

    /// What so many units weigh.
    #[doc(hidden)]
    pub fn weight_of(&self, units: u128) -> Rational {
        Rational(self.unit.iter().fold(RBig::from(units), |units, unit| units * &unit.0))
    }

    /// What a cost of one adds to the value.
    #[doc(hidden)]
    pub fn step(&self) -> Rational {
        Rational(self.weight_of(1).0 * RBig::from(if self.is_maximum { -1 } else { 1 }))
    }

    /// What must hold, for the jobs that count, sample and explain.
    pub fn hard_part(&self) -> &Formula {
        &self.hard
    }

    /// The formula whose models are those that cost at most `cost`.
    #[doc(hidden)]
    pub fn costing_at_most(&self, cost: u128) -> Formula {
        let (mut gates, mut terms, mut formula) = (Gates::default(), Vec::new(), self.hard.clone());
        for (clause, note) in self.soft.iter().zip(&self.notes) {
            terms.push((Rational(note.weight.into()), gates.all(clause.iter().map(|&it| Wire::Literal(!it)))));
        }
        for (expression, note) in &self.soft_constraints {
            terms.push((Rational(note.weight.into()), !gates.include(expression)));
        }
        let output = gates.compare(&terms, Relation::AtMost, &Rational(cost.into()));
        let label = format!("the value is no worse than {}", self.value_of(cost));
        formula.constraints.labels.insert(formula.constraints.list.len(), label);
        formula.constraints.list.push(Constraint::Expression(gates.finish(output)));
        formula
    }

    /// Refuses the formula if it has more than clauses with whole weights. `who` takes only those.
    #[doc(hidden)]
    pub fn check_plain(&self, who: &str) -> Result<()> {
        self.hard.check_clausal(who)?;
        if !self.soft_constraints.is_empty() || !self.offset.is_zero() || self.is_maximum {
            return Err(Error::Argument(format!(
                "{who} takes only weighted clauses, and no linear objective or soft row"
            )));
        }
        let fault = format!("{who} takes only whole-number weights; multiply them by their common denominator");
        if self.unit.is_some() { Err(Error::Argument(fault)) } else { Ok(()) }
    }

    /// The soft clauses that `model` leaves false: remove them, and it satisfies every other soft clause. Of a DNF,
    /// they are the false conjunctions.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::default();
    /// formula.add_soft(3, &[1])?;
    /// formula.add_soft(5, &[-1])?;
    /// let outcome = krom::maxsat(&formula, &Default::default(), &Default::default())?;
    /// let krom::MaxSat::Optimum { model, .. } = outcome else { unreachable!() };
    /// assert_eq!(formula.culprits(&model)[0].literals, [1]);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn culprits(&self, model: &Model) -> Vec<SoftClause> {
        let mut values = model.values.clone();
        values.resize(self.variable_count(), false);
        (self.soft.iter().zip(&self.notes).zip(self.sources()))
            .filter(|((clause, _), _)| !satisfies(&values, clause))
            .map(|((_, note), source)| (note, source))
            .chain(self.broken_constraints(&values).map(|note| (note, (note.number, &[][..]))))
            .map(|(note, (number, clause))| SoftClause {
                number,
                line: note.line.map(u64::from),
                weight: u64::try_from(note.weight).unwrap_or(u64::MAX),
                exact_weight: self.weight_of(note.weight),
                literals: clause.iter().map(|literal| literal.to_dimacs()).collect(),
            })
            .collect()
    }

    /// Every clause with its weight if it is soft, in the order in which they were given.
    #[doc(hidden)]
    pub fn in_order(&self) -> impl Iterator<Item = (&[Lit], Option<u128>)> {
        let (mut hard, mut soft) = (self.hard.clauses.iter(), self.soft.iter().zip(&self.notes).peekable());
        (1..).map_while(move |place| match soft.next_if(|(_, note)| note.number <= place || hard.len() == 0) {
            Some((clause, note)) => Some((clause, Some(note.weight))),
            None => Some((hard.next()?, None)),
        })
    }

    /// The weight of the false soft clauses, if every hard clause holds.
    #[doc(hidden)]
    pub fn cost(&self, values: &[bool]) -> Option<u128> {
        let broken = self.soft.iter().zip(&self.notes).filter(|(clause, _)| !satisfies(values, clause));
        let notes = broken.map(|(_, note)| note).chain(self.broken_constraints(values));
        self.hard.is_satisfied_by(values).then(|| notes.map(|note| note.weight).sum())
    }

    fn broken_constraints(&self, values: &[bool]) -> impl Iterator<Item = &SoftNote> {
        let is_broken = |it: &Expression| it.evaluate(|literal| Some(literal.holds(values))) != Some(true);
        self.soft_constraints.iter().filter(move |(expression, _)| is_broken(expression)).map(|(_, note)| note)
    }
}
