//! The polynomial bound on the work of a round.

use super::families::{Cubic, random_formula};
use crate::base::{Budget, Result};
use crate::formula::Formula;
use crate::papers::Run;
use crate::papers::audit::chart::{Chart, Curve, Kind};
use crate::papers::audit::lab::{Claim, Lab, Role, random_cnf};
use crate::papers::flint::engine::{NO_PREPROCESSING, Work, first_round, ordered};

/// Nine edges with nine, in both directions.
const INTERSECTIONS_PER_COMPARISON: u128 = 162;

pub(super) const BOUND: Claim = Claim {
    id: "flint-work-bound",
    role: Role::Supporting,
    statement: "With n positions a round takes O(n^8) steps: at most n^3 runs, each of n^4 comparisons of 162 \
                intersections of length n.",
    place: "Corollary 4.1",
    reading: None,
    check: |formula, budget| Ok(excess(measure(formula, budget)?)),
    experiment: growth,
    candidate: Some(|rng| random_formula(rng, 12)),
};

fn most_intersections(positions: u128) -> u128 {
    positions.saturating_pow(7).saturating_mul(INTERSECTIONS_PER_COMPARISON)
}

fn excess((n, Work { runs, intersections, .. }): (u128, Work)) -> Option<String> {
    let holds = u128::from(runs) <= n.saturating_pow(3) && u128::from(intersections) <= most_intersections(n);
    (!holds).then(|| format!("{n} positions take {runs} runs and {intersections} intersections."))
}

/// The positions, and the work of round 1. Pre-processing is off, so that all positions count.
fn measure(formula: &Formula, budget: &Budget) -> Result<(u128, Work)> {
    let (run, mut work) = (Run::new(&[NO_PREPROCESSING], budget), Work::default());
    first_round(formula, &run, &mut work)?;
    Ok((ordered(formula, &run)?.items().len() as u128, work))
}

fn growth(lab: &mut Lab) -> Result<String> {
    let sizes: &[usize] = if lab.is_deep { &[32, 48, 64, 96, 128, 160, 192] } else { &[32, 48, 64, 80, 96] };
    let tseitin = sizes.iter().map(|clauses| Cubic::random(&mut lab.rng, clauses / 4).tseitin()).collect();
    let random = sizes.iter().map(|&clauses| random_cnf(&mut lab.rng, clauses / 4, clauses, 3..=3)).collect();
    let families: [(_, Vec<_>); 2] = [("Tseitin formulas", tseitin), ("random 3-SAT, 4 clauses a variable", random)];
    let (mut curves, mut sentences) = (Vec::new(), Vec::new());
    for (label, formulas) in families {
        let (mut points, mut runs) = (Vec::new(), 0);
        for formula in &formulas {
            let (positions, work) = measure(formula, lab.budget)?;
            lab.note(formula, excess((positions, work)));
            points.push((positions as f64, work.intersections as f64));
            runs = runs.max(work.runs);
        }
        let ((first_n, first), (last_n, last)) = (points[0], points[points.len() - 1]);
        sentences.push(format!(
            "On {label}: {first} intersections at n = {first_n} and {last} at n = {last_n}; most runs in a round: {runs}."
        ));
        curves.push(Curve { label: label.into(), kind: Kind::Measured, points });
    }
    let points: Vec<_> = curves[0].points.iter().map(|&(n, _)| (n, most_intersections(n as u128) as f64)).collect();
    let (_, allowed) = points[points.len() - 1];
    curves.push(Curve { label: "162 n^7".into(), kind: Kind::Bound, points });
    let title = "Intersections in round 1".into();
    lab.charts.push(Chart { title, x_label: "positions, n", y_label: "intersections", curves });
    Ok(format!(
        "{} The bound there is {allowed:.1e}. An intersection that several S-sets share is taken and counted once.",
        sentences.join(" ")
    ))
}
