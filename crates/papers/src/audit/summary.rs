//! The verdict on a paper's central claim, from those on its parts.

use super::lab::Role;
use super::{Finding, Paper, Verdict};

/// How a paper's central claim fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The paper.
    pub paper: Paper,
    /// What it sets out to show, in a sentence.
    pub central_claim: &'static str,
    /// Refuted if any part is, and held only if all are.
    pub verdict: Verdict,
    /// What decides it.
    pub evidence: String,
    /// The ids of the findings that decide it.
    pub claims: Vec<&'static str>,
}

impl Summary {
    pub(super) fn of(paper: Paper, findings: &[Finding]) -> Option<Self> {
        let parts = Vec::from_iter(findings.iter().filter(|it| it.paper == paper && it.headline.is_some()));
        let is_whole = parts.len() == paper.claims().iter().filter(|claim| claim.role == Role::Central).count();
        let mut verdicts = [Verdict::Refuted, Verdict::Unsettled, Verdict::Held].into_iter();
        let verdict = verdicts.find(|&verdict| parts.iter().any(|part| part.verdict == verdict))?;
        let deciding = || parts.iter().filter(|part| part.verdict == verdict);
        is_whole.then(|| Self {
            paper,
            central_claim: central_claim(paper),
            verdict,
            evidence: Vec::from_iter(deciding().filter_map(|part| part.headline.as_deref())).join(" "),
            claims: deciding().map(|part| part.id).collect(),
        })
    }
}

fn central_claim(paper: Paper) -> &'static str {
    match paper {
        Paper::Abdelwahab2018 => {
            "The paper's algorithm counts the models of any 2-CNF in polynomial time, on a diagram of O(M^4) nodes for M clauses."
        }
        Paper::Abdelwahab2016 => {
            "The paper's algorithm decides any 3-CNF in polynomial time, on a diagram of O(M^4) nodes for M clauses."
        }
        Paper::Razgon => {
            "Whether giving up k of m binary clauses satisfies the rest can be decided in time O(15^k k m^3)."
        }
        Paper::Flint => "The paper's procedure decides any 3-CNF in polynomial time.",
        Paper::Chen => "The paper's algorithm solves 2-MAXSAT exactly in polynomial time.",
    }
}
