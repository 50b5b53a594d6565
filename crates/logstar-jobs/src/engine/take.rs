//! [`Taker`]: from a piece to its links, by the quickest way that each batch allows.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::Interner;
use logstar_read::detect::GraphForm;
use logstar_read::message::Result;
use logstar_read::{Batch, Parser, Piece, Pieces, Row, Span};

use super::arrays::ArrayReader;
use super::codes::Dictionaries;
use super::erasure::ERASED;
use super::link_list::{LinkList, LookUp};
use super::linker::Linker;
use super::runs;

/// What all the pieces of one table share.
pub(crate) struct Taker<'l> {
    linker: &'l Linker,
    dictionaries: Dictionaries,
    /// The number of each label of a matrix's rows, and of its columns.
    labels: [Vec<u32>; 2],
    /// Every ID so far is from this table, and from a batch that had only usual rows. Whichever
    /// worker clears it does so before any other ID has a number.
    is_all_usual: AtomicBool,
}

impl<'l> Taker<'l> {
    /// It numbers any labels, so that a cell of a matrix costs only its parsing.
    pub(crate) fn new(
        linker: &'l Linker,
        pieces: &Pieces<'_>,
        (interner, is_closed): (&mut Interner, bool),
    ) -> Result<Self> {
        let mut labels = [Vec::new(), Vec::new()];
        for (end, all) in pieces.labels().into_iter().flatten().enumerate() {
            let prefix =
                linker.extras.as_ref().map_or("", |extras| &extras.prefixes[end]).as_bytes();
            let (all, mut found) = (all.iter().map(|label| [prefix, label].concat()), Vec::new());
            if is_closed {
                interner.get_all(all, &mut found)?;
                labels[end].extend(found.into_iter().map(|it| it.unwrap_or(ERASED)));
            } else {
                interner.intern_all(all, &mut labels[end])?;
            }
        }
        let is_all_usual = (interner.is_empty() && !is_closed && linker.form.is_none()).into();
        Ok(Self { linker, dictionaries: Dictionaries::default(), labels, is_all_usual })
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.linker.cells[0].is_exact()
    }

    /// Whether it has labels, and whether any of those has a number.
    pub(crate) fn knows_labels(&self) -> Option<bool> {
        self.labels.iter().flatten().map(|&it| it != ERASED).max()
    }

    /// Adds the rows of a piece, and looks their IDs up a batch at a time, while that is in cache.
    pub(crate) fn take(
        &self,
        parser: &Parser<'_>,
        piece: &mut Piece<'_>,
        batch: &mut Batch,
        out: &mut LookUp<'_>,
    ) -> Result<()> {
        let mut arrays = ArrayReader::new(self.linker, &self.dictionaries, piece.typed_rows());
        while parser.advance(piece, batch) {
            if self.is_all_usual.load(Relaxed) {
                if piece.typed_rows() == 0 && runs::take_all(self.linker, batch, out)? {
                    continue;
                }
                self.is_all_usual.store(false, Relaxed);
            }
            if arrays.read(batch, out)? {
                continue;
            }
            parser.spell(batch)?;
            out.links.begin(batch.text().len());
            match self.linker.form {
                Some(GraphForm::Matrix) => self.take_matrix(batch, out.links),
                Some(GraphForm::Sets) => (0..batch.row_count()).try_for_each(|row| {
                    self.take_set(batch.row(row), out.links).map_err(|it| batch.row(row).place(it))
                })?,
                _ => runs::take_rows(self.linker, batch, out.links)?,
            }
            out.look_up_text(batch.text())?;
        }
        Ok(())
    }

    fn take_matrix(&self, batch: &Batch, links: &mut LinkList) {
        for &(row, column, weight) in batch.matrix_cells() {
            let ends = (self.labels[0][row as usize], self.labels[1][column as usize]);
            if ends.0 != ends.1 && ends.0.max(ends.1) != ERASED {
                links.push_numbered(ends, &self.linker.limits, weight);
            }
        }
    }

    /// The first item that is an ID is linked to each of the others.
    fn take_set(&self, row: Row<'_>, links: &mut LinkList) -> Result<()> {
        let (items, rules) = (row.items(0), &self.linker.cells[0]);
        let all = row.with_cells(items);
        let is_empty = |&item: &usize| {
            rules.id(all.cell(item), all.is_quoted(item), |_, _| {}).is_ok_and(|id| id.is_empty())
        };
        let ids = &items[(0..items.len()).take_while(is_empty).count()..];
        let Some((&first, others)) = ids.split_first() else { return Ok(()) };
        let mut others = others.iter().copied().chain(others.is_empty().then(Span::default));
        others.try_for_each(|other| self.linker.push(row.with_cells(&[first, other]), links))
    }
}
