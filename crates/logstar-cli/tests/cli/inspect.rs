//! `inspect`, and the flags that came with it.

use serde_json::{Value, json};

use crate::scratch::Scratch;

#[test]
fn json_has_an_entry_for_each_input() {
    let scratch = Scratch::with("p,kept,gone\n0.5,r1,r2\n0.7,r2,r3\n").file("b", "1 -1\n2 -1\n");
    let found: Value =
        serde_json::from_str(&scratch.stdout("logstar inspect a.csv b --json")).unwrap();
    let roles = |entry: &Value| json!([entry["source"], entry["target"], entry["weight"]]);
    assert_eq!(
        (roles(&found[0]), &found[0]["warnings"]),
        (json!(["kept", "gone", "p"]), &json!([]))
    );
    assert_eq!(roles(&found[1]), json!([1, 2, null]));
    assert!(found[1]["warnings"][0].as_str().unwrap().contains("--null=-1"));
}

#[test]
fn its_flags_can_be_pasted_into_a_shell() {
    let scratch = Scratch::with("it's $HOME;-b c;`id`\n1;2;0.5\n2;3;0.5\n3;NULL;0.5\n");
    scratch.fails("logstar components a.csv --strict", &["--null NULL"]);
    let pinned = "eval logstar components a.csv --strict \"$(logstar inspect a.csv | tail -n 1)\"";
    assert_eq!(scratch.stdout(pinned), "id,component\n1,1\n2,1\n3,1\n");
}

#[test]
fn it_reads_only_the_top() {
    let shown = Scratch::new().stdout("set +o pipefail; yes a,b | logstar inspect");
    assert!(shown.contains("First links\n  a  b\n"), "{shown}");
}

#[test]
fn strict_leaves_the_output_as_it_was() {
    let table = format!("x,NULL,1\n{}y,NULL,1\n", "a,b,1\n".repeat(100_000));
    let scratch = Scratch::with(table).file("out.csv", "before");
    for command in ["components", "mst", "sweep"] {
        scratch.fails(&format!("logstar {command} a.csv --strict -o out.csv"), &["--null NULL"]);
    }
    assert_eq!(scratch.read("out.csv"), "before");
}

#[test]
fn forests_count_the_nodes() {
    let scratch = Scratch::with("a,b,1\n").file("nodes", "id\nb\nc\n");
    assert!(scratch.stdout("logstar mst a.csv --nodes nodes --summary").contains("\"nodes\":3"));
    assert!(
        scratch.stdout("logstar sweep a.csv --nodes nodes --thresholds 1").ends_with("\n1,2,2,1\n")
    );
}

#[test]
fn integer_ids_are_plain_integers() {
    let scratch = Scratch::with("7,-3\n");
    let again = "logstar components a.csv --integer-ids -o a.parquet; logstar components a.parquet";
    assert_eq!(scratch.stdout(again), "id,component\n7,-3\n-3,-3\n");
    for id in ["x", "007", "9223372036854775808"] {
        let line =
            format!("echo 1,{id} | logstar components --no-header --integer-ids -o b.parquet");
        scratch.fails(&line, &[id, "--integer-ids"]);
    }
    assert_eq!(scratch.names(), ["a.csv", "a.parquet"]);
}
