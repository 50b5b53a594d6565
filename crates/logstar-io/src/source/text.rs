//! [`Text`]: an input as UTF-8, with its head read.

use super::chunks::Chunks;
use super::compression::Compression;
use super::decode::Decoder;
use super::head::Head;
use super::input::Opened;
use crate::message::{Report, Result};
use crate::options::ReadOptions;
use crate::text::line_count;

/// Text whose head has been peeked at.
pub(crate) struct Text<'a> {
    pub(crate) chunks: Chunks<'a>,
    lines_above: u64,
    compression: Option<Compression>,
}

/// Whole lines, and how many lines of the file are above them.
pub(crate) struct Chunk<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) lines_above: u64,
}

impl<'a> Text<'a> {
    /// `check` sees the top of the text before a fault in its lines is reported: a format that
    /// we do not read is better named than called a long row.
    pub(crate) fn open(
        opened: Opened<'a>,
        options: &ReadOptions,
        chunk_size: usize,
        check: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<Self> {
        let mut chunks = Chunks::new(Decoder::new(opened.stream, options.encoding)?, chunk_size);
        let lines_above = Head::read(&mut chunks, options.skip.unwrap_or(0));
        check(chunks.peeked())?;
        Ok(Self { chunks, lines_above: lines_above?, compression: opened.compression })
    }

    /// Reads to the end on this thread. Errors of `each` count lines from its chunk's top.
    pub(crate) fn each_chunk(
        &mut self,
        mut each: impl FnMut(Chunk<'_>) -> Result<()>,
    ) -> Result<()> {
        let (mut text, mut lines_above) = (Vec::new(), self.lines_above);
        while self.chunks.next(&mut text).map_err(|error| error.below(lines_above))? {
            each(Chunk { text: &text, lines_above }).map_err(|error| error.below(lines_above))?;
            lines_above += line_count(&text);
        }
        Ok(())
    }

    pub(crate) fn head(&self) -> Head<'_> {
        Head::peeked(&self.chunks, self.lines_above)
    }

    /// For when reading has ended, since only then is the encoding certain.
    pub(crate) fn report_encoding(&self, report: &mut Report) {
        report.qualify_kind(self.chunks.decoder.describe());
        self.compression.into_iter().for_each(|kind| report.qualify_kind(kind.to_string()));
    }
}
