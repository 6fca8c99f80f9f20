//! What the entries of equivalent S-sets are claimed to mean, against the solutions of the pre-processed formula.

use krom_core::base::{Budget, Result};
use krom_core::formula::{Formula, Lit};
use krom_core::sat::Cadical;

use super::families::{Cubic, loosened_tseitin, mostly_singletons, random_formula, small_cubic, thirteen_clauses};
use super::{draw, failures};
use crate::Run;
use crate::audit::lab::{Claim, Lab, Role};
use crate::flint::engine::{Name, Table, Work, first_round};

pub(super) const LEMMA_4_1: Claim = Claim {
    id: "flint-lemma-4-1",
    role: Role::Supporting,
    statement: "Comparing removes no edge and no 1 entry that belongs to a solution.",
    place: "Lemma 4.1",
    reading: None,
    check: |formula, budget| Ok(survey(formula, budget, lemma_4_1)?.failure),
    experiment: |lab| in_scope(lab, 150, lemma_4_1, "removed edges and zero entries"),
    candidate: Some(|rng| if rng.u8(..20) == 0 { loosened_tseitin(rng) } else { random_formula(rng, 10) }),
};

pub(super) const LEMMA_4_2: Claim = Claim {
    id: "flint-lemma-4-2",
    role: Role::Supporting,
    statement: "An edge-sequence whose 1 entries are all edge-singletons belongs to a solution.",
    place: "Lemma 4.2",
    reading: None,
    check: |formula, budget| Ok(survey(formula, budget, lemma_4_2)?.failure),
    experiment: |lab| in_scope(lab, 400, lemma_4_2, "such edges"),
    candidate: Some(mostly_singletons),
};

pub(super) const LEMMA_4_3: Claim = Claim {
    id: "flint-lemma-4-3",
    role: Role::Supporting,
    statement: "If three singletons are joined by full edge-sequences, each in a solution, one solution has all three.",
    place: "Lemma 4.3",
    reading: None,
    check: |formula, budget| Ok(survey(formula, budget, lemma_4_3)?.failure),
    experiment: |lab| {
        let failed = failures(lab, &[Cubic::cube(), Cubic::heawood()].map(|graph| graph.guarded_tseitin()))?;
        Ok(format!("Fails on {failed} formulas in which three literals together switch on a Tseitin formula."))
    },
    candidate: Some(|rng| small_cubic(rng).guarded_tseitin()),
};

pub(super) const THEOREM_4_1: Claim = Claim {
    id: "flint-theorem-4-1",
    role: Role::Supporting,
    statement: "In equivalent S-sets, every literal with a 1 entry in I(x,y) is in a solution with x and y.",
    place: "Theorem 4.1, and the Claim that ends Section 3",
    reading: None,
    check: |formula, budget| Ok(survey(formula, budget, theorem_4_1)?.failure),
    experiment: |lab| {
        let random: Vec<_> = (0..100).map(|_| random_formula(&mut lab.rng, 10)).collect();
        let loosened = draw(lab, 12);
        Ok(format!(
            "Fails on {} random formulas of up to 10 variables, on {} satisfiable ones made by dropping clauses from \
             a Tseitin formula, and on {} written out.",
            failures(lab, &random)?,
            failures(lab, &loosened)?,
            failures(lab, &[thirteen_clauses()])?
        ))
    },
    candidate: Some(loosened_tseitin),
};

pub(super) const OPPOSITE_ZEROS: Claim = Claim {
    id: "flint-opposite-zeros",
    role: Role::Supporting,
    statement: "Comparing removes an edge-sequence that has zero entries for both a literal and its negation.",
    place: "the Claim after Case 2 in the proof of Theorem 4.1",
    reading: None,
    check: |formula, budget| Ok(survey(formula, budget, opposite_zeros)?.failure),
    experiment: |lab| in_scope(lab, 60, opposite_zeros, "zero entries of surviving edges"),
    candidate: Some(|rng| if rng.u8(..5) == 0 { loosened_tseitin(rng) } else { random_formula(rng, 12) }),
};

/// Looks at one pair of literals, and passes each case in a claim's scope to [`Survey::judge`].
type Rule = fn(&mut Survey, &Table, [Lit; 2]) -> Result<()>;

#[derive(Default)]
struct Tally {
    cases: usize,
    /// The first one.
    failure: Option<String>,
}

struct Survey {
    solver: Cadical,
    variables: usize,
    /// Those found so far, which answer most questions.
    solutions: Vec<Vec<bool>>,
    tally: Tally,
}

impl Survey {
    fn has_solution_with(&mut self, literals: &[Lit]) -> Result<bool> {
        if self.solutions.iter().any(|values| literals.iter().all(|literal| literal.holds(values))) {
            return Ok(true);
        }
        let is_found = self.solver.solve(literals)?;
        self.solutions.extend(is_found.then(|| self.solver.model(self.variables)));
        Ok(is_found)
    }

    fn judge(&mut self, holds: bool, failure: impl FnOnce() -> String) {
        self.tally.cases += 1;
        if !holds && self.tally.failure.is_none() {
            self.tally.failure = Some(failure());
        }
    }
}

fn survey(formula: &Formula, budget: &Budget, rule: Rule) -> Result<Tally> {
    let Some(table) = first_round(formula, &Run::new(&[], budget), &mut Work::default())? else {
        return Ok(Tally::default());
    };
    let collection = &table.layout.collection;
    let variables = collection.literals().len() / 2;
    let solver = Cadical::new(variables, &collection.clauses, 0, budget)?;
    let mut survey = Survey { solver, variables, solutions: Vec::new(), tally: Tally::default() };
    for pair in table.pairs().filter(|pair| collection.can_place(pair, &|_| true)) {
        budget.check()?;
        rule(&mut survey, &table, pair)?;
        if survey.tally.failure.is_some() {
            break;
        }
    }
    Ok(survey.tally)
}

fn in_scope(lab: &mut Lab, count: usize, rule: Rule, what: &str) -> Result<String> {
    let mut checked = 0;
    for formula in draw(lab, count) {
        let Tally { cases, failure } = survey(&formula, lab.budget, rule)?;
        checked += cases;
        lab.note(&formula, failure);
    }
    Ok(format!("Fails on {} of {} random formulas, in which {checked} {what} were checked.", lab.failed, lab.tested))
}

/// The literals that have a position outside the endpoint cells of some I(x,y).
fn thirds(table: &Table, [x, y]: [Lit; 2]) -> impl Iterator<Item = Lit> {
    let collection = &table.layout.collection;
    collection.literals().filter(move |&z| collection.can_place(&[x, y, z], &|_| true))
}

fn lemma_4_1(survey: &mut Survey, table: &Table, [x, y]: [Lit; 2]) -> Result<()> {
    let zeros = match table.get(Name::Edge(x, y)) {
        Some(sequence) => thirds(table, [x, y]).filter(|&z| !table.layout.has(sequence, z)).collect(),
        None => vec![y],
    };
    for z in zeros.into_iter().filter(|&z| z != !x && z != !y) {
        let (holds, collection) = (!survey.has_solution_with(&[x, y, z])?, &table.layout.collection);
        survey.judge(holds, || format!("a solution has {}, which the S-sets rule out.", collection.show([x, y, z])));
    }
    Ok(())
}

fn lemma_4_2(survey: &mut Survey, table: &Table, [x, y]: [Lit; 2]) -> Result<()> {
    let Some(sequence) = table.get(Name::Edge(x, y)) else { return Ok(()) };
    let collection = &table.layout.collection;
    let has_only_singletons = |cells: [usize; 2]| {
        table.layout.ones(sequence).all(|z| {
            let allowed = usize::from(z != x && z != y);
            collection.cells_of(z).filter(|cell| !cells.contains(cell)).nth(allowed).is_none()
        })
    };
    // An endpoint with a third occurrence has one outside the endpoint cells.
    let homes = |literal| collection.cells_of(literal).take(2);
    if homes(x).any(|first| homes(y).any(|second| first != second && has_only_singletons([first, second]))) {
        let holds = survey.has_solution_with(&[x, y])?;
        survey.judge(holds, || format!("{} is such an edge, and is in no solution.", table.title(Name::Edge(x, y))));
    }
    Ok(())
}

fn lemma_4_3(survey: &mut Survey, table: &Table, [x, y]: [Lit; 2]) -> Result<()> {
    let collection = &table.layout.collection;
    let is_singleton = |literal| collection.cells_of(literal).len() == 1;
    // Definition 4.1.
    let is_full = |[a, b]: [Lit; 2]| {
        let sequence = table.get(Name::Edge(a, b));
        sequence
            .is_some_and(|sequence| thirds(table, [a, b]).all(|c| c == !a || c == !b || table.layout.has(sequence, c)))
    };
    for z in thirds(table, [x, y]).filter(|&z| z > y && [x, y, z].into_iter().all(is_singleton)) {
        let mut is_in_scope = true;
        for edge in [[x, y], [x, z], [y, z]] {
            is_in_scope = is_in_scope && is_full(edge) && survey.has_solution_with(&edge)?;
        }
        if is_in_scope {
            let holds = survey.has_solution_with(&[x, y, z])?;
            survey.judge(holds, || {
                format!("{} meet the conditions, and no solution has them.", collection.show([x, y, z]))
            });
        }
    }
    Ok(())
}

fn theorem_4_1(survey: &mut Survey, table: &Table, [x, y]: [Lit; 2]) -> Result<()> {
    let edge = Name::Edge(x, y);
    let Some(sequence) = table.get(edge) else { return Ok(()) };
    for z in thirds(table, [x, y]).filter(|&z| table.layout.has(sequence, z)) {
        let (holds, collection) = (survey.has_solution_with(&[x, y, z])?, &table.layout.collection);
        survey.judge(holds, || {
            let (clauses, title, z) = (collection.clauses.len(), table.title(edge), collection.show([z]));
            format!("with {clauses} clauses, {title} keeps a 1 entry for {z}, but no solution has all three.")
        });
    }
    Ok(())
}

fn opposite_zeros(survey: &mut Survey, table: &Table, [x, y]: [Lit; 2]) -> Result<()> {
    let edge = Name::Edge(x, y);
    let Some(sequence) = table.get(edge) else { return Ok(()) };
    let zeros: Vec<Lit> = thirds(table, [x, y]).filter(|&z| !table.layout.has(sequence, z)).collect();
    for &z in &zeros {
        survey.judge(zeros.binary_search(&!z).is_err(), || {
            format!("{} survives with zero entries for {}.", table.title(edge), table.layout.collection.show([z, !z]))
        });
    }
    Ok(())
}
