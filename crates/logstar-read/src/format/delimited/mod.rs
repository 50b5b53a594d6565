//! Delimited text: CSV, TSV, and fields between blanks.

mod rows;
mod strays;

use std::ops::Range;

use self::rows::RowShape;
use super::source::{Identified, Selected, Source};
use crate::detect::{Purpose, Shape};
use crate::message::{Error, Flag, Report, Result, phrase};
use crate::options::Options;
use crate::pieces::tally::Tally;
use crate::pieces::{Body, CellList, RowUse, TextFormat, Wanted};
use crate::source::Text;
use crate::text::Marks;

pub(super) fn open<'a>(
    mut text: Text<'a>,
    options: &Options,
    purpose: Purpose,
    report: &mut Report,
) -> Result<Identified<'a>> {
    let shape = Shape::detect(text.head(), options, purpose, report)?;
    text.chunks.skip(shape.start);
    Ok(Identified::new(shape.schema.clone(), Delimited { text, shape }))
}

struct Delimited<'a> {
    text: Text<'a>,
    shape: Shape,
}

impl<'a> Source<'a> for Delimited<'a> {
    fn select(self: Box<Self>, wanted: &Wanted, table: Selected<'_>) -> Result<Body<'a>> {
        let Self { text, shape } = *self;
        let (width, is_whole) = (shape.schema.columns.len(), wanted.rows == RowUse::Whole);
        if is_whole && width < *shape.width.end() {
            return Err(Error::too_large(format_args!(
                "there are more than the limit of {width} columns"
            )));
        }
        let suspected_count = shape.suspected_count.filter(|_| !is_whole);
        let (rows, lines_above) = (RowShape::of(&shape, wanted, table.options), shape.lines_above);
        let format = Box::new(DelimitedRows { rows, suspected_count, lines_above });
        Ok(Body::Text { chunks: text.chunks.into(), lines_above, format })
    }
}

struct DelimitedRows {
    rows: RowShape,
    /// The first row would be a line of counts if this many rows followed it.
    suspected_count: Option<u64>,
    lines_above: u64,
}

impl TextFormat for DelimitedRows {
    fn parse(&self, text: &[u8], marks: &mut Marks, cells: &mut CellList) -> Result<Tally> {
        self.rows.parse(text, marks, cells)
    }

    fn finish(
        &self,
        tally: &Tally,
        is_ascii: bool,
        report: &mut Report,
    ) -> Result<[Range<u64>; 2]> {
        (report.rows, report.comments, report.is_ascii) =
            (Some(tally.rows), tally.comments, is_ascii);
        tally.runaways.refuse()?;
        strays::report(tally, report);
        if self.suspected_count.is_some_and(|links| Some(links) == tally.rows.checked_sub(1)) {
            let line = self.lines_above + 1;
            let [out, link] = [line, line - 1].map(|lines| Flag::SKIP.number(lines));
            let advice =
                phrase!["pass ", out, " to leave it out, or ", link, " to read it as a link"];
            let error =
                Error::invalid("this row could be a link, but it also counts the rows below it");
            return Err(error.advise(advice).at_line(line));
        }
        Ok(Default::default())
    }
}
