//! Looking up keys that come one on a line, a bounded number at a time.

use logstar_read::Pool;
use logstar_read::message::{Error, Nobody, Report, Result};
use logstar_read::options::Encoding;
use logstar_read::source::{Chunks, Decoder, Input};
use logstar_read::text;
use rayon::prelude::*;

use super::file::IndexFile;
use super::rows::IndexRows;
use crate::write::Output;

/// How many keys had a row, and how many had none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyCounts {
    /// With repeats.
    pub found: u64,
    /// Likewise.
    pub absent: u64,
}

impl IndexFile {
    /// Writes the row of each key in `input`, as the keys come and in constant memory. They are one on a
    /// line, and empty lines are skipped. A line that is no key is tried again without the blanks and
    /// then the CSV quotes around it.
    ///
    /// # Errors
    ///
    /// A stream may have been given some rows by then. A file is left as it was.
    pub fn write_lines(
        &self,
        input: Input<'_>,
        encoding: Option<Encoding>,
        output: Output<'_>,
    ) -> Result<KeyCounts, Error> {
        let mut counts = KeyCounts::default();
        let (name, mut is_begun) = (output.name().to_owned(), false);
        output.write_parts(|write| {
            self.each_run(input, encoding, |rows| {
                counts.found += rows.len() as u64;
                counts.absent += rows.absent_count() as u64;
                is_begun = true;
                rows.give(write).map_err(|error| error.in_file(&name))
            })?;
            if is_begun { Ok(()) } else { self.no_rows().give(write) }
        })?;
        Ok(counts)
    }

    fn each_run<'a>(
        &'a self,
        input: Input<'_>,
        encoding: Option<Encoding>,
        mut each: impl FnMut(IndexRows<'a>) -> Result<()>,
    ) -> Result<()> {
        /// The cells that are held at once.
        const RUN_CELLS: usize = 1 << 18;
        let (name, run_len) = (input.name().to_owned(), RUN_CELLS.div_ceil(self.columns().len()));
        Report::of(&name, &Nobody, |_| {
            let opened = input.open(&Nobody)?;
            let mut chunks = Chunks::new(Decoder::new(opened.stream, encoding)?, 1 << 20);
            let (pool, mut chunk, mut line_count) = (Pool::new(self.threads)?, Vec::new(), 0);
            while chunks.next(&mut chunk).map_err(|error| error.below(line_count))? {
                let mut lines = text::lines(&chunk).peekable();
                while lines.peek().is_some() {
                    let run: Vec<_> = lines.by_ref().take(run_len).collect();
                    line_count += run.len() as u64;
                    let found: Vec<_> = pool.install(|| {
                        run.par_chunks(1024).map(|lines| self.rows_of(lines)).collect()
                    });
                    let mut rows = self.no_rows();
                    found.into_iter().try_for_each(|some| rows.append(some?))?;
                    each(rows)?;
                }
            }
            opened.integrity.confirm(Ok(()))
        })
    }

    fn rows_of(&self, lines: &[&[u8]]) -> Result<IndexRows<'_>> {
        let mut rows = self.no_rows();
        for line in lines.iter().filter(|line| !line.trim_ascii().is_empty()) {
            let whole = line.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
            let trimmed = whole.trim_ascii();
            match trimmed.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")) {
                None if trimmed.len() == whole.len() => self.add(&mut rows, [whole])?,
                None => self.add(&mut rows, [whole, trimmed])?,
                Some(quoted) => self.add(&mut rows, [whole, trimmed, &text::undouble(quoted)])?,
            }
        }
        Ok(rows)
    }
}
