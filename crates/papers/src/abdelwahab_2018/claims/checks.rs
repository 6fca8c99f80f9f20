//! Checks of the lemmas that both papers have, on any formula.

use std::collections::BTreeSet;

use dashu_int::UBig;
use fastrand::Rng;
use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Clauses, Formula, Lit};

use crate::abdelwahab_2018::engine::Procedure::{Fgpra, Gspra};
use crate::abdelwahab_2018::engine::clause_set::{Order, almost_arbitrary, notation, rank};
use crate::abdelwahab_2018::engine::rules::{EAGER_ALIGN, Rules};
use crate::abdelwahab_2018::engine::{Fbdd, Method, Procedure, Renamer, count, inspection, resolve, solve};
use crate::audit::lab::{Lab, assignments, random_cnf};
use crate::{Decision, Reading, Run};

pub(crate) const SAME_CHOICES: &str =
    "each applies the same rules to the order in which it meets the clauses; the proof assumes that they choose alike";

/// The formulas that a claim is about, and how the paper is read.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub(crate) rank: usize,
    pub(crate) readings: &'static [Reading],
}

impl Scope {
    /// What the paper for this rank calls the procedure.
    pub(crate) fn name(self, procedure: Procedure) -> &'static str {
        match procedure {
            Fgpra if self.rank > 2 => "FGPRA+",
            Fgpra => "FGPRA",
            Gspra => "GSPRA+",
        }
    }

    /// The formula as an a.a. set.
    pub(crate) fn set(self, formula: &Formula, budget: &Budget) -> Result<Clauses> {
        let (set, _) = almost_arbitrary(formula, budget)?;
        if rank(&set) > self.rank || set.iter().any(<[Lit]>::is_empty) {
            return Err(Error::Argument(format!("this claim is about clauses of 1 to {} literals", self.rank)));
        }
        Ok(set)
    }

    pub(crate) fn renamer(self, budget: &Budget) -> Result<Renamer<'_>> {
        Ok(Renamer::new(Rules::new(self.rank, self.readings)?, budget))
    }

    pub(crate) fn nodes(self, procedure: Procedure, formula: &Formula, budget: &Budget) -> Result<usize> {
        let run = &mut Run::new(self.readings, budget);
        resolve(formula, Method::of(procedure), run)?;
        Ok(recorded_nodes(run))
    }

    pub(crate) fn agrees_with_brute_force(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        self.set(formula, budget)?;
        for procedure in [Fgpra, Gspra] {
            let run = &mut Run::new(self.readings, budget);
            let rows = assignments(formula)?;
            let diagram = resolve(formula, Method::of(procedure), run)?;
            let fbdd = Fbdd::of(&diagram, run)?;
            let mut models = 0usize;
            for values in rows {
                budget.check()?;
                let truth = formula.is_satisfied_by(&values);
                models += usize::from(truth);
                if diagram.evaluate(&values) != truth || fbdd.evaluate(&values) != truth {
                    return Ok(Some(format!("{} is wrong on the assignment {values:?}.", self.name(procedure))));
                }
            }
            let counted = count(formula, procedure, run)?;
            let is_solved = match solve(formula, procedure, run)? {
                Decision::Model(values) => formula.is_satisfied_by(&values),
                _ => models == 0,
            };
            if counted != UBig::from(models) || !is_solved {
                return Ok(Some(format!(
                    "{} counts {counted} of {models} models, or misses one.",
                    self.name(procedure)
                )));
            }
        }
        Ok(None)
    }

    pub(crate) fn cra_orders(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        let mut set = self.set(formula, budget)?;
        self.renamer(budget)?.cra(&mut set);
        Ok((Order::of(&set) < Order::Unsorted).then(|| format!("CRA gives {}.", notation(set.iter()))))
    }

    pub(crate) fn cra_plus_ends(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        let (mut set, mut renamer) = (self.set(formula, budget)?, self.renamer(budget)?);
        renamer.cra_plus(&mut set)?;
        Ok((renamer.cycles > 0).then(|| format!("CRA+ comes back to {} for ever.", notation(set.iter()))))
    }

    pub(crate) fn cra_plus_settles(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        let (input, mut renamer) = (self.set(formula, budget)?, self.renamer(budget)?);
        let mut set = input.clone();
        renamer.cra_plus(&mut set)?;
        let original = |literal: &Lit| literal.on(renamer.origins[literal.variable()] as usize);
        let undone: BTreeSet<BTreeSet<Lit>> = set.iter().map(|clause| clause.iter().map(original).collect()).collect();
        let fault = if renamer.cycles > 0 {
            "and comes back to it for ever".into()
        } else if Order::of(&set) != Order::Linear {
            "which is not l.o.".into()
        } else if undone != input.iter().map(|clause| clause.iter().copied().collect()).collect() {
            "which is not the input renamed".into()
        } else if renamer.passes > set.len() as u64 {
            format!("in {} passes", renamer.passes)
        } else {
            return Ok(None);
        };
        let [input, set] = [input, set].map(|set| notation(set.iter()));
        Ok(Some(format!("CRA+ turns {input} into {set}, {}.", fault.trim_end_matches('.'))))
    }

    pub(crate) fn big_split(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        self.set(formula, budget)?;
        let readings = [self.readings, &[EAGER_ALIGN]].concat();
        Ok(inspection::big_split(&resolve(formula, Method::of(Gspra), &mut Run::new(&readings, budget))?, budget)?)
    }

    pub(crate) fn fgpra_can_follow(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        self.set(formula, budget)?;
        let diagram = resolve(formula, Method::of(Gspra), &mut Run::new(self.readings, budget))?;
        Ok(inspection::step_beyond_fgpra(&diagram, budget)?)
    }

    /// Asks less than the lemmas do, so that no difference of names can count against them.
    pub(crate) fn same_size(self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        let set = self.set(formula, budget)?;
        let (whole, stepwise) = (self.nodes(Fgpra, formula, budget)?, self.nodes(Gspra, formula, budget)?);
        let (set, name) = (notation(set.iter()), self.name(Fgpra));
        Ok((whole != stepwise).then(|| format!("for {set}, {name} has {whole} nodes and GSPRA+ has {stepwise}.")))
    }
}

pub(crate) fn recorded_nodes(run: &Run) -> usize {
    run.notes.statistics.iter().find(|(name, _)| *name == "nodes").map_or(0, |&(_, nodes)| nodes as usize)
}

/// Up to twice as many clauses as variables; one formula in four has clauses of every width up to `rank`.
pub(crate) fn random(rng: &mut Rng, most_variables: usize, rank: usize) -> Formula {
    let variables = rng.usize(rank..=most_variables);
    let (clauses, narrowest) = (rng.usize(1..=2 * variables), if rng.u8(..4) == 0 { 1 } else { rank });
    random_cnf(rng, variables, clauses, narrowest..=rank)
}

/// Tests `formulas` random formulas, or ten times as many in a deep audit.
pub(crate) fn sample(lab: &mut Lab, formulas: usize, draw: fn(&mut Rng) -> Formula) -> Result<String> {
    let (mut variables, mut clauses) = (0, 0);
    for _ in 0..formulas * if lab.is_deep { 10 } else { 1 } {
        let formula = draw(&mut lab.rng);
        (variables, clauses) = (variables.max(formula.variables), clauses.max(formula.clause_count()));
        lab.test(&formula)?;
    }
    let outcome = if lab.failed == 0 { "It holds on all".into() } else { format!("It fails on {} of", lab.failed) };
    Ok(format!("{outcome} {} formulas, with up to {variables} variables and {clauses} clauses.", lab.tested))
}

/// [`sample`] for the claim that the answers are right, which is part of the central one.
pub(crate) fn sample_answers(lab: &mut Lab, formulas: usize, draw: fn(&mut Rng) -> Formula) -> Result<String> {
    let evidence = sample(lab, formulas, draw)?;
    let (right, all) = (lab.tested - lab.failed, lab.tested);
    lab.headline = Some(format!("The answers agree with brute force on {right} of {all} formulas."));
    Ok(evidence)
}
