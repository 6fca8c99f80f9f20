//! What the caller says of a table or a graph file: its delimiter, its columns and attributes, and the edges to keep.

use krom_core::base::{Rational, Result};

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

    /// Separates the cells of an edge list or a matrix at `delimiter`, an ASCII character. A space stands for any run of
    /// blanks. A format that is no table is then refused.
    ///
    /// ```
    /// let reader = krom::Reader::new("f(a,b);f(b,c)\n".as_bytes(), "in").with_delimiter(';');
    /// assert_eq!(reader.graph(&Default::default())?.problem.vertex_name(1), "f(b,c)");
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_delimiter(mut self, delimiter: char) -> Self {
        self.choice.delimiter = Some(delimiter);
        self
    }

    /// Keeps only the edges of at least this `weight`, and every vertex. [`Reader::graph`] then refuses a file without
    /// weights.
    ///
    /// ```
    /// let reader = krom::Reader::new("a b 0.3\nb c 0.1\n".as_bytes(), "in").with_min_weight("0.25".parse()?);
    /// let graph = reader.graph(&Default::default())?.problem;
    /// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 1));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_min_weight(mut self, weight: Rational) -> Self {
        self.choice.min_weight = Some(weight);
        self
    }

    /// With `false`, leaves out a graph's self-loops, and does not read the diagonal of its matrix.
    ///
    /// ```
    /// let reader = krom::Reader::new(",a,b\na,1,0.5\nb,0.5,1\n".as_bytes(), "in").with_loops(false);
    /// assert_eq!(reader.graph(&Default::default())?.problem.edge_count(), 1);
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_loops(mut self, keeps_loops: bool) -> Self {
        self.choice.drops_loops = !keeps_loops;
        self
    }
}

#[derive(Clone, Default)]
pub struct Choice {
    /// An edge list's two ends, and perhaps its weight.
    pub columns: Option<Vec<String>>,
    pub edge_weight: Option<String>,
    pub vertex_weight: Option<String>,
    pub delimiter: Option<char>,
    pub min_weight: Option<Rational>,
    pub drops_loops: bool,
    /// The format was given, so the file need not look like it.
    pub is_format_given: bool,
}

impl Choice {
    /// Refuses what `format` has no way to honour.
    pub(crate) fn check(&self, format: Format, report: &Report) -> Result<()> {
        let is_list = matches!(format, Format::EdgeList | Format::SignedGraph);
        let has_attributes = is_list || matches!(format, Format::Gml | Format::GraphMl);
        let fault = match (&self.columns, &self.edge_weight) {
            (Some(columns), _) if !(2..=3).contains(&columns.len()) => {
                format!("expected the columns of two ends and perhaps a weight, found {} columns", columns.len())
            }
            (Some(_), _) if !is_list => "only an edge list has columns to choose, and this file is not one".into(),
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
            _ if self.delimiter.is_some() && !is_list && format != Format::Matrix => {
                "only an edge list or a matrix has a delimiter to choose, and this file is neither".into()
            }
            _ => return Ok(()),
        };
        Err(report.error(Place::line_start(1), fault))
    }

    /// A chosen column's place, if it is given by number. Where one of them is `0`, all are pandas' headings.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        let is_heading = self.columns.iter().flatten().any(|name| name == "0");
        name.parse::<usize>().ok()?.checked_sub(1).filter(|_| !is_heading)
    }
}

/// Whether `name` also stands for weights that have no name in their file.
pub(crate) fn is_generic(name: &str) -> bool {
    matches!(name, "weight" | "sign")
}
