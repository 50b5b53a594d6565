//! Which format an input is in: the list of them, in the order that they are tried.

use super::path_columns::WithPath;
use super::reader::{Request, Visitor};
use super::{columnar, delimited, folder, groups, json, matrix, numbered, printed, workbook};
use crate::layout::{self, Purpose};
use crate::message::{Error, Flag, Report, Result};
use crate::options::{Delimiter, Format, ReadOptions};
use crate::source::folder::refuse_stale;
use crate::source::{Input, Opened, Text};

/// Opens `input`, and shows it to `visitor`.
pub(crate) fn read<'a>(
    input: Input<'a>,
    request: Request<'a>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    match input.into_arrow() {
        Ok(table) => {
            report.say("Arrow");
            visitor.table(&mut columnar::in_memory(table)?, request.options, report)
        }
        Err(input) => match input.as_path() {
            Some(path) if path.is_dir() => folder::read(path, request, visitor, report, read_file),
            Some(path) => {
                if path.is_file() {
                    refuse_stale(path, &[path.into()])?;
                }
                let visitor =
                    &mut WithPath::new(visitor, path.parent().unwrap_or(path), request.purpose);
                read_file(input, request, visitor, report)
            }
            None => read_file(input, request, visitor, report),
        },
    }
}

fn read_file<'a>(
    input: Input<'a>,
    request: Request<'a>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    /// No file of these kinds has no bytes, even if it has no rows.
    const NEVER_EMPTY: [&str; 8] =
        ["parquet", "pq", "arrow", "feather", "xlsx", "gz", "bgz", "zst"];
    let ending = input.as_path().and_then(|path| Some(path.extension()?.to_str()?.to_lowercase()));
    let opened = input.open(request.observer)?;
    if let Some(ending) = ending.filter(|it| NEVER_EMPTY.contains(&it.as_str()))
        && opened.start.is_empty()
        && opened.compression.is_none()
    {
        let fact = format_args!("this file is empty, which no whole .{ending} file is");
        return Err(Error::invalid(fact).advise("write it again"));
    }
    let integrity = opened.integrity.clone();
    integrity.confirm(read_opened(opened, request, visitor, report))
}

fn read_opened<'a>(
    opened: Opened<'a>,
    request: Request<'a>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    // Our own output, fed back beside other files, is not laid out as they are.
    let ours = request.options.about_cells();
    let is_ours = request.is_beside_others && layout::starts_clustering(&opened.start);
    let request = if is_ours { Request { options: &ours, ..request } } else { request };

    let Request { options, observer, chunk_size, .. } = request;
    let is = |format, has_magic: fn(&[u8]) -> bool| {
        options.format == Some(format) || has_magic(&opened.start)
    };
    if matches!(options.format, Some(Format::Matrix | Format::Groups))
        && (columnar::is_parquet(&opened.start) || columnar::is_ipc(&opened.start))
    {
        Err(Error::invalid("a matrix or groups are read only from text or a workbook")
            .advise("save it as CSV"))
    } else if is(Format::Parquet, columnar::is_parquet) {
        report.say("Parquet");
        report.pin(Flag::FORMAT.text(Format::Parquet));
        visitor.table(&mut columnar::parquet(opened.into_file()?, observer)?, options, report)
    } else if is(Format::Arrow, columnar::is_ipc) {
        report.say("Arrow IPC");
        report.pin(Flag::FORMAT.text(Format::Arrow));
        visitor.table(&mut columnar::ipc(opened)?, options, report)
    } else if is(Format::Xlsx, workbook::is_zip) {
        let start = opened.start.clone();
        let sheet = workbook::open(opened.into_file()?, options, chunk_size, report)?;
        let mut sheet = sheet.ok_or_else(|| layout::other_archive(&start))?;
        let format = options.format.filter(|&format| format != Format::Xlsx);
        let options = &ReadOptions { format, delimiter: Some(Delimiter::COMMA), ..options.clone() };
        read_rows(&mut sheet, Request { options, ..request }, visitor, report)
    } else {
        read_text(opened, request, visitor, report)
    }
}

fn read_text(
    opened: Opened<'_>,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let Request { options, purpose, chunk_size, .. } = request;
    layout::refuse_binary(&opened.start)?;
    let mut text = Text::open(opened, options, chunk_size, |top| match options.format {
        None if !json::is_json(top) => Ok(layout::refuse_text(top)?),
        _ => Ok(()),
    })?;
    let mut read = |text: &mut Text<'_>| {
        if options.format.map_or_else(
            || json::is_json(text.chunks.peeked()),
            |format| format == Format::JsonLines,
        ) {
            return json::read(text, request, visitor, report);
        }
        text.require_short_rows()?;
        if purpose == Purpose::Links {
            if let Some(mut graph) = numbered::open(text, options, report)? {
                return visitor.graph(&mut graph, options, report);
            } else if options.format.is_none() {
                layout::refuse_lgl(text.head().text)?;
            }
            if options.stated_delimiter().is_none() {
                layout::refuse_paths(text.head().text)?;
            }
        }
        if matches!(options.format, None | Some(Format::Table | Format::Matrix))
            && let Some((mut csv, has_header)) = printed::open(text, purpose, chunk_size)?
        {
            report.say("a printed table");
            report.pin(Flag::SKIP.number(options.skip.unwrap_or(0)));
            let header = options.header.or(has_header.then_some(true));
            let options = &ReadOptions {
                delimiter: Some(Delimiter::COMMA),
                header,
                skip: Some(0),
                no_comments: true,
                ..options.clone()
            };
            return read_rows(&mut csv, Request { options, ..request }, visitor, report);
        }
        read_rows(text, request, visitor, report)
    };
    let result = read(&mut text);
    text.report_encoding(report);
    result
}

/// Rows of fields, from a text or from what has been made into one.
fn read_rows(
    text: &mut Text<'_>,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let Request { options, purpose, .. } = request;
    if options.format == Some(Format::Groups) {
        return visitor.graph(&mut groups::open(text, options, report)?, options, report);
    } else if purpose == Purpose::Links && matrix::may_be(text.head(), options) {
        let is_asked = options.format == Some(Format::Matrix);
        if let Some(mut labelled) = matrix::labelled(text, options, request.chunk_size)? {
            let matrix = matrix::open(&mut labelled, request, true, report)?;
            return visitor.graph(&mut matrix.expect("it was asked for"), options, report);
        }
        if let Some(mut matrix) = matrix::open(text, request, is_asked, report)? {
            return visitor.graph(&mut matrix, options, report);
        }
    }
    visitor.table(&mut delimited::open(text, options, purpose, report)?, options, report)
}
