//! The clauses that a proof needs, as its checker sees them: only units are soft.

use krom_core::base::Result;
use krom_core::formula::{Lit, WeightedFormula, implications, strong_components, tidy};
use rustc_hash::FxHashMap;

use super::Conclusion;
use crate::board::{Bounds, Context};
use crate::forms::{Cost, HARD, SoftCnf};
use crate::planner::small_optimum;
use crate::proof::veripb::Name;

pub(super) struct Relaxed {
    /// A soft clause that the checker gives a variable is hard here, and ends in that variable's negation.
    pub(super) formula: SoftCnf,
    /// So many variables come from the user's, and the others stand for soft clauses.
    pub(super) given: usize,
    pub(super) names: Vec<Name>,
    /// A hard one, which `formula` leaves out.
    pub(super) has_empty_clause: bool,
}

impl Relaxed {
    pub(super) fn new(source: &WeightedFormula, conclusion: &Conclusion, context: Context) -> Result<Self> {
        let literals = source.hard.clauses.items().len() + source.soft.items().len();
        context.budget.check_room(40 * literals + 250 * source.clause_count())?;
        let (mut whole, mut places, mut has_empty_clause) = (SoftCnf::new(source.variable_count()), Vec::new(), false);
        let (mut tidied, mut meter) = (Vec::new(), context.budget.meter());
        for (place, (clause, weight)) in (1..).zip(source.in_order()) {
            meter.tick(1 + clause.len())?;
            clause.clone_into(&mut tidied);
            let is_wanted = weight.is_none() || !matches!(conclusion, Conclusion::NoModel);
            if weight.is_none() && clause.is_empty() {
                has_empty_clause = true;
            } else if is_wanted && tidy(&mut tidied) {
                whole.add(&tidied, weight.map_or(HARD, |weight| weight as Cost));
                places.resize(whole.weights.len(), (weight.is_some() && clause.len() > 1).then_some(place));
            }
        }
        let chosen = needed(&whole, conclusion, context)?;
        let (mut numbers, mut names) = (FxHashMap::default(), Vec::new());
        let mut used =
            Vec::from_iter(chosen.iter().flat_map(|&it| &whole.clauses[it as usize]).map(|it| it.variable()));
        used.sort_unstable();
        used.dedup();
        for variable in used {
            numbers.insert(variable, names.len());
            names.push(Name::Given(variable));
        }
        let (mut formula, given) = (SoftCnf { constant: whole.constant, ..SoftCnf::default() }, names.len());
        for index in chosen.into_iter().map(|index| index as usize) {
            meter.tick(1 + whole.clauses[index].len())?;
            let mut clause = Vec::from_iter(whole.clauses[index].iter().map(|it| it.on(numbers[&it.variable()])));
            // The ceiling alone makes such a clause hold, by unit propagation.
            let is_too_heavy = conclusion.cost().is_none_or(|cost| whole.weights[index] >= cost - whole.constant);
            match places[index] {
                _ if is_too_heavy => formula.add(&clause, HARD),
                None => formula.add(&clause, whole.weights[index]),
                Some(place) => {
                    let holds = Lit::new(names.len(), true);
                    names.push(Name::Holds(place));
                    clause.push(!holds);
                    formula.add(&[holds], whole.weights[index]);
                    formula.add(&clause, HARD);
                }
            }
        }
        Ok(Self { formula: SoftCnf { variables: names.len(), ..formula }, given, names, has_empty_clause })
    }
}

/// Some clauses that alone cost as much as is to be proved.
fn needed(formula: &SoftCnf, conclusion: &Conclusion, context: Context) -> Result<Vec<u32>> {
    let all = 0..formula.weights.len() as u32;
    let Some(cost) = conclusion.cost().filter(|_| formula.widest() <= 2) else { return Ok(all.collect()) };
    let mut bounds = match conclusion {
        Conclusion::Optimum(model, _) => Bounds { lower: 0, upper: cost, values: model.clone() },
        _ => Bounds { lower: 0, upper: Cost::MAX, values: Vec::new() },
    };
    let cycles = small_optimum::cycles(formula, &mut bounds, context);
    if bounds.lower >= cost {
        return Ok(cycles);
    }
    // A contradictory cycle lies within a strong component that has both literals of its variables.
    let ends = |clause: &[Lit]| [clause[0], clause[clause.len() - 1]];
    let graph = implications(formula.variables, &formula.clauses.iter().map(ends).collect());
    let components = strong_components(&graph, context.budget)?;
    let is_in_cycle = |[a, b]: [Lit; 2]| [!a, b].iter().all(|it| components[it.index()] == components[a.index()]);
    Ok(all.filter(|&index| is_in_cycle(ends(&formula.clauses[index as usize]))).collect())
}
