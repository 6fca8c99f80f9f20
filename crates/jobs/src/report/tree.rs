//! The page's rows of features. They are siblings that state their depth, since browsers limit how deep elements nest.

use std::fmt::{self, Formatter};

use dashu_int::ops::UnsignedAbs;
use krom_core::base::{Lists, Rational};
use krom_core::formula::{Attribute, Feature, Group};
use krom_core::picture::as_markup;
use rustc_hash::FxHashSet;

use super::Report;
use super::page::UNKNOWN;
use crate::query::shown_variables;

const TOOLS: &str = r#"<div class="tools" id="tools" hidden>
<input id="search" type="search" placeholder="Search names (press /)" aria-label="Search names" autocomplete="off">
<output id="found"></output>
<select id="only" aria-label="Show only" autocomplete="off"><option value="">all</option>"#;
const BUTTONS: &str = r#"</select>
<button id="unfold">Unfold all</button><button id="fold">Fold all</button>
</div>
"#;

struct Row<'a> {
    variable: usize,
    depth: usize,
    is_branch: bool,
    feature: Option<&'a Feature>,
}

/// Opens the list of rows, under its `heading`, its tools and the names of its `columns`. Each of the `options` keeps the
/// rows that have an element of its class.
pub(super) fn begin(f: &mut Formatter, heading: &str, options: &str, [left, right]: [&str; 2]) -> fmt::Result {
    write!(f, "<h2 id=\"features\">{heading}</h2>\n{TOOLS}{options}{BUTTONS}")?;
    writeln!(f, r#"<div class="heading"><span>{left}</span><span>{right}</span></div>"#)?;
    writeln!(f, r#"<div id="tree" role="tree" aria-labelledby="features">"#)
}

pub(super) fn begin_row(f: &mut Formatter, id: Option<&str>, depth: usize, is_branch: bool, name: &str) -> fmt::Result {
    let (id, folds) = (
        id.map(|id| format!(r#" id="{id}""#)).unwrap_or_default(),
        if is_branch { r#" aria-expanded="true""# } else { "" },
    );
    write!(f, r#"<div class="row"{id} role="treeitem" aria-level="{}"{folds} style="--depth:{depth}">"#, depth + 1)?;
    write!(f, r#"<span class="name">{}</span> "#, as_markup(name))
}

pub(super) fn write(f: &mut Formatter, report: &Report) -> fmt::Result {
    let (rows, option) = match &report.formula.features {
        Some(model) => (depth_first(&model.features), "<option>false-optional</option>"),
        None => {
            let row = |variable| Row { variable, depth: 0, is_branch: false, feature: None };
            (shown_variables(&report.formula).into_iter().map(row).collect(), "")
        }
    };
    let options = format!("<option>core</option><option>dead</option>{option}");
    begin(f, "Features", &options, ["feature", "share of the products"])?;
    let [core, dead, forced] = [&report.core, &report.dead, &report.false_optional]
        .map(|list| FxHashSet::from_iter(list.iter().flatten().copied()));
    let attributes = report.formula.attributes();
    let (all, none) = (Rational::from(1), Rational::from(0));
    for Row { variable, depth, is_branch, feature } in rows {
        begin_row(f, Some(&format!("f{variable}")), depth, is_branch, &report.name(variable))?;
        feature.into_iter().try_for_each(|feature| write!(f, r#"<span class="kind">{}</span> "#, kind(feature)))?;
        let own =
            attributes[attributes.partition_point(|it| it.0 < variable)..].iter().take_while(|it| it.0 == variable);
        for (_, name, value) in own.filter(|it| matches!(it.2, Attribute::Number(_))) {
            write!(f, r#"<span class="kind">{} {value}</span> "#, as_markup(name))?;
        }
        for (set, tag, anchor) in
            [(&core, "core", "why"), (&dead, "dead", "why"), (&forced, "false-optional", "forced")]
        {
            if set.contains(&variable) {
                write!(f, r##"<a class="tag {tag}" href="#{anchor}{variable}" tabindex="-1">{tag}</a> "##)?;
            }
        }
        let settled = core.contains(&variable).then_some(&all).or(dead.contains(&variable).then_some(&none));
        match settled.or(report.shares.get(&variable)) {
            Some(share) => {
                let (text, width) = percentage(share);
                write!(
                    f,
                    r#"<span class="share" style="--share:{width}%" title="{}">{text}</span>"#,
                    share.to_decimal()
                )?;
            }
            None if report.stopped.is_some() && report.is_void != Some(true) => {
                write!(f, r#"<span class="share">{UNKNOWN}</span>"#)?;
            }
            None => {}
        }
        f.write_str("</div>\n")?;
    }
    f.write_str("</div>\n")
}

fn depth_first(features: &[Feature]) -> Vec<Row<'_>> {
    // The last list is that of the root.
    let top = features.len();
    let children =
        Lists::grouped(top + 1, || features.iter().enumerate().map(|(place, it)| (it.parent.unwrap_or(top), place)));
    let (mut rows, mut pending) = (Vec::new(), Vec::from_iter(children[top].iter().rev().map(|&root| (root, 0))));
    while let Some((place, depth)) = pending.pop() {
        let is_branch = !children[place].is_empty();
        rows.push(Row { variable: place + 1, depth, is_branch, feature: Some(&features[place]) });
        pending.extend(children[place].iter().rev().map(|&child| (child, depth + 1)));
    }
    rows
}

fn kind(feature: &Feature) -> String {
    let group = match feature.group {
        _ if feature.parent.is_none() => "root".into(),
        Group::Mandatory => "mandatory".into(),
        Group::Optional => "optional".into(),
        Group::Or => "or".into(),
        Group::Alternative => "alternative".into(),
        Group::Between(least, Some(most)) => format!("[{least}..{most}]"),
        Group::Between(least, None) => format!("[{least}..*]"),
    };
    if feature.is_abstract { group + ", abstract" } else { group }
}

/// As text to a tenth, and as a whole number. Rounding never makes a feature look core or dead.
pub(super) fn percentage(share: &Rational) -> (String, u16) {
    let (part, whole) = (share.0.numerator().unsigned_abs(), share.0.denominator());
    let tenths = u16::try_from((part * 2000u16 + whole) / (whole * 2u8)).unwrap_or(1000);
    let text = match tenths {
        _ if share.0.is_int() => format!("{}%", tenths / 10),
        0 => "&lt;0.1%".into(),
        1000 => "&gt;99.9%".into(),
        _ => format!("{}.{}%", tenths / 10, tenths % 10),
    };
    (text, tenths / 10)
}
