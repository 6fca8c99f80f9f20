//! Linear constraints in the one form that the methods take, and the way to it from a user's comparison.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::{Encoder, accumulator};
use crate::base::{Limit, Lists};
use crate::formula::{Clauses, Lit, MAX_TOTAL_BITS};

/// Up to this many literals of which at most one holds exclude each other in pairs, since binary clauses are the cheapest.
const MAX_PAIRWISE: usize = 24;
/// A row that only says "one of a few literals, or all the others" becomes clauses, whose linear relaxation is tighter.
const MAX_GUARDS: usize = 2;

/// How a sum compares with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// The sum is at most the bound.
    AtMost,
    /// The sum is at least the bound.
    AtLeast,
    /// The sum is the bound.
    Equal,
}

/// The coefficients of the literals that hold sum to at least the degree.
#[derive(Clone, Debug)]
pub struct Row {
    /// On distinct variables, by falling coefficient. Each is positive and at most the degree, and all together reach it.
    /// They total less than two to the power [`MAX_TOTAL_BITS`].
    pub terms: Vec<(Lit, i128)>,
    pub degree: i128,
}

impl Row {
    /// By how much the literals that are `counted` exceed the degree.
    pub fn slack(&self, counted: impl Fn(Lit) -> bool) -> i128 {
        self.terms.iter().filter(|term| counted(term.0)).map(|term| term.1).sum::<i128>() - self.degree
    }

    /// By literal, the `rows` that it is in, with its coefficient there.
    pub fn occurrences(variables: usize, rows: &[Self]) -> Lists<(u32, i128)> {
        Lists::grouped(2 * variables, || {
            rows.iter().zip(0..).flat_map(|(row, index)| row.terms.iter().map(move |it| (it.0.index(), (index, it.1))))
        })
    }

    /// Whether it lets at most one literal be false.
    pub(super) fn is_at_most_one(&self) -> bool {
        self.terms[0].1 == 1 && self.degree + 1 == self.terms.len() as i128
    }
}

/// What a formula has besides its clauses, once its constraints are lowered.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub list: Vec<Row>,
    /// Sets of literals of which a row, or the clauses that it became, lets at most one hold.
    pub(super) at_most_ones: Clauses,
}

impl Rows {
    /// Whether a counting argument could gain anything over the clauses.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty() && self.at_most_ones.iter().all(|set| set.len() <= 2)
    }

    /// The rows, and also each "at most one" that became binary clauses, since its row has a tighter linear relaxation.
    pub fn all(&self) -> Vec<Row> {
        let pairwise = self.at_most_ones.iter().filter(|set| (3..=MAX_PAIRWISE).contains(&set.len()));
        let row = |set: &[Lit]| Row { terms: set.iter().map(|&it| (!it, 1)).collect(), degree: set.len() as i128 - 1 };
        self.list.iter().cloned().chain(pairwise.map(row)).collect()
    }
}

pub(super) type Terms = Vec<(Lit, IBig)>;

/// The same inequality with distinct variables and positive coefficients.
fn normalised(mut terms: Terms, mut degree: IBig) -> (Vec<(Lit, UBig)>, IBig) {
    terms.sort_unstable_by_key(|term| term.0);
    let mut merged = Vec::with_capacity(terms.len());
    for run in terms.chunk_by(|one, other| one.0.variable() == other.0.variable()) {
        let side = |value| run.iter().filter(|term| term.0.value() == value).map(|term| &term.1).sum::<IBig>();
        let (when_true, when_false) = (side(true), side(false));
        degree -= (&when_true).min(&when_false);
        let (sign, size) = (when_true - when_false).into_parts();
        merged.extend((!size.is_zero()).then(|| (Lit::new(run[0].0.variable(), sign == Sign::Positive), size)));
    }
    (merged, degree)
}

fn divided_up(number: &UBig, divisor: &UBig) -> UBig {
    (number + divisor - UBig::ONE) / divisor
}

impl Encoder<'_> {
    /// Requires that the sum of the `terms` stands in this `relation` to the `bound`.
    pub(super) fn require_sum(&mut self, terms: Terms, relation: Relation, bound: &IBig) -> Result<(), Limit> {
        if relation != Relation::AtLeast {
            self.at_least(terms.iter().map(|(literal, size)| (*literal, -size)).collect(), -bound, None)?;
        }
        if relation == Relation::AtMost { Ok(()) } else { self.at_least(terms, bound.clone(), None) }
    }

    /// A literal that is true just when the sum of the `terms` stands in this `relation` to the `bound`.
    pub(super) fn compare_sum(&mut self, terms: Terms, relation: Relation, bound: &IBig) -> Result<Lit, Limit> {
        let mut reaches = |degree: IBig| {
            let helper = self.helper()?;
            let negated = terms.iter().map(|(literal, size)| (*literal, -size)).collect();
            self.at_least(negated, IBig::ONE - &degree, Some(helper))?;
            self.at_least(terms.clone(), degree, Some(!helper)).map(|()| helper)
        };
        match relation {
            Relation::AtLeast => reaches(bound.clone()),
            Relation::AtMost => Ok(!reaches(bound + IBig::ONE)?),
            Relation::Equal => {
                let sides = vec![reaches(bound.clone())?, !reaches(bound + IBig::ONE)?];
                self.conjunction(sides)
            }
        }
    }

    /// Requires that the sum reaches the `degree`, `unless` a literal of another variable holds.
    fn at_least(&mut self, terms: Terms, degree: IBig, unless: Option<Lit>) -> Result<(), Limit> {
        self.meter.tick(20 * terms.len())?;
        let (mut terms, degree) = normalised(terms, degree);
        if degree <= IBig::ZERO {
            return Ok(());
        }
        let mut degree = degree.unsigned_abs();
        if terms.iter().map(|term| &term.1).sum::<UBig>() < degree {
            return self.add(unless);
        }
        terms.iter_mut().filter(|term| term.1 > degree).for_each(|term| term.1.clone_from(&degree));
        terms.sort_by(|one, other| other.1.cmp(&one.1));
        if let Some(count) = as_cardinality(&terms, &degree) {
            terms.iter_mut().for_each(|term| term.1 = UBig::ONE);
            degree = count.into();
        }
        let divisor = terms.iter().fold(terms[0].1.clone(), |divisor, term| divisor.gcd(&term.1));
        terms.iter_mut().for_each(|term| term.1 /= &divisor);
        degree = divided_up(&degree, &divisor);
        terms.splice(0..0, unless.map(|literal| (literal, degree.clone())));

        let excess = terms.iter().map(|term| &term.1).sum::<UBig>().bit_len().saturating_sub(MAX_TOTAL_BITS - 1);
        if excess > 0 {
            accumulator::encode(&terms, &degree, self)?;
        }
        // Dividing and rounding up gives a row that follows from the whole one, and serves for bounds.
        let small = |number: &UBig| i128::try_from(divided_up(number, &(UBig::ONE << excess))).expect("it is scaled");
        self.add_row(Row { terms: terms.iter().map(|term| (term.0, small(&term.1))).collect(), degree: small(&degree) })
    }

    fn add_row(&mut self, row: Row) -> Result<(), Limit> {
        let literals = Vec::from_iter(row.terms.iter().map(|term| term.0));
        let (guards, others) = literals.split_at(row.terms.partition_point(|term| term.1 == row.degree));
        let rest: i128 = row.terms[guards.len()..].iter().map(|term| term.1).sum();
        if row.is_at_most_one() {
            self.rows.at_most_ones.push(literals.iter().map(|&literal| !literal));
        }
        if rest < row.degree {
            self.add(guards.iter().copied())
        } else if guards.len() <= MAX_GUARDS && rest - row.terms[literals.len() - 1].1 < row.degree {
            others.iter().try_for_each(|&other| self.add(guards.iter().copied().chain([other])))
        } else if row.is_at_most_one() && literals.len() <= MAX_PAIRWISE && !self.keeps_at_most_ones {
            let mut pairs = (0..literals.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
            pairs.try_for_each(|pair| self.add(pair.map(|index| literals[index])))
        } else {
            self.rows.list.push(row);
            Ok(())
        }
    }
}

/// If the row is a cardinality constraint, how many of the sorted `terms` it takes to reach the `degree`.
fn as_cardinality(terms: &[(Lit, UBig)], degree: &UBig) -> Option<usize> {
    let needed = |order: &mut dyn Iterator<Item = &(Lit, UBig)>| {
        let mut sum = UBig::ZERO;
        order.take_while(|term| (sum < *degree).then(|| sum += &term.1).is_some()).count()
    };
    Some(needed(&mut terms.iter())).filter(|&fewest| fewest == needed(&mut terms.iter().rev()))
}
