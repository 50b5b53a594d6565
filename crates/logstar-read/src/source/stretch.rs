//! A file of UTF-8 in stretches, which workers read for themselves and all at once.
//!
//! The file is cut at even offsets, and each cut moves on to just after the next line feed, so
//! neighbours agree without knowing of each other. A stretch that is at all unusual, as by another
//! encoding, a very long line or a failure, is given up, and the file is read on from there in order.

use std::fs::File;
use std::io;
use std::ops::Range;

use crate::message::Observer;

const PAGE: usize = 4096;

/// A regular file that is not compressed. The handle shares its position with the stream's.
pub(super) struct Plain<'a> {
    pub(super) file: File,
    pub(super) len: u64,
    pub(super) observer: &'a dyn Observer,
}

/// What is left of a file, from the start of a line.
pub struct Stretches<'a> {
    pub(super) plain: Plain<'a>,
    pub(super) start: u64,
    /// The observer has been told of the bytes before this.
    pub(super) observed: u64,
    pub(super) size: u64,
}

#[derive(Clone, Default)]
pub struct Stretch {
    cuts: Range<u64>,
    /// Once it has been read: where its last line ends, and whether it is all ASCII.
    pub read: Option<(u64, bool)>,
}

impl Stretches<'_> {
    /// The stretch at the offset `next`, which moves on, and the share of the file that ends with it.
    /// The last lines of the file are in none.
    pub fn cut(&self, next: &mut u64) -> Option<(Stretch, f64)> {
        let start = self.start.max(*next);
        *next = (start / self.size + 1) * self.size;
        let stretch = Stretch { cuts: start..*next, read: None };
        (*next + PAGE as u64 <= self.plain.len)
            .then(|| (stretch, *next as f64 / self.plain.len as f64))
    }

    /// Reads the lines of a stretch into `buffer`, and says where, unless it is given up.
    pub fn read(&self, stretch: &mut Stretch, buffer: &mut Vec<u8>) -> Option<Range<usize>> {
        stretch.read = None;
        let Range { start, end } = stretch.cuts;
        let len = (end - start) as usize;
        let longest = len + (self.size as usize).max(PAGE);
        if buffer.len() < longest + PAGE {
            *buffer = vec![0; longest + PAGE];
        }
        // Some processors copy several times as slowly to just past the source's place in a page.
        let padding = (start as usize).wrapping_sub(buffer.as_ptr().addr()) % PAGE;
        let text = &mut buffer[padding..][..longest];
        let (mut filled, mut last) = (0, None);
        while last.is_none() && filled < longest {
            let more = filled..(len + PAGE / 4).max(filled + 2 * PAGE).min(longest);
            filled += read_at(&self.plain.file, &mut text[more], start + filled as u64)
                .ok()
                .filter(|&read| read > 0)?;
            last = text.get(len..filled).and_then(|beyond| memchr::memchr(b'\n', beyond));
        }
        let text = &text[..len + last? + 1];
        let first = if start == self.start { 0 } else { memchr::memchr(b'\n', text)? + 1 };
        let is_ascii = text[first..].is_ascii();
        if !is_ascii {
            simdutf8::basic::from_utf8(&text[first..]).ok()?;
        }
        stretch.read = Some((start + text.len() as u64, is_ascii));
        Some(padding + first..padding + text.len())
    }

    /// Tells the observer that a stretch has been used.
    pub(crate) fn observe(&self, stretch: &Stretch) {
        let Range { start, end } = stretch.cuts;
        self.plain.observer.advanced(end.saturating_sub(start.max(self.observed)));
    }
}

/// Reads at an offset, while other threads read at others.
pub(crate) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}
