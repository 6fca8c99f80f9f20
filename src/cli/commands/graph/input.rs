//! The graph that a command reads.

use clap::Args;

use crate::cli::options::{DelimiterOption, Input};
use crate::cli::running::job::Session;
use crate::{Graph, Rational, Reader, Result};

#[derive(Clone, Args)]
pub struct GraphInput {
    #[command(flatten)]
    pub input: Input,
    /// Take an edge list's ends, and perhaps its weight, from these columns: headings, or numbers from 1
    #[arg(long, value_name = "A,B[,WEIGHT]", value_parser = columns)]
    columns: Option<Columns>,
    #[command(flatten)]
    table: DelimiterOption,
    /// Keep only the edges of at least this weight, and every vertex
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    min_weight: Option<Rational>,
    /// Leave out self-loops, such as the diagonal of a matrix
    #[arg(long)]
    no_loops: bool,
}

/// Under another name, so that clap takes it for one value.
type Columns = Vec<String>;

fn columns(list: &str) -> Result<Columns, &'static str> {
    let columns = Vec::from_iter(list.split(',').map(|column| column.trim().to_owned()));
    let is_valid = (2..=3).contains(&columns.len()) && !columns.iter().any(String::is_empty);
    is_valid.then_some(columns).ok_or("expected two or three columns, as in `from,to` or `2,3,4`")
}

impl GraphInput {
    pub fn read(&self, session: &Session) -> Result<Graph> {
        let reader = self.columns.iter().fold(session.reader(&self.input, true)?, Reader::with_columns);
        let reader = self.table.delimiter.into_iter().fold(reader, Reader::with_delimiter);
        let reader = self.min_weight.iter().cloned().fold(reader, Reader::with_min_weight);
        Ok(session.announced(reader.with_loops(!self.no_loops).graph(session.budget)?))
    }
}
