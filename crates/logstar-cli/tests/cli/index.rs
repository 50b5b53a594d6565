use crate::scratch::Scratch;

const TABLE: &str = "Legs;ID;\"say; \"\"what\"\"\"\n6;ant;\n4;-7;\"a,\nb\"\n\n0;\" é\";x\n";

#[test]
fn rows_come_back_in_the_order_of_the_keys_under_the_header() {
    let scratch = Scratch::with(TABLE);
    scratch.stdout("logstar index build a.csv -o a.idx && logstar index check a.idx");
    let rows = "Legs,ID,\"say; \"\"what\"\"\"\n4,-7,\"a,\nb\"\n0,\" é\",x\n6,ant,\n";
    assert_eq!(scratch.stdout("logstar index get a.idx -7 ' é' ant"), rows);
    let index = if scratch.is_windows() { "a.idx" } else { "<(cat a.idx)" };
    let line = format!("printf -- '-7 \\r\\n\\n\" é\"\\nant' | logstar index get {index}");
    assert_eq!(scratch.stdout(&line), rows);

    let some = scratch.run("logstar index get a.idx eel ant");
    assert!(some.code == Some(1) && some.stdout.ends_with("\"\n6,ant,\n"));
    assert!(some.stderr.starts_with("1 row, 1 absent key"));

    let again = "logstar index get a.idx -7 ' é' ant -o t.parquet; logstar index build t.parquet --key legs -o b.idx";
    assert_eq!(scratch.stdout(&format!("{again}; logstar index get b.idx 4 0 6")), rows);
}

#[test]
fn a_column_is_a_set_and_no_rows_are_an_empty_one() {
    let scratch = Scratch::with("New York\nOslo\n").file("empty.csv", "");
    assert_eq!(
        scratch.stdout("logstar index build a.csv -o i; logstar index get i < a.csv"),
        scratch.read("a.csv")
    );
    let none = scratch.run("logstar index build empty.csv -o i && logstar index get i a");
    assert_eq!((none.code, &*none.stdout), (Some(1), ""));
}

#[test]
fn numbers_in_parquet_are_written_as_the_other_commands_write_them() {
    let line = "logstar mst a.csv -o f.parquet; logstar index build f.parquet --key source -o i; logstar index get i b a";
    assert_eq!(
        Scratch::with("a,x,1.0\nb,y,2e-9\n").stdout(line),
        "source,target,weight\nb,y,2e-9\na,x,1\n"
    );
}

#[test]
fn a_repeated_key_is_an_error_or_a_choice() {
    let scratch = Scratch::with("id,n\nbee,\"1\n\"\nant,2\nbee,3\n");
    scratch.fails(
        "logstar index build a.csv -o i",
        &["a.csv", "\"bee\"", "line 2", "line 5", "--on-duplicate"],
    );
    let kept = |rule| {
        scratch.stdout(&format!(
            "logstar index build a.csv -o i --on-duplicate {rule}; logstar index get i bee"
        ))
    };
    assert_eq!([kept("first"), kept("last")], ["id,n\nbee,\"1\n\"\n", "id,n\nbee,3\n"]);
}

#[test]
fn no_row_is_dropped_or_cut_in_silence() {
    let get = |table: &str, key: &str| {
        let line = format!("logstar index build a.csv -o i -q && logstar index get i -q '{key}'");
        let outcome = Scratch::with(table).run(&line);
        outcome.stderr + &outcome.stdout
    };
    assert_eq!(get("id\tpos\n10\t3 4\n20\t5 6\n30\t7 8\n", "10"), "id,pos\n10,3 4\n");
    assert_eq!(get("Real Madrid\nAjax\nPorto\n", "Real Madrid"), "Real Madrid\n");
    assert!(get("id name note\n1 a {x y z}\n2 b ok\n", "1").contains("line 2"));
    assert!(get("Cher\nSting\nDoe, J\nRoe, J\nPoe, E\n", "Cher").contains("line 1"));
    assert!(get("Boise,ID\nAustin,TX\nReno,NV\n", "Boise").contains("--no-header"));
}

#[test]
fn a_table_layout_that_is_later_or_unsound_is_refused() {
    for (metadata, word) in
        [(r#"{"table":2}"#, "layout 2"), (r#"{"table":1,"width":900,"key":0}"#, "damaged")]
    {
        let (mut builder, mut bytes) = (logstar::perfect::IndexBuilder::new(), Vec::new());
        builder.set_metadata(metadata);
        builder.push("a", "1").unwrap();
        builder.prepare(Default::default()).unwrap().write_to(&mut bytes).unwrap();
        Scratch::with(bytes).fails("logstar index get a.csv a", &[word]);
    }
}

#[test]
fn bad_tables_and_flags_are_errors() {
    Scratch::with("id,n\na,1\n,2\n").fails("logstar index build a.csv -o i", &["line 3", "empty"]);
    Scratch::with("id,n\na,1\nb\n").fails("logstar index build a.csv -o i", &["line 3"]);
    Scratch::with("id,n\na,1\nb,\"2\n")
        .fails("logstar index build a.csv -o i", &["line 3", "quote"]);
    let scratch = Scratch::with(TABLE);
    scratch.fails("logstar index build a.csv -o i --key wings", &["--key", "Legs"]);
    scratch.fails("logstar index build a.csv", &["-o"]);
    scratch.fails("logstar index build a.csv -o ./a.csv", &["the table would be replaced"]);
    scratch.fails("logstar index build a.csv -o i.gz", &["i.gz", "index"]);
    scratch.fails("logstar index get a.csv ant", &["a.csv", "not a logstar index"]);
}

#[test]
fn the_file_is_the_same_on_any_threads_and_a_failed_build_leaves_the_old_one_whole() {
    let scratch = Scratch::with((0..150_000).map(|i| format!("k{i},{i}\n")).collect::<String>());
    scratch.stdout("logstar index build a.csv -o i --threads 1; logstar index build a.csv -o j --threads 3 --seed 9; cmp i j");
    if !scratch.is_windows() {
        scratch.fails("ulimit -f 1000; logstar index build a.csv --key 2 -o i", &["too large"]);
    }
    scratch.stdout("cmp i j");

    scratch.stdout("printf x | dd of=i bs=1 seek=2000000 conv=notrunc; head -c 900 j > cut");
    scratch.fails("logstar index check i", &["i: ", "damaged"]);
    scratch.fails("cut -d, -f1 a.csv | logstar index get i", &["i: ", "damaged"]);
    scratch.fails("logstar index get cut k1", &["cut: ", "cut off"]);
}

/// Written by the first release. It must open in every later one, so never change it.
#[test]
fn a_version_1_table_opens() {
    let scratch = Scratch::with(TABLE).file("old.idx", include_bytes!("../data/version-1.idx"));
    scratch.stdout(
        "logstar index check old.idx; logstar index build a.csv -o new.idx; cmp old.idx new.idx",
    );
    assert_eq!(scratch.stdout("logstar index get old.idx ant | tail -n 1"), "6,ant,\n");
}

#[test]
fn a_partition_is_stored_as_a_column_and_can_be_the_key() {
    let scratch = Scratch::new();
    scratch.stdout(r"mkdir -p t/day=1 t/day=2; printf 'id,n\na,5\n' > t/day=1/0.csv; printf 'id,n\nb,6\n' > t/day=2/0.csv");
    let line = "logstar index build t -o a.idx && logstar index get a.idx b && logstar index build t --key day -o b.idx && logstar index get b.idx 1";
    assert_eq!(scratch.stdout(line), "id,n,day\nb,6,2\nid,n,day\na,5,1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn keys_are_streamed_however_many_they_are_and_however_long_their_rows() {
    let scratch = Scratch::with(format!("id,a,b,c\nk,1,2,3\nlong,{},2,3\n", "x".repeat(1 << 20)));
    scratch.stdout("logstar index build a.csv -o a.idx");
    let get = |keys: &str| {
        scratch.stdout(&format!(
            "{keys} | (ulimit -v 200000; logstar index get a.idx --threads 2) | wc -l"
        ))
    };
    assert_eq!(get("seq 1500000 | tr -c '\\n' k | cut -c1"), "1500001\n");
    assert_eq!(get("printf 'long\\n%.0s' {1..200}"), "201\n");
    assert_eq!(get("true"), "1\n");
    // Endless keys, until the reader has had enough.
    assert_eq!(
        scratch.run("yes k | logstar index get a.idx | head -n 2").stdout,
        "id,a,b,c\nk,1,2,3\n"
    );
}
