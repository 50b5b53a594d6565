//! [`Text`]: an input as UTF-8, with its head read.

use std::io::Read;
use std::path::PathBuf;

use super::chunks::Chunks;
use super::compression::Compression;
use super::converted::Converted;
use super::decode::Decoder;
use super::head::{Above, Head};
use super::input::{Input, Opened};
use crate::message::{Error, ErrorKind, Nobody, Result};
use crate::options::{Encoding, Options};
use crate::text::{line_count, lines};

/// Text whose head has been peeked at.
pub struct Text<'a> {
    pub chunks: Chunks<'a>,
    above: Above,
    quotes: Option<bool>,
    /// A line of the head is too long. That is no fault in a format without lines.
    long_row: Option<Error>,
    compression: Option<Compression>,
    path: Option<PathBuf>,
}

/// Whole lines, and how many lines of the file are above them.
pub(crate) struct Chunk<'a> {
    pub text: &'a [u8],
    pub lines_above: u64,
}

impl<'a> Text<'a> {
    /// `refuse` sees the top of the text before a fault in it is reported: a format that
    /// we do not read is better named than called damaged.
    pub fn open(
        opened: Opened<'a>,
        options: &Options,
        chunk_size: usize,
        refuse: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<Self> {
        let Opened { stream, compression, path, plain, .. } = opened;
        let mut chunks = Chunks::new(Decoder::new(stream, options.encoding)?, chunk_size);
        chunks.plain = plain;
        let head = Head::read(&mut chunks, options.skip.unwrap_or(0));
        refuse(chunks.peeked())?;
        let (above, long_row) = match head {
            Ok(above) => (above, None),
            Err(error) if error.kind() == ErrorKind::TooLarge => (Above::default(), Some(error)),
            Err(error) => return Err(error),
        };
        // One flag serves all the inputs, and some may be from a writer that quotes everything.
        let quotes = options.quotes.map(|are_on| are_on || starts_quoted(chunks.peeked()));
        Ok(Self { chunks, above, quotes, long_row, compression, path })
    }

    /// The UTF-8 that `reader` gives, below its first `skip` lines.
    pub fn of(reader: impl Read + Send + 'a, skip: u64, chunk_size: usize) -> Result<Self> {
        let decoder = Decoder::new(Box::new(reader), Some(Encoding(encoding_rs::UTF_8)))?;
        let mut chunks = Chunks::new(decoder, chunk_size);
        let above = Head::read(&mut chunks, skip)?;
        Ok(Self {
            chunks,
            above,
            quotes: Some(true),
            long_row: None,
            compression: None,
            path: None,
        })
    }

    /// Likewise, for what `convert` appends each time that it is called, until it says false.
    pub(crate) fn converted(
        convert: impl FnMut(&mut Vec<u8>) -> Result<bool> + Send + 'a,
        skip: u64,
        chunk_size: usize,
    ) -> Result<Self> {
        Self::of(Converted::new(convert), skip, chunk_size)
    }

    /// The same text from its start, if it is in a file.
    pub fn again(&self, options: &Options) -> Result<Option<Text<'static>>> {
        let open = |path| {
            Text::open(Input::path(path).open(&Nobody)?, options, options.chunk_size(), |_| Ok(()))
        };
        self.path.as_ref().map(open).transpose()
    }

    /// Passes over whole lines of the head, of this many bytes.
    pub(crate) fn pass_over(&mut self, len: usize) {
        self.above.lines += line_count(&self.chunks.peeked()[..len]);
        self.chunks.skip(len);
    }

    /// For a format whose lines are rows.
    pub(crate) fn require_short_rows(&mut self) -> Result<()> {
        self.long_row.take().map_or(Ok(()), Err)
    }

    /// Reads to the end on this thread. Errors of `each` count lines from its chunk's top.
    pub(crate) fn each_chunk(
        &mut self,
        mut each: impl FnMut(Chunk<'_>) -> Result<()>,
    ) -> Result<()> {
        let (mut text, mut lines_above) = (Vec::new(), self.above.lines);
        while self.chunks.next(&mut text).map_err(|error| error.below(lines_above))? {
            each(Chunk { text: &text, lines_above }).map_err(|error| error.below(lines_above))?;
            lines_above += line_count(&text);
        }
        Ok(())
    }

    pub fn head(&self) -> Head<'_> {
        Head::peeked(&self.chunks, self.above, self.quotes)
    }

    /// Its encoding and any compression, to follow its kind in a report.
    pub fn encoding(&self) -> String {
        let compression = self.compression.map(|kind| format!(", {kind}")).unwrap_or_default();
        format!(", {}{compression}", self.chunks.decoder.name())
    }
}

/// Whether the first line is several fields in quotes.
fn starts_quoted(text: &[u8]) -> bool {
    let line = lines(text).next().unwrap_or_default().trim_ascii();
    let has_gap = line
        .array_windows()
        .any(|it| matches!(it, [b'"', b',' | b';' | b'\t' | b' ' | b'|', b'"']));
    matches!(line, [b'"', .., b'"']) && has_gap
}
