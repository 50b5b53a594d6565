//! Slips that would give a plausible wrong result, or lose work, if the job went on.

use crate::linkage::names;
use crate::scratch::Scratch;

#[test]
fn a_null_is_folded_as_its_column_is() {
    let scratch = Scratch::with(
        "id,email,phone\n1,Info@x.example,000-000-0000\n2,INFO@x.example,(000) 0000000\n3,c@x.example,\n",
    );
    let group = "logstar group a.csv --by email:lower --by phone:digits";
    assert_eq!(names(&scratch, &format!("{group} --null info@x.example --null 0000000000")), "123");
    assert_eq!(names(&scratch, &format!("{group} --null 0000000000")), "113");
}

#[test]
fn tables_that_each_number_their_records_are_not_merged() {
    let scratch = Scratch::with("id,email\n1,ann@x.example\n2,bob@x.example\n")
        .file("web.csv", "id,email\n1,bob@x.example\n2,cy@x.example\n")
        .file("later.csv", "id,email\n1,Ann@x.example\n2,cy@x.example\n3,cy@x.example\n");
    scratch.fails("logstar group a.csv web.csv --by email", &["web.csv", "--datasets", "--id id"]);
    assert_eq!(names(&scratch, "logstar group a.csv web.csv --by email --id id"), "11");
    let scratch = scratch
        .file("p.csv", "id,email,phone\n1,,555 0101\n2,,555 0102\n")
        .file("q.csv", "id,email,phone\n1,,5550101\n2,,5550102\n")
        .file("e.csv", "id,email,phone\n1,a@x.example,\n2,b@x.example,\n");
    assert_eq!(names(&scratch, "logstar group e.csv p.csv --by email --by phone"), "12");
    assert_eq!(names(&scratch, "logstar group p.csv q.csv --by phone:digits"), "12");
    assert_eq!(names(&scratch, "logstar group a.csv later.csv --by email"), "122");
}

#[test]
fn rows_counted_from_0_do_not_get_clusters_counted_from_1() {
    let scratch = Scratch::with(",text\n0,red fox\n1,grey owl\n2,red fox\n")
        .file("r.csv", ",text\n1,red fox\n2,grey owl\n3,red fox\n")
        .file("part.csv", "id,component\n1,1\n2,2\n3,1\n4,4\n");
    let similar = "logstar similar a.csv --text text";
    let label = |flags, table| format!("{similar} {flags} | logstar label {table} - --id 1");
    scratch.fails(&label("", "a.csv"), &["a.csv", "count from 0", "from 1", "--verbatim"]);
    scratch.fails(&label("--id 1", "r.csv"), &["r.csv", "count from 1", "from 0"]);
    let kept = |command: String| scratch.stdout(&(command + " --keep first | cut -d, -f1"));
    assert_eq!(kept(label("--id 1", "a.csv")), "\n0\n1\n");
    assert_eq!(kept(label("", "r.csv")), "\n1\n2\n");
    assert_eq!(kept(label("", "a.csv --verbatim")), "\n0\n1\n2\n");
    assert_eq!(
        kept("sed s/3,1/0,0/ part.csv | logstar label r.csv - --id 1".into()),
        "\n1\n2\n3\n"
    );
    assert_eq!(kept("logstar label a.csv part.csv --id 1".into()), "\n0\n1\n2\n");
}

#[test]
fn what_a_failed_job_leaves_is_not_taken_for_clusters() {
    let scratch = Scratch::with("id,component\na,a\nb,a\n").file("t.csv", "id\na\nb\n");
    for job in ["label t.csv - --keep first", "compare a.csv -", "track a.csv --previous -"] {
        scratch.fails(&format!("true | logstar {job}"), &["standard input", "empty"]);
    }
    let none = scratch.stdout("true | logstar components | logstar label t.csv -");
    assert_eq!(none, "id,component,size\na,a,1\nb,b,1\n");
    let parts = "mkdir c; cp a.csv c/part-0.csv; : > c/part-1.csv; logstar label t.csv c";
    assert_eq!(scratch.stdout(parts), "id,component,size\na,a,2\nb,a,2\n");
}

#[test]
fn verdicts_are_not_taken_for_links() {
    let scratch = Scratch::with("source,target,weight,verdict\nb,c,0.75,different\na,b,0.9,same\n");
    scratch.fails("logstar resolve a.csv", &["--where verdict=same", "--verdicts"]);
    assert_eq!(names(&scratch, "logstar components a.csv --where verdict=same"), "aca");
}

#[test]
fn true_pairs_are_not_taken_for_clusters() {
    let scratch = Scratch::with("source,target,score\na,101,0.9\nb,102,0.7\n")
        .file("pairs.csv", "idDBLP,idACM\na,101\nb,102\nc,102\n")
        .file("copies.csv", "id,duplicate_of\nb,a\n")
        .file("whole.csv", "id,duplicate_of\na,a\nb,a\n")
        .file("t.csv", "id\na\nb\n");
    scratch.fails("logstar sweep a.csv --truth pairs.csv", &["pairs.csv", "list of pairs"]);
    scratch.fails("logstar components a.csv | logstar compare pairs.csv -", &["list of pairs"]);
    scratch.fails("logstar label t.csv copies.csv --keep first", &["ends of links"]);
    scratch.fails(
        "sed s/duplicate_of/canonical_id/ copies.csv | logstar label t.csv -",
        &["list of pairs"],
    );
    let named = scratch.stdout("sed s/duplicate_of/cluster/ copies.csv | logstar label t.csv -");
    assert_eq!(named, "id,component,size\na,lone:a,1\nb,a,1\n");
    let kept = scratch.stdout("logstar label t.csv whole.csv --keep first");
    assert_eq!(kept, "id,component,size\na,a,2\n");
}

#[test]
fn leading_zeros_that_one_file_has_lost_are_a_stop() {
    let scratch = Scratch::with("source,target,score\n007,008,0.9\n008,120,0.75\n")
        .file("v.csv", "source,target,verdict\n8,120,different\n")
        .file("n.csv", "id\n7\n8\n120\n")
        .file("c.csv", "id,component\n007,007\n120,007\n")
        .file("d.csv", "id,component\n7,7\n120,7\n");
    for line in [
        "resolve a.csv --verdicts v.csv",
        "components a.csv --nodes n.csv",
        "components a.csv --nodes n.csv --only-nodes",
        "label n.csv c.csv",
        "compare d.csv c.csv",
    ] {
        scratch.fails(&format!("logstar {line}"), &["leading zeros", "--verbatim"]);
    }
    let apart = names(&scratch, "logstar components a.csv --nodes n.csv --verbatim");
    assert_eq!(apart, "12012012078");
}

#[test]
fn a_side_with_no_nodes_is_not_erased() {
    let scratch = Scratch::with("user,item\n1,1\n2,1\n")
        .file("users.csv", "user\n1\n2\n")
        .file("items.csv", "item\n1\n")
        .file("l.csv", "source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\ncrm,1,web,1\ncrm,1,NULL,NULL\n")
        .file("n.csv", "unique_id,source_dataset\n1,crm\n");
    let sides = "logstar components a.csv --bipartite --only-nodes --nodes users.csv";
    scratch.fails(sides, &["erase every ID", "item:"]);
    assert_eq!(names(&scratch, &format!("{sides} --nodes items.csv")), "item:1".repeat(3));
    scratch.fails("logstar components l.csv --datasets --only-nodes --nodes n.csv", &["web:"]);
}

#[test]
fn a_review_of_datasets_comes_back_as_verdicts_and_is_not_replaced() {
    let scratch =
        Scratch::with("source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\ncrm,1,web,1\n")
            .file("n.csv", "unique_id,source_dataset,name\n1,crm,Ann\n1,web,Anne\n");
    let review = "logstar review a.csv --datasets --nodes n.csv -o r.csv";
    scratch.stdout(&format!("{review} && {review}"));
    let filled = scratch.read("r.csv").replace(",,", ",different,").replace("verdict", "Verdict");
    let scratch = scratch.file("r.csv", &filled);
    assert_eq!(names(&scratch, "logstar resolve a.csv --datasets --verdicts r.csv"), "crm:1web:1");
    scratch.fails(review, &["verdicts would be replaced"]);
    assert_eq!(scratch.read("r.csv"), filled);
}

#[test]
fn entities_are_not_replaced_by_a_first_day() {
    let scratch =
        Scratch::with("id,component\na,a\nb,a\n").file("b.csv", "id,component\na,a\nb,a\nc,c\n");
    let first =
        scratch.stdout("logstar track a.csv -o e.csv && logstar track a.csv -o e.csv && cat e.csv");
    scratch.fails("logstar track b.csv -o e.csv", &["e.csv", "--previous"]);
    assert_eq!(scratch.read("e.csv"), first);
}

#[test]
fn a_vote_keeps_ids_apart_and_types_whole_and_doubts_a_marker() {
    let scratch = Scratch::with("id,city\n1,null\n2,Leeds\n3,York\n")
        .file("c.csv", "id,cluster_id\n1,3\n2,3\n3,-1\n")
        .file("t.jsonl", "{\"id\":1,\"age\":null,\"tags\":[\"a\"],\"n\":\"7\"}\n{\"id\":2,\"age\":30,\"ok\":true}\n");
    let vote = "logstar label a.csv c.csv --keep vote";
    scratch.fails(vote, &["a.csv", "would win a vote in \"city\"", "--null null"]);
    let rows = "id,city,component,size\n3,Leeds,3,2\nlone:3,York,lone:3,1\n";
    assert_eq!(scratch.stdout(&format!("{vote} --null null")), rows);
    assert_eq!(
        scratch.stdout("logstar label t.jsonl c.csv --keep vote -o o.jsonl && cat o.jsonl"),
        "{\"id\":\"3\",\"age\":30,\"tags\":[\"a\"],\"n\":\"7\",\"ok\":true,\"component\":\"3\",\"size\":2}\n"
    );
}

#[test]
fn cells_below_the_first_rows_are_ranked_as_a_reader_would() {
    let table = |top: &dyn Fn(usize) -> String, rest: [&str; 2]| {
        let top = String::from_iter((1..=1200).map(|row| format!("x{row},{}\n", top(row))));
        Scratch::with(format!("id,v\n{top}a,{}\nb,{}\n", rest[0], rest[1]))
            .file("c.csv", "id,component\na,a\nb,a\n")
    };
    let keep = "logstar label a.csv c.csv --keep max:v -o o.csv && tail -n 1 o.csv | cut -c1";
    table(&|row| format!("C{row:04}"), ["C9999", "C10000"]).fails(keep, &["\"C10000\"", "as text"]);
    table(&|_| String::new(), ["v9", "v10"]).fails(keep, &["\"v10\"", "as text"]);
    assert_eq!(table(&|_| String::new(), ["A07", "A12"]).stdout(keep), "b\n");
    assert_eq!(table(&|_| String::new(), ["$900", "$1200"]).stdout(keep), "b\n");
    assert_eq!(table(&|_| String::new(), ["12/31/2025", "1/2/2026"]).stdout(keep), "b\n");
}
