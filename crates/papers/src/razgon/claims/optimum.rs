//! The whole algorithm of Section 5: its answers, and how often it turns to FindCS.

use fastrand::Rng;
use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{Formula, WeightedFormula};
use krom_jobs::maxsat::MaxSat;

use super::growth::{Peaks, power};
use crate::audit::chart::{Chart, Kind};
use crate::audit::lab::{Lab, assignments, random_cnf};
use crate::razgon::engine::{Input, NO_SHORTCUTS};
use crate::study::{Engine, Study};

/// Few variables, so that clauses repeat.
pub(super) fn dense_formula(rng: &mut Rng) -> Formula {
    let (variables, narrowest) = (rng.usize(2..=8), rng.usize(1..=2));
    let clauses = rng.usize(variables..=2 * variables + 12);
    random_cnf(rng, variables, clauses, narrowest..=2)
}

/// The engine as the paper has it, and with krom's shortcuts.
fn studies() -> Result<[(&'static str, Study); 2]> {
    let study = || Study::new(Engine::Compression);
    Ok([("without shortcuts", study().with_reading(NO_SHORTCUTS.name)?), ("with shortcuts", study())])
}

fn least_cost(formula: &Formula) -> Result<u128> {
    let weighted = WeightedFormula::from(formula.clone());
    Ok(assignments(formula)?.filter_map(|values| weighted.cost(&values)).min().unwrap_or(0))
}

pub(super) fn agreement(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let (least, weighted) = (least_cost(formula)?, WeightedFormula::from(formula.clone()));
    for (name, mut study) in studies()? {
        for at_most in [None, Some(least), least.checked_sub(1)] {
            let is_right = match study.maxsat(&weighted, &Options { at_most, ..Options::default() }, budget) {
                Ok(MaxSat::Optimum { cost, .. }) => cost == least,
                // It was stopped. If for memory, another experiment may have given that back since.
                Ok(MaxSat::Feasible { .. }) if at_most.is_none() => {
                    return Err(budget.limit_met().into());
                }
                Ok(MaxSat::Feasible { cost, .. }) => Some(cost) == at_most,
                Ok(MaxSat::NoneWithin { lower_bound, .. }) => lower_bound == least,
                Ok(_) | Err(Error::Internal(_) | Error::Unconfirmed) => false,
                Err(error) => return Err(error),
            };
            if !is_right {
                let question = at_most.map_or("the minimum".into(), |k| format!("k = {k}"));
                return Ok(Some(format!("the answer for {question} {name} is wrong; an SCS has {least} clauses.")));
            }
        }
    }
    Ok(None)
}

pub(super) fn agreement_experiment(lab: &mut Lab) -> Result<String> {
    let mut largest = 0;
    for _ in 0..if lab.is_deep { 10_000 } else { 300 } {
        let formula = dense_formula(&mut lab.rng);
        lab.test(&formula)?;
        largest = largest.max(least_cost(&formula)?);
    }
    lab.headline = (lab.failed == 0).then(|| format!("All {} random formulas agree with brute force.", lab.tested));
    Ok(format!(
        "{} of {} random formulas agreed with brute force on the minimum (up to {largest}) and on k at and just below \
         it, with and without shortcuts.",
        lab.tested - lab.failed,
        lab.tested
    ))
}

/// The statistics of one run for a given k, on m distinct clauses.
struct Effort {
    k: u32,
    clauses: u128,
    compressions: u128,
    most_pairs: u128,
    leaves: u128,
}

impl Effort {
    fn leaf_bound(&self) -> u128 {
        power(15, self.k).saturating_mul(3 * self.clauses)
    }
}

/// One run for each k up to the size of an SCS.
fn efforts(formula: &Formula, study: &mut Study, budget: &Budget) -> Result<Vec<Effort>> {
    let clauses = Input::of(formula, budget)?.clauses.len() as u128;
    let (weighted, mut efforts) = (WeightedFormula::from(formula.clone()), Vec::new());
    for k in 0.. {
        let outcome = study.maxsat(&weighted, &Options::default().with_cost_at_most(k.into()), budget)?;
        let [compressions, most_pairs, leaves] = ["compressions", "most_pairs", "leaves"]
            .map(|name| study.statistics().iter().find(|each| each.0 == name).map_or(0, |each| each.1.into()));
        efforts.push(Effort { k, clauses, compressions, most_pairs, leaves });
        if !matches!(outcome, MaxSat::NoneWithin { .. }) {
            break;
        }
    }
    Ok(efforts)
}

pub(super) fn pairs(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    for (name, mut study) in studies()? {
        for effort in efforts(formula, &mut study, budget)? {
            let Effort { k, clauses, compressions, most_pairs, leaves } = effort;
            if compressions > clauses || most_pairs > power(3, k + 1) || leaves > effort.leaf_bound() {
                return Ok(Some(format!(
                    "k = {k} {name} takes {compressions} compressions, {most_pairs} pairs in one, and {leaves} leaves."
                )));
            }
        }
    }
    Ok(None)
}

pub(super) fn pairs_experiment(lab: &mut Lab) -> Result<String> {
    let (formulas, variables, clauses) = if lab.is_deep { (40, 24, 76) } else { (12, 20, 56) };
    let (mut leaves, mut bounds, mut most) = (<[Peaks; 2]>::default(), Peaks::default(), (0, 0));
    let mut studies = studies()?;
    for _ in 0..formulas {
        let formula = random_cnf(&mut lab.rng, variables, clauses, 2..=2);
        lab.test(&formula)?;
        for ((_, study), peaks) in studies.iter_mut().zip(&mut leaves) {
            for effort in efforts(&formula, study, lab.budget)? {
                peaks.note(effort.k, effort.leaves);
                bounds.note(effort.k, effort.leaf_bound());
                most = most.max((effort.most_pairs, effort.k));
            }
        }
    }
    let measured = studies.iter().zip(&leaves).map(|((name, _), peaks)| peaks.curve(name, Kind::Measured));
    let curves = measured.chain([bounds.curve("3 m 15^k", Kind::Bound)]).collect();
    let title = "The most leaves of all search trees of one run for each k, beside the bound 3 m 15^k".into();
    lab.charts.push(Chart { title, x_label: "k", y_label: "leaves", curves });
    lab.headline =
        (lab.failed == 0).then(|| format!("No run, with k up to {}, passes 3 m 15^k leaves.", bounds.last().0));
    let (pairs, k) = most;
    Ok(format!(
        "{} random formulas of {clauses} clauses, with k up to {}: {} failed. The longest compression tried {pairs} \
         pairs at k = {k}, where 3^(k+1) is {}.",
        lab.tested,
        bounds.last().0,
        lab.failed,
        power(3, k + 1)
    ))
}
