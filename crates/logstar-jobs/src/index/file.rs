//! [`IndexFile`]: rows by key, from a mapped file.

use std::num::NonZero;
use std::path::Path;

use logstar::perfect::Index;
use logstar_read::message::{Error, Result, path_name};
use logstar_read::source::Bytes;

use super::rows::IndexRows;
use super::schema::{RowLayout, SEPARATOR, damaged};

/// An open index.
///
/// The file is mapped, so only the pages that lookups touch are read. It may be replaced
/// meanwhile, as a new build does, but must not be changed in place: as with any
/// mapped file, that is undefined behaviour, and can end the process with SIGBUS.
pub struct IndexFile {
    name: String,
    index: Index<Bytes>,
    schema: RowLayout,
    columns: Vec<String>,
    pub threads: Option<NonZero<usize>>,
}

impl IndexFile {
    /// Opens an index, in constant time unless it is a pipe. One that was not built from a table reads as
    /// two columns, of keys and values.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path_name(path.as_ref());
        let open = || {
            let index = Index::open(Bytes::load(path.as_ref())?).map_err(Error::invalid)?;
            Ok((RowLayout::decode(index.metadata().map_err(Error::invalid)?)?, index))
        };
        let (schema, index) = open().map_err(|error: Error| error.in_file(&name))?;
        let made_up = || (1..=schema.width).map(|position| format!("column_{position}")).collect();
        let columns = schema.header.clone().unwrap_or_else(made_up);
        Ok(Self { name, index, schema, columns, threads: None })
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
    pub fn look_up(&self, keys: &[impl AsRef<[u8]>]) -> Result<IndexRows<'_>, Error> {
        let mut rows = self.no_rows();
        for key in keys {
            self.add(&mut rows, [key.as_ref()])?;
        }
        Ok(rows)
    }

    pub(super) fn no_rows(&self) -> IndexRows<'_> {
        IndexRows {
            columns: &self.columns,
            has_header: self.schema.header.is_some(),
            cells: Vec::new(),
            absent: 0,
        }
    }

    /// Adds the row of the first of `spellings` that is a key.
    pub(super) fn add<'a, const N: usize>(
        &'a self,
        rows: &mut IndexRows<'a>,
        spellings: [&[u8]; N],
    ) -> Result<()> {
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
