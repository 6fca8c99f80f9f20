//! A formula as small tables of exact numbers, and the rules that shrink it: propagation, and summing out the variables
//! that have few neighbours.

use std::sync::Arc;

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use krom_core::base::{Limit, Meter};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

use super::tensor::{Tensor, half};

/// No table has more variables.
pub(super) const MAX_LEGS: usize = 8;
/// The longest clause that is one table.
pub(super) const SMALL_LEGS: usize = 5;

fn scope(tensor: &Tensor) -> [u32; MAX_LEGS] {
    std::array::from_fn(|place| tensor.legs.get(place).copied().unwrap_or(u32::MAX))
}

/// Closed variables in order, each with the product of its tensors as it went. That is its distribution, given those that
/// outlasted it.
pub(super) type History = Vec<(u32, Tensor)>;

/// Stands for `factor` times the `scalars` times the sum, over the open variables, of the product of the tensors.
///
/// A tensor depends on each of its legs and has entries without a common divisor, and no two have the same legs. It
/// keeps its slot while it is changed, so that an order of contraction outlives a change.
#[derive(Clone)]
pub(super) struct TensorNetwork {
    pub(super) slots: Vec<Option<Arc<Tensor>>>,
    pub(super) factor: IBig,
    /// The tensors that have lost all their legs, but have masses.
    pub(super) scalars: Vec<Arc<Tensor>>,
    /// `None` unless a sample is to be extended.
    pub(super) history: Option<History>,
    is_open: Vec<bool>,
    /// By variable, the slots that hold it, and perhaps some that once did.
    holders: Vec<Vec<u32>>,
    by_scope: FxHashMap<[u32; MAX_LEGS], u32>,
    /// Literals without which some tensor is zero.
    units: Vec<Lit>,
}

impl TensorNetwork {
    pub(super) fn new(variables: usize, history: Option<History>) -> Self {
        let (slots, scalars, by_scope, units) = Default::default();
        let (is_open, holders) = (vec![true; variables], vec![Vec::new(); variables]);
        Self { slots, factor: IBig::ONE, scalars, history, is_open, holders, by_scope, units }
    }

    pub(super) fn variables(&self) -> usize {
        self.is_open.len()
    }

    pub(super) fn open_variables(&self) -> usize {
        self.is_open.iter().filter(|&&is_open| is_open).count()
    }

    pub(super) fn add(&mut self, tensor: Tensor) {
        self.slots.push(None);
        self.put(self.slots.len() - 1, tensor);
    }

    fn new_variable(&mut self) -> Lit {
        self.is_open.push(true);
        self.holders.push(Vec::new());
        Lit::new(self.variables() - 1, true)
    }

    /// Adds the table of a predicate on which of the `literals` hold, the first in the lowest bit. They are in order.
    fn add_predicate(&mut self, literals: &[Lit], holds: impl Fn(usize) -> bool) {
        let negated = literals.iter().rev().fold(0, |row, literal| row << 1 | usize::from(!literal.value()));
        let entries = (0..1 << literals.len()).map(|row| IBig::from(holds(row ^ negated))).collect();
        self.add(Tensor::new(literals.iter().map(|literal| literal.variable() as u32).collect(), entries));
    }

    /// If it `may_subtract`, a long clause is one less the product of its negated literals. A new variable chooses between
    /// those two terms, so the clause is one node with one bit of state, and links none of its variables to another.
    /// Otherwise it is a chain of disjunctions.
    pub(super) fn add_clause(&mut self, clause: &[Lit], may_subtract: bool) {
        let mut clause = clause.to_vec();
        clause.sort_unstable();
        if clause.len() <= SMALL_LEGS {
            self.add_predicate(&clause, |held| held != 0);
        } else if may_subtract {
            let is_broken = self.new_variable();
            self.add(Tensor::new(vec![is_broken.variable() as u32], vec![IBig::ONE, IBig::NEG_ONE]));
            clause.into_iter().for_each(|literal| self.add_clause(&[!literal, !is_broken], true));
        } else {
            let any = clause.into_iter().reduce(|before, literal| {
                let any = self.new_variable();
                self.add_predicate(&[before.min(literal), before.max(literal), any], |held| {
                    (held & 0b11 != 0) == (held >> 2 == 1)
                });
                any
            });
            self.add_clause(any.as_slice(), false);
        }
    }

    /// The same sum, on the open variables and the full slots alone, and the number that each of those variables has here.
    /// No literal may be waiting.
    pub(super) fn compacted(self) -> (Self, Vec<u32>) {
        let open = Vec::from_iter((0..self.variables() as u32).filter(|&variable| self.is_open[variable as usize]));
        let mut compact = Self { factor: self.factor, scalars: self.scalars, ..Self::new(open.len(), None) };
        for tensor in self.slots.into_iter().flatten().map(Arc::unwrap_or_clone) {
            let legs = tensor.legs.iter().map(|leg| open.partition_point(|other| other < leg) as u32);
            compact.add(Tensor { legs: legs.collect(), ..tensor });
        }
        (compact, open)
    }

    /// The sum of the product of the tensors has at most this many bits, as has its derivative by any entry.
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
        self.slots[slot as usize].take().inspect(|tensor| _ = self.by_scope.remove(&scope(tensor)))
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
        if let Some(history) = self.history.as_mut().filter(|_| self.is_open[variable as usize]) {
            history.push((
                variable,
                Tensor::new(vec![variable], [!literal.value(), literal.value()].map(IBig::from).into()),
            ));
        }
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
        let (holders, mut legs) = (&self.holders[variable as usize], vec![variable]);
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
        let whole = Tensor::product(legs.clone(), &factors);
        let sums = whole.summed(legs.partition_point(|&leg| leg < variable));
        self.history.iter_mut().for_each(|history| history.push((variable, whole.clone())));
        match (0..slots.len()).max_by_key(|&index| factors[index].legs.len()) {
            Some(widest) => self.put(slots[widest] as usize, sums),
            None => self.factor <<= 1,
        }
        legs
    }

    /// Puts `tensor` in the empty `slot`, unless it turns out to be a number or joins one with the same legs.
    fn put(&mut self, mut slot: usize, mut tensor: Tensor) {
        loop {
            for place in (0..tensor.legs.len()).rev() {
                if tensor.layers().all(|layer| half(layer, place, false).eq(half(layer, place, true))) {
                    tensor = tensor.restricted(place, false);
                }
            }
            let Some(other) = self.by_scope.get(&scope(&tensor)).copied() else { break };
            let legs = tensor.legs.clone();
            tensor = Tensor::product(legs, &Vec::from_iter(self.take(other).into_iter().chain([Arc::new(tensor)])));
            slot = other as usize;
        }
        tensor.masses.retain(|(_, layer)| !layer.iter().all(IBig::is_zero));
        if let ([number], []) = (&tensor.entries[..], &tensor.masses[..]) {
            return self.factor *= number;
        } else if tensor.legs.is_empty() {
            return self.scalars.push(Arc::new(tensor));
        }
        let sizes = tensor.layers().flatten().filter(|entry| !entry.is_zero());
        let divisor =
            sizes.fold(UBig::ZERO, |divisor, entry| if divisor.is_one() { divisor } else { divisor.gcd(entry) });
        if !divisor.is_one() {
            let masses = tensor.masses.iter_mut().flat_map(|(_, layer)| layer);
            tensor.entries.iter_mut().chain(masses).for_each(|entry| *entry /= &divisor);
            self.factor *= divisor;
        }
        for (place, &leg) in tensor.legs.iter().enumerate() {
            self.holders[leg as usize].push(slot as u32);
            let is_ruled_out = |literal: &Lit| {
                tensor.layers().flat_map(|layer| half(layer, place, literal.value())).all(IBig::is_zero)
            };
            self.units.extend(Lit::both(leg as usize).into_iter().filter(is_ruled_out).map(|literal| !literal));
        }
        self.by_scope.insert(scope(&tensor), slot as u32);
        self.slots[slot] = Some(Arc::new(tensor));
    }
}
