//! One job as independent parts, and their answers as one.
//!
//! A part is the whole problem with a *cube* of literals as unit clauses. The cubes exclude each other on shown
//! variables and cover every model, so counts add up and the best of the parts' models is the best of all.

mod cubes;
mod guide;
mod merge;
#[cfg(test)]
mod tests;
mod write;

use std::io::Write;
use std::ops::RangeInclusive;

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{Checksum, PartLabel};
use krom_core::formula::{Lit, Task, WeightedFormula, Whole, assumed};
pub use merge::Merge;

const MAX_PARTS: usize = 1 << 20;
const EVEN_GROWTH: usize = 16;

/// A problem cut into parts that can run anywhere, in any order.
///
/// ```
/// let (options, budget) = Default::default();
/// let mut formula = krom::Formula::new(4)?;
/// formula.add_clause(&[1, 2, 3])?;
/// let split = krom::Split::new(krom::Whole::Cnf(formula.clone()), 3, &options, &budget)?;
/// let mut merge = split.merge();
/// for (part, cube) in split.cubes().iter().enumerate() {
///     let total = krom::total(&formula, cube, &options, &budget)?;
///     merge.add_total(part, &total.value.to_string(), total.is_satisfiable)?;
/// }
/// assert_eq!(merge.total().unwrap().value.to_string(), "14");
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Split {
    /// A formula to count or solve is held as the hard clauses.
    formula: WeightedFormula,
    is_optimisation: bool,
    cubes: Vec<Vec<i32>>,
    /// Of the whole, which each part's goes on from.
    checksum: Checksum,
    job: String,
}

impl Split {
    /// Cuts `whole` into at most `parts` parts, of about equal cost, the dearest first. There are fewer if the shown
    /// variables run out or propagation refutes most cubes, but always one.
    ///
    /// # Errors
    /// If `parts` is not from 1 to 2^20; those of [`Formula::check_well_posed`](krom_core::formula::Formula::check_well_posed); and [`Error::Stopped`] if the budget
    /// runs out.
    pub fn new(whole: Whole, parts: usize, options: &Options, budget: &Budget) -> Result<Self> {
        Self::cut(whole, parts..=parts, options, budget)
    }

    /// As [`new`](Self::new), but goes on to up to 16 times as many parts while one is far dearer than 1 / `parts` of
    /// their total. In a dense formula one value of a variable leaves nearly all the work, so a few parts are never even.
    ///
    /// ```
    /// let whole = krom::Whole::Cnf(krom::Formula::new(9)?);
    /// assert_eq!(krom::Split::even(whole, 4, &Default::default(), &Default::default())?.cubes().len(), 4);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn even(whole: Whole, parts: usize, options: &Options, budget: &Budget) -> Result<Self> {
        Self::cut(whole, parts..=parts.saturating_mul(EVEN_GROWTH).min(MAX_PARTS), options, budget)
    }

    fn cut(whole: Whole, wanted: RangeInclusive<usize>, options: &Options, budget: &Budget) -> Result<Self> {
        let parts = *wanted.start();
        if !(1..=MAX_PARTS).contains(&parts) {
            return Err(Error::Argument(format!("the number of parts must be from 1 to {MAX_PARTS}, not {parts}")));
        }
        let uncut = Self::uncut(whole)?;
        let cubes = budget.on_threads(|| Ok(cubes::cut(&uncut.formula, wanted, options.seed, budget)?))?;
        Ok(uncut
            .with_cubes(cubes.iter().map(|cube| cube.iter().map(|literal| literal.to_dimacs()).collect()).collect()))
    }

    /// The split that had this `whole`, these [`cubes`](Self::cubes) and this [`job`](Self::job).
    ///
    /// ```
    /// let whole = krom::Whole::Cnf(krom::Formula::new(3)?);
    /// let split = krom::Split::new(whole.clone(), 4, &Default::default(), &Default::default())?;
    /// assert!(krom::Split::restore(whole.clone(), split.cubes().to_vec(), split.job()).is_ok());
    /// assert!(krom::Split::restore(whole, split.cubes()[1..].to_vec(), split.job()).is_err());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the three do not belong together.
    pub fn restore(whole: Whole, cubes: Vec<Vec<i32>>, job: &str) -> Result<Self> {
        let uncut = Self::uncut(whole)?;
        let is_in_range = cubes.iter().all(|cube| assumed(cube, uncut.variable_count()).is_ok());
        let split = Some(uncut.with_cubes(cubes)).filter(|split| is_in_range && split.job == job);
        split.ok_or_else(|| Error::Argument("the formula or the cubes have changed since the split".into()))
    }

    fn uncut(whole: Whole) -> Result<Self> {
        let (formula, is_optimisation) = match whole {
            Whole::Wcnf(formula) => (write::as_wcnf_holds_it(formula), true),
            cnf => {
                cnf.hard().check_well_posed()?;
                (WeightedFormula { hard: cnf.into_hard(), ..Default::default() }, false)
            }
        };
        formula.check_plain("a split")?;
        let checksum = Checksum::of(&formula.hard, Some(&formula).filter(|_| is_optimisation));
        Ok(Self { formula, is_optimisation, cubes: Vec::new(), checksum, job: String::new() })
    }

    fn with_cubes(self, cubes: Vec<Vec<i32>>) -> Self {
        let job = cubes.iter().fold(self.checksum, |sum, cube| sum.with_clause(cube.iter().copied())).to_string();
        Self { cubes, job, ..self }
    }

    fn variable_count(&self) -> usize {
        self.formula.variable_count()
    }

    /// For each part, the literals that it assumes.
    pub fn cubes(&self) -> &[Vec<i32>] {
        &self.cubes
    }

    /// A name that depends on the problem and on all the cubes.
    pub fn job(&self) -> &str {
        &self.job
    }

    /// The count that the parts ask for; `None` if they are to be optimised.
    pub fn task(&self) -> Option<Task> {
        (!self.is_optimisation).then(|| self.formula.hard.task())
    }

    /// What [`Formula::part_label`](krom_core::formula::Formula::part_label) gives for the file of `part`, or for that of the whole if `None`.
    ///
    /// ```
    /// let (options, budget) = Default::default();
    /// let split = krom::Split::new(krom::Whole::Cnf(krom::Formula::new(3)?), 2, &options, &budget)?;
    /// let mut file = Vec::new();
    /// split.write(Some(1), &mut file, &budget)?;
    /// let part = krom::Reader::new(&file[..], "part").formula(&budget)?.problem;
    /// assert_eq!(part.part_label(), split.label(Some(1)));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn label(&self, part: Option<usize>) -> Option<PartLabel> {
        let Some(part) = part else { return PartLabel::of(&self.formula.hard, || self.checksum) };
        let checksum = self.cubes.get(part)?.iter().fold(self.checksum, |sum, &unit| sum.with_clause([unit]));
        Some(PartLabel::new(self.job.clone(), part + 1, checksum))
    }

    /// Writes a part, or the whole if `part` is `None`, as DIMACS CNF or as WCNF in the form of 2022. See
    /// [`label`](Self::label) for an example.
    ///
    /// # Errors
    /// If there is no such part, a weight has too many digits to be read again, `out` fails, or the budget runs out.
    pub fn write(&self, part: Option<usize>, out: &mut dyn Write, budget: &Budget) -> Result<()> {
        let cube = part.map_or(Ok(Vec::new()), |part| self.cube(part))?;
        write::write(self, self.label(part), &cube, out, budget)
    }

    /// Starts to combine the parts' answers.
    pub fn merge(&self) -> Merge<'_> {
        Merge::new(self)
    }

    fn cube(&self, part: usize) -> Result<Vec<Lit>> {
        let missing = || Error::Argument(format!("there is no part {part}: the {} run from 0", self.cubes.len()));
        assumed(self.cubes.get(part).ok_or_else(missing)?, self.variable_count())
    }
}
