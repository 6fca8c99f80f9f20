//! One statement of OPB or WBO, read a token at a time, since it may span lines.

use krom_core::base::{Rational, Result};
use krom_core::formula::{Lit, Relation};

use super::tokens::Kind;
use crate::report::{Place, Report};
use crate::text::Word;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Constraint,
    Minimum,
    Maximum,
    /// WBO's `soft:`, whose bound is the least cost that is too much.
    Top,
}

/// What may come next.
#[derive(Clone, Copy, Default, PartialEq)]
enum Expected {
    #[default]
    Start,
    Weight,
    Bracket,
    /// The first term, or what ends the sum.
    Term,
    /// After a sign.
    Coefficient,
    /// After `*` or `~`, or a constraint's coefficient.
    Literal,
    /// Another factor, another term, or what ends the sum.
    More,
    Bound,
    End,
}

#[derive(Default)]
pub(super) struct Statement {
    pub(super) start: Option<Place>,
    pub(super) role: Role,
    /// Of a soft constraint.
    pub(super) weight: Option<Rational>,
    /// Each coefficient, with the end of its factors in `literals`.
    pub(super) terms: Vec<(Rational, usize)>,
    pub(super) literals: Vec<Lit>,
    /// With `false` it is negated, as `>` is the negation of `<=`.
    pub(super) relation: Option<(Relation, bool)>,
    pub(super) bound: Option<Rational>,
    expected: Expected,
    /// Whether a `-` waits for its number, and a `~` for its variable.
    is_negative: bool,
    is_negated: bool,
}

fn relation(word: Word) -> Option<(Relation, bool)> {
    Some(match std::str::from_utf8(word.bytes).ok()? {
        ">=" | "≥" => (Relation::AtLeast, true),
        "<=" | "≤" => (Relation::AtMost, true),
        "=" | "==" => (Relation::Equal, true),
        "<" => (Relation::AtLeast, false),
        ">" => (Relation::AtMost, false),
        "!=" | "≠" => (Relation::Equal, false),
        _ => return None,
    })
}

impl Statement {
    /// Takes a keyword, which is a first word with a colon after it.
    pub(super) fn open(&mut self, keyword: Word, report: &Report) -> Result<()> {
        (self.role, self.expected) = match () {
            () if keyword.is("min") => (Role::Minimum, Expected::Term),
            () if keyword.is("max") => (Role::Maximum, Expected::Term),
            () if keyword.is("soft") => (Role::Top, Expected::Bound),
            () => return Err(report.expected("`min:`, `max:`, `soft:` or a constraint without a label", keyword)),
        };
        self.start = Some(keyword.place);
        Ok(())
    }

    /// Returns whether the token ends it. `variable` numbers a name.
    pub(super) fn read(
        &mut self,
        (kind, word): (Kind, Word),
        variable: impl FnOnce(Word) -> Result<usize>,
        report: &Report,
    ) -> Result<bool> {
        use Expected::{Bound, Bracket, Coefficient, End, Literal, More, Start, Term, Weight};
        self.start.get_or_insert(word.place);
        let number = |is_negative: &mut bool| {
            let Rational(size) = word.parse().ok_or_else(|| report.expected("a number", word))?;
            Result::<Rational>::Ok(Rational(if std::mem::take(is_negative) { -size } else { size }))
        };
        let (is_constraint, sign) = (self.role == Role::Constraint, if kind == Kind::Sign { word.bytes } else { b"" });
        self.expected = match (self.expected, kind, sign) {
            (Start, _, b"[") => Weight,
            (Weight, Kind::Number, _) => {
                self.weight = Some(number(&mut false)?);
                Bracket
            }
            (Bracket, _, b"]") => Term,
            (Weight | Bound, _, b"+") => self.expected,
            (Start | Term | More, _, b"+" | b"-") | (Coefficient | Bound, _, b"-") => {
                self.is_negative ^= sign == b"-";
                if self.expected == Bound { Bound } else { Coefficient }
            }
            (Start | Term | Coefficient | More, Kind::Number, _) => {
                self.terms.push((number(&mut self.is_negative)?, self.literals.len()));
                if is_constraint { Literal } else { More }
            }
            (Literal | More, _, b"*") if !self.is_negated => Literal,
            (Start | Term | Coefficient | Literal | More, Kind::Name, _)
            | (Start | Term | Coefficient | Literal | More, _, b"~") => {
                if !matches!(self.expected, Literal | More) {
                    self.terms.push((if std::mem::take(&mut self.is_negative) { -1 } else { 1 }.into(), 0));
                }
                if kind == Kind::Name {
                    self.literals.push(Lit::new(variable(word)?, !std::mem::take(&mut self.is_negated)));
                    self.terms.last_mut().into_iter().for_each(|term| term.1 = self.literals.len());
                    More
                } else {
                    self.is_negated ^= true;
                    Literal
                }
            }
            (Start | Term | More, Kind::Sign, _) if is_constraint && relation(word).is_some() => {
                self.relation = relation(word);
                Bound
            }
            (Bound, Kind::Number, _) => {
                self.bound = Some(number(&mut self.is_negative)?);
                End
            }
            (End, _, b";") => return Ok(true),
            (Term | More | Bound, _, b";") if !is_constraint && !self.is_negative => return Ok(true),
            _ => return Err(report.expected(self.wanted(), word)),
        };
        Ok(false)
    }

    pub(super) fn wanted(&self) -> &'static str {
        match self.expected {
            Expected::Weight => "a weight that is not negative",
            Expected::Bracket => "`]`",
            Expected::Coefficient => "a coefficient or a variable",
            Expected::Literal => "a variable",
            Expected::Bound => "a number as the bound",
            Expected::End => "the closing `;`",
            _ if self.role == Role::Constraint => "a term, `>=`, `<=` or `=`",
            _ => "a term or the objective's closing `;`",
        }
    }
}
