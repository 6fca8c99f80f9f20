//! Matrices in the shapes that tools save.

use krom_core::base::Budget;

use super::{Entry, Market, read_dense};
use crate::choice::Choice;
use crate::report::Report;
use crate::table::{Square, Table};
use crate::text::Text;

/// The labels, the sorted entries and the number of warnings; or the error.
fn read(content: &str) -> String {
    let (budget, mut report, mut entries) = (Budget::default(), Report::new("in", false), Vec::new());
    let mut text = Text::new(Box::new(content.as_bytes()), "in", &budget).unwrap();
    let add = |entry: Entry, _: &mut Report| {
        entries.push(format!("{}{}={}", entry.row, entry.column, entry.value));
        Ok(())
    };
    let labels = if content.starts_with("%%") {
        Market::read_header(&mut text, &report)
            .and_then(|it| it.read_entries(&mut text, &mut report, add))
            .map(|()| None)
    } else {
        let is_recognised = Square::of(&Table::sample(&mut text, &Choice::default(), &report).unwrap()).is_some();
        read_dense(&mut text, &Choice::default(), &mut report, add)
            .inspect(|_| assert!(is_recognised, "{content}"))
            .map(|it| it.labels)
    };
    entries.sort();
    labels.map_or_else(
        |error| error.to_string(),
        |it| format!("{}|{}|{}", it.unwrap_or_default().join(","), entries.join(" "), report.into_warnings().len()),
    )
}

#[test]
fn every_shape_of_a_table_gives_the_same_entries() {
    for (content, labels, warnings) in [
        ("# saved\n5.0e+00 -2.5e+00\n0.0e+00 7.0e+00\n", "", 0),
        ("5,-2.5,\n0,7,\n", "", 0),
        ("sep=;\n5;-2,5\n;7\n;\n", "", 0),
        (",cat,dog\ncat,5,-2.5\ndog,0,7\n", "cat,dog", 0),
        ("pet\tcat\tdog\ndog\t0\t7\ncat\t5\t-2.5\n", "cat,dog", 0),
        ("cat,dog\n5,-2.5\n0,7\n", "cat,dog", 0),
        ("cat|5|-2.5\ndog|0|7\n", "cat,dog", 0),
        (",0,1\n0,5,-2.5\n1,0,7\n", "0,1", 0),
        ("id,30,10\n10,0,7\n30,5,-2.5\n", "30,10", 0),
        ("0,1\n5,-2.5\n0,7\n", "0,1", 1),
        ("0,5,-2.5\n1,0,7\n", "0,1", 0),
        (",a,b\n0,5,-2.5\n1,0,7\n", "a,b", 1),
        ("\"\",\"V1\",\"V2\"\n\"1\",5,-2.5\n\"2\",NA,7\n", "V1,V2", 0),
        ("\"a.b\" \"X7\"\n\"a b\" 5 -2.5\n\"7\" 0 7\n", "a b,7", 0),
        ("   4    9\n4  5 -2.5\n9  0    7\n", "4,9", 0),
    ] {
        assert_eq!(read(content), format!("{labels}|00=5 01=-5/2 11=7|{warnings}"), "{content}");
    }
}

#[test]
fn empty_cells_are_zero_and_are_reported_unless_they_fill_a_triangle() {
    assert_eq!(read(",1,2\n,,3\n,,\n"), "|01=1 02=2 12=3|0");
    assert_eq!(read("\t\t\n1\t\t\n2\t3\t\n"), "|10=1 20=2 21=3|0");
    assert_eq!(read("1,,0\n0,0,0\n0,0,0\n"), "|00=1|1");
}

#[test]
fn matrix_market_gives_its_stored_entries() {
    for (rest, entries) in [
        ("coordinate real general\n% note\n2 2 2\n1 2 .5\n2 2 0\n", "01=1/2 11=0"),
        ("coordinate pattern symmetric\n2 2 1\n2 1\n", "10=1"),
        ("array integer general\n2 2\n1\n2\n0\n4\n", "00=1 10=2 11=4"),
        ("array real symmetric\n2 2\n1\n2\n3\n", "00=1 10=2 11=3"),
        ("array real skew-symmetric\n3 3\n1\n2\n3\n", "10=1 20=2 21=3"),
    ] {
        assert_eq!(read(&format!("%%MatrixMarket matrix {rest}")), format!("|{entries}|0"));
    }
}

#[test]
fn what_is_no_square_matrix_is_refused_at_its_place() {
    for (content, message) in [
        ("", "in:1:1: expected the rows"),
        ("1,2\n3,4\n5,6\n", "in:3:1: expected a square matrix"),
        ("4,2,3\n4,5,6\n", "in:2:1: expected a square matrix"),
        ("4,2,3\n4,5\n7,8,9\n", "in:2:1: expected 3 entries"),
        ("1 2\nnan 3\n", "in:2:1: expected a number"),
        (",a,b\nx,1,2\ny,3,4\n", "in:2:1: no column has this row's label `x`"),
        (",a,b\na,1,2\ny,3,4\n", "in:3:1: no column"),
        (",0,1\n1,1,2\n2,3,4\n", "in:3:1: no column"),
        (",a,b\na,1,2\na,3,4\n", "in:3:1: expected a label that no other row has"),
        (",a,a\na,1,2\nb,3,4\n", "in:1:4: expected a label that no other column has"),
        ("%%MatrixMarket matrix coordinate complex general\n", "in:1:34: expected a matrix of real numbers"),
        ("%%MatrixMarket matrix array real general\n2 3\n", "in:2:3: expected as many columns"),
        ("%%MatrixMarket matrix array real general\n90000000 90000000\n1\n", "in:2:1: the array needs"),
        ("%%MatrixMarket matrix array real general\n1 1\n1\n2\n", "in:4:1: expected the end of the array"),
    ] {
        assert!(read(content).starts_with(message), "{content}: {}", read(content));
    }
}
