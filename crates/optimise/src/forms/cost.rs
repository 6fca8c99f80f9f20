//! Exact costs, and the safe way to them from a bound in floating point.

/// An exact cost. The sizes of a problem's coefficients sum to less than [`MAX_TOTAL`], so nothing derived overflows.
pub type Cost = i128;

pub const MAX_TOTAL: Cost = 1 << 120;

/// The most that `operations` roundings can add up to, on numbers whose sizes sum to `mass`; with room to spare.
pub(crate) fn rounding_error(operations: usize, mass: f64) -> f64 {
    2.0 * (operations + 4) as f64 * f64::EPSILON * mass
}

/// The least whole cost that is not below `bound`.
pub(crate) fn at_least(bound: f64) -> Cost {
    if bound.is_finite() { (bound.ceil() as Cost).clamp(Cost::MIN / 4, Cost::MAX / 4) } else { Cost::MIN / 4 }
}
