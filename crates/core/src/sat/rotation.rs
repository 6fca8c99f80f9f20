//! Model rotation: values that break one group of clauses alone show that it is needed, and a flip of them often shows the
//! same of another (Belov and Marques-Silva, "Accelerating MUS Extraction with Recursive Model Rotation").

use crate::base::{Budget, Limit, Lists};
use crate::formula::{Clauses, Lit, satisfies};

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Open,
    Needed,
    Dropped,
}

/// Clauses in groups, each of which is kept or dropped whole.
pub struct Groups {
    pub clauses: Clauses,
    /// By clause, its group.
    pub(super) owners: Vec<usize>,
    /// For each literal, its clauses.
    occurrences: Lists<u32>,
    /// By group.
    pub fates: Vec<Fate>,
}

impl Groups {
    /// All the `groups` are open.
    pub fn new(variables: usize, clauses: Clauses, owners: Vec<usize>, groups: usize) -> Self {
        let occurrences = clauses.occurrences(variables);
        Self { clauses, owners, occurrences, fates: vec![Fate::Open; groups] }
    }

    pub fn variables(&self) -> usize {
        self.occurrences.len() / 2
    }

    /// From `values`, which break one group alone and no clause but the `suspects`, follows each flip after which one open
    /// group alone is broken. Returns how many clauses the flips put at risk.
    pub fn rotate(
        &mut self,
        suspects: impl Iterator<Item = usize>,
        mut values: Vec<bool>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let (mut meter, mut risked) = (budget.meter(), 0);
        // The literal that was made true, the clauses broken since, and how many literals of the first have been tried.
        let mut path = vec![(None, self.broken(suspects, &values), 0)];
        while let Some((flipped, broken, tried)) = path.last_mut() {
            let Some(&literal) = broken.first().and_then(|&first| self.clauses[first].get(*tried)) else {
                flipped.iter().for_each(|literal: &Lit| values[literal.variable()] ^= true);
                path.pop();
                continue;
            };
            *tried += 1;
            values[literal.variable()] ^= true;
            let at_risk = &self.occurrences[(!literal).index()];
            meter.tick(broken.len() + at_risk.len())?;
            risked += at_risk.len();
            let now = self.broken(broken.iter().copied().chain(at_risk.iter().map(|&place| place as usize)), &values);
            let owner = now.first().map(|&first| self.owners[first]).filter(|&it| self.fates[it] == Fate::Open);
            if let Some(owner) = owner.filter(|&owner| now.iter().all(|&clause| self.owners[clause] == owner)) {
                self.fates[owner] = Fate::Needed;
                path.push((Some(literal), now, 0));
            } else {
                values[literal.variable()] ^= true;
            }
        }
        Ok(risked)
    }

    fn broken(&self, clauses: impl Iterator<Item = usize>, values: &[bool]) -> Vec<usize> {
        let is_kept = |&clause: &usize| self.fates[self.owners[clause]] != Fate::Dropped;
        clauses.filter(is_kept).filter(|&clause| !satisfies(values, &self.clauses[clause])).collect()
    }
}
