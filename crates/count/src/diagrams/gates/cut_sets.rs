//! The minimal sets of events that make an expression hold when no other occurs, as a zero-suppressed diagram (Minato,
//! "Zero-Suppressed BDDs for Set Manipulation in Combinatorial Problems").
//!
//! A module is false while none of its events occurs, so its own minimal sets can stand in for it in any other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_int::UBig;
use dashu_ratio::Relaxed;
use krom_core::base::{Budget, Limit, Rational};

use super::Modules;
use crate::diagrams::forest::{Forest, Id, ONE, Pause, ZERO};

/// What a node puts into the sets of its second child.
#[derive(Clone, Copy)]
enum Member {
    Event(usize),
    /// Any set of the family at this place.
    Family(usize),
}

/// Its first two places are the family of no sets, and that of the empty set.
pub struct CutSetFamily {
    /// From the third place on, each after all that it refers to.
    nodes: Vec<(Member, [usize; 2])>,
    root: usize,
    /// By place, the size of its smallest set.
    least: Vec<usize>,
    max_order: usize,
}

/// A product of probabilities, and the number of its factors. The greater is the likelier, or else the shorter.
type Merit = (Relaxed, Reverse<usize>);

fn joined(first: &Merit, second: &Merit) -> Merit {
    (&first.0 * &second.0, Reverse(first.1.0 + second.1.0))
}

impl Forest<'_> {
    fn family(&mut self, level: u32, children: [Id; 2]) -> Result<Id, Limit> {
        if children[1] == ZERO { Ok(children[0]) } else { self.unreduced(level, children) }
    }

    /// The `sets` that hold none of the `others`. Neither family has one set within another.
    fn without(&mut self, sets: Id, others: Id, tag: u32) -> Result<Id, Pause> {
        if others == ONE || sets == others {
            return Ok(ZERO);
        }
        let (Some([low, high]), Some([other_low, other_high])) = (self.children(sets), self.children(others)) else {
            return Ok(sets);
        };
        let (level, key) = (self.level(sets), [tag, sets, others]);
        if let Some(result) = self.recall(key)? {
            return Ok(result);
        }
        let result = if self.level(others) < level {
            self.without(sets, other_low, tag)?
        } else {
            let (high, others) = match self.level(others) == level {
                true => (self.without(high, other_high, tag)?, other_low),
                false => (high, others),
            };
            let children = [self.without(low, others, tag)?, self.without(high, others, tag)?];
            self.family(level, children)?
        };
        Ok(self.remember(key, result))
    }
}

impl CutSetFamily {
    /// Those of up to `max_order` events. Runs inside [`Budget::on_threads`].
    pub fn new(modules: &Modules, max_order: usize, budget: &Budget) -> Result<Self, Limit> {
        let (_span, mut forest) = (budget.span("cut sets"), Forest::new(budget));
        let (tag, mut roots, mut inputs) = (forest.fresh_tags(1), Vec::new(), Vec::new());
        for diagram in &modules.diagrams {
            let mut families = vec![ZERO, ONE];
            for node in &diagram.nodes[2..] {
                let [low, high] = node.children.map(|child| families[child as usize]);
                let needing = forest.without(high, low, tag).map_err(|_| budget.limit_met())?;
                families.push(forest.family(inputs.len() as u32 + node.level, [low, needing])?);
            }
            roots.push(families[diagram.root as usize]);
            inputs.extend(&diagram.inputs);
        }
        forest.collect(&mut Vec::from_iter(&mut roots))?;
        let mut all =
            Self { nodes: Vec::new(), root: roots[roots.len() - 1] as usize, least: vec![usize::MAX, 0], max_order };
        for id in ONE + 1..forest.len() as Id {
            let (input, [low, high]): (usize, _) =
                (inputs[forest.level(id) as usize], forest.children(id).unwrap_or_default().map(|it| it as usize));
            let member =
                input.checked_sub(modules.events).map_or(Member::Event(input), |it| Member::Family(roots[it] as usize));
            all.least.push(all.least[low].min(all.least_of(member).saturating_add(all.least[high])));
            all.nodes.push((member, [low, high]));
        }
        Ok(all)
    }

    fn least_of(&self, member: Member) -> usize {
        if let Member::Family(place) = member { self.least[place] } else { 1 }
    }

    /// The number of sets of each size, up to the largest.
    pub fn by_size(&self, budget: &Budget) -> Result<Vec<UBig>, Limit> {
        // By place, the numbers from its least size on.
        let (mut counts, single, mut meter) = (vec![Vec::new(), vec![UBig::ONE]], vec![UBig::ONE], budget.meter());
        for (&(member, [low, high]), &least) in self.nodes.iter().zip(&self.least[2..]) {
            let own = if let Member::Family(place) = member { &counts[place] } else { &single };
            let mut sums = Vec::new();
            let mut add = |start: usize, terms: &[UBig], factor: &UBig| {
                for (size, term) in (start..=self.max_order).zip(terms) {
                    sums.resize(sums.len().max(size - least + 1), UBig::ZERO);
                    sums[size - least] += term * factor;
                }
                meter.tick(5 + 5 * terms.len())
            };
            add(self.least[low], &counts[low], &UBig::ONE)?;
            for (extra, factor) in own.iter().enumerate() {
                add((self.least_of(member) + extra).saturating_add(self.least[high]), &counts[high], factor)?;
            }
            counts.push(sums);
        }
        let mut found = counts.swap_remove(self.root);
        while found.pop_if(|last| last.is_zero()).is_some() {}
        let zeros = if found.is_empty() { 0 } else { self.least[self.root] };
        Ok(std::iter::repeat_n(UBig::ZERO, zeros).chain(found).collect())
    }

    /// The `count` sets whose events' `probabilities` have the greatest products, the best first, by best-first search.
    pub fn likeliest(
        &self,
        probabilities: &[Rational],
        count: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<usize>>, Limit> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let (_span, mut meter, empty) = (budget.span("cut sets"), budget.meter(), (Relaxed::ONE, Reverse(0)));
        let single = |event: usize| (probabilities[event].0.as_relaxed().clone(), Reverse(1));
        let mut best = vec![None, Some(empty.clone())];
        for &(member, [low, high]) in &self.nodes {
            meter.tick(50)?;
            let own = match member {
                Member::Event(event) => Some(single(event)),
                Member::Family(place) => best[place].clone(),
            };
            let with_it = own.zip(best[high].as_ref()).map(|(own, rest)| joined(&own, rest));
            best.push(with_it.max(best[low].clone()));
        }
        // A partial set is two lists that share their tails with others: its events, and the families that it must still
        // take a set from. A cell has its item, its tail, and the best merit and least size of the list from it on.
        let mut cells = vec![(0, 0, empty, 0)];
        let pushed = |cells: &mut Vec<(usize, usize, Merit, usize)>, member: Member, tail: usize| {
            let (item, merit) = match member {
                Member::Event(event) => (event, single(event)),
                Member::Family(1) => return Some(tail),
                Member::Family(place) => (place, best[place].clone()?),
            };
            cells.push((item, tail, joined(&merit, &cells[tail].2), self.least_of(member) + cells[tail].3));
            Some(cells.len() - 1)
        };
        let (mut heap, mut sets) = (BinaryHeap::new(), Vec::new());
        let mut fresh = [Some(0).zip(pushed(&mut cells, Member::Family(self.root), 0)), None];
        // Of equals the newest goes first, so that ties are followed to their end one at a time.
        for age in 0.. {
            meter.tick(200)?;
            for (events, families) in std::mem::take(&mut fresh).into_iter().flatten() {
                if cells[events].3 + cells[families].3 <= self.max_order {
                    heap.push((joined(&cells[events].2, &cells[families].2), age, events, families));
                }
            }
            let Some((_, _, events, families)) = heap.pop().filter(|_| sets.len() < count) else { break };
            if families == 0 {
                let list =
                    std::iter::successors(Some(events), |&cell| Some(cells[cell].1)).take_while(|&cell| cell > 0);
                let mut set = Vec::from_iter(list.map(|cell| cells[cell].0));
                set.sort_unstable();
                sets.push(set);
                continue;
            }
            let ((member, [low, high]), rest) = (self.nodes[cells[families].0 - 2], cells[families].1);
            fresh[0] = Some(events).zip(pushed(&mut cells, Member::Family(low), rest));
            fresh[1] = pushed(&mut cells, Member::Family(high), rest).and_then(|rest| match member {
                Member::Event(_) => pushed(&mut cells, member, events).zip(Some(rest)),
                Member::Family(_) => Some(events).zip(pushed(&mut cells, member, rest)),
            });
        }
        Ok(sets)
    }
}
