//! Lets a pass go on for as long as it finds something, up to a limit.

/// A pass ends after a dry spell of this many steps, or of one part in [`DRY_PARTS`] of its allowance if that is more.
const LEAST_DRY_SPELL: usize = 1_000_000;
const DRY_PARTS: usize = 16;

pub(super) struct Allowance {
    limit: usize,
    dry_spell: usize,
    last_gain: usize,
}

impl Allowance {
    /// For this many `steps` more than the `work` so far.
    pub(super) fn new(work: usize, steps: usize) -> Self {
        Self { limit: work + steps, dry_spell: LEAST_DRY_SPELL.max(steps / DRY_PARTS), last_gain: work }
    }

    pub(super) fn note_gain(&mut self, work: usize) {
        self.last_gain = work;
    }

    pub(super) fn admits(&self, work: usize) -> bool {
        work < self.limit.min(self.last_gain + self.dry_spell)
    }
}
