//! [`Piece`]: some rows that one worker will read, and the [`Parser`] that makes cells of them.

use std::ops::Range;
use std::sync::Arc;

use super::arrays::{IdCells, WeightCells};
use super::batch::{Batch, CellList};
use super::items;
use super::span::{Form, Span};
use super::tally::Tally;
use super::typed::{TypedBatch, TypedPiece};
use super::wanted::{CellUse, RowUse, Wanted};
use crate::message::{Error, Flag, Report, Result, phrase};
use crate::source::{Stretch, Stretches};
use crate::text::Marks;

/// A format of text, once it knows which cells are wanted.
pub(crate) trait TextFormat: Send + Sync {
    /// Adds the rows of a chunk, up to any fault. Lines count from the chunk's top.
    fn parse(&self, text: &[u8], marks: &mut Marks, cells: &mut CellList) -> Result<Tally>;

    /// Reports the whole text, and fails at what only that shows. Returns the numbers that are IDs
    /// at each end though no row need have them.
    fn finish(&self, tally: &Tally, is_ascii: bool, report: &mut Report)
    -> Result<[Range<u64>; 2]>;

    /// Those of a matrix's rows, and of its columns.
    fn labels(&self) -> Option<[&[Vec<u8>]; 2]> {
        None
    }
}

#[derive(Default)]
pub struct Piece<'a> {
    pub(super) content: Content<'a>,
    /// The start of its first row, which the piece before left unfinished.
    pub(super) carry: Vec<u8>,
    /// Once it has been parsed: what it held, and the start of any row that it leaves unfinished.
    pub(super) outcome: Option<Result<(Tally, Vec<u8>)>>,
}

#[derive(Default)]
pub(super) enum Content<'a> {
    #[default]
    Nothing,
    Stretch(Stretch),
    Chunk(Arc<Vec<u8>>),
    Typed(TypedPiece<'a>),
    /// Lone IDs at this end.
    Vertices(usize, Range<u64>),
}

impl Piece<'_> {
    /// Ends it with the caller's fault at one of its rows, which comes before any of the parser's.
    pub fn fail(&mut self, fault: Error) {
        self.outcome = Some(Err(fault));
    }

    /// Those of all its batches, if it is typed.
    pub fn typed_rows(&self) -> usize {
        if let Content::Typed(piece) = &self.content { piece.part.rows as usize } else { 0 }
    }
}

pub struct Parser<'a> {
    pub(super) format: Option<Box<dyn TextFormat + 'a>>,
    pub(super) stretches: Option<Arc<Stretches<'a>>>,
    /// The wanted columns that the file holds.
    pub(super) stored: Wanted,
    /// For each slot, its value if that is in the file's path.
    pub(super) in_path: Vec<Option<String>>,
}

impl Parser<'_> {
    /// Fills `batch` with the next rows of `piece`, and says whether there were any. A fault waits in
    /// the piece for the counter. A typed batch has only arrays and weights until it is [spelt](Self::spell).
    pub fn advance(&self, piece: &mut Piece<'_>, batch: &mut Batch) -> bool {
        (batch.text.shared, batch.typed, batch.lines_above) = (None, None, 0);
        if piece.outcome.is_some() {
            return false;
        }
        let mut stored = self.stored.columns.iter().map(|it| it.0);
        batch.columns.clear();
        batch.columns.extend(self.in_path.iter().map(|it| it.is_none().then(|| stored.next())?));
        batch.weights.clear();
        match &mut piece.content {
            Content::Nothing => return false,
            Content::Typed(typed) => {
                let taken =
                    typed.next().and_then(|it| it.map(|it| self.take(it, batch)).transpose());
                return taken.map_err(|fault| piece.fail(fault)).is_ok_and(|it| it.is_some());
            }
            Content::Vertices(end, all) => {
                vertices(*end, all.clone(), batch);
                piece.outcome = Some(Ok(Default::default()));
                return true;
            }
            Content::Chunk(text) => batch.text.shared = Some(text.clone()),
            Content::Stretch(stretch) => {
                let stretches = self.stretches.as_ref().expect("it was cut from those");
                let Some(range) = stretches.read(stretch, &mut batch.text.own) else {
                    return false;
                };
                batch.text.range = range;
            }
        }
        if !piece.carry.is_empty() {
            batch.text.shared = Some([&piece.carry, batch.text.get()].concat().into());
        }
        let (text, format) = (batch.text.get(), self.format.as_ref().expect("it is text"));
        batch.cells.clear(text.len());
        let tally = format.parse(text, &mut batch.marks, &mut batch.cells);
        piece.outcome = Some(tally.map(|tally| tally.with_carry(text)));
        self.add_path(&mut batch.cells);
        true
    }

    fn take(&self, typed: TypedBatch, batch: &mut Batch) -> Result<()> {
        batch.cells.clear(0);
        (batch.cells.rows, batch.text.range) = (typed.len(), 0..0);
        for &(column, purpose) in &self.stored.columns {
            let CellUse::Weight(notation) = purpose else { continue };
            let array = typed.cells(column).array;
            let weights = WeightCells::new(&*array, notation);
            weights
                .map_err(|cause| typed.blame(column, None, cause))?
                .append_all(&mut batch.weights);
        }
        batch.typed = Some(typed);
        Ok(())
    }

    /// Gives a typed batch its text and its spans. Any other has them already.
    pub fn spell(&self, batch: &mut Batch) -> Result<()> {
        let Batch { typed: Some(typed), text, cells, .. } = batch else { return Ok(()) };
        let width = self.stored.columns.len();
        text.own.clear();
        cells.spans.resize(width * typed.len(), Span::default());
        for (slot, &(column, purpose)) in self.stored.columns.iter().enumerate() {
            let own = &mut text.own;
            let spans = match purpose {
                CellUse::Weight(_)
                | CellUse::Passed
                | CellUse::Json
                | CellUse::Object
                | CellUse::Line => continue,
                CellUse::Id => typed.cells(column).append(own).map_err(|(row, cause)| {
                    let cause = match self.stored.rows {
                        RowUse::Link => {
                            cause.advise(phrase!["see ", Flag::SOURCE, " and ", Flag::TARGET])
                        }
                        RowUse::Record => cause.advise(phrase!["see ", Flag::ID]),
                        RowUse::Whole => cause,
                    };
                    (row, cause)
                }),
                CellUse::Text => items::single(typed.cells(column), own),
                CellUse::Utf8 => {
                    items::single(IdCells { is_raw: false, ..typed.cells(column) }, own)
                }
                CellUse::List => items::listed(typed.cells(column), own, &mut cells.items),
            };
            let spans = spans.map_err(|(row, cause)| typed.blame(column, row, cause))?;
            cells
                .spans
                .iter_mut()
                .skip(slot)
                .step_by(width)
                .zip(spans)
                .for_each(|(to, span)| *to = span);
        }
        (text.range, cells.text_len) = (0..text.own.len(), text.own.len());
        self.add_path(cells);
        Ok(())
    }

    /// Widens the rows by the cells that the path holds.
    fn add_path(&self, cells: &mut CellList) {
        if self.in_path.len() == self.stored.columns.len() {
            return;
        }
        let span = |value: &Option<String>| Some(cells.value(&[], value.as_ref()?.as_bytes()));
        let fixed = Vec::from_iter(self.in_path.iter().map(span));
        let mut stored = std::mem::take(&mut cells.spans).into_iter();
        let all = fixed.iter().cycle().take(fixed.len() * cells.rows);
        cells.spans.extend(all.filter_map(|span| span.or_else(|| stored.next())));
    }
}

fn vertices(end: usize, all: Range<u64>, batch: &mut Batch) {
    let (width, Batch { text, cells, .. }) = (batch.width(), batch);
    text.own.clear();
    cells.clear(0);
    for vertex in all {
        let start = text.own.len();
        text.own.extend(itoa::Buffer::new().format(vertex).bytes());
        let own = Span::in_form(start..text.own.len(), Form::Exact);
        cells.spans.extend((0..width).map(|slot| if slot == end { own } else { Span::default() }));
    }
    cells.end_rows(cells.spans.len() / width, 0);
    (text.range, cells.text_len) = (0..text.own.len(), text.own.len());
}
