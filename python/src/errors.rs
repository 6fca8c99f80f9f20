//! The library's errors and warnings as those of `krom.errors`.

use krom::{Diagnostic, Error, Limit, Rational};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::values::number;

fn call<'py>(py: Python<'py>, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Bound<'py, PyAny>> {
    py.import("krom.errors")?.call_method1(name, arguments)
}

fn raised<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    call(py, class, arguments).map_or_else(|failure| failure, PyErr::from_value)
}

pub fn argument(message: impl Into<String>) -> PyErr {
    exception(Error::Argument(message.into()))
}

pub fn exception(error: Error) -> PyErr {
    Python::attach(|py| match error {
        Error::Io { ref file, ref source, .. } => match source.raw_os_error() {
            Some(code) => raised(py, "_system_error", (code, file)),
            None => PyOSError::new_err(error.to_string()),
        },
        Error::Input(place) => raised(py, "InputError", (place.file, place.line, place.column, place.message)),
        Error::Argument(message) => raised(py, "ArgumentError", (message,)),
        Error::Stopped(limit) => stopped(py, limit, [None, None]),
        Error::Unconfirmed => raised(py, "UnconfirmedError", (error.to_string(),)),
        _ => raised(py, "InternalError", (error.to_string(),)),
    })
}

pub fn stopped(py: Python, limit: Limit, bounds: [Option<Rational>; 2]) -> PyErr {
    let class = match limit {
        Limit::Time => "TimeLimitError",
        Limit::Memory => "MemoryLimitError",
        _ => "LimitError",
    };
    match bounds.map(|bound| bound.map(|bound| number(py, &bound)).transpose()) {
        [Ok(lower), Ok(upper)] => raised(py, class, (limit.to_string(), lower, upper)),
        [Err(failure), _] | [_, Err(failure)] => failure,
    }
}

/// Fails if Python's filters turn the warnings into errors.
pub fn warn(py: Python, warnings: &[Diagnostic]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| warn_of(py, &warning.to_string()))
}

pub fn warn_of(py: Python, message: &str) -> PyResult<()> {
    call(py, "_warn", (message,)).map(drop)
}
