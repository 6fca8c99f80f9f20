//! The findings as one page that needs no other file.

use krom_core::picture::as_markup;

use super::{Audit, Finding, Summary, Verdict};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>krom audit</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 76em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100%; table-layout: fixed }
th, td { border-top: 1px solid #d0d7de; padding: .5em .6em; text-align: left; vertical-align: top; overflow-wrap: break-word }
th:nth-child(1) { width: 28% } th:nth-child(2) { width: 13% } th:nth-child(4) { width: 15% }
p { margin: .3em 0 } small { color: #57606a } pre { max-height: 20em; overflow: auto; background: #f6f8fa; padding: .5em }
.held { color: #116329 } .refuted { color: #b42318 } .unsettled { color: #7a5200 } .aside { color: #57606a }
.papers th:nth-child(1) { width: 18% } .papers th:nth-child(2) { width: 24% }
figure { margin: 2em 0 } figcaption { font-weight: 600 } svg { max-width: 100%; height: auto }
</style>
</head>
<body>
<h1>krom audit</h1>
"#;
const KEY: &str =
    "<p>Each verdict comes from an experiment in this run. <i>Refuted</i> means that a claim fails as the paper
states it. A <i>misprint</i>, a <i>figure not reproduced</i> and a claim that <i>fails on another reading</i> than the
default say nothing against a paper's argument. Each failure has a witness, which <code>krom audit --rerun</code> checks
again. In the charts, dots are measurements, black lines are the papers' bounds, and a dashed line is a proved
law or an extrapolation, as its legend says. An extrapolation decides no verdict.</p>\n";

pub(crate) fn page(findings: &[Finding]) -> String {
    let sections: String = findings.chunk_by(|a, b| a.paper == b.paper).map(section).collect();
    let rows: String = Audit::summaries(findings).iter().map(summary_row).collect();
    let papers = match rows.is_empty() {
        true => rows,
        false => format!(
            "<table class=\"papers\">\n<tr><th>paper</th><th>central claim</th><th>evidence</th><th>verdict</th></tr>\n{rows}</table>\n"
        ),
    };
    format!("{HEAD}{papers}{KEY}{sections}</body>\n</html>\n")
}

fn summary_row(summary: &Summary) -> String {
    let links = Vec::from_iter(summary.claims.iter().map(|id| format!("<a href=\"#{id}\">{id}</a>")));
    format!(
        "<tr><td>{}</td><td>{}</td><td>{}<br><small>{}</small></td><td>{}</td></tr>\n",
        as_markup(summary.paper.citation()),
        as_markup(summary.central_claim),
        as_markup(&summary.evidence),
        links.join(", "),
        coloured(summary.verdict)
    )
}

fn coloured(verdict: Verdict) -> String {
    let class = match verdict {
        Verdict::Held => "held",
        Verdict::Refuted => "refuted",
        Verdict::Unsettled => "unsettled",
        Verdict::Misprint | Verdict::NotReproduced | Verdict::FailsOtherReading => "aside",
    };
    format!("<b class=\"{class}\">{verdict}</b>")
}

fn section(findings: &[Finding]) -> String {
    let rows: String = findings.iter().map(row).collect();
    let figures: String = (findings.iter().flat_map(|finding| &finding.charts))
        .map(|chart| {
            format!("<figure><figcaption>{}</figcaption>\n{}</figure>\n", as_markup(&chart.title), chart.svg())
        })
        .collect();
    format!(
        "<h2>{}</h2>\n<table>\n<tr><th>claim</th><th>where</th><th>evidence</th><th>verdict</th></tr>\n{rows}</table>\n{figures}",
        as_markup(findings[0].paper.citation())
    )
}

fn row(finding: &Finding) -> String {
    let id = finding.id;
    let wrapped = |before, text: Option<&str>, after| {
        text.map_or(String::new(), |text| format!("{before}{}{after}", as_markup(text)))
    };
    format!(
        "<tr id=\"{id}\"><td>{}<br><small>{id}</small></td><td>{}</td><td>{}{}{}</td><td>{}{}</td></tr>\n",
        as_markup(finding.claim),
        as_markup(finding.place),
        as_markup(&finding.evidence),
        wrapped("<p><i>Extrapolated:</i> ", finding.extrapolation.as_deref(), "</p>"),
        wrapped("<details><summary>witness</summary><pre>", finding.witness.as_deref(), "</pre></details>"),
        coloured(finding.verdict),
        wrapped("<p><small>Depends on a reading: ", finding.reading, "</small></p>"),
    )
}
