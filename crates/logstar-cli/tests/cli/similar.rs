//! `similar`. The library holds the join itself to a comparison of every pair.

use crate::scratch::Scratch;

const CHAIN: &str = "id,text,n\nd1,a b c d e f g h i j,1\nd2,b c d e f g h i j k,3\nd3,c d e f g h i j k l,\nd4,A B C D E F G H I J!,2\nd5,,9\n";

fn similar(scratch: &Scratch, rest: &str) -> String {
    scratch.stdout(&format!("logstar similar {rest} | tail -n +2 | tr '\\n' ' '"))
}

#[test]
fn each_dropped_text_is_like_the_one_kept() {
    let scratch = Scratch::with(CHAIN);
    let run =
        |flags: &str| similar(&scratch, &format!("a.csv --text text --shingle words:1 {flags}"));
    assert_eq!(run("--links l.csv --unique u.csv"), "d1,d1 d2,d1 d3,d3 d4,d1 d5,d5 ");
    assert_eq!(
        scratch.read("u.csv"),
        "id,text,n\nd1,a b c d e f g h i j,1\nd3,c d e f g h i j k l,\nd5,,9\n"
    );
    let near = 9.0 / 11.0;
    assert_eq!(
        scratch.read("l.csv"),
        format!("source,target,weight\nd1,d2,{near}\nd1,d4,1\nd2,d3,{near}\nd2,d4,{near}\n")
    );
    assert_eq!(run("--prefer max:n"), "d1,d2 d2,d2 d3,d2 d4,d2 d5,d5 ");
    assert_eq!(run("--prefer min:n --sort"), "d1,d1 d2,d1 d4,d1 d3,d3 d5,d5 ");
    assert_eq!(run("--linkage single"), "d1,d1 d2,d1 d3,d1 d4,d1 d5,d5 ");
    assert_eq!(run("--threshold 1"), "d1,d1 d2,d2 d3,d3 d4,d1 d5,d5 ");
}

#[test]
fn rows_are_numbered_across_tables_and_pipes() {
    let scratch = Scratch::with("first,last\nAnn,Lee\nNULL,Bo\n")
        .file("b.jsonl", "{\"first\":\"ann lee\",\"last\":null}\n{}\n{\"last\":\"bo\"}");
    assert_eq!(
        similar(&scratch, "a.csv - --text first+last --unique u.jsonl < <(gzip -c b.jsonl)"),
        "1,1 2,2 3,1 4,4 5,2 "
    );
    assert_eq!(
        scratch.read("u.jsonl"),
        "{\"first\":\"Ann\",\"last\":\"Lee\"}\n{\"first\":\"NULL\",\"last\":\"Bo\"}\n{}\n"
    );
}

#[test]
fn kept_lines_come_back_byte_for_byte() {
    let lines = [
        " {\"text\": \"caf\\u00e9\", \"n\": 1.50} \r\n",
        "{\"text\":\"CAFÉ\"}\r\n",
        "{\"m\": [{}], \"text\": \"thé\"}",
    ];
    let scratch = Scratch::new().file("t.jsonl", lines.concat());
    scratch.stdout("logstar similar t.jsonl --text text --unique u.jsonl");
    assert_eq!(scratch.read("u.jsonl"), [lines[0], lines[2], "\n"].concat());
}

#[test]
fn the_two_sides_have_ids_of_their_own() {
    let scratch = Scratch::with("id,text\n1,red fox\n2,red fox\n3,old owl\n")
        .file("b.csv", "text\nold cat\nRed fox\n");
    assert_eq!(
        similar(&scratch, "a.csv --text text --against b.csv --unique u.csv"),
        "1,2,1 2,2,1 "
    );
    assert_eq!(scratch.read("u.csv"), "id,text\n3,old owl\n");
    assert_eq!(
        scratch.stdout("logstar similar a.csv --text text --against b.csv --summary"),
        "{\"nodes\":3,\"edges\":2,\"matched\":2}\n"
    );
}

/// The texts run over many pieces, and have line breaks inside their quotes.
#[test]
fn no_format_or_thread_count_changes_a_byte() {
    let text = |row: usize| {
        String::from_iter((0..40).map(|word| format!("w{}\n", row % 3000 * 40 + word)))
    };
    let rows =
        String::from_iter((0..9000).map(|row| format!("r{row:04},\"{}{row}\"\n", text(row))));
    let scratch = Scratch::with(format!("id,text\n{rows}"));
    let expected = String::from_iter((0..9000).map(|row| format!("r{row:04},r{:04} ", row % 3000)));
    for ending in ["parquet", "jsonl", "csv.zst"] {
        scratch.stdout(&format!("logstar similar a.csv --text id --unique t.{ending}"));
        for threads in [1, 2] {
            assert!(
                similar(
                    &scratch,
                    &format!("t.{ending} --text text --threads {threads} --unique u.csv")
                ) == expected
            );
            assert_eq!(scratch.read("u.csv").lines().count(), 1 + 3000 * 41);
        }
    }
    scratch.fails("(cat a.csv; echo ,x) | logstar similar --text text", &["369002", "no ID"]);
}

#[test]
fn markers_join_nothing() {
    let scratch = Scratch::with("name,n\nN/A,1\nN/A,2\nacme ltd,3\nNone,4\nNone,5\n");
    assert_eq!(similar(&scratch, "a.csv --text name"), "1,1 2,2 3,3 4,4 5,5 ");
    assert_eq!(similar(&scratch, "a.csv --text name --verbatim"), "1,1 2,1 3,3 4,4 5,4 ");
}

#[test]
fn what_cannot_be_done_is_named() {
    let scratch =
        Scratch::with(CHAIN).file("b.csv", "text,n\nx y,1\n").file("c.csv", "id,text\nd9,x y\n");
    for (rest, word) in [
        ("a.csv", "\"d1\""),
        ("b.csv", "some have none"),
        ("c.csv --unique u.csv", "columns"),
        ("--unique a.csv", "an input"),
        ("--threshold 80", "at most 1"),
        ("--shingle words:0", "at least 1"),
        ("--linkage average", "--links"),
        ("--linkage single --prefer max:n", "representative"),
        ("--against c.csv --sort", "--sort"),
    ] {
        scratch.fails(&format!("logstar similar a.csv --text text {rest}"), &[word]);
    }
    assert_eq!(scratch.names(), ["a.csv", "b.csv", "c.csv"]);
}

#[test]
fn a_list_or_a_numbering_that_may_mislead_stops_and_the_advice_settles_it() {
    for (table, text, flags, expected) in [
        ("doc_id,text\n2,a b\n3,a b\n1,c\n", "text", "--id doc_id", "2,2 3,2 1,1 "),
        ("Acme\nNorth Wind\nSouth Wind\nnorth wind\n", "1", "--no-header", "1,1 2,2 3,3 4,2 "),
        ("Smith, John\nSmith, Mary\nSMITH, JOHN\n", "1", "--delimiter tab", "1,1 2,2 3,1 "),
        ("name\nSmith, John\nSmith, Mary\n", "name", "--delimiter tab", "1,1 2,2 "),
        ("# On cats\nred fox\nred fox\n", "1", "--no-comments", "1,1 2,2 3,2 "),
    ] {
        let scratch = Scratch::with(table);
        scratch.fails(&format!("logstar similar a.csv --text {text}"), &[flags]);
        assert_eq!(similar(&scratch, &format!("a.csv --text {text} {flags}")), expected);
    }
    let scratch = Scratch::with(CHAIN).file("none.csv", "");
    scratch.fails("logstar similar a.csv --text text --against none.csv", &["empty"]);
}
