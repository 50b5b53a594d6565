//! Tables from tools that nobody has heard of: each is read right, or draws a warning.

use logstar_io::{Input, Links};
use rand::prelude::*;

use crate::{Notes, clusters};

/// What other columns hold. No one would take the `CLEAN` ones for IDs.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Decoy {
    Score,
    Percent,
    Flag,
    Bit,
    Date,
    RowNumber,
    Constant,
    Category,
    Count,
    Year,
    Length,
    Name,
    OtherId,
}

use Decoy::*;

const CLEAN: [Decoy; 6] = [Score, Percent, Flag, Bit, Date, RowNumber];
const OTHERS: [Decoy; 7] = [Constant, Category, Count, Year, Length, Name, OtherId];

fn word(rng: &mut StdRng) -> String {
    let syllables = ["zor", "quim", "vex", "bla", "thu", "nok", "yri", "glep", "wam", "ux"];
    (0..3).map(|_| *syllables.choose(rng).unwrap()).collect()
}

fn cell(decoy: Decoy, row: usize, rng: &mut StdRng) -> String {
    match decoy {
        Score => format!("{:.4}", rng.random::<f64>()),
        Percent => format!("{:.1}", rng.random_range(50.0..100.0)),
        Flag => rng.random::<bool>().to_string(),
        Bit => rng.random_range(0..2).to_string(),
        Date => format!("2024-{:02}-{:02}", rng.random_range(1..13), rng.random_range(1..29)),
        RowNumber => (row + 1).to_string(),
        Constant => "run7".into(),
        Category => (*["exact", "fuzzy", "manual"].choose(rng).unwrap()).into(),
        Count => rng.random_range(1..9).to_string(),
        Year => rng.random_range(1990..2025).to_string(),
        Length => rng.random_range(100..5000).to_string(),
        Name => word(rng),
        OtherId => format!("B-{}", rng.random_range(0..1_000_000)),
    }
}

fn id(style: u8, n: u64) -> String {
    let mixed = (n + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    match style {
        0 => n.to_string(),
        1 => (mixed >> 34).to_string(),
        2 => format!("rec-{n}-org"),
        3 => format!("{mixed:016x}"),
        4 => format!("u{}@example.org", mixed >> 44),
        _ => format!("sp|P{:05}|X", n),
    }
}

/// The table, and the same links alone.
fn tables(decoys: &[Decoy], rng: &mut StdRng) -> [String; 2] {
    let (rows, style) = (rng.random_range(30..400), rng.random_range(0..6));
    let ids = rows as u64 * rng.random_range(1..4);
    let mut links: Vec<[u64; 2]> =
        (0..rows).map(|_| [(); 2].map(|()| rng.random_range(0..ids))).collect();
    if rng.random() {
        links.sort_unstable();
    }
    let ends = [0, 1].map(|end| links.iter().map(|link| id(style, link[end])).collect::<Vec<_>>());
    let mut columns = ends.to_vec();
    for _ in 0..rng.random_range(1..6) {
        let decoy = *decoys.choose(rng).unwrap();
        columns.push((0..rows).map(|row| cell(decoy, row, rng)).collect());
    }
    columns.shuffle(rng);
    let names: Vec<_> =
        ('k'..).take(columns.len()).map(|last| format!("{}{last}", word(rng))).collect();
    let text = |header: String, columns: &[Vec<String>]| {
        let line =
            |row: usize| columns.iter().map(|cells| &*cells[row]).collect::<Vec<_>>().join(",");
        [header].into_iter().chain((0..rows).map(line)).collect::<Vec<_>>().join("\n")
    };
    [text(names.join(","), &columns), text("source,target".into(), &ends)]
}

/// How many of `count` tables were read right, and how many drew a warning.
fn trial(decoys: &[Decoy], count: u64) -> (u64, u64) {
    let (mut right, mut warned) = (0, 0);
    for seed in 0..count {
        let ([table, truth], notes) =
            (tables(decoys, &mut StdRng::seed_from_u64(seed)), Notes::default());
        let found = clusters(Links::new([Input::reader("a", table.as_bytes())]).observer(&notes));
        let expected = clusters(Links::new([Input::reader("b", truth.as_bytes())]));
        let notes = notes.0.into_inner().unwrap();
        let (is_right, is_loud) = (found.unwrap() == expected.unwrap(), notes.contains("warning"));
        assert!(is_right || is_loud, "seed {seed}: {notes}\n{table:.500}");
        assert!(!is_loud || decoys != CLEAN, "seed {seed}: {notes}\n{table:.500}");
        (right, warned) = (right + u64::from(is_right), warned + u64::from(is_loud));
    }
    println!("{count} tables among {decoys:?}: {right} right, {warned} with a warning");
    (right, warned)
}

/// `TABLES=10000` gives the figures in `docs/input.md`.
fn count() -> u64 {
    std::env::var("TABLES").map_or(500, |count| count.parse().unwrap())
}

#[test]
fn ends_among_scores_flags_dates_and_row_numbers_are_found_in_silence() {
    assert_eq!(trial(&CLEAN, count()), (count(), 0));
}

#[test]
fn among_anything_else_they_are_right_or_loud() {
    let (right, _) = trial(&[&CLEAN[..], &OTHERS].concat(), count());
    assert!(2 * right > count());
}

/// A header, and a row for each number from 1 to 100.
fn numbered(header: &str, row: fn(u32) -> String) -> String {
    [header.to_owned()].into_iter().chain((1..=100).map(row)).collect::<Vec<_>>().join("\n")
}

fn inspected(table: &str) -> ([usize; 2], bool) {
    let found = Links::new([Input::reader("a", table.as_bytes())]).inspect().unwrap().remove(0);
    (found.ends.unwrap(), !found.warnings.is_empty())
}

#[test]
fn columns_that_could_be_the_ends_are_never_passed_over() {
    let tree: fn(u32) -> String = |n| format!("{n},{},{}", n * 37 % 61 + 1, 20 + n * 7 % 45);
    for table in [
        &numbered("employee,manager,age", tree),
        &numbered("id,parent_id,root_id", |n| format!("{n},{},{}", n * 37 % 61, n * 7 % 61)),
        "user_id,email,created_by,updated_by\n1,a@x.com,ann,bob\n2,a@x.com,bob,ann\n3,c@x.com,cy,cy\n",
        "customer,product,billing_city,shipping_city\nc1,101,Leeds,Leeds\nc2,102,York,Bath\nc3,103,Bath,York\n",
        "customer_id,email,referrer_id\nc1,a@x.com,c2\nc2,b@x.com,c3\n",
        "id1,id2,left_name,right_name,similarity\n1,2,Acme,Acme,1.0\n3,4,Acme,Acme Inc,0.9\n",
        "source,target,name_l,name_r,match_probability\n1,2,al,al,0.9\n3,4,al,al,0.95\n",
        "node1,node2,u,v,length\n1,2,0.5,0.25,3\n",
        "source,target,Cluster ID,confidence_score\na,b,0,0.5\n",
    ] {
        assert_eq!(inspected(table).0, [0, 1], "{table:.200}");
    }
    assert_eq!(inspected("user_id,item_id,city\nu1,101,Leeds\nu2,102,York\n"), ([0, 1], false));
}

#[test]
fn first_columns_that_are_likely_something_else_are_doubted() {
    for table in [
        "Interaction ID,Interactor A,Interactor B\n103,6416,2318\n117,84665,88\n183,90,2339\n",
        &numbered("", |n| format!("{} {} {}", 1_600_000_000 + 20 * n, n * 7 % 90, n * 11 % 89)),
        &numbered("year,month,origin,dest", |n| format!("2013,{},JFK,ATL", 1 + n / 20)),
        "0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n",
    ] {
        assert_eq!(inspected(table), ([0, 1], true), "{table:.200}");
    }
}
