//! Spanning forests and linkages.

use logstar::graph::{
    Agreement, Census, Comparison, ForestBuilder, ForestError, Interner, Order, average_linkage,
    complete_linkage, guarded_kruskal, representative_linkage, spanning_forest, succession,
};
use logstar::union_find::{GuardedUnionFind, Outcome};

use crate::inputs::{graphs, orders};
use crate::meter::Meter;

type Edge = (u32, u32, f64);

fn ignore(_: Edge, _: Outcome) -> Result<(), ForestError> {
    Ok(())
}

fn vertex_count(edges: &[Edge]) -> usize {
    edges.iter().map(|edge| edge.0.max(edge.1) as usize + 1).max().unwrap()
}

pub(crate) fn forest(meter: &mut Meter) {
    let (n, lg) = (meter.n, meter.lg());
    for mut edges in graphs(n) {
        let forest = meter
            .steps("spanning_forest", n, || spanning_forest(n, &edges, Order::Lightest).unwrap());
        let thresholds = Vec::from_iter(edges.iter().map(|edge| edge.2));
        meter.steps("clusters_at, linkage", n, || (forest.clusters_at(f64::MAX), forest.linkage()));
        meter.steps("path", n, || forest.path(0, vertex_count(&edges) as u32 - 1).unwrap());
        meter.steps("sweep", n * lg, || forest.sweep(&thresholds));
        meter.steps("Agreement", n * lg, || {
            Agreement::new(&forest, (0..n as u32).map(Some)).unwrap().best_threshold()
        });

        let (mut ids, mut census) = (Interner::new(), Census::default());
        ids.intern_all(0..n, &mut Vec::new()).unwrap();
        meter.each("Census, links", 1, &edges, |edge| census.add_links(&[(edge.0, edge.1)]));
        meter.steps("Census, clusters", n * lg, || census.finish(ids.into_ids(), &forest).unwrap());
        meter.steps("guarded_kruskal", n, || {
            guarded_kruskal(&mut GuardedUnionFind::new(n), &mut edges, Order::Heaviest, ignore)
                .unwrap()
        });
    }
}

pub(crate) fn forest_builder(meter: &mut Meter) {
    let n = meter.n;
    let build =
        |vertices: usize| {
            let mut builder = ForestBuilder::new(Order::Lightest);
            builder.grow(vertices);
            builder
                .add_edges((0..n).map(|it| {
                    ((it % vertices) as u32, (it * 7919 / 3 % vertices) as u32, !it as u64)
                }))
                .unwrap();
            builder.finish().unwrap()
        };
    meter.steps("edges", n, || build(n / 2));
    meter.bytes("of 1,000 vertices", 1, || build(1000));
}

pub(crate) fn comparison(meter: &mut Meter) {
    let (n, lg) = (meter.n, meter.lg());
    for (names, size) in
        orders(n).iter().flat_map(|names| [1, 64, n as u32].map(|size| (names, size)))
    {
        let pairs = names.iter().zip(0..).map(|(&old, new)| (old / size, new / 2));
        meter.steps("Comparison", n * lg, || {
            Comparison::new(pairs.clone().map(|(old, new)| (Some(old), Some(new)))).unwrap()
        });
        meter.steps("succession", n * lg, || succession(pairs, n).unwrap());
    }
}

/// Each graph here is within the part of the bounds that is near-linear.
pub(crate) fn linkage(meter: &mut Meter) {
    let (n, lg, order) = (meter.n, meter.lg(), Order::Heaviest);
    for edges in graphs(n) {
        let fresh = || (GuardedUnionFind::new(vertex_count(&edges)), edges.clone());
        let ((mut sets, mut own), (mut other_sets, mut others)) = (fresh(), fresh());
        meter.steps("representative", n * lg, || {
            representative_linkage(&mut sets, &mut own, order, |_| 0, ignore).unwrap()
        });
        meter.steps("complete", n * lg, || {
            complete_linkage(&mut other_sets, &mut others, order, None, ignore).unwrap()
        });
        let average = |(mut sets, mut own): (_, Vec<_>)| {
            average_linkage(&mut sets, &mut own, order, 0.0, Some(0.0), ignore).unwrap()
        };
        meter.each("average", n * lg * lg, [fresh()], average);
        meter.bytes("average", n, || average(fresh()));
    }

    // A comb: one cluster grows along a path, past hubs that each own their pair with it.
    let (teeth, mut edges) = (n as u32 / 8, Vec::new());
    for (tooth, hub) in (0..teeth).zip((teeth..).step_by(6)) {
        edges.extend([(tooth.saturating_sub(1), tooth, 1e6), (tooth, hub, 1e-9)]);
        edges.extend((1..6).map(|leaf| (hub, hub + leaf, 1e-9)));
    }
    let mut sets = GuardedUnionFind::new(vertex_count(&edges));
    meter.steps("average, on a comb", n * lg * lg, || {
        average_linkage(&mut sets, &mut edges, order, 0.0, Some(1e6), ignore).unwrap()
    });
}
