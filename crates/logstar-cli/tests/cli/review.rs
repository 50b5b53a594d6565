//! The table of `review`. `tests/page` has its page in a browser.

use crate::scratch::Scratch;

const HEADER: &str = "component,size,source,target,weight,verdict";

fn scratch() -> Scratch {
    let links =
        "source,target,score\na,b,0.9\nb,c,0.8\nc,b,0.1\nd,e,0.7\nx,y,0.9\ny,z,0.6\nz,x,0.7\n";
    Scratch::with(links)
        .file("p.csv", "name,id\n=Ann,a\nAnne,b\nBo,d\nCy,f\n")
        .file("q.jsonl", "{\"id\":\"c\",\"born\":1961,\"name\":\"Leigh\"}\n")
}

#[test]
fn the_most_doubtful_come_first_with_both_records() {
    let rows = [
        "a,3,b,c,0.8,,Anne,Leigh,,1961",
        "a,3,a,b,0.9,,'=Ann,Anne,,",
        "x,3,z,x,0.7,,,,,",
        "x,3,x,y,0.9,,,,,",
        "d,2,d,e,0.7,,Bo,,,",
    ];
    let expected = |len: usize| {
        format!(
            "{HEADER},source.name,target.name,source.born,target.born\n{}\n",
            rows[..len].join("\n")
        )
    };
    assert_eq!(
        scratch().stdout("cat p.csv | logstar review a.csv --nodes - --nodes q.jsonl"),
        expected(5)
    );
    assert_eq!(
        scratch().stdout("logstar review a.csv --nodes p.csv --nodes q.jsonl --top 1"),
        expected(2)
    );
    scratch().fails("logstar review a.csv", &["--nodes"]);
    scratch().fails("printf 'id,n\\nq,1\\n' | logstar review a.csv --nodes -", &["no record"]);
    scratch().fails("logstar review a.csv --nodes p.csv -o p.csv", &["an input"]);
}

#[test]
fn what_has_been_answered_is_not_asked_again() {
    let scratch = scratch();
    scratch.stdout("logstar review a.csv --nodes p.csv | sed 's/0.8,,/0.8,different,/; s/0.9,,/0.9,same,/' > v.csv");
    assert_eq!(
        scratch.stdout(
            "logstar review a.csv --nodes p.csv --verdicts v.csv | cut -d, -f1-5 | tail -n +2"
        ),
        "x,3,z,x,0.7\nd,2,d,e,0.7\n"
    );
}

#[test]
fn records_are_found_by_their_datasets_and_a_large_cluster_is_cut_short() {
    let scratch =
        Scratch::with("source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\ncrm,1,shop,1\n")
            .file("p.csv", "source_dataset,unique_id,name\nshop,1,Bo\ncrm,1.0,Ann\n");
    let rows = scratch.stdout("logstar review a.csv --datasets --nodes p.csv");
    assert!(rows.ends_with("\ncrm:1,2,crm:1,shop:1,1,,crm,shop,Ann,Bo\n"), "{rows}");
    let star = "seq 0 999 > n.txt; seq 999 | sed 's/.*/0,&,&/' | logstar review --source 1 --target 2 --weight 3 --nodes n.txt";
    let rows = scratch.stdout(star);
    assert!(rows.lines().count() == 201 && rows.ends_with("\n0,1000,0,200,200,\n"));
}
