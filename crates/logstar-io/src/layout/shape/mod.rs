//! [`Shape`]: how a delimited text is laid out, whatever its columns are for.
//!
//! It is found in phases, with a file each: `split` into rows, pass over the `preamble`, find
//! the `header` there or among the `comments`, and `profile` the columns.

mod comments;
mod header;
mod preamble;
mod profile;
mod sample;
mod separator;
mod split;

use std::ops::RangeInclusive;

use self::sample::Line;
pub(crate) use self::split::Purpose;
use crate::layout::column::Column;
use crate::message::{Message, Report, Result, excerpt};
use crate::options::{Delimiter, ReadOptions};
use crate::source::Head;
use crate::text;

pub(crate) struct Shape {
    pub(crate) delimiter: Delimiter,
    /// The bytes of the head above the first row of data.
    pub(crate) start: usize,
    /// The lines of the file above it.
    pub(crate) lines_above: u64,
    pub(crate) header_line: Option<u64>,
    /// The first line above the table that is neither blank nor a comment.
    pub(crate) title: Option<String>,
    /// None if the file has no rows at all.
    pub(crate) columns: Vec<Column>,
    /// How many fields a row has, not counting empty ones beyond the end.
    pub(crate) width: RangeInclusive<usize>,
    /// The file has comments at the top, and so may have more.
    pub(crate) commented: bool,
    /// It says, as KONECT files do, that its columns are separate ID spaces.
    pub(crate) bipartite: bool,
    /// The first row would be a line of counts if this many rows followed it.
    pub(crate) suspected_count: Option<u64>,
    pub(crate) warnings: Vec<Message>,
}

impl Shape {
    pub(crate) fn describe(&self, report: &mut Report) {
        report.say(format!("{}-separated", self.delimiter));
        if let Some(title) = &self.title {
            report.say(format!("skipped {title}"));
        }
        report.say(
            self.header_line.map_or("no header".to_owned(), |n| format!("header on line {n}")),
        );
        report.warnings.extend_from_slice(&self.warnings);
    }

    pub(crate) fn detect(whole: Head<'_>, options: &ReadOptions, purpose: Purpose) -> Result<Self> {
        let (stated, head) = split::excel_delimiter(whole);
        let sample = split::split(head, options.stated_delimiter().or(stated), options, purpose)?;
        let usual_width = split::usual_width(&sample, purpose)?;

        let (titles, mut rows) =
            sample.rows.split_at(preamble::first_row(&sample, usual_width, options)?);
        let mut warnings = preamble::doubts(titles, usual_width, purpose);
        let mut start = rows.first().map_or(head.text.len(), |row| row.start);
        let comments = &sample.comments[..sample.comments.partition_point(|c| c.start < start)];

        let mut header = header::take(&mut rows, options, purpose, &mut warnings);
        if let Some(header) = &header {
            start += header.text.len();
        } else if let Some(last) = comments.last().filter(|_| options.header != Some(false)) {
            header = comments::commented_header(last, &sample, rows, options);
        }
        match &mut header {
            Some(header) => header::restore_row_names(header, rows, options),
            None => warnings.extend(comments::hashtags(comments, &sample, rows.first())?),
        }

        let width = width(header.as_ref(), rows, usual_width, purpose);
        let may_count = |(row, table): (&Line<'_>, _)| preamble::may_count(row, table);
        let unsure = header.is_none() && options.skip.is_none() && !sample.complete;
        Ok(Self {
            delimiter: sample.delimiter,
            start: whole.text.len() - head.text.len() + start,
            lines_above: head.lines_above + text::line_count(&head.text[..start]),
            header_line: header.as_ref().map(|header| header.number),
            title: titles.first().map(|title| excerpt(title.text.trim_ascii())),
            columns: profile::columns(header.as_ref(), rows, *width.end(), sample.delimiter),
            width,
            commented: !comments.is_empty(),
            bipartite: comments.iter().any(|comment| comments::konect_kind(comment) == Some("bip")),
            suspected_count: rows.split_first().filter(|_| unsure).and_then(may_count),
            warnings,
        })
    }
}

/// That of the header or else the first row, which may end in empty fields that others lack.
fn width(
    header: Option<&Line<'_>>,
    rows: &[Line<'_>],
    usual: usize,
    purpose: Purpose,
) -> RangeInclusive<usize> {
    let model = header.or(rows.first().filter(|row| !row.cells.is_empty()));
    let most = model.map_or(if rows.is_empty() { 0 } else { usual }, |row| row.width);
    let used = rows.iter().map(Line::trimmed_width).filter(|&width| width <= most);
    let fewest = header.map_or(used.max().unwrap_or(0), Line::trimmed_width);
    fewest.max(purpose.least_width()).min(most)..=most
}
