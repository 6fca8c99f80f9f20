//! What rows add to a walk. A broken row's penalty is in proportion to its shortfall (Lei, Cai, Luo and Hoos,
//! "Efficient Local Search for Pseudo Boolean Optimization").

use krom_core::formula::{Lit, Row};

pub(super) struct RowState {
    /// By how much the true literals exceed the degree.
    pub(super) slack: i128,
    /// For falling short by a mean coefficient.
    pub(super) penalty: i64,
    /// Whether no flip could break it when its terms were last credited.
    is_safe: bool,
    /// Each literal with its coefficient over the mean, and what its flip was last credited with.
    terms: Vec<(Lit, f32, i64)>,
    mean: f64,
}

impl RowState {
    /// Nothing is credited yet.
    pub(super) fn new(row: &Row, values: &[bool], penalty: i64) -> Self {
        let mean = (row.slack(|_| true) + row.degree) as f64 / row.terms.len() as f64;
        let terms = row.terms.iter().map(|&(literal, size)| (literal, (size as f64 / mean) as f32, 0)).collect();
        Self { slack: row.slack(|literal| literal.holds(values)), penalty, is_safe: true, terms, mean }
    }

    /// Tells `credit` by how much the gain of each variable's flip has changed. Returns the work.
    #[inline]
    pub(super) fn update(&mut self, values: &[bool], mut credit: impl FnMut(usize, i64)) -> usize {
        let slack = (self.slack as f64 / self.mean) as f32;
        if std::mem::replace(&mut self.is_safe, slack >= self.terms[0].1) && self.is_safe {
            return 10;
        }
        for (literal, size, credited) in &mut self.terms {
            let after = slack + if literal.holds(values) { -*size } else { *size };
            let gain = (self.penalty as f32 * (after.min(0.0) - slack.min(0.0))) as i64;
            if gain != *credited {
                credit(literal.variable(), gain - std::mem::replace(credited, gain));
            }
        }
        20 + 7 * self.terms.len()
    }
}
