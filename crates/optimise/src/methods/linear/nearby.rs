//! Large neighbourhood search: fixes most variables, and gives the rest to a short branch and bound. It proves nothing.
//!
//! The relaxation of the whole problem tells which variables are in doubt (Danna, Rothberg and Le Pape, "Exploring
//! Relaxation Induced Neighborhoods to Improve MIP Solutions"). Each kind of neighbourhood grows while its searches end
//! in time, and shrinks while they do not.

use fastrand::Rng;
use krom_core::base::Limit;
use krom_core::formula::Lit;

use super::{Linear, NEARLY, Root};
use crate::board::{Board, Method, Turn};
use crate::forms::Cost;

/// A neighbourhood's search gets at least this much work, and this much more for each literal of the problem.
const LEAST_WORK: usize = 3_000_000;
const WORK_PER_LITERAL: usize = 200;
/// In a long run it gets one part in this many of all the work so far.
const PARTS: usize = 30;
const FIRST_SIZE: f64 = 40.0;
const GROWTH: f64 = 1.3;
/// It keeps its whole share until it has worked this many times as long as at its last gain.
const PATIENCE: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Around the relaxation's point, with the variables of least reduced cost free.
    Core,
    /// Around the best model, with those free too in which the two differ.
    Between,
    /// Around the best model, with the variables of some adjoining rows free.
    Region,
}

const KINDS: [Kind; 3] = [Kind::Core, Kind::Between, Kind::Region];

pub(crate) struct Nearby<'a> {
    /// A search of the whole problem, which stops once it has solved the relaxation at its root.
    guide: Linear<'a>,
    /// With the work at which it is given up.
    search: Option<(Linear<'a>, usize)>,
    /// By kind, how many variables stay free.
    sizes: [f64; KINDS.len()],
    round: usize,
    work: usize,
    last_gain: usize,
    rng: Rng,
}

impl<'a> Nearby<'a> {
    pub(crate) fn new(guide: Linear<'a>) -> Self {
        let (rng, sizes) = (Rng::with_seed(guide.setting.seed), [FIRST_SIZE; KINDS.len()]);
        Self { guide, search: None, sizes, round: 0, work: 0, last_gain: 5 * LEAST_WORK, rng }
    }

    /// The literals to fix, the surest first.
    fn wishes(&mut self, kind: Kind, best: &[bool]) -> Vec<Lit> {
        let (Self { guide, rng, .. }, mut wishes) = (self, Vec::new());
        let Some(Root { certificate, point, .. }) = &guide.root else { return Vec::new() };
        let mut distances = if kind == Kind::Region { guide.rows.distances(rng) } else { Vec::new() };
        distances.resize(point.len(), 0);
        for (variable, &name) in guide.part.names.iter().enumerate() {
            let Some(&value) = best.get(name as usize) else { break };
            let value = if kind == Kind::Core { point[variable] > 0.5 } else { value };
            let (doubt, noise) = ((f64::from(value) - point[variable]).abs(), rng.f64());
            let certainty = match kind {
                Kind::Region => f64::from(distances[variable]),
                _ if doubt > NEARLY => -doubt * noise,
                _ => (certificate.reduced_cost(variable).abs() + 1e-4) * (0.3 + noise),
            };
            wishes.push((certainty, Lit::new(variable, value)));
        }
        wishes.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        wishes.into_iter().map(|(_, literal)| literal).collect()
    }

    fn next_search(&mut self, board: &Board) -> Option<Linear<'a>> {
        let (best, kind) = (board.bounds().values.clone(), self.round % KINDS.len());
        let wishes = self.wishes(KINDS[kind], &best);
        let guide = &mut self.guide;
        guide.propagator.undo(guide.root.as_ref()?.units);
        let to_fix = guide.part.names.len().saturating_sub(self.sizes[kind] as usize);
        for literal in wishes {
            let length = guide.propagator.trail().len();
            if length < to_fix && !guide.propagator.assume(literal) {
                guide.propagator.undo(length);
            }
        }
        guide.restricted(&guide.part, &guide.propagator, Cost::MIN, 1.0)
    }

    fn end_search(&mut self, is_complete: bool) {
        let size = &mut self.sizes[self.round % KINDS.len()];
        *size = (*size * if is_complete { GROWTH } else { 1.0 / GROWTH })
            .clamp(10.0, 10.0 + self.guide.part.names.len() as f64);
        (self.search, self.round) = (None, self.round + 1);
    }
}

impl Method for Nearby<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let upper = board.upper();
        let work = if self.guide.root.is_none() {
            let turn = self.guide.step(board)?;
            if turn.lower == Some(Cost::MAX) {
                return Ok(turn);
            }
            self.last_gain += turn.work;
            turn.work
        } else if let Some((search, end)) = &mut self.search {
            let turn = search.step(board)?;
            if turn.lower >= Some(board.upper()) || self.work + turn.work > *end {
                self.end_search(turn.lower >= Some(board.upper()));
            }
            turn.work
        } else {
            let size = self.guide.part.size();
            let end = self.work + (LEAST_WORK + WORK_PER_LITERAL * size).max(self.work / PARTS);
            self.search = self.next_search(board).map(|search| (search, end));
            20 * size + 150 * self.guide.part.names.len()
        };
        self.work += work;
        self.last_gain = if board.upper() < upper { self.last_gain.max(self.work) } else { self.last_gain };
        Ok(Turn { work, lower: None })
    }

    fn promise(&self) -> f64 {
        (PATIENCE * self.last_gain as f64 / self.work as f64).powi(2).clamp(0.1, 1.0)
    }
}
