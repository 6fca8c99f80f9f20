//! Weighted and projected sums over the models of any clauses.

use dashu_int::{IBig, Sign, UBig};
use rayon::prelude::*;

use super::binary::Counter;
use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::{Clauses, Lit, Network, Partition, tidy};
use crate::number::product;
use crate::sat::Cdcl;
use crate::search::count_clauses;
use crate::simplify::{Simplified, simplify};

/// Asks for a sum over the assignments to the shown variables that extend to a model, of their literals' weights'
/// product.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) variables: usize,
    pub(crate) clauses: &'a Clauses,
    /// By [`Lit::index`], of any sign; all one if `None`. Those of variables that are not shown are ignored.
    pub(crate) weights: Option<&'a [IBig]>,
    /// By variable; all if `None`.
    pub(crate) shown: Option<&'a [bool]>,
}

/// The answer to `question`; `None` if its clauses have no model. Runs inside [`Budget::on_threads`].
pub(crate) fn sum(question: &Question, seed: u64, budget: &Budget) -> Result<Option<IBig>, Limit> {
    let &Question { variables, clauses, weights, shown } = question;
    if weights.is_none() && shown.is_none() {
        return Ok(Some(models(variables, clauses, seed, budget)?).filter(|models| !models.is_zero()).map(IBig::from));
    }
    let mut solver = Cdcl::new(variables, clauses, seed, budget)?;
    if !solver.solve(&[])? {
        return Ok(None);
    }
    let weight = |literal: Lit| weights.map_or(IBig::ONE, |weights| weights[literal.index()].clone());
    if shown.is_none() && is_binary(clauses) && weights.iter().copied().flatten().all(|w| w.sign() == Sign::Positive) {
        let tidied = clauses.iter().map(<[Lit]>::to_vec).filter_map(|mut clause| tidy(&mut clause).then_some(clause));
        let mut network = Network::new(variables, &tidied.collect());
        for (variable, slot) in network.weights.iter_mut().enumerate() {
            let old = slot.take().map_or([UBig::ONE; 2], |old| *old);
            let [when_false, when_true] = Lit::both(variable).map(|literal| weight(literal).into_parts().1);
            *slot = Some(Box::new([when_false * &old[0], when_true * &old[1]]));
        }
        return Ok(Some(Counter::new(seed, budget).sum(network)?.into()));
    }
    let order: Vec<usize> = (0..variables).filter(|&variable| shown.is_none_or(|shown| shown[variable])).collect();
    let (mut total, mut open) = (IBig::ZERO, vec![Vec::new()]);
    while let Some(prefix) = open.pop() {
        if solver.solve(&prefix)? {
            match order.get(prefix.len()) {
                Some(&next) => open.extend(Lit::both(next).map(|literal| [&prefix[..], &[literal]].concat())),
                None => total += prefix.into_iter().map(weight).product::<IBig>(),
            }
        }
    }
    Ok(Some(total))
}

fn models(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<UBig, Limit> {
    budget.enter("simplifying");
    let Some(Simplified { variables, clauses, free }) = simplify(variables, clauses, budget)? else {
        return Ok(UBig::ZERO);
    };
    let counter = Counter::new(seed, budget);
    if is_binary(&clauses) {
        let network = Network::new(variables, &clauses);
        drop(clauses);
        return Ok(counter.sum(network)? << free);
    }
    // The search learns no clauses, so it is slow to find that there is no model.
    if !Cdcl::new(variables, &clauses, seed, budget)?.solve(&[])? {
        return Ok(UBig::ZERO);
    }
    budget.enter("counting");
    let partition = Partition::of_clauses(variables, clauses.iter());
    let groups = partition.group(&clauses);
    let component = |index: usize| {
        let (variables, clauses) = (partition.members[index].len(), partition.localise(&clauses, &groups[index]));
        if is_binary(&clauses) {
            counter.sum(Network::new(variables, &clauses))
        } else {
            count_clauses(variables, &clauses, seed, budget)
        }
    };
    let counts: Vec<UBig> = (0..groups.len()).into_par_iter().map(component).collect::<Result<_, _>>()?;
    Ok(product(&counts) << free)
}

fn is_binary(clauses: &Clauses) -> bool {
    clauses.iter().all(|clause| clause.len() <= 2)
}
