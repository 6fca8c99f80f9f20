//! A class of twins, of which the clauses can tell only whether none, some or all hold, and the variables that stand for it.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Limit, Real};
use krom_core::formula::Lit;

use super::{Entry, Tape};

#[derive(Clone)]
pub(crate) struct Twins {
    /// Each with its weights when denied and when held.
    members: Vec<(Lit, [IBig; 2])>,
    /// The weight with which none holds, that with which all do, and that of all their assignments. The second is zero
    /// unless the clauses tell that case from the others.
    totals: [IBig; 3],
}

impl Tape {
    /// Puts the variables of the first `twins` in the place of all, and says whether it has. The first is then true if some
    /// twin holds. If they `have_both_signs` it is true if only some do, the second if none does, and the third if all do.
    pub(crate) fn merge_twins(&mut self, twins: &[Lit], have_both_signs: bool) -> bool {
        let members = twins.iter().map(|&twin| (twin, [!twin, twin].map(|literal| self.measure.weight(literal))));
        let members = Vec::from_iter(members);
        let product = |factor: fn(&[IBig; 2]) -> IBig| {
            Real::product(&Vec::from_iter(members.iter().map(|(_, weights)| factor(weights).into()))).exact().clone()
        };
        let all = if have_both_signs { product(|it| it[1].clone()) } else { IBig::ZERO };
        let (none, any) = (product(|it| it[0].clone()), product(|it| &it[0] + &it[1]));
        let some = &any - &none - &all;
        let weights = match have_both_signs {
            true => Vec::from([some, none.clone(), all.clone()].map(|weight| [IBig::ONE, weight])),
            false => vec![[none.clone(), some]],
        };
        // A weight of zero would pass for the want of a model, and the way back divides by the twins' totals.
        if weights.iter().flatten().any(IBig::is_zero) || (self.is_on() && any.is_zero()) {
            return false;
        }
        self.record(|named| {
            let members = members.into_iter().map(|(twin, weights)| (named(twin), weights)).collect();
            Entry::Twins(Box::new(Twins { members, totals: [none, all, any] }))
        });
        let is_asked = twins.iter().any(|twin| self.measure.is_asked[twin.variable()]);
        for (place, variable) in twins.iter().map(|twin| twin.variable()).enumerate() {
            (self.measure.weights[variable], self.measure.is_asked[variable]) = (None, is_asked);
            match weights.get(place) {
                Some(weights) => self.weigh(variable, weights.clone()),
                None => _ = self.remove(variable),
            }
        }
        true
    }
}

impl Twins {
    /// The literal that stands for only some holding, and those for none and, if it is told apart, for all.
    fn cases(&self) -> (Lit, [Option<Lit>; 2]) {
        let [some, none, all] = [0, 1, 2].map(|place| Lit::new(self.members[place].0.variable(), true));
        (some, if self.totals[1].is_zero() { [Some(!some), None] } else { [Some(none), Some(all)] })
    }

    /// Turns the `masses` of the cases into those of the twins.
    pub(super) fn share_out(&self, masses: &mut [[Real; 2]], budget: &Budget) -> Result<(), Limit> {
        let ((some, uniform), [none, all, any]) = (self.cases(), &self.totals);
        let mass = |literal: Lit| masses[literal.variable()][usize::from(literal.value())].clone();
        let (unit, uniform) =
            (mass(some).over(&(any - none - all).into()), uniform.map(|it| it.map_or(Real::ZERO, mass)));
        for alike in self.members.chunk_by(|first, second| first.1 == second.1) {
            budget.check()?;
            let weights = &alike[0].1;
            let others = any / (&weights[0] + &weights[1]);
            let mut own = [0, 1].map(|side| &unit * &(&weights[side] * &others - &self.totals[side]).into());
            own.iter_mut().zip(&uniform).for_each(|(own, uniform)| *own += uniform);
            for (twin, _) in alike {
                masses[twin.variable()] =
                    [!twin.value(), twin.value()].map(|is_held| own[usize::from(is_held)].clone());
            }
        }
        Ok(())
    }

    /// Turns the case of each of `count` samples into values of the twins. Where only some hold, they are drawn one by one,
    /// given that they do not all turn out alike.
    pub(super) fn extend(&self, draws: &mut Draws, count: usize, rng: &mut Rng, budget: &Budget) -> Result<(), Limit> {
        let (uniform, mut totals) = (self.cases().1, self.totals.clone());
        let holds = |literal: Option<Lit>, sample| literal.is_some_and(|it| it.holds_in(draws, sample));
        let common = Vec::from_iter((0..count).map(|sample| (0..2).find(|&side| holds(uniform[side], sample))));
        // By sample, a bit for each side that all twins so far are on, and that the rest must not all be on.
        let mut barred = Vec::from_iter(common.iter().map(|side| if side.is_some() { 0 } else { 0b11 }));
        for (twin, weights) in &self.members {
            budget.check()?;
            let is_barred = barred.iter().any(|&sides| sides & 1 == 1 || (sides != 0 && !totals[1].is_zero()));
            if is_barred {
                let own = [&weights[0], &weights[1], &(&weights[0] + &weights[1])].map(Clone::clone);
                totals.iter_mut().zip(own).for_each(|(total, own)| *total /= own);
            }
            let weight = |sides: usize, side: usize| match (is_barred, sides >> side & 1) {
                (false, _) => weights[side].clone(),
                (true, 0) => &weights[side] * &totals[2],
                (true, _) => &weights[side] * (&totals[2] - &totals[side]),
            };
            let dice = [0, 1, 2, 3].map(|sides| Die::of_sizes([0, 1].map(|side| weight(sides, side))));
            for (sample, sides) in barred.iter_mut().enumerate() {
                let side = common[sample].unwrap_or_else(|| dice[*sides].roll(rng));
                *sides &= 1 << side;
                draws.set(twin.variable(), sample, (side == 1) == twin.value());
            }
        }
        Ok(())
    }
}
