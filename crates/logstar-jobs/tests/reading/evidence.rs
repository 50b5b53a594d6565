//! Tables from tools that nobody has heard of: each is read right, or stops and says how to read it.

use logstar_read::source::Input;
use rand::prelude::*;

use crate::job;
use crate::{clusters, configure, stops};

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

/// The table, the same links alone, and the names of its ends in its own order.
fn tables(decoys: &[Decoy], rng: &mut StdRng) -> [String; 4] {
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
    let mut ours =
        names.iter().zip(&columns).filter(|it| ends.contains(it.1)).map(|it| it.0.clone());
    let [source, target] = [(); 2].map(|()| ours.next().unwrap());
    [text(names.join(","), &columns), text("source,target".into(), &ends), source, target]
}

/// How many of `count` tables were read with no flag. None is read wrongly, and each of the others
/// stops with the right flags among its advice.
fn trial(decoys: &[Decoy], count: u64) -> u64 {
    let read = |table: &str, flags: &str| {
        clusters(configure(job([Input::reader("a", table.as_bytes())]), flags))
    };
    let is_read = |&seed: &u64| {
        let [table, truth, source, target] = tables(decoys, &mut StdRng::seed_from_u64(seed));
        let found = read(&table, "");
        let is_read = found.is_ok();
        let found = found.or_else(|stop| {
            let (stop, advice) = (stop.to_string(), format!("--source {source} --target {target}"));
            assert!(
                stop.contains(&advice) || stop.ends_with("or others"),
                "seed {seed}: {stop}\n{table:.500}"
            );
            read(&table, &format!("source={source} target={target}"))
        });
        assert!(found.unwrap() == read(&truth, "").unwrap(), "seed {seed}:\n{table:.500}");
        is_read
    };
    let read = (0..count).filter(is_read).count() as u64;
    println!("{count} tables among {decoys:?}: {read} read, {} stopped", count - read);
    read
}

/// `TABLES=10000` gives the figures in `docs/input.md`.
fn count() -> u64 {
    std::env::var("TABLES").map_or(500, |count| count.parse().unwrap())
}

#[test]
fn ends_among_scores_flags_dates_and_row_numbers_need_no_flag() {
    assert_eq!(trial(&CLEAN, count()), count());
}

#[test]
fn among_anything_else_they_are_right_or_a_stop() {
    assert!(2 * trial(&[&CLEAN[..], &OTHERS].concat(), count()) > count());
}

/// A header, and a row for each number from 1 to 100.
fn numbered(header: &str, row: fn(u32) -> String) -> String {
    [header.to_owned()].into_iter().chain((1..=100).map(row)).collect::<Vec<_>>().join("\n")
}

/// None at a stop.
fn ends(table: &str) -> Option<[usize; 2]> {
    job([Input::reader("a", table.as_bytes())]).inspect().ok()?.remove(0).ends
}

#[test]
fn columns_that_could_be_the_ends_are_never_passed_over() {
    let tree: fn(u32) -> String = |n| format!("{n},{},{}", n * 37 % 61 + 1, 20 + n * 7 % 45);
    for table in [
        &numbered("employee,manager,age", tree),
        &numbered("id,parent_id,root_id", |n| format!("{n},{},{}", n * 37 % 61, n * 7 % 61)),
        "user_id,email,created_by,updated_by\n1,a@x.com,ann,bob\n2,a@x.com,bob,ann\n3,c@x.com,cy,cy\n",
        "customer,product,billing_city,shipping_city\nc1,101,Leeds,Leeds\nc2,102,York,Bath\nc3,103,Bath,York\n",
        "id1,id2,left_name,right_name,similarity\n1,2,Acme,Acme,1.0\n3,4,Acme,Acme Inc,0.9\n",
        "source,target,name_l,name_r,match_probability\n1,2,al,al,0.9\n3,4,al,al,0.95\n",
        "node1,node2,u,v,length\n1,2,0.5,0.25,3\n",
        "source,target,Cluster ID,confidence_score\na,b,0,0.5\n",
    ] {
        assert!(ends(table).is_none_or(|ends| ends == [0, 1]), "{table:.200}");
    }
    let table = "user_id,item_id,city\nu1,101,Leeds\nu2,102,York\n";
    stops(table, "", &[("--source user_id --target item_id", "101+u1 / 102+u2")]);
}

#[test]
fn there_is_no_falling_back_on_the_first_two_columns() {
    for (table, expected) in [
        (
            "Interaction ID,Interactor A,Interactor B\n103,6416,2318\n117,84665,88\n183,90,2339\n",
            None,
        ),
        (
            &numbered("", |n| format!("{} {} {}", 1_600_000_000 + 20 * n, n * 7 % 90, n * 11 % 89)),
            Some([1, 2]),
        ),
        (
            &numbered("year,month,origin,dest", |n| format!("2013,{},JFK,ATL", 1 + n / 20)),
            Some([2, 3]),
        ),
        ("from_bank,from_account,to_bank,to_account\nH,A1,I,A2\nI,A2,H,A3\nH,A4,I,A5\n", None),
        (
            "CHR_A BP_A SNP_A CHR_B BP_B SNP_B\n1 10 r1 1 20 r2\n1 20 r2 1 35 r3\n1 90 r4 1 95 r5\n",
            Some([2, 5]),
        ),
        (
            &numbered("", |n| {
                format!("{} {} {}", 20 * (n / 2), 9100 + n * 7 % 90, 9100 + n * 11 % 89)
            }),
            Some([1, 2]),
        ),
        (&numbered("", |n| format!("{},{},{},0.5", n / 3, n % 3 + 1, n * 7 % 33)), None),
        (
            &numbered(",0,1,2", |n| format!("{n},{},{},{}", n * 7 % 90, n * 11 % 89, n * 5 % 91)),
            None,
        ),
        ("0,1,2,4,5,7,8,9,10\n1,2,3,5,6,8,9,10,11\n", None),
        ("0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", None),
        ("p,q,r\n1,2,3\n3,3,1\n2,9,2\n", None),
        ("customer_id,email,referrer_id\nc1,a@x.com,c2\nc2,b@x.com,c3\n", Some([0, 2])),
    ] {
        assert_eq!(ends(table), expected, "{table:.200}");
    }
}
