use rand::prelude::*;

use crate::scratch::Scratch;

#[test]
fn random_tables_give_what_a_plain_model_does_from_a_pipe_too() {
    let rng = &mut StdRng::seed_from_u64(1);
    for round in 0..48 {
        let clusters =
            Vec::from_iter((0..12).map(|_| rng.random_bool(0.7).then(|| rng.random_range(20..24))));
        let rows = Vec::from_iter((0..15).map(|_| {
            (rng.random_range(0..12), rng.random_bool(0.8).then(|| rng.random_range(-2..12)))
        }));
        let cell = |value: Option<i32>| value.map_or(String::new(), |value| value.to_string());
        let name = |id: usize| clusters[id].unwrap_or(id);
        let (keep, sign) =
            [("", 0), ("--keep first", 0), ("--keep min:v", 1), ("--keep max:v", -1)][round % 4];

        let stays = |&row: &usize| {
            let mates = (0..rows.len()).filter(|&other| name(rows[other].0) == name(rows[row].0));
            let rank = |&other: &usize| {
                (sign != 0 && rows[other].1.is_none(), sign * rows[other].1.unwrap_or(0))
            };
            keep.is_empty() || mates.min_by_key(rank) == Some(row)
        };
        let expected = String::from_iter((0..rows.len()).filter(stays).map(|row| {
            let (id, value) = rows[row];
            let size = clusters.iter().filter(|&&other| other == Some(name(id))).count().max(1);
            format!("{id},{},{},{size}\n", cell(value), name(id))
        }));
        let table =
            String::from_iter(rows.iter().map(|&(id, value)| format!("{id},{}\n", cell(value))));
        let known =
            String::from_iter((0..12).filter_map(|id| Some(format!("{id},{}\n", clusters[id]?))));
        let scratch =
            Scratch::with(format!("id,v\n{table}")).file("c.csv", format!("id,cluster\n{known}"));
        let kinds = if scratch.is_windows() { 2 } else { 3 };
        let source = ["a.csv", "- < a.csv", "<(gzip < a.csv)"][round % kinds];
        let found = scratch.stdout(&format!("logstar label {source} c.csv {keep}"));
        assert_eq!(found, format!("id,v,component,size\n{expected}"), "{keep}");
    }
}

const CLUSTERS: &str = "id,component\n1,1\n2,1\n3,1\n";

fn with(table: &str) -> Scratch {
    Scratch::with(table).file("c.csv", CLUSTERS)
}

#[test]
fn cells_go_through_unchanged() {
    let rows = ["1, a ,\"NA\",007", " 2 ,\"\",,1.50", "\"3\",\"x,\"\"y\"\"\nz\",\\N,=1+1"];
    let scratch = with(&format!("id,p,q,r\n{}\n", rows.join("\n")));
    let found = scratch.stdout("logstar label a.csv c.csv --no-escape");
    assert_eq!(found, format!("id,p,q,r,component,size\n{},1,3\n", rows.join(",1,3\n")));
    assert_eq!(scratch.stdout("logstar label a.csv c.csv"), found.replace("=1", "'=1"));

    let objects = "{\"id\":1,\"a\":{\"b\":\"\"},\"t\":[1,2]}\n{\"id\":9,\"t\":null}\n";
    assert_eq!(
        with(objects).stdout("logstar label a.csv c.csv"),
        "id,a.b,t,component,size\n1,\"\",\"[1,2]\",1,3\n9,,,9,1\n"
    );
    with(&("{\"id\":1}\n".repeat(200_000) + "{\"id\":2,\"late\":1}\n"))
        .fails("logstar label a.csv c.csv -o b.csv", &["line 200001", "\"late\""]);
    assert_eq!(with("id,p\n").stdout("logstar label a.csv c.csv"), "id,p,component,size\n");
    assert_eq!(with("2,5\n4,6\n").stdout("logstar label a.csv c.csv"), "2,5,1,3\n4,6,4,1\n");
    let parts = "mkdir -p t/y=7 t/y=9; echo 'id\n1' > t/y=7/a.csv; echo 'id\n2' > t/y=9/a.csv; logstar label t c.csv --keep max:y";
    assert_eq!(with("").stdout(parts), "id,y,component,size\n2,9,1,3\n");
}

#[test]
fn the_greatest_is_that_of_the_columns_kind() {
    for cells in [
        "9 10 NA",
        "9007199254740992 9007199254740993 1",
        "2026-01-01T10:00:00Z 2026-01-01T10:00:00.5Z 2026-01-01T11:00:00+02:00",
        "ann bob Zoe",
        "A07 A12 A09",
        "9% 10% 2%",
        "Ada Bo NULL",
        "12/31/2025 01/15/2026 2/1/2025",
        "31/12/2025 15/01/2026 1/2/2025",
        "2026-01-09_10:00:00_UTC 2026-01-10_09:00:00_UTC 2025-12-31_10:00:00_UTC",
        "9.1.2026 10.1.2026 1.2.2025",
        "1/13/2026_9:00_AM 1/13/2026_1:00_PM 1/13/2026_12:30",
        "Nov_4_2025 January_4_2026 Sep_9_2025",
        "$950 \"$1,200\" -$2000",
        "950_€ 1200_€ 7_€",
    ] {
        let rows = String::from_iter(
            cells
                .split(' ')
                .zip(1..)
                .map(|(cell, id)| format!("{id},{}\n", cell.replace('_', " "))),
        );
        let found = with(&format!("id,v\n{rows}"))
            .stdout("logstar label a.csv c.csv --keep max:v | cut -d, -f1");
        assert_eq!(found, "id\n2\n", "{cells}");
    }
    for [a, b] in [["9:00", "10:00"], ["v9", "v10"], ["12/31/25", "1/15/26"]] {
        with(&format!("id,v\n1,{a}\n2,{b}\n"))
            .fails("logstar label a.csv c.csv --keep max:v", &["as text", "--verbatim"]);
    }
    for (rows, words) in [
        ("1,01/02/2026\n2,02/01/2026\n", ["day or the month", "01/02/2026"]),
        ("1,2026-01-05\n2,2026-02-30\n3,2026-03-01\n", ["line 3", "2026-02-30"]),
        ("1,€900\n2,€1.200\n", ["line 3", "--decimal comma"]),
        ("1,$5\n2,$7\n3,£6\n", ["line 4", "£6"]),
    ] {
        with(&format!("id,v\n{rows}")).fails("logstar label a.csv c.csv --keep max:v", &words);
    }
    with("id,v\n1,999\n2,\"1,200\"\n")
        .fails("logstar label a.csv c.csv --keep max:v", &["--decimal"]);
    with(&format!("id,v\n{}2,many\n", "1,5\n".repeat(400_000)))
        .fails("logstar label a.csv c.csv --keep max:v", &["line 400002", "no number"]);
    with("id,v\n1,5\n").fails("logstar label a.csv c.csv --keep last", &["min:COL"]);
    with("id,v\n1,5\n").fails("logstar label a.csv c.csv --keep max:w", &["no such column"]);
}

#[test]
fn ids_are_read_as_in_links_and_one_with_no_cluster_is_alone() {
    let labelled =
        |scratch: Scratch| scratch.stdout("logstar label a.csv c.csv --keep first | tail -n +2");
    for (table, rows) in [
        ("id,v\n1.0,5\n2,6\n", "1.0,5,1,3\n"),
        ("id,v\n1,5\nNULL,6\nNULL,7\n", "1,5,1,3\nNULL,6,,1\nNULL,7,,1\n"),
        ("age,person_id\n9,2\n", "9,2,1,3\n"),
    ] {
        assert_eq!(labelled(with(table)), rows);
    }
    let noise = Scratch::with("id\na\nb\nc\n").file("c.csv", "id,cluster\na,-1\nb,-1\nc,\n");
    assert_eq!(labelled(noise), "a,a,1\nb,b,1\nc,c,1\n");
    assert!(with("id,size\n1,XL\n").stdout("logstar label a.csv c.csv").contains("size_2"));
    with("id,v\nx,5\n").fails("logstar label a.csv c.csv", &["no ID of this table"]);

    let scratch = Scratch::with("id\nx\n7\n").file("c.csv", "id,cluster\nx,7\n");
    assert!(
        scratch.stdout("logstar label a.csv c.csv --keep first").ends_with("x,7,1\n7,lone:7,1\n")
    );
    scratch.fails("logstar label a.csv c.csv -o a.csv", &["would be replaced"]);
    scratch.fails("logstar label a.csv c.csv -o /dev/full", &["/dev/full"]);

    let scratch = Scratch::with("source_dataset,unique_id\ncrm,1\nshop,1\n")
        .file("c.csv", "id,component\ncrm:1,a:1\n");
    scratch.fails("logstar label a.csv c.csv --id unique_id", &["--datasets"]);
    assert!(
        scratch
            .stdout("logstar label a.csv c.csv --datasets")
            .ends_with("crm,1,a:1,1\nshop,1,shop:1,1\n")
    );
}

#[test]
fn a_table_that_may_not_be_of_clusters_stops_label_and_compare() {
    for (table, advice) in [
        ("source,target,weight\nann,bo,0.9\n", "--cluster target"),
        ("id,shop,name,born\nann,a,b,c\n", "--cluster shop"),
        ("id,household\nann,NA\nbo,NA\ncy,west\n", "--null NA"),
    ] {
        let scratch = Scratch::with(table).file("c.csv", "id,component\nann,ann\nbo,ann\n");
        for line in ["logstar compare a.csv c.csv", "cut -d, -f1 c.csv | logstar label - a.csv"] {
            scratch.fails(line, &["a.csv", advice]);
            assert!(scratch.stdout(&format!("{line} {advice}")).contains("ann"));
        }
    }
    let unclear = Scratch::with("username,household\nann,one\nbo,one\n");
    unclear.fails("logstar compare a.csv a.csv", &["--header"]);
    unclear.fails("echo ann | logstar label - a.csv", &["calls their columns id and cluster"]);
    let scratch =
        Scratch::with("ann,one\nbo,two\n").file("c.csv", "id,component\nann,ann\nbo,ann\n");
    assert!(
        scratch
            .stdout("(echo id,household; cat a.csv) | logstar compare - c.csv --summary")
            .contains(r#""removed":0"#)
    );
    assert_eq!(scratch.stdout("logstar label a.csv c.csv"), "ann,one,ann,2\nbo,two,ann,2\n");
}

#[test]
fn comments_in_a_table_are_counted_or_stop_the_job() {
    let scratch =
        Scratch::with("id,v\na,x\n# note\n(1 row)\n").file("c.csv", "id,component\na,a\n");
    for command in ["logstar label a.csv c.csv", "logstar index build a.csv -o a.idx"] {
        let said = scratch.run(command).stderr;
        assert!(said.contains("1 row; 2 comments among them"), "{said}");
    }
    let scratch = scratch.file("a.csv", "id,v\na,x\n# old, below\n");
    scratch.fails("logstar label a.csv c.csv", &["line 3", "a comment or a row"]);
}
