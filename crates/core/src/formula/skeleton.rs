//! The shape of a problem without its numbers: what the planner plans for and the dynamic programme follows.

use super::{Clauses, Implications, Lit, Reach, implications};
use crate::base::{Budget, Limit};

/// How far to follow chains of implications from one literal. Stopping early only loses some merging of states.
const IMPLIED_PER_LITERAL: usize = 256;
/// After this many edges in all, only direct implications are kept.
const IMPLIED_WORK: usize = 20_000_000;

#[derive(Clone)]
pub struct Skeleton {
    /// The hard binary clauses; each list is sorted.
    pub direct: Implications,
    /// The same and some of their consequences; each list is sorted.
    pub implied: Implications,
    pub factors: Vec<Factor>,
}

/// A weight that depends on several distinct variables.
#[derive(Clone)]
pub enum Factor {
    /// Has weight number `2a + b` for the values `(a, b)`.
    Pair([u32; 2]),
    /// Has weight number 0 when false and 1 when true.
    SoftClause(Vec<Lit>),
    /// Rules out the assignments that make it false.
    HardClause(Vec<Lit>),
}

impl Factor {
    pub fn scope(&self) -> Vec<u32> {
        match self {
            Self::Pair(ends) => ends.to_vec(),
            Self::SoftClause(clause) | Self::HardClause(clause) => {
                clause.iter().map(|literal| literal.variable() as u32).collect()
            }
        }
    }
}

impl Skeleton {
    /// Takes the binary clauses among `hard`, which must be on distinct variables.
    pub fn new(variables: usize, hard: &Clauses, factors: Vec<Factor>, budget: &Budget) -> Result<Self, Limit> {
        let graph = implications(variables, hard);
        let (mut reach, mut meter) = (Reach::new(&graph), budget.meter());
        let (mut direct, mut implied) = (Implications::default(), Implications::default());
        for literal in (0..2 * variables).map(Lit::from_index) {
            let work = reach.work;
            for (lists, enough) in
                [(&mut direct, 0), (&mut implied, if work < IMPLIED_WORK { IMPLIED_PER_LITERAL } else { 0 })]
            {
                // Each of a hub's many neighbours would otherwise get a copy of its whole list.
                let mut found = reach.avoiding_hubs(&[literal], enough, enough).to_vec();
                found.retain(|other| other.variable() != literal.variable());
                found.sort_unstable();
                lists.push(found);
            }
            meter.tick(reach.work - work)?;
        }
        Ok(Self { direct, implied, factors })
    }

    pub fn variables(&self) -> usize {
        self.direct.len() / 2
    }
}
