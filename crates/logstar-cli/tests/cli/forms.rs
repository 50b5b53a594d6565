//! What cells become in each form of output.

use crate::scratch::Scratch;

const SIGNS: &str = "source,target\n-5,=1+1\n@ann,\"@SUM(a,b)\"\n'=1+1,'x\n";

#[test]
fn what_a_spreadsheet_would_run_is_escaped_and_reads_back_the_same() {
    let scratch = Scratch::with(SIGNS);
    let ids = |flag: &str| {
        scratch.stdout(&format!(
            "logstar components a.csv {flag} -o o.tsv; cut -f1 o.tsv | tr '\\n' ' '"
        ))
    };
    let plain = scratch.stdout("logstar components a.csv --no-escape");
    assert_eq!(ids("--no-escape"), "id -5 =1+1 @ann @SUM(a,b) '=1+1 'x ");
    for (flag, expected) in [
        ("", "id -5 '=1+1 @ann '@SUM(a,b) ''=1+1 'x "),
        ("--escape-formulas", "id -5 '=1+1 '@ann '@SUM(a,b) ''=1+1 'x "),
    ] {
        assert_eq!(ids(flag), expected);
        assert_eq!(scratch.stdout("logstar components o.tsv --no-escape"), plain);
    }
    for name in ["o.xlsx", "o.jsonl", "o.parquet"] {
        let line =
            format!("logstar components a.csv -o {name}; logstar components {name} --no-escape");
        assert_eq!(scratch.stdout(&line), plain, "{name}");
    }
}

#[test]
fn every_command_knows_an_escaped_id_again() {
    let scratch = Scratch::with("from,to,score\n=a,b,0.5\n").file("t.csv", "id,=n\n=a,=2\n");
    scratch
        .stdout("logstar resolve a.csv --kept k.csv -o c.csv; logstar label t.csv c.csv -o l.csv");
    assert_eq!(scratch.read("l.csv"), "id,'=n,component,size\n'=a,'=2,'=a,2\n");
    let marked = "echo \"id,n\n'=a,1\" > m.csv; echo \"id,component\n''=a,z\" > z.csv; logstar label m.csv z.csv -o l2.csv";
    scratch.stdout(&format!("{marked}; logstar label l2.csv z.csv -o l2.jsonl"));
    assert!(scratch.read("l2.jsonl").starts_with(r#"{"id":"'=a","n":"1","component":"z""#));
    for (line, expected) in [
        ("why b =a k.csv", "b,'=a,0.5\n"),
        ("label l.csv c.csv", "'=a,'=2,'=a,2,'=a,2\n"),
        ("index build c.csv -o i; logstar index get i =a", "'=a,'=a\n"),
    ] {
        assert_eq!(scratch.stdout(&format!("logstar {line} | tail -n 1")), expected);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_is_shown_escapes_and_a_file_is_not() {
    let scratch = Scratch::with("source,target\na\x1b[31m\u{9b}\u{202e}é,b\n");
    let shown = scratch.stdout("script -qec \"$0 components a.csv -q\" /dev/null");
    assert!(shown.contains(r"b,a\u{1b}[31m\u{9b}\u{202e}é"), "{shown:?}");
    assert!(scratch.stdout("logstar components a.csv").contains("a\x1b[31m"));
}

#[test]
fn json_has_strings_numbers_and_nulls() {
    let scratch = Scratch::with("from,to,score\n7,\"a\"\"\",inf\n8,9,0.5\nz,,\n");
    assert_eq!(
        scratch.stdout("logstar stats a.csv -o o.jsonl; cat o.jsonl"),
        r#"{"component":"7","size":2,"links":1,"density":1,"weakest":"inf","source":"7","target":"a\""}
{"component":"8","size":2,"links":1,"density":1,"weakest":0.5,"source":"8","target":"9"}
{"component":"z","size":1,"links":0,"density":null,"weakest":null,"source":null,"target":null}
"#
    );
    let twice = Scratch::with("id,n,n\na,1,2\n").file("c.csv", "id,component\na,a\n");
    twice.fails("logstar label a.csv c.csv -o o.jsonl", &["two columns named \"n\""]);
}

#[test]
fn objects_of_json_go_through_label_as_they_are() {
    let first = r#"{"id":"a", "n":1.50,"deep":{"list":[1,{}]}"#;
    let table = format!(
        "{first}}}\n{}{{\"id\":\"b\",\"n\":2,\"late\":null }}\n",
        "{\"id\":\"z\"}\n".repeat(2000)
    );
    let scratch = Scratch::with(&table).file("c.csv", "id,component\na,a\nb,a\n");
    let run = |flags: &str| {
        scratch
            .stdout(&format!("logstar label a.csv c.csv {flags} -o o.jsonl; grep -v z\\\" o.jsonl"))
    };
    let last = "{\"id\":\"b\",\"n\":2,\"late\":null,\"component\":\"a\",\"size\":2}\n";
    assert_eq!(run(""), format!("{first},\"component\":\"a\",\"size\":2}}\n{last}"));
    assert_eq!(run("--keep max:n"), last);
    let scratch = scratch.file("a.csv", table + "{\"id\":\"c\",\"size\":9}\n");
    scratch.fails("logstar label a.csv c.csv -o o.jsonl", &["line 2003", "\"size\""]);
}

#[test]
fn a_workbook_is_the_same_each_time_and_never_cut_short() {
    let scratch =
        Scratch::with("a1,b1\n").file("long.csv", format!("from,to\na,{}\n", "b".repeat(32_768)));
    scratch.stdout("logstar components a.csv -o 1.xlsx; sleep 1; logstar components a.csv -o 2.xlsx; cmp 1.xlsx 2.xlsx");
    scratch.fails("logstar components long.csv -o o.xlsx", &["row 3", "32,767"]);
    scratch.fails("seq 1048576 | sed 's/$/,1/' | logstar components -o o.xlsx", &["1,048,576"]);
    assert_eq!(scratch.names(), ["1.xlsx", "2.xlsx", "a.csv", "long.csv"]);
}
