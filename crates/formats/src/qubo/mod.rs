//! QUBO and Ising files: lists of terms, and matrices.

mod coo;
mod detect;
mod listed;
mod notes;

use krom_core::base::{Rational, Result};
use krom_core::formula::Qubo;
use rustc_hash::FxHashSet;

use super::detect::{SAMPLE_LINES, extension};
use super::matrix::{Entry, Market, Symmetry, read_dense};
use super::report::{Place, Report};
use super::text::Text;
use super::{Choice, Format};
pub(super) use detect::detect;
use notes::Notes;

/// With `is_ising` the variables are spins. Otherwise they are 0 or 1, unless the file says that they are spins.
pub(super) fn read(
    format: Format,
    is_ising: bool,
    choice: &Choice,
    text: &mut Text,
    report: &mut Report,
) -> Result<Qubo> {
    choice.check(format, report)?;
    let mut notes = Notes::new(is_ising || format == Format::Qubist);
    if matches!(format, Format::Matrix | Format::MatrixMarket) {
        for line in text.sample(0..=SAMPLE_LINES, |line| line.first_word().starts_with_any(b"#%"))? {
            notes.read(line, report)?;
        }
    }
    let qubo = match format {
        Format::Matrix => read_matrix(text, choice, report)?,
        Format::MatrixMarket => read_market(text, report)?,
        Format::Coo => coo::read(text, &mut notes, report)?,
        _ => listed::read(format, text, &mut notes, report)?,
    };
    let is_told = choice.is_format_given || ["sparse", "qs", "bq", "biqmac"].contains(&&*extension(report.file));
    if format == Format::BiqMac && !is_told && !notes.has_comments && may_be_qubist(&qubo) {
        let doubt = "this could be a QUBO of Biq Mac, numbered from 1, or an Ising model of Qubist, numbered from 0; give \
                     `--format biqmac` or `--format qubist`";
        return Err(report.error(Place::line_start(1), doubt));
    }
    let qubo = notes.apply(qubo);
    if qubo.is_ising && format == Format::BiqMac {
        let doubt = "in Biq Mac's format each coupling counts twice; in the formats `coo` and `qubist` it counts once";
        report.warn(Place::line_start(1), doubt);
    }
    Ok(qubo)
}

/// Qubist's files look like Biq Mac's, and have couplings. They number their spins from 0, so none has the variable N.
fn may_be_qubist(qubo: &Qubo) -> bool {
    let mut pairs = qubo.terms.iter().map(|(ends, _)| ends.map(|end| end as usize));
    pairs.clone().any(|[first, second]| first != second) && !pairs.any(|ends| ends.contains(&(qubo.variables - 1)))
}

fn read_matrix(text: &mut Text, choice: &Choice, report: &mut Report) -> Result<Qubo> {
    let mut qubo = Qubo::default();
    let matrix = read_dense(text, choice, report, |entry, _| qubo.add_term(entry.row, entry.column, entry.value))?;
    Ok(Qubo { terms: qubo.terms, labels: matrix.labels, ..Qubo::new(matrix.size)? })
}

/// Entries at the same place add up, as they do for SciPy.
fn read_market(text: &mut Text, report: &mut Report) -> Result<Qubo> {
    let matrix = Market::read_header(text, report)?;
    let (mut qubo, mut stored) = (Qubo { first_number: 1, ..Qubo::new(matrix.size)? }, FxHashSet::default());
    matrix.read_entries(text, report, |Entry { row, column, value, place }, report| {
        if row == column || matrix.symmetry == Symmetry::General {
            return qubo.add_term(row, column, value);
        }
        if !matrix.is_array && stored.insert([row, column]) && stored.contains(&[column, row]) {
            return Err(report.error(place, "this entry's mirror image is stored too, so the matrix must be `general`"));
        }
        match matrix.symmetry {
            // The entry and its mirror image cancel.
            Symmetry::Skew => Ok(()),
            _ => qubo.add_term(row, column, doubled(value)),
        }
    })?;
    if matrix.symmetry == Symmetry::Skew {
        report.warn(Place::line_start(1), "the terms of a skew-symmetric matrix cancel, so every vector is as good");
    }
    Ok(qubo)
}

fn doubled(value: Rational) -> Rational {
    Rational(value.0 * dashu_ratio::RBig::from(2))
}
