//! Answers in the output format of each task's competition, or in plain words for graphs.

use std::io::{Result, Write};

use krom::Model;

use crate::answer::{Answer, Culprit, Status};
use crate::arguments::Job;

const LINE_WIDTH: usize = 78;

pub fn write(out: &mut impl Write, answer: &Answer, job: &Job) -> Result<()> {
    // The counting competition keeps plain `c` lines for itself, but the verdict's spelling is the same everywhere.
    answer.paper_verdict.iter().try_for_each(|verdict| writeln!(out, "c paper-verdict {verdict}"))?;
    let comment = if matches!(job, Job::Count { .. }) { "c o" } else { "c" };
    answer.measures.iter().try_for_each(|(name, value)| writeln!(out, "{comment} {name} {value}"))?;
    match job {
        Job::Solve(_) => {
            status(out, answer, "c")?;
            answer.model.iter().try_for_each(|model| literals(out, model))
        }
        Job::Count { .. } => count(out, answer),
        Job::Maxsat { at_most, .. } => maxsat(out, answer, *at_most),
        Job::Graph(_) => match (&answer.value, answer.stopped) {
            (Some(count), _) => writeln!(out, "independent sets: {count}"),
            (None, limit) => {
                writeln!(out, "independent sets: unknown{}", limit.map_or(String::new(), |limit| format!(" ({limit})")))
            }
        },
    }
}

fn status(out: &mut impl Write, answer: &Answer, comment: &str) -> Result<()> {
    if let Some(limit) = answer.stopped {
        writeln!(out, "{comment} {limit}")?;
    }
    let word = match answer.status {
        Status::Satisfiable | Status::Feasible => "SATISFIABLE",
        Status::Unsatisfiable => "UNSATISFIABLE",
        Status::Optimum => "OPTIMUM FOUND",
        Status::Unknown => "UNKNOWN",
    };
    writeln!(out, "s {word}")
}

fn literals(out: &mut impl Write, model: &Model) -> Result<()> {
    let (mut digits, mut line) = (itoa::Buffer::new(), b"v".to_vec());
    for literal in model.literals().chain([0]) {
        let text = digits.format(literal);
        if line.len() + 1 + text.len() > LINE_WIDTH {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.push(b' ');
        line.extend_from_slice(text.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}

fn count(out: &mut impl Write, answer: &Answer) -> Result<()> {
    status(out, answer, "c o")?;
    writeln!(out, "c s type mc")?;
    if let Some((count, log10)) = answer.value.as_ref().zip(answer.log10) {
        // Fifteen significant digits.
        let decimals = if log10 > 0.0 { (14.0 - log10.log10().floor()) as usize } else { 0 };
        writeln!(out, "c s log10-estimate {log10:.decimals$}")?;
        writeln!(out, "c s exact arb int {count}")?;
    }
    Ok(())
}

fn maxsat(out: &mut impl Write, answer: &Answer, at_most: Option<u128>) -> Result<()> {
    match (at_most, answer.status) {
        (Some(limit), Status::Optimum | Status::Feasible) => {
            writeln!(out, "c giving up a weight of at most {limit} is enough")?
        }
        (Some(limit), Status::Unsatisfiable) => writeln!(out, "c giving up a weight of at most {limit} is not enough")?,
        _ => {}
    }
    if let Some(bound) = answer.lower_bound.filter(|_| answer.status != Status::Optimum) {
        writeln!(out, "c lower bound {bound}")?;
    }
    answer.culprits.iter().flatten().try_for_each(|each| culprit(out, each))?;
    answer.value.iter().try_for_each(|cost| writeln!(out, "o {cost}"))?;
    status(out, answer, "c")?;
    if let Some(model) = &answer.model {
        let digits: String = model.values().iter().map(|&value| if value { '1' } else { '0' }).collect();
        writeln!(out, "v{}{digits}", if digits.is_empty() { "" } else { " " })?;
    }
    Ok(())
}

fn culprit(out: &mut impl Write, Culprit { clause, names }: &Culprit) -> Result<()> {
    write!(out, "c culprit clause {}", clause.number)?;
    clause.line.iter().try_for_each(|line| write!(out, ", line {line}"))?;
    write!(out, ", weight {}:", clause.weight)?;
    clause.literals.iter().chain(&[0]).try_for_each(|literal| write!(out, " {literal}"))?;
    if names.iter().any(Option::is_some) {
        let in_words = |(literal, name): (&i32, &Option<String>)| {
            let name = name
                .as_ref()
                .map_or_else(|| literal.unsigned_abs().to_string(), |name| name.replace(char::is_control, " "));
            format!("{}{name}", if *literal < 0 { "not " } else { "" })
        };
        write!(out, " ({})", clause.literals.iter().zip(names).map(in_words).collect::<Vec<_>>().join(" or "))?;
    }
    writeln!(out)
}
