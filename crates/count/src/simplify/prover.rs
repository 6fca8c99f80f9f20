//! Answers many questions of one form: has the formula a model in which these literals hold?
//!
//! Most answers are yes, and one model gives many of them. So recent models are kept as a column of bits for each variable,
//! and the solver is asked only when none serves (Korhonen and Järvisalo, "SharpSAT-TD in Model Counting Competitions
//! 2021-2023"). A question that proves hard is put off until the easy ones are done, and then gets more patience.

use std::collections::VecDeque;

use fastrand::Rng;
use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Oracle;

use super::Simplified;

/// The latest models fill this many words for each variable.
const WORDS: usize = 16;
/// The conflicts that a question gets at first. They grow by one part in so many each time that one is put off. Each
/// refutation tends to shorten the next, so a hard one is worth more than a glance at all the others.
const FIRST_PATIENCE: usize = 250;
const PATIENCE_GROWTH: usize = 4;
/// The least that a conflict is expected to take.
const CONFLICT_NANOSECONDS: usize = 5000;
/// The most that a conflict is expected to take for each literal of the formula, all of which it may propagate again.
const SWEEP_NANOSECONDS: usize = 20;
/// A call is easy if it takes fewer nanoseconds than this for each literal of the formula.
const EASY_NANOSECONDS: usize = 100;

pub(crate) struct Prover<'a> {
    oracle: Oracle,
    literals: usize,
    /// By word and variable. Model `i` is bit `i` of a variable's words, modulo their length.
    columns: Vec<Vec<u64>>,
    /// How many have been found, and the last.
    pub(super) models: usize,
    pub(super) model: Vec<bool>,
    /// By variable, a hash of the models in which it changed its value. Equivalent variables agree in it.
    pub(super) signatures: Vec<u64>,
    /// The literals that it has shown to hold in every model, and those that still may.
    pub(super) backbone: Vec<Lit>,
    pub(super) candidates: Vec<Lit>,
    /// Whether the last call was easy.
    is_easy: bool,
    /// The conflicts that the present question gets.
    pub(super) patience: usize,
    /// The work beside the solver's, and the whole work at which it stops.
    pub(super) overhead: usize,
    limit: usize,
    /// Whether a question has been left open for want of time.
    pub(super) has_left_work: bool,
    /// The literal that switches on the last clause of [`Self::admits_any`], and the length of that clause.
    disjunction: Option<(Lit, usize)>,
    rng: Rng,
    budget: &'a Budget,
}

impl<'a> Prover<'a> {
    /// It uses what is known of the `formula`, and answers nothing until it is given an allowance.
    pub(crate) fn new(formula: &Simplified, seed: u64, budget: &'a Budget) -> Result<Self, Limit> {
        let mut clauses = formula.clauses.clone();
        formula.known.lemmas().iter().for_each(|lemma| clauses.push(lemma.iter().copied()));
        let (variables, literals) = (formula.variables, clauses.items().len());
        let mut oracle = Oracle::within_memory(variables, clauses, seed, budget)?;
        oracle.suggest(formula.known.literals());
        Ok(Self {
            oracle,
            literals,
            columns: Vec::new(),
            models: 0,
            model: vec![false; variables],
            signatures: vec![0; variables],
            backbone: Vec::new(),
            candidates: Vec::new(),
            is_easy: false,
            patience: FIRST_PATIENCE,
            overhead: 0,
            limit: 0,
            has_left_work: false,
            disjunction: None,
            rng: Rng::with_seed(seed),
            budget,
        })
    }

    /// About the nanoseconds so far.
    pub(super) fn work(&self) -> usize {
        self.oracle.work() + self.overhead
    }

    /// Lets it go on for about this many `nanoseconds` from now.
    pub(super) fn allow(&mut self, nanoseconds: usize) {
        self.limit = self.work().saturating_add(nanoseconds);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.work() >= self.limit
    }

    /// Tells it a clause that the formula implies.
    pub(super) fn learn(&mut self, clause: &[Lit]) {
        self.oracle.add(clause);
    }

    /// Calls `ask` for each of the `questions`, and again with more patience for those of which it says `None`.
    pub(super) fn settle<Q>(
        &mut self,
        questions: Vec<Q>,
        mut ask: impl FnMut(&mut Self, &Q) -> Result<Option<()>, Limit>,
    ) -> Result<(), Limit> {
        let mut questions = VecDeque::from(questions);
        while let Some(question) = questions.front().filter(|_| !self.is_spent()) {
            if ask(self, question)?.is_some() {
                questions.pop_front();
            } else {
                questions.rotate_left(1);
                self.patience += self.patience / PATIENCE_GROWTH;
            }
        }
        self.has_left_work |= !questions.is_empty();
        Ok(())
    }

    /// Whether there is a model in which all the `literals` hold; `None` if its patience or its allowance runs out.
    pub(super) fn admits(&mut self, literals: &[Lit]) -> Result<Option<bool>, Limit> {
        if self.has_seen(literals) {
            return Ok(Some(true));
        }
        // A model far from the others answers most questions, but one near the last is easier to find.
        if self.is_easy {
            self.oracle.suggest((0..self.model.len()).map(|variable| Lit::new(variable, self.rng.bool())));
        }
        self.solve(literals)
    }

    /// As [`Self::admits`], for a model in which one at least of the `literals` holds. They must be among those of every
    /// earlier call, so that all that the solver learned in those still serves.
    pub(super) fn admits_any(&mut self, literals: &[Lit]) -> Result<Option<bool>, Limit> {
        let (switch, length) = self.disjunction.unwrap_or_else(|| (self.oracle.new_variable(), usize::MAX));
        if literals.len() < length {
            self.oracle.add(&[literals, &[!switch]].concat());
        }
        self.disjunction = Some((switch, literals.len()));
        self.oracle.suggest(literals.iter().copied());
        self.overhead += 20 * literals.len();
        self.solve(&[switch])
    }

    /// After an answer of no: those of the literals that the refutation used.
    pub(super) fn core(&mut self) -> Vec<Lit> {
        self.oracle.core()
    }

    fn has_seen(&mut self, literals: &[Lit]) -> bool {
        self.overhead += 20 + self.columns.len() * literals.len().min(8);
        self.columns.iter().enumerate().any(|(word, column)| {
            let filled = u64::MAX >> (64 * (word + 1)).saturating_sub(self.models);
            let rows = |literal: &Lit| column[literal.variable()] ^ if literal.value() { 0 } else { u64::MAX };
            literals.iter().try_fold(filled, |all, literal| Some(all & rows(literal)).filter(|&all| all != 0)).is_some()
        })
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<bool>, Limit> {
        if self.patience > Oracle::EASY_CONFLICTS {
            self.oracle.move_to_cadical()?;
        }
        let (before, mut answer, mut conflicts) = (self.work(), None, 0);
        while answer.is_none() && conflicts < self.patience && !self.is_spent() {
            // A solver does best uninterrupted, so a turn is as long as the allowance seems to afford.
            let pace = (self.work() - before).checked_div(conflicts).unwrap_or(SWEEP_NANOSECONDS * self.literals);
            let turn = (1 + (self.limit - self.work()) / pace.max(CONFLICT_NANOSECONDS)).min(self.patience - conflicts);
            (answer, conflicts) = (self.oracle.solve(assumptions, turn)?, conflicts + turn);
        }
        self.is_easy = self.work() - before < EASY_NANOSECONDS * self.literals;
        if answer == Some(true) {
            self.keep_model();
        }
        self.budget.check().map(|()| answer)
    }

    fn keep_model(&mut self) {
        let variables = self.model.len();
        let (model, (word, bit)) = (self.oracle.model(variables), (self.models / 64 % WORDS, self.models % 64));
        if word == self.columns.len() {
            self.columns.push(vec![0; variables]);
        }
        for (bits, &value) in self.columns[word].iter_mut().zip(&model) {
            *bits = *bits & !(1 << bit) | u64::from(value) << bit;
        }
        let mark = if self.models == 0 { 0 } else { self.rng.u64(..) };
        for ((signature, old), new) in self.signatures.iter_mut().zip(&self.model).zip(&model) {
            *signature ^= mark * u64::from(old != new);
        }
        if self.models == 0 {
            self.candidates = model.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value)).collect();
        }
        self.candidates.retain(|literal| literal.holds(&model));
        (self.model, self.models, self.overhead) = (model, self.models + 1, self.overhead + 5 * variables);
    }
}
