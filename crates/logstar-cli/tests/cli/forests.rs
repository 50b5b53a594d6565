//! `mst` and `sweep`.

use logstar::graph::{Order, spanning_forest};
use rand::prelude::*;

use crate::scratch::Scratch;

#[test]
fn rows_come_by_weight_with_ties_to_the_earlier_and_weights_at_their_shortest() {
    let scratch = Scratch::with(
        "b,c,1.0\na,c,1\nb,a,0.0\na,b,-0\na,a,-9\nd,e,1E-300\ne,f,5e10\nf,g,-0.50\nh,,\n",
    );
    let lightest = "source,target,weight\nf,g,-0.5\nb,a,0\nd,e,1e-300\nb,c,1\ne,f,50000000000\n";
    assert_eq!(scratch.stdout("logstar mst a.csv"), lightest);
    assert_eq!(scratch.stdout("logstar mst a.csv -o f.parquet; logstar mst f.parquet"), lightest);
    let heaviest = scratch.stdout("logstar mst a.csv --maximum --min-weight 0 --max-weight 1");
    assert_eq!(heaviest, "source,target,weight\nb,c,1\na,c,1\nd,e,1e-300\n");
    assert_eq!(
        scratch.stdout("logstar mst a.csv --maximum --summary"),
        "{\"nodes\":8,\"edges\":8,\"components\":3,\"largest\":4,\"forest_edges\":5,\"forest_weight\":50000000001.5}\n"
    );
}

#[test]
fn weights_must_be_there() {
    Scratch::with("a,b,1\nb,c,nan\n").fails("logstar mst a.csv", &["line 2", "nan"]);
    Scratch::with("id,component\na,a\n").fails("logstar sweep a.csv", &["links are needed"]);
    assert_eq!(Scratch::with("").stdout("logstar mst a.csv"), "source,target,weight\n");
}

#[test]
fn more_links_than_the_buffer_holds_give_the_forest_of_them_all() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut edge =
        |_| (rng.random_range(0..900), rng.random_range(0..900), rng.random_range(0..3000));
    let edges: Vec<(u32, u32, u32)> = (0..2_200_000).map(&mut edge).collect();
    let rows = |edges: &[(u32, u32, u32)]| -> String {
        edges.iter().map(|(a, b, weight)| format!("{a},{b},{weight}\n")).collect()
    };
    let expected = rows(spanning_forest(900, &edges, Order::Lightest).unwrap().edges());
    let scratch = Scratch::with(rows(&edges));
    for threads in [1, 3] {
        assert!(
            scratch.stdout(&format!("logstar mst a.csv --threads {threads} | tail -n +2"))
                == expected
        );
    }
}

const SCORES: &str = "source,target,score\na,b,0.95\nb,c,0.7\nc,d,-0.5\na,d,-1\ne,e,1\n";

#[test]
fn thresholds_are_inclusive_and_in_the_order_given() {
    let sweep =
        |flags| Scratch::with(SCORES).stdout(&format!("logstar sweep a.csv {flags} | tail -n +2"));
    assert_eq!(sweep("--thresholds -0.5,1,0.7"), "-0.5,2,4,1\n1,5,1,5\n0.7,3,3,2\n");
    assert_eq!(sweep("--distance --thresholds -2,-0.5"), "-2,5,1,5\n-0.5,3,3,2\n");
    assert_eq!(sweep(""), "-0.5,2,4,1\n0.7,3,3,2\n0.95,4,2,3\n");
    Scratch::with(SCORES).fails("logstar sweep a.csv --thresholds 1,x", &["--thresholds"]);
}

#[test]
fn picked_thresholds_are_round_and_follow_even_a_skewed_forest() {
    let path: String = (0..2000).map(|i| format!("{i},{},{:e}\n", i + 1, 0.9f64.powi(i))).collect();
    let rows = Scratch::with(path).stdout("logstar sweep a.csv --distance");
    let rows: Vec<Vec<_>> = rows.lines().skip(1).map(|row| row.split(',').collect()).collect();
    let components: Vec<i32> = rows.iter().map(|row| row[1].parse().unwrap()).collect();
    assert_eq!((components[0], components.last()), (2000, Some(&1)));
    assert!(rows.len() <= 32 && components.windows(2).all(|pair| pair[0] - pair[1] < 300));
    assert!(["0.05", "0.5", "0.95"].iter().all(|it| rows.iter().any(|row| row[0] == *it)));
    assert!(rows[1..].iter().all(|row| row[0].len() <= 7), "{rows:?}");
}

#[test]
fn the_plot_has_every_point_and_escapes_its_title() {
    let scratch = Scratch::new().file("<b>&\x01.csv", SCORES);
    for (thresholds, points) in [
        ("0.5,0.9,0", 3),
        ("0", 1),
        ("5", 1),
        ("inf", 0),
        ("-1e308,1e308", 2),
        ("0,5e-324", 2),
        ("1,1.0000000000000002", 2),
        ("1e-300,1e-9,1", 3),
    ] {
        scratch.stdout(&format!("logstar sweep *.csv --plot p.svg --thresholds {thresholds}"));
        let svg = scratch.read("p.svg");
        assert!(svg.contains(r"&lt;b&gt;&amp;\u{1}.csv") && !svg.contains("NaN"));
        assert_eq!(svg.matches("<circle").count(), 2 * points);
    }
    // The line has a step for each weight, whatever the rows are.
    scratch.stdout("seq 40 | sed 's/.*/0,&,&/' | logstar sweep --thresholds 1 --plot p.svg");
    assert!(
        scratch
            .read("p.svg")
            .lines()
            .any(|line| line.starts_with("<polyline") && line.matches(',').count() == 80)
    );
    scratch.fails("logstar sweep *.csv --plot p.png", &["SVG"]);
}
