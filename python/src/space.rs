//! The solutions of an optimiser's problem.

use std::iter::Peekable;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use krom::{MaxSat, Ranked, Solution, SolutionSpace, WeightedFormula};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::job::Job;
use crate::optimise::{Mended, found};
use crate::values::{Object, number};

/// A batch ends once it has taken this long, or holds this many values.
const BATCH_TIME: Duration = Duration::from_millis(5);
const BATCH_VALUES: usize = 1 << 16;

#[derive(Clone)]
enum Inner {
    Models(Arc<SolutionSpace<MaxSat>>, Arc<WeightedFormula>),
    Choices(Arc<SolutionSpace<Solution>>),
}

enum Listed {
    Model(Option<Mended>),
    Choice(Solution),
}

/// Its methods take the job that made it, since it is that budget that they check.
#[pyclass(frozen, module = "krom._native")]
pub struct Space(Inner);

impl Space {
    pub fn of_models(space: SolutionSpace<MaxSat>, formula: Arc<WeightedFormula>) -> Self {
        Self(Inner::Models(Arc::new(space), formula))
    }

    pub fn of_choices(space: SolutionSpace<Solution>) -> Self {
        Self(Inner::Choices(Arc::new(space)))
    }
}

#[pymethods]
impl Space {
    fn count<'py>(&self, py: Python<'py>, job: &Job) -> PyResult<Object<'py>> {
        let space = self.0.clone();
        let count = job.run(py, move |_, _| match space {
            Inner::Models(space, _) => space.count_optima(),
            Inner::Choices(space) => space.count_optima(),
        })?;
        number(py, &count.into())
    }

    /// The `most` best, or else every optimum.
    fn solutions(&self, most: Option<usize>) -> Solutions {
        match self.0.clone() {
            Inner::Models(space, formula) => {
                Solutions::of(&space, most, move |outcome| Mended::of(outcome, &formula).map(Listed::Model))
            }
            Inner::Choices(space) => Solutions::of(&space, most, |solution| Ok(Listed::Choice(solution))),
        }
    }
}

type Stream = Box<dyn Iterator<Item = krom::Result<(Listed, bool)>> + Send>;

#[pyclass(frozen, module = "krom._native")]
pub struct Solutions(Arc<Mutex<Peekable<Stream>>>);

impl Solutions {
    fn of<T: Clone + Send + 'static>(
        space: &SolutionSpace<T>,
        most: Option<usize>,
        convert: impl Fn(T) -> krom::Result<Listed> + Send + 'static,
    ) -> Self {
        let solutions = most.map_or_else(|| space.all_optima(), |most| space.best(most));
        let stream: Stream = Box::new(solutions.map(move |ranked| {
            let Ranked { solution, is_proved, .. } = ranked?;
            Ok((convert(solution)?, is_proved))
        }));
        Self(Arc::new(Mutex::new(stream.peekable())))
    }
}

#[pymethods]
impl Solutions {
    /// Up to `most` more, each with whether it is proved to be in its place; none at the end. An error waits until the
    /// solutions before it have been taken.
    fn take<'py>(&self, py: Python<'py>, most: usize, job: &Job) -> PyResult<Vec<(Object<'py>, bool)>> {
        let stream = Arc::clone(&self.0);
        let batch = job.run(py, move |_, _| {
            let (mut stream, start) = (stream.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
            let (mut batch, mut values) = (Vec::new(), 0);
            while let Some(next) = stream.next_if(|next| next.is_ok() || batch.is_empty()).transpose()? {
                values += match &next.0 {
                    Listed::Model(mended) => mended.as_ref().map_or(0, |mended| mended.model.len()),
                    Listed::Choice(solution) => solution.chosen.len(),
                };
                batch.push(next);
                if batch.len() >= most || values >= BATCH_VALUES || start.elapsed() >= BATCH_TIME {
                    break;
                }
            }
            Ok(batch)
        })?;
        let object = |listed| match listed {
            Listed::Model(mended) => mended.map(|it: Mended| it.repair(py)).transpose()?.into_bound_py_any(py),
            Listed::Choice(solution) => found(py, solution)?.into_bound_py_any(py),
        };
        batch.into_iter().map(|(listed, is_proved)| Ok((object(listed)?, is_proved))).collect()
    }
}
