use std::collections::{BTreeMap, BTreeSet};

use rand::prelude::*;

use crate::scratch::Scratch;

#[test]
fn random_tables_give_what_a_plain_model_does_from_a_pipe_too() {
    let rng = &mut StdRng::seed_from_u64(1);
    let cells = ["", "", "1", "11", "111", "2", "x", "y", "a+b", "z"];
    for round in 0..60 {
        let mut row = |_| (rng.random_range(0..20), [(); 3].map(|()| *cells.choose(rng).unwrap()));
        let rows = Vec::from_iter((0..22).map(&mut row));
        let table =
            String::from_iter(rows.iter().map(|(id, cells)| format!("{id},{}\n", cells.join(","))));
        let (by, keys): (_, &[&[&[usize]]]) = match round % 3 {
            0 => ("--by p --by q", &[&[&[0]], &[&[1]]]),
            1 => ("--by p,r", &[&[&[0], &[2]]]),
            _ => ("--by p+q,q+r,r", &[&[&[0, 1], &[1, 2], &[2]]]),
        };
        let most = [2, 3, 4, 99][round % 4];

        let mut holders = BTreeMap::<_, BTreeSet<usize>>::new();
        for ((id, cells), (key, alternatives)) in
            rows.iter().flat_map(|row| keys.iter().enumerate().map(move |key| (row, key)))
        {
            let values = alternatives
                .iter()
                .map(|columns| Vec::from_iter(columns.iter().map(|&column| cells[column])));
            values
                .filter(|value| !value.contains(&""))
                .for_each(|value| _ = holders.entry((key, value)).or_default().insert(*id));
        }
        let mut labels = Vec::from_iter(0..20);
        for all in holders.values().filter(|all| all.len() <= most) {
            let old = BTreeSet::from_iter(all.iter().map(|&id| labels[id]));
            labels
                .iter_mut()
                .filter(|label| old.contains(label))
                .for_each(|label| *label = *old.first().unwrap());
        }
        let expected = BTreeSet::from_iter(rows.iter().map(|&(id, _)| (labels[id], id)));
        let expected =
            String::from_iter(expected.iter().map(|(label, id)| format!("{id},{label}\n")));
        let limit = if most < 99 { format!("--max-shared {most}") } else { String::new() };
        let found = Scratch::with(format!("id,p,q,r\n{table}"))
            .stdout(&format!("cat a.csv | logstar group {by} {limit} --sort"));
        assert_eq!(found, format!("id,component\n{expected}"), "{table}");
    }
}

#[test]
fn each_item_of_a_list_is_a_value_and_a_name_with_a_sign_comes_first() {
    let objects = r#"{"id":1,"tags":["x",7],"k":1,"k+tags":"s"}
{"id":2,"tags":[7.0,null],"k":2}
{"id":3,"tags":"x","k":1}
{"id":4,"tags":[],"k+tags":"s"}"#;
    let scratch = Scratch::with(objects).file("deep", r#"{"id":1,"k":2,"tags":[[1]]}"#);
    let labels = |by: &str| {
        scratch.stdout(&format!(
            "logstar group a.csv --by {by} | cut -d, -f2 | tail -n +2 | tr -d '\\n'"
        ))
    };
    assert_eq!(["tags", "tags+k", "k+tags"].map(labels), ["1114", "1214", "1231"]);
    scratch.fails("logstar group a.csv --by tags+tags", &["only one", "list"]);
    scratch.fails("logstar group deep --by tags", &["list of lists"]);
}

#[test]
fn objects_may_lack_any_field_but_their_id() {
    let scratch = Scratch::with(
        r#"{"id":1,"email":"a@x"} {"id":2,"phone":"55"} {"id":3,"email":"a@x"}"#.replace(' ', "\n"),
    );
    assert_eq!(
        scratch.stdout("logstar group a.csv --by email --by phone"),
        "id,component\n1,1\n2,2\n3,1\n"
    );
}

#[test]
fn filler_and_doubtful_ids_stop_the_job() {
    let scratch =
        Scratch::with("id,email,name\n1,none@x.example,ann\n2,none@x.example,ann\n3,c@x,\n")
            .file("b.csv", "name,email\nann,a@x\nann,b@x\n")
            .file("c.csv", "id,email\n,a@x\n");
    scratch.fails(
        "logstar group a.csv --by email",
        &["placeholder", "--null none@x.example", "--max-shared"],
    );
    let outcome = scratch.run("logstar group a.csv --by email --max-shared 1");
    assert!(outcome.code == Some(0) && outcome.stderr.contains("\"none@x.example\" (2, ignored)"));
    assert_eq!(
        scratch.stdout("logstar group a.csv --by email --null none@x.example"),
        "id,component\n1,1\n2,2\n3,3\n"
    );
    scratch.fails("logstar group b.csv --by email", &["--id name"]);
    scratch.fails("echo 'id,e,f\n1,,x' | logstar group --by e", &["--by e joins nothing"]);
    scratch.fails("logstar group c.csv --by email", &["line 2", "no ID"]);
    scratch.fails("logstar group a.csv --by email+phone", &["\"phone\"", "no such column"]);
    scratch.fails("logstar group a.csv --by email -o a.csv", &["would be replaced"]);
}

/// Integers, texts, blanks and markers take different ways through the reader.
#[test]
fn rows_of_every_kind_keep_their_own_values_in_a_long_table() {
    let id = |row: usize| if row % 1000 < 990 { row.to_string() } else { format!("r{row}") };
    let value = |row: usize| match row % 7 {
        _ if row % 5 == 4 => ["", "none", " "][row % 3].to_owned(),
        0 => format!(" v{} ", row / 2),
        _ => format!("v{}", row / 2),
    };
    let rows =
        (0..60_000).map(|row| format!("{},{},{}\n", id(row), value(row), "x".repeat(row % 3)));
    let label = |row: usize| if [4, 0].contains(&((row | 1) % 5)) { row } else { row & !1 };
    let expected =
        String::from_iter((0..60_000).map(|row| format!("{},{}\n", id(row), id(label(row)))));
    let scratch = Scratch::with(format!("id,v,w\n{}", String::from_iter(rows)));
    for threads in [1, 3] {
        let found =
            scratch.stdout(&format!("logstar group a.csv --by v --null none --threads {threads}"));
        assert!(found == format!("id,component\n{expected}"));
    }
}

#[test]
fn records_and_values_that_only_seem_alike_or_unlike() {
    let splink = "source_dataset,unique_id,v\ncrm,1,a\nshop,1,b\ncrm,2,b\n";
    for (table, flags, words) in [
        (splink, "--by v", "--datasets"),
        ("id,dataset,v\n1,crm,a\n1,shop,b\n", "--by v", "--datasets"),
        ("id,v\n1,000-000-0000\n2,000-000-0000\n", "--by v --max-shared 9", "--null 000-000-0000"),
        ("id,v\n1,4.47E+11\n2,4.47E+11\n", "--by v", "rounding"),
        ("id,v\nNULL,a\nNULL,b\n", "--by v", "no ID"),
        ("order_id,v\n1,a\n", "b.csv --by v", "first table"),
    ] {
        let scratch = Scratch::with(table).file("b.csv", "id,v\n1,b\n");
        scratch.fails(&format!("logstar group a.csv {flags}"), &[words]);
    }
    for (rows, labels) in [
        ("1,5,6.0\n2,6,\n", "11"),
        ("1,N/A,a\n2,N/A,b\n", "12"),
        ("1,caf\u{e9},\n2,cafe\u{301},\n", "11"),
        ("1,a@x\u{a0},\n2,a@x,\n", "11"),
    ] {
        let line = "logstar group a.csv --by v,w | cut -d, -f2 | tail -n +2 | tr -d '\\n'";
        assert_eq!(Scratch::with(format!("id,v,w\n{rows}")).stdout(line), labels, "{rows}");
    }
    let dense = |more: u32| {
        format!(
            "(echo id,n; seq 200000 | awk '{{print $1 \",\" int(1 + $1 / 2)}}'; seq -f 'x%g,99999' {more}) | logstar group --by n --summary"
        )
    };
    assert!(Scratch::new().stdout(&dense(1)).contains(r#""largest":3"#));
    Scratch::new().fails(&dense(30), &["--null 99999"]);
    let common = "(echo id,city; seq 500 | sed 's/$/,Leeds/') | logstar group --by city --summary";
    assert!(Scratch::new().stdout(common).contains(r#""components":1,"#));
    let found = Scratch::with(splink).stdout("logstar group a.csv --by v --datasets");
    assert_eq!(found, "id,component\ncrm:1,crm:1\nshop:1,crm:2\ncrm:2,crm:2\n");
    let members = Scratch::with("id,dataset\np,mnist\np,cifar\nq,cifar\n");
    let found = members.stdout("logstar group a.csv --by dataset --verbatim");
    assert_eq!(found, "id,component\np,p\nq,p\n");
    let unique = Scratch::with("id,dataset,v\n1,train,a\n2,test,a\n1,train,b\n3,,b\n");
    assert_eq!(unique.stdout("logstar group a.csv --by v"), "id,component\n1,1\n2,1\n3,1\n");
}
