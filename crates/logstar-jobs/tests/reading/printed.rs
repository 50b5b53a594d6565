//! Tables as programs print them.

use crate::{fails, gives};

const CLUSTERS: &str = "Ann Lee+b|c / d";

#[test]
fn each_programs_style() {
    for table in [
        // psql
        " source  | target \n---------+--------\n Ann Lee | b|c\n d       | \n(2 rows)\n\n",
        // mysql, and sqlite's `table`
        "+---------+--------+\n| source  | target |\n+---------+--------+\n| Ann Lee | b|c    |\n\
         | d       |        |\n+---------+--------+\n2 rows in set (0.00 sec)\n",
        // sqlite's `column` and `box`
        "source   target\n-------  ------\nAnn Lee  b|c   \nd              \n",
        "┌─────────┬────────┐\n│ source  │ target │\n├─────────┼────────┤\n│ Ann Lee │ b|c    │\n\
         │ d       │        │\n└─────────┴────────┘\n",
        // DuckDB
        "┌─────────┬─────────┐\n│ source  │ target  │\n│ varchar │ varchar │\n├─────────┼─────────┤\n\
         │ Ann Lee │ b|c     │\n│ d       │         │\n└─────────┴─────────┘\n  2 rows    2 columns\n",
        // Markdown
        "Matches\n\n| source | target |\n|:--|--:|\n| Ann Lee | b\\|c |\n| d | |\n",
    ] {
        gives(table, "", CLUSTERS);
    }
    gives(
        "| w | to | from |\n|---|---|---|\n| 1 | 李 | é |\n| 0 | 李 | x |\n",
        "min=1",
        "x / é+李",
    );
}

#[test]
fn what_printing_has_lost_is_an_error() {
    let top =
        "+--------------------+---+\n|                   a|  b|\n+--------------------+---+\n";
    fails(format!("{top}|an ID that is far...|  x|\n"), "", &["shortened"]);
    fails(format!("{top}|  1|  2|\nonly showing top 1 row\n"), "", &["only showing"]);
    fails(" a | b \n---+---\n 1 | 2\n(2 rows)\n", "", &["line 4", "counts 2 rows"]);
    fails(" a | b \n---+---\n x+| 2\n y | \n(1 row)\n", "", &["shortened"]);
}

#[test]
fn a_plus_and_an_unaligned_footer() {
    gives(" from | to  \n------+-----\n C    | C++\n(1 row)\n", "", "C+C++");
    gives("src|dst\n1|2\n(1 row)\n", "", "1+2");
}

#[test]
fn dashes_in_a_plain_table_are_no_rule() {
    gives("a|b\nb|c\n-|-\n", "verbatim", "- / a+b+c");
}
