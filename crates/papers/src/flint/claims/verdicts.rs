//! The claims on the algorithm's verdict, and on the solution that it constructs.

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::Formula;

use super::families::{Cubic, loosened_tseitin, random_formula, small_cubic};
use super::{draw, failures};
use crate::audit::lab::{Claim, Lab, Role, models};
use crate::flint::engine;
use crate::flint::engine::{NO_PREPROCESSING, OPPOSITE_STOP, PHI_RULE, Work, first_round};
use crate::{Decision, Reading, Run};

const SMALL_VARIABLES: usize = 8;
const BOTH_READINGS: [&[Reading]; 2] = [&[], &[NO_PREPROCESSING]];

pub(super) const SMALL_FORMULAS: Claim = Claim {
    id: "flint-small-formulas",
    role: Role::Supporting,
    statement: "On formulas of up to 8 variables the verdict agrees with brute force.",
    place: "Corollary 4.1, on small formulas only",
    reading: None,
    check: small_formula,
    experiment: |lab| with_both_readings(lab, 300),
    candidate: Some(|rng| random_formula(rng, SMALL_VARIABLES)),
};

pub(super) const SOUNDNESS: Claim = Claim {
    id: "flint-soundness",
    role: Role::Central,
    statement: "A formula that is reported unsatisfiable has no solution.",
    place: "the Claim that ends Section 3, from Lemma 4.1",
    reading: None,
    check: |formula, budget| {
        let is_wrong = verdicts(formula, budget)?.contains(&false) && is_satisfiable(formula, budget)?;
        Ok(is_wrong.then(|| "the verdict is unsatisfiable, but the formula has a solution.".into()))
    },
    experiment: |lab| with_both_readings(lab, 100),
    candidate: Some(|rng| random_formula(rng, 14)),
};

pub(super) const COMPLETENESS: Claim = Claim {
    id: "flint-completeness",
    role: Role::Central,
    statement: "Equivalent S-sets imply a solution, so the algorithm decides 3-SAT.",
    place: "Corollary 4.1",
    reading: None,
    check: |formula, budget| completeness(formula, &[], budget),
    experiment: tseitin_formulas,
    candidate: Some(|rng| small_cubic(rng).tseitin()),
};

pub(super) const COMPLETENESS_WITH_PHI: Claim = Claim {
    id: "flint-completeness-phi-rule",
    role: Role::OtherReading,
    reading: Some("`phi-rule` with `opposite-stop`: both rules that the paper states and leaves out of its algorithm"),
    check: |formula, budget| completeness(formula, &[PHI_RULE, OPPOSITE_STOP], budget),
    ..COMPLETENESS
};

pub(super) const CONSTRUCTION: Claim = Claim {
    id: "flint-construction",
    role: Role::Supporting,
    statement: "Taking any edge and any literal with a 1 entry in it, round after round, constructs a solution.",
    place: "the end of the proof of Corollary 4.1",
    reading: None,
    check: construction,
    experiment: |lab| {
        let random: Vec<_> = (0..100).map(|_| random_formula(&mut lab.rng, 12)).collect();
        let loosened = draw(lab, 12);
        Ok(format!(
            "With the first edge and literal, it meets a dead end though there is a solution on {} random formulas \
             of up to 12 variables, on {} made by dropping clauses from a Tseitin formula, and on {} in which those \
             literals switch one on.",
            failures(lab, &random)?,
            failures(lab, &loosened)?,
            failures(lab, &[Cubic::cube().guarded_tseitin()])?
        ))
    },
    candidate: Some(loosened_tseitin),
};

fn is_satisfiable(formula: &Formula, budget: &Budget) -> Result<bool> {
    Ok(krom_jobs::solve::solve(formula, &Options::default(), budget)?.is_some())
}

/// Whether the paper says "satisfiable", with pre-processing and without.
fn verdicts(formula: &Formula, budget: &Budget) -> Result<Vec<bool>> {
    let verdict = |readings| Ok(first_round(formula, &Run::new(readings, budget), &mut Work::default())?.is_some());
    BOTH_READINGS.into_iter().map(verdict).collect()
}

fn small_formula(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    if formula.variables > SMALL_VARIABLES {
        return Err(Error::Argument(format!("this claim is about formulas of up to {SMALL_VARIABLES} variables")));
    }
    let solutions = models(formula)?;
    let is_wrong = verdicts(formula, budget)?.contains(&(solutions == 0));
    Ok(is_wrong.then(|| format!("the verdict is wrong: there are {solutions} solutions.")))
}

fn with_both_readings(lab: &mut Lab, count: usize) -> Result<String> {
    let (formulas, mut unsatisfiable) = (draw(lab, count), 0);
    for formula in &formulas {
        unsatisfiable += usize::from(!is_satisfiable(formula, lab.budget)?);
    }
    let variables = formulas.iter().map(Formula::variable_count).max().unwrap_or(0);
    Ok(format!(
        "Fails on {} random formulas of up to {variables} variables ({unsatisfiable} of them unsatisfiable), each run \
         with and without pre-processing.",
        failures(lab, &formulas)?
    ))
}

fn completeness(formula: &Formula, readings: &[Reading], budget: &Budget) -> Result<Option<String>> {
    let mut work = Work::default();
    let is_wrong =
        first_round(formula, &Run::new(readings, budget), &mut work)?.is_some() && !is_satisfiable(formula, budget)?;
    Ok(is_wrong.then(|| {
        let (variables, clauses, runs) = (formula.variables, formula.clause_count(), work.runs);
        format!(
            "{clauses} clauses on {variables} variables have no solution, yet run {runs} ends with equivalent S-sets."
        )
    }))
}

fn tseitin_formulas(lab: &mut Lab) -> Result<String> {
    let graphs = [
        ("K4", Cubic::from_shifts(4, &[2])),
        ("K3,3", Cubic::from_shifts(6, &[3])),
        ("the cube", Cubic::cube()),
        ("Wagner's graph", Cubic::from_shifts(8, &[4])),
        ("Heawood's graph", Cubic::heawood()),
    ];
    let (mut named, mut wrong) = (Vec::new(), Vec::new());
    for (name, graph) in graphs {
        let formula = graph.tseitin();
        let (is_right, sized) = (lab.test(&formula)?, format!("{name} ({} clauses)", formula.clause_count()));
        named.push(format!("{} on {sized}", if is_right { "right" } else { "wrong" }));
        wrong.extend((!is_right).then_some(sized));
    }
    lab.headline = wrong.first().map(|graph| {
        format!("It calls the Tseitin formula of {graph} satisfiable, though by parity that has no solution.")
    });
    let random = draw(lab, 10);
    Ok(format!(
        "Tseitin formulas are unsatisfiable by parity. The verdict is {}. It is wrong on {} random cubic graphs of 8 \
         or 10 vertices.",
        named.join(", "),
        failures(lab, &random)?
    ))
}

fn construction(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let failure = match engine::solve(formula, &mut Run::new(&[], budget))? {
        Decision::Model(values) if !formula.is_satisfied_by(&values) => "gives an assignment that breaks a clause",
        Decision::Unconfirmed if is_satisfiable(formula, budget)? => "meets a dead end, though there is a solution",
        _ => return Ok(None),
    };
    Ok(Some(format!("on {} clauses the construction {failure}.", formula.clause_count())))
}
