//! An input, opened and known by kind.

use std::fs::File;
use std::io;

use crate::columnar::{self, Columnar};
use crate::detect::{self, Foreign, Head};
use crate::error::{Error, Result};
use crate::input::Opened;
use crate::report::Report;
use crate::stream::{Compression, read_error};
use crate::text::{Chunks, Decoder, line_count};
use crate::{Format, Input, Observer, ReadOptions};

pub(crate) enum Source<'a> {
    Columnar(Columnar),
    Text(Box<Text<'a>>),
}

/// Text whose head has been peeked at.
pub(crate) struct Text<'a> {
    pub(crate) chunks: Chunks<'a>,
    lines_above: u64,
    compression: Option<Compression>,
}

impl<'a> Source<'a> {
    /// `options` may go by the first bytes of a file.
    pub(crate) fn open<'o>(
        input: Input<'a>,
        options: impl FnOnce(&[u8]) -> &'o ReadOptions,
        chunk_size: usize,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let input = match input.into_arrow() {
            Ok(stream) => return Ok(Self::Columnar(Columnar::Stream(stream))),
            Err(input) => input,
        };
        let path = input.as_path().map(ToOwned::to_owned);
        if let Some(folder) = path.clone().filter(|path| path.is_dir()) {
            return Ok(Self::Columnar(Columnar::Folder(folder)));
        }
        let mut opened = input.open(observer)?;
        let options = options(&opened.start);
        if options.format == Some(Format::Parquet) || columnar::is_parquet(&opened.start) {
            if let Some(path) = path.filter(|path| path.is_file() && opened.compression.is_none()) {
                return Ok(Self::Columnar(Columnar::File(File::open(path)?)));
            }
            // Parquet is read from its end, so a stream goes to a file with no name.
            let mut file = tempfile::tempfile()?;
            io::copy(&mut opened.stream, &mut file).map_err(read_error)?;
            return Ok(Self::Columnar(Columnar::File(file)));
        }
        Ok(Self::Text(Box::new(Text::open(opened, options, chunk_size, Error::from)?)))
    }
}

/// Whole lines, and how many lines of the file are above them.
pub(crate) struct Chunk<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) lines_above: u64,
}

impl<'a> Text<'a> {
    /// `refuse` makes the error for a kind of file that we do not read.
    pub(crate) fn open(
        opened: Opened<'a>,
        options: &ReadOptions,
        chunk_size: usize,
        refuse: impl Fn(Foreign) -> Error,
    ) -> Result<Self> {
        detect::refuse_binary(&opened.start).map_err(&refuse)?;
        let mut chunks = Chunks::new(Decoder::new(opened.stream, options.encoding)?, chunk_size);
        let lines_above = Head::read(&mut chunks, options.skip.unwrap_or(0));
        if options.format.is_none() {
            // JSON or XML on one line is better named than called a long row.
            detect::refuse_text(chunks.peeked()).map_err(refuse)?;
        }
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
        self.compression.into_iter().for_each(|compression| report.qualify_kind(compression));
    }
}
