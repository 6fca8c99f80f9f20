//! Finds the many-valued variables that a formula encodes, whether in binary digits or with a variable for each value.

use krom_core::base::{Limit, Lists, Meter};
use krom_core::formula::{Lit, Partition};
use rustc_hash::FxHashMap;

use crate::simplify::Simplified;

pub(super) const MAX_GROUPS: usize = 256;
/// The most variables of a group, and the most values.
pub(super) const MAX_SIZE: usize = 8;

/// Sets of variables, such that no clause has variables of more than two.
pub(crate) struct Groups {
    pub(super) members: Lists<u32>,
    /// The assignments to each group that satisfy its own clauses. Bit `i` is the value of its `i`th member.
    pub(super) values: Lists<u8>,
    /// Pairs of values that some clause forbids, by their places among all values.
    pub(super) conflicts: Vec<[u32; 2]>,
}

impl Groups {
    /// `None` unless there are few enough groups, with few enough values.
    pub(crate) fn of(formula: &Simplified, meter: &mut Meter) -> Result<Option<Self>, Limit> {
        let &Simplified { variables, ref clauses, .. } = formula;
        if variables > MAX_GROUPS * MAX_SIZE || clauses.iter().any(|it| !(1..=2 * MAX_SIZE).contains(&it.len())) {
            return Ok(None);
        }
        let members = inseparable(formula, meter)?;
        if members.len() > MAX_GROUPS || members.iter().any(|group| group.len() > MAX_SIZE) {
            return Ok(None);
        }
        let mut places = vec![(0, 0); variables];
        for (group, members) in members.iter().enumerate() {
            members.iter().zip(0..).for_each(|(&variable, bit)| places[variable as usize] = (group, bit));
        }
        let group_of = |literal: &Lit| places[literal.variable()].0;
        let satisfies = |group: usize, value: u8, clause: &[Lit]| {
            clause.iter().any(|it| group_of(it) == group && (value >> places[it.variable()].1 & 1 == 1) == it.value())
        };
        let (mut own, mut shared) = (vec![Vec::new(); members.len()], Vec::new());
        for clause in clauses.iter() {
            meter.tick(clause.len())?;
            let first = group_of(&clause[0]);
            let mut others = clause.iter().map(group_of).filter(|&group| group != first);
            match others.next() {
                None => own[first].push(clause),
                Some(second) if others.all(|group| group == second) => shared.push(([first, second], clause)),
                Some(_) => return Ok(None),
            }
        }
        let mut values = Lists::default();
        for (group, members) in members.iter().enumerate() {
            meter.tick(own[group].len() << members.len())?;
            let all = 0..=u8::MAX >> (MAX_SIZE - members.len());
            values.push(all.filter(|&value| own[group].iter().all(|clause| satisfies(group, value, clause))));
        }
        if values.iter().any(|values| values.len() > MAX_SIZE) {
            return Ok(None);
        }
        let mut conflicts = Vec::new();
        for ([first, second], clause) in shared {
            meter.tick(MAX_SIZE * clause.len())?;
            let breaking = |group: usize| {
                let places = values[group].iter().zip(values.start(group) as u32..);
                places.filter(move |&(&value, _)| !satisfies(group, value, clause)).map(|(_, place)| place)
            };
            breaking(first).for_each(|one| conflicts.extend(breaking(second).map(|other| [one, other])));
        }
        Ok(Some(Self { members, values, conflicts }))
    }
}

/// Joins two variables if both are in most of the wide clauses that hold either.
fn inseparable(formula: &Simplified, meter: &mut Meter) -> Result<Lists<u32>, Limit> {
    let (mut uses, mut together) = (vec![0u32; formula.variables], FxHashMap::<[usize; 2], u32>::default());
    for clause in formula.clauses.iter().filter(|clause| clause.len() > 2) {
        meter.tick(clause.len().pow(2))?;
        for (place, literal) in clause.iter().enumerate() {
            uses[literal.variable()] += 1;
            for other in &clause[..place] {
                let pair = [literal.min(other), literal.max(other)].map(|it| it.variable());
                *together.entry(pair).or_default() += 1;
            }
        }
    }
    together.retain(|&[a, b], both| 3 * *both > uses[a] + uses[b]);
    let alone = (0..formula.variables).map(|variable| [variable; 2]);
    Ok(Partition::new(formula.variables, together.into_keys().chain(alone)).members)
}
