//! Plans for a quadratic function: reductions, then parts, then blocks, then the searches.

use std::convert::identity;

use krom_core::base::{Limit, Lists};

use super::general::General;
use super::tuning::Quota;
use super::tuning::quadratic::{self as tuning, LARGE, MIN_PROGRESS, TINY};
use super::{Effort, Entry, LOCAL_SEARCH, by_parts, small_optimum, stable, take_turns};
use crate::board::{Bounds, Context, Recipe};
use crate::forms::{Conflicts, Cost, Quadratic, SoftCnf};
use crate::methods::{Cycles, Flips, Forcing, MAX_FORCING_VARIABLES, MAX_SEMIDEFINITE_VARIABLES, Semidefinite};
use crate::reduce::{Eliminator, blocks, persistent, restricted, spread};

/// The least value of `function`.
pub fn minimise_quadratic(function: &Quadratic, context: Context) -> Bounds {
    let mut bounds = started(function, vec![false; function.variables()]);
    bounds.tell(context.report);
    if function.pairs.len() >= LARGE
        && context.budget.check_room(3 * function.bytes()).is_ok()
        && Conflicts::of(function).is_none()
    {
        let (formula, offset) = SoftCnf::from_quadratic(function, context.budget);
        let start = Bounds { lower: bounds.lower - offset, upper: bounds.upper - offset, values: bounds.values };
        let job = |context: Context| small_optimum::minimise(&formula, start, context);
        bounds = context.through(offset, identity, |values| function.cost(values), job);
    }
    if bounds.is_closed() { bounds } else { minimise(function, &bounds.values, context).merged(bounds) }
}

fn started(function: &Quadratic, values: Vec<bool>) -> Bounds {
    Bounds { lower: function.floor(), upper: function.cost(&values), values }
}

pub(super) fn minimise(function: &Quadratic, start: &[bool], context: Context) -> Bounds {
    let mut start = started(function, start.to_vec());
    if context.budget.check_room(2 * function.bytes()).is_err() {
        return start;
    }
    let found = match Conflicts::of(function) {
        Some(graph) => {
            let job = |context: Context| stable::minimise(&graph, context);
            Ok(context.through(function.constant, identity, |values| function.cost(values), job))
        }
        None => {
            // Reducing takes long and much memory, so one turn of local search first gives an answer worth having.
            if function.pairs.len() >= LARGE {
                start = take_turns(vec![flips(function, context.seed)], start, 1.0, context);
            }
            reduced(function, &start.values, context)
        }
    };
    found.into_iter().fold(start, Bounds::merged)
}

fn reduced(function: &Quadratic, start: &[bool], context: Context) -> Result<Bounds, Limit> {
    let (eliminator, kernel, kept, lower) = reduce(function, context)?;
    log::debug!("reduced to {} variables and {} pairs", kernel.variables(), kernel.pairs.len());
    context.budget.check_room(2 * kernel.bytes())?;
    let (partition, parts) = kernel.parts();
    let start = restricted(start, &kept);
    let starts =
        parts.iter().zip(partition.members.iter()).map(|(part, members)| started(part, restricted(&start, members)));
    let starts = starts.collect();
    let outside = Bounds { lower: kernel.constant, upper: kernel.constant, values: start };
    let solve = |part: usize, start, effort, context: Context| by_blocks(&parts[part], start, effort, context);
    let job = |context: Context| context.above(lower, |context| by_parts(outside, &partition, starts, context, solve));
    Ok(context.through(0, |values| eliminator.lift(&values, &kept), |values| function.cost(values), job))
}

/// Also returns the kernel, its variables and the flow bound.
fn reduce(function: &Quadratic, context: Context) -> Result<(Eliminator, Quadratic, Vec<u32>, Cost), Limit> {
    let _span = context.budget.span("reductions");
    let (mut eliminator, mut lower, mut is_last) = (Eliminator::new(function, context.budget)?, Cost::MIN, false);
    loop {
        eliminator.run(context.budget)?;
        context.budget.check_room(function.bytes())?;
        let (kernel, kept) = eliminator.kernel();
        let mut literals = Vec::new();
        if !is_last && kernel.fields().iter().any(|&field| field != 0) {
            let bound;
            (bound, literals) = persistent(&kernel, context.budget)?;
            lower = lower.max(bound);
        }
        if literals.is_empty() {
            return Ok((eliminator, kernel, kept, lower));
        }
        is_last = literals.len() * MIN_PROGRESS < kept.len();
        literals.into_iter().for_each(|literal| eliminator.fix(literal.on(kept[literal.variable()] as usize)));
    }
}

/// Solves each outer block for both values of the variable that it hangs from, and folds it into that variable.
pub(crate) fn by_blocks(function: &Quadratic, start: Bounds, effort: Effort, context: Context) -> Bounds {
    // The main block is reduced all over again, so a large one must have lost a fair share.
    let is_worth_it = |blocks: &Lists<u32>| {
        let folded = function.variables() - blocks[blocks.len() - 1].len();
        folded * MIN_PROGRESS >= function.variables()
    };
    let has_room = || context.budget.check_room(3 * function.bytes()).is_ok();
    let blocks = (effort == Effort::Full && function.variables() > TINY && has_room()).then(|| blocks(function));
    let Some(blocks) = blocks.filter(is_worth_it) else {
        return search(function, start, effort, context);
    };
    let start = search(function, start, Effort::Glance, context);
    let (partners, mut linear) = (function.adjacency(|weight| weight), function.linear.clone());
    let mut places = vec![u32::MAX; function.variables()];
    let mut piece = |block: &[u32], linear: &[Cost]| {
        block.iter().zip(0..).for_each(|(&variable, place)| places[variable as usize] = place);
        let mut piece = Quadratic {
            linear: block.iter().map(|&variable| linear[variable as usize]).collect(),
            ..Quadratic::default()
        };
        for (&variable, place) in block.iter().zip(0..).skip(1) {
            let earlier =
                partners[variable as usize].iter().map(|&(other, weight)| ([places[other as usize], place], weight));
            piece.pairs.extend(earlier.filter(|([other, _], _)| *other < place));
        }
        block.iter().for_each(|&variable| places[variable as usize] = u32::MAX);
        piece
    };
    let (mut constant, mut responses, main) = (0, Vec::new(), &blocks[blocks.len() - 1]);
    for block in blocks.iter().take(blocks.len() - 1) {
        let (piece, values) = (piece(block, &linear), restricted(&start.values, block));
        let [low, high] = [false, true].map(|value| minimise(&with_first(&piece, value), &values, context.silent()));
        if !(low.is_closed() && high.is_closed()) {
            return start;
        }
        constant += low.upper;
        linear[block[0] as usize] += high.upper - low.upper;
        responses.push((block, [low.values, high.values]));
    }
    let lift = |found: Vec<bool>| {
        let mut values = start.values.clone();
        spread(&found, main, &mut values);
        for (block, response) in responses.iter().rev() {
            spread(&response[usize::from(values[block[0] as usize])][1..], &block[1..], &mut values);
        }
        values
    };
    let folded = Quadratic { constant, ..piece(main, &linear) };
    let job = |context: Context| minimise(&folded, &restricted(&start.values, main), context);
    let found = context.through(0, lift, |values| function.cost(values), job);
    start.merged(found)
}

/// `function` with its first variable set, and that variable's own weight left out.
fn with_first(function: &Quadratic, value: bool) -> Quadratic {
    let mut rest = Quadratic { linear: function.linear.clone(), ..Quadratic::default() };
    rest.linear[0] = 0;
    for &([a, b], weight) in function.pairs.iter().filter(|([a, _], _)| *a != 0 || value) {
        rest.add([if a == 0 { b } else { a }, b], weight);
    }
    rest
}

/// `function` has no constant.
fn search(function: &Quadratic, start: Bounds, effort: Effort, context: Context) -> Bounds {
    // Bounds are rounded up to whole costs, which gains most in the largest unit that they all share.
    let weights = || function.linear.iter().chain(function.pairs.iter().map(|(_, weight)| weight));
    let unit = weights().fold(0, |unit, weight| greatest_common_divisor(unit, weight.abs()));
    if unit > 1 {
        let linear = function.linear.iter().map(|weight| weight / unit).collect();
        let smaller = Quadratic {
            constant: 0,
            linear,
            pairs: function.pairs.iter().map(|&(ends, weight)| (ends, weight / unit)).collect(),
        };
        let report = |lower, upper, recipe: Recipe| (context.report)(lower * unit, upper * unit, recipe);
        let start = Bounds { lower: start.lower.div_euclid(unit), upper: start.upper / unit, ..start };
        let ceiling = || (context.ceiling)().saturating_add(unit - 1).div_euclid(unit);
        let found = search(&smaller, start, effort, Context { report: &report, ceiling: &ceiling, ..context });
        return Bounds { lower: found.lower * unit, upper: found.upper * unit, ..found };
    }
    let (size, seed) = (function.pairs.len() as f64, context.seed);
    let general = General::new(2 * function.bytes(), || SoftCnf::from_quadratic(function, context.budget));
    if effort == Effort::Glance {
        return take_turns(vec![flips(function, seed)], start, tuning::GLANCE * size, context);
    }
    let forcing =
        Entry::search("forcing", forcing_quota(function, context), |_, _, _| Ok(Box::new(Forcing::new(function))));
    if function.variables() <= TINY {
        return take_turns(vec![forcing], start, f64::INFINITY, context);
    }
    let mut entries = searches(function, seed);
    entries.extend([
        flips(function, seed),
        forcing,
        general.narrow(tuning::narrow(size), seed),
        general.cores(tuning::cores(size, mean_degree(function)), seed),
    ]);
    take_turns(entries, start, f64::INFINITY, context)
}

fn flips(function: &Quadratic, seed: u64) -> Entry<'_> {
    Entry::new(LOCAL_SEARCH, tuning::LOCAL_SEARCH, move |_, board, budget| {
        budget.check_room(function.bytes())?;
        Ok(Box::new(Flips::new(function, board, seed)))
    })
}

/// The two kinds of branch and bound.
pub(super) fn searches(function: &Quadratic, seed: u64) -> Vec<Entry<'_>> {
    let (variables, degree) = (function.variables(), mean_degree(function));
    let size = function.pairs.len() as f64;
    let cycles = Entry::search("cycles", tuning::cycles(size, degree), |_, _, budget| {
        Ok(Box::new(Cycles::new(function, budget)?))
    });
    let quota = tuning::semidefinite(size, degree, variables).only_if(variables <= MAX_SEMIDEFINITE_VARIABLES);
    vec![
        cycles,
        Entry::search("semidefinite", quota, move |_, _, budget| {
            Ok(Box::new(Semidefinite::new(function, seed, budget)?))
        }),
    ]
}

/// High where many pairs cost more than one of their ends could ever gain.
fn forcing_quota(function: &Quadratic, context: Context) -> Quota {
    let mut gains: Vec<Cost> = function.linear.iter().map(|weight| -weight).collect();
    function.pairs.iter().for_each(|(ends, weight)| ends.iter().for_each(|&end| gains[end as usize] -= weight.min(&0)));
    let excludes = |([a, b], weight): &&([u32; 2], Cost)| *weight >= gains[*a as usize].min(gains[*b as usize]).max(0);
    let density = 2.0 * function.pairs.iter().filter(excludes).count() as f64 / gains.len().pow(2) as f64;
    let is_small = gains.len() <= tuning::SMALL || context.kernel == Some("forcing");
    tuning::forcing(density, is_small).only_if(gains.len() <= MAX_FORCING_VARIABLES)
}

fn mean_degree(function: &Quadratic) -> f64 {
    2.0 * function.pairs.len() as f64 / function.variables() as f64
}

fn greatest_common_divisor(mut a: Cost, mut b: Cost) -> Cost {
    while a != 1 && b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
