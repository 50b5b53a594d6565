//! What every reader must do with any bytes: not panic, give one answer at any
//! chunk size, and give IDs that survive being written and read again.

use std::collections::BTreeSet;
use std::num::NonZero;

use logstar::graph::Clustering;
use logstar_jobs::{Job, Output};
use logstar_read::options::{Format, Options};
use logstar_read::source::Input;

type Rows = BTreeSet<(Vec<u8>, Vec<u8>)>;

fn rows(clustering: &Clustering) -> Rows {
    clustering.iter().map(|(id, label)| (id.to_vec(), label.to_vec())).collect()
}

fn job<'a>(files: &[&'a [u8]], options: Options) -> Job<'a> {
    let options = Options { threads: Some(NonZero::<usize>::MIN), seed: Some(0), ..options };
    Job::new(files.iter().map(|&file| Input::reader("fuzz", file)), options)
}

fn links(content: &[u8]) -> Job<'_> {
    job(&[content], Options::default())
}

/// Two bytes choose the flags and the chunk size; `top` and the rest are the file.
pub fn check(top: &[u8], data: &[u8]) {
    check_as(None, top, data);
}

pub fn check_as(format: Option<Format>, top: &[u8], data: &[u8]) {
    let [flags, chunk_size, rest @ ..] = data else { return };
    let content = [top, rest].concat();
    if is_not_ours(&content) || declares_a_slow_size(&content) {
        return;
    }
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let options = Options {
        format,
        bipartite: flag(0),
        no_comments: flag(1),
        quotes: (flag(0) && flag(1)).then_some(flag(6)),
        header: flag(2).then_some(flag(3)),
        skip: (flag(3) && !flag(2)).then_some(1),
        source: flag(4).then(|| if flag(5) { "2" } else { "a" }.into()),
        target: flag(5).then(|| "1".into()),
        min_weight: flag(6).then_some(0.5),
        ..Options::default()
    };

    let read = |chunk_size| {
        let mut links =
            job(&[&content], Options { chunk_size: Some(chunk_size), ..options.clone() });
        links.nodes.extend(flag(7).then(|| Input::reader("nodes", rest)));
        links
            .components()
            .map(|found| (found.clustering, found.link_count))
            .map_err(|error| error.to_string())
    };
    let (whole, in_chunks) = (read(1 << 16), read(usize::from(*chunk_size)));
    let [a, b] = [&whole, &in_chunks].map(|result| result.as_ref().map(|(c, n)| (rows(c), n)));
    assert_eq!(a, b);

    let Ok((clustering, _)) = whole else { return };
    let mut csv = Vec::new();
    let output = Output::writer("csv", &mut csv, &links(&[]).options);
    output.write_clustering(&clustering).unwrap();
    assert_eq!(rows(&links(&csv).components().unwrap().clustering), rows(&clustering));
}

/// The flags of an inspection repeat its reading.
pub fn check_pins(content: &[u8]) {
    if is_not_ours(content) || declares_a_slow_size(content) {
        return;
    }
    let (Ok(found), Ok(inspections)) = (links(content).components(), links(content).inspect())
    else {
        return;
    };
    let (mut options, words) = (Options::default(), &inspections[0].flags);
    for flag in words.chunk_by(|_, next| !next.starts_with("--")) {
        let (name, value) = match flag {
            [name, value] => (name.as_str(), value.as_str()),
            _ => flag[0].split_once('=').unwrap_or((&flag[0], "true")),
        };
        options.set(&name[2..], value).unwrap();
    }
    // What no flag pins is found again. It may then be refused, but never read in another way.
    let is_pinned = options.format != Some(Format::Table)
        || options.skip.is_some() && options.header.is_some() && options.target.is_some();
    let again = job(&[content], options).components().map_err(|error| error.to_string());
    if again.is_err() && !is_pinned {
        return;
    }
    assert_eq!(again.map(|it| rows(&it.clustering)), Ok(rows(&found.clustering)), "{words:?}");
}

/// Any matrix that is read is its own product with the identity, unless it is not finite.
pub fn check_matrix(content: &[u8]) {
    if is_not_ours(content) {
        return;
    }
    for size in 1..=3 {
        let ones: String = (1..=size).map(|i| format!("{i} {i}\n")).collect();
        let identity = format!(
            "%%MatrixMarket matrix coordinate pattern general\n{size} {size} {size}\n{ones}"
        );
        match job(&[content, identity.as_bytes(), content], Options::default()).verify() {
            Ok(verdict) => return assert!(verdict.is_equal(), "{verdict}"),
            Err(error) if error.file().is_some() => return,
            Err(_) => {}
        }
    }
}

/// Parquet, workbooks and the compressors have parsers of their own.
pub fn is_not_ours(content: &[u8]) -> bool {
    content.starts_with(b"PAR1")
        || content.starts_with(b"PK\x03\x04")
        || matches!(content, [0x1f, 0x8b, ..] | [0x28, 0xb5, ..] | [_, 0x2a, 0x4d, 0x18, ..])
}

/// A count of vertices that is allowed, and would take long to list.
pub fn declares_a_slow_size(content: &[u8]) -> bool {
    let text: Vec<u8> = content.iter().copied().filter(|&byte| byte != 0).collect();
    let may_declare = text.contains(&b'p') || text.contains(&b'%');
    let mut numbers = text.split(|byte| !byte.is_ascii_digit());
    may_declare
        && numbers.any(|n| (4..=10).contains(&n.iter().skip_while(|&&digit| digit == b'0').count()))
}
