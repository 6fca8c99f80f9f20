//! DIMACS with the header `p dnf`, whose lines are conjunctions, read for satisfying as many as possible.

use krom_core::base::{Budget, Result};
use krom_core::formula::{Lit, MAX_LITERALS, WeightedFormula};

use super::cnf;
use super::report::{Place, Report};
use super::text::Text;

pub(super) fn read(text: &mut Text, report: &mut Report, budget: &Budget) -> Result<WeightedFormula> {
    let (formula, lines) = cnf::read_conjunctions(text, report)?;
    formula.check_clausal("MaxSAT on a DNF file")?;
    let mut literals = 0;
    for (conjunction, &line) in formula.clauses.iter().zip(&lines) {
        literals += conjunction.len() as u64 * (conjunction.len() as u64 + 1) / 2;
        if literals > MAX_LITERALS as u64 {
            let fault = format!("as clauses, the conjunctions up to here take more than {MAX_LITERALS} literals");
            return Err(report.error(Place::line_start(line), fault));
        }
    }
    drop(budget.lease((literals as usize).saturating_mul(size_of::<Lit>()))?);
    WeightedFormula::of_conjunctions(formula, &lines, budget)
}
