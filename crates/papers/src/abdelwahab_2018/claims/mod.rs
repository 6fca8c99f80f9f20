//! The claims of "#2SAT is in P", and the checks that the 2016 paper shares with it.

pub(crate) mod checks;
pub(crate) mod examples;
pub(crate) mod growth;
pub(crate) mod law;
mod stars;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use krom_core::formula::Formula;

use super::engine::Procedure::{Fgpra, Gspra};
use super::engine::clause_set::Order;
use super::engine::rules::{AS_2016, EARLY_STOP, ERASING_ALIGN, K_SAT, LAST_CLAUSE, PLAIN, SIGNED_RPC};
use crate::audit::lab::{Claim, Role};
use checks::{Scope, sample};
use examples::Fact::{Nodes, Pattern};
use examples::{Example, Fact};
use growth::{Bound, Family};
use law::Law;

const SCOPE: Scope = Scope { rank: 2, readings: &[] };

/// Lemma 10, with c = 2 and RCC = 4.
const BOUND: Bound = Bound { text: "2 + 32 M^4 + 4 M^3", coefficients: [2, 32, 4] };

/// Renaming merges two nodes of it, which the last clause tells apart again.
const SPLITTING: &str = "{¬0,¬1}{¬0,¬2}{0,¬3}{2,4}{3,5}{¬3,5}";

const RENAMINGS: &[Example] = &[
    ("Definition 7", examples::UNRENAMED, Fact::Cra(examples::AFTER_CRA)),
    ("Definition 7", examples::AFTER_CRA, Fact::Order(Order::Unsorted)),
    ("Definition 7", "{0,1}{0,2}{2,4}{3,4}{3,5}", Fact::Order(Order::AlmostArbitrary)),
    ("Definition 9", examples::UNRENAMED, Fact::CraPlus(examples::AFTER_CRA_PLUS)),
    ("Definition 9", examples::AFTER_CRA_PLUS, Fact::Order(Order::Linear)),
    ("Lemma 3, case 3", "{0,1}{1,2}", Fact::CraPlus("{0,1}{0,2}")),
    ("Lemma 3, case 4", "{0,2}{1,2}", Fact::CraPlus("{0,1}{0,2}")),
    (
        "Lemma 3",
        "{0,1}{0,2}{0,4}{0,6}{2,8}{9,10}{11,12}{4,6}",
        Fact::CraPlus("{0,1}{0,2}{0,3}{0,4}{2,5}{3,4}{6,7}{8,9}"),
    ),
    ("footnote 49", "{0,1}{0,2}{1,3}", Fact::Order(Order::Linear)),
];

const DIAGRAMS: &[Example] = &[
    ("Figure 1-a", "{0,4}{1,2}{2,3}", Nodes(Fgpra, &[], 5)),
    ("Figure 1-b", "{0,4}{1,2}{2,3}", Nodes(Gspra, &[PLAIN], 10)),
    ("Figure 1-b", "{1,2}{2,3}{0,4}", Nodes(Gspra, &[PLAIN], 10)),
    ("Figure 1-c", "{1,2}{2,3}", Nodes(Gspra, &[PLAIN], 4)),
    ("Figure 1-c", "{0,4}{1,2}", Nodes(Gspra, &[PLAIN], 6)),
    ("Figure 1-d", "{0,1}{0,2}", Nodes(Gspra, &[PLAIN], 3)),
    ("Figure 1-d", "{0,1}{0,2}{3,4}", Nodes(Gspra, &[PLAIN], 5)),
    ("Definition 2", "{0,1}{2,3}", Nodes(Gspra, &[PLAIN], 4)),
    ("Lemma 10", "{0,1}", Nodes(Gspra, &[], 2)),
    ("Lemma 10", "{0,1}{2,3}", Nodes(Gspra, &[], 4)),
    ("section III-6", "{0,1}{0,2}{3,4}", Fact::Models(15)),
    ("Lemma 13", "{0}", Fact::Models(1)),
];

const PATTERNS: &[Example] = &[
    ("Figure 1-f", "{1,2}{2,3}", Pattern(5, &[(1, "0000111100111111")])),
    ("Figure 1-f", "{0,4}", Pattern(5, &[(8, "01"), (16, "1")])),
    ("Figure 1-g", "{3,4}", Pattern(5, &[(8, "0111")])),
    ("Figure 1-g", "{0,1}{0,2}", Pattern(5, &[(8, "0"), (24, "1")])),
    ("Lemma 12", "{0,¬1}", Pattern(2, &[(1, "1011")])),
];

const DEFAULT_FAMILIES: &[Family] = &[
    Family { name: "FGPRA, paths", procedure: Fgpra, make: growth::path, quick: &[10, 50, 100, 200], deep: &[1000] },
    Family { name: "FGPRA, grids", procedure: Fgpra, make: growth::grid, quick: &[3, 4, 5, 6], deep: &[7] },
    Family { name: "GSPRA+, grids", procedure: Gspra, make: growth::grid, quick: &[3, 4, 5, 6], deep: &[7] },
    Family { name: "FGPRA, combs", procedure: Fgpra, make: growth::comb, quick: &[2, 5, 8, 11, 13], deep: &[16, 19] },
];

const ALTERNATING: Law = Law {
    scope: Scope { readings: &[LAST_CLAUSE], ..SCOPE },
    other_readings: &[],
    bound: &BOUND,
    procedures: &[Fgpra],
    text: "M disjoint clauses with alternating signs, FGPRA makes exactly Fib(M + 5) - M - 5 nodes",
    caption: "Nodes on disjoint clauses with the last clause as C0, against the bound of Lemma 10",
    make: growth::alternating,
    nodes: law::Nodes::Exactly(growth::alternating_nodes),
    quick: 18,
    deep: 33,
};

fn small(rng: &mut Rng) -> Formula {
    checks::random(rng, 10, 2)
}

fn tiny(rng: &mut Rng) -> Formula {
    checks::random(rng, 5, 2)
}

fn wide(rng: &mut Rng) -> Formula {
    let rank = rng.usize(3..=5);
    checks::random(rng, 7, rank)
}

fn larger(rng: &mut Rng) -> Formula {
    checks::random(rng, 30, 2)
}

pub(crate) const CLAIMS: &[Claim] = &[
    Claim {
        id: "abdelwahab-2018-renaming-examples",
        role: Role::Printed,
        statement: "CRA and CRA+ give the clause sets of the worked examples.",
        place: "Definitions 7 and 9, Lemma 3",
        reading: None,
        check: |formula, budget| examples::check(RENAMINGS, formula, budget),
        experiment: |lab| examples::experiment(RENAMINGS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2018-diagram-examples",
        role: Role::Printed,
        statement: "The diagrams of the worked examples have the stated numbers of nodes and solutions.",
        place: "section I, Definition 2, section III-6",
        reading: None,
        check: |formula, budget| examples::check(DIAGRAMS, formula, budget),
        experiment: |lab| examples::experiment(DIAGRAMS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2018-pattern-examples",
        role: Role::Printed,
        statement: "The clause sets of the worked examples have the stated truth patterns.",
        place: "section I, Lemma 12",
        reading: None,
        check: |formula, budget| examples::check(PATTERNS, formula, budget),
        experiment: |lab| examples::experiment(PATTERNS, lab),
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2018-correct",
        role: Role::Central,
        statement: "The diagrams of GSPRA+ and FGPRA agree with the truth table, and Count2SATsolutions is exact.",
        place: "Lemmas 12 and 13",
        reading: None,
        check: |formula, budget| SCOPE.agrees_with_brute_force(formula, budget),
        experiment: |lab| checks::sample_answers(lab, 400, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2018-k-sat",
        role: Role::Supporting,
        statement: "kSAT-GSPRA+ and kSAT-FGPRA agree with the truth table.",
        place: "Theorem 1a",
        reading: Some("`k-sat`"),
        check: |formula, budget| Scope { rank: 20, readings: &[K_SAT] }.agrees_with_brute_force(formula, budget),
        experiment: |lab| sample(lab, 150, wide),
        candidate: Some(wide),
    },
    Claim {
        id: "abdelwahab-2018-cra",
        role: Role::Supporting,
        statement: "CRA makes any clause set l.o.u.",
        place: "Lemma 1",
        reading: None,
        check: |formula, budget| SCOPE.cra_orders(formula, budget),
        experiment: |lab| sample(lab, 3000, larger),
        candidate: Some(larger),
    },
    Claim {
        id: "abdelwahab-2018-cra-plus",
        role: Role::Supporting,
        statement: "CRA+ ends within M passes, with a l.o. set that is its input renamed.",
        place: "Lemmas 2, 3 and 4",
        reading: Some("the pass that only confirms the result is not counted"),
        check: |formula, budget| SCOPE.cra_plus_settles(formula, budget),
        experiment: |lab| sample(lab, 10_000, larger),
        candidate: Some(larger),
    },
    Claim {
        id: "abdelwahab-2018-cra-plus-signed",
        role: Role::OtherReading,
        statement: "CRA+ always ends.",
        place: "Lemma 4",
        reading: Some(
            "`signed-rpc` with `as-2016`: the RPC counts literals, and clauses are sorted by variables first",
        ),
        check: |formula, budget| Scope { readings: &[SIGNED_RPC, AS_2016], ..SCOPE }.cra_plus_ends(formula, budget),
        experiment: |lab| sample(lab, 2000, tiny),
        candidate: Some(tiny),
    },
    Claim {
        id: "abdelwahab-2018-cra-plus-stop",
        role: Role::OtherReading,
        statement: "Once CRA+ reaches the trivial mapping, its set is l.o.",
        place: "Definition 9, Lemma 2a",
        reading: Some("`early-stop`: the pseudo-code's loop, which does not ask whether the last sort moved a clause"),
        check: |formula, budget| Scope { readings: &[EARLY_STOP], ..SCOPE }.cra_plus_settles(formula, budget),
        experiment: |lab| sample(lab, 2000, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2018-splits",
        role: Role::Supporting,
        statement: "A common node that holds a clause of two literals never splits.",
        place: "Lemma 9a",
        reading: Some("a node that renaming has merged is a common node, the MSCN of Definition 10"),
        check: |formula, budget| SCOPE.big_split(formula, budget),
        experiment: |lab| lab.test(&examples::parsed(SPLITTING)).and_then(|_| sample(lab, 300, small)),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2018-erasing-align",
        role: Role::OtherReading,
        statement: "GSPRA+ agrees with the truth table when Align erases entries and rebuilds nodes.",
        place: "Definition 14, Lemma 12",
        reading: Some("`erasing-align`"),
        check: |formula, budget| Scope { readings: &[ERASING_ALIGN], ..SCOPE }.agrees_with_brute_force(formula, budget),
        experiment: |lab| sample(lab, 200, |rng| checks::random(rng, 7, 2)),
        candidate: Some(tiny),
    },
    Claim {
        id: "abdelwahab-2018-simulation",
        role: Role::Supporting,
        statement: "FGPRA builds the diagram of GSPRA+ if it makes the same ordering choices.",
        place: "Lemma 11a and footnote 61",
        reading: Some("FGPRA may give each set the l.o. order and names that GSPRA+ gave it"),
        check: |formula, budget| SCOPE.fgpra_can_follow(formula, budget),
        experiment: |lab| sample(lab, 500, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2018-same-diagram",
        role: Role::OtherReading,
        statement: "FGPRA and GSPRA+ build the same diagram.",
        place: "Lemma 11a",
        reading: Some(checks::SAME_CHOICES),
        check: |formula, budget| SCOPE.same_size(formula, budget),
        experiment: |lab| sample(lab, 1000, small),
        candidate: Some(small),
    },
    Claim {
        id: "abdelwahab-2018-node-bound",
        role: Role::Central,
        statement: "GSPRA+ and FGPRA make at most 2 + 32 M^4 + 4 M^3 nodes for M clauses.",
        place: "Lemmas 10 and 11b, on which Theorem 1 rests",
        reading: Some("C0 is the first clause"),
        check: stars::check,
        experiment: |lab| {
            let (law, caption) =
                (stars::LAW.experiment(lab)?, "Nodes on paths, grids and combs, against the bound of Lemma 10");
            Ok(format!("{law} {}", BOUND.experiment(SCOPE, DEFAULT_FAMILIES, caption, lab)?))
        },
        candidate: None,
    },
    Claim {
        id: "abdelwahab-2018-node-bound-any-clause",
        role: Role::OtherReading,
        statement: "FGPRA makes at most 2 + 32 M^4 + 4 M^3 nodes, whichever clause is chosen as C0.",
        place: "Lemma 11b and footnote 61",
        reading: Some("`last-clause`: C0 is the last clause, which Definition 15 allows"),
        check: |formula, budget| ALTERNATING.check(formula, budget),
        experiment: |lab| ALTERNATING.experiment(lab),
        candidate: None,
    },
];
