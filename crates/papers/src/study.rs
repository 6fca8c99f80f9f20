//! The job of running a paper's engine, and of passing on only what it has established.

use std::fmt;

use krom_core::base::{Budget, Count, Error, Limit, Options, Result};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, Graph, Model, WeightedFormula};
use krom_core::picture::Picture;
use krom_jobs::graph::konig;
use krom_jobs::maxsat::MaxSat;
use krom_jobs::solution::Solution;

use super::abdelwahab_2018::engine as abdelwahab;
use super::abdelwahab_2018::engine::Procedure;
use super::chen::engine as chen;
use super::flint::engine as flint;
use super::razgon::engine as razgon;
use super::{Decision, Notes, Reading, Repair, Run};

/// A paper's algorithm.
///
/// ```
/// assert_eq!(krom::Engine::Trie.name(), "trie");
/// assert!(krom::Engine::Trie.readings().iter().any(|reading| reading.name == "algorithm-1"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Abdelwahab's top-down decision diagram. It solves, counts and compiles.
    Fgpra,
    /// Abdelwahab's clause-by-clause decision diagram. It solves, counts and compiles.
    Gspra,
    /// Razgon and O'Sullivan's Almost 2-SAT algorithm. It optimises, and finds vertex covers and König deletions.
    Compression,
    /// The edge- and vertex-sequences of Flint et al. It solves.
    Sequences,
    /// Chen's trie-like graph. It optimises.
    Trie,
}

impl Engine {
    /// What `--engine` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fgpra => "fgpra",
            Self::Gspra => "gspra",
            Self::Compression => "compression",
            Self::Sequences => "sequences",
            Self::Trie => "trie",
        }
    }

    /// The other ways to read its paper.
    pub fn readings(self) -> &'static [Reading] {
        match self {
            Self::Fgpra | Self::Gspra => abdelwahab::READINGS,
            Self::Compression => razgon::READINGS,
            Self::Sequences => flint::READINGS,
            Self::Trie => chen::READINGS,
        }
    }

    fn procedure(self) -> Option<Procedure> {
        match self {
            Self::Fgpra => Some(Procedure::Fgpra),
            Self::Gspra => Some(Procedure::Gspra),
            _ => None,
        }
    }

    fn cannot(self, job: &str) -> Error {
        Error::Argument(format!("the engine `{}` does not {job}", self.name()))
    }
}

type Tracer = Box<dyn Fn(&str) + Send + Sync>;

/// Runs a paper's engine in place of the default one, and keeps what the last run measured.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[1, 3])?;
/// let mut study = krom::Study::new(krom::Engine::Fgpra);
/// assert_eq!(study.count(&formula, &Default::default())?.to_u128(), Some(5));
/// assert!(study.statistics().contains(&("nodes", 3)));
/// # Ok::<(), krom::Error>(())
/// ```
pub struct Study {
    engine: Engine,
    readings: Vec<Reading>,
    wants_picture: bool,
    tracer: Option<Tracer>,
    notes: Notes,
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study").field("engine", &self.engine).field("readings", &self.readings).finish_non_exhaustive()
    }
}

impl Study {
    /// A study of `engine` under the most charitable reading of its paper.
    pub fn new(engine: Engine) -> Self {
        Self { engine, readings: Vec::new(), wants_picture: false, tracer: None, notes: Notes::default() }
    }

    /// Adds one of [`Engine::readings`], by name.
    ///
    /// ```
    /// let study = krom::Study::new(krom::Engine::Trie).with_reading("algorithm-1")?;
    /// assert!(study.with_reading("backwards").is_err());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the engine has no such reading. The message lists those that it has.
    pub fn with_reading(mut self, name: &str) -> Result<Self> {
        let known = self.engine.readings();
        let Some(&reading) = known.iter().find(|reading| reading.name == name) else {
            let list: String = known.iter().map(|each| format!("\n  {}: {}", each.name, each.meaning)).collect();
            let others = if list.is_empty() { "nor any other" } else { "only these:" };
            return Err(self.engine.cannot(&format!("know the reading `{name}`, {others}{list}")));
        };
        self.readings.push(reading);
        Ok(self)
    }

    /// Hands each step of a run to `tracer`, as one line.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[1, 2])?;
    /// let (sender, lines) = std::sync::mpsc::channel();
    /// let mut study = krom::Study::new(krom::Engine::Fgpra).with_trace(move |line| _ = sender.send(line.to_owned()));
    /// study.count(&formula, &Default::default())?;
    /// assert!(lines.try_iter().count() > 0);
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_trace(mut self, tracer: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.tracer = Some(Box::new(tracer));
        self
    }

    /// Draws the FBDD or the trie-like graph of each run, for [`Study::picture`].
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[1, 2])?;
    /// let mut study = krom::Study::new(krom::Engine::Fgpra).with_picture()?;
    /// study.count(&formula, &Default::default())?;
    /// assert!(study.picture().unwrap().to_dot().contains("digraph"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the engine has nothing to draw.
    pub fn with_picture(mut self) -> Result<Self> {
        if !matches!(self.engine, Engine::Fgpra | Engine::Gspra | Engine::Trie) {
            return Err(self.engine.cannot("draw pictures"));
        }
        self.wants_picture = true;
        Ok(self)
    }

    /// As `solve`.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[1, 2])?;
    /// let mut study = krom::Study::new(krom::Engine::Fgpra);
    /// assert!(study.solve(&formula, &Default::default())?.unwrap().values().contains(&true));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the job or the formula is outside the paper's problem, and [`Error::Unconfirmed`] if its procedure
    /// ends with a verdict that is not established.
    pub fn solve(&mut self, formula: &Formula, budget: &Budget) -> Result<Option<Model>> {
        formula.check_clausal("a paper's engine")?;
        let decision = self.run(None, budget, |engine, run| match engine.procedure() {
            Some(procedure) => abdelwahab::solve(formula, procedure, run),
            None if engine == Engine::Sequences => flint::solve(formula, run),
            None => Err(engine.cannot("solve; it runs `maxsat`")),
        })?;
        match decision {
            Decision::Model(values) => formula.confirm(values).map(Some),
            Decision::Unsatisfiable => Ok(None),
            Decision::Unconfirmed => Err(Error::Unconfirmed),
        }
    }

    /// As `count`.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[1, 2])?;
    /// let mut study = krom::Study::new(krom::Engine::Gspra);
    /// assert_eq!(study.count(&formula, &Default::default())?.to_u128(), Some(3));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the job or the formula is outside the paper's problem.
    pub fn count(&mut self, formula: &Formula, budget: &Budget) -> Result<Count> {
        formula.check_clausal("a paper's engine")?;
        formula.check_countable()?;
        self.run(None, budget, |engine, run| {
            let procedure = engine.procedure().ok_or_else(|| engine.cannot("count; `fgpra` and `gspra` do"))?;
            Ok(formula.terms.multiplied(Count(abdelwahab::count(formula, procedure, run)?).into()).parts().0)
        })
    }

    /// As `compile`. The circuit is the paper's diagram, unfolded into a plain FBDD.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[1, 2])?;
    /// let circuit = krom::Study::new(krom::Engine::Fgpra).compile(&formula, &Default::default())?;
    /// assert_eq!(circuit.total(&[1], &Default::default())?.value.to_string(), "2");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the job or the formula is outside the paper's problem.
    pub fn compile(&mut self, formula: &Formula, budget: &Budget) -> Result<Circuit> {
        formula.check_clausal("a paper's engine")?;
        formula.check_compilable()?;
        let fbdd = self.run(None, budget, |engine, run| {
            let procedure = engine.procedure().ok_or_else(|| engine.cannot("compile; `fgpra` and `gspra` do"))?;
            abdelwahab::fbdd(formula, procedure, run)
        })?;
        fbdd.to_circuit(formula.variables, budget)?.with_source(formula)
    }

    /// As `maxsat`.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::default();
    /// formula.add_soft(1, &[1])?;
    /// formula.add_soft(1, &[-1])?;
    /// let mut study = krom::Study::new(krom::Engine::Compression);
    /// let outcome = study.maxsat(&formula, &Default::default(), &Default::default())?;
    /// assert!(matches!(outcome, krom::MaxSat::Optimum { cost: 1, .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the job or the formula is outside the paper's problem, and [`Error::Unconfirmed`] if its procedure
    /// neither finds a model within the asked cost nor establishes that there is none.
    pub fn maxsat(&mut self, formula: &WeightedFormula, options: &Options, budget: &Budget) -> Result<MaxSat> {
        formula.check_plain("a paper's engine")?;
        let repair = self.run(options.at_most, budget, |engine, run| match engine {
            Engine::Compression => razgon::maxsat(formula, run),
            Engine::Trie => chen::maxsat(formula, run),
            _ => Err(engine.cannot("optimise; `compression` and `trie` do")),
        })?;
        match repair {
            Repair::Model { values, lower_bound } => {
                let limit = budget.check().err().or(self.notes.verdict.is_none().then_some(Limit::Memory));
                MaxSat::judged(formula, values, lower_bound, options)?
                    .ok_or(limit.map_or(Error::Unconfirmed, Error::from))
            }
            Repair::Unsatisfiable => Ok(MaxSat::Unsatisfiable),
            Repair::NoneWithin(lower_bound) => Ok(MaxSat::none_within(lower_bound)),
        }
    }

    /// As `optimise_graph` for a smallest vertex cover, in time that is exponential only in
    /// its excess over a maximum matching.
    ///
    /// ```
    /// let mut triangle = krom::Graph::new(3)?;
    /// [(0, 1), (1, 2), (2, 0)].into_iter().try_for_each(|(from, to)| triangle.add_edge(from, to))?;
    /// let mut study = krom::Study::new(krom::Engine::Compression);
    /// assert_eq!(study.vertex_cover(&triangle, &Default::default())?.value.to_string(), "2");
    /// assert!(study.statistics().contains(&("matching", 1)));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the engine is not [`Engine::Compression`].
    pub fn vertex_cover(&mut self, graph: &Graph, budget: &Budget) -> Result<Solution> {
        self.run(None, &budget.hiding_bounds(), |engine, run| match engine {
            Engine::Compression => super::razgon::cover::above_matching(graph, run),
            _ => Err(engine.cannot("find vertex covers; `compression` does")),
        })
    }

    /// As `konig_deletion`, in time that is exponential only in the number of vertices deleted.
    ///
    /// ```
    /// let mut triangle = krom::Graph::new(3)?;
    /// [(0, 1), (1, 2), (2, 0)].into_iter().try_for_each(|(from, to)| triangle.add_edge(from, to))?;
    /// let mut study = krom::Study::new(krom::Engine::Compression);
    /// assert_eq!(study.konig_deletion(&triangle, &Default::default())?.value.to_string(), "1");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if the engine is not [`Engine::Compression`].
    pub fn konig_deletion(&mut self, graph: &Graph, budget: &Budget) -> Result<Solution> {
        konig::from_cover(graph, budget, |budget| self.vertex_cover(graph, budget))
    }

    /// What the last run counted, by name. The quantity that the paper bounds is `nodes` for `fgpra` and `gspra`,
    /// `leaves` for `compression`, `intersections` for `sequences` and `calls` for `trie`.
    pub fn statistics(&self) -> &[(&'static str, u64)] {
        &self.notes.statistics
    }

    /// What the paper's procedure concluded in the last run, established or not.
    ///
    /// ```
    /// let mut formula = krom::Formula::new(3)?;
    /// formula.add_clause(&[1, 2, 3])?;
    /// let mut study = krom::Study::new(krom::Engine::Sequences);
    /// study.solve(&formula, &Default::default())?;
    /// assert!(study.paper_verdict().is_some());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn paper_verdict(&self) -> Option<&str> {
        self.notes.verdict.as_deref()
    }

    /// The drawing of the last run, if [`Study::with_picture`] asked for one and the run got that far.
    pub fn picture(&self) -> Option<&Picture> {
        self.notes.picture.as_ref()
    }

    fn run<T>(
        &mut self,
        at_most: Option<u128>,
        budget: &Budget,
        job: impl FnOnce(Engine, &mut Run) -> Result<T>,
    ) -> Result<T> {
        budget.enter(self.engine.name());
        let (tracer, wants_picture) = (self.tracer.as_deref(), self.wants_picture);
        let mut run = Run { at_most, wants_picture, tracer, ..Run::new(&self.readings, budget) };
        let outcome = job(self.engine, &mut run);
        self.notes = run.notes;
        outcome
    }
}
