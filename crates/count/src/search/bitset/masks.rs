//! A network as bitsets.
//!
//! Once a literal and all that it implies are true, every clause on those variables is satisfied. What is left is the
//! network on the other variables, so a set of variables is a whole subproblem.

use dashu_int::{IBig, UBig};
use krom_core::base::{Bits, Budget, Limit, Real};
use krom_core::formula::{Clauses, Link, Lit, Network, Reach, implications};

use super::natural::Natural;

/// A network with weights on its variables only.
pub(super) struct Unlinked {
    pub(super) weights: Vec<[UBig; 2]>,
    clauses: Clauses,
}

impl Unlinked {
    /// A link's entry `w` above one becomes a variable of weights 1 and `w - 1` that implies the entry's two literals.
    pub(super) fn new(network: &Network) -> Self {
        let mut weights: Vec<[UBig; 2]> =
            network.weights.iter().map(|weights| weights.as_deref().cloned().unwrap_or([UBig::ONE; 2])).collect();
        let mut clauses = network.clauses();
        for link in &network.links {
            for (index, entry) in link
                .weights
                .iter()
                .flat_map(|entries| entries.iter().enumerate())
                .filter(|(_, entry)| **entry > UBig::ONE)
            {
                link.literals(index)
                    .into_iter()
                    .for_each(|literal| clauses.push([Lit::new(weights.len(), false), literal]));
                weights.push([UBig::ONE, entry - UBig::ONE]);
            }
        }
        Self { weights, clauses }
    }

    /// The masses of each link of `network` that has weights, from its `sum` and the masses in which each variable here
    /// is true. One entry's gives the other three, and that of an entry of zero or above one is known. If all four entries
    /// are one there is no such entry, but no clauses lead to that.
    pub(super) fn link_masses(network: &Network, sum: &IBig, masses: &[IBig]) -> Vec<[Real; 4]> {
        let mut added = masses[network.variables()..].iter();
        let of_link = |link: &Link| {
            let entries = link.weights.as_deref()?;
            let of_entry = |index: usize| match &entries[index] {
                entry if *entry > UBig::ONE => Some((index, added.next()? / (entry - UBig::ONE) * entry)),
                _ => (link.allowed >> index & 1 == 0).then_some((index, IBig::ZERO)),
            };
            let (index, mass) = (0..4).filter_map(of_entry).last().unwrap_or_default();
            let side = |it: Lit| if it.value() { masses[it.variable()].clone() } else { sum - &masses[it.variable()] };
            let ([first, second], mut all) = (link.literals(index).map(side), <[Real; 4]>::default());
            (all[index ^ 1], all[index ^ 2]) = ((&first - &mass).into(), (&second - &mass).into());
            (all[index ^ 3], all[index]) = ((sum - first - second + &mass).into(), mass.into());
            Some(all)
        };
        network.links.iter().filter_map(of_link).collect()
    }
}

pub(super) struct Masks<const W: usize, N> {
    /// For each variable, those that share a clause with it.
    pub(super) neighbours: Vec<Bits<W>>,
    /// For each variable and value, the variables that it decides, itself included.
    pub(super) decided: Vec<[Bits<W>; 2]>,
    /// Those of them that it makes true.
    pub(super) made_true: Vec<[Bits<W>; 2]>,
    /// For each variable and value, whether it is free of contradiction.
    pub(super) possible: Vec<[bool; 2]>,
    weighted: Bits<W>,
    pub(super) weights: Vec<[N; 2]>,
    /// For each variable, its count when it is alone.
    pub(super) alone: Vec<N>,
}

impl<const W: usize, N: Natural> Masks<W, N> {
    pub(super) fn new(network: &Unlinked, budget: &Budget) -> Result<Self, Limit> {
        let variables = 0..network.weights.len();
        let graph = implications(variables.len(), &network.clauses);
        let (mut reach, mut meter) = (Reach::new(&graph), budget.meter());
        let mut forced = Vec::new();
        for literal in variables.clone().flat_map(Lit::both) {
            let work = reach.work;
            let implied = reach.from(&[literal], usize::MAX);
            let with_value = |value| {
                implied
                    .iter()
                    .chain([&literal])
                    .filter(|other| other.value() == value)
                    .map(|other| other.variable())
                    .collect::<Bits<W>>()
            };
            forced.push([with_value(false), with_value(true)]);
            meter.tick(reach.work - work)?;
        }
        let by_value = forced.as_chunks::<2>().0;
        let adjacent = |variable| {
            Lit::both(variable)
                .into_iter()
                .flat_map(|literal| &graph[literal.index()])
                .map(|other| other.variable())
                .collect()
        };
        let weights: Vec<[N; 2]> = network.weights.iter().map(|weights| weights.each_ref().map(N::from_big)).collect();
        Ok(Self {
            neighbours: variables.clone().map(adjacent).collect(),
            decided: by_value.iter().map(|both| both.map(|[falses, trues]| falses | trues)).collect(),
            made_true: by_value.iter().map(|both| both.map(|[_, trues]| trues)).collect(),
            possible: by_value.iter().map(|both| both.map(|[falses, trues]| (falses & trues).is_empty())).collect(),
            weighted: variables.filter(|&variable| network.weights[variable] != [UBig::ONE; 2]).collect(),
            alone: weights.iter().map(|[when_false, when_true]| when_false.clone().plus(when_true)).collect(),
            weights,
        })
    }

    /// The weight of the part of `set` that `variable` decides when it has `value`.
    #[inline(always)]
    pub(super) fn weight(&self, set: Bits<W>, variable: usize, value: usize) -> N {
        let mut weight = N::ONE;
        (set & self.decided[variable][value] & self.weighted).for_each(|other| {
            let other_value = usize::from(self.made_true[variable][value].contains(other));
            weight = std::mem::replace(&mut weight, N::ZERO).times(&self.weights[other][other_value]);
        });
        weight
    }

    /// The count of a few variables, by branching on them in order.
    pub(super) fn count_directly(&self, mut set: Bits<W>) -> N {
        let (mut total, mut weight) = (N::ZERO, N::ONE);
        while let Some(variable) = set.first() {
            if (self.neighbours[variable] & set).is_empty() {
                weight = weight.times(&self.alone[variable]);
                set = set - Bits::single(variable);
                continue;
            }
            if self.possible[variable][1] {
                let rest = set - self.decided[variable][1];
                let when_true = self.weight(set, variable, 1).times(&weight);
                total =
                    total.plus(&if rest.is_empty() { when_true } else { when_true.times(&self.count_directly(rest)) });
            }
            if !self.possible[variable][0] {
                return total;
            }
            weight = weight.times(&self.weight(set, variable, 0));
            set = set - self.decided[variable][0];
        }
        total.plus(&weight)
    }

    /// The component of `set` that holds `start`.
    #[inline(always)]
    pub(super) fn component(&self, set: Bits<W>, start: usize) -> Bits<W> {
        let mut layer = self.neighbours[start] & set;
        let mut unreached = set - layer - Bits::single(start);
        while !layer.is_empty() && !unreached.is_empty() {
            let mut next = Bits::EMPTY;
            layer.for_each(|variable| next |= self.neighbours[variable]);
            layer = next & unreached;
            unreached = unreached - layer;
        }
        set - unreached
    }

    /// The variable of `set` that decides most, with both its values counting.
    #[inline(always)]
    pub(super) fn most_decisive(&self, set: Bits<W>) -> usize {
        let mut best = 0;
        set.for_each(
            #[inline(always)]
            |variable| {
                let [when_false, when_true] = self.decided[variable];
                let score = (when_false & set).len() * (when_true & set).len();
                best = best.max(u64::from(score) << 32 | variable as u64);
            },
        );
        best as u32 as usize
    }
}
