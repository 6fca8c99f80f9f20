//! Numbers, clauses and names on their way between the two languages.

use krom::{Count, Rational};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyInt, PyType};

use crate::errors::argument;

pub type Object<'py> = Bound<'py, PyAny>;

/// Through bytes, since Python limits the digits that it reads, and reads them in quadratic time.
fn integer<'py>(py: Python<'py>, count: &Count) -> PyResult<Object<'py>> {
    py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &count.to_le_bytes()), "little"))
}

/// A `Fraction` for a weighted count, whatever its value.
pub fn counted<'py>(py: Python<'py>, value: &Rational, is_weighted: bool) -> PyResult<Object<'py>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (size, denominator) = value.parts();
    let numerator = if value.is_negative() { integer(py, &size)?.neg()? } else { integer(py, &size)? };
    if denominator.to_u128() == Some(1) && !is_weighted {
        return Ok(numerator);
    }
    FRACTION.import(py, "fractions", "Fraction")?.call1((numerator, integer(py, &denominator)?))
}

/// An `int` if it is whole, else a `Fraction`.
pub fn number<'py>(py: Python<'py>, value: &Rational) -> PyResult<Object<'py>> {
    counted(py, value, false)
}

/// Any number by the text that it prints as, so that 0.1 is a tenth as it is in a file.
pub fn rational(value: &Object) -> PyResult<Rational> {
    if let Ok(whole) = value.extract::<i64>() {
        return Ok(i128::from(whole).into());
    }
    value.str()?.to_str()?.parse().map_err(|error| argument(format!("{error}, found {value:?}")))
}

/// A number as krom reads it.
#[pyfunction]
pub fn exact<'py>(value: &Object<'py>) -> PyResult<Object<'py>> {
    number(value.py(), &rational(value)?)
}

/// Hands each of `clauses` to `add`. An error names the clause by `kind` and its index.
pub fn each_clause(clauses: &Object, kind: &str, mut add: impl FnMut(&[i32]) -> krom::Result<()>) -> PyResult<()> {
    let mut literals = Vec::new();
    for (index, clause) in clauses.try_iter()?.enumerate() {
        clauses.py().check_signals()?;
        let (clause, place) = (clause?, || format!("the {kind} at index {index}"));
        let mistyped =
            |what: &str, found: &Object| PyTypeError::new_err(format!("{}: expected {what}, found {found:?}", place()));
        literals.clear();
        for item in clause.try_iter().map_err(|_| mistyped("a list of literals", &clause))? {
            let item = item?;
            match item.extract() {
                Ok(literal) if !item.is_instance_of::<PyBool>() => literals.push(literal),
                Err(_) if item.is_instance_of::<PyInt>() => {
                    return Err(argument(format!("{}: {item} is past the limit of variables", place())));
                }
                _ => return Err(mistyped("an integer", &item)),
            }
        }
        add(&literals).map_err(|error| argument(format!("{}: {error}", place())))?;
    }
    Ok(())
}

pub fn unknown(what: &str, name: &str, known: impl IntoIterator<Item = impl Into<String>>) -> PyErr {
    let known: Vec<String> = known.into_iter().map(Into::into).collect();
    argument(format!("unknown {what} {name:?}: expected one of {}", known.join(", ")))
}
