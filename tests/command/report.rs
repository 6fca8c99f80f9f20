//! `krom report`: its summary, and its page at a limit.

use super::*;

#[test]
fn the_summary_names_the_anomalies() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("camera.html");
    let (code, answer) = json_of(&format!("report examples/camera.uvl --html {}", page.display()), "");
    assert_eq!((code, &answer["status"], &answer["value"]), (0, &json!("satisfiable"), &json!("60")));
    assert_eq!((&answer["dead"][0]["name"], &answer["false_optional"]), (&json!("SlowMotion"), &json!(["Cooling"])));
    assert_eq!((&answer["void"], &answer["unknown"]), (&json!(false), &json!([])));
    assert!(std::fs::read_to_string(page).unwrap().contains("<h1>camera.uvl</h1>"));
}

#[test]
fn a_limit_leaves_a_page_with_what_is_known() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("hard.html");
    let input = hard_formula(600, 3000, 2, false).replacen("600 3000\n", "601 3001\n601 0\n", 1);
    let (code, answer) = json_of(&format!("report --time-limit 2 --html {}", page.display()), &input);
    assert_eq!((code, &answer["value"], &answer["unknown"]), (3, &Value::Null, &json!(["the count", "the shares"])));
    assert_eq!(answer["core"][0]["variable"], 601);
    let page = std::fs::read_to_string(page).unwrap();
    assert!(page.contains("Not known: the count, the shares.") && page.ends_with("</html>\n"));
}

#[test]
fn an_error_leaves_the_old_page() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("old.html");
    std::fs::write(&page, "old").unwrap();
    assert_eq!(krom(&format!("report --html {}", page.display()), "p cnf 1 1\nnonsense\n").0, 1);
    assert_eq!(std::fs::read_to_string(page).unwrap(), "old");
    let nowhere = format!("report --html {}", folder.path().join("no/page.html").display());
    let (code, _, errors) = krom(&nowhere, &hard_formula(600, 3000, 2, false));
    assert!(code == 1 && errors.contains("cannot write"));
}

#[test]
fn a_formula_without_a_tree_has_no_line_for_false_optional_features() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = format!("report --html {}", folder.path().join("page.html").display());
    assert_prints(
        &arguments,
        "p cnf 2 1\n1 0\n",
        0,
        "products: 2\ncore features: 1\ndead features: 0\natomic sets: 0\n",
    );
}
