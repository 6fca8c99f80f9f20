//! Every number that steers the counter's planner. None of them can change a count. Times are counted work, in about
//! nanoseconds.

use crate::diagrams::Pace;

// Binary formulas.

/// The share of a plan's estimated running time that may go into looking for a better one.
pub(super) const PLANNING_SHARE: f64 = 0.15;
/// The share shrinks by up to this factor while planning finds nothing better.
pub(super) const MAX_STALENESS: f64 = 4.0;
/// The search's first turn, in nanoseconds. Each later one is half as long as all before it.
pub(super) const FIRST_SEARCH_TURN: f64 = 3e5;
/// The search's share shrinks by up to this factor while its forecast, which errs low, is above the plan's estimate.
pub(super) const MAX_DOUBT: f64 = 20.0;
/// Each slice should halve the tables, so needing more than this means that slicing does not help.
pub(super) const MAX_SLICES_DEEP: u32 = 64;
/// The most hubs to branch on, if each doubles the work, and if one value of each leaves next to nothing.
pub(super) const MAX_HUBS: usize = 8;
pub(super) const MAX_DECISIVE_HUBS: usize = 32;
/// Branching on hubs stops at this depth, which leaves the rest of [`MAX_SLICES_DEEP`] to the memory limit.
pub(super) const MAX_HUBS_DEEP: u32 = MAX_SLICES_DEEP / 2;
/// A hub is linked to one in this many of a core's variables, ...
pub(super) const HUB_REACH: usize = 64;
/// ... and is worth branching on if it is linked to one in this many, ...
pub(super) const BRANCHED_HUB_REACH: usize = 16;
/// ... or if one of its values decides this many eighths of the core.
pub(super) const DECISIVE_EIGHTHS: usize = 7;
/// Planning counts as stale once it has run this many times as long as at its last gain.
pub(super) const STALE_AFTER: f64 = 2.0;
/// Forced slicing stops at this depth, so that it ends.
pub(super) const FORCED_SLICES_DEEP: u32 = 2;
/// A share so large that the other kernel gets no turn.
pub(super) const FORCED_SHARE: f64 = 1e9;

/// The share of a plan's estimated running time that may go into searching instead. Where one decision forces many
/// literals, the search cuts deep; it draws level with the tables at about fifteen.
pub(super) fn search_share(forced_literals: f64) -> f64 {
    (forced_literals / 17.0).powi(3).clamp(0.01, 0.7)
}

// General formulas.

/// The share of the search's time that may go into planning.
pub(super) const PLANNING_SHARE_OF_SEARCH: f64 = 0.05;

/// That share, or a fifth of it while the best plan's `estimate` is hopeless beside the time `spent`.
pub(super) fn planning_share(estimate: f64, spent: f64) -> f64 {
    PLANNING_SHARE_OF_SEARCH / if estimate > 1e6 * spent { 5.0 } else { 1.0 }
}

/// The searches wait for a plan or a simplification after this many turns beside it.
pub(super) const MAX_TURNS_BESIDE: usize = 16;
/// About what the first plan takes for each pair of literals in a clause.
pub(super) const NANOSECONDS_PER_PAIR: f64 = 100.0;
/// A plan is run once it is estimated at no more than this many times what the search has taken.
pub(super) const PATIENCE: f64 = 2.0;
/// The dynamic programme holds all the variables of a wide clause at once, so it is no use beyond this length.
pub(super) const MAX_PLANNED_CLAUSE: usize = 48;
/// Simplification is tried again, with this many times the effort, ...
pub(super) const EFFORT_GROWTH: usize = 10;
/// ... when the search has taken this many nanoseconds for each unit of the new effort.
pub(super) const NANOSECONDS_PER_EFFORT: f64 = 4e7;
/// Starting afresh pays if less than this fraction is left of the variables, of the literals or of the hidden variables.
pub(super) const CLEARLY_SMALLER: [(usize, usize); 3] = [(9, 10), (3, 4), (1, 2)];

/// A formula of groups is kept as it was if preprocessing breaks them up and leaves more than this fraction of the
/// variables. Eliminating one variable of every three leaves two thirds.
pub(super) const REGROUPED_FRACTION: (usize, usize) = (3, 5);

/// The time that a listing may take, as a share of the clause search's. It is the more, the better its
/// forecast is beside its `rival`'s and beside the time `spent`.
pub(super) fn listing_share(forecast: f64, rival: f64, spent: f64) -> f64 {
    let doubt = (forecast / (100.0 * spent)).max(1.0);
    (2.0 * rival.min(300.0 * spent) / forecast / doubt).clamp(0.1, 12.0)
}

// Decision diagrams.

/// About what setting them up takes for each literal.
pub(super) const NANOSECONDS_PER_DIAGRAM_LITERAL: f64 = 4e3;

/// Their least time, as a share of the searches'. They seldom win unless variables are hidden, and then get no more.
pub(super) const LEAST_DIAGRAM_SHARE: f64 = 0.03;

/// Their share otherwise. It follows their `pace`, which means more once the hidden variables are gone. It is generous
/// until they have `spent` a while, since one hard step may be followed by easy ones.
pub(super) fn diagram_share(pace: Pace, spent: f64) -> f64 {
    let hope = 20.0 * if pace.is_summing { pace.share } else { pace.share.powi(2) };
    hope.max(0.5 / (1.0 + spent / 2e8).powi(2)).clamp(LEAST_DIAGRAM_SHARE, 4.0)
}

// The contraction's bid.

/// The share of the other kernels' time that may go into planning the contraction and estimating it. It is the
/// more, the worse their prospects.
pub(super) const BIDDING_SHARES: [f64; 2] = [0.04, 0.15];
/// It starts once the least share comes to this much, and this much more for each literal.
pub(super) const FIRST_BID: f64 = 1e7;
pub(super) const NANOSECONDS_PER_BID_LITERAL: f64 = 2e3;
/// Just before the tables run, this share of their time counts as spent.
pub(super) const LAST_BID_SHARE: f64 = 0.6;
/// The estimate is the mean of at most this many.
pub(super) const PROBES: usize = 4;

// Narrow formulas and long clauses.

/// About what preprocessing and the search would take for each literal.
pub(super) const NANOSECONDS_PER_LITERAL: f64 = 5e4;
/// The search gets through a shorter clause in a few hundredths of a second.
pub(super) const LONG_CLAUSE: usize = 2048;
/// A clause is subtracted if it has one in this many of the variables. That keeps the recursion shallow.
pub(super) const SUBTRACTED_SHARE: usize = 8;

// The cost of the tables.

/// The limbs of a table's typical number beyond the first. Hard clauses thin the counts by about two bits in three
/// variables, and the largest tables come half way, so a limb stands for 128 bits of the bound.
pub(super) fn typical_limbs(bit_bound: usize, variables: usize) -> f64 {
    (bit_bound - variables * 2 / 3) as f64 / 128.0
}

/// The time to move one state, numbers apart. Where one decision forces many literals, steps touch too much for dense
/// matrices, up to the cost of hashing every state.
pub(super) fn nanoseconds_per_state(forced_literals: f64) -> f64 {
    (2.0 + 1.2 * forced_literals).min(16.0)
}

/// The time to add one limb of a state's number, step by step.
pub(super) const NANOSECONDS_PER_LIMB: f64 = 2.0;
/// Transfer matrices cost their size for each state, and as much again for this many limbs.
pub(super) const LIMBS_PER_TRANSFER: f64 = 500.0;
/// A table and its successor, at eight bytes a word.
pub(super) const BYTES_PER_LIVE_WORD: f64 = 2.0 * 8.0;
/// A state's key and its first limb.
pub(super) const WORDS_PER_STATE: f64 = 2.0;
