//! A thread for a value that must stay on one, as CaDiCaL must. It takes the calls in order.

use std::sync::mpsc;

use krom::{Budget, Error, Options};
use pyo3::prelude::*;

use crate::errors::{argument, exception};
use crate::job::Job;

type Call<T> = Box<dyn FnOnce(&mut T) + Send>;

pub struct Resident<T> {
    /// The thread ends once this is dropped.
    calls: mpsc::Sender<Call<T>>,
    /// Its class in Python.
    name: &'static str,
    process: u32,
}

impl<T: 'static> Resident<T> {
    pub fn new(name: &'static str, make: impl FnOnce() -> T + Send + 'static) -> PyResult<Self> {
        let (calls, queue) = mpsc::channel::<Call<T>>();
        std::thread::Builder::new().spawn(move || {
            let mut value = make();
            queue.into_iter().for_each(|call| call(&mut value));
        })?;
        Ok(Self { calls, name, process: std::process::id() })
    }

    /// Does not wait for the call.
    pub fn send(&self, call: impl FnOnce(&mut T) + Send + 'static) -> PyResult<()> {
        if self.process != std::process::id() {
            return Err(argument(format!(
                "a {} does not survive a fork: make it in the process that uses it",
                self.name
            )));
        }
        self.calls.send(Box::new(call)).map_err(|_| exception(gone()))
    }

    pub fn ask<A: Send + 'static>(
        &self,
        py: Python,
        job: &Job,
        work: impl FnOnce(&mut T, &Options, &Budget) -> krom::Result<A> + Send + 'static,
    ) -> PyResult<A> {
        let ((sender, answer), options, budget) = (mpsc::channel(), job.options.clone(), job.budget.clone());
        self.send(move |value| _ = sender.send(work(value, &options, &budget)))?;
        job.run(py, move |_, _| answer.recv().map_err(|_| gone())?)
    }
}

fn gone() -> Error {
    Error::Internal("the solver panicked".into())
}
