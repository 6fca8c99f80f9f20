//! A collection of clauses over just the variables that it mentions, and the clauses of each literal.

use krom_core::base::{Budget, Lists, Result};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashMap;

pub(crate) struct Collection {
    /// Variables are numbered as they first appear; clauses and their literals keep their order.
    pub(crate) clauses: Clauses,
    /// The given number of each variable.
    variables: Vec<usize>,
    occurrences: Lists<u32>,
}

impl Collection {
    pub(super) fn new<'c>(given: impl Iterator<Item = &'c [Lit]>, budget: &Budget) -> Result<Self> {
        let (mut clauses, mut variables) = (Clauses::default(), Vec::new());
        let (mut numbers, mut meter) = (FxHashMap::default(), budget.meter());
        for clause in given {
            meter.tick(clause.len())?;
            clauses.push(clause.iter().map(|literal| {
                literal.on(*numbers.entry(literal.variable()).or_insert_with(|| {
                    variables.push(literal.variable());
                    variables.len() - 1
                }))
            }));
        }
        let occurrences = clauses.occurrences(variables.len());
        Ok(Self { clauses, variables, occurrences })
    }

    /// Both literals of every variable, whether or not they occur.
    pub(crate) fn literals(&self) -> impl ExactSizeIterator<Item = Lit> + Clone + use<> {
        (0..self.occurrences.len()).map(Lit::from_index)
    }

    /// What the caller calls `literal`.
    pub(crate) fn given(&self, literal: Lit) -> Lit {
        literal.on(self.variables[literal.variable()])
    }

    /// A list of literals as the caller would write it.
    pub(crate) fn show(&self, literals: impl IntoIterator<Item = Lit>) -> String {
        literals.into_iter().map(|literal| format!("{:?}", self.given(literal))).collect::<Vec<_>>().join(", ")
    }

    /// The clauses that have `literal`, in order.
    pub(crate) fn cells_of(&self, literal: Lit) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences[literal.index()].iter().map(|&cell| cell as usize)
    }

    /// The endpoints of I(x,y), each with its clause, in the first S-set that has that edge.
    pub(crate) fn first_homes(&self, x: Lit, y: Lit) -> Vec<(Lit, usize)> {
        let placed = self.cells_of(x).flat_map(|first| self.cells_of(y).map(move |second| [(x, first), (y, second)]));
        let sorted = placed.map(|[one, other]| if one.1 < other.1 { [one, other] } else { [other, one] });
        let first = sorted.filter(|[one, other]| one.1 != other.1).min_by_key(|[one, other]| (one.1, other.1));
        first.into_iter().flatten().collect()
    }

    /// Whether each of a few literals can be taken from a free clause of its own, as the endpoints of an edge must be.
    pub(crate) fn can_place(&self, literals: &[Lit], is_free: &dyn Fn(usize) -> bool) -> bool {
        let Some((&first, rest)) = literals.split_first() else { return true };
        // The rest can be in the way of only so many of the first one's clauses.
        let mut cells = self.cells_of(first).filter(|&cell| is_free(cell)).take(literals.len());
        cells.any(|cell| self.can_place(rest, &|other| other != cell && is_free(other)))
    }
}
