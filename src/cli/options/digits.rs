//! `--digits` and `--exact`: how closely a sum is wanted.

use clap::Args;
use krom_jobs::estimate::USUAL_DIGITS;

use super::units::digits;

#[derive(Clone, Copy, Args)]
pub struct DigitsOption {
    /// Answer to N significant digits, with proven bounds; far quicker where the exact answer is long [default: 9 for a
    /// fault tree or a network]
    #[arg(long, value_name = "N", value_parser = digits)]
    pub digits: Option<usize>,
    /// Answer with a fraction, even for a fault tree or a network
    #[arg(long, conflicts_with = "digits")]
    pub exact: bool,
}

impl DigitsOption {
    /// `None` for an exact answer.
    pub fn chosen(self, is_probabilistic: bool) -> Option<usize> {
        self.digits.or((is_probabilistic && !self.exact).then_some(USUAL_DIGITS))
    }
}
