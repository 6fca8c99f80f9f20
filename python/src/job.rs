//! Runs the library on a thread of its own, while the caller's thread waits without the GIL and attends to signals.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use krom::{Budget, Error, Options, Parsed, Rational, Reader};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;

use crate::errors::{argument, exception, stopped, warn};
use crate::study::Study;
use crate::values::{number, rational, unknown};
use krom::cli::binding::{self, FormatName, GRACE, MAX_THREADS, POLL, bytes, grace, seconds};

/// A path, or a name for messages and the file's content.
#[derive(FromPyObject)]
pub enum Source {
    Path(PathBuf),
    Content(String, PyBackedBytes),
}

impl Source {
    pub fn reader(self, is_strict: bool) -> krom::Result<Reader<'static>> {
        let reader = match self {
            Self::Path(path) => Reader::open(path)?,
            Self::Content(name, content) => Reader::new(std::io::Cursor::new(content), name),
        };
        Ok(reader.with_strict(is_strict).with_decimal_weights(true))
    }
}

/// The settings of one call. Its time runs from when it is made.
#[pyclass(frozen, module = "krom._native")]
pub struct Job {
    pub budget: Budget,
    pub options: Options,
    pub study: Option<Study>,
    pub is_strict: bool,
    pub hides_abstract: bool,
    /// Where the answer's certificate goes.
    pub proof: Option<PathBuf>,
    format: Option<FormatName>,
    setting: Setting,
    progress: Option<Py<PyAny>>,
    /// Takes a `KeyboardInterrupt` that comes when an optimiser has an answer. The caller raises it, with that answer.
    held: Option<Py<PyList>>,
}

/// What the caller says of a fault tree or a network.
#[derive(Clone)]
struct Setting {
    top: Option<String>,
    mission_time: Option<Rational>,
    /// A [`Source`].
    evidence: Option<Arc<Py<PyAny>>>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    time_limit: Option<f64>,
    memory_limit: Option<String>,
    threads: Option<i64>,
    seed: u64,
    strict: bool,
    no_abstract: Option<bool>,
    format: Option<String>,
    top: Option<String>,
    mission_time: Option<Py<PyAny>>,
    evidence: Option<Py<PyAny>>,
    proof: Option<PathBuf>,
    progress: Option<Py<PyAny>>,
    held: Option<Py<PyList>>,
}

#[pymethods]
impl Job {
    #[new]
    fn new(py: Python, settings: Settings, study: Option<PyRef<Study>>) -> PyResult<Self> {
        let refused = |name| move |expected| argument(format!("{name}: {expected}"));
        let mut budget = Budget::default();
        if let Some(limit) = settings.time_limit {
            budget = budget.with_time_limit(seconds(&limit.to_string()).map_err(refused("time_limit"))?);
        }
        if let Some(limit) = settings.memory_limit {
            budget = budget.with_memory_limit(bytes(&limit).map_err(refused("memory_limit"))?);
        }
        if let Some(threads) = settings.threads {
            if !(1..=MAX_THREADS).contains(&threads) {
                return Err(argument(format!("threads: expected 1 to {MAX_THREADS}")));
            }
            budget = budget.with_threads(threads as usize);
        }
        if settings.proof.is_some() && study.is_some() {
            return Err(argument("proof needs the default engine: a paper's engine writes no proof"));
        }
        Ok(Self {
            budget,
            proof: settings.proof,
            options: Options::default().with_seed(settings.seed),
            study: study.map(|study| study.clone()),
            is_strict: settings.strict,
            hides_abstract: settings.no_abstract.unwrap_or(false),
            format: settings
                .format
                .map(|name| binding::named(&name).map_err(|known| unknown("format", &name, known)))
                .transpose()?,
            setting: Setting {
                top: settings.top,
                mission_time: settings.mission_time.map(|time| rational(time.bind(py))).transpose()?,
                evidence: settings.evidence.map(Arc::new),
            },
            progress: settings.progress,
            held: settings.held,
        })
    }

    /// The name of an option that is given, and says how to read a file.
    #[getter]
    fn file_option(&self) -> Option<&'static str> {
        let Setting { top, mission_time, evidence } = &self.setting;
        let given = [
            ("format", self.format.is_some()),
            ("no_abstract", self.hides_abstract),
            ("top", top.is_some()),
            ("mission_time", mission_time.is_some()),
            ("evidence", evidence.is_some()),
        ];
        given.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }

    /// The same job, with its tables and steps sized for `bytes`.
    fn with_portion(&self, py: Python, bytes: usize) -> Self {
        self.with_budget(py, self.budget.clone().with_portion(bytes))
    }

    /// The same job, for a count whose bounds nobody reads.
    fn without_count_bounds(&self, py: Python) -> Self {
        self.with_budget(py, self.budget.clone().with_count_bounds(false))
    }

    /// Lets a MaxSAT job prune by the cost of a model that another part has found, even while it runs.
    fn hear_of_cost(&self, cost: u128) {
        self.budget.hear_of_cost(cost);
    }
}

impl Job {
    /// For the questions about all the optima.
    pub fn allow_many_answers(&self) -> PyResult<()> {
        match (&self.study, &self.proof) {
            (Some(_), _) => {
                Err(argument("a paper's engine gives one answer; only the default engine counts or lists them"))
            }
            (_, Some(_)) => Err(argument("a proof is of one optimum, and does not go with counting or listing them")),
            _ => Ok(()),
        }
    }

    fn with_budget(&self, py: Python, budget: Budget) -> Self {
        Self {
            budget,
            options: self.options.clone(),
            study: self.study.clone(),
            proof: self.proof.clone(),
            setting: self.setting.clone(),
            progress: self.progress.as_ref().map(|callback| callback.clone_ref(py)),
            held: self.held.as_ref().map(|held| held.clone_ref(py)),
            ..*self
        }
    }

    /// An exception from a signal handler or the progress callback cancels `work`. Work that does not stop in time, as
    /// when it is blocked on a pipe, is left to end by itself.
    pub fn outcome<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Options, &Budget) -> krom::Result<T> + Send + 'static,
    ) -> PyResult<krom::Result<T>> {
        let (sender, mut receiver) = mpsc::channel();
        let (options, budget) = (self.options.clone(), self.budget.clone());
        std::thread::Builder::new().spawn(move || _ = sender.send(work(&options, &budget))).map_err(
            |error| match self.budget.cannot_start(error) {
                Error::Stopped(limit) => stopped(py, limit, [None, None]),
                error => exception(error),
            },
        )?;
        let mut wait = |time| {
            let receiver = &mut receiver;
            py.detach(move || receiver.recv_timeout(time))
        };
        let mut stopping_since = None;
        let outcome = loop {
            match wait(POLL) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Disconnected) => break Err(Error::Internal("the job panicked".into())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.report(py)) {
                self.budget.cancel();
                let (last, is_optimising) = (wait(GRACE), self.budget.progress().upper_bound.is_some());
                let is_held = is_optimising && interruption.is_instance_of::<PyKeyboardInterrupt>(py);
                let (Some(held), Ok(Ok(best))) = (self.held.as_ref().filter(|_| is_held), last) else {
                    return Err(interruption);
                };
                held.bind(py).append(interruption.into_value(py))?;
                break Ok(best);
            }
            let limit = self.budget.check().err();
            stopping_since = limit.and(stopping_since.or_else(|| Some(Instant::now())));
            let is_overdue = |since: Instant| since.elapsed() >= grace(&self.budget);
            if let Some(limit) = limit.filter(|_| stopping_since.is_some_and(is_overdue)) {
                self.budget.cancel();
                break Err(limit.into());
            }
        };
        Ok(outcome)
    }

    /// As [`Self::outcome`], with krom's errors as exceptions.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Options, &Budget) -> krom::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.outcome(py, work)?.map_err(|error| match error {
            Error::Stopped(limit) => {
                let proved = self.budget.progress();
                stopped(py, limit, [proved.lower_bound, proved.upper_bound])
            }
            error => exception(error),
        })
    }

    /// Reads a problem, and passes its warnings on.
    pub fn read<T: Send + 'static>(
        &self,
        py: Python,
        source: Source,
        is_graph: bool,
        parse: impl FnOnce(Reader, &Budget) -> krom::Result<Parsed<T>> + Send + 'static,
    ) -> PyResult<T> {
        let (format, is_strict) = (self.format.map(|name| name.format(is_graph)), self.is_strict);
        let Setting { top, mission_time, evidence } = self.setting.clone();
        let evidence = evidence.map(|source| source.extract::<Source>(py)).transpose()?;
        let parsed = self.run(py, move |_, budget| {
            let reader = format.into_iter().fold(source.reader(is_strict)?, Reader::with_format);
            let reader = mission_time
                .into_iter()
                .fold(top.into_iter().fold(reader, Reader::with_top), Reader::with_mission_time);
            let evidence = evidence.map(|evidence| evidence.reader(is_strict)).transpose()?;
            parse(evidence.into_iter().fold(reader, Reader::with_evidence), budget)
        })?;
        warn(py, &parsed.warnings)?;
        Ok(parsed.problem)
    }

    fn report(&self, py: Python) -> PyResult<()> {
        let Some(callback) = &self.progress else { return Ok(()) };
        let now = self.budget.progress();
        let [lower, upper] = [now.lower_bound, now.upper_bound].map(|it| it.map(|it| number(py, &it)).transpose());
        callback.call1(py, (now.stage, now.fraction, lower?, upper?)).map(drop)
    }
}
