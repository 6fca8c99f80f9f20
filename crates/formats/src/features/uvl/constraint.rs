//! UVL's constraints, by operator precedence. Arithmetic binds tightest, then the comparisons, `!` and the connectives.
//! Every operator between two terms groups to the left.

use krom_core::base::{Error, Rational, Result};
use krom_core::formula::{Relation, Wire};

use super::tokens::{Reference, Tokens, is_among};
use crate::features::draft::{Connective, Mention, Origin, Rule, Terms};
use crate::features::sums::{Quantity, Sum};
use crate::report::{Place, Report, quoted};

const OTHER_FUNCTIONS: [&str; 4] = ["avg", "len", "floor", "ceil"];
const ARITHMETIC: [(&str, Operator); 10] = [
    ("==", Operator::Compare(Relation::Equal, true)),
    ("!=", Operator::Compare(Relation::Equal, false)),
    ("<=", Operator::Compare(Relation::AtMost, true)),
    (">", Operator::Compare(Relation::AtMost, false)),
    (">=", Operator::Compare(Relation::AtLeast, true)),
    ("<", Operator::Compare(Relation::AtLeast, false)),
    ("+", Operator::Add(1)),
    ("-", Operator::Add(-1)),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
];

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Between(Connective),
    Not,
    /// With `false` the relation is negated, as `>` is the negation of `<=`.
    Compare(Relation, bool),
    /// With the sign of the right term.
    Add(i8),
    Multiply,
    Divide,
    Negate,
}

impl Operator {
    fn tightness(self) -> usize {
        match self {
            Self::Between(connective) => connective as usize,
            Self::Not => 4,
            Self::Compare(..) => 5,
            Self::Add(_) => 6,
            Self::Multiply | Self::Divide => 7,
            Self::Negate => 8,
        }
    }

    fn take(tokens: &mut Tokens) -> Option<Self> {
        let connective = Connective::ALL.into_iter().find(|connective| tokens.skip(connective.sign()));
        connective.map(Self::Between).or_else(|| Some(ARITHMETIC.into_iter().find(|(sign, _)| tokens.skip(sign))?.1))
    }
}

enum Term {
    /// A feature or a feature's attribute, as the operator will tell.
    Name(Reference),
    Truth(Wire),
    Number(Sum),
}

/// Takes the longest constraint that the tokens start with. Its file's features have `prefix` before their names, and are
/// those under `root`. If it has `A => B => C` without brackets, its place goes into `chain`, unless one is there.
pub(super) fn read(
    tokens: &mut Tokens,
    (file, prefix, root): (usize, &str, usize),
    chain: &mut Option<Place>,
    report: &Report,
) -> Result<Rule> {
    let (start, mut builder) = (*tokens, Builder { terms: Terms::default(), prefix, root, report });
    // What waits for the term to its right: an operator with its place and any left term, or else a bracket.
    let mut pending: Vec<Option<(Operator, Place, Option<Term>)>> = Vec::new();
    loop {
        let place = tokens.peek().place;
        let prefixes = [("(", None), ("!", Some(Operator::Not)), ("-", Some(Operator::Negate))];
        if let Some((_, operator)) = prefixes.into_iter().find(|(sign, _)| tokens.skip(sign)) {
            pending.push(operator.map(|operator| (operator, place, None)));
            continue;
        }
        let mut term = builder.operand(tokens)?;
        loop {
            let (place, next) = (tokens.peek().place, Operator::take(tokens));
            let binds = |operator: Operator| next.is_none_or(|next| operator.tightness() >= next.tightness());
            while let Some(Some((operator, place, left))) =
                pending.pop_if(|it| it.as_ref().is_some_and(|it| binds(it.0)))
            {
                if operator == Operator::Between(Connective::Implication) && next == Some(operator) {
                    chain.get_or_insert(start.peek().place);
                }
                term = builder.apply(operator, left, term, place)?;
            }
            if let Some(operator) = next {
                pending.push(Some((operator, place, Some(term))));
                break;
            } else if pending.pop().is_none() {
                let (text, place) = (String::from_utf8_lossy(tokens.since(start)).into_owned(), start.peek().place);
                let output = builder.truth(term, place)?;
                return Ok(Rule { text, origin: Origin { file, place }, terms: builder.terms, output });
            } else if !tokens.skip(")") {
                return Err(tokens.expected("`&`, `|`, `=>`, `<=>` or `)`", report));
            }
        }
    }
}

struct Builder<'a> {
    terms: Terms,
    prefix: &'a str,
    root: usize,
    report: &'a Report<'a>,
}

impl Builder<'_> {
    fn operand(&mut self, tokens: &mut Tokens) -> Result<Term> {
        let (token, is_call, report) = (tokens.peek(), tokens.second().is("("), self.report);
        if is_call && is_among(token, &OTHER_FUNCTIONS) || token.starts_with_any(b"'") {
            let fault =
                format!("krom reads only linear arithmetic, with `sum`, and {} is not that", quoted(token.bytes));
            return Err(report.error(token.place, fault));
        } else if !is_call || !tokens.skip("sum") {
            return match tokens.number() {
                Some(constant) => Ok(Term::Number(Sum { constant, terms: Vec::new() })),
                None => tokens.reference("a feature's name, a number, `!` or `(`", report).map(Term::Name),
            };
        }
        tokens.take();
        let first = tokens.reference("an attribute's name", report)?;
        let second = tokens.skip(",").then(|| tokens.reference("an attribute's name", report)).transpose()?;
        tokens.expect(")", report)?;
        let quantity = match second {
            None => Quantity::Total(self.root, first.name),
            Some(second) => Quantity::Subtotal(self.prefix.into(), [first.name, second.name]),
        };
        Ok(Term::Number(Sum::of(quantity, first.place)))
    }

    fn truth(&mut self, term: Term, place: Place) -> Result<Wire> {
        match term {
            Term::Name(it) => Ok(self.terms.mention(Mention::Feature(format!("{}{}", self.prefix, it.name), it.place))),
            Term::Truth(wire) => Ok(wire),
            Term::Number(_) => Err(self.report.error(place, "expected a condition here, found a number; compare it")),
        }
    }

    fn number(&self, term: Term, place: Place) -> Result<Sum> {
        match term {
            Term::Name(Reference { name, qualifier: Some(length), place }) => {
                let feature = format!("{}{}", self.prefix, &name[..length]);
                Ok(Sum::of(Quantity::Own(feature, name[length + 1..].into()), place))
            }
            Term::Name(Reference { name, place, .. }) => {
                let fault = "is no number; expected `sum(ATTRIBUTE)` or `FEATURE.ATTRIBUTE`";
                Err(self.report.error(place, format!("{} {fault}", quoted(name.as_bytes()))))
            }
            Term::Truth(_) => Err(self.report.error(place, "this operator takes numbers, and is given a condition")),
            Term::Number(sum) => Ok(sum),
        }
    }

    fn apply(&mut self, operator: Operator, left: Option<Term>, right: Term, place: Place) -> Result<Term> {
        let Some(left) = left else {
            return Ok(match operator {
                Operator::Not => Term::Truth(!self.truth(right, place)?),
                _ => Term::Number(self.number(right, place)?.times(&(-1).into())),
            });
        };
        if let Operator::Between(connective) = operator {
            let (left, right) = (self.truth(left, place)?, self.truth(right, place)?);
            return Ok(Term::Truth(connective.join(left, right, &mut self.terms.gates)));
        }
        let (left, right) = (self.number(left, place)?, self.number(right, place)?);
        let refusal = |fault: &str| -> Error { self.report.error(place, fault) };
        Ok(Term::Number(match operator {
            Operator::Compare(relation, holds) => {
                let wire = self.terms.mention(Mention::Comparison(left.plus(right.times(&(-1).into())), relation));
                return Ok(Term::Truth(if holds { wire } else { !wire }));
            }
            Operator::Add(sign) => left.plus(right.times(&i128::from(sign).into())),
            Operator::Multiply if left.terms.is_empty() => right.times(&left.constant),
            _ if !right.terms.is_empty() => {
                return Err(refusal("krom reads only linear arithmetic, so this operator needs a constant"));
            }
            Operator::Multiply => left.times(&right.constant),
            _ if right.constant.is_zero() => return Err(refusal("this divides by zero")),
            _ => left.times(&Rational(Rational::from(1).0 / right.constant.0)),
        }))
    }
}
