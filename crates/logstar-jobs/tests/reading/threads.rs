//! Inputs that take many rounds, on any number of workers, against one interner on one thread.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arrow_array::{
    ArrayRef, DictionaryArray, Float64Array, Int32Array, Int64Array, RecordBatch, StringArray,
    UInt64Array,
};
use logstar::graph::{Clustering, Components};
use logstar_jobs::Output;
use logstar_read::Pool;
use logstar_read::message::Observer;
use logstar_read::source::Input;
use parquet::arrow::ArrowWriter;
use parquet::file::properties::WriterProperties;
use rand::prelude::*;

use crate::fails;
use crate::job;

/// Links whose IDs change in kind and in length as they go, and often repeat a recent one.
fn links(count: usize) -> Vec<[String; 2]> {
    let mut rng = StdRng::seed_from_u64(1);
    let mut id = |row: usize| {
        let n = if rng.random() { row / 3 } else { rng.random_range(0..=row) };
        match n * 7 / count {
            0 | 1 => format!("{n}"),
            2 => format!("doc-{n:019}"),
            3 => format!("-{}", (1u64 << 63) - n as u64),
            4 => format!("{}", u64::MAX - n as u64),
            5 => format!("é,\n\"{n}\""),
            _ => format!("{}{n}", "x".repeat(n % 90)),
        }
    };
    (0..count).map(|row| [id(row), id(row)]).collect()
}

fn csv(links: &[[String; 2]]) -> String {
    let field = |id: &String| {
        if id.contains('"') { format!("\"{}\"", id.replace('"', "\"\"")) } else { id.clone() }
    };
    let rows = links.iter().map(|[a, b]| format!("{},{}\n", field(a), field(b)));
    ["source,target\n".to_owned()].into_iter().chain(rows).collect()
}

/// On a pool that ends, since LeakSanitizer can lose sight of the threads of the global one.
fn finish(components: Components) -> Clustering {
    Pool::new(1.try_into().ok()).unwrap().install(|| components.finish().unwrap())
}

#[track_caller]
fn assert_gives(content: &[u8], links: &[[String; 2]]) {
    let mut expected = Components::new();
    links.iter().for_each(|[a, b]| expected.add_link(a, b).unwrap());
    let (expected, mut file) = (finish(expected), tempfile::NamedTempFile::new().unwrap());
    file.write_all(content).unwrap();
    for (threads, input) in [
        (1, Input::path(file.path())),
        (5, Input::path(file.path())),
        (3, Input::reader("a", content)),
    ] {
        let read = crate::split_up(job([input]), threads, 30_000);
        let found = read.components().unwrap();
        assert!(found.clustering.iter().eq(expected.iter()), "on {threads} threads");
        assert_eq!(found.link_count, links.len() as u64);
    }
}

#[test]
fn text_and_its_result_read_again() {
    let links = links(100_000);
    assert_gives(csv(&links).as_bytes(), &links);

    let (text, mut written) = (csv(&links), Vec::new());
    let found = job([Input::reader("a", text.as_bytes())]).components().unwrap().clustering;
    Output::writer("b", &mut written, &Default::default()).write_clustering(&found).unwrap();
    let text = |id| String::from_utf8(Vec::from(id)).unwrap();
    let rows: Vec<_> = found.iter().map(|(id, name)| [text(id), text(name)]).collect();
    assert!(
        written.strip_prefix(b"id,component")
            == csv(&rows).as_bytes().strip_prefix(b"source,target")
    );
}

#[test]
fn integers_with_a_rare_row_of_another_kind() {
    let odd = ["0", "007", "-5", "+5", "1.5", "5x", "18446744073709551615", "18446744073709551616"];
    let mut rng = StdRng::seed_from_u64(2);
    let mut id = |_| match rng.random_range(0..6000) {
        0 => odd.choose(&mut rng).unwrap().to_string(),
        n => (n * 10u64.pow(rng.random_range(0..16))).to_string(),
    };
    let links: Vec<[String; 2]> = (0..100_000).map(|_| std::array::from_fn(&mut id)).collect();
    assert_gives(csv(&links).as_bytes(), &links);
}

#[test]
fn one_dictionary_through_many_rounds() {
    const IDS: i32 = 300_000;
    let name = |code: i32| if code == 7 { "NULL".into() } else { format!("n{}", code / 2) };
    let values: ArrayRef = Arc::new(StringArray::from_iter_values((0..IDS).map(name)));
    let reversed: ArrayRef = Arc::new(StringArray::from_iter_values((0..IDS).rev().map(name)));
    let mut rng = StdRng::seed_from_u64(3);
    let [source, target] = [(); 2].map(|()| {
        (0..250_000)
            .map(|_| rng.random_range(0..IDS).min(rng.random_range(0..IDS)))
            .collect::<Vec<_>>()
    });
    let mut expected = Components::new();
    for (&a, &b) in source.iter().zip(&target).filter(|link| link != &(&7, &7)) {
        let [a, b] = [[a, b], [b, a]].map(|[own, other]| name(if own == 7 { other } else { own }));
        expected.add_link(a, b).unwrap();
    }
    let expected = finish(expected);

    let coded = |codes: Vec<i32>, values: &ArrayRef| {
        Arc::new(DictionaryArray::new(Int32Array::from(codes), values.clone()))
    };
    let flipped = target.iter().map(|code| IDS - 1 - code).collect();
    for (target, threads) in [(coded(target, &values), 1), (coded(flipped, &reversed), 3)] {
        let links = crate::arrow::links(coded(source.clone(), &values), target);
        let found = crate::configure(links, &format!("threads={threads}")).components().unwrap();
        assert!(found.clustering.iter().eq(expected.iter()));
    }
}

#[test]
fn files_that_are_decompressed_at_once() {
    struct Bytes(AtomicU64);
    impl Observer for Bytes {
        fn advanced(&self, bytes: u64) {
            self.0.fetch_add(bytes, Ordering::Relaxed);
        }
    }
    let (links, folder) = (links(7000), tempfile::tempdir().unwrap());
    let mut parts: Vec<_> = links.chunks(1000).map(csv).collect();
    // More than is held for a file.
    parts[1] += &format!("{0},{0}\n", "x".repeat(1000)).repeat(17_000);
    parts[1] += "last,row\n";
    let paths: Vec<_> =
        (0..parts.len()).map(|part| folder.path().join(format!("{part}.csv.zst"))).collect();
    let mut stored: Vec<_> =
        parts.iter().map(|part| zstd::encode_all(part.as_bytes(), 1).unwrap()).collect();
    stored[2] = parts[2].clone().into_bytes();
    paths.iter().zip(&stored).for_each(|(path, bytes)| std::fs::write(path, bytes).unwrap());

    let expected =
        job(parts.iter().map(|part| Input::reader("a", part.as_bytes()))).components().unwrap();
    let inputs = || [paths.iter().map(Input::path).collect(), vec![Input::path(folder.path())]];
    for inputs in inputs() {
        let bytes = Bytes(0.into());
        let found =
            crate::split_up(logstar_jobs::Job { observer: &bytes, ..job(inputs) }, 3, 1 << 18)
                .components()
                .unwrap();
        assert!(found.clustering.iter().eq(expected.clustering.iter()));
        assert_eq!(bytes.0.into_inner(), stored.concat().len() as u64);
    }
    for part in [4, 5] {
        std::fs::write(&paths[part], &stored[part][..stored[part].len() - 9]).unwrap();
    }
    for inputs in inputs() {
        let error = crate::split_up(job(inputs), 3, 1 << 18).components().unwrap_err().to_string();
        assert!(error.contains("4.csv.zst") && error.contains("cut off"), "{error}");
    }
}

fn bgzf(text: &[u8]) -> Vec<u8> {
    let block = |text: &[u8]| {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text).unwrap();
        let mut block = encoder.finish().unwrap();
        let size = (block.len() as u16 - 1).to_le_bytes();
        block[16..18].copy_from_slice(&size);
        block
    };
    text.chunks(50_000).chain([&[][..]]).flat_map(block).collect()
}

#[test]
fn bgzf_without_its_end_is_an_error() {
    let unended = |text: &str| {
        let whole = bgzf(text.as_bytes());
        whole[..whole.len() - bgzf(b"").len()].to_vec()
    };
    for zeros in [0, 100].map(|len| vec![0; len]) {
        let padded = |blocks: Vec<u8>| [blocks, zeros.clone()].concat();
        crate::gives(padded(bgzf(b"from,to\na,b")), "", "a+b");
        fails(padded(unended("from,to\na,b\nc,d")), "", &["cut off", "end marker"]);
        fails(padded(unended("from,to\na,b\n")), "", &["end marker"]);
        fails(padded(unended(&crate::filler())), "", &["end marker"]);
    }
    let joined = [bgzf(b"from,to\na,b\n"), unended("b,c\n")].concat();
    fails(joined, "", &["end marker"]);
}

#[test]
fn blocks_that_are_decompressed_at_once() {
    let links = links(60_000);
    let text = csv(&links).into_bytes();
    let frames: Vec<_> =
        text.chunks(200_000).flat_map(|text| zstd::encode_all(text, 1).unwrap()).collect();
    for (whole, name) in [(bgzf(&text), "gzip"), (frames, "zstd")] {
        assert_gives(&whole, &links);
        fails(&whole[..whole.len() * 2 / 3 + 1], "", &[name, "cut off"]);
    }
    let mut ordinary =
        flate2::write::GzEncoder::new(bgzf(&text[..900_000]), flate2::Compression::fast());
    ordinary.write_all(&text[900_000..]).unwrap();
    assert_gives(&ordinary.finish().unwrap(), &links);
}

fn parquet(ends: [ArrayRef; 2], group_rows: usize) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(["source", "target"].into_iter().zip(ends)).unwrap();
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(group_rows));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn row_groups_of_codes_and_of_strings() {
    let links = links(60_000);
    let ends = [0, 1].map(|end| {
        Arc::new(StringArray::from_iter_values(links.iter().map(|link| &link[end]))) as _
    });
    for group_rows in [9000, 60_000] {
        assert_gives(&parquet(ends.clone(), group_rows), &links);
    }
}

#[test]
fn a_marker_among_codes() {
    let id = |n: usize| if n == 5000 { "NULL".to_owned() } else { format!("r{}", n * n % 3001) };
    let links: Vec<_> = (0..13_000).map(|row| [id(row), id(row / 2)]).collect();
    let ends = [0, 1].map(|end| {
        Arc::new(StringArray::from_iter_values(links.iter().map(|link| &link[end]))) as _
    });
    let content = parquet(ends, 13_000);
    let found = crate::read(&content, "").0;
    assert!(
        found.is_ok() && found == crate::read(csv(&links).replace("NULL", "").as_bytes(), "").0
    );
    fails(&content, "strict", &["row 5001", "--null NULL"]);
}

#[test]
fn one_long_row_group_of_integers() {
    let rows = 0..250_000u64;
    let (signed, unsigned) =
        (|row| (row as i64 - 99) * 3 % 70_001, |row: u64| (row * row % 90_001) << (row % 2 * 47));
    let links: Vec<_> =
        rows.clone().map(|row| [signed(row).to_string(), unsigned(row).to_string()]).collect();
    let source = Arc::new(Int64Array::from_iter_values(rows.clone().map(signed)));
    assert_gives(
        &parquet(
            [source.clone(), Arc::new(UInt64Array::from_iter_values(rows.clone().map(unsigned)))],
            1 << 20,
        ),
        &links,
    );

    // As if the file, its row group and not its columns had 200,000 rows. Those are zigzag varints.
    let mut short = parquet([source.clone(), source.clone()], 1 << 20);
    let places: Vec<_> =
        (0..short.len() - 3).filter(|&i| short[i..i + 4] == [0x16, 0xa0, 0xc2, 0x1e]).collect();
    for place in [places[places.len() - 4], places[places.len() - 1]] {
        short[place + 1..place + 4].copy_from_slice(&[0x80, 0xb5, 0x18]);
    }
    let error = job([Input::reader("a", &short[..])]).components().unwrap_err();
    assert!(error.to_string().contains("declares 200000 rows and has 250000"), "{error}");

    let halves =
        Float64Array::from_iter_values(rows.map(|row| if row < 240_000 { 1.0 } else { 0.5 }));
    let damaged = parquet([source, Arc::new(halves)], 1 << 20);
    let error = job([Input::reader("a", &damaged[..])]).components().unwrap_err();
    assert!(error.to_string().contains("row 240001"), "{error}");
}
