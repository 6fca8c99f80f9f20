//! Streaming readers: bytes are decompressed and decoded, cut into lines, and parsed as the format they show.

mod cnf;
mod decode;
mod detect;
mod dimacs;
mod graph;
mod numbers;
mod qubo;
mod report;
mod text;
mod wcnf;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::formula::{Formula, Graph, Qubo, WeightedFormula};
use report::Report;
use text::Text;

/// A file format that krom reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF.
    Cnf,
    /// Weighted CNF, with a `p wcnf` header or in the headerless form of 2022.
    Wcnf,
    /// A DIMACS or PACE graph: a `p` line, then edges with or without a leading `e`.
    DimacsGraph,
    /// A line `N M`, then one line for each edge.
    Rudy,
    /// A Matrix Market coordinate matrix, as an adjacency matrix.
    MatrixMarket,
    /// Two vertex names a row, with any separator; CSV too.
    EdgeList,
    /// An edge list whose third column is 0 for a positive edge and 1 for a negative one.
    SignedGraph,
    /// A QUBO from the Biq Mac library: a line `N M`, then one triangle of a symmetric matrix.
    BiqMac,
    /// A QUBO for qbsolv: a `p qubo` line, then the terms.
    Qbsolv,
}

/// A problem as read, with whatever was odd about its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The problem.
    pub problem: T,
    /// Oddities that did not stop the reading.
    pub warnings: Vec<Diagnostic>,
}

/// Reads one problem from a file or stream, which may be compressed with gzip, xz, bzip2 or zstd.
pub struct Reader<'a> {
    source: Box<dyn Read + 'a>,
    name: String,
    format: Option<Format>,
    strict: bool,
}

impl<'a> Reader<'a> {
    /// Reads from `source`. Messages call it `name`, whose extension settles a format that the content leaves open.
    pub fn new(source: impl Read + 'a, name: impl Into<String>) -> Self {
        Self { source: Box::new(source), name: name.into(), format: None, strict: false }
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Ok(Self::new(file, name)),
            Err(source) => Err(Error::Io { file: name, source }),
        }
    }

    /// Reads the input as `format`, whatever it looks like.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Makes it an error when a file departs from its format, for instance by disagreeing with its header.
    #[must_use]
    pub fn with_strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Reads a DIMACS CNF formula.
    ///
    /// # Errors
    /// If the input is unreadable, malformed or another kind of problem, or the budget runs out.
    pub fn formula(self, budget: &Budget) -> Result<Parsed<Formula>> {
        self.read(budget, detect::Wanted::Formula, |_, text, report| Ok(cnf::read(text, report, false)?.0))
    }

    /// Reads a WCNF formula, or a CNF formula with every clause soft at weight 1.
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn weighted_formula(self, budget: &Budget) -> Result<Parsed<WeightedFormula>> {
        self.read(budget, detect::Wanted::Weighted, |format, text, report| {
            if format == Format::Wcnf {
                return wcnf::read(text, report);
            }
            let (formula, lines) = cnf::read(text, report, true)?;
            let mut formula = WeightedFormula::from(formula);
            formula.notes.iter_mut().zip(lines).for_each(|(note, line)| note.line = Some(line));
            Ok(formula)
        })
    }

    /// Reads a graph. Named vertices are numbered in order of first appearance.
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn graph(self, budget: &Budget) -> Result<Parsed<Graph>> {
        self.read(budget, detect::Wanted::Graph, graph::read)
    }

    /// Reads a QUBO in Biq Mac's or qbsolv's format.
    ///
    /// ```
    /// let reader = krom::Reader::new("2 2\n1 1 -1.5\n1 2 3\n".as_bytes(), "example.sparse");
    /// assert_eq!(reader.qubo(&Default::default())?.problem.term_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn qubo(self, budget: &Budget) -> Result<Parsed<Qubo>> {
        self.read(budget, detect::Wanted::Qubo, qubo::read)
    }

    fn read<T>(
        self,
        budget: &Budget,
        wanted: detect::Wanted,
        parse: impl FnOnce(Format, &mut Text, &mut Report) -> Result<T>,
    ) -> Result<Parsed<T>> {
        budget.enter("reading");
        let mut text = Text::new(self.source, &self.name, budget)?;
        let mut report = Report::new(&self.name, self.strict);
        let format = detect::format(&mut text, &report, wanted, self.format)?;
        let problem = parse(format, &mut text, &mut report)?;
        Ok(Parsed { problem, warnings: report.into_warnings() })
    }
}
