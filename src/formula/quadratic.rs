//! Quadratic functions of 0/1 variables: the common form of cuts, QUBO and binary clauses.

/// An exact cost. The sizes of a problem's coefficients sum to less than [`MAX_TOTAL`], so nothing derived overflows.
pub(crate) type Cost = i128;

pub(crate) const MAX_TOTAL: Cost = 1 << 120;

/// `constant + sum(linear[i] x[i]) + sum(weight x[a] x[b])`, to be made least.
#[derive(Clone, Debug, Default)]
pub(crate) struct Quadratic {
    pub(crate) constant: Cost,
    pub(crate) linear: Vec<Cost>,
    /// The ends of a pair differ. A pair may be listed more than once.
    pub(crate) pairs: Vec<([u32; 2], Cost)>,
}

impl Quadratic {
    pub(crate) fn new(variables: usize) -> Self {
        Self { linear: vec![0; variables], ..Self::default() }
    }

    pub(crate) fn variables(&self) -> usize {
        self.linear.len()
    }

    /// Adds `weight x[a] x[b]`, where `a` may be `b`.
    pub(crate) fn add(&mut self, [a, b]: [u32; 2], weight: Cost) {
        if a == b {
            self.linear[a as usize] += weight;
        } else if weight != 0 {
            self.pairs.push(([a, b], weight));
        }
    }

    pub(crate) fn cost(&self, values: &[bool]) -> Cost {
        let linear = self.linear.iter().zip(values).filter(|(_, value)| **value).map(|(weight, _)| weight);
        let pairs = self.pairs.iter().filter(|([a, b], _)| values[*a as usize] & values[*b as usize]);
        self.constant + linear.chain(pairs.map(|(_, weight)| weight)).sum::<Cost>()
    }
}
