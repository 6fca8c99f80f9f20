//! Branch and bound for small formulas with many wide soft clauses.
//!
//! The bound is a packing of clause sets that unit propagation or a failed variable shows to be contradictory (Li,
//! Manyà and Planes, "Detecting disjoint inconsistent subformulas for computing lower bounds for Max-SAT"). A set of
//! clauses is a bitset, and so is each bit of the clauses' lengths, so setting a literal takes a few vector operations
//! and undoing it takes none.

use krom_core::base::{Bits, Limit, vectorised};
use krom_core::formula::Lit;

use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, HARD, SoftCnf};

const MAX_VARIABLES: usize = 128;
const MAX_CLAUSES: usize = 2560;
const MAX_WIDTH: usize = 7;
const TURN_WORK: usize = 100_000;

/// A set of literals, by index.
type Literals = Bits<{ MAX_VARIABLES / 32 }>;

pub(crate) fn suits_lookahead(formula: &SoftCnf) -> bool {
    formula.variables <= MAX_VARIABLES && formula.weights.len() <= MAX_CLAUSES && formula.widest() <= MAX_WIDTH
}

pub(crate) fn lookahead_search(formula: &SoftCnf) -> Box<dyn Method + '_> {
    match formula.weights.len() {
        ..=512 => Box::new(Search::<8>::new(formula)),
        513..=1024 => Box::new(Search::<16>::new(formula)),
        _ => Box::new(Search::<{ MAX_CLAUSES / 64 }>::new(formula)),
    }
}

/// A partial assignment, and the clauses that it leaves open.
#[derive(Clone, Copy)]
struct State<const W: usize> {
    open: Bits<W>,
    /// The binary digits of how many literals of each clause are not false.
    digits: [Bits<W>; 3],
    truth: Literals,
}

impl<const W: usize> State<W> {
    #[inline(always)]
    fn assign(&mut self, literal: Lit, occurrences: &[Bits<W>]) {
        self.open = self.open - occurrences[literal.index()];
        let mut borrow = occurrences[(!literal).index()];
        for digit in &mut self.digits {
            (*digit, borrow) = (*digit ^ borrow, borrow - *digit);
        }
        self.truth |= Literals::single(literal.index());
    }

    /// The open clauses with one literal left, or none.
    #[inline(always)]
    fn short(&self) -> Bits<W> {
        self.open - (self.digits[1] | self.digits[2])
    }

    #[inline(always)]
    fn binary(&self) -> Bits<W> {
        (self.open & self.digits[1]) - (self.digits[0] | self.digits[2])
    }

    #[inline(always)]
    fn is_set(&self, variable: usize) -> bool {
        self.truth.contains(2 * variable) | self.truth.contains(2 * variable + 1)
    }
}

struct Search<'a, const W: usize> {
    formula: &'a SoftCnf,
    occurrences: Vec<Bits<W>>,
    /// For each clause, the negations of its literals.
    spoilers: Vec<Literals>,
    /// States that await a visit, each with the weight of the clauses that are false and no longer open.
    stack: Vec<(State<W>, Cost)>,
    root_bound: Option<Cost>,
    /// The weights that the packing of the node in hand has left, and the clauses that it has touched.
    residuals: Vec<Cost>,
    touched: Vec<usize>,
    core: Vec<usize>,
    /// The literals set by propagation, each with its clause.
    trail: Vec<(Lit, usize)>,
    work: usize,
}

impl<'a, const W: usize> Search<'a, W> {
    fn new(formula: &'a SoftCnf) -> Self {
        let all = || 0..formula.weights.len();
        let digit = |place: usize| all().filter(|&clause| formula.clauses[clause].len() >> place & 1 == 1).collect();
        let root = State { open: all().collect(), digits: std::array::from_fn(digit), truth: Literals::EMPTY };
        Self {
            formula,
            occurrences: formula
                .occurrences()
                .iter()
                .map(|list| list.iter().map(|&clause| clause as usize).collect())
                .collect(),
            spoilers: formula
                .clauses
                .iter()
                .map(|clause| clause.iter().map(|&literal| (!literal).index()).collect())
                .collect(),
            stack: vec![(root, formula.constant)],
            root_bound: None,
            residuals: formula.weights.clone(),
            touched: Vec::new(),
            core: Vec::new(),
            trail: Vec::new(),
            work: 0,
        }
    }

    /// The literal of a short clause that is not false.
    #[inline(always)]
    fn last_literal(&self, clause: usize, state: &State<W>) -> Option<Lit> {
        (self.spoilers[clause] - state.truth).first().map(|index| !Lit::from_index(index))
    }

    /// Propagates breadth first, which keeps contradictions small. Adds the clauses of the first to `core`, or else
    /// returns the literals that are then true.
    #[inline(always)]
    fn propagate(&mut self, mut state: State<W>) -> Option<Literals> {
        self.trail.clear();
        let mut layer = Bits::EMPTY;
        loop {
            let short = state.short();
            if !(short - state.digits[0]).is_empty() {
                self.explain((short - state.digits[0]).first()?);
                return None;
            }
            layer = layer & short;
            if layer.is_empty() {
                layer = short;
            }
            let Some(clause) = layer.first() else { return Some(state.truth) };
            let literal = self.last_literal(clause, &state)?;
            state.assign(literal, &self.occurrences);
            self.trail.push((literal, clause));
            self.work += 28 + W;
        }
    }

    #[inline(always)]
    fn explain(&mut self, conflict: usize) {
        let mut needed = self.spoilers[conflict];
        self.core.push(conflict);
        for &(literal, reason) in self.trail.iter().rev() {
            if needed.contains(literal.index()) {
                self.core.push(reason);
                needed |= self.spoilers[reason];
            }
        }
    }

    /// Takes the core's least weight off each of its clauses, and closes those that have none left.
    #[inline(always)]
    fn pay(&mut self, state: &mut State<W>) -> Cost {
        self.core.sort_unstable();
        self.core.dedup();
        let least = self.core.iter().map(|&clause| self.residuals[clause]).min().unwrap_or(HARD);
        for &clause in &self.core {
            if self.residuals[clause] != HARD {
                self.residuals[clause] -= least;
            }
            if self.residuals[clause] == 0 {
                state.open.remove(clause);
            }
        }
        self.touched.append(&mut self.core);
        self.work += 100;
        least
    }

    /// Packs contradictions until they weigh `gap`. Returns their weight, and leaves the rest in `state`.
    #[inline(always)]
    fn pack(&mut self, state: &mut State<W>, gap: Cost, probes: &[Lit]) -> Cost {
        self.touched.drain(..).for_each(|clause| self.residuals[clause] = self.formula.weights[clause]);
        // A literal that a consistent propagation has set cannot fail.
        let (mut packed, mut harmless, mut probes) = (0 as Cost, None::<Literals>, probes.iter().copied().peekable());
        // The first probe assumes nothing; one loop serves both so that the vector code is laid down once.
        'probes: while packed < gap {
            let assumptions = match harmless {
                None => [None, None],
                Some(harmless) => {
                    while probes
                        .next_if(|probe| harmless.contains(probe.index()) | harmless.contains((!*probe).index()))
                        .is_some()
                    {}
                    let Some(&probe) = probes.peek() else { break };
                    [Some(probe), Some(!probe)]
                }
            };
            self.core.clear();
            for assumption in assumptions.into_iter().take(1 + usize::from(harmless.is_some())) {
                let mut assumed = *state;
                if let Some(literal) = assumption {
                    assumed.assign(literal, &self.occurrences);
                }
                if let Some(truth) = self.propagate(assumed) {
                    harmless = Some(harmless.unwrap_or(truth) | truth);
                    continue 'probes;
                }
            }
            packed = packed.saturating_add(self.pay(state));
        }
        packed
    }

    #[inline(always)]
    fn visit(&mut self, mut state: State<W>, mut cost: Cost, board: &Board, upper: &mut Cost) {
        let broken = state.short() - state.digits[0];
        broken.for_each(|clause| cost = cost.saturating_add(self.formula.weights[clause]));
        state.open = state.open - broken;
        if cost >= *upper {
            return;
        }
        if state.open.is_empty() {
            let values: Vec<bool> =
                (0..self.formula.variables).map(|variable| state.truth.contains(2 * variable)).collect();
            board.offer(self.formula.cost(&values), &values);
            *upper = board.upper();
            return;
        }
        let ranked = self.ranked(&state);
        let mut rest = state;
        let bound = cost.saturating_add(self.pack(&mut rest, *upper - cost, &ranked));
        self.root_bound.get_or_insert(bound);
        if bound >= *upper {
            return;
        }
        // A unit clause that the packing has left must hold if the bound has no room for its weight.
        let (mut forced, mut is_contradictory) = (state, false);
        rest.short().for_each(|clause| {
            if self.residuals[clause] >= *upper - bound {
                match self.last_literal(clause, &forced) {
                    Some(literal) if !forced.is_set(literal.variable()) => forced.assign(literal, &self.occurrences),
                    literal => is_contradictory |= literal.is_none(),
                }
            }
        });
        if forced.truth != state.truth {
            self.stack.extend((!is_contradictory).then_some((forced, cost)));
            return;
        }
        for literal in [!ranked[0], ranked[0]] {
            let mut child = state;
            child.assign(literal, &self.occurrences);
            self.stack.push((child, cost));
        }
    }

    /// The more frequent literal of each variable in an open clause, the most evenly contested variable first.
    #[inline(always)]
    fn ranked(&mut self, state: &State<W>) -> Vec<Lit> {
        let (short, binary) = (state.short(), state.binary());
        let mut scored = Vec::with_capacity(self.formula.variables);
        for variable in (0..self.formula.variables).filter(|&variable| !state.is_set(variable)) {
            let mut loads = [0; 2];
            for (load, literal) in loads.iter_mut().zip(Lit::both(variable)) {
                let clauses = self.occurrences[literal.index()];
                *load = (clauses & state.open).len() + 3 * (clauses & binary).len() + (clauses & short).len();
            }
            if loads != [0; 2] {
                scored.push((
                    std::cmp::Reverse(loads[0] * loads[1] + loads[0] + loads[1]),
                    Lit::new(variable, loads[1] > loads[0]),
                ));
            }
        }
        self.work += scored.len() * (20 + W);
        scored.sort_unstable();
        scored.into_iter().map(|(_, literal)| literal).collect()
    }
}

impl<const W: usize> Method for Search<'_, W> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let mut upper = board.upper();
        vectorised(
            #[inline(always)]
            || {
                while let Some((state, cost)) = self.stack.pop_if(|_| self.work < TURN_WORK) {
                    self.work += 20;
                    self.visit(state, cost, board, &mut upper);
                }
            },
        );
        let lower = if self.stack.is_empty() { Some(Cost::MAX) } else { self.root_bound };
        Ok(Turn { work: std::mem::take(&mut self.work), lower })
    }

    fn give(&mut self) -> Option<Branch> {
        (self.stack.len() > 1).then(|| Branch::new((self.stack.remove(0), self.root_bound)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let (node, root_bound) = branch.open::<((State<W>, Cost), Option<Cost>)>()?;
        (self.stack, self.root_bound) = (vec![node], root_bound);
        Ok(())
    }
}
