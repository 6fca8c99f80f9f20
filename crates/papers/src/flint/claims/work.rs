//! The polynomial bound on the work of a round.

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::families::{Cubic, random_formula};
use crate::Run;
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Claim, Lab, Role, random_cnf};
use crate::flint::engine::{NO_PREPROCESSING, Work, first_round, ordered};

/// Nine edges with nine, in both directions.
const INTERSECTIONS_PER_COMPARISON: u128 = 162;
/// An intersection takes n steps, so O(n^8) steps are O(n^7) intersections.
const CLAIMED_EXPONENT: f64 = 7.0;

pub(super) const BOUND: Claim = Claim {
    id: "flint-work-bound",
    role: Role::Central,
    statement: "With n positions a round takes O(n^8) steps: at most n^3 runs, each of which Compares every two S-sets \
                by at most 162 intersections of length n.",
    place: "Corollary 4.1",
    reading: None,
    check: |formula, budget| Ok(measure(formula, budget)?.excess()),
    experiment: growth,
    candidate: Some(|rng| random_formula(rng, 12)),
};

/// The work of round 1. Pre-processing is off, so that all positions count.
struct Round {
    clauses: u128,
    positions: u128,
    work: Work,
}

impl Round {
    /// Holds each run to the paper's own count of Comparings, which is far below the bound on the whole round.
    fn excess(&self) -> Option<String> {
        let pairs = |count: u128| count.saturating_mul(count.saturating_sub(1)) / 2;
        let (n, Work { runs, intersections, .. }) = (self.positions, self.work);
        let allowed = pairs(pairs(self.clauses)).saturating_mul(INTERSECTIONS_PER_COMPARISON * u128::from(runs));
        let holds = u128::from(runs) <= n.saturating_pow(3).max(1) && u128::from(intersections) <= allowed;
        (!holds).then(|| format!("{n} positions take {runs} runs and {intersections} intersections."))
    }
}

fn measure(formula: &Formula, budget: &Budget) -> Result<Round> {
    let (run, mut work) = (Run::new(&[NO_PREPROCESSING], budget), Work::default());
    first_round(formula, &run, &mut work)?;
    let clauses = ordered(formula, &run)?;
    Ok(Round { clauses: clauses.len() as u128, positions: clauses.items().len() as u128, work })
}

/// The least-squares slope on logarithmic axes: the d of the power law n^d that fits best.
pub(super) fn exponent(points: &[(f64, f64)]) -> f64 {
    let logs = Vec::from_iter(points.iter().map(|&(n, work)| (n.ln(), work.max(1.0).ln())));
    let centre = logs.iter().map(|&(x, _)| x).sum::<f64>() / logs.len() as f64;
    let moment = |of: fn(f64, f64) -> f64| logs.iter().map(|&(x, y)| (x - centre) * of(x, y)).sum::<f64>();
    moment(|_, y| y) / moment(|x, _| x)
}

fn growth(lab: &mut Lab) -> Result<String> {
    let sizes: &[usize] = if lab.is_deep { &[32, 48, 64, 96, 128, 160, 192] } else { &[32, 48, 64, 80, 96] };
    let tseitin = sizes.iter().map(|clauses| Cubic::random(&mut lab.rng, clauses / 4).tseitin()).collect();
    // Denser formulas are often refuted before any Comparing, which says nothing of growth.
    let random = sizes.iter().map(|&clauses| random_cnf(&mut lab.rng, clauses / 2, clauses, 3..=3)).collect();
    let families: [(_, Vec<_>); 2] = [("Tseitin formulas", tseitin), ("random 3-SAT, 2 clauses a variable", random)];
    let (mut curves, mut sentences, mut steepest) = (Vec::new(), Vec::new(), 0f64);
    for (label, formulas) in families {
        let mut points = Vec::new();
        for formula in &formulas {
            let round = measure(formula, lab.budget)?;
            lab.note(formula, round.excess());
            points.push((round.positions as f64, round.work.intersections as f64));
        }
        let ((first_n, first), (last_n, last), fitted) = (points[0], points[points.len() - 1], exponent(&points));
        sentences.push(format!(
            "On {label}, intersections grow as n^{fitted:.1}: from {first} at n = {first_n} to {last} at n = {last_n}."
        ));
        steepest = steepest.max(fitted);
        curves.push(Curve { label: label.into(), kind: Kind::Measured, points });
    }
    // A steeper fit over a few sizes would speak against the bound, though it could not refute it.
    lab.is_unsettled = steepest > CLAIMED_EXPONENT;
    lab.headline = Some(format!("Its intersections grow as n^{steepest:.1} at most, where the paper allows n^7."));
    let (start_n, start) = curves[0].points[0];
    let points = curves[0].points.iter().map(|&(n, _)| (n, start * (n / start_n).powf(CLAIMED_EXPONENT))).collect();
    curves.push(Curve { label: "growth as n^7".into(), kind: Kind::Bound, points });
    let title =
        "Intersections in round 1, beside the paper's rate of growth drawn from the first Tseitin formula".into();
    lab.charts.push(Chart { title, x_label: "positions, n", y_label: "intersections", curves });
    Ok(format!(
        "{} The paper allows n^7. An intersection that several S-sets share is taken and counted once.",
        sentences.join(" ")
    ))
}
