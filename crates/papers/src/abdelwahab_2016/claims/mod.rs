//! The claims of "Constructive Patterns of Logical Truth".

mod minimum;
mod mixedness;
mod planes;
pub(crate) mod printed;
mod random_graphs;
pub(crate) mod windmills;

use fastrand::Rng;
use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use crate::abdelwahab_2018::claims::checks::{Scope, sample};
use crate::abdelwahab_2018::claims::examples::parsed;
use crate::abdelwahab_2018::claims::growth::{Bound, Family};
use crate::abdelwahab_2018::claims::{checks, examples};
use crate::abdelwahab_2018::engine::Procedure::{Fgpra, Gspra};
use crate::abdelwahab_2018::engine::clause_set::{notation, rank};
use crate::abdelwahab_2018::engine::rules::{ALIGN_2016, AS_2016, SIGNED_RPC};
use crate::audit::lab::Claim;
use crate::audit::lab::{Lab, Role, cnf, random_cnf};
use printed::{DIAGRAMS, LEMMA_6, PATTERNS, RENAMINGS, SECTION_E1};

const SCOPE: Scope = Scope { rank: 3, readings: &[AS_2016] };
const OWN_ALIGN: Scope = Scope { readings: &[AS_2016, ALIGN_2016], ..SCOPE };

/// Lemma 13, with c = 3 and RCC = 15.
const BOUND: Bound = Bound { text: "3 + 675 M^4 + 15 M^3", coefficients: [3, 675, 15] };

/// No clause or literal of it is redundant.
pub(crate) const FAR_FROM_MINIMAL: &str = "{¬1,2}{¬0,¬4,5}{¬0,¬5,¬7}{2,6}{¬1,¬3,¬4}{¬3,¬7}{¬0,¬3,5}{¬4,6,7}";

/// Renaming merges two nodes of it, which the last clause tells apart again.
pub(crate) const SPLITTING: &str = "{0,1}{¬0,¬2}{0,¬3}{2,4,5}{2,3,¬6}";

/// Three clauses that make plain GSPRA split, and a tree of clauses that it takes in a good order.
pub(crate) const BETTER_UNRENAMED: &str =
    "{0,1,2}{3,4,5}{1,6,7}{8,9,10}{10,11,14}{11,12,13}{14,15,16}{14,17,18}{18,19,20}{20,21,22}";

const FAMILIES: &[Family] = &[
    Family { name: "FGPRA+, random 3-CNF", procedure: Fgpra, make: sparse, quick: &[10, 16, 22, 28, 34], deep: &[44] },
    Family { name: "GSPRA+, random 3-CNF", procedure: Gspra, make: sparse, quick: &[10, 16, 22, 28], deep: &[34] },
];

/// As many variables as clauses. The same formula in every audit.
fn sparse(clauses: usize) -> Formula {
    random_cnf(&mut Rng::with_seed(clauses as u64), clauses, clauses, 3..=3)
}

fn small(rng: &mut Rng) -> Formula {
    checks::random(rng, 8, 3)
}

fn mixed(rng: &mut Rng) -> Formula {
    random_cnf(rng, 9, 6, 2..=3)
}

fn larger(rng: &mut Rng) -> Formula {
    checks::random(rng, 30, 3)
}

/// With clauses that Appendix B must convert, half of the time.
fn wide(rng: &mut Rng) -> Formula {
    let (clauses, is_wide) = (rng.usize(1..=3), rng.bool());
    if is_wide { random_cnf(rng, 8, clauses, 1..=6) } else { small(rng) }
}

/// Without negations, so that no rule on signs could break the RPC's ties.
fn monotone(rng: &mut Rng) -> Formula {
    cnf(small(rng).clauses().map(|clause| clause.iter().map(|literal| literal.abs()).collect::<Vec<_>>()))
}

/// Compares the set with the same clauses, in the same order, on variables numbered backwards.
fn has_one_form(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let mut mirror = formula.clone();
    for literal in mirror.clauses.items_mut() {
        *literal = literal.on(formula.variables - 1 - literal.variable());
    }
    let form = |formula| {
        let mut set = SCOPE.set(formula, budget)?;
        let input = notation(set.iter());
        SCOPE.renamer(budget)?.cra_plus(&mut set)?;
        Ok::<_, Error>((input, notation(set.iter())))
    };
    let ((one, its_form), (other, other_form)) = (form(formula)?, form(&mirror)?);
    Ok((its_form != other_form)
        .then(|| format!("{one} becomes {its_form}, and its image {other} becomes {other_form}.")))
}

fn has_three_nodes_a_clause(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let clauses = SCOPE.set(formula, budget)?.len();
    if clauses > 2 {
        return Err(Error::Argument("this claim is about one or two clauses".into()));
    }
    let nodes = SCOPE.nodes(Gspra, formula, budget)?;
    Ok((nodes > 3 * clauses).then(|| format!("GSPRA+ makes {nodes} nodes for {clauses} clauses.")))
}

fn splits_under_both_aligns(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    // A split counts as big by the formula's own rank, and the lemma is about rank 3.
    if rank(&SCOPE.set(formula, budget)?) < 3 || SCOPE.big_split(formula, budget)?.is_none() {
        return Ok(None);
    }
    OWN_ALIGN.big_split(formula, budget)
}

fn approximation(lab: &mut Lab) -> Result<String> {
    lab.test(&parsed(FAR_FROM_MINIMAL))?;
    sample(lab, 200, small)
}

pub(crate) const CLAIMS: &[Claim] = &[
    Claim {
        id: "abdelwahab-2016-renaming-examples",
        role: Role::Printed,
        statement: "The worked examples have the stated order, and CRA and CRA+ rename them as shown.",
        place: "Definitions 9 and 11, section E-1, appendices",
        reading: Some("{54,44,¬61} in Appendix B is a misprint for {54,55,¬61}"),
        check: |formula, budget| examples::check(RENAMINGS, formula, budget),
        experiment: |lab| examples::experiment(RENAMINGS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-diagram-examples",
        role: Role::Printed,
        statement: "The diagrams of the worked examples have the stated numbers of nodes.",
        place: "section I, Motivation 1, Lemmas 14 and 15",
        reading: Some("plain GSPRA is `plain-head` in Motivation 1 and `plain` elsewhere"),
        check: |formula, budget| examples::check(DIAGRAMS, formula, budget),
        experiment: |lab| examples::experiment(DIAGRAMS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-pattern-examples",
        role: Role::Printed,
        statement: "The worked examples have the stated truth patterns and truth tables.",
        place: "Experiment II, Property 1",
        reading: None,
        check: |formula, budget| examples::check(PATTERNS, formula, budget),
        experiment: |lab| examples::experiment(PATTERNS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-lemma-6-example",
        role: Role::Printed,
        statement: "CRA+ gives the clause set that the induction step shows.",
        place: "Lemma 6",
        reading: Some("the RPC of Definition 9 applies in every pass"),
        check: |formula, budget| examples::check(LEMMA_6, formula, budget),
        experiment: |lab| examples::experiment(LEMMA_6, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-gspra-example",
        role: Role::Figure,
        statement: "The four diagrams of the example for GSPRA+ have 6, 9, 17 and 24 nodes.",
        place: "section E-1",
        reading: Some(
            "the paper's own Align, with `shortest-clause` as in footnote 101; sets with the same CRA-form are one node",
        ),
        check: |formula, budget| examples::check(SECTION_E1, formula, budget),
        experiment: |lab| examples::experiment(SECTION_E1, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-correct",
        role: Role::Central,
        statement: "GSPRA+ and FGPRA+ agree with the truth table, and Solver decides satisfiability.",
        place: "Property 1, Lemma 11, section F",
        reading: None,
        check: |formula, budget| Scope { rank: 20, ..SCOPE }.agrees_with_brute_force(formula, budget),
        experiment: |lab| checks::sample_answers(lab, 150, wide),
        candidate: Some(wide),
    },
    Claim {
        id: "abdelwahab-2016-cra",
        role: Role::Supporting,
        statement: "CRA makes any clause set l.o.u.",
        place: "Lemma 4",
        reading: None,
        check: |formula, budget| SCOPE.cra_orders(formula, budget),
        experiment: |lab| sample(lab, 3000, larger),
        candidate: Some(larger),
    },
    Claim {
        id: "abdelwahab-2016-cra-plus",
        role: Role::Supporting,
        statement: "CRA+ ends within M passes, with a l.o. set that is its input renamed.",
        place: "Lemmas 5, 6 and 7",
        reading: Some("the pass that only confirms the result is not counted"),
        check: |formula, budget| SCOPE.cra_plus_settles(formula, budget),
        experiment: |lab| sample(lab, 10_000, larger),
        candidate: Some(larger),
    },
    Claim {
        id: "abdelwahab-2016-cra-plus-signed",
        role: Role::OtherReading,
        statement: "CRA+ always ends.",
        place: "Lemma 7",
        reading: Some("`signed-rpc`: the RPC counts literals, not variables"),
        check: |formula, budget| Scope { readings: &[SIGNED_RPC], ..SCOPE }.cra_plus_ends(formula, budget),
        experiment: |lab| sample(lab, 2000, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2016-one-form",
        role: Role::Supporting,
        statement: "Two clause sets that differ only in their variables' names have the same CRA-form.",
        place: "Lemma 8",
        reading: Some("the RPC breaks ties by index"),
        check: has_one_form,
        experiment: |lab| sample(lab, 2000, monotone),
        candidate: Some(monotone),
    },
    Claim {
        id: "abdelwahab-2016-two-clauses",
        role: Role::Supporting,
        statement: "For M = 1 and M = 2, GSPRA+ makes at most 3 M nodes.",
        place: "Lemma 12",
        reading: None,
        check: has_three_nodes_a_clause,
        experiment: |lab| sample(lab, 2000, |rng| random_cnf(rng, 6, 2, 1..=3)),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2016-splits",
        role: Role::Supporting,
        statement: "A common node that holds a clause of three literals never splits.",
        place: "Lemma 9a",
        reading: Some("a formula counts only if the node splits under both the default Align and `align-2016`"),
        check: splits_under_both_aligns,
        experiment: |lab| lab.test(&parsed(SPLITTING)).and_then(|_| sample(lab, 100, mixed)),
        candidate: Some(mixed),
    },
    Claim {
        id: "abdelwahab-2016-own-align",
        role: Role::OtherReading,
        statement: "GSPRA+ agrees with the truth table when Align is that of section E.",
        place: "section E, Lemma 11",
        reading: Some("`align-2016`"),
        check: |formula, budget| OWN_ALIGN.agrees_with_brute_force(formula, budget),
        experiment: |lab| sample(lab, 100, |rng| checks::random(rng, 6, 3)),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2016-simulation",
        role: Role::Supporting,
        statement: "FGPRA+ builds the diagram of GSPRA+ if it makes the same ordering choices.",
        place: "Lemma 18",
        reading: Some("FGPRA+ may give each set the l.o. order and names that GSPRA+ gave it"),
        check: |formula, budget| SCOPE.fgpra_can_follow(formula, budget),
        experiment: |lab| sample(lab, 150, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2016-same-diagram",
        role: Role::OtherReading,
        statement: "FGPRA+ and GSPRA+ build the same diagram.",
        place: "Lemma 18",
        reading: Some(checks::SAME_CHOICES),
        check: |formula, budget| SCOPE.same_size(formula, budget),
        experiment: |lab| sample(lab, 300, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2016-same-diagram-own-align",
        role: Role::OtherReading,
        statement: "FGPRA+ and GSPRA+ build the same diagram when Align is that of section E.",
        place: "Lemma 18",
        reading: Some("`align-2016`, which calls SelectFirstClause only where it rebuilds a node"),
        check: |formula, budget| OWN_ALIGN.same_size(formula, budget),
        experiment: |lab| {
            let formula = windmills::pairs(5);
            let [whole, stepwise] = [Fgpra, Gspra].map(|procedure| OWN_ALIGN.nodes(procedure, &formula, lab.budget));
            lab.test(&formula)?;
            let sampled = sample(lab, 100, small)?;
            Ok(format!("On five pairs of windmills FGPRA+ has {} nodes and GSPRA+ {}. {sampled}", whole?, stepwise?))
        },
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2016-node-bound",
        role: Role::Central,
        statement: "FGPRA+ makes at most 3 + 675 M^4 + 15 M^3 nodes for M clauses.",
        place: "Lemma 19, on which Theorem 1 rests",
        reading: None,
        check: |formula, budget| windmills::LAW.check(formula, budget),
        experiment: |lab| {
            let (law, caption) =
                (windmills::LAW.experiment(lab)?, "Nodes on random 3-CNF, against the bound of Lemma 13");
            Ok(format!("{law} {}", BOUND.experiment(SCOPE, FAMILIES, caption, lab)?))
        },
        candidate: None,
    },
    random_graphs::GSPRA_BOUND,
    Claim {
        id: "abdelwahab-2016-approximation",
        role: Role::Supporting,
        statement: "FGPRA+ makes at most twice as many nodes as the smallest FBDD has.",
        place: "Lemma 17, Theorem 2",
        reading: None,
        check: minimum::is_within_twice,
        experiment: approximation,
        candidate: Some(small),
    },
    minimum::BEATS_BIG_SPLITS,
    planes::TABLES,
    planes::ENCODING,
    planes::FIGURES,
    planes::FIGURE_58,
    mixedness::PLANE_BOUND,
    planes::GROWTH,
];
