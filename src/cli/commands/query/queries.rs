//! `--queries`: one answer for each line of assumptions, as a configurator needs them.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value, json};

use super::anomalies::{CORE, DEAD, add_explanations, backbone_fields, core_and_dead, explained};
use super::answers::count_line;
use super::subject::Subject;
use super::why::Why;
use crate::cli::options::Input;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::explanation::{between_commas, printable, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Error, Reader, Result};

#[derive(Clone, Args)]
pub struct QueriesOption {
    /// With `count` or `backbone`: a file of assumptions, one query a line; `-` answers each line of standard input as it
    /// arrives
    #[arg(long = "queries", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// Answer a faulty query with its error, and go on
    #[arg(long, requires = "path")]
    keep_going: bool,
}

/// The inner error is a fault in one line.
type Queries<'a> = Box<dyn Iterator<Item = Result<Result<Vec<i32>>>> + 'a>;

/// The answer to one query: its line of text, or else the fields of its JSON.
struct Reply {
    is_satisfiable: bool,
    line: String,
    fields: Map<String, Value>,
}

pub fn is_piped(path: &Option<PathBuf>) -> bool {
    path.as_ref().is_some_and(|path| path.as_os_str() == "-")
}

/// The lists of literals in a file.
pub fn read_whole(path: &Path, subject: &Subject, session: &Session) -> Result<Vec<Vec<i32>>> {
    let reader = session.reader(&Input { file: Some(path.into()) }, false)?;
    Ok(session.announced(reader.assumptions_with_warnings(
        subject.variable_count(),
        subject.names(),
        session.budget,
    )?))
}

impl QueriesOption {
    pub fn counts<'a>(
        &'a self,
        subject: &'a Subject,
        digits: Option<usize>,
        why: Option<Why<'a>>,
        session: &'a Session,
    ) -> Result<Table<'a>> {
        let (queries, mut counter) = (self.read(subject, session)?, subject.counter(digits));
        // The text has no line for the count without a query, which may be the hardest.
        let overall = session.common.json.then(|| counter(&[], 0, session.budget)).transpose()?.unwrap_or_default();
        Ok(self.table((overall, "counts"), queries, why, session, move |query, later, _| {
            let answer = counter(query, later, session.budget)?;
            let (line, mut fields) = (count_line(&answer, digits), answer.fields);
            fields.extend(answer.value.map(|value| ("value".into(), value.into())));
            Ok(Reply { is_satisfiable: answer.status == Status::Satisfiable, line, fields })
        }))
    }

    pub fn backbones<'a>(
        &'a self,
        subject: &'a Subject,
        why: Option<Why<'a>>,
        session: &'a Session,
    ) -> Result<Table<'a>> {
        let (queries, mut forcer) = (self.read(subject, session)?, subject.forcer(session.budget)?);
        // What is forced without any selection then stays known to the solver.
        let overall = Answer::decided(forcer(&[], session.budget)?.is_some());
        Ok(self.table((overall, "backbones"), queries, why, session, move |query, _, why| {
            let Some(backbone) = forcer(query, session.budget)? else {
                return Ok(Reply { is_satisfiable: false, line: "there is no model".into(), fields: Map::new() });
            };
            let (findings, mut fields, mut parts) = (core_and_dead(&backbone), Map::new(), Vec::new());
            if session.common.json {
                fields = backbone_fields(&backbone, subject);
                why.into_iter().try_for_each(|why| add_explanations(&mut fields, &findings, query, why, subject))?;
            } else {
                let names = |kind| findings.iter().filter(move |it| it.0 == kind).map(|it| subject.name(it.1));
                parts.extend([CORE, DEAD].map(|kind| format!("{kind}: {}", between_commas(names(kind)))));
                if let Some(why) = why {
                    for &finding in &findings {
                        let refusal = explained(finding, query, why)?;
                        parts.push(format!(
                            "{}: {}",
                            printable(&subject.name(finding.1)),
                            why.lines(&refusal).join("; ")
                        ));
                    }
                }
            }
            Ok(Reply { is_satisfiable: true, line: parts.join("\t"), fields })
        }))
    }

    /// A file is read whole, so that a fault in it comes before any answer, and it is known how many queries follow.
    fn read<'a>(&'a self, subject: &'a Subject, session: &'a Session) -> Result<Queries<'a>> {
        let path = self.path.as_ref().filter(|_| !is_piped(&self.path));
        let name = path.map_or("<stdin>", |path| path.to_str().unwrap_or("--queries"));
        let source: Box<dyn Read> = match path {
            Some(path) => Box::new(std::fs::File::open(path).map_err(|source| Error::io(name, source))?),
            None => Box::new(io::stdin().lock()),
        };
        let lines =
            Reader::arriving_assumptions(source, name, subject.variable_count(), subject.names(), session.budget)?;
        let keep_going = self.keep_going;
        let queries = lines.map(move |line| match line?.map(|parsed| session.announced(parsed)) {
            Err(fault) if !keep_going => Err(fault),
            query => Ok(query),
        });
        Ok(match path {
            Some(_) => Box::new(queries.collect::<Result<Vec<_>>>()?.into_iter().map(Ok)),
            None => Box::new(queries),
        })
    }

    /// `reply` is told how many more queries are known to follow.
    fn table<'a>(
        &self,
        (overall, field): (Answer, &'static str),
        mut queries: Queries<'a>,
        mut why: Option<Why<'a>>,
        session: &'a Session,
        mut reply: impl FnMut(&[i32], usize, Option<&mut Why>) -> Result<Reply> + 'a,
    ) -> Table<'a> {
        let is_json = session.common.json;
        let mut row = move |query: Result<Vec<i32>>, later| {
            session.budget.check()?;
            let query = match query {
                Ok(query) => query,
                Err(fault) if is_json => return Ok(json!({"error": fault.to_string()}).to_string()),
                Err(fault) => return Ok(format!("error: {}", printable(&fault.to_string()))),
            };
            let Reply { is_satisfiable, mut line, mut fields } = reply(&query, later, why.as_mut())?;
            if let Some(why) = why.as_mut().filter(|_| !is_satisfiable) {
                let refusal = why.refusal(&query)?;
                line.extend(why.lines(&refusal).iter().flat_map(|reason| ["\t", reason]));
                fields.insert("refusal".into(), refusal_json(&refusal));
            }
            let status = if is_satisfiable { "satisfiable" } else { "unsatisfiable" };
            fields.extend([("assumptions".into(), query.into()), ("status".into(), status.into())]);
            Ok(if is_json { Value::Object(fields).to_string() } else { line })
        };
        let rows = std::iter::from_fn(move || Some(queries.next()?.and_then(|it| row(it, queries.size_hint().0))));
        Table { is_live: is_piped(&self.path), ..Table::new(overall, Some(field), rows) }
    }
}
