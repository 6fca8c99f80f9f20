//! Which columns of a table are the edges.

use krom::Format;

use super::assert_warns;
use super::formats::{assert_refuses, outline, piped};

const PATH: &str = "3: 7-8 8-9; 2 1";

#[test]
fn an_index_is_not_a_column_of_vertices() {
    for text in [
        ",left,right\n0,7,8\n1,8,9\n",
        "\ta\tb\n0\t7\t8\n1\t8\t9\n",
        "\"\",\"a\",\"b\"\n\"1\",7,8\n\"5\",8,9\n",
        "\"a\" \"b\"\n\"1\" 7 8\n\"2\" 8 9\n",
        "a b weight\n1 7 8 1\n2 8 9 1\n",
        "   a  b\n0  7  8\n1  8  9\n",
        "year,side_a,side_b\n1999,7,8\n1999,8,9\n",
        "Unnamed: 0,left,right\n0,7,8\n1,8,9\n",
    ] {
        assert_eq!(outline(piped(text)), PATH, "{text}");
    }
}

#[test]
fn columns_in_doubt_are_refused_with_the_option_that_settles_them() {
    for (text, columns) in [
        ("0,7,8\n1,8,9\n", ["2", "3"]),
        ("from to\n1 7 8\n2 8 9\n", ["2", "3"]),
        ("7 -> 8\n8 -> 9\n", ["1", "3"]),
        ("0.5,7,8\n0.5,8,9\n", ["2", "3"]),
        ("round,home,away,crowd\n31,7,8,1\n31,8,9,1\n", ["2", "3"]),
    ] {
        assert_refuses(&[(text, &format!("--columns {}", columns.join(",")))]);
        assert_eq!(outline(piped(text).with_columns(columns)), PATH, "{text}");
    }
    assert_refuses(&[
        ("1990,a,b\n1990,b,c\n", "--columns 2,3"),
        ("a,likes,b\nb,likes,c\n", "--columns 1,3"),
        ("1 1 0\n1 0 1\n0 1 1\n0 0 1\n", "incidence"),
        ("Trade\nland,a,b,c\na,0,5,7\nb,5,0,2\nc,7,2,0\n", "labels its rows and its columns"),
        ("(0, 0) (0, 1)\n", "piece of a tuple"),
    ]);
}

#[test]
fn a_small_square_is_settled_by_the_format() {
    let square = "0 1\n1 0\n";
    assert_refuses(&[(square, "give the format `matrix` or `edge-list`")]);
    assert_eq!(outline(piped(square).with_format(Format::Matrix)), "2: 1-2; 1 1");
    assert_eq!(outline(piped(square).with_format(Format::EdgeList)), "2: 0-1 1-0; 2 1");
}

#[test]
fn columns_are_chosen_by_heading_or_number() {
    let table = "Trade\nkm,Buyer,note,seller\n4,a,x,b\n5,b,y,c\n";
    for columns in [["buyer", "seller", "km"], ["2", "4", "1"], ["Buyer", "4", "1"]] {
        assert_eq!(outline(piped(table).with_columns(columns)), "3: a-b b-c; 9 1");
    }
    assert_eq!(outline(piped("0,1\n7,8\n8,9\n").with_columns(["0", "1"])), PATH);
    for (text, columns, reason) in [
        (table, ["buyer", "seler"], "in:2:1: no column is headed `seler`"),
        (table, ["2", "5"], "there is no column 5"),
        (table, ["2", "buyer"], "chosen twice"),
        ("p edge 2 1\ne 1 2\n", ["2", "3"], "only an edge list has columns"),
        ("graph [ ]", ["1", "2"], "only an edge list has columns"),
    ] {
        let error = outline(piped(text).with_columns(columns));
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_hashtag_is_a_name_where_others_are() {
    assert_eq!(outline(piped("# note\n#x,#y\nme,#x\n")), "3: #x-#y me-#x; 2 1");
    assert_eq!(outline(piped("#from #to\na b\n")), "2: a-b; 1 1");
    assert_warns("from,to\na,b\n#x,b\n", 3, "in:3:1: taking `#x,b` as a comment");
}

#[test]
fn signs_may_be_words() {
    assert_eq!(outline(piped("from,to,sign\na,b,Positive\nb,c,negative\n")), "3: a-b b-c; 1 1");
}

#[test]
fn pandas_numbered_header_is_reported() {
    assert_warns("0,1\n7,8\n8,9\n", 15, "pandas' header");
    assert_warns("0,1\na,b\nb,c\n", 5, "as a title or header");
}
