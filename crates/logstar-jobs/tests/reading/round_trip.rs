//! Whatever we write reads back the same.

use logstar::graph::Components;
use logstar_jobs::Output;
use logstar_read::source::Input;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::job;

/// IDs made of all that means something to a reader.
fn id() -> impl Strategy<Value = String> {
    let pieces = [
        ",",
        "\t",
        ";",
        "|",
        " ",
        "\"",
        "\n",
        "\r",
        "#",
        "%",
        "{",
        "0",
        "7",
        "-",
        "a",
        "é",
        "\u{feff}",
        "\0",
        "id",
        "component",
        "source",
        "target",
        "id\tcomponent\t",
        "from,to,",
        "from;to;",
        "1 2",
        "sep=",
        "*vertices",
        "\\",
        "=",
        "'",
        "@a(",
    ];
    vec(proptest::sample::select(pieces.to_vec()), 1..5).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn a_clustering_reads_back_at_any_chunk_size(
        links in vec((id(), id()), 0..12),
        ending in proptest::sample::select(&["csv", "tsv", "csv.gz", "tsv.zst", "parquet", "jsonl"][..]),
        chunk_size in 1..80usize,
        threads in 1..4usize,
    ) {
        let mut components = Components::new();
        components.add_links(links)?;
        let written = components.finish()?;
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(format!("clusters.{ending}"));
        Output::path(&path, &Default::default())?.write_clustering(&written)?;

        let links = crate::split_up(job([Input::path(path)]), threads, chunk_size);
        let found = links.components()?;
        let (read, rows) = (found.clustering, found.link_count);
        let [read, written] = [&read, &written].map(|c| c.iter().collect::<std::collections::BTreeSet<_>>());
        prop_assert_eq!(rows, written.len() as u64);
        prop_assert_eq!(read, written);
    }
}
