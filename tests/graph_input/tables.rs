//! Which columns of a table are the edges.

use krom::{Format, Reader};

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
    ] {
        assert_refuses(&[(text, &format!("--columns {}", columns.join(",")))]);
        assert_eq!(outline(piped(text).with_columns(columns)), PATH, "{text}");
    }
    assert_refuses(&[
        ("1 1 0\n1 0 1\n0 1 1\n0 0 1\n", "incidence"),
        (",tea,milk\nann,1,0\nbo,0,1\ncy,1,1\n", "biadjacency"),
        ("1 2 3\n0 4 0\n4 0 5\n0 5 0\n", "numbers for labels on one side"),
        ("a,b,x;y\nb,c,x;z\n", "either `;` or `,` could separate the columns; say which with `--delimiter`"),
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

#[test]
fn any_other_shape_is_refused_with_its_columns() {
    for (text, shown, columns) in [
        ("FID1\tID1\tFID2\tID2\tKinship\nf\t7\tg\t8\t1\nh\t8\tg\t9\t1\n", "`FID1`, `ID1`, `FID2`", ["ID1", "ID2"]),
        ("#IID1\tIID2\tNSNP\tPHI\n7\t8\t900\t0.1\n8\t9\t900\t0.2\n", "`IID1`, `IID2`, `NSNP`", ["#IID1", "iid2"]),
        ("round,home,away,crowd\n31,7,8,1\n31,8,9,1\n", "`round`, `home`", ["home", "away"]),
        ("home,goals1,goals2,away\n7,0,1,8\n8,2,2,9\n", "`home`, `goals1`", ["1", "4"]),
        ("start,end,source,target\n0,1,7,8\n1,2,8,9\n", "`start`, `end`", ["source", "target"]),
        ("x,7,8,y\nx,8,9,z\n", "`x`, `7`, `8`, `y`", ["2", "3"]),
        ("7,8,friend\n8,9,foe\n", "`7`, `8`, `friend`", ["1", "2"]),
    ] {
        assert_refuses(&[(text, &format!("nothing says which of the columns {shown}")), (text, "`--columns")]);
        assert_eq!(outline(piped(text).with_columns(columns)), PATH, "{text}");
    }
}

#[test]
fn a_table_reads_the_same_with_any_delimiter_case_title_or_empty_row() {
    let list = ["Id,Source,Target,Type,Label", "0,7,8,Directed,\"a; b| c\"", "1,8,9,Directed,\"d; e| f\""];
    let unknown = ["year,state1,state2,sign", "1990,7,8,+", "1990,8,9,+"];
    let matrix = [",7,8,9", "7,False,True,False", "8,True,False,True", "9,False,True,False"];
    for rows in [&list[..], &unknown, &matrix] {
        for (delimiter, title) in
            [",", ";", "\t", "|"].into_iter().flat_map(|it| ["", "Links from A to B\n\n"].map(|title| (it, title)))
        {
            let empty_row = format!("\n{}\n", ",".repeat(rows[0].matches(',').count()));
            for text in [rows.join("\n"), rows.join(&empty_row), rows.join("\n").to_uppercase()] {
                let text = format!("{title}{}", text.replace(',', delimiter));
                assert_eq!(outline(piped(&text)), PATH, "{text}");
            }
        }
    }
}

#[test]
fn the_delimiter_is_the_mark_outside_quotes_and_punctuation() {
    for (text, expected) in [
        ("a,\"b; c\"\n\"b; c\",d\n", "3: a-b; c b; c-d; 2 1"),
        ("Li, A;Wu, B\nWu, B;Ng, C\n", "3: Li, A-Wu, B Wu, B-Ng, C; 2 1"),
        ("source,target,note\na,b,x;y\n", "2: a-b; 1 1"),
        ("sep=|\na,b|c\n", "2: a,b-c; 1 1"),
        ("from,to\na,b\nfrom,to\nb,c\n", "3: a-b b-c; 2 1"),
    ] {
        assert_eq!(outline(piped(text)), expected);
    }
    assert_eq!(outline(piped("f(a,b);f(b,c)\n").with_delimiter(';')), "2: f(a,b)-f(b,c); 1 1");
    assert!(outline(piped("p edge 1 0\n").with_delimiter(';')).contains("only an edge list or a matrix"));
    assert!(outline(piped("a§b\n").with_delimiter('§')).contains("ASCII"));
}

#[test]
fn light_edges_and_loops_can_be_left_out() {
    let heavy = |reader: Reader| outline(reader.with_min_weight("0.5".parse().unwrap()).with_loops(false));
    for diagonal in ["1", "", "NaN", "inf"] {
        let text = ",a,b,c\na,_,0.5,-0.9\nb,0.5,_,0.4\nc,-0.9,0.4,_\n".replace('_', diagonal);
        assert_eq!(heavy(piped(&text)), "3: a-b; 1/2 1");
    }
    assert_eq!(heavy(piped("p edge 3 3\ne 1 1 4\ne 1 2 0.1\ne 2 3 2\n")), "3: 2-3; 2 1");
    let kinship = "IID1 IID2 NSNP PHI\na b 900 0.6\nb c 900 0.1\n";
    assert_eq!(heavy(piped(kinship).with_columns(["IID1", "IID2", "PHI"])), "3: a-b; 3/5 1");
    for (text, reason) in
        [(kinship, "needs weights"), ("a b\n", "needs weights"), ("a b 1\nb c nan\n", "expected a weight")]
    {
        assert!(heavy(piped(text)).contains(reason), "{text}");
    }
}

#[test]
fn a_bad_cell_of_a_matrix_is_named() {
    assert_eq!(outline(piped(",a,b\na,NaN,1\nb,1,NaN\n")), "2: a-b; 1 1");
    for cell in ["NaN", "inf", "?"] {
        let text = format!("0 1 0 0\n1 0 {cell} 0\n0 1 0 1\n0 0 1 0\n");
        assert_refuses(&[(&text, &format!("in:2:5: expected a number such as 2 or -0.5, found `{cell}`"))]);
    }
}
