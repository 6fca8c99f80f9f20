//! A Bayesian or Markov network: variables of many states, and tables whose product weighs each way to choose them.
//!
//! As a formula it has one Boolean variable for each state. A model chooses one state of each variable, and meets no entry
//! of zero. The other entries become weights only for the methods that need clauses.

use std::borrow::Cow;
use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::{Clauses, Formula, Lit};
use crate::base::{Budget, Limit, Meter, Rational, Real, Result, product};

/// In a table of up to this many entries the boxes of zeros may overlap, which makes their clauses shorter.
const MAX_OVERLAPPED: usize = 1 << 12;

#[derive(Clone, Debug, Default)]
pub struct FactorGraph {
    /// By variable, the formula's variables for its states.
    pub states: Vec<Range<usize>>,
    pub tables: Vec<Table>,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// Distinct variables. The last changes fastest along the entries.
    pub scope: Vec<usize>,
    /// Places in `values`.
    pub entries: Vec<u32>,
    /// Over the `denominator`. The first is zero, and the others are positive.
    pub values: Vec<IBig>,
    pub denominator: UBig,
}

impl FactorGraph {
    /// By variable, the state whose Boolean variable `holds`; `None` unless each has just one.
    pub fn chosen(&self, holds: impl Fn(usize) -> Option<bool>) -> Option<Vec<usize>> {
        let only = |states: &Range<usize>| {
            let mut possible = states.clone().filter(|&state| holds(state) != Some(false));
            possible
                .next()
                .filter(|&state| holds(state).is_some() && possible.next().is_none())
                .map(|it| it - states.start)
        };
        self.states.iter().map(only).collect()
    }

    /// Each table's value for the `chosen` states.
    pub fn values<'a>(&'a self, chosen: &'a [usize]) -> impl Iterator<Item = &'a IBig> {
        self.tables.iter().map(|table| {
            let index = table.scope.iter().fold(0, |index, &it| index * self.states[it].len() + chosen[it]);
            &table.values[table.entries[index] as usize]
        })
    }

    /// What the product of the tables' values is to be divided by.
    pub fn denominator(&self) -> UBig {
        product(&Vec::from_iter(self.tables.iter().map(|table| table.denominator.clone())))
    }

    /// Covers the entries of `table` that are zero, or else the others, with boxes of equal entries. Each box comes as a
    /// clause that is false just inside it, with the place of its value. Boxes of weights never overlap (Chavira and
    /// Darwiche, "Encoding CNFs to Empower Component Analysis").
    pub fn boxes(&self, table: &Table, of_zeros: bool, meter: &mut Meter) -> Result<(Clauses, Vec<u32>), Limit> {
        let (mut clauses, mut values, entries) = (Clauses::default(), Vec::new(), &table.entries);
        let (mut is_covered, may_overlap) = (vec![false; entries.len()], of_zeros && entries.len() <= MAX_OVERLAPPED);
        for (corner, &value) in entries.iter().enumerate().filter(|&(_, &value)| (value == 0) == of_zeros) {
            if is_covered[corner] {
                continue;
            }
            let (mut cells, mut stride) = (vec![corner], 1);
            for states in table.scope.iter().rev().map(|&variable| &self.states[variable]) {
                let (own, slab, mut outside) = (corner / stride % states.len(), cells.len(), Vec::new());
                meter.tick(states.len() + slab)?;
                for state in (0..states.len()).filter(|&state| state != own) {
                    let moved = |cell: usize| cell + state * stride - own * stride;
                    let fits = |cell: usize| entries[cell] == value && (may_overlap || !is_covered[cell]);
                    if cells[..slab].iter().all(|&cell| fits(moved(cell))) {
                        (0..slab).for_each(|place| cells.push(moved(cells[place])));
                    } else {
                        outside.push(Lit::new(states.start + state, true));
                    }
                }
                // One variable stands for both of two states, so that a binary network has binary clauses on it alone.
                match (outside.len(), states.len()) {
                    (1, 2) => outside = vec![Lit::new(states.start + 1, own == 0)],
                    (others @ 1.., size) if others + 1 == size => outside = vec![Lit::new(states.start + own, false)],
                    _ => {}
                }
                outside.into_iter().for_each(|literal| clauses.push_item(literal));
                stride *= states.len();
            }
            cells.into_iter().for_each(|cell| is_covered[cell] = true);
            clauses.close();
            values.push(value);
        }
        Ok((clauses, values))
    }
}

impl Formula {
    /// The same total with weights on literals alone. A network gets a further variable for each box of a table, but for
    /// those of its commonest value, which becomes a multiplier.
    #[doc(hidden)]
    pub fn with_parameters(&self, budget: &Budget) -> Result<Cow<'_, Self>> {
        let Some(graph) = &self.terms.tables else { return Ok(Cow::Borrowed(self)) };
        let (mut formula, mut units, mut meter) = (self.clone(), Vec::new(), budget.meter());
        for table in &graph.tables {
            let ((clauses, values), mut uses) = (graph.boxes(table, false, &mut meter)?, vec![0; table.values.len()]);
            values.iter().for_each(|&value| uses[value as usize] += 1);
            let Some(&unit) = values.iter().max_by_key(|&&value| uses[value as usize]) else { continue };
            for (clause, &value) in clauses.iter().zip(&values).filter(|&(_, &value)| value != unit) {
                meter.tick(100)?;
                let parameter = Lit::new(formula.variables, true);
                formula.add_clause(&Vec::from_iter(clause.iter().chain([&parameter]).map(|it| it.to_dimacs())))?;
                clause.iter().for_each(|&literal| formula.clauses.push([!literal, !parameter]));
                let [above, below] = [value, unit].map(|place| table.values[place as usize].clone());
                formula.set_weights(formula.variables, Rational::new(above, below.into_parts().1), 1.into())?;
            }
            units.push(Real::from(table.values[unit as usize].clone()));
        }
        let multiplier = Rational::new(Real::product(&units).exact().clone(), graph.denominator());
        (formula.terms.multiplier, formula.terms.tables) = (Some(multiplier), None);
        Ok(Cow::Owned(formula))
    }
}
