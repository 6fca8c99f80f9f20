//! Fixes the variables on which all solutions within the slack agree, and takes the rest apart.

use std::sync::Arc;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Lit, Partition};

use super::problem::{Image, Problem};
use super::tuning::SPLIT_WORK;
use crate::forms::{Cost, HARD};
use crate::reduce::restricted;

/// A problem with one of its optima, and what has been learned on the way to it.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) problem: Arc<Problem>,
    pub(super) optimum: Vec<bool>,
    /// Whether it lies below a branching, and so may be one of very many.
    pub(super) is_branch: bool,
    /// Whether what is rigid has been looked for since the last branching.
    pub(super) is_contracted: bool,
    /// With more variables than this it is too wide to be worth a plan.
    pub(super) plannable: usize,
    /// What may still be rigid, if the search for that has been interrupted.
    pub(super) links: Option<Vec<[usize; 2]>>,
}

/// A piece's solutions are all the combinations of its free variables and of its parts' solutions. Literals are by name.
#[derive(Default)]
pub(super) struct Split {
    pub(super) fixed: Vec<Lit>,
    /// Variables that each have the value of a literal.
    pub(super) tied: Vec<(u32, Lit)>,
    /// The better literal of each, and the gap of the other.
    pub(super) free: Vec<(Lit, Cost)>,
    pub(super) parts: Vec<Piece>,
}

impl Piece {
    pub(super) fn new(problem: Arc<Problem>, optimum: Vec<bool>) -> Self {
        Self { problem, optimum, is_branch: false, is_contracted: false, plannable: usize::MAX, links: None }
    }

    /// The solutions that agree with the optimum on `pinned`, if there is such a variable.
    pub(super) fn split(&self, pinned: Option<usize>, slack: Cost, budget: &Budget) -> Result<Split, Limit> {
        self.split_as(&self.problem, pinned.into_iter().collect(), &[], slack, budget)
    }

    /// The solutions in which all `links` are [rigid](Problem::keep_rigid).
    pub(super) fn contracted(&self, links: &[[usize; 2]], slack: Cost, budget: &Budget) -> Result<Split, Limit> {
        let constant = self.problem.variables();
        let mut images = Vec::from_iter((0..constant).map(|variable| Image::Same(Lit::new(variable, true))));
        let (mut pinned, mut tied) = (Vec::new(), Vec::new());
        for cluster in Partition::new(constant + 1, links.iter().copied()).members.iter() {
            let (leader, others) = (cluster[cluster.len() - 1] as usize, &cluster[..cluster.len() - 1]);
            for variable in others.iter().map(|&variable| variable as usize) {
                if leader == constant {
                    pinned.push(variable);
                } else {
                    let literal = Lit::new(leader, self.optimum[variable] == self.optimum[leader]);
                    images[variable] = Image::Same(literal);
                    tied.push((variable, literal));
                }
            }
        }
        self.split_as(&self.problem.substituted(|variable| images[variable], budget)?, pinned, &tied, slack, budget)
    }

    /// `problem` is this one's without the `tied` variables.
    fn split_as(
        &self,
        problem: &Problem,
        pinned: Vec<usize>,
        tied: &[(usize, Lit)],
        slack: Cost,
        budget: &Budget,
    ) -> Result<Split, Limit> {
        let _span = budget.span("reductions");
        budget.spend(SPLIT_WORK * problem.size())?;
        let (optimum, names) = (&self.optimum, &problem.names);
        let is_fixed = forced(problem, optimum, pinned, slack, budget)?;
        let image = |it: usize| if is_fixed[it] { Image::Fixed(optimum[it]) } else { Image::Same(Lit::new(it, true)) };
        let rest = problem.substituted(image, budget)?;
        let (partition, parts) = rest.parts();

        let (mut split, mut is_placed) = (Split::default(), vec![false; names.len()]);
        for &(variable, literal) in tied {
            is_placed[variable] = true;
            split.tied.push((names[variable], literal.on(names[literal.variable()] as usize)));
        }
        for (part, members) in parts.into_iter().zip(partition.members.iter()) {
            members.iter().for_each(|&variable| is_placed[variable as usize] = true);
            split.parts.push(Self {
                problem: Arc::new(part),
                optimum: restricted(optimum, members),
                links: None,
                ..*self
            });
        }
        for variable in (0..names.len()).filter(|&variable| !is_placed[variable]) {
            let literal = Lit::new(names[variable] as usize, optimum[variable]);
            match rest.function.linear[variable].abs() {
                gap if gap <= slack && !is_fixed[variable] => split.free.push((literal, gap)),
                _ => split.fixed.push(literal),
            }
        }
        Ok(split)
    }
}

/// The variables that keep their values in `optimum` once those of `pending` do: by unit propagation, or because the
/// move to that value is always allowed and always gains more than `slack`.
fn forced(
    problem: &Problem,
    optimum: &[bool],
    mut pending: Vec<usize>,
    slack: Cost,
    budget: &Budget,
) -> Result<Vec<bool>, Limit> {
    budget.check_room(2 * problem.bytes())?;
    let Problem { function, clauses, .. } = problem;
    let (partners, occurrences) = (function.adjacency(|weight| weight), clauses.occurrences());
    let on_moving = |variable: usize, weight: Cost| if optimum[variable] { weight } else { -weight };
    // For each variable, the most that the move can cost, and the hard clauses that it could break.
    let most = |variable: usize| {
        let pairs = partners[variable].iter().map(|&(_, weight)| on_moving(variable, weight).max(0));
        (on_moving(variable, function.linear[variable]) + pairs.sum::<Cost>(), 0)
    };
    let mut risks: Vec<(Cost, Cost)> = (0..optimum.len()).map(most).collect();
    let charge = |risk: &mut (Cost, Cost), weight: Cost, sign: Cost| match weight {
        HARD => risk.1 += sign,
        _ => risk.0 += sign * weight,
    };
    let against = |index: usize| clauses.clauses[index].iter().filter(|it| !it.holds(optimum)).map(|it| it.variable());
    for (index, (clause, weight)) in clauses.iter().enumerate() {
        against(index).for_each(|variable| charge(&mut risks[variable], weight, 1));
        pending.extend((clause.len() == 1).then(|| clause[0].variable()));
    }
    let is_dominant = |&(rise, broken): &(Cost, Cost)| broken == 0 && rise < -slack;
    pending.extend((0..optimum.len()).filter(|&variable| is_dominant(&risks[variable])));

    // For each clause that does not hold yet, the number of its literals that still may.
    let mut open = Vec::from_iter(clauses.clauses.iter().map(|clause| Some(clause.len())));
    let (mut is_fixed, mut meter) = (vec![false; optimum.len()], budget.meter());
    while let Some(variable) = pending.pop() {
        if std::mem::replace(&mut is_fixed[variable], true) {
            continue;
        }
        let literal = Lit::new(variable, optimum[variable]);
        meter.tick(1 + partners[variable].len() + occurrences[literal.index()].len())?;
        for (other, weight) in partners[variable].iter().map(|&(other, weight)| (other as usize, weight)) {
            let rise = on_moving(other, weight);
            risks[other].0 += if literal.value() { rise } else { 0 } - rise.max(0);
            pending.extend(is_dominant(&risks[other]).then_some(other));
        }
        for index in occurrences[literal.index()].iter().map(|&index| index as usize) {
            for other in open[index].take().into_iter().flat_map(|_| against(index)) {
                charge(&mut risks[other], clauses.weights[index], -1);
                pending.extend(is_dominant(&risks[other]).then_some(other));
            }
        }
        for index in occurrences[(!literal).index()].iter().map(|&index| index as usize) {
            open[index] = open[index].map(|literals| literals - 1);
            if open[index] == Some(1) && clauses.weights[index] == HARD {
                pending.extend(clauses.clauses[index].iter().map(|literal| literal.variable()));
            }
        }
    }
    Ok(is_fixed)
}
