//! Gaussian elimination of the variables that only exclusive ors mention.
//!
//! A sparse system is only made triangular, with the pivots that fill in least (Markowitz, "The Elimination Form of the
//! Inverse and its Application to Linear Programming"), since back substitution would make even a chain dense. Whatever
//! is dense, or becomes so, is reduced fully as a matrix of bits.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::Rows;
use super::parity::Equation;
use crate::base::{Limit, Meter};
use crate::formula::Formula;

/// A matrix is not reduced if that could take more operations on words than this.
const MAX_MATRIX_WORK: usize = 1 << 32;
const MAX_MATRIX_WORDS: usize = 1 << 23;
/// Sparse elimination may change this many entries for each that it is given, and hold this many.
const WORK_PER_ENTRY: usize = 64;
const MAX_FILL: usize = 4;

/// An equivalent system, in which as many equations as possible end in a pivot: a variable that occurs in no later
/// equation and nowhere else. Such equations cost a count or a search nothing, since they drop out one after another.
/// Other pivots would only make a sparse system dense, so they serve only to find a contradiction.
pub(super) fn eliminated(
    given: Vec<Equation>,
    rest: &Formula,
    rows: &Rows,
    meter: &mut Meter,
) -> Result<Vec<Equation>, Limit> {
    let (mut is_free, shown) = (vec![rest.terms.weights.others.is_none(); rest.variables], rest.shown());
    let terms = rows.list.iter().flat_map(|row| &row.terms).map(|term| &term.0);
    let taken = rest.clauses.items().iter().chain(terms).map(|literal| literal.variable());
    taken.chain(rest.terms.weights.given.keys().copied()).for_each(|variable| is_free[variable] = false);
    let mut system = System { solved: Vec::new(), open: given.clone() };
    // A shown variable that depends on hidden ones cannot be dropped, so those go first.
    if let Some(shown) = shown {
        system.eliminate(|variable| is_free[variable] && !shown[variable], meter)?;
    }
    system.eliminate(|variable| is_free[variable], meter)?;

    let mut others = System { solved: Vec::new(), open: system.open.clone() };
    others.eliminate(|_| true, meter)?;
    if others.open.iter().any(|equation| equation.variables.is_empty() && equation.is_odd) {
        return Ok(vec![Equation { variables: Vec::new(), is_odd: true }]);
    }
    // Short equations keep related variables together, and their long sums do not. Those must save much to be worth it.
    let ([longest, entries], [longest_left, entries_left]) = (extent(&given), extent(&system.open));
    if longest_left > 2 * longest && 4 * entries_left > entries {
        return Ok(given);
    }
    system.solved.append(&mut system.open);
    Ok(system.solved)
}

/// The length of the longest equation, and the total length.
fn extent(equations: &[Equation]) -> [usize; 2] {
    let lengths = equations.iter().map(|equation| equation.variables.len());
    [lengths.clone().max().unwrap_or(0), lengths.sum()]
}

struct System {
    /// Each ends in its pivot.
    solved: Vec<Equation>,
    open: Vec<Equation>,
}

impl System {
    /// Takes pivots until the open equations have none that is allowed, or are too many for a matrix and far from sparse.
    fn eliminate(&mut self, may_pivot: impl Fn(usize) -> bool, meter: &mut Meter) -> Result<(), Limit> {
        self.eliminate_sparsely(&may_pivot, meter)?;
        self.reduce_matrix(&may_pivot, meter)
    }

    /// The variables of the open equations, in order. A column is a place among them.
    fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::from_iter(self.open.iter().flat_map(|equation| &equation.variables).copied());
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    fn eliminate_sparsely(&mut self, may_pivot: &impl Fn(usize) -> bool, meter: &mut Meter) -> Result<(), Limit> {
        let variables = self.variables();
        let mut matrix = Sparse { columns: vec![BTreeSet::new(); variables.len()], ..Sparse::default() };
        for (equation, row) in self.open.iter().zip(0..) {
            meter.tick(16 * equation.variables.len())?;
            matrix.rows.push(BTreeSet::new());
            equation.variables.iter().for_each(|&variable| matrix.flip(row, column_of(variable, &variables) as u32));
        }
        let (mut parities, given) = (Vec::from_iter(self.open.drain(..).map(|it| it.is_odd)), matrix.entries);
        let (mut height, mut width, mut work) = (parities.len(), variables.len(), 0);
        let candidate = |matrix: &Sparse, column: u32| {
            Some(Reverse((matrix.cost(column).filter(|_| may_pivot(variables[column as usize]))?, column)))
        };
        let mut queue = BinaryHeap::from_iter((0..width as u32).filter_map(|column| candidate(&matrix, column)));
        let equation = |columns: &mut dyn Iterator<Item = u32>, is_odd| Equation {
            variables: columns.map(|column| variables[column as usize]).collect(),
            is_odd,
        };
        while let Some(entry @ Reverse(((count, _), pivot))) = queue.pop() {
            // An entry is out of date once a row of its column has changed.
            let present = candidate(&matrix, pivot);
            if present != Some(entry) {
                queue.extend(present.filter(|Reverse(((now, _), _))| *now == count));
                continue;
            }
            // A variable of one or two equations leaves fewer entries than before.
            let is_dense = 64 * matrix.entries >= height * width;
            if count > 2 && (is_dense || matrix.entries > MAX_FILL * given || work > WORK_PER_ENTRY * given) {
                break;
            }
            let rows = Vec::from_iter(matrix.columns[pivot as usize].iter().copied());
            let source = rows.iter().copied().min_by_key(|&row| matrix.rows[row as usize].len()).unwrap_or_default();
            let (columns, is_odd) = (matrix.rows[source as usize].clone(), parities[source as usize]);
            // Added to itself too, the pivot's row is left empty.
            for &row in &rows {
                meter.tick(16 * columns.len())?;
                columns.iter().for_each(|&column| matrix.flip(row, column));
                parities[row as usize] ^= is_odd;
            }
            (height, work) = (height - 1, work + rows.len() * columns.len());
            width -= columns.iter().filter(|&&column| matrix.columns[column as usize].is_empty()).count();
            queue.extend(columns.iter().filter_map(|&column| candidate(&matrix, column)));
            self.solved.push(equation(&mut columns.into_iter().filter(|&it| it != pivot).chain([pivot]), is_odd));
        }
        let left = matrix.rows.into_iter().zip(parities).filter(|(row, is_odd)| *is_odd || !row.is_empty());
        self.open.extend(left.map(|(row, is_odd)| equation(&mut row.into_iter(), is_odd)));
        Ok(())
    }

    /// Gauss-Jordan elimination. The last column is the right-hand side.
    fn reduce_matrix(&mut self, may_pivot: &impl Fn(usize) -> bool, meter: &mut Meter) -> Result<(), Limit> {
        let variables = self.variables();
        let (width, words) = (variables.len(), variables.len() / 64 + 1);
        let size = self.open.len().saturating_mul(words);
        if size > MAX_MATRIX_WORDS
            || size.saturating_mul(self.open.len()) > MAX_MATRIX_WORK
            || !variables.iter().any(|&variable| may_pivot(variable))
        {
            return Ok(());
        }
        let bits = |equation: Equation| {
            let mut row = vec![0u64; words];
            let columns = equation.variables.iter().map(|&variable| column_of(variable, &variables));
            columns.chain(equation.is_odd.then_some(width)).for_each(|bit| row[bit / 64] |= 1 << (bit % 64));
            row
        };
        let has = |row: &[u64], column: usize| row[column / 64] >> (column % 64) & 1 == 1;
        let (mut rows, mut pivots) = (Vec::from_iter(self.open.drain(..).map(bits)), Vec::new());
        for column in (0..width).filter(|&column| may_pivot(variables[column])) {
            meter.tick(rows.len())?;
            let rank = pivots.len();
            let Some(found) = (rank..rows.len()).find(|&row| has(&rows[row], column)) else { continue };
            rows.swap(rank, found);
            let source = rows[rank].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(index, row)| *index != rank && has(row, column)) {
                meter.tick(words)?;
                row.iter_mut().zip(&source).for_each(|(word, other)| *word ^= other);
            }
            pivots.push(column);
        }
        for (index, row) in rows.iter().enumerate() {
            meter.tick(width)?;
            let pivot = pivots.get(index).copied();
            let columns = (0..width).filter(|&column| has(row, column) && Some(column) != pivot).chain(pivot);
            let equation = Equation { variables: columns.map(|it| variables[it]).collect(), is_odd: has(row, width) };
            if pivot.is_some() { &mut self.solved } else { &mut self.open }.push(equation);
        }
        Ok(())
    }
}

fn column_of(variable: usize, variables: &[usize]) -> usize {
    variables.partition_point(|&other| other < variable)
}

/// The ones of a matrix, by row and by column.
#[derive(Default)]
struct Sparse {
    rows: Vec<BTreeSet<u32>>,
    columns: Vec<BTreeSet<u32>>,
    entries: usize,
}

impl Sparse {
    fn flip(&mut self, row: u32, column: u32) {
        let (across, down) = (&mut self.rows[row as usize], &mut self.columns[column as usize]);
        if across.insert(column) {
            down.insert(row);
            self.entries += 1;
        } else {
            across.remove(&column);
            down.remove(&row);
            self.entries -= 1;
        }
    }

    /// The number of a column's rows, and the length of the shortest of the first few; `None` if it is empty.
    fn cost(&self, column: u32) -> Option<(usize, usize)> {
        let rows = &self.columns[column as usize];
        Some((rows.len(), rows.iter().take(4).map(|&row| self.rows[row as usize].len()).min()?))
    }
}
