//! UVL's constraints, by operator precedence. `!` binds tightest, and every other operator groups to the left.

use krom_core::base::Result;
use krom_core::formula::Wire;

use super::tokens::{Tokens, is_among, is_name};
use crate::features::draft::{Connective, Origin, Rule, Terms};
use crate::report::{Place, Report, quoted};

const ARITHMETIC: [&str; 10] = ["==", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/"];
const FUNCTIONS: [&str; 5] = ["sum", "avg", "len", "floor", "ceil"];

/// What waits for the term to its right.
enum Pending {
    Bracket,
    Not,
    Operator(Wire, Connective),
}

/// Takes the longest constraint that the tokens start with. Its file's features have `prefix` before their names. The first
/// that has implications in a row without brackets leaves its place in `chain`.
pub(super) fn read(
    tokens: &mut Tokens,
    file: usize,
    prefix: &str,
    chain: &mut Option<Place>,
    report: &Report,
) -> Result<Rule> {
    let (start, mut terms, mut pending) = (*tokens, Terms::default(), Vec::new());
    loop {
        if tokens.skip("(") {
            pending.push(Pending::Bracket);
            continue;
        } else if tokens.skip("!") {
            pending.push(Pending::Not);
            continue;
        }
        refuse_arithmetic(*tokens, report)?;
        let feature = tokens.reference("a feature's name, `!` or `(`", report)?;
        let mut term = terms.mention(format!("{prefix}{}", feature.name), feature.place);
        loop {
            refuse_arithmetic(*tokens, report)?;
            let next = Connective::ALL.into_iter().find(|connective| tokens.skip(connective.sign()));
            loop {
                term = match pending.last() {
                    Some(Pending::Not) => !term,
                    Some(&Pending::Operator(left, it)) if Some(it) >= next => {
                        if it == Connective::Implication && next == Some(it) {
                            chain.get_or_insert(start.peek().place);
                        }
                        it.join(left, term, &mut terms.gates)
                    }
                    _ => break,
                };
                pending.pop();
            }
            if let Some(connective) = next {
                pending.push(Pending::Operator(term, connective));
                break;
            } else if pending.pop().is_none() {
                let text = String::from_utf8_lossy(tokens.since(start)).into_owned();
                return Ok(Rule { text, origin: Origin { file, place: start.peek().place }, terms, output: term });
            } else if !tokens.skip(")") {
                return Err(tokens.expected("`&`, `|`, `=>`, `<=>` or `)`", report));
            }
        }
    }
}

fn refuse_arithmetic(tokens: Tokens, report: &Report) -> Result<()> {
    let token = tokens.peek();
    let is_call = is_among(token, &FUNCTIONS) && tokens.second().is("(");
    let is_constant = !is_name(token) && token.starts_with_any(b"0123456789'");
    if !(is_call || is_constant || is_among(token, &ARITHMETIC)) {
        return Ok(());
    }
    let fault = format!("krom reads only Boolean constraints, and {} is arithmetic", quoted(token.bytes));
    Err(report.error(token.place, fault))
}
