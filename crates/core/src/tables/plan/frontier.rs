//! Estimates how many states a sweep has after deciding a set of variables.
//!
//! The frontier is the decided variables that still have an undecided neighbour, and the states are at most its
//! consistent assignments. A frontier variable that shares a hard clause with `d` others there counts for
//! `log2(d + 2) / (d + 1)` bits: exact for cliques and a little low otherwise (Sah, Sawhney, Stoner and Zhao, "The
//! number of independent sets in an irregular graph"), which offsets the merging of equal residual formulas.

use std::sync::LazyLock;

use super::sweep::Input;
use crate::base::Lists;
use crate::formula::Implications;

/// Bits are kept as integers in these units, so that long runs of updates do not drift.
const UNITS_PER_BIT: f32 = 4096.0;

static UNITS_BY_DEGREE: LazyLock<[i32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|degree| ((degree as f32 + 2.0).log2() / (degree as f32 + 1.0) * UNITS_PER_BIT) as i32)
});

/// The two graphs on a sweep's positions that the estimate needs.
#[derive(Default)]
pub(super) struct Neighbours {
    /// Pairs that share a clause or an input. These keep a variable on the frontier.
    pub(super) linked: Lists<u32>,
    /// Pairs of which some combination of values is ruled out. These thin the states.
    tied: Lists<u32>,
    /// Outputs never leave the frontier.
    is_output: Vec<bool>,
}

impl Neighbours {
    pub(super) fn new(linked: Lists<u32>, tied: Lists<u32>, outputs: &[u32]) -> Self {
        let mut is_output = vec![false; linked.len()];
        outputs.iter().for_each(|&output| is_output[output as usize] = true);
        Self { linked, tied, is_output }
    }

    pub(super) fn len(&self) -> usize {
        self.is_output.len()
    }

    /// The position at which the variable at `position` leaves the frontier.
    pub(super) fn last_use(&self, position: usize) -> usize {
        let last_link = self.linked[position].iter().fold(position, |last, &other| last.max(other as usize));
        if self.is_output[position] { self.len() } else { last_link }
    }
}

pub(super) fn linked(direct: &Implications, inputs: &[Input]) -> Lists<u32> {
    let scopes = || inputs.iter().map(|input| &input.scope);
    let cliques = || scopes().flat_map(|scope| scope.iter().flat_map(|&a| scope.iter().map(move |&b| (a as usize, b))));
    distinct(&Lists::grouped(direct.len() / 2, || pairs(direct).chain(cliques())))
}

pub(super) fn tied(implied: &Implications) -> Lists<u32> {
    let both_ways = || pairs(implied).flat_map(|(a, b)| [(a, b), (b as usize, a as u32)]);
    distinct(&Lists::grouped(implied.len() / 2, both_ways))
}

fn pairs(graph: &Implications) -> impl Iterator<Item = (usize, u32)> {
    graph
        .iter()
        .enumerate()
        .flat_map(|(index, implied)| implied.iter().map(move |other| (index / 2, other.variable() as u32)))
}

/// Without loops and repeats.
fn distinct(lists: &Lists<u32>) -> Lists<u32> {
    let (mut result, mut last_listed_by) = (Lists::default(), vec![usize::MAX; lists.len()]);
    for (index, list) in lists.iter().enumerate() {
        last_listed_by[index] = index;
        result.push(
            list.iter()
                .copied()
                .filter(|&other| std::mem::replace(&mut last_listed_by[other as usize], index) != index),
        );
    }
    result
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Side {
    #[default]
    Ahead,
    /// Undecided, with a decided neighbour.
    Next,
    Frontier,
    Behind,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// Undecided linked neighbours, and one more for an output.
    open: u32,
    /// Tied neighbours on the frontier.
    ties: u16,
    side: Side,
    /// Deciding this variable would take another off the frontier.
    releases: bool,
}

/// A set of decided variables.
#[derive(Clone)]
pub(super) struct Frontier<'a> {
    neighbours: &'a Neighbours,
    units_by_degree: &'a [i32; 256],
    cells: Vec<Cell>,
    units: i32,
    /// The number of variables on [`Side::Next`] less the number on [`Side::Frontier`].
    spread: i32,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(neighbours: &'a Neighbours) -> Self {
        let cell = |(linked, &is_output): (&[u32], &bool)| Cell {
            open: linked.len() as u32 + u32::from(is_output),
            ..Cell::default()
        };
        let cells = neighbours.linked.iter().zip(&neighbours.is_output).map(cell).collect();
        Self { neighbours, units_by_degree: &UNITS_BY_DEGREE, cells, units: 0, spread: 0 }
    }

    /// The estimate after each step of `order`.
    pub(super) fn profile(neighbours: &'a Neighbours, order: impl Iterator<Item = usize>) -> Vec<f32> {
        let mut frontier = Self::new(neighbours);
        let step = |position| {
            frontier.decide(position);
            frontier.outlook().log_states
        };
        order.map(step).collect()
    }

    pub(super) fn side(&self, position: usize) -> Side {
        self.cells[position].side
    }

    /// Whether deciding this variable leaves the frontier no larger.
    pub(super) fn is_free(&self, position: usize) -> bool {
        self.cells[position].releases || self.cells[position].open == 0
    }

    pub(super) fn outlook(&self) -> Outlook {
        Outlook { log_states: self.units as f32 / UNITS_PER_BIT, spread: self.spread }
    }

    /// The outlook after deciding a variable that is not free.
    pub(super) fn outlook_after(&self, position: usize) -> Outlook {
        let reached =
            self.neighbours.linked[position].iter().filter(|&&other| self.side(other as usize) == Side::Ahead).count();
        let mut units = self.units + self.units_for(self.cells[position].ties);
        for &other in &self.neighbours.tied[position] {
            let Cell { ties, side, .. } = self.cells[other as usize];
            units += i32::from(side == Side::Frontier) * (self.units_for(ties.wrapping_add(1)) - self.units_for(ties));
        }
        let spread = self.spread + reached as i32 - 1 - i32::from(self.side(position) == Side::Next);
        Outlook { log_states: units as f32 / UNITS_PER_BIT, spread }
    }

    pub(super) fn decide(&mut self, position: usize) {
        self.spread -= i32::from(self.side(position) == Side::Next);
        self.cells[position].side = Side::Behind;
        for &other in &self.neighbours.linked[position] {
            let cell = &mut self.cells[other as usize];
            cell.open -= 1;
            match (cell.side, cell.open) {
                (Side::Ahead, _) => (cell.side, self.spread) = (Side::Next, self.spread + 1),
                (Side::Frontier, 0) => self.shift(other as usize, Side::Behind),
                (Side::Frontier, 1) => self.mark_last_neighbour(other as usize),
                _ => {}
            }
        }
        if self.cells[position].open > 0 {
            self.shift(position, Side::Frontier);
        }
        if self.cells[position].open == 1 {
            self.mark_last_neighbour(position);
        }
    }

    #[inline]
    fn units_for(&self, ties: u16) -> i32 {
        self.units_by_degree[usize::from(ties.min(255))]
    }

    /// Moves a decided variable onto the frontier or off it.
    fn shift(&mut self, position: usize, side: Side) {
        let sign = if side == Side::Frontier { 1 } else { -1 };
        self.cells[position].side = side;
        self.spread -= sign;
        self.units += sign * self.units_for(self.cells[position].ties);
        for &other in &self.neighbours.tied[position] {
            let Cell { ties, side, .. } = self.cells[other as usize];
            let changed = ties.wrapping_add_signed(sign as i16);
            self.units += i32::from(side == Side::Frontier) * (self.units_for(changed) - self.units_for(ties));
            self.cells[other as usize].ties = changed;
        }
    }

    fn mark_last_neighbour(&mut self, position: usize) {
        let is_undecided = |other: &&u32| matches!(self.side(**other as usize), Side::Ahead | Side::Next);
        if let Some(&last) = self.neighbours.linked[position].iter().find(is_undecided) {
            self.cells[last as usize].releases = true;
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub(super) log_states: f32,
    /// How many more variables border on the frontier than are on it: a sign of where it is heading.
    pub(super) spread: i32,
}
