//! Sums the weights of the rows that a truth table holds, by Horner's rule on flat limbs.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use krom_core::base::Lists;

/// The lowest variables are summed by looking up their rows, this many rows at a time.
const NIBBLE: usize = 4;
const MAX_LOOKED_UP: usize = 4;
/// Long multiplication is no good for a longer weight.
const MAX_WEIGHT_BITS: usize = 512;

/// Sums for the assignments to the variables that are left; none is zero for want of a row.
#[derive(Clone, Default)]
struct Layer {
    assignments: Vec<u32>,
    /// As many limbs for each assignment, lowest first.
    limbs: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct Weigher {
    /// At `2 * variable + value`, the limbs of a weight; none if the variable cannot be weighed.
    weights: Lists<u64>,
    layers: [Layer; 2],
    bytes: Vec<u8>,
    /// Steps that the caller has yet to take over, each of a few nanoseconds.
    pub(super) work: usize,
}

impl Weigher {
    pub(super) fn new(variables: impl Iterator<Item = Option<[UBig; 2]>>) -> Self {
        let mut weights = Lists::default();
        for pair in variables {
            let pair = pair.filter(|pair| pair.iter().all(|weight| weight.bit_len() <= MAX_WEIGHT_BITS));
            for value in 0..2 {
                let mut bytes = pair.as_ref().map_or(Vec::new(), |pair| pair[value].to_le_bytes().into());
                bytes.resize(bytes.len().max(usize::from(pair.is_some())).next_multiple_of(8), 0);
                weights.push(bytes.as_chunks().0.iter().map(|&limb| u64::from_le_bytes(limb)));
            }
        }
        Self { weights, layers: Default::default(), bytes: Vec::new(), work: 0 }
    }

    /// Whether both values of `variable` count once.
    pub(super) fn is_plain(&self, variable: usize) -> bool {
        self.weights[2 * variable] == [1] && self.weights[2 * variable + 1] == [1]
    }

    pub(super) fn can_weigh(&self, variable: usize) -> bool {
        !self.weights[2 * variable].is_empty()
    }

    /// A bound on the bits of the sum of a variable's weights.
    fn bits(&self, variable: usize) -> usize {
        let bits = |limbs: &[u64]| 64 * limbs.len() - limbs[limbs.len() - 1].leading_zeros() as usize;
        1 + bits(&self.weights[2 * variable]).max(bits(&self.weights[2 * variable + 1]))
    }

    /// The sum over the `rows`, in whose numbers bit `i` is the value of `variables[i]`.
    pub(super) fn sum(&mut self, variables: &[usize], rows: &[u64]) -> UBig {
        let (mut looked_up, mut bits) = (0, 0);
        for size in variables.iter().take(MAX_LOOKED_UP).map(|&variable| self.bits(variable)) {
            if size > 64 || bits + size > 128 {
                break;
            }
            (looked_up, bits) = (looked_up + 1, bits + size);
        }
        self.look_up(&variables[..looked_up], rows);
        let mut width = 2;
        for &variable in &variables[looked_up..] {
            bits += self.bits(variable);
            let wider = bits.div_ceil(64).max(width);
            self.sum_out(variable, width, wider);
            width = wider;
        }
        self.bytes.clear();
        self.bytes.extend(self.layers[0].limbs.iter().flat_map(|limb| limb.to_le_bytes()));
        UBig::from_le_bytes(&self.bytes)
    }

    /// Makes the first layer, by summing out the lowest `variables` in 128 bits.
    fn look_up(&mut self, variables: &[usize], rows: &[u64]) {
        let mut products = [0u128; 1 << MAX_LOOKED_UP];
        products[0] = 1;
        for (bit, &variable) in variables.iter().enumerate() {
            let [when_false, when_true] = [0, 1].map(|value| u128::from(self.weights[2 * variable + value][0]));
            for row in 0..1 << bit {
                (products[row], products[row | 1 << bit]) = (products[row] * when_false, products[row] * when_true);
            }
        }
        let mut sums = [[0u128; 1 << NIBBLE]; (1 << MAX_LOOKED_UP) / NIBBLE];
        for (sums, products) in sums.iter_mut().zip(products.chunks(NIBBLE)) {
            (1..sums.len()).for_each(|set| sums[set] = sums[set & (set - 1)] + products[set.trailing_zeros() as usize]);
        }
        let (layer, size) = (&mut self.layers[0], 1u32 << variables.len());
        layer.assignments.clear();
        layer.limbs.clear();
        for (&word, first_row) in rows.iter().zip((0..).step_by(64)) {
            let mut rest = word;
            while rest != 0 {
                let start = rest.trailing_zeros() & !(size - 1);
                let chunk = rest >> start & ((1 << size) - 1);
                rest ^= chunk << start;
                let nibbles = sums.iter().zip((0..).step_by(NIBBLE));
                let sum: u128 = nibbles.map(|(sums, shift)| sums[(chunk >> shift) as usize % sums.len()]).sum();
                layer.assignments.push((first_row + start) >> variables.len());
                layer.limbs.extend([sum as u64, (sum >> 64) as u64]);
            }
        }
        self.work += 25 + rows.len() / 4 + layer.assignments.len();
    }

    /// Sums out the lowest variable that is left. The sums have `width` limbs, and the new ones fit in `wider`.
    fn sum_out(&mut self, variable: usize, width: usize, wider: usize) {
        let [old, new] = &mut self.layers;
        new.assignments.clear();
        new.limbs.clear();
        new.limbs.resize(wider * old.assignments.len(), 0);
        for (&assignment, sum) in old.assignments.iter().zip(old.limbs.chunks_exact(width)) {
            if new.assignments.last() != Some(&(assignment / 2)) {
                new.assignments.push(assignment / 2);
            }
            let total = &mut new.limbs[wider * (new.assignments.len() - 1)..][..wider];
            for (shift, &factor) in self.weights[2 * variable + assignment as usize % 2].iter().enumerate() {
                add_product(&mut total[shift..], sum, factor);
            }
        }
        new.limbs.truncate(wider * new.assignments.len());
        self.work += 3 + old.assignments.len() * (2 + wider) / 3;
        self.layers.swap(0, 1);
    }
}

/// The result must fit in `total`.
#[inline(always)]
fn add_product(total: &mut [u64], number: &[u64], factor: u64) {
    let mut carry = 0;
    for (place, limb) in total.iter_mut().enumerate() {
        let sum = u128::from(number.get(place).copied().unwrap_or(0)) * u128::from(factor) + u128::from(*limb) + carry;
        (*limb, carry) = (sum as u64, sum >> 64);
    }
}
