//! Delimited text: CSV, TSV, and fields between blanks.

mod links;
mod rows;
mod strays;

use std::cell::RefCell;

use self::links::{Line, Linker, WithDictionary};
use self::rows::RowShape;
use self::strays::Stray;
use super::block::{EachBlock, Gatherer, Wanted};
use super::reader::{EachRow, Pump, Table};
use super::selection::Selection;
use super::tally::{Progress, Tally};
use crate::layout::{Purpose, Shape, Top};
use crate::message::{Error, Flag, Message, Report, Result, phrase};
use crate::options::ReadOptions;
use crate::source::{Chunks, Text};
use crate::text::{Fields, Marks};

pub(super) struct Delimited<'t, 'a> {
    chunks: &'t mut Chunks<'a>,
    shape: Shape,
    options: &'t ReadOptions,
}

pub(super) fn open<'t, 'a>(
    text: &'t mut Text<'a>,
    options: &'t ReadOptions,
    purpose: Purpose,
    report: &mut Report,
) -> Result<Delimited<'t, 'a>> {
    let shape = Shape::detect(text.head(), options, purpose, report)?;
    text.chunks.skip(shape.start);
    Ok(Delimited { chunks: &mut text.chunks, shape, options })
}

impl Table for Delimited<'_, '_> {
    fn top(&self) -> &Top {
        &self.shape.top
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let needed = selection.columns().map(|column| column + 1).max().unwrap_or(0);
        let top = &self.shape.top;
        let needed = if top.has_dictionaries { needed.min(3) } else { needed };
        let rows = RowShape::of(&self.shape, needed, selection.source, self.options);
        let tally = pump.text(self.chunks, self.shape.lines_above, &|text, marks, links| {
            if top.has_dictionaries {
                return rows.each_row(text, marks, |_, fields: Fields<'_>| {
                    selection.push(WithDictionary(Line { text, fields }, top), links)
                });
            }
            rows.each_row(text, marks, Linker { text, selection, links })
        })?;

        self.report(&tally, report);
        if tally.strays[Stray::Header as usize] > 0
            && top.is_clustering()
            && pump.knows("component")
        {
            let fact =
                "the row id,component could be the header again, or put the ID id in a cluster";
            return Err(Message::new(fact).advise("remove it").or_verbatim().into());
        }
        if self.shape.suspected_count.is_some_and(|links| Some(links) == tally.rows.checked_sub(1))
        {
            let line = self.shape.lines_above + 1;
            let [out, link] = [line, line - 1].map(|lines| Flag::SKIP.number(lines));
            let advice =
                phrase!["pass ", out, " to leave it out, or ", link, " to read it as a link"];
            let error =
                Error::invalid("this row could be a link, but it also counts the rows below it");
            return Err(error.advise(advice).at_line(line));
        }
        Ok(())
    }

    fn rows(&mut self, key: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()> {
        let rows = self.whole_rows(key)?;
        self.each_chunk(
            report,
            |chunk, marks, lines_above| {
                rows.each_row(chunk, marks, |line, fields: Fields<'_>| {
                    let cell = |column| fields.get(column).map(|field| field.value(chunk));
                    each(lines_above + line, &|column| cell(column).unwrap_or_default())
                })
            },
            |_| Ok(()),
        )
    }

    fn blocks(
        &mut self,
        wanted: &Wanted,
        each: &mut EachBlock<'_>,
        report: &mut Report,
    ) -> Result<()> {
        let (rows, gatherer) = (self.whole_rows(wanted.id)?, RefCell::new(Gatherer::new(wanted)));
        let parse = |chunk: &[u8], marks: &mut Marks, lines_above| {
            let gatherer = &mut *gatherer.borrow_mut();
            rows.each_row(chunk, marks, |line, fields: Fields<'_>| {
                gatherer.push(lines_above + line, |column, is_passed| match fields.get(column) {
                    Some(field) if is_passed && !field.is_quoted() => {
                        (chunk[field.raw()].into(), false)
                    }
                    Some(field) => (field.value(chunk), field.is_quoted()),
                    None => Default::default(),
                });
                Ok(())
            })
        };
        self.each_chunk(report, parse, |len| gatherer.borrow_mut().end_chunk(len, each))?;
        gatherer.into_inner().give(each)
    }
}

impl Delimited<'_, '_> {
    /// For rows that are kept with all their fields, of which `key` must be there.
    fn whole_rows(&self, key: usize) -> Result<RowShape> {
        let width = self.shape.top.columns.len();
        if width < *self.shape.width.end() {
            return Err(Error::too_large(format_args!(
                "there are more than the limit of {width} columns"
            )));
        }
        let needed = if key < width.max(1) { key + 1 } else { 0 };
        Ok(RowShape::of(&self.shape, needed, key, self.options).without_notes())
    }

    /// Gives `parse` each chunk and the lines above it, on this thread, and `then` its length.
    fn each_chunk(
        &mut self,
        report: &mut Report,
        mut parse: impl FnMut(&[u8], &mut Marks, u64) -> Result<Tally>,
        mut then: impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        let (mut chunk, mut marks) = (Vec::new(), Marks::default());
        let mut progress = Progress::below(self.shape.lines_above);
        while self.chunks.next(&mut chunk).map_err(|error| error.below(progress.lines()))? {
            chunk.splice(..0, progress.carry().iter().copied());
            let tally = parse(&chunk, &mut marks, progress.lines());
            progress.advance(tally.map(|tally| tally.with_carry(&chunk)))?;
            then(chunk.len())?;
        }
        progress.finish().map(|tally| self.report(&tally, report))
    }

    fn report(&self, tally: &Tally, report: &mut Report) {
        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        report.is_ascii = self.chunks.decoder.is_ascii;
        for stray in Stray::ALL.into_iter().filter(|&stray| tally.strays[stray as usize] > 0) {
            report.note(format!("skipped each {}", stray.name()));
        }
    }
}
