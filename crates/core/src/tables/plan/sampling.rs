//! Estimates the states at a cut by sampling, which sees what the frontier's size cannot: assignments that force the
//! same literals.
//!
//! Every state is produced by a consistent set of frontier literals in which each forces something that no other does.
//! Subsets of such a set are of the same kind, so the number of them follows from the number of ways to extend random
//! ones (Knuth, "Estimating the Efficiency of Backtrack Programs"). It is a little above the number of states.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::sweep::Sweep;
use crate::base::{Bits, Limit, Meter};
use crate::formula::Lit;

type Set = Bits<4>;
const SET_SIZE: usize = 256;
/// The most cuts of one sweep to sample; the rest are interpolated.
const CUTS_NEAR_PEAK: usize = 16;
const OTHER_CUTS: usize = 8;
const SAMPLES: usize = 6;
const STATES_PER_SAMPLE: f64 = 2e4;
const MAX_EXTRA_SAMPLES: usize = 48;
/// A table this large will not be built, so its size hardly matters.
const MAX_STATES: f64 = 1e10;
/// Smaller tables are not worth a sample.
const MIN_LOG_STATES: f32 = 8.0;

/// Corrects the sweep's profile where it is large. Returns the work done, in about nanoseconds.
pub(super) fn correct_profile(sweep: &mut Sweep, meter: &mut Meter) -> Result<f64, Limit> {
    let size = sweep.variables.len();
    let peak = sweep.profile.iter().copied().fold(0.0, f32::max);
    let (near_peak, lower): (Vec<usize>, Vec<usize>) = (0..size)
        .filter(|&cut| sweep.profile[cut] >= MIN_LOG_STATES)
        .partition(|&cut| sweep.profile[cut] >= peak - 6.0);
    let spaced = |cuts: Vec<usize>, most: usize| {
        let stride = cuts.len().div_ceil(most).max(2);
        cuts.into_iter().step_by(stride)
    };
    let mut cuts: Vec<usize> = spaced(near_peak, CUTS_NEAR_PEAK).chain(spaced(lower, OTHER_CUTS)).collect();
    if cuts.is_empty() {
        return Ok(0.0);
    }
    cuts.sort_unstable();
    let mut held_until = vec![0; size];
    for input in &sweep.inputs {
        let last = input.scope.iter().max().map_or(0, |&last| last as usize);
        input
            .scope
            .iter()
            .for_each(|&position| held_until[position as usize] = last.max(held_until[position as usize]));
    }
    sweep.outputs.iter().for_each(|&position| held_until[position as usize] = size);
    let last_uses: Vec<usize> = (0..size).map(|position| sweep.neighbours.last_use(position)).collect();

    let (mut rng, mut work) = (Rng::with_seed(size as u64), 0.0);
    let (mut corrections, degree) = (Vec::new(), sweep.implied.items().len() / size);
    for cut in cuts {
        meter.tick(cut)?;
        let frontier: Vec<usize> = (0..=cut).filter(|&position| last_uses[position] > cut).collect();
        if 2 * frontier.len() <= SET_SIZE {
            let choices = choices(sweep, cut, &frontier, &held_until);
            let mut mean =
                |samples: usize| (0..samples).map(|_| sample(&choices, &mut rng)).sum::<f64>() / samples as f64;
            let rough = mean(SAMPLES);
            // Where a run will be long, the best of many rough estimates would mostly be the luckiest.
            let extra =
                if rough < MAX_STATES { ((rough / STATES_PER_SAMPLE) as usize).min(MAX_EXTRA_SAMPLES) } else { 0 };
            let states = if extra > SAMPLES { mean(extra) } else { rough };
            corrections.push((cut, states.log2() as f32 / sweep.profile[cut]));
            work += (cut + frontier.len() * (200 + 4 * (SAMPLES + extra) * frontier.len() + 10 * degree)) as f64;
        }
    }
    for (cut, log_states) in sweep.profile.iter_mut().enumerate() {
        let after = corrections.partition_point(|&(sampled, _)| sampled < cut);
        let correction = match (corrections[..after].last(), corrections.get(after)) {
            (Some(&(left, low)), Some(&(right, high))) => {
                low + (high - low) * (cut - left) as f32 / (right - left) as f32
            }
            (Some(&(_, only)), None) | (None, Some(&(_, only))) => only,
            (None, None) => 1.0,
        };
        *log_states *= correction;
    }
    Ok(work)
}

/// A literal of the frontier. Number `2i + v` gives the value `v` to the frontier's variable `i`.
#[derive(Clone, Copy)]
struct Choice {
    /// What it leaves in the state.
    marks: Set,
    /// The choices that cannot hold with it.
    excludes: Set,
}

fn choices(sweep: &Sweep, cut: usize, frontier: &[usize], held_until: &[usize]) -> Vec<Choice> {
    let forces_later = |literal: Lit| sweep.implied[literal.index()].iter().any(|other| other.variable() > cut);
    // One mark tells a held variable's value. It goes on the literal that leaves marks anyway, if only one does.
    let is_marked = |literal: Lit| {
        let position = literal.variable();
        position > cut || (held_until[position] > cut && literal.value() != forces_later(Lit::new(position, false)))
    };
    let mut numbers = FxHashMap::default();
    let choice = |literal: Lit| {
        let consequences = || sweep.implied[literal.index()].iter().copied().chain([literal]);
        let mut number = |mark: Lit| {
            let fresh = numbers.len();
            *numbers.entry(mark).or_insert(fresh) % SET_SIZE
        };
        let opposite =
            |other: Lit| Some(2 * frontier.binary_search(&other.variable()).ok()? + usize::from(!other.value()));
        Choice {
            marks: consequences().filter(|&other| is_marked(other)).map(&mut number).collect(),
            excludes: consequences().filter(|other| other.variable() <= cut).filter_map(opposite).collect(),
        }
    };
    frontier.iter().flat_map(|&position| Lit::both(position)).map(choice).collect()
}

fn sample(choices: &[Choice], rng: &mut Rng) -> f64 {
    let (mut marked, mut excluded, mut branches) = (Set::EMPTY, Set::EMPTY, 1.0);
    let is_open = |index: usize, marked: Set, excluded: Set| {
        !excluded.contains(index) && !(choices[index].marks - marked).is_empty()
    };
    // A variable that leaves marks with both its values cannot be left out.
    let offset = rng.usize(..choices.len().max(1)) / 2 * 2;
    for first in (offset..choices.len()).chain(0..offset).step_by(2) {
        if is_open(first, marked, excluded) && is_open(first + 1, marked, excluded) {
            let choice = choices[first + usize::from(rng.bool())];
            (marked, excluded, branches) = (marked | choice.marks, excluded | choice.excludes, 2.0 * branches);
        }
    }
    let mut open: Vec<usize> = (0..choices.len()).filter(|&index| is_open(index, marked, excluded)).collect();
    // For each literal taken, the marks that it alone leaves.
    let mut own_marks: Vec<Set> = Vec::new();
    let (mut of_this_size, mut total, mut appeals) = (1.0, 1.0, Vec::new());
    while !open.is_empty() {
        // Literals that mark little lead to the large sets, which are most of the count and would rarely be drawn.
        let appeal = |&index: &usize| f64::from((choices[index].marks - marked).len() + 1).powi(-2);
        appeals.clear();
        appeals.extend(open.iter().map(appeal));
        let all: f64 = appeals.iter().sum();
        let mut draw = rng.f64() * all;
        let place = appeals
            .iter()
            .position(|appeal| {
                draw -= appeal;
                draw < 0.0
            })
            .unwrap_or(0);
        of_this_size *= all / appeals[place] / (own_marks.len() + 1) as f64;
        total += of_this_size;
        let choice = choices[open[place]];
        own_marks.iter_mut().for_each(|own| *own = *own - choice.marks);
        own_marks.push(choice.marks - marked);
        (marked, excluded) = (marked | choice.marks, excluded | choice.excludes);
        open.retain(|&index| {
            is_open(index, marked, excluded) && own_marks.iter().all(|&own| !(own - choices[index].marks).is_empty())
        });
    }
    branches * total
}
