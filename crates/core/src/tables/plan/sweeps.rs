//! A whole run of the dynamic programme, as a tree of sweeps.

use std::sync::Arc;

use super::sweep::{Input, Source, Sweep, states};
use crate::base::{Limit, Meter};
use crate::formula::{Factor, Skeleton};

/// Every variable is summed out in one sweep, and every factor is an input of one.
#[derive(Clone)]
pub struct Plan {
    /// Side branches, each after the branches that are its inputs.
    pub branches: Arc<[Sweep]>,
    /// The last sweep, which has no outputs.
    pub(crate) trunk: Arc<Sweep>,
    /// The estimated number of states, summed over all steps.
    pub cost: f64,
    /// The estimated number of states in the largest table.
    pub peak: f64,
}

impl Plan {
    pub(super) fn new(branches: Arc<[Sweep]>, trunk: Sweep) -> Self {
        let cost = branches.iter().chain([&trunk]).map(Sweep::cost).sum();
        let peak = branches.iter().chain([&trunk]).flat_map(|sweep| &sweep.profile).copied().fold(0.0, f32::max);
        Self { branches, trunk: Arc::new(trunk), cost, peak: states(peak) }
    }

    /// One sweep over everything, in order of number.
    pub(super) fn in_order(skeleton: &Skeleton, meter: &mut Meter) -> Result<Self, Limit> {
        let input = |(index, factor): (usize, &Factor)| Input { source: Source::Factor(index), scope: factor.scope() };
        let inputs = skeleton.factors.iter().enumerate().map(input).collect();
        let trunk = Sweep::new(skeleton, (0..skeleton.variables() as u32).collect(), Vec::new(), inputs, meter)?;
        Ok(Self::new(Arc::new([]), trunk))
    }

    #[cfg(any(test, feature = "testing"))]
    pub fn single_sweep(skeleton: &Skeleton) -> Self {
        Self::in_order(skeleton, &mut crate::base::Budget::default().meter()).unwrap()
    }

    /// Too dear ever to be run.
    pub(super) fn stand_in() -> Self {
        Self { branches: Arc::new([]), trunk: Arc::default(), cost: f64::INFINITY, peak: f64::INFINITY }
    }

    /// The branches, then the trunk.
    pub fn sweeps(&self) -> impl Iterator<Item = &Sweep> {
        self.branches.iter().chain([&*self.trunk])
    }

    /// The variable on which to condition so as to shrink the largest tables most.
    pub fn slicing_variable(&self) -> usize {
        self.sweeps().max_by(|a, b| a.cost().total_cmp(&b.cost())).unwrap_or(&self.trunk).busiest_variable()
    }
}
