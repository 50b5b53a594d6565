//! [`Pieces`]: the rows of a table, in runs that any thread can parse.
//!
//! | Step | By | On |
//! |---|---|---|
//! | The next [`Piece`] is cut. | [`Cutter`] | one thread |
//! | It is parsed into one [`Batch`] of cells or more. | [`Parser`] | any thread |
//! | It is counted, which places any error. | [`Counter`] | one thread, in order |
//!
//! A chunk of text is parsed on the bet that it starts outside quotes. If the counter finds that the
//! one before ended inside them, it puts that one's last row in front, and the chunk is parsed again.
//! So one parser decides what a quote means, and quoted files still parse in parallel.

pub(crate) mod arrays;
mod batch;
mod in_parallel;
pub(crate) mod items;
mod piece;
mod span;
pub(crate) mod tally;
pub(crate) mod typed;
mod wanted;

use std::sync::Arc;

use arrow_schema::SchemaRef;
use logstar::graph::rounds::Size;

pub(crate) use self::batch::CellList;
pub use self::batch::{Batch, MatrixCell, Row};
use self::piece::Content;
pub(crate) use self::piece::TextFormat;
pub use self::piece::{Parser, Piece};
pub(crate) use self::span::Form;
pub use self::span::Span;
use self::tally::{Progress, Tally};
use self::typed::TypedParts;
pub use self::typed::is_uuid;
pub use self::wanted::{CellUse, RowUse, Wanted};
use crate::message::{Error, Report, Result};
use crate::source::{Chunks, Stretches};

/// What a format makes its pieces of.
pub(crate) enum Body<'a> {
    Text {
        chunks: Box<Chunks<'a>>,
        lines_above: u64,
        format: Box<dyn TextFormat + 'a>,
    },
    /// With the writer's own types, if columns are to be passed on.
    Typed(TypedParts<'a>, Option<SchemaRef>),
}

pub struct Pieces<'a> {
    pub cutter: Cutter<'a>,
    pub parser: Parser<'a>,
    pub counter: Counter<'a>,
    /// Those of a typed table whose columns are passed on.
    pub types: Option<SchemaRef>,
    /// For [`next_batch`](Self::next_batch).
    current: Option<Piece<'a>>,
    batch: Batch,
}

pub struct Cutter<'a> {
    supply: Supply<'a>,
    /// While workers read a plain file for themselves, and where the next stretch starts.
    stretches: Option<(Arc<Stretches<'a>>, u64)>,
    /// In a preview, how many more pieces there may be.
    left: Option<usize>,
    /// It ended the cutting, and lies beyond all the pieces.
    fault: Option<Error>,
}

enum Supply<'a> {
    Text(Box<Chunks<'a>>),
    Typed(TypedParts<'a>),
    /// For each end, the vertices that a file declares, which may have no links.
    Vertices([std::ops::Range<u64>; 2]),
}

pub struct Counter<'a> {
    progress: Progress,
    /// Where the last stretch that was counted ends, and whether all were ASCII.
    stretched: Option<(u64, bool)>,
    stretches: Option<Arc<Stretches<'a>>>,
}

impl<'a> Pieces<'a> {
    /// `in_path` has the value of each wanted column that the path holds, and the file does not.
    pub(crate) fn new(
        body: Body<'a>,
        stored: Wanted,
        in_path: Vec<Option<String>>,
        is_preview: bool,
    ) -> Self {
        let (mut supply, lines_above, format, types) = match body {
            Body::Text { chunks, lines_above, format } => {
                (Supply::Text(chunks), lines_above, Some(format), None)
            }
            Body::Typed(parts, types) => (Supply::Typed(parts), 0, None, types),
        };
        let stretches = match &mut supply {
            Supply::Text(chunks) if !is_preview => chunks.stretches().map(Arc::new),
            _ => None,
        };
        Self {
            cutter: Cutter {
                supply,
                stretches: stretches.clone().map(|all| (all, 0)),
                left: is_preview.then_some(1),
                fault: None,
            },
            parser: Parser { format, stretches: stretches.clone(), stored, in_path },
            counter: Counter { progress: Progress::below(lines_above), stretched: None, stretches },
            types,
            current: None,
            batch: Batch::default(),
        }
    }

    /// Those of a matrix's rows, and of its columns.
    pub fn labels(&self) -> Option<[&[Vec<u8>]; 2]> {
        self.parser.format.as_ref()?.labels()
    }

    /// For when the cutter has run out and its pieces have been counted, or the counter has refused
    /// one. Says whether the cutter now has more. If not, `report` has been told of the whole table.
    pub fn resume(&mut self, report: &mut Report) -> Result<bool> {
        let Self { cutter, parser, counter, .. } = self;
        if let Some(fault) = cutter.fault.take() {
            return Err(fault.below(counter.progress.lines()));
        }
        match (&mut cutter.supply, &parser.format) {
            (Supply::Text(chunks), _) if let Some((stretches, _)) = cutter.stretches.take() => {
                chunks.resume(&stretches, counter.stretched).map(|()| true)
            }
            (Supply::Text(chunks), Some(format)) => {
                let tally =
                    std::mem::replace(&mut counter.progress, Progress::below(0)).finish()?;
                let vertices = format.finish(&tally, chunks.decoder.is_ascii, report)?;
                let has_more = vertices.iter().any(|all| !all.is_empty());
                cutter.supply = Supply::Vertices(vertices);
                Ok(has_more)
            }
            (Supply::Typed(parts), _) => {
                report.rows = Some(parts.rows);
                Ok(false)
            }
            _ => Ok(false),
        }
    }

    /// Takes all three steps on this thread. The cells of a typed table come spelt.
    pub fn next_batch(&mut self, report: &mut Report) -> Result<Option<&Batch>> {
        loop {
            let Some(piece) = &mut self.current else {
                let mut piece = Piece::default();
                if self.cutter.next(&mut piece).is_some() {
                    self.counter.prepend_carry(&mut piece);
                    self.current = Some(piece);
                } else if !self.resume(report)? {
                    return Ok(None);
                }
                continue;
            };
            if self.parser.advance(piece, &mut self.batch) {
                self.batch.lines_above = self.counter.progress.lines();
                self.parser.spell(&mut self.batch)?;
                return Ok(Some(&self.batch));
            } else if !self.counter.add(piece)? {
                self.resume(report)?;
            }
            self.current = None;
        }
    }
}

impl<'a> Cutter<'a> {
    /// Replaces `piece` with the next, if there is one. Any fault waits for [`Pieces::resume`].
    pub fn next(&mut self, piece: &mut Piece<'a>) -> Option<Size> {
        let spare = std::mem::take(piece).content;
        let (content, size) = self.cut(spare).map_err(|fault| self.fault = Some(fault)).ok()??;
        if self.left == Some(0) {
            self.fault = Some(Error::enough());
            return None;
        }
        (piece.content, self.left) = (content, self.left.map(|left| left - 1));
        Some(size)
    }

    fn cut(&mut self, spare: Content<'a>) -> Result<Option<(Content<'a>, Size)>> {
        /// About as many as a chunk of text has.
        const CHUNK_ROWS: usize = 8192;
        let one = |done| Size { chunks: 1, done };
        Ok(match &mut self.supply {
            _ if let Some((stretches, next)) = &mut self.stretches => stretches
                .cut(next)
                .map(|(stretch, done)| (Content::Stretch(stretch), one(Some(done)))),
            Supply::Text(chunks) => {
                let mut text = if let Content::Chunk(text) = spare { text } else { Arc::default() };
                chunks.next(Arc::make_mut(&mut text))?.then(|| (Content::Chunk(text), one(None)))
            }
            Supply::Typed(parts) => parts.next()?.map(|piece| {
                // A long row is as much work as several.
                let part = &piece.part;
                let rows = (part.rows as usize).saturating_mul(part.row_bytes.div_ceil(256).max(1));
                let size = Size { chunks: rows.div_ceil(CHUNK_ROWS), done: part.done };
                (Content::Typed(piece), size)
            }),
            Supply::Vertices(both) => {
                both.iter_mut().zip(0..).find(|(all, _)| !all.is_empty()).map(|(all, end)| {
                    let some = all.start..all.end.min(all.start + CHUNK_ROWS as u64);
                    all.start = some.end;
                    (Content::Vertices(end, some), one(None))
                })
            }
        })
    }
}

impl Counter<'_> {
    /// If the last piece ended inside quotes, has this one start with that row, and says so. It must
    /// then be parsed again.
    pub fn prepend_carry(&self, piece: &mut Piece<'_>) -> bool {
        let carry = self.progress.carry();
        if !carry.is_empty() {
            (piece.carry, piece.outcome) = (carry.into(), None);
        }
        !carry.is_empty()
    }

    /// Counts the next piece, which has been parsed, or gives its error a line of the file. False if
    /// it is given up: it and all after it are then void, until [`Pieces::resume`].
    pub fn add(&mut self, piece: &mut Piece<'_>) -> Result<bool> {
        if let (Content::Stretch(stretch), Some(stretches)) = (&piece.content, &self.stretches) {
            let Some((end, is_ascii)) = stretch.read else { return Ok(false) };
            self.stretched = Some((end, is_ascii && self.stretched.is_none_or(|all| all.1)));
            stretches.observe(stretch);
        }
        let nothing = || Ok((Tally::default(), Vec::new()));
        self.progress.advance(piece.outcome.take().unwrap_or_else(nothing)).map(|()| true)
    }
}
