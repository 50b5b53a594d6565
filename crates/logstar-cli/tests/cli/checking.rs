//! `why`, `stats` and `compare`. The library's tests hold their algorithms to models.

use crate::scratch::Scratch;

const SCORES: &str = "source,target,score\na,b,0.9\nb,c,0.8\nc,d,0.95\na,c,0.7\n-2,7,0.6\n";

#[test]
fn a_chain_follows_the_forest_of_its_order() {
    let scratch = Scratch::with(SCORES).file("n.csv", "id\nz\n");
    let why = |rest: &str| scratch.stdout(&format!("logstar why {rest} a.csv | tail -n +2"));
    assert_eq!(why("d a"), "d,c,0.95\nc,b,0.8\nb,a,0.9\n");
    assert_eq!(why("d a --distance"), "d,c,0.95\nc,a,0.7\n");
    assert_eq!([why("-2 7"), why("a a")], ["-2,7,0.6\n", ""]);
    for apart in ["a 7", "a z --nodes n.csv", "a c --min-weight 0.85"] {
        let outcome = scratch.run(&format!("logstar why {apart} a.csv"));
        assert_eq!((outcome.code, &*outcome.stdout), (Some(1), "source,target,weight\n"));
    }
    scratch.fails("logstar why a zed a.csv", &["\"zed\""]);
    scratch.fails("logstar why a b a.csv --bipartite", &["source:"]);
    let kept = "logstar resolve a.csv --max-size 2 --kept k.csv > c.csv; logstar why d c k.csv";
    assert_eq!(scratch.stdout(kept), "source,target,weight\nd,c,0.95\n");
}

#[test]
fn weights_may_be_absent_but_never_unclear() {
    let stats = |links: &str| Scratch::with(links).stdout("logstar stats a.csv | tail -n +2");
    for plain in ["source,target\na,b\nb,c\n", "source,target,note\na,b,x\nb,c,y\n"] {
        assert_eq!(stats(plain), "a,3,2,0.6666666666666666,,,\n");
        assert_eq!(Scratch::with(plain).stdout("logstar why c b a.csv"), "source,target\nc,b\n");
    }
    assert_eq!(
        stats("%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n"),
        "1,2,1,1,,,\n3,1,0,,,,\n"
    );
    let fails = |links: &str, words| {
        Scratch::with(links).file("b.csv", SCORES).fails("logstar stats a.csv b.csv", words)
    };
    fails("source,target,p,q\na,b,0.5,0.7\n", &["--weight"]);
    fails("source,target,score\na,b,0.5\nb,c,\n", &["line 3"]);
    fails("id,component\na,a\nb,a\n", &["some have none"]);
}

#[test]
fn a_weight_runs_the_way_that_its_name_or_its_loops_show() {
    let rows = "a,b,1\nb,c,2\na,c,4\nc,d,3\n";
    for command in ["stats", "why a c", "resolve --max-size 2", "sweep"] {
        let run = |table: &str, flag: &str| {
            Scratch::with(table).stdout(&format!("logstar {command} a.csv {flag}"))
        };
        let named = |name: &str| format!("from,to,{name}\n{rows}");
        let [lower, higher] =
            ["--distance", "--similarity"].map(|flag| run(&named("weight"), flag));
        assert_ne!(lower, higher);
        for (name, expected) in
            [("mash_dist", &lower), ("evalue", &lower), ("ani", &higher), ("weight", &higher)]
        {
            assert_eq!(run(&named(name), ""), *expected, "{command}: {name}");
        }
        assert_eq!(run(&named("distance"), "--similarity"), higher);
        let diagonal = named("x") + "a,a,0\nb,b,0\n";
        assert_eq!(run(&diagonal, ""), run(&diagonal, "--distance"));
        Scratch::with(named("levenshtein"))
            .fails(&format!("logstar {command} a.csv"), &["--distance", "--similarity"]);
        assert_eq!(run(&named("levenshtein"), "--distance"), lower);
    }
}

#[test]
fn each_cluster_has_a_row_and_a_bar() {
    let scratch = Scratch::with(format!("{SCORES}a,a,1\ng,,\n"));
    assert_eq!(
        scratch.stdout("logstar stats a.csv --plot p.svg"),
        "component,size,links,density,weakest,source,target\na,4,5,0.6666666666666666,0.8,b,c\n-2,2,1,1,0.6,-2,7\ng,1,0,,,,\n"
    );
    assert_eq!(scratch.read("p.svg").matches("fill=\"#0072B2\"").count(), 3);
    let long = "seq 5000 | sed 's/$/,0/' | logstar stats --plot p.svg";
    assert!(
        scratch.stdout(long).contains("0,5001,5000,") && scratch.read("p.svg").contains("5001")
    );
    let null = if scratch.is_windows() { "NUL" } else { "/dev/null" };
    assert_eq!(scratch.stdout(&format!("logstar stats {null} --plot q.svg -o {null}")), "");
    assert_eq!(scratch.names(), ["a.csv", "p.svg", "q.svg"]);
}

#[test]
fn changes_are_listed_and_scored() {
    let scratch = Scratch::with("id,component\na,a\nb,a\nc,c\nd,d\ne,d\nf,f\ng,g\nh,h\n").file(
        "b.tsv",
        "record\tcluster\tnote\ng\tg\tx\n0\t0\t\nf\t0\t\ne\te\t\nd\td\t\nc\ta\t\nb\ta\t\na\ta\t\n",
    );
    assert_eq!(
        scratch.stdout("logstar compare a.csv - < b.tsv"),
        "old,new,ids\na,a,2\nc,a,1\nd,d,1\nd,e,1\nf,0,1\nh,,1\n,0,1\n"
    );
    let summary = scratch.stdout("logstar compare a.csv b.tsv --summary");
    assert!(
        summary.starts_with(
            r#"{"added":1,"removed":1,"merged":1,"split":1,"renamed":1,"precision":0.333"#
        ),
        "{summary}"
    );
    for (other, words) in [
        ("id,cluster\na,1\na,2\n", "is in both"),
        ("id,cluster\nx,1\n", "no ID is in both"),
        ("p edge 2 1\ne 1 2\n", "is a graph"),
    ] {
        scratch.fails(&format!("printf '{other}' | logstar compare a.csv -"), &[words]);
    }
    let lost = "printf 'id,email,cluster\na,a@x,1\nb,b@x,1\n' | logstar compare a.csv - --summary";
    assert!(scratch.stdout(lost).contains(r#""precision":1.0,"recall":0.5,"#));
    scratch.fails("logstar compare - -", &["only once"]);
    scratch.fails("logstar compare a.csv b.tsv -o a.csv", &["would be replaced"]);
}
