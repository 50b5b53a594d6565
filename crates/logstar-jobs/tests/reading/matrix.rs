//! Labelled matrices.

use crate::{fails, gives, stops};

const SPLIT: &str = "a+b / c";

#[test]
fn squares_and_triangles() {
    for matrix in [
        ",a,b,c\na,0,1,5\nb,1,0,6\nc,5,6,0\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 1 5\n\"b\" 1 0 6\n\"c\" 5 6 0\n",
        "#query\ta\tb\tc\nc\t5\t6\t0\na\t0\t1\t5\nb\t1\t0\t6\n",
        ";a;b;c\na;;;\nb;0,5;;\nc;5,5;NA;\n",
        "\t3\na\nb\t1\nc\t5\t6\n",
        "a\t0\nb\t1\t0\nc\t5\t6\t0\n",
        "3\na 1 5\nb 6\nc\n",
        "    3\na         0.0 1.0\n  5.0\nb         1.0 0.0\n  6.0\nc         5.0 6.0\n  0.0\n",
    ] {
        gives(matrix, "max=2", SPLIT);
    }
    gives("3\nE. coli  0 1 5\nB. sub   1 0 6\nc        5 6 0\n", "max=2", "B. sub+E. coli / c");
    gives(",0,1,2\n0,1,0.9,0\n1,0.9,1,0\n2,0,0,1\n", "min=0.5", "0+1 / 2");
}

#[test]
fn a_header_alone_may_label_it() {
    gives("a,b,c\n0,1,5\n1,0,6\n5,6,0\n", "max=2", SPLIT);
    gives("\"a\" \"b\" \"c\"\n1 0.9 0.1\n0.9 1 0.2\n0.1 0.2 1\n", "min=0.5", SPLIT);
}

#[test]
fn phylip_has_names_of_ten_columns_and_minus_one_for_too_far() {
    let full = "    3\nSalmonella 0.0000 0.1000 -1.000000\nShigella f 0.1000 0.0000 -1.000000\n\
                Sulfolobus -1.000000 -1.000000 0.0000\n";
    gives(full, "max=0.5", "Salmonella+Shigella f / Sulfolobus");
}

#[test]
fn a_zero_is_a_link() {
    let matrix = ",a,b,c\na,0,0,\nb,0,0,\nc,,,0\n";
    gives(matrix, "max=0", SPLIT);
    fails(matrix, "", &["with no limit all are joined", "--max-weight"]);
}

#[test]
fn a_rectangle_is_read_when_asked_for() {
    let matrix = ",x,y\na,1,0\nb,0,1\nc,0,1\n";
    gives(matrix, "format=matrix bipartite min=1", "1:a+2:x / 1:b+1:c+2:y");
    gives(matrix, "format=matrix min=1", "a+x / b+c+y");
    let numbered = ",1,2\n1,0,1\n2,1,0\n3,1,0\n";
    stops(numbered, "format=matrix min=1", &[("--bipartite", "1:1+2:2 / 1:2+1:3+2:1")]);
    fails("    a   b\nb 0.1    \nc 0.9 0.8\n", "max=1", &["as.matrix"]);
    fails("a,b\nb,c\n", "format=matrix", &["no labelled matrix"]);
}

#[test]
fn tables_with_the_shape_of_one_stay_tables() {
    gives("1 2 3\n2 3 4\n", "", "1+2+3");
    gives("source\ttarget\tweight\nann\tbob\t0.9\n7\t10\t0.5\n", "", "7+10 / ann+bob");
    gives("3\n1 2\n2 3\n", "", "1+2+3");
    gives("source,target,weight\n1,2,0\n2,3,0\n", "", "1+2+3");
}

/// Points on a line, `i` at `i * i`, as a whole matrix with a header or a triangle without.
fn squares(len: usize, is_whole: bool) -> String {
    let header: String = (0..len).map(|column| format!("\tp{column}")).collect();
    let rows = (0..len).map(|row| {
        let columns = 0..if is_whole { len } else { row };
        let cells = columns.map(|column| format!("\t{}", (row * row).abs_diff(column * column)));
        format!("p{row}{}\n", cells.collect::<String>())
    });
    (if is_whole { header } else { len.to_string() }) + "\n" + &rows.collect::<String>()
}

#[test]
fn one_far_larger_than_the_sample() {
    let mut rest: Vec<_> = (4..400).map(|point| format!("p{point}")).collect();
    rest.sort();
    for is_whole in [true, false] {
        gives(squares(400, is_whole), "max=5", &format!("p0+p1+p2+p3 / {}", rest.join(" / ")));
    }
}

#[test]
fn one_that_is_cut_off_or_uneven_is_an_error() {
    for is_whole in [true, false] {
        let matrix = squares(400, is_whole);
        let last_row = matrix.rfind("\np399").unwrap() + 1;
        fails(&matrix[..last_row], "max=5", &["400 columns and 399 rows"]);
        fails(&matrix[..last_row + 99], "max=5", &["line 401", "\"p399\""]);
        fails(matrix.replace("\t159200\t", "\tfar\t"), "max=5", &["\"far\" is no number"]);
        fails(
            matrix.replace("\np399", "\np398"),
            "max=5",
            &[if is_whole { "399 rows" } else { "twice" }],
        );
    }
    fails("4000000000\na\nb 1\nc 2 3\n", "max=5", &["4000000000 columns and 3 rows"]);
}
