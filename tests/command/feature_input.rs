//! Feature models as the input of commands: imports, refusals and the limits of large constraints.

use std::fs;

use super::{json_of, krom};

const TREE: &str = "features\n\tKettle\n\t\toptional\n\t\t\tLid\n\t\t\tCord\n";

fn xml(tree: &str, rule: &str) -> String {
    format!("<featureModel>\n<struct>{tree}</struct>\n<constraints><rule>{rule}</rule></constraints></featureModel>")
}

fn splot(tree: &str, clause: &str) -> String {
    format!(
        "<feature_model><feature_tree>\n:r A\n{tree}\n</feature_tree><constraints>\n{clause}</constraints></feature_model>"
    )
}

#[track_caller]
fn assert_refused(arguments: &str, input: &str, place: &str, reason: &str) {
    let (code, _, errors) = krom(arguments, input);
    assert!(code == 1 && errors.contains(place) && errors.contains(reason), "{errors}");
}

#[test]
fn both_formats_are_told_from_content_or_by_name() {
    let uvl = format!("// mine\r\nnamespace Home\r\ninclude\r\n  Boolean.*\r\n{TREE}constraints\n\tLid => Cord");
    let tree = "<and name='Kettle'><graphics key='a'/><feature name='Lid' hidden='true'/><feature name='Cord'/></and>";
    let xml = xml(tree, "<imp><var>Lid</var><var>Cord</var></imp>");
    for (text, format) in
        [(&uvl, "uvl"), (&xml, "featureide"), (&xml.replace("featureM", "extendedFeatureM"), "featureide")]
    {
        assert_eq!(json_of("count --strict", text).1["value"], "3");
        assert_eq!(json_of(&format!("query - count --assume Lid --format {format}"), text).1["value"], "1");
        assert_eq!(krom("solve --assume Lid", text).1, "s SATISFIABLE\nv 1 2 3 0\n");
        assert_eq!(json_of("maxsat", text).1["value"], "0");
    }
}

#[test]
fn what_is_not_boolean_or_not_known_is_refused_with_its_line() {
    for (more, place, reason) in [
        ("\t\t\tInteger Watts", ":6:4:", "`Watts` is a typed feature (Integer)"),
        ("\t\t\tCup cardinality [1..4]", ":6:8:", "`Cup` has a feature cardinality"),
        ("\t\t\tCup {price 2}\nconstraints\n\tLid.price > 3", ":8:2:", "`Lid` has no attribute `price`"),
        ("\t\t\tCup {price 2}\nconstraints\n\tLid => sum(prize) == 3", ":8:13:", "did you mean `price`?"),
        ("\t\t\tCup {price true}\nconstraints\n\tsum(price) < 3", ":6:15:", "expected a number, found true"),
        ("constraints\n\tavg(price) < 3", ":7:2:", "`avg` is not that"),
        ("constraints\n\tsum(a) * sum(b) < 3", ":7:9:", "needs a constant"),
        ("constraints\n\tsum(a) / 0 < 3", ":7:9:", "divides by zero"),
        ("constraints\n\tLid + Cord < 2", ":7:2:", "`Lid` is no number"),
        ("constraints\n\tsum(a)", ":7:2:", "expected a condition"),
        ("constraints\n\t1 < sum(a) < 3", ":7:13:", "takes numbers"),
        ("constraints\n\tLid => Corde", ":7:9:", "did you mean `Cord`?"),
        ("constraints\n\tLid => Plug", ":7:9:", "there is no feature `Plug`"),
        ("constraints\n\t(Lid => Cord\n\tLid", ":7:2:", "not closed"),
        ("constraints\n\tLid -> Cord", ":7:6:", "found `->`"),
        ("constraints\n\tLid\n\t\tCord", ":8:3:", "only brackets continue a line"),
        ("\t\t\t\"Lid\"", ":6:4:", "already a feature `Lid`, on line 4"),
        ("\t\t\t\"a\x1b\"", ":6:4:", "control character"),
        ("\t\t\tHot plate", ":6:8:", "double quotes"),
        ("\t\t\t\tPlug", ":6:5:", "expected `mandatory`"),
        ("\t\t  Plug", ":6:5:", "indentation"),
        ("\t\tor\n\t\tor\n\t\t\tPlug", ":6:3:", "no features"),
        ("\tToaster", ":6:2:", "second root"),
        ("imports\n\tplug", ":7:2:", "give its path"),
    ] {
        assert_refused("count", &format!("{TREE}{more}"), place, reason);
    }
    let root = "<feature name='A'/>";
    for (text, place, reason) in [
        (xml("<and name='A'><feature name='A'/></and>", ""), ":2:", "already a feature `A`"),
        (xml("<xor name='A'/>", ""), ":2:", "found `xor`"),
        (xml("<and name='A' mandatory='yes'/>", ""), ":2:", "not `yes`"),
        (xml(root, "<var>B</var>"), ":3:", "there is no feature `B`"),
        (xml(root, "<imp><var>A</var></imp>"), ":3:", "expected two terms"),
        (xml(root, "A"), ":3:", "expected an XML element"),
        ("<featureModel>\n<struct>".into(), ":2:", "not closed"),
        ("<feature_model name='A'></feature_model>".into(), ":1:", "expected a `<feature_tree>`"),
        (splot("\t:g [1]", ""), ":3:2:", "expected bounds"),
        (splot("\t:g [1,1]", ""), ":3:2:", "no features"),
        (splot(":r B", ""), ":3:1:", "indented under the root"),
        (splot("\t:o Bell (bell)", "c: ~ball"), ":5:1:", "did you mean `bell`?"),
        (splot("\t:o B\n\t:o B", "c: B"), ":6:1:", "several features"),
    ] {
        assert_refused("count", &text, place, reason);
    }
}

#[test]
fn imports_lie_beside_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let count = format!("count {}", folder.path().join("main.uvl").display());
    fs::create_dir(folder.path().join("parts")).unwrap();
    let imports = "imports\n parts.plug as left\n parts.plug\n";
    write(
        "main.uvl",
        &format!("{imports}{TREE}\t\t\tleft.Plug\n\t\t\tparts.plug.Plug\nconstraints\n left.f.Fuse => Lid"),
    );
    write(
        "parts/plug.uvl",
        "imports\n fuse as f\nfeatures\n Plug\n  or\n   f.Fuse\n   Lid\nconstraints\n Lid => f.Fuse",
    );
    write("parts/fuse.uvl", "features\n Fuse");
    // Each plug is absent or one of two, and a left one needs the lid. The cord is free.
    assert_eq!(json_of(&count, "").1["value"], (3 * (2 + 2) * 2).to_string());
    assert_eq!(json_of(&format!("{count} --assume left.Lid,-parts.plug.Plug"), "").1["value"], "2");

    for (fuse, place, reason) in [
        ("features\n Fuse\nconstraints\n Cord", "fuse.uvl:4:2:", "no feature `left.f.Cord`"),
        ("features\n Wire", "plug.uvl:6:4:", "root of the imported model"),
        ("imports\n plug\nfeatures\n Fuse", "fuse.uvl:2:2:", "cycle"),
        ("imports\n wire\nfeatures\n Fuse", "fuse.uvl:2:2:", "there is no file"),
        ("imports\n \"../main\"\nfeatures\n Fuse", "fuse.uvl:2:2:", "one dot between"),
    ] {
        write("parts/fuse.uvl", fuse);
        assert_refused(&count, "", place, reason);
    }
}

#[test]
fn a_large_constraint_shows_no_helper_or_is_refused() {
    let names = Vec::from_iter((1..=12).map(|number| format!("F{number}")));
    let text = format!("features\n R\n  optional\n   {}\nconstraints\n {}\n", names.join("\n   "), names.join(" <=> "));
    assert_eq!(json_of("count", &text).1["value"], "2048");
    let (code, answer, _) = krom("solve", &text);
    assert_eq!((code, answer.split_whitespace().filter(|word| word.parse::<i32>().is_ok()).count()), (10, 14));

    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("parity.uvl");
    fs::write(&model, &text).unwrap();
    let check = |answer: &str| krom(&format!("check {} -", model.display()), answer);
    assert_eq!(check(&answer).0, 0);
    let (code, verdict, _) = check("s SATISFIABLE\nv 1 -2 3 4 5 6 7 8 9 10 11 12 13 0\n");
    assert!(code == 1 && verdict.contains("`F1 <=> F2") && verdict.contains("line 17"), "{verdict}");
    assert_refused(
        &format!("split --parts 2 -o {}", folder.path().join("job").display()),
        &text,
        ":17:2:",
        "only clauses",
    );
}

#[test]
fn sections_of_other_tools_are_passed_over() {
    let model =
        xml("<and name='R'><feature name='A'/><feature name='B'/></and>", "<impn><var>A</var><var>B</var></impn>");
    let model = model.replace("<struct>", "<colorSchemes><scheme>red</scheme></colorSchemes><struct>");
    assert_eq!(krom("query count --strict", &model), (0, "3\n".into(), String::new()));
    assert!(
        krom("query count", &model.replace("constraints>", "Constraints>"))
            .2
            .contains("not in the element `constraints`")
    );
}

#[test]
fn implications_in_a_row_get_a_warning_and_names_with_commas_get_quotes() {
    let model =
        |rule| format!("features\n  R\n    optional\n      A\n      B\n      \"C, D\"\nconstraints\n  {rule}\n");
    let (_, count, warning) = krom("query count", &model("A => B => \"C, D\""));
    assert!(count == "5\n" && warning.contains(":8:3: taking `A => B => C` as `(A => B) => C`"), "{warning}");
    assert_eq!(krom("query count", &model("(A => B) => \"C, D\"")).2, "");
    assert_eq!(krom("query enumerate --names", &model("A & !B & \"C, D\"")).1, "R, A, \"C, D\"\n");
}
