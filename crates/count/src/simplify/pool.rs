//! Clauses with occurrence lists, kept free of subsumed clauses and of literals that resolution with another removes
//! (Eén and Biere, "Effective Preprocessing in SAT Through Variable and Clause Elimination").

use krom_core::base::{Limit, Meter};
use krom_core::formula::{Clauses, Lit};

/// The clauses must have a model, so that none ever becomes empty.
pub(super) struct Pool {
    clauses: Clauses,
    /// For each clause, a bit for each of its variables modulo 64; zero once it is removed.
    signatures: Vec<u64>,
    /// By literal. Removed clauses stay until the list is next used.
    occurrences: Vec<Vec<u32>>,
    /// By literal, without removed clauses.
    pub(super) uses: Vec<u32>,
    /// The clauses from here on have not been compared with the others.
    compared: usize,
    /// By literal; all false between uses.
    pub(super) marks: Vec<bool>,
    /// The variables of the clauses removed since the caller last emptied this.
    pub(super) touched: Vec<u32>,
    pub(super) work: usize,
}

impl Pool {
    pub(super) fn new(variables: usize, clauses: &Clauses, meter: &mut Meter) -> Result<Self, Limit> {
        let mut uses = vec![0; 2 * variables];
        clauses.items().iter().for_each(|literal| uses[literal.index()] += 1);
        let mut pool = Self {
            clauses: Clauses::default(),
            signatures: Vec::new(),
            occurrences: uses.into_iter().map(Vec::with_capacity).collect(),
            uses: vec![0; 2 * variables],
            compared: 0,
            marks: vec![false; 2 * variables],
            touched: Vec::new(),
            work: 0,
        };
        for clause in clauses.iter() {
            meter.tick(clause.len())?;
            pool.add(clause);
        }
        Ok(pool)
    }

    pub(super) fn variables(&self) -> usize {
        self.uses.len() / 2
    }

    /// The literals of all clauses, removed ones included.
    pub(super) fn size(&self) -> usize {
        self.clauses.items().len()
    }

    pub(super) fn clause(&self, index: u32) -> &[Lit] {
        &self.clauses[index as usize]
    }

    pub(super) fn live(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter().zip(&self.signatures).filter(|(_, signature)| **signature != 0).map(|(clause, _)| clause)
    }

    pub(super) fn to_clauses(&self) -> Clauses {
        self.live().map(|clause| clause.iter().copied()).collect()
    }

    /// The clauses that hold `literal`.
    pub(super) fn holding(&mut self, literal: Lit) -> Vec<u32> {
        let list = &mut self.occurrences[literal.index()];
        self.work += 5 + list.len();
        list.retain(|&index| self.signatures[index as usize] != 0);
        list.clone()
    }

    pub(super) fn add(&mut self, clause: &[Lit]) {
        for literal in clause {
            self.occurrences[literal.index()].push(self.signatures.len() as u32);
            self.uses[literal.index()] += 1;
        }
        self.signatures.push(clause.iter().fold(0, |bits, literal| bits | 1 << (literal.variable() % 64)));
        self.clauses.push(clause.iter().copied());
    }

    pub(super) fn remove(&mut self, index: u32) {
        self.signatures[index as usize] = 0;
        for literal in &self.clauses[index as usize] {
            self.uses[literal.index()] -= 1;
            self.touched.push(literal.variable() as u32);
        }
    }

    pub(super) fn mark(&mut self, index: u32, is_marked: bool) {
        self.clauses[index as usize].iter().for_each(|literal| self.marks[literal.index()] = is_marked);
    }

    /// Whether a clause of the pool is a subset of `clause`.
    pub(super) fn subsumes(&mut self, clause: &[Lit]) -> bool {
        clause.iter().for_each(|literal| self.marks[literal.index()] = true);
        let outside = !clause.iter().fold(0u64, |bits, literal| bits | 1 << (literal.variable() % 64));
        // A subset of two or more literals has one that is not the commonest.
        let commonest = clause.iter().max_by_key(|literal| self.uses[literal.index()]);
        let found = clause.iter().filter(|&literal| Some(literal) != commonest).any(|literal| {
            self.work += self.occurrences[literal.index()].len() / 2;
            self.occurrences[literal.index()].iter().any(|&index| {
                let signature = self.signatures[index as usize];
                signature & outside == 0
                    && signature != 0
                    && self.clauses[index as usize].iter().all(|other| self.marks[other.index()])
            })
        });
        clause.iter().for_each(|literal| self.marks[literal.index()] = false);
        found
    }

    /// Uses each new clause to remove or shorten others, until `self.work` reaches `limit`.
    pub(super) fn subsume(&mut self, limit: usize, meter: &mut Meter) -> Result<(), Limit> {
        while self.compared < self.signatures.len() && self.work < limit {
            let (index, work) = (self.compared, self.work);
            self.compared += 1;
            if self.signatures[index] != 0 {
                self.mark(index as u32, true);
                self.subsume_with(index);
                self.mark(index as u32, false);
            }
            meter.tick(1 + self.work - work)?;
        }
        Ok(())
    }

    fn subsume_with(&mut self, index: usize) {
        let (signature, length) = (self.signatures[index], self.clauses[index].len());
        let load = |literal: &&Lit| self.uses[literal.index()] + self.uses[(!**literal).index()];
        let Some(&rarest) = self.clauses[index].iter().min_by_key(load) else { return };
        for literal in [rarest, !rarest] {
            self.work += 2 + self.occurrences[literal.index()].len() / 2;
            let is_candidate =
                |&other: &u32| signature & !self.signatures[other as usize] == 0 && other as usize != index;
            let candidates: Vec<u32> = self.occurrences[literal.index()].iter().copied().filter(is_candidate).collect();
            for other in candidates {
                let clause = &self.clauses[other as usize];
                self.work += clause.len();
                let shared = clause.iter().filter(|literal| self.marks[literal.index()]).count();
                let is_opposed = |literal: &Lit| self.marks[(!*literal).index()];
                if shared == length {
                    self.remove(other);
                } else if shared + 1 == length && clause.iter().any(is_opposed) {
                    let shorter: Vec<Lit> = clause.iter().copied().filter(|literal| !is_opposed(literal)).collect();
                    self.remove(other);
                    self.add(&shorter);
                }
            }
        }
    }
}
