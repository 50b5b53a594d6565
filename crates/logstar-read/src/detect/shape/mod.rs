//! [`Shape`]: how a delimited text is laid out, whatever its columns are for.
//!
//! It is found in phases, with a file each: `split` into rows, pass over the `preamble`, find
//! the `header` there or among the `comments`, and make `columns`. Some `tools` fix it.

mod columns;
mod comments;
mod header;
mod preamble;
mod sample;
mod separator;
mod split;
mod tools;

use std::ops::RangeInclusive;

pub(crate) use self::preamble::{
    groups as advise_groups, ragged as advise_ragged, whole_lines as advise_whole_lines,
};
use self::sample::Line;
pub use self::split::Purpose;
use self::tools::Tool;
use crate::detect::schema::{Schema, heads_result};
use crate::message::{Error, Flag, Report, Result, excerpt, phrase};
use crate::options::{Delimiter, Format, Options};
use crate::source::Head;
use crate::text::{self, is_comment};

pub struct Shape {
    pub schema: Schema,
    pub delimiter: Delimiter,
    /// Whether quotes enclose cells, if that is known.
    pub quotes: Option<bool>,
    /// The bytes of the head above the first row of data.
    pub start: usize,
    /// The lines of the file above it.
    pub lines_above: u64,
    /// How many fields a row has, not counting empty ones beyond the end.
    pub width: RangeInclusive<usize>,
    /// The tool that wrote it gives some rows more fields than that.
    pub is_ragged: bool,
    /// The cells of the header, in case it comes again.
    pub header: Option<Vec<String>>,
    /// Some of the first rows start as comments do, like `#rust,#go`.
    pub has_hashtags: bool,
    /// The first row would be a line of counts if this many rows followed it.
    pub suspected_count: Option<u64>,
}

impl Shape {
    /// Finds the shape, and reports it.
    pub fn detect(
        whole: Head<'_>,
        options: &Options,
        purpose: Purpose,
        report: &mut Report,
    ) -> Result<Self> {
        let (stated, head) = split::excel_delimiter(whole);
        let (sample, tool) = split::rows(head, stated, options, purpose)?;
        let usual_width = split::usual_width(&sample, purpose)?;

        let first = if tool.is_some() {
            0
        } else {
            preamble::first_row(&sample, usual_width, options, purpose)?
        };
        let (titles, mut rows) = sample.rows.split_at(first);
        let mut start = rows.first().map_or(head.text.len(), |row| row.start);
        let (comments, among) =
            sample.comments.split_at(sample.comments.partition_point(|c| c.start < start));

        let mut header =
            if tool.is_some() { None } else { header::take(&mut rows, options, purpose)? };
        start += header.as_ref().map_or(0, |header| header.text.len());
        header = header.or_else(|| comments::header(comments, &sample, rows, options));
        let header_cells = header.as_ref().map(|header| header.cells.clone());
        match &mut header {
            Some(header) => header::restore_row_names(header, rows, options),
            None => {
                comments::refuse_rows(comments, &sample, rows, options)?;
                refuse_list(comments, rows, options, purpose)?;
            }
        }
        let is_escaped = !report.has_kind() && header_cells.as_deref().is_some_and(heads_result);
        describe(sample.delimiter, titles, comments, header.as_ref(), options, report);

        let width = tool
            .as_ref()
            .and_then(Tool::width)
            .unwrap_or_else(|| width(header.as_ref(), rows, usual_width, purpose));
        let may_count = |(row, table): (&Line<'_>, _)| preamble::may_count(row, table);
        let unsure = header.is_none() && options.skip.is_none();
        let schema = Schema {
            is_bipartite: head.is_bipartite && !options.no_comments
                || comments.iter().any(|line| text::says_bipartite(line.text)),
            is_partial: !sample.complete,
            is_escaped,
            has_comments: !among.is_empty(),
            ..columns::schema(&sample, header.as_ref(), rows, comments, *width.end(), tool.as_ref())
        };
        // Our results are quoted, and in a file of one column every line could be a row.
        let quotes = match head.quotes {
            _ if split::is_result(head, options) => Some(true),
            None if *width.end() == 1 && header.is_some() => Some(true),
            quotes => quotes,
        };
        Ok(Self {
            schema,
            quotes,
            delimiter: sample.delimiter,
            start: whole.text.len() - head.text.len() + start,
            lines_above: head.lines_above + text::line_count(&head.text[..start]),
            is_ragged: matches!(tool, Some(Tool::Ragged(_))),
            has_hashtags: among.iter().any(|line| {
                let row = line.uncommented(sample.delimiter);
                !text::is_prose(line.text) && row.is_some_and(|row| width.contains(&row.width))
            }),
            width,
            header: header_cells,
            suspected_count: rows.split_first().filter(|_| unsure).and_then(may_count),
        })
    }
}

/// Fails if lines with no header may each be one name or text, as they stand.
fn refuse_list(
    comments: &[Line<'_>],
    rows: &[Line<'_>],
    options: &Options,
    purpose: Purpose,
) -> Result<()> {
    let is_name = |row: &Line<'_>| {
        let count = |sign: &[u8]| row.text.windows(sign.len()).filter(|&it| it == sign).count();
        row.width == 1 + count(b", ")
            && count(b",") == count(b", ")
            && !row.cell(0).contains(char::is_numeric)
    };
    if let Some(comment) = comments.first().filter(|_| options.text.is_some()) {
        let fault = Error::invalid(format_args!(
            "{} could be a comment or a text",
            excerpt(comment.text.trim_ascii())
        ));
        Err(fault
            .advise(phrase!["remove it, or pass ", Flag::NO_COMMENTS.on()])
            .at_line(comment.number))
    } else if let Some(row) = rows.iter().find(|row| row.width > 1)
        && purpose != Purpose::Links
        && options.stated_delimiter().is_none()
        && rows.iter().all(is_name)
    {
        let fault = Error::invalid(format_args!(
            "{} could be one cell or several",
            excerpt(row.text.trim_ascii())
        ));
        let [one, several] = ["tab", "comma"].map(|name| Flag::DELIMITER.text(name));
        Err(fault
            .advise(phrase!["for one pass ", one, ", and for several ", several])
            .at_line(row.number))
    } else {
        Ok(())
    }
}

fn describe(
    delimiter: Delimiter,
    titles: &[Line<'_>],
    comments: &[Line<'_>],
    header: Option<&Line<'_>>,
    options: &Options,
    report: &mut Report,
) {
    // Text that was made from another format has no delimiter of its own.
    if !report.has_kind() {
        report.say(format!("{delimiter}-separated"));
        report.pin(Flag::FORMAT.text(options.format.unwrap_or(Format::Table)));
        report.pin(Flag::DELIMITER.text(delimiter.name()));
    }
    if let Some(title) = titles.first() {
        report.say(format!("skipped {}", excerpt(title.text.trim_ascii())));
    }
    report.say(
        header.map_or("no header".to_owned(), |header| format!("header on line {}", header.number)),
    );
    match titles.last() {
        // The flag would hide what the comments above a title say.
        Some(title) if comments.first().is_some_and(|comment| comment.start < title.start) => {}
        Some(title) => report.pin(Flag::SKIP.number(title.last_line())),
        None => report.pin(Flag::SKIP.number(options.skip.unwrap_or(0))),
    }
    match header {
        None => report.pin(Flag::HEADER.off()),
        // The flag would take the first row below a header that is a comment.
        Some(header) if is_comment(header.text) && !options.no_comments => {}
        Some(_) => report.pin(Flag::HEADER.on()),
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
