//! The numbers that steer the optimiser's planner. None of them can change an optimum. Times are counted work, in
//! about nanoseconds. A `size` is that of the part: its literals, its pairs, or the ends of its edges.

/// A method's place in a portfolio.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    /// Its weight when the work is shared out. At zero it is left out.
    pub(super) share: f64,
    /// It is not even built until the others have done this much work.
    pub(super) delay: f64,
}

impl Quota {
    pub(super) const ALONE: Self = Self::at_once(1.0);

    /// No share at all unless `applies`.
    pub(super) fn only_if(self, applies: bool) -> Self {
        if applies { self } else { Self::at_once(0.0) }
    }

    const fn at_once(share: f64) -> Self {
        Self { share, delay: 0.0 }
    }
}

/// A smaller part is solved about as fast as it is glanced at.
pub(super) const GLANCED_VARIABLES: usize = 60;
/// The tables plan in their turns and then run in one, so they need little.
const NARROW_SHARE: f64 = 0.3;
/// A part that is closed within this work never builds its slower methods.
const FIRST_TRY: f64 = 1e5;

/// Each of its moves is a call of a solver, so it is only for long runs.
pub(super) fn exchanges(size: f64) -> Quota {
    Quota { share: 0.1, delay: portfolio::LONG_RUN + 1000.0 * size }
}

/// How the methods take turns.
pub(super) mod portfolio {
    use super::Quota;

    /// The method with the best bound gets this many times its usual share.
    pub const LEADER_BONUS: f64 = 6.0;
    /// Other threads are not woken for less work than this, in nanoseconds.
    pub const SOLITARY_WORK: f64 = 3e6;
    /// After this much work a run may well end at a deadline, so each heuristic gets this part of the leader's share,
    /// and as much as the leader while it is still improving.
    pub const LONG_RUN: f64 = 2e8;
    pub const LONG_RUN_SHARE: f64 = 0.04;
    /// A heuristic counts as improving until the run is this many times as long as at its last gain.
    pub const STALE_AFTER: f64 = 2.0;
    /// The heuristics' joint share also grows with the work done. It equals the leader's at this fraction of the time
    /// limit, and stops growing at this multiple of the leader's.
    pub const URGENT_AFTER: f64 = 0.2;
    pub const MAX_URGENCY: f64 = 2.0;
    /// The time limit that is supposed where there is none, for as long as the bounds are far apart.
    pub const OPEN_HORIZON: f64 = 3e11;
    /// What a turn costs besides the work that it reports.
    pub const TURN_OVERHEAD: usize = 100;
    /// A thread that finds no branch to take looks again after this much work on other methods, or as long asleep.
    pub const IDLE_WORK: usize = 50_000;
    /// On its thread, a method that cannot be shared gets at most this many times its share.
    pub const MAX_BOOST: f64 = 100.0;
    /// Beside a forced kernel, local search waits, since an optimum found early would hide a bound that is too high.
    pub const BESIDE_FORCED: Quota = Quota { share: 0.3, delay: SOLITARY_WORK };
}

/// Weighted clauses. The larger the formula, the more a node of a search costs, and the less hope there is but in cores.
/// Each delay is a few times what building the method takes.
pub(super) mod clauses {
    use super::{FIRST_TRY, NARROW_SHARE, Quota};

    /// A part with no more variables is searched at once.
    pub const TINY: usize = 12;
    /// The length of a glance, for each literal.
    pub const GLANCE: f64 = 100.0;
    /// A formula is dense with more soft clauses for each variable than this, units apart.
    pub const DENSE_CLAUSES: usize = 4;
    /// It finds the first good model, and proves nothing.
    pub const LOCAL_SEARCH: Quota = Quota::at_once(0.4);

    /// A pivot on the dense inverse grows dear past ten thousand literals.
    pub fn linear(size: f64) -> Quota {
        Quota { share: (10_000.0 / size).clamp(0.15, 1.0), delay: FIRST_TRY + 200.0 * size }
    }

    /// It packs cores afresh at every node, which pays on up to a few thousand literals.
    pub fn learning(size: f64) -> Quota {
        Quota { share: (3000.0 / size).clamp(0.05, 3.0), delay: 5.0 * FIRST_TRY + 500.0 * size }
    }

    /// It takes over the share that the searches lose on large formulas.
    pub fn cores(size: f64) -> Quota {
        Quota { share: (size / 20_000.0).clamp(1.0, 3.0), delay: FIRST_TRY + 20.0 * size }
    }

    /// Planning takes time for each of the `pairs` of literals that share a clause.
    pub fn narrow(pairs: usize) -> Quota {
        Quota { share: NARROW_SHARE, delay: 10.0 * FIRST_TRY + 1500.0 * pairs as f64 }
    }

    /// The same method on the formula with its symmetries broken, once the search for those is a small part of the work.
    pub fn after_symmetries(quota: Quota, size: f64) -> Quota {
        Quota { delay: quota.delay + 30.0 * FIRST_TRY + 5000.0 * size, ..quota }
    }

    /// On a dense formula no other bound comes near.
    pub fn lookahead(is_dense: bool) -> Quota {
        Quota { share: if is_dense { 30.0 } else { 0.5 }, delay: FIRST_TRY }
    }
}

/// Weighted clauses with rows. The relaxation leads, since the others see the rows only encoded.
pub(super) mod program {
    use super::{FIRST_TRY, Quota};

    pub const LOCAL_SEARCH: Quota = Quota::at_once(0.5);
    pub const LINEAR: Quota = Quota::at_once(1.0);
    /// About what a row grows by when it is encoded as clauses.
    pub const LITERALS_PER_TERM: f64 = 100.0;

    pub fn nearby(size: f64) -> Quota {
        Quota { share: 4.0, delay: 50.0 * FIRST_TRY + 2000.0 * size }
    }

    /// Without an objective it is a plain solver, and the best hope. The `size` is that of the encoding.
    pub fn cores(size: f64, has_objective: bool) -> Quota {
        match has_objective {
            true => Quota { share: 0.25, delay: 100.0 * FIRST_TRY + 200.0 * size },
            false => Quota { share: 6.0, delay: 10.0 * FIRST_TRY + 10.0 * size },
        }
    }

    pub fn learning(size: f64) -> Quota {
        Quota { share: 0.1, delay: 500.0 * FIRST_TRY + 500.0 * size }
    }
}

/// Quadratic functions. Cycles lead on sparse ones, and the semidefinite bound on dense ones.
pub(super) mod quadratic {
    use super::{FIRST_TRY, NARROW_SHARE, Quota};

    /// A part this small is searched at once.
    pub const TINY: usize = 10;
    /// From this many pairs on, it pays to try first whether the optimum is small.
    pub const LARGE: usize = 20_000;
    /// Reducing stops when a round removes less than this share of the variables.
    pub const MIN_PROGRESS: usize = 50;
    /// The length of a glance, for each pair. Local search has this long before the searches, too.
    pub const GLANCE: f64 = 300.0;
    /// Annealing settles early, so it needs little.
    pub const LOCAL_SEARCH: Quota = Quota::at_once(0.3);
    /// With this many variables, whole-number bounds cost so little that they are always worth a share.
    pub const SMALL: usize = 40;

    /// Its bound weakens quickly past a mean `degree` of ten.
    pub fn cycles(size: f64, degree: f64) -> Quota {
        Quota { share: (10.0 / degree).powi(2).min(2.0), delay: GLANCE * size }
    }

    /// Its share follows the density, and it waits until the others have had what its first matrix costs.
    pub fn semidefinite(size: f64, degree: f64, variables: usize) -> Quota {
        let share = (30.0 * degree / variables as f64).min(3.0);
        Quota { share, delay: GLANCE * size + 100.0 * variables.pow(2) as f64 / share }
    }

    /// It leads once about a tenth of all pairs, the `density`, exclude each other.
    pub fn forcing(density: f64, is_small: bool) -> Quota {
        Quota::at_once((100.0 * density * density).max(if is_small { 0.3 } else { 0.0 }))
    }

    /// It waits long, since cycles close most narrow functions sooner than a plan is made.
    pub fn narrow(size: f64) -> Quota {
        Quota { share: NARROW_SHARE, delay: 20.0 * FIRST_TRY + 20_000.0 * size }
    }

    /// A last resort, for costs that floating point cannot tell apart. Cores overlap too much from a `degree` of eight.
    pub fn cores(size: f64, degree: f64) -> Quota {
        Quota { share: if degree < 8.0 { 0.3 } else { 0.02 }, delay: 20.0 * FIRST_TRY + 30_000.0 * size }
    }
}

/// Independent sets.
pub(super) mod stable {
    use super::{FIRST_TRY, NARROW_SHARE, Quota};

    /// In a denser graph the half-integral relaxation is a half everywhere.
    pub const MAX_FLOW_DEGREE: usize = 30;
    /// A part with no more vertices is searched without trying to fold its cliques first.
    pub const MAX_UNFOLDED: usize = 256;
    /// In a denser graph few vertices fold, and the cheaper nodes of `cliques` win.
    pub const MAX_FOLDING_DEGREE: f64 = 25.0;
    /// The length of a glance, for each end of an edge.
    pub const GLANCE: f64 = 300.0;

    /// The searches close a graph of forty vertices before annealing would help.
    pub fn local_search(vertices: usize) -> Quota {
        Quota { share: 0.8, delay: if vertices <= 40 { FIRST_TRY } else { 0.0 } }
    }

    /// Annealing finds the optimum of most graphs that can be proved at all, so this waits.
    pub fn edge_weights(size: f64) -> Quota {
        Quota { share: 0.1, delay: 2000.0 * FIRST_TRY + 1000.0 * size }
    }

    /// On a graph of up to about 300 vertices one of the two searches wins, even while its bound trails.
    fn smallness(vertices: usize) -> f64 {
        (300.0 / vertices as f64).powi(4).min(4.0)
    }

    /// Cliques grow with the density. Where folding runs, it has the share that is due to smallness.
    pub fn cliques(size: f64, vertices: usize, folds: bool) -> Quota {
        let density = size / (vertices as f64).powi(2);
        Quota::at_once((300.0 * density * density + if folds { 0.0 } else { smallness(vertices) }).clamp(0.02, 8.0))
    }

    /// It is the better search wherever it applies.
    pub fn folding(vertices: usize) -> Quota {
        Quota::at_once(1.0 + 1.5 * smallness(vertices))
    }

    /// The general methods wait the longer, the better the prospects of `cliques`.
    fn general_delay(size: f64, cliques: Quota) -> f64 {
        (FIRST_TRY + 200.0 * size) * (1.0 + 5.0 * cliques.share)
    }

    /// Without weights the relaxation is near a half everywhere, unless the graph is made of cliques.
    pub fn linear(size: f64, cliques: Quota, is_weighted: bool) -> Quota {
        match is_weighted {
            true => Quota { share: 2.0, delay: FIRST_TRY + 300.0 * size },
            false => Quota { share: 0.3, delay: general_delay(size, cliques) },
        }
    }

    /// For graphs too large for the searches on bitsets.
    pub fn cores(size: f64, cliques: Quota) -> Quota {
        Quota { share: 0.5, delay: general_delay(size, cliques) }
    }

    /// Planning costs about ten times what building the others does.
    pub fn narrow(size: f64, cliques: Quota) -> Quota {
        Quota { share: NARROW_SHARE, delay: 10.0 * general_delay(size, cliques) }
    }
}
