//! Cores, chains of implications and minimal sets of statements, in the user's names.

use std::collections::BTreeMap;

use crate::{Explanation, Reason, Refusal, Step};
use serde_json::{Map, Value, json};

use super::answer::Answer;

pub struct Names<'a>(pub &'a BTreeMap<usize, String>);

/// A literal by its variable's name, or else by its number.
pub fn in_words(literal: i32, name: Option<&str>) -> String {
    let name = name.map_or_else(|| literal.unsigned_abs().to_string(), printable);
    format!("{}{name}", if literal < 0 { "not " } else { "" })
}

/// Names come from a file, and must not steer the terminal or add a line or a column.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Names between commas. One that has a comma or a quote itself is quoted as in CSV.
pub fn between_commas(names: impl IntoIterator<Item = String>) -> String {
    let cell =
        |name: String| if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name };
    printable(&Vec::from_iter(names.into_iter().map(cell)).join(", "))
}

pub fn reason_json(Reason { text, file, line, clause, .. }: &Reason) -> Value {
    json!({"text": text, "file": file, "line": line, "clause": clause})
}

pub fn refusal_json(Refusal { assumptions, reasons, .. }: &Refusal) -> Value {
    json!({"assumptions": assumptions, "reasons": reasons.iter().map(reason_json).collect::<Value>()})
}

pub fn located(reason: &Reason) -> String {
    let place = match (&reason.file, reason.clause, reason.line) {
        (Some(file), _, Some(line)) => format!("{file}:{line}: "),
        (_, Some(clause), Some(line)) => format!("clause {clause}, line {line}: "),
        (_, Some(clause), None) => format!("clause {clause}: "),
        (_, None, line) => line.map_or(String::new(), |line| format!("line {line}: ")),
    };
    printable(&(place + &reason.text))
}

pub fn add_no_explanation(answer: &mut Answer, reason: &str) {
    answer.lines.push(format!("c no explanation: {reason}"));
    answer.fields.insert("no_explanation".into(), reason.into());
}

impl Names<'_> {
    pub fn add_core(&self, answer: &mut Answer, core: &[i32]) {
        let listed: String = core.iter().map(|literal| format!("{literal} ")).collect();
        let mut line = format!("c core {listed}0");
        if core.iter().any(|&literal| self.of(literal).is_some()) {
            line += &format!(" ({})", core.iter().map(|&literal| self.word(literal)).collect::<Vec<_>>().join(", "));
        }
        answer.lines.push(line);
        answer.fields.insert("core".into(), core.into());
        self.add_names(answer, core.iter().copied());
    }

    pub fn add_lines(&self, answer: &mut Answer, explanation: &Explanation) {
        for chain in &explanation.chains {
            let supposed = chain.first().and_then(|first| first.premise);
            answer.lines.extend(supposed.map(|literal| format!("c suppose {}:", self.word(literal))));
            let indent = if supposed.is_some() { "  " } else { "" };
            answer.lines.extend(chain.iter().map(|step| format!("c {indent}{}", self.sentence(step))));
        }
        let last = explanation.chains.last().and_then(|chain| chain.last()?.conclusion);
        answer
            .lines
            .extend(last.map(|literal| format!("c so {} can be neither true nor false", self.word(literal.abs()))));
    }

    pub fn add_fields(&self, answer: &mut Answer, explanation: &Explanation) {
        let entry = |Step { premise, conclusion, clause, line, .. }: &Step| json!({ "from": premise, "to": conclusion, "clause": clause, "line": line });
        let chains = explanation.chains.iter().map(|chain| chain.iter().map(entry).collect::<Value>());
        answer.fields.insert("explanation".into(), chains.collect());
        self.add_names(answer, explanation.chains.iter().flatten().filter_map(|step| step.conclusion));
    }

    pub fn refusal_lines(&self, refusal: &Refusal) -> Vec<String> {
        let assumed = refusal.assumptions.iter().map(|&literal| format!("assumed: {}", self.word(literal)));
        assumed.chain(refusal.reasons.iter().map(located)).collect()
    }

    pub fn add_refusal(&self, answer: &mut Answer, refusal: &Refusal) {
        answer.lines.push("c these cannot hold together:".into());
        answer.lines.extend(self.refusal_lines(refusal).iter().map(|line| format!("c   {line}")));
        answer.fields.insert("refusal".into(), refusal_json(refusal));
    }

    fn add_names(&self, answer: &mut Answer, literals: impl Iterator<Item = i32>) {
        if let Value::Object(names) = answer.fields.entry("names").or_insert_with(|| Map::new().into()) {
            names.extend(literals.filter_map(|literal| Some((literal.abs().to_string(), self.of(literal)?.into()))));
        }
    }

    fn sentence(&self, step: &Step) -> String {
        let line = step.line.map_or(String::new(), |line| format!(", line {line}"));
        let source = step.clause.map_or("assumed".into(), |clause| format!("clause {clause}{line}"));
        match (step.premise, step.conclusion) {
            (Some(from), Some(to)) => format!("{} implies {} ({source})", self.word(from), self.word(to)),
            (None, Some(unit)) => format!("{} ({source})", self.word(unit)),
            (_, None) => format!("an empty clause cannot hold ({source})"),
        }
    }

    fn of(&self, literal: i32) -> Option<&str> {
        self.0.get(&(literal.unsigned_abs() as usize)).map(String::as_str)
    }

    fn word(&self, literal: i32) -> String {
        in_words(literal, self.of(literal))
    }
}
