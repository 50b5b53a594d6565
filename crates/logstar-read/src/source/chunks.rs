//! Cuts decoded text into chunks of whole lines.
//!
//! A cut may fall inside quotes. Looking for that here would mean parsing on
//! one thread, so the reader of a chunk notices it instead: see `pieces`.

use std::io::{Seek, SeekFrom};

use super::decode::Decoder;
use super::stretch::{Plain, Stretches};
use crate::message::Result;
use crate::text::{MAX_RESULT_ROW, line_count, row_too_long};

/// The length of the whole lines of `text`. A last CR may be half a CRLF.
fn whole_lines(text: &[u8]) -> usize {
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)
}

pub struct Chunks<'a> {
    pub decoder: Decoder<'a>,
    /// Text that was read and not yet handed on.
    pending: Vec<u8>,
    size: usize,
    /// Set once there is no more to read, to how the input ended.
    end: Option<Result<()>>,
    pub(super) plain: Option<Plain<'a>>,
}

impl<'a> Chunks<'a> {
    /// Chunks will be of about `size` bytes.
    pub fn new(decoder: Decoder<'a>, size: usize) -> Self {
        Self { decoder, pending: Vec::new(), size, end: None, plain: None }
    }

    /// Appends to `text` until it has `len` bytes or the input ends. Text ends
    /// with a line break; a line that an error cut short is dropped.
    fn fill(&mut self, text: &mut Vec<u8>, len: usize) {
        while self.end.is_none() && text.len() < len {
            match self.decoder.read(text, len - text.len()) {
                Ok(true) => {}
                Ok(false) => {
                    text.extend(text.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
                    self.end = Some(Ok(()));
                }
                Err(error) => {
                    text.truncate(memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1));
                    self.end = Some(Err(error));
                }
            }
        }
    }

    /// The error that ended the input, if any, on the line after `text`.
    fn failure(&mut self, lines_before: u64) -> Result<()> {
        let end = self.end.as_mut().map_or(Ok(()), |end| std::mem::replace(end, Ok(())));
        end.map_err(|error| error.at_line(lines_before + 1))
    }

    /// Reads ahead by `len` bytes in all, if there are so many.
    pub fn peek(&mut self, len: usize) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        self.fill(&mut pending, len);
        self.pending = pending;
        if self.end.is_some() {
            self.failure(line_count(&self.pending))?;
        }
        Ok(())
    }

    /// All that has been peeked at, cut short anywhere.
    pub(crate) fn peeked(&self) -> &[u8] {
        &self.pending
    }

    /// The whole lines that have been peeked at, and whether they are all.
    pub(crate) fn peeked_lines(&self) -> (&[u8], bool) {
        match self.end {
            Some(_) => (&self.pending, true),
            None => (&self.pending[..whole_lines(&self.pending)], false),
        }
    }

    /// Passes over `len` bytes that have been peeked at.
    pub fn skip(&mut self, len: usize) {
        self.pending.drain(..len);
    }

    /// The rest of the text, if workers can read it for themselves. Its head has been peeked at.
    pub(crate) fn stretches(&mut self) -> Option<Stretches<'a>> {
        let held = self.decoder.held_as_utf8().filter(|_| self.end.is_none())?;
        let mut plain = self.plain.take()?;
        let observed = plain.file.stream_position().ok()?;
        let start = observed.checked_sub((held + self.pending.len()) as u64)?;
        Some(Stretches { plain, start, observed, size: self.size as u64 })
    }

    /// Goes on in order after the last stretch that was used, if any was: from where it ended, and
    /// knowing whether all were ASCII.
    pub fn resume(&mut self, stretches: &Stretches<'_>, used: Option<(u64, bool)>) -> Result<()> {
        let offset = used.map_or(stretches.observed, |(offset, was_ascii)| {
            self.pending.clear();
            self.decoder.jumped(was_ascii);
            offset
        });
        Ok((&stretches.plain.file).seek(SeekFrom::Start(offset)).map(drop)?)
    }

    /// Replaces `piece` with more text, cut anywhere, and says whether there was any.
    pub(crate) fn next_piece(&mut self, piece: &mut Vec<u8>) -> Result<bool> {
        piece.clear();
        piece.append(&mut self.pending);
        self.fill(piece, self.size);
        if piece.is_empty() { self.failure(0).map(|()| false) } else { Ok(true) }
    }

    /// Replaces `chunk` with the next lines, and says whether there were any.
    /// An error is on line 1, counting from the last chunk's end.
    pub fn next(&mut self, chunk: &mut Vec<u8>) -> Result<bool> {
        chunk.clear();
        let mut len = self.size;
        loop {
            chunk.extend(self.pending.drain(..self.pending.len().min(len - chunk.len())));
            if self.pending.is_empty() {
                self.fill(chunk, len);
                if self.end.is_some() {
                    return if chunk.is_empty() {
                        self.failure(0).map(|()| false)
                    } else {
                        Ok(true)
                    };
                }
            }
            match whole_lines(chunk) {
                0 if chunk.len() > MAX_RESULT_ROW + 1 => return Err(row_too_long().at_line(1)),
                0 => len = (2 * chunk.len()).min(MAX_RESULT_ROW + 2),
                cut => {
                    self.pending.splice(..0, chunk.drain(cut..));
                    return Ok(true);
                }
            }
        }
    }
}
