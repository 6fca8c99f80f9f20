//! Exact marginals. They are kept as whole numbers over one scale, and become fractions only when asked for, since
//! reducing those takes longer than finding them.

use dashu_int::{IBig, UBig};

use super::{Rational, Shifted, Total};

/// What a sum with whole weights is multiplied and divided by, to be in a formula's own terms.
#[derive(Clone, Debug)]
pub struct Scale {
    pub above: IBig,
    pub below: UBig,
}

impl Scale {
    pub fn unscaled(&self, sum: IBig) -> Rational {
        Rational::new(sum * &self.above, self.below.clone())
    }
}

/// For each variable, the models in which it is true. From [`Circuit::marginals`](crate::circuit::Circuit::marginals), which
/// has an example, or from `marginals_assuming`.
#[derive(Clone)]
pub struct Marginals {
    total: Total,
    #[doc(hidden)]
    pub scale: Scale,
    #[doc(hidden)]
    pub whole: Shifted,
    #[doc(hidden)]
    pub parts: Vec<Shifted>,
}

impl std::fmt::Debug for Marginals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Marginals").field("total", &self.total).finish_non_exhaustive()
    }
}

impl Marginals {
    #[doc(hidden)]
    pub fn new(total: Total, scale: Scale, whole: Shifted, parts: Vec<Shifted>) -> Self {
        Self { total, scale, whole, parts }
    }

    /// The number, or total weight, of all models.
    pub fn total(&self) -> &Total {
        &self.total
    }

    /// The number, or total weight, of the models in which `variable` is true; `None` if there is no such variable.
    pub fn value(&self, variable: usize) -> Option<Rational> {
        self.part(variable).map(|part| self.scale.unscaled(part.to_integer()))
    }

    /// That value over the total; `None` also if the total is zero.
    pub fn probability(&self, variable: usize) -> Option<Rational> {
        let [part, whole] = self.part(variable).filter(|_| !self.total.value.is_zero())?.proportion(&self.whole);
        let (sign, size) = whole.into_parts();
        Some(Rational::new(part * sign, size))
    }

    fn part(&self, variable: usize) -> Option<&Shifted> {
        self.parts.get(variable.checked_sub(1)?)
    }
}
