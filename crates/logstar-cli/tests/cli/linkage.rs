//! Clusters that do not chain, and thresholds.

use crate::scratch::Scratch;

const CHAIN: &str = "source,target,score\na,b,0.9\nb,c,0.8\nc,d,0.95\nd,e,0.7\n";
const TRIANGLE: &str = "source,target,score\na,b,0.875\nb,c,0.75\na,c,0.625\nc,d,0.5\nd,e,0.9375\n";

/// The second column, joined.
pub(crate) fn names(scratch: &Scratch, line: &str) -> String {
    scratch.stdout(line).lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect()
}

#[test]
fn a_representative_names_its_cluster_and_keeps_its_row() {
    let nodes = "id,length,seen\na,500,1/31/2026\nb,400,12/30/2025\nc,300,\nd,2e2,2/1/2026\ne,900,NULL\nf,100,\n";
    let scratch = Scratch::with(CHAIN).file("n.csv", nodes);
    let resolve = "logstar resolve a.csv --nodes n.csv --linkage representative";
    for (flags, expected) in [
        ("", "bbbddf"),
        ("--cut 0.8", "bbbdef"),
        ("--max-size 2", "abbddf"),
        ("--prefer max:length", "aaccef"),
        ("--prefer min:length", "bbdddf"),
        ("--prefer max:seen", "aadddf"),
    ] {
        assert_eq!(names(&scratch, &format!("{resolve} {flags}")), expected, "{flags}");
    }
    scratch.stdout(&format!("{resolve} --max-size 2 --kept k.csv --refused r.csv -o c.csv"));
    assert_eq!(scratch.read("k.csv"), "source,target,weight\nb,c,0.8\nd,e,0.7\n");
    assert_eq!(scratch.read("r.csv"), "source,target,weight,rule\na,b,0.9,max-size\n");
    assert_eq!(
        scratch.stdout("logstar label n.csv c.csv --keep representative | cut -c1 | tr -d '\\n'"),
        "iabdf"
    );
    scratch.fails(
        "grep -v ^b n.csv | logstar label - c.csv --keep representative",
        &["\"b\"", "dropped"],
    );
    scratch.fails(
        "printf 'id,cluster\\na,1\\n' | logstar label n.csv - --keep representative",
        &["no representative"],
    );
    scratch.fails(&format!("{resolve} --prefer max:size"), &["--prefer", "no such column"]);
    scratch.fails(
        "logstar resolve a.csv --nodes n.csv --prefer max:length",
        &["--linkage representative"],
    );
}

#[test]
fn average_and_complete_linkage_stop_at_the_cut() {
    let scratch = Scratch::with(TRIANGLE);
    for (flags, expected) in [
        ("complete", "aaadd"),
        ("complete --cut 0.7", "aacdd"),
        ("average --cut 0.25", "aaadd"),
        ("average --cut 0.08", "aaaaa"),
        ("average --cut 0.25 --missing 0.2", "aaaaa"),
        ("average --distance --cut 0.8 --missing 1", "abcce"),
        ("single --cut 0.75", "aaadd"),
    ] {
        assert_eq!(
            names(&scratch, &format!("logstar resolve a.csv --linkage {flags}")),
            expected,
            "{flags}"
        );
    }
    let resolve = "logstar resolve a.csv --linkage average";
    scratch.stdout(&format!("{resolve} --cut 0.25 --kept k.csv"));
    assert_eq!(scratch.read("k.csv"), "source,target,weight\nd,e,0.9375\na,b,0.875\nb,c,0.75\n");
    scratch.fails(resolve, &["--cut"]);
    scratch.fails(&format!("{resolve} --cut 0.8 --distance"), &["--missing"]);
    scratch.fails(&format!("{resolve} --cut 80"), &["--cut 0.8"]);
}

#[test]
fn a_cut_is_limit_enough_for_a_matrix_and_links_need_no_weights() {
    let scratch = Scratch::with(",a,b,c\na,0,0.1,0.7\nb,0.1,0,0.1\nc,0.7,0.1,0\n");
    assert_eq!(names(&scratch, "logstar resolve a.csv --linkage average --cut 0.4"), "aaa");
    assert_eq!(names(&scratch, "logstar resolve a.csv --linkage average --cut 0.39"), "aac");
    let bare = Scratch::with("source,target\nb,c\na,b\n");
    assert_eq!(names(&bare, "logstar resolve a.csv --linkage complete --kept k.csv"), "aca");
    assert_eq!(bare.read("k.csv"), "source,target,weight\na,b,1\n");
    Scratch::with("source,target,score\na,b,high\n")
        .fails("logstar resolve a.csv", &["weights are needed"]);
}

#[test]
fn several_thresholds_make_one_table() {
    let scratch = Scratch::with(TRIANGLE);
    let expected = "id,component_0.9,component_0.75\na,a,a\nb,b,a\nc,c,a\nd,d,d\ne,d,d\n";
    assert_eq!(scratch.stdout("logstar components a.csv --thresholds .90,0.75"), expected);
    assert_eq!(scratch.stdout("(head -1 a.csv; tail -n +2 a.csv | sort -r) | logstar components --thresholds .90,0.75 --sort"), expected);
    assert_eq!(names(&scratch, "logstar components a.csv --thresholds 0.625 --distance"), "abaae");
    scratch.fails("logstar components a.csv --thresholds 0.9,90", &["--thresholds 0.9"]);
    scratch.fails("logstar components a.csv --thresholds 0.9,.9", &["twice"]);
}

#[test]
fn sweep_scores_as_compare_does_and_finds_the_best_threshold() {
    // Pairs are true above 0.6135, which no round number is near.
    let weight = |pair: usize| 0.5 + pair as f64 * 0.001;
    let links = (0..300).map(|it| format!("a{it},b{it},{:.3}\n", weight(it)));
    let truth =
        (0..301).map(|it| format!("a{it},p{it}\nb{it},{}{it}\n", if it > 113 { "p" } else { "q" }));
    let scratch = Scratch::with(format!("source,target,score\n{}", String::from_iter(links)))
        .file("t.csv", format!("id,person\n{}", String::from_iter(truth)));
    let rows = scratch.stdout("logstar sweep a.csv --truth t.csv --plot p.svg");
    let best = rows.lines().skip(1).max_by_key(|row| row.rsplit(',').next()).unwrap();
    let [threshold, .., precision, recall, f1] = Vec::from_iter(best.split(','))[..] else {
        panic!()
    };
    assert_eq!((threshold, precision), ("0.614", "1"));
    let compared = scratch
        .stdout("logstar components a.csv --min-weight 0.614 | logstar compare t.csv - --summary");
    assert!(compared.contains(&format!("\"recall\":{recall},\"f1\":{f1},")), "{compared}");
    assert!(rows.contains("\n0.54,") && scratch.read("p.svg").contains("recall"));
    scratch.fails(
        "printf 'id,person\\nx,1\\n' | logstar sweep a.csv --truth -",
        &["none of these IDs"],
    );
}

#[test]
fn density_counts_each_pair_once() {
    let scratch = Scratch::with("source,target\na,a\na,b\nb,a\nb,b\nb,c\nc,b\nc,c\n");
    assert!(scratch.stdout("logstar stats a.csv").ends_with("\na,3,7,0.6666666666666666,,,\n"));
}

#[test]
fn no_other_weight_changes_how_decimals_are_summed() {
    let links = "a,b,0.9\na,c,0.9\nb,c,0.9\na,d,0.7\nb,d,0.7\nc,d,0.7\n";
    for other in ["a,a,0.9999999999999999", "a,b,0.30000000000000004", "x,y,1e-20", "x,y,1e20"] {
        let scratch = Scratch::with(format!("source,target,weight\n{other}\n{links}"));
        assert!(
            scratch.stdout("logstar resolve a.csv --linkage average --cut 0.7").ends_with("d,a\n")
        );
    }
}
