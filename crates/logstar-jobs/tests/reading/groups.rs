//! One set of IDs on a line.

use crate::{fails, gives, stops};

#[test]
fn each_line_is_joined() {
    gives("a\tb b\tc\nd\n\ne\tc\n", "format=groups", "a+b b+c+e / d");
    gives("# GMT Mon\n# \n1 2 3\n2\n4 5\n", "format=groups", "1+2+3 / 4+5");
    gives("\"a,1\",b,,\nc,NULL,d\nNULL\n", "format=groups null=NULL", "a,1+b / c+d");
    gives("members\na;b\n", "format=groups delimiter=; skip=1", "a+b");
}

#[test]
fn only_a_flag_chooses_it() {
    fails("a\tb\tc\nd\ne\tf\n", "", &["--format groups"]);
    let even = "a\tb\tc\nd\te\tf\n";
    stops(
        even,
        "",
        &[("--format groups", "a+b+c / d+e+f"), ("--source 1 --target 2", "a+b / d+e")],
    );
}

#[test]
fn it_has_no_columns() {
    fails("a b\n", "format=groups min=1", &["groups have none"]);
    fails("a b\n", "format=groups where=1=a", &["no columns"]);
    fails("a;b\n", "format=groups", &["--delimiter"]);
}
