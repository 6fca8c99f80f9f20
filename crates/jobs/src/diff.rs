//! What an edit did to the products of a feature model (Thüm, Batory and Kästner, "Reasoning about Edits to Feature
//! Models"). A product that only one version has must break a clause or constraint that only the other has.

use std::collections::BTreeSet;
use std::fmt;

use krom_core::base::{Budget, Count, Error, Limit, Options, Result};
use krom_core::formula::{Formula, Lit, Model, tidied};
use krom_core::sat::Oracle;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::count::count;
use crate::solve::solve;

/// The kind of an edit. It prints as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// The products are the same.
    Refactoring,
    /// Products are gained, and none is lost.
    Generalisation,
    /// Products are lost, and none is gained.
    Specialisation,
    /// Some are gained, and some are lost.
    Arbitrary,
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What [`diff`] found. A count is `None` if a limit left it unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The kind of the edit.
    pub kind: Edit,
    /// The number of products that both versions have.
    pub common: Option<Count>,
    /// The number that only the new one has.
    pub added: Option<Count>,
    /// The number that only the old one has.
    pub removed: Option<Count>,
    /// The features of a product that is gained, if there is one.
    pub added_example: Option<Vec<String>>,
    /// The features of a product that is lost, if there is one.
    pub removed_example: Option<Vec<String>>,
    /// The limit that left some count unknown.
    pub stopped: Option<Limit>,
}

/// Compares two versions over the features of both. They are matched by name, or by number if neither formula has names.
/// A feature that a version lacks is false in it. Weights are ignored.
///
/// The kind and the examples come first, and a limit after them is no error.
///
/// ```
/// let (options, budget) = Default::default();
/// let read = |text: &str| krom::Reader::new(text.as_bytes(), "in").formula(&budget).map(|parsed| parsed.problem);
/// let (old, new) = (read("features\n Lamp\n")?, read("features\n Lamp\n  optional\n   Timer\n")?);
/// let found = krom::diff(&old, &new, &options, &budget)?;
/// assert_eq!((found.kind, found.added_example.unwrap().join(" ")), (krom::Edit::Generalisation, "Lamp Timer".into()));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// If either has a projection or is a network, or if their variables cannot be matched.
pub fn diff(old: &Formula, new: &Formula, options: &Options, budget: &Budget) -> Result<Difference> {
    let is_named = !old.names.is_empty() || !new.names.is_empty();
    let own = [names(old, "old", is_named)?, names(new, "new", is_named)?];
    let (mut numbers, mut all) = (FxHashMap::default(), Vec::new());
    for name in own.iter().flatten() {
        numbers.entry(name).or_insert_with(|| (all.len(), all.push(name)).0);
    }
    let renumbered = |formula, names: &[String]| {
        renumbered(formula, &Vec::from_iter(names.iter().map(|name| numbers[name])), all.len(), budget)
    };
    let (old, new) = (renumbered(old, &own[0])?, renumbered(new, &own[1])?);
    let (only_old, only_new) = (without(&old, &new), without(&new, &old));
    let named =
        |model: Model| Vec::from_iter(all.iter().zip(model.values).filter(|it| it.1).map(|it| it.0.to_string()));
    let added_example = breaking(&new, &only_old, options, budget)?.map(named);
    let removed_example = breaking(&old, &only_new, options, budget)?.map(named);
    let kind = match (added_example.is_some(), removed_example.is_some()) {
        (false, false) => Edit::Refactoring,
        (true, false) => Edit::Generalisation,
        (false, true) => Edit::Specialisation,
        (true, true) => Edit::Arbitrary,
    };
    let [added, removed] = [&added_example, &removed_example].map(|it| it.is_none().then(|| Count(0u8.into())));
    let mut found = Difference { kind, common: None, added, removed, added_example, removed_example, stopped: None };
    let mut both = old.clone();
    only_new.clauses.iter().for_each(|clause| both.clauses.push(clause.iter().copied()));
    both.constraints.list.extend(only_new.constraints.list);
    budget.report(|progress| progress.has_results = true);
    let budget = &budget.clone().with_count_bounds(false);
    let counted = count(&both, options, budget).and_then(|common| {
        let common = found.common.insert(common);
        for (slot, version) in [(&mut found.added, &new), (&mut found.removed, &old)] {
            if slot.is_none() {
                *slot = Some(Count(count(version, options, budget)?.0 - &common.0));
            }
        }
        Ok(())
    });
    match counted {
        Err(Error::Stopped(limit)) => Ok(Difference { stopped: Some(limit), ..found }),
        counted => counted.map(|()| found),
    }
}

/// By variable.
fn names(formula: &Formula, version: &str, is_named: bool) -> Result<Vec<String>> {
    formula.check_well_posed()?;
    let refusal = |fault: &str| Error::Argument(format!("the {version} version {fault}"));
    if formula.shown().is_some() {
        return Err(refusal("has a projection, and a comparison needs every variable"));
    }
    let mut seen = FxHashSet::default();
    let name = |variable: usize| match formula.names.get(&variable) {
        Some(name) if seen.insert(name) => Ok(name.clone()),
        Some(name) => Err(refusal(&format!("has several variables called {name:?}"))),
        None if is_named => {
            Err(refusal(&format!("has no name for variable {variable}, and variables are matched by name")))
        }
        None => Ok(variable.to_string()),
    };
    (1..=formula.variables).map(name).collect()
}

/// Over so many `variables`, with its own at these `numbers` and the others false.
fn renumbered(formula: &Formula, numbers: &[usize], variables: usize, budget: &Budget) -> Result<Formula> {
    let (mut moved, own) = (Formula::new(variables)?, BTreeSet::from_iter(numbers));
    for clause in formula.clauses.iter() {
        moved.clauses.push(clause.iter().map(|literal| literal.on(numbers[literal.variable()])));
    }
    (0..variables).filter(|it| !own.contains(it)).for_each(|lacking| moved.clauses.push([Lit::new(lacking, false)]));
    moved.constraints.list = formula.constraints.list.iter().map(|it| it.renumbered(numbers)).collect::<Result<_>>()?;
    Ok(Formula { clauses: tidied(&moved.clauses, budget)?, ..moved })
}

/// The clauses and constraints of `formula` that `other` does not have in the same words.
fn without(formula: &Formula, other: &Formula) -> Formula {
    let (clauses, mut rest) = (FxHashSet::from_iter(other.clauses.iter()), Formula::default());
    formula.clauses.iter().filter(|it| !clauses.contains(it)).for_each(|it| rest.clauses.push(it.iter().copied()));
    let constraints = FxHashSet::from_iter(other.constraints.list.iter().map(ToString::to_string));
    rest.constraints
        .list
        .extend(formula.constraints.list.iter().filter(|it| !constraints.contains(&it.to_string())).cloned());
    rest
}

/// A model of `formula` that breaks some clause or constraint of `other`.
fn breaking(formula: &Formula, other: &Formula, options: &Options, budget: &Budget) -> Result<Option<Model>> {
    budget.enter("comparing");
    let clausal = formula.clausal(budget)?;
    let mut oracle = Oracle::within_memory(clausal.variables, tidied(&clausal.clauses, budget)?, options.seed, budget)?;
    for clause in other.clauses.iter() {
        if oracle.decide(&Vec::from_iter(clause.iter().map(|&literal| !literal)))? {
            return formula.confirm(oracle.model(formula.variables)).map(Some);
        }
    }
    for constraint in &other.constraints.list {
        let mut denying = formula.clone();
        denying.constraints.list.push(constraint.negated()?);
        if let Some(model) = solve(&denying, options, budget)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}
