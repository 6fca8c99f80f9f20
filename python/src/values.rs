//! Numbers, clauses and names on their way between the two languages.

use krom::cli::binding::{self, fraction};
use krom::{Count, Rational};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyBool, PyByteArray, PyBytes, PyDict, PyInt, PyType};

use crate::errors::argument;

pub type Object<'py> = Bound<'py, PyAny>;

/// Through bytes, since Python limits the digits that it reads, and reads them in quadratic time.
fn integer<'py>(py: Python<'py>, count: &Count) -> PyResult<Object<'py>> {
    py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &count.to_le_bytes()), "little"))
}

/// A `Fraction` for a weighted count, whatever its value.
pub fn counted<'py>(py: Python<'py>, value: &Rational, is_weighted: bool) -> PyResult<Object<'py>> {
    let (size, denominator) = value.parts();
    let numerator = if value.is_negative() { integer(py, &size)?.neg()? } else { integer(py, &size)? };
    if denominator.to_u128() == Some(1) && !is_weighted {
        return Ok(numerator);
    }
    // The parts are in lowest terms. `Fraction` would check that in quadratic time, holding the GIL.
    let (class, parts) = (fraction_class(py)?, (numerator, integer(py, &denominator)?));
    match class.getattr_opt("_from_coprime_ints")? {
        Some(unreduced) => unreduced.call1(parts),
        None if py.version_info() < (3, 12) => class.call(parts, Some(&[("_normalize", false)].into_py_dict(py)?)),
        None => class.call1(parts),
    }
}

fn fraction_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION.import(py, "fractions", "Fraction")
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
    // Python refuses to print a long integer.
    if value.is_instance_of::<PyInt>() || value.is_exact_instance(fraction_class(value.py())?) {
        let digits = |part: &str| -> PyResult<Vec<u8>> {
            let size = value.getattr(part)?.abs()?;
            let length = size.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
            size.call_method1("to_bytes", (length, "little"))?.extract()
        };
        let exact = fraction(value.lt(0)?, &digits("numerator")?, &digits("denominator")?);
        return exact.ok_or_else(|| argument("a denominator is zero"));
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
        if clause.is_instance_of::<PyDict>()
            || clause.is_instance_of::<PyBytes>()
            || clause.is_instance_of::<PyByteArray>()
        {
            return Err(mistyped("a list of literals", &clause));
        }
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

pub fn delimiter(given: Option<String>) -> PyResult<Option<char>> {
    given.map(|text| binding::delimiter(&text).map_err(|fault| argument(format!("delimiter: {fault}")))).transpose()
}
