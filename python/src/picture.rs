//! Drawings.

use pyo3::prelude::*;

use crate::errors::exception;

/// A drawing, which shows itself in a notebook.
#[pyclass(frozen, module = "krom")]
pub struct Picture(pub krom::Picture);

#[pymethods]
impl Picture {
    /// The drawing in Graphviz's language.
    fn to_dot(&self, py: Python) -> String {
        py.detach(|| self.0.to_dot())
    }

    /// The drawing as an image, for up to 400 nodes and 1,500 edges.
    fn to_svg(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.to_svg()).map_err(exception)
    }

    fn _repr_svg_(&self, py: Python) -> Option<String> {
        self.to_svg(py).ok()
    }
}
