use crate::scratch::Scratch;

#[test]
fn the_ending_picks_the_form_and_each_reads_back() {
    let scratch = Scratch::with("source,target\n\"b,\"\"1\"\"\",\" a\"\n\"c\td\",007\n");
    let csv = scratch.stdout("logstar components a.csv");
    for name in ["o.csv", "o.tsv", "o.csv.gz", "o.TSV.zst", "o.parquet"] {
        scratch.stdout(&format!("logstar components a.csv -o {name}"));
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
    // A limit on file size stands in for a full disk.
    scratch.fails("trap '' XFSZ; ulimit -f 8; logstar components a.csv -o old.csv", &["old.csv"]);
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
