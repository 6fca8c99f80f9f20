//! How a part is known again after it has been a file.
//!
//! Directories that earlier releases wrote hold these checksums, so the way to compute them must never change.

use std::fmt;

use crate::formula::{Formula, Lit, WeightedFormula};

/// Which part of which `Split` a formula is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartLabel {
    /// The split's `job`, from the file's `c krom-part JOB NUMBER` line.
    pub job: String,
    /// The part's place in the split, from 1.
    pub number: usize,
    /// Of the formula as it is now, so it changes if the file was cut off or edited, or is read for another task.
    pub checksum: String,
}

impl PartLabel {
    #[doc(hidden)]
    pub fn new(job: String, number: usize, checksum: Checksum) -> Self {
        Self { job, number, checksum: checksum.to_string() }
    }

    #[doc(hidden)]
    pub fn of(formula: &Formula, checksum: impl FnOnce() -> Checksum) -> Option<Self> {
        let (job, number) = formula.part.clone()?;
        Some(Self::new(job, number, checksum()))
    }
}

impl Formula {
    /// The label, if `Split::write` wrote the formula's file as a part.
    pub fn part_label(&self) -> Option<PartLabel> {
        PartLabel::of(self, || Checksum::of(self, None))
    }
}

impl WeightedFormula {
    /// As [`Formula::part_label`].
    pub fn part_label(&self) -> Option<PartLabel> {
        PartLabel::of(&self.hard, || Checksum::of(&self.hard, Some(self)))
    }
}

/// Guards against accidents, not forgery.
#[derive(Clone, Copy, Debug)]
pub struct Checksum(u64);

impl Checksum {
    /// The hard clauses come last, so that a part's units can be added to the checksum of the whole.
    pub fn of(hard: &Formula, optimised: Option<&WeightedFormula>) -> Self {
        let numbers = |clause: &[Lit]| clause.iter().map(|literal| literal.to_dimacs()).collect::<Vec<_>>();
        let mut sum = Self(1).with(hard.variables as u64);
        if let Some(WeightedFormula { soft, notes, .. }) = optimised {
            sum = sum.with_text("maxsat").with(soft.len() as u64);
            sum = soft
                .iter()
                .zip(notes)
                .fold(sum, |sum, (clause, note)| sum.with(note.weight as u64).with_clause(numbers(clause)));
        } else {
            let hidden = hard.shown().into_iter().flatten().zip(1..).filter(|(is_shown, _)| !is_shown);
            sum = sum.with_text(&hard.task().to_string()).with_clause(hidden.map(|(_, variable)| variable));
            for (variable, pair) in hard.counted_weights() {
                sum = pair.iter().fold(sum.with(variable as u64), |sum, weight| sum.with_text(&weight.to_string()));
            }
        }
        let factor = optimised.map_or(&hard.terms.multiplier, |formula| &formula.unit);
        let extras =
            factor.iter().map(ToString::to_string).chain(hard.constraints.list.iter().map(ToString::to_string));
        sum = extras.fold(sum, |sum, text| sum.with_text(&text));
        hard.clauses.iter().fold(sum.with(0), |sum, clause| sum.with_clause(numbers(clause)))
    }

    pub fn with_clause(self, literals: impl IntoIterator<Item = i32>) -> Self {
        literals.into_iter().fold(self, |sum, literal| sum.with(i64::from(literal) as u64)).with(0)
    }

    fn with_text(self, text: &str) -> Self {
        self.with_clause(text.bytes().map(i32::from))
    }

    /// Each step is a bijection, so one changed word always changes the result.
    fn with(self, word: u64) -> Self {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (self.0 ^ word).wrapping_add(ODD).wrapping_mul(ODD);
        Self((mixed ^ mixed >> 32).wrapping_mul(ODD).rotate_left(29))
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
