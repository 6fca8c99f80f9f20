//! Exclusive ors as chains of gates, after Gaussian elimination of the variables that nothing else mentions.

use super::Encoder;
use crate::base::{Limit, Meter};
use crate::formula::{Formula, Lit};

/// Elimination is left out where it could take more operations on words than this.
const MAX_ELIMINATION_WORK: usize = 1 << 32;
const MAX_MATRIX_WORDS: usize = 1 << 23;

/// A sum modulo two.
pub(super) struct Equation {
    variables: Vec<usize>,
    is_odd: bool,
}

impl Equation {
    pub(super) fn of(literals: &[Lit]) -> Self {
        let mut sorted: Vec<usize> = literals.iter().map(|literal| literal.variable()).collect();
        sorted.sort_unstable();
        let variables = sorted.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        Self { variables, is_odd: literals.iter().filter(|literal| !literal.value()).count() % 2 == 0 }
    }

    /// The last variable is the output of the last gate, so the counter drops the whole chain if nothing reads it.
    pub(super) fn encode(&self, encoder: &mut Encoder) -> Result<(), Limit> {
        let mut rest = self.variables.iter().map(|&variable| Lit::new(variable, true));
        let mut sum = rest.next();
        while rest.len() > 2 {
            let helper = encoder.helper()?;
            forbid_parity(&Vec::from_iter(sum.into_iter().chain(rest.next()).chain([helper])), true, encoder)?;
            sum = Some(helper);
        }
        forbid_parity(&Vec::from_iter(sum.into_iter().chain(rest)), !self.is_odd, encoder)
    }
}

/// One clause for each assignment to a few literals that has this parity.
fn forbid_parity(literals: &[Lit], is_odd: bool, encoder: &mut Encoder) -> Result<(), Limit> {
    let mut rows = (0..1u32 << literals.len()).filter(|row| (row.count_ones() % 2 == 1) == is_odd);
    rows.try_for_each(|row| {
        encoder.add(literals.iter().enumerate().map(|(bit, &it)| if row >> bit & 1 == 1 { !it } else { it }))
    })
}

/// An equivalent system, in which as many equations as possible end in a variable that occurs nowhere else. Such an
/// equation costs a count or a search nothing. Other pivots would only make a sparse system dense, so they serve
/// only to find a contradiction.
pub(super) fn eliminated(equations: Vec<Equation>, rest: &Formula, meter: &mut Meter) -> Result<Vec<Equation>, Limit> {
    let mut columns: Vec<usize> = equations.iter().flat_map(|equation| &equation.variables).copied().collect();
    columns.sort_unstable();
    columns.dedup();
    let words = columns.len() / 64 + 1;
    let size = equations.len().saturating_mul(words);
    if size > MAX_MATRIX_WORDS || size.saturating_mul(equations.len()) > MAX_ELIMINATION_WORK {
        return Ok(equations);
    }
    let row = |equation: &Equation| {
        let mut row = vec![0; words];
        let bits = equation.variables.iter().map(|variable| columns.partition_point(|other| other < variable));
        bits.chain(equation.is_odd.then_some(columns.len())).for_each(|bit| row[bit / 64] |= 1 << (bit % 64));
        row
    };
    let mut matrix = Matrix { rows: equations.iter().map(row).collect(), pivots: Vec::new() };

    let (mut is_free, shown) = (vec![rest.terms.weights.others.is_none(); rest.variables], rest.shown());
    let taken = rest.clauses.items().iter().map(|literal| literal.variable());
    taken.chain(rest.terms.weights.given.keys().copied()).for_each(|variable| is_free[variable] = false);
    // A shown variable that depends on hidden ones cannot be dropped, so those go first.
    let mut free: Vec<usize> = (0..columns.len()).filter(|&column| is_free[columns[column]]).collect();
    free.sort_by_key(|&column| shown.as_ref().is_some_and(|shown| shown[columns[column]]));
    matrix.eliminate(free, meter)?;

    let mut others = Matrix { rows: matrix.rows[matrix.pivots.len()..].to_vec(), pivots: Vec::new() };
    others.eliminate(0..=columns.len(), meter)?;
    if others.pivots.last() == Some(&columns.len()) {
        return Ok(vec![Equation { variables: Vec::new(), is_odd: true }]);
    }
    let equation = |(index, row): (usize, &Vec<u64>)| {
        let pivot = matrix.pivots.get(index).copied();
        meter.tick(columns.len())?;
        let members = (0..columns.len()).filter(|&column| has(row, column) && Some(column) != pivot).chain(pivot);
        Ok(Equation { variables: members.map(|column| columns[column]).collect(), is_odd: has(row, columns.len()) })
    };
    matrix.rows.iter().enumerate().map(equation).collect()
}

/// Row `i` is the only one with column `pivots[i]`. The last column is the right-hand side.
struct Matrix {
    rows: Vec<Vec<u64>>,
    pivots: Vec<usize>,
}

impl Matrix {
    fn eliminate(&mut self, columns: impl IntoIterator<Item = usize>, meter: &mut Meter) -> Result<(), Limit> {
        for column in columns {
            meter.tick(self.rows.len())?;
            let rank = self.pivots.len();
            let Some(found) = (rank..self.rows.len()).find(|&row| has(&self.rows[row], column)) else { continue };
            self.rows.swap(rank, found);
            let pivot = self.rows[rank].clone();
            for (_, row) in self.rows.iter_mut().enumerate().filter(|(index, row)| *index != rank && has(row, column)) {
                meter.tick(row.len())?;
                row.iter_mut().zip(&pivot).for_each(|(word, other)| *word ^= other);
            }
            self.pivots.push(column);
        }
        Ok(())
    }
}

fn has(row: &[u64], column: usize) -> bool {
    row[column / 64] >> (column % 64) & 1 == 1
}
