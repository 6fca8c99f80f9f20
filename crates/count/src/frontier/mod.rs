//! Dynamic programming on linear constraints. The variables are set in order, and a *state* is what each row that is under
//! way still needs. The states form an ordered decision diagram (Kawahara, Inoue, Iwashita and Minato, "Frontier-Based
//! Search for Enumerating All Constrained Subgraphs with Compressed Representation").
//!
//! A sum of a thousand values is one number here, and ten entangled digits or a thousand helpers as clauses.

mod answer;
mod orders;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Formula, Lit, Row, tidy};
use rustc_hash::FxHashMap;

/// It is tried if encoding the rows takes more helpers than this for each other variable, and may then do so much work for
/// each helper, in about nanoseconds.
const HELPERS_PER_VARIABLE: usize = 2;
const WORK_PER_HELPER: usize = 100_000;
/// No layer may take more than this many times an even share of the work, so an explosion is given up early.
const UNEVENNESS: usize = 6;
/// The child of a value that breaks a row.
const DEAD: u32 = u32::MAX;

pub struct Frontier {
    order: Vec<usize>,
    /// For each variable in order, and each state before it, the state after either value.
    layers: Vec<Vec<[u32; 2]>>,
    /// Whether the last layer leads anywhere.
    has_model: bool,
}

/// A row that is under way, in one layer.
struct Slot {
    row: usize,
    /// Its place in the states before; `None` if it starts here.
    source: Option<usize>,
    /// What either value of the variable gives it, and what the later ones can.
    gains: [i128; 2],
    later: i128,
}

impl Frontier {
    /// `None` unless it is narrow, and worth trying beside an encoding of the `rows` that has so many variables in all.
    pub fn new(
        (&Formula { variables, ref clauses, .. }, rows): (&Formula, &[Row]),
        encoded: usize,
        kernel: Option<&str>,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let helpers = encoded - variables;
        let allowance = match kernel {
            Some("frontier") => usize::MAX / UNEVENNESS,
            None if helpers > HELPERS_PER_VARIABLE * variables => WORK_PER_HELPER * helpers,
            _ => return Ok(None),
        };
        let (_span, mut rows) = (budget.span("frontier"), rows.to_vec());
        for mut clause in clauses.iter().map(<[Lit]>::to_vec) {
            if clause.is_empty() {
                return Ok(None);
            } else if tidy(&mut clause) {
                rows.push(Row { terms: clause.into_iter().map(|literal| (literal, 1)).collect(), degree: 1 });
            }
        }
        for order in [orders::row_by_row(variables, &rows), (0..variables).collect()] {
            if let Some(frontier) = Self::along(order, &rows, allowance, budget)? {
                kernel.iter().for_each(|name| log::debug!("forced kernel: {name}"));
                log::debug!("a frontier of {} states", frontier.states());
                return Ok(Some(frontier));
            }
        }
        Ok(None)
    }

    fn states(&self) -> usize {
        self.layers.iter().map(Vec::len).sum()
    }

    fn along(order: Vec<usize>, rows: &[Row], allowance: usize, budget: &Budget) -> Result<Option<Self>, Limit> {
        let (occurrences, mut places) = (Row::occurrences(order.len(), rows), vec![None; rows.len()]);
        let (mut open, mut needs, mut states) = (Vec::<Slot>::new(), Vec::<i128>::new(), 1);
        let (mut layers, mut work, mut bytes, mut meter) = (Vec::new(), 0, 0, budget.meter());
        for &variable in &order {
            let width = open.len();
            for (place, slot) in open.iter_mut().enumerate() {
                (places[slot.row], slot.source, slot.gains) = (Some(place), Some(place), [0; 2]);
            }
            for literal in Lit::both(variable) {
                for &(row, coefficient) in &occurrences[literal.index()] {
                    let row = row as usize;
                    let place = *places[row].get_or_insert_with(|| {
                        let later = rows[row].slack(|_| true) + rows[row].degree;
                        open.push(Slot { row, source: None, gains: [0; 2], later });
                        open.len() - 1
                    });
                    open[place].gains[usize::from(literal.value())] = coefficient;
                    open[place].later -= coefficient;
                }
            }
            let step = states * (60 + 6 * open.len());
            (work, bytes) = (work + step, bytes + 8 * states);
            let is_cramped = bytes + states * (64 * open.len() + 100) > budget.leasable() / 2;
            if work > allowance || step > UNEVENNESS * allowance / order.len() || is_cramped {
                return Ok(None);
            }
            let (mut children, mut is_alive) = (Vec::new(), Vec::with_capacity(2 * states));
            for state in (0..states).map(|state| &needs[state * width..][..width]) {
                meter.tick(20 + open.len())?;
                for value in [0, 1] {
                    let start = children.len();
                    let can_hold = open.iter().all(|slot| {
                        let need = slot.source.map_or(rows[slot.row].degree, |place| state[place]) - slot.gains[value];
                        children.extend((slot.later > 0).then_some(need.max(0)));
                        need <= slot.later
                    });
                    children.truncate(if can_hold { children.len() } else { start });
                    is_alive.push(can_hold);
                }
            }
            open.retain(|slot| slot.later > 0);
            let (mut numbers, mut rest) =
                (FxHashMap::with_capacity_and_hasher(2 * states, Default::default()), &children[..]);
            needs.clear();
            let mut number = |is_alive: bool| {
                let Some(child) = is_alive.then(|| rest.split_off(..open.len())).flatten() else { return DEAD };
                let next = numbers.len() as u32;
                *numbers.entry(child).or_insert_with(|| {
                    needs.extend(child);
                    next
                })
            };
            layers.push(is_alive.as_chunks().0.iter().map(|pair| pair.map(&mut number)).collect());
            states = numbers.len();
        }
        Ok(Some(Self { order, layers, has_model: states > 0 }))
    }
}
