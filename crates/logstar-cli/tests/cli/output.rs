use crate::scratch::Scratch;

#[test]
fn the_ending_picks_the_form_and_each_reads_back() {
    let scratch = Scratch::with("source,target\n\"b,\"\"1\"\"\",\" a\"\n\"c\td\",007\n");
    let csv = scratch.stdout("logstar components a.csv --verbatim");
    for name in ["o.csv", "o.tsv", "o.csv.gz", "o.TSV.zst", "o.parquet"] {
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
fn formulas_are_warned_of_or_escaped_and_numbers_are_left_alone() {
    let scratch = Scratch::with("source,target\n-5,=1+1\n+2.5,\"@a,b\"\n-x,-x\n");
    let plain = scratch.run("logstar components a.csv --quiet");
    assert!(plain.stdout.contains("\n=1+1,-5\n"));
    assert!(plain.stderr.contains("\"=1+1\"") && plain.stderr.contains("--escape-formulas"));

    let escaped = scratch.run("logstar components a.csv --quiet --escape-formulas");
    assert_eq!(
        escaped.stdout,
        "id,component\n-5,-5\n'=1+1,-5\n+2.5,+2.5\n\"'@a,b\",+2.5\n'-x,'-x\n"
    );
    assert_eq!(escaped.stderr, "");
}

#[test]
fn rows_are_not_written_under_the_name_of_another_format() {
    let scratch = Scratch::with("a,b\n");
    for ending in ["json", "jsonl.gz", "svg", "npy", "xlsx"] {
        scratch.fails(&format!("logstar components a.csv -o o.{ending}"), &["does not write"]);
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
fn only_links_may_replace_an_input() {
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
    // The input keeps a name of its own.
    scratch.stdout("ln a.csv twin; logstar components a.csv --summary -o twin");
    let line = "logstar mst a.csv -o a.csv && logstar components a.csv -o a.csv && cat a.csv";
    assert_eq!(scratch.stdout(line), "id,component\n1,1\n2,1\n");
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
