//! Minimum spanning forests, from an edge list in memory.

use logstar::graph::{Order, spanning_forest};
use petgraph::data::Element;
use petgraph::graph::UnGraph;
use petgraph::unionfind::UnionFind;
use rand::prelude::*;

use crate::table::Table;

const ROUNDS: usize = 9;

type Edges = Vec<(u32, u32, f64)>;

/// All minimum forests of a graph have the same weights.
fn fingerprint(weights: impl Iterator<Item = f64>) -> u64 {
    weights.fold(0, |sum, weight| sum.wrapping_add(weight.to_bits()))
}

fn row(table: &Table, label: &str, n: usize, edges: &Edges) {
    let ours = || {
        fingerprint(spanning_forest(n, edges, Order::Lightest).unwrap().edges().iter().map(|e| e.2))
    };
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    // Neither the copies that are sorted in place nor petgraph's graph are timed.
    let mut copies = vec![edges.clone(); ROUNDS];
    let mut copies = copies.iter_mut();
    let mut sort_and_unite = || {
        let (edges, mut sets) = (copies.next().unwrap(), UnionFind::new(n));
        edges.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
        fingerprint(edges.iter().filter(|edge| sets.union(edge.0, edge.1)).map(|edge| edge.2))
    };
    let graph = UnGraph::<(), f64>::from_edges(edges);
    let mut petgraph = || {
        fingerprint(petgraph::algo::min_spanning_tree(&graph).filter_map(|element| match element {
            Element::Edge { weight, .. } => Some(weight),
            Element::Node { .. } => None,
        }))
    };
    let mut alone = || one_thread.install(ours);
    table.row(
        label,
        edges.len(),
        &mut [&mut { ours }, &mut alone, &mut sort_and_unite, &mut petgraph],
    );
}

pub(crate) fn run() {
    let columns = ["10M edges", "logstar", "on one thread", "sort + petgraph's sets", "petgraph"];
    let table = Table::new("Minimum spanning forest, ns an edge", &columns, ROUNDS);
    let (n, mut rng) = (1_000_000, StdRng::seed_from_u64(1));
    let edge = |_| (rng.random_range(0..n as u32), rng.random_range(0..n as u32), rng.random());
    let mut edges: Edges = (0..10 * n).map(edge).collect();
    row(&table, "random, 1M vertices", n, &edges);
    edges.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
    row(&table, "the same, sorted", n, &edges);
    edges.reverse();
    row(&table, "the same, reversed", n, &edges);
    edges.iter_mut().for_each(|edge| edge.2 = 1.0);
    row(&table, "the same, all equal", n, &edges);

    // Lengths in whole metres: mostly city blocks, with a long tail.
    let side = 2237;
    let mut length = || (80.0 / rng.random_range(0.001..1f64).powf(0.7)).round();
    let right = (0..side * side).filter(|v| v % side != side - 1).map(|v| (v, v + 1));
    let mut grid: Vec<_> = right.chain((side..side * side).map(|v| (v - side, v))).collect();
    grid.sort_unstable();
    let roads = grid.into_iter().map(|(a, b)| (a, b, length())).collect();
    row(&table, "road-like grid, 5M vertices", (side * side) as usize, &roads);
}
