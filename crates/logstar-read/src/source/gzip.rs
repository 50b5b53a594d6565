//! gzip: members in turn, and what BGZF adds to them.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// Any number of members, and then any zeros that fill a tape's or a tar's last block.
pub(super) enum GzipMembers<R> {
    Before(R),
    Within(Box<GzDecoder<R>>),
    Ended,
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let has_member = match self {
                Self::Before(stream) => starts_member(stream)?,
                Self::Within(member) => match member.read(buffer)? {
                    0 if !buffer.is_empty() => true,
                    len => return Ok(len),
                },
                Self::Ended => return Ok(0),
            };
            *self = match std::mem::replace(self, Self::Ended) {
                Self::Before(stream) if has_member => Self::Within(GzDecoder::new(stream).into()),
                Self::Within(member) => Self::Before(member.into_inner()),
                _ => Self::Ended,
            };
        }
    }
}

/// Zeros with more after them are a hole, where members may have been lost.
fn starts_member(stream: &mut impl BufRead) -> io::Result<bool> {
    if stream.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        return Ok(true);
    }
    while let zeros @ [_, ..] = stream.fill_buf()? {
        if zeros.iter().any(|&byte| byte != 0) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "zeros between members"));
        }
        let len = zeros.len();
        stream.consume(len);
    }
    Ok(false)
}

/// BGZF is gzip whose members each say how long they are, in a field named `BC`.
pub(super) fn bgzf_block_len(start: &[u8]) -> Option<usize> {
    match *start {
        [0x1f, 0x8b, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', 2, 0, low, high, ..] => {
            Some(usize::from(u16::from_le_bytes([low, high])) + 1)
        }
        _ => (start.len() < 18).then_some(18),
    }
}

/// Whether the last of these blocks is empty, as the one that marks the end is.
pub(super) fn ends_bgzf(blocks: &[u8]) -> bool {
    blocks.ends_with(&[0; 4])
}
