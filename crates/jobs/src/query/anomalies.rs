//! What all models agree on, found with a SAT solver: the backbone, atomic sets and false-optional features.

use krom_core::base::{Budget, Error, Options, Result};
use krom_core::formula::{Classes, Formula, Group, Lit};

use super::configurator::Configurator;
use super::shown_variables;
use super::witnesses::Witnesses;

/// The literals of shown variables that hold in every model, by variable; `None` if there is no model. In a feature
/// model the positive ones are the core features and the negative ones the dead features.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 3 3\n1 2 0\n1 -2 0\n-1 -3 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// assert_eq!(krom::backbone(&formula, &options, &budget)?, Some(vec![1, -3]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Those of [`Formula::check_well_posed`], and [`Error::Stopped`] if the budget runs out.
pub fn backbone(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<i32>>> {
    Configurator::new(formula, options, budget)?.forced(&[], budget)
}

/// The classes of two or more shown variables that are equal in every model, in order; `None` if there is no model.
/// The core variables are one class, and so are the dead ones.
///
/// ```
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new("p cnf 3 2\n1 -3 0\n-1 3 0\n".as_bytes(), "in").formula(&budget)?.problem;
/// assert_eq!(krom::atomic_sets(&formula, &options, &budget)?, Some(vec![vec![1, 3]]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`backbone`].
pub fn atomic_sets(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
    let mut witnesses = Witnesses::new(formula, options, budget)?;
    let Some(first) = witnesses.find(&[])? else { return Ok(None) };
    let (mut open, mut proved) = (Classes::default(), Classes::default());
    let mut shown = Vec::from_iter(shown_variables(formula).into_iter().map(|variable| variable - 1));
    shown.sort_unstable_by_key(|&variable| witnesses.rank(variable));
    open.add(shown);
    let evident = witnesses.evident_classes(budget)?;
    let keys = witnesses.keys(&first, open.0.iter(), &evident);
    open.split(|variable| keys[variable]);
    while let Some(mut class) = open.0.pop() {
        // All calls with one value of the leader come together, so that the solver propagates it once.
        for leader in Lit::both(class[0]) {
            let mut followers = 1;
            while let Some(&member) = class.get(followers) {
                let is_evident = evident[member] == evident[leader.variable()];
                let Some(witness) = (if is_evident { None } else { witnesses.find(&[leader, !leader.on(member)])? })
                else {
                    followers += 1;
                    continue;
                };
                let keys = witnesses.keys(&witness, [&class].into_iter().chain(&open.0), &evident);
                let stays = |variable: &usize| keys[*variable] == keys[leader.variable()];
                followers = class[..followers].iter().filter(|variable| stays(variable)).count();
                open.add(class.extract_if(.., |variable| !stays(variable)).collect());
                open.split(|variable| keys[variable]);
                witnesses.scatter(open.0.iter().flatten().chain(&class).copied());
            }
        }
        proved.add(class);
    }
    Ok(Some(proved.numbered()))
}

/// The shown features that are not mandatory in the tree, yet are chosen whenever their parent is, in order; `None` if
/// there is no model. The members of or-groups and alternatives count as optional, unless the group needs them all. Dead
/// features are left out.
///
/// ```
/// let text = "features\n\tLamp\n\t\toptional\n\t\t\tPlug\nconstraints\n\tLamp => Plug\n";
/// let (options, budget) = Default::default();
/// let formula = krom::Reader::new(text.as_bytes(), "lamp.uvl").formula(&budget)?.problem;
/// assert_eq!(krom::false_optional(&formula, &options, &budget)?, Some(vec![2]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`backbone`], and [`Error::Argument`] if the formula was not read from a feature model.
pub fn false_optional(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<usize>>> {
    let tree = &formula.features.as_ref().ok_or_else(no_tree)?.features;
    let mut witnesses = Witnesses::new(formula, options, budget)?;
    let left_out = shown_variables(formula).into_iter().filter_map(|variable| {
        let feature = tree.get(variable - 1).filter(|feature| feature.group != Group::Mandatory)?;
        Some([Lit::new(feature.parent?, true), Lit::new(variable - 1, false)])
    });
    let Some(forced) = witnesses.impossible(&[], left_out.collect())? else { return Ok(None) };
    let chosen = Vec::from_iter(forced.into_iter().map(|[_, child]| [!child; 2]));
    let dead = witnesses.impossible(&[], chosen.clone())?.unwrap_or_default();
    let alive = chosen.into_iter().filter(|pair| dead.binary_search(pair).is_err());
    Ok(Some(alive.map(|[child, _]| child.variable() + 1).collect()))
}

pub fn no_tree() -> Error {
    Error::Argument(
        "false-optional features need a feature tree: give the model in UVL or FeatureIDE's or SPLOT's XML".into(),
    )
}
