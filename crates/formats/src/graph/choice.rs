//! The columns and attributes of a graph file that the caller asks for by name.

use krom_core::base::Result;

use crate::report::{Place, Report, quoted};
use crate::{Format, Reader};

impl Reader<'_> {
    /// Takes an edge list's two ends, and perhaps its weight, from these columns. Each is a heading, or a number from 1.
    /// [`Reader::graph`] then refuses a format that has no columns.
    ///
    /// ```
    /// let reader = krom::Reader::new("year,buyer,seller\n1990,Ann,Bo\n".as_bytes(), "in");
    /// let graph = reader.with_columns(["buyer", "3"]).graph(&Default::default())?.problem;
    /// assert_eq!(graph.vertex_name(1), "Bo");
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choice.columns = Some(columns.into_iter().map(Into::into).collect());
        self
    }

    /// Takes the edges' weights from the column or attribute `name` alone. [`Reader::graph`] then refuses a file without
    /// it; `weight` and `sign` also stand for weights that have no name in their file.
    ///
    /// ```
    /// let read = |name| krom::Reader::new("from,to,km\na,b,7\n".as_bytes(), "in").with_edge_weight(name);
    /// assert!(read("km").graph(&Default::default()).is_ok());
    /// assert!(read("miles").graph(&Default::default()).is_err());
    /// ```
    #[must_use]
    pub fn with_edge_weight(mut self, name: impl Into<String>) -> Self {
        self.choice.edge_weight = Some(name.into());
        self
    }

    /// Takes the vertices' weights from the attribute `name` in GML and GraphML. DIMACS and METIS have one weight, which
    /// any name selects. Unless the name is `weight`, [`Reader::graph`] refuses a file in which no vertex has it.
    ///
    /// ```
    /// let read = |name| krom::Reader::new("graph [ node [ id 1 cost 5 ] ]".as_bytes(), "in").with_vertex_weight(name);
    /// assert!(read("cost").graph(&Default::default()).is_ok());
    /// assert!(read("price").graph(&Default::default()).is_err());
    /// ```
    #[must_use]
    pub fn with_vertex_weight(mut self, name: impl Into<String>) -> Self {
        self.choice.vertex_weight = Some(name.into());
        self
    }
}

#[derive(Clone, Default)]
pub(crate) struct Choice {
    /// An edge list's two ends, and perhaps its weight.
    pub(crate) columns: Option<Vec<String>>,
    pub(crate) edge_weight: Option<String>,
    pub(crate) vertex_weight: Option<String>,
    /// The format was given, so an edge list need not look like one.
    pub(crate) is_format_given: bool,
}

impl Choice {
    /// Refuses what `format` has no way to honour.
    pub(super) fn check(&self, format: Format, report: &Report) -> Result<()> {
        let is_table = matches!(format, Format::EdgeList | Format::SignedGraph);
        let has_attributes = is_table || matches!(format, Format::Gml | Format::GraphMl);
        let fault = match (&self.columns, &self.edge_weight) {
            (Some(columns), _) if !(2..=3).contains(&columns.len()) => {
                format!("expected the columns of two ends and perhaps a weight, found {} columns", columns.len())
            }
            (Some(_), _) if !is_table => "only an edge list has columns to choose, and this file is not one".into(),
            (Some(columns), Some(name)) if columns.get(2).is_some_and(|column| column != name) => {
                format!(
                    "the weights are chosen twice: {} and {}",
                    quoted(columns[2].as_bytes()),
                    quoted(name.as_bytes())
                )
            }
            (_, Some(name)) if !has_attributes && !is_generic(name) => {
                format!("this format gives its weights no name, so it has no {}", quoted(name.as_bytes()))
            }
            _ => return Ok(()),
        };
        Err(report.error(Place::line_start(1), fault))
    }
}

/// Whether `name` also stands for weights that have no name in their file.
pub(super) fn is_generic(name: &str) -> bool {
    matches!(name, "weight" | "sign")
}
