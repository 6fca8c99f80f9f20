//! `krom audit`: runs the experiments, saves the witnesses and prints the findings.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use crate::{Audit, Budget, Finding, Paper, Reader, Result, Summary};
use clap::Args;
use clap::builder::PossibleValuesParser;
use serde_json::json;

use crate::cli::options::Common;
use crate::cli::options::units::seconds;
use crate::cli::output;
use crate::cli::output::messages::Messages;
use crate::cli::running::{files, supervisor};

const LINE_WIDTH: usize = 100;

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 when the experiments ran, whatever they showed.")]
pub struct Request {
    /// The paper, or an engine's name for its papers [default: all]
    #[arg(ignore_case = true, value_parser = PossibleValuesParser::new(selectors().map(|(name, _)| name)))]
    paper: Option<String>,
    /// Run the long experiments too
    #[arg(long)]
    deep: bool,
    /// Spend this long hunting for new counterexamples and shrinking them
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    search: Option<Duration>,
    /// Write the findings and their growth curves as one page
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Where to put a witness file for each claim that fails
    #[arg(long, value_name = "DIR", default_value = "krom-witnesses")]
    witnesses: PathBuf,
    /// Check one witness file again, and nothing else
    #[arg(long, value_name = "FILE", conflicts_with_all = ["paper", "deep", "search", "witnesses"])]
    rerun: Option<PathBuf>,
}

pub fn selectors() -> impl Iterator<Item = (&'static str, &'static [Paper])> {
    const ABDELWAHAB: &[Paper] = &[Paper::Abdelwahab2018, Paper::Abdelwahab2016];
    Paper::ALL.chunks(1).map(|papers| (papers[0].name(), papers)).chain([
        ("abdelwahab", ABDELWAHAB),
        ("fgpra", ABDELWAHAB),
        ("gspra", ABDELWAHAB),
        ("compression", &[Paper::Razgon]),
        ("sequences", &[Paper::Flint]),
        ("trie", &[Paper::Chen]),
    ])
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    let findings = {
        let (request, options) = (request.clone(), common.options());
        supervisor::run(&common.budget(), messages, move |budget| request.findings(&options, budget))?
    };
    output::print(|out| if common.json { json(out, request, &findings) } else { table(out, request, &findings) })?;
    for finding in findings.iter().filter(|_| request.rerun.is_none()) {
        if let Some((path, text)) = request.witness_path(finding).zip(finding.witness.as_ref()) {
            std::fs::create_dir_all(&request.witnesses).map_err(|error| files::cannot_write(&path, &error))?;
            files::save_text(&path, text)?;
        }
    }
    request.html.iter().try_for_each(|path| files::save_text(path, &Audit::html(&findings)))?;
    Ok(0)
}

impl Request {
    fn findings(&self, options: &crate::Options, budget: &Budget) -> Result<Vec<Finding>> {
        if let Some(path) = &self.rerun {
            return Ok(vec![Audit::rerun(&Reader::open(path)?.formula(budget)?.problem, budget)?]);
        }
        let chosen = selectors().find(|(name, _)| self.paper.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(name)));
        let audit = Audit::of(chosen.map_or(Paper::ALL, |(_, papers)| papers));
        audit.with_deep(self.deep).with_search(self.search.unwrap_or_default()).run(options, budget)
    }

    fn witness_path(&self, finding: &Finding) -> Option<PathBuf> {
        finding.witness.as_ref()?;
        Some(self.rerun.clone().unwrap_or_else(|| self.witnesses.join(format!("{}.cnf", finding.id))))
    }
}

fn table(out: &mut impl Write, request: &Request, findings: &[Finding]) -> io::Result<()> {
    let summaries = Audit::summaries(findings);
    if !summaries.is_empty() {
        writeln!(out, "The central claims\n{}", "=".repeat(LINE_WIDTH))?;
    }
    for summary in summaries {
        writeln!(out, "{:<73} {:>26}", summary.paper.name(), summary.verdict)?;
        field(out, "claim", summary.central_claim)?;
        field(out, "evidence", &summary.evidence)?;
        field(out, "see", &summary.claims.join(", "))?;
        writeln!(out)?;
    }
    for paper in findings.chunk_by(|a, b| a.paper == b.paper) {
        writeln!(out, "{}\n{}", paper[0].paper.citation(), "=".repeat(LINE_WIDTH))?;
        for finding in paper {
            writeln!(out, "{:<73} {:>26}", finding.id, finding.verdict)?;
            let witness = request.witness_path(finding).map(|path| path.display().to_string());
            for (title, text) in [
                ("claim", Some(finding.claim)),
                ("where", Some(finding.place)),
                ("reading", finding.reading),
                ("evidence", Some(&finding.evidence)),
                ("extrapolated", finding.extrapolation.as_deref()),
            ] {
                text.iter().try_for_each(|text| field(out, title, text))?;
            }
            witness.iter().try_for_each(|path| writeln!(out, "  {:<14}{path}", "witness"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

fn field(out: &mut impl Write, title: &str, text: &str) -> io::Result<()> {
    let (first, later) = (format!("  {title:<14}"), " ".repeat(16));
    let layout = textwrap::Options::new(LINE_WIDTH).initial_indent(&first).subsequent_indent(&later);
    writeln!(out, "{}", textwrap::fill(text, layout))
}

fn json(out: &mut impl Write, request: &Request, findings: &[Finding]) -> io::Result<()> {
    let entry = |finding: &Finding| {
        json!({
            "paper": finding.paper.name(),
            "id": finding.id,
            "claim": finding.claim,
            "place": finding.place,
            "reading": finding.reading,
            "evidence": finding.evidence,
            "extrapolation": finding.extrapolation,
            "verdict": finding.verdict.to_string(),
            "witness": request.witness_path(finding).map(|path| path.display().to_string()),
        })
    };
    let summary = |summary: Summary| {
        json!({
            "paper": summary.paper.name(),
            "central_claim": summary.central_claim,
            "verdict": summary.verdict.to_string(),
            "evidence": summary.evidence,
            "claims": summary.claims,
        })
    };
    let papers = json!(Vec::from_iter(Audit::summaries(findings).into_iter().map(summary)));
    writeln!(out, r#"{{"papers":{papers},"claims":{}}}"#, json!(Vec::from_iter(findings.iter().map(entry))))
}
