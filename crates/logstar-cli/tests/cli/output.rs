use crate::scratch::Scratch;

#[test]
fn the_ending_picks_the_form_and_each_reads_back() {
    let scratch = Scratch::with("source,target\n\"b,\"\"1\"\"\",\" a\"\n\"c\td\",007\n");
    let csv = scratch.stdout("logstar components a.csv --verbatim");
    for name in
        ["o.csv", "o.tsv", "o.csv.gz", "o.TSV.zst", "o.parquet", "o.jsonl", "o.ndjson.gz", "o.xlsx"]
    {
        scratch.stdout(&format!("logstar components a.csv --verbatim -o {name}"));
        assert_eq!(scratch.stdout(&format!("logstar components {name}")), csv, "{name}");
    }
    assert_eq!(csv, "id,component\n\"b,\"\"1\"\"\",\" a\"\n\" a\",\" a\"\nc\td,007\n007,007\n");
    assert!(scratch.read("o.tsv").ends_with("\n\"c\td\"\t007\n007\t007\n"));
    assert_eq!(scratch.stdout("gzip -dc o.csv.gz"), csv);
}

#[test]
fn a_failed_run_leaves_the_old_file_and_no_litter() {
    let links: String = (0..50_000).map(|i| format!("{i},{}\n", i + 1)).collect();
    let scratch = Scratch::with(links).file("bad.csv", "a,b\nc\n").file("old.csv", "old\n");
    scratch.fails("logstar components bad.csv -o old.csv", &["bad.csv: line 2"]);
    if !scratch.is_windows() {
        // A limit on file size stands in for a full disk.
        scratch.fails("ulimit -f 8; logstar components a.csv -o old.csv", &["old.csv"]);
    }
    scratch.fails("logstar components a.csv -o no/such.csv", &["no/such.csv"]);
    assert_eq!(scratch.read("old.csv"), "old\n");
    assert_eq!(scratch.names(), ["a.csv", "bad.csv", "old.csv"]);
}

/// Wine keeps an access list as a mode, of which only the bits for others come back as they were.
#[test]
#[cfg(target_os = "linux")]
fn a_private_file_stays_private() {
    let line = "chmod 600 out; logstar components a.csv -o out; stat -c %a out | cut -c3; cat out";
    assert_eq!(Scratch::with("a,a\n").file("out", "old").stdout(line), "0\nid,component\na,a\n");
}

#[test]
#[cfg(target_os = "linux")]
fn links_modes_and_devices_are_respected() {
    let scratch = Scratch::with("a,a\n").file("real.csv", "old\n");
    let line = "chmod 640 real.csv; ln -s real.csv link.csv; logstar components a.csv -o link.csv; \
                stat -c '%a %F' real.csv link.csv; cat real.csv";
    assert_eq!(scratch.stdout(line), "640 regular file\n777 symbolic link\nid,component\na,a\n");
    let line = "echo first > log; logstar components a.csv -o /dev/stdout >> log; cat log";
    assert_eq!(scratch.stdout(line), "first\nid,component\na,a\n");
    scratch.fails("logstar components a.csv > /dev/full", &["standard output", "No space"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let links: String = (0..200_000).map(|i| format!("{i},{}\n", i + 1)).collect();
    let outcome = Scratch::with(links).run("logstar components a.csv --quiet | head -n 1");
    assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(0), "id,component\n", ""));
}

#[test]
fn rows_are_not_written_under_the_name_of_another_format() {
    let scratch = Scratch::with("a,b\n");
    for ending in ["json", "json.gz", "svg", "npy", "xls"] {
        scratch.fails(&format!("logstar components a.csv -o o.{ending}"), &["does not write"]);
    }
    for ending in ["parquet.gz", "xlsx.zst"] {
        scratch.fails(&format!("logstar components a.csv -o o.{ending}"), &["compressed inside"]);
    }
    scratch.fails("logstar index check a.idx -o o.txt", &["writes nothing"]);
    assert_eq!(scratch.names(), ["a.csv"]);
    scratch.stdout("logstar components a.csv --summary -o o.json");
    assert!(scratch.read("o.json").starts_with("{\"nodes\":2"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_descriptor_keeps_its_place_by_any_name() {
    let scratch = Scratch::with("a,a\n");
    scratch.stdout("ln -s /dev/stdout link; ln -s /dev/fd folder");
    for name in
        ["/dev/stdout", "link", "folder/1", "/proc/self/fd/1", "/dev/fd/7 7>&1", "/dev/stderr 2>&1"]
    {
        let line = format!(
            "{{ echo first; logstar components a.csv -q -o {name}; echo last; }} > out; cat out"
        );
        assert_eq!(scratch.stdout(&line), "first\nid,component\na,a\nlast\n", "{name}");
    }
    let line = "echo first > log; logstar components a.csv -o link >> log; cat log";
    assert_eq!(scratch.stdout(line), "first\nid,component\na,a\n");
    let line = "echo old > out; logstar components a.csv -o /proc/self/cwd/out; cat out";
    assert_eq!(scratch.stdout(line), "id,component\na,a\n");
    scratch.fails("logstar components a.csv -o /dev/fd/77", &["/dev/fd/77", "No such file"]);
}

#[test]
#[cfg(target_os = "linux")]
fn only_clusters_may_replace_an_input_and_only_an_earlier_result() {
    let links = "source,target,weight\n1,2,3\n";
    let scratch = Scratch::with(links).file("b.csv", links);
    scratch
        .stdout("ln -s a.csv link; mkdir t; cp a.csv t/0.csv; logstar index build a.csv -o a.idx");
    for line in [
        "components a.csv --summary -o a.csv",
        "components link --summary -o ./a.csv",
        "components --summary -o link < a.csv",
        "components b.csv --nodes a.csv --summary -o a.csv",
        "components t --summary -o t/0.csv",
        "components t -o t/0.csv",
        "components t >> t/0.csv",
        "components a.csv -o a.csv",
        "components b.csv --nodes a.csv -o link",
        "components a.csv >> a.csv",
        "components < a.csv >> link",
        "components a.csv -o /dev/fd/3 3>> a.csv",
        "resolve b.csv --kept new > new",
        "mst a.csv -o a.csv",
        "mst a.csv --summary -o a.csv",
        "sweep a.csv -o a.csv",
        "sweep a.csv --plot link",
        "sweep a.csv --plot new -o new",
        "inspect a.csv -o a.csv",
        "verify b.csv b.csv a.csv -o a.csv",
        "index build - -o a.csv < a.csv",
        "index get a.idx 1 -o a.idx",
        "index get a.idx -o a.csv < a.csv",
    ] {
        scratch.fails(&format!("logstar {line}"), &["would be replaced"]);
    }
    assert_eq!([scratch.read("a.csv"), scratch.read("t/0.csv")], [links; 2]);
    let again = "echo 2,0 | logstar components -o r; logstar components - a.csv -o r < r; cat r";
    assert_eq!(scratch.stdout(again), "id,component\n2,0\n0,0\n1,0\n");
    // The input keeps a name of its own.
    scratch.stdout("ln a.csv twin; logstar components a.csv --summary -o twin");
    for name in ["c.csv", "c.parquet", "c.tsv.gz"] {
        scratch.stdout(&format!(
            "echo 2,0 | logstar components -o {name}; logstar components {name} a.csv -o {name}"
        ));
        assert_eq!(
            scratch.stdout(&format!("logstar components {name}")),
            "id,component\n2,0\n0,0\n1,0\n"
        );
        scratch.fails(
            &format!("logstar components {name} --summary -o {name}"),
            &["would be replaced"],
        );
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_only_its_own_output() {
    let links: String = (0..100_000).map(|i| format!("a{i},b{i},0.5\n")).collect();
    let scratch = Scratch::with(links);
    for (flags, lines) in [("--kept /dev/stdout -o out", "200001"), ("--kept out", "100001")] {
        let line = format!("logstar resolve a.csv {flags} | head -n 0; wc -l < out");
        assert_eq!(scratch.stdout(&line).trim(), lines);
    }
}

#[test]
fn no_output_is_put_in_place_unless_all_are_complete() {
    let scratch = Scratch::with("from,to,score\na,b,0.5\n").file("k", "old").file("p.svg", "old");
    for line in ["resolve a.csv --kept k --refused r", "stats a.csv --plot p.svg"] {
        scratch.fails(&format!("logstar {line} -o o.parquet --integer-ids"), &["--integer-ids"]);
    }
    scratch.fails("logstar sweep a.csv --plot p.svg -o o.json", &["does not write"]);
    assert_eq!([scratch.read("k"), scratch.read("p.svg")], ["old"; 2]);
    assert_eq!(scratch.names(), ["a.csv", "k", "p.svg"]);
    scratch.stdout("logstar resolve a.csv --kept k --refused r -o o");
    assert_eq!(scratch.names(), ["a.csv", "k", "o", "p.svg", "r"]);
}

/// The output is begun with the first keys, and waits for more.
#[test]
#[cfg(target_os = "linux")]
fn no_signal_leaves_a_part_or_harms_the_old_file() {
    let scratch = Scratch::with("id,n\nk,1\n").file("out", "old\n");
    scratch.stdout("logstar index build a.csv -o a.idx; mkfifo keys");
    for (signal, status) in [("HUP", 129), ("INT", 130), ("TERM", 143), ("KILL", 137)] {
        let line = format!(
            "env --default-signal \"$0\" index get a.idx -o out < keys & \
             exec 3> keys; yes k | head -c 5000000 >&3; kill -{signal} $!; wait $!"
        );
        assert_eq!(scratch.run(&line).code, Some(status));
        assert_eq!(scratch.names(), ["a.csv", "a.idx", "keys", "out"]);
        assert_eq!(scratch.read("out"), "old\n");
    }
}

/// As root, with made-up numbers. Otherwise with the user's last group.
#[test]
#[cfg(target_os = "linux")]
fn a_replaced_file_keeps_its_owner_and_group() {
    let scratch = Scratch::with("a,b\n").file("out", "old\n");
    scratch.stdout(
        "chown 1234:4321 out || chgrp $(id -G | tr ' ' '\\n' | tail -n 1) out; chmod 640 out",
    );
    let before = scratch.stdout("stat -c '%u %g %a' out");
    assert_eq!(scratch.stdout("logstar components a.csv -o out; stat -c '%u %g %a' out"), before);
    assert!(scratch.read("out").starts_with("id,component"));
}
