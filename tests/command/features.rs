//! Configuring, pricing, comparing and converting feature models.

use std::fs;

use serde_json::json;

use super::{assert_prints, assert_refuses, json_of, krom};

const BIKE: &str = "examples/bike.uvl";
const CAMERA: &str = "examples/camera.uvl";

#[test]
fn each_selection_gets_its_forced_features_and_a_typo_gets_an_error() {
    let (asked, lines) = (format!("query {CAMERA} backbone --queries -"), "Sealed\nVidoe\nVideo Sealed\n");
    let (code, output, _) = krom(&format!("{asked} --keep-going"), lines);
    let [forced, typo, refused] = Vec::from_iter(output.lines())[..] else { panic!("{output}") };
    assert_eq!(forced, "core: Camera, Sensor, Battery, Sealed\tdead: Flash, Video, Microphone, Cooling, SlowMotion");
    assert!(typo.starts_with("error: <stdin>:2:1:") && typo.ends_with("did you mean `Video`?"), "{typo}");
    assert_eq!((code, refused), (0, "there is no model"));
    assert_eq!(krom(&asked, lines).0, 1);

    let rows = &json_of(&format!("{asked} --keep-going --explain"), lines).1["backbones"];
    assert_eq!(rows[0]["dead"][0], json!({"variable": 6, "name": "Flash"}));
    let second = &rows[0]["core_explanations"][1];
    assert_eq!(
        (&second["kind"], &second["reasons"][1]["text"]),
        (&json!("core"), &json!("Sensor is mandatory under Camera"))
    );
    assert!(rows[1]["error"].is_string() && rows[2]["refusal"]["assumptions"] == json!([9, 7]));
    let counts = &json_of(&format!("query {CAMERA} count --queries - --keep-going"), "Vidoe\nVideo\n").1["counts"];
    assert!(counts[0]["error"].is_string() && counts[1]["value"] == "24");
}

#[test]
fn the_best_product_is_found_by_an_attribute() {
    let cheapest = "o 235.5\nc selected Bike, Frame, Steel, Bell\ns OPTIMUM FOUND\nv 111001000\n";
    assert_prints(&format!("maxsat {BIKE} --minimize price"), "", 30, cheapest);
    let dearest = json_of(&format!("maxsat {BIKE} --maximize price --assume -Carbon"), "").1;
    assert_eq!((&dearest["value"], &dearest["selected"][2]), (&json!("2311/2"), &json!("Aluminium")));
    assert_eq!(krom(&format!("maxsat {BIKE} --minimize price --at-most -1"), "").0, 20);
    assert_refuses(&format!("maxsat {BIKE} --minimize prize"), "", "did you mean `price`?");
    assert_refuses("maxsat --minimize price", "p cnf 1 0\n", "only a feature model has an attribute");
    assert_refuses(
        "maxsat --minimize price",
        "features\n R {price '5 €'}\n",
        ":2:11: `price` is summed, so expected a number",
    );
    assert_refuses(
        "maxsat --minimize price",
        "features\n R {price 1, price 2}\n",
        ":2:20: this feature has another `price`",
    );
    assert!(krom("maxsat", "features\n R {price 1}\n").2.contains("ignoring the features' attributes"));

    let xml = "<extendedFeatureModel><struct><feature name='R'><attribute name='p' type='double' value='2.5'/>\
               <attribute name='q' type='string' value='7'/><attribute name='r'/></feature></struct></extendedFeatureModel>";
    assert_prints("query attributes", xml, 0, "R\tp\t2.5\nR\tq\t'7'\n");
    let listed = json!({"variable": 1, "name": "R", "attribute": "tags", "type": "text", "value": "[1, 2]"});
    assert_eq!(json_of("query attributes", "features\n R {abstract, tags [1, 2]}\n").1["attributes"], json!([listed]));
}

#[test]
fn an_edit_has_a_kind_counts_and_examples() {
    let camera = fs::read_to_string(CAMERA).unwrap();
    let mended = json_of(&format!("diff {CAMERA} -"), &camera.replace("!Cooling & !Flash", "!Flash")).1;
    assert_eq!([&mended["kind"], &mended["common"], &mended["removed"]], ["generalisation", "60", "0"]);
    assert!(
        mended["removed_example"].is_null() && mended["added_example"].as_array().unwrap().contains(&json!("Sealed"))
    );
    assert_prints(&format!("diff - {CAMERA}"), &camera, 0, "kind: refactoring\ncommon: 60\nadded: 0\nremoved: 0\n");
    assert_refuses(&format!("diff {CAMERA} -"), "p cnf 1 0\n", "the new version has no name for variable 1");
}

#[test]
fn redundant_constraints_are_listed_with_their_lines() {
    let model = "features\n R\n  optional\n   A\n   B\nconstraints\n A => B\n !A | B\n A => R\n";
    assert_prints("query redundant", model, 0, "<stdin>:8: !A | B\n<stdin>:9: A => R\n");
    assert_eq!(json_of("query redundant", model).1["redundant"][0]["line"], 8);
    assert_prints(&format!("query {CAMERA} redundant"), "", 0, "no constraint is redundant\n");
}

#[test]
fn a_sample_is_capped_and_extended() {
    let (code, first, remark) = krom(&format!("query {CAMERA} t-wise --names --count 2"), "");
    assert!(code == 0 && first.lines().count() == 2 && remark.contains("possible combinations, in all"), "{remark}");
    let (_, whole, remark) = krom(&format!("query {CAMERA} t-wise --names --extend -"), &first);
    assert!(whole.starts_with(&first) && remark.is_empty());
    assert_eq!(json_of(&format!("query {CAMERA} t-wise --extend - --count 0"), &whole).1["coverage"], "1");
    assert_eq!(json_of("query t-wise --count 1", "p cnf 3 0\n").1["coverage"], "0.25");
    assert_refuses(&format!("query {CAMERA} t-wise --extend -"), "Camera\n", "product 1 of the given sample");

    let (code, found) = json_of("query t-wise --strength 3 --memory-limit 200M", "p cnf 1000 0\n");
    assert!(code == 3 && found["coverage_sampled"] == true && found["models"].as_array().unwrap().len() > 8);
}

#[test]
fn every_formula_converts_to_dimacs_that_counts_the_same() {
    for example in ["bike.uvl", "camera.uvl --no-abstract", "pack.opb", "cooling.xml", "lawn.bif", "sprinkler.cnf"] {
        let dimacs = krom(&format!("convert examples/{example} -o -"), "").1;
        let count = |file: &str, input| json_of(&format!("count {file} --digits 12"), input).1["decimal"].clone();
        let (original, converted) = (count(&format!("examples/{example}"), ""), count("--strict", &dimacs));
        assert!(original.is_string() && original == converted, "{example}");
    }
    let dimacs = krom(&format!("convert {CAMERA} -o -"), "").1;
    assert_eq!(json_of(&format!("diff {CAMERA} -"), &dimacs).1["kind"], "refactoring");
}

#[test]
fn abstract_features_can_be_left_out_and_a_model_can_be_named() {
    let model = "features\n R\n  optional\n   Extras {abstract}\n    optional\n     A\n";
    assert_prints("query count --no-abstract", model, 0, "2\n");
    assert_prints("solve --names --assume A", model, 10, "s SATISFIABLE\nv R, Extras, A\n");
    assert_refuses("count --no-abstract", "p cnf 1 0\n", "only a feature model has an abstract feature");
}

#[test]
fn a_report_reasons_in_order_and_cuts_long_constraints_short() {
    let others = Vec::from_iter((0..30).map(|number| format!("Other{number}")));
    let (tree, rule) = (others.join("\n   "), others.join(" & "));
    let model =
        format!("features\n R\n  optional\n   A\n   B\n   {tree}\nconstraints\n B => !A\n A => {rule} & B\n B => !A\n");
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    assert_eq!(
        json_of(&format!("report --html {}", page.display()), &model).1["redundant"].as_array().unwrap().len(),
        1
    );
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("<summary><mark>A</mark> =&gt; … &amp; <mark>B</mark></summary>"), "{page}");
    assert!(page.find("so B").or(page.find("so not B")).unwrap() < page.find("cannot hold then").unwrap());
}
