//! Shrinks a complete sample by local search: it drops the row that covers least alone, and then changes others until they
//! cover what that left open (Zhao and others, "CAmpactor: A Novel and Effective Local Search Algorithm for Optimizing
//! Pairwise Covering Arrays").
//!
//! Here a change brings along the flips that keep the row a model, and a combination gains weight for as long as it is open.

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::Lit;

use super::choice::Choice;
use super::finder::Finder;
use super::mend::Mender;
use super::sample::Sample;
use super::stakes::Stakes;

/// The search ends after this many moves without success, for each row and variable.
const PATIENCE: usize = 100;
/// The rows that one move considers.
const MAX_CANDIDATES: usize = 64;
/// A row that has been changed rests for this many moves.
const REST: usize = 2;
/// One move in this many goes by the solver, since local repair cannot reach every model.
const SOLVER_PERIOD: usize = 500;

/// Leaves in `best` each smaller sample as it is found. The first `given` rows stay as they are. Rows that cover nothing
/// alone always go, and the search for more may take about `allowance` nanoseconds.
pub(super) fn shrink(
    sample: &Sample,
    finder: &mut Finder,
    (given, allowance): (usize, usize),
    best: &mut Option<Vec<Vec<bool>>>,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<(), Limit> {
    let Sample { rows, distinct, strength, clauses, places, .. } = sample;
    let _room = budget.lease(rows.len() * (9 * distinct + 2 * places.len()))?;
    let mut meter = budget.meter();
    let mut search = Search {
        stakes: Stakes::new(rows, *distinct, *strength, &mut meter)?,
        rows: rows.clone(),
        movable: Vec::from_iter(given..rows.len()),
        changed: vec![0; rows.len()],
        moves: REST,
        distinct: *distinct,
        mender: Mender::new(places.len(), clauses),
        meter,
    };
    let (end, mut start) = (search.work().saturating_add(allowance), search.moves);
    let mut is_new = false;
    while search.work() < end && search.moves - start < PATIENCE * search.movable.len() * distinct
        || search.stakes.open.is_empty()
    {
        if !search.stakes.open.is_empty() {
            search.make_move(finder, rng)?;
            continue;
        }
        let stake = |place: usize| search.stakes.by_row[search.movable[place]].iter().sum::<u64>();
        let least = (0..search.movable.len()).map(|place| (stake(place), place)).min();
        if is_new && least.is_none_or(|(stake, _)| stake > 0) {
            *best = Some((0..given).chain(search.movable.iter().copied()).map(|it| search.rows[it].clone()).collect());
        }
        let Some((_, place)) = least.filter(|&(stake, _)| stake == 0 || search.work() < end) else { break };
        let row = search.movable.remove(place);
        let literals = Vec::from_iter((0..*distinct).map(|variable| Lit::new(variable, search.rows[row][variable])));
        search.stakes.remove(row, &literals, 0, &mut search.meter)?;
        (start, is_new) = (search.moves, true);
    }
    Ok(())
}

struct Search<'a> {
    stakes: Stakes,
    rows: Vec<Vec<bool>>,
    /// The rows that are neither given nor dropped.
    movable: Vec<usize>,
    /// By row, the move that last changed it.
    changed: Vec<usize>,
    moves: usize,
    distinct: usize,
    mender: Mender,
    meter: Meter<'a>,
}

impl Search<'_> {
    fn work(&self) -> usize {
        self.stakes.work + self.mender.work
    }

    /// Puts a random open combination into the row where that does most good.
    fn make_move(&mut self, finder: &mut Finder, rng: &mut fastrand::Rng) -> Result<(), Limit> {
        self.moves += 1;
        let (choice, work) = (self.stakes.open[rng.usize(..self.stakes.open.len())].0, self.work());
        let found = if self.moves.is_multiple_of(SOLVER_PERIOD) { None } else { self.best_change(choice, rng) };
        self.meter.tick(1 + (self.work() - work) / 4)?;
        let (row, flipped) = match found {
            Some(found) => found,
            None => {
                let row = self.movable[rng.usize(..self.movable.len())];
                let (values, work) = (&self.rows[row], finder.cdcl.work);
                finder.cdcl.phases[..values.len()].copy_from_slice(values);
                let model = finder.model_with(&choice)?.unwrap_or_default();
                self.mender.work += 6 * (finder.cdcl.work - work);
                let differing = (0..model.len()).filter(|&variable| model[variable] != values[variable]);
                (row, differing.map(|variable| Lit::new(variable, model[variable])).collect())
            }
        };
        self.change(row, &flipped)?;
        self.stakes.open.iter_mut().for_each(|(_, weight)| *weight += 1);
        Ok(())
    }

    /// The row, and the literals to make true in it.
    fn best_change(&mut self, choice: Choice, rng: &mut fastrand::Rng) -> Option<(usize, Vec<Lit>)> {
        let Self { stakes, rows, movable, changed, moves, mender, .. } = self;
        let (mut best, mut best_score) = (None, i64::MIN / 2);
        let most_gain: u64 = stakes.open.iter().map(|&(_, weight)| weight).sum();
        let (before, after) = movable.split_at(rng.usize(..movable.len()));
        let mut candidates =
            Vec::from_iter(after.iter().chain(before).copied().filter(|&it| changed[it] + REST < *moves));
        if candidates.len() > MAX_CANDIDATES {
            candidates.sort_by_key(|&row| choice.iter().filter(|literal| !literal.holds(&rows[row])).count());
        }
        mender.work += 10 * movable.len();
        for row in candidates.into_iter().take(MAX_CANDIDATES) {
            let (values, most_loss) = (&mut rows[row], most_gain.saturating_add_signed(-best_score));
            if let Some(loss) = mender.mend(values, &choice, &stakes.by_row[row], most_loss) {
                let gain: u64 = stakes.open.iter().filter(|(open, _)| open.holds(values)).map(|&(_, it)| it).sum();
                mender.work += 3 * stakes.open.len();
                if gain as i64 - loss as i64 > best_score {
                    (best, best_score) = (Some((row, mender.flipped.clone())), gain as i64 - loss as i64);
                }
            }
            mender.undo(values);
        }
        best
    }

    fn change(&mut self, row: usize, flipped: &[Lit]) -> Result<(), Limit> {
        let values = &mut self.rows[row];
        let mut covering = Vec::from_iter(flipped.iter().copied().filter(|literal| literal.variable() < self.distinct));
        covering.sort_unstable();
        let mut literals = Vec::from_iter((0..self.distinct).map(|variable| Lit::new(variable, values[variable])));
        covering.iter().rev().for_each(|literal| _ = literals.swap_remove(literal.variable()));
        let kept = literals.len();
        literals.extend(covering.iter().map(|&literal| !literal));
        self.stakes.remove(row, &literals, kept, &mut self.meter)?;
        flipped.iter().for_each(|literal| values[literal.variable()] = literal.value());
        literals[kept..].copy_from_slice(&covering);
        self.changed[row] = self.moves;
        self.stakes.add(row, (&literals, values), kept, &mut self.meter)
    }
}
