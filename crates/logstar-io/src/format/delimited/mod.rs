//! Delimited text: CSV, TSV, and fields between blanks.

mod rows;

use self::rows::RowShape;
use super::batch::{LinkBatch, LinkList};
use super::reader::{EachRow, Pump, Table, Traits};
use super::selection::Selection;
use super::span::Span;
use super::tally::{Progress, Tally};
use crate::layout::{self, Column, Purpose, Shape};
use crate::message::{Error, Flag, Message, Report, Result, phrase};
use crate::options::ReadOptions;
use crate::source::{Chunks, Text};
use crate::text::{Field, Marks};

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
    let shape = Shape::detect(text.head(), options, purpose)?;
    shape.describe(report);
    if purpose == Purpose::Links && options.target.is_none() && !options.bipartite {
        report.warnings.extend(layout::about_the_ends(&shape.columns, shape.header_line.is_some()));
    }
    text.chunks.skip(shape.start);
    Ok(Delimited { chunks: &mut text.chunks, shape, options })
}

impl Table for Delimited<'_, '_> {
    fn columns(&self) -> &[Column] {
        &self.shape.columns
    }

    fn traits(&self) -> Traits {
        let Shape { header_line, delimiter, bipartite, .. } = self.shape;
        Traits {
            has_header: header_line.is_some(),
            delimiter: Some(delimiter),
            is_bipartite: bipartite,
        }
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let needed = selection.columns().map(|column| column + 1).max().unwrap_or(0);
        let rows = RowShape::of(&self.shape, needed, self.options);
        let names = self.shape.columns.iter().filter_map(|column| column.name.as_deref());
        let known = |pump: &dyn Pump| names.clone().filter(|name| pump.knows(name)).count();
        let known_before = known(pump);
        let tally = pump.run(
            self.shape.lines_above,
            &mut |batch| self.chunks.next(&mut batch.text),
            &|batch, marks| parse(&rows, selection, batch, marks),
        )?;

        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        if known(pump) >= known_before + 2 {
            let warning = "the header's names are IDs too; is it repeated further down?";
            report.warnings.push(Message::new(warning));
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
        let rows = RowShape::of(&self.shape, key + 1, self.options).without_notes();
        let width = self.shape.columns.len();
        if width < *self.shape.width.end() {
            return Err(Error::too_large(format_args!(
                "there are more than the limit of {width} columns"
            )));
        }
        let (mut chunk, mut marks) = (Vec::new(), Marks::default());
        let mut progress = Progress::below(self.shape.lines_above);
        while self.chunks.next(&mut chunk).map_err(|error| error.below(progress.lines()))? {
            progress.resume(&mut chunk);
            let tally = rows.each_row(&chunk, &mut marks, |line, fields| {
                let cell = |column| fields.get(column).map(|field| field.value(&chunk));
                each(progress.lines() + line, &|column| cell(column).unwrap_or_default())
            });
            progress.advance(&chunk, tally)?;
        }
        report.rows = Some(progress.finish()?.rows);
        Ok(())
    }
}

fn parse(
    shape: &RowShape,
    selection: &Selection,
    batch: &mut LinkBatch,
    marks: &mut Marks,
) -> Result<Tally> {
    let Selection { source, target, weight: (column, notation), limits, prefixes } = selection;
    let (text, links) = (&batch.text[..], &mut batch.links);
    links.reset(text.len());
    shape.each_row(
        text,
        marks,
        #[inline(always)]
        |_, fields| {
            let field = |column| fields.get(column).expect("the shape has every selected column");
            let source = id(text, field(*source), &prefixes[0], links);
            let target = match *target {
                Some(target) => id(text, field(target), &prefixes[1], links),
                None => Span::default(),
            };
            links.push([source, target], limits, || notation.weight(&field(*column).value(text)))
        },
    )
}

#[inline(always)]
fn id(text: &[u8], field: Field, prefix: &str, links: &mut LinkList) -> Span {
    match field.range(text) {
        Some(range) if prefix.is_empty() || range.is_empty() => Span::new(range),
        _ => links.rewrite(prefix, &field.value(text)),
    }
}
