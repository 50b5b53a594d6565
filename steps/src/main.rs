//! Counts the work of each operation that `docs/guarantees.md` gives a bound, at two sizes. `.ci/steps` builds
//! and runs it.
//!
//! A *step* is a basic block of the library as it is, or 32 bytes that libc moves. So no loop can escape the
//! count, and no other build pays for it. Each count is divided by its bound, and must then neither grow
//! with the size nor stray far above the figure in `recorded.tsv`.

mod graphs;
mod ids;
mod inputs;
mod maps;
mod meter;
mod probes;
mod products;
mod sets;
mod sorted;

use std::collections::BTreeMap;
use std::process::ExitCode;

use self::meter::Meter;

/// The larger input is 8 times the smaller, and a cost that is linear in that would grow as much.
const DOUBLINGS: u32 = 3;
const MOST_GROWTH: f64 = 2.0;
/// This is for a fault that costs as much at both sizes. Compilers and processors differ by less.
const MOST_EXCESS: f64 = 3.0;

/// A name, the lg of the smaller size, the threads, and the experiment.
type Experiment = (&'static str, u32, usize, fn(&mut Meter));

const EXPERIMENTS: &[Experiment] = &[
    ("hashing", 12, 1, maps::hashing),
    ("chained-map", 11, 1, maps::chained_map),
    ("cuckoo-map", 11, 1, maps::cuckoo_map),
    ("bad-hasher", 10, 1, maps::bad_hasher),
    ("set-algebra", 11, 1, maps::set_algebra),
    ("mphf", 14, 1, maps::mphf),
    ("compact-mphf", 17, 1, maps::compact_mphf),
    ("fallback", 11, 1, maps::fallback),
    ("index", 13, 1, maps::index),
    ("skip-map", 15, 1, sorted::skip_map),
    ("skip-set", 15, 1, sorted::skip_set),
    ("concurrent-map", 13, 1, sorted::concurrent_map),
    ("concurrent-bounds", 18, 1, sorted::concurrent_bounds),
    ("union-find", 11, 1, sets::union_find),
    ("other-forms", 11, 1, sets::other_forms),
    ("rules", 11, 1, sets::rules),
    ("distinct", 11, 1, sets::distinct),
    ("forest", 12, 1, graphs::forest),
    ("forest-builder", 21, 1, graphs::forest_builder),
    ("comparison", 11, 1, graphs::comparison),
    ("linkage", 10, 1, graphs::linkage),
    ("interning", 11, 1, ids::interning),
    ("settling", 13, 2, ids::settling),
    ("components", 12, 2, ids::components),
    ("shared-values", 17, 1, ids::shared_values),
    ("repeated-values", 17, 1, ids::repeated_values),
    ("similar", 11, 1, ids::similar),
    ("templates", 9, 1, ids::templates),
    ("verifying", 14, 1, products::verifying),
];

/// Prints its rows, and says whether all hold. Where the smaller size costs too much, the larger is spared.
fn run(
    &(name, lg, threads, experiment): &Experiment,
    recorded: Option<&BTreeMap<&str, f64>>,
) -> bool {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("a few threads");
    let measure = |lg: u32| {
        let mut meter = Meter { n: 1 << lg, costs: BTreeMap::new() };
        pool.install(|| experiment(&mut meter));
        meter.costs
    };
    let is_usual = |what: &str, cost: f64| {
        recorded.is_none_or(|all| {
            all.get(&*format!("{name}: {what}")).is_some_and(|usual| cost <= MOST_EXCESS * usual)
        })
    };
    let small = measure(lg);
    let large = if small.iter().all(|(what, &cost)| is_usual(what, cost)) {
        measure(lg + DOUBLINGS)
    } else {
        small.clone()
    };
    let row = |((what, &small), &large): ((&String, &f64), &f64)| {
        let holds = small > 0.0 && large <= MOST_GROWTH * small && is_usual(what, small.max(large));
        println!(
            "{name}: {what}\t{small:.3}\t{large:.3}\t{}",
            if holds { "holds" } else { "BROKEN" }
        );
        holds
    };
    small.iter().zip(large.values()).map(row).filter(|holds| !holds).count() == 0
}

/// The arguments name experiments, of these or of `logstar bounds`. With none, all run.
/// `--record` prints what `recorded.tsv` should have.
fn main() -> ExitCode {
    let asked = Vec::from_iter(std::env::args().skip(1));
    let is_recording = asked == ["--record"];
    let is_asked = |name: &str| asked.is_empty() || asked.iter().any(|it| it == name);
    let figure = |line: &'static str| {
        let (what, costs) = line.split_once('\t').expect("a row");
        (what, costs.split('\t').filter_map(|it| it.parse().ok()).fold(0.0, f64::max))
    };
    let recorded =
        (!is_recording).then(|| include_str!("../recorded.tsv").lines().map(figure).collect());
    let experiments = EXPERIMENTS.iter().filter(|it| is_recording || is_asked(it.0));
    let mut verdicts = Vec::from_iter(experiments.map(|it| run(it, recorded.as_ref())));
    for row in logstar::bounds::rows_where(Some(1), is_asked) {
        println!(
            "{}: {}\t{:.3}\t{:.3}\t{}",
            row.experiment,
            row.claim,
            row.measured,
            row.limit,
            if row.holds { "holds" } else { "BROKEN" }
        );
        verdicts.push(row.holds);
    }
    ExitCode::from(u8::from(verdicts.is_empty() || verdicts.contains(&false)))
}
