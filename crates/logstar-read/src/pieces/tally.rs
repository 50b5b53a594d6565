//! Adding up the chunks of a text, whose rows may run from one into the next.

use crate::message::{Error, Result};
use crate::text::{Runaways, bare_quotes, is_overlong, row_too_long};

/// What a chunk, or a whole input, turned out to hold.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) lines: u64,
    pub(crate) rows: u64,
    /// Below the first row.
    pub(crate) comments: u64,
    /// How many of each sort were skipped.
    pub(crate) strays: [u64; 2],
    pub(crate) runaways: Runaways,
    /// The bytes of a last row whose quote is still open.
    pub(crate) unfinished: usize,
    /// Where vertices are numbered, for each end: the first line with vertex 0,
    /// and the first with the declared count itself.
    pub(crate) extremes: [[Option<u64>; 2]; 2],
}

impl Tally {
    /// With the unfinished row of the `chunk` that it counts.
    pub(crate) fn with_carry(self, chunk: &[u8]) -> (Self, Vec<u8>) {
        let carry = chunk[chunk.len() - self.unfinished..].to_vec();
        (self, carry)
    }

    fn add(&mut self, next: Self) {
        let extremes = self.extremes.as_flattened_mut().iter_mut();
        for (first, in_next) in extremes.zip(next.extremes.as_flattened()) {
            *first = first.or(in_next.map(|line| self.lines + line));
        }
        self.strays = [0, 1].map(|sort| self.strays[sort] + next.strays[sort]);
        self.runaways.add(next.runaways, self.lines);
        self.lines += next.lines;
        self.rows += next.rows;
        self.comments += next.comments;
    }
}

/// The chunks so far, which must come in order.
pub(crate) struct Progress {
    total: Tally,
    /// The unfinished row of the last one.
    carry: Vec<u8>,
}

impl Progress {
    pub(crate) fn below(lines: u64) -> Self {
        Self { total: Tally { lines, ..Tally::default() }, carry: Vec::new() }
    }

    /// The lines of the file above the next chunk's first row.
    pub(crate) fn lines(&self) -> u64 {
        self.total.lines
    }

    /// The start of a row that the last chunk left unfinished.
    pub(crate) fn carry(&self) -> &[u8] {
        &self.carry
    }

    /// Counts a chunk, which began with any carry and comes with its own, or gives its error a line of the file.
    pub(crate) fn advance(&mut self, parsed: Result<(Tally, Vec<u8>)>) -> Result<()> {
        let (tally, carry) = parsed.map_err(|error| error.below(self.lines()))?;
        self.total.add(tally);
        if is_overlong(&carry) {
            return Err(row_too_long().at_line(self.lines() + 1));
        }
        self.carry = carry;
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Tally> {
        require_closed(&self.carry).map_err(|error| error.below(self.lines()))?;
        Ok(self.total)
    }
}

/// For the row that is left unfinished at the end of the input, which is on line 1.
pub(crate) fn require_closed(unfinished: &[u8]) -> Result<()> {
    if unfinished.is_empty() {
        Ok(())
    } else {
        Err(Error::invalid("a quote is never closed").advise(bare_quotes()).at_line(1))
    }
}
