//! [`Batch`]: the wanted cells of some rows, which are the same for every format.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::ArrayRef;

use super::arrays::WeightCells;
use super::span::{Form, Span};
use super::typed::TypedBatch;
use crate::message::{Error, Result};
use crate::text::{Field, Marks, Notation, undouble};

/// It keeps its memory from one use to the next, and so stays in a core's cache.
#[derive(Default)]
pub struct Batch {
    pub(super) text: BatchText,
    pub(super) marks: Marks,
    pub(super) cells: CellList,
    pub(super) typed: Option<TypedBatch>,
    /// For each row of a typed table, its weight, or NaN if that is at fault.
    pub(super) weights: Vec<f64>,
    /// For each slot, its column, or nothing if its value is from the path.
    pub(super) columns: Vec<Option<usize>>,
    /// Those above its piece, if they are known yet.
    pub(super) lines_above: u64,
}

/// A range of its own bytes, unless it shares a piece's.
#[derive(Default)]
pub(super) struct BatchText {
    pub(super) shared: Option<Arc<Vec<u8>>>,
    pub(super) own: Vec<u8>,
    pub(super) range: Range<usize>,
}

impl BatchText {
    #[inline(always)]
    pub(super) fn get(&self) -> &[u8] {
        self.shared.as_deref().map_or_else(|| &self.own[self.range.clone()], Vec::as_slice)
    }
}

/// A filled cell of a matrix: its row and its column, by their places among the labels, and its number.
pub type MatrixCell = (u32, u32, f64);

/// Where a format puts what it finds in a text.
#[derive(Default)]
pub(crate) struct CellList {
    /// Row after row.
    pub(crate) spans: Vec<Span>,
    pub(super) rows: usize,
    /// Cells that are not in the text as they stand. Their spans count on from `text_len`.
    rewritten: Vec<u8>,
    pub(super) text_len: usize,
    pub(crate) items: Vec<Span>,
    /// The first row of each run of one-line rows, and its line.
    lines: Vec<(usize, u64)>,
    pub(crate) matrix: Vec<MatrixCell>,
}

impl CellList {
    pub(super) fn clear(&mut self, text_len: usize) {
        (self.rows, self.text_len) = (0, text_len);
        self.spans.clear();
        self.rewritten.clear();
        self.items.clear();
        self.lines.clear();
        self.matrix.clear();
    }

    /// After the spans of so many rows, which are on the lines from `line` on.
    #[inline(always)]
    pub(crate) fn end_rows(&mut self, count: usize, line: u64) {
        if self.lines.last().is_none_or(|&(row, first)| first + (self.rows - row) as u64 != line) {
            self.lines.push((self.rows, line));
        }
        self.rows += count;
    }

    /// That of a field of `text`.
    #[inline(always)]
    pub(crate) fn field(&mut self, text: &[u8], field: Field) -> Span {
        match (field.is_quoted(), field.has_doubled_quotes()) {
            (false, _) => Span::in_form(field.raw(), Form::Bare),
            (true, false) => Span::in_form(field.raw(), Form::Quoted),
            (true, true) => self.copy(&undouble(&text[field.raw()]), Form::Quoted),
        }
    }

    /// That of a value, which is copied unless it is a slice of `text`.
    #[inline(always)]
    pub(crate) fn value(&mut self, text: &[u8], value: &[u8]) -> Span {
        match value.first().and_then(|first| text.element_offset(first)) {
            Some(start) => Span::in_form(start..start + value.len(), Form::Exact),
            None => self.copy(value, Form::Exact),
        }
    }

    /// That of an empty text, where that is not the same as none.
    pub(crate) fn empty_text() -> Span {
        Span::in_form(0..0, Form::Quoted)
    }

    /// That of a list of the `items` from `first` on.
    #[inline(always)]
    pub(crate) fn list(&self, first: usize) -> Span {
        Span::in_form(first..self.items.len(), Form::List)
    }

    fn copy(&mut self, value: &[u8], form: Form) -> Span {
        let start = self.text_len + self.rewritten.len();
        self.rewritten.extend_from_slice(value);
        Span::in_form(start..start + value.len(), form)
    }
}

impl Batch {
    pub fn row_count(&self) -> usize {
        self.cells.rows
    }

    /// Most spans lie in this, and the others beyond its end.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        self.text.get()
    }

    /// The spans of a row are those of its slots.
    #[inline(always)]
    pub fn row(&self, index: usize) -> Row<'_> {
        let spans = &self.cells.spans[index * self.width()..][..self.width()];
        Row { batch: self, text: self.text(), index, spans }
    }

    /// All the spans, row after row.
    pub fn spans(&self) -> &[Span] {
        &self.cells.spans[..self.cells.rows * self.width()]
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// A matrix has these, and no rows.
    pub fn matrix_cells(&self) -> &[MatrixCell] {
        &self.cells.matrix
    }

    /// A slot of a typed table as it is stored, with any categories.
    pub fn array(&self, slot: usize) -> Option<&ArrayRef> {
        Some(self.typed.as_ref()?.array(self.columns[slot]?))
    }

    /// Whether the bytes in an array are IDs as they stand.
    pub fn has_raw_ids(&self) -> bool {
        self.typed.as_ref().is_some_and(TypedBatch::is_raw)
    }

    /// Those of a typed table, with NaN for any that is at fault. Otherwise there are none.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }
}

/// One row of a batch.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    batch: &'a Batch,
    text: &'a [u8],
    index: usize,
    spans: &'a [Span],
}

impl<'a> Row<'a> {
    /// The same, with other cells of its batch in its slots.
    pub fn with_cells<'b>(self, spans: &'b [Span]) -> Row<'b>
    where
        'a: 'b,
    {
        Row { spans, ..self }
    }

    #[inline(always)]
    fn bytes(self, range: Range<usize>) -> &'a [u8] {
        let rewritten =
            || &self.batch.cells.rewritten[range.start - self.text.len()..][..range.len()];
        self.text.get(range.clone()).unwrap_or_else(rewritten)
    }

    /// A cell with any blanks around it, and without its quotes.
    #[inline(always)]
    pub fn raw(self, slot: usize) -> &'a [u8] {
        self.bytes(self.spans[slot].range())
    }

    #[inline(always)]
    pub fn cell(self, slot: usize) -> &'a [u8] {
        let mut cell = self.raw(slot);
        if self.spans[slot].form() == Form::Bare {
            while let [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] = cell {
                cell = rest;
            }
        }
        cell
    }

    /// Where some bytes are in the batch's text, if they are a slice of it.
    #[inline(always)]
    pub fn locate(self, bytes: &[u8]) -> Option<Span> {
        let start = self.text.element_offset(bytes.first()?)?;
        Some(Span::new(start..start + bytes.len()))
    }

    /// Whether the writer marked a cell as text, where it had the choice.
    #[inline(always)]
    pub fn is_quoted(self, slot: usize) -> bool {
        self.spans[slot].form() == Form::Quoted
    }

    /// The items of a list, or else the cell itself.
    #[inline(always)]
    pub fn items(self, slot: usize) -> &'a [Span] {
        match &self.spans[slot] {
            list if list.is_list() => &self.batch.cells.items[list.range()],
            cell => std::slice::from_ref(cell),
        }
    }

    #[inline(always)]
    pub fn weight(self, slot: usize, notation: Notation) -> Result<f64> {
        match (self.batch.weights.get(self.index), &self.batch.typed) {
            (Some(&weight), _) if !weight.is_nan() => Ok(weight),
            (Some(_), Some(typed)) if let Some(column) = self.batch.columns[slot] => {
                WeightCells::new(&*typed.cells(column).array, notation)?.get(self.index)
            }
            _ => notation.weight(self.cell(slot)),
        }
    }

    /// Its line, or in a typed table its number from 1.
    pub fn origin(self) -> u64 {
        let (runs, above) = (&self.batch.cells.lines, self.batch.lines_above);
        match &self.batch.typed {
            Some(typed) => typed.row_number(self.index),
            None => {
                let (first, line) = runs[runs.partition_point(|run| run.0 <= self.index) - 1];
                above + line + (self.index - first) as u64
            }
        }
    }

    /// Says that a fault is in this row, unless it says so already.
    #[cold]
    pub fn place(self, fault: Error) -> Error {
        match self.batch.typed {
            Some(_) => fault.in_row(self.origin()),
            None => fault.at_line(self.origin()),
        }
    }

    /// Says which cell is at fault, where a line would not show it.
    #[cold]
    pub fn blame(self, slot: usize, fault: Error) -> Error {
        match (self.batch.columns.get(slot), &self.batch.typed) {
            (Some(None), _) => fault.prefixed("in the name of its folder"),
            (Some(&Some(column)), Some(typed)) => typed.blame(column, Some(self.index), fault),
            _ => fault,
        }
    }
}
