//! Pre-processing (Section 3): quantum clauses, pure literals, loner clauses and duplicate clauses are removed.

use krom_core::base::Result;
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashSet;

use super::collection::Collection;
use super::{Run, WIDTH};

/// Covers the renumbered clauses, the tables on literals and the set that finds duplicates.
const BYTES_PER_POSITION: usize = 48;
const PURE: &str = "is pure";
const LONER: &str = "is a loner clause";

/// The clauses that are left, or `None` if one is emptied. The literals that represent the others go into `solution`.
///
/// The clauses must be ordered and not empty.
pub(super) fn remaining(clauses: &Clauses, solution: &mut Vec<Lit>, run: &Run) -> Result<Option<Clauses>> {
    let _lease = run.budget.lease(BYTES_PER_POSITION * clauses.items().len())?;
    let is_kept = |clause: &&[Lit]| {
        let is_quantum = clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if is_quantum {
            run.trace(|| format!("pre-processing: {clause:?} is a quantum clause"));
        }
        !is_quantum
    };
    let collection = Collection::new(clauses.iter().filter(is_kept), run.budget)?;
    let clauses = &collection.clauses;

    let mut counts: Vec<usize> = collection.literals().map(|literal| collection.cells_of(literal).len()).collect();
    let (mut is_removed, mut is_decided) = (vec![false; clauses.len()], vec![false; counts.len() / 2]);
    let pures = collection.literals().filter(|&literal| counts[(!literal).index()] == 0).map(|pure| (pure, PURE));
    let loners = clauses.iter().filter(|clause| clause.len() == 1).map(|clause| (clause[0], LONER));
    let (mut pending, mut meter): (Vec<_>, _) = (pures.chain(loners).collect(), run.budget.meter());
    while let Some((literal, reason)) = pending.pop() {
        meter.tick(1)?;
        if counts[literal.index()] == 0 || std::mem::replace(&mut is_decided[literal.variable()], true) {
            continue;
        }
        run.trace(|| format!("pre-processing: {} {reason}", collection.show([literal])));
        solution.push(collection.given(literal));
        for cell in collection.cells_of(literal).filter(|&cell| !std::mem::replace(&mut is_removed[cell], true)) {
            meter.tick(WIDTH)?;
            for &other in &clauses[cell] {
                counts[other.index()] -= 1;
                if counts[other.index()] == 0 {
                    pending.push((!other, PURE));
                }
            }
        }
        for cell in collection.cells_of(!literal).filter(|&cell| !is_removed[cell]) {
            meter.tick(WIDTH)?;
            let mut left = clauses[cell].iter().filter(|other| !is_decided[other.variable()]);
            match (left.next(), left.next()) {
                (Some(&loner), None) => pending.push((loner, LONER)),
                (Some(_), Some(_)) => {}
                (None, _) => {
                    let clause = clauses[cell].iter().copied();
                    run.trace(|| format!("pre-processing: [{}] is emptied: unsatisfiable", collection.show(clause)));
                    return Ok(None);
                }
            }
        }
    }

    // Duplicates go last, since shortening makes new ones and removing one leads to nothing more.
    let (mut remaining, mut seen) = (Clauses::default(), FxHashSet::default());
    for (clause, _) in clauses.iter().zip(is_removed).filter(|&(_, is_removed)| !is_removed) {
        meter.tick(WIDTH)?;
        let mut left = clause.iter().filter(|other| !is_decided[other.variable()]);
        let clause: [_; WIDTH] = std::array::from_fn(|_| left.next().map(|&other| collection.given(other)));
        if seen.insert(clause) {
            remaining.push(clause.into_iter().flatten());
        } else {
            run.trace(|| format!("pre-processing: {:?} is a duplicate", Vec::from_iter(clause.iter().flatten())));
        }
    }
    Ok(Some(remaining))
}
