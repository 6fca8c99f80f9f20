//! Streaming readers: bytes are decompressed and decoded, cut into lines, and parsed as the format they show.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

mod answer;
mod assumptions;
mod choice;
mod circuit;
mod cnf;
mod constraints;
mod decode;
mod detect;
mod dimacs;
mod dnf;
mod features;
mod foreign;
mod format;
mod graph;
mod lines;
mod matrix;
mod names;
mod networks;
mod numbers;
mod opb;
mod open_psa;
mod order;
mod probabilistic;
mod proof;
mod qubo;
mod report;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod wcnf;
mod xml;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

pub use answer::{Answer, Statement, Status};
pub use choice::Choice;
pub use circuit::Unchecked;
use detect::Wanted;
pub use format::Format;
use krom_core::base::{Budget, Diagnostic, Error, Result};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, Graph, Qubo, Task, WeightedFormula, Whole};
pub use lines::Lines;
use probabilistic::Setting;
pub use proof::Step;
use report::Report;
pub use table::Columns;
use terms::Purpose;
use text::Text;

/// A problem as read, with whatever was odd about its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The problem.
    pub problem: T,
    /// Oddities that did not stop the reading.
    pub warnings: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    #[doc(hidden)]
    pub fn new(problem: T, warnings: Vec<Diagnostic>) -> Self {
        Self { problem, warnings }
    }
}

/// Reads one problem from a file or stream, which may be compressed with gzip, xz, lzma, bzip2 or zstd.
pub struct Reader<'a> {
    source: Box<dyn Read + 'a>,
    name: String,
    /// Of the file, beside which a feature model has its imports.
    path: Option<PathBuf>,
    format: Option<Format>,
    strict: bool,
    keeps_lines: bool,
    takes_decimals: bool,
    task: Option<Task>,
    choice: Choice,
    setting: Setting<'a>,
}

impl<'a> Reader<'a> {
    /// Reads from `source`. Messages call it `name`, whose extension settles a format that the content leaves open.
    ///
    /// ```
    /// let error = krom::Reader::new("p cnf 1 1\nx 0\n".as_bytes(), "in.cnf").formula(&Default::default()).unwrap_err();
    /// assert!(error.to_string().starts_with("in.cnf:2:1:"));
    /// ```
    pub fn new(source: impl Read + 'a, name: impl Into<String>) -> Self {
        Self {
            source: Box::new(source),
            name: name.into(),
            path: None,
            format: None,
            strict: false,
            keeps_lines: false,
            takes_decimals: false,
            task: None,
            choice: Choice::default(),
            setting: Setting::default(),
        }
    }

    /// Reads the file at `path`.
    ///
    /// ```
    /// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
    /// let formula = krom::Reader::open("examples/bicycle.cnf")?.formula(&Default::default())?.problem;
    /// assert_eq!(formula.variable_count(), 8);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match File::open(&path) {
            Ok(file) => Ok(Self { path: Some(path.as_ref().into()), ..Self::new(file, name) }),
            Err(source) => Err(Error::io(name, source)),
        }
    }

    /// Reads the input as `format`, whatever it looks like.
    ///
    /// ```
    /// let reader = krom::Reader::new("2 1\n1 3\n".as_bytes(), "in").with_format(krom::Format::EdgeList);
    /// assert_eq!(reader.graph(&Default::default())?.problem.edge_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        (self.format, self.choice.is_format_given) = (Some(format), true);
        self
    }

    /// Makes it an error when a file departs from its format, for instance by disagreeing with its header.
    ///
    /// ```
    /// let reader = || krom::Reader::new("p cnf 1 2\n1 0\n".as_bytes(), "in");
    /// assert_eq!(reader().formula(&Default::default())?.warnings.len(), 1);
    /// assert!(reader().with_strict(true).formula(&Default::default()).is_err());
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Reads a formula for `task`, whatever its file states. Weights or a projection that the task does not use are
    /// dropped with a warning, and a weighted task takes `w` and `c weights` lines.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let reader = krom::Reader::new("p cnf 1 1\nw 1 0.25\n-1 0\n".as_bytes(), "in");
    /// let formula = reader.with_task(krom::Task::Weighted).formula(&budget)?.problem;
    /// assert_eq!(krom::total(&formula, &[], &Default::default(), &budget)?.value.to_string(), "3/4");
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_task(mut self, task: Task) -> Self {
        self.task = Some(task);
        self
    }

    /// Keeps the line of each hard clause, for `explain` and `why_not`.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let formula = krom::Reader::new("p cnf 0 1\n0\n".as_bytes(), "in").with_lines(true).formula(&budget)?.problem;
    /// assert_eq!(krom::explain(&formula, &[], &budget)?.unwrap().chains[0][0].line, Some(2));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_lines(mut self, keeps_lines: bool) -> Self {
        self.keeps_lines = keeps_lines;
        self
    }

    /// Lets the weights of a WCNF file be decimals or fractions. Its costs then count a unit that may be less than one:
    /// see [`WeightedFormula::value_of`].
    #[must_use]
    pub fn with_decimal_weights(mut self, takes_decimals: bool) -> Self {
        self.takes_decimals = takes_decimals;
        self
    }

    /// Reads a DIMACS CNF formula, the hard constraints of OPB or WBO, or a feature model in UVL or in FeatureIDE's or
    /// SPLOT's XML. A model's features are the formula's variables, in the order of the file. Only a reader from [`Reader::open`]
    /// follows its imports.
    ///
    /// A fault tree's variables are its basic events, and its total is the probability of its top event. A network has a
    /// variable called `NAME=STATE` for each state, and its total is the probability of the evidence.
    ///
    /// ```
    /// let parsed = krom::Reader::new("p cnf 2 1\n1 -2 0\n".as_bytes(), "in").formula(&Default::default())?;
    /// assert_eq!(parsed.problem.clauses().collect::<Vec<_>>(), [[1, -2]]);
    ///
    /// let text = "features\n  Kettle\n    optional\n      Whistle\n";
    /// let model = krom::Reader::new(text.as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert_eq!(model.names()[&2], "Whistle");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the input is unreadable, malformed or another kind of problem, or the budget runs out.
    pub fn formula(self, budget: &Budget) -> Result<Parsed<Formula>> {
        let purpose = Purpose::Count(self.task);
        self.read(budget, Wanted::Formula, |reader, format, text, report| {
            reader.parse_formula(purpose, format, text, report)
        })
    }

    /// Reads a circuit in the d4 or c2d format. Another tool's d4 file does not say how many `variables` it has; without
    /// that number the largest variable is taken for it, with a warning.
    ///
    /// ```
    /// let (text, budget) = ("o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n", krom::Budget::default());
    /// let circuit = krom::Reader::new(text.as_bytes(), "in").circuit(Some(3), &budget)?.problem;
    /// assert_eq!(circuit.total(&[], &budget)?.value.to_string(), "6");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`]; also if the file has another number of variables, is not decomposable, or is found not
    /// to be deterministic.
    pub fn circuit(self, variables: Option<usize>, budget: &Budget) -> Result<Parsed<Circuit>> {
        variables.map(Formula::new).transpose()?;
        self.read(budget, Wanted::Circuit, |_, format, text, report| {
            circuit::read(format, variables, text, report, budget)
        })
    }

    /// Reads lists of assumptions, one a line, on `variables` variables with these `names`. A literal is a number or a
    /// name, with `-` before it for false. Blanks or commas part them, and a closing `0` is optional. A name
    /// in double quotes is never taken for a number.
    ///
    /// ```
    /// let names = [(2, "Child seat".to_string())].into();
    /// let reader = krom::Reader::new("1 -3 0\nc a comment\n-Child seat, 3\n".as_bytes(), "in");
    /// assert_eq!(reader.assumptions(3, &names, &Default::default())?, [[1, -3], [-2, 3]]);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the input is unreadable or has anything but such literals, or the budget runs out.
    pub fn assumptions(
        self,
        variables: usize,
        names: &BTreeMap<usize, String>,
        budget: &Budget,
    ) -> Result<Vec<Vec<i32>>> {
        Ok(self.assumptions_with_warnings(variables, names, budget)?.problem)
    }

    #[doc(hidden)]
    pub fn assumptions_with_warnings(
        self,
        variables: usize,
        names: &BTreeMap<usize, String>,
        budget: &Budget,
    ) -> Result<Parsed<Vec<Vec<i32>>>> {
        let mut all = Parsed { problem: Vec::new(), warnings: Vec::new() };
        for line in Reader::arriving_assumptions(self.source, &self.name, variables, names, budget)? {
            let Parsed { problem, warnings } = line??;
            all.problem.push(problem);
            all.warnings.extend(warnings);
        }
        Ok(all)
    }

    /// As [`Self::assumptions`], giving each list as soon as its line has come from `source`. The inner error is
    /// a fault in that line alone.
    #[doc(hidden)]
    pub fn arriving_assumptions(
        source: impl Read + 'a,
        name: &'a str,
        variables: usize,
        names: &'a BTreeMap<usize, String>,
        budget: &'a Budget,
    ) -> Result<impl Iterator<Item = Result<Result<Parsed<Vec<i32>>>>> + 'a> {
        Ok(assumptions::Lines::new(Text::new(Box::new(source), name, budget)?, name, variables, names))
    }

    /// Reads a circuit, as [`Self::circuit`] does, or else a CNF formula.
    #[doc(hidden)]
    pub fn circuit_or_formula(
        self,
        variables: Option<usize>,
        budget: &Budget,
    ) -> Result<Parsed<Result<Circuit, Formula>>> {
        variables.map(Formula::new).transpose()?;
        let purpose = Purpose::Count(self.task);
        self.read(budget, Wanted::Queried, |reader, format, text, report| match format {
            _ if format.is_formula() => reader.parse_formula(purpose, format, text, report).map(Err),
            _ => circuit::read(format, variables, text, report, budget).map(Ok),
        })
    }

    /// Reads WCNF, OPB or WBO, or a CNF formula with every clause soft at weight 1. A DNF (`p dnf`) becomes soft
    /// clauses on the same variables, whose cost is the number of false conjunctions.
    ///
    /// ```
    /// let reader = krom::Reader::new("h 1 2 0\n3 -1 0\n".as_bytes(), "in");
    /// assert_eq!(reader.weighted_formula(&Default::default())?.problem.clause_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn weighted_formula(self, budget: &Budget) -> Result<Parsed<WeightedFormula>> {
        self.read(budget, Wanted::Weighted, |reader, format, text, report| {
            let mut formula = match format {
                Format::Wcnf => return wcnf::read(text, report, reader.takes_decimals, reader.keeps_lines),
                Format::Opb => return opb::read(text, report),
                Format::Dnf => return dnf::read(text, report, budget),
                _ => reader.with_lines(true).parse_formula(Purpose::MaxSat, format, text, report)?,
            };
            let lines = std::mem::take(&mut formula.lines);
            if formula.features.as_ref().is_some_and(|model| !model.attributes.is_empty()) {
                let advice = "for the best product, name one to minimize or maximize";
                report.warn(report::Place::line_start(1), format!("ignoring the features' attributes; {advice}"));
            }
            formula.check_clausal("MaxSAT on a CNF file")?;
            let mut formula = WeightedFormula::from(formula);
            formula.notes.iter_mut().zip(lines).for_each(|(note, line)| note.line = NonZeroU64::new(line));
            Ok(formula)
        })
    }

    /// Reads a CNF or a WCNF formula, whichever the input is.
    ///
    /// ```
    /// let reader = krom::Reader::new("h 1 2 0\n3 -1 0\n".as_bytes(), "in");
    /// assert!(matches!(reader.whole(&Default::default())?.problem, krom::Whole::Wcnf(_)));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn whole(self, budget: &Budget) -> Result<Parsed<Whole>> {
        self.whole_for(false, budget)
    }

    /// As [`Self::whole`]. If `is_optimised`, the file is told and read just as [`Self::weighted_formula`] would.
    #[doc(hidden)]
    pub fn whole_for(self, is_optimised: bool, budget: &Budget) -> Result<Parsed<Whole>> {
        let (wanted, purpose) = match is_optimised {
            true => (Wanted::Weighted, Purpose::MaxSat),
            false => (Wanted::AnyFormula, Purpose::Count(self.task)),
        };
        self.read(budget, wanted, |reader, format, text, report| match format {
            Format::Wcnf => wcnf::read(text, report, reader.takes_decimals, reader.keeps_lines).map(Whole::Wcnf),
            Format::Dnf => dnf::read(text, report, budget).map(Whole::Wcnf),
            Format::Opb if is_optimised => opb::read(text, report).map(Whole::Wcnf),
            _ => reader.parse_formula(purpose, format, text, report).map(Whole::Cnf),
        })
    }

    /// Reads a graph. Named vertices are numbered in order of first appearance.
    ///
    /// ```
    /// let graph = krom::Reader::new("Ann Bo\nBo Cy\n".as_bytes(), "in").graph(&Default::default())?.problem;
    /// assert_eq!((graph.edge_count(), &*graph.vertex_name(2)), (2, "Cy"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`].
    pub fn graph(self, budget: &Budget) -> Result<Parsed<Graph>> {
        self.read(budget, Wanted::Graph, |reader, format, text, report| {
            graph::read(format, &reader.choice, text, report, budget)
        })
    }

    /// Reads a QUBO: a matrix, or terms as Biq Mac, qbsolv, Qubist or dimod list them. The file may say that it has spins.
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
        self.quadratic(false, budget)
    }

    /// Reads an Ising model, in any format of a QUBO. The diagonal holds the fields.
    ///
    /// ```
    /// let model = krom::Reader::new("0 0 1\n0 1 2\n".as_bytes(), "in").ising(&Default::default())?.problem;
    /// assert_eq!(krom::minimise_qubo(&model, &Default::default(), &Default::default())?.value, (-3).into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Reader::formula`]; also if the file says that its variables are 0 or 1.
    pub fn ising(self, budget: &Budget) -> Result<Parsed<Qubo>> {
        self.quadratic(true, budget)
    }

    fn quadratic(self, is_ising: bool, budget: &Budget) -> Result<Parsed<Qubo>> {
        let choice =
            Choice { delimiter: self.choice.delimiter, is_format_given: self.format.is_some(), ..Choice::default() };
        self.read(budget, Wanted::Qubo, |_, format, text, report| qubo::read(format, is_ising, &choice, text, report))
    }

    /// Parses a format that [is a formula](Format::is_formula).
    fn parse_formula(self, purpose: Purpose, format: Format, text: &mut Text, report: &mut Report) -> Result<Formula> {
        let (formula, lines) = match format {
            Format::Opb => return opb::read_hard(text, report, purpose),
            Format::OpenPsa | Format::Uai | Format::Bif => return self.setting.read(format, purpose, text, report),
            _ if format.is_feature_model() => features::read(format, self.path.as_deref(), text, report, purpose)?,
            _ => cnf::read(text, report, purpose, self.keeps_lines)?,
        };
        Ok(Formula { lines: if self.keeps_lines { lines } else { Vec::new() }, ..formula })
    }

    /// Detects the format. `parse` gets the reader for its options: its source and name have gone to the text.
    fn read<T>(
        mut self,
        budget: &Budget,
        wanted: Wanted,
        parse: impl FnOnce(Self, Format, &mut Text, &mut Report) -> Result<T>,
    ) -> Result<Parsed<T>> {
        budget.enter("reading");
        let name = std::mem::take(&mut self.name);
        let mut text = Text::new(std::mem::replace(&mut self.source, Box::new(std::io::empty())), &name, budget)?;
        let mut report = Report::new(&name, self.strict);
        let format = detect::format(&mut text, &report, wanted, self.format, &self.choice)?;
        self.setting.check(format, &report)?;
        let problem = parse(self, format, &mut text, &mut report)?;
        text.report_trailer(&mut report)?;
        Ok(Parsed { problem, warnings: report.into_warnings() })
    }
}
