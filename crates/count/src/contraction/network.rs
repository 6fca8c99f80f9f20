//! A formula as small tables of exact numbers, and the rules that shrink it: propagation, and summing out the variables
//! that have few neighbours.

use std::sync::Arc;

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use krom_core::base::{Limit, Meter};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

/// No table has more variables.
pub(super) const MAX_LEGS: usize = 8;
/// The longest clause that is one table.
pub(super) const SMALL_LEGS: usize = 5;

/// Bit `i` of an entry's index is the value of `legs[i]`. The legs are in order.
pub(super) struct Tensor {
    pub(super) legs: Vec<u32>,
    pub(super) entries: Vec<IBig>,
}

impl Tensor {
    /// The entries whose indices have `value` at `place`.
    fn half(&self, place: usize, value: bool) -> impl Iterator<Item = &IBig> {
        self.entries.iter().enumerate().filter(move |(index, _)| (index >> place & 1 == 1) == value).map(|it| it.1)
    }

    fn without(&self, place: usize, entries: Vec<IBig>) -> Self {
        Self { legs: [&self.legs[..place], &self.legs[place + 1..]].concat(), entries }
    }

    fn restricted(&self, place: usize, value: bool) -> Self {
        self.without(place, self.half(place, value).cloned().collect())
    }

    /// The entry for `row`, an index into a table on `legs`, which include its own.
    pub(super) fn at(&self, legs: &[u32], row: usize) -> &IBig {
        let bit = |leg: &u32| legs.iter().position(|other| other == leg).map_or(0, |place| row >> place & 1);
        &self.entries[self.legs.iter().rev().fold(0, |index, leg| index << 1 | bit(leg))]
    }

    fn product(legs: Vec<u32>, factors: &[Arc<Self>]) -> Self {
        let entries = (0..1 << legs.len()).map(|row| factors.iter().map(|it| it.at(&legs, row)).product()).collect();
        Self { legs, entries }
    }

    fn scope(&self) -> [u32; MAX_LEGS] {
        std::array::from_fn(|place| self.legs.get(place).copied().unwrap_or(u32::MAX))
    }
}

/// Stands for `factor` times the sum, over the open variables, of the product of the tensors.
///
/// A tensor depends on each of its legs and has entries without a common divisor, and no two have the same legs. It
/// keeps its slot while it is changed, so that an order of contraction outlives a change.
#[derive(Clone)]
pub(super) struct TensorNetwork {
    pub(super) slots: Vec<Option<Arc<Tensor>>>,
    pub(super) factor: IBig,
    is_open: Vec<bool>,
    /// By variable, the slots that hold it, and perhaps some that once did.
    holders: Vec<Vec<u32>>,
    by_scope: FxHashMap<[u32; MAX_LEGS], u32>,
    /// Literals without which some tensor is zero.
    units: Vec<Lit>,
}

impl TensorNetwork {
    fn new(variables: usize) -> Self {
        let (slots, by_scope, units) = Default::default();
        Self {
            slots,
            factor: IBig::ONE,
            is_open: vec![true; variables],
            holders: vec![Vec::new(); variables],
            by_scope,
            units,
        }
    }

    /// `weights` are by variable, when false and when true.
    pub(super) fn weighted(weights: &[Option<Box<[impl Clone + Into<IBig>; 2]>>]) -> Self {
        let mut network = Self::new(weights.len());
        for (weights, variable) in weights.iter().zip(0..) {
            if let Some(weights) = weights {
                network.add(vec![variable], weights.iter().cloned().map(Into::into).collect());
            }
        }
        network
    }

    pub(super) fn variables(&self) -> usize {
        self.is_open.len()
    }

    pub(super) fn open_variables(&self) -> usize {
        self.is_open.iter().filter(|&&is_open| is_open).count()
    }

    pub(super) fn add(&mut self, legs: Vec<u32>, entries: Vec<IBig>) {
        self.slots.push(None);
        self.put(self.slots.len() - 1, Tensor { legs, entries });
    }

    /// A long clause is one less the product of its negated literals. A new variable chooses between those two terms,
    /// so the clause is one node with one bit of state, and links none of its variables to another.
    pub(super) fn add_clause(&mut self, clause: &[Lit]) {
        if clause.len() > SMALL_LEGS {
            let is_broken = Lit::new(self.variables(), true);
            self.is_open.push(true);
            self.holders.push(Vec::new());
            self.add(vec![is_broken.variable() as u32], vec![IBig::ONE, IBig::NEG_ONE]);
            return clause.iter().for_each(|&literal| self.add_clause(&[!literal, !is_broken]));
        }
        let mut clause = clause.to_vec();
        clause.sort_unstable();
        let broken = clause.iter().rev().fold(0, |row, literal| row << 1 | usize::from(!literal.value()));
        let entries = (0..1 << clause.len()).map(|row| IBig::from(row != broken)).collect();
        self.add(clause.iter().map(|literal| literal.variable() as u32).collect(), entries);
    }

    /// The same sum, on the open variables and the full slots alone. No literal may be waiting.
    pub(super) fn compacted(self) -> Self {
        let open = Vec::from_iter((0..self.variables() as u32).filter(|&variable| self.is_open[variable as usize]));
        let mut compact = Self { factor: self.factor, ..Self::new(open.len()) };
        for tensor in self.slots.into_iter().flatten() {
            let legs = tensor.legs.iter().map(|leg| open.partition_point(|other| other < leg) as u32);
            compact.add(legs.collect(), tensor.entries.clone());
        }
        compact
    }

    /// The sum is `factor` times a number of at most this many bits.
    pub(super) fn bits(&self) -> usize {
        let log2 = |entry: &IBig| {
            let shift = entry.bit_len().saturating_sub(50);
            // Rounded up, by far more than the logarithm can be out.
            ((entry >> shift).to_f64().value().abs() + f64::from(u8::from(shift > 0))).log2() + shift as f64 + 1e-6
        };
        let largest = self.slots.iter().flatten().map(|tensor| tensor.entries.iter().map(log2).fold(0.0, f64::max));
        largest.sum::<f64>() as usize + 2 + self.open_variables()
    }

    pub(super) fn assume(&mut self, literal: Lit) {
        self.units.push(literal);
    }

    /// Propagates, and sums out each variable whose tensors have at most `most_legs` legs between them, the fewest
    /// first. Every open variable is then in two tensors or more.
    pub(super) fn simplify(&mut self, most_legs: usize, meter: &mut Meter) -> Result<(), Limit> {
        for legs in most_legs.min(2)..=most_legs {
            let mut agenda = Vec::from_iter((0..self.variables() as u32).filter(|&it| self.is_open[it as usize]));
            let mut is_listed = self.is_open.clone();
            while !self.factor.is_zero() {
                let touched = match self.units.pop() {
                    Some(literal) => self.assign(literal),
                    None => {
                        let Some(variable) = agenda.pop() else { break };
                        is_listed[variable as usize] = false;
                        meter.tick(10 + self.holders[variable as usize].len())?;
                        self.sum_out(variable, legs)
                    }
                };
                meter.tick(50 * touched.len())?;
                agenda.extend(touched.into_iter().filter(|&it| !std::mem::replace(&mut is_listed[it as usize], true)));
            }
        }
        if self.factor.is_zero() {
            self.slots.fill(None);
        }
        Ok(())
    }

    fn take(&mut self, slot: u32) -> Option<Arc<Tensor>> {
        self.slots[slot as usize].take().inspect(|tensor| _ = self.by_scope.remove(&tensor.scope()))
    }

    /// Leaves in `holders[variable]` just the slots that hold it now.
    fn refresh(&mut self, variable: u32) {
        let holders = &mut self.holders[variable as usize];
        holders.retain(|&slot| self.slots[slot as usize].as_ref().is_some_and(|it| it.legs.contains(&variable)));
        holders.sort_unstable();
        holders.dedup();
    }

    /// Takes out the tensors of `variable`, with their slots, and closes it.
    fn close(&mut self, variable: u32) -> Vec<(u32, Arc<Tensor>)> {
        self.refresh(variable);
        self.is_open[variable as usize] = false;
        let holders = std::mem::take(&mut self.holders[variable as usize]);
        holders.into_iter().filter_map(|slot| Some((slot, self.take(slot)?))).collect()
    }

    /// Returns the variables whose tensors have changed. A literal on a closed variable has had its effect: the tensor
    /// that called for it has been restricted, to zero if need be.
    fn assign(&mut self, literal: Lit) -> Vec<u32> {
        let (variable, mut touched) = (literal.variable() as u32, Vec::new());
        for (slot, tensor) in self.close(variable) {
            touched.extend(&tensor.legs);
            self.put(
                slot as usize,
                tensor.restricted(tensor.legs.partition_point(|&leg| leg < variable), literal.value()),
            );
        }
        touched
    }

    /// Returns the variables whose tensors have changed.
    fn sum_out(&mut self, variable: u32, most_legs: usize) -> Vec<u32> {
        if !self.is_open[variable as usize] {
            return Vec::new();
        }
        self.refresh(variable);
        let (holders, mut legs) = (&self.holders[variable as usize], Vec::new());
        for &leg in holders.iter().flat_map(|&slot| &self.slots[slot as usize]).flat_map(|tensor| &tensor.legs) {
            if !legs.contains(&leg) {
                legs.push(leg);
                if legs.len() > most_legs && holders.len() > 1 {
                    return Vec::new();
                }
            }
        }
        legs.sort_unstable();
        let (slots, factors): (Vec<_>, Vec<_>) = self.close(variable).into_iter().unzip();
        let Some(widest) = (0..slots.len()).max_by_key(|&index| factors[index].legs.len()) else {
            self.factor <<= 1;
            return legs;
        };
        let (place, whole) = (legs.partition_point(|&leg| leg < variable), Tensor::product(legs, &factors));
        let sums = whole.half(place, false).zip(whole.half(place, true)).map(|(low, high)| low + high).collect();
        self.put(slots[widest] as usize, whole.without(place, sums));
        whole.legs
    }

    /// Puts `tensor` in the empty `slot`, unless it turns out to be a number or joins one with the same legs.
    fn put(&mut self, mut slot: usize, mut tensor: Tensor) {
        loop {
            for place in (0..tensor.legs.len()).rev() {
                if tensor.half(place, false).eq(tensor.half(place, true)) {
                    tensor = tensor.restricted(place, false);
                }
            }
            let Some(other) = self.by_scope.get(&tensor.scope()).copied() else { break };
            let legs = tensor.legs.clone();
            tensor = Tensor::product(legs, &Vec::from_iter(self.take(other).into_iter().chain([Arc::new(tensor)])));
            slot = other as usize;
        }
        if let [number] = &tensor.entries[..] {
            return self.factor *= number;
        }
        let sizes = tensor.entries.iter().filter(|entry| !entry.is_zero());
        let divisor =
            sizes.fold(UBig::ZERO, |divisor, entry| if divisor.is_one() { divisor } else { divisor.gcd(entry) });
        if !divisor.is_one() {
            tensor.entries.iter_mut().for_each(|entry| *entry /= &divisor);
            self.factor *= divisor;
        }
        for (place, &leg) in tensor.legs.iter().enumerate() {
            self.holders[leg as usize].push(slot as u32);
            let is_ruled_out = |literal: &Lit| tensor.half(place, literal.value()).all(IBig::is_zero);
            self.units.extend(Lit::both(leg as usize).into_iter().filter(is_ruled_out).map(|literal| !literal));
        }
        self.by_scope.insert(tensor.scope(), slot as u32);
        self.slots[slot] = Some(Arc::new(tensor));
    }
}
