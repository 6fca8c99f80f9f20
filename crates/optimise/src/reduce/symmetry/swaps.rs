//! Finds swaps of variables that map a formula onto itself. Colour refinement by hashing proposes them, and each is then
//! checked clause by clause, so a collision can only lose one.

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::forms::{Cost, HARD, SoftCnf};

/// Passes over the formula, in all.
const MAX_ROUNDS: usize = 1500;
/// A class is given up after this many of its neighbours in a row could not be swapped.
const MAX_MISSES: usize = 2;

/// Disjoint pairs, each in order, and sorted.
pub(super) type Swap = Vec<[u32; 2]>;

struct Finder<'a> {
    formula: &'a SoftCnf,
    /// The weight of each sorted clause over all its copies, hard ones apart from soft.
    weights: FxHashMap<(Vec<Lit>, bool), Cost>,
    rounds: usize,
    budget: &'a Budget,
}

/// In a class of alike variables it swaps each with the next, which is enough to sort interchangeable rows.
pub(super) fn find(formula: &SoftCnf, budget: &Budget) -> Result<Vec<Swap>, Limit> {
    let mut weights = FxHashMap::<_, Cost>::default();
    for (clause, weight) in formula.iter() {
        let total = weights.entry((sorted(clause.iter().copied()), weight == HARD)).or_default();
        *total = total.saturating_add(weight);
    }
    let (mut finder, mut colours) = (Finder { formula, weights, rounds: 0, budget }, vec![0; formula.variables]);
    finder.refine(&mut [&mut colours])?;
    let mut used = Vec::from_iter(formula.clauses.items().iter().map(|literal| literal.variable() as u32));
    used.sort_unstable_by_key(|&variable| (colours[variable as usize], variable));
    used.dedup();
    let mut classes = Vec::from_iter(used.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]));
    classes.sort_unstable_by_key(|class| class[0]);
    let (mut swaps, mut known) = (Vec::new(), FxHashSet::default());
    for class in classes {
        let mut misses = 0;
        for pair in class.windows(2).map(|pair| [pair[0], pair[1]]) {
            if known.contains(&pair) || misses == MAX_MISSES || finder.rounds >= MAX_ROUNDS {
                continue;
            }
            let swap = finder.swap(&colours, pair)?;
            misses = if swap.is_some() { 0 } else { misses + 1 };
            known.extend(swap.iter().flatten().copied());
            swaps.extend(swap);
        }
    }
    Ok(swaps)
}

impl Finder<'_> {
    /// Refines the colourings in step, until the first has no more classes to gain.
    fn refine(&mut self, colourings: &mut [&mut Vec<u64>]) -> Result<(), Limit> {
        let mut classes = 0;
        while self.rounds < MAX_ROUNDS {
            self.budget.check()?;
            for colours in colourings.iter_mut() {
                let mut next = colours.to_vec();
                for (clause, weight) in self.formula.iter() {
                    let signed = |colour: u64, literal: &Lit| mixed(colour + u64::from(literal.value()));
                    let own = clause.iter().map(|literal| signed(colours[literal.variable()], literal));
                    let colour = mixed(own.fold((weight ^ weight >> 64) as u64, u64::wrapping_add));
                    clause
                        .iter()
                        .for_each(|it| next[it.variable()] = next[it.variable()].wrapping_add(signed(colour, it)));
                }
                **colours = next.into_iter().map(mixed).collect();
                self.rounds += 1;
            }
            let found = colourings[0].iter().collect::<FxHashSet<_>>().len();
            if std::mem::replace(&mut classes, found) >= found {
                break;
            }
        }
        Ok(())
    }

    /// A swap with `pair` in it that moves as little else as it can.
    fn swap(&mut self, colours: &[u64], mut pair: [u32; 2]) -> Result<Option<Swap>, Limit> {
        let (mut before, mut after) = (colours.to_vec(), colours.to_vec());
        while self.rounds < MAX_ROUNDS {
            let ([a, b], marks) = (pair.map(|it| it as usize), [1, 2].map(|end| mixed(2 * self.rounds as u64 + end)));
            ([before[a], before[b]], [after[b], after[a]]) = (marks, marks);
            self.refine(&mut [&mut before, &mut after])?;
            let moved = || (0..colours.len() as u32).filter(|&it| before[it as usize] != after[it as usize]);
            let mut images = FxHashMap::<u64, Vec<u32>>::default();
            moved().for_each(|variable| images.entry(after[variable as usize]).or_default().push(variable));
            let choices = moved().map(|variable| Some((variable, images.get(&before[variable as usize])?)));
            let Some(choices) = choices.collect::<Option<Vec<_>>>() else { break };
            match choices.iter().find(|(_, images)| images.len() > 1) {
                Some((variable, images)) => pair = [*variable, images[0]],
                None => return Ok(self.checked(choices.iter().map(|(variable, images)| [*variable, images[0]]))),
            }
        }
        Ok(None)
    }

    fn checked(&mut self, moves: impl Iterator<Item = [u32; 2]>) -> Option<Swap> {
        let mut images = Vec::from_iter(0..self.formula.variables as u32);
        moves.for_each(|[variable, image]| images[variable as usize] = image);
        self.rounds += 10;
        let image = |literal: &Lit| literal.on(images[literal.variable()] as usize);
        let is_swap = images.iter().zip(0..).all(|(&image, variable)| images[image as usize] == variable);
        let is_kept = |((clause, is_hard), weight): (&(Vec<Lit>, bool), &Cost)| {
            self.weights.get(&(sorted(clause.iter().map(image)), *is_hard)) == Some(weight)
        };
        let pairs = images.iter().zip(0..).map(|(&image, variable)| [variable, image]).filter(|[a, b]| a < b);
        (is_swap && self.weights.iter().all(is_kept)).then(|| pairs.collect())
    }
}

fn sorted(literals: impl Iterator<Item = Lit>) -> Vec<Lit> {
    let mut literals: Vec<Lit> = literals.collect();
    literals.sort_unstable();
    literals
}

/// A hash of 63 bits, so that a sign can be added.
fn mixed(value: u64) -> u64 {
    let product = u128::from(value ^ 0xd6e8_feb8_6659_fd93) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64) >> 1
}
