//! The values that each group has left, as a few words, and how a choice narrows them.
//!
//! Each of a group's values lies in another *plane*, which has one bit for each group. So a few instructions on whole
//! planes find all the groups that have no value left, or one, or two.

use krom_core::base::{Bits, Lists};

use super::recovery::{Groups, MAX_SIZE};

/// The values of some variables, the first in the highest bit.
pub(super) type Key = u128;

#[derive(Clone, Copy)]
pub(super) struct Branch<const PLANES: usize, const W: usize> {
    planes: [Bits<W>; PLANES],
    /// The groups that are still to be accounted for.
    open: Bits<W>,
    /// The values of the keyed variables outside those groups.
    pub(super) key: Key,
    /// The number of assignments to the groups outside them.
    pub(super) ways: u64,
    pub(super) share: f64,
}

#[derive(Clone, Copy)]
struct Value<const W: usize> {
    /// The groups whose value in the same plane it rules out.
    rivals: Bits<W>,
    key: Key,
}

pub(super) struct Rules<const PLANES: usize, const W: usize> {
    /// These two are by group and plane. The second has what each value rules out in the other planes.
    values: Vec<[Value<W>; PLANES]>,
    crossings: Vec<[[Bits<W>; PLANES]; PLANES]>,
    /// The groups that rule out anything in other planes, and those whose values differ in their keys.
    crossing: Bits<W>,
    keyed: Bits<W>,
}

pub(super) enum Outcome {
    Conflict,
    /// No group is open.
    Satisfied,
    /// The group to branch on.
    Open(usize),
}

impl<const PLANES: usize, const W: usize> Rules<PLANES, W> {
    /// Also returns the whole search. `key` gives the bit of a variable in a key, or zero.
    pub(super) fn new(groups: &Groups, key: impl Fn(usize) -> Key) -> (Self, Branch<PLANES, W>) {
        let Groups { members, values, conflicts } = groups;
        let both_ways = || conflicts.iter().flat_map(|&[a, b]| [(a as usize, b), (b as usize, a)]);
        let rivals = Lists::grouped(values.items().len(), both_ways);
        let places = places(values, &rivals, PLANES);
        let mut whole =
            Branch { planes: [Bits::EMPTY; PLANES], open: (0..values.len()).collect(), key: 0, ways: 1, share: 1.0 };
        let mut rules = Self {
            values: vec![[Value { rivals: Bits::EMPTY, key: 0 }; PLANES]; values.len()],
            crossings: vec![[[Bits::EMPTY; PLANES]; PLANES]; values.len()],
            crossing: Bits::EMPTY,
            keyed: Bits::EMPTY,
        };
        for ((&(group, plane), &bits), rivals) in places.iter().zip(values.items()).zip(rivals.iter()) {
            let value = &mut rules.values[group][plane];
            whole.planes[plane].insert(group);
            for (other, other_plane) in rivals.iter().map(|&rival| places[rival as usize]) {
                if other_plane == plane {
                    value.rivals.insert(other);
                } else {
                    rules.crossings[group][plane][other_plane].insert(other);
                    rules.crossing.insert(group);
                }
            }
            let holding = members[group].iter().enumerate().filter(|&(bit, _)| bits >> bit & 1 == 1);
            value.key = holding.map(|(_, &variable)| key(variable as usize)).sum();
            if value.key != 0 {
                rules.keyed.insert(group);
            }
        }
        (rules, whole)
    }

    /// Whether the key of `branch` is that of all its models.
    #[inline(always)]
    pub(super) fn has_key(&self, branch: &Branch<PLANES, W>) -> bool {
        (branch.open & self.keyed).is_empty()
    }

    #[inline(always)]
    fn assign(&self, branch: &mut Branch<PLANES, W>, group: usize, plane: usize) {
        branch.open.remove(group);
        let Value { rivals, key } = self.values[group][plane];
        (branch.planes[plane], branch.key) = (branch.planes[plane] - rivals, branch.key | key);
        if self.crossing.contains(group) {
            for other in 0..PLANES {
                branch.planes[other] = branch.planes[other] - self.crossings[group][plane][other];
            }
        }
    }

    /// Gives `group` one of the values that it has left, and adds to `branches` one for each other.
    #[inline(always)]
    pub(super) fn split(&self, branch: &mut Branch<PLANES, W>, group: usize, branches: &mut Vec<Branch<PLANES, W>>) {
        let mut planes = branch.values(group);
        branch.share /= f64::from(planes.count_ones());
        while planes & (planes - 1) != 0 {
            branches.push(*branch);
            let last = branches.len() - 1;
            self.assign(&mut branches[last], group, planes.trailing_zeros() as usize);
            planes &= planes - 1;
        }
        self.assign(branch, group, planes.trailing_zeros() as usize);
    }

    /// How many values those of `group` rule out. One in a group that is `scarce` counts more.
    #[inline(always)]
    fn score(&self, branch: &Branch<PLANES, W>, group: usize, scarce: Bits<W>) -> u32 {
        let mut score = 0;
        for (plane, value) in self.values[group].iter().enumerate() {
            let mut loss = branch.loss(plane, value.rivals, scarce);
            if self.crossing.contains(group) {
                for other in 0..PLANES {
                    loss += branch.loss(other, self.crossings[group][plane][other], scarce);
                }
            }
            score += u32::from(branch.planes[plane].contains(group)) * loss;
        }
        score
    }

    /// Assigns each group that is down to one value, and closes each that no longer constrains another. Of those with the
    /// fewest values, it chooses the one that rules out most (Brélaz, "New Methods to Color the Vertices of a Graph").
    #[inline(always)]
    pub(super) fn settle(&self, branch: &mut Branch<PLANES, W>, work: &mut usize) -> Outcome {
        let [_, two, three, four] = loop {
            let at_least @ [one, two, ..] = branch.sizes();
            *work += 8 + 2 * PLANES * W;
            if one != branch.open {
                return Outcome::Conflict;
            } else if two == branch.open {
                break at_least;
            }
            for plane in 0..PLANES {
                while let Some(group) = ((branch.open & branch.planes[plane]) - two).first() {
                    self.assign(branch, group, plane);
                    *work += 8;
                }
            }
        };
        for mut candidates in [two - three, three - four, four] {
            let mut best = (0, 0);
            while let Some(group) = candidates.first() {
                candidates.remove(group);
                let score = self.score(branch, group, two - three) + u32::from(self.keyed.contains(group));
                *work += 3 + PLANES * W;
                match (score == 0).then(|| branch.ways.checked_mul(branch.values(group).count_ones().into())).flatten()
                {
                    Some(ways) => {
                        branch.ways = ways;
                        branch.open.remove(group);
                    }
                    None => best = best.max((score + 1, group)),
                }
            }
            if best.0 > 0 {
                return Outcome::Open(best.1);
            }
        }
        Outcome::Satisfied
    }
}

impl<const PLANES: usize, const W: usize> Branch<PLANES, W> {
    /// The planes in which `group` has a value left.
    #[inline(always)]
    fn values(&self, group: usize) -> u32 {
        let mut values = 0;
        for plane in 0..PLANES {
            values |= u32::from(self.planes[plane].contains(group)) << plane;
        }
        values
    }

    #[inline(always)]
    fn loss(&self, plane: usize, groups: Bits<W>, scarce: Bits<W>) -> u32 {
        let lost = groups & self.planes[plane] & self.open;
        lost.len() + 2 * (lost & scarce).len()
    }

    /// The open groups with at least one value, two, three and four.
    #[inline(always)]
    fn sizes(&self) -> [Bits<W>; 4] {
        let [mut one, mut two, mut three, mut four] = [Bits::EMPTY; 4];
        for &plane in &self.planes {
            let more = plane & self.open;
            (one, two, three, four) = (one | more, two | one & more, three | two & more, four | three & more);
        }
        [one, two, three, four]
    }
}

/// For each value, its group and its plane. A value goes where most of its `rivals` are, so that in a colouring each
/// colour gets a plane and rules out nothing in the others.
fn places(values: &Lists<u8>, rivals: &Lists<u32>, planes: usize) -> Vec<(usize, usize)> {
    let mut places = Vec::from_iter(values.iter().enumerate().flat_map(|(group, all)| vec![(group, 0); all.len()]));
    let (mut votes, mut waiting) = (vec![[0u32; MAX_SIZE]; places.len()], Vec::from_iter(0..values.len()));
    let own = |group: usize| values.start(group)..values.start(group + 1);
    let mut is_reached = vec![false; values.len()];
    // A group with every value comes first, since it tells the planes apart.
    let urgency = |group: usize, is_reached: &[bool]| (is_reached[group], own(group).len());
    while let Some(next) = (0..waiting.len()).max_by_key(|&at| urgency(waiting[at], &is_reached)) {
        let (mut left, mut free) = (Vec::from_iter(own(waiting.swap_remove(next))), Vec::from_iter(0..planes));
        loop {
            let choices = left.iter().flat_map(|&value| free.iter().map(move |&plane| (value, plane)));
            let Some((value, plane)) = choices.max_by_key(|&(value, plane)| votes[value][plane]) else { break };
            places[value].1 = plane;
            left.retain(|&other| other != value);
            free.retain(|&other| other != plane);
            for &rival in &rivals[value] {
                votes[rival as usize][plane] += 1;
                is_reached[places[rival as usize].0] = true;
            }
        }
    }
    places
}
