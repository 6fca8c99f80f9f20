//! Guesses whether a packing will close the gap at a node, since one that does not is mostly wasted.

/// A gap that looks too wide to close is tried at one node in this many.
const LONG_SHOT_INTERVAL: usize = 8;

/// The gaps that packings have lately closed. A far wider one is seldom tried.
#[derive(Default)]
pub(super) struct Forecast {
    mean: f64,
    deviation: f64,
    calls: usize,
}

impl Forecast {
    pub(super) fn is_worth_it(&mut self, gap: f64, level: usize) -> bool {
        self.calls += 1;
        level == 0 || gap <= self.mean + 2.0 * self.deviation || self.calls.is_multiple_of(LONG_SHOT_INTERVAL)
    }

    pub(super) fn record(&mut self, gap: f64) {
        self.deviation += ((gap - self.mean).abs() - self.deviation) / 32.0;
        self.mean += (gap - self.mean) / 32.0;
    }
}
