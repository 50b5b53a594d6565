use crate::scratch::Scratch;

#[test]
fn rows_come_in_order_of_appearance_and_are_named_by_the_smallest_id() {
    let scratch = Scratch::with("source,target\nm,10\nz,y\n10,9\n-4,007\n");
    let rows = "id,component\nm,9\n10,9\nz,y\ny,y\n9,9\n-4,-4\n007,-4\n";
    assert_eq!(scratch.stdout("logstar components a.csv"), rows);
    assert_eq!(scratch.stdout("logstar components < a.csv"), rows);
    assert_eq!(scratch.stdout("cat a.csv | logstar components - -o -"), rows);
    let sorted = "id,component\n-4,-4\n007,-4\n9,9\n10,9\nm,9\ny,y\nz,y\n";
    assert_eq!(scratch.stdout("logstar components a.csv --sort"), sorted);
}

#[test]
fn the_summary_counts_repeats_and_loops_but_not_lone_ids() {
    let summary = Scratch::with("a,b\nb,a\nc,c\nd,\n").stdout("logstar components a.csv --summary");
    assert_eq!(summary, "{\"nodes\":4,\"edges\":3,\"components\":3,\"largest\":2}\n");
}

#[test]
fn no_links_make_no_rows() {
    for empty in ["", "\n\n", "source,target\n", "# nothing today\n", "from,to,weight"] {
        assert_eq!(Scratch::with(empty).stdout("logstar components a.csv"), "id,component\n");
    }
}

#[test]
fn weight_limits_are_inclusive_and_keep_ids() {
    let scratch = Scratch::with("a,b,-1\nc,d,-2\ne,f,0\ng,h,1e-300\n");
    let rows = scratch.stdout("logstar components a.csv --min-weight -1 --max-weight 0");
    assert_eq!(rows, "id,component\na,a\nb,a\nc,c\nd,d\ne,e\nf,e\ng,g\nh,h\n");
    scratch.fails("logstar components a.csv --min-weight 2 --max-weight 1", &["--min-weight"]);
    scratch.fails("logstar components a.csv --min-weight nan", &["not a number"]);
}

#[test]
fn nodes_come_from_the_id_column_or_the_first() {
    for nodes in [
        "z z\na\n",
        "name\nz z\n",
        ",x\n0,z z\n",
        "unique_id,city\nz z,y\n",
        "n\tID\n1\tz z\n",
        "key;size\nz z;3\n",
        ",id,x\n0,z z,y\n",
        "Our customers\n\nid\nz z\n",
        "Our customers\nExported:\n\"\"\nname\nz z\n",
    ] {
        let scratch = Scratch::with("source,target\nb,a\n").file("n.txt", nodes);
        let rows = scratch.stdout("logstar components a.csv --nodes n.txt");
        assert_eq!(rows, "id,component\nb,a\na,a\nz z,z z\n", "{nodes:?}");
    }
}

#[test]
fn a_list_of_nodes_loses_no_line_that_may_be_an_id() {
    for (nodes, count) in
        [("Al B\n\nbo\n", 2), ("Al B\nid\n", 2), ("de\n\nid\nfr\n", 3), ("user id\n\nname\n", 1)]
    {
        let scratch = Scratch::with("source,target\n").file("n.txt", nodes);
        let rows = scratch.stdout("logstar components a.csv --nodes n.txt");
        assert_eq!(rows.lines().count(), 1 + count, "{nodes:?}");
    }
}

#[test]
fn advice_on_nodes_names_no_flag_that_is_for_links() {
    for (nodes, fault) in [
        ("Boise,ID\nAustin,TX\nReno,NV\n", "a header or a row"),
        ("a;b,c\nd;e,f\n", "could be comma or semicolon"),
        ("id,n\nx,1\ny,2\nz\n", "has 1 field"),
    ] {
        let scratch = Scratch::with("source,target\nb,a\n").file("n.txt", nodes);
        let said = scratch.run("logstar components a.csv --nodes n.txt").stderr;
        assert!(said.contains(fault) && said.contains("calls their IDs id"), "{said}");
        assert!(!said.contains("--"), "{said}");
    }
}

#[test]
fn an_old_clustering_takes_new_links_whatever_flags_they_need() {
    let scratch = Scratch::with("n,who,what,p\n1,ann,x,0.9\n2,bob,y,0.9\n")
        .file("b.csv", "n,who,what,p\n1,bob,x,0.8\n2,cy,x,0.1\n");
    let flags = "--source who --target what --weight p --min-weight 0.5 --bipartite --sort";
    let at_once = scratch.stdout(&format!("logstar components a.csv b.csv {flags}"));
    assert_eq!(
        at_once,
        "id,component\nwhat:x,what:x\nwhat:y,what:x\nwho:ann,what:x\nwho:bob,what:x\nwho:cy,who:cy\n"
    );
    scratch.stdout(&format!("logstar components a.csv -o old.csv {flags}"));
    scratch.stdout(&format!("logstar components old.csv b.csv -o old.csv {flags}"));
    assert_eq!(scratch.read("old.csv"), at_once);
}

#[test]
fn neither_rows_nor_errors_depend_on_the_seed_or_the_threads() {
    let row = |i: u64| format!("n{},\"{}\"\n", i * 7 % 50_021, i * i % 70_001);
    let good: String = (0..150_000).map(row).collect();
    let scratch = Scratch::with(&good).file("bad.csv", format!("{good}short\n{good}short\n"));
    let expected = scratch.stdout("logstar components a.csv --threads 1 --seed 1");
    for threads in [2, 7] {
        let flags = format!("--threads {threads} --seed {threads}");
        assert!(scratch.stdout(&format!("logstar components a.csv {flags}")) == expected);
        scratch.fails(&format!("logstar components bad.csv {flags}"), &["bad.csv: line 150001:"]);
    }
}

#[test]
fn standard_error_has_a_line_an_input_and_one_of_totals() {
    let scratch = Scratch::with("From\tTo\na\tb\n");
    let stderr = scratch.run("logstar components a.csv a.csv").stderr;
    let lines: Vec<_> = stderr.lines().collect();
    let understood =
        "a.csv: tab-separated, UTF-8; header on line 1; ends \"From\" and \"To\"; 1 row";
    assert_eq!(lines[..lines.len() - 1], [understood; 2]);
    assert!(lines[2].starts_with("2 IDs, 2 links, 1 component in "));
    assert_eq!(scratch.run("logstar components a.csv --quiet").stderr, "");
}

#[test]
fn a_missing_file_is_named_before_any_is_read() {
    let outcome = Scratch::with("a,b\n").run("logstar components a.csv typo.csv");
    assert!(outcome.code == Some(2) && outcome.stderr.starts_with("error: typo.csv: "));
}

#[test]
fn flags_for_new_links_leave_an_earlier_result_alone() {
    let old = "id,component\nlone,lone\nZoë,Zoë\n";
    for (new, flags) in [
        (&b"Zo\xeb,b\n"[..], "--encoding windows-1252"),
        ("x,y\nx,y\nZoë,b\n".as_bytes(), "--skip 2"),
        ("Zoë,b\n".as_bytes(), "--no-header"),
        ("Zoë%b\n".as_bytes(), "--delimiter %"),
        ("Zoë\tb\n".as_bytes(), "--format tsv"),
    ] {
        let scratch = Scratch::with(new).file("old.csv", old);
        for inputs in ["old.csv a.csv", "a.csv --nodes old.csv"] {
            let found = scratch.stdout(&format!("logstar components {inputs} --sort {flags}"));
            assert_eq!(found, "id,component\nZoë,Zoë\nb,Zoë\nlone,lone\n", "{inputs} {flags}");
        }
    }
    // Alone, it is what the flags describe.
    let scratch = Scratch::with(b"id,component\n\xb1,\xb1\n");
    assert_eq!(scratch.stdout("logstar components a.csv --encoding latin2"), "id,component\ną,ą\n");
    scratch.fails("logstar components a.csv a.csv --encoding latin2", &["UTF-8"]);
}

#[test]
#[cfg(unix)]
fn a_folder_is_known_by_any_path_to_it() {
    let scratch = Scratch::new();
    scratch.stdout(r"mkdir -p t/_delta_log links score=0.5; printf 'from,to\na,b\n' | tee t/0.csv > score=0.5/0.csv; ln -s ../t/0.csv links");
    scratch.fails("logstar components links", &["Delta"]);
    scratch.fails("logstar components links/0.csv", &["Delta"]);
    for given in [".", "0.csv"] {
        assert_eq!(
            scratch.stdout(&format!("cd score=0.5; logstar mst {given}")),
            "source,target,weight\na,b,0.5\n"
        );
    }
}

/// The shell expands nothing in quotes, so only the command can.
#[test]
fn wildcards_are_expanded_for_windows_alone_and_only_in_the_names_of_inputs() {
    let scratch = Scratch::with("a,b\nc,*\n").file("b.csv", "b,d\n");
    let line = "logstar components '*.csv' --no-header --null '*'";
    if scratch.is_windows() {
        assert_eq!(scratch.stdout(line), "id,component\na,a\nb,a\nc,c\nd,a\n");
        scratch.fails("logstar components '*.tsv'", &["no file matches"]);
        scratch.fails("logstar index build '*.csv' -o a.idx", &["2 files match"]);
    } else {
        scratch.fails(line, &["*.csv"]);
    }
}
