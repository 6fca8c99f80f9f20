//! Marginals and samples from the dynamic programme, by the forward-backward algorithm.
//!
//! The arguments are those of [`count`](super::count). [`Limit::Memory`] means that the tables did not fit.

use fastrand::Rng;

use super::checkpoints::{Checkpoints, Crossing};
use super::columns::{Floats, Sums};
use super::limbs::Weights;
use super::program::{Action, Program, compile};
use super::rule::Edge;
use super::with_key_words;
use crate::base::{Budget, Draws, Float, Limit, Lists, Real, Sampler, choose};
use crate::formula::{Network, Skeleton};
use crate::tables::plan::{Plan, Source};

/// A network's sum, and the part of it in which each variable has each value, and each link with weights each entry.
pub struct Masses {
    pub sum: Real,
    pub variables: Vec<[Real; 2]>,
    pub links: Vec<[Real; 4]>,
}

/// The masses, exactly or as intervals.
pub fn masses(
    network: &Network,
    skeleton: &Skeleton,
    plan: &Plan,
    is_exact: bool,
    budget: &Budget,
) -> Result<Masses, Limit> {
    fn either<const W: usize>(job: Job, is_exact: bool) -> Result<Masses, Limit> {
        if is_exact { job.masses::<W, Weights>() } else { job.masses::<W, Floats>() }
    }
    let _span = budget.span("tables");
    let (programs, slots) = compile(plan, budget)?;
    with_key_words!(slots, either(Job { network, skeleton, programs, budget }, is_exact))
}

/// The sum as an interval, and a sampler that is exact all the same. It must not be used if the sum is zero.
pub fn sampler<'a>(
    network: &Network,
    skeleton: &Skeleton,
    plan: &Plan,
    budget: &'a Budget,
) -> Result<(Real, Sampler<'a>), Limit> {
    fn made<'a, const W: usize>(job: Job<'_, 'a>) -> Result<(Real, Sampler<'a>), Limit> {
        let (variables, budget) = (job.network.variables(), job.budget);
        let checkpoints = job.forward::<W, Floats>()?;
        let sum = checkpoints.total().map_or(Real::ZERO, |total| total.real(0));
        let sampler = move |count, rng: &mut Rng| loop {
            let _span = budget.span("tables");
            if let Some(draws) = attempt(&checkpoints, Draws::new(variables, count), count, rng)? {
                return Ok(draws);
            }
        };
        Ok((sum, Box::new(sampler)))
    }
    let _span = budget.span("tables");
    let (programs, slots) = compile(plan, budget)?;
    with_key_words!(slots, made(Job { network, skeleton, programs, budget }))
}

struct Job<'n, 'a> {
    network: &'n Network,
    skeleton: &'n Skeleton,
    programs: Vec<Program>,
    budget: &'a Budget,
}

impl<'a> Job<'_, 'a> {
    fn forward<const W: usize, C: Sums>(self) -> Result<Checkpoints<'a, W, C>, Limit> {
        Checkpoints::new(self.skeleton, self.programs, C::weigher(self.network), self.budget)
    }

    /// A step is bilinear in the states' numbers and the weights. So the derivative by either is the same step, with the
    /// parts of each edge exchanged.
    fn masses<const W: usize, C: Sums>(self) -> Result<Masses, Limit> {
        let mut variables = vec![<[Real; 2]>::default(); self.network.variables()];
        let mut links =
            Vec::from_iter(self.network.links.iter().flat_map(|it| &it.weights).map(|_| Default::default()));
        let checkpoints = self.forward::<W, C>()?;
        let Some(total) = checkpoints.total() else { return Ok(Masses { sum: Real::ZERO, variables, links }) };
        // By sweep, the derivative of the sum by each state that the walk has come to.
        let (mut adjoints, mut turned) = (vec![C::one(); checkpoints.sweeps()], Vec::new());
        checkpoints.backward(|Crossing { sweep, action, edges, weights, numbers: [before, _], states }| {
            let mut carry = |from: &C, turn: fn(&Edge) -> Edge, rows, by| {
                turned.clear();
                turned.extend(edges.iter().map(turn));
                from.carried(&turned, rows, by)
            };
            let adjoint = std::mem::replace(&mut adjoints[sweep], C::one());
            adjoints[sweep] = carry(&adjoint, |it| Edge { from: it.to, to: it.from, ..*it }, states[0], weights);
            let mut by_label =
                |rows| carry(before, |it| Edge { to: it.label, label: it.to, ..*it }, rows, Some(&adjoint));
            let masses: &mut [Real] = match *action {
                Action::Decide { variable, is_weighed: true, .. } => &mut variables[variable],
                Action::Weigh { source: Source::Factor(factor), .. } if factor < links.len() => {
                    &mut links[factor] as &mut [Real; 4]
                }
                Action::Weigh { source: Source::Branch(branch), .. } => {
                    adjoints[branch] = by_label(checkpoints.final_states(branch));
                    return Ok(());
                }
                _ => return Ok(()),
            };
            let slopes = by_label(masses.len());
            for (label, mass) in masses.iter_mut().enumerate() {
                *mass = &slopes.real(label) * &weights.map_or(Real::ONE, |weights| weights.real(label));
            }
            Ok(())
        })?;
        Ok(Masses { sum: total.real(0), variables, links })
    }
}

/// Takes each sample from the last state back, along an edge in proportion to what that has added to the state. `None`
/// if one is rejected.
fn attempt<const W: usize>(
    checkpoints: &Checkpoints<W, Floats>,
    mut draws: Draws,
    count: usize,
    rng: &mut Rng,
) -> Result<Option<Draws>, Limit> {
    // By sweep, the state of each sample, once the walk has come to the step that reads the sweep.
    let mut reached = vec![Vec::new(); checkpoints.sweeps()];
    reached.last_mut().into_iter().for_each(|trunk| *trunk = vec![0u32; count]);
    let mut is_rejected = false;
    checkpoints.backward(|Crossing { sweep, action, edges, weights, numbers: [before, after], states }| {
        let incoming = Lists::grouped(states[1], || edges.iter().map(|&edge| (edge.to as usize, edge)));
        for sample in 0..if is_rejected { 0 } else { count } {
            let state = reached[sweep][sample] as usize;
            let share = |edge: &Edge| {
                let weight = weights.map_or(Float::ONE, |weights| weights.values[edge.label as usize]);
                before.values[edge.from as usize].times::<true>(weight).share_of(after.values[state])
            };
            let term = |edge: &Edge| {
                let (mantissa, exponent) = before.dyadic(edge.from as usize);
                let weight = weights.map_or(Float::ONE.parts(), |weights| weights.dyadic(edge.label as usize));
                (mantissa * weight.0, exponent + weight.1)
            };
            let exact = || (incoming[state].iter().map(term).collect(), after.dyadic(state));
            let Some(place) = choose(rng, incoming[state].iter().map(share), exact) else {
                is_rejected = true;
                break;
            };
            let edge = incoming[state][place];
            reached[sweep][sample] = edge.from;
            match *action {
                Action::Decide { variable, .. } => draws.set(variable, sample, edge.label == 1),
                Action::Weigh { source: Source::Branch(branch), .. } => reached[branch].push(edge.label),
                Action::Weigh { .. } => {}
            }
        }
        Ok(())
    })?;
    Ok((!is_rejected).then_some(draws))
}
