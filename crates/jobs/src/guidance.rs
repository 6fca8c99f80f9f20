//! What a caller may tell the optimiser, and hear from it.

use std::fmt;
use std::sync::Arc;

use krom_core::base::Rational;
use krom_core::formula::{Model, WeightedFormula};

type Listener = Arc<dyn Fn(u128, &Model) + Send + Sync>;

/// For [`maxsat_guided`](crate::maxsat::maxsat_guided). The default changes nothing.
#[derive(Clone, Default)]
pub struct Guidance {
    pub(crate) start: Vec<i32>,
    pub(crate) gap: Rational,
    /// A cost that the caller knows no model to be below.
    pub(crate) floor: u128,
    listener: Option<Listener>,
}

impl fmt::Debug for Guidance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guidance").field("start", &self.start).field("gap", &self.gap).finish_non_exhaustive()
    }
}

impl Guidance {
    /// Starts from a model in which these `literals` hold, if there is one, so the answer is no worse than that model.
    #[must_use]
    pub fn with_start(self, literals: &[i32]) -> Self {
        Self { start: literals.into(), ..self }
    }

    /// Ends once the proven bound differs from the best value by at most this `share` of that value's size.
    #[must_use]
    pub fn with_gap(self, share: Rational) -> Self {
        Self { gap: share, ..self }
    }

    /// Tells `listener` the cost of each better model, and the model. The search waits for it, on any of its threads.
    #[must_use]
    pub fn with_listener(self, listener: impl Fn(u128, &Model) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn above(floor: u128) -> Self {
        Self { floor, ..Self::default() }
    }

    pub(crate) fn audience(&self, formula: &WeightedFormula) -> Option<Audience> {
        self.listener.clone().map(|listener| Audience { listener, formula: formula.clone(), best: None })
    }
}

/// A listener, and the best that it has heard.
pub(crate) struct Audience {
    listener: Listener,
    formula: WeightedFormula,
    pub(crate) best: Option<(u128, Model)>,
}

impl Audience {
    /// Passes on the `values` if they are a better model. They are made only if their `cost` at most promises that.
    pub(crate) fn hear(&mut self, cost: u128, values: impl FnOnce() -> Vec<bool>) {
        if self.best.as_ref().is_none_or(|best| cost < best.0)
            && let Ok(model) = self.formula.hard.confirm_extended(values())
            && let Some(cost) = self.formula.cost(&model.values)
        {
            (self.listener)(cost, &model);
            self.best = Some((cost, model));
        }
    }
}
