//! Reads a tape backwards. A removed variable depends only on those that outlast it, whose masses or values are by then
//! known.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Limit, Real};
use rustc_hash::FxHashMap;

use super::{Entry, Tape};
use crate::answer::{Answer, Goal, Want};

impl Tape {
    /// From the `answer` for the variables that are left to that for all, with the masses of the `links` between them.
    pub(crate) fn unwind<'a>(
        mut self,
        mut answer: Answer<'a>,
        links: &[[u32; 2]],
        goal: Goal,
        budget: &'a Budget,
    ) -> Result<Answer<'a>, Limit> {
        let Some(variables) = self.variables else {
            answer.scale(&self.into_factor().into(), budget)?;
            return Ok(answer);
        };
        let _span = budget.span("tape");
        let (factor, mut meter) = (goal.real(self.take_factor()), budget.meter());
        if goal.want == Want::Samples {
            let sum = &answer.sum * &factor;
            let sampler = move |count, rng: &mut Rng| {
                let (mut draws, mut meter) = (Draws::new(variables, count), budget.meter());
                draws.adopt(&answer.draw(count, rng)?, self.names.iter().copied(), 0..count);
                for entry in self.entries.iter().rev() {
                    meter.tick(count)?;
                    entry.extend(&mut draws, count, rng, budget)?;
                }
                Ok(draws)
            };
            return Ok(Answer { sampler: Some(Box::new(sampler)), ..Answer::of_sum(sum) });
        }
        answer.scale(&factor, budget)?;
        let mut known = Known::new(answer.sum, variables, &self.entries, links);
        self.names.iter().zip(answer.masses).for_each(|(&name, masses)| known.masses[name as usize] = masses);
        answer
            .links
            .into_iter()
            .for_each(|(ends, masses)| known.offer(ends.map(|end| self.names[end as usize]), || masses));
        while let Some(entry) = self.entries.pop() {
            meter.tick(1000)?;
            known.add(entry, budget)?;
        }
        let links = links.iter().map(|&ends| (ends, known.take(ends))).collect();
        Ok(Answer { sum: known.sum, masses: known.masses, links, sampler: None })
    }
}

/// How often the joint masses of two variables are still to be read, and those masses once they are known.
type Pair = (u32, Option<Box<[Real; 4]>>);

/// The masses so far.
struct Known {
    sum: Real,
    masses: Vec<[Real; 2]>,
    cancellations: usize,
    /// The smaller variable comes first.
    pairs: FxHashMap<[u32; 2], Pair>,
}

/// The joint masses of `ends` in increasing order, or the other way round.
fn sorted([first, second]: [u32; 2], mut masses: [Real; 4]) -> [Real; 4] {
    if first > second {
        masses.swap(1, 2);
    }
    masses
}

fn key([first, second]: [u32; 2]) -> [u32; 2] {
    [first.min(second), first.max(second)]
}

impl Known {
    fn new(sum: Real, variables: usize, entries: &[Entry], links: &[[u32; 2]]) -> Self {
        let mut known =
            Self { sum, masses: vec![Default::default(); variables], cancellations: 0, pairs: FxHashMap::default() };
        let read = entries.iter().filter_map(|entry| match entry {
            Entry::Summed { neighbours, .. } => <[u32; 2]>::try_from(&neighbours[..]).ok(),
            _ => None,
        });
        read.chain(links.iter().copied()).for_each(|ends| known.pairs.entry(key(ends)).or_default().0 += 1);
        known
    }

    fn offer(&mut self, ends: [u32; 2], masses: impl FnOnce() -> [Real; 4]) {
        if let Some((_, place)) = self.pairs.get_mut(&key(ends)) {
            *place = Some(Box::new(sorted(ends, masses())));
        }
    }

    /// The joint masses of two variables that were linked.
    fn take(&mut self, ends: [u32; 2]) -> [Real; 4] {
        let offered = self.pairs.get_mut(&key(ends)).and_then(|(readers, masses)| {
            *readers -= 1;
            if *readers == 0 { masses.take() } else { masses.clone() }
        });
        // A link that left no masses went when one of its ends was fixed.
        let [first, second] = ends.map(|end| &self.masses[end as usize]);
        let beside_a_constant = |entry: usize| match (entry / 2, entry % 2) {
            (a, b) if first[a].is_zero() || second[b].is_zero() => Real::ZERO,
            (a, b) => if first[1 - a].is_zero() { &second[b] } else { &first[a] }.clone(),
        };
        offered.map_or_else(|| std::array::from_fn(beside_a_constant), |masses| sorted(ends, *masses))
    }

    fn add(&mut self, entry: Entry, budget: &Budget) -> Result<(), Limit> {
        match entry {
            Entry::Fixed(literal) => {
                self.masses[literal.variable()][usize::from(literal.value())] = self.sum.clone();
            }
            Entry::Merged { variable, leader } => {
                self.masses[variable] = self.masses[leader.variable()].clone();
                self.masses[variable].rotate_left(usize::from(!leader.value()));
            }
            Entry::Summed { variable, neighbours, table } => self.add_summed(variable, &neighbours, table),
            // Nobody asked about it.
            Entry::Defined { .. } => {}
            Entry::Twins(twins) => twins.share_out(&mut self.masses, budget)?,
        }
        Ok(())
    }

    /// The mass of each assignment to the neighbours is shared out in proportion to the variable's weights there.
    fn add_summed(&mut self, variable: usize, neighbours: &[u32], table: Vec<[IBig; 2]>) {
        let around: Vec<Real> = match *neighbours {
            [first, second] => self.take([first, second]).into(),
            [only] => self.masses[only as usize].to_vec(),
            _ if (&table[0][0] + &table[0][1]).is_zero() => return self.cancel(variable, &table[0]),
            _ => vec![self.sum.clone()],
        };
        let share_out = |(mass, weights): (Real, [IBig; 2])| {
            let unit = if mass.is_zero() { mass } else { mass.over(&(&weights[0] + &weights[1]).into()) };
            weights.map(|weight| &unit * &weight.into())
        };
        let joint = Vec::from_iter(around.into_iter().zip(table).map(share_out));
        let total = |value: usize, mask: usize, wanted: usize| {
            let mut total = Real::ZERO;
            (0..joint.len()).filter(|row| row & mask == wanted).for_each(|row| total += &joint[row][value]);
            total
        };
        self.masses[variable] = [0, 1].map(|value| total(value, 0, 0));
        for (bit, &neighbour) in neighbours.iter().rev().enumerate() {
            let masses = || std::array::from_fn(|entry| total(entry / 2, 1 << bit, (entry % 2) << bit));
            self.offer([variable as u32, neighbour], masses);
        }
    }

    /// A free variable whose weights cancel makes the sum zero, and every mass but its own.
    fn cancel(&mut self, variable: usize, weights: &[IBig; 2]) {
        let rest = std::mem::take(&mut self.sum);
        // After the second such variable, all are zero for good.
        self.cancellations += 1;
        if self.cancellations <= 2 {
            self.masses.fill(Default::default());
        }
        self.masses[variable] = weights.clone().map(|weight| &rest * &weight.into());
    }
}

impl Entry {
    /// Gives its variables their values in each of `count` samples.
    fn extend(&self, draws: &mut Draws, count: usize, rng: &mut Rng, budget: &Budget) -> Result<(), Limit> {
        match self {
            Self::Fixed(literal) => {
                (0..count).for_each(|sample| draws.set(literal.variable(), sample, literal.value()))
            }
            Self::Merged { variable, leader } => {
                (0..count).for_each(|sample| draws.set(*variable, sample, leader.holds_in(draws, sample)));
            }
            Self::Summed { variable, neighbours, table } => {
                let dice = Vec::from_iter(table.iter().map(Die::of_sizes));
                for sample in 0..count {
                    let row =
                        neighbours.iter().fold(0, |row, &it| 2 * row + usize::from(draws.get(it as usize, sample)));
                    draws.set(*variable, sample, dice[row].roll(rng) == 1);
                }
            }
            Self::Defined { literal, reasons } => {
                for sample in 0..count {
                    let is_forced =
                        reasons.iter().any(|reason| !reason.iter().any(|other| other.holds_in(draws, sample)));
                    draws.set(literal.variable(), sample, is_forced == literal.value());
                }
            }
            Self::Twins(twins) => twins.extend(draws, count, rng, budget)?,
        }
        Ok(())
    }
}
