//! The clauses that a proof needs, as its checker sees them: only units are soft.

use rustc_hash::FxHashMap;

use super::Conclusion;
use crate::base::Result;
use crate::formats::veripb::Name;
use crate::formula::{Lit, WeightedFormula, tidy};
use crate::optimise::board::{Bounds, Context};
use crate::optimise::forms::{Cost, HARD, SoftCnf};
use crate::optimise::planner::small_optimum;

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
        let chosen = enough(&whole, conclusion, context).unwrap_or_else(|| (0..whole.weights.len() as u32).collect());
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
            if let Some(place) = places[index] {
                let holds = Lit::new(names.len(), true);
                names.push(Name::Holds(place));
                formula.add(&[holds], whole.weights[index]);
                clause.push(!holds);
            }
            formula.add(&clause, if places[index].is_some() { HARD } else { whole.weights[index] });
        }
        Ok(Self { formula: SoftCnf { variables: names.len(), ..formula }, given, names, has_empty_clause })
    }
}

/// The contradictory cycles of a large 2-CNF, if they alone cost as much as is to be proved.
fn enough(formula: &SoftCnf, conclusion: &Conclusion, context: Context) -> Option<Vec<u32>> {
    let (mut bounds, cost) = match *conclusion {
        _ if formula.widest() > 2 => return None,
        Conclusion::NoModel => return None,
        Conclusion::Optimum(ref model, cost) => (Bounds { lower: 0, upper: cost, values: model.clone() }, cost),
        Conclusion::AtLeast(cost) => (Bounds { lower: 0, upper: Cost::MAX, values: Vec::new() }, cost),
    };
    let clauses = small_optimum::cycles(formula, &mut bounds, context);
    (bounds.lower >= cost).then_some(clauses)
}
