//! Counts true literals in unary, encoding only the outputs that are asked for (Martins, Joshi, Manquinho and Lynce,
//! "Incremental Cardinality Constraints for MaxSAT").

use krom_core::formula::Lit;
use krom_core::sat::Oracle;

use super::Ledger;

/// A balanced binary tree, so its recursion is logarithmic.
pub(super) struct Totalizer {
    inputs: usize,
    /// Output `k` is forced true when more than `k` inputs are.
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    pub(super) fn new(inputs: &[Lit]) -> Self {
        if inputs.len() <= 1 {
            return Self { inputs: inputs.len(), outputs: inputs.to_vec(), halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        Self { inputs: inputs.len(), outputs: Vec::new(), halves: Some(Box::new([Self::new(left), Self::new(right)])) }
    }

    /// A literal that is true whenever more than `bound` inputs are; `None` if there are not that many.
    pub(super) fn exceeds(&mut self, bound: usize, solver: &mut Oracle, ledger: &mut Option<Ledger>) -> Option<Lit> {
        if let Some([left, right]) = self.halves.as_deref_mut() {
            for count in self.outputs.len() + 1..=self.inputs.min(bound + 1) {
                let output = solver.new_variable();
                ledger.iter_mut().for_each(|it| it.define(output, &[left.leaves(), right.leaves()].concat(), count));
                for from_left in count.saturating_sub(right.inputs)..=count.min(left.inputs) {
                    let mut at_least =
                        |half: &mut Self, count: usize| half.exceeds(count.checked_sub(1)?, solver, ledger);
                    let reasons = [at_least(left, from_left), at_least(right, count - from_left)];
                    ledger.iter().for_each(|ledger| Self::justify(output, [left, right], reasons, ledger));
                    solver
                        .add(&reasons.into_iter().flatten().map(|reason| !reason).chain([output]).collect::<Vec<_>>());
                }
                ledger.iter().for_each(|ledger| ledger.finish(output));
                self.outputs.push(output);
            }
        }
        self.outputs.get(bound).copied()
    }

    fn justify(output: Lit, halves: [&Self; 2], reasons: [Option<Lit>; 2], ledger: &Ledger) {
        let (mut defined, mut idle) = (Vec::new(), Vec::new());
        for (half, reason) in halves.into_iter().zip(reasons) {
            match reason {
                Some(reason) => defined.extend(half.halves.is_some().then_some(reason)),
                None => idle = half.leaves(),
            }
        }
        ledger.merge(output, &defined, &idle);
    }

    fn leaves(&self) -> Vec<Lit> {
        self.halves
            .as_deref()
            .map_or_else(|| self.outputs.clone(), |halves| halves.each_ref().map(Self::leaves).concat())
    }
}
