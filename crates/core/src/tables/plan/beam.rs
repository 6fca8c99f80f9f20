//! Beam search for the order of a sweep.
//!
//! The beam holds sets of decided variables, all of one size. A step that does not enlarge the frontier is taken
//! without looking at others, which keeps the beam from filling with reorderings of the same steps.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::frontier::{Frontier, Neighbours, Outlook, Side};
use super::sweep::states;
use crate::base::{Limit, Meter};

/// A set is ranked as if its present number of states lasted this many more steps.
const HORIZON: f64 = 12.0;
/// A variable is put off for at most this many steps past its turn, since every step looks at it again.
const MAX_DELAY: usize = 500;

pub(super) struct Beam<'a> {
    pub(super) neighbours: &'a Neighbours,
    /// An order to stay near.
    pub(super) guide: &'a [u32],
    /// How many places ahead of its turn in the guide a variable may be taken.
    pub(super) reach: usize,
    pub(super) width: usize,
    /// Bits charged for each unit of [`Outlook::spread`].
    pub(super) foresight: f32,
}

#[derive(Clone)]
struct Prefix<'a> {
    frontier: Frontier<'a>,
    cost: f64,
    /// The exclusive or of the decided variables' random codes.
    code: u64,
    /// Its last step in the history.
    last: u32,
    /// Everything before this place in the guide is decided.
    settled: usize,
}

struct Extension {
    rank: f64,
    code: u64,
    prefix: u32,
    /// `None` if the prefix has already taken its one free step.
    position: Option<u32>,
}

/// Steps as (the step before, the position decided).
type History = Vec<(u32, u32)>;

impl Beam<'_> {
    /// The best order found. Adds its cost, in about nanoseconds, to `work`.
    pub(super) fn search(&self, rng: &mut Rng, meter: &mut Meter, work: &mut f64) -> Result<Vec<u32>, Limit> {
        let size = self.neighbours.len();
        let codes: Vec<u64> = (0..size).map(|_| rng.u64(..)).collect();
        let mut history = History::new();
        let mut beam =
            vec![Prefix { frontier: Frontier::new(self.neighbours), cost: 0.0, code: 0, last: 0, settled: 0 }];
        let (mut extensions, mut seen) = (Vec::new(), FxHashSet::default());
        let degree = self.neighbours.linked.items().len() / size;
        for step in 0..size {
            let mut scanned = 0;
            for (prefix, index) in beam.iter_mut().zip(0..) {
                while prefix.is_decided(self.guide[prefix.settled]) {
                    prefix.settled += 1;
                }
                let end = if step > prefix.settled + MAX_DELAY { prefix.settled + 1 } else { step + self.reach };
                let window = &self.guide[prefix.settled..size.min(end)];
                scanned += window.len();
                let is_next = |position: u32| prefix.frontier.side(position as usize) == Side::Next;
                if let Some(&free) =
                    window.iter().find(|&&position| is_next(position) && prefix.frontier.is_free(position as usize))
                {
                    prefix.decide(free, &codes, &mut history);
                    let rank = self.rank(prefix.cost, prefix.frontier.outlook(), prefix.code);
                    extensions.push(Extension { rank, code: prefix.code, prefix: index, position: None });
                    continue;
                }
                let is_stuck = !window.iter().any(|&position| is_next(position));
                for &position in
                    window.iter().filter(|&&position| is_next(position) || is_stuck && !prefix.is_decided(position))
                {
                    let code = prefix.code ^ codes[position as usize];
                    let rank = self.rank(prefix.cost, prefix.frontier.outlook_after(position as usize), code);
                    extensions.push(Extension { rank, code, prefix: index, position: Some(position) });
                }
            }
            let copying = if self.width > 1 { size / 8 } else { 0 };
            let spent = 2 * scanned + extensions.len() * (25 + 2 * degree) + beam.len() * (100 + 10 * degree + copying);
            *work += spent as f64;
            meter.tick(spent / 16)?;

            let by_rank = |a: &Extension, b: &Extension| a.rank.total_cmp(&b.rank);
            if extensions.len() > 3 * self.width {
                extensions.select_nth_unstable_by(3 * self.width, by_rank);
                extensions.truncate(3 * self.width);
            }
            extensions.sort_unstable_by(by_rank);
            seen.clear();
            extensions.retain(|extension| seen.len() < self.width && seen.insert(extension.code));
            beam = extended(beam, &extensions, &codes, &mut history);
            extensions.clear();
        }
        let steps =
            std::iter::successors(Some(history[beam[0].last as usize]), |&(before, _)| Some(history[before as usize]));
        let mut order: Vec<u32> = steps.take(size).map(|(_, position)| position).collect();
        order.reverse();
        Ok(order)
    }

    /// The code breaks ties at random.
    fn rank(&self, cost: f64, outlook: Outlook, code: u64) -> f64 {
        let noise = f32::from(code as u8) / 8192.0;
        cost + HORIZON * states(outlook.log_states + self.foresight * outlook.spread as f32 + noise)
    }
}

impl Prefix<'_> {
    fn is_decided(&self, position: u32) -> bool {
        matches!(self.frontier.side(position as usize), Side::Frontier | Side::Behind)
    }

    fn decide(&mut self, position: u32, codes: &[u64], history: &mut History) {
        self.frontier.decide(position as usize);
        self.cost += states(self.frontier.outlook().log_states);
        self.code ^= codes[position as usize];
        history.push((self.last, position));
        self.last = history.len() as u32 - 1;
    }
}

/// The next beam, best first. A prefix is copied only for its second and later extensions.
fn extended<'a>(
    beam: Vec<Prefix<'a>>,
    extensions: &[Extension],
    codes: &[u64],
    history: &mut History,
) -> Vec<Prefix<'a>> {
    let mut uses = vec![0; beam.len()];
    extensions.iter().for_each(|extension| uses[extension.prefix as usize] += 1);
    let mut parents: Vec<Option<Prefix>> = beam.into_iter().map(Some).collect();
    let extend = |extension: &Extension| {
        let index = extension.prefix as usize;
        uses[index] -= 1;
        let mut prefix = if uses[index] == 0 { parents[index].take() } else { parents[index].clone() }?;
        extension.position.into_iter().for_each(|position| prefix.decide(position, codes, history));
        Some(prefix)
    };
    extensions.iter().filter_map(extend).collect()
}
