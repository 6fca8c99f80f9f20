//! Drops the models of a sample that cover nothing of their own.

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;

use super::choices;

/// Each model that is left has a combination of `strength` of the first `variables` variables that no other has.
pub(super) fn without_redundant(
    sample: Vec<Vec<bool>>,
    variables: usize,
    strength: usize,
    budget: &Budget,
) -> Result<Vec<Vec<bool>>, Limit> {
    let (words, mut meter) = (sample.len().div_ceil(64), budget.meter());
    let _room = budget.lease(16 * variables * words)?;
    let literals_of = |model: &[bool]| Vec::from_iter((0..variables).map(|it| Lit::new(it, model[it])));
    // For each literal, the models that have it, and how many they are.
    let (mut columns, mut sizes) = (vec![0u64; 2 * variables * words], vec![0u32; 2 * variables]);
    let flip = |columns: &mut [u64], literals: &[Lit], place: usize| {
        literals.iter().for_each(|literal| columns[literal.index() * words + place / 64] ^= 1 << (place % 64));
    };
    for (place, model) in sample.iter().enumerate() {
        meter.tick(variables)?;
        let literals = literals_of(model);
        flip(&mut columns, &literals, place);
        literals.iter().for_each(|literal| sizes[literal.index()] += 1);
    }
    let (mut kept, mut with_stem) = (Vec::new(), vec![0; words]);
    for (place, model) in sample.into_iter().enumerate() {
        // A combination that no other model has is soonest found among the rare literals.
        let mut literals = literals_of(&model);
        literals.sort_unstable_by_key(|literal| sizes[literal.index()]);
        flip(&mut columns, &literals, place);
        let column = |literal: &Lit| &columns[literal.index() * words..][..words];
        let mut is_needed = false;
        'search: for (earlier, last) in literals.iter().enumerate() {
            for rest in choices(&literals[..earlier], strength.saturating_sub(2)) {
                meter.tick(words + if strength > 1 { earlier } else { 0 })?;
                with_stem.copy_from_slice(column(last));
                for literal in rest.iter() {
                    with_stem.iter_mut().zip(column(literal)).for_each(|(word, other)| *word &= other);
                }
                let is_own = |literal: &Lit| with_stem.iter().zip(column(literal)).all(|(a, b)| a & b == 0);
                let others = literals[..earlier].iter().take_while(|literal| !rest.contains(literal));
                is_needed = if strength == 1 { is_own(last) } else { others.into_iter().any(is_own) };
                if is_needed {
                    break 'search;
                }
            }
        }
        if is_needed {
            flip(&mut columns, &literals, place);
            kept.push(model);
        }
    }
    Ok(kept)
}
