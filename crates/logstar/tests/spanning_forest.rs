//! Forests against Prim's algorithm, and what is read off them against the whole graph.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use logstar::UnionFind;
use logstar::graph::{ForestBuilder, ForestError, Order, Weight, spanning_forest};
use rand::prelude::*;

type Edges<W> = Vec<(u32, u32, W)>;

/// Prim's algorithm, with no union-find and no keys.
fn prim<W: Weight>(n: usize, edges: &Edges<W>, maximum: bool) -> Vec<usize> {
    let mut by_rank: Vec<_> = (0..edges.len()).collect();
    by_rank.sort_by(|&a, &b| {
        let order: Ordering = edges[a].2.partial_cmp(&edges[b].2).unwrap();
        if maximum { order.reverse() } else { order }
    });
    let mut leaving = vec![Vec::new(); n];
    for (rank, &(a, b, _)) in by_rank.iter().map(|&index| &edges[index]).enumerate() {
        leaving[a as usize].push((rank, b as usize));
        leaving[b as usize].push((rank, a as usize));
    }
    let (mut reached, mut ranks) = (vec![false; n], BTreeSet::new());
    for start in 0..n {
        let mut frontier = BTreeSet::from([(None, start)]);
        while let Some((rank, vertex)) = frontier.pop_first() {
            if !std::mem::replace(&mut reached[vertex], true) {
                ranks.extend(rank);
                frontier.extend(leaving[vertex].iter().map(|&(rank, next)| (Some(rank), next)));
            }
        }
    }
    ranks.into_iter().map(|rank: usize| by_rank[rank]).collect()
}

fn multigraph<W>(
    n: u32,
    m: usize,
    rng: &mut StdRng,
    weight: impl Fn(usize, &mut StdRng) -> W,
) -> Edges<W> {
    (0..m).map(|i| (rng.random_range(0..n), rng.random_range(0..n), weight(i, rng))).collect()
}

fn assert_matches_prim<W: Weight>(n: usize, edges: &Edges<W>) {
    for maximum in [false, true] {
        let find = |n, edges| {
            spanning_forest(n, edges, if maximum { Order::Heaviest } else { Order::Lightest })
        };
        let (forest, expected) = (find(n, edges).unwrap(), prim(n, edges, maximum));
        assert!(forest.edge_indices() == expected);
        assert!(forest.edges().iter().eq(expected.iter().map(|&index| &edges[index])));
    }
}

fn assert_all_shapes_match_prim<W: Weight>(weight: impl Fn(usize, &mut StdRng) -> W) {
    let mut rng = StdRng::seed_from_u64(1);
    for (n, m) in [(1, 0), (1, 300), (2, 5), (9, 20), (30, 3000), (1000, 400), (1000, 9000)] {
        let edges = multigraph(n, m, &mut rng, &weight);
        assert_matches_prim(n as usize, &edges);
        assert_matches_prim(n as usize + 2, &edges);
    }
}

#[test]
fn every_kind_of_weight_matches_prim() {
    let special =
        [0.0, -0.0, 5e-324, -5e-324, 1.0, -1.0, f64::MAX, f64::INFINITY, f64::NEG_INFINITY];
    assert_all_shapes_match_prim(|_, rng| *special.choose(rng).unwrap());
    assert_all_shapes_match_prim(|_, rng| rng.random::<f64>() - 0.5);
    assert_all_shapes_match_prim(|_, rng| (rng.random::<f32>() - 0.5).powi(31));
    assert_all_shapes_match_prim(|_, rng| rng.random::<i8>());
    assert_all_shapes_match_prim(|_, rng| rng.random::<i64>());
    assert_all_shapes_match_prim(|_, rng| u64::MAX - rng.random_range(0..50));
    assert_all_shapes_match_prim(|index, _| index);
    assert_all_shapes_match_prim(|_, _| 1u32);
}

#[test]
fn large_graphs_and_those_that_filtering_cannot_thin_match_prim() {
    let mut rng = StdRng::seed_from_u64(2);
    assert_matches_prim(
        20_000,
        &multigraph(20_000, 200_000, &mut rng, |_, rng| rng.random::<u16>()),
    );
    // The lightest edges are all loops, and then join only neighbours on a line.
    let mut edges = multigraph(50, 100_000, &mut rng, |_, _| 0);
    edges.iter_mut().for_each(|(a, b, weight)| *weight = (*a / 5).abs_diff(*b / 5));
    edges.iter_mut().filter(|edge| edge.2 < 4).for_each(|edge| edge.1 = edge.0);
    assert_matches_prim(50, &edges);
}

#[test]
fn a_streamed_forest_is_the_same_at_any_buffer_size() {
    let edges = multigraph(60, 700, &mut StdRng::seed_from_u64(3), |_, rng| rng.random_range(0..9));
    for buffer_len in (0..70).chain([333, 699, 700, 701]) {
        for (builder, whole) in [
            (
                ForestBuilder::new(Order::Lightest),
                spanning_forest(60, &edges, Order::Lightest).unwrap(),
            ),
            (
                ForestBuilder::new(Order::Heaviest),
                spanning_forest(60, &edges, Order::Heaviest).unwrap(),
            ),
        ] {
            let mut builder = builder.buffer_len(buffer_len);
            for batch in edges.chunks(13) {
                builder.grow(batch.iter().map(|&(a, b, _)| a.max(b) as usize + 1).max().unwrap());
                builder.add_edges(batch.iter().copied()).unwrap();
            }
            let streamed = builder.finish().unwrap();
            assert_eq!(
                (streamed.edge_indices(), streamed.edges()),
                (whole.edge_indices(), whole.edges())
            );
        }
    }
}

#[test]
fn the_first_bad_edge_is_named() {
    let mut edges = vec![(0, 1, 1.0); 100_000];
    edges[99_000].2 = f32::NAN;
    assert!(matches!(
        spanning_forest(2, &edges, Order::Heaviest),
        Err(ForestError::NanWeight { edge: 99_000, .. })
    ));
    edges[7].0 = 2;
    let message = "edge 7 ends at vertex 2, but there are only 2";
    assert_eq!(spanning_forest(2, &edges, Order::Lightest).unwrap_err().to_string(), message);

    let mut builder = ForestBuilder::new(Order::Lightest).buffer_len(2);
    builder.grow(2);
    assert_eq!(builder.add_edges(edges).unwrap_err().to_string(), message);
    assert_eq!(builder.finish().unwrap().edge_indices(), [0]);
    assert!(matches!(
        spanning_forest::<u8>(usize::MAX, &[], Order::Lightest),
        Err(ForestError::Capacity(_))
    ));
}

#[test]
fn clusters_and_statistics_at_any_threshold_are_those_of_the_whole_graph() {
    let edges = multigraph(300, 900, &mut StdRng::seed_from_u64(4), |_, rng| {
        f64::from(rng.random_range(-9..9))
    });
    let thresholds = [3.0, -9.0, f64::NAN, -0.0, 8.0, -20.0, 3.0, -6.5, f64::INFINITY];
    for maximum in [false, true] {
        let find = |n, edges| {
            spanning_forest(n, edges, if maximum { Order::Heaviest } else { Order::Lightest })
        };
        let forest = find(305, &edges).unwrap();
        for (threshold, level) in thresholds.into_iter().zip(forest.sweep(&thresholds)) {
            let mut sets = UnionFind::new(305);
            let counts = |weight| if maximum { weight >= threshold } else { weight <= threshold };
            edges
                .iter()
                .filter(|edge| counts(edge.2))
                .for_each(|edge| _ = sets.union(edge.0, edge.1));
            assert_eq!(forest.clusters_at(threshold).labels(), sets.labels());
            let singletons = sets.sets().iter().filter(|set| set.len() == 1).count();
            assert_eq!(level.threshold.to_bits(), threshold.to_bits());
            assert_eq!(
                (level.components, level.largest, level.singletons),
                (sets.set_count(), sets.largest_set_size(), singletons)
            );
        }
    }
}

#[test]
fn the_merge_table_has_the_layout_of_scipy() {
    let points = [0, 10, 1, 14, 3i32];
    let pairs = (0..5).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges: Edges<_> =
        pairs.map(|(a, b)| (a, b, (points[a as usize] - points[b as usize]).abs())).collect();
    // `linkage([[0], [10], [1], [14], [3]], "single")`
    let table = [[0., 2., 1., 2.], [4., 5., 2., 3.], [1., 3., 4., 2.], [6., 7., 7., 5.]];
    assert_eq!(spanning_forest(5, &edges, Order::Lightest).unwrap().linkage(), table);

    let two_trees = spanning_forest(3, &[(2, 1, 4)], Order::Lightest).unwrap().linkage();
    assert_eq!(two_trees, [[1., 2., 4., 2.], [0., 3., f64::INFINITY, 3.]]);
    assert!(spanning_forest::<u8>(0, &[], Order::Lightest).unwrap().linkage().is_empty());
}

#[test]
fn the_total_weight_survives_cancellation() {
    let total = |weights: &[f64]| {
        let path: Edges<_> =
            weights.iter().zip(0..).map(|(&weight, v)| (v, v + 1, weight)).collect();
        spanning_forest(9, &path, Order::Lightest).unwrap().total_weight()
    };
    assert_eq!(total(&[-1e100, 1.0, 1e100]), 1.0);
    assert_eq!(total(&[1.0, f64::INFINITY]), f64::INFINITY);
}
