//! Reports against brute force, and what their pages say.

use std::time::Duration;

use krom_core::formula::assignments;
use krom_core::testing::{seeded, weighted};
use proptest::prelude::*;

use super::*;

const CAMERA: &str = include_str!("../../../../examples/camera.uvl");

fn report_on(text: &str, budget: &Budget) -> Report {
    let reader = krom_formats::Reader::new(text.as_bytes(), "in").with_lines(true);
    report(&reader.formula(&Budget::default()).unwrap().problem, &Options::default(), budget).unwrap()
}

/// The first line of the page that has `mark`.
fn line_with<'a>(page: &'a str, mark: &str) -> &'a str {
    page.lines().find(|line| line.contains(mark)).unwrap_or_else(|| panic!("no {mark}"))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn findings_agree_with_brute_force_whatever_the_weights((formula, _) in weighted::question(7)) {
        let report = report(&formula, &Options::default(), &Budget::default()).unwrap();
        let models: Vec<_> = assignments(formula.variables).filter(|values| formula.is_satisfied_by(values)).collect();
        let with = |variable: usize| models.iter().filter(|values| values[variable - 1]).count();
        let variables = || (1..=formula.variables).filter(|_| !models.is_empty());
        prop_assert_eq!((report.stopped, report.unknown()), (None, vec![]));
        prop_assert_eq!((report.is_void, report.count), (Some(models.is_empty()), Some((models.len() as i128).into())));
        prop_assert_eq!(report.core, Some(variables().filter(|&it| with(it) == models.len()).collect()));
        prop_assert_eq!(report.dead, Some(variables().filter(|&it| with(it) == 0).collect()));
        let shares = variables().map(|it| (it, Rational::new(with(it).into(), models.len().into())));
        prop_assert_eq!(report.shares, shares.collect());
    }
}

#[test]
fn the_page_has_the_tree_and_the_reasons_with_their_lines() {
    let page = report_on(CAMERA, &Budget::default()).html("camera");
    let row = |name: &str| line_with(&page, &format!(r#"class="name">{name}<"#));
    assert!(["aria-level=\"3\"", ">alternative<", ">33.3%<"].iter().all(|part| row("FullFrame").contains(part)));
    assert!(row("SlowMotion").contains(">dead<") && row("Cooling").contains(">false-optional<"));
    assert!(row("Video").contains("aria-expanded") && row("Video").contains("optional, abstract"));
    let forced = line_with(&page, r#"id="forced"#);
    assert!(
        forced.contains("line 25")
            && forced.contains("<mark>Video</mark> =&gt; <mark>Cooling</mark>")
            && !forced.contains("Sealed")
    );
    assert!(!page.contains("not known") && !page.contains("http:") && !page.contains("https:"));
}

#[test]
fn a_void_model_is_explained() {
    let page = report_on(&format!("{CAMERA}    !Battery\n"), &Budget::default()).html("camera");
    assert!(line_with(&page, "The model is void").contains("line 29") && !page.contains("not known"));
}

#[test]
fn names_stay_text() {
    let name = r#"</script><img src=x onerror="alert('&')"><!--"#;
    let page = report_on(&format!("c 1 {name}\np cnf 2 3\n-1 0\n1 -2 0\n2 -1 0\n"), &Budget::default()).html(name);
    assert!(page.matches("&lt;/script&gt;&lt;img src=x onerror=&quot;alert('&amp;')&quot;&gt;&lt;!--").count() > 4);
    assert!(page.matches("</script>").count() == 1 && !page.contains("<img") && !page.contains("<!--"));
}

#[test]
fn a_spent_budget_leaves_the_tree_and_claims_nothing() {
    let report = report_on(CAMERA, &Budget::default().with_time_limit(Duration::ZERO));
    assert_eq!((report.stopped, report.is_void, &report.count, &report.dead), (Some(Limit::Time), None, &None, &None));
    let page = report.html("camera");
    assert!(page.contains("Incomplete: time limit reached") && line_with(&page, ">Battery<").contains("not known"));
    assert!(!page.contains("</b> none"));
}

#[test]
fn only_exact_shares_are_shown_as_all_or_nothing() {
    let shown = ["0", "1e-90", "0.0005", "2/3", "0.9996", "1"].map(|it| tree::percentage(&it.parse().unwrap()).0);
    assert_eq!(shown, ["0%", "&lt;0.1%", "0.1%", "66.7%", "&gt;99.9%", "100%"]);
}
