//! JSON Lines, and arrays of objects.

use crate::{fails, gives, notes};

const PATH: &str = "a+b+c";

#[test]
fn lines_arrays_and_runs_of_objects() {
    let [first, second] = [r#"{"to": "b", "from": "a"}"#, r#"{"from": "b", "x": [{}], "to": "c"}"#];
    notes(format!("{first}\r\n\n{second}"), "", PATH, "JSON Lines");
    gives(format!("[{first},{second}]"), "", PATH);
    gives(format!("[\n  {},\n  {second}\n]\n", first.replace(", ", ",\n")), "", PATH);
    gives(format!("{}\n{second}\n", first.replace(", ", ",\n")), "", PATH);
    gives("[]", "", "");
}

#[test]
fn a_value_is_its_text() {
    let rows = r#"{"source": "\u00e9\n\"}]", "target": 12345678901234567890123}
                  {"source": 7.0, "target": "7"}
                  {"source": "lone", "target": null}
                  {"source": "absent"}"#;
    gives(rows, "", "7 / 12345678901234567890123+é\n\"}] / absent / lone");
}

#[test]
fn a_nested_field_is_named_with_dots() {
    let rows = r#"{"p": {"id": "a"}, "q": {"id": "b"}, "m": {"s": {"v": 0.9}}, "ok": true}
                  {"p": {"id": "b"}, "q": {"id": "c"}, "m": {"s": {"v": 0.1}}, "ok": false}"#;
    gives(rows, "", PATH);
    gives(rows, "source=q.id target=p.id weight=m.s.v min=0.5", "a+b / c");
    gives(rows, "where=ok=true", "a+b / c");
}

#[test]
fn damage_is_placed() {
    let top = "{\"source\": 1, \"target\": 2}\n".repeat(20_000);
    for (last, fault) in [
        (r#"{"source": 1, "target": 2"#, "ends too soon"),
        (r#"{"source": 1, "target": 2} x"#, "goes wrong"),
        (r#"{"source": 1, "target": [2]}"#, "list"),
        (r#"{"source": 1, "target": 2, "target": 3}"#, "twice"),
        (r#"{"source": "\ud800", "target": 2}"#, "broken text"),
        (r#"{"from": 1, "to": 2}"#, "no field for either end"),
    ] {
        fails(format!("{top}{last}\n"), "", &["line 20001", fault]);
    }
    fails(r#"[{"a": 1, "b": 2}, {"a": 2, "b": 3}"#, "", &["cut off"]);
    fails(r#"[{"a": 1, "b": 2}, 7]"#, "", &["out of place"]);
    fails(r#"[{"a": 1, "b": 2}, {"a": 1, "b": }]"#, "", &["object 2"]);
}

#[test]
fn one_object_that_holds_a_whole_graph_is_refused() {
    for whole in [
        r#"{"directed": false, "nodes": [{"id": 1}], "links": [{"source": 1, "target": 1}]}"#,
        r#"{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}}"#,
        r#"{"0": {"source": "a", "target": "b"}, "1": {"source": "b", "target": "c"}}"#,
    ] {
        fails(whole, "", &["one object", "jq"]);
    }
}

#[test]
fn limits() {
    let fields: String = (0..2000).map(|field| format!(", \"f{field}\": 1")).collect();
    fails(format!("{{\"a\": 1, \"b\": 2{fields}}}"), "", &["limit of 1000 fields"]);
    let deep = format!("{}1{}", "{\"x\":".repeat(100_000), "}".repeat(100_000));
    gives(format!("{{\"source\": 1, \"target\": 2, \"x\": {deep}}}"), "", "1+2");
}

#[test]
fn a_field_that_changes_its_name_or_shape_loses_no_link() {
    let link = "{\"source\":\"a\",\"target\":\"b\"}\n";
    for count in [1, 3000] {
        let (top, line) = (link.repeat(count), format!("line {}", count + 1));
        fails(
            format!("{top}{{\"source\":\"b\",\"dst\":\"c\"}}\n"),
            "",
            &[&line, "\"dst\"", "\"target\""],
        );
        gives(format!("{top}{{\"source\":\"c\",\"dst\":null}}\n"), "", "a+b / c");
        let nested = "{\"source\":{\"id\":\"a\"},\"target\":{\"id\":\"b\"}}\n".repeat(count);
        fails(nested + "{\"source\":{\"id\":\"b\"},\"target\":\"c\"}\n", "", &[&line, "target.id"]);
    }
    gives("{\"from\":\"a\",\"to\":\"b\",\"n\":1}\n{\"from\":\"c\",\"n\":2}\n", "", "a+b / c");
    let late = "{\"source\":\"a\",\"city\":\"x\"}\n".repeat(3000)
        + "{\"source\":\"a\",\"city\":\"x\",\"target\":\"b\"}\n";
    fails(late, "", &["line 3001", "\"target\""]);
}
