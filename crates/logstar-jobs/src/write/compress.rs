//! gzip and zstd, on all workers.
//!
//! Each is one member or frame, since some readers stop in silence after the first. The text is cut
//! at fixed places, so the bytes do not depend on the number of workers.

use std::io::{self, Write};

use flate2::{Compress, Crc, FlushCompress, Status};
use logstar_read::Pool;
use logstar_read::message::Result;
use logstar_read::source::Compression;
use rayon::prelude::*;

use super::destination::Out;

pub(super) fn compress(
    out: &mut Out<'_>,
    compression: Compression,
    pool: &Pool,
    write: impl FnOnce(&mut Out<'_>) -> Result<()>,
) -> Result<()> {
    match compression {
        Compression::Gzip => {
            let mut encoder = Gzip::new(out, pool)?;
            write(&mut encoder)?;
            Ok(encoder.finish()?)
        }
        Compression::Zstd => {
            // On IDs this level is faster than the default, and no larger.
            let mut encoder = zstd::Encoder::new(out, 2)?;
            encoder.include_checksum(true)?;
            encoder.multithread(pool.workers() as u32)?;
            write(&mut encoder)?;
            Ok(encoder.finish().map(drop)?)
        }
    }
}

const BLOCK: usize = 256 << 10;
/// How far back deflate may refer.
const WINDOW: usize = 32 << 10;

/// As in pigz, each block is deflated apart, knowing the text before it, and ends on a whole byte.
struct Gzip<'a, 'w> {
    out: &'a mut Out<'w>,
    pool: &'a Pool,
    /// What has yet to be deflated, after `seen` bytes that have been.
    text: Vec<u8>,
    seen: usize,
    sum: Crc,
}

impl<'a, 'w> Gzip<'a, 'w> {
    fn new(out: &'a mut Out<'w>, pool: &'a Pool) -> io::Result<Self> {
        out.write_all(&[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff])?;
        Ok(Self { out, pool, text: Vec::new(), seen: 0, sum: Crc::new() })
    }

    /// How long the text is when each worker has a few blocks.
    fn full_len(&self) -> usize {
        self.seen + 8 * BLOCK * self.pool.workers()
    }

    fn deflate_all(&mut self) -> io::Result<()> {
        let (text, starts) =
            (&self.text, (self.seen..self.text.len()).into_par_iter().step_by(BLOCK));
        let block = |start: usize| {
            deflate(
                &text[start.saturating_sub(WINDOW)..start],
                &text[start..text.len().min(start + BLOCK)],
            )
        };
        for block in self.pool.install(|| starts.with_max_len(1).map(block).collect::<Vec<_>>()) {
            let (bytes, sum) = block?;
            self.out.write_all(&bytes)?;
            self.sum.combine(&sum);
        }
        self.text.drain(..self.text.len().saturating_sub(WINDOW));
        self.seen = self.text.len();
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        const EMPTY_LAST_BLOCK: [u8; 2] = [3, 0];
        self.deflate_all()?;
        let [sum, len] = [self.sum.sum(), self.sum.amount()].map(u32::to_le_bytes);
        self.out.write_all(&[&EMPTY_LAST_BLOCK[..], &sum, &len].concat())
    }
}

impl Write for Gzip<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() == self.full_len() {
            self.deflate_all()?;
        }
        let len = bytes.len().min(self.full_len() - self.text.len());
        self.text.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Cutting a block short would change the bytes.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn deflate(before: &[u8], block: &[u8]) -> io::Result<(Vec<u8>, Crc)> {
    let (mut encoder, mut sum) = (Compress::new(flate2::Compression::new(2), false), Crc::new());
    encoder.set_dictionary(before)?;
    // No byte takes more than 9 bits.
    let mut bytes = Vec::with_capacity(block.len() + block.len() / 4 + 64);
    let status = encoder.compress_vec(block, &mut bytes, FlushCompress::Sync)?;
    assert!(status == Status::Ok && bytes.len() < bytes.capacity(), "a block outgrew its bound");
    sum.update(block);
    Ok((bytes, sum))
}

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::num::NonZero;

    use rand::prelude::*;

    use super::*;

    #[test]
    fn one_member_or_frame_has_it_all_whatever_the_workers_and_the_writes() {
        let mut noise = vec![0; 17 * BLOCK];
        StdRng::seed_from_u64(1).fill_bytes(&mut noise[..BLOCK + 99]);
        noise.copy_within(BLOCK - 999..BLOCK, 8 * BLOCK - 9);
        for len in [0, 1, BLOCK, 8 * BLOCK, 8 * BLOCK + 1, noise.len()] {
            for compression in [Compression::Gzip, Compression::Zstd] {
                let [one, other] = [(1, 1 << 30), (2, 70_001)].map(|(workers, size)| {
                    let (pool, mut bytes) = (Pool::new(NonZero::new(workers)).unwrap(), Vec::new());
                    let write = |out: &mut Out<'_>| {
                        Ok(noise[..len].chunks(size).try_for_each(|it| out.write_all(it))?)
                    };
                    compress(&mut bytes, compression, &pool, write).map(|()| bytes).unwrap()
                });
                let mut reader: Box<dyn Read> = match compression {
                    Compression::Gzip => Box::new(flate2::read::GzDecoder::new(&one[..])),
                    Compression::Zstd => {
                        Box::new(zstd::Decoder::new(&one[..]).unwrap().single_frame())
                    }
                };
                let mut text = Vec::new();
                reader.read_to_end(&mut text).unwrap();
                assert!(one == other && text == noise[..len], "{len} bytes of {compression}");
            }
        }
    }
}
