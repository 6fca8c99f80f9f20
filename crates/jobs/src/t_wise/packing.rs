//! Builds models without a table of the combinations, by packing into each as many random open ones as fit.
//!
//! While much is open, that covers about as fast as the greedy choice does, at a cost that does not grow with their number.

use krom_core::base::Result;

use super::choice::{Choice, Columns};
use super::finder::{Finder, assume};
use super::sample::Sample;

/// The combinations that are drawn for one model.
const DRAWS: usize = 100_000;

/// Adds models until the sample is full, or about one combination in `rarity` is left open.
pub(super) fn pack(sample: &mut Sample, finder: &mut Finder, rarity: usize, rng: &mut fastrand::Rng) -> Result<()> {
    let (variables, strength) = (sample.distinct, sample.strength);
    let (mut columns, mut meter) = (Columns::of(&sample.rows, variables), sample.budget.meter());
    // The draws that it takes to find a start, on a moving average.
    let mut search = 0;
    while !sample.is_full() && search < rarity {
        let (mut start, mut draws) = (None, 0);
        while start.is_none() && draws < 8 * rarity {
            meter.tick(columns.blocks.len())?;
            let choice = Choice::random(strength, variables, rng);
            start = (!columns.covers(&choice) && finder.model_with(&choice)?.is_some()).then_some(choice);
            draws += 1;
        }
        search = (7 * search + draws) / 8;
        let Some(start) = start else { break };
        assume(&mut finder.cdcl, &start);
        for _ in 0..DRAWS {
            let (choice, cdcl) = (Choice::random(strength, variables, rng), &mut finder.cdcl);
            let (level, work) = (cdcl.level(), cdcl.work);
            let fits = choice.iter().all(|&literal| !cdcl.holds(!literal));
            if fits && !columns.covers(&choice) && !assume(cdcl, &choice) {
                cdcl.backtrack(level);
            }
            meter.tick(4 + cdcl.work - work)?;
        }
        let values = finder.completed(&start, variables, rng)?;
        columns.push(&values);
        sample.push(values)?;
    }
    Ok(())
}
