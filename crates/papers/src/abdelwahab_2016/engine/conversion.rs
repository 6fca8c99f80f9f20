//! k-CNF to 3-CNF, as in Appendix B: a new variable stands for each pair of literals, until at most three are left.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, MAX_LITERALS};

use crate::abdelwahab_2018::engine::clause_set::{rank, span};

/// Each literal gives rise to fewer than this many.
const GROWTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// The paper's: the new variable implies its pair. A model of the formula may extend in several ways.
    Equisatisfiable,
    /// Each literal of the pair also implies the new variable, so every model extends in exactly one way.
    Parsimonious,
}

impl Conversion {
    /// Keeps an a.a. set a.a. Returns how many variables it added after the set's own.
    pub(crate) fn apply(self, set: &mut Clauses, budget: &Budget) -> Result<usize, Limit> {
        if rank(set) <= 3 {
            return Ok(0);
        }
        if set.items().len() > MAX_LITERALS / GROWTH {
            return Err(Limit::Memory);
        }
        let _lease = budget.lease(GROWTH * size_of_val(set.items()))?;
        let (mut narrow, mut meter, own) = (Clauses::default(), budget.meter(), span(set));
        let mut added = 0;
        for clause in set.iter() {
            let mut clause = clause.to_vec();
            while clause.len() > 3 {
                meter.tick(clause.len())?;
                let stand_in = |pair: &[Lit]| {
                    let &[one, other] = pair else { return pair[0] };
                    let new = Lit::new(own + added, true);
                    added += 1;
                    narrow.push([one.min(other), one.max(other), !new]);
                    if self == Self::Parsimonious {
                        narrow.push([!one, new]);
                        narrow.push([!other, new]);
                    }
                    new
                };
                clause = clause.chunks(2).map(stand_in).collect();
            }
            meter.tick(1)?;
            clause.sort_unstable();
            narrow.push(clause);
        }
        *set = narrow;
        Ok(added)
    }
}
