//! The numbers that steer the choice of kernel. None of them can change a count. Times are counted work, in about
//! nanoseconds.

use crate::diagrams::Pace;

// The scheduler.

/// The least and the most that a turn lasts, as a share of all before it, ...
pub(super) const TURN_SHARES: [f64; 2] = [1.0 / 64.0, 1.0 / 8.0];
/// ... unless that is less than this.
pub(super) const LEAST_TURN: f64 = 1e6;
/// An accompanist waits after this many turns.
pub(super) const MAX_TURNS_BESIDE: usize = 16;
/// A search's share shrinks by up to this factor while its forecast, which errs low, is above the best quote, ...
pub(super) const MAX_DISCOUNT: f64 = 20.0;
/// ... if the quote is within this many times all that has been spent. Beyond that, a lucky search is the only hope.
pub(super) const REACH: f64 = 1000.0;
/// A kernel gives way to its like on a smaller formula unless its outlook is better by this factor.
pub(super) const SENIORITY_HANDICAP: f64 = 4.0;

// Binary formulas.

/// The share of a plan's estimated running time that may go into looking for a better one.
pub(super) const PLANNING_SHARE: f64 = 0.15;
/// The share shrinks by up to this factor while planning finds nothing better.
pub(super) const MAX_STALENESS: f64 = 4.0;
pub(super) const FIRST_BITSET_TURN: f64 = 3e5;
pub(super) const MAX_BITSET_SHARE: f64 = 0.7;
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

/// Where one decision forces many literals, the bitset search cuts deep. It draws level with the tables at about fifteen.
pub(super) fn bitset_share(forced_literals: f64) -> f64 {
    (forced_literals / 17.0).powi(3).clamp(0.01, MAX_BITSET_SHARE)
}

// General formulas.

/// The clause search's share. Those of the listings and the diagrams are multiples of it.
pub(super) const SEARCH_SHARE: f64 = 0.5;
/// The share for planning the tables beside a search.
pub(super) const SIDE_PLANNING_SHARE: f64 = 0.025;

/// That share, or a fifth of it while the best plan's `estimate` is hopeless beside the time `spent`.
pub(super) fn side_planning_share(estimate: f64, spent: f64) -> f64 {
    SIDE_PLANNING_SHARE / if estimate > 1e6 * spent { 5.0 } else { 1.0 }
}

/// About what the first plan takes for each pair of literals in a clause.
pub(super) const NANOSECONDS_PER_PAIR: f64 = 100.0;
/// The dynamic programme holds all the variables of a wide clause at once, so it is no use beyond this length.
pub(super) const MAX_PLANNED_CLAUSE: usize = 48;
/// Preprocessing is tried again and again, each time with this many times the effort.
pub(super) const EFFORT_GROWTH: usize = 3;
/// Preprocessing opens once [`PREPROCESSING_SHARE`], its least share, allows it this much work.
pub(super) const FIRST_PREPROCESSING: f64 = 2e6;
pub(super) const PREPROCESSING_SHARE: f64 = 0.025;

/// That share, or up to the search's if the `best` outlook is poor beside the time `spent`, and that has been long
/// enough to show it. Beside a search that is hopeless by many orders of magnitude, it is up to four times the
/// search's.
pub(super) fn preprocessing_share(best: f64, spent: f64) -> f64 {
    let most = SEARCH_SHARE * ((best / spent).log10() / 4.0).clamp(1.0, 4.0);
    (PREPROCESSING_SHARE * (best / (10.0 * spent)).min(spent / 1e8)).max(PREPROCESSING_SHARE).min(most)
}

/// Starting afresh pays if less than this fraction is left of the variables, of the literals or of the hidden variables.
pub(super) const CLEARLY_SMALLER: [(usize, usize); 3] = [(9, 10), (3, 4), (1, 2)];

/// A formula of groups is kept as it was if preprocessing breaks them up and leaves more than this fraction of the
/// variables. Eliminating one variable of every three leaves two thirds.
pub(super) const REGROUPED_FRACTION: (usize, usize) = (3, 5);

/// The time that a listing may take, as a share of the clause search's. It is the more, the better its
/// forecast is beside its `rival`'s and beside the time `spent`.
pub(super) fn listing_share(forecast: f64, rival: f64, spent: f64) -> f64 {
    let remoteness = (forecast / (100.0 * spent)).max(1.0);
    (2.0 * rival.min(300.0 * spent) / forecast / remoteness).clamp(0.1, 12.0)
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

// The contraction.

/// What setting it up takes: this much, and this much more for each literal.
pub(super) const FIRST_BID: f64 = 1e7;
pub(super) const NANOSECONDS_PER_BID_LITERAL: f64 = 2e3;
/// The least and the most share of its probes.
const PROBING_SHARES: [f64; 2] = [0.02, 0.075];
/// Its quote is the mean of this many probes, or of one if its rivals should take this many times as long.
pub(super) const PROBES: usize = 4;
pub(super) const CLEAR_LEAD: f64 = 8.0;

/// The share of its probes, which grows with its `lead` over its rivals. An unfinished first probe overestimates
/// greatly and few probes are needed, so the share also grows with the time `spent`, whatever the lead.
pub(super) fn probing_share(lead: f64, spent: f64) -> f64 {
    (lead / 2.0).clamp(PROBING_SHARES[0], PROBING_SHARES[1]).max((spent / 1e10).min(0.25))
}

/// The share of setting it up. That is soon worth while if the `best` outlook is poor beside the time `spent`.
pub(super) fn opening_share(best: f64, spent: f64) -> f64 {
    PROBING_SHARES[0] * if best.is_finite() { (best / (100.0 * spent)).clamp(1.0, 10.0) } else { 1.0 }
}

// Marginals by counting again.

/// The least time for an attempt, ...
pub(super) const FIRST_RECOUNT: f64 = 2e7;
/// ... and the time for one at a batch, as a multiple of the plain sum's.
pub(super) const BATCH_LIMIT: f64 = 4.0;
/// A batch grows by this factor after each quick attempt.
pub(super) const BATCH_GROWTH: f64 = 1.5;

// Narrow formulas and long clauses.

/// About what preprocessing and the search would take for each literal.
pub(super) const NANOSECONDS_PER_LITERAL: f64 = 5e4;
/// The search gets through a shorter clause in a few hundredths of a second.
pub(crate) const LONG_CLAUSE: usize = 2048;
/// A clause is subtracted if it has one in this many of the variables. That keeps the recursion shallow.
pub(crate) const SUBTRACTED_SHARE: usize = 8;
/// Samples are drawn without the long clauses if one in this many satisfies them.
pub(crate) const MAX_REJECTIONS: usize = 16;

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
/// The time to take one state through a step by itself, as a backward pass does, and the products of limbs that take as
/// long.
pub(super) const NANOSECONDS_PER_CROSSING: f64 = 20.0;
pub(super) const PRODUCTS_PER_CROSSING: f64 = 50.0;
/// A table and its successor, at eight bytes a word.
pub(super) const BYTES_PER_LIVE_WORD: f64 = 2.0 * 8.0;
/// A state's key and its first limb.
pub(super) const WORDS_PER_STATE: f64 = 2.0;
