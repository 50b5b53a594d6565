//! Inputs that defeat weak algorithms.

use rand::prelude::*;

/// Consecutive, in a progression, equal in their low bits, and a dense cube.
pub(crate) fn keys(n: usize) -> [Vec<u64>; 4] {
    let kinds: [fn(u64) -> u64; 4] = [
        |i| i,
        |i| i * ((1 << 40) - 1) + 12345,
        |i| i << 40,
        |i| (0..8).map(|byte| (i >> (3 * byte) & 7) << (8 * byte)).sum(),
    ];
    kinds.map(|kind| (0..n as u64).map(kind).collect())
}

/// One list for each way in which an ID is hashed.
pub(crate) fn ids(n: usize) -> [Vec<String>; 7] {
    let kinds: [fn(u64) -> String; 7] = [
        |i| (i << 12).to_string(),
        |i| ((i + 1) << 40).to_string(),
        |i| format!("-{}", i + 1),
        |i| format!("k{i:06}"),
        |i| format!("{i:_^30}"),
        |i| format!("{i:_^60}"),
        |i| format!("{i:_^90}"),
    ];
    kinds.map(|kind| (0..n as u64).map(kind).collect())
}

pub(crate) fn shuffled<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::from_iter(items);
    all.shuffle(&mut StdRng::seed_from_u64(1));
    all
}

/// Ascending, descending, and at random.
pub(crate) fn orders(n: usize) -> [Vec<u32>; 3] {
    [(0..n as u32).collect(), (0..n as u32).rev().collect(), shuffled(0..n as u32)]
}

/// Trees on n vertices: a path and a star, each either way round, and binomial trees from both ends.
pub(crate) fn trees(n: usize) -> [Vec<(u32, u32)>; 6] {
    let n = n as u32;
    let tree = |edge: fn(u32) -> (u32, u32)| (1..n).map(edge).collect();
    let binomial = |is_by_last: bool| {
        let round = |size: u32| {
            let first = if is_by_last { size - 1 } else { 0 };
            (first..n).step_by(2 * size as usize).map(move |x| (x, x + size))
        };
        (0..n.ilog2()).flat_map(|level| round(1 << level)).collect()
    };
    [
        tree(|x| (x - 1, x)),
        tree(|x| (x, x - 1)),
        tree(|x| (0, x)),
        tree(|x| (x, 0)),
        binomial(false),
        binomial(true),
    ]
}

/// Graphs of about n edges: those trees, a clique and a random one. Their weights all tie, rise, or are
/// spread over many powers of two.
pub(crate) fn graphs(n: usize) -> Vec<Vec<(u32, u32, f64)>> {
    let (side, rng) = ((2 * n as u32).isqrt(), &mut StdRng::seed_from_u64(1));
    let clique = (0..side).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let random = (0..n)
        .map(|_| (rng.random_range(0..n as u32 / 4), rng.random_range(0..n as u32 / 4)))
        .collect();
    let [path, _, star, _, binomial, _] = trees(n);
    let weights: [fn(usize) -> f64; 3] =
        [|_| 1.0, |i| i as f64 + 1.0, |i| 1.5f64.powi((i * 7919 % 1000) as i32)];
    let weighted = |edges: Vec<(u32, u32)>| {
        weights
            .map(|weight| edges.iter().enumerate().map(|(i, &(a, b))| (a, b, weight(i))).collect())
    };
    [path, star, binomial, clique, random].into_iter().flat_map(weighted).collect()
}
