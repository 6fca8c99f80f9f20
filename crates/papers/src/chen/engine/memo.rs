//! The hash array of Section IV-B, which suppresses a second call on the same subgraphs.

use std::hash::BuildHasher;
use std::ops::Range;

use krom_core::base::{Budget, Lease, Limit};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::trie::Subgraph;

/// An entry of the table, with room for the table to double.
const BYTES_PER_ENTRY: usize = 96;
const LEASE_BYTES: usize = 1 << 16;

/// The inputs of all calls so far. No result is kept with them, since the best subset is shared by all calls.
#[derive(Default)]
pub(super) struct Memo<'a> {
    /// In one allocation, so that a run that is stopped ends at once.
    inputs: Vec<Subgraph>,
    /// An input whose address is taken moves to the next.
    addresses: FxHashMap<u64, Range<usize>>,
    memory: Vec<Lease<'a>>,
}

impl<'a> Memo<'a> {
    /// Whether `input` is new.
    pub(super) fn insert(&mut self, input: &[Subgraph], budget: &'a Budget) -> Result<bool, Limit> {
        let mut address = FxBuildHasher.hash_one(input);
        while let Some(known) = self.addresses.get(&address) {
            if self.inputs[known.clone()] == *input {
                return Ok(false);
            }
            address = address.wrapping_add(1);
        }
        let place = self.inputs.len()..self.inputs.len() + input.len();
        while self.memory.len() * LEASE_BYTES
            < place.end * size_of::<Subgraph>() + self.addresses.len() * BYTES_PER_ENTRY
        {
            self.memory.push(budget.lease(LEASE_BYTES)?);
        }
        self.inputs.extend_from_slice(input);
        self.addresses.insert(address, place);
        Ok(true)
    }
}
