//! What a cell is read as, and datasets and conditions.

use logstar_read::options::Condition;
use logstar_read::source::Input;

use crate::job;
use crate::{clusters, configure, fails, filler, gives, notes, stops};

#[test]
fn a_marker_is_no_value_in_quotes_or_not() {
    for marker in [
        "NULL", "\\N", "NaN", "N/A", "#N/A", "#VALUE!", "<NA>", "NA", "nan", "None", "null", ".",
        "-", "unknown",
    ] {
        for cell in [marker.to_owned(), format!("\"{marker}\"")] {
            let table = format!("source,target\nx1,{cell}\nx2,{cell}\n");
            notes(&table, "", "x1 / x2", "read as no value");
            gives(&table, "verbatim", &format!("{marker}+x1+x2"));
            fails(&table, "strict", &["line 2", "--null", "--strict"]);
            gives(&table, &format!("strict null={marker}"), "x1 / x2");
        }
    }
    gives(format!("7,NULL\n{}NULL,8\n", filler()), "", "1 / 7 / 8");
    gives("source,target,weight\na,\\N,\\N\nb,c,1\n", "min=1", "a / b+c");
}

#[test]
fn among_words_a_marker_that_is_a_word_stops_if_it_joins_two_ids() {
    for word in ["NA", "None", "nan", "null"] {
        let table = format!("source,target\nox,{word}\nyak,{word}\n");
        let null = format!("--null {word}");
        stops(table, "", &[(&null, "ox / yak"), ("--verbatim", &format!("{word}+ox+yak"))]);
        gives(format!("source,target\nox,{word}\n{word},ox\n"), "", &format!("{word}+ox"));
    }
    gives("from,to\nNAN,SYD\nAKL,NAN\nNan,Ann\n", "", "AKL+NAN+SYD / Ann+Nan");
    gives("source,target,weight\nx,NA,0\ny,NA,0\n", "min=1", "NA / x / y");
    // R quotes all text.
    gives("\"from\",\"to\"\n\"a\",NA\n\"b\",NA\n", "", "a / b");
    gives("\"from\",\"to\"\n\"a\",\"NA\"\n\"b\",NA\n", "", "NA+a / b");
}

#[test]
fn minus_one_and_zero_stop_where_they_may_mean_none() {
    for far in [String::new(), filler()] {
        let ones = if far.is_empty() { "" } else { "1 / " };
        let table = format!("source,target\n{far}5,-1\n6,-1\n");
        stops(&table, "", &[("--null=-1", &format!("{ones}5 / 6"))]);
        gives(
            format!("{table}-2,-2\n"),
            "",
            &format!("-2 / -1+5+6{}", if far.is_empty() { "" } else { " / 1" }),
        );
    }
    let staff = "id,manager_id\n1,0\n2,0\n3,1\n";
    stops(staff, "", &[("--null 0", "1+3 / 2"), ("--verbatim", "0+1+2+3")]);
    gives(format!("{staff}0,0\n"), "", "0+1+2+3");
    for header in ["source,target\n", "id1,id2\n", ""] {
        gives(format!("{header}1,0\n2,0\n3,1\n"), "", "0+1+2+3");
    }
}

#[test]
fn a_float_among_integers_is_the_integer() {
    notes("source,target\n1,2.0\n2,\n", "", "1+2", "read as an integer");
    gives("from,to\n1e+05,2\n100000,3\n1.2345679E7,12345679\n", "", "2+3+100000 / 12345679");
    gives(format!("{}1.0,2\n", filler()), "", "1+2");
    gives("from,to\n1.10,1.0\n1.1,1\n", "", "1+1.1 / 1.0+1.10");
    gives("from,to\n007,2.0\n7,2\n", "", "2+7 / 007+2.0");
    fails("source,target\n1,2.0\n", "strict", &["line 2", "--verbatim"]);
    fails("from,to\n4.12346E+15,1\n4.12346E+15,2\n", "", &["line 2", "rounding"]);
    let late = format!("from,to\n2.0,2\n{}x,x\n", filler());
    stops(late, "", &[("--verbatim", "1 / 2+2.0 / x")]);
}

#[test]
fn what_joining_and_pasting_leave_behind_is_mended() {
    let path = "a+b+c";
    notes("source,target\na,b\nsource,target\nb,c\n", "", path, "repeated");
    notes("source,target,n\na,b,1\nb,c,2\nTotal,,3\n", "", path, "totals");
    notes("source,target\na,b\u{a0}\n\u{200b}b,c\n", "", path, "blanks");
    gives("source,target\nalpha,b\0\nb,c\n", "", "alpha+b+c");
    gives("source,target,similarity\na,b,85%\nb,c,8.5%\n", "min=0.8", "a+b / c");
    gives("source,target\nTotal,Shell\nShell,BP\n", "", "BP+Shell+Total");
    for table in [
        "source,target\na,b\nsource,target\n",
        "from,to,n\na,b,1\nTotal,,1\n",
        "from,to\na,b\u{a0}\n",
    ] {
        fails(table, "strict", &["--strict"]);
    }
    fails("source,target,similarity\na,b,85%\n", "min=0.8 strict", &["line 2", "--strict"]);
}

#[test]
fn what_cannot_be_mended_stops() {
    for list in ["\"['b', 'c']\"", "\"[2, 3]\"", "\"{b,c}\"", "[]"] {
        fails(format!("source,target\na,{list}\n"), "", &["line 2", "list"]);
    }
    fails("id,duplicates\na,b;c\nb,a\nc,a\n", "header", &["list"]);
    let twins = "source,target\ncaf\u{e9},x\ncafe\u{301},y\n";
    stops(twins, "", &[("--verbatim", "cafe\u{301}+y / caf\u{e9}+x")]);
    gives("source,target\ncafe\u{301},y\n", "", "cafe\u{301}+y");
    let units = "from,to,distance\n(name),(name),(km)\na,b,1\nb,c,2\n";
    stops(units, "", &[("--skip 2 --no-header", "a+b+c")]);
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
        let links = job([Input::reader("links", &table[..])]);
        clusters(configure(
            logstar_jobs::Job { nodes: vec![Input::reader("nodes", nodes.as_bytes())], ..links },
            flags,
        ))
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
