//! Chooses what to do with a connected piece: fill the tables, contract what is rigid, or branch.

use krom_core::base::Limit;
use krom_core::formula::Lit;
use krom_core::tables::plan::{self, Plan};

use super::problem::Problem;
use super::split::{Piece, Split};
use super::tuning::{self, CHEAP_STATES, CHEAP_STATES_PER_TERM};
use crate::board::Context;
use crate::forms::Cost;
use crate::methods::{Factors, MAX_NARROW_CLAUSE};

pub(super) enum Approach<T> {
    /// What the tables gave.
    Tables(T),
    Contracted(Split),
    Branch(Branching),
}

/// A piece's solutions, by whether they agree with its optimum on one variable.
pub(super) struct Branching {
    piece: Piece,
    variable: usize,
}

#[derive(Default)]
pub(super) struct Planner {
    /// The branchings so far that had solutions on both sides.
    forks: usize,
}

impl Planner {
    /// At a limit, `piece` keeps what has been learned, for another try.
    pub(super) fn approach<T>(
        &self,
        piece: &mut Piece,
        slack: Cost,
        context: Context,
        tables: impl FnOnce(&Factors, &Plan) -> Result<T, Limit>,
    ) -> Result<Approach<T>, Limit> {
        let contracts = !piece.is_contracted && may_be_rigid(&piece.problem, slack, context);
        let allowance = self.allowance(piece, contracts, context);
        match planned(piece, allowance, context).and_then(|it| it.map(|it| tables(&it.0, &it.1)).transpose()) {
            Ok(Some(outcome)) => return Ok(Approach::Tables(outcome)),
            Ok(None) => {}
            // Smaller tables may fit.
            Err(_) => piece.plannable = context.budget.check().map(|()| piece.problem.variables().saturating_sub(2))?,
        }
        if contracts {
            let links = piece.links.get_or_insert_with(|| piece.problem.links());
            piece.problem.keep_rigid(links, &piece.optimum, slack, context)?;
            let piece = Piece { is_contracted: true, plannable: usize::MAX, ..piece.clone() };
            let split = piece.contracted(piece.links.as_deref().unwrap_or_default(), slack, context.budget)?;
            let largest = split.parts.iter().map(|part| part.problem.variables()).max().unwrap_or(0);
            log::debug!("contracted {} variables to parts of at most {largest}", piece.problem.variables());
            return Ok(Approach::Contracted(split));
        }
        let variable = stiffest(piece);
        Ok(Approach::Branch(Branching {
            piece: Piece { is_branch: true, is_contracted: false, ..piece.clone() },
            variable,
        }))
    }

    /// The solutions that differ from the optimum, with their least gap; `None` if that is past the slack.
    pub(super) fn other_side(
        &mut self,
        &Branching { ref piece, variable }: &Branching,
        slack: Cost,
        context: Context,
    ) -> Result<Option<(Cost, Branching)>, Limit> {
        let (least, literal) = (piece.problem.cost(&piece.optimum), Lit::new(variable, !piece.optimum[variable]));
        let found = piece.problem.cheapest_with(literal, least + slack + 1, context)?;
        self.forks += usize::from(found.is_some());
        Ok(found
            .map(|(cost, optimum)| (cost - least, Branching { piece: Piece { optimum, ..piece.clone() }, variable })))
    }

    /// The most states that the tables may have.
    fn allowance(&self, piece: &Piece, contracts: bool, context: Context) -> f64 {
        let cheap = CHEAP_STATES + CHEAP_STATES_PER_TERM * piece.problem.size() as f64;
        let most = if contracts { tuning::MAX_STATES_UNCONTRACTED } else { tuning::MAX_STATES };
        match context.kernel {
            Some("narrow") => tuning::FORCED_STATES,
            Some(_) => 0.0,
            None if piece.is_branch => cheap + most.min(tuning::STATES_PER_FORK * self.forks as f64),
            None => cheap + most.min(tuning::STATES_PER_CUBE * (piece.problem.variables() as f64).powi(3)),
        }
    }
}

impl Branching {
    /// The solutions that agree with the optimum.
    pub(super) fn own_side(&self, slack: Cost, context: Context) -> Result<Split, Limit> {
        self.piece.split(Some(self.variable), slack, context.budget)
    }
}

fn mean_degree(problem: &Problem) -> usize {
    2 * problem.function.pairs.len() / problem.variables()
}

/// A small dense piece is quicker to branch on, and a reward as large as the weights leaves nothing rigid.
fn may_be_rigid(problem: &Problem, slack: Cost, context: Context) -> bool {
    if let Some(kernel) = context.kernel {
        return tuning::CONTRACTING_KERNELS.contains(&kernel);
    }
    let is_sparse = problem.clauses.weights.is_empty() && mean_degree(problem) <= tuning::SPARSE_DEGREE;
    let is_slight = || 4 * problem.weights().filter(|&weight| weight / 4 < slack).count() <= problem.weights().count();
    (problem.variables() > tuning::LARGE || is_sparse) && is_slight()
}

/// A plan within the allowance, if one is found. If not, the piece notes how far off that is.
fn planned(piece: &mut Piece, allowance: f64, context: Context) -> Result<Option<(Factors, Plan)>, Limit> {
    let (problem, budget) = (&piece.problem, context.budget);
    let is_dense = mean_degree(problem) as f64 > allowance.log2();
    if is_dense || problem.variables() > piece.plannable || problem.clauses.widest() > MAX_NARROW_CLAUSE {
        return Ok(None);
    }
    budget.check_room(10 * problem.bytes())?;
    let factors = Factors::new(&problem.to_clauses(budget).0, 0, budget)?;
    // There are many branches, and a later one will be narrower still.
    let mut hope = if piece.is_branch { 1.0 } else { tuning::HOPE };
    let mut planner = plan::Planner::new(&factors.skeleton, context.seed, budget);
    let trifle = (CHEAP_STATES_PER_TERM * problem.size() as f64).min(allowance);
    while planner.best().cost > trifle + tuning::STATES_PER_PLANNING * planner.expected_work() {
        // A list that runs out of patience here goes on by branching.
        if budget.spend(planner.expected_work() as usize).is_err() {
            break;
        }
        planner.improve()?;
        hope = (hope / 4.0).max(1.0);
        if planner.best().cost > allowance * hope {
            break;
        }
    }
    let plan = planner.best().clone();
    if plan.cost > allowance {
        // It seldom takes fewer than two variables to halve the tables.
        piece.plannable = problem.variables().saturating_sub(2 * (plan.cost / allowance).log2() as usize);
        return Ok(None);
    }
    drop(planner);
    budget.spend((plan.cost * tuning::STATE_WORK) as usize)?;
    Ok(Some((factors, plan)))
}

/// The variable that is dearest to flip, and has many neighbours. Solutions near the optimum tend to agree on it, so the
/// tree forks late, where the pieces are small.
fn stiffest(piece: &Piece) -> usize {
    let problem = &piece.problem;
    let unit = (problem.weights().map(|weight| weight as f64).sum::<f64>() / problem.size() as f64).max(1.0);
    let flips = problem.flips(&piece.optimum).into_iter();
    let mut scores = Vec::from_iter(flips.map(|flip| 4.0 * (flip.rise as f64 / unit + flip.broken as f64)));
    let ends = problem.function.pairs.iter().flat_map(|(ends, _)| ends.map(|end| end as usize));
    ends.chain(problem.clauses.clauses.items().iter().map(|it| it.variable())).for_each(|end| scores[end] += 1.0);
    (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
}
