//! [`Head`]: the top of a text, from which its layout is judged.

use super::chunks::Chunks;
use crate::message::Result;
use crate::text::{self, MAX_ROW, is_comment};

/// Whole lines from the top of a text.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub text: &'a [u8],
    /// Nothing follows them.
    pub complete: bool,
    /// The lines of the file before them.
    pub lines_above: u64,
    /// One of those says, as in KONECT's files, that the ends are two kinds of ID.
    pub is_bipartite: bool,
    /// Whether quotes enclose cells, if that is known.
    pub quotes: Option<bool>,
}

/// The lines above a head.
#[derive(Clone, Copy, Default)]
pub(super) struct Above {
    pub(super) lines: u64,
    is_bipartite: bool,
}

impl<'a> Head<'a> {
    /// Passes over `skip` lines, then peeks at enough rows to judge by, however
    /// long they are and however many comments come first. Returns the lines passed over.
    pub(super) fn read(chunks: &mut Chunks<'_>, skip: u64) -> Result<Above> {
        const ENOUGH_BYTES: usize = 64 << 10;
        const ENOUGH_ROWS: usize = 20;
        let (mut len, mut above) = (ENOUGH_BYTES, Above::default());
        loop {
            chunks.peek(len).map_err(|error| error.below(above.lines))?;
            let (text, complete) = chunks.peeked_lines();
            let skipped = text::lines(text).take(skip.saturating_sub(above.lines) as usize);
            if let (lines @ 1.., bytes) = skipped.fold((0, 0), |(n, b), l| (n + 1, b + l.len())) {
                above.lines += lines;
                above.is_bipartite |= text::lines(&text[..bytes]).any(text::says_bipartite);
                chunks.skip(bytes);
                continue;
            }
            // Every way to read a head passes over all its lines, so it must not be mostly blank.
            let is_end = |byte: &&u8| matches!(byte, b'\n' | b'\r');
            let blank = text.iter().take_while(is_end).count();
            if blank >= ENOUGH_BYTES / 2 {
                above.lines += text::line_count(&text[..blank]);
                chunks.skip(blank);
                continue;
            } else if text.iter().rev().take_while(is_end).count() >= ENOUGH_BYTES {
                break;
            }
            let mut quotes = 0;
            let rows = text::lines(text).filter(|line| !is_comment(line)).filter(|line| {
                quotes += memchr::memchr_iter(b'"', line).count();
                quotes % 2 == 0 && !line.trim_ascii().is_empty()
            });
            if complete || rows.take(ENOUGH_ROWS).count() == ENOUGH_ROWS {
                break;
            }
            if len > 2 * MAX_ROW + ENOUGH_BYTES {
                if text.is_empty() {
                    return Err(text::row_too_long().at_line(above.lines + 1));
                }
                break;
            }
            len = (4 * len).min(2 * MAX_ROW + 2 * ENOUGH_BYTES);
        }
        Ok(above)
    }

    /// What [`read`](Self::read) has peeked at.
    pub(super) fn peeked(chunks: &'a Chunks<'_>, above: Above, quotes: Option<bool>) -> Self {
        let (text, complete) = chunks.peeked_lines();
        Self { text, complete, lines_above: above.lines, is_bipartite: above.is_bipartite, quotes }
    }
}
