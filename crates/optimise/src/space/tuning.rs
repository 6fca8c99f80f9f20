//! The numbers that steer the exploring of solutions. None of them can change a count or a cost.

use crate::forms::Cost;

/// Tables of this many states, and so many more for each term, take about as long as one branching.
pub(super) const CHEAP_STATES: f64 = 2e4;
pub(super) const CHEAP_STATES_PER_TERM: f64 = 500.0;
/// Each branching that had solutions on both sides allows this many more: it shows that branching does not prune.
pub(super) const STATES_PER_FORK: f64 = 300.0;
/// Before any branching, the tables may have this many states for the cube of the number of variables.
pub(super) const STATES_PER_CUBE: f64 = 16.0;
/// But no more than this, which takes a few seconds, or than this while there is still rigidity to look for.
pub(super) const MAX_STATES: f64 = 4e8;
pub(super) const MAX_STATES_UNCONTRACTED: f64 = 1e7;
/// When the tables are forced.
pub(super) const FORCED_STATES: f64 = 1e10;

/// Planning goes on while running would take several times as long, in states for each nanosecond of it.
pub(super) const STATES_PER_PLANNING: f64 = 0.3;
/// Further planning is not expected to gain more than this factor, which is divided by four in every round.
pub(super) const HOPE: f64 = 4096.0;

/// Costs are multiplied by this before departures are rewarded. With more, fewer are given up needlessly, but the
/// optimiser's bounds must be the more precise.
pub(super) const TILT: Cost = 64;
/// Rigidity is looked for in a piece with more variables than this, or in a function of no more than this mean degree.
pub(super) const LARGE: usize = 300;
pub(super) const SPARSE_DEGREE: usize = 8;
/// With one of these forced it is always looked for, and with any other kernel never.
pub(super) const CONTRACTING_KERNELS: [&str; 3] = ["cores", "cycles", "linear"];

/// Counted work, in about nanoseconds: for a state of the tables, and for each term of a problem in a plain pass over it,
/// in a split, and in setting up the optimiser.
pub(super) const STATE_WORK: f64 = 10.0;
pub(super) const PASS_WORK: usize = 10;
pub(super) const SPLIT_WORK: usize = 50;
pub(super) const SETUP_WORK: usize = 200;
/// The diagram has stalled once one solution takes it this much more work than the optimum took to find and prove.
pub(super) const PATIENCE: u64 = 50_000_000;
/// After this many solutions the diagram goes on alone, since each would have to be remembered and blocked.
pub(super) const MAX_BLOCKED: usize = 1 << 14;

/// Local search runs ahead of no longer a list.
pub(super) const MAX_NEARBY: usize = 1 << 17;
/// After a limit, solutions are still listed for about this many steps.
pub(super) const PARTING_STEPS: usize = 10_000_000;
