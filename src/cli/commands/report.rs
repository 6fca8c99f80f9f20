//! `krom report`: a page about a feature model, a fault tree or a formula, with whatever is known by the limit.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::Args;
use krom_jobs::report::{Faults, Survey};
use serde_json::{Value, json};

use crate::cli::options::{Input, TaskOption};
use crate::cli::output::answer::{Answer, Status, formula_sizes};
use crate::cli::output::count::bounded;
use crate::cli::output::explanation::reason_json;
use crate::cli::running::files;
use crate::cli::running::job::{Job, Session};
use crate::{Report, Result};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 complete, 3 stopped at a limit. The page then has what was known.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// Where to write the page
    #[arg(long, value_name = "OUT")]
    html: PathBuf,
    #[command(flatten)]
    task: TaskOption,
    /// What has been found so far, once the file is read.
    #[arg(skip)]
    survey: Arc<OnceLock<Survey>>,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let formula = session.formula(session.reader(&self.input, false)?.with_lines(true), &self.task)?;
        files::check_folder(&self.html)?;
        let sizes = formula_sizes(&formula);
        let survey = Survey::new(formula, &session.common.options())?;
        self.survey.get_or_init(|| survey).run(session.budget)?;
        Ok(Answer { sizes, ..Answer::default() })
    }

    fn conclude(&self, mut answer: Answer) -> Result<Answer> {
        let Some(report) = self.survey.get().map(|survey| survey.so_far(answer.stopped)) else { return Ok(answer) };
        let unknown = report.unknown();
        let name = self.input.file.as_ref().filter(|path| path.as_os_str() != "-").and_then(|path| path.file_name());
        files::save_text(&self.html, &report.html(&name.map_or("standard input".into(), |it| it.to_string_lossy())))?;

        match &report.faults {
            Some(faults) => add_faults(&mut answer, faults),
            None => add_anomalies(&mut answer, &report),
        }
        answer.lines.extend(report.stopped.map(|limit| format!("unknown ({limit}): {}", unknown.join(", "))));
        answer.fields.insert("unknown".into(), unknown.into());
        answer.fields.insert("html".into(), self.html.to_string_lossy().into());
        answer.stopped = report.stopped;
        answer.status = match (report.stopped, report.is_void) {
            (None, Some(true)) => Status::Unsatisfiable,
            (None, _) => Status::Satisfiable,
            _ => Status::Unknown,
        };
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        if answer.lines.is_empty() { answer.write_unknown(out, "report") } else { answer.write_lines(out) }
    }
}

fn add_anomalies(answer: &mut Answer, report: &Report) {
    let is_void = report.is_void == Some(true);
    let names = |list: &Vec<usize>| Value::from_iter(list.iter().map(|&variable| report.name(variable)));
    let numbered = |list: &Vec<usize>| {
        Value::from_iter(list.iter().map(|&it| json!({"variable": it, "name": report.given_name(it)})))
    };
    let lists = [
        ("core", "core features", report.core.as_ref().map(numbered)),
        ("dead", "dead features", report.dead.as_ref().map(numbered)),
        ("false_optional", "false-optional features", report.false_optional.as_ref().map(names)),
        ("atomic_sets", "atomic sets", report.atomic_sets.as_ref().map(|sets| sets.iter().map(names).collect())),
    ];
    answer.value = report.count.as_ref().map(ToString::to_string);
    answer.lines.extend(answer.value.iter().map(|count| format!("products: {count}")));
    for (key, label, list) in lists {
        let size = list
            .as_ref()
            .and_then(Value::as_array)
            .map(Vec::len)
            .filter(|_| !is_void && (key != "false_optional" || report.has_tree()));
        answer.lines.extend(size.map(|size| format!("{label}: {size}")));
        answer.fields.insert(key.into(), list.into());
    }
    let redundant = report.redundant.as_ref();
    answer
        .lines
        .extend(redundant.filter(|list| !list.is_empty()).map(|list| format!("redundant constraints: {}", list.len())));
    answer
        .fields
        .insert("redundant".into(), redundant.map(|list| Value::from_iter(list.iter().map(reason_json))).into());
    answer.lines.extend(is_void.then(|| "the model is void".into()));
    answer.fields.insert("void".into(), report.is_void.into());
}

fn add_faults(answer: &mut Answer, Faults { probability, cut_sets, .. }: &Faults) {
    if let Some(probability) = probability {
        answer.lines.push(format!("probability: {probability}"));
        answer.fields.extend(bounded(probability, true).fields);
    }
    let count = cut_sets.as_ref().map(|found| found.count.to_string());
    answer.lines.extend(count.iter().map(|count| format!("minimal cut sets: {count}")));
    answer.fields.insert("cut_set_count".into(), count.into());
}
