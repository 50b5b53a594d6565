//! Matrix Market and DIMACS.

use crate::{fails, gives, notes, stops};

fn matrix(kind: &str, rest: &str) -> String {
    format!("%%MatrixMarket matrix coordinate {kind}\n% it's \"a note\n{rest}")
}

#[test]
fn declared_vertices_count_and_stored_zeros_are_links() {
    gives(matrix("real general", "4 4 2\n1 2 0\n\n  02 3 -.5e1\n"), "", "1+2+3 / 4");
    gives(matrix("real general", "4 4 2\n1 2 0\n2 3 -.5e1\n"), "min=0", "1+2 / 3 / 4");
    gives(matrix("pattern symmetric", "3 3 1\n3 1\n% end\n"), "", "1+3 / 2");
    gives(matrix("complex hermitian", "2 2 1\n2 1 0 1\n"), "", "1+2");
    gives(matrix("integer general", "2 2 0\n"), "", "1 / 2");
    gives("%matrixmarket MATRIX Coordinate Real General\r2 2 1\r1 1 1\r", "", "1 / 2");
    gives("3 3 1\n1 2\n", "format=mtx", "1+2 / 3");
    gives("c it's \"a note\np sp 4 2\nc more\na 1 2 0\na 2 3 7\n", "min=1", "1 / 2+3 / 4");
    gives("p edge 3 1\nn 1 5\ne 1 2\n", "", "1+2 / 3");
    gives("p tw 3 1\n1 2\n", "", "1+2 / 3");
}

#[test]
fn a_rectangle_has_two_id_spaces() {
    notes(matrix("pattern general", "1 2 1\n1 1\n"), "", "1:1+2:1 / 2:2", "bipartite");
    gives(matrix("pattern general", "1 1 0\n"), "bipartite", "1:1 / 2:1");
}

#[test]
fn published_files_lack_the_size_or_count_from_zero() {
    gives(matrix("pattern symmetric", "5 2\n2 1\n"), "", "1+2+5");
    gives(matrix("real general", "5 2 0.5\n"), "", "2+5");
    gives(matrix("integer general", "1 2 5\n2 3 1\n"), "", "1+2+3");
    gives(matrix("pattern symmetric", "%3 3 1\n2 1\n"), "", "1+2 / 3");
    notes(matrix("pattern general", "3 3 1\n0 1\n"), "", "0+1 / 2", "counted from 0");
    gives("c no problem line\na 0 2 9\na 2 5 9\n", "min=9", "0+2+5");
    gives("p sp 3 1\na 1 0 9\n", "", "0+1 / 2");
}

#[test]
fn tables_that_start_like_dimacs_are_tables() {
    gives("a b\nc d\n", "", "a+b / c+d");
    for table in ["a 1 2\nc 3 4\n", "a 1 2 3\nc 3 5 6\n"] {
        stops(table, "", &[("--source 1 --target 2", "1+a / 3+c")]);
    }
    gives("p q\ne 1\n", "no-header", "1+e / p+q");
}

#[test]
fn what_is_declared_must_be_met() {
    fails(matrix("pattern general", "4 4 3\n1 2\n3 4\n"), "", &["line 3", "3 links", "has 2"]);
    fails(matrix("pattern general", "4 4 1\n1 2\n3 4\n"), "", &["line 3", "has 2"]);
    fails(matrix("pattern general", "4 4 1\n1 5\n"), "", &["line 4", "only 4"]);
    fails(matrix("pattern general", "4 4 2\n0 1\n1 4\n"), "", &["line 5", "line 4"]);
    fails(matrix("real general", "4 4 2\n1 2 1\n3 4\n"), "", &["line 5", "1 value"]);
    fails(matrix("real general", "4 4 1\n1 -2 1\n"), "", &["line 4", "whole number"]);
    fails(matrix("real general", "4 4 1\n1 2 nan\n"), "min=0", &["line 4", "nan"]);
    fails(matrix("pattern general", "4 4 1\n1 2\n"), "min=0", &["weights are needed"]);
    fails("%%MatrixMarket matrix array real general\n1 1\n5\n", "", &["dense"]);
    fails("p sp 4 2\na 1 2 1\n", "", &["line 1", "2 links"]);
    fails("p sp 4 1\na 1 2 1\np sp 4 1\n", "", &["line 3"]);
    fails("p sp 4294967295 0\n", "", &["line 1", "limit"]);
    fails("p sp 99999999999999999999999 0\n", "", &["line 1", "limit"]);
}
