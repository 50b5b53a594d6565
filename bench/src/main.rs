//! Times logstar's structures beside their rivals, and prints Markdown tables.
//!
//!     cargo run --release -p logstar-bench -- [SUITE...]

mod components;
mod concurrent;
mod families;
mod forest;
mod hash;
mod maps;
mod memory;
mod perfect;
mod sorted;
mod table;
mod union_find;

use std::process::ExitCode;

const SUITES: &[(&str, fn())] = &[
    // First, while the allocator has nothing to give back or to reuse.
    ("sorted-memory", sorted::memory),
    ("concurrent-memory", concurrent::memory),
    ("map-memory", maps::memory),
    ("hash", hash::run),
    ("families", families::run),
    ("small-maps", maps::small),
    ("large-maps", maps::large),
    ("hostile-keys", maps::hostile),
    ("perfect", perfect::run),
    ("sorted-maps", sorted::run),
    ("concurrent-maps", concurrent::run),
    ("union-find", union_find::run),
    ("components", components::run),
    ("forest", forest::run),
];

fn main() -> ExitCode {
    let asked: Vec<String> = std::env::args().skip(1).collect();
    let names: Vec<_> = SUITES.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = asked.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("no suite is called {unknown}; there are {}", names.join(", "));
        return ExitCode::from(2);
    }
    for (name, run) in SUITES {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            run();
        }
    }
    ExitCode::SUCCESS
}
