//! The steps of a VeriPB proof, in version 3 of that format.
//!
//! The checker reads a WCNF as clauses and a linear objective. Each soft clause of two or more literals gets a variable
//! that is true only if the clause holds. Constraints are numbered from 1 as they are read or derived.

use std::cell::Cell;
use std::fmt::{self, Write};

use krom_core::formula::Lit;

/// The number of a constraint.
pub(crate) type Id = u64;

/// What the checker calls a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    /// One of the formula's, from 0.
    Given(usize),
    /// That of the soft clause with this place among all the clauses, from 1.
    Holds(usize),
    /// One that the proof defines.
    Fresh(char, usize),
}

/// A variable and the value that it is to have.
#[derive(Clone, Copy)]
pub(crate) struct Literal(pub(crate) Name, pub(crate) bool);

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0, !self.1)
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.1 { "" } else { "~" })?;
        match self.0 {
            Name::Given(variable) => write!(f, "x{}", variable + 1),
            Name::Holds(place) => write!(f, "_b{place}"),
            Name::Fresh(letter, number) => write!(f, "{letter}{number}"),
        }
    }
}

/// What is done to a sum of constraints.
#[derive(Clone, Copy)]
pub(crate) enum Then {
    Keep,
    Saturate,
    /// Rounding up.
    DivideBy(usize),
}

/// One prover's pen. Several may write one proof, each with its own letter for the variables that it defines.
#[derive(Clone, Copy)]
pub(crate) struct Steps<'a> {
    /// Takes each piece of text. It keeps any failure for its owner, so that the provers need not pass one on.
    pub(crate) sink: &'a dyn Fn(&str),
    pub(crate) last: &'a Cell<Id>,
    /// The names of the provers' first variables.
    pub(crate) names: &'a [Name],
    pub(crate) letter: char,
    /// If there is one, every clause is derived on the supposition that it holds, and so has its negation too.
    pub(crate) supposition: Option<Literal>,
}

impl Steps<'_> {
    pub(crate) fn named(&self, literal: Lit) -> Literal {
        let variable = literal.variable();
        Literal(self.names.get(variable).copied().unwrap_or(Name::Fresh(self.letter, variable)), literal.value())
    }

    /// Writes a step that adds a constraint.
    pub(crate) fn derive(&self, step: &str) -> Id {
        (self.sink)(step);
        self.last.set(self.last.get() + 1);
        self.last.get()
    }

    fn clause_text(&self, rule: &str, clause: &[Lit]) -> String {
        let mut text = String::from(rule);
        let literals = clause.iter().map(|&literal| self.named(literal)).chain(self.supposition.map(|it| !it));
        literals.for_each(|literal| _ = write!(text, " 1 {literal}"));
        text + " >= 1;\n"
    }

    /// A clause that unit propagation confirms.
    pub(crate) fn clause(&self, clause: &[Lit]) -> Id {
        self.derive(&self.clause_text("rup", clause))
    }

    /// A clause that unit propagation confirms under each value of `pivot`.
    pub(crate) fn clause_by_cases(&self, clause: &[Lit], pivot: Lit) -> Id {
        let (half, whole) = (self.clause(&[clause, &[pivot]].concat()), self.clause(clause));
        self.delete([half]);
        whole
    }

    /// Deletes one derivation of a clause.
    pub(crate) fn forget(&self, clause: &[Lit]) {
        (self.sink)(&self.clause_text("del spec", clause));
    }

    pub(crate) fn delete(&self, ids: impl IntoIterator<Item = Id>) {
        let mut listed = String::new();
        ids.into_iter().for_each(|id| _ = write!(listed, " {id}"));
        if !listed.is_empty() {
            (self.sink)(&format!("del id{listed};\n"));
        }
    }

    /// Part of a fresh variable's definition: unless `fresh` holds, the terms add up to at least `degree`.
    pub(crate) fn unless(&self, fresh: Literal, terms: impl IntoIterator<Item = (i128, Literal)>, degree: i128) -> Id {
        let mut text = format!("red {} {fresh}", degree.max(1));
        terms.into_iter().for_each(|(weight, literal)| _ = write!(text, " {weight} {literal}"));
        self.derive(&format!("{text} >= {degree} : {} -> {};\n", Literal(fresh.0, true), u8::from(fresh.1)))
    }

    /// As [`Self::unless`], for at least `count` of `literals`.
    pub(crate) fn at_least_unless(&self, fresh: Lit, literals: impl IntoIterator<Item = Lit>, count: usize) -> Id {
        self.unless(self.named(fresh), literals.into_iter().map(|literal| (1, self.named(literal))), count as i128)
    }

    /// Adds up positive multiples of some constraints, and for each of `axioms` that it is not negative.
    ///
    /// The checker copies both sides of each addition, so the sum is a balanced tree, with the first term at its top.
    pub(crate) fn sum(&self, terms: &[(Id, i128)], axioms: &[Lit], then: Then) -> Id {
        let mut text = String::from("pol");
        for (place, &(id, factor)) in terms.iter().enumerate() {
            _ = if factor == 1 { write!(text, " {id}") } else { write!(text, " {id} {factor} *") };
            text.push_str(&" +".repeat(if place == 0 { 0 } else { place.trailing_zeros() as usize }));
        }
        text.push_str(&" +".repeat((terms.len() - 1).count_ones() as usize));
        axioms.iter().for_each(|&literal| _ = write!(text, " {} +", self.named(literal)));
        self.derive(&match then {
            Then::Keep => text + ";\n",
            Then::Saturate => text + " s;\n",
            Then::DivideBy(divisor) => format!("{text} {divisor} d;\n"),
        })
    }
}
