//! The product of two tables on any variables, summed over those that the result lacks.

use krom_core::base::{Limit, Meter, vectorised};

use crate::contraction::passes::Arithmetic;

/// A longer sum is split, so that few roundings come in a row.
const MAX_TERMS: usize = 1 << 10;
/// The innermost axis is a loop of its own from this length on, and the places of about this many more steps are listed.
const MIN_RUN: usize = 4;
const MAX_LISTED: usize = 1 << 9;

/// A variable, with the distance between its states in the two factors and in the result: zero where it is absent.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    size: usize,
    strides: [usize; 3],
}

/// The axes of two factors and a result on these `scopes`, each of which is in order. The last changes fastest.
pub(super) fn axes(scopes: [&[usize]; 3], sizes: &[usize]) -> Vec<Axis> {
    let (mut variables, mut lengths) = (scopes.concat(), [1; 3]);
    variables.sort_unstable();
    variables.dedup();
    let axis = |variable: usize| {
        let strides = [0, 1, 2].map(|table| if scopes[table].contains(&variable) { lengths[table] } else { 0 });
        (0..3).for_each(|table| lengths[table] = lengths[table].max(strides[table] * sizes[variable]));
        Axis { size: sizes[variable], strides }
    };
    variables.into_iter().rev().map(axis).collect()
}

/// Adds the product to the `result`. The `axes` run from the fastest. Returns the most operations in a row.
pub(super) fn accumulate<A: Arithmetic>(
    arithmetic: &A,
    axes: &[Axis],
    [first, second]: [&[A::Entry]; 2],
    result: &mut [A::Entry],
    meter: &mut Meter,
) -> Result<usize, Limit> {
    let terms: usize = axes.iter().filter(|axis| axis.strides[2] == 0).map(|axis| axis.size).product();
    let Some(place) = axes.iter().rposition(|axis| axis.strides[2] == 0).filter(|_| terms > MAX_TERMS) else {
        return vectorised(
            #[inline(always)]
            || sweep(arithmetic, axes, [first, second], result, meter),
        )
        .map(|()| terms + 1);
    };
    let (Axis { size, strides }, rest) = (axes[place], [&axes[..place], &axes[place + 1..]].concat());
    let (mut partial, mut depth) = (vec![A::Entry::default(); result.len()], 0);
    for state in 0..size {
        depth = accumulate(
            arithmetic,
            &rest,
            [&first[state * strides[0]..], &second[state * strides[1]..]],
            &mut partial,
            meter,
        )?;
        for (sum, term) in result.iter_mut().zip(&mut partial) {
            *sum = arithmetic.add_product(*sum, std::mem::take(term), arithmetic.one());
        }
    }
    Ok(depth + size)
}

/// The places of all steps along the `axes`.
fn places(axes: &[Axis]) -> Vec<[usize; 3]> {
    let mut places = vec![[0; 3]];
    for &Axis { size, strides } in axes {
        for place in 0..places.len() * (size - 1) {
            places.push([0, 1, 2].map(|table| places[place][table] + strides[table]));
        }
    }
    places
}

#[inline(always)]
fn sweep<A: Arithmetic>(
    arithmetic: &A,
    axes: &[Axis],
    [first, second]: [&[A::Entry]; 2],
    result: &mut [A::Entry],
    meter: &mut Meter,
) -> Result<(), Limit> {
    // The fastest axes are one run for as long as they lie in the same tables.
    let along = axes.first().map_or([0; 3], |axis| axis.strides);
    let (mut run, mut inner) = (1, 0);
    while axes.get(inner).is_some_and(|axis| axis.strides == along.map(|stride| stride * run)) {
        (run, inner) = (run * axes[inner].size, inner + 1);
    }
    if run < MIN_RUN {
        (run, inner) = (1, 0);
    }
    let (mut listed, mut outer) = (run, inner);
    while axes.get(outer).is_some_and(|axis| listed * axis.size <= MAX_LISTED || outer == inner && listed < MAX_LISTED)
    {
        (listed, outer) = (listed * axes[outer].size, outer + 1);
    }
    let (near, far) = (places(&axes[inner..outer]), &axes[outer..]);
    let (mut states, mut starts) = (vec![0; far.len()], [0; 3]);
    loop {
        meter.tick(listed / 4 + 1)?;
        let (first, second, result) = (&first[starts[0]..], &second[starts[1]..], &mut result[starts[2]..]);
        if run == 1 {
            for &[a, b, c] in &near {
                result[c] = arithmetic.add_product(result[c], first[a], second[b]);
            }
        } else {
            for &[a, b, c] in &near {
                add_run(arithmetic, (run, along), [&first[a..], &second[b..]], &mut result[c..]);
            }
        }
        let Some(moved) = (0..far.len()).find(|&axis| states[axis] + 1 < far[axis].size) else { return Ok(()) };
        for (table, start) in starts.iter_mut().enumerate() {
            let wound: usize = (0..moved).map(|axis| states[axis] * far[axis].strides[table]).sum();
            *start = *start - wound + far[moved].strides[table];
        }
        states[..moved].fill(0);
        states[moved] += 1;
    }
}

#[inline(always)]
fn add_run<A: Arithmetic>(
    arithmetic: &A,
    (length, strides): (usize, [usize; 3]),
    [first, second]: [&[A::Entry]; 2],
    result: &mut [A::Entry],
) {
    match strides {
        [1, 1, 1] => {
            for ((sum, &a), &b) in result[..length].iter_mut().zip(first).zip(second) {
                *sum = arithmetic.add_product(*sum, a, b);
            }
        }
        [1, 0, 1] | [0, 1, 1] => {
            let (entries, factor) = if strides[0] == 1 { (first, second[0]) } else { (second, first[0]) };
            for (sum, &entry) in result[..length].iter_mut().zip(entries) {
                *sum = arithmetic.add_product(*sum, entry, factor);
            }
        }
        [a, b, 0] => {
            let mut sum = result[0];
            for step in 0..length {
                sum = arithmetic.add_product(sum, first[step * a], second[step * b]);
            }
            result[0] = sum;
        }
        [a, b, c] => {
            for step in 0..length {
                result[step * c] = arithmetic.add_product(result[step * c], first[step * a], second[step * b]);
            }
        }
    }
}
