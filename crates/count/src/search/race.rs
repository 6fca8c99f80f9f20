//! Races searches with different rankings, since their running times differ by orders of magnitude and cannot be
//! foretold from the widths.
//!
//! It is a knockout. Two searches that have worked equally long are compared by their forecasts, and the winner
//! goes on until it has worked [`GROWTH`] times as long. The losers together cost about as much as the winner.

use krom_core::base::{Budget, Limit};

use super::Ranker;
use super::algebra::Algebra;
use super::clauses::{ClauseSearch, Shortcuts};
use super::lookahead::suits_lookahead;
use super::team::Team;
use crate::simplify::Simplified;

/// A newcomer's steps: this many, and [`WORK_PER_LITERAL`] more for each literal of the formula.
const FIRST_WORK: usize = 4_000_000;
const WORK_PER_LITERAL: usize = 100;
const GROWTH: usize = 4;
/// A search goes on without a match if its forecast is within this many times its work, ...
const NEAR_END: f64 = 24.0;
/// ... and has grown by no more than this since its last goal.
const MAX_SLIPPAGE: f64 = 1.6;
/// One forecast is noisy, so this many are taken on the way to a goal.
const SAMPLES: usize = 16;
/// About how long a step takes.
const STEP_NANOSECONDS: f64 = 5.0;
/// The share of a newcomer's time that its decomposition may take besides.
const RANKING_SHARE: f64 = 0.5;
/// Where removing blocked clauses helps it helps greatly, so a close match goes against it.
const BLOCKED_HANDICAP: f64 = 2.0;
/// The choices for the most shown variables to enumerate. More pay where one model settles many rows.
const ENUMERATED_VARIABLES: [u32; 4] = [0, 16, 20, 24];
/// The fewest variables of a component that is worth a lookahead.
const PROBED_VARIABLES: u32 = 20;
/// A formula has little structure if a bag holds this share of its variables.
const UNSTRUCTURED_WIDTH: f64 = 0.55;

/// Each of these makes some counts a hundred times quicker, and others slower.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Style {
    /// A place in [`ENUMERATED_VARIABLES`].
    enumeration: usize,
    removes_blocked: bool,
    probes: bool,
}

impl Style {
    /// The style that forcing this `kernel` asks for.
    pub(crate) fn forced(kernel: Option<&str>) -> Self {
        Self {
            enumeration: (kernel == Some("enumeration")).into(),
            removes_blocked: kernel == Some("blocked"),
            probes: kernel == Some("probing"),
        }
    }

    /// Most newcomers follow the leader.
    fn for_newcomer(self, number: usize) -> Self {
        let (more, less) = ((self.enumeration + 1) % ENUMERATED_VARIABLES.len(), self.enumeration.saturating_sub(1));
        Self {
            enumeration: [self.enumeration, more, self.enumeration, less, self.enumeration, more, less][number % 7],
            removes_blocked: self.removes_blocked != (number % 5 == 3),
            ..self
        }
    }
}

struct Runner<'a, A: Algebra> {
    search: Team<'a, A>,
    style: Style,
    wins: u32,
    /// The search's work at which it next meets another.
    goal: usize,
    /// The sum of the logarithms of its forecasts since its last goal, and their number.
    forecasts: (f64, f64),
    /// Their geometric mean at its last goal.
    forecast: f64,
}

impl<A: Algebra> Runner<'_, A> {
    fn handicapped(&self) -> f64 {
        self.forecast * if self.style.removes_blocked { BLOCKED_HANDICAP } else { 1.0 }
    }

    /// Goes on for about `allowance` steps, or to its goal.
    fn run(&mut self, allowance: usize) -> Result<Option<(A::Value, A)>, Limit> {
        let end = self.goal.min(self.search.work() + allowance);
        loop {
            if let Some(value) = self.search.resume(end.saturating_sub(self.search.work()).min(self.goal / SAMPLES))? {
                return Ok(Some(value));
            }
            self.forecasts = (self.forecasts.0 + self.search.forecast().log2(), self.forecasts.1 + 1.0);
            if self.search.work() >= end {
                return Ok(None);
            }
        }
    }
}

pub(crate) struct Race<'a, A: Algebra> {
    formula: &'a Simplified,
    /// Each newcomer gets a copy.
    algebra: A,
    ranker: Ranker<'a>,
    /// Those that wait for an equal, with different numbers of wins, and the one that is short of its goal.
    waiting: Vec<Runner<'a, A>>,
    running: Option<Runner<'a, A>>,
    newcomers: usize,
    /// The most wins so far, and the style of the last to reach them.
    leader: (u32, Style),
    /// The forecast of the first to reach each number of wins.
    milestones: Vec<f64>,
    is_projected: bool,
    may_probe: bool,
    work: usize,
    budget: &'a Budget,
}

impl<'a, A: Algebra> Race<'a, A> {
    /// The `formula` must have a model.
    pub(crate) fn new(formula: &'a Simplified, algebra: A, seed: u64, budget: &'a Budget) -> Self {
        let &Simplified { variables, ref clauses, .. } = formula;
        let ranker = Ranker::new(variables, clauses, seed);
        let is_projected = (0..variables).any(|variable| algebra.is_hidden(variable));
        Self {
            formula,
            algebra,
            ranker,
            waiting: Vec::new(),
            running: None,
            newcomers: 0,
            leader: (0, Style::default()),
            milestones: Vec::new(),
            is_projected,
            may_probe: false,
            work: 0,
            budget,
        }
    }

    /// Gives the first search and most later ones this `style`, whichever search leads. The plain style changes
    /// nothing.
    pub(crate) fn favour(&mut self, style: Style) {
        if style != Style::default() {
            self.leader = (u32::MAX, style);
        }
    }

    /// Lets the first search look ahead, if no variable is hidden and its decomposition shows little structure.
    pub(crate) fn allow_probing(&mut self) {
        self.may_probe = !self.is_projected;
    }

    /// Makes the first search, and some later ones, decide the variables in the order of their numbers.
    pub(crate) fn favour_given_order(&mut self) {
        self.ranker.tries_given_order = true;
    }

    /// About how long all turns so far would have taken on one thread.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.work as f64 * STEP_NANOSECONDS + self.ranker.work
    }

    /// About how long the most hopeful search would take in all. Forecasts err low, so one that has been growing is
    /// expected to grow as much again.
    pub(crate) fn forecast(&self) -> f64 {
        let slippage = if let [.., old, _, new] = self.milestones[..] { (new / old).clamp(1.0, 10.0) } else { 1.0 };
        let forecasts = self.waiting.iter().chain(&self.running).map(|runner| runner.forecast);
        forecasts.filter(|&forecast| forecast > 0.0).reduce(f64::min).unwrap_or(0.0) * slippage * STEP_NANOSECONDS
    }

    /// Takes one turn, which is short beside all before it. Returns the formula's value if a search has found it.
    pub(crate) fn turn(&mut self) -> Result<Option<(A::Value, A)>, Limit> {
        let _span = self.budget.span("clauses");
        let first_work = FIRST_WORK + WORK_PER_LITERAL * self.formula.clauses.items().len();
        let mut runner = self.running.take().map_or_else(|| self.newcomer(first_work), Ok)?;
        let before = runner.search.work();
        let value = runner.run(first_work.max(self.work / 16))?;
        self.work += runner.search.work() - before;
        if value.is_none() && runner.search.work() >= runner.goal {
            self.arrive(runner);
        } else {
            self.running = Some(runner);
        }
        Ok(value)
    }

    /// Gives back the memory of the searches that have not finished.
    pub(crate) fn abandon(&mut self) {
        (self.waiting, self.running) = (Vec::new(), None);
    }

    fn newcomer(&mut self, goal: usize) -> Result<Runner<'a, A>, Limit> {
        self.budget.check()?;
        self.ranker.refine(self.nanoseconds(), self.budget)?;
        let ranking = self.ranker.next(RANKING_SHARE * STEP_NANOSECONDS * goal as f64, self.budget)?;
        let mut style = if self.is_projected { self.leader.1.for_newcomer(self.newcomers) } else { self.leader.1 };
        let is_unstructured = ranking.width as f64 >= UNSTRUCTURED_WIDTH * self.formula.variables as f64;
        if std::mem::take(&mut self.may_probe) && is_unstructured && suits_lookahead(self.formula) {
            (style.probes, self.leader.1.probes) = (true, true);
        }
        let enumerated_variables = ENUMERATED_VARIABLES[style.enumeration];
        let enumerated_level = self.algebra.partner().map_or(0, |_| Shortcuts::default().enumerated_level);
        let removes_blocked = style.removes_blocked;
        let shortcuts = Shortcuts { enumerated_variables, enumerated_level, removes_blocked, ..Shortcuts::default() };
        // The lookahead refutes a branch as soon as a search for one model would.
        let probing = Shortcuts { probed_variables: PROBED_VARIABLES, conflict_rate: f32::INFINITY, ..shortcuts };
        let shortcuts = if style.probes { probing } else { shortcuts };
        let search = ClauseSearch::new(self.formula, &ranking, self.algebra.fresh(), shortcuts, self.budget)?;
        self.newcomers += 1;
        Ok(Runner {
            search: Team::new(search, self.budget),
            style,
            wins: 0,
            goal,
            forecasts: (0.0, 0.0),
            forecast: 0.0,
        })
    }

    fn arrive(&mut self, mut runner: Runner<'a, A>) {
        let (sum, samples) = std::mem::take(&mut runner.forecasts);
        let before = std::mem::replace(&mut runner.forecast, (sum / samples).exp2());
        // The lookahead pays no heed to the ranking, so a rival would only do the same again.
        if runner.style.probes || runner.forecast <= (NEAR_END * runner.goal as f64).min(MAX_SLIPPAGE * before) {
            return self.promote(runner);
        }
        let Some(place) = self.waiting.iter().position(|other| other.wins == runner.wins) else {
            return self.waiting.push(runner);
        };
        let other = self.waiting.swap_remove(place);
        self.promote(if runner.handicapped() < other.handicapped() { runner } else { other });
    }

    fn promote(&mut self, winner: Runner<'a, A>) {
        if winner.wins as usize == self.milestones.len() {
            self.milestones.push(winner.forecast);
        }
        if winner.wins + 1 >= self.leader.0 {
            log::debug!("the leading search should take {:.1} s", winner.forecast * STEP_NANOSECONDS / 1e9);
            self.leader = (winner.wins + 1, winner.style);
        }
        self.running = Some(Runner { wins: winner.wins + 1, goal: winner.goal.saturating_mul(GROWTH), ..winner });
    }
}
