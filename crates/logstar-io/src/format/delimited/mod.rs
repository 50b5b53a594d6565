//! Delimited text: CSV, TSV, and fields between blanks.

mod links;
mod rows;

use std::cell::RefCell;

use self::links::{Line, Linker, WithDictionary};
use self::rows::RowShape;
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
        let rows = RowShape::of(&self.shape, needed, self.options);
        let names = top.columns.iter().filter_map(|column| column.name.as_deref());
        let names = names.filter(|name| name.parse::<u64>().is_err());
        let known = |pump: &dyn Pump| names.clone().filter(|name| pump.knows(name)).count();
        let known_before = known(pump);
        let tally = pump.text(self.chunks, self.shape.lines_above, &|text, marks, links| {
            if top.has_dictionaries {
                return rows.each_row(text, marks, |_, fields: Fields<'_>| {
                    selection.push(WithDictionary(Line { text, fields }, top), links)
                });
            }
            rows.each_row(text, marks, Linker { text, selection, links })
        })?;

        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        self.raise(tally.doubt, report);
        if known(pump) >= known_before + 2 {
            let doubt =
                Message::new("the header's names are IDs too, as if it were repeated further down");
            report.doubt_cells(doubt.advise("give each part as a file of its own"));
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
        .map(drop)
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
        let tally =
            self.each_chunk(report, parse, |len| gatherer.borrow_mut().end_chunk(len, each))?;
        self.raise(tally.doubt, report);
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
        Ok(RowShape::of(&self.shape, needed, self.options).without_notes())
    }

    /// Gives `parse` each chunk and the lines above it, on this thread, and `then` its length.
    fn each_chunk(
        &mut self,
        report: &mut Report,
        mut parse: impl FnMut(&[u8], &mut Marks, u64) -> Result<Tally>,
        mut then: impl FnMut(usize) -> Result<()>,
    ) -> Result<Tally> {
        let (mut chunk, mut marks) = (Vec::new(), Marks::default());
        let mut progress = Progress::below(self.shape.lines_above);
        while self.chunks.next(&mut chunk).map_err(|error| error.below(progress.lines()))? {
            chunk.splice(..0, progress.carry().iter().copied());
            let tally = parse(&chunk, &mut marks, progress.lines());
            progress.advance(tally.map(|tally| tally.with_carry(&chunk)))?;
            then(chunk.len())?;
        }
        let tally = progress.finish()?;
        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        Ok(tally)
    }

    /// Our own clusterings have no comments, and so leave no doubt.
    fn raise(&self, doubt: Option<(u64, Message)>, report: &mut Report) {
        if let Some((line, doubt)) = doubt.filter(|_| !self.shape.top.is_clustering()) {
            report.doubt_cells(doubt.at(format_args!("line {line}")));
        }
    }
}
