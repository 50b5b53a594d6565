//! Markers for "none", datasets, conditions, and warnings as errors.

use logstar_io::{Condition, Input, Links};

use crate::{clusters, configure, fails, filler, gives, notes};

#[test]
fn a_marker_stays_an_id_and_is_doubted_once_it_links_two_others() {
    for marker in ["NULL", "NA", "nan", "None", "#N/A", "-", "*", "-1", "-1.0"] {
        let table = format!("source,target\nx,{marker}\ny,{marker}\n");
        notes(&table, "", &format!("{marker}+x+y"), "was read as an ID");
        gives(&table, &format!("null={marker}"), "x / y");
        gives(&table, "verbatim", &format!("{marker}+x+y"));
        gives(format!("source,target\nx,{marker}\n{marker},x\n"), "", &format!("{marker}+x"));
    }
    let far = format!("x,NULL\n{}NULL,y\n", filler());
    notes(far, "", "1 / NULL+x+y", "--null NULL");
    gives("source,target\n-1,-2\n-1,-3\n", "", "-3+-2+-1");
    gives("source,target,weight\nx,NULL,0\ny,NULL,0\n", "min=1", "NULL / x / y");
}

#[test]
fn some_markers_are_certain() {
    gives("a\t\\N\nb\t\\N\n", "", "a / b");
    gives("\"from\",\"to\"\n\"a\",NA\n\"b\",NA\n", "", "a / b");
    gives("\"from\",\"to\"\n\"a\",\"NA\"\n\"b\",NA\n", "", "NA+a / b");
    gives("a\t\\N\nb\t\\N\n", "verbatim", "\\N+a+b");
    gives("source,target,weight\na,\\N,\\N\nb,c,1\n", "min=1", "a / b+c");
}

#[test]
fn a_marker_in_quotes_is_text() {
    let table = "source,target\na,\"NULL\"\nb,\"NULL\"\nc,NULL\n";
    notes(table, "null=NULL", "NULL+a+b / c", "in quotes");
    notes(table, "", "NULL+a+b+c", "--where 'target!=NULL'");
}

#[test]
fn an_earlier_result_keeps_all_its_ids() {
    gives("id,component\n--,--\n", "", "--");
    gives("id,component\n\\N,\\N\na,\\N\n", "", "\\N+a");
}

#[test]
fn two_different_records_never_get_one_id() {
    let flags = "source-dataset=p target-dataset=q";
    let table = "p,source,q,target\na:b,c,a,b:c\na\\,:c,a\\:,c\n";
    gives(table, flags, "a:b:c+a\\:b:c / a\\\\::c+a\\\\\\::c");
    gives("p,source,q,target\nx,1,,\n", flags, "x:1");
    fails("p,source,q,target\nx,1,,2\n", flags, &["line 2", "dataset"]);
    fails("source,target\n1,2\n", "datasets", &["--source-dataset", "--target-dataset"]);
    fails("source,target\n1,2\n", "datasets bipartite", &["only one"]);
}

#[test]
fn records_that_share_an_id_are_found_however_far_apart() {
    let header = "source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\n";
    let table = format!("{header}{}x,3,y,1\n", "x,1,y,2\n".repeat(50_000));
    fails(&table, "", &["\"1\"", "--datasets"]);
    gives(&table, "datasets", "x:1+y:2 / x:3+y:1");
}

#[test]
fn nodes_have_datasets_too() {
    let table = b"source_dataset_l,urn_l,source_dataset_r,urn_r\nx,1,y,2\n";
    let read = |nodes: &'static str, flags| {
        let links = Links::new([Input::reader("links", &table[..])]);
        clusters(configure(links.nodes(Input::reader("nodes", nodes.as_bytes())), flags))
    };
    let nodes = "name,source_dataset,urn\nAnn,x,1\nBo,y,1\n";
    assert_eq!(read(nodes, "datasets").unwrap(), "x:1+y:2 / y:1");
    assert!(read(nodes, "").unwrap_err().to_string().contains("--datasets"));
    assert_eq!(read("dataset,id\nx,7\n", "datasets").unwrap(), "x:1+y:2 / x:7");
    assert!(read("id\n7\n", "datasets strict").unwrap_err().to_string().contains("source_dataset"));
}

#[test]
fn a_link_that_fails_a_condition_leaves_its_ids() {
    let table = "source,target,n,kind,ok\na,b,10,same,True\nb,c,9,other,false\nc,d,,same,FALSE\n";
    for (test, expected) in [
        ("n>9", "a+b / c / d"),
        ("n>=9", "a+b+c / d"),
        ("n<10", "a / b+c / d"),
        ("n<=1e1", "a+b+c / d"),
        ("n=10.0", "a+b / c / d"),
        ("kind=same", "a+b / c+d"),
        ("KIND!=same", "a / b+c / d"),
        ("ok=true", "a+b / c / d"),
        ("ok<1", "a / b+c+d"),
        ("kind=same where=ok=false", "a / b / c+d"),
    ] {
        gives(table, &format!("where={test}"), expected);
    }
    gives(table, "weight=ok min=1", "a+b / c / d");
    fails(table, "where=kind>1", &["line 2", "same"]);
    fails(table, "where=absent=1", &["--where", "no such column"]);
    for bad in ["n", "=1", "n>x", "n<", "kind=same and p>0.5"] {
        assert!(bad.parse::<Condition>().is_err(), "{bad}");
    }
}

#[test]
fn strict_makes_each_doubt_an_error() {
    for doubtful in ["source,target\na,NULL\nb,NULL\n", "root,1\n1,2\n", "p,q,r\na,b,c\nb,c,a\n"] {
        fails(doubtful, "strict", &["an error under --strict"]);
    }
    gives("source,target\na,b\n", "strict", "a+b");
}

#[test]
fn ids_that_a_program_has_changed_are_doubted() {
    notes("from,to\n1e+05,2\n100000,3\n", "", "2+1e+05 / 3+100000", "scipen");
}
