//! Entities, erasure, verdicts and votes.

use std::collections::{BTreeMap, BTreeSet};

use rand::prelude::*;

use crate::linkage::names;
use crate::scratch::Scratch;

const LINKS: &str = "source,target,score\na,b,0.9\nb,c,0.8\nd,e,0.7\n";

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|row| row.split(',').collect()).collect()
}

#[test]
fn an_entity_follows_most_of_its_ids() {
    let scratch = Scratch::with("id,component\n0,0\na,0\nb,0\nc,c\nd,d\ne,d\nf,d\n")
        .file("old.csv", "id,entity\na,E1\nb,E1\nc,E1\nd,E2\ne,E3\nf,E3\ng,E4\nh,NULL\n");
    let hide = "sed -E 's/[0-9a-f]{8}-[0-9a-f-]{27}/NEW/'";
    let track = "logstar track a.csv --previous old.csv";
    assert_eq!(names(&scratch, &format!("{track} --changes c.csv | {hide}")), "E1E1E1NEWE3E3E3");
    let changes = "id,old,new,event\n0,,E1,added\nc,E1,NEW,split\nd,E2,E3,merged\ng,E4,,removed\n";
    assert_eq!(scratch.stdout(&format!("{hide} c.csv")), changes);
    let counts = "{\"added\":1,\"merged\":1,\"split\":1,\"removed\":1,\"kept\":4}\n";
    assert_eq!(scratch.stdout(&format!("{track} --summary")), counts);
    let shuffled =
        "(head -1 a.csv; tail -n +2 a.csv | sort -r) | logstar track - --previous old.csv | sort";
    assert_eq!(scratch.stdout(shuffled), scratch.stdout(&format!("{track} | sort")));
    scratch.fails(&format!("{track} --max-churn 0.4 -o old.csv"), &["of 7", "--max-churn"]);
    scratch.fails(&format!("{track} -o a.csv"), &["would be replaced"]);
    scratch.fails(&format!("{track} --summary -o old.csv"), &["would be replaced"]);
    assert!(scratch.read("old.csv").contains("g,E4"));
}

#[test]
fn entities_are_read_back_as_they_stand() {
    let scratch = Scratch::with(
        "id,component\nNULL,NULL\n2.0,2\n2,2\n\" x\",NULL\n'=1+1,'=1+1\nTotal,Total\n#a,#a\n",
    );
    for ending in ["csv", "tsv.gz", "parquet", "jsonl"] {
        scratch.stdout(&format!("logstar track a.csv -o e.{ending}; cp e.{ending} first"));
        scratch.stdout(&format!(
            "logstar track a.csv --previous e.{ending} -o e.{ending}; cmp first e.{ending}"
        ));
        assert!(
            scratch
                .stdout(&format!("logstar compare a.csv e.{ending} --summary"))
                .starts_with("{\"added\":0,\"removed\":0,\"merged\":0,\"split\":0")
        );
    }
    assert_eq!(
        scratch
            .stdout("logstar index build e.csv -o i; logstar index get i =1+1 NULL 2.0")
            .lines()
            .count(),
        4
    );
}

#[test]
fn thirty_days_reuse_no_entity_and_forget_what_is_erased() {
    let (scratch, rng) =
        (Scratch::new().file("e.csv", "id,entity\n"), &mut StdRng::seed_from_u64(1));
    let (mut live, mut links, mut arrived) = (Vec::<String>::new(), Vec::new(), 0);
    let (mut table, mut retired, mut events) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
    for day in 0..30 {
        let erased = Vec::from_iter(
            (0..if day > 2 { 2 } else { 0 })
                .map(|_| live.swap_remove(rng.random_range(..live.len()))),
        );
        live.extend((arrived..).take(if day == 0 { 60 } else { 4 }).map(|it| format!("r{it}")));
        arrived += 100;
        links.retain(|_| rng.random_bool(0.97));
        links.extend(
            (0..5)
                .map(|_| format!("{},{}\n", live.choose(rng).unwrap(), live.choose(rng).unwrap())),
        );
        std::fs::write(scratch.path("links.csv"), format!("source,target\n{}", links.concat()))
            .unwrap();
        std::fs::write(scratch.path("live.csv"), format!("id\n{}\n", live.join("\n"))).unwrap();
        scratch.stdout("logstar components links.csv --nodes live.csv --only-nodes | logstar track - --previous e.csv --changes c.csv -o e.csv");

        let before: BTreeSet<String> = table.values().cloned().collect();
        let mut removed = BTreeSet::new();
        for row in rows(&scratch.read("c.csv")) {
            let old = if row[3] == "removed" {
                table.remove(row[0])
            } else {
                table.insert(row[0].to_owned(), row[2].to_owned())
            };
            assert_eq!(old.unwrap_or_default(), row[1]);
            removed.extend((row[3] == "removed").then(|| row[0].to_owned()));
            events.insert(row[3].to_owned());
        }
        let written = scratch.read("e.csv");
        assert_eq!(
            table,
            rows(&written).iter().map(|row| (row[0].into(), row[1].into())).collect()
        );
        assert!(
            table.keys().eq(BTreeSet::from_iter(&live)) && removed == BTreeSet::from_iter(erased)
        );
        assert!(table.values().all(|entity| !retired.contains(entity)));
        retired.extend(before.into_iter().filter(|old| table.values().all(|it| it != old)));
    }
    assert!(events.len() == 4 && retired.len() > 30);
}

#[test]
fn only_nodes_is_as_if_the_other_rows_were_not_there() {
    let rng = &mut StdRng::seed_from_u64(2);
    let links = Vec::from_iter((0..30_000).map(|_| [(); 3].map(|()| rng.random_range(1..20_000))));
    let table = |keep: fn(u32) -> bool| {
        let rows = links
            .iter()
            .filter(|it| keep(it[0]) && keep(it[1]))
            .map(|[a, b, score]| format!("{a},{b},0.{score}\n"));
        format!("urn_l,urn_r,score\n{}", String::from_iter(rows))
    };
    let nodes =
        String::from_iter((1..20_000).filter(|it| it % 5 > 0).map(|it| format!("x{it},{it}\n")));
    let scratch = Scratch::with(table(|_| true))
        .file("b.csv", table(|it| it % 5 > 0))
        .file("n.csv", format!("code,urn\n{nodes}"));
    for job in [
        "components --sort --min-weight 0.3",
        "resolve --sort --max-size 4",
        "mst",
        "stats",
        "sweep",
        "components --summary",
    ] {
        let expected = scratch.stdout(&format!("logstar {job} b.csv --nodes n.csv"));
        assert!(
            scratch.stdout(&format!("logstar {job} - --nodes n.csv --only-nodes < a.csv"))
                == expected,
            "{job}"
        );
    }
    scratch
        .fails("logstar why 5 6 a.csv --nodes n.csv --only-nodes", &["no input has the ID \"5\""]);
    scratch.fails("logstar components a.csv --only-nodes", &["--nodes"]);
}

#[test]
fn an_erased_id_names_and_bridges_nothing_in_any_input() {
    let scratch = Scratch::with(LINKS).file("n.csv", "id\nc\nb\nd\ne\n");
    let only = "logstar components --nodes n.csv --only-nodes";
    assert_eq!(names(&scratch, &format!("logstar components a.csv | {only}")), "bbdd");
    let matrix = "printf ',a,b,c\\na,0,0.1,0.1\\nb,0.1,0,0.9\\nc,0.1,0.9,0\\n'";
    assert_eq!(names(&scratch, &format!("{matrix} | {only} --max-weight 0.5")), "cbde");
    scratch.fails(&format!("echo x,y | {only}"), &["none of their IDs"]);
    let scratch = scratch.file("n.csv", "id\nb\né\n").file("b.csv", "b,e\u{301}\n");
    scratch.fails(&format!("{only} b.csv"), &["Unicode"]);
}

#[test]
fn verdicts_come_first_and_kept_links_explain_every_join() {
    let scratch = Scratch::with(LINKS)
        .file("v.csv", "source,target,verdict\na,c,Different\nc,d, same\na,b,\na,gone,same\n")
        .file("old.csv", "id,component\ne,e\nf,e\n");
    for linkage in ["single", "representative"] {
        let found = scratch.stdout(&format!(
            "logstar resolve a.csv old.csv --verdicts v.csv --linkage {linkage} --kept k.csv"
        ));
        let name = |id: &str| rows(&found).into_iter().find(|row| row[0] == id).unwrap()[1];
        assert!(
            name("a") != name("c")
                && name("c") == name("d")
                && name("e") == name("f")
                && !found.contains("gone")
        );
    }
    scratch.stdout("logstar resolve a.csv old.csv --verdicts v.csv --kept k.csv");
    assert_eq!(
        scratch.stdout("logstar why c f k.csv"),
        "source,target,weight\nc,d,inf\nd,e,0.7\ne,f,inf\n"
    );
    scratch.fails("logstar resolve a.csv --apart v.csv", &["\"c\" and \"d\"", "--verdicts"]);
    scratch.fails("logstar resolve a.csv --verdicts a.csv", &["no column named verdict"]);
    scratch.fails(
        "sed s/Different/maybe/ v.csv | logstar resolve a.csv --verdicts -",
        &["line 2", "\"maybe\""],
    );
    let splink = "printf 'unique_id_l,unique_id_r,clerical_match_score\\na,e,1.0\\nb,c,0\\n'";
    assert_eq!(names(&scratch, &format!("{splink} | logstar resolve a.csv --verdicts -")), "aacaa");
}

#[test]
fn a_contradiction_shows_its_chain() {
    let scratch = Scratch::with(LINKS)
        .file("v.csv", "source,target,verdict\na,b,same\nc,d,same\nd,e,true\nb,c,1\n")
        .file("w.csv", "source,target,verdict\na,d,different\n")
        .file("n.csv", "id,born\na,1961\nd,1984\n");
    let (resolve, chain) =
        ("logstar resolve a.csv --verdicts v.csv", "\"a\" = \"b\" = \"c\" = \"d\", but");
    scratch.fails(&format!("{resolve} --verdicts w.csv"), &[chain]);
    scratch.fails(&format!("{resolve} --nodes n.csv --agree born"), &[chain, "--agree"]);
    scratch.fails(&format!("{resolve} --max-size 4"), &["\"e\"", "--max-size"]);
}

#[test]
fn group_folds_values_and_gives_its_links() {
    let scratch = Scratch::with(
        "id,email,phone,work\n1,ÅSA@X.example,,\n2,åsa@x.example,(202) 555-0101,\n3,,ask,202.555.0101\n4,Åsa@x.example,ask,\n5,,ask,\n",
    );
    let group = "logstar group a.csv --by email:lower --by phone,work:digits --links l.csv";
    assert_eq!(names(&scratch, group), "11115");
    assert_eq!(
        scratch.read("l.csv"),
        "source,target,by\n1,2,email:lower\n1,4,email:lower\n2,3,\"phone,work:digits\"\n"
    );
    assert_eq!(scratch.stdout("logstar why 3 4 l.csv"), "source,target\n3,2\n2,1\n1,4\n");
    assert_eq!(names(&scratch, "logstar resolve l.csv --max-size 2 --sort"), "1134");
    assert_eq!(names(&scratch, &format!("{group} --max-shared 2")), "12245");
    assert_eq!(rows(&scratch.read("l.csv")).len(), 1);
}

#[test]
fn a_vote_is_its_plain_model() {
    let rng = &mut StdRng::seed_from_u64(3);
    let cell = |rng: &mut StdRng| *["", "NULL", "x", "y", "z"].choose(rng).unwrap();
    let table = Vec::from_iter((0..2000).map(|_| (rng.random_range(0..900), cell(rng), cell(rng))));
    let name = |id: u32| if id < 800 { id / 4 * 4 } else { id };
    let scratch = Scratch::with(format!(
        "p,id,q\n{}",
        String::from_iter(table.iter().map(|(id, p, q)| format!("{p},{id},{q}\n")))
    ))
    .file(
        "c.csv",
        format!(
            "id,component\n{}",
            String::from_iter((0..800).map(|id| format!("{id},{}\n", name(id))))
        ),
    );
    let (mut expected, mut seen) = (String::from("p,id,q,component,size\n"), BTreeSet::new());
    for cluster in table.iter().map(|row| name(row.0)).filter(|&it| seen.insert(it)) {
        let own = Vec::from_iter(
            table.iter().filter(|row| name(row.0) == cluster).map(|row| [row.1, row.2]),
        );
        let [p, q] = [0, 1].map(|column| {
            let votes = |cell: &&str| {
                own.iter().filter(|row| row[column] == *cell && cell.len() == 1).count()
            };
            own.iter().map(|row| row[column]).rev().max_by_key(votes).unwrap()
        });
        expected += &format!("{p},{cluster},{q},{cluster},{}\n", if cluster < 800 { 4 } else { 1 });
    }
    assert_eq!(scratch.stdout("logstar label a.csv c.csv --keep vote"), expected);
    assert_eq!(
        scratch.stdout("head -1 a.csv | logstar label - c.csv --keep vote"),
        "p,id,q,component,size\n"
    );
}

#[test]
fn the_digits_of_a_float_or_a_bare_code_join_no_strangers() {
    let scratch = Scratch::with("id,phone\n1,5550101.0\n2,555-0101\n3,555-01010\n4,+1\n5,+1\n");
    assert_eq!(
        scratch.stdout("logstar group a.csv --by phone:digits | cut -d, -f2 | tr -d '\\n'"),
        "component11345"
    );
    scratch.fails(
        "touch e.csv; logstar group a.csv --by phone | logstar track - --previous e.csv",
        &["empty"],
    );
}
