//! Blocking sets of finite projective planes (Definition 18).

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit, MAX_LITERALS};

/// A variable for each point of PG(2, `order`) and a clause for each line, so that the models are the sets of points
/// that meet every line.
///
/// The points are the pairs (x, y) modulo `order`, then one at infinity for each slope, then that of the verticals.
pub(crate) fn blocking_sets(order: usize, budget: &Budget) -> Result<Formula> {
    let literals = order.saturating_add(1).saturating_pow(3);
    if order < 2 || literals > MAX_LITERALS || (2..order).any(|divisor| order.is_multiple_of(divisor)) {
        return Err(Error::Argument(format!("{order} is not a prime whose plane fits in a formula")));
    }
    let _lease = budget.lease(literals * size_of::<Lit>())?;
    let (infinity, vertical) = (order * order, order * order + order);
    let mut formula = Formula::new(vertical + 1)?;
    let mut add_line = |points: &mut dyn Iterator<Item = usize>| {
        formula.clauses.push(points.map(|point| Lit::new(point, true)));
        budget.check()
    };
    for (slope, height) in (0..infinity).map(|line| (line / order, line % order)) {
        add_line(&mut (0..order).map(|x| x * order + (slope * x + height) % order).chain([infinity + slope]))?;
    }
    for x in 0..order {
        add_line(&mut (x * order..(x + 1) * order).chain([vertical]))?;
    }
    add_line(&mut (infinity..=vertical))?;
    Ok(formula)
}
