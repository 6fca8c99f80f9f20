//! SelectFirstClause (section E): the clause, and the order of its literals, with the fewest nodes in the top part.
//!
//! The top part is what instantiating that clause's literals gives (Property 8). Its clause sets are told apart by a
//! sum of hashes, which only the clauses that change contribute to. A collision can only alter the choice.

use krom_core::base::{Budget, Limit, Lists, Meter};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashSet;

use crate::abdelwahab_2018::engine::clause_set::span;

const ARRANGEMENTS: [&[&[usize]]; 4] =
    [&[], &[&[0]], &[&[0, 1], &[1, 0]], &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]]];

/// The first best clause and its arrangement. The paper knows no clause wider than three; if there are only such, this
/// is the shortest, with no arrangement.
pub(crate) fn select_first_clause(set: &Clauses, budget: &Budget) -> Result<(usize, Vec<Lit>), Limit> {
    let shortest = (0..set.len()).min_by_key(|&index| set[index].len()).unwrap_or(0);
    let mut best = (shortest, Vec::new());
    // A top part has at most two nodes for each literal, so this much is bound to be beaten.
    let mut fewest = 2 * set[shortest].len() + 1;
    let (mut top, mut arrangement) = (TopPart::new(set, budget), Vec::new());
    for (index, clause) in set.iter().enumerate() {
        for places in ARRANGEMENTS.get(clause.len()).copied().unwrap_or_default() {
            arrangement.clear();
            arrangement.extend(places.iter().map(|&place| clause[place]));
            let nodes = top.unique_nodes(&arrangement, fewest)?;
            if nodes < fewest {
                (fewest, best) = (nodes, (index, arrangement.clone()));
            }
        }
    }
    Ok(best)
}

/// Stands for a clause set; `None` for TRUE and FALSE.
type Digest = Option<u64>;

struct TopPart<'a> {
    set: &'a Clauses,
    /// The clauses that hold each variable.
    occurrences: Lists<u32>,
    hashes: Vec<u64>,
    present: FxHashSet<u64>,
    whole: u64,
    /// The digest after each single literal, once it is known. Many arrangements start alike.
    after_one: Vec<Option<Digest>>,
    derived: Vec<u64>,
    meter: Meter<'a>,
}

impl<'a> TopPart<'a> {
    fn new(set: &'a Clauses, budget: &'a Budget) -> Self {
        let pairs =
            || set.iter().zip(0..).flat_map(|(clause, index)| clause.iter().map(move |l| (l.variable(), index)));
        let occurrences = Lists::grouped(span(set), pairs);
        let hashes: Vec<u64> = set.iter().map(|clause| hash(clause.iter())).collect();
        Self {
            set,
            present: hashes.iter().copied().collect(),
            whole: hashes.iter().fold(0, |sum, &hash| sum.wrapping_add(hash)),
            after_one: vec![None; 2 * occurrences.len()],
            derived: Vec::new(),
            meter: budget.meter(),
            occurrences,
            hashes,
        }
    }

    /// The distinct non-leaf clause sets of the top part, counted no further than `enough`.
    fn unique_nodes(&mut self, arrangement: &[Lit], enough: usize) -> Result<usize, Limit> {
        self.meter.tick(1)?;
        let (mut seen, mut count, mut assigned) = ([self.whole; 7], 1, [Lit::default(); 3]);
        for (depth, &literal) in arrangement.iter().enumerate() {
            // A Top Body Node, where the clause is satisfied, and then the next Top Head Node.
            for side in [literal, !literal] {
                if count >= enough {
                    return Ok(count);
                }
                assigned[depth] = side;
                let digest = match self.after_one[side.index()].filter(|_| depth == 0) {
                    Some(known) => known,
                    None => self.after(&assigned[..=depth])?,
                };
                if depth == 0 {
                    self.after_one[side.index()] = Some(digest);
                }
                match digest {
                    None if side != literal => return Ok(count),
                    Some(digest) if !seen[..count].contains(&digest) => (seen[count], count) = (digest, count + 1),
                    _ => {}
                }
            }
        }
        Ok(count)
    }

    /// What is left of the set once the `assigned` literals hold.
    fn after(&mut self, assigned: &[Lit]) -> Result<Digest, Limit> {
        let (mut sum, mut untouched) = (self.whole, self.set.len());
        let is_among = |literals: &[Lit], literal: Lit| literals.contains(&literal) || literals.contains(&!literal);
        self.derived.clear();
        for (depth, literal) in assigned.iter().enumerate() {
            for &index in &self.occurrences[literal.variable()] {
                let clause = &self.set[index as usize];
                self.meter.tick(clause.len())?;
                if clause.iter().any(|&other| is_among(&assigned[..depth], other)) {
                    continue;
                }
                (sum, untouched) = (sum.wrapping_sub(self.hashes[index as usize]), untouched - 1);
                if !clause.iter().any(|other| assigned.contains(other)) {
                    let rest = clause.iter().filter(|&&other| !is_among(assigned, other));
                    if rest.clone().next().is_none() {
                        return Ok(None);
                    }
                    self.derived.push(hash(rest));
                }
            }
        }
        // A derivation that the set had already has no assigned variable, so it is among the untouched.
        self.derived.retain(|hash| !self.present.contains(hash));
        self.derived.sort_unstable();
        self.derived.dedup();
        let sum = self.derived.iter().fold(sum, |sum, &hash| sum.wrapping_add(hash));
        Ok((untouched + self.derived.len() > 0).then_some(sum))
    }
}

fn hash<'a>(literals: impl Iterator<Item = &'a Lit>) -> u64 {
    literals.fold(0, |hash, literal| fastrand::Rng::with_seed(hash ^ literal.index() as u64).u64(..))
}
