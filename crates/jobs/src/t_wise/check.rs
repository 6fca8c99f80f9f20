//! Confirms a sample's coverage from the clauses alone. It uses neither the sampler's tables nor its light core.
//!
//! Single literals come first, then pairs, then triples. Each that the sample lacks must be refuted by unit propagation
//! or by CaDiCaL. Variables that are shown to be fixed, or equal to others, drop out on the way.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, Model};
use krom_core::sat::{Cadical, Propagator};
use rustc_hash::FxHashMap;

/// A literal, and the models of the sample that have it.
type Column = (Lit, Vec<u64>);

/// Whether `sample` has every combination of up to `strength` literals of `shown` variables that the tidy `clauses` allow.
pub(super) fn is_complete(
    sample: &[Model],
    variables: usize,
    clauses: &Clauses,
    shown: &[usize],
    strength: usize,
    budget: &Budget,
) -> Result<bool, Limit> {
    let Some(propagator) = Propagator::new(variables, clauses) else { return Ok(true) };
    let mut checker = Checker { propagator, cadical: Cadical::incremental(variables, clauses, 0, budget)?, budget };
    if sample.is_empty() {
        return checker.refutes(&[]);
    }
    let _room = budget.lease(16 * shown.len() * sample.len().div_ceil(64))?;
    let (mut columns, mut meter) = (Vec::new(), budget.meter());
    for &variable in shown {
        meter.tick(2 * sample.len())?;
        let both = Lit::both(variable).map(|literal| {
            let word =
                |models: &[Model]| models.iter().fold(0, |word, it| word << 1 | u64::from(literal.holds(&it.values)));
            (literal, Vec::from_iter(sample.chunks(64).map(word)))
        });
        match both.iter().find(|(_, models)| !meet(models, models)) {
            None => columns.extend(both),
            Some(&(missing, _)) if checker.refutes(&[missing])? => _ = checker.propagator.assume(!missing),
            Some(_) => return Ok(false),
        }
    }
    if strength == 1 {
        return Ok(true);
    }
    // A literal that agrees with an earlier one in the sample must do so in every model, and is then covered with it.
    let (mut firsts, mut distinct) = (FxHashMap::default(), Vec::new());
    for column @ (literal, models) in &columns {
        let first = *firsts.entry(models).or_insert(*literal);
        if first == *literal {
            distinct.push(column);
        } else if !checker.refutes(&[first, !*literal])? {
            return Ok(false);
        }
    }
    Ok(checker.has_all(2, &distinct)? && (strength == 2 || checker.has_all(3, &distinct)?))
}

#[inline]
fn meet(first: &[u64], second: &[u64]) -> bool {
    first.iter().zip(second).any(|(first, second)| first & second != 0)
}

struct Checker<'a> {
    propagator: Propagator,
    cadical: Cadical,
    budget: &'a Budget,
}

impl Checker<'_> {
    /// For pairs or triples, once all smaller combinations are confirmed.
    fn has_all(&mut self, size: usize, columns: &[&Column]) -> Result<bool, Limit> {
        let (mut meter, mut shared) = (self.budget.meter(), Vec::new());
        for (place, (first, with_first)) in columns.iter().enumerate() {
            meter.tick(1 + place)?;
            let (mut partners, strangers): (Vec<&Column>, Vec<_>) =
                columns[..place].iter().copied().partition(|(_, models)| meet(with_first, models));
            if size == 2 {
                if !self.refutes_each(&[*first], strangers.iter().map(|(literal, _)| *literal))? {
                    return Ok(false);
                }
                continue;
            }
            while let Some((second, with_second)) = partners.pop() {
                meter.tick(1 + partners.len())?;
                shared.clear();
                shared.extend(with_first.iter().zip(with_second).map(|(first, second)| first & second));
                let missing = partners.iter().filter(|(_, models)| !meet(&shared, models) && meet(with_second, models));
                if !self.refutes_each(&[*first, *second], missing.map(|(literal, _)| *literal))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether no model has `stem` with any of `lasts`.
    fn refutes_each(&mut self, stem: &[Lit], lasts: impl Iterator<Item = Lit>) -> Result<bool, Limit> {
        let mut lasts = lasts.peekable();
        if lasts.peek().is_none() {
            return Ok(true);
        }
        let (start, mut is_refuted) = (self.propagator.trail().len(), true);
        if stem.iter().all(|&literal| self.propagator.assume(literal)) {
            for last in lasts {
                is_refuted = is_refuted && (self.propagator.holds(!last) || self.refutes(&[stem, &[last]].concat())?);
            }
        }
        self.propagator.undo(start);
        Ok(is_refuted)
    }

    /// The trail must follow from `literals`.
    fn refutes(&mut self, literals: &[Lit]) -> Result<bool, Limit> {
        self.budget.check()?;
        let start = self.propagator.trail().len();
        let is_consistent = literals.iter().all(|&literal| self.propagator.assume(literal));
        self.propagator.undo(start);
        Ok(!is_consistent || !self.cadical.solve(literals)?)
    }
}
