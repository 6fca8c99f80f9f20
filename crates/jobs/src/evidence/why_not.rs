//! Why a selection has no model, as a minimal set of the user's own statements.

use krom_core::base::{Budget, Options, Result};
use krom_core::formula::{Formula, Lit, assumed};
use krom_core::sat::{Oracle, minimal_groups};
use rustc_hash::FxHashSet;

use super::PLAIN_CONFLICTS;
use super::reasoning::{self, Deduction};
use super::reasons::{Reason, Statements};
use crate::solve::solve;

/// Statements and assumptions that have no model together, but have one if any is left out. From
/// [`Explainer::why_not`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Once each, in the order given.
    pub assumptions: Vec<i32>,
    /// By file and line. Without any one of them, there is a model with all the assumptions that were given.
    pub reasons: Vec<Reason>,
}

/// Some statements, and the places of the assumptions that they need.
type Minimal = (Vec<usize>, Vec<usize>);

/// Explains many refusals by one formula, with one solver.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 4 2\n1 2 0\n-1 -2 3 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// let mut explainer = krom::Explainer::new(&formula, &options, &budget)?;
/// let refusal = explainer.why_not(&[1, 2, -3, 4])?.unwrap();
/// assert_eq!((refusal.assumptions, refusal.reasons[0].clause), (vec![1, 2, -3], Some(2)));
/// assert_eq!(explainer.why_not(&[1])?, None);
/// # Ok::<(), krom::Error>(())
/// ```
pub struct Explainer<'a> {
    statements: Statements<'a>,
    oracle: Oracle,
    options: Options,
    budget: &'a Budget,
}

impl<'a> Explainer<'a> {
    /// `budget` holds for all of its calls together.
    ///
    /// # Errors
    /// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
    pub fn new(formula: &'a Formula, options: &Options, budget: &'a Budget) -> Result<Self> {
        budget.enter("explaining");
        let statements = Statements::new(formula, budget)?;
        let oracle = statements.switched(0..statements.len(), |_| true, options.seed, budget)?;
        Ok(Self { statements, oracle, options: options.clone(), budget })
    }

    /// Why no model has all of `assumptions`; `None` if one has.
    ///
    /// # Errors
    /// As [`solve_assuming`](crate::evidence::solve_assuming).
    pub fn why_not(&mut self, assumptions: &[i32]) -> Result<Option<Refusal>> {
        let (mut assumptions, mut seen) =
            (assumed(assumptions, self.statements.formula.variables)?, FxHashSet::default());
        assumptions.retain(|&literal| seen.insert(literal));
        let Some((needed, used)) = self.minimal(&assumptions)? else { return Ok(None) };
        let mut reasons = Vec::from_iter(needed.into_iter().filter_map(|statement| self.statements.reason(statement)));
        reasons.sort_by(|one, other| (&one.file, one.line).cmp(&(&other.file, other.line)));
        Ok(Some(Refusal { assumptions: used.iter().map(|&place| assumptions[place].to_dimacs()).collect(), reasons }))
    }

    /// The statements by which the `premises` lead to the `conclusion`, or to a contradiction, in the order of the reasoning.
    pub(crate) fn reasoning(&mut self, premises: &[Lit], conclusion: Option<Lit>) -> Result<Option<Vec<Deduction>>> {
        let assumptions = Vec::from_iter(premises.iter().copied().chain(conclusion.map(|literal| !literal)));
        let Some((needed, _)) = self.minimal(&assumptions)? else { return Ok(None) };
        reasoning::in_order(&self.statements, &needed, (&assumptions, premises.len()), self.budget).map(Some)
    }

    fn minimal(&mut self, assumptions: &[Lit]) -> Result<Option<Minimal>> {
        let Self { statements, oracle, .. } = self;
        // The switches come first, since the solver keeps what calls have in common at their start.
        let switches = (0..statements.len()).map(|statement| statements.switch(statement));
        let all = Vec::from_iter(switches.chain(assumptions.iter().copied()));
        match if statements.formula.has_rows() {
            oracle.solve(&all, PLAIN_CONFLICTS)?
        } else {
            Some(oracle.decide(&all)?)
        } {
            Some(true) => Ok(None),
            Some(false) => self.by_clauses(assumptions).map(Some),
            None => self.by_rows(assumptions),
        }
    }

    /// Shrinks the oracle's core.
    fn by_clauses(&mut self, assumptions: &[Lit]) -> Result<Minimal> {
        let Self { statements, oracle, options: Options { seed, .. }, budget, .. } = self;
        let core =
            Vec::from_iter(oracle.core().iter().filter_map(|it| it.variable().checked_sub(statements.variables)));
        let groups = Vec::from_iter(core.iter().map(|&statement| Vec::from_iter(statements.clauses(statement))));
        let units = Vec::from_iter(assumptions.chunks(1));
        let needed = minimal_groups(&units, &groups, *seed, budget)?;

        let clauses = Vec::from_iter(needed.iter().flat_map(|&place| groups[place].iter().copied()));
        let used = minimal_groups(&clauses, &Vec::from_iter(units.iter().map(|&unit| vec![unit])), *seed, budget)?;
        Ok((needed.iter().map(|&place| core[place]).collect(), used))
    }

    /// The same by solving parts of the formula with their rows whole, which finds a shortage by counting.
    fn by_rows(&self, assumptions: &[Lit]) -> Result<Option<Minimal>> {
        let is_refuted = |statements: &[usize], units: &[usize]| {
            let mut part = self.statements.part(statements);
            units.iter().for_each(|&place| part.clauses.push([assumptions[place]]));
            Ok(solve(&part, &self.options, self.budget)?.is_none())
        };
        let [statements, units] = [self.statements.len(), assumptions.len()].map(|length| Vec::from_iter(0..length));
        if !is_refuted(&statements, &units)? {
            return Ok(None);
        }
        let needed = progression(statements, |statements| is_refuted(statements, &units))?;
        let used = progression(units, |units| is_refuted(&needed, units))?;
        Ok(Some((needed, used)))
    }
}

/// A minimal part of the `items` that `is_enough`, as they all are. It drops runs of doubling length until one is needed
/// (Marques-Silva, Janota and Belov, "Minimal Sets over Monotone Predicates in Boolean Formulae").
fn progression(mut items: Vec<usize>, is_enough: impl Fn(&[usize]) -> Result<bool>) -> Result<Vec<usize>> {
    let (mut needed, mut run) = (0, 1);
    while needed < items.len() {
        run = run.min(items.len() - needed);
        let rest = [&items[..needed], &items[needed + run..]].concat();
        match is_enough(&rest)? {
            true => (items, run) = (rest, 2 * run),
            false if run == 1 => needed += 1,
            false => run /= 2,
        }
    }
    Ok(items)
}

/// Statements of `formula` that leave no model with `assumptions`, and of which none can be left out; `None` if there is
/// such a model. There may be other such sets, smaller ones too. For many calls, use an [`Explainer`].
///
/// | to learn why | assume |
/// |---|---|
/// | there is no model at all | nothing |
/// | a feature is dead | the feature |
/// | a feature is false-optional | its parent, and its negation |
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 3 3\n-1 2 0\n2 3 0\n-1 -2 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// let reasons = krom::why_not(&formula, &[1], &options, &budget)?.unwrap();
/// assert!(reasons.iter().map(|reason| &reason.text).eq(["not 1 or 2", "not 1 or not 2"]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`solve_assuming`](crate::evidence::solve_assuming).
pub fn why_not(
    formula: &Formula,
    assumptions: &[i32],
    options: &Options,
    budget: &Budget,
) -> Result<Option<Vec<Reason>>> {
    Ok(Explainer::new(formula, options, budget)?.why_not(assumptions)?.map(|refusal| refusal.reasons))
}

#[cfg(test)]
mod tests {
    use krom_core::testing::{seeded, weighted};
    use proptest::prelude::*;

    use super::*;
    use crate::query::tests::feature_model;

    /// Whether just those `reasons` of the formula allow the `assumptions`.
    fn allow(formula: &Formula, reasons: &[Reason], assumptions: &[i32]) -> bool {
        let mut part = Formula::new(formula.variables).unwrap();
        for reason in reasons {
            let (clauses, constraints) = match (reason.clause, &formula.features, reason.line) {
                (Some(number), ..) => (number - 1..number, 0..0),
                (None, None, line) => (0..0, line.unwrap() as usize..line.unwrap() as usize + 1),
                (None, Some(model), line) => {
                    let statement = &model.statements[line.unwrap() as usize];
                    (statement.clauses.clone(), statement.constraints.clone())
                }
            };
            clauses.for_each(|place| part.clauses.push(formula.clauses[place].iter().copied()));
            part.constraints.list.extend_from_slice(&formula.constraints.list[constraints]);
        }
        !weighted::models(&part, assumptions).is_empty()
    }

    fn without<T: Clone>(list: &[T], place: usize) -> Vec<T> {
        [&list[..place], &list[place + 1..]].concat()
    }

    fn check_run(formula: &Formula, seed: u64) {
        let (mut rng, (options, budget)) = (fastrand::Rng::with_seed(seed), Default::default());
        let mut explainer = Explainer::new(formula, &options, &budget).unwrap();
        for length in [1, 3, 0, 2, 4, 1] {
            let given =
                Vec::from_iter((0..length).map(|_| Lit::from_index(rng.usize(..2 * formula.variables)).to_dimacs()));
            let refusal = explainer.why_not(&given).unwrap();
            assert_eq!(refusal.is_some(), weighted::models(formula, &given).is_empty());
            let by_rows = explainer.by_rows(&assumed(&given, formula.variables).unwrap()).unwrap();
            let by_rows = by_rows.map(|(needed, used)| Refusal {
                assumptions: used.iter().map(|&it| given[it]).collect(),
                reasons: needed.iter().filter_map(|&it| explainer.statements.reason(it)).collect(),
            });
            assert_eq!(by_rows.is_some(), refusal.is_some());
            for Refusal { assumptions, reasons } in refusal.into_iter().chain(by_rows) {
                assert!(assumptions.iter().all(|it| given.contains(it)) && !allow(formula, &reasons, &assumptions));
                assert!((0..reasons.len()).all(|place| allow(formula, &without(&reasons, place), &given)));
                assert!((0..assumptions.len()).all(|place| allow(formula, &reasons, &without(&assumptions, place))));
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_refusal_by_statements_is_minimal(seed: u64, keeps_tree: bool) {
            let mut formula = feature_model(seed);
            formula.features = formula.features.filter(|_| keeps_tree);
            formula.constraints.lines = (0..formula.constraints.list.len() as u64).collect();
            check_run(&formula, seed);
        }

        #[test]
        fn a_refusal_by_clauses_is_minimal(formula in krom_core::testing::formula(7, 4), seed: u64) {
            check_run(&formula, seed);
        }
    }

    #[test]
    fn a_long_chain_takes_few_calls() {
        let mut formula = Formula::default();
        (1..20_000).for_each(|link| formula.add_clause(&[-link, link + 1]).unwrap());
        let budget = Budget::default().with_time_limit(std::time::Duration::from_secs(30));
        assert_eq!(why_not(&formula, &[1, -20_000], &Options::default(), &budget).unwrap().unwrap().len(), 19_999);
    }
}
