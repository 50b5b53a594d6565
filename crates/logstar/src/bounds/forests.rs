//! T12 and T13: union-find, and Kruskal's algorithm.

use super::Row;
use super::trials::{lg, most};
use crate::graph::{Order, spanning_forest};
use crate::hash::family::Coins;
use crate::textbook::{DisjointSets, Rule, kruskal, log_star};

pub(super) type Unions = Vec<(usize, usize)>;

/// Each element under the next, which makes a path if nothing prevents it.
fn chain(n: usize) -> Unions {
    (1..n).map(|x| (x - 1, x)).collect()
}

/// Equal trees in pairs, which makes the tallest tree that ranks allow. The ends are
/// the first element of each tree, or the last.
fn binomial(n: usize, by_last: bool) -> Unions {
    let round = |size: usize| {
        let offset = if by_last { size - 1 } else { 0 };
        (offset..n).step_by(2 * size).map(move |x| (x, x + size))
    };
    (0..n.ilog2()).flat_map(|level| round(1 << level)).collect()
}

pub(super) fn hostile(n: usize) -> [Unions; 3] {
    [chain(n), binomial(n, false), binomial(n, true)]
}

fn after(unions: &Unions, rule: Rule) -> DisjointSets {
    let mut sets = DisjointSets::new(unions.len() + 1, rule);
    unions.iter().for_each(|&(x, y)| _ = sets.union(x, y));
    sets
}

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    const N: usize = 1 << 16;
    let naive = after(&chain(N), Rule::Naive).depth(0) + 1;
    let [block, path] = charges(N, Rule::ByRankWithCompression);
    vec![
        Row::at_least(
            12,
            format!("naive linking fails, n = {N}: nodes on one find"),
            N as f64,
            naive as f64,
        ),
        height(N, Rule::ByRank),
        ranks(N, Rule::ByRank),
        block,
        path,
        Row::at_most(
            13,
            "500 small multigraphs: forests heavier than some other",
            0.0,
            beaten(coins),
        ),
        Row::at_most(
            13,
            "spanning_forest, 40 graphs: forests unlike Kruskal's",
            0.0,
            unlike(coins),
        ),
    ]
}

pub(super) fn height(n: usize, rule: Rule) -> Row {
    let heights = hostile(n)
        .map(|unions| after(&unions, rule))
        .map(|sets| most((0..n).map(|x| sets.depth(x) as f64)));
    Row::at_most(12, format!("by rank, n = {n}: height"), lg(n), most(heights))
}

fn ranks(n: usize, rule: Rule) -> Row {
    let crowding = |sets: DisjointSets| {
        let mut counts = vec![0.0; n];
        (0..n).for_each(|x| counts[sets.rank(x) as usize] += 1.0);
        most(counts.into_iter().zip(0..).map(|(count, rank)| count * 2f64.powi(rank) / n as f64))
    };
    let worst = most(hostile(n).map(|unions| crowding(after(&unions, rule))));
    Row::at_most(12, format!("by rank, n = {n}: nodes of rank r, over n/2^r"), 1.0, worst)
}

pub(super) fn charges(n: usize, rule: Rule) -> [Row; 2] {
    let charges = hostile(n).map(|unions| {
        let mut sets = after(&unions, rule);
        // The bound on path charges holds however many finds there are.
        (0..4 * n).for_each(|x| _ = sets.find(x % n));
        sets.charges()
    });
    let block = most(charges.map(|charges| charges.block as f64 / charges.finds as f64));
    let path = most(charges.map(|charges| charges.path as f64 / n as f64));
    let star = f64::from(log_star(n as u64));
    [
        Row::at_most(
            12,
            format!("with compression, n = {n}: block charges per find"),
            star + 1.0,
            block,
        ),
        Row::at_most(
            12,
            format!("with compression, n = {n}: path charges per element"),
            1.5 * star,
            path,
        ),
    ]
}

/// With loops, repeats and many ties.
fn multigraph(n: usize, m: usize, coins: &mut Coins) -> Vec<(u32, u32, i32)> {
    let mut below = |bound: usize| coins.below(bound as u128) as u32;
    (0..m).map(|_| (below(n), below(n), below(m / 2) as i32 - 2)).collect()
}

/// Tries every set of edges.
fn beaten(coins: &mut Coins) -> f64 {
    let is_beaten = |edges: &Vec<(u32, u32, i32)>| {
        // More edges is better, and then less weight. A set with a cycle has no score.
        let score = |chosen: &[usize]| {
            let mut sets = DisjointSets::new(6, Rule::Naive);
            let acyclic = chosen
                .iter()
                .all(|&edge| sets.union(edges[edge].0 as usize, edges[edge].1 as usize));
            acyclic.then(|| (chosen.len(), -chosen.iter().map(|&edge| edges[edge].2).sum::<i32>()))
        };
        let subset =
            |bits: usize| Vec::from_iter((0..edges.len()).filter(|edge| bits >> edge & 1 == 1));
        (0..1 << edges.len()).map(|bits| score(&subset(bits))).max()
            != Some(score(&kruskal(6, edges).edge_indices))
    };
    (0..500).map(|_| multigraph(6, 9, coins)).filter(is_beaten).count() as f64
}

fn unlike(coins: &mut Coins) -> f64 {
    let differs = |&step: &usize| {
        let edges = multigraph(500, 250 * step, coins);
        spanning_forest(500, &edges, Order::Lightest).expect("sound edges").edge_indices()
            != kruskal(500, &edges).edge_indices
    };
    (1..=40).filter(differs).count() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn linking_without_ranks_turns_the_rows_red() {
        assert!(!height(1024, Rule::Naive).holds && !ranks(1024, Rule::Naive).holds);
        assert!(!charges(1024, Rule::Naive)[1].holds);
    }

    #[test]
    fn finding_without_compression_turns_the_path_charges_red() {
        assert!(!charges(1 << 16, Rule::ByRank)[1].holds);
    }
}
