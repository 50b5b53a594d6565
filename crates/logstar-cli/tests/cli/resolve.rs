use std::collections::BTreeSet;

use rand::prelude::*;

use crate::scratch::Scratch;

const SCORES: &str = "source,target,score\na,b,0.9\nb,c,0.8\nc,d,0.95\n";

/// In the order of IDs.
const IDS: [&str; 9] = ["-3", "2", "9", "10", "007", "B", "a", "ab", "z"];

#[test]
fn random_links_and_rules_give_what_a_plain_model_does() {
    let rng = &mut StdRng::seed_from_u64(1);
    for round in 0..60 {
        let mut pair = || [(); 2].map(|()| rng.random_range(0..IDS.len()));
        let (apart, ends) = (pair(), Vec::from_iter((0..16).map(|_| pair())));
        let mut links = Vec::from_iter(ends.into_iter().map(|ends| (rng.random_range(1..4), ends)));
        let values = [["", "p", "q", "r", "s"], ["", "", "", "p", "q"]];
        let [shop, tax] = values.map(|values| IDS.map(|_| *values.choose(rng).unwrap()));
        let row = |&(weight, [a, b]): &(i32, [usize; 2])| format!("{},{},{weight}", IDS[a], IDS[b]);
        let nodes = (0..IDS.len()).map(|i| format!("{},{},{}\n", IDS[i], shop[i], tax[i]));
        let scratch = Scratch::with(format!(
            "source,target,weight\n{}",
            Vec::from_iter(links.iter().map(row)).join("\n")
        ))
        .file("n.csv", format!("id,shop,tax\n{}", String::from_iter(nodes)))
        .file("no.csv", format!("source,target\n{},{}\n", IDS[apart[0]], IDS[apart[1]]));

        let (flag, sign) = [("", -1), ("--distance", 1)][round % 2];
        links.sort_by_key(|&(weight, [a, b])| (sign * weight, a.min(b), a.max(b)));
        let mut labels = Vec::from_iter(0..IDS.len());
        let [mut kept, mut refused] =
            ["\n", ",rule\n"].map(|end| format!("source,target,weight{end}"));
        for link in &links {
            let [a, b] = link.1.map(|end| labels[end]);
            let both = Vec::from_iter((0..IDS.len()).filter(|&i| [a, b].contains(&labels[i])));
            let filled = |all: [&'static str; 9]| {
                both.iter().map(move |&i| all[i]).filter(|value| !value.is_empty())
            };
            let rules = [
                ("distinct", BTreeSet::from_iter(filled(shop)).len() < filled(shop).count()),
                ("agree", BTreeSet::from_iter(filled(tax)).len() > 1),
                ("max-size", both.len() > 3),
                ("apart", apart[0] != apart[1] && apart.iter().all(|end| both.contains(end))),
            ];
            match rules.iter().find(|rule| rule.1) {
                _ if a == b => {}
                Some((rule, _)) => refused += &format!("{},{rule}\n", row(link)),
                None => {
                    kept += &(row(link) + "\n");
                    both.iter().for_each(|&i| labels[i] = a.min(b));
                }
            }
        }
        let mut rows = Vec::from_iter(labels.into_iter().zip(0..));
        rows.sort_unstable();
        let rows = String::from_iter(
            rows.iter().map(|&(label, i): &(usize, usize)| format!("{},{}\n", IDS[i], IDS[label])),
        );
        let rules = "--nodes n.csv --apart no.csv --max-size 3 --agree tax --distinct shop";
        let found = scratch
            .stdout(&format!("logstar resolve a.csv {rules} {flag} --sort --kept k --refused r"));
        assert_eq!(
            [found, scratch.read("k"), scratch.read("r")],
            [format!("id,component\n{rows}"), kept, refused]
        );
    }
}

#[test]
fn datasets_and_sides_hold_one_each_and_pairs_to_keep_apart_may_be_spelt_either_way() {
    let header = "source_dataset_l,unique_id_l,source_dataset_r,unique_id_r,match_probability\n";
    let scratch = Scratch::with(format!("{header}p:x,1,p:y,1,0.9\np:x,2,p:y,1,0.8\n"))
        .file("as-read.csv", format!("{header}p:x,1,p:y,1,0\n"))
        .file("as-written.csv", "source,target\np\\:x:1,p\\:y:1\n")
        .file("b.csv", "left,right,score\n1,1,0.9\n2,1,0.8\n")
        .file("swapped.csv", "right,left\n1,2\n");
    let refused = |flags: &str| {
        scratch.stdout(&format!("logstar resolve {flags} --refused - -o out | tail -n +2"))
    };
    assert_eq!(refused("a.csv --one-per-dataset"), "p\\:x:2,p\\:y:1,0.8,one-per-dataset\n");
    for apart in ["as-read.csv", "as-written.csv"] {
        assert_eq!(
            refused(&format!("a.csv --one-per-dataset --apart {apart}")),
            "p\\:x:1,p\\:y:1,0.9,apart\n"
        );
    }
    assert_eq!(
        refused("b.csv --bipartite --one-per-dataset"),
        "left:2,right:1,0.8,one-per-dataset\n"
    );
    assert_eq!(
        refused("b.csv --bipartite --header --apart swapped.csv"),
        "left:2,right:1,0.8,apart\n"
    );
}

#[test]
fn an_earlier_result_is_joined_first_unless_it_breaks_a_rule() {
    let scratch = Scratch::with(SCORES).file("old.csv", "id,component\nb,b\nc,b\n");
    let line = "logstar resolve a.csv old.csv --min-weight 0.5 --max-size";
    assert_eq!(scratch.stdout(&format!("{line} 2")), "id,component\na,a\nb,b\nc,b\nd,d\n");
    scratch.fails(&format!("{line} 1"), &["earlier result", "\"c\"", "--max-size"]);
}

#[test]
fn a_rule_that_cannot_mean_what_it_says_stops_the_job() {
    let scratch = Scratch::with(SCORES)
        .file("twice.csv", "id,tax\na,1\na,2\n")
        .file("others.csv", "id,tax\nx,1\n")
        .file("nulls.csv", "id,tax\na,NULL\nb,NULL\n")
        .file("some.csv", "id,tax\na,NULL\nb,NULL\nc,7\n")
        .file("no.csv", "source,target\nx,y\n");
    for (flags, words) in [
        ("--agree tax", "--nodes"),
        ("--agree tax --nodes twice.csv", "both \"1\" and \"2\""),
        ("--distinct vat --nodes twice.csv", "no such column"),
        ("--distinct tax --nodes others.csv", "forbids nothing"),
        ("--distinct tax --nodes nulls.csv", "forbids nothing"),
        ("--apart no.csv", "forbids nothing"),
        ("--one-per-dataset", "--source-dataset"),
        ("--kept k --refused k", "would be replaced"),
        ("--kept a.csv", "would be replaced"),
    ] {
        scratch.fails(&format!("logstar resolve a.csv {flags}"), &[words]);
    }
    let line = "logstar resolve a.csv --distinct tax --nodes some.csv --summary";
    assert!(scratch.stdout(line).ends_with("\"components\":1,\"largest\":4,\"refused\":0}\n"));
}

#[test]
fn a_rule_that_may_not_mean_what_it_says_stops_the_job() {
    for (other, flags, words) in [
        ("source,target\n7,8\n", "--apart b.csv", "forbids nothing"),
        ("", "- --apart -", "only once"),
        ("p,q,g\nx,y,x\n", "--nodes b.csv --agree g", "calls their IDs id"),
        ("id,g\n1,x\n", "--nodes b.csv --agree g -o b.csv", "would be replaced (b.csv)"),
    ] {
        let scratch = Scratch::with("source,target,score\n1,2,0.5\n").file("b.csv", other);
        scratch.fails(&format!("logstar resolve a.csv {flags}"), &[words]);
    }
}
