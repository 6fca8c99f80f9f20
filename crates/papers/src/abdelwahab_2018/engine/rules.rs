//! The choices that the two papers leave open.

use krom_core::base::Result;
use krom_core::formula::Lit;

use crate::{Reading, one_of};

pub(crate) const PLAIN: Reading =
    Reading { name: "plain", meaning: "plain GSPRA: no renaming, and a node decides its least variable" };
pub(crate) const PLAIN_HEAD: Reading = Reading {
    name: "plain-head",
    meaning: "plain GSPRA: no renaming, and a node decides the least variable of its first clause",
};
pub(crate) const FIRST_CLAUSE: Reading =
    Reading { name: "first-clause", meaning: "C0 is the first clause, also in place of SelectFirstClause" };
pub(crate) const SHORTEST_CLAUSE: Reading = Reading { name: "shortest-clause", meaning: "C0 is the shortest clause" };
pub(crate) const LAST_CLAUSE: Reading = Reading { name: "last-clause", meaning: "C0 is the last clause" };
pub(crate) const SIGNED_RPC: Reading =
    Reading { name: "signed-rpc", meaning: "the renaming precedence counts a literal and its negation apart" };
pub(crate) const EARLY_STOP: Reading =
    Reading { name: "early-stop", meaning: "CRA+ stops at a trivial mapping, even if the sort then moves clauses" };
pub(crate) const AS_2016: Reading =
    Reading { name: "as-2016", meaning: "a 2-CNF too gets the sort and SelectFirstClause of the 2016 paper" };
pub(super) const WIDE_CLAUSES: Reading =
    Reading { name: "wide-clauses", meaning: "clauses of more than three literals are not converted to 3-CNF" };
pub(crate) const K_SAT: Reading = Reading {
    name: "k-sat",
    meaning: "the kSAT procedures of 2018: clauses of any width stay whole, and follow that paper's rules for 2-CNF",
};
pub(crate) const PATTERNS: Reading = Reading {
    name: "patterns",
    meaning: "PatternOr and PatternAnd on compressed truth patterns, clause by clause, in place of GSPRA+",
};
pub(crate) const EAGER_ALIGN: Reading = Reading {
    name: "eager-align",
    meaning: "Align builds every intermediate diagram in full, however long that takes",
};
pub(crate) const ALIGN_2016: Reading = Reading {
    name: "align-2016",
    meaning: "the 2016 paper's Align, which renames only a set that is not l.o. and then calls GSPRA+ on it",
};
pub(crate) const ERASING_ALIGN: Reading = Reading {
    name: "erasing-align",
    meaning: "Align as in Definition 14, which erases the entries of a set that is not l.o. and builds it again",
};
pub(super) const CLAUSE_SETS: Reading =
    Reading { name: "clause-sets", meaning: "a picture shows the paper's own diagram, whose nodes are clause sets" };

pub(crate) const READINGS: &[Reading] = &[
    PLAIN,
    PLAIN_HEAD,
    FIRST_CLAUSE,
    SHORTEST_CLAUSE,
    LAST_CLAUSE,
    SIGNED_RPC,
    EARLY_STOP,
    AS_2016,
    WIDE_CLAUSES,
    K_SAT,
    PATTERNS,
    EAGER_ALIGN,
    ALIGN_2016,
    ERASING_ALIGN,
    CLAUSE_SETS,
];

/// "Choose a clause C0".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    First,
    Shortest,
    Last,
    SelectFirstClause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Naming {
    Renamed,
    Plain,
    PlainHead,
}

/// Whose pseudo-code Align follows step by step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Printed {
    In2016,
    In2018,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    naming: Naming,
    pub(super) align: Option<Printed>,
    pub(super) choice: Choice,
    /// The DB Sorting Condition of Lemma 8. The 2016 paper sorts by variables and then by signs.
    pub(super) sorts_by_majority: bool,
    pub(super) counts_signs_apart: bool,
    /// The RPC chooses only a clause's head literal (footnote 38). The 2016 paper applies it to every literal.
    pub(super) ranks_heads_only: bool,
    pub(super) stops_early: bool,
}

impl Rules {
    /// For a clause set whose widest clause has `rank` literals.
    pub(crate) fn new(rank: usize, readings: &[Reading]) -> Result<Self> {
        let is_2016 = one_of(readings, &[(AS_2016, true), (K_SAT, false)])?.unwrap_or(rank > 2);
        let naming = one_of(readings, &[(PLAIN, Naming::Plain), (PLAIN_HEAD, Naming::PlainHead)])?;
        let choices = [(FIRST_CLAUSE, Choice::First), (SHORTEST_CLAUSE, Choice::Shortest), (LAST_CLAUSE, Choice::Last)];
        let usual = if is_2016 && naming.is_none() { Choice::SelectFirstClause } else { Choice::First };
        // Either printed Align renames.
        let aligns = [(ALIGN_2016, Some(Printed::In2016)), (ERASING_ALIGN, Some(Printed::In2018))];
        let align = one_of(readings, &[aligns[0], aligns[1], (PLAIN, None), (PLAIN_HEAD, None)])?.flatten();
        Ok(Self {
            align,
            naming: naming.unwrap_or(Naming::Renamed),
            choice: one_of(readings, &choices)?.unwrap_or(usual),
            sorts_by_majority: !is_2016,
            counts_signs_apart: readings.contains(&SIGNED_RPC),
            ranks_heads_only: !is_2016,
            stops_early: readings.contains(&EARLY_STOP),
        })
    }

    pub(super) fn renames(self) -> bool {
        self.naming == Naming::Renamed
    }

    /// The variable that a node with these clauses decides (Definition 2). After renaming it is always 0.
    pub(super) fn name_literal<'a>(self, clauses: impl Iterator<Item = &'a [Lit]>) -> usize {
        let mut heads = clauses.map(|clause| clause[0].variable());
        if self.naming == Naming::Plain { heads.min() } else { heads.next() }.unwrap_or(0)
    }
}
