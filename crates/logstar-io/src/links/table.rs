//! Links, or a list of IDs, from a delimited table.

use logstar::graph::Interner;

use super::session::{Selection, Session};
use crate::ReadOptions;
use crate::batch::{LinkBatch, LinkList};
use crate::detect::{Purpose, Table};
use crate::error::{Error, Result, count};
use crate::report::Report;
use crate::shape::RowShape;
use crate::span::Span;
use crate::tally::Tally;
use crate::text::{Chunks, Field, Marks};

impl Session<'_, '_> {
    pub(super) fn read_table(
        &mut self,
        chunks: &mut Chunks<'_>,
        table: &Table,
        options: &ReadOptions,
        purpose: Purpose,
        report: &mut Report,
    ) -> Result<()> {
        table.describe(report);
        let selection = if table.columns.is_empty() {
            // The top is only comments. Whatever follows will not fit.
            Selection::default()
        } else {
            self.select(&table.columns, options, purpose, table.bipartite, report)?
        };
        if let Purpose::Links = purpose {
            self.delimiter = Some(table.delimiter);
        }
        let needed = selection.columns().map(|column| column + 1).max().unwrap_or(0);
        let shape = RowShape::of(table, needed, options);

        chunks.skip(table.start);
        let names = table.columns.iter().filter_map(|column| column.name.as_deref());
        let known = |ids: &Interner| names.clone().filter(|name| ids.get(name).is_some()).count();
        let known_before = known(&self.pump.interner);
        let tally = self.pump.run(
            table.lines_above,
            &mut |batch| chunks.next(&mut batch.text),
            &|batch, marks| parse(&shape, &selection, batch, marks),
        )?;

        report.say(count(tally.rows, "row"));
        if tally.comments > 0 {
            report.say(format!("{} among them", count(tally.comments, "comment")));
        }
        if known(&self.pump.interner) >= known_before + 2 {
            let warning = "the header's names are IDs too; is it repeated further down?";
            report.warnings.push(warning.into());
        }
        if table.suspected_count.is_some_and(|links| Some(links) == tally.rows.checked_sub(1)) {
            let line = table.lines_above + 1;
            return Err(Error::invalid(format_args!(
                "this row could be a link, but it also counts the rows below it; pass --skip \
                 {line} to leave it out, or --skip {} to read it as a link",
                line - 1
            ))
            .at_line(line));
        }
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
