//! [`IndexFile`]: rows by key, from a mapped file.

use std::fmt;
use std::num::NonZero;
use std::path::Path;

use logstar::perfect::Index;
use rayon::prelude::*;

use super::rows::Rows;
use super::schema::{SEPARATOR, Schema, damaged};
use crate::message::{Error, Nobody, Result};
use crate::options::Encoding;
use crate::source::{Bytes, Chunks, Decoder, Input};
use crate::text;
use crate::threads::Pool;

/// An open index.
///
/// The file is mapped, so only the pages that lookups touch are read. It may be replaced
/// meanwhile, as a new build does, but must not be changed in place: as with any
/// mapped file, that is undefined behaviour, and can end the process with SIGBUS.
///
/// ```
/// # use logstar_io::{IndexFile, IndexTable, Input, Output};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("legs.idx");
/// let table = Input::reader("legs", &b"id,legs\nant,6\ncat,4\n"[..]);
/// IndexTable::new(table).write(Output::path(&path)?)?;
///
/// let index = IndexFile::open(path)?;
/// index.check()?;
/// assert_eq!(index.columns(), ["id", "legs"]);
/// assert_eq!(index.look_up(&["cat"])?.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct IndexFile {
    name: String,
    index: Index<Bytes>,
    schema: Schema,
    columns: Vec<String>,
    threads: Option<NonZero<usize>>,
}

impl IndexFile {
    /// Opens an index, in constant time unless it is a pipe. One that was not built from a table reads as
    /// two columns, of keys and values.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let open = || {
            let index = Index::open(Bytes::load(path.as_ref())?).map_err(Error::invalid)?;
            Ok((Schema::decode(index.metadata().map_err(Error::invalid)?)?, index))
        };
        let (schema, index) = open().map_err(|error: Error| error.in_file(&name))?;
        let made_up = || (1..=schema.width).map(|position| format!("column_{position}")).collect();
        let columns = schema.header.clone().unwrap_or_else(made_up);
        Ok(Self { name, index, schema, columns, threads: None })
    }

    /// Uses at most this many threads, in place of one for each core.
    #[must_use]
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The table's header, or if it had none, `column_1` and so on. O(1).
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// Whether there are no keys. O(1).
    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    /// Verifies every checksum, and that each row is found by its key. Linear time.
    pub fn check(&self) -> Result<(), Error> {
        self.index.check().map_err(|error| Error::invalid(error).in_file(&self.name))
    }

    /// The row of each key that has one. O(1) a key, besides its length and its row's.
    pub fn look_up(&self, keys: &[impl AsRef<[u8]>]) -> Result<Rows<'_>, Error> {
        let mut rows = self.no_rows();
        for key in keys {
            self.add(&mut rows, [key.as_ref()])?;
        }
        Ok(rows)
    }

    /// Like [`look_up`](Self::look_up), for the keys in `input`, one on a line. Empty lines
    /// are skipped. A line that is no key is tried again without the blanks and then the
    /// CSV quotes around it.
    pub fn look_up_lines(
        &self,
        input: Input<'_>,
        encoding: Option<Encoding>,
    ) -> Result<Rows<'_>, Error> {
        const CHUNK_SIZE: usize = 4 << 20;
        let name = input.name().to_owned();
        let read = || {
            let mut chunks =
                Chunks::new(Decoder::new(input.open(&Nobody)?.stream, encoding)?, CHUNK_SIZE);
            let (pool, mut rows, mut chunk, mut line_count) =
                (Pool::new(self.threads)?, self.no_rows(), Vec::new(), 0);
            while chunks.next(&mut chunk).map_err(|error| error.below(line_count))? {
                let lines: Vec<_> = text::lines(&chunk).collect();
                line_count += lines.len() as u64;
                let found: Vec<_> = pool
                    .install(|| lines.par_chunks(1024).map(|lines| self.rows_of(lines)).collect());
                for some in found {
                    let some = some?;
                    rows.cells.extend(some.cells);
                    rows.absent += some.absent;
                }
            }
            Ok(rows)
        };
        read().map_err(|error: Error| error.in_file(&name))
    }

    fn rows_of(&self, lines: &[&[u8]]) -> Result<Rows<'_>> {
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

    fn no_rows(&self) -> Rows<'_> {
        Rows {
            columns: &self.columns,
            has_header: self.schema.header.is_some(),
            cells: Vec::new(),
            absent: 0,
        }
    }

    /// Adds the row of the first of `spellings` that is a key.
    fn add<'a, const N: usize>(&'a self, rows: &mut Rows<'a>, spellings: [&[u8]; N]) -> Result<()> {
        let found = spellings.into_iter().find_map(|key| self.index.get_key_value(key).transpose());
        let Some((key, value)) =
            found.transpose().map_err(|error| Error::invalid(error).in_file(&self.name))?
        else {
            rows.absent += 1;
            return Ok(());
        };
        let mut others = value.splitn(self.schema.width - 1, |&byte| byte == SEPARATOR);
        for column in 0..self.schema.width {
            let cell = if column == self.schema.key { Some(key) } else { others.next() };
            rows.cells.push(cell.ok_or_else(|| damaged().in_file(&self.name))?);
        }
        Ok(())
    }
}

impl fmt::Debug for IndexFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexFile").field("name", &self.name).finish_non_exhaustive()
    }
}
