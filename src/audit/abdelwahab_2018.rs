//! The claims of this paper.

use super::Claim;

pub(super) const CLAIMS: &[Claim] = &[];
