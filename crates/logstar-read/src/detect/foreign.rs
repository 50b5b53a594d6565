//! Kinds of file that we do not read. Taken as tables they would give nonsense,
//! or worse, something plausible.

use super::names;
use crate::message::{Error, Flag, Phrase, Result, phrase};
use crate::text;

const AS_CSV: &str = "save the links as CSV";
const RESAVE: &str = "save it as .xlsx or CSV";
const UNPACK: &str = "unpack it, or pipe the table in";
const CONVERT: &str = "write its links as CSV or Parquet";

pub struct Foreign {
    pub kind: &'static str,
    /// For someone who wants its links.
    advice: Phrase,
}

impl From<Foreign> for Error {
    fn from(Foreign { kind, advice }: Foreign) -> Self {
        Self::invalid(format_args!("this is {kind}, which logstar does not read")).advise(advice)
    }
}

fn refuse(kind: &'static str, advice: impl Into<Phrase>) -> Result<(), Foreign> {
    Err(Foreign { kind, advice: advice.into() })
}

/// A zip archive that is not read as a workbook.
pub(crate) fn other_archive(start: &[u8]) -> Foreign {
    let parts: [&[u8]; 5] = [b"[Content_Types]", b"_rels/", b"xl/", b"docProps", b"opendocument"];
    if parts.into_iter().any(|part| memchr::memmem::find(start, part).is_some()) {
        Foreign { kind: "a workbook or a document", advice: RESAVE.into() }
    } else {
        Foreign { kind: "a zip archive", advice: UNPACK.into() }
    }
}

/// Refuses a file by its first bytes, before they are taken for text.
pub(crate) fn refuse_binary(start: &[u8]) -> Result<(), Foreign> {
    match start {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => Err(other_archive(start)),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse("an Excel workbook (.xls), or an encrypted one", RESAVE)
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => refuse("bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => refuse("xz", UNPACK),
        [0x04, 0x22, 0x4d, 0x18, ..] => refuse("lz4", UNPACK),
        [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => refuse("compressed twice", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => refuse("a 7z archive", UNPACK),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => refuse("a RAR archive", UNPACK),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => refuse("a NumPy array", CONVERT),
        [0x89, b'H', b'D', b'F', ..] => refuse("HDF5", CONVERT),
        [0x80, 4 | 5, 0x95, ..] => refuse("a Python pickle", CONVERT),
        [b'O', b'b', b'j', 1, ..] => refuse("Avro", CONVERT),
        // A page header follows, or the length of an encrypted one.
        [b'P', b'A', b'R', b'E', 0x15, ..] | [b'P', b'A', b'R', b'E', _, _, _, 0, ..] => {
            refuse("encrypted Parquet", "decrypt it first")
        }
        _ if start.starts_with(b"ARROW1\0") => refuse("Arrow IPC (Feather)", CONVERT),
        _ if start.starts_with(b"SQLite format 3\0") => refuse("an SQLite database", CONVERT),
        _ if start.starts_with(b"%PDF-") => refuse("a PDF document", AS_CSV),
        _ if matches!(start.get(257..263), Some(b"ustar\0" | b"ustar ")) => {
            refuse("a tar archive", UNPACK)
        }
        _ => Ok(()),
    }
}

/// Refuses a text by its first lines, unless a flag says that it is a table.
pub(crate) fn refuse_text(start: &[u8]) -> Result<(), Foreign> {
    let top = start[..start.len().min(4096)].to_ascii_lowercase();
    if starts_with_header(&top) {
        return Ok(());
    }
    if top.contains(&0) {
        return refuse(
            "a binary file",
            phrase!["if it is text, name its encoding, as with ", Flag::ENCODING.text("utf-16le")],
        );
    }
    let mut lines = text::lines(&top).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let has = |needle: &str| memchr::memmem::find(&top, needle.as_bytes()).is_some();
    let squeezed: Vec<u8> = top.iter().copied().filter(|b| !b.is_ascii_whitespace()).collect();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|p| squeezed.starts_with(p.as_bytes()));
    let first_line = lines.clone().next().unwrap_or_default();

    let kind = if starts(&["<?xml", "<!doctype", "<!--", "<html", "<graphml", "<gexf", "<table"]) {
        let kinds = [("<graphml", "GraphML"), ("<gexf", "GEXF"), ("<html", "HTML")];
        kinds.into_iter().find(|(tag, _)| has(tag)).map_or("XML", |(_, kind)| kind)
    } else if starts(&["{\"", "{}", "[{\"", "[[\"", "[\"", "[]"])
        || is_json_numbers(&squeezed)
        || matches!(squeezed[..], [b'[', b'[', b'0'..=b'9' | b'-', ..])
            && has("\"")
            && !has("]],[[")
    {
        "JSON other than objects with a field for each end"
    } else if starts(&["graph[", "creator\"", "version"]) && has("node") && has("[") {
        "GML"
    } else if starts(&["graph", "digraph", "strict"]) && first_line.ends_with(b"{")
        || starts(&["graph{", "digraph{"])
    {
        "Graphviz DOT"
    } else if lines.any(|line| line.starts_with(b"*vertices") || line.starts_with(b"*network")) {
        "Pajek"
    } else if starts(&["nodedef>"]) {
        "GDF"
    } else if starts(&[">cluster0"]) {
        let flags = phrase![
            Flag::SOURCE.text("id"),
            " ",
            Flag::TARGET.text("clstr"),
            " ",
            Flag::BIPARTITE.on()
        ];
        return refuse(
            "a .clstr file of CD-HIT",
            phrase!["make a table of it with clstr2txt, and pass ", flags],
        );
    } else if starts(&["versionhttps://git-lfs"]) {
        return refuse("a Git LFS pointer", "fetch the file itself with git lfs pull");
    } else {
        return Ok(());
    };
    refuse(
        kind,
        phrase![CONVERT, ", or if it is a table after all, pass ", Flag::FORMAT.text("table")],
    )
}

/// Refuses igraph's LGL, in which a line like `# a` is above each ID that `a` links to.
pub(crate) fn refuse_lgl(start: &[u8]) -> Result<(), Foreign> {
    let (mut hubs, mut ends) = (Vec::new(), Vec::new());
    for line in text::lines(start).take(1000) {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        match [words.next(), words.next(), words.next()] {
            [None, ..] => {}
            [Some(b"#"), Some(hub), None] => hubs.push((ends.len(), hub)),
            [Some(end), weight, None]
                if !hubs.is_empty()
                    && !end.contains(&b',')
                    && weight.is_none_or(text::is_number) =>
            {
                ends.push(end)
            }
            _ => return Ok(()),
        }
    }
    // Words above numbers are comments.
    let are_numbers = ends.iter().all(|end| text::is_number(end));
    let are_ids = !are_numbers || hubs.iter().all(|(_, hub)| text::is_number(hub));
    // If IDs were like `sp|P1`, so would be those after `#`.
    let separates = |byte| {
        ends.iter().any(|end| end.contains(byte)) && !hubs.iter().all(|it| it.1.contains(byte))
    };
    if are_ids && !b";|".iter().any(separates) && hubs.iter().any(|&(above, _)| above > 0) {
        let advice = "write it with igraph as NCOL, or if those lines are comments, pass ";
        return refuse("LGL", phrase![advice, Flag::FORMAT.text("table")]);
    }
    Ok(())
}

/// Refuses what finders of duplicate files write, whose paths would be split at their blanks: a
/// path on each line with an empty line after each group, or paths with `\` before their blanks.
pub(crate) fn refuse_paths(start: &[u8]) -> Result<(), Foreign> {
    let lines = text::lines(start).take(1000).map(<[u8]>::trim_ascii);
    let lines = Vec::from_iter(lines.filter(|line| !text::is_comment(line)));
    let has = |line: &[u8], signs: &[u8]| line.iter().any(|byte| signs.contains(byte));
    // Two paths on a line start alike, and the two halves of one do not.
    let is_one_path = |line: &&&[u8]| {
        let mut words = line.split(|&byte| byte == b' ');
        let first = words.next().unwrap_or_default();
        has(line, b"/\\") && !has(line, b"\t,;|") && words.all(|it| it.get(..3) != first.get(..3))
    };
    let is_escaped = |line: &&[u8]| !has(line, b"\t,;|") && line.windows(2).any(|it| it == b"\\ ");
    let has_gap =
        lines.windows(3).any(|it| it[2].is_empty() && it[..2].iter().all(|it| is_one_path(&it)));
    let paths = lines.iter().filter(is_one_path).count();
    let advice = phrase![
        "put each group on one line with tabs between its paths, and pass ",
        Flag::FORMAT.text("groups"),
        ", or if blanks do separate IDs, pass ",
        Flag::DELIMITER.text("space")
    ];
    if starts_with_header(&start[..start.len().min(4096)]) {
        Ok(())
    } else if has_gap && 2 * paths > lines.iter().filter(|line| !line.is_empty()).count() {
        refuse("a list of paths with an empty line after each group", advice)
    } else if lines.iter().any(is_escaped) {
        refuse("a list of paths with a backslash before each blank", advice)
    } else {
        Ok(())
    }
}

/// Below a line like `source,target`, anything may be an ID.
fn starts_with_header(top: &[u8]) -> bool {
    let line = String::from_utf8_lossy(text::lines(top).next().unwrap_or_default());
    let cells: Vec<_> = line.split([',', '\t']).map(String::from).collect();
    line.starts_with(char::is_alphabetic)
        && !line.contains('\0')
        && (names::has_ends(&cells) || cells.iter().map(|it| it.trim()).eq(["id", "component"]))
}

/// Like `[[1, 2], [2, 3]]`, or one `[1, 2]` a line.
fn is_json_numbers(squeezed: &[u8]) -> bool {
    squeezed.starts_with(b"[")
        && squeezed.iter().take_while(|&&byte| byte != b']').any(|&byte| byte == b',')
        && squeezed.iter().all(|byte| b"[],.-+e0123456789".contains(byte))
}
